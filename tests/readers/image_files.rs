//! Unusual JPEGs, and TIFF, GIF, DDS, KTX2 and Radiance files.
//!
//! The files in `images/` were written by libjpeg-turbo, libtiff and Pillow. Beside each is a PNG
//! of what Pillow decodes from it. The KTX2 files and their PNGs are from Basis Universal 1.16.4.

use std::fs;
use std::path::Path;

use clipless::{ErrorKind, Image, Panorama};

use crate::folder::*;

/// The name and the bytes of each file in `images/` that has this extension.
fn samples(extension: &str) -> Vec<(String, Vec<u8>)> {
    let paths = Path::new("tests/readers/images").read_dir().unwrap().map(|it| it.unwrap().path());
    let paths = paths.filter(|path| path.extension().unwrap() == extension);
    let mut samples =
        Vec::from_iter(paths.map(|it| (it.display().to_string(), fs::read(it).unwrap())));
    assert!(!samples.is_empty());
    samples.sort();
    samples
}

fn decode(bytes: &[u8]) -> clipless::Result<Image> {
    Image::load(Folder::new().write("image", bytes))
}

#[test]
fn every_sample_decodes_as_it_does_in_another_program() {
    let ktx2 = cfg!(feature = "ktx2").then_some(("ktx2", 0));
    for (extension, levels) in
        [("jpg", 3), ("tif", 3), ("gif", 0), ("dds", 1)].into_iter().chain(ktx2)
    {
        for (name, bytes) in samples(extension) {
            let (found, expected) =
                (decode(&bytes).unwrap(), Image::load(name.clone() + ".png").unwrap());
            assert_eq!(found.size(), expected.size(), "{name}");
            let pairs = found.pixels().as_flattened().iter().zip(expected.pixels().as_flattened());
            let largest = pairs.map(|(a, b)| a.abs_diff(*b)).max().unwrap();
            assert!(largest <= levels, "{name} is {largest} levels off");
        }
    }
}

#[test]
fn a_jpeg_that_zune_jpeg_gets_right_keeps_its_values() {
    for name in ["scenes/assets/rings-progressive.jpg", "scenes/assets/rings-odd.jpg"] {
        let expected = image::open(name).unwrap().into_rgba8();
        assert!(*Image::load(name).unwrap().pixels().as_flattened() == *expected, "{name}");
    }
}

#[test]
fn a_jpeg_with_no_end_marker_is_the_same_picture_and_one_a_byte_shorter_is_truncated() {
    let ordinary = ["bricks", "rings-progressive", "rings-odd"]
        .map(|name| (name.to_owned(), fs::read(format!("scenes/assets/{name}.jpg")).unwrap()));
    for (name, whole) in samples("jpg").into_iter().chain(ordinary) {
        let folder = Folder::new();
        let path = folder.write("a.jpg", whole.strip_suffix(b"\xff\xd9").unwrap());
        warned(folder.square("map_Kd a.jpg"), &["no end marker"]);
        assert!(Image::load(path).unwrap() == decode(&whole).unwrap(), "{name}");
        // A cut just before the last scan leaves nothing unfinished but the image.
        let last_scan = whole.windows(2).rposition(|pair| pair == b"\xff\xda").unwrap();
        for length in [whole.len() - 4, last_scan, whole.len() / 2, 40] {
            let kind = decode(&whole[..length]).map_err(|error| error.kind());
            assert_eq!(kind, Err(ErrorKind::Truncated), "{name} at {length}");
        }
    }
}

#[test]
fn a_tiff_gif_or_dds_texture_is_drawn_the_right_way_up() {
    let quarters = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255, 255, 0, 255]];
    let (mut tiff, mut gif) = (std::io::Cursor::new(Vec::new()), Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut tiff).unwrap();
    encoder.write_image::<tiff::encoder::colortype::RGBA8>(2, 2, quarters.as_flattened()).unwrap();
    let color = image::ExtendedColorType::Rgba8;
    image::codecs::gif::GifEncoder::new(&mut gif)
        .encode(quarters.as_flattened(), 2, 2, color)
        .unwrap();
    for bytes in [tiff.into_inner(), gif, [&dds_header(2), quarters.as_flattened()].concat()] {
        let folder = Folder::new();
        folder.write("card", bytes);
        assert_eq!(colors(&clean(folder.square("Kd 1 1 1\nmap_Kd card")), 2), quarters);
    }
}

/// The header of a square DDS image of 8-bit RGBA.
fn dds_header(side: u32) -> Vec<u8> {
    let mut words = [0; 32];
    words[..5].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x100f, side, side]);
    words[19..27].copy_from_slice(&[32, 0x41, 0, 32, 0xff, 0xff << 8, 0xff << 16, 0xff << 24]);
    words.map(u32::to_le_bytes).concat()
}

#[test]
fn a_size_past_the_limits_or_past_the_file_s_end_is_refused() {
    let kind = |bytes: &[u8]| decode(bytes).unwrap_err().kind();
    assert_eq!(kind(&dds_header(20_000)), ErrorKind::Limit);
    assert_eq!(kind(&dds_header(16_000)), ErrorKind::Truncated);
    let mut gif = samples("gif").remove(0).1;
    gif[6..10].fill(0x7f);
    assert_eq!(kind(&gif), ErrorKind::Limit);
}

#[test]
#[cfg(feature = "ktx2")]
fn a_ktx2_file_is_refused_for_what_its_header_asks_before_anything_is_expanded() {
    let whole = fs::read("tests/readers/images/uastc-zstd.ktx2").unwrap();
    let frame = usize::from(u16::from_le_bytes([whole[80], whole[81]]));
    let changes: [(usize, &[u8], ErrorKind, &str); 6] = [
        (12, &[43], ErrorKind::Unsupported, "neither ETC1S nor UASTC"),
        (20, &[0, 0, 1], ErrorKind::Limit, "a texture's side"),
        (90, &[1], ErrorKind::Truncated, "truncated"),
        (101, &[1], ErrorKind::Limit, "expands to"),
        (98, &[1], ErrorKind::Invalid, "damaged"),
        // The frame now asks for a window of a gibibyte.
        (frame + 4, &[0, 20 << 3], ErrorKind::Invalid, "damaged"),
    ];
    for (at, changed, kind, cause) in changes {
        let mut bytes = whole.clone();
        bytes[at..][..changed.len()].copy_from_slice(changed);
        let error = decode(&bytes).unwrap_err();
        assert!(error.kind() == kind && error.message().contains(cause), "at {at}: {error}");
    }
    for (name, whole) in samples("ktx2") {
        for length in [20, 90, whole.len() / 2, whole.len() - 1] {
            let kind = decode(&whole[..length]).map_err(|error| error.kind());
            assert_eq!(kind, Err(ErrorKind::Truncated), "{name} at {length}");
        }
    }
}

#[test]
fn damage_to_any_sample_gives_an_image_or_an_error() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut errors = 0;
    for (_, whole) in ["jpg", "tif", "gif", "dds", "ktx2"].into_iter().flat_map(samples) {
        for _ in 0..12 {
            let mut bytes = whole.clone();
            // One bit at a time keeps a damaged size small enough to decode quickly.
            (0..3).for_each(|_| bytes[random.usize(..whole.len())] ^= 1 << random.u8(..3));
            errors += usize::from(decode(&bytes).is_err());
        }
    }
    assert!(errors > 0);
}

#[test]
fn a_radiance_file_may_name_any_program() {
    for program in ["RADIANCE", "RGBE", "X"] {
        let header = format!("#?{program}\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n");
        // Each byte counts 256ths of 2 to the power of the fourth, less 128.
        let bytes = [header.as_bytes(), &[128, 0, 0, 129, 0, 128, 128, 129]].concat();
        assert_eq!(decode(&bytes).unwrap().pixels(), [[255, 0, 0, 255], [0, 255, 255, 255]]);
        assert_eq!(Panorama::load(Folder::new().write("sky.hdr", bytes)).unwrap().size(), [2, 1]);
    }
}
