//! The environment's light: what a rough or a matte surface gathers of it, and how it looks.
//!
//! A panorama stays equirectangular throughout. Looking it up takes two short polynomials more than
//! an octahedral map would, but the background needs no resampling, and a blur has the same weights
//! all along a row.

mod beam_map;
mod beams;
mod lat_long;
mod occlusion;
mod prefilter;
mod projection;

use glam::{DMat3, Vec3};

pub(crate) use self::beam_map::BeamMap;
pub(crate) use self::beams::Beam;
use self::occlusion::Occlusion;
pub(crate) use self::occlusion::{BeamShadow, BeamShadows};
use crate::scene::{Environment, Panorama, View};
use crate::simd::{F32, Rgba, Simd, SimdPath, V3};
use crate::texture::Wrap;
use crate::texture::filter::{self, Tap};
use crate::tiles::SPAN;

/// One frame's environment.
#[derive(Default)]
pub struct EnvironmentLight {
    /// Colour times intensity.
    tint: [f32; 3],
    sky: Option<Sky>,
}

/// A panorama in its place.
struct Sky {
    panorama: Panorama,
    panorama_from_world: [[f32; 3]; 3],
    /// The mipmap level whose texels are about a pixel in size.
    background_level: f32,
}

impl EnvironmentLight {
    pub fn new(environment: &Environment, view: &View, height: u32) -> Self {
        let sky = environment.panorama.clone().map(|panorama| {
            let [right, up, back] = view.axes;
            let mut matrix = DMat3::from_rotation_y(-environment.rotation.to_radians());
            if environment.follows_camera {
                matrix *= DMat3::from_cols(right, up, back).transpose();
            }
            let [y, w] = [1, 3].map(|row| view.clip_from_local.row(row).truncate());
            let pixel_angle = 2.0 * w.length_squared() / (y.cross(w).length() * f64::from(height));
            let texel_angle = std::f64::consts::PI / f64::from(panorama.size()[1]);
            Sky {
                panorama,
                panorama_from_world: [0, 1, 2].map(|row| matrix.row(row).as_vec3().into()),
                background_level: libm::log2(pixel_angle / texel_angle).round() as f32,
            }
        });
        Self { tint: environment.color.rgb().map(|value| value * environment.intensity), sky }
    }

    /// Light that is the same from every direction.
    pub fn even(tint: [f32; 3]) -> Self {
        Self { tint, sky: None }
    }

    /// This many beams in the world, which together stand for the light.
    pub fn beams(&self, count: usize) -> Vec<Beam> {
        let mut beams = beams::beams(self.sky.as_ref().map(|sky| &sky.panorama), count);
        if let Some(sky) = &self.sky {
            let [x, y, z] = sky.panorama_from_world.map(Vec3::from);
            for Beam { direction, .. } in &mut beams {
                *direction = (x * direction[0] + y * direction[1] + z * direction[2]).into();
            }
        }
        beams
    }

    /// Prefilters the panorama, unless that is done. It must come before any surface is lit.
    pub fn prefilter(&self, simd: SimdPath) {
        if let Some(sky) = &self.sky {
            sky.panorama.prefilter(|sharp| simd.run(prefilter::Prefilter(sharp)));
        }
    }

    /// The light, if it is the same from every direction.
    pub fn uniform(&self) -> Option<[f32; 3]> {
        self.sky.is_none().then_some(self.tint)
    }
}

/// How widely light is gathered around a direction.
#[derive(Clone, Copy)]
pub enum Spread<'a, S: Simd> {
    /// Over one pixel of the background.
    Pixel,
    /// Over the GGX lobes of these roughnesses, each from 0 to 1.
    Gloss(&'a [F32<S>]),
    /// Over the hemisphere, by the cosine.
    Matte,
    /// The same over the opposite hemisphere. A closed mesh would shut all of that out, so it is
    /// taken to be as open as this one.
    Behind,
}

/// Working memory for reading the environment.
#[derive(Default)]
pub struct EnvironmentSampler<S: Simd> {
    taps: [Tap<S>; SPAN],
    light: [Rgba<S>; SPAN],
    pub occlusion: Occlusion<S>,
}

impl<S: Simd> EnvironmentSampler<S> {
    /// The mean light from around each of some unit directions, with an alpha of 1, less what
    /// `occlusion` blocks.
    pub fn gather(
        &mut self,
        environment: &EnvironmentLight,
        directions: &[V3<S>],
        spread: Spread<'_, S>,
    ) -> &mut [Rgba<S>] {
        let (light, tint) = (&mut self.light[..directions.len()], environment.tint);
        if let Some(sky) = &environment.sky {
            aim(sky, directions, spread, &mut self.taps);
            // Only the prefiltered levels have borders that carry on over the poles.
            let (mipmaps, wrap) = match spread {
                Spread::Pixel => (sky.panorama.sharp(), [Wrap::Repeat, Wrap::Clamp]),
                _ => (sky.panorama.prefiltered(), [Wrap::Repeat; 2]),
            };
            filter::trilinear(mipmaps, wrap, &self.taps[..directions.len()], light);
        }
        S::vectorize(
            #[inline(always)]
            || {
                for light in light.iter_mut() {
                    let seen =
                        if environment.sky.is_some() { V3::from(*light) } else { V3::from(1.0) };
                    let [r, g, b] = (seen * tint).0;
                    *light = [r, g, b, F32::splat(1.0)];
                }
            },
        );
        match spread {
            Spread::Pixel => {}
            Spread::Gloss(roughness) => self.occlusion.dim(directions, Some(roughness), light),
            Spread::Matte | Spread::Behind => self.occlusion.dim(directions, None, light),
        }
        light
    }
}

fn aim<S: Simd>(sky: &Sky, directions: &[V3<S>], spread: Spread<'_, S>, taps: &mut [Tap<S>]) {
    S::vectorize(
        #[inline(always)]
        move || {
            for (i, (direction, tap)) in directions.iter().zip(taps).enumerate() {
                let direction =
                    if matches!(spread, Spread::Behind) { -*direction } else { *direction };
                tap.st = projection::place(direction.transform(&sky.panorama_from_world));
                tap.level = match spread {
                    Spread::Pixel => F32::splat(sky.background_level),
                    Spread::Gloss(roughness) => roughness[i] * prefilter::ROUGHEST as f32,
                    Spread::Matte | Spread::Behind => F32::splat(prefilter::ROUGHEST as f32),
                };
            }
        },
    );
}
