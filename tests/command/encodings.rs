//! JPEG, WebP and GIF out, as other programs' decoders see them.

use std::collections::BTreeSet;
use std::io::Cursor;

use clipless::{ErrorKind, Image, OutputFormat};
use image::AnimationDecoder;
use image::codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder};

use crate::support::Folder;

/// Thousands of colours, in a size that is no multiple of a block or a strip.
fn ramp() -> Image {
    let pixel = |at: u32| [(at % 45 * 5) as u8, (at / 45 * 255 / 299) as u8, 90, 255];
    Image::new([45, 300], (0..45 * 300).map(pixel).collect()).unwrap()
}

fn encode(image: &Image, format: OutputFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    image.write(format, &mut bytes).unwrap();
    bytes
}

fn decode(bytes: &[u8]) -> Vec<[u8; 4]> {
    image::load_from_memory(bytes).unwrap().into_rgba8().as_chunks().0.to_vec()
}

/// Each frame's pixels, and the milliseconds that they all last.
fn play<'a>(decoder: impl AnimationDecoder<'a>) -> (Vec<Vec<[u8; 4]>>, u128) {
    let frames = decoder.into_frames().collect_frames().unwrap();
    let time =
        frames.iter().map(|frame| std::time::Duration::from(frame.delay()).as_millis()).sum();
    (frames.iter().map(|frame| frame.buffer().as_chunks().0.to_vec()).collect(), time)
}

#[test]
fn a_jpeg_that_is_joined_from_strips_has_the_pixels_of_one_encoded_whole() {
    let image = ramp();
    let rgb = Vec::from_iter(image.pixels().iter().flat_map(|&[r, g, b, _]| [r, g, b]));
    for quality in [30, 100] {
        let mut whole = Vec::new();
        let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut whole, quality);
        encoder.encode(&rgb, 45, 300, image::ExtendedColorType::Rgb8).unwrap();
        assert!(decode(&encode(&image, OutputFormat::Jpeg { quality })) == decode(&whole));
    }
}

#[test]
fn a_jpeg_takes_its_quality_from_the_flag_and_lays_transparency_over_white() {
    let folder = Folder::new();
    let run =
        folder.succeed("render cards.toml --background transparent --quality 100 -o fine.jpg");
    assert!(run.stderr.contains("laid over white"));
    assert_eq!(folder.image("fine.jpg").pixel(31, 0), Some([255; 4]));
    let half_black = Image::new([1, 1], vec![[0, 0, 0, 128]]).unwrap();
    assert_eq!(
        decode(&encode(&half_black, OutputFormat::Jpeg { quality: 100 })),
        [[127, 127, 127, 255]]
    );

    assert_eq!(folder.succeed("render wedge.obj --size 40 --quality 20 -o a.JPEG").stderr, "");
    let expected = encode(&folder.draw("wedge.obj --size 40"), OutputFormat::Jpeg { quality: 20 });
    assert_eq!(folder.read("a.JPEG"), expected);
    assert!(folder.succeed("render cards.toml --quality 20").stderr.contains("no effect"));
}

#[test]
fn a_webp_is_exact_and_so_is_a_gif_of_few_colours() {
    let folder = Folder::new();
    for background in ["transparent", "336699"] {
        let expected = folder.draw(&format!("cards.toml --background {background} --ids ids.png"));
        for kind in ["webp", "gif"] {
            folder.succeed(&format!(
                "render cards.toml --background {background} -o a.{kind} --ids ids.{kind}"
            ));
            assert!(folder.image(&format!("a.{kind}")) == expected, "{kind}");
            assert!(folder.image(&format!("ids.{kind}")) == folder.image("ids.png"), "{kind}");
        }
    }
}

#[test]
fn a_gif_of_many_colours_keeps_a_flat_background_and_is_right_on_average() {
    let mut pixels = ramp().into_pixels();
    pixels[..45 * 100].fill([101, 150, 91, 255]);
    let found = decode(&encode(&Image::new([45, 300], pixels.clone()).unwrap(), OutputFormat::Gif));
    assert_eq!(found[..45 * 100], pixels[..45 * 100]);
    for (x, y) in (1..10).flat_map(|x| (26..74).map(move |y| (4 * x, 4 * y))) {
        for channel in 0..3 {
            let square = (0..16).map(|at| (y + at / 4) * 45 + x + at % 4);
            let error: i32 = square
                .map(|at| i32::from(found[at][channel]) - i32::from(pixels[at][channel]))
                .sum();
            assert!(error.abs() <= 4 * 16, "{error} sixteenths at {x}, {y}");
        }
    }
}

#[test]
fn animations_loop_with_the_frames_of_the_png_and_keep_time() {
    let folder = Folder::new();
    let [png, webp, gif] = ["png", "webp", "gif"].map(|kind| {
        let flags = "--size 24 --samples 1 --background transparent --turntable 6 --fps 24";
        folder.succeed(&format!("render wedge.obj {flags} -o spin.{kind}"));
        folder.refuse(&format!("diff spin.{kind} spin.{kind}"), "an animation");
        Cursor::new(folder.read(&format!("spin.{kind}")))
    });
    assert_eq!(gif::Decoder::new(gif.clone()).unwrap().repeat(), gif::Repeat::Infinite);
    let (frames, _) = play(PngDecoder::new(png).unwrap().apng().unwrap());
    assert_eq!(BTreeSet::from_iter(&frames).len(), 6);
    assert!(play(WebPDecoder::new(webp).unwrap()) == (frames.clone(), 250));
    assert!(play(GifDecoder::new(gif).unwrap()) == (frames, 250));
}

#[test]
fn the_bytes_do_not_depend_on_the_threads_and_count_as_done() {
    let folder = Folder::new();
    for kind in ["jpg", "webp", "gif"] {
        for threads in [1, 3] {
            folder.succeed(&format!(
                "render wedge.obj --size 40x140 --threads {threads} -o {threads}.{kind}"
            ));
        }
        assert_eq!(folder.read(&format!("1.{kind}")), folder.read(&format!("3.{kind}")));
        // An input whose output clipless wrote is not even opened.
        let record = folder.json(&format!("render gone.obj --skip-existing -o 1.{kind}"));
        assert_eq!(record["status"], "skipped");
    }
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--size 16384x1 -o a.webp", "WebP's side in pixels is 16383"),
        ("--size 1x65501 -o a.jpg", "JPEG's side in pixels is 65500"),
        ("--size 65536x1 -o a.gif --turntable 2", "GIF's side in pixels is 65535"),
        ("--turntable 2 --fps 60 -o a.gif", "to 50 a second"),
        ("--turntable 2 -o a.jpg", "cannot be animated"),
    ] {
        folder.refuse(&format!("render cards.toml {flags}"), cause);
    }
    for format in [OutputFormat::Jpeg { quality: 0 }, OutputFormat::Npy] {
        assert_eq!(ramp().write(format, Vec::new()).unwrap_err().kind(), ErrorKind::Invalid);
    }
}
