//! Which nodes a scene holds, parents first. No step recurses, so depth costs no stack.

use super::json::{Listed, Node, Root, Whole};
use crate::error::{Error, Result};

/// A node that becomes an object.
pub struct Placed {
    pub node: Whole,
    /// The index of the parent's object.
    pub parent: Option<usize>,
    /// False if the node is outside the scene, and is only here to carry a joint.
    pub drawn: bool,
}

/// The nodes that become objects.
pub struct Hierarchy {
    /// Depth first, as the file lists them.
    pub order: Vec<Placed>,
    /// The index of each node's object.
    places: Vec<Option<usize>>,
    /// Whether a group that carries the whole model comes before the nodes. Skins need one.
    pub has_root: bool,
}

impl Hierarchy {
    /// The nodes of `scene`, or of the whole file if it has no scenes.
    pub fn new(json: &Root, scene: Option<Whole>) -> Result<Self> {
        let parents = parents(json)?;
        let roots = (0..parents.len()).filter(|&node| parents[node].is_none()).map(Whole);
        let whole_file = Self::empty(json).with_trees(json, roots.clone(), true);
        whole_file.check_reaches_all(&parents)?;
        let Some(scene) = scene else { return Ok(whole_file) };

        let listed = json.scenes.read(scene, |scene| {
            scene.nodes.iter().try_for_each(|&node| json.nodes.get(node).map(drop))?;
            Ok(&scene.nodes)
        })?;
        // Some exporters list children as well as roots. Those stay under their parents.
        let mut inside = vec![false; parents.len()];
        listed.iter().for_each(|node| inside[node.0] = true);
        for &Placed { node: Whole(node), .. } in &whole_file.order {
            inside[node] |= parents[node].is_some_and(|parent| inside[parent]);
        }
        let tops =
            listed.iter().filter(|node| parents[node.0].is_none_or(|parent| !inside[parent]));
        let hierarchy = Self::empty(json).with_trees(json, tops.copied(), true);
        // Some exporters leave a skin's joints out of the scene, so those are added but not drawn.
        Ok(if hierarchy.has_root { hierarchy.with_trees(json, roots, false) } else { hierarchy })
    }

    fn empty(json: &Root) -> Self {
        Self {
            order: Vec::new(),
            places: vec![None; json.nodes.0.len()],
            has_root: !json.skins.0.is_empty(),
        }
    }

    /// Adds the nodes under each of `roots`, but for those that have a place already.
    fn with_trees(mut self, json: &Root, roots: impl Iterator<Item = Whole>, drawn: bool) -> Self {
        let mut pending = Vec::new();
        for root in roots {
            pending.push((root, self.has_root.then_some(0)));
            while let Some((node, parent)) = pending.pop() {
                if self.places[node.0].is_none() {
                    let place = Some(usize::from(self.has_root) + self.order.len());
                    self.places[node.0] = place;
                    self.order.push(Placed { node, parent, drawn });
                    let children = json.nodes.0[node.0].children.iter().rev();
                    pending.extend(children.map(|&child| (child, place)));
                }
            }
        }
        self
    }

    /// Finds cycles. No node has two parents, so one that no root leads to is on or under a cycle.
    fn check_reaches_all(&self, parents: &[Option<usize>]) -> Result<()> {
        let Some(lost) = self.places.iter().position(Option::is_none) else { return Ok(()) };
        let on_cycle = parents.iter().fold(lost, |node, _| parents[node].unwrap_or(node));
        Err(Error::invalid("the nodes form a cycle: this one is its own ancestor")
            .at(Node::place(Whole(on_cycle))))
    }

    /// The index of the object that a node becomes, if it becomes one.
    pub fn object(&self, node: Whole) -> Option<usize> {
        self.places.get(node.0).copied().flatten()
    }

    pub fn draws(&self, node: Whole) -> bool {
        self.object(node).is_some_and(|index| self.order[index - usize::from(self.has_root)].drawn)
    }

    /// For each object, whether it carries a camera, itself or through its descendants.
    pub fn camera_carriers(&self, json: &Root) -> Vec<bool> {
        let first = usize::from(self.has_root);
        let mut carries = vec![false; first + self.order.len()];
        for (index, placed) in self.order.iter().enumerate().rev() {
            carries[first + index] |= json.nodes.0[placed.node.0].camera.is_some();
            if let Some(parent) = placed.parent {
                carries[parent] |= carries[first + index];
            }
        }
        carries
    }

    /// The nodes that are drawn.
    pub fn drawn<'a>(&self, json: &'a Root) -> impl Iterator<Item = (Whole, &'a Node)> {
        let drawn = self.order.iter().filter(|placed| placed.drawn);
        drawn.map(|placed| (placed.node, &json.nodes.0[placed.node.0]))
    }
}

fn parents(json: &Root) -> Result<Vec<Option<usize>>> {
    let mut parents = vec![None; json.nodes.0.len()];
    for parent in 0..parents.len() {
        json.nodes.read(Whole(parent), |node| {
            node.children.iter().try_for_each(|&child| {
                json.nodes.get(child)?;
                match parents[child.0].replace(parent) {
                    Some(other) if other != parent => Err(Error::invalid(format!(
                        "nodes[{child}] is a child of both nodes[{other}] and nodes[{parent}]"
                    ))
                    .with_help("nodes must form trees, with no cycle and one parent each")),
                    _ => Ok(()),
                }
            })
        })?;
    }
    Ok(parents)
}
