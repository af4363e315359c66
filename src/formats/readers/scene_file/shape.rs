//! An object's `shape`, and the keys that go with it.

use super::table::TomlTable;
use super::value::Value;
use crate::color::Color;
use crate::error::Result;
use crate::scene::{MOST_SEGMENTS, Material, Object, Shading, Shape};

pub(super) const KEYS: [&str; 3] = ["segments", "tube", "colors"];

const SEGMENTS: u32 = 64;
const TUBE: f64 = 0.25;

/// About how many triangles the shape will have, if the object has a shape that can have many.
pub(super) fn triangles(table: TomlTable<'_>) -> Result<usize> {
    let segments = table.read("segments")?.unwrap_or(SEGMENTS).min(MOST_SEGMENTS) as usize;
    Ok(match table.read::<&str>("shape")? {
        Some("sphere" | "torus") => segments * segments,
        Some("cylinder" | "cone") => 4 * segments,
        _ => 0,
    })
}

pub(super) fn read(table: TomlTable<'_>) -> Result<Object> {
    let (segments, tube) =
        (table.read("segments")?.unwrap_or(SEGMENTS), table.read("tube")?.unwrap_or(TUBE));
    let day = || {
        vec![
            Color::srgb(0xdc, 0xe8, 0xf2),
            Color::srgb(0x6f, 0xa3, 0xdc),
            Color::srgb(0x3c, 0x72, 0xc0),
        ]
    };
    let shapes = [
        ("cube", &Shape::Cube),
        ("sphere", &Shape::Sphere { segments }),
        ("cylinder", &Shape::Cylinder { segments }),
        ("cone", &Shape::Cone { segments }),
        ("torus", &Shape::Torus { segments, tube }),
        ("plane", &Shape::Plane),
        ("ground", &Shape::Ground),
        ("sky", &Shape::Sky { colors: table.read("colors")?.unwrap_or_else(day) }),
    ];
    let shape = table.need::<Value<'_>>("shape")?.choice(&shapes)?;
    let is_sky = matches!(shape, Shape::Sky { .. });
    if is_sky || matches!(shape, Shape::Cube | Shape::Plane | Shape::Ground) {
        table.forbid(&["segments"], "a sphere, cylinder, cone or torus")?;
    }
    if !matches!(shape, Shape::Torus { .. }) {
        table.forbid(&["tube"], "a torus")?;
    }
    if !is_sky {
        table.forbid(&["colors"], "a sky, or an object with `positions`")?;
    }
    let shading = if is_sky { Shading::Unlit } else { Shading::Lambert };
    let mesh = shape.mesh().map_err(|error| table.blame(error))?;
    Ok(Object::new(mesh, Material { shading, is_stand_in: !is_sky, ..Material::default() }))
}
