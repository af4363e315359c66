//! Clip-space triangles, and the pixels of each tile that they cover.

use std::marker::PhantomData;

use glam::{DMat4, DVec4};

use super::Cull;
use crate::error::Result;
use crate::limits;
use crate::raster::{
    Bins, Clusters, Draw, Faces, Hits, Interpolator, NO_DRAW, Pattern, Positions, Rasterizer,
    TILE_BLOCKS, Tile, VertexTransform, Visibility, rule,
};
use crate::render::tiles::{Band, Target, Work};
use crate::scene::check_indices;
use crate::simd::{LANES, Simd, SimdPath, set_bits, unroll};

/// A mesh that has been checked.
#[derive(Clone, Copy)]
pub struct Geometry<'a> {
    positions: Positions<'a>,
    pub triangles: &'a [[u32; 3]],
    cull: Cull,
}

/// A pixel of a tile that a triangle covers.
#[derive(Clone, Copy, Debug)]
pub struct Covered {
    pub pixel: [u16; 2],
    pub triangle: u32,
    /// `z/w`.
    pub depth: f32,
}

/// Answers questions about one tile. Each answer lasts until the next question.
pub trait TileCoverage {
    /// The nearest triangle at each pixel that has one.
    fn nearest(&mut self) -> &[Covered];
    /// Every triangle at every pixel, in input order.
    fn all(&mut self) -> &[Covered];
}

/// What is done with each tile. Being a trait object, it keeps the kernels out of callers' builds.
pub type Visit<'a, P> = dyn Fn(&mut dyn TileCoverage, &mut Target<'_, P>) + Sync + 'a;

impl<'a> Geometry<'a> {
    pub fn new(
        xyz: &'a [[f32; 3]],
        weights: &'a [f32],
        triangles: &'a [[u32; 3]],
        cull: Cull,
    ) -> Result<Self> {
        limits::MESH_VERTICES.check(xyz.len() as u64)?;
        limits::MESH_PRIMITIVES.check(triangles.len() as u64)?;
        check_indices("triangle", triangles, xyz.len())?;
        Ok(Self { positions: Positions { xyz, weights }, triangles, cull })
    }

    /// Visits, in parallel, each tile of `pixels` that the triangles may reach.
    pub fn for_each_tile<P: Send>(
        self,
        simd: SimdPath,
        size: [u32; 2],
        pixels: &mut [P],
        visit: &Visit<'_, P>,
    ) {
        // The rasterizer takes a larger depth to be nearer.
        let flip =
            VertexTransform::new(DMat4::from_diagonal(DVec4::new(1.0, 1.0, -1.0, 1.0)), [0.0; 3]);
        let faces = match self.cull {
            Cull::Back => Faces::CounterClockwise,
            Cull::Front => Faces::Clockwise,
            Cull::None => Faces::Both,
        };
        let clusters = Clusters::new(self.positions, self.triangles);
        if let Some(draw) = &Draw::new(&clusters, flip, faces, [-1.0, 1.0], size) {
            let bins = &Bins::new([draw].into_iter(), Pattern::CENTRE, 0..size[1]);
            Band::new(simd, Pattern::CENTRE, size, 0..size[1])
                .draw(pixels, &Visits { draw, bins, visit });
        }
    }

    #[inline]
    pub fn interpolator(&self, triangle: u32) -> Interpolator {
        Interpolator::new(
            unroll!(i in 3 => self.positions.get(self.triangles[triangle as usize][i])),
        )
    }
}

impl Covered {
    #[inline(always)]
    pub fn ray(&self, tile: &Tile) -> rule::Ray {
        tile.ray(unroll!(axis in 2 => f64::from(16 * self.pixel[axis] + 8)))
    }

    /// This pixel of a tile's target.
    #[inline(always)]
    pub fn of<'t, P>(&self, target: &'t mut Target<'_, P>) -> &'t mut P {
        &mut target.row(self.pixel[1].into())[usize::from(self.pixel[0])]
    }
}

struct Visits<'a, P> {
    draw: &'a Draw<'a>,
    bins: &'a Bins,
    visit: &'a Visit<'a, P>,
}

impl<P: Send> Work for Visits<'_, P> {
    type Pixel = P;

    fn fill<'a, S: Simd>(
        &self,
        pattern: &'static Pattern,
        targets: impl Iterator<Item = Target<'a, P>>,
    ) where
        P: 'a,
    {
        let mut memory = Memory {
            rasterizer: Rasterizer::new(pattern),
            visibility: Visibility::default(),
            hits: Hits::default(),
            covered: Vec::new(),
        };
        for mut target in targets.filter(|target| self.bins.of(&target.tile).next().is_some()) {
            let mut tile = Covering {
                tile: target.tile,
                draw: self.draw,
                bins: self.bins,
                memory: &mut memory,
                simd: PhantomData::<S>,
            };
            (self.visit)(&mut tile, &mut target);
        }
    }
}

struct Memory {
    rasterizer: Rasterizer,
    visibility: Visibility,
    hits: Hits,
    covered: Vec<Covered>,
}

struct Covering<'a, S> {
    tile: Tile,
    draw: &'a Draw<'a>,
    bins: &'a Bins,
    memory: &'a mut Memory,
    simd: PhantomData<S>,
}

impl<S: Simd> TileCoverage for Covering<'_, S> {
    fn nearest(&mut self) -> &[Covered] {
        let Memory { rasterizer, visibility, covered, .. } = self.memory;
        visibility.clear::<S>();
        self.bins
            .of(&self.tile)
            .for_each(|binned| rasterizer.draw::<S>(&self.tile, self.draw, binned, visibility));
        covered.clear();
        for (block, surfaces) in visibility.blocks().iter().enumerate() {
            for lane in (0..LANES).filter(|&lane| surfaces.draw[lane] != NO_DRAW) {
                covered.extend(at(
                    &self.tile,
                    block,
                    lane,
                    surfaces.triangle[lane],
                    surfaces.depth[lane],
                ));
            }
        }
        covered
    }

    fn all(&mut self) -> &[Covered] {
        let Memory { rasterizer, visibility, hits, covered } = self.memory;
        visibility.clear::<S>();
        hits.clear();
        for binned in self.bins.of(&self.tile) {
            rasterizer.for_each_cluster::<S>(
                &self.tile,
                self.draw,
                binned,
                visibility,
                |coverage, nothing| {
                    coverage.collect::<S>(nothing, hits);
                },
            );
        }
        let mut order: Vec<_> = hits.list.iter().zip(&hits.depths).collect();
        order.sort_by_key(|(hit, _)| hit.triangle);
        covered.clear();
        for (hit, depths) in order {
            let pixel = |lane| at(&self.tile, hit.block.into(), lane, hit.triangle, depths[lane]);
            covered.extend(set_bits(hit.samples).filter_map(pixel));
        }
        covered
    }
}

/// One lane of a block of 4x4 pixels, unless it is past the image's edge.
#[inline]
fn at(tile: &Tile, block: usize, lane: usize, triangle: i32, depth: f32) -> Option<Covered> {
    let [x, y] = [block % TILE_BLOCKS * 4 + lane % 4, block / TILE_BLOCKS * 4 + lane / 4];
    let covered =
        Covered { pixel: [x as u16, y as u16], triangle: triangle as u32, depth: 0.0 - depth };
    (x < tile.size[0] as usize && y < tile.size[1] as usize).then_some(covered)
}

/// The interpolators of the triangles met so far. Neighbouring pixels mostly share a few.
pub struct Interpolators<'a> {
    geometry: Geometry<'a>,
    pub list: Vec<Interpolator>,
    /// A triangle that was met lately, and its place in the list.
    recent: [(u32, u32); 256],
}

impl<'a> Interpolators<'a> {
    pub fn new(geometry: Geometry<'a>) -> Self {
        Self { geometry, list: Vec::new(), recent: [(u32::MAX, 0); _] }
    }

    /// The place in the list of a triangle's interpolator.
    #[inline]
    pub fn place(&mut self, triangle: u32) -> usize {
        let slot = &mut self.recent[(triangle.wrapping_mul(0x9e37_79b9) >> 24) as usize];
        if slot.0 != triangle {
            *slot = (triangle, self.list.len() as u32);
            self.list.push(self.geometry.interpolator(triangle));
        }
        slot.1 as usize
    }
}
