//! Shading for a cloud that has neither colours nor normals, and would be a flat silhouette.
//!
//! A k-d tree cuts the cloud into patches of neighbours. Each patch is shaded by the plane that
//! fits it best, as a map's hills are, and higher points are lighter. A fitted plane has no front
//! or back, so the light is fixed to the model and reaches both sides alike.

use glam::{DMat3, DVec3, Vec3};

use crate::formats::UpAxis;
use crate::parallel::{self, GRAIN};
use crate::scene::cofactors;

/// Towards the light, with y up: above, in front and to the left, so that a box's sides all differ.
const LIGHT: DVec3 = DVec3::new(-2.0 / 7.0, 6.0 / 7.0, 3.0 / 7.0);
/// The brightness of a surface that the light only grazes.
const AMBIENT: f32 = 0.1;
/// The brightness of the lowest points, beside that of the highest.
const LOWEST: f32 = 0.4;
/// A plane is fitted to about this many points, and a patch of no more is not cut again.
const PATCH: usize = 24;
/// A patch of fewer points has no reliable plane, and takes its parent's shade.
const FEWEST: usize = 6;
/// More patches than this would be too small to see, so a large cloud gets larger ones.
const MOST_PATCHES: usize = 1 << 17;
/// A cloud that is spread so unevenly as to need a deeper tree would take quadratic time.
const DEEPEST: u32 = 48;
/// Below this many points the patches show, so trees along several sets of axes are averaged.
const SMALL: usize = 1 << 17;
/// Those sets of axes: orthogonal matrices of whole numbers, each with the length of its rows.
const FRAMES: [([f64; 9], f64); 3] = [
    ([1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0], 1.0),
    ([1.0, 2.0, 2.0, 2.0, 1.0, -2.0, 2.0, -2.0, 1.0], 3.0),
    ([2.0, 3.0, 6.0, 3.0, -6.0, 2.0, 6.0, 2.0, -3.0], 7.0),
];

/// A point as the tree sorts it. Once its patch is shaded, `position.x` holds the shade.
#[derive(Clone, Copy)]
struct TreePoint {
    position: Vec3,
    index: u32,
}

/// A grey for each point.
pub(super) fn shade(positions: &[[f32; 3]], up: UpAxis) -> Vec<[f32; 4]> {
    let model_from_world = DMat3::from_mat4(up.world_from_model().0).transpose();
    let frames = &FRAMES[..if positions.len() < SMALL { FRAMES.len() } else { 1 }];
    let mut lit = vec![0.0; positions.len()];
    for (numbers, length) in frames {
        let frame = DMat3::from_cols_array(numbers) / *length;
        let (turn, light) = (frame.as_mat3(), frame * model_from_world * LIGHT);
        let mut points = Vec::with_capacity(positions.len());
        let turned = (0..).zip(positions).map(|(index, &p)| (index, turn * Vec3::from(p)));
        let finite = turned.filter(|(_, position)| position.is_finite());
        points.extend(finite.map(|(index, position)| TreePoint { position, index }));
        let tree = ReliefTree { light, leaf: PATCH.max(points.len() / MOST_PATCHES) };
        tree.shade(&mut points, 1.0, 0);
        for TreePoint { position, index } in points {
            lit[index as usize] += position.x / frames.len() as f32;
        }
    }
    let height = height_scale(positions, model_from_world.y_axis.as_vec3());
    parallel::tabulate(positions.len(), |index| {
        let (position, lit) = (positions[index], lit[index]);
        let level =
            (AMBIENT + (1.0 - AMBIENT) * lit) * (LOWEST + (1.0 - LOWEST) * height(position));
        [level, level, level, 1.0]
    })
}

/// A position's height from 0 to 1, on a scale that a few strays do not stretch.
fn height_scale(positions: &[[f32; 3]], up: Vec3) -> impl Fn([f32; 3]) -> f32 + use<> {
    let samples = positions.iter().step_by((positions.len() / 1024) | 1);
    let mut heights = Vec::from_iter(samples.map(|&p| up.dot(p.into())).filter(|h| h.is_finite()));
    heights.sort_unstable_by(f32::total_cmp);
    let bulk = &heights[heights.len() / 50..heights.len() - heights.len() / 50];
    let [low, high] = [bulk.first(), bulk.last()].map(|end| end.copied().unwrap_or_default());
    move |position| {
        let share = (up.dot(position.into()) - low) / (high - low);
        if share.is_finite() { share.clamp(0.0, 1.0) } else { 1.0 }
    }
}

struct ReliefTree {
    light: DVec3,
    /// The most points in a patch.
    leaf: usize,
}

impl ReliefTree {
    fn shade(&self, points: &mut [TreePoint], mut shade: f32, depth: u32) {
        if points.len() >= FEWEST {
            let (mean, covariance) = moments(points);
            shade = self.cosine(covariance).unwrap_or(shade);
            if points.len() > self.leaf && depth < DEEPEST {
                let axis = covariance.diagonal().max_position();
                let middle = partition(points, axis, mean[axis] as f32);
                let is_large = points.len() > GRAIN;
                let (below, above) = points.split_at_mut(middle);
                let half = |points: &mut [TreePoint]| self.shade(points, shade, depth + 1);
                if is_large {
                    parallel::join(|| half(below), || half(above));
                } else {
                    [below, above].into_iter().for_each(half);
                }
                return;
            }
        }
        points.iter_mut().for_each(|point| point.position.x = shade);
    }

    /// `|n . l|` for the normal `n` of the points with this covariance, unless they all coincide.
    ///
    /// The adjugate is the sum of each eigenvector's `v v^T` times the other two eigenvalues. For a
    /// plane, only the normal's term is left. For a wire or a bush it averages the possible normals.
    fn cosine(&self, covariance: DMat3) -> Option<f32> {
        // This much thickness keeps the adjugate of a perfect line from being zero.
        let thickness = DVec3::splat(covariance.diagonal().element_sum() * 1e-6);
        let adjugate = cofactors(covariance + DMat3::from_diagonal(thickness));
        let squared = self.light.dot(adjugate * self.light) / adjugate.diagonal().element_sum();
        squared.is_finite().then(|| squared.clamp(0.0, 1.0).sqrt() as f32)
    }
}

/// The mean of an even sample of the points, and its covariance times its size.
fn moments(points: &[TreePoint]) -> (DVec3, DMat3) {
    let sample = points.iter().step_by((points.len() / PATCH) | 1).map(|p| p.position.as_dvec3());
    let mean = sample.clone().sum::<DVec3>() / sample.len() as f64;
    let product = |d: DVec3| DMat3::from_cols(d * d.x, d * d.y, d * d.z);
    (mean, sample.map(|position| product(position - mean)).sum())
}

/// Moves the points below `pivot` on an axis to the front, and counts them. The standard library
/// does not promise the order that its selection leaves, and the samples depend on that order.
fn partition(points: &mut [TreePoint], axis: usize, pivot: f32) -> usize {
    let mut below = 0;
    for index in 0..points.len() {
        let is_below = points[index].position.to_array()[axis] < pivot;
        points.swap(index, below);
        below += usize::from(is_below);
    }
    below
}
