//! Scene files, transforms, cameras and infinity, held against values worked out independently.

mod cameras;
mod errors;
mod files;
mod framing;
mod hierarchy;
mod shapes;
mod transforms;

use clipless::{Loaded, Result, Scene};

/// Loads a scene file that has `others` beside it.
fn load_with(text: impl AsRef<[u8]>, others: &[(&str, &[u8])]) -> Result<Loaded> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in others.iter().chain(&[("scene.toml", text.as_ref())]) {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    clipless::load(folder.path().join("scene.toml"))
}

#[track_caller]
fn scene(text: &str) -> Scene {
    load_with(text, &[]).unwrap_or_else(|error| panic!("{error}")).scene
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N], tolerance: f64) {
    let is_near = (0..N).all(|index| (found[index] - expected[index]).abs() <= tolerance);
    assert!(is_near, "{found:?} is not within {tolerance} of {expected:?}");
}

/// Each component from -1 to 1.
fn random<const N: usize>(rng: &mut fastrand::Rng) -> [f64; N] {
    std::array::from_fn(|_| 2.0 * rng.f64() - 1.0)
}

/// Where the scene's matrices put a point, in pixels from the top left corner.
fn pixel_of(scene: &Scene, [x, y, z]: [f64; 3]) -> [f64; 2] {
    let matrices = scene.camera_matrices().unwrap().unwrap();
    let in_view = matrices.view_from_world.apply([x, y, z, 1.0]);
    let [x, y, _, w] = matrices.clip_from_view.apply(in_view);
    assert!(w > 0.0, "the point is behind the eye");
    let [width, height] = scene.image.size.map(f64::from);
    [(1.0 + x / w) * width / 2.0, (1.0 - y / w) * height / 2.0]
}
