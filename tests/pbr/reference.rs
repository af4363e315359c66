//! The model in `f64`, written from its definitions with none of the renderer's tables or shortcuts.
//!
//! The surface's normal is +y.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

/// The unit direction at these angles, in degrees, from +y and then from +x towards +z.
pub fn direction(from_zenith: f64, around: f64) -> DVec3 {
    let (radius, y) = libm::sincos(from_zenith.to_radians());
    let (z, x) = libm::sincos(around.to_radians());
    DVec3::new(x * radius, y, z * radius)
}

/// The direction and solid angle of each pixel of a panorama of this height, top row first.
pub fn sphere(height: u32) -> impl Iterator<Item = (DVec3, f64)> {
    let angle = move |index: u32| (f64::from(index) + 0.5) * 180.0 / f64::from(height);
    let area = PI * TAU / f64::from(2 * height * height);
    (0..2 * height * height).map(move |index| {
        let way = direction(angle(index / (2 * height)), angle(index % (2 * height)) - 180.0);
        (way, area * (1.0 - way.y * way.y).sqrt())
    })
}

pub fn schlick(f0: f64, f90: f64, cosine: f64) -> f64 {
    f0 + (f90 - f0) * libm::pow(1.0 - cosine, 5.0)
}

/// Trowbridge and Reitz's distribution of facets.
pub fn distribution(roughness: f64, n_h: f64) -> f64 {
    let alpha = roughness * roughness;
    let root = alpha / (n_h * n_h * (alpha * alpha - 1.0) + 1.0);
    root * root / PI
}

/// One channel of a glossy lobe.
#[derive(Clone, Copy)]
pub struct Lobe {
    pub roughness: f64,
    pub f0: f64,
    pub f90: f64,
}

impl Lobe {
    /// `F D G / (4 n.l n.v)`, times `n.l`.
    pub fn reflected(self, light: DVec3, view: DVec3) -> f64 {
        let lambda = |cosine: f64| {
            let tangent_squared = 1.0 / (cosine * cosine) - 1.0;
            ((1.0 + libm::pow(self.roughness, 4.0) * tangent_squared).sqrt() - 1.0) / 2.0
        };
        let (half, seen) = ((light + view).normalize(), 1.0 + lambda(light.y) + lambda(view.y));
        schlick(self.f0, self.f90, view.dot(half)) * distribution(self.roughness, half.y)
            / (4.0 * view.y * seen)
    }

    /// What it reflects of a uniform white environment after one bounce, and after more.
    pub fn albedo(self, view: DVec3) -> [f64; 2] {
        let integral = |lobe: Self| -> f64 {
            let above = sphere(128).filter(|(light, _)| light.y > 0.0);
            above.map(|(light, area)| lobe.reflected(light, view) * area).sum()
        };
        let (first, trapped) = (integral(self), 1.0 - integral(Self { f0: 1.0, f90: 1.0, ..self }));
        let mean_fresnel = (20.0 * self.f0 + self.f90) / 21.0;
        let later = (1..64).map(|bounce| libm::pow(mean_fresnel * trapped, f64::from(bounce)));
        [first, first * later.sum::<f64>()]
    }

    /// The light that leaves under a lamp of intensity 1, if the inside has this colour.
    pub fn under_lamp(self, inside: f64, light: DVec3, view: DVec3) -> f64 {
        let [first, later] = self.albedo(view);
        PI * self.reflected(light, view) + (later + inside * (1.0 - first - later)) * light.y
    }
}

/// sRGB's code for linear light, not yet rounded.
pub fn code(linear: f64) -> f64 {
    let linear = linear.clamp(0.0, 1.0);
    let curve = 1.055 * libm::pow(linear, 1.0 / 2.4) - 0.055;
    255.0 * if linear <= 0.0031308 { 12.92 * linear } else { curve }
}

pub fn linear(code: u8) -> f64 {
    let value = f64::from(code) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { libm::pow((value + 0.055) / 1.055, 2.4) }
}
