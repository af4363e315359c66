//! Models in ZIP archives and gzip streams.

use clipless::{ErrorKind, LoadOptions, Scene};

use crate::folder::*;
use crate::zip_writer::{gzip, zip};

fn triangle() -> Vec<u8> {
    format!("{SQUARE}f 1 2 3").into()
}

/// An archive with a textured OBJ file in `model/`, and the texture under the name `image`.
fn textured(reference: &[u8], image: &[u8]) -> Vec<u8> {
    let obj = format!("mtllib a.mtl\n{SQUARE}vt 0 0\nusemtl a\nf 1/1 2/1 3/1").into_bytes();
    let mtl = [b"newmtl a\nmap_Kd ", reference].concat();
    zip(&[(&b"model/a.obj"[..], obj), (b"model/a.mtl", mtl), (image, seed("tile.png"))])
}

/// Overwrites bytes of the first central header.
fn patched(mut archive: Vec<u8>, offset: usize, bytes: &[u8]) -> Vec<u8> {
    let at = archive.windows(4).position(|it| it == b"PK\x01\x02").unwrap() + offset;
    archive[at..at + bytes.len()].copy_from_slice(bytes);
    archive
}

fn placed(scene: &Scene) -> ([[f64; 3]; 2], Vec<Triangle>) {
    (scene.bounds().unwrap().unwrap(), triangles(scene))
}

#[test]
fn a_packed_model_loads_as_it_does_unpacked() {
    for name in ["binary.stl", "tents.3mf", "draco.glb"] {
        let (bytes, expected) = (seed(name), placed(&clean(load(name, seed(name)))));
        let (first, second) = bytes.split_at(50);
        for (name, packed) in [
            (format!("{name}.GZ"), gzip(&bytes)),
            (format!("{name}.gz"), [gzip(first), gzip(second), vec![0; 9]].concat()),
            (format!("{name}.gz"), bytes.clone()),
            (name.to_owned(), gzip(&bytes)),
            ("a.zip".to_owned(), zip(&[(format!("deep\\er/{name}"), &bytes)])),
            ("a".to_owned(), zip(&[(format!("{name}.gz"), gzip(&bytes))])),
        ] {
            assert_eq!(placed(&clean(load(&name, packed))), expected, "{name}");
        }
    }
}

#[test]
fn a_gzipped_model_finds_the_files_beside_it_and_is_named_without_its_extensions() {
    let folder = Folder::of_seeds();
    let scene = clean(folder.load("house.obj.gz", gzip(seed("house.obj"))));
    let mut parts = scene.objects.iter().flat_map(|object| &object.parts);
    assert!(parts.any(|part| part.material.texture.is_some()));
    assert_eq!(names(&clean(load("leaf.obj.gz", gzip(triangle())))), ["leaf"]);
}

#[test]
fn a_texture_is_found_wherever_and_however_the_archive_names_it() {
    let cases: [(&[u8], &[u8]); 7] = [
        (b"C:\\work\\Tile.PNG", b"textures/tile.png"),
        (b"old wood.jpg", b"other/old_wood.jpeg"),
        ("maps/кирпич.png".as_bytes(), b"model/maps/\xaa\xa8\xe0\xaf\xa8\xe7.png"),
        (b"\xea\xe8\xf0\xef\xe8\xf7.png", b"textures/\xaa\xa8\xe0\xaf\xa8\xe7.png"),
        ("façade.png".as_bytes(), b"model/fa\x87ade.png"),
        ("表面材.png".as_bytes(), b"model/\x95\x5c\x96\xca\x8d\xde.png"),
        (b"tile.png", b"../../../tile.png"),
    ];
    for (reference, image) in cases {
        let scene = clean(load("a.zip", textured(reference, image)));
        assert!(material(&scene).texture.is_some(), "{image:?}");
    }
}

#[test]
fn nothing_in_an_archive_reaches_the_disk() {
    let folder = Folder::of_seeds();
    for reference in ["../../tile.png", "tile.png", folder.path("tile.png").to_str().unwrap()] {
        let loaded = folder.load("a.zip", textured(reference.as_bytes(), b"unused.png"));
        assert_eq!(loaded.as_ref().unwrap().files, [folder.path("a.zip")]);
        assert!(material(&warned(loaded, &["cannot find"])).texture.is_none());
    }
    let link = patched(zip(&[("a.obj", "../house.obj")]), 40, &0o120_777_u16.to_le_bytes());
    refused(folder.load("a.zip", link), ErrorKind::Unsupported, "holds no model");
}

#[test]
fn of_several_models_the_richest_is_drawn_unless_one_is_chosen() {
    let archive = zip(&[
        ("__MACOSX/._b.glb", b"\0\x05\x16\x07".to_vec()),
        ("a.stl", seed("text.stl")),
        ("low.obj", triangle()),
        ("high.obj", format!("{SQUARE}f 1 2 3 4").into()),
    ]);
    let warning = "\"high.obj\" is drawn, not \"low.obj\", \"a.stl\"";
    assert_eq!(names(&warned(load("a.zip", &archive), &[warning])), ["high"]);
    let mut options = LoadOptions::default();
    options.scene = Some("low.obj".into());
    assert_eq!(names(&clean(options.load_bytes("a.zip", archive))), ["low"]);
}

#[test]
fn a_manifest_names_the_model() {
    let kml =
        "<kml><Placemark><Model><Link><href>m/b%20c.obj</href></Link></Model></Placemark></kml>";
    let zae = "<dae_root>./m/b c.obj#scene</dae_root>";
    for (name, manifest, text) in [("a.kmz", "doc.kml", kml), ("a.zae", "manifest.xml", zae)] {
        let files =
            [(manifest, text.into()), ("a.glb", seed("rigged.glb")), ("m/b c.obj", triangle())];
        assert_eq!(names(&warned(load(name, zip(&files)), &["2 models"])), ["b c"]);
    }
}

#[test]
fn an_error_names_the_file_inside_and_the_cause() {
    let sound = zip(&[("a.obj", triangle())]);
    for (archive, kind, phrase) in [
        (zip(&[("m/a.obj", "v 0 0 0\nf 1 2 3")]), ErrorKind::Invalid, "a.obj:2"),
        (zip(&[("a.blend", "")]), ErrorKind::Unsupported, "Blender file"),
        (zip(&[("a.toml", "")]), ErrorKind::Unsupported, "holds no model"),
        (zip::<&str, &str>(&[]), ErrorKind::Unsupported, "holds no model"),
        (patched(sound.clone(), 8, &[1]), ErrorKind::Unsupported, "password"),
        (patched(sound.clone(), 10, &[14]), ErrorKind::Unsupported, "LZMA"),
        (patched(sound.clone(), 16, &[0; 4]), ErrorKind::Invalid, "checksum"),
        (patched(sound.clone(), 24, &[200]), ErrorKind::Invalid, "stated size"),
        (patched(sound.clone(), 24, &[9]), ErrorKind::Invalid, "checksum"),
    ] {
        refused(load("a.zip", archive), kind, phrase);
    }
    let mut damaged = gzip(triangle());
    *damaged.iter_mut().nth_back(5).unwrap() ^= 1;
    refused(load("a.obj.gz", damaged), ErrorKind::Invalid, "gzip stream is damaged");
    warned(load("a.obj.gz", [gzip(triangle()), b"more".to_vec()].concat()), &["what follows"]);
}

#[test]
fn expansion_and_nesting_are_limited() {
    let claims = patched(zip(&[("a.obj", triangle())]), 24, &200_000_000_u32.to_le_bytes());
    refused(load("a.zip", &claims), ErrorKind::Limit, "expands to");
    refused(load("a.zip", zip(&[("in.zip", claims)])), ErrorKind::Limit, "expands to");
    refused(load("a.obj.gz", gzip(vec![b' '; 1 << 20]).repeat(4000)), ErrorKind::Limit, "expands");
    let nested =
        |levels| (1..levels).fold(zip(&[("a.obj", triangle())]), |it, _| zip(&[("a.zip", it)]));
    clean(load("a.zip", nested(4)));
    refused(load("a.zip", nested(5)), ErrorKind::Limit, "nesting of archives");
    refused(load("a.zip.gz", gzip(nested(4))), ErrorKind::Limit, "nesting of archives");
    let many = Vec::from_iter((0..257).map(|at| (format!("{at}.zip"), nested(1))));
    refused(load("a.zip", zip(&many)), ErrorKind::Limit, "archives in an archive");
}
