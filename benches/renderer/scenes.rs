//! What the benchmarks draw, made from a seed.

use std::array::from_fn;
use std::sync::Arc;

use clipless::{
    Camera, Encoding, Light, Material, Mesh, Object, Pixels, Result, Samples, Scene, Shading,
    Shape, Texture, Transform,
};
use fastrand::Rng;

pub const SIZE: [u32; 2] = [1920, 1080];
pub const TEXTURE_SIDE: u32 = 1024;

pub fn noise() -> Vec<u8> {
    let mut bytes = vec![0; (4 * TEXTURE_SIDE * TEXTURE_SIDE) as usize];
    Rng::with_seed(1).fill(&mut bytes);
    bytes
}

pub fn texture(has_alpha: bool) -> Result<Texture> {
    let bytes = noise();
    let pixels =
        if has_alpha { Pixels::Rgba8(&bytes) } else { Pixels::Rgb8(&bytes[..bytes.len() / 4 * 3]) };
    Texture::new([TEXTURE_SIDE; 2], pixels, Encoding::Srgb)
}

pub fn material(shading: Shading, texture: Option<Texture>) -> Material {
    let mut material = Material::default();
    (material.shading, material.texture) = (shading, texture.map(Into::into));
    material
}

/// About `segments` squared triangles.
pub fn sphere(segments: u32) -> Result<Mesh> {
    Shape::Sphere { segments }.mesh()
}

/// One sample a pixel, under one sun, from where a unit sphere nearly fills the height.
pub fn scene(objects: impl IntoIterator<Item = Object>) -> Scene {
    let mut scene = Scene::default();
    (scene.image.size, scene.image.samples) = (SIZE, Samples::One);
    scene.camera = Camera::look_at([0.0, 0.4, 3.2], [0.0; 3]);
    scene.lights.push(Light::new([0.4, 0.8, 0.6, 0.0]));
    scene.objects.extend(objects);
    scene
}

/// A plane that fills the picture, `z` along the view.
pub fn backdrop(material: impl Into<Arc<Material>>, z: f64) -> Result<Object> {
    let mut plane = Object::new(Shape::Plane.mesh()?, material);
    plane.transform = Transform::rotate([1.0, 0.0, 0.0], 90.0)?
        .then(Transform::scale([3.0; 3]))
        .then(Transform::translate([0.0, 0.0, z]));
    Ok(plane)
}

/// Ten thousand spheres of a thousand triangles, most of them hidden.
pub fn crowd() -> Result<Scene> {
    let (mesh, material, rng) =
        (sphere(32)?, Arc::new(Material::default()), &mut Rng::with_seed(1));
    Ok(scene((0..10_000).map(|_| {
        let [x, y, z] = from_fn(|_| rng.f64());
        let mut object = Object::new(mesh.clone(), material.clone());
        object.transform =
            Transform::translate([100.0 * x - 50.0, 24.0 * y - 16.0, -10.0 - 100.0 * z]);
        object
    })))
}
