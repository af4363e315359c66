//! Fibres over the base.

use std::f64::consts::{PI, TAU};

use clipless::{Color, Material};
use glam::DVec3;

use crate::reference::{direction, sphere};
use crate::rig::{assert_within, geometries, pbr, plate, under_lamp, uniform, with};

const TINT: DVec3 = DVec3::new(0.8, 0.4, 0.1);
/// The table of albedos has a row for each fifteenth of roughness.
const TOLERANCE: f64 = 0.03;

/// The extension's `D V`, times `n.l`.
fn reflected(roughness: f64, light: DVec3, view: DVec3) -> f64 {
    let alpha = roughness * roughness;
    let mix = |rough: f64, smooth: f64| rough + (smooth - rough) * (1.0 - alpha) * (1.0 - alpha);
    let fit = |x: f64| {
        mix(21.5473, 25.3245) / (1.0 + mix(3.82987, 3.32435) * libm::pow(x, mix(0.19823, 0.16801)))
            + mix(-1.9776, -1.27393) * x
            + mix(-4.32054, -4.85967)
    };
    let lambda = |x: f64| libm::exp(if x < 0.5 { fit(x) } else { 2.0 * fit(0.5) - fit(1.0 - x) });
    let sine = libm::sin(libm::acos((light + view).normalize().y));
    let distribution = (2.0 + 1.0 / alpha) * libm::pow(sine, 1.0 / alpha) / TAU;
    distribution / (4.0 * view.y * (1.0 + lambda(light.y) + lambda(view.y)))
}

fn albedo(roughness: f64, view: DVec3) -> f64 {
    let above = sphere(96).filter(|(light, _)| light.y > 0.0);
    above.map(|(light, area)| reflected(roughness, light, view) * area).sum()
}

fn velvet(grey: f32, roughness: f64) -> Material {
    with(pbr(grey, 0.0, 1.0), |m| {
        (m.specular, m.sheen_roughness) = (0.0, roughness as f32);
        m.sheen_color = Color::from(TINT.as_vec3().to_array());
    })
}

#[test]
fn under_a_lamp_fibres_add_their_lobe_and_shade_the_base() {
    let from_beside_the_viewer = (direction(60.0, 20.0), direction(70.0, 0.0));
    for (light, view) in geometries().into_iter().chain([from_beside_the_viewer]) {
        for roughness in [0.3, 0.55, 1.0] {
            let base = 0.1 * light.y * (1.0 - TINT.x * albedo(roughness, view));
            let expected = TINT * PI * reflected(roughness, light, view) + base;
            assert_within(TOLERANCE, &under_lamp(velvet(0.1, roughness), light, view), expected);
        }
    }
}

#[test]
fn in_a_uniform_environment_black_velvet_shows_the_integral_of_its_lobe() {
    for (roughness, angle) in [(0.4, 75.0), (0.6, 50.0), (0.8, 80.0), (1.0, 5.0)] {
        let view = direction(angle, 0.0);
        let mut scene = plate(velvet(0.0, roughness), view);
        scene.environment = uniform(1.0);
        assert_within(TOLERANCE, &scene, TINT * albedo(roughness, view));
    }
}
