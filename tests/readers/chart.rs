//! A colour chart, in each format and each way of holding colour, against its own values.

use clipless::{Color, Environment, Image, Loaded, Renderer, Result};

use crate::folder::*;

/// Dark grey, dark brown, middle grey, skin, and three saturated colours, in sRGB.
const CHART: [[u8; 3]; 8] = [
    [41, 41, 41],
    [74, 49, 33],
    [123, 123, 123],
    [197, 148, 132],
    [206, 25, 33],
    [33, 181, 49],
    [25, 41, 214],
    [222, 197, 25],
];

/// The corners of each patch: upright stripes that fill the unit square.
fn corners() -> impl Iterator<Item = (usize, [f32; 2])> {
    (0..CHART.len()).flat_map(|patch| {
        let [left, right] = [patch, patch + 1].map(|edge| edge as f32 / CHART.len() as f32);
        [[left, 0.0], [right, 0.0], [right, 1.0], [left, 1.0]].map(|corner| (patch, corner))
    })
}

fn lines(line: impl Fn(usize) -> String) -> String {
    (0..CHART.len()).map(|patch| line(patch) + "\n").collect()
}

fn spaced<T: ToString, const N: usize>(values: [T; N]) -> String {
    values.map(|value| value.to_string()).join(" ")
}

fn linear(patch: usize) -> [f32; 3] {
    let [r, g, b] = CHART[patch];
    let Color { r, g, b, .. } = Color::srgb(r, g, b);
    [r, g, b]
}

/// The middle of a patch in `chart.png`.
fn uv(patch: usize) -> [f32; 2] {
    [(patch as f32 + 0.5) / CHART.len() as f32, 0.5]
}

fn with_texture() -> Folder {
    let (folder, pixels) = (Folder::new(), CHART.map(|[r, g, b]| [r, g, b, 255]));
    let image = Image::new([CHART.len() as u32, 1], pixels.to_vec()).unwrap();
    image.save(folder.path("chart.png")).unwrap();
    folder
}

/// In even white light, and under the tone curve that the file gets by default, a surface shows its
/// own colour.
#[track_caller]
fn assert_shows_the_chart(loaded: Result<Loaded>, tolerance: u8) {
    let loaded = clean(loaded);
    let (mut scene, mut white) = (head_on(&loaded, CHART.len() as u32), Environment::default());
    white.intensity = 1.0;
    (scene.environment, scene.image.tonemap) = (Some(white), loaded.image.tonemap);
    let image = Renderer::new().unwrap().render(&scene).unwrap();
    for (found, expected) in image.pixels().iter().zip(CHART) {
        let is_near = found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= tolerance);
        assert!(is_near, "{found:?} is not {expected:?}");
    }
}

fn obj(vertex: impl Fn(usize) -> String, before_face: impl Fn(usize) -> String) -> String {
    let vertices = corners().map(|(patch, [x, y])| format!("v {x} {y} 0 {}\n", vertex(patch)));
    let face = |patch| {
        let corners = [1, 2, 3, 4].map(|corner| format!("{}/-1", 4 * patch + corner));
        format!("{}\nvt {}\nf {}", before_face(patch), spaced(uv(patch)), spaced(corners))
    };
    String::from_iter(vertices) + &lines(face)
}

#[test]
fn obj_shows_the_chart() {
    let (folder, nothing) = (with_texture(), |_| String::new());
    let materials = lines(|patch| format!("newmtl {patch}\nKd {}", spaced(linear(patch))));
    folder.write("chart.mtl", materials + "newmtl map\nmap_Kd chart.png");
    let polypaint = CHART.map(|[r, g, b]| format!("ff{r:02x}{g:02x}{b:02x}").repeat(4));
    for text in [
        obj(nothing, |patch| format!("usemtl {patch}")),
        obj(nothing, |_| "usemtl map".into()),
        obj(|patch| spaced(CHART[patch]), nothing),
        obj(|patch| spaced(CHART[patch].map(|code| f32::from(code) / 255.0)), nothing),
        obj(nothing, |patch| format!("#MRGB {}", polypaint[patch])),
    ] {
        assert_shows_the_chart(folder.load("chart.obj", text), 1);
    }
}

#[test]
fn ply_shows_the_chart() {
    const RGB: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    for on_vertices in [true, false] {
        let [of_vertex, of_face] = if on_vertices { [RGB, ""] } else { ["", RGB] };
        let color = |patch: usize, is_here| if is_here { spaced(CHART[patch]) } else { "".into() };
        let vertices =
            corners().map(|(p, [x, y])| format!("{x} {y} 0 {}\n", color(p, on_vertices)));
        let face =
            |p| format!("4 {} {}", spaced([0, 1, 2, 3].map(|c| 4 * p + c)), color(p, !on_vertices));
        let text = format!(
            "ply\nformat ascii 1.0\nelement vertex 32\nproperty float x\nproperty float y\n\
             property float z\n{of_vertex}element face 8\nproperty list uchar int vertex_indices\n\
             {of_face}end_header\n{}{}",
            String::from_iter(vertices),
            lines(face)
        );
        assert_shows_the_chart(load("chart.ply", text), 1);
    }
}

#[test]
fn stl_shows_the_chart_in_each_convention() {
    let corners = Vec::from_iter(corners());
    for (header, flag, shifts) in [
        (&b"VisCAM"[..], 0x8000, [10, 5, 0]),
        (b"COLOR=\xc0\xc0\xc0\xff", 0, [0, 5, 10]),
        (b"COLOR=\x7f\x7f\x7f MATERIAL=", 0x8000, [0, 5, 10]),
    ] {
        let facets = corners.chunks(4).flat_map(|quad| {
            let levels = CHART[quad[0].0].map(|code| (u16::from(code) * 31 + 127) / 255);
            let bits = levels.iter().zip(shifts).fold(flag, |bits, (l, shift)| bits | l << shift);
            let point = |corner: usize| [quad[corner].1[0].into(), quad[corner].1[1].into(), 0.0];
            [[0, 1, 2], [0, 2, 3]].map(|triangle| (triangle.map(point), bits))
        });
        let bytes = crate::stl::binary_of(header, 16, facets);
        assert_shows_the_chart(load("chart.stl", bytes), 1);
    }
}

#[test]
fn gltf_shows_the_chart() {
    let folder = with_texture();
    let vertex = |(patch, [x, y]): (usize, [f32; 2])| {
        [&[x, y, 0.0][..], &linear(patch), &uv(patch)].concat()
    };
    let floats = corners().flat_map(vertex);
    folder.write("chart.bin", Vec::from_iter(floats.flat_map(f32::to_le_bytes)));
    let list = |item: &dyn Fn(usize) -> String| Vec::from_iter((0..8).map(item)).join(",");
    let accessors = list(&|patch| {
        let accessor = |(offset, kind)| {
            let offset = 128 * patch + offset;
            format!(
                r#"{{"bufferView": 0, "byteOffset": {offset}, "componentType": 5126, "count": 4,
                "type": "{kind}"}}"#
            )
        };
        [(0, "VEC3"), (12, "VEC3"), (24, "VEC2")].map(accessor).join(",")
    });
    for holder in ["factor", "vertices", "texture"] {
        let primitives = list(&|patch| {
            let (position, second) = (3 * patch, if holder == "vertices" { 1 } else { 2 });
            let name = if holder == "vertices" { "COLOR_0" } else { "TEXCOORD_0" };
            let attributes = format!(r#""POSITION": {position}, "{name}": {}"#, position + second);
            format!(r#"{{"mode": 6, "material": {patch}, "attributes": {{{attributes}}}}}"#)
        });
        let materials = list(&|patch| {
            let [r, g, b] = if holder == "factor" { linear(patch) } else { [1.0; 3] };
            let map = if holder == "texture" { r#""baseColorTexture": {"index": 0},"# } else { "" };
            format!(
                r#"{{"pbrMetallicRoughness": {{{map} "baseColorFactor": [{r}, {g}, {b}, 1],
                "metallicFactor": 0, "roughnessFactor": 0.2}}, "extensions": {{}}}}"#
            )
        });
        let text = format!(
            r#"{{"asset": {{"version": "2.0"}}, "scenes": [{{"nodes": [0]}}], "nodes": [{{"mesh": 0}}],
            "meshes": [{{"primitives": [{primitives}]}}], "materials": [{materials}],
            "textures": [{{"source": 0}}], "images": [{{"uri": "chart.png"}}],
            "accessors": [{accessors}], "buffers": [{{"uri": "chart.bin", "byteLength": 1024}}],
            "bufferViews": [{{"buffer": 0, "byteLength": 1024, "byteStride": 32}}]}}"#
        );
        // A non-metal adds a white reflection of 0.04. In a channel of 25 the neutral curve's toe
        // leaves (0.04 + 0.96 * 0.0097)^2 / 0.16 of light, which is 33.
        assert_shows_the_chart(folder.load("chart.gltf", &text), 8);
        let unlit = text.replace(": {}", r#": {"KHR_materials_unlit": {}}"#);
        assert_shows_the_chart(folder.load("chart.gltf", unlit), 1);
    }
}
