//! However a text file was saved or named, it gives the same scene.

use clipless::{ErrorKind, Scene};

use crate::folder::*;

/// Each text file, the input that leads to it, and how it starts a comment on its second line.
const TEXTS: [[&str; 3]; 5] = [
    ["house.obj", "house.obj", "#"],
    ["house.mtl", "house.obj", "#"],
    ["text.stl", "text.stl", "endsolid\nsolid"],
    ["text.ply", "text.ply", "comment"],
    ["scene.toml", "scene.toml", "#"],
];

fn summary(scene: &Scene) -> String {
    let parts = scene.objects.iter().flat_map(|object| &object.parts);
    let looks = Vec::from_iter(parts.map(|part| (&part.material, part.mesh.uvs())));
    format!("{:?} {:?} {:?} {looks:?}", triangles(scene), normals(scene), scene.camera)
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn encodings_line_ends_and_spacing_change_nothing() {
    for [name, input, comment] in TEXTS {
        let folder = Folder::of_seeds();
        let expected = summary(&clean(clipless::load(folder.path(input))));
        let text = String::from_utf8(seed(name)).unwrap();
        let text = text.replacen('\n', &format!("\n{comment} caf\u{e9}\n"), 1);
        let marked = format!("\u{feff}{text}");
        for (spelling, bytes) in [
            ("a mark", marked.clone().into()),
            ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 with no mark", utf16(&text, u16::to_le_bytes)),
            ("Windows-1252", text.chars().map(|character| character as u8).collect()),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("CR", text.replace('\n', "\r").into()),
            ("tabs", text.replace(' ', "\t").into()),
            ("blank lines", text.replace('\n', " \n\n ").replace("\\ \n\n", "\\\n").into()),
            ("no last line end", text.trim_end().into()),
        ] {
            folder.write(name, bytes);
            let loaded = clipless::load(folder.path(input));
            assert!(summary(&clean(loaded)) == expected, "{name} with {spelling}");
        }
    }
}

#[test]
fn decimal_commas_are_read_and_commas_between_numbers_are_named() {
    for [name, input, _] in &TEXTS[..4] {
        let folder = Folder::of_seeds();
        let expected = summary(&clean(clipless::load(folder.path(input))));
        let text = String::from_utf8(seed(name)).unwrap().replace('.', ",");
        folder.write(name, text.replace(",png", ".png").replace(",mtl", ".mtl"));
        assert!(summary(&clean(clipless::load(folder.path(input)))) == expected, "{name}");
    }
    refused(load("commas.obj", "v 1,2,3\n"), ErrorKind::Invalid, "no commas");
}

#[test]
fn a_name_in_a_legacy_encoding_matches_the_same_in_utf_8() {
    let folder = Folder::new();
    folder.write("b\u{e9}ton.mtl", "newmtl b\u{e9}ton\nKd 0.5 0 0");
    let start = b"mtllib b\xe9ton.mtl\nusemtl b\xe9ton\ng \x80\n";
    let scene = clean(folder.load("a.obj", [start, SQUARE.as_bytes(), b"f 1 2 3"].concat()));
    assert_eq!((material(&scene).color.r, names(&scene)), (0.5, vec!["\u{20ac}"]));
}

#[test]
fn the_format_is_known_by_any_case_of_extension_or_by_content() {
    let folder = Folder::of_seeds();
    for name in crate::damage::INPUTS {
        let expected = summary(&clean(clipless::load(folder.path(name))));
        for alias in [&format!("模型 {}", name.to_uppercase()), "upload", "upload.tmp"] {
            assert!(
                summary(&clean(folder.load(alias, seed(name)))) == expected,
                "{name} as {alias}"
            );
        }
    }
    refused(folder.load("letter", "Dear reader,\n"), ErrorKind::Unsupported, "not known");
    let pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:0\n";
    refused(folder.load("model.obj", pointer), ErrorKind::Invalid, "Git LFS");
}
