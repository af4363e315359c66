//! The lights and cameras that nodes carry. Both point down their node's -z.

use std::f32::consts::PI;
use std::f64::consts::FRAC_PI_4;

use super::animation::{Owner, PropertyTracks, Tracks};
use super::hierarchy::Hierarchy;
use super::json::{self, LightKind, Root};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::scene::animation::drivers::{Driver, Drivers};
use crate::scene::{Camera, Light, Projection, Spot};

const AHEAD: [f64; 3] = [0.0, 0.0, -1.0];
const INNER: &str = "spot/innerConeAngle";
const OUTER: &str = "spot/outerConeAngle";

/// The lights of KHR_lights_punctual.
pub fn lights(json: &Root, hierarchy: &Hierarchy, tracks: &Tracks<'_>) -> Result<Vec<Light>> {
    let lights = hierarchy.drawn(json).filter_map(|(index, node)| {
        let used = node.extensions.light.as_ref()?.light;
        let source = json.nodes.read(index, |_| json.extensions.lights.lights.get(used));
        Some(source.map(|source| Light {
            parent: hierarchy.object(index),
            drivers: light_drivers(source, tracks.of(Owner::Light, used)),
            ..light(source)
        }))
    });
    lights.collect()
}

fn light(source: &json::Light) -> Light {
    let is_sun = source.kind == LightKind::Directional;
    let cone =
        cone(source.spot.inner_cone_angle, source.spot.outer_cone_angle.unwrap_or(FRAC_PI_4));
    Light {
        color: source.color.map_or(Color::WHITE, Color::from),
        // Under one lux a white matte surface has a luminance of 1/pi. Under an intensity of 1 it has 1.
        intensity: source.intensity.unwrap_or(1.0) / PI,
        range: source.range.filter(|&range| range > 0.0 && !is_sun),
        spot: (source.kind == LightKind::Spot).then_some(cone),
        ..Light::new(if is_sun { [0.0, 0.0, 1.0, 0.0] } else { [0.0, 0.0, 0.0, 1.0] })
    }
}

/// A spot's cone, from its angles in radians.
fn cone(inner: f64, outer: f64) -> Spot {
    let outer = outer.to_degrees().clamp(0.0, 90.0);
    Spot { direction: AHEAD, inner: inner.to_degrees().clamp(0.0, outer), outer }
}

/// How many numbers make up a light's property, if it is one that can be animated.
pub fn light_components(property: &str) -> Option<usize> {
    match property {
        "color" => Some(3),
        "intensity" | "range" | INNER | OUTER => Some(1),
        _ => None,
    }
}

/// A spline may overshoot, so each value is kept within its range.
fn light_drivers(source: &json::Light, tracks: &PropertyTracks<'_>) -> Drivers<Light> {
    let (inner, outer) = (source.spot.inner_cone_angle, source.spot.outer_cone_angle);
    let angles = [(INNER, inner), (OUTER, outer.unwrap_or(FRAC_PI_4))];
    let angles = angles.map(|(name, rest)| tracks.input(name, &[rest as f32]));
    let drivers = [
        Driver::new([tracks.input("color", &[0.0; 3])], |light: &mut Light, v| {
            light.color = [v[0], v[1], v[2]].map(|channel| channel.max(0.0)).into();
        }),
        Driver::new([tracks.input("intensity", &[0.0])], |light: &mut Light, v| {
            light.intensity = v[0].max(0.0) / PI * light.dimming;
        }),
        Driver::new([tracks.input("range", &[0.0])], |light: &mut Light, v| {
            light.range =
                Some(v[0].into()).filter(|&range| range > 0.0 && light.position[3] != 0.0);
        }),
        Driver::new(angles, |light: &mut Light, v| {
            light.spot = light.spot.map(|_| cone(v[0].into(), v[1].into()));
        }),
    ];
    drivers.into_iter().flatten().collect()
}

/// A camera for each node that has one, in the order of the file's cameras.
pub fn cameras(json: &Root, hierarchy: &Hierarchy, tracks: &Tracks<'_>) -> Result<Vec<Camera>> {
    let carriers =
        hierarchy.drawn(json).filter_map(|(index, node)| Some((node.camera?, index, node)));
    let mut carriers: Vec<_> = carriers.collect();
    carriers.sort_by_key(|&(camera, ..)| camera);
    let cameras = carriers.iter().enumerate().map(|(place, &(used, index, node))| {
        let mut camera = json.nodes.read(index, |_| json.cameras.read(used, camera))?;
        // A camera's own name goes to the first node that carries it.
        let own = &json.cameras.0[used.0].name;
        let is_first = place == 0 || carriers[place - 1].0 != used;
        camera.name = if is_first && !own.is_empty() { own } else { &node.name }.clone();
        camera.parent = hierarchy.object(index);
        camera.drivers = lens_drivers(&camera, tracks.of(Owner::Camera, used));
        Ok(camera)
    });
    cameras.collect()
}

fn camera(source: &json::Camera) -> Result<Camera> {
    let (projection, near, far) = match (&source.perspective, &source.orthographic) {
        (Some(lens), _) => {
            (Projection::Perspective { fov: lens.yfov.to_degrees() }, lens.znear, lens.zfar)
        }
        (_, Some(lens)) => {
            (Projection::Orthographic { height: 2.0 * lens.ymag.abs() }, lens.znear, lens.zfar)
        }
        _ => return Err(Error::invalid("the camera is neither perspective nor orthographic")),
    };
    let placed = Camera::look_at([0.0; 3], AHEAD);
    Ok(Camera { projection, near, far, aspect: aspect(source), ignores_scale: true, ..placed })
}

/// The width over the height of the picture that the camera was set up for, if the file says.
fn aspect(source: &json::Camera) -> Option<f64> {
    let aspect = match (&source.perspective, &source.orthographic) {
        (Some(lens), _) => lens.aspect_ratio?,
        (None, lens) => lens.as_ref().and_then(|lens| Some((lens.xmag? / lens.ymag).abs()))?,
    };
    (aspect > 0.0 && aspect.is_finite()).then_some(aspect)
}

/// How many numbers make up a property of this camera, if it is one that can be animated.
pub fn lens_components(source: &json::Camera, property: &str) -> Option<usize> {
    let is_known = match (property.split_once('/')?, source.perspective.is_some()) {
        (("perspective", name), true) => ["aspectRatio", "yfov", "znear", "zfar"].contains(&name),
        (("orthographic", name), false) => ["xmag", "ymag", "znear", "zfar"].contains(&name),
        _ => false,
    };
    is_known.then_some(1)
}

/// Each driver yields to a value that has since replaced the file's, as `--fov` or `--near` does.
/// The aspect ratio and `xmag` have none, since the picture's size decides its shape.
fn lens_drivers(rest: &Camera, tracks: &PropertyTracks<'_>) -> Drivers<Camera> {
    let Camera { projection, near, far, .. } = *rest;
    let is_perspective = matches!(projection, Projection::Perspective { .. });
    let (kind, size) =
        if is_perspective { ("perspective", "yfov") } else { ("orthographic", "ymag") };
    let input = |name| [tracks.input(&format!("{kind}/{name}"), &[0.0])];
    let drivers = [
        Driver::new(input(size), move |camera: &mut Camera, v| {
            let size = f64::from(v[0]);
            camera.projection = match camera.projection {
                chosen if chosen != projection => chosen,
                _ if is_perspective => Projection::Perspective { fov: size.to_degrees() },
                _ => Projection::Orthographic { height: 2.0 * size.abs() },
            };
        }),
        Driver::new(input("znear"), move |camera: &mut Camera, v| {
            camera.near = if camera.near == near { Some(v[0].into()) } else { camera.near };
        }),
        Driver::new(input("zfar"), move |camera: &mut Camera, v| {
            camera.far = if camera.far == far { Some(v[0].into()) } else { camera.far };
        }),
    ];
    drivers.into_iter().flatten().collect()
}
