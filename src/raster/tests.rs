//! The fast path against the rule, sample by sample.

use std::array::from_fn;

use fastrand::Rng;
use glam::{DMat4, DVec3};

use super::*;
use crate::simd::{Kernel, Simd, SimdPath, set_bits};

const PATTERNS: [&Pattern; 4] = [Pattern::CENTRE, Pattern::FOUR, Pattern::EIGHT, Pattern::SIXTEEN];

/// Clip-space triangles, and the part of an image to look at.
struct Trial {
    corners: Vec<rule::Triangle>,
    tiles: Vec<Tile>,
    faces: Faces,
}

/// A sample's place in the image, and a triangle that covers it.
type Covered = ([u32; 2], usize);

fn in_image(tile: &Tile, block: usize, lane: usize) -> Option<[u32; 2]> {
    let [x, y] = tile.pattern.position(block, lane);
    (x < 16 * tile.size[0] && y < 16 * tile.size[1])
        .then(|| [16 * tile.origin[0] + x, 16 * tile.origin[1] + y])
}

impl Trial {
    fn new(corners: Vec<rule::Triangle>, pattern: &'static Pattern, size: [u32; 2]) -> Self {
        Self {
            corners,
            tiles: Tile::covering(pattern, size, 0..size[1]).collect(),
            faces: Faces::Both,
        }
    }

    fn samples(&self) -> Vec<[u32; 2]> {
        let of = |tile| {
            (0..TILE_BLOCKS * TILE_BLOCKS * 16).filter_map(move |i| in_image(tile, i / 16, i % 16))
        };
        let mut samples: Vec<_> = self.tiles.iter().flat_map(of).collect();
        samples.sort();
        samples
    }

    fn by_the_rule(&self) -> Vec<Covered> {
        let pairs =
            self.samples().into_iter().flat_map(|at| (0..self.corners.len()).map(move |i| (at, i)));
        let ray = |at: [u32; 2]| rule::ray(at.map(f64::from), self.tiles[0].image);
        let is_drawn = |i: usize| match self.faces {
            Faces::Both => true,
            Faces::CounterClockwise => rule::orientation(&self.corners[i]) > 0.0,
            Faces::Clockwise => rule::orientation(&self.corners[i]) < 0.0,
        };
        pairs.filter(|&(at, i)| is_drawn(i) && rule::covers(&self.corners[i], ray(at))).collect()
    }

    fn assert_every_path_follows_the_rule(&self) -> usize {
        let expected = self.by_the_rule();
        for path in SimdPath::available() {
            assert!(path.run(self) == expected, "{path} breaks the rule on {:?}", self.corners);
        }
        expected.len()
    }
}

impl Kernel for &Trial {
    type Output = Vec<Covered>;

    fn run<S: Simd>(self) -> Vec<Covered> {
        let vertices = self.corners.as_flattened();
        let (xyz, w): (Vec<_>, Vec<_>) = vertices.iter().map(|&[x, y, w]| ([x, y, 0.0], w)).unzip();
        let triangles: Vec<_> =
            (0..self.corners.len() as u32).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect();
        let clusters = Clusters::new(Positions { xyz: &xyz, w: &w }, &triangles);
        let Tile { pattern, image, .. } = self.tiles[0];
        let identity = VertexTransform::new(DMat4::IDENTITY, [0.0; 3]);
        let draw =
            Draw::new(Primitives::Triangles(&clusters), identity, self.faces, [-1.0, 1.0], image);
        let bins = Bins::new(draw.iter(), pattern, 0..image[1]);
        let (mut rasterizer, mut visibility) = (Rasterizer::new(pattern), Visibility::default());
        let mut covered = Vec::new();
        for tile in &self.tiles {
            let mut hits = Hits::default();
            for (entry, draw) in bins.of(tile).zip(&draw) {
                rasterizer.for_each_cluster::<S>(
                    tile,
                    draw,
                    entry,
                    &mut visibility,
                    |coverage, visibility| {
                        coverage.collect::<S>(visibility, &mut hits);
                    },
                );
            }
            for hit in hits.list {
                let places =
                    set_bits(hit.samples).filter_map(|lane| in_image(tile, hit.block.into(), lane));
                covered.extend(places.map(|at| (at, hit.triangle as usize)));
            }
        }
        covered.sort();
        covered
    }
}

fn signed(rng: &mut Rng) -> f64 {
    rng.f64() * 2.0 - 1.0
}

/// The vertex that projects to a place given in sixteenths.
fn vertex_at(place: [f64; 2], size: [u32; 2], w: f64) -> [f32; 3] {
    let ray = rule::ray(place, size);
    ray.map(|value| (value / ray[2] * w) as f32)
}

/// An octahedron about the origin, split `splits` times, with every vertex at its own distance.
fn closed_mesh(rng: &mut Rng, splits: u32, exponents: i32) -> Vec<rule::Triangle> {
    let turn = glam::DQuat::from_array(from_fn(|_| signed(rng))).normalize();
    let octant = |i: u32| {
        from_fn(|axis| turn * DVec3::AXES[axis] * if i >> axis & 1 == 0 { 1.0 } else { -1.0 })
    };
    let mut faces: Vec<[DVec3; 3]> = (0..8).map(octant).collect();
    for _ in 0..splits {
        let split = |[a, b, c]: [DVec3; 3]| {
            let [ab, bc, ca] = [a + b, b + c, c + a].map(DVec3::normalize);
            [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
        };
        faces = faces.into_iter().flat_map(split).collect();
    }
    let place = |at: DVec3| {
        let own = &mut Rng::with_seed(at.x.to_bits() ^ at.y.to_bits().rotate_left(21));
        (at * (1.0 + own.f64()) * libm::exp2(own.i32(-exponents..=exponents).into()))
            .as_vec3()
            .to_array()
    };
    faces.into_iter().map(|face| face.map(place)).collect()
}

#[test]
fn a_closed_mesh_around_the_eye_covers_each_sample_once() {
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let mesh = closed_mesh(rng, seed as u32 % 6, [0, 2, 25, 100, 0][seed as usize % 5]);
        let trial =
            Trial::new(mesh, PATTERNS[seed as usize / 6], [rng.u32(1..140), rng.u32(1..70)]);
        for path in SimdPath::available() {
            let covered: Vec<_> = path.run(&trial).into_iter().map(|(at, _)| at).collect();
            assert!(covered == trial.samples(), "seed {seed} on {path}");
        }
    }
}

#[test]
fn any_three_vertices_follow_the_rule() {
    let mut covered = 0;
    for seed in 0..16 {
        let rng = &mut Rng::with_seed(seed);
        let mut vertex = || {
            let scale =
                [1.0, 1.0, 1e-42, 1e-12, 1e9, 1e37][rng.usize(0..if seed < 8 { 2 } else { 6 })];
            from_fn(|_| if rng.u8(0..6) == 0 { 0.0 } else { (signed(rng) * scale) as f32 })
        };
        let corners = (0..12).map(|_| from_fn(|_| vertex())).collect();
        covered += Trial::new(corners, PATTERNS[seed as usize % 4], [37, 19])
            .assert_every_path_follows_the_rule();
    }
    assert!(covered > 10_000);
}

#[test]
fn culling_by_winding_follows_the_rule() {
    for seed in 0..8 {
        let (rng, size) = (&mut Rng::with_seed(seed), [21, 13]);
        // Needles through a sample, whose winding `f32` cannot always tell, and large triangles.
        let mut triangle = |index: usize| {
            let middle = size.map(|side| f64::from(16 * rng.u32(..side) + 8));
            let (along, width) = ([signed(rng), signed(rng)], [1e-5, 1e-2, 40.0, 900.0][index % 4]);
            [-60.0, 1.0, 70.0].map(|step| {
                let place =
                    [0, 1].map(|axis| middle[axis] + along[axis] * step + signed(rng) * width);
                vertex_at(place, size, if width > 100.0 { signed(rng) } else { 0.5 + rng.f64() })
            })
        };
        let mut trial = Trial::new((0..60).map(&mut triangle).collect(), Pattern::CENTRE, size);
        trial.faces = [Faces::Clockwise, Faces::CounterClockwise][seed as usize % 2];
        assert!(trial.assert_every_path_follows_the_rule() > 0);
    }
}

#[test]
fn ties_and_near_ties_follow_the_rule() {
    for seed in 0..16 {
        let (rng, size) = (&mut Rng::with_seed(seed), [13, 9]);
        let mut trial = Trial::new(Vec::new(), PATTERNS[seed as usize % 4], size);
        let samples = trial.samples();
        let mut vertex = || {
            let ray = rule::ray(samples[rng.usize(..samples.len())].map(f64::from), size);
            let scale = f64::from(rng.u8(1..20));
            ray.map(|value| (value * scale) as f32).map(|exact| match rng.u8(0..3) {
                0 if seed >= 8 => exact.next_up(),
                1 if seed >= 8 => exact.next_down(),
                _ => exact,
            })
        };
        trial.corners = (0..40).map(|_| from_fn(|_| vertex())).collect();
        assert!(trial.assert_every_path_follows_the_rule() > 0);
    }
}

#[test]
fn specks_and_needles_at_the_far_corner_of_the_largest_image_follow_the_rule() {
    for (seed, pattern) in (0..8).zip(PATTERNS.into_iter().cycle()) {
        let (rng, size) = (&mut Rng::with_seed(seed), [65_536 - 128 + 9; 2]);
        let mut triangle = || {
            let centre = [0, 1].map(|axis| 16.0 * (f64::from(size[axis]) - 9.0 * rng.f64()));
            let [long, short] = [0, 1].map(|_| libm::exp2(rng.f64() * 11.0 - 1.0));
            let (across, along) = libm::sincos(rng.f64() * 7.0);
            from_fn(|_| {
                let [s, t] = [signed(rng) * long, signed(rng) * short.min(30.0)];
                let place =
                    [centre[0] + s * along - t * across, centre[1] + s * across + t * along];
                vertex_at(place, size, libm::exp2(signed(rng) * 6.0))
            })
        };
        let corners = (0..200).map(|_| triangle()).collect();
        let tiles =
            Tile::covering(pattern, size, size[1] - 1..size[1]).last().into_iter().collect();
        assert!(
            Trial { corners, tiles, faces: Faces::Both }.assert_every_path_follows_the_rule() > 0
        );
    }
}

#[test]
fn a_sample_on_an_edge_belongs_to_the_triangle_below_or_to_its_right() {
    let at = |x, y| vertex_at([x, y], [4, 4], 1.0);
    let covers = |triangle, x, y| rule::covers(&triangle, rule::ray([x, y], [4, 4]));
    for triangle in
        [[at(8.0, 8.0), at(40.0, 8.0), at(8.0, 40.0)], [at(8.0, 8.0), at(8.0, 40.0), at(40.0, 8.0)]]
    {
        assert!(
            covers(triangle, 24.0, 8.0)
                && covers(triangle, 8.0, 24.0)
                && covers(triangle, 8.0, 8.0)
        );
        assert!(
            !covers(triangle, 24.0, 24.0)
                && !covers(triangle, 40.0, 8.0)
                && !covers(triangle, 8.0, 40.0)
        );
    }
}

#[test]
fn barycentrics_rebuild_the_ray_with_a_positive_w() {
    let triangle = [[-3.0, -1.0, 2.0], [4.0, -2.0, 5.0], [0.5, 6.0, -1.0]];
    let ray = rule::ray([70.0, 20.0], [8, 4]);
    assert!(rule::covers(&triangle, ray));
    let (barycentrics, w) = rule::interpolate(&triangle, ray);
    for axis in 0..3 {
        let found: f64 = (0..3).map(|i| barycentrics[i] * f64::from(triangle[i][axis])).sum();
        assert!(w > 0.0 && (found - w * ray[axis] / ray[2]).abs() < 1e-12);
    }
}

#[test]
fn the_interpolator_agrees_with_the_rule_on_specks_too() {
    let (rng, size) = (&mut Rng::with_seed(1), [4000, 3000]);
    let mut checked = 0;
    for _ in 0..2000 {
        let sample = size.map(|side| f64::from(16 * rng.u32(..side) + 8));
        let reach = libm::exp2(rng.f64() * 24.0 - 8.0);
        let triangle: rule::Triangle = from_fn(|_| {
            vertex_at(
                sample.map(|at| at + signed(rng) * reach),
                size,
                libm::exp2(signed(rng) * 8.0),
            )
        });
        let ray = rule::ray(sample, size);
        if rule::covers(&triangle, ray) {
            let found = Interpolator::new(triangle.map(|[x, y, w]| [x, y, 0.0, w])).at(ray);
            let (barycentrics, w) = rule::interpolate(&triangle, ray);
            assert!(DVec3::from(found.0).abs_diff_eq(barycentrics.into(), 1e-7), "{triangle:?}");
            assert!((found.1 / w - 1.0).abs() < 1e-7, "{triangle:?}");
            checked += 1;
        }
    }
    assert!(checked > 300);
}
