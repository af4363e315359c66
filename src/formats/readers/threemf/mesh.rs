//! The mesh of one object, cut into a part for each look.

use std::collections::BTreeMap;

use glam::DVec3;

use super::materials::Appearance;
use super::package::{ObjectKey, Package};
use super::properties::PropertyGroup;
use super::slicer::{SlicerObject, painted_filament};
use crate::error::{Error, Result};
use crate::formats::checks::size::Size;
use crate::formats::readers::meshes::assemble::Run;
use crate::formats::readers::meshes::attributes::{self, NONE};
use crate::formats::readers::meshes::origin;
use crate::formats::readers::meshes::slots::{SlotMesh, cut_into_slots, size_of_slots};
use crate::formats::readers::xml::{Tag, XmlElement, parse_float, parse_index};
use crate::limits;
use crate::scene::MeshBuilder;
use crate::scene::mesh::normals::CREASE_DEGREES;

#[derive(Default)]
pub(super) struct ObjectMesh {
    /// What was subtracted from the positions.
    pub origin: DVec3,
    /// The look of each slot.
    pub looks: Vec<Appearance>,
    pub parts: Vec<SlotMesh>,
    /// What each instance adds to the scene.
    pub size: Size,
}

/// A triangle as it is written, with [`NONE`] for each attribute that it lacks.
#[derive(Clone, Copy)]
struct WrittenTriangle {
    vertices: [u32; 3],
    group: u32,
    properties: [u32; 3],
    /// The filament that it is painted in, or 0.
    filament: u8,
    has_finer_paint: bool,
}

pub(super) fn read(package: &Package, key: ObjectKey) -> Result<ObjectMesh> {
    let object = package.object(key).element;
    let Some(element) = object.child("mesh") else {
        if object.child("components").is_none() {
            object.warn("an object with neither a mesh nor components is left out");
        }
        return Ok(ObjectMesh::default());
    };
    let warn = |warning: Error| element.warn(warning.message());
    let vertices = element.require("vertices")?.records("vertex", position)?;
    let (origin, positions) = origin::localize(vertices.len(), move |at| vertices[at], warn);
    let count = positions.len();
    let triangles = element.child("triangles");
    let triangles = triangles.map(|list| list.records("triangle", |tag| triangle(tag, count)));
    let mut triangles = triangles.transpose()?.unwrap_or_default();
    limits::MESH_PRIMITIVES.check(triangles.len() as u64)?;
    if let Some(settings) = package.slicer_object(key) {
        apply_volumes(&mut triangles, settings, element);
    }
    let (looks, mut runs) = assign_looks(&mut triangles, object, key.0, package)?;
    let corners = Vec::from_iter(triangles.iter().map(|triangle| triangle.vertices));
    let mesh = MeshBuilder { positions, triangles: corners, ..MeshBuilder::default() };
    let mut mesh = mesh.generate_normals(CREASE_DEGREES);
    if looks.iter().any(|look| matches!(look, Appearance::Group { .. })) {
        dress(&mut mesh, &triangles, &package.parts[key.0].groups);
    }
    drop(triangles);
    mesh.lines = beams(element, count)?;
    runs.push(Run { lines: 0..mesh.lines.len(), ..Run::default() });
    let parts = cut_into_slots(mesh, runs, warn).map_err(|error| element.blame(error))?;
    Ok(ObjectMesh { origin, looks, size: size_of_slots(&parts), parts })
}

fn position(tag: Tag) -> Result<[f64; 3]> {
    let mut position = [None; 3];
    for (name, value) in tag.attributes() {
        if let [axis @ b'x'..=b'z'] = *name.as_bytes() {
            position[usize::from(axis - b'x')] = Some(parse_float(value)?);
        }
    }
    let part = |axis: usize| position[axis].ok_or_else(|| tag.lacks(["x", "y", "z"][axis]));
    Ok([part(0)?, part(1)?, part(2)?])
}

fn vertex(word: &str, count: usize) -> Result<u32> {
    let index = parse_index(word)?;
    let message = || format!("there is no vertex {index}, as the mesh has only {count}");
    ((index as usize) < count).then_some(index).ok_or_else(|| Error::invalid(message()))
}

fn triangle(tag: Tag, count: usize) -> Result<WrittenTriangle> {
    let (mut vertices, mut group, mut properties, mut paint) =
        ([NONE; 3], NONE, [NONE; 3], (0, false));
    for (name, value) in tag.attributes() {
        match *name.as_bytes() {
            [b'v', n @ b'1'..=b'3'] => vertices[usize::from(n - b'1')] = vertex(value, count)?,
            // Some programs write -1 or nothing for a property that is not set.
            [b'p', n @ b'1'..=b'3'] => {
                properties[usize::from(n - b'1')] = value.parse().unwrap_or(NONE)
            }
            [b'p', b'i', b'd'] => group = value.parse().unwrap_or(NONE),
            _ if name == "paint_color" || name.ends_with("mmu_segmentation") => {
                paint = painted_filament(value);
            }
            _ => {}
        }
    }
    match vertices.iter().position(|&vertex| vertex == NONE) {
        Some(corner) => Err(tag.lacks(["v1", "v2", "v3"][corner])),
        None => {
            let (filament, has_finer_paint) = paint;
            Ok(WrittenTriangle { vertices, group, properties, filament, has_finer_paint })
        }
    }
}

/// The beams of a lattice, as lines.
fn beams(mesh: XmlElement, count: usize) -> Result<Vec<[u32; 2]>> {
    let Some(beams) = mesh.find("beams") else { return Ok(Vec::new()) };
    beams.warn("the beams of a lattice are drawn as lines, without their thickness");
    beams.records("beam", |tag| {
        Ok([vertex(tag.require("v1")?, count)?, vertex(tag.require("v2")?, count)?])
    })
}

/// Gives PrusaSlicer's runs of triangles their filaments, and removes those that are not printed.
fn apply_volumes(triangles: &mut Vec<WrittenTriangle>, object: &SlicerObject, mesh: XmlElement) {
    let mut done = 0;
    for (range, volume) in &object.volumes {
        let is_drawn = volume.is_drawn(mesh);
        let Some(run) = triangles.get_mut(range.start.max(done)..range.end) else { continue };
        for triangle in run {
            if !is_drawn {
                triangle.vertices[0] = NONE;
            } else if triangle.filament == 0 {
                triangle.filament = volume.filament;
            }
        }
        done = range.end;
    }
    triangles.retain(|triangle| triangle.vertices[0] != NONE);
}

/// The looks, of which the first is the object's own, and the runs of triangles that have them.
/// Afterwards, a triangle has a group and properties only if its corners need their values.
fn assign_looks(
    triangles: &mut [WrittenTriangle],
    object: XmlElement,
    part: usize,
    package: &Package,
) -> Result<(Vec<Appearance>, Vec<Run>)> {
    let own_group = object.optional("pid", parse_index)?.unwrap_or(NONE);
    let own_index = object.optional("pindex", parse_index)?.unwrap_or(0);
    let look_of = |group: u32, indices: [u32; 3], is_whole: bool| {
        let exists = |it: &&PropertyGroup| indices.iter().all(|&at| (at as usize) < it.count());
        let Some(values) = package.parts[part].groups.get(&group).filter(exists) else {
            object.warn("some triangles have a property that does not exist, and are left plain");
            return Appearance::Filament(0);
        };
        let is_solid = values.uvs.is_empty() && (is_whole || values.is_material);
        let property = Appearance::Property { part, group, index: indices[0] };
        if is_solid { property } else { Appearance::Group { part, group } }
    };
    let is_plain = own_group == NONE;
    let own =
        if is_plain { Appearance::Filament(0) } else { look_of(own_group, [own_index; 3], true) };
    if !package.slicer.colors.is_empty() && triangles.iter().any(|it| it.has_finer_paint) {
        object.warn("a triangle that is painted in several colours is drawn in the main one");
    }
    let (mut looks, mut slots, mut runs) =
        (vec![own], BTreeMap::from([(own, 0)]), Vec::<Run>::new());
    for (index, triangle) in triangles.iter_mut().enumerate() {
        let group = if triangle.group == NONE { own_group } else { triangle.group };
        let first = triangle.properties[0];
        let is_own = first == NONE || group == NONE;
        let or_first = |at| {
            if is_own {
                own_index
            } else if at == NONE {
                first
            } else {
                at
            }
        };
        triangle.properties = triangle.properties.map(or_first);
        let look = match package.slicer.filament(triangle.filament) {
            0 if is_own => own,
            0 => look_of(group, triangle.properties, false),
            filament => Appearance::Filament(filament),
        };
        triangle.group = if let Appearance::Group { group, .. } = look { group } else { NONE };
        match runs.last_mut().filter(|run| looks[run.material] == look) {
            Some(run) => run.triangles.end += 1,
            None => {
                let material = *slots.entry(look).or_insert_with(|| {
                    looks.push(look);
                    looks.len() - 1
                });
                runs.push(Run { material, triangles: index..index + 1, ..Run::default() });
            }
        }
    }
    Ok((looks, runs))
}

/// Gives the vertices the colours and texture coordinates of their corners.
fn dress(
    mesh: &mut MeshBuilder,
    triangles: &[WrittenTriangle],
    groups: &BTreeMap<u32, PropertyGroup>,
) {
    let key = |corner: usize| match triangles[corner / 3] {
        WrittenTriangle { group: NONE, .. } => [NONE; 2],
        WrittenTriangle { group, properties, .. } => [group, properties[corner % 3]],
    };
    let examples = attributes::split_vertices(mesh, key);
    let property = |corner| Some((groups.get(&key(corner)[0])?, key(corner)[1] as usize));
    let used =
        || triangles.chunk_by(|a, b| a.group == b.group).filter_map(|it| groups.get(&it[0].group));
    if used().any(|group| !group.colors.is_empty()) {
        mesh.colors = attributes::from_corners(&examples, |corner| {
            let color = property(corner).and_then(|(group, at)| group.colors.get(at));
            color.map_or([1.0; 4], |&[r, g, b, _]| [r, g, b, 1.0])
        });
    }
    if used().any(|group| !group.uvs.is_empty()) {
        mesh.uvs.push(attributes::from_corners(&examples, |corner| {
            property(corner).and_then(|(group, at)| group.uvs.get(at).copied()).unwrap_or_default()
        }));
    }
}
