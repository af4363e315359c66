//! What must never change a pixel of a caller's draw: the SIMD path, refitting, and drawing in rounds.

use std::array::from_fn;

use fastrand::Rng;

use super::geometry::Geometry;
use super::{Blend, Cull, Depth, Framebuffer, Pipeline, bare};
use crate::simd::SimdPath;

const SIZE: [u32; 2] = [135, 37];

/// Triangles of about this size, of which some have corners behind the eye or are not finite.
fn soup(seed: u64, count: u32, size: f32) -> (Vec<[f32; 4]>, Vec<[u32; 3]>) {
    let rng = &mut Rng::with_seed(seed);
    let mut positions = Vec::new();
    for _ in 0..count {
        let centre: [f32; 3] = from_fn(|_| rng.f32() * 2.0 - 1.0);
        for _ in 0..3 {
            let [x, y, z] = centre.map(|at| at + (rng.f32() - 0.5) * size);
            let w = match rng.u16(..1000) {
                0 => f32::NAN,
                1..5 => -0.5,
                _ => 0.8 + rng.f32(),
            };
            positions.push([x, y, z / 2.0, w]);
        }
    }
    (positions, (0..count).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect())
}

fn draw(
    framebuffer: &mut Framebuffer,
    blend: Blend,
    positions: &[[f32; 4]],
    triangles: &[[u32; 3]],
) {
    let pipeline = Pipeline::new(
        |&position: &[f32; 4]| (position, [position[0], position[3]]),
        |fragment| {
            let ([x, w], [slope, _]) = (fragment.attributes, fragment.dx());
            (w < 1.6).then_some([x.abs(), w / 2.0, slope.abs(), 0.3])
        },
    );
    let depth = if blend == Blend::Over { Depth::Test } else { Depth::TestAndWrite };
    let pipeline = pipeline.cull(Cull::None).blend(blend).depth(depth);
    pipeline.draw(framebuffer, positions, triangles).unwrap();
}

/// The bits of every colour and depth.
fn contents(framebuffer: &Framebuffer) -> Vec<u32> {
    let pixel =
        |(x, y)| framebuffer.color(x, y).unwrap().into_iter().chain(framebuffer.depth(x, y));
    let values: Vec<_> =
        (0..SIZE[1]).flat_map(|y| (0..SIZE[0]).map(move |x| (x, y))).flat_map(pixel).collect();
    assert!(values.iter().any(|&value| value > 0.0 && value.is_finite()), "nothing was drawn");
    values.into_iter().map(f32::to_bits).collect()
}

#[test]
fn every_path_rasterizes_and_shades_alike() {
    let (positions, triangles) = soup(1, 60, 1.0);
    let (xyz, w): (Vec<_>, Vec<_>) = positions.iter().map(|&[x, y, z, w]| ([x, y, z], w)).unzip();
    let on_path = |simd| {
        let geometry = Geometry::new(&xyz, &w, &triangles, Cull::Back).unwrap();
        let mut framebuffer = Framebuffer::new(SIZE).unwrap();
        framebuffer.simd = simd;
        draw(&mut framebuffer, Blend::Replace, &positions, &triangles[..30]);
        draw(&mut framebuffer, Blend::Over, &positions, &triangles[30..]);
        (
            bare::samples(simd, SIZE, geometry).unwrap(),
            contents(&framebuffer),
            framebuffer.image().unwrap(),
        )
    };
    let results: Vec<_> = SimdPath::available().into_iter().map(on_path).collect();
    assert!(results[0].0.iter().any(Option::is_some));
    assert!(results.iter().all(|result| *result == results[0]));
}

#[test]
fn a_framebuffer_that_has_drawn_the_same_triangles_elsewhere_draws_as_a_new_one() {
    let (first, triangles) = soup(2, 1100, 0.1);
    let mut moved: Vec<_> = first.iter().map(|&[x, y, z, w]| [y * 0.9, x, z, w]).collect();
    (moved[0], moved[4]) = (moved[1], [f32::INFINITY; 4]);
    let (scattered, _) = soup(3, 1100, 0.1);
    let mut used = Framebuffer::new(SIZE).unwrap();
    for positions in [&first, &moved, &scattered] {
        used.clear([0.0; 4]);
        draw(&mut used, Blend::Replace, positions, &triangles);
        // Meshes this small are never refitted.
        let mut new = Framebuffer::new(SIZE).unwrap();
        triangles.chunks(550).for_each(|half| draw(&mut new, Blend::Replace, positions, half));
        assert!(contents(&used) == contents(&new));
    }
}

/// These tests' limit on a tile's hits is low, so this many large triangles take several rounds.
#[test]
fn blending_in_rounds_is_drawing_one_by_one() {
    let (positions, triangles) = soup(4, 150, 6.0);
    let [mut whole, mut in_turn] = from_fn(|_| Framebuffer::new(SIZE).unwrap());
    draw(&mut whole, Blend::Over, &positions, &triangles);
    triangles.chunks(5).for_each(|few| draw(&mut in_turn, Blend::Over, &positions, few));
    assert!(contents(&whole) == contents(&in_turn));
}
