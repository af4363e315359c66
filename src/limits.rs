//! The sizes past which input is refused. Each is set well above real use.

use crate::error::{Error, ErrorKind, Result};

/// The most of something that clipless accepts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    /// Completes "the limit on ...".
    pub name: &'static str,
    pub most: u64,
}

impl Limit {
    pub fn check(self, found: u64) -> Result<()> {
        if found <= self.most {
            return Ok(());
        }
        let Self { name, most } = self;
        Err(Error::new(
            ErrorKind::Limit,
            format!("the limit on {name} is {most}, and this needs {found}"),
        ))
    }
}

/// For text that its parser refused to follow past `levels` of brackets.
pub(crate) fn too_deep(levels: u32) -> Error {
    Error::new(ErrorKind::Limit, format!("the limit on nesting is {levels}, and this goes deeper"))
}

/// The number of pixels in a texture of this size, if it is within the limits.
pub(crate) fn texture_area([width, height]: [u32; 2]) -> Result<u64> {
    let area = u64::from(width) * u64::from(height);
    TEXTURE_SIDE.check(width.max(height).into())?;
    TEXTURE_AREA.check(area)?;
    Ok(area)
}

/// The rasterizer's error bounds count on sixteenths of a pixel fitting in 21 bits.
pub(crate) const IMAGE_SIDE: Limit = Limit { name: "an image's side in pixels", most: 1 << 16 };
/// The format allows 65,535, but libjpeg, which most programs read it with, does not.
pub(crate) const JPEG_SIDE: Limit = Limit { name: "a JPEG's side in pixels", most: 65_500 };
pub(crate) const GIF_SIDE: Limit = Limit { name: "a GIF's side in pixels", most: 65_535 };
pub(crate) const WEBP_SIDE: Limit = Limit { name: "a WebP's side in pixels", most: 16_383 };
pub(crate) const TEXTURE_SIDE: Limit = Limit { name: "a texture's side in pixels", most: 1 << 15 };
/// Lanes index texels, vertices and triangles with 32-bit integers.
pub(crate) const TEXTURE_AREA: Limit = Limit { name: "the pixels in a texture", most: 1 << 28 };
pub(crate) const MESH_VERTICES: Limit = Limit { name: "the vertices in a mesh", most: 1 << 28 };
pub(crate) const MESH_PRIMITIVES: Limit = Limit { name: "the primitives in a mesh", most: 1 << 28 };

pub(crate) const FILE_BYTES: Limit = Limit { name: "a file's size in bytes", most: 1 << 33 };
pub(crate) const DECOMPRESSED_BYTES: Limit =
    Limit { name: "the bytes of geometry after decompression", most: 1 << 32 };
pub(crate) const SCENE_TEXELS: Limit =
    Limit { name: "the pixels in all of a scene's textures", most: 1 << 31 };
/// Objects and parts are each counted once for every instance.
pub(crate) const SCENE_OBJECTS: Limit =
    Limit { name: "the objects in a scene after instancing", most: 1 << 22 };
pub(crate) const SCENE_PRIMITIVES: Limit =
    Limit { name: "the primitives in a scene after instancing", most: 1 << 32 };
pub(crate) const FEATURE_LINES: Limit =
    Limit { name: "the edges with feature lines in a picture", most: 1 << 25 };
pub(crate) const SHAPE_TRIANGLES: Limit =
    Limit { name: "the triangles in a scene file's distinct shapes", most: 1 << 26 };
pub(crate) const POLYGON_CORNERS: Limit = Limit { name: "the corners of a polygon", most: 1 << 18 };
/// Such an accessor takes memory that no bytes in the file account for.
pub(crate) const GLTF_ZEROS: Limit =
    Limit { name: "the elements in a glTF accessor with no buffer view", most: 1 << 24 };
pub(crate) const MORPH_STEPS: Limit =
    Limit { name: "the vertices times the morph targets in a scene", most: 1 << 32 };
pub(crate) const PLY_PROPERTIES: Limit =
    Limit { name: "the properties of a PLY element", most: 1 << 12 };
/// UASTC takes a byte a pixel, so one image of the largest area just fits.
pub(crate) const KTX2_LEVEL_BYTES: Limit =
    Limit { name: "the bytes that a mipmap of a KTX2 file expands to", most: 1 << 28 };
/// The decoder keeps kilobytes of statistics for each byte of a record.
pub(crate) const LAZ_RECORD_BYTES: Limit =
    Limit { name: "the bytes in a LAZ point", most: 1 << 10 };
pub(crate) const FBX_NESTING: Limit = Limit { name: "the nesting of FBX records", most: 64 };
pub(crate) const FBX_SAMPLES: Limit =
    Limit { name: "the keyframes that an FBX animation is sampled into", most: 1 << 24 };

/// Archives and gzip streams inside one another, the outermost included.
pub(crate) const ARCHIVE_NESTING: Limit = Limit { name: "the nesting of archives", most: 4 };
pub(crate) const ARCHIVE_ENTRIES: Limit =
    Limit { name: "the entries in an archive", most: 1 << 18 };
pub(crate) const INNER_ARCHIVES: Limit = Limit { name: "the archives in an archive", most: 1 << 8 };
pub(crate) const UNPACKED_BYTES: Limit =
    Limit { name: "the bytes that a file expands to", most: 1 << 32 };
/// A compressed file may expand to this many times its size, and the allowance more. Models seldom
/// pass 30 times; an image of one colour reaches 1,000, which the allowance is for.
pub(crate) const EXPANSION_RATIO: u64 = 100;
const EXPANSION_ALLOWANCE: u64 = 1 << 27;

/// The limit on what a compressed file of this many bytes expands to.
pub(crate) fn expansion(packed: u64) -> Limit {
    let most = EXPANSION_RATIO * packed + EXPANSION_ALLOWANCE;
    Limit { name: "the bytes that a file of this size expands to", most }
}

/// A stream is measured only as it unpacks, so this much memory is spent on one that is refused.
pub(crate) const GZIP_EXCESS: Limit =
    Limit { name: "the bytes that gzip data expands to beyond 100 times its size", most: 1 << 26 };
pub(crate) const XML_NESTING: Limit = Limit { name: "the nesting of XML elements", most: 1 << 10 };
pub(crate) const PROPERTY_LAYERS: Limit =
    Limit { name: "the layers of a 3MF multiproperty", most: 16 };
/// Following a COLLADA file's references may read this many times its bytes, and the allowance more.
pub(crate) const REREADS: u64 = 16;
pub(crate) const REREAD_ALLOWANCE: u64 = 1 << 24;
