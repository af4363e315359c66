//! Where in its triangle a covered sample lies.
//!
//! A corner's barycentric coordinate is its edge function over the sum of all three. Homogeneous
//! edge functions make that perspective-correct as it stands, with one division.
//! [`rule::interpolate`](super::rule::interpolate) states it, and two fast forms follow that:
//!
//! - [`Edges`] is for shading: sixteen samples at a time in `f32`, with slopes for mipmapping.
//! - [`Interpolator`] is for results that are read as numbers, such as depth: one sample at a time
//!   in `f64`, so that all the bits of an `f32` result are good.
//!
//! Each goes back to the rule when cancellation has eaten its precision.

mod edges;
mod interpolator;
mod varying;

pub use edges::{Clip, Edges};
pub use interpolator::{Interpolator, TriangleCache};
pub use varying::Varying;
