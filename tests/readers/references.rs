//! How one file finds another, and which it may not.

use clipless::{ErrorKind, LoadOptions, Loaded, Result};

use crate::folder::*;

#[test]
fn a_texture_is_found_however_its_author_spelt_its_path() {
    let folder = Folder::new();
    for name in ["Maps/Кирпич 1.png", "beside.png", "Textures/archived.png"] {
        folder.write(name, seed("tile.png"));
    }
    for reference in [
        "Maps/Кирпич 1.png",
        ".\\maps\\кирпич 1.PNG",
        "C:\\Users\\me\\Maps\\Кирпич 1.png",
        "/home/nobody/model/beside.png",
        "//beside.png",
        "file:///D:/work/beside.png",
        "..\\old\\beside.png",
        "archived.png",
    ] {
        let scene = clean(folder.square(&format!("map_Kd {reference}")));
        assert!(material(&scene).texture.is_some(), "{reference}");
    }
}

#[test]
fn files_that_were_read_or_missed_are_listed_even_after_a_failure() {
    let folder = Folder::of_seeds();
    let files = folder.square("map_Kd tile.png\nmap_Ke gone.png").unwrap().files;
    assert_eq!(
        files,
        ["gone.png", "look.mtl", "square.obj", "tile.png"].map(|name| folder.path(name))
    );
    folder.write("bad.obj", "f 1 2 3\n");
    let error = folder.load("top.toml", "[[object]]\nfile = \"bad.obj\"").unwrap_err();
    assert_eq!(error.files(), ["bad.obj", "top.toml"].map(|name| folder.path(name)));
}

#[test]
fn a_url_or_a_folder_is_refused() {
    let folder = Folder::new();
    refused(folder.square("map_Kd https://example.invalid/a.png"), ErrorKind::Unsupported, "URL");
    folder.write("maps/a.png", "");
    refused(folder.square("map_Kd maps"), ErrorKind::Invalid, "not a regular file");
    refused(clipless::load(folder.path("maps")), ErrorKind::Invalid, "a folder");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_refused_without_waiting_on_it() {
    let folder = Folder::new();
    let made = std::process::Command::new("mkfifo").arg(folder.path("pipe.obj")).status();
    assert!(made.unwrap().success());
    refused(folder.square("map_Kd pipe.obj"), ErrorKind::Invalid, "not a regular file");
    refused(clipless::load(folder.path("pipe.obj")), ErrorKind::Invalid, "not a regular file");
}

/// Loads `name` from the folder `upload`, which is the root.
fn confined(folder: &Folder, name: &str) -> Result<Loaded> {
    let mut options = LoadOptions::default();
    options.root = Some(folder.path("upload"));
    options.load(folder.path("upload").join(name))
}

#[test]
fn no_kind_of_reference_leaves_the_root_or_tells_what_is_outside() {
    let folder = Folder::of_seeds();
    let gltf = String::from_utf8(seed("rigged.gltf")).unwrap();
    let absolute = folder.path("tile.png").to_str().unwrap().replace('\\', "/");
    for outside in ["../tile.png", "../gone.png", &absolute] {
        folder.write("upload/b.mtl", format!("newmtl a\nmap_Kd {outside}"));
        let ply = String::from_utf8(seed("text.ply")).unwrap().replace("tile.png", outside);
        for (name, text) in [
            ("a.obj", format!("mtllib {outside}\n{SQUARE}f 1 2 3")),
            ("b.obj", format!("mtllib b.mtl\n{SQUARE}usemtl a\nf 1 2 3")),
            ("c.ply", ply),
            ("d.gltf", gltf.replace("tile.png", outside)),
            ("e.toml", format!("[[object]]\nfile = \"{outside}\"")),
        ] {
            folder.write(&format!("upload/{name}"), text);
            refused(confined(&folder, name), ErrorKind::Invalid, "outside the root");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_only_within_the_root() {
    let folder = Folder::of_seeds();
    let link = |target, name| std::os::unix::fs::symlink(folder.path(target), folder.path(name));
    folder.write("upload/real.stl", seed("text.stl"));
    link("upload/real.stl", "upload/in.stl").unwrap();
    link("text.stl", "upload/out.stl").unwrap();
    link("", "upload/door").unwrap();
    let through_a_scene = |file: &str| {
        folder.write("upload/top.toml", format!("[[object]]\nfile = \"{file}\""));
        confined(&folder, "top.toml")
    };
    clean(through_a_scene("in.stl"));
    clean(confined(&folder, "../text.stl"));
    for file in ["out.stl", "door/text.stl"] {
        refused(through_a_scene(file), ErrorKind::Invalid, "outside the root");
        refused(confined(&folder, file), ErrorKind::Invalid, "outside the root");
    }
}

#[test]
fn a_flood_of_warnings_is_cut_short() {
    let faces = String::from_iter((0..500).map(|index| format!("usemtl {index}\nf 1 2 3\n")));
    let warnings = load("flood.obj", format!("{SQUARE}{faces}")).unwrap().warnings;
    assert_eq!(warnings.len(), 100);
    assert!(warnings[0].to_string().contains("flood.obj:5:1"));
    assert_eq!(warnings[99].message(), "there are 401 more warnings");
}
