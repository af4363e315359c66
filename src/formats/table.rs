//! The table of input formats. Detection, defaults, and every message that lists formats read it.

use std::path::Path;

use super::clouds::{las, pcd, xyz};
use super::detect::Sniffed;
use super::files::{Opened, zip};
use super::meshes::{obj, ply, stl};
use super::options::{Choices, LoadOptions, UpAxis};
use super::size::Size;
use super::sources::Sources;
use super::{archive, collada, draco, fbx, gltf, off, scene_file};
use crate::error::{Error, ErrorKind, Result};
use crate::scene::{Scene, Tonemap};

/// Where two rows recognise the same bytes and the extension does not decide, the earlier wins.
static FORMATS: &[InputFormat] = &[
    // A binary STL's header is free text that may resemble any format, so STL is tried first.
    InputFormat {
        name: "STL",
        extensions: &["stl"],
        resembles: |file| {
            stl::fitting_count(file.start, file.length).is_some() || file.first_word() == "solid"
        },
        up: UpAxis::Z,
        read: Some(|path, bytes, sources, _| {
            stl::read(path, bytes, sources).map(ReaderOutput::from)
        }),
        estimate: |file, _, _| Ok(stl::estimate(&file.start()?, file.length)),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "glTF",
        extensions: &["gltf", "glb"],
        signature: |start| matches!(start, [b'g', b'l', b'T', b'F', 1..=9, 0, 0, 0, ..]),
        resembles: |file| file.first_line.starts_with('{'),
        // This is the same curve as `Auto` on glTF's materials.
        tonemap: Tonemap::Neutral,
        // Its specification asks for points of one pixel.
        widens_points: false,
        has_choices: true,
        read: Some(|path, bytes, sources, options| {
            let (scene, choices) = gltf::read(path, &bytes, sources, options)?;
            Ok(ReaderOutput { choices, ..scene.into() })
        }),
        estimate: |file, sources, options| {
            gltf::estimate(file.path, &file.whole()?, sources, options)
        },
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "OBJ",
        extensions: &["obj"],
        resembles: resembles_obj,
        read: Some(|path, bytes, sources, _| {
            obj::read(path, &bytes, sources).map(ReaderOutput::from)
        }),
        estimate: |file, sources, _| obj::estimate(file.path, &file.whole()?, sources),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "PLY",
        extensions: &["ply"],
        signature: |start| matches!(start, [b'p', b'l', b'y', b'\n' | b'\r', ..]),
        resembles: |file| file.first_word() == "ply",
        read: Some(|path, bytes, sources, _| {
            ply::read(path, bytes, sources).map(ReaderOutput::from)
        }),
        estimate: |file, sources, _| ply::estimate(file.path, &file.start()?, file.length, sources),
        checks_header_first: true,
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "COLLADA",
        extensions: &["dae"],
        resembles: |file| {
            file.first_line.starts_with('<') && super::text::decode(file.start).contains("<COLLADA")
        },
        is_marked: true,
        read: Some(|path, bytes, sources, options| {
            collada::read(path, bytes, sources, options).map(ReaderOutput::from)
        }),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "FBX",
        extensions: &["fbx"],
        is_marked: true,
        signature: fbx::is_binary,
        resembles: |file| {
            ["; fbx", "fbxheaderextension:"].iter().any(|start| file.first_line.starts_with(start))
        },
        has_choices: true,
        read: Some(|path, bytes, sources, options| fbx::read(path, &bytes, sources, options)),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "OFF",
        extensions: &["off"],
        is_marked: true,
        resembles: |file| off::is_keyword(file.first_word()),
        read: Some(|path, bytes, sources, _| {
            off::read(path, &bytes, sources).map(ReaderOutput::from)
        }),
        estimate: |file, _, _| off::estimate(&file.start()?, file.length),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "Draco",
        extensions: &["drc"],
        is_marked: true,
        signature: |start| matches!(start, [b'D', b'R', b'A', b'C', b'O', 1 | 2, 0..=9, 0 | 1, ..]),
        read: Some(|path, bytes, sources, _| {
            draco::read(path, &bytes, sources).map(ReaderOutput::from)
        }),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "ZIP",
        extensions: &["zip", "zae", "kmz"],
        signature: zip::is_zip,
        is_marked: true,
        read: Some(archive::read_zip),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "3MF",
        extensions: &["3mf"],
        signature: zip::is_zip,
        is_marked: true,
        read: Some(archive::read_zip),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "gzip",
        extensions: &["gz"],
        signature: archive::is_gzip,
        is_marked: true,
        read: Some(archive::read_gzip),
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "LAS",
        extensions: &["las"],
        is_marked: true,
        signature: |start| las::has_signature(start) && !las::is_compressed(start),
        up: UpAxis::Z,
        read: Some(|path, bytes, sources, _| {
            las::read(path, bytes, sources).map(ReaderOutput::from)
        }),
        estimate: |file, _, _| las::estimate(&file.start()?, file.length),
        checks_header_first: true,
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "LAZ",
        extensions: &["laz"],
        is_marked: true,
        signature: |start| las::has_signature(start) && las::is_compressed(start),
        up: UpAxis::Z,
        feature: Some("laz"),
        #[cfg(feature = "laz")]
        read: Some(|path, bytes, sources, _| {
            las::read(path, bytes, sources).map(ReaderOutput::from)
        }),
        estimate: |file, _, _| las::estimate(&file.start()?, file.length),
        checks_header_first: true,
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "PCD",
        extensions: &["pcd"],
        is_marked: true,
        resembles: |file| {
            file.start.starts_with(b"# .PCD") || file.first_line.starts_with("fields x y z")
        },
        read: Some(|path, bytes, sources, _| pcd::read(path, bytes, sources)),
        estimate: |file, _, _| pcd::estimate(&file.start()?, file.length),
        checks_header_first: true,
        ..InputFormat::DEFAULT
    },
    InputFormat {
        name: "XYZ",
        extensions: &["xyz", "pts", "xyzn", "xyzrgb"],
        is_marked: true,
        // Many other formats are mostly rows of numbers too.
        resembles: |file| {
            let line = file.first_line.trim_start_matches("sep=");
            let is_other = line.starts_with('[') || line.contains('=') || resembles_obj(file);
            !is_other && !file.is_claimed_by_other_than("XYZ") && xyz::resembles(file.start)
        },
        up: UpAxis::Z,
        read: Some(|path, bytes, sources, _| {
            xyz::read(path, bytes, sources).map(ReaderOutput::from)
        }),
        ..InputFormat::DEFAULT
    },
    // Almost any text with an `=` resembles TOML, so scene files are tried last.
    InputFormat {
        name: "a scene file",
        extensions: &["toml"],
        resembles: |file| file.first_line.starts_with('[') || file.first_line.contains('='),
        is_model: false,
        has_choices: true,
        read: Some(|path, bytes, sources, options| {
            let (scene, framed) = scene_file::read(path, &bytes, sources, options)?;
            Ok(ReaderOutput { framed, ..scene.into() })
        }),
        ..InputFormat::DEFAULT
    },
];

fn resembles_obj(file: &Sniffed) -> bool {
    matches!(file.first_word(), "v" | "vt" | "vn" | "o" | "g" | "s" | "mtllib" | "usemtl")
}

/// Parses a whole file. It owns the bytes, so that it can free them early.
pub(super) type ReadFn = fn(&Path, Vec<u8>, &Sources, &LoadOptions) -> Result<ReaderOutput>;

/// What a reader makes of a file.
pub(super) struct ReaderOutput {
    pub scene: Scene,
    pub choices: Choices,
    /// Whether the file left its camera to be fitted, as every model does.
    pub framed: bool,
    /// The format of the model, if the file is an archive or a stream that holds one.
    pub inner: Option<&'static InputFormat>,
    /// Whether the option `scene` was spent on choosing that model.
    pub is_chosen: bool,
    /// The axis that points up, if the file itself shows that and not just its format.
    pub up: Option<UpAxis>,
}

impl From<Scene> for ReaderOutput {
    fn from(scene: Scene) -> Self {
        Self {
            scene,
            choices: Choices::default(),
            framed: true,
            inner: None,
            is_chosen: false,
            up: None,
        }
    }
}

/// A format that [`load`](crate::load) reads.
///
/// ```
/// let mut extensions = clipless::InputFormat::all().flat_map(|format| format.extensions());
/// assert!(extensions.any(|&extension| extension == "glb"));
/// ```
#[derive(Debug)]
pub struct InputFormat {
    name: &'static str,
    extensions: &'static [&'static str],
    /// Whether a file's first bytes prove it to be in this format, whatever its name. A word alone
    /// is no proof, since a binary STL's header may start with any text.
    pub(super) signature: fn(&[u8]) -> bool,
    /// Whether a file whose extension says nothing is likely to be in this format.
    pub(super) resembles: fn(&Sniffed) -> bool,
    /// Whether every file of the format has its signature or resembles it. If so, its extension
    /// gives way to a file's likeness to another model format.
    pub(super) is_marked: bool,
    /// The axis that points up in a model that is loaded alone.
    pub(super) up: UpAxis,
    /// Whether a sparse point cloud that is loaded alone gets wider points.
    pub(super) widens_points: bool,
    /// The tone map of a model that is loaded alone.
    pub(super) tonemap: Tonemap,
    is_model: bool,
    /// Whether the reader heeds the options `scene`, `animation` and `variant`.
    pub(super) has_choices: bool,
    /// The cargo feature that the reader needs. Such a row puts `#[cfg(feature = "...")]` on its
    /// `read` and `estimate`, so that without the feature the format is still recognised.
    feature: Option<&'static str>,
    read: Option<ReadFn>,
    /// A lower bound on the model's size, found without decoding its geometry or images.
    pub(super) estimate: fn(&Opened, &Sources, &LoadOptions) -> Result<Size>,
    /// Whether `estimate` needs only the header and can find a limit passed there. It is then
    /// called before a lone model is read, which may save reading gigabytes.
    pub(super) checks_header_first: bool,
}

impl InputFormat {
    pub(super) const DEFAULT: Self = Self {
        name: "",
        extensions: &[],
        signature: |_| false,
        resembles: |_| false,
        is_marked: false,
        up: UpAxis::Y,
        widens_points: true,
        tonemap: Tonemap::Auto,
        is_model: true,
        has_choices: false,
        feature: None,
        read: None,
        estimate: |_, _, _| Ok(Size::default()),
        checks_header_first: false,
    };

    /// Every format that this build reads.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        Self::recognised().filter(|format| format.read.is_some())
    }

    /// What messages call it, such as `glTF` or `a scene file`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The extensions of its files, in lower case and without a dot.
    pub fn extensions(&self) -> &'static [&'static str] {
        self.extensions
    }

    /// Whether its files hold a model, which clipless frames and lights, rather than a whole scene.
    pub fn is_model(&self) -> bool {
        self.is_model
    }

    /// Every row, including those whose feature is off.
    pub(super) fn recognised() -> impl Iterator<Item = &'static Self> + Clone {
        FORMATS.iter()
    }

    /// The format's reader, or an error that names the feature that it needs.
    pub(super) fn reader(&self) -> Result<ReadFn> {
        self.read.ok_or_else(|| {
            let message = format!("this build of clipless does not read {}", self.name);
            let help = format!("build it with the `{}` feature", self.feature.unwrap_or_default());
            Error::new(ErrorKind::Unsupported, message).with_help(help)
        })
    }

    /// The extensions of every model format that this build reads, as in ".a, .b or .c".
    pub(super) fn model_extensions() -> String {
        let models = Self::all().filter(|format| format.is_model);
        let mut all = Vec::from_iter(models.flat_map(Self::extensions).copied());
        all.sort_unstable();
        let last = all.pop().unwrap_or_default();
        format!(".{} or .{last}", all.join(", ."))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_rows_share_an_extension_and_each_has_a_reader_or_names_its_feature() {
        let mut seen = std::collections::BTreeSet::new();
        for format in FORMATS {
            assert!(format.read.is_some() || format.feature.is_some(), "{}", format.name);
            assert!(!format.extensions.is_empty());
            for &extension in format.extensions {
                assert!(extension == extension.to_lowercase() && seen.insert(extension));
            }
        }
    }

    #[test]
    fn a_format_whose_feature_is_off_names_the_feature() {
        let format = InputFormat { name: "FBX", feature: Some("fbx"), ..InputFormat::DEFAULT };
        let error = format.reader().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains("the `fbx` feature"));
    }
}
