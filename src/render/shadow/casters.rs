//! The surfaces that block light, in a binary BVH, so that a page soon finds the few that it shows.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{DMat3, DMat4, DVec3, DVec4};

use crate::aabb::Aabb;
use crate::scene::{Alpha, Instance, Map, Material, Mesh, PartId, PosedMaterial, Transform, View};

/// A surface that blends blocks light where its opacity is at least this.
const BLENDED_CUTOFF: f32 = 0.5;
/// The most casters in a leaf of the BVH.
const LEAF: usize = 8;

/// An instance that borrows nothing, so that a frame can keep it beside its pose.
pub struct Caster {
    pub part: PartId,
    mesh: Mesh,
    /// Opaque or a mask.
    material: Arc<Material>,
    world_from_model: DMat4,
    /// In the view's local space. There is none if it may reach infinity.
    bounds: Option<Aabb<f64, 3>>,
}

impl Caster {
    pub fn instance(&self) -> Instance<'_> {
        Instance {
            mesh: Cow::Borrowed(&self.mesh),
            material: PosedMaterial::Still(&self.material),
            world_from_model: self.world_from_model,
            id: self.part.0,
            first_triangle: self.part.1,
            decal: false,
            stroking: None,
        }
    }
}

/// Casters are equal if they cast the same shadow. A skin's mesh is made anew for each frame, so
/// meshes are compared by what they hold.
impl PartialEq for Caster {
    fn eq(&self, other: &Self) -> bool {
        let ([a, b], [ours, theirs]) =
            ([self.mesh.data(), other.mesh.data()], [&*self.material, &*other.material]);
        let is_same_mesh = std::ptr::eq(a, b)
            || (&a.positions, &a.w, &a.triangles, &a.uvs, &a.colors)
                == (&b.positions, &b.w, &b.triangles, &b.uvs, &b.colors);
        self.world_from_model == other.world_from_model && cut_alike(ours, theirs) && is_same_mesh
    }
}

/// Whether two materials have the same holes.
fn cut_alike(a: &Material, b: &Material) -> bool {
    let read_alike = |a: &Option<Map>, b: &Option<Map>| match (a, b) {
        (Some(a), Some(b)) => {
            a.texture.is(&b.texture)
                && (a.coordinates, a.transform, a.wrap, a.filter)
                    == (b.coordinates, b.transform, b.wrap, b.filter)
        }
        _ => a.is_none() && b.is_none(),
    };
    let is_same_glass = (a.transmission, a.metallic) == (b.transmission, b.metallic)
        && read_alike(&a.transmission_map, &b.transmission_map)
        && read_alike(a.map_of_metal(), b.map_of_metal());
    (a.alpha, a.color, a.color_matrix) == (b.alpha, b.color, b.color_matrix)
        && read_alike(&a.texture, &b.texture)
        && read_alike(&a.alpha_map, &b.alpha_map)
        && a.cuts_out_glass == b.cuts_out_glass
        && (!a.cuts_out_glass || is_same_glass)
}

impl PartialEq for Casters {
    fn eq(&self, other: &Self) -> bool {
        self.unbounded == other.unbounded && self.bounded == other.bounded
    }
}

pub struct Casters {
    unbounded: Vec<Caster>,
    /// In the order of the leaves. A node gives the first half of its casters to its first child.
    bounded: Vec<Caster>,
    /// The root is at 1, and the children of `n` are at `2n` and `2n + 1`.
    nodes: Vec<Aabb<f64, 3>>,
}

impl Casters {
    pub fn new<'a>(instances: impl Iterator<Item = &'a Instance<'a>>, view: &View) -> Self {
        let mut materials = Materials::default();
        let casters = instances.filter(|instance| casts(instance)).map(|instance| Caster {
            part: instance.part(),
            mesh: Mesh::clone(&instance.mesh),
            material: materials.for_casting(&instance.material),
            world_from_model: instance.world_from_model,
            bounds: bounds(&instance.mesh, view.local_from(&instance.world_from_model)),
        });
        let (mut bounded, unbounded): (Vec<_>, _) = casters.partition(|one| one.bounds.is_some());
        let mut nodes = vec![Aabb::empty(); 2 * bounded.len().div_ceil(LEAF).next_power_of_two()];
        build(&mut nodes, 1, &mut bounded);
        Self { unbounded, bounded, nodes }
    }

    /// Those that may be in a view, and perhaps a few more.
    pub fn within(&self, clip_from_local: &DMat4) -> Vec<&Caster> {
        let [x, y, w] = [0, 1, 3].map(|row| clip_from_local.row(row));
        let is_in_view = |bounds: &Aabb<f64, 3>| {
            [w + x, w - x, w + y, w - y].iter().all(|&side| reaches(bounds, side))
        };
        let mut found: Vec<_> = self.unbounded.iter().collect();
        let mut waiting = vec![(1, self.bounded.as_slice())];
        while let Some((node, casters)) = waiting.pop() {
            if casters.len() <= LEAF {
                found.extend(casters.iter().filter(|one| one.bounds.iter().all(is_in_view)));
            } else if is_in_view(&self.nodes[node]) {
                let (first, second) = casters.split_at(casters.len() / 2);
                waiting.extend([(2 * node, first), (2 * node + 1, second)]);
            }
        }
        found
    }
}

/// Strokes and decals cast nothing, and neither does a sky, which is behind even a sun.
fn casts(instance: &Instance<'_>) -> bool {
    let [centre, reach] = instance.mesh.clusters().extent();
    let is_sky = centre[3] + reach[3] == 0.0 && Transform(instance.world_from_model).is_affine();
    !(instance.is_stroke() || instance.decal || is_sky || is_clear(&instance.material))
}

/// Whether a material is glass that casts no shadow anywhere.
fn is_clear(material: &Material) -> bool {
    let is_even = material.transmission_map.is_none()
        && (material.metallic <= 0.0 || material.map_of_metal().is_none());
    let passing = material.transmission.min(1.0) * (1.0 - material.metallic.max(0.0));
    material.is_glass() && is_even && passing > Material::CLEAR
}

fn build(nodes: &mut [Aabb<f64, 3>], node: usize, casters: &mut [Caster]) {
    if casters.len() <= LEAF {
        return;
    }
    let bounds = |caster: &Caster| caster.bounds.unwrap_or(Aabb::empty());
    nodes[node] = casters.iter().map(bounds).fold(Aabb::empty(), Aabb::union);
    let sides = DVec3::from(nodes[node].high) - DVec3::from(nodes[node].low);
    let (axis, half) = (sides.max_position(), casters.len() / 2);
    casters
        .select_nth_unstable_by(half, |a, b| bounds(a).low[axis].total_cmp(&bounds(b).low[axis]));
    let (first, second) = casters.split_at_mut(half);
    build(nodes, 2 * node, first);
    build(nodes, 2 * node + 1, second);
}

/// The box around a mesh in the view's local space, unless it may reach infinity.
fn bounds(mesh: &Mesh, local_from_model: DMat4) -> Option<Aabb<f64, 3>> {
    let is_bounded = mesh.data().w.is_empty() && Transform(local_from_model).is_affine();
    let [centre, reach] = mesh.clusters().extent().map(|xyzw| DVec4::from(xyzw.map(f64::from)));
    let centre = local_from_model * centre;
    let reach = DMat3::from_mat4(local_from_model).abs() * reach.truncate() / centre.w;
    let centre = centre.truncate() / centre.w;
    is_bounded.then(|| Aabb { low: (centre - reach).into(), high: (centre + reach).into() })
}

/// Whether any of a box is on the positive side of a plane.
fn reaches(&Aabb { low, high }: &Aabb<f64, 3>, plane: DVec4) -> bool {
    let corner = DVec3::select(plane.truncate().cmpgt(DVec3::ZERO), high.into(), low.into());
    plane.dot(corner.extend(1.0)) >= 0.0
}

/// Copies of materials, shared by the runs of instances that share the originals.
#[derive(Default)]
struct Materials<'a> {
    opaque: Arc<Material>,
    last: Option<(&'a Material, Arc<Material>)>,
}

impl<'a> Materials<'a> {
    fn for_casting(&mut self, material: &'a Material) -> Arc<Material> {
        let cuts_out_glass = material.is_glass();
        let alpha = match material.alpha {
            Alpha::Opaque if cuts_out_glass => Alpha::Mask(f32::MIN_POSITIVE),
            Alpha::Opaque => return Arc::clone(&self.opaque),
            Alpha::Blend => Alpha::Mask(BLENDED_CUTOFF),
            mask @ Alpha::Mask(_) => mask,
        };
        self.last.take_if(|(last, _)| !std::ptr::eq(*last, material));
        let copy = || {
            let mut copy = Material { alpha, cuts_out_glass, ..material.clone() };
            if material.alpha == Alpha::Opaque {
                (copy.color.a, copy.texture, copy.alpha_map) = (1.0, None, None);
            }
            (material, Arc::new(copy))
        };
        Arc::clone(&self.last.get_or_insert_with(copy).1)
    }
}
