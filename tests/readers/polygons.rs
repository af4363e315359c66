//! Polygons are filled exactly, whatever their shape.

use clipless::ErrorKind;

use crate::folder::*;

type Point = [i64; 2];

fn obj(points: &[Point], place: impl Fn(Point) -> [i64; 3]) -> String {
    let vertices =
        points.iter().map(|&point| place(point)).map(|[x, y, z]| format!("v {x} {y} {z}\n"));
    let corners = (1..=points.len()).map(|corner| format!(" {corner}"));
    format!("{}f{}\n", String::from_iter(vertices), String::from_iter(corners))
}

fn doubled_area(points: &[Point]) -> i64 {
    let next = points.iter().cycle().skip(1);
    points.iter().zip(next).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum()
}

/// Triangles that all turn the polygon's way, and whose edges cancel down to its outline, cover it
/// once. Equal areas and first moments stand in for the second condition.
#[track_caller]
fn assert_is_filled(points: &[Point]) {
    let moment = |points: &[Point], axis: usize| -> i128 {
        let edges = points.iter().zip(points.iter().cycle().skip(1));
        edges
            .map(|(a, b)| i128::from(a[0] * b[1] - a[1] * b[0]) * i128::from(a[axis] + b[axis]))
            .sum()
    };
    let found = triangles(&clean(load("polygon.obj", obj(points, |[x, y]| [y, 7, x]))));
    let found = Vec::from_iter(found.iter().map(|t| t.map(|[y, _, x]| [x as i64, y as i64])));
    assert_eq!(found.len(), points.len() - 2);
    let area = doubled_area(points);
    assert!(found.iter().all(|triangle| doubled_area(triangle).signum() != -area.signum()));
    assert_eq!(found.iter().map(|triangle| doubled_area(triangle)).sum::<i64>(), area);
    for axis in 0..2 {
        assert_eq!(found.iter().map(|t| moment(t, axis)).sum::<i128>(), moment(points, axis));
    }
}

fn comb(teeth: i64) -> Vec<Point> {
    let tooth = |at: i64| [[9000, 4 * at], [9000, 4 * at + 2], [1, 4 * at + 2], [1, 4 * at + 4]];
    [[0, 4 * teeth], [0, 0]].into_iter().chain((0..teeth).flat_map(tooth)).collect()
}

/// Spikes of random lengths around the origin.
fn star(corners: u32, rng: &mut fastrand::Rng) -> Vec<Point> {
    let corner = |at: u32| {
        let angle = std::f64::consts::TAU * f64::from(at) / f64::from(corners);
        let radius = f64::from(rng.u32(1_000_000..8_000_000));
        [(radius * libm::cos(angle)) as i64, (radius * libm::sin(angle)) as i64]
    };
    (0..corners).map(corner).collect()
}

#[test]
fn a_concave_polygon_is_filled_from_any_starting_corner_and_either_way_round() {
    let dart = vec![[0, 0], [4, 2], [0, 4], [1, 2]];
    let in_line = vec![[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2], [0, 1]];
    let repeated = vec![[0, 0], [4, 2], [4, 2], [0, 4], [1, 2], [0, 0]];
    let touching = vec![[0, 0], [4, 0], [4, 4], [2, 0], [0, 4]];
    let outer = [[0, 0], [9, 0], [9, 9], [0, 9], [0, 0]];
    let keyhole = [outer, [[3, 3], [3, 6], [6, 6], [6, 3], [3, 3]]].concat();
    for mut points in [dart, in_line, repeated, touching, keyhole, comb(3)] {
        for _ in 0..2 {
            for _ in 0..points.len() {
                assert_is_filled(&points);
                points.rotate_left(1);
            }
            points.reverse();
        }
    }
}

#[test]
fn seeded_stars_are_filled() {
    let mut rng = fastrand::Rng::with_seed(7);
    (4..100).for_each(|corners| assert_is_filled(&star(corners, &mut rng)));
}

#[test]
fn polygons_of_100_000_corners_are_filled() {
    assert_is_filled(&star(100_000, &mut fastrand::Rng::with_seed(8)));
    assert_is_filled(&comb(25_000));
}

#[test]
fn a_large_polygon_with_a_hole_is_filled() {
    let rim = star(500, &mut fastrand::Rng::with_seed(9));
    let hole = [[1000, 0], [0, -1000], [-1000, 0], [0, 1000], [1000, 0]];
    assert_is_filled(&[&rim, &rim[..1], &hole].concat());
}

#[test]
fn a_large_polygon_that_crosses_itself_has_a_warning() {
    let mut rng = fastrand::Rng::with_seed(10);
    let mut points = star(100_000, &mut rng);
    rng.shuffle(&mut points);
    warned(load("knot.obj", obj(&points, |[x, y]| [x, y, 0])), &["1 polygon crosses itself"]);
}

#[test]
fn a_polygon_past_the_limit_is_refused() {
    let text = format!("{SQUARE}f{}", " 1 2 3".repeat(100_000));
    refused(load("huge.obj", text), ErrorKind::Limit, "the corners of a polygon");
}
