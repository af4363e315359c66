//! Loading from bytes, with the other files in memory, in a named folder, or nowhere.

use clipless::{ErrorKind, InputFormat, LoadOptions, Renderer, Scene};

use crate::damage::INPUTS;
use crate::folder::*;

/// With every seed as a companion, under `prefix`.
fn with_seeds(prefix: &str) -> LoadOptions {
    let mut options = LoadOptions::default();
    for name in INPUTS.into_iter().chain(["house.mtl", "tile.png"]) {
        options.companions.insert(format!("{prefix}{name}").into(), seed(name).into());
    }
    options
}

fn picture(mut scene: Scene) -> Vec<[u8; 4]> {
    scene.image.size = [24, 24];
    Renderer::new().unwrap().render(&scene).unwrap().pixels().to_vec()
}

/// An OBJ file, and the options that hold its library, whose texture is `reference`.
fn textured(folder: &str, reference: &str) -> (String, LoadOptions) {
    let mut options = LoadOptions::default();
    let library = format!("newmtl a\nmap_Kd {reference}");
    options.companions.insert(format!("{folder}a.mtl").into(), library.as_bytes().into());
    (format!("mtllib a.mtl\n{SQUARE}vt 0 0\nusemtl a\nf 1/1 2/1 3/1"), options)
}

#[test]
fn every_format_draws_the_same_from_memory_as_from_disk() {
    for format in InputFormat::all() {
        let is_of_format = |name: &&str| format.extensions().iter().any(|end| name.ends_with(end));
        assert!(INPUTS.iter().any(is_of_format), "{} has no seed", format.name());
    }
    let folder = Folder::of_seeds();
    for name in INPUTS {
        let expected = picture(clean(clipless::load(folder.path(name))));
        assert!(expected.iter().any(|&pixel| pixel != expected[0]), "{name} draws nothing");
        for prefix in ["", "./deep/er/"] {
            let loaded = with_seeds(prefix).load_bytes(format!("{prefix}{name}"), seed(name));
            assert_eq!(picture(clean(loaded)), expected, "{name}");
        }
        // With no name, the content tells the format.
        assert_eq!(picture(clean(with_seeds("").load_bytes("", seed(name)))), expected, "{name}");
    }
}

#[test]
fn companions_are_found_as_files_on_disk_are() {
    for reference in ["../Maps/Tile.png", "..\\maps\\TILE.PNG", "C:\\work\\near.png", "far.png"] {
        let (obj, mut options) = textured("model/", reference);
        for name in ["Maps/Tile.png", "model/near.png", "model/Textures/far.png"] {
            options.companions.insert(name.into(), seed("tile.png").into());
        }
        let scene = clean(options.load_bytes("model/a.obj", obj));
        assert!(material(&scene).texture.is_some(), "{reference}");
    }
}

#[test]
fn nothing_on_disk_is_found_unless_a_root_is_named() {
    let folder = Folder::of_seeds();
    let absolute = folder.path("tile.png").to_str().unwrap().to_owned();
    // Tests run in the project's folder, so the second path exists too.
    for reference in [&absolute, "tests/readers/seeds/tile.png"] {
        assert!(std::path::Path::new(reference).is_file());
        let (obj, options) = textured("", reference);
        warned(options.load_bytes("a.obj", obj), &["cannot find"]);
    }
    let beside = LoadOptions::default().load_bytes(folder.path("house.obj"), seed("house.obj"));
    warned(beside, &["cannot find the file \"house.mtl\""]);
}

#[test]
fn a_root_supplies_what_memory_lacks_and_still_confines() {
    let folder = Folder::of_seeds();
    folder.write("upload/inside.png", seed("tile.png"));
    folder.write("upload/a.mtl", "newmtl a\nmap_Kd hidden-by-the-companion.png");
    let load = |place: &str, reference: &str| {
        let (obj, mut options) = textured(place, reference);
        options.root = Some(folder.path("upload"));
        options.load_bytes(format!("{place}a.obj"), obj)
    };
    assert!(material(&clean(load("", "INSIDE.png"))).texture.is_some());
    assert!(material(&clean(load("only/in/memory/", "../../../inside.png"))).texture.is_some());
    for outside in ["../tile.png", "../gone.png", folder.path("tile.png").to_str().unwrap()] {
        refused(load("", outside), ErrorKind::Invalid, "outside the root");
    }
    warned(load("only/", "../../tile.png"), &["cannot find"]);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(folder.path("tile.png"), folder.path("upload/link.png"))
            .unwrap();
        refused(load("", "link.png"), ErrorKind::Invalid, "outside the root");
    }
}

#[test]
fn an_error_names_the_input_or_the_companion_at_fault() {
    let mut options = LoadOptions::default();
    refused(options.load_bytes("a.stl", []), ErrorKind::Truncated, "a.stl");
    options.companions.insert("bad.obj".into(), b"v 0 0 0\nf 1 2 3\n"[..].into());
    let loaded = options.load_bytes("top.toml", "[[object]]\nfile = 'bad.obj'");
    refused(loaded, ErrorKind::Invalid, "bad.obj:2");
}

#[test]
fn an_environment_that_the_caller_names_is_read_from_disk() {
    let (folder, mut options) = (Folder::of_seeds(), LoadOptions::default());
    options.environment = Some(folder.path("tile.png"));
    let scene = clean(options.load_bytes("a.stl", seed("text.stl")));
    assert!(scene.environment.unwrap().panorama.is_some());
}
