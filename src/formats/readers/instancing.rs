//! Scenes in which a node may be used many times, as in 3MF and COLLADA, unfolded into objects.
//!
//! Each level of reuse multiplies the objects, so they are counted before any is made. Nothing here
//! recurses, since a chain of references may be as long as the file.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::formats::checks::size::{Size, count};
use crate::formats::options::{LoadOptions, UpAxis};
use crate::limits;
use crate::scene::{Object, Transform};

/// The distinct nodes that can be reached from a root. They form no cycle.
pub(super) struct NodeGraph<N> {
    /// The root comes first.
    pub nodes: Vec<N>,
    children: Vec<Vec<usize>>,
    /// Each node comes after all its children.
    order: Vec<usize>,
}

impl<N: Ord + Clone> NodeGraph<N> {
    /// Asks each node for its children, once. `blame` gives an error the place of a node.
    pub fn explore(
        root: N,
        children_of: impl Fn(&N) -> Result<Vec<N>>,
        blame: impl Fn(&N, Error) -> Error,
    ) -> Result<Self> {
        let mut indices = BTreeMap::from([(root.clone(), 0)]);
        let (mut nodes, mut children, mut edges) = (vec![root], Vec::new(), 0);
        while let Some(node) = nodes.get(children.len()) {
            let found = children_of(node)?;
            edges += found.len() as u64;
            limits::SCENE_OBJECTS.check(edges)?;
            let index = |child: N| {
                *indices.entry(child).or_insert_with_key(|child| {
                    nodes.push(child.clone());
                    nodes.len() - 1
                })
            };
            children.push(Vec::from_iter(found.into_iter().map(index)));
        }
        let order = children_first(&children).map_err(|node| {
            blame(&nodes[node], Error::invalid("this contains itself, through its references"))
        })?;
        let graph = Self { nodes, children, order };
        graph.check(|_| Size::default())?;
        Ok(graph)
    }

    /// Fails if the unfolded scene would be past a limit, given what each node draws itself.
    pub fn check(&self, size_of: impl Fn(usize) -> Size) -> Result<()> {
        let mut totals = vec![Size::default(); self.nodes.len()];
        for &node in &self.order {
            let own = size_of(node);
            let own = Size { objects: own.objects.max(count(1)), ..own };
            totals[node] = self.children[node].iter().fold(own, |sum, &child| sum + totals[child]);
        }
        totals[0].check()
    }

    /// A copy of each node's object for each way to reach it, with the node's index. They are in
    /// the file's order, parents first.
    pub fn unfold(&self, objects: &[Object]) -> (Vec<Object>, Vec<usize>) {
        let (mut copies, mut nodes, mut pending) = (Vec::new(), Vec::new(), vec![(0, None)]);
        while let Some((node, parent)) = pending.pop() {
            let index = Some(copies.len());
            pending.extend(self.children[node].iter().rev().map(|&child| (child, index)));
            copies.push(Object { parent, ..objects[node].clone() });
            nodes.push(node);
        }
        (copies, nodes)
    }
}

/// Orders the nodes by a depth-first search from node 0, or gives one that lies on a cycle.
fn children_first(children: &[Vec<usize>]) -> Result<Vec<usize>, usize> {
    let (mut is_seen, mut is_done) = (vec![false; children.len()], vec![false; children.len()]);
    let (mut order, mut path) = (Vec::new(), vec![(0, children[0].iter())]);
    is_seen[0] = true;
    while let Some((node, rest)) = path.last_mut() {
        match rest.next() {
            Some(&child) if is_done[child] => {}
            Some(&child) if is_seen[child] => return Err(child),
            Some(&child) => {
                is_seen[child] = true;
                path.push((child, children[child].iter()));
            }
            None => {
                is_done[*node] = true;
                order.push(*node);
                path.pop();
            }
        }
    }
    Ok(order)
}

/// From a file's own axes and unit to metres with +y up. If the caller says which axis is up, the
/// turn is left to the caller.
pub(super) fn world_from_file(up: UpAxis, metres: f64, options: &LoadOptions) -> Transform {
    let up = if options.model_up.is_some() { UpAxis::Y } else { up };
    Transform::scale([metres; 3]).then(up.world_from_model())
}
