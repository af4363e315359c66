//! The camera that a node carries, which looks down the node's -z.

use super::index::DaeIndex;
use crate::formats::readers::xml::{XmlElement, parse_float};
use crate::scene::{Camera, Projection};

/// `metres` is the length of the file's unit. A camera with no usable lens is left out.
pub(super) fn read<'a>(node: XmlElement<'a>, metres: f64, index: &DaeIndex<'a>) -> Option<Camera> {
    let camera = index.follow(node.child("instance_camera")?, "url", &["camera"])?;
    let Some(projection) = index.spend(camera).ok().and_then(|()| projection(camera, metres))
    else {
        camera.warn("a camera with no usable lens is left out");
        return None;
    };
    let name = node.label(&["name", "id"]);
    let (aspect, placed) = (aspect(camera), Camera::look_at([0.0; 3], [0.0, 0.0, -1.0]));
    Some(Camera { name, projection, aspect, ..placed })
}

fn positive(camera: XmlElement, name: &str) -> Option<f64> {
    parse_float(&camera.find(name)?.text()).ok().filter(|&it| it > 0.0 && it.is_normal())
}

fn aspect(camera: XmlElement) -> Option<f64> {
    positive(camera, "aspect_ratio")
}

fn projection(camera: XmlElement, metres: f64) -> Option<Projection> {
    let (number, aspect) = (|name| positive(camera, name), aspect(camera).unwrap_or(1.0));
    if let Some(half) = number("ymag").or_else(|| Some(number("xmag")? / aspect)) {
        return Some(Projection::Orthographic { height: 2.0 * half * metres });
    }
    let upright = |across: f64| 2.0 * libm::atan(libm::tan(across.to_radians() / 2.0) / aspect);
    let fov = number("yfov").or_else(|| Some(upright(number("xfov")?).to_degrees()))?;
    (fov > 0.0 && fov < 180.0).then_some(Projection::Perspective { fov })
}
