//! `clipless diff`.

use std::fs::File;

use clipless::Image;
use image::{DynamicImage, ImageBuffer, Luma, Rgb, Rgba, RgbaImage};
use serde_json::json;

use crate::project::Project;

const GREY: Rgba<u8> = Rgba([100, 100, 100, 255]);

fn save(project: &Project, name: &str, image: impl Into<DynamicImage>) {
    image.into().save(project.path(name)).unwrap();
}

/// a.png is grey. In b.png, three pixels are off by 2, 40 and 7.
fn two_images() -> Project {
    let (project, mut image) = (Project::empty(), RgbaImage::from_pixel(20, 10, GREY));
    save(&project, "a.png", image.clone());
    image[(9, 1)][0] = 102;
    image[(15, 4)][1] = 60;
    image[(3, 8)][3] = 248;
    save(&project, "b.png", image);
    project
}

#[test]
fn the_count_the_largest_difference_and_the_places_are_right() {
    let project = two_images();
    let run = project.clipless("diff a.png b.png");
    run.exits(1).prints("3 of 200 pixels differ (1.5%)").prints("40 of 255 levels, at (15, 4)");
    run.prints("(3, 1) to (15, 8)").prints("FLIP");
    let found = project.clipless("diff a.png b.png --json").exits(1).json();
    assert_eq!((&found["differing"], &found["largest"]), (&json!(3), &json!(40.0)));
    assert_eq!(found["bounds"], json!([[3, 1], [15, 8]]));
    project.clipless("diff b.png b.png").exits(0).prints("identical");
}

#[test]
fn the_picture_colours_exactly_the_pixels_that_differ() {
    let project = two_images();
    project.clipless("diff a.png b.png -o d.png").exits(1);
    let picture = Image::load(project.path("d.png")).unwrap();
    let pixels = picture.pixels().iter().enumerate();
    let coloured = pixels.filter(|(_, [r, g, b, _])| r != g || g != b).map(|(index, _)| index);
    assert_eq!(coloured.collect::<Vec<_>>(), [20 + 9, 4 * 20 + 15, 8 * 20 + 3]);
}

#[test]
fn the_picture_never_replaces_an_input() {
    let project = two_images();
    project.clipless("diff a.png b.png -o ./b.png").exits(2);
    project.clipless("diff a.png b.png").prints("3 of 200");
}

#[test]
fn tolerances_hold_to_their_last_unit() {
    let project = two_images();
    for (flags, status) in [
        ("--tolerance 40", 0),
        ("--tolerance 39", 1),
        ("--allow 3", 0),
        ("--allow 2", 1),
        ("--tolerance 7 --allow 1", 0),
        ("--tolerance 6.5 --allow 1", 1),
        ("--tolerance nan", 2),
    ] {
        project.clipless(&format!("diff a.png b.png {flags}")).exits(status);
    }
}

#[test]
fn different_sizes_fail_at_any_tolerance() {
    let project = two_images();
    save(&project, "tall.png", RgbaImage::from_pixel(10, 20, GREY));
    let run = project.clipless("diff a.png tall.png --tolerance 255 --allow 999 -o d.png");
    run.exits(1).prints("the sizes differ: 20x10 and 10x20").complains("no picture");
}

#[test]
fn the_same_pixels_are_identical_in_any_encoding() {
    let project = two_images();
    save(&project, "grey.png", ImageBuffer::from_pixel(20, 10, Luma([100u8])));
    save(&project, "deep.png", ImageBuffer::from_pixel(20, 10, Luma([100u16 * 257])));
    let others = ["a.jpg", "a.bmp", "a.tga", "a.webp"];
    for name in others {
        save(&project, name, ImageBuffer::from_pixel(20, 10, Rgb([100u8; 3])));
    }
    let mut paletted =
        png::Encoder::new(File::create(project.path("palette.png")).unwrap(), 20, 10);
    paletted.set_color(png::ColorType::Indexed);
    paletted.set_palette([0, 0, 0, 100, 100, 100].as_slice());
    paletted.set_trns([0, 255].as_slice());
    paletted.write_header().unwrap().write_image_data(&[1; 200]).unwrap();

    for name in ["grey.png", "deep.png", "palette.png"].into_iter().chain(others) {
        project.clipless(&format!("diff a.png {name}")).exits(0);
        project.clipless(&format!("diff {name} b.png")).exits(1).prints("3 of 200");
    }
}

#[test]
fn a_jpeg_of_an_unusual_layout_is_compared_like_any_other() {
    let jpeg =
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/readers/images/fine-colour-scan-each.jpg");
    let project = Project::empty();
    std::fs::copy(jpeg, project.path("a.jpg")).unwrap();
    std::fs::copy(format!("{jpeg}.png"), project.path("a.png")).unwrap();
    project.clipless("diff a.jpg a.png --tolerance 3").exits(0);
}

#[test]
fn the_last_bit_of_a_sixteen_bit_image_counts() {
    let project = two_images();
    let mut deep = ImageBuffer::from_pixel(20, 10, Luma([100u16 * 257]));
    deep[(5, 6)][0] += 1;
    save(&project, "deep.png", deep);
    project.clipless("diff a.png deep.png").exits(1).prints("0.00389 of 255 levels, at (5, 6)");
}

#[test]
fn floats_count_to_their_last_bit_and_beyond_white() {
    let project = Project::empty();
    let values = [0.5, 9.0, -1.0, f32::INFINITY, f32::NAN];
    let changed = [0.5f32.next_up(), 10.0, -2.0, 1.0, 0.0];
    for (name, values) in [("a.exr", values), ("b.exr", changed)] {
        save(&project, name, ImageBuffer::from_fn(5, 1, |x, _| Rgb([values[x as usize]; 3])));
    }
    project.clipless("diff a.exr a.exr").exits(0);
    project.clipless("diff a.exr b.exr -o d.png").exits(1).prints("5 of 5 pixels");
}

#[test]
fn flip_ranks_differences_as_the_eye_does_and_sees_alpha() {
    let project = Project::empty();
    save(&project, "black.png", RgbaImage::from_pixel(16, 16, Rgba([0, 0, 0, 255])));
    let flip = |color| {
        save(&project, "other.png", RgbaImage::from_pixel(16, 16, Rgba(color)));
        let found = project.clipless("diff black.png other.png --json").json();
        found["flip"]["mean"].as_f64().unwrap()
    };
    assert_eq!(flip([0, 0, 0, 255]), 0.0);
    assert!((0.001..0.05).contains(&flip([1, 1, 1, 255])));
    assert!(flip([255; 4]) > 0.9);
    assert_eq!(flip([0; 4]), flip([255; 4]));
}

#[test]
fn what_is_not_a_whole_still_image_is_an_error() {
    let project = two_images();
    project.write("text.png", "not an image");
    let mut movie = png::Encoder::new(File::create(project.path("movie.png")).unwrap(), 1, 1);
    movie.set_animated(2, 0).unwrap();
    let mut frames = movie.write_header().unwrap();
    (0..2).for_each(|frame| frames.write_image_data(&[frame]).unwrap());
    frames.finish().unwrap();
    for name in ["text.png", "absent.png", "movie.png"] {
        project.clipless(&format!("diff a.png {name}")).exits(2).complains(name);
    }
}
