use crate::{assert_near, centres, passes, picture, with_camera};

const GROUND: &str = "[[object]]\nshape = 'ground'\n";

#[test]
fn the_horizon_lies_on_its_computed_row() {
    // With a focal length of 50 pixels, looking down a slope raises the horizon by 50 times that.
    for (height, slope) in [(2.0, 0.0), (2.0, 0.4), (1e-4, -0.6), (1e6, 0.8)] {
        let target = height - slope * height;
        let camera = format!("eye = [3, {height}, 0]\ntarget = [3, {target}, -{height}]\nfov = 90");
        let ids = passes(&(with_camera(&camera) + GROUND)).ids;
        for ([_, row], id) in centres().zip(ids) {
            assert_eq!(id == 0, row > 50.0 - 50.0 * slope, "{camera}\nat row {row}");
        }
    }
}

#[test]
fn the_ground_has_its_true_depth_and_pattern_all_the_way_out() {
    let checker = "material.shading = 'unlit'\nmaterial.texture = { checker = ['#ffffff', '#000000'], filter = 'nearest' }";
    let text = with_camera("eye = [0.1, 2, 0]\ntarget = [0.1, 2, -1]\nfov = 90") + GROUND + checker;
    let (image, passes) = (picture(&text), passes(&text));
    for (index, [column, row]) in centres().enumerate().skip(50 * 200) {
        let depth = 2.0 * 50.0 / (row - 50.0);
        assert_near([f64::from(passes.depth[index]) / depth], [1.0], 1e-4);
        let squares = [0.1 + (column - 100.0) / 50.0 * depth, depth].map(|units| 2.0 * units);
        if squares.iter().all(|at| (at - at.round()).abs() > 0.02) {
            let is_first = (squares[0].floor() + squares[1].floor()) % 2.0 == 0.0;
            assert_eq!(image.pixels()[index][0] == 255, is_first, "at {column}, {row}");
        }
    }
}

#[test]
fn parallel_rails_meet_at_their_vanishing_point() {
    // They run along (1, 0, -2), which is 25 pixels right of the middle.
    let track = "[[object]]\npositions = [[-3, 0, 0, 1], [3, 0, 0, 1], [1, 0, -2, 0]]\ntriangles = [[0, 1, 2]]";
    let ids = passes(&(with_camera("eye = [0, 2, 0]\ntarget = [0, 2, -1]\nfov = 90") + track)).ids;
    for ([column, row], id) in centres().zip(ids) {
        assert_eq!(id == 0, (column - 125.0).abs() < 1.5 * (row - 50.0), "at {column}, {row}");
    }
}

#[test]
fn the_sky_is_behind_everything_wherever_the_eye_is() {
    const OBJECTS: &str = "[[object]]\nshape = 'sky'\n[[object]]\nshape = 'cube'
        transform = [{ scale = 1e14 }, { translate = [0, 0, -1e15] }]";
    let from = |x: f64| with_camera(&format!("eye = [{x}, 0, 0]\ntarget = [{x}, 0, -1]")) + OBJECTS;
    let passes = passes(&from(0.0));
    assert_eq!([passes.ids[0], passes.ids[50 * 200 + 100]], [0, 1]);
    assert_eq!(passes.depth[0], f32::INFINITY);
    assert!(!passes.ids.contains(&-1));
    assert_eq!(picture(&from(0.0)).pixels()[..2000], picture(&from(1e9)).pixels()[..2000]);
}

#[test]
fn a_parallel_camera_sees_the_ground_everywhere_and_no_sky() {
    let text =
        with_camera("eye = [1, 1, 1, 0]\nheight = 10") + GROUND + "[[object]]\nshape = 'sky'";
    let passes = passes(&text);
    assert!(passes.ids.iter().all(|&id| id == 0));
    assert!(passes.depth.iter().all(|depth| depth.is_finite()));
}
