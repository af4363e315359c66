//! Point clouds: XYZ and PTS, PCD, LAS and LAZ, and what every cloud becomes once it is read.

pub(super) mod las;
pub(super) mod pcd;
mod relief;
pub(super) mod xyz;

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;

use super::meshes::assemble::{Model, clay};
use super::meshes::{attributes, concatenate, origin};
use crate::error::{Error, Result};
use crate::formats::UpAxis;
use crate::formats::sources::Sources;
use crate::limits;
use crate::parallel;
use crate::scene::{Mesh, Scene};

/// Each attribute has one value a point, or none.
pub(super) struct Cloud {
    /// What was subtracted from the positions.
    pub origin: DVec3,
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    /// In linear light.
    pub colors: Vec<[f32; 4]>,
}

/// Some of a file's points, with their numbers as written.
#[derive(Default)]
struct RawPoints {
    positions: Vec<[f64; 3]>,
    normals: Vec<[f32; 3]>,
    colors: Vec<[f32; 3]>,
}

impl Cloud {
    /// Joins the pieces of a file. `white` is the top of the colours' range, if the file says.
    fn join(pieces: Vec<RawPoints>, white: Option<f32>, warn: impl Fn(Error)) -> Result<Self> {
        let ends = pieces.iter().scan(0, |end, piece| {
            *end += piece.positions.len();
            Some(*end)
        });
        let ends = Vec::from_iter(ends);
        let count = ends.last().copied().unwrap_or(0);
        limits::MESH_VERTICES.check(count as u64)?;
        let position = |index: usize| {
            let piece = ends.partition_point(|&end| end <= index);
            let positions = &pieces[piece].positions;
            positions[index + positions.len() - ends[piece]]
        };
        let origin = origin::choose(count, &position, &warn);
        let convert = |RawPoints { positions, normals, colors }| {
            let positions = origin::relative_to(origin, positions.len(), |index| positions[index]);
            let colors = colors.into_iter().map(|[r, g, b]| [r, g, b, f32::INFINITY]);
            (positions, (normals, Vec::from_iter(colors)))
        };
        let (positions, (normals, colors)) = parallel::map(pieces, convert).into_iter().collect();
        let mut colors = concatenate(colors);
        let white = white.unwrap_or_else(|| attributes::guess_white(&colors));
        attributes::decode_colors(&mut colors, white);
        Ok(Self {
            origin,
            positions: concatenate(positions),
            normals: concatenate(normals),
            colors,
        })
    }

    /// One object. Colours are shown unlit, since a scan's include the lighting. Without colours,
    /// the points are lit by their normals, or failing those shaded as if lit from `up`.
    pub fn into_scene(self, up: UpAxis, path: &Path, sources: &Sources) -> Result<Scene> {
        let Self { origin, positions, mut normals, mut colors } = self;
        // Many programs fill the colours that they do not have with black or white.
        let is_filler = |level| colors.iter().all(|color| color[..3] == [level; 3]);
        let is_colored = !is_filler(0.0) && !is_filler(1.0);
        if is_colored || !normals.iter().all(|&normal| attributes::is_usable(normal)) {
            normals = Vec::new();
        }
        parallel::update(&mut normals, |_, normal| *normal = attributes::unit(*normal));
        if !is_colored {
            colors = if normals.is_empty() { relief::shade(&positions, up) } else { Vec::new() };
        }
        let points = Vec::from_iter(0..positions.len() as u32);
        let mesh = Mesh::builder(positions).normals(normals).colors(colors).points(points);
        let mut model = Model::of_mesh(mesh, origin);
        if !is_colored {
            model.materials = vec![clay(false).into()];
        }
        model.into_scene(path, sources)
    }
}

/// Makes every point in a scene `size` pixels wide.
pub(in crate::formats) fn set_point_size(scene: &mut Scene, size: f32) {
    let parts = scene.objects.iter_mut().flat_map(|object| &mut object.parts);
    for part in parts.filter(|part| !part.mesh.data().points.is_empty()) {
        let material = Arc::make_mut(&mut part.material);
        (material.width, material.least_relative_width) = (size, 0.0);
    }
}
