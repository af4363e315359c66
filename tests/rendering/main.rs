//! The renderer against values that are worked out independently.

mod bare;
mod coverage;
mod distance;
mod shaders;
mod shading;
mod supersampling;
mod textures;
mod transparency;

use clipless::{
    Background, Camera, Color, Image, Material, Mesh, Object, Passes, Projection, Renderer,
    Samples, Scene, Shading,
};

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const BLACK: [u8; 4] = [0, 0, 0, 255];

/// One sample a pixel on black, seen from the origin down -z with a field of 90 degrees.
fn scene(size: [u32; 2], objects: impl IntoIterator<Item = Object>) -> Scene {
    let mut scene = Scene::default();
    scene.image.size = size;
    scene.image.samples = Samples::One;
    scene.image.background = Background::Color(Color::BLACK);
    scene.camera = Camera::look_at([0.0; 3], [0.0, 0.0, -1.0]);
    scene.camera.projection = Projection::Perspective { fov: 90.0 };
    scene.objects.extend(objects);
    scene
}

/// The same with no camera.
fn clip_scene(size: [u32; 2], objects: impl IntoIterator<Item = Object>) -> Scene {
    let mut scene = scene(size, objects);
    scene.camera.projection = Projection::Clip;
    scene
}

fn unlit(color: impl Into<Color>) -> Material {
    let mut material = Material::default();
    (material.shading, material.color) = (Shading::Unlit, color.into());
    material
}

/// Counter-clockwise corners, with the whole of a texture on them.
fn quad(corners: [[f32; 3]; 4], material: Material) -> Object {
    let uvs = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    Object::new(
        Mesh::builder(corners).uvs(uvs).triangles([[0, 1, 2], [0, 2, 3]]).build().unwrap(),
        material,
    )
}

/// A rectangle that faces +z.
fn wall([left, right]: [f32; 2], [bottom, top]: [f32; 2], z: f32, material: Material) -> Object {
    quad([[left, bottom, z], [right, bottom, z], [right, top, z], [left, top, z]], material)
}

fn image(scene: &Scene) -> Image {
    Renderer::new().unwrap().render(scene).unwrap()
}

fn passes(scene: &Scene) -> Passes {
    Renderer::new().unwrap().frame(scene).unwrap().passes(0..scene.image.size[1]).unwrap()
}

/// The sRGB code of an amount of light, not rounded.
fn code(linear: f64) -> f64 {
    255.0
        * if linear <= 0.0031308 {
            12.92 * linear
        } else {
            1.055 * libm::pow(linear.min(1.0), 1.0 / 2.4) - 0.055
        }
}

/// Passes if each channel is the nearest code, give or take the encoder's stated error.
#[track_caller]
fn assert_light(pixel: Option<[u8; 4]>, expected: [f64; 3]) {
    let (pixel, codes) = (pixel.unwrap(), expected.map(code));
    assert!(
        (0..3).all(|i| (f64::from(pixel[i]) - codes[i]).abs() < 0.52),
        "{pixel:?} is not {codes:?}"
    );
}
