//! Environments in files.

use std::fs;
use std::path::{Path, PathBuf};

use clipless::{Background, Error, ErrorKind, LoadOptions, Scene};
use glam::DVec3;
use image::{DynamicImage, Rgb, Rgb32FImage, RgbImage};

use crate::reference::linear;
use crate::rig::{TOLERANCE, assert_within, empty, render};

/// A metal triangle that faces +z, and a sun behind it that is used only with `NODES` at `0, 1`.
const MODEL: &str = r#"{
    "asset": {"version": "2.0"},
    "extensions": {"KHR_lights_punctual": {"lights": [{"type": "directional"}]}},
    "scenes": [{"nodes": [NODES]}],
    "nodes": [
        {"mesh": 0},
        {"rotation": [0, 1, 0, 0], "extensions": {"KHR_lights_punctual": {"light": 0}}}
    ],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
    "bufferViews": [{"buffer": 0, "byteLength": 36}],
    "buffers": [{"uri": "corners.bin", "byteLength": 36}]
}"#;

fn write(folder: &Path, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
    fs::write(folder.join(name), contents).unwrap();
    folder.join(name)
}

fn model(folder: &Path, nodes: &str) -> PathBuf {
    let corners = [0.0_f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    write(folder, "corners.bin", corners.map(f32::to_le_bytes).as_flattened());
    write(folder, "model.gltf", MODEL.replace("NODES", nodes))
}

fn bright() -> DynamicImage {
    Rgb32FImage::from_pixel(16, 8, Rgb([40.0, 20.0, 2.5])).into()
}

fn load(input: &Path, environment: &Path) -> Result<Scene, Error> {
    let mut options = LoadOptions::default();
    options.environment = Some(environment.to_owned());
    let loaded = options.load(input)?;
    assert!(loaded.files.iter().any(|file| file == environment));
    Ok(loaded.scene)
}

#[track_caller]
fn assert_surrounded_by(scene: Scene, light: DVec3) {
    let mut looking = empty(DVec3::Z);
    looking.environment = scene.environment;
    assert_within(TOLERANCE, &looking, light);
}

#[test]
fn float_panoramas_are_linear_and_others_are_srgb() {
    let folder = tempfile::tempdir().unwrap();
    let (radiant, codes) = (DVec3::new(40.0, 20.0, 2.5), [200, 128, 30]);
    let pictures = [
        ("sky.hdr", bright(), radiant),
        ("sky.exr", bright(), radiant),
        ("alpha.exr", bright().into_rgba32f().into(), radiant),
        ("sky.png", RgbImage::from_pixel(4, 2, Rgb(codes)).into(), codes.map(linear).into()),
    ];
    for (name, picture, light) in pictures {
        picture.save(folder.path().join(name)).unwrap();
        let text = format!("version = 1\n[environment]\nfile = '{name}'\nintensity = 2");
        let scene = clipless::load(write(folder.path(), "scene.toml", text)).unwrap().scene;
        assert_surrounded_by(scene, light * 2.0);
    }
}

#[test]
fn a_chosen_panorama_replaces_the_environment_and_keeps_the_lights() {
    let folder = tempfile::tempdir().unwrap();
    let sky = folder.path().join("sky.hdr");
    bright().save(&sky).unwrap();
    let text = "version = 1\n[environment]\nintensity = 0.1\n[[light]]\nposition = [0, 1, 0]";
    for input in [write(folder.path(), "scene.toml", text), model(folder.path(), "0, 1")] {
        let scene = load(&input, &sky).unwrap();
        assert_eq!(scene.lights.len(), 1);
        assert_surrounded_by(scene, DVec3::new(40.0, 20.0, 2.5));
    }
}

#[test]
fn a_model_with_lights_of_its_own_keeps_the_studio_too() {
    let folder = tempfile::tempdir().unwrap();
    let [without, with] = ["0", "0, 1"].map(|nodes| {
        let mut scene = clipless::load(model(folder.path(), nodes)).unwrap().scene;
        (scene.image.size, scene.image.background) = ([16, 16], Background::Transparent);
        (scene.lights.len(), render(&scene))
    });
    assert_eq!([without.0, with.0], [0, 1]);
    assert!(with.1.pixels().iter().any(|pixel| pixel[0] > 100));
    assert_eq!(with.1.pixels(), without.1.pixels());
}

#[test]
fn a_bad_panorama_is_named_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let (input, whole) = (model(folder.path(), "0"), folder.path().join("whole.hdr"));
    bright().save(&whole).unwrap();
    let bytes = fs::read(whole).unwrap();
    let vast = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 30000 +X 30000\n";
    for (path, kind) in [
        (folder.path().join("missing.hdr"), ErrorKind::Io),
        (write(folder.path(), "cut.hdr", &bytes[..bytes.len() - 9]), ErrorKind::Truncated),
        (write(folder.path(), "text.hdr", "no picture at all"), ErrorKind::Unsupported),
        (write(folder.path(), "vast.hdr", vast), ErrorKind::Limit),
    ] {
        let error = load(&input, &path).unwrap_err();
        assert_eq!((error.path(), error.kind()), (Some(&*path), kind), "{error}");
    }
}

#[test]
fn a_scene_file_cannot_have_both_the_studio_and_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let text = "version = 1\n[environment]\nstudio = true\nfile = 'sky.hdr'";
    let error = clipless::load(write(folder.path(), "scene.toml", text)).unwrap_err();
    assert!(error.message().contains("studio") && error.message().contains("file"), "{error}");
}
