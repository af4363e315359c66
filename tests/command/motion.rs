//! Turntables and frame ranges.

use std::io::Cursor;

use clipless::Image;

use crate::support::{Folder, covered, is_inside};

const SMALL: &str = "--size 96x64 --background transparent";

/// Each frame of an animated PNG, and how many seconds it shows for.
fn frames(bytes: &[u8]) -> Vec<(Image, f64)> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.ignore_checksums(false);
    let mut reader = decoder.read_info().unwrap();
    let next = |_| {
        let mut pixels = vec![[0; 4]; reader.output_buffer_size().unwrap() / 4];
        let frame = reader.next_frame(pixels.as_flattened_mut()).unwrap();
        let control = reader.info().frame_control.unwrap();
        let seconds = f64::from(control.delay_num) / f64::from(control.delay_den);
        (Image::new([frame.width, frame.height], pixels).unwrap(), seconds)
    };
    let count = png::Decoder::new(Cursor::new(bytes)).read_info().unwrap().info().animation_control;
    (0..count.unwrap().num_frames).map(next).collect()
}

#[test]
fn an_animated_png_holds_the_numbered_files_and_the_model_never_leaves_them() {
    let folder = Folder::new();
    for output in ["spin.png", "spin/{frame}.png"] {
        folder.succeed(&format!("render wedge.obj --turntable 7 --fps 12.5 --size 150x130 --background transparent -o {output}"));
    }
    let names = folder.list("spin");
    assert_eq!((names.len(), &*names[0], &*names[6]), (7, "0000.png", "0006.png"));
    let numbered: Vec<_> =
        names.iter().map(|name| (folder.image(&format!("spin/{name}")), 0.08)).collect();
    assert_eq!(frames(&folder.read("spin.png")), numbered);
    assert!(numbered.iter().all(|(image, _)| is_inside(image)));
    assert!(numbered.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn a_quarter_turn_is_the_view_from_the_right() {
    let folder = Folder::new();
    let scene = format!("wedge.obj {SMALL} --target 0,1,0");
    folder.succeed(&format!("render {scene} --eye 0,2,9 --turntable 4 -o {{frame}}.png"));
    assert_eq!(folder.image("0001.png"), folder.draw(&format!("{scene} --eye 9,2,0")));
}

#[test]
fn the_camera_holds_still_over_an_animation_and_contains_it() {
    let folder = Folder::new();
    let flags = format!("slider.gltf {SMALL} --animation slide --view front --fps 5");
    let record = folder.json(&format!("render {flags} --frames all -o all/{{frame}}.png"));
    let shots = record["images"].as_array().unwrap();
    let times: Vec<_> = shots.iter().map(|shot| &shot["time"]).collect();
    assert_eq!(times, [0.0, 0.2, 0.4, 0.6, 0.8]);
    assert!(shots.iter().all(|shot| shot["camera"] == shots[0]["camera"]));
    let images: Vec<_> = (0..5).map(|frame| folder.image(&format!("all/000{frame}.png"))).collect();
    assert!(images.iter().all(is_inside));
    assert!(images.windows(2).all(|pair| covered(&pair[0])[1][0] < covered(&pair[1])[0][0]));

    folder.succeed(&format!("render {flags} --frames 2-3 -o part/{{frame}}.png"));
    assert_eq!(folder.list("part"), ["0002.png", "0003.png"]);
    assert_eq!(folder.read("part/0003.png"), folder.read("all/0003.png"));
}

#[test]
fn a_frame_is_the_picture_at_its_time() {
    let folder = Folder::new();
    let scene = format!("slider.gltf {SMALL} --animation slide --eye 4,0,12 --target 4,0,0");
    folder.succeed(&format!("render {scene} --time 0.25 --fps 4 --frames 3 -o film.png"));
    assert_eq!(frames(&folder.read("film.png"))[2].0, folder.draw(&format!("{scene} --time 0.75")));
}

#[test]
fn passes_need_a_file_for_each_frame() {
    let folder = Folder::new();
    folder.refuse("render cards.toml --turntable 2 --depth d.npy", "{frame}");
    folder.succeed("render cards.toml --turntable 2 --depth depth/{frame}.npy");
    assert_eq!(folder.list("depth"), ["0000.npy", "0001.npy"]);
    assert_eq!(frames(&folder.read("cards.png")).len(), 2);
}

#[test]
fn playing_a_still_scene_is_a_warning() {
    let run = Folder::new().succeed("render cards.toml --frames all");
    assert!(run.stderr.contains("no animation"), "{}", run.stderr);
}
