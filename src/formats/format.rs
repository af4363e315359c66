//! What a row of the table of formats says, and what its reader gives back.

use std::path::Path;

use super::checks::size::Size;
use super::detect::Sniffed;
use super::files::Opened;
use super::options::{Choices, LoadOptions, UpAxis};
use super::readers::FORMATS;
use super::sources::Sources;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::{Scene, Tonemap};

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
    pub(super) name: &'static str,
    pub(super) extensions: &'static [&'static str],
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
    pub(super) is_model: bool,
    /// Whether the reader heeds the options `scene`, `animation` and `variant`.
    pub(super) has_choices: bool,
    /// The cargo feature that the reader needs. Without it the row has no `read`, so that the
    /// format is still recognised.
    pub(super) feature: Option<&'static str>,
    pub(super) read: Option<ReadFn>,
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
