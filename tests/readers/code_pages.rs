//! Files whose names are written in a legacy code page.

use clipless::{Loaded, Result};

use crate::folder::*;

/// Each name, and its bytes as Python's codec encodes it. Some have a backslash as a second byte.
const NAMES: [(&str, &[u8]); 9] = [
    ("Café crème", b"Caf\xe9 cr\xe8me"),                     // cp1252
    ("ściana żółta", b"\x9cciana \xbf\xf3\xb3ta"),           // cp1250
    ("Кирпич", b"\xca\xe8\xf0\xef\xe8\xf7"),                 // cp1251
    ("ξύλο", b"\xee\xfd\xeb\xef"),                           // cp1253
    ("ağaç", b"a\xf0a\xe7"),                                 // cp1254
    ("木目の表ソ", b"\x96\xd8\x96\xda\x82\xcc\x95\\\x83\\"), // shift_jis
    ("木纹", b"\xc4\xbe\xce\xc6"),                           // gbk
    ("功能木紋", b"\xa5\\\xaf\xe0\xa4\xec\xaf\xbe"),         // big5
    ("나무", b"\xb3\xaa\xb9\xab"),                           // euc_kr
];

/// A square whose library is `library`.mtl, and whose texture is `texture`.png.
fn square(folder: &Folder, library: &[u8], texture: &[u8]) -> Result<Loaded> {
    folder.write("look.mtl", [b"newmtl look\nmap_Kd ", texture, b".png\n"].concat());
    let faces = format!(".mtl\n{SQUARE}vt 0 0\nusemtl look\nf 1/1 2/1 3/1\n");
    folder.load("square.obj", [b"mtllib ", library, faces.as_bytes()].concat())
}

/// The stems of the images that a load with no warning read.
#[track_caller]
fn images(loaded: Result<Loaded>) -> Vec<Vec<u8>> {
    let files = loaded.as_ref().unwrap().files.clone();
    assert!(material(&clean(loaded)).texture.is_some());
    let images = files.iter().filter(|file| file.extension().is_some_and(|end| end == "png"));
    images.map(|file| file.file_stem().unwrap().as_encoded_bytes().to_vec()).collect()
}

#[test]
fn a_legacy_name_in_the_text_finds_its_unicode_file() {
    let folder = Folder::new();
    for (name, _) in NAMES {
        folder.write(&format!("{name}/{name}.png"), seed("tile.png"));
        folder.write(&format!("{name}.mtl"), format!("newmtl look\nmap_Kd {name}/{name}.png"));
    }
    for (name, bytes) in NAMES {
        let stale = [b"C:\\work\\", bytes, b"\\", bytes].concat();
        assert_eq!(images(square(&folder, b"look", &stale)), [name.as_bytes()]);
        assert_eq!(images(square(&folder, bytes, b"unused")), [name.as_bytes()]);
    }
}

#[cfg(target_os = "linux")]
fn write_raw(folder: &Folder, stem: &[u8]) {
    let name = std::os::unix::ffi::OsStringExt::from_vec([stem, b".png"].concat());
    let name: std::ffi::OsString = name;
    std::fs::write(folder.path("").join(name), seed("tile.png")).unwrap();
}

#[cfg(target_os = "linux")]
#[test]
fn a_legacy_name_on_disk_is_found_from_either_kind_of_text() {
    let folder = Folder::new();
    NAMES.iter().for_each(|(_, bytes)| write_raw(&folder, bytes));
    for (name, bytes) in NAMES {
        assert_eq!(images(square(&folder, b"look", name.as_bytes())), [bytes], "{name}");
        assert_eq!(images(square(&folder, b"look", bytes)), [bytes], "{name}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn two_characters_whose_bytes_differ_as_letter_case_does_are_kept_apart() {
    // Two katakana in Shift-JIS.
    let (folder, stems) = (Folder::new(), [b"\x83A", b"\x83a"]);
    stems.iter().for_each(|stem| write_raw(&folder, *stem));
    for stem in stems {
        assert_eq!(images(square(&folder, b"look", stem)), [stem]);
    }
}

#[test]
fn half_a_character_is_not_taken_for_a_folder() {
    let folder = Folder::new();
    for name in ["1.png", "木の表1.png"] {
        folder.write(name, seed("tile.png"));
    }
    assert_eq!(
        images(square(&folder, b"look", b"\x96\xd8\x82\xcc\x95\\1")),
        ["木の表1".as_bytes()]
    );
}

#[test]
fn a_legacy_name_that_is_valid_utf8_by_chance_is_found() {
    let folder = Folder::new();
    folder.write("木_01.png", seed("tile.png"));
    assert_eq!(images(square(&folder, b"look", b"\xc4\xbe_01")), ["木_01".as_bytes()]);
}

#[test]
fn no_doubtful_match_is_silent() {
    let folder = Folder::new();
    for name in ["木纹.png", "ДѕОЖ.png", "д.png", "дом.png", "äîì.png"] {
        folder.write(name, seed("tile.png"));
    }
    // These bytes are the first name in GBK, and the second in Windows-1251.
    let scene = warned(square(&folder, b"look", b"\xc4\xbe\xce\xc6"), &["could be"]);
    assert!(material(&scene).texture.is_none());
    warned(square(&folder, b"look", b"\xe4"), &["is taken for \"д.png\""]);
    warned(square(&folder, b"look", b"\xc4\xbe\xce\xc7"), &["cannot find"]);
    // A file that has the name as it was read needs no guess.
    assert_eq!(images(square(&folder, b"look", b"\xe4\xee\xec")), ["äîì".as_bytes()]);
}
