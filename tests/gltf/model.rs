//! A writer of glTF files, and checks on what comes back.

use std::io::Cursor;

use base64::prelude::{BASE64_STANDARD, Engine};
use clipless::{Error, ErrorKind, LoadOptions, Loaded, Part, Result, Scene};
use serde_json::{Value, json};

pub const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

/// A type that an accessor can hold, and its `componentType`.
pub trait Component: bytemuck::Pod {
    const CODE: u32;
}

macro_rules! components {
    ($($type:ty = $code:literal),*) => { $(impl Component for $type { const CODE: u32 = $code; })* };
}

components!(i8 = 5120, u8 = 5121, i16 = 5122, u16 = 5123, u32 = 5125, f32 = 5126);

/// A document and its one buffer.
#[derive(Clone)]
pub struct Model {
    pub json: Value,
    pub buffer: Vec<u8>,
}

impl Model {
    /// One node in one scene, which shows one primitive with these positions.
    pub fn new<T: Component>(positions: &[[T; 3]]) -> Self {
        let json = json!({
            "asset": { "version": "2.0" },
            "scenes": [{ "nodes": [0] }],
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{}] }],
        });
        let mut model = Self { json, buffer: Vec::new() };
        model.attribute("POSITION", positions);
        model
    }

    pub fn triangle() -> Self {
        Self::new(&TRIANGLE)
    }

    /// One point, whose place [`Model::point_at`] reads back.
    pub fn point(position: [f32; 3]) -> Self {
        let mut model = Self::new(&[position]);
        model.primitive()["mode"] = json!(0);
        model
    }

    /// Appends to one of the document's lists, and gives the index.
    pub fn push(&mut self, list: &str, entry: Value) -> usize {
        let list = self.json.as_object_mut().unwrap().entry(list).or_insert(json!([]));
        let list = list.as_array_mut().unwrap();
        list.push(entry);
        list.len() - 1
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let view =
            json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    pub fn accessor<T: Component, const N: usize>(&mut self, elements: &[[T; N]]) -> usize {
        let view = self.view(bytemuck::cast_slice(elements.as_flattened()));
        let shape = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        let accessor = json!({
            "bufferView": view, "componentType": T::CODE, "count": elements.len(), "type": shape,
        });
        self.push("accessors", accessor)
    }

    pub fn scalars<T: Component>(&mut self, values: &[T]) -> usize {
        self.accessor(values.as_chunks::<1>().0)
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// Gives the primitive an attribute, and gives back its accessor.
    pub fn attribute<T: Component, const N: usize>(
        &mut self,
        name: &str,
        values: &[[T; N]],
    ) -> &mut Value {
        let accessor = self.accessor(values);
        self.primitive()["attributes"][name] = json!(accessor);
        &mut self.json["accessors"][accessor]
    }

    pub fn indices<T: Component>(&mut self, indices: &[T]) {
        self.primitive()["indices"] = json!(self.scalars(indices));
    }

    pub fn material(&mut self, material: Value) {
        self.primitive()["material"] = json!(self.push("materials", material));
    }

    /// Adds an image in a buffer view and a texture that shows it, and gives the texture's index.
    pub fn texture(&mut self, image: &[u8]) -> usize {
        let view = self.view(image);
        let image = self.push("images", json!({ "bufferView": view }));
        self.push("textures", json!({ "source": image }))
    }

    /// Adds an animation of one channel.
    pub fn animate<T: Component, const N: usize>(
        &mut self,
        (node, path): (usize, &str),
        interpolation: &str,
        times: &[f32],
        values: &[[T; N]],
    ) -> usize {
        let (input, output) = (self.scalars(times), self.accessor(values));
        self.json["accessors"][output]["normalized"] = json!(T::CODE != f32::CODE);
        let animation = json!({
            "channels": [{ "sampler": 0, "target": { "node": node, "path": path } }],
            "samplers": [{ "input": input, "output": output, "interpolation": interpolation }],
        });
        self.push("animations", animation)
    }

    /// The JSON, with the buffer at `uri`.
    pub fn gltf(&self, uri: Option<&str>) -> Vec<u8> {
        let mut json = self.json.clone();
        if json["buffers"].is_null() {
            json["buffers"] = json!([{}]);
        }
        json["buffers"][0] = json!({ "byteLength": self.buffer.len(), "uri": uri });
        serde_json::to_vec(&json).unwrap()
    }

    pub fn embedded(&self) -> Vec<u8> {
        self.gltf(Some(&data_uri(&self.buffer)))
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = self.gltf(None);
        json.resize(json.len().next_multiple_of(4), b' ');
        glb(&[(b"JSON", &json), (b"BIN\0", &self.buffer)])
    }

    pub fn load_with(&self, change: impl FnOnce(&mut LoadOptions)) -> Result<Loaded> {
        load_files(&[("model.glb", &self.glb())], change)
    }

    /// The scene, which must load with no warning.
    #[track_caller]
    pub fn scene(&self) -> Scene {
        let loaded = self.load_with(|_| ()).unwrap();
        assert!(loaded.warnings.is_empty(), "{:?}", loaded.warnings);
        loaded.scene
    }

    #[track_caller]
    pub fn part(&self) -> Part {
        first_part(&self.scene())
    }

    #[track_caller]
    pub fn warnings(&self) -> Vec<String> {
        self.load_with(|_| ()).unwrap().warnings.iter().map(ToString::to_string).collect()
    }

    /// Where the one point of the model is at `time`.
    #[track_caller]
    pub fn point_at(&self, time: f64) -> [f64; 3] {
        point_at(&mut self.scene(), time)
    }

    #[track_caller]
    pub fn assert_refused(&self, kind: ErrorKind, words: &[&str]) {
        assert_error(&self.load_with(|_| ()).unwrap_err(), kind, words);
    }
}

pub fn data_uri(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(bytes))
}

pub fn glb(chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let word = |number: usize| (number as u32).to_le_bytes();
    let chunk = |&(kind, bytes): &(&[u8; 4], &[u8])| [&word(bytes.len()), kind, bytes].concat();
    let body: Vec<u8> = chunks.iter().flat_map(chunk).collect();
    [b"glTF", &word(2), &word(12 + body.len()), &body[..]].concat()
}

/// An image file with these pixels, row by row from the top.
pub fn image_file(format: image::ImageFormat, width: u32, pixels: &[[u8; 4]]) -> Vec<u8> {
    let height = pixels.len() as u32 / width;
    let pixels = image::RgbaImage::from_raw(width, height, pixels.concat()).unwrap();
    let mut file = Cursor::new(Vec::new());
    image::DynamicImage::from(pixels).write_to(&mut file, format).unwrap();
    file.into_inner()
}

pub fn png(width: u32, pixels: &[[u8; 4]]) -> Vec<u8> {
    image_file(image::ImageFormat::Png, width, pixels)
}

/// Writes files into a new folder, and loads the first.
pub fn load_files(
    files: &[(&str, &[u8])],
    change: impl FnOnce(&mut LoadOptions),
) -> Result<Loaded> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut options = LoadOptions::default();
    change(&mut options);
    options.load(folder.path().join(files[0].0))
}

pub fn load(name: &str, bytes: &[u8]) -> Result<Loaded> {
    load_files(&[(name, bytes)], |_| ())
}

pub fn first_part(scene: &Scene) -> Part {
    scene.objects.iter().flat_map(|object| &object.parts).next().unwrap().clone()
}

#[track_caller]
pub fn point_at(scene: &mut Scene, time: f64) -> [f64; 3] {
    scene.time = Some(time);
    let [least, greatest] = scene.bounds().unwrap().unwrap();
    assert_eq!(least, greatest);
    least
}

/// Equal but for a few roundings to `f32` of numbers up to ten.
#[track_caller]
pub fn assert_close<const N: usize>(found: [f64; N], expected: [f64; N]) {
    assert_within(found, expected, 40.0 * f64::from(f32::EPSILON));
}

#[track_caller]
pub fn assert_within<T: Into<f64> + Copy, const N: usize>(
    found: [T; N],
    expected: [T; N],
    tolerance: f64,
) {
    let [found, expected] = [found, expected].map(|numbers| numbers.map(Into::into));
    let close = found.iter().zip(expected).all(|(a, b): (&f64, f64)| (a - b).abs() <= tolerance);
    assert!(close, "found {found:?}, expected {expected:?}");
}

#[track_caller]
pub fn assert_error(error: &Error, kind: ErrorKind, words: &[&str]) {
    let text = error.to_string();
    assert!(error.kind() == kind && words.iter().all(|word| text.contains(word)), "{error:?}");
}

/// A turn about +z, as a quaternion.
pub fn about_z(degrees: f64) -> [f32; 4] {
    let (sin, cos) = libm::sincos(degrees.to_radians() / 2.0);
    [0.0, 0.0, sin as f32, cos as f32]
}
