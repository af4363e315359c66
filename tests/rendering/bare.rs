//! The rasterizer alone.

use clipless::pipeline::{Cull, rasterize};

#[test]
fn the_weights_and_w_put_each_sample_back_on_its_ray() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut signed = || rng.f32() * 2.0 - 1.0;
    let positions: Vec<_> =
        (0..60).map(|_| [signed(), signed(), signed() * 0.1, signed() + 0.3]).collect();
    let triangles: Vec<_> =
        (0..20).map(|index| [3 * index, 3 * index + 1, 3 * index + 2]).collect();
    let pixels = rasterize([150, 20], &positions, &triangles, Cull::None).unwrap();
    assert!(pixels.iter().flatten().count() > 2000);
    for (index, sample) in
        pixels.iter().enumerate().filter_map(|(index, sample)| Some((index, (*sample)?)))
    {
        let ray = [
            ((index % 150) as f32 + 0.5) / 75.0 - 1.0,
            1.0 - ((index / 150) as f32 + 0.5) / 10.0,
            1.0,
        ];
        let corners = triangles[sample.triangle as usize].map(|vertex| positions[vertex as usize]);
        assert!(sample.w > 0.0 && sample.weights.iter().all(|&weight| weight >= 0.0));
        for (axis, along) in [0, 1, 3].into_iter().zip(ray) {
            let found: f32 =
                (0..3).map(|corner| sample.weights[corner] * corners[corner][axis]).sum();
            assert!((found - along * sample.w).abs() < 8.0 * f32::EPSILON);
        }
    }
}

#[test]
fn culling_follows_the_winding() {
    let positions = [[-3.0, -1.0, 0.0, 1.0], [3.0, -1.0, 0.0, 1.0], [0.0, 5.0, 0.0, 1.0]];
    let seen = |cull| {
        rasterize([1, 1], &positions, &[[0, 2, 1], [0, 1, 2]], cull).unwrap()[0].unwrap().triangle
    };
    assert_eq!([Cull::Back, Cull::Front, Cull::None].map(seen), [1, 0, 0]);
}

#[test]
fn bad_arguments_are_errors() {
    let positions = [[0.0_f32; 4]; 3];
    assert!(rasterize([4, 4], &positions, &[[0, 1, 3]], Cull::None).is_err());
    assert!(rasterize([0, 4], &positions, &[[0, 1, 2]], Cull::None).is_err());
    assert!(rasterize([u32::MAX; 2], &positions, &[[0, 1, 2]], Cull::None).is_err());
    assert_eq!(rasterize([1, 1], &positions, &[], Cull::None).unwrap(), [None]);
}
