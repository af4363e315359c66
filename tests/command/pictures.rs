//! The PNG that `render` writes.

use std::io::Cursor;

use clipless::{Image, Renderer};

use crate::support::{BLUE, Folder, GREEN, RED};

fn header(bytes: &[u8]) -> png::Info<'static> {
    png::Decoder::new(Cursor::new(bytes)).read_info().unwrap().info().clone()
}

#[test]
fn the_picture_takes_the_input_s_stem_and_nothing_is_printed() {
    let folder = Folder::new();
    let run = folder.succeed("render cards.toml");
    assert_eq!((run.text(), &*run.stderr), ("", ""));
    let image = folder.image("cards.png");
    let corners = [[0, 0], [31, 0], [0, 15], [31, 15]].map(|[x, y]| image.pixel(x, y).unwrap());
    assert_eq!(corners, [RED, BLUE, BLUE, GREEN]);
}

#[test]
fn a_png_has_alpha_only_if_it_may_need_it_and_names_only_the_version() {
    let folder = Folder::new();
    let opaque = header(&folder.succeed("render cards.toml -o -").stdout);
    let clear = header(&folder.succeed("render cards.toml -o - --background transparent").stdout);
    assert_eq!([opaque.color_type, clear.color_type], [png::ColorType::Rgb, png::ColorType::Rgba]);
    let [text] = &opaque.uncompressed_latin1_text[..] else { panic!("one text chunk") };
    assert_eq!(text.keyword, "Software");
    assert_eq!(text.text, concat!("clipless ", env!("CARGO_PKG_VERSION")));
}

#[test]
fn every_file_has_the_same_bytes_on_any_number_of_threads() {
    let folder = Folder::new();
    let files = |threads| {
        let passes = "--depth d.exr --normals n.png --ids i.npy";
        folder.succeed(&format!("render wedge.obj --size 301x203 {passes} --threads {threads}"));
        ["wedge.png", "d.exr", "n.png", "i.npy"].map(|name| folder.read(name))
    };
    let alone = files(1);
    assert!(alone == files(2) && alone == files(7));
}

#[test]
fn bands_change_no_pixel_and_no_pass() {
    let folder = Folder::new();
    // A band has at most 4096 rows, and the slope runs on from one into the next.
    folder.write("ramp.obj", "v -9 -2 0\nv 9 -2 1\nv 0 1 0\nf 1 2 3\n");
    let camera = "[camera]\neye = [0, 0, 4]\ntarget = [0, 0, 0]";
    let object = "[[object]]\nfile = \"ramp.obj\"";
    folder
        .write("tall.toml", format!("version = 1\n[image]\nsize = [9, 4200]\n{camera}\n{object}"));
    folder.succeed("render tall.toml --depth d.exr --ids i.npy");

    let scene = clipless::load(folder.path("tall.toml")).unwrap().scene;
    let renderer = Renderer::new().unwrap();
    let frame = renderer.frame(&scene).unwrap();
    let passes = frame.passes(0..4200).unwrap();
    assert_eq!([passes.ids[0], passes.ids[9 * 4200 - 1]], [-1, 0]);
    assert_eq!(folder.image("tall.png"), frame.image().unwrap());
    assert!(folder.array("i.npy", i32::from_le_bytes).1 == passes.ids);
    assert!(folder.exr_channel("d.exr", "Y") == passes.depth);
}

#[test]
fn any_pixels_survive_saving() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    for size in [[1, 1], [1, 300], [2, 2], [33, 130], [34, 7], [700, 70], [40_000, 2]] {
        for is_opaque in [false, true] {
            // Runs of every length, from noise up to whole strips of one colour.
            let mut pixels = Vec::new();
            let count = size[0] as usize * size[1] as usize;
            while pixels.len() < count {
                let reach = [2, 4, 256][random.usize(..3)];
                let [r, g, b, a] = [(); 4].map(|()| random.u32(..reach) as u8);
                let run = if random.u8(..) > 4 { 1 } else { 1 << random.u32(..12) };
                pixels.extend(vec![[r, g, b, if is_opaque { 255 } else { a }]; run]);
            }
            pixels.truncate(count);
            let mut bytes = Vec::new();
            Image::new(size, pixels.clone()).unwrap().write_png(&mut bytes).unwrap();

            let mut decoder = png::Decoder::new(Cursor::new(&bytes));
            decoder.ignore_checksums(false);
            decoder.set_transformations(png::Transformations::ALPHA);
            let mut reader = decoder.read_info().unwrap();
            let mut decoded = vec![0; count * 4];
            reader.next_frame(&mut decoded).unwrap();
            reader.finish().unwrap();
            assert!(decoded == pixels.as_flattened(), "{size:?}");
        }
    }
    assert!(Image::default().save(folder.path("empty.png")).is_err());
}

#[test]
fn a_format_that_cannot_be_written_is_refused_by_name() {
    let folder = Folder::new();
    folder.refuse("render cards.toml -o cards.avif", "cannot write .avif");
    folder.refuse("render cards.toml --turntable 2 -o cards.mp4", "ffmpeg");
    folder.refuse("render cards.toml -o cards.exr", "cannot be written as .exr");
    folder.refuse("render cards.toml --depth depth", "gives no format");
    folder.succeed("render cards.toml -o CARDS.PNG");
}
