//! Callers' own shaders.

use clipless::pipeline::{Blend, Cull, Depth, Framebuffer, Pipeline, rasterize};

/// A triangle over the whole picture at a depth, with a colour.
type Sheet = (f32, [f32; 4]);

/// Draws sheets in one call, discarding those whose alpha is 0.
fn draw(framebuffer: &mut Framebuffer, sheets: &[Sheet], depth: Depth, blend: Blend) {
    let corners = |&(z, color): &Sheet| {
        [[-3.0, -1.0], [3.0, -1.0], [0.0, 5.0]].map(|[x, y]| ([x, y, z, 1.0], color))
    };
    let vertices: Vec<_> = sheets.iter().flat_map(corners).collect();
    let triangles: Vec<_> =
        (0..sheets.len() as u32).map(|index| [0, 1, 2].map(|corner| 3 * index + corner)).collect();
    let pipeline = Pipeline::new(
        |&vertex| vertex,
        |fragment| Some(fragment.attributes).filter(|color| color[3] > 0.0),
    );
    pipeline.depth(depth).blend(blend).draw(framebuffer, &vertices, &triangles).unwrap();
}

#[test]
fn every_setting_gives_what_drawing_the_triangles_one_by_one_would() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for depth in [Depth::TestAndWrite, Depth::Test, Depth::Ignore] {
        for blend in [Blend::Replace, Blend::Over, Blend::Add].repeat(6) {
            let mut sheet = || {
                (
                    f32::from(rng.i8(-5..5)) / 4.0,
                    [rng.f32(), rng.f32(), 0.0, f32::from(rng.u8(0..3)) / 2.0],
                )
            };
            let sheets: Vec<_> = (0..12).map(|_| sheet()).collect();
            let mut framebuffer = Framebuffer::new([5, 3]).unwrap();
            draw(
                &mut framebuffer,
                &[(0.5, [0.0, 0.0, 1.0, 1.0])],
                Depth::TestAndWrite,
                Blend::Replace,
            );
            draw(&mut framebuffer, &sheets, depth, blend);

            let (mut nearest, mut light, mut alpha) = (0.5, [0.0, 0.0, 1.0], 1.0);
            for (z, color) in sheets {
                if z.abs() > 1.0 || color[3] == 0.0 || (depth != Depth::Ignore && z >= nearest) {
                    continue;
                }
                let kept = match blend {
                    Blend::Replace => 0.0,
                    Blend::Over => 1.0 - color[3],
                    _ => 1.0,
                };
                light = [0, 1, 2].map(|i| color[i] * color[3] + light[i] * kept);
                alpha = (color[3] + alpha * kept).min(1.0);
                nearest = if depth == Depth::TestAndWrite { z } else { nearest };
            }
            let expected = [light[0] / alpha, light[1] / alpha, light[2] / alpha, alpha];
            assert_eq!(framebuffer.color(4, 2), Some(expected), "{depth:?}, {blend:?}");
            assert_eq!(framebuffer.depth(4, 2), Some(nearest));
        }
    }
}

#[test]
fn attributes_and_their_derivatives_are_those_of_a_floor_in_perspective() {
    // A floor 1 below the eye that starts behind it. The attributes are x and the distance.
    let floor = [[-900.0, -5.0], [900.0, -5.0], [0.0, 900.0]];
    let pipeline = Pipeline::new(
        |&[x, ahead]: &[f32; 2]| ([x, -1.0, 0.0, ahead], [x, ahead]),
        |fragment| {
            let [column, row] = fragment.pixel().map(|at| at as f32 + 0.5);
            let (across, ahead) = (column / 100.0 - 1.0, 20.0 / (row - 20.0));
            let found = [fragment.attributes, fragment.dx(), fragment.dy()];
            let closer = -ahead * ahead / 20.0;
            let expected =
                [[across * ahead, ahead], [ahead / 100.0, 0.0], [across * closer, closer]];
            let is_right = found
                .as_flattened()
                .iter()
                .zip(expected.as_flattened())
                .all(|(a, b)| (a - b).abs() < 1e-3);
            assert!(
                is_right
                    && fragment.is_front()
                    && fragment.triangle() == 0
                    && fragment.depth() == 0.0
            );
            Some([0.5, 0.0, 1.0, 1.0])
        },
    );
    let mut framebuffer = Framebuffer::new([200, 40]).unwrap();
    framebuffer.clear([0.0, 1.0, 0.0, 1.0]);
    pipeline.draw(&mut framebuffer, &floor, &[[0, 1, 2]]).unwrap();
    let image = framebuffer.image().unwrap();
    let (sky, ground) = image.pixels().split_at(200 * 20);
    assert!(
        sky.iter().all(|&pixel| pixel == super::GREEN)
            && ground.iter().all(|&pixel| pixel == [188, 0, 255, 255])
    );
}

#[test]
fn shaders_see_what_the_bare_rasterizer_does_in_every_tile_and_after_a_clear() {
    const SIZE: [u32; 2] = [261, 131];
    let (rng, mut framebuffer) =
        (&mut fastrand::Rng::with_seed(2), Framebuffer::new(SIZE).unwrap());
    let triangles = Vec::from_iter((0..20).map(|index| [0, 1, 2].map(|corner| 3 * index + corner)));
    // Scales that `f32` cannot multiply, and last a mesh that leaves most tiles as they were cleared.
    for (scale, reach) in [(1.0, 2.0), (1e-25, 2.0), (1e25, 2.0), (1.0, 0.02)] {
        let mut position = || {
            let [x, y, z, w] = [(); 4].map(|()| 2.0 * rng.f32() - 1.0);
            [x * reach, y * reach, z, w * reach + 1.0].map(|value| value * scale)
        };
        let vertices = Vec::from_iter((0..60).map(|index| (position(), index % 3)));
        let pipeline = Pipeline::new(
            |&(position, corner)| (position, [1, 2].map(|other| f32::from(corner == other))),
            |fragment| {
                let [second, third] = fragment.attributes;
                Some([second, third, fragment.triangle() as f32, 1.0])
            },
        );
        framebuffer.clear([0.0, 0.0, -scale, 1.0]);
        pipeline.cull(Cull::None).draw(&mut framebuffer, &vertices, &triangles).unwrap();

        let positions = Vec::from_iter(vertices.iter().map(|&(position, _)| position));
        let samples = rasterize(SIZE, &positions, &triangles, Cull::None).unwrap();
        assert!(samples.iter().any(Option::is_some));
        for (index, sample) in (0..).zip(samples) {
            let [second, third, triangle, _] =
                framebuffer.color(index % SIZE[0], index / SIZE[0]).unwrap();
            assert_eq!(triangle, sample.map_or(-scale, |sample| sample.triangle as f32));
            let [_, weights @ ..] = sample.map_or([0.0; 3], |sample| sample.weights);
            assert!((second - weights[0]).abs() < 1e-3 && (third - weights[1]).abs() < 1e-3);
        }
    }
}

#[test]
fn bad_arguments_are_errors() {
    assert!(Framebuffer::new([0, 1]).is_err());
    let mut framebuffer = Framebuffer::new([2, 2]).unwrap();
    let pipeline = Pipeline::new(|&position: &[f32; 4]| (position, []), |_| Some([1.0; 4]));
    assert!(pipeline.draw(&mut framebuffer, &[[0.0; 4]], &[[0, 0, 1]]).is_err());
    assert_eq!(
        [framebuffer.depth(2, 0), framebuffer.depth(0, 2), framebuffer.depth(1, 1)],
        [None, None, Some(f32::INFINITY)]
    );
}
