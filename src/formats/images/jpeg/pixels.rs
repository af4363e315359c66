//! A JPEG's components to RGB at full resolution.

use image::DynamicImage;

use super::frame::{ColorSpace, FrameComponent, FrameHeader, Process};
use super::plane::ComponentPlane;
use crate::error::Result;
use crate::formats::images::convert::{BitDepth, rgb_from_ycbcr};
use crate::formats::images::truncated;

pub(super) fn image(frame: &FrameHeader, mut planes: Vec<ComponentPlane>) -> Result<DynamicImage> {
    if !planes.iter().all(ComponentPlane::is_begun) {
        return Err(truncated());
    }
    planes.iter_mut().for_each(ComponentPlane::finish);
    let taps = Vec::from_iter(frame.components.iter().map(|component| taps(frame, component)));
    let full = ((1 << frame.precision) - 1) as f32;
    let middle = (1 << (frame.precision - 1)) as f32 / full;
    BitDepth::holding(frame.precision).image(frame.size.map(|side| side as u32), |x, y| {
        let mut levels = [0.0; 4];
        for ((level, plane), [columns, rows]) in levels.iter_mut().zip(&planes).zip(&taps) {
            let mix = |near: f32, far: f32| 0.75 * near + 0.25 * far;
            let ([near_x, far_x], [near_y, far_y]) = (columns[x], rows[y]);
            let row = |y| mix(plane.sample(near_x, y).into(), plane.sample(far_x, y).into());
            *level = mix(row(near_y), row(far_y)) / full;
        }
        let [a, b, c, d] = levels;
        // Inks are stored as Adobe's programs do, with 0 for the most.
        let [r, g, b] = match frame.color {
            ColorSpace::Grey => [a; 3],
            ColorSpace::Rgb => [a, b, c],
            ColorSpace::YCbCr => rgb_from_ycbcr(a, b - middle, c - middle),
            ColorSpace::Cmyk => [a * d, b * d, c * d],
            ColorSpace::Ycck => {
                rgb_from_ycbcr(a, b - middle, c - middle).map(|ink| (1.0 - ink) * d)
            }
        };
        [r, g, b, 1.0]
    })
}

/// For each column and each row of the image, the component's nearest sample and its next nearest.
///
/// As in libjpeg, a component at half resolution is interpolated linearly unless it is very narrow.
/// Any other has its samples repeated, for which both taps are the same.
fn taps(frame: &FrameHeader, component: &FrameComponent) -> [Vec<[usize; 2]>; 2] {
    let (size, most) = (frame.size_of(component), frame.most_sampling);
    let is_times = |axis: usize, ratio: usize| component.sampling[axis] * ratio == most[axis];
    let is_smooth = frame.process != Process::Lossless
        && (is_times(0, 1) || (is_times(0, 2) && size[0] > 2))
        && (is_times(1, 1) || is_times(1, 2));
    [0, 1].map(|axis| {
        let pair = |at: usize| {
            let near = at * component.sampling[axis] / most[axis];
            let far = if at.is_multiple_of(2) { near.saturating_sub(1) } else { near + 1 };
            [near, if is_smooth && is_times(axis, 2) { far.min(size[axis] - 1) } else { near }]
        };
        (0..frame.size[axis]).map(pair).collect()
    })
}
