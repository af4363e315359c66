//! The built-in studio, which lights a scene that has no light of its own.
//!
//! glTF's materials see it as a panorama of soft boxes in a grey room. Lambert and Phong surfaces
//! see three suns from about the same directions, which are quicker and give them a highlight.
//!
//! Directions are along the camera's axes: +x right, +y up and +z towards the viewer.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use crate::color::Color;
use crate::scene::Light;
use crate::scene::transform::vector::sin_cos;

/// Nothing in the room has a sharp edge, so a small picture holds it.
pub const SIZE: [u32; 2] = [256, 128];

/// The direction of each box's middle, its half width and half height one unit away, and its light.
const BOXES: [([f32; 3], [f32; 2], [f32; 3]); 5] = [
    ([-0.62, 0.60, 0.50], [0.36, 0.27], [11.5, 11.0, 10.3]), // Key.
    ([0.85, 0.05, 0.52], [0.16, 0.50], [2.4, 2.6, 3.0]),     // Fill.
    ([0.75, 0.30, -0.58], [0.15, 0.65], [9.0, 9.5, 10.5]),   // Rim.
    ([-0.85, -0.05, -0.52], [0.11, 0.60], [5.5, 5.4, 5.3]),  // The other rim.
    ([0.15, 0.95, -0.30], [0.55, 0.15], [2.8, 2.8, 2.8]),    // Overhead.
];
/// How far in from its edge a box reaches its full light, in the same units.
const FEATHER: f32 = 0.1;
/// The share of a box's light that is lost from its middle to a side.
const FALLOFF: f32 = 0.45;

/// The room's light straight up or down, and level.
const CEILING: f32 = 0.3;
const WALL: f32 = 0.24;
/// Extra light on the wall behind the camera, which is what a mirror facing it shows.
const BOUNCE: f32 = 0.36;
/// The floor has this share of that light. Its edge gives polished metal a line to reflect.
const FLOOR: f32 = 0.6;
/// The heights between which the floor fades into the wall.
const HORIZON: [f32; 2] = [-0.22, -0.1];

/// A key, a fill and a rim light: the direction of each along the camera's axes, and its colour.
const LAMPS: [([f64; 3], [f32; 3]); 3] = [
    ([-0.52, 0.66, 0.54], [0.92, 0.88, 0.82]),
    ([0.75, -0.15, 0.55], [0.15, 0.17, 0.21]),
    ([0.75, 0.40, -0.55], [0.52, 0.56, 0.64]),
];
/// The even light that goes with them.
pub const AMBIENT: [f32; 3] = [0.09, 0.10, 0.115];

struct SoftBox {
    /// Across, up, and towards its middle.
    axes: [Vec3; 3],
    half_size: [f32; 2],
    /// The cosine of the angle from its middle to a corner.
    reach: f32,
    light: Vec3,
}

impl SoftBox {
    fn new((middle, half_size, light): ([f32; 3], [f32; 2], [f32; 3])) -> Self {
        let middle = Vec3::from(middle).normalize();
        let across = Vec3::Y.cross(middle).normalize();
        let reach = Vec3::new(half_size[0], half_size[1], 1.0).length_recip();
        Self { axes: [across, middle.cross(across), middle], half_size, reach, light: light.into() }
    }

    /// The box's light in a direction, if it is there.
    fn light(&self, direction: Vec3) -> Option<Vec3> {
        let ahead = self.axes[2].dot(direction);
        let within = |axis: usize| {
            let (offset, half) = (self.axes[axis].dot(direction).abs(), self.half_size[axis]);
            (offset < half * ahead).then(|| (offset / ahead, half))
        };
        let mut share = 1.0;
        for (offset, half) in [within(0)?, within(1)?] {
            let centre = 1.0 - FALLOFF * (offset * offset) / (half * half);
            share *= ease((half - offset) / FEATHER) * centre;
        }
        Some(self.light * share)
    }
}

fn room(direction: Vec3) -> Vec3 {
    let behind_camera = direction.z.max(0.0);
    let light =
        WALL + (CEILING - WALL) * direction.y.abs() + BOUNCE * behind_camera * behind_camera;
    let above_floor = ease((direction.y - HORIZON[0]) / (HORIZON[1] - HORIZON[0]));
    Vec3::splat(light * (FLOOR + (1.0 - FLOOR) * above_floor))
}

/// Rises smoothly from 0 to 1 as `t` does.
fn ease(t: f32) -> f32 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// The rows, top first.
pub fn pixels() -> Vec<[f32; 3]> {
    let ([width, height], boxes) = (SIZE.map(|side| side as usize), BOXES.map(SoftBox::new));
    let angle = |index: usize| {
        let (sin, cos) = sin_cos((index as f64 + 0.5) * 360.0 / width as f64);
        (sin as f32, cos as f32)
    };
    let angles: Vec<_> = (0..width).map(angle).collect();
    let mut pixels = vec![[0.0; 3]; width * height];
    pixels.par_chunks_mut(width).zip(&angles).for_each(|(row, &(radius, y))| {
        for (pixel, &(sin, cos)) in row.iter_mut().zip(&angles) {
            let direction = Vec3::new(-cos * radius, y, -sin * radius);
            let near = boxes.iter().filter(|near| near.axes[2].dot(direction) > near.reach);
            let lights = near.filter_map(|soft_box| soft_box.light(direction));
            *pixel = lights.fold(room(direction), |sum, light| sum + light).into();
        }
    });
    pixels
}

/// The suns, for a camera with these axes.
pub fn lamps([right, up, back]: [DVec3; 3]) -> [Light; 3] {
    LAMPS.map(|([x, y, z], color)| {
        let direction = (right * x + up * y + back * z).normalize();
        Light { color: Color::from(color), ..Light::new(direction.extend(0.0)) }
    })
}
