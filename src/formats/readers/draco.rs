//! Draco: its own `.drc` files, and the decoding that glTF's extension shares with them.

use std::path::Path;

use draco_core::{DataType, DecodeLimits, DecoderBuffer, GeometryAttributeType, MeshDecoder};
use glam::DVec3;

use super::clouds::Cloud;
use super::meshes::assemble::Model;
use super::meshes::{attributes, counted};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::UpAxis;
use crate::formats::sources::Sources;
use crate::limits;
use crate::scene::{Mesh, Scene};

/// Decodes a mesh or a point cloud. Past `bounds`, the error's kind is `Limit`.
pub(super) fn decode(bytes: &[u8], bounds: DecodeLimits) -> Result<draco_core::Mesh> {
    use draco_core::ErrorKind::{BitstreamVersionUnsupported, LimitExceeded, UnsupportedVersion};
    let mut stream = DecoderBuffer::new(bytes).with_limits(bounds);
    let mut mesh = draco_core::Mesh::new();
    MeshDecoder::new().decode(&mut stream, &mut mesh).map_err(|cause| {
        let (kind, verdict) = match cause.kind() {
            LimitExceeded => (ErrorKind::Limit, "is past a limit on its size"),
            UnsupportedVersion | BitstreamVersionUnsupported => {
                (ErrorKind::Unsupported, "is of a version that is not supported")
            }
            _ => (ErrorKind::Invalid, "is damaged or truncated"),
        };
        Error::new(kind, format!("the Draco data {verdict}: {cause}"))
    })?;
    Ok(mesh)
}

pub(super) fn read(path: &Path, bytes: &[u8], sources: &Sources) -> Result<Scene> {
    let bounds = DecodeLimits::default()
        .with_max_points(limits::MESH_VERTICES.most)
        .with_max_faces(limits::MESH_PRIMITIVES.most)
        .with_max_decoded_bytes(limits::DECOMPRESSED_BYTES.most);
    let decoded = decode(bytes, bounds)?;
    limits::MESH_VERTICES.check(decoded.num_points() as u64)?;
    let positions = values(&decoded, GeometryAttributeType::Position);
    if positions.is_empty() {
        return Err(Error::invalid("the Draco data has no positions"));
    }
    let (normals, colors) = (values(&decoded, GeometryAttributeType::Normal), colors(&decoded));
    let uvs = values(&decoded, GeometryAttributeType::TexCoord);
    let used = 1 + [normals.len(), colors.len(), uvs.len()].iter().filter(|&&n| n > 0).count();
    if let others @ 1.. = (decoded.num_attributes() as usize).saturating_sub(used) {
        let others = counted(others, "other attribute is", "other attributes are");
        let message =
            format!("only positions, normals, colours and UVs are read; {others} left out");
        sources.warn(Error::invalid(message).in_file(path));
    }
    let triangles = Vec::from_iter(decoded.faces().iter().map(|face| face.map(|corner| corner.0)));
    let origin = DVec3::ZERO;
    drop(decoded);
    if triangles.is_empty() {
        return Cloud { origin, positions, normals, colors }.into_scene(UpAxis::Y, path, sources);
    }
    let mut mesh = Mesh::builder(positions).normals(normals).colors(colors).triangles(triangles);
    if !uvs.is_empty() {
        mesh = mesh.uvs(Vec::from_iter(uvs.into_iter().map(attributes::finite_uv)));
    }
    mesh.check()?;
    Model::of_mesh(attributes::complete_normals(mesh), origin).into_scene(path, sources)
}

/// The first attribute of a kind for each vertex, or nothing if there is none.
fn values<const N: usize>(mesh: &draco_core::Mesh, kind: GeometryAttributeType) -> Vec<[f32; N]> {
    let numbers = mesh.named_attribute(kind).map(|values| values.read_f32s(mesh.num_points(), N));
    numbers.unwrap_or_default().as_chunks().0.to_vec()
}

/// The colours in linear light. They come from PLY files, and so are sRGB.
fn colors(mesh: &draco_core::Mesh) -> Vec<[f32; 4]> {
    let attribute = mesh.named_attribute(GeometryAttributeType::Color);
    let Some(attribute) = attribute.filter(|attribute| attribute.num_components() >= 3) else {
        return Vec::new();
    };
    let mut colors = values(mesh, GeometryAttributeType::Color);
    let white = match attribute.data_type() {
        DataType::Uint8 => 255.0,
        _ => attributes::guess_white(&colors),
    };
    if attribute.num_components() == 3 {
        colors.iter_mut().for_each(|color| color[3] = white);
    }
    attributes::decode_colors(&mut colors, white);
    colors
}
