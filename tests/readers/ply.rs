//! PLY.

use clipless::{Alpha, ErrorKind, Loaded, Result};

use crate::folder::*;

const FORMATS: [&str; 3] = ["ascii", "binary_little_endian", "binary_big_endian"];
pub const CORNERS: [[f64; 3]; 4] = [[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
const HALVES: [Triangle; 2] =
    [[CORNERS[0], CORNERS[1], CORNERS[2]], [CORNERS[0], CORNERS[2], CORNERS[3]]];
pub const XYZ: &str = "float x,float y,float z";
pub const INDICES: &str = "list uchar int vertex_indices";

/// A name, properties parted by commas, and records parted by commas.
type Element<'a> = [&'a str; 3];

pub const VERTICES: Element = ["vertex", XYZ, "0 0 0,1 0 0,1 1 0,0 1 0"];
pub const FACES: Element = ["face", INDICES, "3 0 1 2,3 0 2 3"];

fn number(format: &str, kind: &str, value: f64) -> Vec<u8> {
    let mut bytes = match kind {
        "float" | "float32" => (value as f32).to_le_bytes().to_vec(),
        "double" | "float64" => value.to_le_bytes().to_vec(),
        "bool" | "char" | "uchar" | "int8" | "uint8" => (value as i64).to_le_bytes()[..1].to_vec(),
        "short" | "ushort" | "int16" | "uint16" => (value as i64).to_le_bytes()[..2].to_vec(),
        "int64" | "uint64" => (value as i64).to_le_bytes().to_vec(),
        _ => (value as i64).to_le_bytes()[..4].to_vec(),
    };
    if format == "binary_big_endian" {
        bytes.reverse();
    }
    bytes
}

fn record(format: &str, properties: &str, record: &str) -> Vec<u8> {
    if format == "ascii" {
        return format!("{record}\n").into_bytes();
    }
    let (mut values, mut bytes) = (record.split(' ').map(|word| word.parse().unwrap()), Vec::new());
    for property in properties.split(',') {
        let (words, first) = (Vec::from_iter(property.split(' ')), values.next().unwrap());
        let is_list = words[0] == "list";
        bytes.extend(number(format, words[usize::from(is_list)], first));
        let items = values.by_ref().take(if is_list { first as usize } else { 0 });
        bytes.extend(items.flat_map(|item| number(format, words[2], item)));
    }
    bytes
}

/// `comments` go in the header, whose lines finish with `end`.
pub fn file(format: &str, comments: &str, end: &str, elements: &[Element]) -> Vec<u8> {
    let (mut header, mut body) = (format!("ply\nformat {format} 1.0\n{comments}"), Vec::new());
    for [name, properties, records] in elements {
        header += &format!("element {name} {}\n", records.split(',').count());
        header.extend(properties.split(',').map(|property| format!("property {property}\n")));
        body.extend(records.split(',').flat_map(|text| record(format, properties, text)));
    }
    [(header + "end_header\n").replace('\n', end).into_bytes(), body].concat()
}

pub fn in_each_format(elements: &[Element]) -> [Result<Loaded>; 3] {
    FORMATS.map(|format| load("model.ply", file(format, "", "\n", elements)))
}

#[track_caller]
fn assert_is_the_square(elements: &[Element]) {
    for loaded in in_each_format(elements) {
        assert_eq!(triangles(&clean(loaded)), HALVES, "{elements:?}");
    }
}

#[test]
fn every_type_serves_for_positions_lengths_and_indices() {
    let kinds = "char uchar short ushort int uint float double int8 uint8 int16 uint16 int32 uint32 \
                 int64 uint64 float32 float64";
    for kind in kinds.split_whitespace() {
        let list = format!("list {kind} {kind} vertex_index");
        assert_is_the_square(&[
            ["vertex", &XYZ.replace("float", kind), VERTICES[2]],
            ["face", &list, FACES[2]],
        ]);
    }
    for loaded in in_each_format(&[["vertex", "char x,short y,int z", "-1 -300 -70000"]]) {
        assert_eq!(clean(loaded).bounds().unwrap().unwrap()[0], [-1.0, -300.0, -70000.0]);
    }
}

#[test]
fn unknown_elements_and_properties_are_passed_over_in_any_order() {
    let notes = ["note", "list short double values,uchar flag", "0 1,2 0.5 0.25 0"];
    let vertices = "list uchar uchar tags,float z,double quality,float y,float x";
    let vertices = ["vertex", vertices, "0 0 9 0 0,1 7 0 9 0 1,2 7 7 0 9 1 1,0 0 9 1 0"];
    let faces = format!("list uchar short tags,{INDICES},float area");
    assert_is_the_square(&[
        notes,
        ["face", &faces, "1 5 3 0 1 2 0.5,0 3 0 2 3 0.5"],
        vertices,
        notes,
    ]);
}

#[test]
fn quads_and_strips_become_triangles() {
    assert_is_the_square(&[VERTICES, ["face", INDICES, "4 0 1 2 3"]]);
    let strips = ["tristrips", "list int int vertex_indices", "8 0 1 3 2 -1 0 2 3"];
    for loaded in in_each_format(&[VERTICES, strips]) {
        assert_eq!(normals(&clean(loaded)), [[0.0, 0.0, 1.0]; 9]);
    }
}

#[test]
fn data_may_start_with_a_newline_after_any_line_end() {
    let vertices = ["vertex", "uchar x,uchar y,uchar z", "10 13 10,13 10 0"];
    for end in ["\n", "\r\n", "\r", " \n"] {
        for format in FORMATS {
            let bytes = file(format, "comment no end_header yet\n", end, &[vertices]);
            let bounds = clean(load("model.ply", bytes)).bounds().unwrap();
            assert_eq!(bounds, Some([[10.0, 10.0, 0.0], [13.0, 13.0, 10.0]]));
        }
    }
}

#[test]
fn records_of_text_may_share_lines_or_span_them() {
    let text = String::from_utf8(file("ascii", "", "\n", &[VERTICES, FACES])).unwrap();
    let (header, body) = text.split_at(text.find("0 0 0").unwrap());
    for body in [body.replace('\n', " "), body.replace(' ', "\n"), body.replace('3', "3.0")] {
        assert_eq!(triangles(&clean(load("model.ply", format!("{header}{body}")))), HALVES);
    }
}

#[test]
fn a_large_file_keeps_its_order_in_each_format() {
    let count = 30_000;
    let vertices =
        Vec::from_iter((0..count + 3).map(|x| format!("{} {} 0", x / 2, x % 2))).join(",");
    let face = |x: usize| match x % 1000 {
        998 => format!("4 {x} {} {} {}", x + 2, x + 3, x + 1),
        _ => format!("3 {x} {} {}", x + 1, x + 2),
    };
    let faces = Vec::from_iter((0..count).map(face)).join(",");
    let loaded = in_each_format(&[["vertex", XYZ, &vertices], ["face", INDICES, &faces]]);
    let hubs = (0..count).flat_map(|x| vec![(x / 2) as f64; if x % 1000 == 998 { 2 } else { 1 }]);
    for loaded in loaded {
        assert!(triangles(&clean(loaded)).iter().map(|triangle| triangle[0][0]).eq(hubs.clone()));
    }
}

#[test]
fn vertex_colours_are_srgb_on_the_scale_of_their_type() {
    for (kind, color, alpha) in [
        ("uchar", "255 102 51 255", 255),
        ("uchar", "255 102 51 0", 255),
        ("uchar", "255 102 51 51", 51),
        ("ushort", "65535 26214 13107 65535", 255),
        ("float", "1 0.4 0.2 1", 255),
        ("double", "255 102 51 255", 255),
    ] {
        let properties = format!("{XYZ},{kind} red,{kind} green,{kind} blue,{kind} alpha");
        let records = CORNERS.map(|[x, y, z]| format!("{x} {y} {z} {color}")).join(",");
        for scene in in_each_format(&[["vertex", &properties, &records], FACES]).map(clean) {
            assert_eq!(colors(&scene, 1), [[255, 102, 51, alpha]], "{kind} {color}");
            assert_eq!(material(&scene).alpha == Alpha::Blend, alpha < 255);
        }
    }
}

#[test]
fn face_colours_do_not_bleed_across_shared_vertices() {
    let properties = format!("{INDICES},uchar red,uchar green,uchar blue");
    for loaded in
        in_each_format(&[VERTICES, ["face", &properties, "3 0 1 2 255 0 0,3 0 2 3 0 0 255"]])
    {
        let picture = colors(&clean(loaded), 2);
        assert_eq!([picture[3], picture[0]], [[255, 0, 0, 255], [0, 0, 255, 255]]);
    }
}

#[test]
fn textures_take_coordinates_from_vertices_or_faces() {
    let by_vertex = format!("{XYZ},float texture_u,float texture_v");
    let by_vertex = ["vertex", &by_vertex, "0 0 0 0 0,1 0 0 1 0,1 1 0 1 1,0 1 0 0 1"];
    let by_face = format!("{INDICES},list uchar float texcoord,int texnumber");
    let by_face = ["face", &by_face, "4 0 1 2 3 8 0 0 1 0 1 1 0 1 1"];
    let (one, two) = ("comment TextureFile tile.png\n", "comment TextureFile gone.png\n");
    for format in FORMATS {
        let load = |comments: &str, elements: &[_]| {
            Folder::of_seeds().load("model.ply", file(format, comments, "\n", elements))
        };
        let second = warned(load(&[two, one].concat(), &[VERTICES, by_face]), &["gone.png"]);
        for scene in [clean(load(one, &[by_vertex, FACES])), second] {
            assert_eq!(colors(&scene, 2)[..2], [[255, 0, 0, 255], [0, 255, 0, 255]]);
        }
    }
}

#[test]
fn normals_are_kept_and_missing_ones_are_made() {
    let properties = format!("{XYZ},float nx,float ny,float nz");
    let vertices = ["vertex", &properties, "0 0 0 0 2 0,1 0 0 0 0 0,1 1 0 1 0 0"];
    for loaded in in_each_format(&[vertices, ["face", INDICES, "3 0 1 2"]]) {
        assert_eq!(normals(&clean(loaded)), [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]);
    }
}

#[test]
fn edges_are_lines_and_vertices_alone_are_points() {
    let vertices = ["vertex", XYZ, "0.1 0.5 0,0.9 0.5 0"];
    let covered = |elements: &[Element]| {
        let row =
            |loaded| Vec::from_iter(colors(&clean(loaded), 5)[10..15].iter().map(|p| p[3] > 0));
        in_each_format(elements).map(row)
    };
    assert_eq!(covered(&[vertices]), [[true, false, false, false, true]; 3]);
    for row in covered(&[vertices, ["edge", "int vertex1,int vertex2", "0 1"]]) {
        assert_eq!(row[1..4], [true; 3]);
    }
}

#[test]
fn survey_coordinates_keep_their_detail() {
    let records = "5000000.015625 0 0,5000000.03125 0 0,5000000 0.5 0";
    let vertices = ["vertex", "double x,double y,double z", records];
    for loaded in in_each_format(&[vertices, ["face", INDICES, "3 0 1 2"]]) {
        let xs = triangles(&clean(loaded))[0].map(|corner| corner[0]);
        assert_eq!(xs, [5e6 + 1.0 / 64.0, 5e6 + 1.0 / 32.0, 5e6]);
    }
}

#[test]
fn an_index_out_of_range_names_its_face() {
    for (records, phrase) in [("3 0 1 2,3 0 2 4", "vertex 4"), ("4 0 1 2 3,3 0 -1 2", "vertex -1")]
    {
        for loaded in in_each_format(&[VERTICES, ["face", INDICES, records]]) {
            assert!(refused(loaded, ErrorKind::Invalid, phrase).to_string().contains("face 1"));
        }
    }
}

fn edited(format: &str, from: &str, to: &str) -> Result<Loaded> {
    let mut bytes = file(format, "", "\n", &[VERTICES, FACES]);
    let at = bytes.windows(from.len()).position(|window| window == from.as_bytes()).unwrap();
    bytes.splice(at..at + from.len(), to.bytes());
    load("model.ply", bytes)
}

#[test]
fn a_count_must_match_the_length_of_the_file() {
    for format in FORMATS {
        for count in ["vertex 4000000000", "vertex 18446744073709551615"] {
            refused(edited(format, "vertex 4", count), ErrorKind::Truncated, "truncated");
        }
        warned(edited(format, "face 2", "face 1"), &["than its header declares"]);
        clean(edited(format, "element face", "element nothing 9999999999999\nelement face"));
    }
}

#[test]
fn a_header_or_a_line_that_makes_no_sense_is_an_error() {
    for (from, to, phrase) in [
        ("ply", "pyl", "\"ply\""),
        ("ascii", "utf8", "\"utf8\""),
        ("float x", "real x", "model.ply:4:10"),
        ("float x", "float a", "no property \"x\""),
        ("vertex 4", "vertex -4", "a count"),
        ("vertex_indices", "corners", "vertex_indices"),
        ("1 1 0\n", "1 1\n", "model.ply:12:4"),
        ("3 0 1 2", "3 0 1.5 2", "a whole number"),
    ] {
        refused(edited("ascii", from, to), ErrorKind::Invalid, phrase);
    }
}
