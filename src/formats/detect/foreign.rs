//! The formats that people try and clipless does not read, so that an error can name them.
//!
//! When a format gains a reader, its row moves from here to `readers/mod.rs`.

use self::Advice::{Convert, Instead, Tessellate};
use self::Mark::{At, Line, Xml, Zip};
use crate::error::{Error, ErrorKind};
use crate::formats::files::text;
use crate::formats::format::InputFormat;

/// How far into a file the marks in its text are looked for.
const REACH: usize = 4096;

/// Something near a file's start that gives its format away.
enum Mark {
    /// These bytes at this offset.
    At(usize, &'static [u8]),
    /// Text that starts with these words, however they are spaced.
    Line(&'static str),
    /// XML with an element of this name.
    Xml(&'static str),
    /// A ZIP archive with this in the name of an early entry.
    Zip(&'static str),
}

enum Advice {
    /// Convert it with this program.
    Convert(&'static str),
    /// It holds curved solids, which a CAD program must turn into triangles.
    Tessellate,
    /// Do this.
    Instead(&'static str),
}

const BLENDER: Advice = Convert("Blender");
const MESHLAB: Advice = Convert("MeshLab");
const CLOUDS: Advice = Convert("CloudCompare");
const AUTHOR: Advice = Convert("the program that made it");
const UNPACK: Advice = Instead("unpack it, and load the model inside");
const IMAGE: Advice =
    Instead("give it to a material as a texture, or use it as a panorama with `--environment`");

/// What completes "this is ...", the extensions, the marks (any one is enough), and what to do.
type ForeignRow = (&'static str, &'static str, &'static [Mark], Advice);

#[rustfmt::skip]
const FOREIGN: &[ForeignRow] = &[
    ("a USDZ file", "usdz", &[Zip(".usd")], BLENDER),
    ("a USD file", "usd usda usdc", &[At(0, b"PXR-USDC"), Line("#usda 1")], BLENDER),
    ("an AMF file", "amf", &[Xml("amf")], Convert("a slicer")),
    ("G-code", "gcode bgcode", &[], Instead("load the model that it was sliced from")),
    ("a STEP file", "step stp stpz", &[Line("ISO-10303-21;")], Tessellate),
    ("an IFC file", "ifc", &[Line("ISO-10303-21;")], Convert("IfcConvert")),
    ("an IGES file", "iges igs", &[At(72, b"S      1"), At(72, b"S0000001")], Tessellate),
    ("an Open CASCADE file", "brep", &[Line("DBRep_DrawableShape")], Tessellate),
    ("a Parasolid file", "x_t x_b", &[], Tessellate),
    ("a Rhino file", "3dm", &[At(0, b"3D Geometry File Format")], Tessellate),
    ("a SolidWorks file", "sldprt sldasm", &[], Tessellate),
    ("an Inventor file", "ipt iam", &[], Tessellate),
    ("a Fusion file", "f3d f3z", &[], Tessellate),
    ("a CATIA file", "catpart catproduct", &[], Tessellate),
    ("a FreeCAD file", "fcstd", &[], Tessellate),
    ("an OpenSCAD file", "scad", &[], Convert("OpenSCAD")),
    ("a DXF file", "dxf", &[At(0, b"AutoCAD Binary DXF"), Line("0 SECTION")], Tessellate),
    ("a DWG file", "dwg", &[At(0, b"AC10")], Tessellate),
    ("a Blender file", "blend blend1", &[At(0, b"BLENDER-v"), At(0, b"BLENDER_v"), At(0, b"BLENDER17-")], BLENDER),
    ("a 3DS file", "3ds", &[At(6, b"\x02\0\x0a\0\0\0\x03\0\0\0")], MESHLAB),
    ("a 3ds Max file", "max", &[], AUTHOR),
    ("a Maya file", "ma mb", &[Line("//Maya ASCII")], AUTHOR),
    ("a Cinema 4D file", "c4d", &[], AUTHOR),
    ("a SketchUp file", "skp", &[At(0, b"\xff\xfe\xff\x0eS\0k\0e\0t\0c\0h\0")], AUTHOR),
    ("a LightWave file", "lwo lws", &[At(8, b"LWO2"), At(8, b"LWOB")], AUTHOR),
    ("a ZBrush file", "ztl zpr", &[], AUTHOR),
    ("a MagicaVoxel file", "vox", &[At(0, b"VOX \x96\0"), At(0, b"VOX \xc8\0")], AUTHOR),
    ("a DirectX file", "x", &[At(0, b"xof 03")], Convert("assimp")),
    ("an X3D file", "x3d x3dv x3db x3dz", &[Xml("X3D"), Line("#X3D V")], MESHLAB),
    ("a VRML file", "wrl wrz vrml", &[Line("#VRML V")], MESHLAB),
    ("an Alembic file", "abc", &[At(0, b"Ogawa\xff")], BLENDER),
    ("a VTK file", "vtk vtp vtu vti vts vtr vtm", &[Line("# vtk DataFile"), Xml("VTKFile")], Convert("ParaView")),
    ("an E57 point cloud", "e57", &[At(0, b"ASTM-E57")], CLOUDS),
    ("a PTX point cloud", "ptx", &[], CLOUDS),
    ("a file of Gaussian splats", "splat ksplat spz", &[], AUTHOR),
    ("a robot's description", "urdf xacro", &[Xml("robot")], Instead("load the meshes that it names")),
    ("an MTL library", "mtl", &[Line("newmtl ")], Instead("load the OBJ file that uses it")),
    ("a PNG image", "png", &[At(0, b"\x89PNG\r\n")], IMAGE),
    ("a JPEG image", "jpg jpeg", &[At(0, b"\xff\xd8\xff")], IMAGE),
    ("a WebP image", "webp", &[At(8, b"WEBPVP8")], IMAGE),
    ("a Radiance image", "hdr", &[At(0, b"#?RADIANCE"), At(0, b"#?RGBE")], IMAGE),
    ("an EXR image", "exr", &[At(0, b"\x76\x2f\x31\x01")], IMAGE),
    ("an image", "bmp tga gif tif tiff dds ktx2", &[At(0, b"GIF89a"), At(0, b"II*\0"), At(0, b"MM\0*")], IMAGE),
    ("a PDF document", "pdf", &[At(0, b"%PDF-")], AUTHOR),
    ("a 7-Zip archive", "7z", &[At(0, b"7z\xbc\xaf\x27\x1c")], UNPACK),
    ("a RAR archive", "rar", &[At(0, b"Rar!\x1a\x07")], UNPACK),
    ("a tar archive", "tar tgz", &[At(257, b"ustar")], UNPACK),
    ("a compressed file", "xz bz2 zst", &[At(0, b"\xfd7zXZ\0")], UNPACK),
];

/// The error that names a file's format, if a mark or failing that the lower-case extension tells
/// it.
pub(super) fn error(start: &[u8], extension: &str) -> Option<Error> {
    let start = &start[..start.len().min(REACH)];
    let words = Vec::from_iter(text::decode(start).split_whitespace().map(str::to_owned)).join(" ");
    let named = by_extension(extension);
    // Where formats share a mark, the one that the extension names comes first. An archive that is
    // called one may hold several models, so what is in it is not asked.
    let mut rows = named.into_iter().chain(FOREIGN.iter().filter(|_| extension != "zip"));
    let marked = rows.find(|row| row.2.iter().any(|mark| mark.is_in(start, &words)));
    marked.or(named).map(explain)
}

/// The error for a file with this lower-case extension, if that is a foreign model's.
pub(in crate::formats) fn model_error(extension: &str) -> Option<Error> {
    by_extension(extension).filter(|row| !matches!(row.3, Instead(_))).map(explain)
}

fn by_extension(extension: &str) -> Option<&'static ForeignRow> {
    FOREIGN.iter().find(|row| row.1.split(' ').any(|known| known == extension))
}

fn explain((what, _, _, advice): &ForeignRow) -> Error {
    let models = InputFormat::model_extensions();
    let help = match advice {
        Convert(program) => format!("convert it to {models} with {program}"),
        Tessellate => format!("export it from a CAD program as a mesh: {models}"),
        Instead(advice) => (*advice).to_owned(),
    };
    let message = format!("this is {what}, which clipless does not read as a model");
    Error::new(ErrorKind::Unsupported, message).with_help(help)
}

impl Mark {
    /// `words` is `start` as text, with one space between words.
    fn is_in(&self, start: &[u8], words: &str) -> bool {
        match *self {
            At(offset, bytes) => start.get(offset..).is_some_and(|rest| rest.starts_with(bytes)),
            Line(first) => words.starts_with(first),
            Xml(element) => {
                let name = |tag: &str| tag.split([' ', '>', '/']).next() == Some(element);
                words.starts_with('<') && words.split('<').any(name)
            }
            Zip(name) => start.starts_with(b"PK\x03\x04") && words.contains(name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_format_that_has_a_reader_is_called_foreign() {
        for extension in InputFormat::recognised().flat_map(InputFormat::extensions) {
            assert!(error(b"", extension).is_none(), "{extension}");
        }
    }
}
