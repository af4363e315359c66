//! What the elements of a PLY file mean: vertices, primitives, colours and UVs.

use std::sync::Arc;

use glam::DVec3;

use super::colors::{self, is_one_grey};
use super::faces::{self, PlyFaces};
use super::header::{PlyHeader, Storage};
use super::table::ElementTable;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::readers::meshes::assemble::{CLAY, Model, Run, clay};
use crate::formats::readers::meshes::{attributes, counted, origin};
use crate::limits;
use crate::parallel;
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
    /// What belongs to the faces, except their triangles, which have been moved to the mesh.
    faces: PlyFaces,
    face_colors: Vec<[f32; 4]>,
    /// The colour of each line, or nothing if lines take their vertices' colours.
    line_colors: Vec<[f32; 4]>,
    /// Which texture each face has.
    face_textures: Vec<[f32; 1]>,
}

impl Contents {
    pub fn read<'a>(
        header: &'a PlyHeader,
        mut body: &'a [u8],
        warn: impl Fn(Error),
    ) -> Result<Self> {
        let is_big_endian = header.storage == Storage::BigEndian;
        let tables =
            header.elements.iter().map(|e| ElementTable::take(e, &mut body, is_big_endian));
        let tables = tables.collect::<Result<Vec<_>>>()?;
        if !body.trim_ascii().is_empty() {
            let bytes = counted(body.len(), "byte", "bytes");
            warn(Error::invalid(format!("the file has {bytes} more than its header declares")));
        }
        let table = |name| tables.iter().find(|t| t.element.name == name && t.element.count > 0);
        let vertices = table("vertex").ok_or_else(|| Error::invalid("the file has no vertices"))?;
        let mut contents = Self::of_vertices(vertices, &warn)?;
        let materials = table("material");
        let colors = |table| colors::read(table, materials, &warn);
        contents.mesh.colors = colors(vertices);
        if let Some(table) = table("face") {
            contents.faces = PlyFaces::read(table, &contents.mesh.positions, &warn)?;
            contents.read_texture_numbers(table, header.textures.len(), &warn);
        } else if let Some(table) = table("tristrips") {
            contents.faces = faces::strips(table, contents.mesh.positions.len())?;
        }
        contents.mesh.triangles = std::mem::take(&mut contents.faces.triangles);
        limits::MESH_PRIMITIVES.check(contents.mesh.triangles.len() as u64)?;
        if let Some(table) = table("face").or_else(|| table("tristrips")) {
            contents.choose_face_colors(colors(table), &warn);
        }
        if let Some(table) = table("edge") {
            contents.read_edges(table, colors(table))?;
        }
        if PRIMITIVES.into_iter().all(|name| table(name).is_none()) {
            contents.mesh.points = (0..contents.mesh.positions.len() as u32).collect();
        }
        let Self { mesh, face_colors, line_colors, .. } = &contents;
        let is_plain = [&mesh.colors, face_colors, line_colors].iter().all(|list| list.is_empty());
        if is_plain && materials.is_some() {
            warn(Error::invalid(
                "the file's materials give no colour to anything, and are left out",
            ));
        }
        Ok(contents)
    }

    fn read_texture_numbers(&mut self, faces: &ElementTable, named: usize, warn: impl Fn(Error)) {
        self.face_textures = columns(faces, [&["texnumber"]]);
        let is_unnamed = |[number]: &&[f32; 1]| named > 0 && *number >= named as f32;
        if let Some([number]) = self.face_textures.iter().find(is_unnamed) {
            warn(Error::invalid(format!(
                "faces use texture {number}, but the file names only {named}, counted from 0"
            )));
        }
    }

    /// Where both vertices and faces have colours, the vertices' are drawn, unless they are all one
    /// grey: MeshLab writes that when it is the faces that are painted.
    fn choose_face_colors(&mut self, colors: Vec<[f32; 4]>, warn: impl Fn(Error)) {
        let is_painted = !is_one_grey(&colors);
        if self.mesh.colors.is_empty() || (is_painted && is_one_grey(&self.mesh.colors)) {
            self.face_colors = colors;
        } else if is_painted {
            warn(Error::invalid("both vertices and faces have colours; the faces' are left out"));
        }
    }

    /// An edge's colour is drawn in place of its vertices', unless it is one grey on all edges and
    /// the vertices are painted.
    fn read_edges(&mut self, table: &ElementTable, mut colors: Vec<[f32; 4]>) -> Result<()> {
        let records;
        (self.mesh.lines, records) = faces::edges(table, self.mesh.positions.len())?;
        attributes::settle_alpha(&mut colors);
        if !colors.is_empty() && (!is_one_grey(&colors) || is_one_grey(&self.mesh.colors)) {
            self.line_colors = records.into_iter().map(|record| colors[record]).collect();
        } else if !self.face_colors.is_empty() {
            // A vertex that is in no face would have no colour at all.
            self.line_colors = vec![CLAY.into(); records.len()];
        }
        Ok(())
    }

    fn of_vertices(table: &ElementTable, warn: impl Fn(Error)) -> Result<Self> {
        let (element, count) = (table.element, table.element.count);
        limits::MESH_VERTICES.check(count as u64)?;
        if element.scalar(&["packed_position"]).is_some() && element.scalar(&["x"]).is_none() {
            let error =
                Error::new(ErrorKind::Unsupported, "compressed Gaussian splats are not read");
            return Err(error.with_help("export them as an uncompressed PLY file"));
        } else if colors::are_splats(element) {
            warn(Error::invalid("the file's Gaussian splats are drawn as points"));
        }
        let axis = |name| {
            let missing = || Error::invalid(format!("the vertices have no property \"{name}\""));
            element.scalar(&[name]).ok_or_else(missing)
        };
        let axes = [axis("x")?, axis("y")?, axis("z")?];
        let position = |vertex| axes.map(|axis| table.value(vertex, axis));
        let (origin, positions) = match origin::choose(count, &position, &warn) {
            DVec3::ZERO => (DVec3::ZERO, table.columns(axes)),
            origin => (origin, origin::relative_to(origin, count, position)),
        };
        let normals =
            columns(table, [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        let (u, v) = (["s", "u", "texture_u", "texture_s"], ["t", "v", "texture_v", "texture_t"]);
        let mut uvs = columns(table, [&u, &v]);
        parallel::update(&mut uvs, |_, uv| *uv = attributes::finite_uv(*uv));
        let uvs = if uvs.is_empty() { Vec::new() } else { vec![uvs] };
        let mesh = MeshBuilder { positions, normals, uvs, ..Default::default() };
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
        let mut materials: Vec<_> = textures.into_iter().chain([None]).map(material).collect();
        let mut runs = self.runs(materials.len() - 1);
        if !self.line_colors.is_empty() {
            runs.iter_mut().for_each(|run| run.lines = 0..0);
            let lines = 0..self.mesh.lines.len();
            runs.push(Run { material: materials.len(), lines, ..Run::default() });
            materials.push(self.dress_lines().into());
        }
        Model { mesh: self.mesh, origin: self.origin, names: Vec::new(), materials, runs }
    }

    fn settle_normals(&mut self) {
        let is_plain = self.mesh.colors.is_empty() && self.line_colors.is_empty();
        let mesh = &mut self.mesh;
        if !mesh.triangles.is_empty() {
            *mesh = attributes::complete_normals(std::mem::take(mesh));
        } else if is_plain && mesh.normals.iter().all(|&n| attributes::is_usable(n)) {
            mesh.normals.iter_mut().for_each(|normal| *normal = attributes::unit(*normal));
        } else {
            // Without normals it is unlit, which suits a scan: its colours include the lighting.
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

    /// Moves the lines' colours to vertices of their own, and gives the material that shows them.
    fn dress_lines(&mut self) -> Material {
        let mut lines = std::mem::take(&mut self.mesh.lines);
        let first = attributes::detach(&mut self.mesh, lines.iter_mut().flatten());
        self.mesh.lines = lines;
        self.mesh.colors.resize(first, [1.0; 4]);
        self.mesh.colors.extend(self.line_colors.iter().flat_map(|&color| [color; 2]));
        let is_translucent = self.line_colors.iter().any(|color| color[3] < 1.0);
        Material { alpha: if is_translucent { Alpha::Blend } else { Alpha::Opaque }, ..clay(true) }
    }

    /// A run for each stretch of faces with one texture. Material number `textures` is untextured.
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

/// Some properties, each under any of its names, of every record; or nothing if one is missing.
fn columns<const N: usize>(table: &ElementTable, names: [&[&str]; N]) -> Vec<[f32; N]> {
    let found = names.map(|names| table.element.scalar(names));
    if found.contains(&None) { Vec::new() } else { table.columns(found.map(|p| p.unwrap_or(0))) }
}
