//! An environment as some beams, each of which can cast a shadow.
//!
//! This is importance sampling. A Fibonacci lattice covers the unit square evenly, and is warped so
//! that its points crowd where the panorama is bright. A small sun then gets many beams, which are
//! close together and so cast a crisp shadow, and a dim sky gets a few.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::lat_long::{LatLongImage, Sum};
use crate::scene::Panorama;

/// The width at which a panorama is sampled. A sun is blurred to at least a texel, or 1.4 degrees.
const WIDTH: usize = 256;
/// This share of the beams is spread evenly, for the surfaces that face away from the bright parts.
const EVEN: f64 = 0.3;
/// One over the golden ratio.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// Parallel light that stands for one part of the environment.
#[derive(Clone, Copy, PartialEq)]
pub struct Beam {
    /// The unit direction towards the light.
    pub direction: [f32; 3],
    /// Its share of the environment's light. Over all beams and channels, the mean is about 1.
    pub power: [f32; 3],
    /// The angle across the part that it stands for, in radians.
    pub spread: f32,
}

/// Beams in the panorama's own space. Without a panorama, the light is uniform.
pub fn beams(panorama: Option<&Panorama>, count: usize) -> Vec<Beam> {
    let image = panorama.map(|panorama| LatLongImage::resample(panorama.sharp(), WIDTH));
    let density = image.as_ref().and_then(Density::new);
    let beam = |index: usize| {
        let point = [(index as f64 * GOLDEN).fract(), (index as f64 + 0.5) / count as f64];
        let ([across, down], power, sparseness) = match &density {
            Some(density) => density.warp(point),
            None => ([point[0], libm::acos(1.0 - 2.0 * point[1]) / PI], [1.0; 3], 1.0),
        };
        let ((sin, cos), (radius, y)) = (libm::sincos(across * TAU), libm::sincos(down * PI));
        let direction = DVec3::new(-cos * radius, y, -sin * radius).as_vec3().into();
        Beam { direction, power, spread: (2.0 * TAU * sparseness / count as f64).sqrt() as f32 }
    };
    (0..count).map(beam).collect()
}

/// How likely a beam is to come from each texel of a panorama.
struct Density<'a> {
    image: &'a LatLongImage,
    /// The mean over the channels of all its light, and its whole solid angle.
    totals: [f64; 2],
    /// The running sums of the rows' chances.
    rows: Vec<f64>,
}

impl<'a> Density<'a> {
    /// `None` if the panorama is black, or too bright to add up.
    fn new(image: &'a LatLongImage) -> Option<Self> {
        let total =
            |part: usize| image.texels.iter().map(|texel| light_and_area(texel)[part]).sum();
        let totals: [f64; 2] = [0, 1].map(total);
        let mut density = Self { image, totals, rows: Vec::new() };
        let row_chance = |row: &[Sum]| row.iter().map(|texel| density.chance(texel)).sum();
        density.rows = running_sums(image.texels.chunks(WIDTH).map(row_chance));
        totals[0].is_normal().then_some(density)
    }

    fn chance(&self, texel: &Sum) -> f64 {
        let [light, area] = light_and_area(texel);
        (1.0 - EVEN) * light / self.totals[0] + EVEN * area / self.totals[1]
    }

    /// The place in the picture for a point of the unit square, the power of a beam from there, and
    /// its solid angle over that of an even spread.
    fn warp(&self, [across, down]: [f64; 2]) -> ([f64; 2], [f32; 3], f64) {
        let (y, down) = invert(&self.rows, down);
        let row = &self.image.texels[y * WIDTH..][..WIDTH];
        let (x, across) = invert(&running_sums(row.iter().map(|texel| self.chance(texel))), across);
        let [r, g, b, area] = row[x].map(|sum| f64::from(sum) / self.chance(&row[x]));
        (
            [across, down],
            [r, g, b].map(|light| (light / self.totals[0]) as f32),
            area / self.totals[1],
        )
    }
}

fn light_and_area(texel: &Sum) -> [f64; 2] {
    let [r, g, b, area] = texel.map(f64::from);
    [(r + g + b) / 3.0, area]
}

fn running_sums(chances: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sum = 0.0;
    let add = |chance| {
        sum += chance;
        sum
    };
    std::iter::once(0.0).chain(chances.map(add)).collect()
}

/// Where some running sums reach this share of their last: in which step, and how far along them all.
fn invert(sums: &[f64], share: f64) -> (usize, f64) {
    let steps = sums.len() - 1;
    let wanted = share * sums[steps];
    let step = sums[1..steps].partition_point(|&sum| sum <= wanted);
    let within = (wanted - sums[step]) / (sums[step + 1] - sums[step]);
    (step, (step as f64 + within) / steps as f64)
}
