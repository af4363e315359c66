//! The near, the far and the infinite, with no near plane to tune.

use clipless::{Shape, Transform};

use super::*;

#[test]
fn a_floor_running_under_and_behind_the_camera_has_no_gap() {
    for height in [1e-6, 0.5, 2e4] {
        let reach = 1e5 * height;
        let corners = [
            [-reach, -height, reach],
            [reach, -height, reach],
            [reach, -height, -reach],
            [-reach, -height, -reach],
        ];
        let mut scene = scene([61, 40], [quad(corners, unlit([0.0, 1.0, 0.0]))]);
        let level = image(&scene);
        let (sky, floor) = level.pixels().split_at(61 * 20);
        assert!(
            sky.iter().all(|&pixel| pixel == BLACK) && floor.iter().all(|&pixel| pixel == GREEN)
        );
        (scene.camera.target, scene.image.samples) = ([0.3, -4.0, -1.0], Samples::Eight);
        assert!(
            image(&scene).pixels().iter().all(|&pixel| pixel == GREEN),
            "looking down from {height}"
        );
    }
}

#[test]
fn a_wall_a_micron_away_and_a_mountain_a_billion_away_stand_before_infinity() {
    let sky =
        Mesh::homogeneous([[-9.0, -9.0, -1.0, 0.0], [9.0, -9.0, -1.0, 0.0], [0.0, 9.0, -1.0, 0.0]]);
    let mountain = Mesh::builder([[-2e9, -1e9, -1e9], [2e9, -1e9, -1e9], [0.0, 0.0, -1e9]]);
    let objects = [
        Object::new(sky.triangles([[0, 1, 2]]).build().unwrap(), unlit([0.0, 0.0, 1.0])),
        Object::new(mountain.triangles([[0, 1, 2]]).build().unwrap(), unlit([0.0, 1.0, 0.0])),
        wall([-1.0, -0.5e-6], [-1.0, 1.0], -1e-6, unlit([1.0, 0.0, 0.0])),
    ];
    let scene = scene([40, 40], objects);
    let (image, passes) = (image(&scene), passes(&scene));
    for (index, (&pixel, &depth)) in image.pixels().iter().zip(&passes.depth).enumerate() {
        let (x, y) = ((index % 40) as f32 / 20.0 - 0.975, 0.975 - (index / 40) as f32 / 20.0);
        let expected = match () {
            () if x < -0.5 => (RED, 1e-6),
            () if y < -x.abs() / 2.0 => (GREEN, 1e9),
            () => (BLUE, f32::INFINITY),
        };
        assert_eq!((pixel, depth), expected, "at {x}, {y}");
    }
}

#[test]
fn a_cube_ten_million_from_the_origin_looks_like_the_one_at_the_origin() {
    let [near, far] = [0.0, 1e7].map(|at| {
        let mut cube = Object::new(Shape::Cube.mesh().unwrap(), Material::default());
        cube.transform =
            Transform::rotate([1.0, 2.0, 3.0], 25.0).unwrap().then(Transform::translate([at; 3]));
        let mut scene = scene([64, 48], [cube]);
        scene.image.samples = Samples::Four;
        scene.camera = Camera::look_at([at + 3.0, at + 2.5, at + 5.0], [at; 3]);
        scene.lights.push(clipless::Light::new([at + 1.5, at + 1.5, at + 2.0, 1.0]));
        (image(&scene), passes(&scene))
    });
    assert!(near.0.pixels().iter().filter(|&&pixel| pixel != BLACK).count() > 300);
    assert!(near == far);
}

#[test]
fn a_plane_two_units_away_has_depth_two_under_both_cameras() {
    for projection in
        [Projection::Perspective { fov: 70.0 }, Projection::Orthographic { height: 3.0 }]
    {
        let mut scene =
            scene([33, 21], [wall([-7.0, 9.0], [-8.0, 5.0], -2.0, unlit(Color::WHITE))]);
        scene.camera.projection = projection;
        let passes = passes(&scene);
        assert!(passes.depth.iter().all(|&depth| depth == 2.0), "{projection:?}");
        assert!(passes.normals.iter().all(|&normal| normal == [0.0, 0.0, 1.0]));
    }
}

#[test]
fn near_and_far_cut_a_floor_at_the_rows_where_it_is_that_far() {
    let floor = quad(
        [[-99.0, -1.0, 9.0], [99.0, -1.0, 9.0], [99.0, -1.0, -99.0], [-99.0, -1.0, -99.0]],
        unlit(Color::WHITE),
    );
    let mut scene = scene([1, 40], [floor]);
    (scene.camera.near, scene.camera.far) = (Some(2.0), Some(5.0));
    // Row r sees the floor at a distance of 20 / (r - 19.5).
    let rows: Vec<_> =
        (0..).zip(passes(&scene).ids).filter(|&(_, id)| id == 0).map(|(row, _)| row).collect();
    assert_eq!(rows, [24, 25, 26, 27, 28, 29]);
}

#[test]
fn clip_space_includes_its_bounds_and_a_smaller_z_is_nearer() {
    let strip = |x: f32, z, color: [f32; 3]| wall([x, x + 0.5], [-1.0, 1.0], z, unlit(color));
    let (red, green) = ([1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    let strips = [
        strip(-1.0, -1.0, red),
        strip(-0.5, 1.0, red),
        strip(0.0, 1.0001, red),
        strip(0.5, 0.3, red),
        strip(0.5, 0.2, green),
    ];
    assert_eq!(image(&clip_scene([4, 1], strips)).pixels(), [RED, RED, BLACK, GREEN]);
}

#[test]
fn a_model_looks_the_same_at_any_scale() {
    let [unit, tiny, vast] = [0, -60, 60].map(|power| {
        let (scale, sphere) =
            (libm::exp2(power.into()), Shape::Sphere { segments: 12 }.mesh().unwrap());
        let positions: Vec<_> =
            sphere.positions().iter().map(|at| at.map(|x| x * scale as f32)).collect();
        let mesh = Mesh::builder(positions).triangles(sphere.triangles()).build().unwrap();
        let mut scene = scene([32, 32], [Object::new(mesh, Material::default())]);
        scene.camera = Camera::look_at([scale, scale, 3.0 * scale], [0.0; 3]);
        image(&scene)
    });
    for other in [tiny, vast] {
        let differences = unit.pixels().as_flattened().iter().zip(other.pixels().as_flattened());
        assert!(differences.into_iter().all(|(a, b)| a.abs_diff(*b) <= 1));
    }
}
