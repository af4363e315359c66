use clipless::{Transform, TransformKind};
use glam::DVec3;

use crate::{assert_near, random, scene};

fn steps(list: &str) -> Transform {
    scene(&format!("[[object]]\ntransform = [{list}]")).objects[0].transform
}

#[test]
fn each_step_moves_a_point_to_its_known_place() {
    let cases = [
        ("{ translate = [1, 2, 3] }", [2.0, 4.0, 6.0]),
        ("{ translate = [1, 2] }", [2.0, 4.0, 3.0]),
        ("{ scale = 2 }", [2.0, 4.0, 6.0]),
        ("{ scale = [2, 3] }", [2.0, 6.0, 3.0]),
        ("{ scale = { factor = 2, pivot = [1, 1, 1] } }", [1.0, 3.0, 5.0]),
        ("{ scale = { factor = 3, axis = [1, 1, 0] } }", [4.0, 5.0, 3.0]),
        ("{ rotate = { axis = [1, 1, 1], degrees = 120 } }", [3.0, 1.0, 2.0]),
        ("{ rotate = { axis = [0, 0, 5], degrees = 90, pivot = [1, 0, 0] } }", [-1.0, 0.0, 3.0]),
        ("{ rotate = { axis = [0, 0, 5], degrees = 90 }, pivot = [1, 0, 0] }", [-1.0, 0.0, 3.0]),
        ("{ rotate = { from = [2, 0, 0], to = [0, 0, 7] } }", [-3.0, 2.0, 1.0]),
        ("{ aim = { forward = [1, 0, 0] } }", [3.0, 2.0, -1.0]),
        ("{ aim = { forward = [0, 1, 0], up = [1, 1, 0] } }", [2.0, 3.0, 1.0]),
        ("{ reflect = [2, 0, 0, -4] }", [3.0, 2.0, 3.0]),
        ("{ reflect = [1, -1, 0, 0] }", [2.0, 1.0, 3.0]),
        (
            "{ frame = { origin = [1, 0, 0], x = [0, 1, 0], y = [0, 0, 2], z = [1, 1, 1] } }",
            [4.0, 4.0, 7.0],
        ),
        ("{ matrix = [[1, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 1, 1]] }", [0.5, 0.5, 0.75]),
        ("{ matrix = [[0, 1, 4], [1, 0, 0], [1, 0, 1]] }", [3.0, 0.5, 1.5]),
        ("{ inverse = [{ scale = 2 }, { translate = [1, 0, 0] }] }", [0.0, 1.0, 1.5]),
        ("{ project = { plane = [0, 1, 0, 0], from = [0, 4, 0] } }", [2.0, 0.0, 6.0]),
        ("{ project = { plane = [0, -3, 0, 0], from = [0, -8, 0, -2] } }", [2.0, 0.0, 6.0]),
        ("{ project = { plane = [0, 1, 0, -1], from = [1, 1, 0, 0] } }", [0.0, 1.0, 3.0]),
        ("{ scale = 2 }, { translate = [1, 0, 0] }", [3.0, 4.0, 6.0]),
        ("{ translate = [1, 0, 0] }, { scale = 2 }", [4.0, 4.0, 6.0]),
    ];
    for (list, expected) in cases {
        println!("{list}");
        assert_near(steps(list).point([1.0, 2.0, 3.0]).unwrap(), expected, 1e-14);
    }
}

#[test]
fn quarter_turns_are_exact() {
    let places = [[1.0, 2.0, 3.0], [3.0, 2.0, -1.0], [-1.0, 2.0, -3.0], [-3.0, 2.0, 1.0]];
    for quarters in (-9..9).chain([1_000_001_i32]) {
        let turn = Transform::rotate([0.0, 1.0, 0.0], 90.0 * f64::from(quarters)).unwrap();
        assert_eq!(turn.point(places[0]), Some(places[quarters.rem_euclid(4) as usize]));
    }
}

#[test]
fn the_least_rotation_holds_even_between_opposite_directions() {
    let mut rng = fastrand::Rng::with_seed(1);
    for nudge in [1.0, 1e-5, 1e-10, 1e-15, 1e-17, 0.0] {
        for sign in [1.0, -1.0].repeat(50) {
            let from = DVec3::from(random(&mut rng)).normalize();
            let to = (from * sign + DVec3::from(random(&mut rng)) * nudge).normalize();
            let turn = Transform::rotate_between(from * 1e-200, to * 1e200).unwrap();
            assert_near(turn.point(from).unwrap(), to.into(), 1e-14);
            assert_eq!(turn.kind(), TransformKind::Rigid);
            let axis = from.cross(to);
            assert_near(turn.point(axis).unwrap(), axis.into(), 1e-14);
        }
    }
}

#[test]
fn a_direction_ignores_translation() {
    let transform = steps("{ scale = 2 }, { translate = [5, 5, 5] }");
    assert_eq!(transform.apply([1.0, 2.0, 3.0, 0.0]), [2.0, 4.0, 6.0, 0.0]);
}

#[test]
fn normals_stay_perpendicular_and_outward_under_any_matrix() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let mut rows = [(); 4].map(|()| random::<4>(&mut rng));
        rows[3][3] = 8.0;
        let transform = Transform::from_rows(rows);
        let moved = |point: DVec3| DVec3::from(transform.point(point).unwrap());
        let [a, b, c] = [(); 3].map(|()| DVec3::from(random(&mut rng)));
        let before = (b - a).cross(c - a).normalize();
        let after = DVec3::from(transform.normal(before, a).unwrap());
        assert_near([b, c].map(|corner| after.dot(moved(corner) - moved(a))), [0.0; 2], 1e-10);
        assert!(after.dot(moved(a + before) - moved(a)) > 0.0);
    }
}

#[test]
fn an_inverse_undoes_its_transform() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..100 {
        let transform = Transform::from_rows([(); 4].map(|()| random(&mut rng)));
        let point = random(&mut rng);
        assert_near(transform.inverse().unwrap().apply(transform.apply(point)), point, 1e-9);
    }
}

#[test]
fn each_transform_gets_its_narrowest_class() {
    const TURN: &str = "{ rotate = { axis = [1, 2, 3], degrees = 37 } }";
    let cases = [
        ("{ translate = [1e9, 0, 0] }", "rigid"),
        ("{ reflect = [1, 2, 3, 4] }", "rigid"),
        ("{ scale = 1e-30 }", "uniform"),
        ("{ scale = [1, 1.001, 1] }", "affine"),
        ("{ scale = [1, 1e-6, 1] }", "affine"),
        ("{ matrix = [[1, 0, 0], [0, 1, 0], [0.001, 0, 1]] }", "projective"),
        ("{ scale = [1, 0, 1] }", "degenerate"),
        ("{ project = { plane = [1, 2, 3, 4], from = [5, 6, 7] } }", "degenerate"),
    ];
    for (step, kind) in cases {
        for list in [step, &format!("{TURN}, {step}, {TURN}")] {
            assert_eq!(steps(list).kind().to_string(), kind, "{list}");
            assert_eq!(steps(list).inverse().is_err(), kind == "degenerate", "{list}");
        }
    }
}

#[test]
fn nothing_above_a_lamp_has_a_shadow() {
    let shadow = Transform::project([0.0, 1.0, 0.0, 0.0], [0.0, 4.0, 0.0, 1.0]).unwrap();
    assert!(shadow.point([1.0, 3.9, 0.0]).is_some());
    assert_eq!(shadow.point([1.0, 4.1, 0.0]), None);
}

#[test]
fn bad_arguments_are_errors() {
    let (zero, x) = ([0.0; 3], [1.0, 0.0, 0.0]);
    let results = [
        Transform::rotate(zero, 30.0),
        Transform::rotate(x, f64::NAN),
        Transform::rotate(x, f64::INFINITY),
        Transform::scale_along(x, f64::INFINITY),
        Transform::rotate_between(x, [f64::NAN, 1.0, 0.0]),
        Transform::aim(x, [-2.0, 0.0, 0.0]),
        Transform::reflect([0.0, 0.0, 0.0, 1.0]),
        Transform::project([0.0, 1.0, 0.0, -1.0], [3.0, 1.0, 0.0, 1.0]),
        Transform::project([0.0, 1.0, 0.0, -1.0], [3.0, 0.0, 0.0, 0.0]),
        Transform::translate([f64::NAN; 3]).inverse(),
    ];
    assert_eq!(results.map(|result| result.is_err()), [true; 10]);
}
