//! Clip-space triangles to covered samples. Nothing here knows of scenes.
//!
//! Start with [`rule`], which says in a few lines of exact arithmetic which samples a triangle
//! covers. The rest of the module gets the same answers quickly:
//!
//! ```text
//! once a mesh:   clusters   patches of 64 vertices, under a tree of boxes
//! once a frame:  draw       a mesh, its matrix and its bounds
//!                bins       the draws of each row of tiles, nearest first
//! once a tile:   walk       skips boxes that are outside the tile, or hidden
//!                vertices   transforms a cluster
//!                setup      finds edge functions and their error, 16 triangles at a time
//!                precise    does the same in f64, for the few that need it
//!                cover      tests 16 samples at a time, and asks the rule when in doubt
//!                visibility keeps the nearest triangle at each sample
//! ```

mod barycentrics;
mod bins;
mod blocks;
mod bvh;
mod clusters;
mod cover;
mod draw;
mod morton;
mod planes;
mod positions;
mod precise;
mod rasterizer;
pub(crate) mod rule;
mod setup;
#[cfg(test)]
mod tests;
mod tile;
mod vertices;
mod viewport;
mod visibility;
mod walk;

pub(crate) use barycentrics::{Clip, Edges, Interpolator, Varying};
pub(crate) use bins::Bins;
pub(crate) use clusters::Clusters;
pub(crate) use cover::SamplePositions;
pub(crate) use draw::{Draw, Faces, VertexTransform};
pub(crate) use positions::Positions;
pub(crate) use rasterizer::Rasterizer;
pub(crate) use tile::{BlockRange, Pattern, TILE_BLOCKS, Tile};
pub(crate) use viewport::Viewport;
pub(crate) use visibility::{BlockSamples, Hits, NO_DRAW, Visibility};

/// The relative error that `roundings` steps in `f32` can add up to (Higham's gamma).
const fn gamma(roundings: u32) -> f32 {
    let total = roundings as f32 * f32::EPSILON / 2.0;
    total / (1.0 - total)
}
