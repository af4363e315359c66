//! The meshes that a scene draws, as parts: geometry and textures are decoded side by side.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::file::File;
use super::hierarchy::Hierarchy;
use super::images::Images;
use super::json::{self, Listed, Primitive, Whole};
use super::material::{self, Plan};
use super::primitive::{self, Geometry};
use super::texture;
use crate::error::{Error, Result};
use crate::formats::non_finite::check_finite;
use crate::scene::{Material, Part};

/// A glTF mesh, ready for any number of nodes to share.
#[derive(Default)]
pub struct Mesh {
    pub parts: Vec<Part>,
    /// How many joints a skin must have to move it.
    pub joints: usize,
    /// How many morph targets it has.
    pub targets: usize,
}

/// One primitive, and where it is from.
struct Job<'a> {
    mesh: Whole,
    number: usize,
    primitive: &'a Primitive,
    /// `None` for the default material.
    material: Option<Whole>,
}

impl Job<'_> {
    fn blame(&self, error: Error) -> Error {
        error.at(format!("{}.primitives[{}]", json::Mesh::place(self.mesh), self.number))
    }
}

/// Every mesh that a drawn node refers to, with its images found and nothing decoded yet.
pub struct Meshes<'a> {
    file: &'a File<'a>,
    meshes: BTreeMap<Whole, Mesh>,
    jobs: Vec<Job<'a>>,
    plans: Plans,
    images: Images<'a>,
}

/// By material.
type Plans = BTreeMap<Option<Whole>, Plan>;

impl<'a> Meshes<'a> {
    pub fn new(file: &'a File<'a>, hierarchy: &Hierarchy, variant: Option<Whole>) -> Result<Self> {
        let used: BTreeSet<_> =
            hierarchy.drawn(file.json).filter_map(|(_, node)| node.mesh).collect();
        let (mut meshes, mut jobs, mut plans) = (BTreeMap::new(), Vec::new(), Plans::new());
        for mesh in used {
            let source = file.json.meshes.get(mesh)?;
            meshes.insert(mesh, Mesh { targets: source.targets(), ..Mesh::default() });
            for (number, primitive) in source.primitives.iter().enumerate() {
                let job = Job { mesh, number, primitive, material: primitive.material(variant) };
                if let Entry::Vacant(entry) = plans.entry(job.material) {
                    entry.insert(Plan::new(file, job.material).map_err(|error| job.blame(error))?);
                }
                jobs.push(job);
            }
        }
        let uses = plans.values().flat_map(|plan| plan.images.iter().copied());
        let images = Images::find(file, uses.collect())?;
        Ok(Self { file, meshes, jobs, plans, images })
    }

    pub fn texels(&self) -> Result<u64> {
        self.images.texels()
    }

    pub fn decode(self) -> Result<BTreeMap<Whole, Mesh>> {
        let Self { file, mut meshes, jobs, plans, images } = self;
        file.sources.spend_texels(images.texels()?)?;
        let geometry = jobs.par_iter().map(|job| geometry(file, job, &plans[&job.material]));
        let (geometry, materials) =
            rayon::join(|| Vec::from_par_iter(geometry), || materials(file, &plans, images));
        let materials = materials?;
        for (job, geometry) in jobs.iter().zip(geometry) {
            let geometry = geometry.map_err(|error| job.blame(error))?;
            if let Some((Geometry { mesh, deformation, joints }, whole)) =
                geometry.zip(meshes.get_mut(&job.mesh))
            {
                let material = materials[&job.material].clone();
                whole.parts.push(Part { mesh, material, deformation });
                whole.joints = whole.joints.max(joints);
            }
        }
        check_drawable(file, &meshes)?;
        Ok(meshes)
    }
}

fn check_drawable(file: &File, meshes: &BTreeMap<Whole, Mesh>) -> Result<()> {
    let parts = meshes.values().flat_map(|mesh| &mesh.parts);
    let arrays = Vec::from_iter(parts.map(|part| part.mesh.data()));
    if arrays.is_empty() {
        return Err(nothing_to_draw(file));
    }
    check_finite(&arrays).map(|loss| loss.into_iter().for_each(|loss| file.warn(loss)))
}

fn geometry(file: &File, job: &Job, plan: &Plan) -> Result<Option<Geometry>> {
    let geometry = primitive::read(file, job.primitive, plan.normal_map)?;
    if geometry.is_none() {
        file.warn(job.blame(Error::invalid("a primitive with no vertices is left out")));
    }
    Ok(geometry)
}

fn materials(
    file: &File,
    plans: &Plans,
    images: Images,
) -> Result<BTreeMap<Option<Whole>, Arc<Material>>> {
    let textures = images.decode(file);
    let materials = plans.keys().map(|&index| {
        let material = material::read(file, index, &mut |info, role| {
            let image = texture::image(file, info)?;
            let found = image.and_then(|image| textures.get(&(image, role)));
            found.map(|found| texture::map(file.json, info, found.clone())).transpose()
        });
        Ok((index, Arc::new(material?)))
    });
    materials.collect()
}

fn nothing_to_draw(file: &File) -> Error {
    if file.json.meshes.0.iter().all(|mesh| mesh.primitives.is_empty()) {
        return Error::invalid("the file has no primitives to draw");
    }
    let error = Error::invalid("the scene has no primitives to draw");
    match file.json.scenes.0.len() {
        0 | 1 => error,
        count => error.with_help(format!("the file has {count} scenes; choose another")),
    }
}
