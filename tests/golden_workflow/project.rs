//! A user's project in a temporary folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use clipless::Image;
use tempfile::TempDir;

pub const CLIPLESS: &str = env!("CARGO_BIN_EXE_clipless");

pub struct Project(TempDir);

/// What a command did.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Project {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A project with these scenes, and no goldens yet.
    pub fn with_scenes(names: &[&str]) -> Self {
        let project = Self::empty();
        names.iter().for_each(|name| project.write_scene(name, "#ff8000"));
        project
    }

    /// A project whose scenes all pass.
    pub fn approved(names: &[&str]) -> Self {
        let project = Self::with_scenes(names);
        project.clipless("test --update").exits(0);
        project
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub fn write(&self, file: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        fs::write(self.path(file), content).unwrap();
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    /// A triangle of this colour, in a picture of 32 by 24 pixels.
    pub fn write_scene(&self, name: &str, color: &str) {
        let scene = format!(
            r#"version = 1
            image = {{ size = [32, 24], background = "transparent" }}
            camera = {{ projection = "clip" }}
            material.paint = {{ shading = "unlit", color = "{color}" }}
            [[object]]
            positions = [[-0.9, -0.9], [0.9, -0.9], [0, 0.9]]
            triangles = [[0, 1, 2]]
            material = "paint"
            "#
        );
        self.write(&format!("scenes/{name}.toml"), scene);
    }

    /// Changes one channel of the pixel at (16, 12) of a golden by one level.
    pub fn nudge_golden(&self, name: &str, channel: usize) {
        let path = self.path(&format!("golden/{name}.png"));
        let image = Image::load(&path).unwrap();
        let mut pixels = image.pixels().to_vec();
        pixels[12 * 32 + 16][channel] ^= 1;
        Image::new(image.size(), pixels).unwrap().save(path).unwrap();
    }

    /// The content and the time of writing of each file in golden/.
    pub fn goldens(&self) -> BTreeMap<String, (Vec<u8>, SystemTime)> {
        let describe = |path: &Path| {
            let name = path.file_name().unwrap().to_string_lossy().into_owned();
            (name, (fs::read(path).unwrap(), path.metadata().unwrap().modified().unwrap()))
        };
        let entries = fs::read_dir(self.path("golden")).unwrap();
        entries.map(|entry| describe(&entry.unwrap().path())).collect()
    }

    pub fn clipless(&self, arguments: &str) -> Run {
        self.run(Command::new(CLIPLESS).args(arguments.split(' ')))
    }

    pub fn run(&self, command: &mut Command) -> Run {
        let output = command.current_dir(&self.0).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Run { status: output.status.code().unwrap(), out, err }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(&self, status: i32) -> &Self {
        assert_eq!(self.status, status, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(&self, text: &str) -> &Self {
        assert!(self.out.contains(text), "no {text:?} in:\n{}", self.out);
        self
    }

    #[track_caller]
    pub fn complains(&self, text: &str) -> &Self {
        assert!(self.err.contains(text), "no {text:?} in:\n{}", self.err);
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
