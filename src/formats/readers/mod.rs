//! A reader for each format, and the table of them. Detection, defaults, and every message that
//! lists formats read that table.
//!
//! `meshes` holds OBJ, PLY and STL, and the mesh-building that other readers share. `xml`,
//! `instancing` and `choice` are shared too.

mod archive;
mod choice;
pub(super) mod clouds;
mod collada;
mod draco;
mod fbx;
mod gltf;
mod instancing;
pub(super) mod meshes;
mod off;
mod scene_file;
mod threemf;
mod xml;

use self::clouds::{las, pcd, xyz};
use self::meshes::{obj, ply, stl};
use super::detect::Sniffed;
use super::files::{text, zip};
use super::format::{InputFormat, ReaderOutput};
use super::options::UpAxis;
use crate::scene::Tonemap;

/// LAZ is LAS with its points compressed, so its row starts from this one.
const LAS: InputFormat = InputFormat {
    name: "LAS",
    extensions: &["las"],
    is_marked: true,
    signature: |start| las::has_signature(start) && !las::is_compressed(start),
    up: UpAxis::Z,
    read: Some(|path, bytes, sources, _| las::read(path, bytes, sources).map(ReaderOutput::from)),
    estimate: |file, _, _| las::estimate(&file.start()?, file.length),
    checks_header_first: true,
    ..InputFormat::DEFAULT
};

/// A 3MF package is a ZIP archive, and only what is inside tells it from any other.
const ZIP: InputFormat = InputFormat {
    name: "ZIP",
    extensions: &["zip", "zae", "kmz"],
    signature: zip::is_zip,
    is_marked: true,
    read: Some(archive::read_zip),
    ..InputFormat::DEFAULT
};

/// Where two rows recognise the same bytes and the extension does not decide, the earlier wins.
pub(super) static FORMATS: &[InputFormat] = &[
    // A binary STL's header is free text that may resemble any format, so STL is tried first.
    InputFormat {
        name: "STL",
        extensions: &["stl"],
        resembles: |file| {
            stl::fitting_count(file.start, file.length).is_some() || file.first_word() == "solid"
        },
        up: UpAxis::Z,
        read: Some(|path, bytes, sources, _| {
            stl::read(path, bytes, sources).map(ReaderOutput::from)
        }),
        estimate: |file, _, _| Ok(stl::estimate(&file.start()?, file.length)),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "glTF",
        extensions: &["gltf", "glb"],
        signature: |start| matches!(start, [b'g', b'l', b'T', b'F', 1..=9, 0, 0, 0, ..]),
        resembles: |file| file.first_line.starts_with('{'),
        // This is the same curve as `Auto` on glTF's materials.
        tonemap: Tonemap::Neutral,
        // Its specification asks for points of one pixel.
        widens_points: false,
        has_choices: true,
        read: Some(|path, bytes, sources, options| {
            let (scene, choices) = gltf::read(path, &bytes, sources, options)?;
            Ok(ReaderOutput { choices, ..scene.into() })
        }),
        estimate: |file, sources, options| {
            gltf::estimate(file.path, &file.whole()?, sources, options)
        },
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "OBJ",
        extensions: &["obj"],
        resembles: resembles_obj,
        read: Some(|path, bytes, sources, _| {
            obj::read(path, &bytes, sources).map(ReaderOutput::from)
        }),
        estimate: |file, sources, _| obj::estimate(file.path, &file.whole()?, sources),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "PLY",
        extensions: &["ply"],
        signature: |start| matches!(start, [b'p', b'l', b'y', b'\n' | b'\r', ..]),
        resembles: |file| file.first_word() == "ply",
        read: Some(|path, bytes, sources, _| {
            ply::read(path, bytes, sources).map(ReaderOutput::from)
        }),
        estimate: |file, sources, _| ply::estimate(file.path, &file.start()?, file.length, sources),
        checks_header_first: true,
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "COLLADA",
        extensions: &["dae"],
        resembles: |file| {
            file.first_line.starts_with('<') && text::decode(file.start).contains("<COLLADA")
        },
        is_marked: true,
        read: Some(|path, bytes, sources, options| {
            collada::read(path, bytes, sources, options).map(ReaderOutput::from)
        }),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "FBX",
        extensions: &["fbx"],
        is_marked: true,
        signature: fbx::is_binary,
        resembles: |file| {
            ["; fbx", "fbxheaderextension:"].iter().any(|start| file.first_line.starts_with(start))
        },
        has_choices: true,
        read: Some(|path, bytes, sources, options| fbx::read(path, &bytes, sources, options)),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "OFF",
        extensions: &["off"],
        is_marked: true,
        resembles: |file| off::is_keyword(file.first_word()),
        read: Some(|path, bytes, sources, _| {
            off::read(path, &bytes, sources).map(ReaderOutput::from)
        }),
        estimate: |file, _, _| off::estimate(&file.start()?, file.length),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "Draco",
        extensions: &["drc"],
        is_marked: true,
        signature: |start| matches!(start, [b'D', b'R', b'A', b'C', b'O', 1 | 2, 0..=9, 0 | 1, ..]),
        read: Some(|path, bytes, sources, _| {
            draco::read(path, &bytes, sources).map(ReaderOutput::from)
        }),
        ..InputFormat::DEFAULT
    },
    ZIP,
    InputFormat { name: "3MF", extensions: &["3mf"], ..ZIP },
    InputFormat {
        name: "gzip",
        extensions: &["gz"],
        signature: archive::is_gzip,
        is_marked: true,
        read: Some(archive::read_gzip),
        ..InputFormat::DEFAULT
    },
    LAS,
    InputFormat {
        name: "LAZ",
        extensions: &["laz"],
        signature: |start| las::has_signature(start) && las::is_compressed(start),
        feature: Some("laz"),
        read: if cfg!(feature = "laz") { LAS.read } else { None },
        ..LAS
    },
    InputFormat {
        name: "PCD",
        extensions: &["pcd"],
        is_marked: true,
        resembles: |file| {
            file.start.starts_with(b"# .PCD") || file.first_line.starts_with("fields x y z")
        },
        read: Some(|path, bytes, sources, _| pcd::read(path, bytes, sources)),
        estimate: |file, _, _| pcd::estimate(&file.start()?, file.length),
        checks_header_first: true,
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "XYZ",
        extensions: &["xyz", "pts", "xyzn", "xyzrgb"],
        is_marked: true,
        // Many other formats are mostly rows of numbers too.
        resembles: |file| {
            let line = file.first_line.trim_start_matches("sep=");
            let is_other = line.starts_with('[') || line.contains('=') || resembles_obj(file);
            !is_other && !file.is_claimed_by_other_than("XYZ") && xyz::resembles(file.start)
        },
        up: UpAxis::Z,
        read: Some(|path, bytes, sources, _| {
            xyz::read(path, bytes, sources).map(ReaderOutput::from)
        }),
        ..InputFormat::DEFAULT
    },
    // Almost any text with an `=` resembles TOML, so scene files are tried last.
    InputFormat {
        name: "a scene file",
        extensions: &["toml"],
        resembles: |file| file.first_line.starts_with('[') || file.first_line.contains('='),
        is_model: false,
        has_choices: true,
        read: Some(|path, bytes, sources, options| {
            let (scene, framed) = scene_file::read(path, &bytes, sources, options)?;
            Ok(ReaderOutput { framed, ..scene.into() })
        }),
        ..InputFormat::DEFAULT
    },
];

fn resembles_obj(file: &Sniffed) -> bool {
    matches!(file.first_word(), "v" | "vt" | "vn" | "o" | "g" | "s" | "mtllib" | "usemtl")
}
