//! One file's geometry, cut into objects and parts.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::attributes::settle_alpha;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::checks::non_finite::check_finite;
use crate::formats::detect;
use crate::formats::sources::Sources;
use crate::limits;
use crate::scene::{Alpha, Material, MeshBuilder, Object, Part, Scene, Shading, Transform};

/// A light, slightly warm grey: dark enough for a highlight to show on.
pub(in crate::formats) const CLAY: Color = Color::linear(0.69, 0.66, 0.62);
/// How many runs a file may have, however short, before those of one material are gathered.
const FEW_RUNS: usize = 1 << 12;
/// Drawing one more part takes about as long as drawing this many more triangles.
const PART_COST: usize = 64;

/// The look of a surface with no material. `colored` is whether vertices or a texture colour it.
pub(in crate::formats) fn clay(colored: bool) -> Material {
    Material {
        shading: Shading::Phong,
        color: if colored { Color::WHITE } else { CLAY },
        specular: if colored { 0.05 } else { 0.33 },
        shininess: 60.0,
        double_sided: true,
        ..Material::default()
    }
}

impl Material {
    /// What a model's surface looks like if its file gives it no material: a glossy light grey, or
    /// a nearly matte white if it is `colored` by its vertices or a texture.
    pub fn clay(colored: bool) -> Self {
        clay(colored)
    }
}

/// Everything in a file, over one list of vertices.
pub(in crate::formats) struct Model {
    pub mesh: MeshBuilder,
    /// What was subtracted from the positions.
    pub origin: DVec3,
    /// The name of each object. One with no name is called after the file.
    pub names: Vec<String>,
    pub materials: Vec<Arc<Material>>,
    /// In the file's order.
    pub runs: Vec<Run>,
}

/// Primitives that follow one another in a file, with one object and one material.
#[derive(Clone, Default)]
pub(in crate::formats) struct Run {
    pub object: usize,
    pub material: usize,
    pub triangles: Range<usize>,
    pub lines: Range<usize>,
    pub points: Range<usize>,
    /// Its first triangle's number in its object, if it was moved out of order.
    pub first_id: Option<usize>,
}

impl Run {
    /// All of a mesh, in the first object and material.
    pub fn whole(mesh: &MeshBuilder) -> Self {
        let (triangles, lines) = (0..mesh.triangles.len(), 0..mesh.lines.len());
        Self { triangles, lines, points: 0..mesh.points.len(), ..Self::default() }
    }

    fn ids(&self) -> Range<u32> {
        self.first_id.map_or(0..0, |first| first as u32..(first + self.triangles.len()) as u32)
    }

    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty() && self.lines.is_empty() && self.points.is_empty()
    }
}

impl Model {
    /// One object of clay, under the mesh's colours if it has any.
    pub fn of_mesh(mut mesh: MeshBuilder, origin: DVec3) -> Self {
        let alpha = if settle_alpha(&mut mesh.colors) { Alpha::Blend } else { Alpha::Opaque };
        let materials = vec![Arc::new(Material { alpha, ..clay(!mesh.colors.is_empty()) })];
        Self { runs: vec![Run::whole(&mesh)], mesh, origin, names: Vec::new(), materials }
    }

    pub fn into_scene(mut self, path: &Path, sources: &Sources) -> Result<Scene> {
        self.runs.retain(|run| !run.is_empty());
        if self.runs.is_empty() {
            return Err(Error::invalid("the file has no faces, lines or points"));
        }
        if let Some(warning) = check_finite(&[&self.mesh])? {
            sources.warn(warning.in_file(path));
        }
        self.cull_twins();
        let batches = self.batches();
        limits::SCENE_OBJECTS.check(batches.len() as u64)?;
        let meshes = cut(self.mesh, &batches);
        let mut objects = BTreeMap::new();
        for (batch, meshes) in batches.iter().zip(meshes) {
            let Run { object, material, .. } = batch[0];
            let parts: &mut Vec<Part> = objects.entry(object).or_default();
            let material = &self.materials[material];
            for mut mesh in meshes {
                // A scan has the same colours in both, and their product would be too dark.
                if material.texture.is_some() && !mesh.uvs.is_empty() && !mesh.triangles.is_empty()
                {
                    mesh.colors = Vec::new();
                }
                parts.push(Part::new(mesh.build()?, material.clone()));
            }
        }
        let stem = detect::stem(path);
        let transform = Transform::translate(self.origin);
        let objects = objects.into_iter().map(|(index, parts)| {
            let name = self.names.get(index).filter(|name| !name.is_empty());
            let name = name.map_or(&*stem, String::as_str).to_owned();
            Object { name, transform, parts, ..Object::default() }
        });
        Ok(Scene { objects: objects.collect(), ..Scene::default() })
    }

    /// Gives the faces that lie back to back a one-sided copy of their material, so that of each
    /// pair only the one that faces the camera is drawn.
    pub fn cull_twins(&mut self) {
        let starts = self.runs.iter().filter_map(|run| run.triangles.clone().next());
        let twins = self.mesh.twin_triangles(starts);
        if twins.is_empty() {
            return;
        }
        let mut is_twin = vec![false; self.mesh.triangles.len()];
        twins.into_iter().for_each(|triangle| is_twin[triangle as usize] = true);
        let count = self.materials.len();
        for index in 0..count {
            let material = Material::clone(&self.materials[index]);
            self.materials.push(Arc::new(Material { double_sided: false, ..material }));
        }
        for run in std::mem::take(&mut self.runs) {
            let mut start = run.triangles.start;
            for stretch in is_twin[run.triangles.clone()].chunk_by(|a, b| a == b) {
                let material = run.material + if stretch[0] { count } else { 0 };
                let triangles = start..start + stretch.len();
                start = triangles.end;
                self.runs.push(Run { object: run.object, material, triangles, ..Run::default() });
            }
            self.runs.extend(Some(Run { triangles: 0..0, ..run }).filter(|run| !run.is_empty()));
        }
    }

    /// The runs that make up each part.
    ///
    /// Triangles keep their order, unless the file changes material so often that the parts would
    /// cost more than the triangles. Then each object gets one part for each material, and each
    /// triangle's original number is stored for the triangle-id pass.
    pub fn batches(&self) -> Vec<Vec<Run>> {
        let mut runs = self.runs.clone();
        let look = |run: &Run| (run.object, run.material);
        runs.sort_by_key(|run| run.object);
        let count = runs.chunk_by(|a, b| look(a) == look(b)).count();
        if count > FEW_RUNS.max(self.mesh.triangles.len() / PART_COST) {
            for of_object in runs.chunk_by_mut(|a, b| a.object == b.object) {
                let mut id = 0;
                for run in of_object {
                    run.first_id = Some(id);
                    id += run.triangles.len();
                }
            }
            runs.sort_by_key(look);
        }
        runs.chunk_by(|a, b| look(a) == look(b)).map(<[Run]>::to_vec).collect()
    }
}

/// The meshes of each batch: one of its triangles, and another of its lines and points.
pub(super) fn cut(mut mesh: MeshBuilder, batches: &[Vec<Run>]) -> Vec<Vec<MeshBuilder>> {
    let is_surface = mesh.lines.is_empty() && mesh.points.is_empty();
    if batches.len() == 1 && (is_surface || mesh.triangles.is_empty()) {
        return vec![vec![mesh]];
    }
    // The faces' normals mean nothing to lines and points, which are unlit without any.
    let normals = std::mem::take(&mut mesh.normals);
    let meshes = |renumbering: &mut Renumbering, batch: &Vec<Run>| {
        let triangles = batch.iter().flat_map(|run| &mesh.triangles[run.triangles.clone()]);
        let triangles: Vec<_> = triangles.map(|ends| ends.map(|v| renumbering.of(v))).collect();
        let normals = renumbering.gather(&normals);
        let mut surface = renumbering.finish(&mesh).normals(normals).triangles(triangles);
        surface.triangle_ids = batch.iter().flat_map(Run::ids).collect();
        let lines = batch.iter().flat_map(|run| &mesh.lines[run.lines.clone()]);
        let lines: Vec<_> = lines.map(|ends| ends.map(|v| renumbering.of(v))).collect();
        let points = batch.iter().flat_map(|run| &mesh.points[run.points.clone()]);
        let points: Vec<_> = points.map(|&vertex| renumbering.of(vertex)).collect();
        let wires = renumbering.finish(&mesh).lines(lines).points(points);
        [surface, wires].into_iter().filter(|mesh| !mesh.positions.is_empty()).collect()
    };
    let start = || Renumbering::new(mesh.positions.len());
    batches.par_iter().map_init(start, meshes).collect()
}

/// Numbers the vertices of one part from 0, in order of use.
pub(in crate::formats) struct Renumbering {
    /// One more than each vertex's number, or 0 if it has none.
    numbers: Vec<u32>,
    used: Vec<u32>,
}

impl Renumbering {
    pub fn new(vertices: usize) -> Self {
        Self { numbers: vec![0; vertices], used: Vec::new() }
    }

    pub fn of(&mut self, vertex: u32) -> u32 {
        let number = &mut self.numbers[vertex as usize];
        if *number == 0 {
            self.used.push(vertex);
            *number = self.used.len() as u32;
        }
        *number - 1
    }

    pub fn gather<T: Copy>(&self, values: &[T]) -> Vec<T> {
        let used = if values.is_empty() { &[] } else { self.used.as_slice() };
        used.iter().map(|&vertex| values[vertex as usize]).collect()
    }

    /// The vertices that were used. The next part starts from 0 again.
    pub fn finish(&mut self, mesh: &MeshBuilder) -> MeshBuilder {
        let vertices = MeshBuilder {
            positions: self.gather(&mesh.positions),
            colors: self.gather(&mesh.colors),
            uvs: mesh.uvs.iter().map(|set| self.gather(set)).collect(),
            ..MeshBuilder::default()
        };
        self.used.drain(..).for_each(|vertex| self.numbers[vertex as usize] = 0);
        vertices
    }
}
