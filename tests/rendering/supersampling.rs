//! Pictures that are drawn large and reduced.

use clipless::{Alpha, Encoding, Pixels, Shape, Texture, Transform};

use super::*;

fn supersampled(scene: &Scene, factor: u32) -> Scene {
    let mut scene = scene.clone();
    scene.image.supersample = factor;
    scene
}

/// A lit ball behind a tilted pane, over nothing.
fn ball_and_pane(size: [u32; 2]) -> Scene {
    let mut ball = Object::new(Shape::Sphere { segments: 8 }.mesh().unwrap(), Material::default());
    ball.transform = Transform::translate([0.3, 0.0, -3.0]);
    let mut glass = unlit([0.9, 0.1, 0.4, 0.5]);
    glass.alpha = Alpha::Blend;
    let corners = [[-1.5, -1.0, -2.0], [0.1, -1.3, -2.0], [0.4, 1.0, -2.0], [-1.0, 1.9, -2.0]];
    let mut scene = scene(size, [ball, quad(corners, glass)]);
    (scene.image.background, scene.image.samples) = (Background::Transparent, Samples::Four);
    scene
}

/// The sum of the red light in a picture, where a white pixel has 1.
fn total_light(scene: &Scene) -> f32 {
    image(scene).pixels().iter().map(|&[r, g, b, _]| Color::srgb(r, g, b).r).sum()
}

#[test]
fn a_pixel_is_the_premultiplied_mean_of_the_large_pictures_light() {
    let (small, large) =
        (image(&supersampled(&ball_and_pane([13, 9]), 3)), image(&ball_and_pane([39, 27])));
    assert!(small.pixels().iter().filter(|pixel| ![0, 128, 255].contains(&pixel[3])).count() > 20);
    for (x, y) in (0..13 * 9).map(|index| (index % 13, index / 13)) {
        let nine = (0..9).map(|at| large.pixel(3 * x + at % 3, 3 * y + at / 3).unwrap());
        let premultiplied = nine.map(|[r, g, b, alpha]| {
            glam::DVec4::from(<[f32; 4]>::from(Color::srgb(r, g, b)).map(f64::from))
                * f64::from(alpha)
        });
        let sum: glam::DVec4 = premultiplied.sum();
        assert_eq!(f64::from(small.pixel(x, y).unwrap()[3]), (sum.w / 9.0).round());
        assert_light(small.pixel(x, y), (sum.truncate() / sum.w.max(1.0)).into());
    }
}

#[test]
fn bands_change_no_pixel_and_the_passes_are_those_without_supersampling() {
    let plain = ball_and_pane([7, 50]);
    let scene = supersampled(&plain, 3);
    let (frame, mut band) = (Renderer::new().unwrap().frame(&scene).unwrap(), Image::default());
    let mut joined = Vec::new();
    for rows in [0..1, 1..1, 1..43, 43..u32::MAX, u32::MAX..u32::MAX] {
        frame.draw(rows, &mut band).unwrap();
        joined.extend_from_slice(band.pixels());
    }
    assert_eq!(joined, image(&scene).pixels());
    assert!(passes(&scene).ids.contains(&0) && passes(&scene) == passes(&plain));
}

#[test]
fn a_net_that_is_finer_than_a_pixel_keeps_its_coverage() {
    let texels: Vec<_> =
        (0..32).map(|x| [255, 255, 255, if x % 8 < 2 { 255 } else { 0 }]).collect();
    let mut net = unlit(Color::WHITE);
    net.alpha = Alpha::Mask(0.5);
    let texture = Texture::new([32, 1], Pixels::Rgba8(texels.as_flattened()), Encoding::Srgb);
    net.texture = Some(texture.unwrap().into());
    let mut scene = clip_scene([4, 2], [wall([-1.0, 1.0], [-1.0, 1.0], 0.0, net)]);
    scene.image.background = Background::Transparent;
    assert_eq!(image(&scene).pixels(), [[0; 4]; 8]);
    assert_eq!(image(&supersampled(&scene, 8)).pixels(), [[255, 255, 255, 64]; 8]);
}

#[test]
fn lines_points_and_the_wireframe_keep_their_widths_in_finished_pixels() {
    let mut ink = unlit(Color::WHITE);
    ink.width = 2.0;
    let drawn = |mesh: clipless::MeshBuilder| {
        let scene = clip_scene([16, 16], [Object::new(mesh.build().unwrap(), ink.clone())]);
        total_light(&supersampled(&scene, 4))
    };
    assert_eq!(drawn(Mesh::builder([[0.0; 3]]).points([0])), 2.0 * 2.0);
    assert_eq!(
        drawn(Mesh::builder([[-2.0, 0.0, 0.0], [2.0, 0.0, 0.0]]).lines([[0, 1]])),
        2.0 * 16.0
    );

    // Only the edge that the two triangles share is in view, and it crosses all sixteen rows.
    let corners = [[0.1, -9.0, 0.0], [9.0, 0.0, 0.0], [0.1, 9.0, 0.0], [-9.0, 0.0, 0.0]];
    let mut wired = clip_scene([16, 16], [quad(corners, unlit(Color::BLACK))]);
    wired.image.wireframe = Some(Color::WHITE);
    for factor in [1, 2, 5] {
        let light = total_light(&supersampled(&wired, factor));
        assert!((light - 16.0).abs() < 0.2, "{light} at {factor}");
    }
}

#[test]
fn a_factor_that_is_out_of_range_or_makes_too_large_a_picture_is_refused() {
    for (side, factor, cause) in [(8, 0, "1 to 64"), (8, u32::MAX, "1 to 64"), (2000, 40, "80000")]
    {
        let scene = supersampled(&ball_and_pane([side, 1]), factor);
        let error = Renderer::new().unwrap().render(&scene).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
