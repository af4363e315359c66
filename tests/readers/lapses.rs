//! Nearly valid text files, whose meaning is plain: they are drawn, with a warning.

use clipless::{Color, ErrorKind};

use crate::folder::*;

const OBJ: &str = "v 0 0 0\nv 1.5 -2.5 0\nv 0 1 0\nf 1 2 3\n";
const PLY: &str = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\n\
    property float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n\
    0 0 0\n1.5 -2.5 0\n0 1 0\n3 0 1 2\n";
const STL: &str = "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 -2.5 0\n\
    vertex 0 1 0\nendloop\nendfacet\nendsolid a\n";
const TRIANGLE: Triangle = [[0.0; 3], [1.5, -2.5, 0.0], [0.0, 1.0, 0.0]];

#[track_caller]
fn assert_drawn(name: &str, text: &str, edits: &[[&str; 2]], warning: &str) {
    for [from, to] in edits {
        assert!(text.contains(from), "{from}");
        let scene = warned(load(name, text.replacen(from, to, 1)), &[warning]);
        assert_eq!(triangles(&scene), [TRIANGLE], "{to}");
    }
}

#[test]
fn a_missing_space_is_assumed() {
    let (joined, warning) = (["1.5 -2.5", "1.5-2.5"], "a space is missing");
    assert_drawn("a.obj", OBJ, &[joined, ["v 1.5", "v1.5"], ["f 1", "f1"]], warning);
    let header = [["vertex 3", "vertex3"], ["ascii 1", "ascii1"]];
    assert_drawn("a.ply", PLY, &[joined, header[0], header[1]], warning);
    let keywords = [["facet normal", "facetnormal"], ["outer loop", "outerloop"], ["d a", "da"]];
    assert_drawn(
        "a.stl",
        STL,
        &[joined, ["vertex 1", "vertex1"], ["normal 0", "normal0"]],
        warning,
    );
    assert_drawn("a.stl", STL, &keywords, warning);
    let scene = warned(Folder::new().square("Kd0.5 0 0"), &[warning]);
    assert_eq!(material(&scene).color, Color::linear(0.5, 0.0, 0.0));
}

#[test]
fn spare_values_are_left_out() {
    let (spare, warning) = (["0 1 0\n", "0 1 0 7\n"], "more values");
    assert_drawn("a.obj", OBJ, &[["0 1 0\n", "0 1 0 top\n"]], warning);
    assert_drawn("a.ply", PLY, &[spare, ["3 0 1 2", "3 0 1 2 9 1"]], warning);
    assert_drawn("a.stl", STL, &[spare, ["0 0 1", "0 0 1 0"]], warning);
}

#[test]
fn comments_among_the_data_are_passed_over() {
    let after = [["0 1 0\n", "0 1 0 // top\n"], ["0 1 0\n", "0 1 0 ; top\n"]];
    let between = [["0 1 0\n", "0 1 0\ncomment hi\n"], ["0 1 0\n", "0 1 0\n% 1 2 3\n"]];
    assert_drawn("a.obj", OBJ, &[after[0], after[1], ["1 2 3", "1 2 3 // one"]], "comment");
    assert_drawn("a.ply", PLY, &[after, between].concat(), "comment");
    assert_drawn("a.ply", PLY, &[["3 0 1 2\n", "3 0 1 2\ncomment the end"]], "comment");
    assert_drawn("a.stl", STL, &[after, between].concat(), "comment");
    assert_drawn("a.stl", STL, &[["endsolid a\n", "endsolid a\nMade by hand\n"]], "comment");
}

#[test]
fn ply_colours_declared_as_bytes_may_be_floats() {
    let channels = "z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n";
    let text = PLY.replace("z\n", channels).replace(" 0\n", " 0 1.0 0.4 0.2\n");
    let scene = warned(load("a.ply", text), &["read as floats"]);
    assert_eq!(colors(&scene, 4)[12], [255, 102, 51, 255]);
}

#[test]
fn what_is_cut_short_or_could_be_misread_is_still_refused() {
    let with_comment = PLY.replace("3 0 1 2\n", "comment the end\n");
    refused(load("a.ply", with_comment), ErrorKind::Truncated, "truncated");
    refused(load("a.ply", PLY.replace("vertex 3", "vertex 2")), ErrorKind::Invalid, "more lines");
    refused(load("a.stl", STL.replace("endsolid a", "// end")), ErrorKind::Truncated, "endsolid");
    refused(load("a.obj", OBJ.replace("1.5 ", "1.5-100 ")), ErrorKind::Invalid, "\"1.5-100\"");
}
