//! The visual scene: its nodes, their transforms, and the instances in them.

use std::collections::BTreeMap;

use glam::{DMat3, DMat4, DVec3};

use super::index::DaeIndex;
use crate::cache::get_or_build;
use crate::error::{Error, Result};
use crate::formats::readers::xml::XmlElement;
use crate::scene::Transform;

/// What becomes one object.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SceneItem<'a> {
    /// A node or a visual scene, or the file's root if it has no visual scene.
    Node(XmlElement<'a>),
    /// Instances of geometry in one node, which are built as one mesh.
    Instances(Vec<XmlElement<'a>>),
}

pub(super) fn root<'a>(index: &DaeIndex<'a>) -> SceneItem<'a> {
    let chosen = index.root.child("scene").and_then(|it| it.child("instance_visual_scene"));
    let chosen = chosen.and_then(|instance| index.follow(instance, "url", &["visual_scene"]));
    SceneItem::Node(chosen.or_else(|| index.root.find("visual_scene")).unwrap_or(index.root))
}

/// The nodes and the instances in a node.
fn contents<'a>(node: XmlElement<'a>, index: &DaeIndex<'a>) -> Vec<SceneItem<'a>> {
    if node == index.root {
        return node.find_all("geometry").map(|it| SceneItem::Instances(vec![it])).collect();
    }
    let (mut items, mut together) = (Vec::new(), Vec::new());
    let is_used_once = |instance: XmlElement| {
        let geometry = index.find(&instance.string("url").unwrap_or_default(), "geometry");
        geometry.is_some_and(|geometry| index.is_used_once(geometry))
    };
    for child in node.children() {
        match child.name() {
            "node" => items.push(SceneItem::Node(child)),
            "instance_node" => {
                items.extend(index.follow(child, "url", &["node"]).map(SceneItem::Node))
            }
            // SketchUp writes the two sides of a face as two geometries, and twin faces are found
            // only within one mesh. A geometry that is used again stays apart, so as to be shared.
            "instance_geometry" if is_used_once(child) => together.push(child),
            "instance_geometry" | "instance_controller" => {
                items.push(SceneItem::Instances(vec![child]))
            }
            "instance_light" => child.warn("the file's lights are left out"),
            _ => {}
        }
    }
    if !together.is_empty() {
        items.insert(0, SceneItem::Instances(together));
    }
    items
}

impl<'a> SceneItem<'a> {
    pub fn element(&self) -> XmlElement<'a> {
        match self {
            Self::Node(node) => *node,
            Self::Instances(instances) => instances[0],
        }
    }

    pub fn node(&self) -> Option<XmlElement<'a>> {
        matches!(self, Self::Node(_)).then(|| self.element())
    }

    /// The instances that its own object draws. A node that holds only one mesh draws it itself.
    pub fn instances(&self, index: &DaeIndex<'a>) -> Vec<XmlElement<'a>> {
        match self {
            Self::Instances(instances) => instances.clone(),
            Self::Node(node) => match &contents(*node, index)[..] {
                [Self::Instances(only)] if node.child("instance_camera").is_none() => only.clone(),
                _ => Vec::new(),
            },
        }
    }

    pub fn children(&self, index: &DaeIndex<'a>) -> Vec<Self> {
        let parent = self.node().filter(|_| self.instances(index).is_empty());
        parent.map_or(Vec::new(), |node| contents(node, index))
    }

    pub fn name(&self) -> String {
        let (own, names) = (self.element(), ["name", "id"]);
        let label = own.label(&names);
        let parent = own.parent().filter(|_| label.is_empty() && self.node().is_none());
        parent.map_or(label, |node| node.label(&names))
    }

    /// From its mesh's space to its parent's. A skinned mesh is in the space of the whole scene,
    /// whichever node it is in.
    pub fn transform(&self, is_skinned: bool, index: &DaeIndex<'a>) -> Result<Transform> {
        if !is_skinned {
            return self.node().map_or(Ok(Transform::IDENTITY), local);
        }
        let parent = self.element().parent().map_or(Ok(DMat4::IDENTITY), |it| world(it, index))?;
        Ok(Transform(parent).inverse().unwrap_or(Transform::IDENTITY))
    }
}

/// The transform of a node together with those of the nodes that it lies in.
pub(super) fn world<'a>(node: XmlElement<'a>, index: &DaeIndex<'a>) -> Result<DMat4> {
    let worlds = get_or_build(&index.worlds, || all_worlds(index.root));
    Ok(worlds.as_ref().map_err(Error::clone)?.get(&node).copied().unwrap_or(DMat4::IDENTITY))
}

fn all_worlds(root: XmlElement) -> Result<BTreeMap<XmlElement, DMat4>> {
    let mut worlds = BTreeMap::new();
    for node in root.find_all("node") {
        let parent = node.parent().and_then(|parent| worlds.get(&parent).copied());
        worlds.insert(node, parent.unwrap_or(DMat4::IDENTITY) * local(node)?.0);
    }
    Ok(worlds)
}

/// A matrix as COLLADA writes it, row by row.
pub(super) fn matrix(rows: &[f64; 16]) -> DMat4 {
    DMat4::from_cols_array(rows).transpose()
}

/// A node's steps together. The last one written acts first.
fn local(node: XmlElement) -> Result<Transform> {
    node.children().try_fold(Transform::IDENTITY, |outer, step| {
        let inner = match step.name() {
            "matrix" => Transform(matrix(&step.floats()?)),
            "translate" => Transform::translate(step.floats::<3>()?),
            "scale" => Transform::scale(step.floats::<3>()?),
            "rotate" => {
                // Exporters write an axis of zero for no turn.
                let [x, y, z, degrees] = step.floats()?;
                Transform::rotate([x, y, z], degrees).unwrap_or(Transform::IDENTITY)
            }
            "lookat" => look_at(step.floats()?),
            "skew" => skew(step.floats()?),
            _ => return Ok(outer),
        };
        Ok(inner.then(outer))
    })
}

/// Puts the origin at an eye, with -z towards a target.
fn look_at(numbers: [f64; 9]) -> Transform {
    let [eye, target, up] = [0, 3, 6].map(|at| DVec3::from_slice(&numbers[at..]));
    let z = (eye - target).try_normalize().unwrap_or(DVec3::Z);
    let x = up.cross(z).try_normalize().unwrap_or_else(|| z.any_orthonormal_vector());
    Transform::frame(eye, [x, z.cross(x), z].map(Into::into))
}

/// RenderMan's shear, which slides points along the second axis until the first has turned towards
/// it by an angle.
fn skew(numbers: [f64; 7]) -> Transform {
    let [turned, slide] = [1, 4].map(|at| DVec3::from_slice(&numbers[at..]).normalize_or_zero());
    let across = (turned - slide * turned.dot(slide)).normalize_or_zero();
    let before = libm::atan2(turned.dot(slide), turned.dot(across));
    let shift = slide * (libm::tan(before + numbers[0].to_radians()) - libm::tan(before));
    let shear = DMat3::from_cols(shift * across.x, shift * across.y, shift * across.z);
    Transform(DMat4::from_mat3(DMat3::IDENTITY + shear))
}
