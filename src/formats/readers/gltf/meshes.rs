//! The meshes that a scene draws, as parts: geometry and textures are decoded in parallel.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::animation::{self, Owner, Tracks};
use super::file::File;
use super::hierarchy::Hierarchy;
use super::images::Images;
use super::json::{self, Listed, Primitive, Whole};
use super::material::{self, MaterialNeeds};
use super::primitive::{self, DecodedPrimitive};
use super::texture;
use crate::error::{Error, Result};
use crate::formats::checks::non_finite::check_finite;
use crate::scene::{Material, Part};

/// A glTF mesh, ready for any number of nodes to share.
#[derive(Default)]
pub struct MeshParts {
    pub parts: Vec<Part>,
    /// How many joints a skin must have to move it.
    pub joints: usize,
    /// How many morph targets it has.
    pub targets: usize,
}

/// One primitive, and where it is from.
struct PrimitiveJob<'a> {
    mesh: Whole,
    number: usize,
    primitive: &'a Primitive,
    /// `None` for the default material.
    material: Option<Whole>,
}

impl PrimitiveJob<'_> {
    fn blame(&self, error: Error) -> Error {
        error.at(format!("{}.primitives[{}]", json::Mesh::place(self.mesh), self.number))
    }
}

/// Every mesh that a drawn node refers to, with its images found and nothing decoded yet.
pub struct Meshes<'a> {
    file: &'a File<'a>,
    meshes: BTreeMap<Whole, MeshParts>,
    jobs: Vec<PrimitiveJob<'a>>,
    needs: NeedsByMaterial,
    images: Images<'a>,
}

/// What each material needs, by its index. `None` is the default material.
type NeedsByMaterial = BTreeMap<Option<Whole>, MaterialNeeds>;

impl<'a> Meshes<'a> {
    pub fn new(file: &'a File<'a>, hierarchy: &Hierarchy, variant: Option<Whole>) -> Result<Self> {
        let used: BTreeSet<_> =
            hierarchy.drawn(file.json).filter_map(|(_, node)| node.mesh).collect();
        let (mut meshes, mut jobs, mut needs) =
            (BTreeMap::new(), Vec::new(), NeedsByMaterial::new());
        for mesh in used {
            let source = file.json.meshes.get(mesh)?;
            meshes.insert(mesh, MeshParts { targets: source.targets(), ..MeshParts::default() });
            for (number, primitive) in source.primitives.iter().enumerate() {
                let job =
                    PrimitiveJob { mesh, number, primitive, material: primitive.material(variant) };
                if let Entry::Vacant(entry) = needs.entry(job.material) {
                    entry.insert(
                        MaterialNeeds::new(file, job.material).map_err(|error| job.blame(error))?,
                    );
                }
                jobs.push(job);
            }
        }
        let uses = needs.values().flat_map(|needs| needs.images.iter().copied());
        let images = Images::find(file, uses.collect())?;
        Ok(Self { file, meshes, jobs, needs, images })
    }

    pub fn texels(&self) -> Result<u64> {
        self.images.texels()
    }

    pub fn decode(self, tracks: &Tracks<'_>) -> Result<BTreeMap<Whole, MeshParts>> {
        let Self { file, mut meshes, jobs, needs, images } = self;
        file.sources.spend_texels(images.texels()?)?;
        let geometry = jobs.par_iter().map(|job| geometry(file, job, &needs[&job.material]));
        let (geometry, materials) = rayon::join(
            || Vec::from_par_iter(geometry),
            || materials(file, &needs, images, tracks),
        );
        let materials = materials?;
        for (job, geometry) in jobs.iter().zip(geometry) {
            let geometry = geometry.map_err(|error| job.blame(error))?;
            if let Some((DecodedPrimitive { mesh, deformation, joints }, whole)) =
                geometry.zip(meshes.get_mut(&job.mesh))
            {
                let material = material::adapted(&materials[&job.material], mesh.data());
                whole.parts.push(Part { mesh, material, deformation });
                whole.joints = whole.joints.max(joints);
            }
        }
        check_drawable(file, &meshes)?;
        Ok(meshes)
    }
}

fn check_drawable(file: &File, meshes: &BTreeMap<Whole, MeshParts>) -> Result<()> {
    let parts = meshes.values().flat_map(|mesh| &mesh.parts);
    let arrays = Vec::from_iter(parts.map(|part| part.mesh.data()));
    if arrays.is_empty() {
        return Err(nothing_to_draw(file));
    }
    check_finite(&arrays).map(|loss| loss.into_iter().for_each(|loss| file.warn(loss)))
}

fn geometry(
    file: &File,
    job: &PrimitiveJob,
    needs: &MaterialNeeds,
) -> Result<Option<DecodedPrimitive>> {
    let warn = |fault| file.warn(job.blame(fault));
    let geometry = primitive::read(file, job.primitive, needs.normal_map, &warn)?;
    if geometry.is_none() {
        warn(Error::invalid("a primitive with no vertices is left out"));
    }
    Ok(geometry)
}

fn materials(
    file: &File,
    needs: &NeedsByMaterial,
    images: Images,
    tracks: &Tracks<'_>,
) -> Result<BTreeMap<Option<Whole>, Arc<Material>>> {
    let textures = images.decode(file);
    let materials = needs.keys().map(|&index| {
        let mut material = material::read(file, index, &mut |info, role| {
            let image = texture::image(file, info)?;
            let found = image.and_then(|image| textures.get(&(image, role)));
            found.map(|found| texture::map(file.json, info, found.clone())).transpose()
        })?;
        if let Some(index) = index {
            let (source, tracks) =
                (file.json.materials.get(index)?, tracks.of(Owner::Material, index));
            material.drivers = animation::materials::drivers(source, &material, tracks);
        }
        Ok((index, Arc::new(material)))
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
