//! A lobe that is stretched along a tangent. On the plate, u grows along +x and v along -z.

use std::f64::consts::PI;

use clipless::Material;
use glam::DVec3;

use crate::reference::{Lobe, direction, sphere};
use crate::rig::{assert_within, geometries, painted, pbr, plate, under_lamp, with};

/// White metal.
#[derive(Clone, Copy)]
struct Brushed {
    roughness: f64,
    anisotropy: f64,
    rotation: f64,
}

impl Brushed {
    fn material(self) -> Material {
        with(pbr(1.0, 1.0, self.roughness as f32), |m| {
            (m.anisotropy, m.anisotropy_rotation) = (self.anisotropy as f32, self.rotation as f32);
        })
    }

    fn alphas(self) -> [f64; 2] {
        let across = self.roughness * self.roughness;
        [across + (1.0 - across) * self.anisotropy * self.anisotropy, across]
    }

    /// `D G / (4 n.v)`, from the distribution of slopes.
    fn reflected(self, light: DVec3, view: DVec3) -> f64 {
        let slopes = |way: DVec3| {
            [0.0, 90.0].map(|turn| way.dot(direction(90.0, -self.rotation - turn)) / way.y)
        };
        let ([a, b], half) = (self.alphas(), (light + view).normalize());
        let lambda = |[x, y]: [f64; 2]| (libm::hypot(1.0, libm::hypot(a * x, b * y)) - 1.0) / 2.0;
        let [x, y] = slopes(half);
        let root = (1.0 + x * x / (a * a) + y * y / (b * b)) * half.y * half.y;
        let seen = 1.0 + lambda(slopes(light)) + lambda(slopes(view));
        1.0 / (PI * a * b * root * root * 4.0 * view.y * seen)
    }

    /// What is put back as matte light: as much as for a round lobe of the mean width, less a
    /// margin for what the stretched one may reflect more.
    fn later(self, view: DVec3) -> f64 {
        let [a, b] = self.alphas();
        let round = Lobe { roughness: a.midpoint(b).sqrt(), f0: 1.0, f90: 1.0 }.albedo(view)[1];
        (round - ((a - b) / (a + b)).sqrt() * (1.0 - view.y) / 8.0).max(0.0)
    }
}

#[test]
fn a_highlight_stretches_along_the_turned_tangent() {
    for (light, view) in geometries() {
        for (anisotropy, rotation) in [(0.5, 0.0), (0.8, 30.0), (1.0, -70.0)] {
            let metal = Brushed { roughness: 0.35, anisotropy, rotation };
            let expected = PI * metal.reflected(light, view) + metal.later(view) * light.y;
            assert_within(0.03, &under_lamp(metal.material(), light, view), DVec3::splat(expected));
        }
    }
}

#[test]
fn the_environment_is_smeared_along_the_tangent_and_not_across_it() {
    let view = direction(10.0, 45.0);
    let sky = |way: DVec3| 0.05 + way.x * way.x;
    let expected = [0.0, 90.0].map(|rotation| {
        let metal = Brushed { roughness: 0.25, anisotropy: 0.5, rotation };
        let above = sphere(128).filter(|(light, _)| light.y > 0.0);
        let later = metal.later(view) / PI;
        let expected: f64 = above
            .map(|(light, area)| {
                (metal.reflected(light, view) + later * light.y) * sky(light) * area
            })
            .sum();
        let mut scene = plate(metal.material(), view);
        scene.environment = painted(32, |way| DVec3::splat(sky(way)));
        assert_within(0.1, &scene, DVec3::splat(expected));
        expected
    });
    assert!(expected[0] > 2.0 * expected[1]);
}

#[test]
fn a_stretched_lobe_and_its_matte_part_create_no_light_even_edge_on() {
    for (roughness, anisotropy) in [(0.5, 0.8), (0.7, 1.0)] {
        let (metal, view) =
            (Brushed { roughness, anisotropy, rotation: 0.0 }, direction(78.0, 0.0));
        let mut scene = plate(metal.material(), view);
        scene.lights = crate::rig::suns_all_round(48);
        assert!(crate::rig::measure(&scene, 1.0).max_element() <= 1.01);
    }
}
