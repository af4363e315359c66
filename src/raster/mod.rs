//! Clip-space triangles to covered samples. Nothing here knows of scenes.
//!
//! Start with [`rule`], which says in a few lines of exact arithmetic which samples a triangle
//! covers. The rest of the module gets the same answers quickly:
//!
//! ```text
//! once a mesh:   clusters      groups neighbouring triangles, under a BVH
//!                strokes       does so for lines and points, which each tile widens
//! once a frame:  draw          pairs a mesh with a matrix, and bounds it on the screen
//!                bins          lists the draws of each row of tiles, nearest first
//! once a tile:   walk          skips the BVH's boxes that are outside the tile, or hidden
//!                vertices      transforms a cluster
//!                setup         finds edge functions and their error, 16 triangles at a time
//!                precise       does the same in f64, for the few triangles that need it
//!                blocks        lists the blocks that each triangle may touch
//!                cover         tests 16 samples at a time, and asks the rule when in doubt
//!                visibility    keeps the nearest triangle at each sample
//! afterwards:    barycentrics  finds where in that triangle the sample lies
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
mod strokes;
#[cfg(test)]
mod tests;
mod tile;
mod transform;
mod vertices;
mod viewport;
mod visibility;
mod walk;

pub(crate) use barycentrics::{Clip, Edges, Interpolator, TriangleCache, Varying};
pub(crate) use bins::{BinEntry, Bins};
pub(crate) use clusters::{Clusters, Topology};
pub(crate) use cover::{Coverage, SamplePositions};
pub(crate) use draw::{Draw, Faces, Primitives};
pub(crate) use positions::Positions;
pub(crate) use rasterizer::Rasterizer;
pub(crate) use strokes::{End, Pen, StrokeClusters, StrokeTriangle, Strokes, strip_triangle};
pub(crate) use tile::{BLOCK_SIDE, BlockRange, Pattern, TILE_BLOCKS, Tile, pixel_lane};
pub(crate) use transform::VertexTransform;
pub(crate) use viewport::Viewport;
pub(crate) use visibility::{BlockSamples, Hits, MOST_HITS, NO_DRAW, Visibility};

/// The relative error that `roundings` steps in `f32` can add up to (Higham's gamma).
const fn gamma(roundings: u32) -> f32 {
    let total = roundings as f32 * f32::EPSILON / 2.0;
    total / (1.0 - total)
}
