//! KHR_draco_mesh_compression: a primitive's triangles or points, and their attributes, in one
//! compressed stream.

use draco_core::{DataType, DecodeLimits, Mesh};

use super::accessor::{self, ComponentType, ElementValue};
use super::file::File;
use super::json::{Accessor, Attributes, Draco, Whole};
use crate::error::{Error, Result};
use crate::formats::readers::draco::decode;
use crate::limits;

/// A decoded stream.
pub struct Decoded<'a> {
    mesh: Mesh,
    ids: &'a Attributes,
}

impl<'a> Decoded<'a> {
    /// Decodes a stream. `vertices` and `corners` are the counts that its accessors declare.
    pub fn new(file: &File, draco: &'a Draco, vertices: usize, corners: usize) -> Result<Self> {
        // The limits were checked against the accessors, so the stream is held to them too, but
        // loosely: some exporters count the vertices before Draco splits them at seams.
        let most_corners = corners.max(vertices).saturating_mul(2).saturating_add(1024) as u64;
        const MOST_VERTEX_BYTES: u64 = 128;
        let most_bytes = most_corners.saturating_mul(MOST_VERTEX_BYTES);
        let bounds = DecodeLimits::default()
            .with_max_points(most_corners)
            .with_max_faces(most_corners)
            .with_max_decoded_bytes(most_bytes.min(limits::DECOMPRESSED_BYTES.most));
        // A stream that is past those bounds contradicts its accessors, and so is invalid.
        let mesh = decode(file.view(draco.buffer_view)?, bounds)
            .map_err(|error| Error::invalid(error.message()))?;
        if mesh.num_points() as u64 > most_corners {
            return Err(Error::invalid("the Draco data has more vertices than its accessors say"));
        }
        Ok(Self { mesh, ids: &draco.attributes })
    }

    pub fn vertices(&self) -> usize {
        self.mesh.num_points()
    }

    /// Three indices for each triangle, or `None` if the stream is a point cloud.
    pub fn indices(&self) -> Option<Vec<u32>> {
        let faces = self.mesh.faces();
        (!faces.is_empty()).then(|| faces.iter().flatten().map(|corner| corner.0).collect())
    }

    /// The id of the attribute called `name`, if the stream holds it.
    pub fn id(&self, name: &str) -> Option<Whole> {
        self.ids.get(name).copied()
    }

    /// As [`File::chosen_elements`], for all the values of an attribute that `accessor` describes.
    pub fn elements<T: ElementValue, const N: usize>(
        &self,
        id: Whole,
        accessor: &Accessor,
        last: Option<T>,
    ) -> Result<Vec<[T; N]>> {
        let blank: [T; N] = accessor::blank(accessor.shape, last)?;
        let width = accessor.shape.components();
        let attribute =
            u32::try_from(id.0).ok().and_then(|id| self.mesh.attribute_by_unique_id(id));
        let attribute = attribute
            .ok_or_else(|| Error::invalid(format!("the Draco data has no attribute {id}")))?;
        let numbers = attribute.read_f32s(self.vertices(), width);
        let element = |stored: &[f32]| {
            std::array::from_fn(|axis| stored.get(axis).map_or(blank[axis], |&x| T::from_float(x)))
        };
        let mut elements: Vec<_> = numbers.chunks_exact(width).map(element).collect();
        if accessor.normalized && attribute.data_type() != DataType::Float32 {
            let component = ComponentType::from_code(accessor.component_type)?;
            accessor::normalize(&mut elements, accessor.shape, component);
        }
        Ok(elements)
    }
}
