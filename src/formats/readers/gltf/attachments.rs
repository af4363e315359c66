//! The lights and cameras that nodes carry. Both point down their node's -z.

use std::f32::consts::PI;
use std::f64::consts::FRAC_PI_4;

use super::hierarchy::Hierarchy;
use super::json::{self, LightKind, Root};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::scene::{Camera, Light, Projection, Spot};

const AHEAD: [f64; 3] = [0.0, 0.0, -1.0];

/// The lights of KHR_lights_punctual.
pub fn lights(json: &Root, hierarchy: &Hierarchy) -> Result<Vec<Light>> {
    let lights = hierarchy.drawn(json).filter_map(|(index, node)| {
        let used = node.extensions.light.as_ref()?.light;
        let source = json.nodes.read(index, |_| json.extensions.lights.lights.get(used));
        Some(source.map(|source| Light { parent: hierarchy.object(index), ..light(source) }))
    });
    lights.collect()
}

fn light(source: &json::Light) -> Light {
    let is_sun = source.kind == LightKind::Directional;
    let outer = source.spot.outer_cone_angle.unwrap_or(FRAC_PI_4).to_degrees().clamp(0.0, 90.0);
    let inner = source.spot.inner_cone_angle.to_degrees().clamp(0.0, outer);
    Light {
        color: source.color.map_or(Color::WHITE, Color::from),
        // Under one lux a white matte surface has a luminance of 1/pi. Under an intensity of 1 it has 1.
        intensity: source.intensity.unwrap_or(1.0) / PI,
        range: source.range.filter(|&range| range > 0.0 && !is_sun),
        spot: (source.kind == LightKind::Spot).then_some(Spot { direction: AHEAD, inner, outer }),
        ..Light::new(if is_sun { [0.0, 0.0, 1.0, 0.0] } else { [0.0, 0.0, 0.0, 1.0] })
    }
}

/// A camera for each node that has one, in the order of the file's cameras.
pub fn cameras(json: &Root, hierarchy: &Hierarchy) -> Result<Vec<Camera>> {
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
