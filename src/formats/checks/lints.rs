//! Warnings for a scene that is valid and can be drawn, but is probably not what its author meant.

use crate::error::Error;
use crate::formats::readers::meshes::counted;
use crate::scene::{Coordinates, Object, Part, Scene};

/// Some programs brighten a dark texture with a base colour a little over 1.
const BRIGHTEST_BASE: f32 = 2.0;

/// One warning for each kind of likely mistake in a loaded scene.
pub(in crate::formats) fn find(scene: &Scene) -> impl Iterator<Item = Error> {
    let flat = first(scene, missing_uvs).map(|(set, owners)| {
        let uvs = if set == 0 { "UVs".to_owned() } else { format!("UV set {set}") };
        Error::invalid(format!("a texture is one flat colour for lack of {uvs}, on {owners}"))
            .with_help(
                "give the mesh UVs, or in a scene file give the map `coordinates = \"model\"`",
            )
    });
    let glaring = first(scene, glaring_color).map(|([r, g, b], owners)| {
        Error::invalid(format!("the base colour [{r}, {g}, {b}] is far above 1, on {owners}"))
            .with_help(
                "its numbers run from 0 to 1, not to 255; a scene file also takes \"#rrggbb\"",
            )
    });
    flat.into_iter().chain(glaring)
}

/// A set of UVs that one of the part's maps needs, and its mesh lacks.
fn missing_uvs(part: &Part) -> Option<usize> {
    part.material.maps().find_map(|map| match map.coordinates {
        Coordinates::Uv(set) if part.mesh.data().uvs.get(set).is_none_or(Vec::is_empty) => {
            Some(set)
        }
        _ => None,
    })
}

fn glaring_color(part: &Part) -> Option<[f32; 3]> {
    Some(part.material.color.rgb()).filter(|rgb| rgb.iter().any(|&value| value > BRIGHTEST_BASE))
}

/// The first thing that `look` finds in any part, and a phrase that names the object with that part
/// and counts the other objects in which it finds something.
fn first<T>(scene: &Scene, look: impl Fn(&Part) -> Option<T>) -> Option<(T, String)> {
    let look = |object: &Object| object.parts.iter().find_map(&look);
    let mut found = scene.objects.iter().filter_map(|object| Some((look(object)?, &object.name)));
    let (finding, name) = found.next()?;
    let owner = if name.is_empty() { "an unnamed object".into() } else { format!("\"{name}\"") };
    Some(match found.count() {
        0 => (finding, owner),
        more => (finding, format!("{owner} and {}", counted(more, "other", "others"))),
    })
}
