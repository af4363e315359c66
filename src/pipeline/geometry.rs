//! Clip-space triangles, and the pixels of each tile that they cover.

use std::ops::Range;

use glam::{DMat4, DVec4};

use super::Cull;
use crate::error::Result;
use crate::limits;
use crate::raster::{
    Bins, Clusters, Draw, Faces, Hits, MOST_HITS, Pattern, Positions, Primitives, Rasterizer, Tile,
    VertexTransform, Visibility,
};
use crate::scene::mesh::check_indices;
use crate::simd::{F32, I32, LANES, Simd, unroll};

/// A mesh that has been checked.
#[derive(Clone, Copy)]
pub struct Geometry<'a> {
    pub positions: Positions<'a>,
    pub triangles: &'a [[u32; 3]],
    cull: Cull,
}

impl<'a> Geometry<'a> {
    /// There is a `w` for each of `xyz`.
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

    pub fn clusters(&self) -> Clusters {
        Clusters::new(self.positions, self.triangles)
    }

    /// Calls `draw` with the mesh's `clusters` in place, unless none can reach a picture of this size.
    pub fn prepare(&self, clusters: &Clusters, size: [u32; 2], draw: impl FnOnce(&Prepared<'_>)) {
        let flip =
            VertexTransform::new(DMat4::from_diagonal(DVec4::new(1.0, 1.0, -1.0, 1.0)), [0.0; 3]);
        let faces = match self.cull {
            Cull::Back => Faces::CounterClockwise,
            Cull::Front => Faces::Clockwise,
            Cull::None => Faces::Both,
        };
        if let Some(placed) =
            Draw::new(Primitives::Triangles(clusters), flip, faces, [-1.0, 1.0], size)
        {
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

    /// Every hit of the triangles from `first` on, in no order, up to as many triangles as a thread
    /// may hold the hits of. Also returns the first triangle that was left for another round.
    pub fn all_from<S: Simd>(&mut self, tile: &Tile, first: i32) -> (&Hits, Option<i32>) {
        let Self { mesh, rasterizer, visibility, hits } = self;
        visibility.clear::<S>();
        hits.clear();
        let mut end = None;
        for entry in mesh.bins.of(tile) {
            rasterizer.for_each_cluster::<S>(
                tile,
                &mesh.draw,
                entry,
                visibility,
                |cluster, empty| {
                    let new = hits.list.len();
                    cluster.collect::<S>(empty, hits);
                    if first > 0 || end.is_some() {
                        keep_triangles(hits, new, first..end.unwrap_or(i32::MAX));
                    }
                    if hits.list.len() > MOST_HITS {
                        // A triangle has at most one hit a block, so the median is past the first.
                        let mut triangles: Vec<_> =
                            hits.list.iter().map(|hit| hit.triangle).collect();
                        let median = *triangles.select_nth_unstable(MOST_HITS / 2).1;
                        keep_triangles(hits, 0, first..median);
                        end = Some(median);
                    }
                },
            );
        }
        (hits, end)
    }
}

/// Drops the hits from `first` on that are of other triangles than these.
fn keep_triangles(hits: &mut Hits, first: usize, triangles: Range<i32>) {
    hits.retain(first, |hit, _| if triangles.contains(&hit.triangle) { hit.samples } else { 0 });
}
