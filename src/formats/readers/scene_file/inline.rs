//! A mesh whose vertices are written in the scene file itself.

use glam::{DVec3, DVec4};

use super::table::TomlTable;
use super::value::Value;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::scene::mesh::normals::CREASE_DEGREES;
use crate::scene::{Material, Mesh, MeshBuilder, Object, Transform};

/// The keys that go with `positions`.
pub(super) const KEYS: &[&str] =
    &["triangles", "lines", "points", "normals", "tangents", "uvs", "colors", "crease"];

/// A mesh this many of its own sizes from the origin loses 8 of `f32`'s 24 bits to the distance.
const FAR: f64 = 256.0;

/// With `exact`, positions are rounded to `f32` and otherwise left as written.
pub(super) fn read(table: TomlTable<'_>, exact: bool) -> Result<Object> {
    let list: Value<'_> = table.need("positions")?;
    let position = |item: Value<'_>| item.padded(2, [0.0, 0.0, 0.0, 1.0], Value::number);
    let positions = list.items("a list of positions")?.map(|item| position(item).map(DVec4::from));
    let positions: Vec<_> = positions.collect::<Result<_>>()?;
    let origin = if exact { None } else { distant_origin(&positions) };
    let shift = origin.unwrap_or_default().extend(0.0);
    let mut mesh =
        Mesh::homogeneous(positions.iter().map(|&at| (at - shift).to_array().map(|n| n as f32)));
    let lost = (0..positions.len()).filter(|&at| !mesh.position(at).iter().all(|n| n.is_finite()));
    if let count @ 1.. = lost.count() {
        list.warn(Error::invalid(format!(
            "{count} of the positions are not finite, so what uses them is not drawn"
        )));
    }
    read_primitives(table, &mut mesh)?;
    read_attributes(table, &mut mesh)?;
    table.one_of(&["normals", "crease"])?;
    let is_surface = mesh.w.is_empty() && mesh.lines.is_empty() && mesh.points.is_empty();
    if table.has("crease") || (!table.has("normals") && is_surface && !exact) {
        let mut crease = CREASE_DEGREES as f32;
        table.set_in("crease", &mut crease, 0.0..=180.0)?;
        mesh = mesh.generate_normals(crease.into());
    }
    let mesh = mesh.build().map_err(|error| table.blame(error))?;
    let transform = origin.map_or(Transform::IDENTITY, Transform::translate);
    let material = Material { is_stand_in: true, ..Material::default() };
    Ok(Object { transform, ..Object::new(mesh, material) })
}

/// The centre of the positions, if they lie so far from the origin that `f32` would lose their
/// detail.
fn distant_origin(positions: &[DVec4]) -> Option<DVec3> {
    let points =
        || positions.iter().map(|position| position.truncate()).filter(|at| at.is_finite());
    let (low, high) = (points().reduce(DVec3::min)?, points().reduce(DVec3::max)?);
    let middle = low.midpoint(high);
    let is_far = middle.abs().max_element() > FAR * (high - low).max_element();
    let is_blurred = points().any(|point| point.as_vec3().as_dvec3() != point);
    (is_far && is_blurred && positions.iter().all(|position| position.w == 1.0)).then_some(middle)
}

fn read_primitives(table: TomlTable<'_>, mesh: &mut MeshBuilder) -> Result<()> {
    let count = mesh.positions.len();
    let vertex = |value: Value<'_>| match value.read::<u32>()? {
        index if (index as usize) < count => Ok(index),
        index => Err(value.blame(
            Error::invalid(format!("there is no vertex {index} among {count} positions"))
                .with_help("vertices count from 0"),
        )),
    };
    let vertices = |value: Value<'_>| -> Result<Vec<u32>> {
        value.items("a list of vertices")?.map(vertex).collect()
    };
    if let Some(triangles) = table.get("triangles") {
        let triangles = triangles.items("a list of triangles")?;
        mesh.triangles =
            triangles.map(|item| item.padded(3, [0; 3], vertex)).collect::<Result<_>>()?;
    }
    if let Some(lines) = table.get("lines") {
        for line in lines.items("a list of lines")? {
            let path = Some(vertices(line)?).filter(|path| path.len() >= 2);
            let path = path.ok_or_else(|| line.mismatch("two or more vertices for each line"))?;
            mesh.lines.extend(path.windows(2).map(|ends| [ends[0], ends[1]]));
        }
    }
    if let Some(points) = table.get("points") {
        mesh.points = match points.raw().as_bool() {
            Some(all) => (0..count as u32).filter(|_| all).collect(),
            None => vertices(points)?,
        };
    }
    if mesh.triangles.is_empty() && mesh.lines.is_empty() && mesh.points.is_empty() {
        let error = Error::invalid("nothing is drawn with these positions");
        return Err(table.blame(error.with_help("add `triangles`, `lines` or `points`")));
    }
    Ok(())
}

fn read_attributes(table: TomlTable<'_>, mesh: &mut MeshBuilder) -> Result<()> {
    table.set("normals", &mut mesh.normals)?;
    table.set("tangents", &mut mesh.tangents)?;
    mesh.uvs.extend(table.read("uvs")?);
    let colors: Vec<Color> = table.read("colors")?.unwrap_or_default();
    mesh.colors = colors.into_iter().map(Into::into).collect();
    Ok(())
}
