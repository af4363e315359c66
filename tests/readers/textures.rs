//! Images of every kind, and the maps that are made from them.

use std::io::Cursor;

use clipless::{ErrorKind, Passes, Renderer, Scene};
use image::{DynamicImage, GrayImage, ImageFormat, RgbImage, RgbaImage};

use crate::folder::*;

fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// The square, with `image` as the map that `statement` names. Its extension is always `.png`.
fn mapped(statement: &str, image: &[u8]) -> clipless::Result<clipless::Loaded> {
    let folder = Folder::new();
    folder.write("map.png", image);
    folder.square(&format!("Kd 1 1 1\n{statement} map.png"))
}

#[test]
fn every_kind_of_image_gives_the_same_picture_the_right_way_up() {
    let levels = Vec::from_iter((0..15).map(|texel| 17 * texel));
    let grey = DynamicImage::from(GrayImage::from_raw(5, 3, levels.clone()).unwrap());
    let mut paletted = Vec::new();
    let mut encoder = png::Encoder::new(&mut paletted, 5, 3);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(Vec::from_iter(levels.iter().flat_map(|&level| [level; 3])));
    encoder.write_header().unwrap().write_image_data(&Vec::from_iter(0..15)).unwrap();
    let mut padded = grey.to_rgba8();
    padded.pixels_mut().for_each(|pixel| pixel[3] = 0);
    for (kind, bytes) in [
        ("paletted", paletted),
        ("grey", encode(grey.clone(), ImageFormat::Png)),
        ("grey and alpha", encode(grey.to_luma_alpha8(), ImageFormat::Png)),
        ("16-bit grey", encode(grey.to_luma16(), ImageFormat::Png)),
        ("16-bit colour", encode(grey.to_rgb16(), ImageFormat::Png)),
        ("TGA", encode(grey.to_rgb8(), ImageFormat::Tga)),
        ("TGA with unused alpha", encode(padded, ImageFormat::Tga)),
        ("BMP", encode(grey.to_rgb8(), ImageFormat::Bmp)),
        ("WebP", encode(grey.to_rgb8(), ImageFormat::WebP)),
    ] {
        let picture = colors(&clean(mapped("map_Kd", &bytes)), 15);
        for (texel, &level) in levels.iter().enumerate() {
            let centre = (texel / 5 * 5 + 2) * 15 + texel % 5 * 3 + 1;
            assert_eq!(picture[centre], [level, level, level, 255], "{kind}");
        }
    }
}

#[test]
fn a_progressive_jpeg_is_read_and_a_cut_one_is_called_truncated() {
    let jpeg = include_bytes!("progressive.jpg");
    let [pixel] = colors(&clean(mapped("map_Kd", jpeg)), 1)[..] else { unreachable!() };
    assert!(pixel.iter().zip([200, 100, 50, 255]).all(|(a, b)| a.abs_diff(b) <= 2), "{pixel:?}");
    let png = seed("tile.png");
    for cut in [&jpeg[..jpeg.len() - 20], &png[..png.len() - 25]] {
        warned(mapped("map_Kd", cut), &["truncated"]);
    }
}

#[test]
fn opacity_comes_from_alpha_if_there_is_any_and_else_from_brightness() {
    let png = |rgba| encode(RgbaImage::from_pixel(1, 1, image::Rgba(rgba)), ImageFormat::Png);
    for (statement, rgba) in [
        ("map_d", [51, 51, 51, 255]),
        ("map_d", [255, 255, 255, 51]),
        ("map_d -imfchan g", [0, 51, 0, 255]),
        ("map_Kd", [255, 255, 255, 51]),
        ("map_Kd map.png\nmap_d", [255, 255, 255, 51]),
    ] {
        assert_eq!(colors(&clean(mapped(statement, &png(rgba))), 1)[0][3], 51, "{statement}");
    }
}

fn centre_normal(scene: &Scene) -> [f32; 3] {
    let (renderer, scene) = (Renderer::new().unwrap(), head_on(scene, 65));
    let Passes { normals, .. } = renderer.frame(&scene).unwrap().passes(32..33).unwrap();
    normals[32]
}

#[test]
fn a_bump_map_tilts_normals_downhill() {
    // At the centre it climbs 8/255 of the full height, a hundredth of the width, in 1/64 of it.
    let slope = 8.0 / 255.0 * 0.01 * 64.0 * 20.0;
    let ramp = |step: u32| [(step.clamp(17, 47) as i32 * 8 - 128) as u8].into();
    let rightwards = GrayImage::from_fn(64, 64, |x, _| ramp(x));
    let upwards = GrayImage::from_fn(64, 64, |_, y| ramp(63 - y));
    for (axis, heights) in [rightwards, upwards].into_iter().enumerate() {
        let scene = clean(mapped("bump -bm 20", &encode(heights, ImageFormat::Png)));
        let normal = centre_normal(&scene);
        // One step of the 8-bit normal, magnified 20 times, is 0.16.
        assert!((normal[axis] / normal[2] + slope).abs() < 0.09, "{normal:?}");
        assert!((normal[1 - axis] / normal[2]).abs() < 0.09, "{normal:?}");
    }
}

#[test]
fn a_normal_map_is_one_even_when_it_is_called_a_bump_map() {
    let tilted = encode(RgbImage::from_pixel(2, 2, [204, 128, 230].into()), ImageFormat::Png);
    for statement in ["norm", "map_Bump"] {
        let [x, y, z] = centre_normal(&clean(mapped(statement, &tilted)));
        assert!((x - 0.6).abs() < 0.01 && y.abs() < 0.01 && (z - 0.8).abs() < 0.01);
    }
}

#[test]
fn images_past_a_limit_are_refused_from_their_headers() {
    refused(mapped("map_Kd", &tga_header(40_000, 1)), ErrorKind::Limit, "a texture's side");
    refused(mapped("map_Kd", &tga_header(30_000, 30_000)), ErrorKind::Limit, "pixels in a texture");
    let mut png = seed("tile.png");
    png[16..24].fill(0x7f);
    refused(mapped("map_Kd", &png), ErrorKind::Limit, "map.png");

    let (folder, mut library, mut model) = (Folder::new(), String::new(), SQUARE.to_owned());
    for index in 0..9 {
        folder.write(&format!("{index}.tga"), tga_header(16_384, 16_384));
        library += &format!("newmtl {index}\nmap_Kd {index}.tga\n");
        model += &format!("usemtl {index}\nf 1 2 3\n");
    }
    folder.write("many.mtl", library);
    refused(folder.load("many.obj", model), ErrorKind::Limit, "all of a scene's textures");
}

#[test]
fn a_scene_file_s_images_are_all_weighed_before_any_is_decoded() {
    // These have no pixels, so decoding one would call it truncated.
    let folder = Folder::new();
    let cube = |index: u32| {
        folder.write(&format!("{index}.tga"), tga_header(16_384, 16_384));
        format!("[[object]]\nshape = 'cube'\nmaterial.texture = '{index}.tga'\n")
    };
    let many = String::from_iter((0..9).map(cube));
    refused(folder.load("many.toml", many), ErrorKind::Limit, "all of a scene's textures");
    let two = cube(0) + &cube(1);
    folder.write("1.tga", tga_header(40_000, 1));
    refused(folder.load("two.toml", two), ErrorKind::Limit, "1.tga");
}

#[test]
fn a_texture_and_a_panorama_load_on_their_own() {
    use clipless::{Encoding, Panorama, Texture};

    let folder = Folder::new();
    let deep = image::ImageBuffer::from_pixel(4, 2, image::Rgba([0, 0, 0, 1_u16 << 9]));
    let path = folder.write("deep.png", encode(deep, ImageFormat::Png));
    let [.., alpha] =
        Texture::load(&path, Encoding::Linear).unwrap().sample([0.5; 2], [0.0; 2], [0.0; 2]);
    // Eight bits would give 2/255.
    assert_eq!(alpha, 1.0 / 128.0);
    assert_eq!(Panorama::load(&path).unwrap().size(), [4, 2]);
    assert_eq!(Panorama::load(folder.path("gone.hdr")).unwrap_err().kind(), ErrorKind::Io);
}
