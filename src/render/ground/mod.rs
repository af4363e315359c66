//! The soft shadow under a model, on a ground that is otherwise invisible.
//!
//! It is a black, blended square at the model's lowest point, facing up. Its opacity comes from the
//! height of the model's underside, which the rasterizer draws from below.

mod darkness;

use std::borrow::Cow;

use glam::{DMat4, DVec3, DVec4};

use self::darkness::{MARGIN, SIDE};
use super::shadow::{self, is_solid};
use crate::color::Color;
use crate::error::Result;
use crate::scene::Extent;
use crate::scene::{
    Alpha, Filter, Instance, Map, Material, Mesh, Pose, PosedMaterial, Shading, Shape, Transform,
};
use crate::shade::DrawDepths;
use crate::simd::SimdPath;
use crate::texture::{Encoding, Pixels, Texture, Wrap};

/// A tall model's shadow is as soft as that of one whose width is this share of its height.
const SLIMMEST: f64 = 0.6;

pub struct Ground {
    mesh: Mesh,
    material: Material,
    world_from_model: DMat4,
}

impl Ground {
    /// There is none if nothing in the scene could stand on it.
    pub fn new(simd: SimdPath, pose: &Pose<'_>) -> Result<Option<Self>> {
        let solids = pose.instances.iter().filter(|instance| is_solid(instance));
        // A floor of the scene's own is no part of the model, which may stand on it.
        let model = Extent::new(solids.clone().filter(|instance| level(instance).is_none()));
        let Some([low, high]) = model.bounds() else { return Ok(None) };
        let texel = ((high - low) * DVec3::new(1.0, SLIMMEST, 1.0)).max_element()
            / (SIDE - 2 * MARGIN) as f64;
        if !texel.is_normal() {
            return Ok(None);
        }
        let world_from_model = DMat4::from_translation(low.midpoint(high).with_y(low.y))
            * DMat4::from_scale(DVec3::splat(texel * (SIDE / 2) as f64));

        // In the grid, x and y are the texture's columns and rows, and z is height, all in texels.
        let [column, row, height] = [DVec4::X, DVec4::Z, DVec4::Y].map(|axis| axis * texel);
        let corner = world_from_model * DVec4::new(-1.0, 0.0, -1.0, 1.0);
        let local_from_grid = pose.view.local_from(&DMat4::from_cols(column, row, height, corner));
        let above = solids.filter(|instance| level(instance).is_none_or(|y| y > low.y + texel));
        let heights = underside(&*shadow::casters(simd, above, &pose.view), local_from_grid);
        let opacity = darkness::opacity(&heights, pose.view.clip_from_local * local_from_grid);
        let material = material(&opacity)?;
        Ok(Some(Self { mesh: Shape::Plane.mesh()?, material, world_from_model }))
    }

    pub fn instance(&self) -> Instance<'_> {
        Instance {
            mesh: Cow::Borrowed(&self.mesh),
            material: PosedMaterial::Still(&self.material),
            world_from_model: self.world_from_model,
            id: Instance::NO_OBJECT,
            first_triangle: 0,
            decal: true,
            stroking: None,
        }
    }
}

/// The height of an instance that is flat and level, to within the rounding of its matrix.
fn level(instance: &Instance<'_>) -> Option<f64> {
    let matrix = instance.world_from_model;
    let [centre, reach] = instance.mesh.clusters().extent().map(|v| DVec4::from(v.map(f64::from)));
    let [x, y, z] = [0, 1, 2].map(|axis| matrix.row(axis).abs().dot(reach));
    let is_level = y <= (x + z) * f64::from(4.0 * f32::EPSILON) && Transform(matrix).is_affine();
    is_level.then(|| matrix.row(1).dot(centre) / matrix.row(3).dot(centre))
}

/// The height of the lowest surface over each texel, row by row, or infinity.
fn underside(casters: &dyn DrawDepths, local_from_grid: DMat4) -> Vec<f32> {
    let downwards = DMat4::from_scale(DVec3::new(1.0, 1.0, -1.0)) * local_from_grid.inverse();
    shadow::depth_map(casters, downwards, SIDE).into_iter().map(|depth| -depth).collect()
}

fn material(opacity: &[f32]) -> Result<Material> {
    let code = |&opacity: &f32| [0, 0, 0, (opacity * f32::from(u16::MAX) + 0.5) as u16];
    let pixels: Vec<_> = opacity.iter().map(code).collect();
    let pixels = Pixels::Rgba16(pixels.as_flattened());
    let texture = Texture::new([SIDE as u32; 2], pixels, Encoding::Linear)?;
    Ok(Material {
        shading: Shading::Unlit,
        color: Color::BLACK,
        // It is smooth already, and mipmaps would spread it to the square's edge in a low view.
        texture: Some(Map { wrap: [Wrap::Clamp; 2], filter: Filter::Bilinear, ..texture.into() }),
        alpha: Alpha::Blend,
        ..Material::default()
    })
}
