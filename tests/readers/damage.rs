//! Every reader, fed every prefix and many mutations of sound files.

use clipless::{ErrorKind, LoadOptions, Loaded, Renderer, Result, Scene};

use crate::folder::*;

pub const INPUTS: [&str; 27] = [
    "house.obj",
    "text.stl",
    "binary.stl",
    "text.ply",
    "little.ply",
    "big.ply",
    "rigged.gltf",
    "rigged.glb",
    "draco.glb",
    "meshopt.glb",
    "house.off",
    "square.drc",
    "cloud.drc",
    "scan.pts",
    "text.pcd",
    "binary.pcd",
    "packed.pcd",
    "survey.las",
    "text.fbx",
    "binary.fbx",
    "survey.laz",
    "layered.laz",
    "scene.toml",
    "walls.dae",
    "tents.3mf",
    "house.zip",
    "text.stl.gz",
];
const MUTATIONS: usize = 400;
/// How many of those that load are drawn too, which takes far longer.
const DRAWN: usize = 15;
const AWKWARD: [&str; 12] = [
    "0",
    "-1",
    "3",
    "255",
    "65536",
    "4294967295",
    "1e38",
    "1e-45",
    "1e999",
    "nan",
    "\x1b[2J",
    "\n",
];

/// Each file to damage, and the input that leads to it.
fn targets() -> impl Iterator<Item = [&'static str; 2]> {
    let referred = [["house.mtl", "house.obj"], ["tile.png", "house.obj"]];
    INPUTS.map(|name| [name; 2]).into_iter().chain(referred)
}

/// Loads the input, and checks that whatever is said of it is safe to print.
fn attempt(folder: &Folder, [name, input]: [&str; 2], bytes: &[u8]) -> Result<Loaded> {
    folder.write(name, bytes);
    let mut options = LoadOptions::default();
    options.root = Some(folder.path(""));
    let loaded = options.load(folder.path(input));
    let messages = match &loaded {
        Ok(loaded) => loaded.warnings.iter().map(ToString::to_string).collect(),
        Err(error) => error.to_string(),
    };
    assert!(!messages.contains(|code: char| code.is_control() && code != '\n'), "{messages:?}");
    loaded
}

#[test]
fn every_prefix_gets_an_answer_and_is_called_truncated_where_the_format_can_tell() {
    for target @ [name, _] in targets() {
        let (folder, bytes) = (Folder::of_seeds(), seed(name));
        clean(attempt(&folder, target, &bytes));
        let has_an_end = [".stl", ".ply", ".glb", ".gltf", ".las", "binary.fbx"]
            .iter()
            .any(|end| name.ends_with(end));
        for length in 0..bytes.len() {
            let (kept, lost) = bytes.split_at(length);
            let kind = attempt(&folder, target, kept).err().map(|error| error.kind());
            // One whole solid is a sound file.
            let last_line = kept.trim_ascii_end().rsplit(|&byte| byte == b'\n').next().unwrap();
            if has_an_end && lost != b"\n" && !last_line.starts_with(b"endsolid") {
                assert_eq!(kind, Some(ErrorKind::Truncated), "{length} bytes of {name}");
            }
        }
    }
}

pub fn mutate(bytes: &mut Vec<u8>, rng: &mut fastrand::Rng) {
    let at = rng.usize(..bytes.len());
    let span = at..bytes.len().min(at + rng.usize(1..24));
    match rng.u8(..6) {
        0 => bytes[at] ^= 1 << rng.u8(..8),
        1 => bytes[at] = [0, 0x7f, 0x80, 0xff][rng.usize(..4)],
        2 => drop(bytes.drain(span)),
        3 => drop(bytes.splice(at..at, bytes[span].to_vec())),
        // Changing a number keeps the syntax whole, and so reaches the checks behind it.
        _ => {
            let digit = at + bytes[at..].iter().position(u8::is_ascii_digit).unwrap_or(0);
            bytes.splice(digit..=digit, AWKWARD[rng.usize(..AWKWARD.len())].bytes());
        }
    }
}

/// Draws a tiny picture and its passes halfway through any animation, as the fuzz targets do.
pub fn draw(mut scene: Scene) -> Result<()> {
    (scene.time, scene.image.size) = (Some(scene.duration() / 2.0), [9, 7]);
    let frame = Renderer::new()?.frame(&scene)?;
    assert_eq!((frame.image()?.pixels().len(), frame.passes(0..7)?.depth.len()), (63, 63));
    Ok(())
}

#[test]
fn no_mutation_makes_loading_or_drawing_panic() {
    let mut rng = fastrand::Rng::with_seed(1);
    for target @ [name, _] in targets() {
        let (folder, mut survivors) = (Folder::of_seeds(), 0);
        draw(clean(attempt(&folder, target, &seed(name)))).unwrap();
        for _ in 0..MUTATIONS {
            let mut bytes = seed(name);
            (0..rng.u8(1..3)).for_each(|_| mutate(&mut bytes, &mut rng));
            if let Ok(Loaded { scene, .. }) = attempt(&folder, target, &bytes)
                && survivors < DRAWN
            {
                survivors += usize::from(draw(scene).is_ok());
            }
        }
        assert!(survivors > 0, "no mutation of {name} got as far as the renderer");
    }
}
