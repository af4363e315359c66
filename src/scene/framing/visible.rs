//! Which parts of a scene cannot be seen from anywhere, and so are not worth framing.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3, Vec3};

use super::extent::Extent;
use super::sample::sample_corners;
use crate::scene::pose::Instance;
use crate::scene::{Alpha, Map, Material, MeshBuilder, Transform, cofactors};

/// Hidden parts are framed along with the rest while the rest spans this share of the whole. A
/// collision box or a clear pane close around a model is then treated as part of it.
const WELL_FRAMED: f64 = 0.75;

/// The vertices that a camera should be fitted to. If none can be seen, that is all of them.
pub(super) fn extent<'a>(instances: &[&'a Instance<'_>]) -> Extent<'a> {
    let whole = Extent::new(instances.iter().copied());
    let diagonal = |bounds: Option<[DVec3; 2]>| bounds.map(|[low, high]| low.distance(high));
    let Some(enough) = diagonal(whole.bounds()).map(|all| WELL_FRAMED * all) else { return whole };
    // For most scenes a sample shows that enough can be seen, and no more triangles are read.
    let sampled = sample_corners(instances).into_flattened().into_iter().map(|point| [point; 2]);
    let sampled = sampled.reduce(|[low, high], [point, _]| [low.min(point), high.max(point)]);
    if diagonal(sampled).is_some_and(|seen| seen >= enough) {
        return whole;
    }
    let mut visibilities = Visibilities::default();
    let shown = instances.iter().copied().filter(|instance| visibilities.may_show(instance));
    let shown = Extent::without_degenerate(shown);
    if diagonal(shown.bounds()).is_some_and(|seen| seen < enough) { shown } else { whole }
}

/// Why no camera can see an instance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hidden {
    /// Its matrix shrinks it to a point, or its triangles to a line.
    Collapsed,
    /// It is wholly transparent, or wholly cut out.
    Clear,
    /// It has only triangles, and none of them has any area.
    Degenerate,
}

impl Hidden {
    /// The reason that hides the first of `instances`, if all of them are hidden.
    pub fn all_of(instances: &[&Instance<'_>]) -> Option<Self> {
        let mut visibilities = Visibilities::default();
        let mut reasons = instances.iter().map(|instance| visibilities.hidden(instance));
        let first = reasons.next()??;
        reasons.all(|reason| reason.is_some()).then_some(first)
    }
}

/// Remembers the answer for each mesh and material, by address, since instances share them.
#[derive(Default)]
pub(super) struct Visibilities(BTreeMap<[usize; 2], Option<Hidden>>);

impl Visibilities {
    pub fn may_show(&mut self, instance: &Instance<'_>) -> bool {
        self.hidden(instance).is_none()
    }

    fn hidden(&mut self, instance: &Instance<'_>) -> Option<Hidden> {
        let (mesh, material) = (instance.mesh.data(), &*instance.material);
        let has_strokes = !mesh.lines.is_empty() || !mesh.points.is_empty();
        let linear = DMat3::from_mat4(instance.world_from_model);
        // Cofactors carry areas, as the matrix itself carries lengths.
        let size = if has_strokes { linear } else { cofactors(linear) };
        if size == DMat3::ZERO && Transform(instance.world_from_model).is_affine() {
            return Some(Hidden::Collapsed);
        }
        let key = [std::ptr::from_ref(mesh).addr(), std::ptr::from_ref(material).addr()];
        *self.0.entry(key).or_insert_with(|| {
            let draws =
                has_strokes || mesh.triangles.iter().any(|triangle| has_area(mesh, triangle));
            if draws {
                is_clear(mesh, material).then_some(Hidden::Clear)
            } else {
                Some(Hidden::Degenerate)
            }
        })
    }
}

/// False if a triangle's corners are in line, or one is not finite. A homogeneous one is not tested.
pub(super) fn has_area(mesh: &MeshBuilder, triangle: &[u32; 3]) -> bool {
    let [a, b, c] = triangle.map(|vertex| Vec3::from(mesh.positions[vertex as usize]).as_dvec3());
    let normal = (b - a).cross(c - a);
    normal != DVec3::ZERO && normal.is_finite() || !mesh.w.is_empty()
}

/// Whether the opacity is sure to be too low everywhere for the surface to show.
pub(in crate::scene) fn is_clear(mesh: &MeshBuilder, material: &Material) -> bool {
    let shows = |alpha: f32| match material.alpha {
        Alpha::Opaque => true,
        Alpha::Mask(cutoff) => alpha >= cutoff,
        Alpha::Blend => alpha > 0.0,
    };
    if shows(0.0) || material.color_matrix.is_some() {
        return false;
    }
    let alpha = material.color.a;
    let vertices_show = match &mesh.colors[..] {
        [] => shows(alpha),
        colors => colors.iter().any(|color| shows(alpha * color[3])),
    };
    let is_zero =
        |map: &Option<Map>, channel| map.as_ref().is_some_and(|map| is_zero(map, channel));
    !vertices_show || is_zero(&material.texture, 3) || is_zero(&material.alpha_map, 0)
}

/// Whether a channel is zero in every texel of a map.
fn is_zero(map: &Map, channel: usize) -> bool {
    let read = |uv: [f32; 2], step: f32| map.texture.sample(uv, [step; 2], [step; 2])[channel];
    let [width, height] = map.texture.size();
    let centre = |index: u32, side: u32| (index as f32 + 0.5) / side as f32;
    // The smallest mipmap settles it at once for nearly every texture, but may have rounded to zero.
    read([0.5; 2], 1.0) == 0.0
        && (0..height)
            .all(|y| (0..width).all(|x| read([centre(x, width), centre(y, height)], 0.0) == 0.0))
}
