//! COLLADA 1.4 and 1.5.
//!
//! `index` follows the references between elements. `nodes` walks the visual scene, and finds the
//! geometry that each node draws. `mesh` builds that once, from `inputs`, `primitives` and any
//! `skin`, and each instance binds its own materials, which `effect` and `transparency` read.
//!
//! No crate reads enough of it: they ignore `up_axis`, or all but one material of a mesh.

mod camera;
mod effect;
mod images;
mod index;
mod inputs;
mod materials;
mod mesh;
mod nodes;
mod primitives;
mod skin;
mod transparency;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use self::index::DaeIndex;
use self::nodes::SceneItem;
use super::instancing::{NodeGraph, world_from_file};
use super::xml::{XmlElement, XmlFile, parse_float};
use crate::error::Result;
use crate::formats::options::{LoadOptions, UpAxis};
use crate::formats::sources::Sources;
use crate::parallel;
use crate::scene::{Camera, Object, Scene, Transform};

pub(super) fn read(
    path: &Path,
    bytes: Vec<u8>,
    sources: &Sources,
    options: &LoadOptions,
) -> Result<Scene> {
    let file = XmlFile::parse(path, bytes, &[])?;
    if file.root().name() != "COLLADA" {
        return Err(file.root().invalid("a COLLADA file should start with <COLLADA>"));
    }
    let index = DaeIndex::new(file.root());
    let graph = NodeGraph::explore(
        nodes::root(&index),
        |item| Ok(item.children(&index)),
        |item, error| item.element().blame(error),
    )?;
    let (mut objects, metres) = (objects(&graph, &index, sources)?, metres(file.root()));
    objects[0].name = crate::formats::detect::stem(path);
    objects[0].transform =
        objects[0].transform.then(world_from_file(up(file.root()), metres, options));
    let cameras = graph.nodes.iter().map(|item| camera::read(item.node()?, metres, &index));
    let cameras = Vec::from_iter(cameras);
    let (objects, nodes) = graph.unfold(&objects);
    let carried = |(object, node): (usize, usize)| {
        Some(Camera { parent: Some(object), ..cameras[node].clone()? })
    };
    let cameras = nodes.into_iter().enumerate().filter_map(carried).collect();
    if let Some(channel) = file.root().all("library_animations").find_map(|it| it.find("channel")) {
        channel.warn("the animation is left out, and the model is drawn at rest");
    }
    file.report(sources);
    Ok(Scene { objects, cameras, ..Scene::default() })
}

/// The object of each node of the graph.
fn objects<'a>(
    graph: &NodeGraph<SceneItem<'a>>,
    index: &DaeIndex<'a>,
    sources: &Sources,
) -> Result<Vec<Object>> {
    let instances = Vec::from_iter(graph.nodes.iter().map(|item| item.instances(index)));
    let keys = Vec::from_iter(instances.iter().map(|it| mesh::key(it, index)));
    let distinct = BTreeSet::from_iter(&keys);
    let built = parallel::try_map(&distinct, |key| mesh::build(key, index))?;
    let meshes = BTreeMap::from_iter(distinct.into_iter().zip(built));
    if meshes.values().all(|mesh| mesh.parts.is_empty()) {
        return Err(index.root.file.nothing_to_draw());
    }
    graph.check(|node| meshes[&keys[node]].size)?;

    let drawn = keys.iter().map(|key| &meshes[key]);
    let parts =
        materials::bind(instances.iter().map(Vec::as_slice).zip(drawn.clone()), index, sources)?;
    let object = |((item, mesh), parts): ((&SceneItem<'a>, &mesh::DaeMesh), _)| {
        let origin = Transform::translate(mesh.origin);
        let (name, transform) = (item.name(), item.transform(mesh.is_skinned, index)?);
        Ok(Object { name, transform: origin.then(transform), parts, ..Object::default() })
    };
    graph.nodes.iter().zip(drawn).zip(parts).map(object).collect()
}

fn metres(root: XmlElement) -> f64 {
    let unit = root.child("asset").and_then(|asset| asset.child("unit"));
    let Some((unit, text)) = unit.and_then(|it| Some((it, it.get("meter")?))) else { return 1.0 };
    parse_float(text).ok().filter(|&metres| metres > 0.0 && metres.is_normal()).unwrap_or_else(
        || {
            unit.warn("the unit is not a length above 0, so a metre is assumed");
            1.0
        },
    )
}

fn up(root: XmlElement) -> UpAxis {
    let axis = root.child("asset").and_then(|asset| asset.child("up_axis"));
    match axis.map(|axis| axis.text().to_ascii_uppercase()).as_deref() {
        Some("X_UP") => UpAxis::X,
        Some("Z_UP") => UpAxis::Z,
        _ => UpAxis::Y,
    }
}
