//! The work of one tile, from its draws to its pixels.
//!
//! ```text
//! visible   finds the nearest opaque triangle at each sample, and the blended ones in front of it
//! sieve     leaves some out, for what lies behind glass
//! layers    sorts the blended ones by depth, sample by sample
//! peeling   does so in rounds, where they are too many to hold at once
//! groups    merges a pixel's samples of one triangle into a fragment, and shades those by draw
//! canvas    adds up the shaded fragments from front to back
//! passes    records depth, normals and ids
//! depth     measures the first of those
//! ```
//!
//! `painter` runs these steps, and `stamps` has the order of pixels that they share. `scenery` runs
//! them earlier, for what lies behind glass.

mod canvas;
mod depth;
mod groups;
mod layers;
mod painter;
mod passes;
mod peeling;
mod scenery;
mod sieve;
mod stamps;
mod visible;

pub(super) use painter::Painting;
pub(super) use scenery::{SceneryPainting, SceneryTexel};
pub(super) use visible::{SpanShader, Visible};
