use glam::DVec3;

use crate::{FROM_ABOVE, assert_near, below, centres, encoded, picture, with_camera};

fn lit_ground(light: &str) -> String {
    with_camera(FROM_ABOVE) + &format!("[[object]]\nshape = 'ground'\n[[light]]\n{light}\n")
}

/// Holds each pixel against the light that `arriving` gives for its point of the ground.
#[track_caller]
fn assert_lit(text: &str, arriving: impl Fn(DVec3) -> Option<f64>) {
    for (centre, pixel) in centres().zip(picture(text).pixels()) {
        let [x, z] = below(centre);
        if let Some(light) = arriving(DVec3::new(x, 0.0, z)) {
            assert_near([pixel[0].into()], [encoded(light)], 1.0);
        }
    }
}

fn from_lamp(lamp: DVec3, intensity: f64, point: DVec3) -> f64 {
    intensity * (lamp - point).normalize().y / lamp.distance_squared(point)
}

#[test]
fn a_light_is_the_same_at_any_scale_and_sign() {
    let with = |position: &str| {
        let ball = "[[object]]\nshape = 'sphere'\nmaterial.shading = 'phong'";
        picture(&(lit_ground(&format!("position = {position}")) + ball))
    };
    for same in
        ["[2, 4, 6, 2]", "[-1, -2, -3, -1]", "[1e-200, 2e-200, 3e-200, 1e-200]", "[1, 2, 3]"]
    {
        assert_eq!(with(same), with("[1, 2, 3, 1]"), "{same}");
    }
    assert_eq!(with("[1e200, 2e200, 3e200, 0]"), with("[1, 2, 3, 0]"));
    assert_ne!(with("[-1, -2, -3, 0]"), with("[1, 2, 3, 0]"));
}

#[test]
fn a_lamp_fades_with_the_square_of_the_distance_and_a_sun_does_not() {
    let lamp = lit_ground("position = [1, 2, 3]\nintensity = 3");
    assert_lit(&lamp, |point| Some(from_lamp(DVec3::new(1.0, 2.0, 3.0), 3.0, point)));
    assert_lit(&lit_ground("position = [3, 4, 0, 0]\nintensity = 0.5"), |_| Some(0.4));
}

#[test]
fn a_spot_on_a_parent_lights_its_cone_and_no_more() {
    let light = "parent = 'arm'\nposition = [0, 0, 0]\nintensity = 9
        spot = { direction = [1, 0, 0], inner = 30, outer = 45 }
        [[object]]\nname = 'arm'
        transform = [{ rotate = { axis = [0, 0, 1], degrees = -90 } }, { translate = [2, 4, 0] }]";
    let lamp = DVec3::new(2.0, 4.0, 0.0);
    assert_lit(&lit_ground(light), |point| match point.distance(lamp.with_y(0.0)) / 4.0 {
        ..0.577 => Some(from_lamp(lamp, 9.0, point)),
        1.001.. => Some(0.0),
        _ => None,
    });
}
