//! Texels, mipmaps and filters.

use clipless::{Encoding, Filter, Map, Pixels, Texture, Transform, Wrap};

use super::*;

/// A map stretched over the whole picture.
fn shown(map: impl Into<Map>, size: [u32; 2]) -> Image {
    let mut material = unlit(Color::WHITE);
    material.texture = Some(map.into());
    image(&clip_scene(size, [wall([-1.0, 1.0], [-1.0, 1.0], 0.0, material)]))
}

fn greys(size: [u32; 2], values: &[u8]) -> Texture {
    let bytes: Vec<_> = values.iter().flat_map(|&value| [value; 3]).collect();
    Texture::new(size, Pixels::Rgb8(&bytes), Encoding::Linear).unwrap()
}

#[test]
fn a_texture_at_its_own_size_comes_back_the_right_way_up_with_every_value() {
    for alpha in [255, 100] {
        let pixels: Vec<_> = (0..=255).map(|code: u8| [code, !code, code / 2, alpha]).collect();
        let texture =
            Texture::new([32, 8], Pixels::Rgba8(pixels.as_flattened()), Encoding::Srgb).unwrap();
        let opaque: Vec<_> = pixels.iter().map(|&[r, g, b, _]| [r, g, b, 255]).collect();
        assert_eq!(shown(texture, [32, 8]).pixels(), opaque);
    }
}

#[test]
fn a_texture_of_any_size_shrinks_to_its_mean_in_linear_light() {
    for [width, height] in [[64, 64], [7, 5], [1, 9], [30, 3]] {
        let values: Vec<u8> =
            (0..width * height).map(|index| if index % 3 == 0 { 255 } else { 0 }).collect();
        let bytes: Vec<_> = values.iter().flat_map(|&value| [value; 3]).collect();
        let mean =
            values.iter().map(|&value| f64::from(value)).sum::<f64>() / 255.0 / values.len() as f64;
        let texture = Texture::new([width, height], Pixels::Rgb8(&bytes), Encoding::Srgb).unwrap();
        let found = shown(texture, [1, 1]).pixels()[0][0];
        // Each level rounds to a quarter of an 8-bit step.
        assert!((f64::from(found) - code(mean)).abs() < 1.0, "{width}x{height}");
    }
}

#[test]
fn between_two_mipmaps_their_share_follows_the_logarithm_of_the_step() {
    // Pixel 1 of 3 is on the border of two white texels, 4/3 texels from its neighbours.
    let image = shown(greys([4, 1], &[0, 255, 255, 0]), [3, 1]);
    assert_light(image.pixel(1, 0), [1.0 - 0.5 * libm::log2(4.0 / 3.0); 3]);
}

#[test]
fn each_wrap_mode_gives_its_own_texels_past_the_edge() {
    let modes = [
        (Wrap::Repeat, [0.25, 0.25, 0.75, 0.75, 0.25, 0.25, 0.75, 0.75]),
        (Wrap::Mirror, [0.0, 0.25, 0.75, 1.0, 1.0, 0.75, 0.25, 0.0]),
        (Wrap::Clamp, [0.0, 0.25, 0.75, 1.0, 1.0, 1.0, 1.0, 1.0]),
    ];
    for (wrap, expected) in modes {
        let mut map = Map::from(greys([2, 1], &[0, 255]));
        (map.wrap, map.transform) = ([wrap; 2], Transform::scale([2.0, 1.0, 1.0]));
        let image = shown(map, [8, 1]);
        (0..).zip(expected).for_each(|(x, light)| assert_light(image.pixel(x, 0), [light; 3]));
    }
}

#[test]
fn sampling_from_a_shader_agrees_with_the_renderer() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let bytes: Vec<u8> = (0..20 * 12 * 4).map(|_| rng.u8(..)).collect();
    for (pixels, [width, height]) in
        [(Pixels::Rgba8(&bytes), [33, 17]), (Pixels::Rgb8(&bytes[..720]), [7, 5])]
    {
        let texture = Texture::new([20, 12], pixels, Encoding::Srgb).unwrap();
        let image = shown(texture.clone(), [width, height]);
        let [across, down] = [1.0 / width as f32, -1.0 / height as f32];
        for [x, y] in (0..width * height).map(|index| [index % width, index / width]) {
            let uv = [(x as f32 + 0.5) * across - 3.0, (y as f32 + 0.5) * down];
            let [r, g, b, _] = texture.sample(uv, [across, 0.0], [0.0, down]);
            assert_light(image.pixel(x, y), [r, g, b].map(f64::from));
        }
        let wild = [f32::NAN, f32::INFINITY, -1e30, f32::MAX];
        wild.iter().for_each(|&value| _ = texture.sample([value; 2], [value; 2], [0.0; 2]));
    }
}

#[test]
fn a_texture_whose_size_is_wrong_is_refused() {
    for (size, length) in [([2, 2], 11), ([0, 4], 0), ([u32::MAX, u32::MAX], 3)] {
        assert!(Texture::new(size, Pixels::Rgb8(&vec![0; length]), Encoding::Srgb).is_err());
    }
}

#[test]
fn a_normal_map_under_a_projective_matrix_does_not_follow_the_camera() {
    let mut material = Material::default();
    material.normal_map = Some(
        Texture::new([1, 1], Pixels::Rgb8(&[255, 128, 255]), Encoding::Linear).unwrap().into(),
    );
    let mut tilted = wall([-1.0, 1.0], [-1.0, 1.0], 0.0, material);
    // At the origin, this matrix changes no direction.
    tilted.transform = Transform::from_rows_2d([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.3, 0.0, 1.0]]);
    for height in [-4.0, 4.0] {
        let mut scene = scene([1, 1], [tilted.clone()]);
        scene.camera = Camera::look_at([0.0, height, 5.0], [0.0; 3]);
        let expected = glam::Vec3::new(1.0, 1.0 / 255.0, 1.0).normalize();
        assert!(expected.abs_diff_eq(passes(&scene).normals[0].into(), 1e-5));
    }
}

#[test]
fn a_projector_leaves_no_mark_on_the_next_surface() {
    let strip = |left: f32, q: f64| {
        let mut map = Map::from(greys([1, 1], &[255]));
        map.transform = Transform::from_rows_2d([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, q]]);
        let mut material = unlit([1.0, 0.0, 0.0]);
        material.texture = Some(map);
        wall([left, left + 1.0], [-1.0, 1.0], 0.0, material)
    };
    assert_eq!(
        image(&clip_scene([2, 1], [strip(-1.0, -1.0), strip(0.0, 1.0 + 1e-9)])).pixels(),
        [BLACK, RED]
    );
}

#[test]
fn the_pictures_filter_replaces_a_maps_own() {
    // A pixel spans one texel across and eight down, so trilinear filtering blurs the stripes away.
    let mut material = unlit(Color::WHITE);
    material.texture = Some(greys([8, 8], &[0, 255].repeat(32)).into());
    let mut scene = clip_scene([8, 1], [wall([-1.0, 1.0], [-1.0, 1.0], 0.0, material)]);
    assert_light(image(&scene).pixel(3, 0), [0.5; 3]);
    scene.image.filter = Some(Filter::Anisotropic);
    assert_eq!(image(&scene).pixels(), [BLACK, [255; 4]].repeat(4));
}
