//! What the elements of a PLY file mean: vertices, primitives, colours and UVs.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::faces::{self, Faces};
use super::header::{Header, Scalar, Storage};
use super::table::Table;
use crate::error::{Error, Result};
use crate::formats::meshes::assemble::{Model, Run, clay};
use crate::formats::meshes::{GRAIN, attributes, counted, origin};
use crate::limits;
use crate::scene::mesh::weld;
use crate::scene::{Alpha, Material, MeshBuilder};
use crate::texture::Texture;

/// The elements that join vertices. A file with none of them is a point cloud.
pub(super) const PRIMITIVES: [&str; 3] = ["face", "tristrips", "edge"];

/// All that is used of the file's body.
#[derive(Default)]
pub(super) struct Contents {
    mesh: MeshBuilder,
    origin: DVec3,
    /// Less its triangles, which are in the mesh.
    faces: Faces,
    face_colors: Vec<[f32; 4]>,
    /// Which texture each face has.
    face_textures: Vec<[f32; 1]>,
}

impl Contents {
    pub fn read<'a>(header: &'a Header, mut body: &'a [u8], warn: impl Fn(Error)) -> Result<Self> {
        let is_big_endian = header.storage == Storage::BigEndian;
        let tables = header.elements.iter().map(|e| Table::take(e, &mut body, is_big_endian));
        let tables = tables.collect::<Result<Vec<_>>>()?;
        if !body.trim_ascii().is_empty() {
            let bytes = counted(body.len(), "byte", "bytes");
            warn(Error::invalid(format!("the file has {bytes} more than its header declares")));
        }
        let table = |name| tables.iter().find(|t| t.element.name == name && t.element.count > 0);
        let vertices = table("vertex").ok_or_else(|| Error::invalid("the file has no vertices"))?;
        let mut contents = Self::of_vertices(vertices, &warn)?;
        let Self { mesh, faces, face_colors, face_textures, .. } = &mut contents;
        if let Some(table) = table("face") {
            *faces = Faces::read(table, &mesh.positions, &warn)?;
            mesh.triangles = std::mem::take(&mut faces.triangles);
            // MeshLab gives the vertices one grey when it is the faces that are painted.
            if is_one_grey(&mesh.colors) {
                let is_painted = |colors: &Vec<_>| mesh.colors.is_empty() || !is_one_grey(colors);
                *face_colors = Some(colors(table)).filter(is_painted).unwrap_or_default();
            }
            *face_textures = columns(table, [&["texnumber"]]);
            let named = header.textures.len();
            if let Some([number]) =
                face_textures.iter().find(|[number]| named > 0 && *number >= named as f32)
            {
                warn(Error::invalid(format!(
                    "faces use texture {number}, but the file names only {named}, counted from 0"
                )));
            }
        } else if let Some(table) = table("tristrips") {
            mesh.triangles = faces::strips(table, mesh.positions.len())?;
        }
        if let Some(table) = table("edge") {
            mesh.lines = faces::edges(table, mesh.positions.len())?;
        }
        if PRIMITIVES.into_iter().all(|name| table(name).is_none()) {
            mesh.points = (0..mesh.positions.len() as u32).collect();
        }
        limits::MESH_PRIMITIVES.check(mesh.triangles.len() as u64)?;
        Ok(contents)
    }

    fn of_vertices(table: &Table, warn: impl Fn(Error)) -> Result<Self> {
        let (element, count) = (table.element, table.element.count);
        limits::MESH_VERTICES.check(count as u64)?;
        let axis = |name| {
            let missing = || Error::invalid(format!("the vertices have no property \"{name}\""));
            element.scalar(&[name]).ok_or_else(missing)
        };
        let axes = [axis("x")?, axis("y")?, axis("z")?];
        let position = |vertex| axes.map(|axis| table.value(vertex, axis));
        let (origin, positions) = match origin::choose(count, position, warn) {
            DVec3::ZERO => (DVec3::ZERO, table.columns(axes)),
            origin => (origin, origin::relative_to(origin, count, position)),
        };
        let normals =
            columns(table, [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        let (u, v) = (["s", "u", "texture_u", "texture_s"], ["t", "v", "texture_v", "texture_t"]);
        let mut uvs = columns(table, [&u, &v]);
        uvs.par_iter_mut().with_min_len(GRAIN).for_each(|uv| *uv = attributes::finite_uv(*uv));
        let uvs = if uvs.is_empty() { Vec::new() } else { vec![uvs] };
        let mesh =
            MeshBuilder { positions, normals, uvs, colors: colors(table), ..Default::default() };
        Ok(Self { mesh, origin, ..Self::default() })
    }

    pub fn has_uvs(&self) -> bool {
        !self.mesh.uvs.is_empty() || !self.faces.uvs.is_empty()
    }

    pub fn into_model(mut self, textures: Vec<Option<Texture>>) -> Model {
        self.settle_normals();
        self.dress_faces();
        let is_translucent = attributes::settle_alpha(&mut self.mesh.colors);
        let material = |texture: Option<Texture>| {
            let texture = texture.filter(|_| !self.mesh.uvs.is_empty());
            let blends = texture.as_ref().map_or(is_translucent, |texture| !texture.is_opaque());
            let plain = clay(texture.is_some() || !self.mesh.colors.is_empty());
            let alpha = if blends { Alpha::Blend } else { Alpha::Opaque };
            Arc::new(Material { texture: texture.map(Into::into), alpha, ..plain })
        };
        let materials: Vec<_> = textures.into_iter().chain([None]).map(material).collect();
        let runs = self.runs(materials.len() - 1);
        Model { mesh: self.mesh, origin: self.origin, names: Vec::new(), materials, runs }
    }

    fn settle_normals(&mut self) {
        let mesh = &mut self.mesh;
        if !mesh.triangles.is_empty() {
            *mesh = attributes::complete_normals(std::mem::take(mesh));
        } else if mesh.colors.is_empty() && mesh.normals.iter().all(|&n| attributes::is_usable(n)) {
            mesh.normals.iter_mut().for_each(|normal| *normal = attributes::unit(*normal));
        } else {
            // The colours of a scanned cloud have the light in them already.
            mesh.normals = Vec::new();
        }
    }

    /// Moves the faces' colours and texture coordinates to the vertices.
    fn dress_faces(&mut self) {
        let Self { mesh, faces, face_colors, .. } = self;
        if !face_colors.is_empty() {
            let color = |corner: usize| face_colors[faces.record(corner / 3)];
            let examples = attributes::split_vertices(mesh, |at| weld::float_key(color(at)));
            mesh.colors = attributes::from_corners(&examples, color);
        }
        if !faces.uvs.is_empty() {
            let uvs = faces.uvs.as_flattened();
            let examples = attributes::split_vertices(mesh, |at| weld::float_key(uvs[at]));
            mesh.uvs = vec![attributes::from_corners(&examples, |corner| uvs[corner])];
        }
    }

    /// A run for each stretch of faces with one texture. The material after the last has none.
    fn runs(&self, textures: usize) -> Vec<Run> {
        let whole = Run::whole(&self.mesh);
        if self.face_textures.is_empty() {
            return vec![whole];
        }
        let mut runs: Vec<Run> = Vec::new();
        for triangle in whole.triangles.clone() {
            let [number] = self.face_textures[self.faces.record(triangle)];
            let material = if number >= 0.0 { textures.min(number as usize) } else { textures };
            match runs.last_mut() {
                Some(run) if run.material == material => run.triangles.end += 1,
                _ => {
                    runs.push(Run { material, triangles: triangle..triangle + 1, ..Run::default() })
                }
            }
        }
        runs.push(Run { material: textures, triangles: 0..0, ..whole });
        runs
    }
}

fn is_one_grey(colors: &[[f32; 4]]) -> bool {
    colors.iter().all(|color| color[..3] == [colors[0][0]; 3])
}

/// Some properties, each under any of its names, of every record; or nothing if one is missing.
fn columns<const N: usize>(table: &Table, names: [&[&str]; N]) -> Vec<[f32; N]> {
    let found = names.map(|names| table.element.scalar(names));
    if found.contains(&None) { Vec::new() } else { table.columns(found.map(|p| p.unwrap_or(0))) }
}

/// The linear colour of every record, if they have one.
fn colors(table: &Table) -> Vec<[f32; 4]> {
    let names = [
        ["red", "diffuse_red", "r"],
        ["green", "diffuse_green", "g"],
        ["blue", "diffuse_blue", "b"],
    ];
    let [Some(r), Some(g), Some(b)] = names.map(|names| table.element.scalar(&names)) else {
        return Vec::new();
    };
    let alpha = table.element.scalar(&["alpha", "diffuse_alpha"]);
    let mut colors = table.columns([r, g, b, alpha.unwrap_or(r)]);
    let scalar = |property: usize| table.element.properties[property].scalar;
    if scalar(r) == Scalar::I8 {
        // They were bytes, declared as C's `char`.
        colors.as_flattened_mut().iter_mut().for_each(|value| *value = value.rem_euclid(256.0));
    }
    let white = match scalar(r) {
        Scalar::U8 => 255.0,
        Scalar::F32 | Scalar::F64 => attributes::guess_white(&colors),
        // Wider types hold bytes as often as they use their range.
        _ => attributes::guess_white(&colors).max(255.0),
    };
    // Alpha has a scale of its own, whatever its type: bytes of colour often come with 1 for opaque.
    let scale = alpha.map(|_| white / attributes::guess_full(colors.iter().map(|color| color[3])));
    colors.iter_mut().for_each(|color| color[3] = scale.map_or(white, |scale| color[3] * scale));
    attributes::decode_colors(&mut colors, white);
    colors
}
