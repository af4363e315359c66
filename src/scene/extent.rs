//! How far a posed scene reaches in given directions, from its real vertices.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::{DMat4, DVec3, DVec4};
use rayon::prelude::*;

use super::pose::Instance;
use super::{Mesh, Scene, Transform};
use crate::error::Result;

/// How many vertices or indices are one piece of parallel work.
const CHUNK: usize = 1 << 14;

/// For each of six directions `d`, the greatest `d . p` over some points `p`. Maxima do not
/// depend on the order of the work.
pub(super) type Reach = [f64; 6];

pub(super) const NOWHERE: Reach = [f64::NEG_INFINITY; 6];

/// The directions whose reach is a bounding box.
pub(super) const BOX: [DVec3; 6] =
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
pub(crate) struct Extent<'a>(Vec<Copies<'a>>);

/// One mesh, and every place that it is drawn.
struct Copies<'a> {
    mesh: &'a Mesh,
    /// Whether some primitive uses each vertex.
    used: Vec<AtomicBool>,
    places: Vec<&'a DMat4>,
    /// The mesh's own box, if it has enough copies to repay the trouble.
    corners: Option<[DVec3; 2]>,
}

impl<'a> Extent<'a> {
    pub fn new<'b: 'a>(instances: impl Iterator<Item = &'a Instance<'b>>) -> Self {
        let address = |instance: &Instance<'_>| std::ptr::from_ref(instance.mesh.data());
        let mut instances: Vec<_> = instances.collect();
        instances.sort_unstable_by_key(|instance| address(instance));
        Self(instances.par_chunk_by(|a, b| address(a) == address(b)).map(Copies::new).collect())
    }

    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        self.reach(BOX).map(corners)
    }

    /// The reach of the finite vertices, if there are any.
    pub fn reach(&self, directions: [DVec3; 6]) -> Option<Reach> {
        // A copy whose box falls short of what the others are sure to reach need not be read.
        let sure = self.0.iter().flat_map(|copies| {
            copies.places.iter().filter_map(move |place| copies.box_reach(place, directions))
        });
        let sure = sure.map(|[least, _]| least).fold(NOWHERE, farthest);
        let reaches = self.0.par_iter().flat_map(|copies| {
            let may_count = move |place: &&&DMat4| {
                let range = copies.box_reach(place, directions);
                range.is_none_or(|[_, most]| (0..6).any(|side| most[side] >= sure[side]))
            };
            copies
                .places
                .par_iter()
                .filter(may_count)
                .map(move |place| copies.reach(place, directions))
        });
        let reach = reaches.reduce(|| NOWHERE, farthest);
        reach.iter().all(|reach| reach.is_finite()).then_some(reach)
    }
}

impl<'a> Copies<'a> {
    fn new(instances: &[&'a Instance<'_>]) -> Self {
        let mesh: &Mesh = &instances[0].mesh;
        let data = mesh.data();
        let used: Vec<_> = data.positions.iter().map(|_| AtomicBool::new(false)).collect();
        for indices in [data.triangles.as_flattened(), data.lines.as_flattened(), &data.points] {
            indices.par_chunks(CHUNK).for_each(|indices| {
                indices.iter().for_each(|&index| used[index as usize].store(true, Relaxed));
            });
        }
        let places = instances.iter().map(|instance| &instance.world_from_model).collect();
        let mut copies = Self { mesh, used, places, corners: None };
        if instances.len() > 2 && data.weights.is_empty() {
            let own = corners(copies.reach(&DMat4::IDENTITY, BOX));
            copies.corners = own[0].is_finite().then_some(own);
        }
        copies
    }

    /// The least and the most that one copy can reach, judging by the mesh's box.
    fn box_reach(&self, place: &DMat4, directions: [DVec3; 6]) -> Option<[Reach; 2]> {
        let [low, high] = self.corners.filter(|_| Transform(*place).is_affine())?;
        let planes = in_model(place, directions);
        let corner = |plane: DVec4, toward: DVec3, away: DVec3| {
            plane.dot(DVec3::select(plane.truncate().cmpgt(DVec3::ZERO), toward, away).extend(1.0))
        };
        Some([
            planes.map(|plane| corner(plane, low, high)),
            planes.map(|plane| corner(plane, high, low)),
        ])
    }

    fn reach(&self, place: &DMat4, directions: [DVec3; 6]) -> Reach {
        let (data, planes, weight) = (self.mesh.data(), in_model(place, directions), place.row(3));
        let chunks = self.used.par_chunks(CHUNK).enumerate().map(|(chunk, used)| {
            let mut reach = NOWHERE;
            for (vertex, used) in (chunk * CHUNK..).zip(used) {
                let position = DVec4::from(data.position(vertex).map(f64::from));
                // A coordinate that is not finite makes `q` infinite or NaN, even times zero.
                let q = weight.dot(position);
                if used.load(Relaxed) && q > 0.0 && q < f64::INFINITY {
                    let scale = 1.0 / q;
                    reach = farthest(reach, planes.map(|plane| plane.dot(position) * scale));
                }
            }
            reach
        });
        chunks.reduce(|| NOWHERE, farthest)
    }
}

/// The planes that give `d . p` for world directions `d` straight from a model's positions.
fn in_model(world_from_model: &DMat4, directions: [DVec3; 6]) -> [DVec4; 6] {
    let transposed = world_from_model.transpose();
    directions.map(|direction| transposed * direction.extend(0.0))
}

#[inline]
pub(super) fn farthest(a: Reach, b: Reach) -> Reach {
    std::array::from_fn(|side| if b[side] > a[side] { b[side] } else { a[side] })
}

/// Adding to zero turns -0, which would depend on the order of the work, into 0.
pub(super) fn corners(reach: Reach) -> [DVec3; 2] {
    [DVec3::ZERO - DVec3::from_slice(&reach[..3]), DVec3::ZERO + DVec3::from_slice(&reach[3..])]
}
