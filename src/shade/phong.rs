//! Lambert's matte surface, and Blinn's highlight on it.
//!
//! ```text
//! arriving = light x max(n.l, 0)
//! lambert  = base x (environment + sum of arriving)
//! phong    = lambert + sum of arriving x specular x max(n.h, 0)^shininess
//! ```

use super::interpolate::SurfacePoint;
use super::lens::Lens;
use super::lights::{Arriving, Lamp};
use crate::scene::Material;
use crate::simd::{F32, Rgba, Simd, V3, maths};
use crate::tiles::SPAN;

/// The light that a span has gathered so far.
#[derive(Default)]
pub struct Phong<S: Simd> {
    towards_viewer: [V3<S>; SPAN],
    diffuse: [V3<S>; SPAN],
    gloss: [V3<S>; SPAN],
    /// The highlight's colour and exponent, if there is one.
    highlight: Option<([f32; 3], f32)>,
}

impl<S: Simd> Phong<S> {
    /// Starts with the environment's light, less what `occlusion` keeps out.
    pub fn start(
        &mut self,
        glossy: Option<&Material>,
        lens: &Lens,
        ambient: [f32; 3],
        points: &[SurfacePoint<S>],
        occlusion: &[F32<S>],
    ) {
        self.highlight = glossy.filter(|material| material.specular != 0.0).map(|material| {
            (material.specular_color.rgb().map(|tint| tint * material.specular), material.shininess)
        });
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (point, &open)) in (0..SPAN).zip(points.iter().zip(occlusion)) {
                    (self.diffuse[i], self.gloss[i]) = (V3::from(open) * ambient, V3::from(0.0));
                    if self.highlight.is_some() {
                        self.towards_viewer[i] = lens.towards_viewer(point.screen);
                    }
                }
            },
        );
    }

    /// Adds light from a panorama, less what `occlusion` keeps out.
    pub fn add_environment(&mut self, gathered: &[Rgba<S>], occlusion: &[F32<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (&light, &open)) in (0..SPAN).zip(gathered.iter().zip(occlusion)) {
                    self.diffuse[i] = V3::from(light).mul_add(open, self.diffuse[i]);
                }
            },
        );
    }

    pub fn add(&mut self, lamp: &Lamp, arriving: &[Arriving<S>], normals: &[V3<S>]) {
        let (power, highlight) = (lamp.power, self.highlight);
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (light, normal)) in (0..SPAN).zip(arriving.iter().zip(normals)) {
                    let received =
                        V3::from(normal.dot(light.direction).max(0.0) * light.share) * power;
                    self.diffuse[i] += received;
                    if let Some((specular, shininess)) = highlight {
                        let halfway = light.direction + self.towards_viewer[i];
                        let alignment = (normal.dot(halfway) * halfway.inverse_length()).min(1.0);
                        self.gloss[i] = (received * specular)
                            .mul_add(maths::pow(alignment, shininess), self.gloss[i]);
                    }
                }
            },
        );
    }

    /// Turns base colours into the light that they reflect.
    pub fn reflect(&self, colors: &mut [Rgba<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, color) in (0..SPAN).zip(colors) {
                    [color[0], color[1], color[2]] =
                        V3::from(*color).mul_add(self.diffuse[i], self.gloss[i]).0;
                }
            },
        );
    }
}
