//! What the shader needs to know of one draw.

use glam::{DMat3, DMat4, DVec3};

use crate::raster::VertexTransform;
use crate::scene::{Instance, Material, MeshBuilder, Shading, Transform, View, cofactors};

/// A mesh and its material, with the matrices that place it before the camera.
#[derive(Clone, Copy)]
pub struct Surface<'a> {
    pub instance: &'a Instance<'a>,
    pub(super) mesh: &'a MeshBuilder,
    pub material: &'a Material,
    pub(super) shading: Shading,
    /// Whether the material reads texture coordinates, for a map or for their direction.
    pub(super) has_maps: bool,
    pub transform: VertexTransform,
    /// From a position relative to the transform's pivot, to the view's local space.
    pub(super) local_from_shifted: [[f32; 4]; 4],
    /// From a tangent plane, relative to that pivot too, to its normal in the world.
    pub(super) normal_from_plane: [[f32; 4]; 3],
    pub(super) is_projective: bool,
    pub is_mirrored: bool,
    /// One over the mesh's size, which keeps products of its lengths in range.
    pub(super) per_length: f32,
}

impl<'a> Surface<'a> {
    pub fn new(instance: &'a Instance<'a>, view: &View, transform: VertexTransform) -> Self {
        let (mesh, placement) = (instance.mesh.data(), Transform(instance.world_from_model));
        let local_from_model = view.local_from(&instance.world_from_model);
        let pivot = DVec3::from(transform.pivot.map(f64::from));
        let (is_projective, is_mirrored) = (!placement.is_affine(), placement.mirrors());
        let planes = if is_projective {
            Transform(local_from_model * DMat4::from_translation(pivot)).for_planes()
        } else {
            let cofactors = cofactors(DMat3::from_mat4(local_from_model));
            DMat4::from_mat3(if is_mirrored { -cofactors } else { cofactors })
        };
        let planes = [0, 1, 2].map(|row| planes.row(row));
        let scale = 1.0 / planes[0].abs().max(planes[1].abs()).max(planes[2].abs()).max_element();
        let [x, y, z, _] = match &instance.stroking {
            None => instance.mesh.clusters().extent()[1],
            Some(stroking) => {
                let reach = stroking.pen.local_reach(instance.mesh.stroke_clusters().extent());
                reach.to_array().map(|side| side as f32)
            }
        };
        let has_no_side = instance.is_stroke() && mesh.normals.is_empty();
        Self {
            instance,
            mesh,
            material: &instance.material,
            shading: if has_no_side { Shading::Unlit } else { instance.material.shading },
            has_maps: instance.material.maps().next().is_some()
                || instance.material.anisotropy > 0.0,
            transform,
            local_from_shifted: VertexTransform::new(local_from_model, transform.pivot).rows,
            normal_from_plane: planes.map(|row| (row * scale).to_array().map(|entry| entry as f32)),
            is_projective,
            is_mirrored,
            per_length: 1.0 / x.max(y).max(z).max(f32::MIN_POSITIVE),
        }
    }

    /// Whether any vertex has a `w` other than 1.
    #[inline(always)]
    pub(super) fn is_homogeneous(&self) -> bool {
        !self.mesh.w.is_empty()
    }
}
