//! A thin film, against Airy's formula summed one wavelength at a time.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};

use crate::reference::direction;
use crate::rig::{assert_within, ball, pbr, plate, render, uniform, with};

/// The CIE's 1931 observer, as fitted by Wyman, Sloan and Shirley (2013), in sRGB's primaries.
fn response(wavelength: f64) -> DVec3 {
    let bell = |middle: f64, below: f64, above: f64| {
        let distance = (wavelength - middle) / if wavelength < middle { below } else { above };
        libm::exp(-0.5 * distance * distance)
    };
    let x = 1.056 * bell(599.8, 37.9, 31.0) + 0.362 * bell(442.0, 16.0, 26.7)
        - 0.065 * bell(501.1, 20.4, 26.2);
    let y = 0.821 * bell(568.8, 46.9, 40.5) + 0.286 * bell(530.9, 16.3, 31.1);
    let z = 1.217 * bell(437.0, 11.8, 36.0) + 0.681 * bell(459.0, 26.0, 13.8);
    let columns = [[3.2405, -0.9693, 0.0556], [-1.5371, 1.876, -0.204], [-0.4985, 0.0416, 1.0572]];
    DMat3::from_cols_array_2d(&columns) * DVec3::new(x, y, z)
}

/// The reflectance of a film on a base, from Fresnel's equations for both polarizations.
fn airy([film, base]: [f64; 2], thickness: f64, cosine: f64) -> DVec3 {
    let indices = [1.0, film, base];
    let cosines = indices.map(|index| (1.0 - (1.0 - cosine * cosine) / (index * index)).sqrt());
    let at = |wavelength: f64| {
        let fringe = libm::cos(TAU * 2.0 * film * thickness * cosines[1] / wavelength);
        let polarized = |power: f64| {
            let [a, b, c] = [0, 1, 2].map(|i| indices[i] * libm::pow(cosines[i], power));
            let (r, s) = ((a - b) / (a + b), (b - c) / (b + c));
            (r * r + s * s + 2.0 * r * s * fringe) / (1.0 + r * r * s * s + 2.0 * r * s * fringe)
        };
        (polarized(1.0) + polarized(-1.0)) / 2.0
    };
    let spectrum = || (380..780).map(f64::from);
    spectrum().map(|wavelength| response(wavelength) * at(wavelength)).sum::<DVec3>()
        / spectrum().map(response).sum::<DVec3>()
}

#[test]
fn a_smooth_film_has_the_colour_that_interference_gives() {
    // A base that is denser than the film turns the second reflection over, and a thinner one not.
    for (indices @ [film, base], is_metal) in
        [([1.3, 2.0], false), ([1.8, 1.5], false), ([1.5, 4.0], true)]
    {
        for (thickness, angle) in [(90.0, 2.0), (200.0, 2.0), (300.0, 30.0), (400.0, 2.0)] {
            let (view, root) = (direction(angle, 0.0), (base - 1.0) / (base + 1.0));
            let bare =
                if is_metal { pbr((root * root) as f32, 1.0, 0.0) } else { pbr(0.0, 0.0, 0.0) };
            let material = with(bare, |m| {
                (m.iridescence, m.iridescence_thickness) = (1.0, thickness as f32);
                (m.iridescence_ior, m.ior) = (film as f32, base as f32);
            });
            let mut scene = plate(material, view);
            scene.environment = uniform(1.0);
            // The renderer's Gaussians are a looser fit to the observer than this file's.
            assert_within(0.12, &scene, airy(indices, thickness, view.y).max(DVec3::ZERO));
        }
    }
}

#[test]
fn a_film_of_no_thickness_is_not_there() {
    let bare = pbr(0.4, 0.5, 0.3);
    let filmed = with(bare.clone(), |m| (m.iridescence, m.iridescence_thickness) = (1.0, 0.0));
    assert_eq!(render(&ball(filmed)).pixels(), render(&ball(bare)).pixels());
}
