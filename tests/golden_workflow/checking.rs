//! What `clipless test` passes and what it fails.

use std::fs;
use std::process::Command;

use clipless::{Image, SimdPath};

use crate::project::{CLIPLESS, Project};

/// Encodes a golden again, at 16 bits a channel, as some other program.
fn rewrite_golden(project: &Project, name: &str, software: &str) {
    let path = project.path(&format!("golden/{name}.png"));
    let image = Image::load(&path).unwrap();
    let mut encoder = png::Encoder::new(fs::File::create(path).unwrap(), 32, 24);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.add_text_chunk("Software".into(), software.into()).unwrap();
    let bytes: Vec<u8> = image.pixels().as_flattened().iter().flat_map(|&byte| [byte; 2]).collect();
    encoder.write_header().unwrap().write_image_data(&bytes).unwrap();
}

#[test]
fn one_level_in_any_channel_of_one_pixel_fails_and_names_the_scene() {
    for channel in 0..4 {
        let project = Project::approved(&["cup", "deep/er/vase.v2"]);
        project.clipless("test").exits(0).prints("2 passed");
        project.nudge_golden("deep/er/vase.v2", channel);
        let run = project.clipless("test");
        run.exits(1).prints("differs  deep/er/vase.v2\n").prints("passed   cup\n");
        run.prints("1 of 768 pixels differs").prints("1 of 255 levels, at (16, 12)");
    }
}

#[test]
fn a_changed_scene_fails() {
    let project = Project::approved(&["vase"]);
    project.write_scene("vase", "#ff8300");
    project.clipless("test").exits(1).prints("differs  vase");
}

#[test]
fn a_recompressed_golden_passes_whoever_wrote_it() {
    let project = Project::approved(&["vase"]);
    rewrite_golden(&project, "vase", "clipless 0.0.1");
    project.clipless("test").exits(0);
}

#[test]
fn a_failure_names_the_versions_only_when_they_differ() {
    let project = Project::approved(&["vase"]);
    project.nudge_golden("vase", 0);
    assert!(!project.clipless("test").exits(1).out.contains("versions"));
    rewrite_golden(&project, "vase", "clipless 0.0.1");
    let expected = concat!("drawn by clipless 0.0.1 and by ", env!("CARGO_PKG_VERSION"));
    project.clipless("test").exits(1).prints(expected);
}

#[test]
fn a_golden_names_the_version_and_nothing_else() {
    let project = Project::approved(&["vase"]);
    let bytes = fs::read(project.path("golden/vase.png")).unwrap();
    let mut rest = &bytes[8..];
    let mut texts = Vec::new();
    while let Some((length, chunk)) = rest.split_first_chunk() {
        let (kind, data) = chunk[..4 + u32::from_be_bytes(*length) as usize].split_at(4);
        match kind {
            b"tEXt" => texts.push(data),
            b"IHDR" | b"sRGB" | b"gAMA" | b"IDAT" | b"IEND" => {}
            _ => panic!("an unexpected chunk: {}", kind.escape_ascii()),
        }
        rest = &chunk[data.len() + 8..];
    }
    assert_eq!(texts, [concat!("Software\0clipless ", env!("CARGO_PKG_VERSION")).as_bytes()]);
}

#[test]
fn a_missing_golden_fails_and_is_not_written() {
    let project = Project::with_scenes(&["vase"]);
    project.clipless("test").exits(1).prints("missing  vase");
    assert!(!project.path("golden").exists());
}

#[test]
fn a_golden_with_no_scene_fails() {
    let project = Project::approved(&["cup", "old/vase"]);
    fs::remove_dir_all(project.path("scenes/old")).unwrap();
    project.clipless("test").exits(1).prints("orphan   old/vase").prints("passed   cup");
}

#[test]
fn no_scenes_at_all_is_an_error() {
    let project = Project::empty();
    project.clipless("test").exits(2).complains("cannot read the folder");
    project.write("scenes/model.obj", "v 0 0 0");
    project.write("scenes/.hidden.toml", "");
    project.clipless("test").exits(2).complains("there are no scenes");
}

#[test]
fn a_broken_scene_or_golden_is_reported_and_the_others_still_run() {
    let project = Project::approved(&["a", "b", "c"]);
    project.write("scenes/a.toml", "version = 1\n[image\n");
    project.write("golden/b.png", "version https://git-lfs.github.com/spec/v1\n");
    let run = project.clipless("test");
    run.exits(2).prints("broken   a\n").prints("a.toml:2:");
    run.prints("broken   b\n").prints("git lfs pull").prints("passed   c\n");
}

#[test]
fn a_golden_of_another_size_gets_its_own_message() {
    let project = Project::approved(&["vase"]);
    let turned = Image::load(project.path("golden/vase.png")).unwrap().pixels().to_vec();
    Image::new([24, 32], turned).unwrap().save(project.path("golden/vase.png")).unwrap();
    project.clipless("test").exits(1).prints("the sizes differ: 24x32 and 32x24");
}

#[test]
fn filters_choose_by_name_and_must_each_match() {
    let project = Project::approved(&["cup", "vase", "vase-tall"]);
    project.nudge_golden("vase-tall", 0);
    project.clipless("test --filter vase").exits(1).prints("1 differs, 1 passed");
    project.clipless("test --exact --filter vase --filter cup").exits(0).prints("2 passed");
    project.clipless("test --filter cup --filter vaze").exits(2).complains("\"vaze\"");
}

#[test]
fn the_summary_names_the_path_and_the_threads_that_ran() {
    let project = Project::approved(&["vase"]);
    for path in SimdPath::available() {
        let mut command = Command::new(CLIPLESS);
        command.args(["test", "--threads", "3"]).env("CLIPLESS_SIMD", path.to_string());
        project.run(&mut command).exits(0).prints(&format!("(simd: {path}, threads: 3)"));
    }
}

#[cfg(unix)]
#[test]
fn linked_folders_are_followed_but_not_in_circles() {
    use std::os::unix::fs::symlink;
    let project = Project::with_scenes(&["cups/cup"]);
    symlink("cups", project.path("scenes/mugs")).unwrap();
    symlink("..", project.path("scenes/cups/up")).unwrap();
    project.clipless("test").exits(1).prints("mugs/cup").prints("\n2 missing");
}
