//! Giving a colour to the surfaces that a file leaves without one.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::readers::meshes::assemble::CLAY;
use crate::color::Color;
use crate::error::Result;
use crate::scene::{Alpha, Material, Mesh, Scene, Shading};

/// Paints whatever is clay, in its material or at its vertices, and whatever has only its format's
/// default material. What was shared stays shared.
pub(super) fn paint(scene: &mut Scene, color: Color) -> Result<()> {
    color.validate("color")?;
    // Each original is kept, so that nothing else can take its address meanwhile.
    let (mut materials, mut meshes) = (BTreeMap::new(), BTreeMap::new());
    for part in scene.objects.iter_mut().flat_map(|object| &mut object.parts) {
        let (material, mesh) = (&part.material, &part.mesh);
        let is_bare = material.is_stand_in && material.color == Color::WHITE;
        let is_plain = material.color.rgb() == CLAY.rgb() || is_bare && mesh.colors().is_empty();
        if is_plain && material.texture.is_none() {
            let new = || (Arc::clone(material), Arc::new(painted_material(material, color)));
            part.material =
                Arc::clone(&materials.entry(Arc::as_ptr(material)).or_insert_with(new).1);
        } else if !mesh.colors().is_empty() {
            let new = || (mesh.clone(), painted_mesh(mesh, color));
            part.mesh = meshes.entry(mesh.colors().as_ptr()).or_insert_with(new).1.clone()?;
        }
    }
    Ok(())
}

fn painted_material(plain: &Material, color: Color) -> Material {
    let mut material = plain.clone();
    material.color = Color { a: color.a * plain.color.a, ..color };
    if color.a < 1.0 {
        material.alpha = Alpha::Blend;
    }
    if plain.is_stand_in && plain.shading == Shading::Pbr {
        // glTF's default is a wholly rough metal, on which a colour looks dull.
        (material.metallic, material.roughness) = (0.0, 0.5);
    }
    material
}

/// A mesh of which the file coloured only some faces has clay at the vertices of the others.
fn painted_mesh(mesh: &Mesh, Color { r, g, b, .. }: Color) -> Result<Mesh> {
    let is_clay = |rgba: &[f32; 4]| rgba[..3] == CLAY.rgb();
    if !mesh.colors().iter().any(is_clay) {
        return Ok(mesh.clone());
    }
    let mut painted = mesh.data().clone();
    for rgba in painted.colors.iter_mut().filter(|rgba| is_clay(rgba)) {
        *rgba = [r, g, b, rgba[3]];
    }
    painted.build()
}
