//! Turns `[[object]]` entries into the scene's objects.
//!
//! An entry becomes a run of consecutive objects. The first, its "handle", has the entry's name and
//! transform. The rest descend from the handle: they are a model's nodes, or copies of other
//! entries.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::family::Family;
use super::material::NamedMaterials;
use super::names::{Address, ObjectNames};
use super::table::TomlTable;
use super::transform::Steps;
use crate::error::Result;
use crate::formats::UpAxis;
use crate::scene::{Object, Scene, Shading, Transform};

pub(super) const KEYS: &[&str] = &[
    "file",
    "material",
    "transform",
    "shape",
    "positions",
    "copy",
    "name",
    "parent",
    "decal",
    "triangles",
    "lines",
    "points",
    "normals",
    "tangents",
    "uvs",
    "colors",
    "crease",
    "segments",
    "tube",
    "model_up",
    "unit_box",
    "scene",
    "animation",
    "variant",
];

/// Adds every entry, and its model's lights and cameras. `up` overrides each `model_up`.
pub(super) fn add_objects<'a>(
    scene: &mut Scene,
    tables: &[TomlTable<'a>],
    family: &Family,
    names: &mut ObjectNames<'a>,
    materials: &NamedMaterials<'_>,
    up: Option<UpAxis>,
) -> Result<()> {
    let parent =
        |table: &TomlTable<'_>| table.get("parent").map(|name| names.find(name)).transpose();
    let parents: Vec<_> = tables.iter().map(parent).collect::<Result<_>>()?;
    for (entry, &table) in tables.iter().enumerate() {
        let first = scene.objects.len();
        let steps: Steps = table.read("transform")?.unwrap_or_default();
        scene.objects.push(Object {
            name: table.read::<&str>("name")?.unwrap_or_default().to_owned(),
            transform: steps.transform,
            decal: table.read("decal")?.unwrap_or(steps.projects),
            ..Object::default()
        });
        if let Some(model) = &names.models[entry] {
            let up = up.filter(|_| table.has("file")).or(table.read("model_up")?);
            add_model(scene, model, up.map(UpAxis::world_from_model));
            let handle = &mut scene.objects[first];
            if handle.name.is_empty() {
                table.read::<&str>("file")?.unwrap_or_default().clone_into(&mut handle.name);
            }
        } else if let Some(originals) = family.copies.get(&entry) {
            add_copies(scene, originals, &parents, names);
        }
        if let Some(material) = table.get("material") {
            let mut material = materials.get(material)?;
            if table.read::<&str>("shape")? == Some("sky") {
                Arc::make_mut(&mut material).shading = Shading::Unlit;
            }
            let parts = scene.objects[first..].iter_mut().flat_map(|object| &mut object.parts);
            parts.for_each(|part| part.material = Arc::clone(&material));
        }
        names.runs.push(first..scene.objects.len());
    }
    for (run, parent) in names.runs.iter().zip(parents) {
        scene.objects[run.start].parent = parent.map(|parent| names.index(parent));
    }
    Ok(())
}

/// Adds a model under its handle, which is the scene's last object.
fn add_model(scene: &mut Scene, model: &Scene, upright: Option<Transform>) {
    let first = scene.objects.len() - 1;
    let handle = &mut scene.objects[first];
    // A crowd poses faster with no hierarchy, so a model of one node merges into its handle. A
    // named handle may be a parent, and its children must not inherit the node's transform, so it
    // merges only with a node that has none.
    if let ([node], [], []) = (&model.objects[..], &model.lights[..], &model.cameras[..]) {
        let own = upright.map_or(node.transform, |upright| node.transform.then(upright));
        let is_unmoved = own == Transform::IDENTITY;
        if node.is_still() && (is_unmoved || handle.name.is_empty()) {
            let Object { name, transform, decal, .. } = std::mem::take(handle);
            let name = if name.is_empty() { node.name.clone() } else { name };
            let transform = if is_unmoved { transform } else { own.then(transform) };
            *handle = Object { name, transform, decal, ..node.clone() };
            return;
        }
    }
    // A node with no name of its own takes the handle's name.
    let name = handle.name.clone();
    scene.graft(model, Some(first));
    for node in &mut scene.objects[first + 1..] {
        if let Some(upright) = upright.filter(|_| node.parent == Some(first)) {
            node.transform = node.transform.then(upright);
        }
        if node.name.is_empty() {
            node.name.clone_from(&name);
        }
    }
}

/// Copies the objects of the entries `originals`, which lists parents before their children, and
/// puts the copies under the scene's last object.
fn add_copies(
    scene: &mut Scene,
    originals: &[usize],
    parents: &[Option<Address>],
    names: &ObjectNames<'_>,
) {
    let handle = scene.objects.len() - 1;
    let mut starts = BTreeMap::<_, usize>::new();
    for &entry in originals {
        let (run, start) = (names.runs[entry].clone(), scene.objects.len());
        let copy_of = |at: Address| {
            Some(starts.get(&at.entry)? + names.index(at) - names.runs[at.entry].start)
        };
        let carrier = parents[entry].and_then(copy_of).unwrap_or(handle);
        scene.objects.extend_from_within(run.clone());
        for object in &mut scene.objects[start..] {
            object.parent =
                Some(object.parent.map_or(carrier, |parent| parent - run.start + start));
        }
        starts.insert(entry, start);
    }
    if !scene.objects[handle].name.is_empty() {
        scene.objects[handle + 1].name = scene.objects[handle].name.clone();
    }
}
