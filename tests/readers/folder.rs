//! Making small files, and looking at what is loaded from them.

use std::fs;
use std::path::{Path, PathBuf};

use clipless::{
    Background, Camera, Error, ErrorKind, Loaded, Material, Projection, Renderer, Samples, Scene,
    Shading, Tonemap,
};

/// The unit square's corners, counter-clockwise from the origin.
pub const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

pub type Triangle = [[f64; 3]; 3];

/// A folder that lasts as long as a test.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a copy of each of the project's small sample files.
    pub fn of_seeds() -> Self {
        let folder = Self::new();
        for seed in seeds().read_dir().unwrap().flatten() {
            fs::copy(seed.path(), folder.0.path().join(seed.file_name())).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    pub fn load(&self, name: &str, bytes: impl AsRef<[u8]>) -> clipless::Result<Loaded> {
        clipless::load(self.write(name, bytes))
    }

    /// The unit square, with UVs equal to x and y, in a material of these statements.
    pub fn square(&self, statements: &str) -> clipless::Result<Loaded> {
        self.write("look.mtl", format!("newmtl look\n{statements}"));
        let faces = "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl look\nf 1/1 2/2 3/3 4/4\n";
        self.load("square.obj", format!("mtllib look.mtl\n{SQUARE}{faces}"))
    }
}

fn seeds() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/readers/seeds")
}

pub fn seed(name: &str) -> Vec<u8> {
    fs::read(seeds().join(name)).unwrap()
}

/// The header of a TGA image, with no pixels after it.
pub fn tga_header(width: u16, height: u16) -> Vec<u8> {
    [
        &[0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0][..],
        &width.to_le_bytes(),
        &height.to_le_bytes(),
        &[24, 0],
    ]
    .concat()
}

pub fn load(name: &str, bytes: impl AsRef<[u8]>) -> clipless::Result<Loaded> {
    Folder::new().load(name, bytes)
}

/// The scene of a file that loads with no warning.
#[track_caller]
pub fn clean(loaded: clipless::Result<Loaded>) -> Scene {
    warned(loaded, &[])
}

/// The scene of a file that has one warning with each of these phrases, and no other.
#[track_caller]
pub fn warned(loaded: clipless::Result<Loaded>, phrases: &[&str]) -> Scene {
    let loaded = loaded.unwrap_or_else(|error| panic!("{error}"));
    let warnings: Vec<String> = loaded.warnings.iter().map(ToString::to_string).collect();
    assert_eq!(warnings.len(), phrases.len(), "{warnings:#?}");
    for (warning, phrase) in warnings.iter().zip(phrases) {
        assert!(warning.contains(phrase), "{warning}");
    }
    loaded.scene
}

#[track_caller]
pub fn refused(loaded: clipless::Result<Loaded>, kind: ErrorKind, phrase: &str) -> Error {
    let error = loaded.expect_err("the file should be refused");
    assert!(error.kind() == kind && error.to_string().contains(phrase), "{error:?}");
    assert!(error.path().is_some());
    error
}

/// Every triangle in order, in the file's own coordinates.
pub fn triangles(scene: &Scene) -> Vec<Triangle> {
    let mut triangles = Vec::new();
    for object in &scene.objects {
        let rows = object.transform.rows();
        let place = |point: [f32; 3]| [0, 1, 2].map(|axis| f64::from(point[axis]) + rows[axis][3]);
        for mesh in object.parts.iter().map(|part| &part.mesh) {
            let corner = |vertex: u32| place(mesh.positions()[vertex as usize]);
            triangles.extend(mesh.triangles().iter().map(|triangle| triangle.map(corner)));
        }
    }
    triangles
}

/// The normal at every corner, in order.
pub fn normals(scene: &Scene) -> Vec<[f32; 3]> {
    let meshes = scene.objects.iter().flat_map(|object| &object.parts).map(|part| &part.mesh);
    meshes.flat_map(corner_normals).collect()
}

pub fn corner_normals(mesh: &clipless::Mesh) -> Vec<[f32; 3]> {
    let vertices = mesh.triangles().as_flattened().iter();
    vertices.filter_map(|&vertex| mesh.normals().get(vertex as usize).copied()).collect()
}

pub fn names(scene: &Scene) -> Vec<&str> {
    let drawn = scene.objects.iter().filter(|object| !object.parts.is_empty());
    drawn.map(|object| object.name.as_str()).collect()
}

pub fn material(scene: &Scene) -> &Material {
    &scene.objects.last().unwrap().parts[0].material
}

/// The scene set to show the file's unit square, from +z, at `side` pixels a side.
pub fn head_on(scene: &Scene, side: u32) -> Scene {
    let mut scene = scene.clone();
    scene.objects.iter_mut().for_each(|object| object.parent = None);
    scene.camera = Camera::default();
    scene.camera.projection = Projection::Orthographic { height: 1.0 };
    (scene.camera.eye, scene.camera.target) = ([0.5, 0.5, 5.0, 1.0], [0.5, 0.5, 0.0]);
    (scene.image.size, scene.image.samples) = ([side; 2], Samples::One);
    (scene.image.background, scene.image.tonemap) = (Background::Transparent, Tonemap::None);
    scene
}

/// The base colours of the unit square, row by row from the top.
pub fn colors(scene: &Scene, side: u32) -> Vec<[u8; 4]> {
    unlit(head_on(scene, side))
}

/// As [`colors`], for the world's unit square rather than the file's.
pub fn colors_in_world(scene: &Scene, side: u32) -> Vec<[u8; 4]> {
    let mut view = head_on(scene, side);
    view.objects.clone_from(&scene.objects);
    unlit(view)
}

fn unlit(mut scene: Scene) -> Vec<[u8; 4]> {
    for part in scene.objects.iter_mut().flat_map(|object| &mut object.parts) {
        std::sync::Arc::make_mut(&mut part.material).shading = Shading::Unlit;
    }
    Renderer::new().unwrap().render(&scene).unwrap().pixels().to_vec()
}

#[track_caller]
pub fn assert_near<const N: usize>(found: [f32; N], expected: [f32; N]) {
    let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5);
    assert!(is_near, "{found:?} is not {expected:?}");
}

#[track_caller]
pub fn assert_bounds(scene: &Scene, expected: [[f64; 3]; 2]) {
    for (found, expected) in scene.bounds().unwrap().unwrap().into_iter().zip(expected) {
        assert_near(found.map(|part| part as f32), expected.map(|part| part as f32));
    }
}
