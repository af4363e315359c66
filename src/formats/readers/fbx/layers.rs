//! A mesh's layers: normals, UVs, colours and materials, each given by vertex, corner or polygon.

use super::document::{FbxDocument, string};
use super::syntax::FbxRecord;
use crate::error::{Error, Result};
use crate::formats::readers::meshes::words::quote;
use crate::parallel;

/// One corner of a polygon, in each of the ways that a layer can count it.
#[derive(Clone, Copy)]
pub(super) struct FbxCorner {
    pub index: u32,
    pub vertex: u32,
    pub polygon: u32,
}

#[derive(Clone, Copy)]
enum LayerMapping {
    Corner,
    Vertex,
    Polygon,
    Whole,
}

/// `N` numbers for each corner.
pub(super) struct FbxLayer<const N: usize> {
    mapping: LayerMapping,
    values: Vec<f32>,
    /// Into `values`; or empty, if those are in order.
    indices: Vec<i32>,
}

/// Reads the layers of one mesh.
pub(super) struct LayerReader<'a> {
    pub document: &'a FbxDocument<'a>,
    pub mesh_name: &'a str,
    pub vertices: usize,
    pub corners: usize,
    pub polygons: usize,
}

impl<const N: usize> FbxLayer<N> {
    /// Zero where the layer has no value, as an index of -1 says.
    #[inline]
    pub fn at(&self, corner: FbxCorner) -> [f32; N] {
        let item = match self.mapping {
            LayerMapping::Corner => corner.index,
            LayerMapping::Vertex => corner.vertex,
            LayerMapping::Polygon => corner.polygon,
            LayerMapping::Whole => 0,
        };
        let index = self.indices.get(item as usize).map_or(item, |&index| index as u32);
        self.values.as_chunks().0.get(index as usize).copied().unwrap_or([0.0; N])
    }
}

impl LayerReader<'_> {
    /// The layer in `record`, whose children of these names hold its values and its indices.
    pub fn read<const N: usize>(
        &self,
        record: Option<&FbxRecord>,
        [values_name, indices_name]: [&str; 2],
    ) -> Result<Option<FbxLayer<N>>> {
        let (Some(record), file) = (record, self.document.file) else { return Ok(None) };
        let is_direct = record.bytes_of("ReferenceInformationType") == b"Direct";
        let indices_name = if is_direct { "" } else { indices_name };
        let (values, indices) = parallel::join(
            || file.numbers::<f32>(record, values_name),
            || file.numbers::<i32>(record, indices_name),
        );
        let (values, indices) = (values?, indices?);
        if values.is_empty() {
            return Ok(None);
        }
        let count = if indices.is_empty() { values.len() / N } else { indices.len() };
        let complain = |complaint: &str| {
            let mesh = quote(self.mesh_name);
            self.document.warn(Error::invalid(format!("the {values_name} of {mesh} {complaint}")));
        };
        let written =
            [record.bytes_of("MappingInformationType"), record.bytes_of("MaterialAssignation")];
        let (mapping, needed) = match written[usize::from(written[0].is_empty())] {
            // Before FBX 6, only their number tells how normals are mapped.
            _ if values_name == "Normals" && written[0].is_empty() && count == self.vertices => {
                (LayerMapping::Vertex, self.vertices)
            }
            _ if values_name == "Normals" && written[0].is_empty() => {
                (LayerMapping::Corner, self.corners)
            }
            b"ByPolygonVertex" => (LayerMapping::Corner, self.corners),
            // Old files say this of corners too.
            b"ByPolygon" if N > 1 && count == self.corners => (LayerMapping::Corner, self.corners),
            b"ByPolygon" => (LayerMapping::Polygon, self.polygons),
            b"ByVertice" | b"ByVertex" | b"ByControlPoint" => (LayerMapping::Vertex, self.vertices),
            b"AllSame" => (LayerMapping::Whole, 1),
            b"" | b"NoMappingInformation" => return Ok(None),
            other => {
                complain(&format!("are mapped {}, and are left out", quote(&string(other))));
                return Ok(None);
            }
        };
        let is_missing = |&index: &i32| index != -1 && index as usize >= values.len() / N;
        if count < needed || indices.iter().any(is_missing) {
            complain("are too few; zero is used for the rest");
        }
        Ok(Some(FbxLayer { mapping, values, indices }))
    }
}
