//! The values that a number may take, and the error for one that is outside them.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::limits;

/// The values that a setting may take.
pub(crate) type Interval = RangeInclusive<f32>;

pub(crate) const FINITE: Interval = f32::MIN..=f32::MAX;
pub(crate) const NOT_NEGATIVE: Interval = 0.0..=f32::MAX;
pub(crate) const FRACTION: Interval = 0.0..=1.0;
/// Two to the power of these, times any ordinary light, is still an `f32`.
pub(crate) const STOPS: Interval = -64.0..=64.0;

pub(crate) fn number(name: &str, value: f32, range: Interval) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    let wanted = match range.into_inner() {
        (f32::MIN, _) => "finite".to_owned(),
        (least, f32::MAX) => format!("finite, and {least} or more"),
        (least, most) => format!("from {least} to {most}"),
    };
    Err(Error::invalid(format!("`{name}` is {value}; it must be {wanted}")))
}

pub(crate) fn image_size([width, height]: [u32; 2]) -> Result<()> {
    if width == 0 || height == 0 {
        return Err(Error::invalid(format!("a {width}x{height} image has no pixels")));
    }
    limits::IMAGE_SIDE.check(width.max(height).into())
}

/// Checks a factor of supersampling, for a picture of this size.
pub(crate) fn supersample(factor: u32, [width, height]: [u32; 2]) -> Result<()> {
    number("supersample", factor as f32, 1.0..=64.0)?;
    let side = u64::from(width.max(height)) * u64::from(factor);
    let help = |error: Error| error.with_help("supersampling multiplies the side: use less of it");
    limits::IMAGE_SIDE.check(side).map_err(help)
}
