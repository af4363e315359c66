//! Guessing the point and the vertical that a camera should orbit about.

use clipless::{Camera, Projection};
use glam::DVec3;

use crate::view::camera_frame::CameraFrame;

/// Unit vectors whose dot product is below this count as perpendicular. It allows for models that
/// store their cameras' rotations as `f32`.
pub const PERPENDICULAR: f64 = 64.0 * f32::EPSILON as f64;

/// The pivot is the camera's target, if that lies among the things in view. Often the target only
/// gives a direction, as for a model's camera or one that faces the horizon. The pivot is then in
/// the middle of the picture, at the median depth.
pub fn find_pivot(camera: &Camera, frame: &CameraFrame, depths: &[f32]) -> DVec3 {
    let surfaces = depths.iter().filter(|depth| depth.is_finite() && **depth != 0.0);
    let mut depths: Vec<f64> = surfaces.map(|&depth| depth.into()).collect();
    depths.sort_by(f64::total_cmp);

    let target = DVec3::from(camera.target);
    let aim = frame.depth(target);
    let reach = if frame.eye.is_some() { aim / 2.0 } else { frame.height(aim) };
    let is_near_something = depths.iter().any(|depth| (depth - aim).abs() <= reach);
    // A floor that runs to the horizon has something at every distance.
    let is_remote = |median: f64| frame.eye.is_some() && aim > 4.0 * median;
    match depths.get(depths.len() / 2) {
        Some(&median) if !is_near_something || is_remote(median) => frame.middle(median),
        _ if !matches!(camera.projection, Projection::Matrix(_)) => target,
        _ => frame.middle(if frame.eye.is_some() && aim <= 0.0 { 1.0 } else { aim }),
    }
}

/// The vertical to orbit about: an axis of the world that the camera has no roll about, or else
/// the direction that is up in its picture.
pub fn find_pole(camera: &Camera, frame: &CameraFrame) -> DVec3 {
    let own = DVec3::from(camera.up).normalize_or(frame.up);
    // From above, `up` only says which way the picture is turned.
    let is_from_above = frame.ahead.abs_diff_eq(DVec3::NEG_Y, PERPENDICULAR) && own == DVec3::NEG_Z;
    let is_axis = own.abs().max_element() == 1.0 && !is_from_above;
    let mut guesses = is_axis.then_some(own).into_iter().chain([DVec3::Y, DVec3::Z, own]);
    let level = guesses.find(|pole| frame.right.dot(*pole).abs() < PERPENDICULAR);
    let pole = level.unwrap_or(frame.up);
    // Unlike negation, subtraction from zero gives no -0, which would show in a printed camera.
    if frame.up.dot(pole) < -PERPENDICULAR { DVec3::ZERO - pole } else { pole }
}
