//! STL.

use clipless::{ErrorKind, LoadOptions, UpAxis};

use crate::folder::*;

const HALVES: [Triangle; 2] = [
    [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
    [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]],
];

/// The two halves of the unit square, with normals that are wrong.
pub fn binary(header: &[u8], count: u32, attributes: [u16; 2]) -> Vec<u8> {
    binary_of(header, count, HALVES.into_iter().zip(attributes))
}

pub fn binary_of(
    header: &[u8],
    count: u32,
    facets: impl Iterator<Item = (Triangle, u16)>,
) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend(count.to_le_bytes());
    for (triangle, attribute) in facets {
        let numbers = [1.0, 0.0, 0.0].iter().chain(triangle.as_flattened());
        bytes.extend(numbers.flat_map(|&number| (number as f32).to_le_bytes()));
        bytes.extend(attribute.to_le_bytes());
    }
    bytes
}

fn text(name: &str, triangles: &[Triangle]) -> String {
    let facet = |triangle: &Triangle| {
        let vertices = String::from_iter(triangle.map(|[x, y, z]| format!("vertex {x} {y} {z}\n")));
        format!("facet normal 0 -1.#IND 0\nouter loop\n{vertices}endloop\nendfacet\n")
    };
    format!("solid {name}\n{}endsolid {name}\n", String::from_iter(triangles.iter().map(facet)))
}

#[test]
fn every_form_gives_the_same_triangles_with_true_normals() {
    let plain = text("part", &HALVES);
    let forms =
        [plain.to_uppercase(), plain.replace('\n', " "), plain.replace("end", "end "), plain];
    let binaries = [binary(b"", 2, [0; 2]), binary(b"solid part\nfacet normal", 2, [0; 2])];
    for bytes in forms.map(String::into_bytes).into_iter().chain(binaries) {
        let scene = clean(load("part.stl", bytes));
        assert_eq!(triangles(&scene), HALVES);
        assert_eq!(normals(&scene), [[0.0, 0.0, 1.0]; 6]);
        assert_eq!(scene.objects[1].parts[0].mesh.positions().len(), 4);
    }
}

#[test]
fn each_solid_is_an_object_all_through_a_large_file() {
    let many = HALVES.repeat(3000);
    let solids = [text("big one", &many), text("none", &[]), text("", &HALVES[1..])];
    let scene = clean(load("set.stl", solids.concat()));
    assert_eq!(names(&scene), ["big one", "set"]);
    assert_eq!(triangles(&scene), [&many, &HALVES[1..]].concat());
}

#[test]
fn both_conventions_for_colour_are_read() {
    let halves = |header: &[u8], attributes| {
        let picture = colors(&clean(load("paint.stl", binary(header, 2, attributes))), 2);
        [picture[2], picture[1]]
    };
    let (red, blue) = ([255, 0, 0, 255], [0, 0, 255, 255]);
    assert_eq!(halves(b"", [0x8000 | 31 << 10, 0x8000 | 31]), [red, blue]);
    assert_eq!(halves(b"COLOR=\x10\x80\x20\xff", [31, 0x8000]), [red, [16, 128, 32, 255]]);
    assert_eq!(halves(b"COLOR=\0\0\xff\xff", [0, 0]), [blue; 2]);
    assert_eq!(halves(b"", [0x2020; 2]), halves(b"", [0; 2]));
}

#[test]
fn z_is_up_unless_another_axis_is_chosen() {
    let folder = Folder::new();
    let path = folder.write("a.stl", text("", &[[[0.0; 3], [1.0, 2.0, 0.0], [0.0, 0.0, 3.0]]]));
    for (up, heights) in [
        (None, [0.0, 3.0]),
        (Some(UpAxis::X), [0.0, 1.0]),
        (Some(UpAxis::Y), [0.0, 2.0]),
        (Some(UpAxis::NegativeX), [-1.0, 0.0]),
        (Some(UpAxis::NegativeY), [-2.0, 0.0]),
        (Some(UpAxis::NegativeZ), [-3.0, 0.0]),
    ] {
        let mut options = LoadOptions::default();
        options.model_up = up;
        let bounds = clean(options.load(&path)).bounds().unwrap().unwrap();
        assert_eq!(bounds.map(|corner| corner[1]), heights);
    }
}

#[test]
fn survey_coordinates_keep_their_detail() {
    let far = HALVES.map(|triangle| triangle.map(|point| point.map(|x| 7e6 + x / 64.0)));
    assert_eq!(triangles(&clean(load("far.stl", text("", &far)))), far);
}

#[test]
fn a_count_that_the_file_cannot_hold_is_truncation() {
    for header in [&b"solid"[..], b"binary"] {
        refused(load("a.stl", binary(header, 3, [0; 2])), ErrorKind::Truncated, "room for 2");
        refused(
            load("a.stl", binary(header, u32::MAX, [0; 2])),
            ErrorKind::Truncated,
            "4294967295",
        );
    }
}

#[test]
fn a_count_that_is_too_small_has_a_warning() {
    for (count, read) in [(0, 2), (1, 1)] {
        let scene = warned(load("a.stl", binary(b"", count, [0; 2])), &["room for 2"]);
        assert_eq!(scene.triangle_count(), read);
    }
}

#[test]
fn a_broken_facet_or_no_facet_is_an_error() {
    let broken = |from, to| load("a.stl", text("", &HALVES).replacen(from, to, 1));
    assert_eq!(
        refused(broken("vertex 0 0 0\n", ""), ErrorKind::Invalid, "2 vertices").line(),
        Some(6)
    );
    refused(broken("vertex 0 0 0", "vertex 0 0 0 x"), ErrorKind::Invalid, "keyword");
    refused(load("a.stl", text("", &[])), ErrorKind::Invalid, "no faces");
}
