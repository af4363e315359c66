//! From the height of a model's underside to how dark the ground is.
//!
//! Under a broad light, a surface's shadow spreads in proportion to its height. So the shadow is a
//! sum of layers, each blurred twice as far as the last and counting surfaces about twice as high.
//! Where the model touches, every layer adds to it.
//!
//! Blurs compose, so going from the widest layer to the narrowest, each needs only five taps with
//! holes between them, which the later ones fill.

use glam::{DMat4, DVec4};
use rayon::prelude::*;

/// The side of the grid, in texels.
pub const SIDE: usize = 512;
/// The texels around the model: as far as all the blurs together reach, so the edge is clear.
pub const MARGIN: usize = 2 << LAYERS.len();

/// From the narrowest: a layer's strength, and the height in texels at which a surface has left it.
/// These were chosen by eye.
const LAYERS: [(f32, f32); 6] =
    [(1.0, 5.0), (1.2, 12.0), (1.1, 26.0), (1.0, 60.0), (0.9, 150.0), (0.55, 260.0)];
/// The most opacity. Some light always finds its way under a model.
const DARKEST: f32 = 0.9;
const BINOMIAL: [f32; 5] = [1.0 / 16.0, 4.0 / 16.0, 6.0 / 16.0, 4.0 / 16.0, 1.0 / 16.0];
/// A layer fades out towards the picture's edge over this many steps of its blur.
const FADE: f32 = 3.0;
/// How far a model must reach out of the picture, in texels, before its shadow does so freely.
const OVERHANG: f64 = 16.0;
/// Rows for one task.
const TASK: usize = 32;

/// The shadow's opacity at each texel, from 0 to 1.
pub fn opacity(heights: &[f32], clip_from_grid: DMat4) -> Vec<f32> {
    let [x, y, w] = [0, 1, 3].map(|row| clip_from_grid.row(row));
    let edges = [w + x, w - x, w + y, w - y].map(|side| Edge::new(side, heights));
    let (mut sum, mut across) = (vec![0.0; SIDE * SIDE], vec![0.0; SIDE * SIDE]);
    for (layer, &(strength, top)) in LAYERS.iter().enumerate().rev() {
        let step = 1 << layer;
        for_each_row(&mut across, |y, row| {
            // With room on both sides for the outer taps.
            let mut padded = [0.0; SIDE + MARGIN];
            let texels = sum[y * SIDE..].iter().zip(&heights[y * SIDE..][..SIDE]);
            for (value, (wider, height)) in padded[2 * step..].iter_mut().zip(texels) {
                let nearness = (1.0 - height * (1.0 / top)).clamp(0.0, 1.0);
                *value = wider + strength * nearness * nearness;
            }
            blur(row, |tap| Some(&padded[tap * step..]));
        });
        for_each_row(&mut sum, |y, row| {
            blur(row, |tap| across.get((y + tap * step).checked_sub(2 * step)? * SIDE..));
            edges.iter().flatten().for_each(|edge| edge.fade(row, y, FADE * step as f32));
        });
    }
    // Like layers of tinted glass, they never add up to more than the darkest.
    for_each_row(&mut sum, |_, row| {
        row.iter_mut().for_each(|sum| *sum = DARKEST * (1.0 - libm::expf(-*sum)))
    });
    sum
}

fn for_each_row(grid: &mut [f32], work: impl Fn(usize, &mut [f32]) + Sync) {
    grid.par_chunks_mut(SIDE).enumerate().with_min_len(TASK).for_each(|(y, row)| work(y, row));
}

/// Makes `row` the weighted sum of five rows, of which those that are missing are zero.
fn blur<'a>(row: &mut [f32], tap: impl Fn(usize) -> Option<&'a [f32]>) {
    row.fill(0.0);
    for (index, weight) in BINOMIAL.into_iter().enumerate() {
        let values = tap(index).unwrap_or_default();
        row.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
    }
}

/// Where an edge of the picture crosses the ground. If the model stops short of it, so does the
/// shadow, which would otherwise look cut off.
struct Edge {
    /// Its dot product with `(x, y, 1)` is the distance into the picture, in texels.
    line: [f32; 3],
    /// 1 if the model is inside the edge, and 0 if it is well past.
    strength: f32,
}

impl Edge {
    fn new(side: DVec4, heights: &[f32]) -> Option<Self> {
        let solid = heights.iter().enumerate().filter(|(_, height)| height.is_finite());
        let inside = solid.map(|(index, &height)| {
            side.dot(DVec4::new((index % SIDE) as f64, (index / SIDE) as f64, height.into(), 1.0))
        });
        let margin = inside.fold(0.0, f64::min) / side.truncate().length();
        let line = side / side.truncate().truncate().length();
        let strength = (1.0 + margin / OVERHANG) as f32;
        (line.is_finite() && strength > 0.0)
            .then_some(Self { line: [line.x, line.y, line.w].map(|term| term as f32), strength })
    }

    fn fade(&self, row: &mut [f32], y: usize, width: f32) {
        let [slope, down, constant] = self.line.map(|term| term / width);
        let first = 0.5 * slope + (y as f32 + 0.5) * down + constant;
        if first.min(first + slope * SIDE as f32) >= 1.0 {
            return;
        }
        for (x, value) in (0..).zip(row) {
            let t = (first + slope * x as f32).clamp(0.0, 1.0);
            *value *= 1.0 - self.strength * (1.0 - t * t * (3.0 - 2.0 * t));
        }
    }
}
