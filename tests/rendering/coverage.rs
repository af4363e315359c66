//! Samples, facing and ties.

use super::*;

#[test]
fn samples_lie_at_vulkans_standard_positions() {
    let patterns: [(Samples, &[[u8; 2]]); 3] = [
        (Samples::Four, &[[6, 2], [14, 6], [2, 10], [10, 14]]),
        (Samples::Eight, &[[9, 5], [7, 11], [13, 9], [5, 3], [3, 13], [1, 7], [11, 15], [15, 1]]),
        (
            Samples::Sixteen,
            &[
                [9, 9],
                [7, 5],
                [5, 10],
                [12, 7],
                [3, 6],
                [10, 13],
                [13, 11],
                [11, 3],
                [6, 14],
                [8, 1],
                [4, 2],
                [2, 12],
                [0, 8],
                [15, 4],
                [14, 15],
                [1, 0],
            ],
        ),
    ];
    for (samples, positions) in patterns {
        // Pixel (x, y) has a speck that holds only the point x and y sixteenths into it.
        let speck = |index: usize| {
            let [x, y] = [index % 16, index / 16].map(|at| (17 * at) as f32 / 128.0 - 1.0);
            wall([x, x + 1.0 / 256.0], [-y - 1.0 / 256.0, -y], 0.0, unlit(Color::WHITE))
        };
        let mut scene = clip_scene([16, 16], (0..256).map(speck));
        scene.image.samples = samples;
        let image = image(&scene);
        for [x, y] in (0..=255).map(|index| [index % 16, index / 16]) {
            let light =
                if positions.contains(&[x, y]) { 1.0 / positions.len() as f64 } else { 0.0 };
            assert_light(image.pixel(x.into(), y.into()), [light; 3]);
        }
    }
}

#[test]
fn back_faces_are_culled_unless_the_material_is_double_sided() {
    let mut both = unlit([1.0, 0.0, 0.0]);
    both.double_sided = true;
    let backs = [
        wall([0.0, -1.0], [-1.0, 1.0], 0.0, unlit(Color::WHITE)),
        wall([1.0, 0.0], [-1.0, 1.0], 0.0, both),
    ];
    assert_eq!(image(&clip_scene([2, 1], backs)).pixels(), [BLACK, RED]);
}

#[test]
fn at_equal_depth_the_first_in_the_input_wins() {
    // The second object has a nearer part, so it is drawn first.
    let corners = [
        [-3.0, -1.0, 0.5],
        [3.0, -1.0, 0.5],
        [0.0, 9.0, 0.5],
        [0.9, 0.9, 0.0],
        [1.0, 0.9, 0.0],
        [1.0, 1.0, 0.0],
    ];
    let mesh =
        |triangles: Vec<[u32; 3]>| Mesh::builder(corners).triangles(triangles).build().unwrap();
    let objects = [mesh(vec![[0, 1, 2]; 300]), mesh(vec![[0, 1, 2], [3, 4, 5]])];
    let passes =
        passes(&clip_scene([8, 8], objects.map(|mesh| Object::new(mesh, unlit(Color::WHITE)))));
    assert!(passes.ids.iter().chain(&passes.triangle_ids).all(|&id| id == 0));
}

#[test]
fn a_vertex_that_is_not_finite_costs_only_its_own_triangles() {
    let corners = [
        [-3.0, -1.0, 0.5],
        [3.0, -1.0, 0.5],
        [0.0, 9.0, 0.5],
        [f32::NAN, 0.0, 0.0],
        [0.0, f32::INFINITY, 0.0],
    ];
    let mesh = Mesh::builder(corners).triangles([[0, 1, 3], [0, 1, 4], [0, 1, 2]]).build().unwrap();
    let passes = passes(&clip_scene([8, 8], [Object::new(mesh, unlit(Color::WHITE))]));
    assert!(passes.triangle_ids.iter().all(|&id| id == 2));
}

#[test]
fn a_frame_says_whether_anything_was_in_it() {
    for (z, is_blank) in [(-1.0, false), (1.0, true)] {
        let scene = scene([9, 9], [wall([-1.0, 1.0], [-1.0, 1.0], z, unlit(Color::BLACK))]);
        let frame = Renderer::new().unwrap().frame(&scene).unwrap();
        assert!(frame.image().unwrap().pixels().iter().all(|&pixel| pixel == BLACK));
        assert_eq!(frame.is_blank(), is_blank);
    }
}
