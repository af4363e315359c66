//! How far a posed scene reaches in given directions, from its real vertices.

use std::array::from_fn;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::{DMat4, DVec3, DVec4, Vec3};
use rayon::prelude::*;

use super::bulk::Ball;
use super::visible::has_area;
use crate::error::Result;
use crate::scene::pose::Instance;
use crate::scene::{MeshBuilder, Scene};
use crate::simd::unroll;

/// How many vertices or indices are one piece of parallel work.
const TASK: usize = 1 << 14;
/// How many vertices share a box.
const RUN: usize = 256;

/// For each of six directions `d`, the greatest `d . p` over some points `p`. Maxima do not
/// depend on the order of the work.
pub(in crate::scene) type Reach = [f64; 6];

pub(in crate::scene) const NOWHERE: Reach = [f64::NEG_INFINITY; 6];

/// The directions whose reach is a bounding box.
pub(in crate::scene) const BOX: [DVec3; 6] =
    [DVec3::NEG_X, DVec3::NEG_Y, DVec3::NEG_Z, DVec3::X, DVec3::Y, DVec3::Z];

impl Scene {
    /// The least and the greatest corner of the box around everything that is drawn, in the world
    /// at the scene's time. Points at infinity are left out; with no others, there is no box.
    ///
    /// # Errors
    ///
    /// If the hierarchy, a transform or a material makes no sense.
    pub fn bounds(&self) -> Result<Option<[[f64; 3]; 2]>> {
        let instances = self.instances(&self.placements()?)?;
        Ok(Extent::new(instances.iter()).bounds().map(|corners| corners.map(Into::into)))
    }

    /// The number of triangles, counted once for each object that shows them.
    pub fn triangle_count(&self) -> u64 {
        let parts = self.objects.iter().flat_map(|object| &object.parts);
        parts.map(|part| part.mesh.triangles().len() as u64).sum()
    }
}

/// The vertices of some instances, ready to be measured.
pub(crate) struct Extent<'a> {
    meshes: Vec<Copies<'a>>,
    /// If there is a ball, the vertices outside it are left out.
    pub(super) within: Option<Ball>,
}

/// One mesh, and every place that it is drawn.
struct Copies<'a> {
    mesh: &'a MeshBuilder,
    /// Whether some primitive uses each vertex.
    used: Vec<AtomicBool>,
    runs: Vec<VertexRun>,
    places: Vec<&'a DMat4>,
}

/// A run of vertices that starts with one in use, and the box around those in use.
struct VertexRun {
    vertices: Range<usize>,
    corners: [Vec3; 2],
}

/// Measures one copy of a mesh in six directions.
struct Gauge<'a> {
    copies: &'a Copies<'a>,
    world_from_model: &'a DMat4,
    within: Option<Ball>,
    /// Their dot products with a position in the mesh give `d . p` times its w in the world.
    planes: [DVec4; 6],
    /// Its dot product with a position in the mesh gives that w.
    world_w: DVec4,
}

impl<'a> Extent<'a> {
    pub fn new<'b: 'a>(instances: impl Iterator<Item = &'a Instance<'b>>) -> Self {
        Self::of_triangles(instances, |_, _| true)
    }

    /// As [`Extent::new`], without the vertices that only degenerate triangles use.
    pub(super) fn without_degenerate<'b: 'a>(
        instances: impl Iterator<Item = &'a Instance<'b>>,
    ) -> Self {
        Self::of_triangles(instances, has_area)
    }

    /// Measures all lines and points, and the triangles that `keep` accepts.
    fn of_triangles<'b: 'a>(
        instances: impl Iterator<Item = &'a Instance<'b>>,
        keep: impl Fn(&MeshBuilder, &[u32; 3]) -> bool + Sync,
    ) -> Self {
        let address = |instance: &Instance<'_>| std::ptr::from_ref(instance.mesh.data());
        let mut instances: Vec<_> = instances.collect();
        instances.sort_unstable_by_key(|instance| address(instance));
        let meshes = instances.par_chunk_by(|a, b| address(a) == address(b));
        Self { meshes: meshes.map(|copies| Copies::new(copies, &keep)).collect(), within: None }
    }

    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        self.reach(BOX).map(corners)
    }

    /// The reach of the finite vertices, if there are any.
    ///
    /// The first vertices of the runs come close to the answer. Then only the few runs whose
    /// boxes reach farther need to be read.
    pub fn reach(&self, directions: [DVec3; 6]) -> Option<Reach> {
        let sure =
            self.farthest_of(directions, |gauge, run| gauge.reach(run.vertices.clone().take(1)));
        let rest = self.farthest_of(directions, |gauge, run| {
            if gauge.may_pass(run, sure) { gauge.reach(run.vertices.clone()) } else { NOWHERE }
        });
        let reach = farthest(sure, rest);
        reach.iter().all(|reach| reach.is_finite()).then_some(reach)
    }

    fn farthest_of(
        &self,
        directions: [DVec3; 6],
        measure: impl Fn(&Gauge<'_>, &VertexRun) -> Reach + Sync,
    ) -> Reach {
        let gauges = self.meshes.par_iter().flat_map(|copies| {
            copies
                .places
                .par_iter()
                .map(move |place| Gauge::new(copies, place, directions, self.within))
        });
        let reaches = gauges.map(|gauge| {
            let runs = gauge.copies.runs.par_iter().with_min_len(TASK / RUN);
            runs.map(|run| measure(&gauge, run)).reduce(|| NOWHERE, farthest)
        });
        reaches.reduce(|| NOWHERE, farthest)
    }
}

impl<'a> Copies<'a> {
    fn new(
        instances: &[&'a Instance<'_>],
        keep: &(impl Fn(&MeshBuilder, &[u32; 3]) -> bool + Sync),
    ) -> Self {
        let mesh = instances[0].mesh.data();
        let used: Vec<_> = mesh.positions.iter().map(|_| AtomicBool::new(false)).collect();
        let mark = |indices: &[u32]| {
            indices.iter().for_each(|&index| used[index as usize].store(true, Relaxed));
        };
        mesh.triangles.par_chunks(TASK).for_each(|triangles| {
            triangles
                .iter()
                .filter(|corners| keep(mesh, corners))
                .for_each(|corners| mark(corners));
        });
        for indices in [mesh.lines.as_flattened(), &mesh.points] {
            indices.par_chunks(TASK).for_each(mark);
        }
        let runs = (0..used.len().div_ceil(RUN)).into_par_iter().filter_map(|run| {
            let end = used.len().min((run + 1) * RUN);
            let mut vertices = (run * RUN..end).filter(|&vertex| used[vertex].load(Relaxed));
            let first = vertices.next()?;
            let at = |vertex: usize| Vec3::from(mesh.positions[vertex]);
            Some(VertexRun {
                vertices: first..end,
                corners: vertices.map(at).fold([at(first); 2], widen),
            })
        });
        let places = instances.iter().map(|instance| &instance.world_from_model).collect();
        Self { mesh, runs: runs.collect(), used, places }
    }
}

/// Grows a box to hold `point`.
///
/// A NaN in `point` is passed over, and one in the box stays, so that the box is never too small.
#[inline]
fn widen([low, high]: [Vec3; 2], point: Vec3) -> [Vec3; 2] {
    [Vec3::select(point.cmplt(low), point, low), Vec3::select(point.cmpgt(high), point, high)]
}

impl<'a> Gauge<'a> {
    fn new(
        copies: &'a Copies<'a>,
        world_from_model: &'a DMat4,
        directions: [DVec3; 6],
        within: Option<Ball>,
    ) -> Self {
        let transposed = world_from_model.transpose();
        let planes = directions.map(|direction| transposed * direction.extend(0.0));
        Self { copies, world_from_model, within, planes, world_w: transposed.w_axis }
    }

    /// False only if no vertex of the run reaches past `sure`. A box bounds the run only if
    /// every w is 1.
    fn may_pass(&self, run: &VertexRun, sure: Reach) -> bool {
        let [low, high] = run.corners.map(|corner| corner.as_dvec3());
        let falls_short = |(plane, sure): (&DVec4, f64)| {
            let corner = DVec3::select(plane.truncate().cmpgt(DVec3::ZERO), high, low);
            plane.dot(corner.extend(1.0)) <= sure
        };
        let has_other_w = self.world_w != DVec4::W || !self.copies.mesh.w.is_empty();
        has_other_w || !self.planes.iter().zip(sure).all(falls_short)
    }

    fn reach(&self, vertices: impl Iterator<Item = usize>) -> Reach {
        let mut reach = NOWHERE;
        // With each coordinate's six factors together, the compiler can use lanes.
        let [x, y, z, w]: [Reach; 4] = from_fn(|i| from_fn(|side| self.planes[side][i]));
        for vertex in vertices.filter(|&vertex| self.copies.used[vertex].load(Relaxed)) {
            let position = self.copies.mesh.position(vertex);
            let position = DVec4::from(unroll!(i in 4 => f64::from(position[i])));
            // A coordinate that is not finite makes `q` infinite or NaN, even times zero.
            let q = self.world_w.dot(position);
            let is_inside =
                |ball: Ball| ball.contains((*self.world_from_model * position).truncate() / q);
            if q > 0.0 && q < f64::INFINITY && self.within.is_none_or(is_inside) {
                let scale = 1.0 / q;
                let own = unroll!(i in [0, 1, 2, 3, 4, 5] => {
                    (x[i] * position.x + y[i] * position.y + z[i] * position.z + w[i] * position.w) * scale
                });
                reach = farthest(reach, own);
            }
        }
        reach
    }
}

#[inline]
pub(in crate::scene) fn farthest(a: Reach, b: Reach) -> Reach {
    unroll!(side in [0, 1, 2, 3, 4, 5] => if b[side] > a[side] { b[side] } else { a[side] })
}

/// The least and greatest corners of a box, from its reach along [`BOX`].
///
/// Adding to zero turns -0, which would depend on the order of the work, into 0.
pub(in crate::scene) fn corners(reach: Reach) -> [DVec3; 2] {
    [DVec3::ZERO - DVec3::from_slice(&reach[..3]), DVec3::ZERO + DVec3::from_slice(&reach[3..])]
}
