//! Blending, masks and transparent backgrounds.

use clipless::{Alpha, Encoding, Pixels, Shape, Texture, Transform};

use super::*;

fn glass(color: [f32; 4]) -> Material {
    let mut material = unlit(color);
    material.alpha = Alpha::Blend;
    material
}

#[test]
fn sheets_that_cross_inside_a_pixel_are_ordered_at_each_sample() {
    // They cross a quarter of the way into the middle pixel. To the left, red is in front.
    let sheet = |slope: f32, color| {
        let z = |x: f32| slope * (x + 1.0 / 6.0);
        quad(
            [[-1.0, -1.0, z(-1.0)], [1.0, -1.0, z(1.0)], [1.0, 1.0, z(1.0)], [-1.0, 1.0, z(-1.0)]],
            glass(color),
        )
    };
    let sheets = [sheet(0.5, [1.0, 0.0, 0.0, 0.5]), sheet(-0.5, [0.0, 0.0, 1.0, 0.5])];
    for (samples, order) in [(Samples::Four, [0, 1]), (Samples::Eight, [1, 0])] {
        let mut scene = clip_scene([3, 1], order.map(|index| sheets[index].clone()));
        scene.image.samples = samples;
        let image = image(&scene);
        assert_light(image.pixel(0, 0), [0.5, 0.0, 0.25]);
        assert_light(image.pixel(1, 0), [0.25 * 0.5 + 0.75 * 0.25, 0.0, 0.25 * 0.25 + 0.75 * 0.5]);
        assert_light(image.pixel(2, 0), [0.25, 0.0, 0.5]);
    }
}

#[test]
fn any_number_of_layers_blend_in_depth_order_in_front_of_what_is_opaque() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut layers: Vec<_> = (0..60)
        .map(|index| (index as f32 / 60.0, [rng.f32(), rng.f32(), rng.f32(), 0.05]))
        .collect();
    let over = |under: [f64; 3], (_, color): &(f32, [f32; 4])| {
        [0, 1, 2].map(|i| under[i] * 0.95 + f64::from(color[i]) * 0.05)
    };
    let expected = layers[..50].iter().rev().fold([0.0, 1.0, 0.0], over);
    rng.shuffle(&mut layers);
    let sheet = |z, material| wall([-1.0, 1.0], [-1.0, 1.0], z, material);
    let sheets = layers.iter().map(|&(z, color)| sheet(z, glass(color)));
    let scene = clip_scene([5, 5], sheets.chain([sheet(49.5 / 60.0, unlit([0.0, 1.0, 0.0]))]));
    image(&scene).pixels().iter().for_each(|&pixel| assert_light(Some(pixel), expected));
    let nearest = layers.iter().position(|&(z, _)| z == 0.0).unwrap() as i32;
    assert!(passes(&scene).ids.iter().all(|&id| id == nearest));
}

#[test]
fn a_white_disc_on_a_transparent_background_has_no_dark_fringe() {
    for material in [unlit(Color::WHITE), glass([1.0, 1.0, 1.0, 0.3])] {
        let mut disc = Object::new(Shape::Sphere { segments: 32 }.mesh().unwrap(), material);
        disc.transform = Transform::translate([0.0, 0.0, -2.0]);
        let mut scene = scene([32, 32], [disc]);
        (scene.image.background, scene.image.samples) = (Background::Transparent, Samples::Sixteen);
        let image = image(&scene);
        let alphas: std::collections::BTreeSet<_> =
            image.pixels().iter().map(|pixel| pixel[3]).collect();
        assert!(alphas.len() > 5 && alphas.contains(&0));
        assert!(image.pixels().iter().all(|&[r, g, b, a]| a == 0 || [r, g, b] == [255; 3]));
    }
}

#[test]
fn a_mask_cuts_at_each_sample_and_shows_what_is_behind() {
    // Alpha rises from left to right, and passes the cut-off in the middle of the middle pixel.
    let mut cut_out = unlit([1.0, 0.0, 0.0]);
    cut_out.alpha = Alpha::Mask(0.5);
    let corners = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
    let colors = [0.0, 1.0, 1.0, 0.0].map(|alpha| [1.0, 1.0, 1.0, alpha]);
    let mesh =
        Mesh::builder(corners).colors(colors).triangles([[0, 1, 2], [0, 2, 3]]).build().unwrap();
    let mut scene = clip_scene(
        [3, 1],
        [Object::new(mesh, cut_out), wall([-1.0, 1.0], [-1.0, 1.0], 0.5, unlit([0.0, 0.0, 1.0]))],
    );
    scene.image.samples = Samples::Four;
    let (image, ids) = (image(&scene), passes(&scene).ids);
    assert_eq!([image.pixels()[0], image.pixels()[2]], [BLUE, RED]);
    assert_light(image.pixel(1, 0), [0.5, 0.0, 0.5]);
    assert_eq!([ids[0], ids[2]], [1, 0]);
}

#[test]
fn a_white_disc_in_a_texture_has_no_dark_fringe_either() {
    let is_inside = |index: i32| (index % 37 - 18).pow(2) + (index / 37 - 14).pow(2) < 100;
    let bytes: Vec<_> =
        (0..37 * 29).flat_map(|index| [255 * u8::from(is_inside(index)); 4]).collect();
    let texture = Texture::new([37, 29], Pixels::Rgba8(&bytes), Encoding::Srgb).unwrap();
    let draw = |alpha, size| {
        let mut material = unlit(Color::WHITE);
        (material.texture, material.alpha) = (Some(texture.clone().into()), alpha);
        let mut scene = clip_scene([size; 2], [wall([-1.0, 1.0], [-1.0, 1.0], 0.0, material)]);
        scene.image.background = Background::Transparent;
        image(&scene)
    };
    for (alpha, size) in [(Alpha::Blend, 7), (Alpha::Blend, 50), (Alpha::Mask(0.3), 20)] {
        let image = draw(alpha, size);
        assert_eq!(image.pixel(size / 2, size / 2).map(|pixel| pixel[3] > 200), Some(true));
        assert!(image.pixels().iter().all(|&[r, g, b, a]| a == 0 || [r, g, b] == [255; 3]));
    }
    assert_eq!(draw(Alpha::Opaque, 50).pixel(2, 2), Some(BLACK));
}
