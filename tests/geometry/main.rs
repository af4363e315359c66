//! Scene files, transforms, cameras and infinity, held against values worked out independently.

mod cameras;
mod diagnosis;
mod errors;
mod files;
mod framing;
mod hierarchy;
mod infinity;
mod lights;
mod lines;
mod meshes;
mod shapes;
mod strokes;
mod surfaces;
mod textures;
mod transforms;

use clipless::{Image, Loaded, Passes, Renderer, Result, Scene};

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

/// The start of a scene file: 200x100 pixels, one sample each, on black.
fn with_camera(keys: &str) -> String {
    format!("[image]\nsize = [200, 100]\nsamples = 1\nbackground = '#000000'\n[camera]\n{keys}\n")
}

/// The centres of those pixels, in the order of an image.
fn centres() -> impl Iterator<Item = [f64; 2]> {
    (0..200 * 100).map(|index| [index % 200, index / 200].map(|whole| f64::from(whole) + 0.5))
}

fn picture(text: &str) -> Image {
    Renderer::new().unwrap().render(&scene(text)).unwrap()
}

fn passes(text: &str) -> Passes {
    Renderer::new().unwrap().frame(&scene(text)).unwrap().passes(0..u32::MAX).unwrap()
}

/// An amount of light as an 8-bit sRGB code, before rounding.
fn encoded(light: f64) -> f64 {
    let light = light.clamp(0.0, 1.0);
    255.0
        * if light <= 0.003_130_8 {
            12.92 * light
        } else {
            1.055 * libm::pow(light, 1.0 / 2.4) - 0.055
        }
}

/// Looks straight down on the ground from y = 5, at ten pixels to the unit.
const FROM_ABOVE: &str =
    "projection = 'orthographic'\neye = [0, 5, 0]\nup = [0, 0, -1]\nheight = 10";

/// The x and z that [`FROM_ABOVE`] shows at a place in the picture.
fn below([x, y]: [f64; 2]) -> [f64; 2] {
    [(x - 100.0) / 10.0, (y - 50.0) / 10.0]
}
