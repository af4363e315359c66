//! A folder to run the command in, and small inputs to put there.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use base64::Engine;
use clipless::Image;
use exr::prelude::{FlatSamples, read_first_flat_layer_from_file};
use serde_json::{Value, json};

pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const GREEN: [u8; 4] = [0, 255, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];

/// At 8 pixels a unit: a red square on x from -2 to 0 and y from 0 to 1, at depth 2, and a green
/// one on x from 1 to 2 and y from -1 to 0, at depth 3. They are cut along a rising diagonal.
pub const CARDS: &str = r##"
version = 1

[image]
size = [32, 16]
samples = 1
background = "#0000ff"

[camera]
projection = "orthographic"
height = 2
eye = [0, 0, 2]
target = [0, 0, 0]

[material.red]
shading = "unlit"
color = "#ff0000"

[material.green]
shading = "unlit"
color = "#00ff00"

[[object]]
name = "near"
positions = [[-2, 0, 0], [0, 0, 0], [0, 1, 0], [-2, 1, 0]]
triangles = [[0, 1, 2], [0, 2, 3]]
material = "red"

[[object]]
name = "far"
positions = [[1, -1, 0], [2, -1, 0], [2, 0, 0], [1, 0, 0]]
triangles = [[0, 1, 2], [0, 2, 3]]
material = "green"
transform = [{ translate = [0, 0, -1] }]
"##;

/// A tetrahedron that looks different from every side.
pub const WEDGE: &str = "v 0 0 0\nv 3 0 0\nv 0 2 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";

pub const BROKEN: &str = "v 0 0 0\nf 1 2 3\n";

/// A triangle that `slide` takes 8 units along x in a second and `rise` 8 along y. It is red, or
/// green in the variant `lime`. The scene `raised` has it at z = 5, and there are two cameras.
pub fn slider() -> String {
    let positions = [0, 0, 0, 1, 0, 0, 0, 1, 0];
    let (times, slide, rise) = ([0, 1], [0, 0, 0, 8, 0, 0], [0, 0, 0, 0, 8, 0]);
    let numbers = [&positions[..], &times, &slide, &rise].concat();
    let bytes: Vec<u8> = numbers.iter().flat_map(|&n| (n as f32).to_le_bytes()).collect();
    let data = base64::engine::general_purpose::STANDARD.encode(&bytes);
    let accessor = |at: u32, count: u32, kind: &str| json!({"bufferView": 0, "byteOffset": 4 * at, "componentType": 5126, "count": count, "type": kind});
    let animation = |name: &str, output: u32| {
        json!({
            "name": name,
            "samplers": [{"input": 1, "output": output}],
            "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}],
        })
    };
    let material = |color: [u8; 4]| {
        json!({
            "doubleSided": true,
            "pbrMetallicRoughness": {"baseColorFactor": color},
            "extensions": {"KHR_materials_unlit": {}},
        })
    };
    let camera = |name: &str| json!({"name": name, "type": "perspective", "perspective": {"yfov": 1, "znear": 0.1}});
    let lime = json!({"KHR_materials_variants": {"mappings": [{"material": 1, "variants": [0]}]}});
    json!({
        "asset": {"version": "2.0"},
        "extensionsUsed": ["KHR_materials_unlit", "KHR_materials_variants"],
        "extensions": {"KHR_materials_variants": {"variants": [{"name": "lime"}]}},
        "scenes": [{"nodes": [0, 2, 3]}, {"name": "raised", "nodes": [1]}],
        "nodes": [
            {"name": "slider", "mesh": 0},
            {"mesh": 0, "translation": [0, 0, 5]},
            {"name": "close", "camera": 0, "translation": [0, 0, 3]},
            {"name": "a/b", "camera": 1, "translation": [0, 0, 9]},
        ],
        "cameras": [camera("close"), camera("a/b")],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0, "extensions": lime}]}],
        "materials": [material([1, 0, 0, 1]), material([0, 1, 0, 1])],
        "animations": [animation("slide", 2), animation("rise", 3)],
        "accessors": [
            accessor(0, 3, "VEC3"), accessor(9, 2, "SCALAR"), accessor(11, 2, "VEC3"), accessor(17, 2, "VEC3"),
        ],
        "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
        "buffers": [{"byteLength": bytes.len(), "uri": format!("data:application/octet-stream;base64,{data}")}],
    })
    .to_string()
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    /// A new folder that holds `cards.toml`, `wedge.obj` and `slider.gltf`.
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("cards.toml", CARDS);
        folder.write("wedge.obj", WEDGE);
        folder.write("slider.gltf", slider());
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn image(&self, name: &str) -> Image {
        Image::load(self.path(name)).unwrap()
    }

    /// The names in one of its folders, sorted.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries =
            fs::read_dir(self.path(name)).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<_> = entries.map(|name| name.to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    /// The command, with arguments that are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_clipless"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.status, Some(0), "{arguments}: {}", run.stderr);
        run
    }

    /// Checks that the command fails, says `cause`, and leaves no new file.
    #[track_caller]
    pub fn refuse(&self, arguments: &str, cause: &str) {
        let before = self.list(".");
        self.run(arguments).assert_failed(cause);
        assert_eq!(self.list("."), before, "{arguments}");
    }

    /// The picture that `render` gives with these arguments.
    #[track_caller]
    pub fn draw(&self, arguments: &str) -> Image {
        self.succeed(&format!("render {arguments} -o drawn.png"));
        self.image("drawn.png")
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_slice(&self.succeed(&format!("{arguments} --json")).stdout).unwrap()
    }

    pub fn exr_channel(&self, file: &str, name: &str) -> Vec<f32> {
        let layer = read_first_flat_layer_from_file(self.path(file)).unwrap().layer_data;
        let channel = layer.channel_data.list.into_iter().find(|channel| channel.name == *name);
        let FlatSamples::F32(values) = channel.unwrap().sample_data else { panic!("not floats") };
        values
    }

    /// The header of a `.npy` file, and its 32-bit values.
    pub fn array<T>(&self, name: &str, value: fn([u8; 4]) -> T) -> (String, Vec<T>) {
        let bytes = self.read(name);
        assert_eq!(&bytes[..8], b"\x93NUMPY\x01\x00");
        let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
        assert_eq!((start % 64, bytes[start - 1]), (0, b'\n'));
        let header = String::from_utf8_lossy(&bytes[10..start]).trim_end().to_owned();
        (header, bytes[start..].as_chunks().0.iter().copied().map(value).collect())
    }
}

pub struct Run {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        Self { status: status.code(), stdout, stderr: String::from_utf8(stderr).unwrap() }
    }
}

impl Run {
    #[track_caller]
    pub fn assert_failed(&self, cause: &str) {
        assert_eq!(self.status, Some(2), "{}", self.stderr);
        assert!(self.stderr.contains("error: ") && self.stderr.contains(cause), "{}", self.stderr);
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    /// One field of each JSON line.
    pub fn column(&self, field: &str) -> Vec<Value> {
        let lines = self.text().lines();
        lines.map(|line| serde_json::from_str::<Value>(line).unwrap()[field].take()).collect()
    }
}

/// The least and the greatest column and row where a picture is not transparent.
pub fn covered(image: &Image) -> [[u32; 2]; 2] {
    let [width, height] = image.size();
    let places = (0..height).flat_map(|y| (0..width).map(move |x| [x, y]));
    let places: Vec<_> = places.filter(|&[x, y]| image.pixel(x, y).unwrap()[3] > 0).collect();
    let along = |axis: usize| places.iter().map(move |place| place[axis]);
    [[0, 1].map(|axis| along(axis).min().unwrap()), [0, 1].map(|axis| along(axis).max().unwrap())]
}

/// Whether what is drawn stays off every edge of a transparent picture.
pub fn is_inside(image: &Image) -> bool {
    let [low, high] = covered(image);
    (0..2).all(|axis| low[axis] > 0 && high[axis] < image.size()[axis] - 1)
}
