//! Scenes that show one value, and ways to measure it.

use clipless::{
    Background, Camera, Color, Environment, Image, Light, Material, Object, Panorama, Projection,
    Renderer, Samples, Scene, Shading, Shape, Transform,
};
use glam::DVec3;

use crate::reference::{self, direction};

/// Rounding to eight bits costs up to 0.9% at the brightness that [`measure`] exposes for. The rest
/// is for the renderer's tables.
pub const TOLERANCE: f64 = 0.02;

pub fn pbr(grey: f32, metallic: f32, roughness: f32) -> Material {
    let mut material = Material::default();
    material.shading = Shading::Pbr;
    material.color = Color::linear(grey, grey, grey);
    (material.metallic, material.roughness) = (metallic, roughness);
    material
}

/// White, smooth and thin.
pub fn glass() -> Material {
    with(pbr(1.0, 0.0, 0.0), |m| m.transmission = 1.0)
}

/// A square of side 2 that faces +y, moved to `at`.
pub fn sheet(material: Material, at: [f64; 3]) -> Object {
    let mut sheet = Object::new(Shape::Plane.mesh().unwrap(), material);
    sheet.transform = Transform::translate(at);
    sheet
}

pub fn unlit(color: Color) -> Material {
    with(Material::default(), |m| (m.shading, m.color) = (Shading::Unlit, color))
}

pub fn with(mut material: Material, change: impl FnOnce(&mut Material)) -> Material {
    change(&mut material);
    material
}

/// One pixel that looks at the origin from the direction `view`, at nothing but the environment.
pub fn empty(view: DVec3) -> Scene {
    let mut scene = Scene::default();
    (scene.image.size, scene.image.samples) = ([1, 1], Samples::One);
    scene.image.background = Background::Environment;
    scene.camera = Camera::look_at(view * 4.0, [0.0; 3]);
    scene.camera.projection = Projection::Orthographic { height: 0.01 };
    scene
}

/// The same, at a plate that faces +y.
pub fn plate(material: Material, view: DVec3) -> Scene {
    let mut scene = empty(view);
    scene.objects.push(Object::new(Shape::Plane.mesh().unwrap(), material));
    scene
}

pub fn under_lamp(material: Material, light: DVec3, view: DVec3) -> Scene {
    let mut scene = plate(material, view);
    scene.lights.push(Light::new(light.extend(0.0)));
    scene
}

/// Directions to the light and the viewer: in the highlight, beside it, far off, and glancing.
pub fn geometries() -> [(DVec3, DVec3); 4] {
    [(30.0, 180.0, 30.0), (45.0, 165.0, 35.0), (20.0, 40.0, 50.0), (72.0, 175.0, 70.0)]
        .map(|(light, around, view)| (direction(light, around), direction(view, 0.0)))
}

/// A ball that nearly fills a small picture.
pub fn ball(material: Material) -> Scene {
    let mut scene = Scene::default();
    scene.image.size = [40, 40];
    scene.camera = Camera::look_at([0.0, 0.0, 3.3], [0.0; 3]);
    scene.objects.push(Object::new(Shape::Sphere { segments: 32 }.mesh().unwrap(), material));
    scene
}

pub fn uniform(intensity: f32) -> Option<Environment> {
    let mut environment = Environment::default();
    environment.intensity = intensity;
    Some(environment)
}

/// A panorama of this height, painted by direction.
pub fn painted(height: u32, light: impl Fn(DVec3) -> DVec3) -> Option<Environment> {
    let pixels = reference::sphere(height).map(|(way, _)| light(way).as_vec3().into());
    let mut environment = Environment::default();
    environment.panorama =
        Some(Panorama::new([2 * height, height], &pixels.collect::<Vec<_>>()).unwrap());
    Some(environment)
}

/// Suns from all directions, which together stand for a uniform white environment.
pub fn suns_all_round(rows: u32) -> Vec<Light> {
    let sun = |(way, area): (DVec3, f64)| {
        let mut light = Light::new(way.extend(0.0));
        light.intensity = (area / std::f64::consts::PI) as f32;
        light
    };
    reference::sphere(rows).map(sun).collect()
}

pub fn render(scene: &Scene) -> Image {
    Renderer::new().unwrap().render(scene).unwrap()
}

/// The light in the first pixel, exposed so that `about` is well within range.
pub fn measure(scene: &Scene, about: f64) -> DVec3 {
    let (mut scene, gain) = (scene.clone(), 0.6 / about);
    scene.image.exposure = libm::log2(gain) as f32;
    let [r, g, b, _] = render(&scene).pixels()[0].map(reference::linear);
    DVec3::new(r, g, b) / gain
}

/// Checks each channel of the first pixel, to within a share of the brightest.
#[track_caller]
pub fn assert_within(tolerance: f64, scene: &Scene, expected: DVec3) {
    let found = measure(scene, expected.max_element());
    let error = (found - expected).abs().max_element() / expected.max_element();
    assert!(error <= tolerance, "found {found}, not {expected}");
}

#[track_caller]
pub fn assert_grey(scene: &Scene, expected: f64) {
    assert_within(TOLERANCE, scene, DVec3::splat(expected));
}

/// The largest difference between two pictures, in 8-bit codes.
pub fn difference(a: &Image, b: &Image) -> u8 {
    let [a, b] = [a, b].map(|image| image.pixels().as_flattened());
    a.iter().zip(b).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}
