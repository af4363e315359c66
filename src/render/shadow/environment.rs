//! The depth maps of an environment's beams, which are fitted to the scene and not to the view.
//!
//! Each beam has a map that just holds the solid things. A floor or a wall would make that map
//! coarse, so those count in a second, wider one, if they need any.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::{DMat4, DVec3, DVec4};
use rayon::prelude::*;

use super::casters::Casters;
use super::{casters, depth_map, is_solid};
use crate::cache::get_or_build;
use crate::scene::{Extent, Instance, Pose, View};
use crate::shade::{Beam, BeamMap, BeamShadow, BeamShadows, DrawDepths};
use crate::simd::SimdPath;

/// How many beams stand for an environment. The mean error is then about 1% of the light.
pub const BEAMS: usize = 128;
/// A surface whose least side is under this share of its greatest may be a floor or a wall.
const THIN: f64 = 0.1;
/// Such surfaces get a map of their own if they make the scene this many times as large.
const WIDER: f64 = 1.5;

/// The last shadows that a renderer was asked for.
#[derive(Default)]
pub struct BeamCache(Mutex<Option<Arc<Cast>>>);

/// Some casters, and the shadows that they cast.
struct Cast {
    casters: Casters,
    shadows: Arc<BeamShadows>,
    /// How many beams some thread has taken on. Views that start together so share the drawing.
    taken: AtomicUsize,
}

impl BeamCache {
    /// The shadows of a pose, unless nothing in it can cast any. They are drawn only if a beam or a
    /// caster has changed, and are the same either way.
    pub fn shadows(
        &self,
        simd: SimdPath,
        pose: &Pose<'_>,
        beams: &[Beam],
    ) -> Option<Arc<BeamShadows>> {
        let subjects = Subjects::new(pose)?;
        let view = View { origin: subjects.origin, ..pose.view };
        let cast = self.entry(Casters::new(pose.instances.iter(), &view), view.origin, beams);
        let all = &cast.shadows.beams;
        if all.iter().any(|shadow| shadow.maps.get().is_none()) {
            let (casters, extents) =
                (casters(simd, pose.instances.iter(), &view), subjects.extents());
            let draw = |index: usize| {
                let map = |extent| subjects.map(&*casters, extent, all[index].beam, index);
                get_or_build(&all[index].maps, || extents.iter().filter_map(map).collect());
            };
            let taken = all.par_iter().map(|_| cast.taken.fetch_add(1, Ordering::Relaxed));
            taken.filter(|&index| index < all.len()).for_each(draw);
            // Waiting for those that another view has taken could deadlock, so both draw them.
            (0..all.len()).into_par_iter().for_each(draw);
        }
        Some(Arc::clone(&cast.shadows))
    }

    /// What is kept of these casters and beams, or else a new entry with no maps yet.
    fn entry(&self, casters: Casters, origin: DVec3, beams: &[Beam]) -> Arc<Cast> {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|last| {
            last.shadows.beams.iter().map(|shadow| &shadow.beam).ne(beams)
                || last.casters != casters
        });
        Arc::clone(last.get_or_insert_with(|| {
            let beams = beams.iter().map(|&beam| BeamShadow { beam, maps: OnceLock::new() });
            let shadows = Arc::new(BeamShadows { origin, beams: beams.collect() });
            Arc::new(Cast { casters, shadows, taken: AtomicUsize::new(0) })
        }))
    }
}

/// The instances that the maps are fitted to.
struct Subjects<'a> {
    bulky: Vec<&'a Instance<'a>>,
    thin: Vec<&'a Instance<'a>>,
    /// Somewhere among them, so that `f32` is precise there.
    origin: DVec3,
}

impl<'a> Subjects<'a> {
    fn new(pose: &'a Pose<'a>) -> Option<Self> {
        let solids = pose.instances.iter().filter(|instance| is_solid(instance));
        let (mut thin, bulky): (Vec<_>, Vec<_>) = solids.partition(|one| thickness(one) < THIN);
        let first = bulky.first().or(thin.first())?;
        let centre = DVec4::from(first.mesh.clusters().extent()[0].map(f64::from));
        let centre = first.world_from_model * centre;
        let origin = Some(centre.truncate() / centre.w).filter(|origin| origin.is_finite());
        // A lone plane cannot shadow itself, and only its part under the others can shadow them.
        if !bulky.is_empty() && matches!(thin[..], [only] if thickness(only) == 0.0) {
            thin.clear();
        }
        Some(Self { bulky, thin, origin: origin.unwrap_or_default() })
    }

    /// What each of a beam's maps holds, the finest first.
    fn extents(&self) -> Vec<Extent<'a>> {
        let whole = Extent::new(self.bulky.iter().chain(&self.thin).copied());
        if self.thin.is_empty() {
            return vec![whole];
        }
        let bulk = Extent::new(self.bulky.iter().copied());
        let size = |extent: &Extent<'_>| extent.bounds().map(|[low, high]| low.distance(high));
        match size(&bulk).zip(size(&whole)) {
            Some((small, large)) if large > WIDER * small => vec![bulk, whole],
            _ => vec![whole],
        }
    }

    /// The map of the beam with this `index`, unless the extent has no area as the beam sees it.
    fn map(
        &self,
        casters: &dyn DrawDepths,
        extent: &Extent<'_>,
        beam: Beam,
        index: usize,
    ) -> Option<BeamMap> {
        // Beams from one sun are nearly parallel. Their texels must not line up, or they would show.
        let offset = [0.754_877_666, 0.569_840_291].map(|step| (index as f64 * step).fract());
        let along = DVec3::from(beam.direction.map(f64::from));
        let (across, down) = along.normalize().any_orthonormal_pair();
        let reach = extent.reach([-across, -down, -along, across, down, along])?;
        let widths = [reach[0] + reach[3], reach[1] + reach[4]];
        let texels = widths.map(|width| width / (BeamMap::SIDE - 2 * BeamMap::MARGIN) as f64);
        let [column, row] = [0, 1].map(|i| {
            let axis = [across, down][i];
            let first =
                (axis.dot(self.origin) + reach[i]) / texels[i] + BeamMap::MARGIN as f64 - offset[i];
            (axis / texels[i]).extend(first)
        });
        let rows = [column, row].map(|row| (row - DVec4::W * 0.5).to_array().map(|v| v as f32));
        let steps = [across * texels[0], down * texels[1]].map(|step| step.as_vec3());
        let is_usable = steps.iter().all(|step| step.length_squared().is_normal())
            && rows.as_flattened().iter().all(|entry| entry.is_finite());
        let grid_from_local =
            DMat4::from_cols(column, row, along.extend(0.0), DVec4::W).transpose();
        is_usable.then(|| {
            let depths = depth_map(casters, grid_from_local, BeamMap::SIDE);
            BeamMap::new(rows, steps.map(Into::into), beam.spread, depths)
        })
    }
}

/// The least side of an instance's own box, as a share of the greatest.
fn thickness(instance: &Instance<'_>) -> f64 {
    let reach = instance.mesh.clusters().extent()[1];
    let side = |axis: usize| {
        f64::from(reach[axis]) * instance.world_from_model.col(axis).truncate().length()
    };
    let sides = DVec3::from([0, 1, 2].map(side));
    sides.min_element() / sides.max_element()
}
