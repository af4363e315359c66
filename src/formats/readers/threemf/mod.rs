//! 3MF: the core specification, the materials and production extensions, and slicers' projects.
//!
//! `package` finds the model parts and the objects in them. Each object's `mesh` is built once, with
//! a look for each of its triangles from the part's `properties` or the `slicer`'s settings.
//! `materials` makes those looks, and the build's items and their components place the meshes.

mod layers;
mod materials;
mod mesh;
mod package;
mod properties;
mod slicer;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use glam::DVec3;

use self::materials::Appearance;
use self::mesh::ObjectMesh;
pub(super) use self::package::root_part;
use self::package::{ObjectKey, Package};
use self::slicer::SlicerProject;
use super::instancing::{NodeGraph, world_from_file};
use super::xml::{XmlElement, parse_float};
use crate::error::{Error, Result};
use crate::formats::checks::size::Size;
use crate::formats::format::InputFormat;
use crate::formats::options::{LoadOptions, UpAxis};
use crate::formats::sources::Sources;
use crate::parallel;
use crate::scene::{Object, Scene, Transform};

/// The table's row for 3MF, which a ZIP archive of any name may turn out to be.
pub(super) fn format() -> Option<&'static InputFormat> {
    InputFormat::recognised().find(|format| format.extensions() == ["3mf"])
}

/// Reads the package whose files lie under `path`, and whose root model part is `root`.
pub(super) fn read(
    path: &Path,
    root: &Path,
    sources: &Sources,
    options: &LoadOptions,
) -> Result<Scene> {
    let files = package::read_parts(path, root, sources)?;
    let slicer = SlicerProject::read(path, sources);
    let package = Package::new(path, &files, &slicer, sources)?;
    let build = files[0].root().require("build")?;
    let graph = NodeGraph::explore(
        build,
        |&node| match node.name() {
            "build" => Ok(build.all("item").collect()),
            _ => Ok(package.object(package.target(node)?).components.clone()),
        },
        |node, error| node.blame(error),
    )?;
    let references = &graph.nodes[1..];
    let targets: Vec<_> = references.iter().map(|&it| package.target(it)).collect::<Result<_>>()?;
    let meshes = meshes(&package, &targets)?;
    if meshes.values().all(|mesh| mesh.parts.is_empty()) {
        let help = "if it holds only G-code, load the project that it was sliced from";
        let error = files[0].nothing_to_draw();
        return Err(if targets.is_empty() { error.with_help(help) } else { error });
    }
    graph.check(|node| {
        node.checked_sub(1).map_or(Size::default(), |at| meshes[&targets[at]].size)
    })?;

    let looks = meshes.values().flat_map(|mesh| mesh.looks.iter().copied());
    let materials = materials::make(looks.collect(), &package, sources)?;
    let stem = crate::formats::detect::stem(path);
    let transform = world_from_file(UpAxis::Z, package.parts[0].metres, options);
    let mut objects = vec![Object { name: stem.clone(), transform, ..Object::default() }];
    for (&reference, &target) in references.iter().zip(&targets) {
        let (mesh, (name, filament)) = (&meshes[&target], package.settings(reference, target));
        let look = |slot: usize| match mesh.looks[slot] {
            Appearance::Filament(0) => Appearance::Filament(filament),
            look => look,
        };
        let parts = mesh.parts.iter().map(|part| part.with(&materials[&look(part.slot)])).collect();
        let name = if name.is_empty() { stem.clone() } else { name };
        let transform = placement(reference, mesh.origin, package.scale(reference, target))?;
        objects.push(Object { name, transform, parts, ..Object::default() });
    }
    files.iter().for_each(|file| file.report(sources));
    Ok(Scene { objects: graph.unfold(&objects).0, ..Scene::default() })
}

/// The mesh of each distinct object. It has no parts if the object is made of components.
fn meshes(package: &Package, targets: &[ObjectKey]) -> Result<BTreeMap<ObjectKey, ObjectMesh>> {
    let distinct = BTreeSet::from_iter(targets.iter().copied());
    let built = parallel::try_map(&distinct, |&key| mesh::read(package, key))?;
    Ok(distinct.into_iter().zip(built).collect())
}

/// The transform of an item or a component, whose object has this `origin` and `scale`.
fn placement(reference: XmlElement, origin: DVec3, scale: f64) -> Result<Transform> {
    let own = reference.optional("transform", |text| {
        let numbers = text.split_ascii_whitespace().map(parse_float).collect::<Result<Vec<_>>>()?;
        // The numbers are four rows of three, for a point that is a row too.
        match numbers.as_chunks() {
            (&[x, y, z, shift], []) if numbers.iter().all(|number| number.is_finite()) => {
                Ok(Transform::frame(shift, [x, y, z]))
            }
            _ => Err(Error::invalid("a transform should be 12 finite numbers")),
        }
    })?;
    let inner = Transform::translate(origin).then(Transform::scale([scale; 3]));
    Ok(inner.then(own.unwrap_or(Transform::IDENTITY)))
}
