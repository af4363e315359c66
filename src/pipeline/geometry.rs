//! Clip-space triangles, and the pixels of each tile that they cover.

use glam::{DMat4, DVec4};

use super::Cull;
use crate::error::Result;
use crate::limits;
use crate::raster::{
    Bins, Clusters, Draw, Faces, Hits, Pattern, Positions, Rasterizer, TILE_BLOCKS, Tile,
    VertexTransform, Visibility,
};
use crate::scene::mesh::check_indices;
use crate::simd::{F32, I32, LANES, Simd, unroll};

/// The side of a block, in pixels.
pub const BLOCK: usize = Pattern::CENTRE.block[0] as usize;

/// The block and the lane of a tile's pixel.
#[inline]
pub fn place_of([x, y]: [usize; 2]) -> (usize, usize) {
    (y / BLOCK * TILE_BLOCKS + x / BLOCK, y % BLOCK * BLOCK + x % BLOCK)
}

/// A mesh that has been checked.
#[derive(Clone, Copy)]
pub struct Geometry<'a> {
    positions: Positions<'a>,
    triangles: &'a [[u32; 3]],
    cull: Cull,
}

impl<'a> Geometry<'a> {
    /// There is a `w` in `weights` for each of `xyz`.
    pub fn new(
        xyz: &'a [[f32; 3]],
        w: &'a [f32],
        triangles: &'a [[u32; 3]],
        cull: Cull,
    ) -> Result<Self> {
        limits::MESH_VERTICES.check(xyz.len() as u64)?;
        limits::MESH_PRIMITIVES.check(triangles.len() as u64)?;
        check_indices("triangle", triangles, xyz.len())?;
        Ok(Self { positions: Positions { xyz, w }, triangles, cull })
    }

    /// Builds the clusters and calls `draw`, unless no triangle can reach an image of this size.
    pub fn prepare(&self, size: [u32; 2], draw: impl FnOnce(&Prepared<'_>)) {
        let flip =
            VertexTransform::new(DMat4::from_diagonal(DVec4::new(1.0, 1.0, -1.0, 1.0)), [0.0; 3]);
        let faces = match self.cull {
            Cull::Back => Faces::CounterClockwise,
            Cull::Front => Faces::Clockwise,
            Cull::None => Faces::Both,
        };
        let clusters = Clusters::new(self.positions, self.triangles);
        if let Some(placed) = Draw::new(&clusters, flip, faces, [-1.0, 1.0], size) {
            let bins = Bins::new([&placed].into_iter(), Pattern::CENTRE, 0..size[1]);
            draw(&Prepared { draw: placed, bins });
        }
    }

    #[inline]
    pub fn corners(&self, triangle: u32) -> [[f32; 4]; 3] {
        unroll!(i in 3 => self.positions.get(self.triangles[triangle as usize][i]))
    }

    /// The x, y and w of each corner of sixteen triangles.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, triangles: &[i32; LANES]) -> [[F32<S>; 3]; 3] {
        let vertices =
            I32::<S>::gather_rows::<3>(bytemuck::must_cast_slice(self.triangles), triangles);
        unroll!(i in 3 => {
            let [x, y, ..] = F32::gather_rows(self.positions.xyz, &vertices[i].lanes());
            [x, y, F32::gather(self.positions.w, vertices[i])[0]]
        })
    }
}

/// A mesh as the rasterizer takes it. Its depths are `-z/w`, since there larger is nearer.
pub struct Prepared<'a> {
    draw: Draw<'a>,
    bins: Bins,
}

impl Prepared<'_> {
    pub fn reaches(&self, tile: &Tile) -> bool {
        self.bins.of(tile).next().is_some()
    }
}

/// One thread's way to what a tile sees. Each answer lasts until the next question.
pub struct TileRasterizer<'a> {
    mesh: &'a Prepared<'a>,
    rasterizer: Rasterizer,
    visibility: Visibility,
    hits: Hits,
}

impl<'a> TileRasterizer<'a> {
    pub fn new(mesh: &'a Prepared<'a>) -> Self {
        let rasterizer = Rasterizer::new(Pattern::CENTRE);
        Self { mesh, rasterizer, visibility: Visibility::default(), hits: Hits::default() }
    }

    /// The nearest triangle at each pixel.
    pub fn nearest<S: Simd>(&mut self, tile: &Tile) -> &Visibility {
        self.visibility.clear::<S>();
        for entry in self.mesh.bins.of(tile) {
            self.rasterizer.draw::<S>(tile, &self.mesh.draw, entry, &mut self.visibility);
        }
        &self.visibility
    }

    /// Every triangle at every pixel, in no order.
    pub fn all<S: Simd>(&mut self, tile: &Tile) -> &Hits {
        let Self { mesh, rasterizer, visibility, hits } = self;
        visibility.clear::<S>();
        hits.clear();
        for entry in mesh.bins.of(tile) {
            rasterizer.for_each_cluster::<S>(
                tile,
                &mesh.draw,
                entry,
                visibility,
                |cluster, nothing| {
                    cluster.collect::<S>(nothing, hits);
                },
            );
        }
        hits
    }
}
