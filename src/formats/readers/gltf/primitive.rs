//! Reads one primitive of a glTF mesh: its vertices, indices, morph targets and skin weights.

use std::sync::Arc;

use super::accessor::{self, ElementValue};
use super::draco::Decoded;
use super::file::File;
use super::json::{Attributes, Primitive, Whole};
use super::material::NormalMapping;
use crate::error::{Error, Result};
use crate::scene::animation::Deformation;
use crate::scene::animation::morph::MorphTarget;
use crate::scene::animation::skin::Influences;
use crate::scene::mesh::tangents;
use crate::scene::{Mesh, MeshBuilder};

/// Far more than any exporter writes: they stop at eight.
const MOST_UV_SETS: usize = 32;

/// All of a primitive except its material.
pub struct DecodedPrimitive {
    pub mesh: Mesh,
    pub deformation: Option<Arc<Deformation>>,
    /// How many joints a skin must have to move it.
    pub joints: usize,
}

/// Reads a primitive, unless it is empty. `normal_map` describes its material's normal map, and
/// `warn` hears of values that are left over.
pub fn read(
    file: &File,
    primitive: &Primitive,
    normal_map: Option<NormalMapping>,
    warn: &dyn Fn(Error),
) -> Result<Option<DecodedPrimitive>> {
    let Some(&positions) = primitive.attributes.get("POSITION") else { return Ok(None) };
    let (vertices, indices) = VertexSource::open(file, primitive, positions, warn)?;
    let mut mesh = vertices.mesh(&primitive.attributes)?;
    // Whatever the primitive's mode, a Draco stream holds a list of triangles or a point cloud.
    let mode = match (&vertices.draco, &indices) {
        (Some(_), Some(_)) => Whole(TRIANGLES),
        (Some(_), None) => Whole(POINTS),
        (None, _) => primitive.mode.unwrap_or(Whole(TRIANGLES)),
    };
    let indices = indices.unwrap_or_else(|| (0..mesh.positions.len() as u32).collect());
    connect(&mut mesh, mode, indices, warn)?;
    if mesh.triangles.is_empty() && mesh.lines.is_empty() && mesh.points.is_empty() {
        return Ok(None);
    }
    let targets = primitive.targets.iter().map(|target| vertices.target(target, mesh.uvs.len()));
    let mut deformation = Deformation {
        targets: targets.collect::<Result<_>>()?,
        influences: vertices.influences(&primitive.attributes)?,
        ..Deformation::default()
    };
    if let Some(map) = normal_map.filter(|map| map.needs_tangents(&mesh)) {
        mesh.check()?;
        tangents::generate(&mut mesh, &mut deformation, map.uv_set);
    }
    deformation.vertices = mesh.positions.len();
    let joints = deformation.influences.iter().map(Influences::joints_needed).max().unwrap_or(0);
    let bends = !deformation.targets.is_empty() || !deformation.influences.is_empty();
    let deformation = bends.then(|| Arc::new(deformation));
    Ok(Some(DecodedPrimitive { mesh: mesh.build()?, deformation, joints }))
}

/// Where a primitive's attributes come from.
struct VertexSource<'a> {
    file: &'a File<'a>,
    /// How many elements each attribute must have.
    count: usize,
    /// The vertices to read, if not all.
    chosen: Option<Vec<u32>>,
    draco: Option<Decoded<'a>>,
    warn: &'a dyn Fn(Error),
}

impl<'a> VertexSource<'a> {
    /// The vertices of a primitive, and its indices into them if it has any.
    fn open(
        file: &'a File<'a>,
        primitive: &'a Primitive,
        positions: Whole,
        warn: &'a dyn Fn(Error),
    ) -> Result<(Self, Option<Vec<u32>>)> {
        let count = accessor::count(file.json, positions)?;
        if let Some(draco) = &primitive.extensions.draco {
            let corners = primitive.indices.map(|indices| accessor::count(file.json, indices));
            let draco = Decoded::new(file, draco, count, corners.transpose()?.unwrap_or(0))?;
            let (count, indices) = (draco.vertices(), draco.indices());
            return Ok((Self { file, count, chosen: None, draco: Some(draco), warn }, indices));
        }
        let mut vertices = Self { file, count, chosen: None, draco: None, warn };
        let Some(accessor) = primitive.indices else { return Ok((vertices, None)) };
        let mut indices = file.elements::<u32, 1>(accessor)?.into_flattened();
        if let Some(index) = indices.iter().copied().max().filter(|&most| most as usize >= count) {
            let message = format!("index {index} is out of range: there are {count} vertices");
            return Err(Error::invalid(message));
        }
        // Hundreds of primitives may each use a few vertices of one huge array.
        vertices.chosen = (indices.len() < count).then(|| renumber(&mut indices));
        Ok((vertices, Some(indices)))
    }

    fn mesh(&self, attributes: &Attributes) -> Result<MeshBuilder> {
        let mut mesh = Mesh::builder(self.own(attributes, "POSITION", None)?)
            .normals(self.own(attributes, "NORMAL", None)?)
            .colors(self.own(attributes, "COLOR_0", Some(1.0))?);
        if !mesh.normals.is_empty() {
            mesh.tangents = self.own(attributes, "TANGENT", Some(1.0))?;
        }
        for name in sets("TEXCOORD", attributes).take(MOST_UV_SETS) {
            mesh = mesh.uvs(self.own(attributes, &name, None)?);
        }
        Ok(mesh)
    }

    fn influences(&self, attributes: &Attributes) -> Result<Vec<Influences>> {
        let pairs = sets("JOINTS", attributes).zip(sets("WEIGHTS", attributes));
        let influences = pairs.map(|(joints, weights)| {
            Ok(Influences {
                joints: self.own(attributes, &joints, None)?,
                weights: self.own(attributes, &weights, None)?,
            })
        });
        influences.collect()
    }

    fn target(&self, target: &Attributes, uv_sets: usize) -> Result<MorphTarget> {
        let uvs = (0..uv_sets).map(|set| self.plain(target, &format!("TEXCOORD_{set}"), None));
        Ok(MorphTarget {
            positions: self.plain(target, "POSITION", None)?,
            normals: self.plain(target, "NORMAL", None)?,
            tangents: self.plain(target, "TANGENT", Some(0.0))?,
            uvs: uvs.collect::<Result<_>>()?,
            colors: self.plain(target, "COLOR_0", Some(0.0))?,
        })
    }

    /// One of the primitive's own attributes, which Draco may hold. Empty if there is none.
    fn own<T: ElementValue, const N: usize>(
        &self,
        attributes: &Attributes,
        name: &str,
        last: Option<T>,
    ) -> Result<Vec<[T; N]>> {
        if let Some(draco) = &self.draco
            && let (Some(id), Some(&accessor)) = (draco.id(name), attributes.get(name))
        {
            return draco.elements(id, self.file.json.accessors.get(accessor)?, last);
        }
        self.plain(attributes, name, last)
    }

    /// An attribute that its accessor holds. Empty if there is none.
    fn plain<T: ElementValue, const N: usize>(
        &self,
        attributes: &Attributes,
        name: &str,
        last: Option<T>,
    ) -> Result<Vec<[T; N]>> {
        let Some(&accessor) = attributes.get(name) else { return Ok(Vec::new()) };
        let (found, count) = (accessor::count(self.file.json, accessor)?, self.count);
        let mismatch = || format!("{name} has {found} values for {count} vertices");
        if found < count {
            return Err(Error::invalid(mismatch()));
        }
        let mut needed = None;
        if found > count {
            (self.warn)(Error::invalid(format!("{}; the spare ones are ignored", mismatch())));
            needed = self.chosen.is_none().then(|| Vec::from_iter(0..count as u32));
        }
        self.file.chosen_elements(accessor, self.chosen.as_deref().or(needed.as_deref()), last)
    }
}

/// The names `{semantic}_0`, `{semantic}_1` and so on, as far as `attributes` has them.
fn sets(semantic: &str, attributes: &Attributes) -> impl Iterator<Item = String> {
    let names = (0..).map(move |set: usize| format!("{semantic}_{set}"));
    names.take_while(|name| attributes.contains_key(name))
}

/// The vertices that `indices` use, in order. The indices then refer to that list.
fn renumber(indices: &mut [u32]) -> Vec<u32> {
    let mut used = indices.to_vec();
    used.sort_unstable();
    used.dedup();
    for index in indices {
        *index = used.partition_point(|vertex| vertex < index) as u32;
    }
    used
}

const POINTS: usize = 0;
const LINES: usize = 1;
const LINE_LOOP: usize = 2;
const LINE_STRIP: usize = 3;
const TRIANGLES: usize = 4;
const TRIANGLE_STRIP: usize = 5;
const TRIANGLE_FAN: usize = 6;

/// About how many points, lines or triangles `mode` makes of `corners` indices, and how many
/// indices each one takes.
pub fn shapes(mode: Option<Whole>, corners: usize) -> (usize, usize) {
    match mode.map_or(TRIANGLES, |mode| mode.0) {
        POINTS => (corners, 1),
        LINES => (corners / 2, 2),
        LINE_LOOP | LINE_STRIP => (corners, 2),
        TRIANGLES => (corners / 3, 3),
        _ => (corners, 3),
    }
}

/// Joins the vertices `v` as `mode` says.
fn connect(mesh: &mut MeshBuilder, mode: Whole, v: Vec<u32>, warn: &dyn Fn(Error)) -> Result<()> {
    let count = v.len();
    let runs = |length: usize| 0..(count + 1).saturating_sub(length);
    match mode.0 {
        POINTS => mesh.points = v,
        LINES => mesh.lines = whole_groups(&v, "line", warn),
        LINE_LOOP => mesh.lines = runs(1).map(|i| [v[i], v[(i + 1) % count]]).collect(),
        LINE_STRIP => mesh.lines = runs(2).map(|i| [v[i], v[i + 1]]).collect(),
        TRIANGLES => mesh.triangles = whole_groups(&v, "triangle", warn),
        TRIANGLE_STRIP => {
            mesh.triangles = runs(3).map(|i| [v[i], v[i + 1 + i % 2], v[i + 2 - i % 2]]).collect();
        }
        TRIANGLE_FAN => mesh.triangles = runs(3).map(|i| [v[i + 1], v[i + 2], v[0]]).collect(),
        _ => return Err(Error::invalid(format!("{mode} is not a primitive mode"))),
    }
    Ok(())
}

/// The indices in groups of `N`, one for each `shape`. As in OpenGL, any left over draw nothing.
fn whole_groups<const N: usize>(
    indices: &[u32],
    shape: &str,
    warn: &dyn Fn(Error),
) -> Vec<[u32; N]> {
    let (groups, spare) = indices.as_chunks();
    if !spare.is_empty() {
        let (count, spare) = (indices.len(), spare.len());
        warn(Error::invalid(format!(
            "{count} vertices do not make whole {shape}s; the {spare} left over cannot be drawn"
        )));
    }
    groups.to_vec()
}
