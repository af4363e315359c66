//! Which property a channel animates. A node and a path stand for the pointer `/nodes/N/path`.

use super::materials;
use crate::error::{Error, Result};
use crate::formats::readers::gltf::attachments;
use crate::formats::readers::gltf::json::{ChannelTarget, Node, Root, TargetPath, Whole};

/// The property of a node that KHR_node_visibility adds.
pub const VISIBLE: &str = "extensions/KHR_node_visibility/visible";

/// The kinds of thing whose properties can be animated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    Node,
    Material,
    Light,
    Camera,
}

const LISTS: [(&str, Owner); 4] = [
    ("/nodes/", Owner::Node),
    ("/materials/", Owner::Material),
    ("/extensions/KHR_lights_punctual/lights/", Owner::Light),
    ("/cameras/", Owner::Camera),
];

/// A JSON pointer, taken apart.
pub struct Target<'a> {
    pub owner: Owner,
    pub index: Whole,
    /// What follows the index.
    pub property: &'a str,
}

/// A property's value at one keyframe: some elements of an accessor, of some components each.
#[derive(Clone, Copy)]
pub struct ValueShape {
    pub elements: usize,
    pub components: usize,
}

impl<'a> Target<'a> {
    /// What the channels of `animations` name, leaving out those that make no sense.
    pub fn all(json: &'a Root, animations: &[Whole]) -> impl Iterator<Item = Self> {
        let channels = animations.iter().flat_map(|index| &json.animations.0[index.0].channels);
        channels.filter_map(|channel| Self::of(&channel.target).ok().flatten())
    }

    /// `None` for a channel that some other extension defines, which glTF says to ignore.
    pub fn of(channel: &'a ChannelTarget) -> Result<Option<Self>> {
        if let Some(pointer) = channel.pointer() {
            return Self::parse(pointer).map(Some).ok_or_else(not_animated);
        }
        let property = match channel.path {
            TargetPath::Translation => "translation",
            TargetPath::Rotation => "rotation",
            TargetPath::Scale => "scale",
            TargetPath::Weights => "weights",
            TargetPath::Other => return Ok(None),
        };
        Ok(channel.node.map(|index| Self { owner: Owner::Node, index, property }))
    }

    fn parse(pointer: &'a str) -> Option<Self> {
        LISTS.into_iter().find_map(|(list, owner)| {
            let (digits, property) = pointer.strip_prefix(list)?.split_once('/')?;
            Some(Self { owner, index: Whole(digits.parse().ok()?), property })
        })
    }

    /// Whether it is a node's morph weights, or one of them.
    pub fn morphs(&self) -> bool {
        self.owner == Owner::Node && (self.property == "weights" || weight(self.property).is_some())
    }

    /// An error if the file lacks the owner, or the property is not one that can be animated.
    pub fn shape(&self, json: &Root) -> Result<ValueShape> {
        let Self { index, property, .. } = *self;
        let components = match self.owner {
            Owner::Node => return node_shape(json, json.nodes.get(index)?, property),
            Owner::Material => json.materials.get(index).map(|_| materials::components(property)),
            Owner::Light => {
                let light = json.extensions.lights.lights.get(index);
                light.map(|_| attachments::light_components(property))
            }
            Owner::Camera => {
                json.cameras.get(index).map(|camera| attachments::lens_components(camera, property))
            }
        };
        Ok(ValueShape { elements: 1, components: components?.ok_or_else(not_animated)? })
    }
}

fn node_shape(json: &Root, node: &Node, property: &str) -> Result<ValueShape> {
    let mesh = node.mesh.and_then(|mesh| json.meshes.0.get(mesh.0));
    let targets = || mesh.map_or(0, |mesh| mesh.targets());
    let (elements, components) = match property {
        "translation" | "scale" => (1, 3),
        "rotation" => (1, 4),
        "weights" => (targets(), 1),
        VISIBLE => (1, 1),
        _ if weight(property).is_some_and(|target| target < targets()) => (1, 1),
        _ => return Err(not_animated()),
    };
    Ok(ValueShape { elements, components })
}

/// The `N` of a node's property `weights/N`.
pub fn weight(property: &str) -> Option<usize> {
    property.strip_prefix("weights/")?.parse().ok()
}

fn not_animated() -> Error {
    Error::invalid("it is not a property that clipless can animate")
}
