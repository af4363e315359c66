//! Matte light from the far side of a surface.

use clipless::{Color, Material, Object, Shape, Transform};
use glam::DVec3;

use crate::reference::{Lobe, direction};
use crate::rig::{
    TOLERANCE, assert_grey, assert_within, measure, painted, pbr, plate, under_lamp, with,
};

const TINT: DVec3 = DVec3::new(0.2, 0.9, 0.5);

fn leaf(metallic: f32) -> Material {
    with(pbr(0.5, metallic, 0.5), |m| {
        m.diffuse_transmission = 0.4;
        m.diffuse_transmission_color = Color::from(TINT.as_vec3().to_array());
    })
}

const GLOSS: Lobe = Lobe { roughness: 0.5, f0: 0.04, f90: 1.0 };

/// The share of the light on the far side that a [`leaf`] shows.
fn through(view: DVec3) -> DVec3 {
    TINT * 0.4 * (1.0 - GLOSS.albedo(view).iter().sum::<f64>())
}

#[test]
fn what_comes_through_is_taken_from_the_matte_reflection_of_the_non_metal() {
    let (front, behind, view) =
        (direction(40.0, 30.0), direction(120.0, 0.0), direction(50.0, 0.0));
    assert_grey(&under_lamp(leaf(0.0), front, view), GLOSS.under_lamp(0.5 * 0.6, front, view));
    assert_within(TOLERANCE, &under_lamp(leaf(0.25), behind, view), through(view) * 0.5 * 0.75);
}

#[test]
fn the_environment_comes_through_from_behind() {
    let view = direction(5.0, 0.0);
    let mut scene = plate(leaf(0.0), view);
    scene.environment = painted(32, |way| DVec3::splat((-way.y).max(0.0)));
    assert_within(0.03, &scene, through(view) * 2.0 / 3.0);
}

#[test]
fn a_shadow_on_the_far_side_shows_on_the_near_one() {
    let view = direction(20.0, 0.0);
    let mut scene = under_lamp(leaf(0.0), direction(170.0, 0.0), view);
    scene.lights[0].shadows = true;
    assert_within(TOLERANCE, &scene, through(view) * direction(10.0, 0.0).y);
    let mut blocker = Object::new(Shape::Plane.mesh().unwrap(), Material::default());
    blocker.transform = Transform::translate([0.0, -1.0, 0.0]);
    scene.objects.push(blocker);
    assert_eq!(measure(&scene, 0.1), DVec3::ZERO);
}
