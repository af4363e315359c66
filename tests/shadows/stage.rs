//! Scenes to test with, and the measure of a shadow.

use clipless::{
    Camera, Image, Light, Material, Mesh, Object, Projection, Renderer, Samples, Scene, Shape,
    Transform,
};
use glam::{DVec3, DVec4};

pub const SIDE: u32 = 96;
pub const SUN: [f64; 4] = [-0.5, 1.0, -0.25, 0.0];
pub const LAMP: [f64; 4] = [-2.0, 4.0, -1.0, 1.0];

/// The infinite ground under one light, seen from `eye`.
pub fn stage(light: [f64; 4], eye: [f64; 3]) -> Scene {
    let mut scene = Scene::default();
    (scene.image.size, scene.image.samples) = ([SIDE; 2], Samples::One);
    scene.camera = Camera::look_at(eye, [0.0; 3]);
    scene.lights.push(Light::new(light));
    scene.lights[0].shadows = true;
    scene.lights[0].intensity =
        if light[3] == 0.0 { 0.9 } else { 0.9 * (light[1] * light[1]) as f32 };
    scene.objects.push(shape(Shape::Ground, [1.0; 3], [0.0; 3]));
    scene
}

/// The ground from -2 to 2 each way, from straight above: x runs right and z down. What is higher
/// than `ceiling` is out of sight.
pub fn plan(light: [f64; 4], ceiling: f64) -> Scene {
    let mut scene = stage(light, [0.0, 10.0, 0.0]);
    scene.camera.projection = Projection::Orthographic { height: 4.0 };
    (scene.camera.up, scene.camera.near) = ([0.0, 0.0, -1.0], Some(10.0 - ceiling));
    scene
}

pub fn shape(shape: Shape, scale: [f64; 3], at: [f64; 3]) -> Object {
    let mut object = Object::new(shape.mesh().unwrap(), Material::default());
    object.transform = Transform::scale(scale).then(Transform::translate(at));
    object
}

/// A level square of side 1, one unit above the origin. Its UVs run from 0 to 1.
pub fn awning(material: Material) -> Object {
    let mut object = shape(Shape::Plane, [0.5; 3], [0.0, 1.0, 0.0]);
    object.parts[0].material = material.into();
    object
}

pub fn quad(corners: [[f32; 3]; 4]) -> Object {
    let mesh = Mesh::builder(corners).triangles([[0, 1, 2], [0, 2, 3]]).build().unwrap();
    Object::new(mesh, Material::default())
}

pub fn render(scene: &Scene) -> Image {
    Renderer::new().unwrap().render(scene).unwrap()
}

pub fn unshadowed(scene: &Scene) -> Image {
    let mut scene = scene.clone();
    scene.lights.iter_mut().for_each(|light| light.shadows = false);
    scene.environment.iter_mut().for_each(|environment| environment.shadows = false);
    render(&scene)
}

/// For each pixel, the share of its light that shadows leave. It is NaN where there was none.
pub fn shares(scene: &Scene) -> Vec<f64> {
    let linear = |pixel: &[u8; 4]| match f64::from(pixel[0]) / 255.0 {
        code if code <= 0.04045 => code / 12.92,
        code => libm::pow((code + 0.055) / 1.055, 2.4),
    };
    let (with, without) = (render(scene), unshadowed(scene));
    with.pixels().iter().zip(without.pixels()).map(|(a, b)| linear(a) / linear(b)).collect()
}

/// The area and the centre `(x, z)` of the shadow in a [`plan`].
pub fn shadow_in_plan(scene: &Scene) -> (f64, [f64; 2]) {
    let pixel = 4.0 / f64::from(SIDE);
    let moments: DVec3 = (0..SIDE * SIDE)
        .zip(shares(scene))
        .map(|(index, share)| {
            let [x, z] = [index % SIDE, index / SIDE].map(|at| (f64::from(at) + 0.5) * pixel - 2.0);
            DVec3::new(x, z, 1.0) * (1.0 - share)
        })
        .sum();
    (moments.z * pixel * pixel, [moments.x / moments.z, moments.y / moments.z])
}

/// Where the ray through a place in the picture meets y = 0, for a camera with the default lens.
pub fn on_the_ground(scene: &Scene, [x, y]: [f64; 2]) -> Option<DVec3> {
    let eye = DVec4::from(scene.camera.eye).truncate();
    let ahead = (DVec3::from(scene.camera.target) - eye).normalize();
    let right = ahead.cross(DVec3::Y).normalize();
    let [x, y] =
        [x, y].map(|at| (2.0 * at / f64::from(SIDE) - 1.0) * libm::tan(20_f64.to_radians()));
    let ray = ahead + right * x - right.cross(ahead) * y;
    (ray.y < 0.0).then(|| eye - ray * (eye.y / ray.y))
}
