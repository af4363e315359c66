use glam::DVec2;

use crate::{assert_near, centres, encoded, passes, picture, with_camera};

/// At the origin, with a focal length of 50 pixels.
const CAMERA: &str = "eye = [0, 0, 0]\ntarget = [0, 0, -1]\nfov = 90";

/// Checks that a line 5 pixels wide, with square caps, runs between two places in the picture.
#[track_caller]
fn assert_line(positions: &str, from: [f64; 2], to: [f64; 2]) {
    let (from, to) = (DVec2::from(from), DVec2::from(to));
    let along = (to - from).normalize();
    for line in ["[0, 1]", "[1, 0]"] {
        let object =
            format!("[[object]]\npositions = {positions}\nlines = [{line}]\nmaterial.width = 5");
        let ids = passes(&(with_camera(CAMERA) + &object)).ids;
        assert!(ids.contains(&0));
        for (centre, id) in centres().map(DVec2::from).zip(ids) {
            let past_ends = along.dot(from - centre).max(along.dot(centre - to));
            let distance = along.perp_dot(centre - from).abs().max(past_ends);
            assert!((id == 0) == (distance < 2.5) || (distance - 2.5).abs() < 1e-3, "at {centre}");
        }
    }
}

#[test]
fn a_line_keeps_its_width_into_the_distance() {
    assert_line("[[-1, -0.5, -1], [100, 20, -100]]", [50.0, 75.0], [150.0, 40.0]);
}

#[test]
fn a_line_to_infinity_ends_at_its_vanishing_point() {
    assert_line("[[-1, -0.5, -1, 1], [1, 0.2, -1, 0]]", [50.0, 75.0], [150.0, 40.0]);
}

#[test]
fn a_line_that_passes_the_eye_runs_off_the_picture() {
    // At z = -0.01 it is at (100 + 5000, 50 + 2500), whether it stops at the eye's plane or not.
    for end in ["[1, -0.5, 7]", "[1, -0.5, 0]", "[0, 0, 1, 0]"] {
        assert_line(&format!("[[1, -0.5, -5], {end}]"), [110.0, 55.0], [5100.0, 2550.0]);
    }
}

#[test]
fn nothing_behind_the_eye_is_drawn() {
    let object = "[[object]]\npositions = [[0, 0, 1], [1, 0, 2], [0, 0, 0], [nan, 0, -1]]
        lines = [[0, 1, 2, 3]]\npoints = true";
    assert!(!passes(&(with_camera(CAMERA) + object)).ids.contains(&0));
}

#[test]
fn colours_along_a_line_follow_space_and_not_the_screen() {
    let object = "[[object]]\npositions = [[1, 0, -4], [1, 0, 4]]\nlines = [[0, 1]]
        colors = [[0, 0, 0], [1, 1, 1]]\nmaterial.width = 1.1";
    let image = picture(&(with_camera(CAMERA) + object));
    for column in 150..200 {
        let z = -50.0 / (f64::from(column) + 0.5 - 100.0);
        assert_near([image.pixel(column, 50).unwrap()[0].into()], [encoded((z + 4.0) / 8.0)], 1.0);
    }
}

#[test]
fn every_point_of_a_large_cloud_is_drawn() {
    let positions: Vec<_> = centres().map(|[x, y]| [x - 100.0, 50.0 - y, -50.0]).collect();
    let cloud =
        format!("[[object]]\npositions = {positions:?}\npoints = true\nmaterial.width = 0.5");
    assert!(
        picture(&(with_camera(CAMERA) + &cloud)).pixels().iter().all(|&pixel| pixel == [255; 4])
    );
}

#[test]
fn a_line_on_the_ground_shows_along_its_whole_length() {
    let objects = "[[object]]\nshape = 'ground'\ntransform = [{ translate = [0, -1, 0] }]
        [[object]]\npositions = [[0, -1, -1.25], [0, -1, -25]]\nlines = [[0, 1]]\nmaterial.width = 6";
    let ids = passes(&(with_camera(CAMERA) + objects)).ids;
    assert!((52..90).all(|row| ids[row * 200 + 97..][..6] == [1; 6]));
}
