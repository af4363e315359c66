//! Every kind of primitive, as triangles and lines whose corners index the pools of attributes.

use std::collections::BTreeMap;
use std::ops::Range;

use super::index::DaeIndex;
use super::inputs::{SourcePool, input, offset, parse_optional_index, source_of};
use crate::error::{Error, Result};
use crate::formats::readers::meshes::attributes::NONE;
use crate::formats::readers::meshes::polygon::{self, Fans};
use crate::formats::readers::xml::{XmlElement, parse_index};
use crate::limits;

pub(super) const KINDS: [&str; 7] =
    ["triangles", "polylist", "polygons", "tristrips", "trifans", "lines", "linestrips"];

/// A corner's position, normal, colour and two texture coordinates, or [`NONE`] for those it lacks.
pub(super) type PooledCorner = [u32; 5];
pub(super) const NORMAL: usize = 1;
pub(super) const COLOR: usize = 2;
pub(super) const FIRST_UV: usize = 3;

/// The geometry of some `<mesh>` elements, as they have it.
pub(super) struct Soup<'a> {
    pub positions: SourcePool<'a, 3>,
    pub normals: SourcePool<'a, 3>,
    pub colors: SourcePool<'a, 4>,
    pub uvs: SourcePool<'a, 2>,
    pub faces: Fans<PooledCorner>,
    pub lines: Vec<[PooledCorner; 2]>,
    /// The number of polygons whose holes could not be cut out.
    pub tangled: usize,
}

/// Where each attribute of a primitive's corners is.
pub(super) struct CornerLayout {
    /// How many indices a corner has.
    stride: usize,
    /// For each attribute, its place among those indices, and its source's place in its pool.
    attributes: [Option<(usize, Range<u32>)>; 5],
    /// The numbers that the file gives the sets of texture coordinates that are kept.
    pub uv_sets: Vec<u32>,
}

impl CornerLayout {
    pub fn has(&self, attribute: usize) -> bool {
        self.attributes[attribute].is_some()
    }

    /// The corners in a `<p>` or an `<h>`.
    fn corners(&self, list: XmlElement) -> Result<Vec<PooledCorner>> {
        // Some exporters write -1 for an attribute that a corner lacks.
        let indices = list.words(parse_optional_index)?;
        if !indices.len().is_multiple_of(self.stride) {
            list.warn("a list of indices ends in the middle of a corner, which is left out");
        }
        let corner = |indices: &[u32]| {
            let mut corner = [NONE; 5];
            for (attribute, source) in self.attributes.iter().enumerate() {
                let Some((place, range)) = source else { continue };
                let (index, count) = (indices[*place], range.len());
                if (index as usize) < count {
                    corner[attribute] = range.start + index;
                } else if attribute == 0 {
                    let message =
                        format!("there is no vertex {index}, as the mesh has only {count}");
                    return Err(list.invalid(message));
                }
            }
            Ok(corner)
        };
        let is_astray = |(place, range): &(usize, Range<u32>)| {
            let mut own = indices.iter().skip(*place).step_by(self.stride);
            own.any(|&index| index != NONE && index as usize >= range.len())
        };
        if self.attributes[1..].iter().flatten().any(is_astray) {
            list.warn("a normal, colour or texture coordinate that does not exist is left out");
        }
        indices.chunks_exact(self.stride).map(corner).collect()
    }
}

impl<'a> Soup<'a> {
    pub fn new() -> Self {
        Self {
            positions: SourcePool::new([0.0; 3]),
            normals: SourcePool::new([0.0; 3]),
            colors: SourcePool::new([0.0, 0.0, 0.0, 1.0]),
            uvs: SourcePool::new([0.0; 2]),
            faces: Fans::default(),
            lines: Vec::new(),
            tangled: 0,
        }
    }

    /// Reads a primitive's inputs, and those of the mesh's `vertices`, into the pools.
    pub fn layout(
        &mut self,
        primitive: XmlElement<'a>,
        vertices: XmlElement<'a>,
        index: &DaeIndex<'a>,
    ) -> Result<CornerLayout> {
        index.spend(vertices)?;
        input(vertices, "POSITION")?;
        let (vertex, mut inputs) = (offset(input(primitive, "VERTEX")?)?, Vec::new());
        for own in primitive.all("input") {
            inputs.push((own, offset(own)?));
        }
        inputs.extend(vertices.all("input").map(|shared| (shared, vertex)));
        let stride = inputs.iter().map(|&(_, place)| place + 1).max().unwrap_or(1);
        let (mut attributes, mut sets) = (<[Option<_>; 5]>::default(), BTreeMap::new());
        for (input, place) in inputs {
            let source = || index.follow(input, "source", &["source"]);
            let (attribute, range) = match input.get("semantic").unwrap_or_default() {
                "POSITION" => (0, Some(self.positions.add(source_of(input, index)?, index))),
                "NORMAL" => (NORMAL, source().map(|it| self.normals.add(it, index))),
                "COLOR" => (COLOR, source().map(|it| self.colors.add(it, index))),
                "TEXCOORD" | "UV" => {
                    let set = input.get("set").and_then(|set| set.parse().ok()).unwrap_or(0);
                    sets.extend(
                        source().filter(|_| !sets.contains_key(&set)).map(|it| (set, (place, it))),
                    );
                    continue;
                }
                _ => continue,
            };
            let found = range.transpose()?.map(|range| (place, range));
            attributes[attribute] = attributes[attribute].take().or(found);
        }
        for (attribute, &(place, source)) in attributes[FIRST_UV..].iter_mut().zip(sets.values()) {
            *attribute = Some((place, self.uvs.add(source, index)?));
        }
        Ok(CornerLayout { stride, attributes, uv_sets: sets.into_keys().collect() })
    }

    pub fn add(&mut self, primitive: XmlElement, layout: &CornerLayout) -> Result<()> {
        let blame = |error: Error| primitive.blame(error);
        for list in primitive.children().filter(|child| matches!(child.name(), "p" | "ph")) {
            if list.name() == "ph" {
                self.add_with_holes(list, layout).map_err(blame)?;
                continue;
            }
            let corners = layout.corners(list)?;
            let spare = self.add_list(primitive, &corners).map_err(blame)?;
            if spare > 0 {
                list.warn("a list of indices has corners to spare, which are left out");
            }
            limits::MESH_PRIMITIVES
                .check((self.faces.triangles.len() + self.lines.len()) as u64)?;
            // The sizes of a polylist's polygons are those of its one list.
            if primitive.name() == "polylist" {
                break;
            }
        }
        Ok(())
    }

    /// Adds the corners of one `<p>`, and gives the number that were left over.
    fn add_list(&mut self, primitive: XmlElement, mut corners: &[PooledCorner]) -> Result<usize> {
        let (triangles, windows) = (&mut self.faces.triangles, corners.windows(3).enumerate());
        match primitive.name() {
            "triangles" => {
                triangles.extend(corners.as_chunks().0);
                return Ok(corners.len() % 3);
            }
            "lines" => {
                self.lines.extend(corners.as_chunks().0);
                return Ok(corners.len() % 2);
            }
            "polylist" => {
                for count in primitive.require("vcount")?.words(parse_index)? {
                    let split = corners.split_at_checked(count as usize);
                    let message = "the polygons have more corners than their list of indices";
                    let (polygon, rest) = split.ok_or_else(|| Error::invalid(message))?;
                    self.faces.push(polygon)?;
                    corners = rest;
                }
                return Ok(corners.len());
            }
            // Every other triangle of a strip is reversed, so that all face one way.
            "tristrips" => {
                triangles.extend(windows.map(|(at, it)| [it[at % 2], it[1 - at % 2], it[2]]))
            }
            "trifans" => triangles.extend(windows.map(|(_, it)| [corners[0], it[1], it[2]])),
            "linestrips" => self.lines.extend(corners.windows(2).map(|ends| [ends[0], ends[1]])),
            _ => self.faces.push(corners)?,
        }
        Ok(0)
    }

    fn add_with_holes(&mut self, polygon: XmlElement, layout: &CornerLayout) -> Result<()> {
        let lists = [polygon.require("p")?].into_iter().chain(polygon.all("h"));
        let rings: Vec<_> = lists.map(|list| layout.corners(list)).collect::<Result<_>>()?;
        limits::POLYGON_CORNERS.check(rings.iter().map(|ring| ring.len() as u64).sum())?;
        match polygon::with_holes(&rings, |corner| self.positions.values[corner[0] as usize]) {
            Some(triangles) => self.faces.triangles.extend(triangles),
            None => {
                self.tangled += 1;
                self.faces.push(&rings[0])?;
            }
        }
        Ok(())
    }
}
