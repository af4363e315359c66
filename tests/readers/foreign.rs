//! Files in formats that clipless does not read.

use clipless::{ErrorKind, InputFormat};

use crate::folder::*;

/// The header of a ZIP archive's first entry.
fn zip(entry: &str) -> Vec<u8> {
    [&b"PK\x03\x04\x14"[..], &[0; 21], &[entry.len() as u8, 0, 0, 0], entry.as_bytes()].concat()
}

#[test]
fn a_format_with_a_signature_is_named_whatever_the_file_is_called() {
    let iges = format!("{:72}S      1\n", "A part");
    let samples: [(&str, &str, &[u8]); 15] = [
        ("USDZ", "usdz", &zip("scene.usdc")),
        ("USD", "usdc", b"PXR-USDC\0\x08\0\0"),
        ("USD", "usda", b"#usda 1.0\n(\n    upAxis = \"Y\"\n)\n"),
        ("STEP", "stp", b"ISO-10303-21;\nHEADER;\n"),
        ("IGES", "igs", iges.as_bytes()),
        ("Blender", "blend", b"BLENDER-v402REND"),
        ("3DS", "3ds", b"MM\x10\0\0\0\x02\0\x0a\0\0\0\x03\0\0\0"),
        ("X3D", "x3d", b"<?xml version='1.0'?><X3D profile='Full'>"),
        ("VRML", "wrl", b"#VRML V2.0 utf8\nShape {}\n"),
        ("DXF", "dxf", b"  0\r\nSECTION\r\n  2\r\nHEADER\r\n"),
        ("E57", "e57", b"ASTM-E57\x01\0\0\0"),
        ("Alembic", "abc", b"Ogawa\xff\0\x01"),
        ("VTK", "vtk", b"# vtk DataFile Version 3.0\nt = 0\nASCII\n"),
        ("MTL", "mtl", b"newmtl a\nKd 1 0 0\n"),
        ("PNG", "png", &seed("tile.png")),
    ];
    for (format, extension, bytes) in samples {
        for name in [&format!("a.{extension}"), "a", "a.obj", "a.stl", "a.ply", "a.glb", "a.toml"] {
            let error = refused(load(name, bytes), ErrorKind::Unsupported, "= help: ");
            assert!(error.message().contains(&format!(" {format} ")), "{name}: {error}");
        }
    }
}

#[test]
fn a_format_with_no_signature_is_named_by_its_extension() {
    for (name, bytes, phrase) in [
        ("a.MAX", &b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"[..], "3ds Max"),
        ("a.skp", b"\x01\x02", "SketchUp"),
        ("a.ptx", b"1 2 3\n", "PTX"),
        ("a.scad", b"size = 2;\ncube(size);\n", "OpenSCAD"),
        ("a.ifc", b"ISO-10303-21;\n", "IFC"),
        ("a.FCStd", &zip("Document.xml"), "FreeCAD"),
    ] {
        refused(load(name, bytes), ErrorKind::Unsupported, phrase);
    }
}

#[test]
fn a_scene_file_names_the_format_of_its_model() {
    let folder = Folder::new();
    folder.write("arm.x3d", "<?xml version=\"1.0\"?><X3D>");
    let loaded = folder.load("top.toml", "[[object]]\nfile = 'arm.x3d'");
    let error = refused(loaded, ErrorKind::Unsupported, "X3D");
    assert_eq!(error.path(), Some(&*folder.path("arm.x3d")));
}

#[test]
fn a_good_file_loads_despite_a_foreign_name_or_header() {
    for name in ["a.dae", "a.fbx", "a.off", "a.drc", "a.las", "a.pcd", "a.xyz"] {
        assert_eq!(clean(load(name, format!("{SQUARE}f 1 2 3"))).triangle_count(), 1, "{name}");
    }
    clean(load("a.obj", format!("#VRML V2.0 was its source\n{SQUARE}f 1 2 3")));
    let stl = crate::stl::binary(b"Kaydara FBX Binary", 2, [0; 2]);
    for name in ["a.stl", "a", "a.fbx"] {
        clean(load(name, &stl));
    }
    let cut = &seed("rigged.glb")[..100];
    refused(load("a.fbx", cut), ErrorKind::Truncated, "");
}

#[test]
fn the_help_for_an_unknown_file_lists_every_extension() {
    let error = refused(load("letter", "Dear reader,"), ErrorKind::Unsupported, "not known");
    for extension in InputFormat::all().flat_map(InputFormat::extensions) {
        assert!(error.to_string().contains(&format!(".{extension}")), "{error}");
    }
}
