//! `--transforms`: the cameras of one input's pictures, in one file.

use std::io::Write;
use std::path::{Component, Path, PathBuf};

use clipless::{DataSet, Error, ErrorKind, Pass, PosedImage, Result, Scene};

use super::outputs::PassOutput;
use super::template::{Names, Template};
use crate::place::real_place;
use crate::sink::Sink;
use crate::terminal::invalid;

pub struct TransformsOutput {
    template: Template,
    depth_scale: Option<u32>,
}

impl TransformsOutput {
    pub fn new(path: &Path, picture: &PassOutput, depth_scale: Option<u32>) -> Result<Self> {
        let template = Template::new(path.to_owned())?;
        if template.has("view") || template.has("frame") {
            let error = invalid("one file holds the cameras of every view and frame").in_file(path);
            return Err(error.with_help("its name may have only {name}"));
        }
        if picture.is_animated {
            let error = invalid("--transforms needs a picture for each frame");
            return Err(error.with_help("put {frame} in the picture's name"));
        }
        Ok(Self { template, depth_scale })
    }

    pub fn path(&self, input: &Path) -> PathBuf {
        self.template.fill(Names { input, view: "", frame: 0 })
    }

    /// The entry for the picture that `scene` gives now.
    pub fn posed_image(
        &self,
        scene: &Scene,
        names: Names,
        outputs: &[PassOutput],
    ) -> Result<PosedImage> {
        let own_path = self.path(names.input);
        let file = |pass| {
            let output = outputs.iter().find(|output| output.pass == pass)?;
            Some(relative(&output.template.fill(names), &own_path))
        };
        let mut image = PosedImage::new(scene, file(Pass::Color).unwrap_or_default())?;
        image.depth_file_path = file(Pass::Depth);
        Ok(image)
    }

    /// Returns the path that was written.
    pub fn write(&self, input: &Path, images: Vec<PosedImage>) -> Result<PathBuf> {
        let mut set = DataSet::default();
        (set.images, set.depth_scale) = (images, self.depth_scale);
        // The pictures are drawn by now, so a missing folder is made rather than refused.
        let mut sink = Sink::open(self.path(input), true)?;
        sink.write_all(set.to_json().as_bytes()).map_err(|cause| {
            Error::new(ErrorKind::Io, format!("cannot write the file: {cause}")).in_file(&sink.path)
        })?;
        sink.finish()
    }
}

/// The path of `file` from the folder that `other` is in, with `/` between its parts.
fn relative(file: &Path, other: &Path) -> String {
    let [to, from] = [file, other].map(|path| real_place(path.parent().unwrap_or(path)));
    let shared = to.components().zip(from.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let parts = up.chain(to.components().skip(shared)).chain(file.components().next_back());
    parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}
