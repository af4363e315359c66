//! In a uniform environment a surface shows its albedo, and one that absorbs nothing vanishes.

use clipless::{Background, Color, Material, Shading};
use glam::DVec3;

use crate::reference::{self, Lobe, direction};
use crate::rig::{
    TOLERANCE, assert_grey, ball, measure, painted, pbr, plate, render, suns_all_round, uniform,
    with,
};

fn absorbing_nothing(roughness: f32) -> [Material; 9] {
    let white = || pbr(1.0, 0.0, roughness);
    [
        white(),
        pbr(1.0, 0.5, roughness),
        pbr(1.0, 1.0, roughness),
        with(white(), |m| m.ior = 2.4),
        with(white(), |m| m.specular = 0.3),
        with(white(), |m| m.specular = 0.0),
        with(white(), |m| (m.clearcoat, m.clearcoat_roughness) = (1.0, 1.0 - roughness)),
        with(white(), |m| {
            (m.shading, m.specular_color) =
                (Shading::SpecularGlossiness, Color::linear(0.5, 0.5, 0.5));
        }),
        with(white(), |m| m.shading = Shading::Lambert),
    ]
}

fn assert_vanish(materials: &[Material]) {
    // At a half, a gain of light would show as well as a loss.
    for environment in [uniform(0.5), painted(4, |_| DVec3::splat(0.5))] {
        for material in materials {
            let mut scene = ball(material.clone());
            (scene.environment, scene.image.background) =
                (environment.clone(), Background::Environment);
            for &code in render(&scene).pixels().iter().flat_map(|pixel| &pixel[..3]) {
                let share = reference::linear(code) / 0.5;
                assert!((share - 1.0).abs() < 0.01, "{share} of the light from {material:?}");
            }
        }
    }
}

#[test]
fn a_white_ball_vanishes_into_a_white_environment_at_every_roughness() {
    (0..=10).for_each(|tenths| assert_vanish(&absorbing_nothing(tenths as f32 / 10.0)));
}

#[test]
fn so_does_one_with_white_layers() {
    for roughness in [0.0, 0.4, 1.0] {
        let white = |metallic: f32| pbr(1.0, metallic, roughness);
        assert_vanish(&[
            with(white(0.0), |m| (m.sheen_color, m.sheen_roughness) = (Color::WHITE, roughness)),
            with(white(1.0), |m| m.iridescence = 1.0),
            with(white(0.5), |m| m.anisotropy = 0.8),
            with(white(0.0), |m| m.diffuse_transmission = 0.6),
            with(white(0.0), |m| (m.transmission, m.thickness, m.dispersion) = (1.0, 1.0, 2.0)),
            with(white(0.3), |m| {
                (m.transmission, m.diffuse_transmission, m.clearcoat) = (0.5, 0.5, 1.0)
            }),
        ]);
    }
}

#[test]
fn coloured_layers_on_a_white_ball_create_no_light() {
    for roughness in [0.0, 0.3, 1.0] {
        let layers: [fn(&mut Material); 3] = [
            |m| (m.sheen_color, m.sheen_roughness) = (Color::linear(1.0, 0.3, 0.0), m.roughness),
            |m| (m.iridescence, m.iridescence_ior) = (1.0, 2.2),
            |m| (m.iridescence, m.iridescence_thickness, m.metallic) = (0.7, 250.0, 0.5),
        ];
        for layer in layers {
            let mut scene = ball(with(pbr(1.0, 0.0, roughness), layer));
            (scene.environment, scene.image.background) = (uniform(0.5), Background::Environment);
            for pixel in render(&scene).pixels() {
                let share = reference::linear(pixel[0].max(pixel[1]).max(pixel[2])) / 0.5;
                assert!((0.95..1.01).contains(&share), "{share} at roughness {roughness}");
            }
        }
    }
}

#[test]
fn layers_create_no_light_from_lamps_all_round() {
    let materials = [
        with(pbr(1.0, 0.0, 1.0), |m| (m.sheen_color, m.sheen_roughness) = (Color::WHITE, 0.5)),
        with(pbr(1.0, 0.0, 0.6), |m| m.iridescence = 1.0),
        with(pbr(1.0, 1.0, 0.6), |m| m.anisotropy = 0.7),
        with(pbr(1.0, 0.0, 0.6), |m| m.diffuse_transmission = 0.6),
    ];
    for material in materials {
        for view in [direction(5.0, 0.0), direction(50.0, 0.0), direction(70.0, 70.0)] {
            let mut scene = plate(material.clone(), view);
            scene.lights = suns_all_round(24);
            let share = measure(&scene, 1.0).max_element();
            assert!((0.9..1.0 + TOLERANCE).contains(&share), "{share} from {material:?}");
        }
    }
}

#[test]
fn what_absorbs_shows_the_integral_of_its_lobe() {
    for roughness in [0.3, 0.5, 0.77, 1.0] {
        for view in [5.0, 45.0, 75.0].map(|angle| direction(angle, 20.0)) {
            for (color, metallic, f0) in [(0.0, 0.0, 0.04), (0.4, 1.0, 0.4)] {
                let mut scene = plate(pbr(color, metallic, roughness as f32), view);
                scene.environment = uniform(1.0);
                assert_grey(&scene, Lobe { roughness, f0, f90: 1.0 }.albedo(view).iter().sum());
            }
        }
    }
}

#[test]
fn a_smooth_black_surface_reflects_as_its_index_of_refraction_says() {
    for (ior, f0) in [(1.5, 0.04), (2.0, 1.0 / 9.0), (3.0, 0.25), (0.0, 1.0)] {
        for view in [5.0, 60.0, 80.0].map(|angle| direction(angle, 0.0)) {
            let mut scene = plate(with(pbr(0.0, 0.0, 0.0), |m| m.ior = ior), view);
            scene.environment = uniform(1.0);
            assert_grey(&scene, reference::schlick(f0, 1.0, view.y));
        }
    }
}
