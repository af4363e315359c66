//! `[[light]]`.

use glam::DVec3;

use super::names::ObjectNames;
use super::table::TomlTable;
use super::value::Value;
use crate::error::Result;
use crate::ranges;
use crate::scene::{Light, Spot};

pub(super) const KEYS: &[&str] =
    &["position", "color", "intensity", "range", "spot", "shadows", "parent"];

/// The default of a spot's `outer`, in degrees, and of its `inner`, as a fraction of `outer`.
const OUTER: f64 = 45.0;
const INNER_SHARE: f64 = 0.75;

pub(super) fn read(table: TomlTable<'_>, names: &ObjectNames<'_>) -> Result<Light> {
    let mut light = Light::new(table.need::<Value<'_>>("position")?.position()?);
    table.set("color", &mut light.color)?;
    table.set_in("intensity", &mut light.intensity, ranges::NOT_NEGATIVE)?;
    table.set("range", &mut light.range)?;
    table.set("shadows", &mut light.shadows)?;
    light.parent = names.parent_of(table)?;
    let placed = light.in_world(None).map_err(|error| table.blame(error))?;
    if let Some(value) = table.get("spot") {
        let table = value.table(&["direction", "target", "inner", "outer"])?;
        light.spot = Some(spot(table, DVec3::from_slice(&placed.position))?);
        light.in_world(None).map_err(|error| table.blame(error))?;
    }
    Ok(light)
}

fn spot(table: TomlTable<'_>, from: DVec3) -> Result<Spot> {
    let direction = match table.one_of(&["direction", "target"])? {
        Some(value) if value.key == "target" => (DVec3::from_array(value.read()?) - from).into(),
        _ => table.need("direction").map_err(|error| error.with_help("give it, or a `target`"))?,
    };
    let outer = table.read("outer")?.unwrap_or(OUTER);
    Ok(Spot { direction, inner: table.read("inner")?.unwrap_or(outer * INNER_SHARE), outer })
}
