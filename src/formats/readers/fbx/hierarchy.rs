//! The tree of nodes, as objects that have their places and motions but no parts yet.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::animation::Take;
use super::document::{FbxDocument, FbxElement};
use super::placement::{Inheritance, NodePlace};
use super::properties::PLACING;
use crate::error::{Error, Result};
use crate::scene::{Object, Transform};

pub(super) struct FbxNode<'a> {
    pub element: &'a FbxElement<'a>,
    /// Its index among the nodes.
    parent: Option<usize>,
    /// Whether its place changes, and so is sampled at each of the take's times.
    pub is_sampled: bool,
    /// Whether the scale that it hands on changes.
    rescales: bool,
}

/// Every node, depth first. None recurses, so depth costs no stack.
pub(super) fn nodes<'a>(document: &'a FbxDocument<'a>, take: &Take) -> Result<Vec<FbxNode<'a>>> {
    let children = |parent| document.attached(parent, "Model");
    let inner =
        BTreeSet::from_iter(document.all("Model").flat_map(children).map(|node| node.index));
    let roots = document.all("Model").filter(|node| !inner.contains(&node.index));
    let mut pending = Vec::from_iter(roots.map(|root| (root, None)));
    pending.reverse();
    let (mut nodes, mut seen) = (Vec::<FbxNode>::new(), BTreeSet::new());
    while let Some((element, parent)) = pending.pop() {
        if !seen.insert(element.index) {
            document.warn(Error::invalid("a node with several parents is drawn under only one"));
            continue;
        }
        let follows = Inheritance::of(element) != Inheritance::Matrix
            && parent.is_some_and(|parent: usize| nodes[parent].rescales);
        let [shifts, turns, scales] = PLACING.map(|(name, _)| take.moves(element, name));
        let first = pending.len();
        pending.extend(children(element).map(|child| (child, Some(nodes.len()))));
        pending[first..].reverse();
        let rescales = scales || follows;
        nodes.push(FbxNode { element, parent, is_sampled: shifts || turns || rescales, rescales });
    }
    match document.all("Model").find(|node| !seen.contains(&node.index)) {
        Some(lost) => {
            let error = Error::invalid("the nodes form a cycle, which this one is on or under");
            Err(document.file.locate(error, lost.record))
        }
        None => Ok(nodes),
    }
}

/// An object that carries the whole file, then the nodes' objects; and each node's object by the
/// index of its element.
pub(super) fn objects(nodes: &[FbxNode], take: &Take) -> (Vec<Object>, BTreeMap<usize, usize>) {
    let (mut objects, mut indices) = (vec![Object::default()], BTreeMap::new());
    // For each node, at rest and at each time: its whole scale, and the share that it inherited.
    let mut scales: Vec<Vec<[DVec3; 2]>> = Vec::new();
    for node in nodes {
        let mut parent = node.parent.map_or(0, |parent| indices[&nodes[parent].element.index]);
        let mut places = NodePlace::all(node.element, take, node.is_sampled);
        let inheritance = Inheritance::of(node.element);
        let above =
            node.parent.filter(|_| inheritance != Inheritance::Matrix).map(|at| &scales[at]);
        // The parent's scale, which is undone, and the scale that is applied after turning instead.
        let handed_on = |sample: usize| {
            let [whole, inherited] =
                above.map_or([DVec3::ONE; 2], |all| *all.get(sample).unwrap_or(&all[0]));
            [whole, if inheritance == Inheritance::OwnAxes { whole } else { inherited }]
        };
        let samples = 0..if node.rescales { places.len() } else { 1 };
        let own = samples.clone().map(|at| [places[at].scale * handed_on(at)[1], handed_on(at)[1]]);
        let own = Vec::from_iter(own);
        // An even scale that is undone and applied again changes nothing.
        if samples
            .map(handed_on)
            .any(|[undone, applied]| undone != applied || undone != DVec3::splat(undone.x))
        {
            let undo = |(sample, place): (usize, &mut NodePlace)| {
                let [undone, applied] = handed_on(sample);
                place.scale *= applied;
                let scale = DVec3::select(undone.cmpeq(DVec3::ZERO), DVec3::ONE, undone.recip());
                let translation = std::mem::take(&mut place.translation);
                NodePlace { translation, rotation: DQuat::IDENTITY, scale }
            };
            objects.push(object(
                &Vec::from_iter(places.iter_mut().enumerate().map(undo)),
                parent,
                take,
            ));
            parent = objects.len() - 1;
        }
        scales.push(own);
        indices.insert(node.element.index, objects.len());
        objects.push(Object { name: node.element.name.clone(), ..object(&places, parent, take) });
    }
    (objects, indices)
}

fn object(places: &[NodePlace], parent: usize, take: &Take) -> Object {
    let mut object = Object { parent: Some(parent), ..Object::default() };
    object.rig.motion = NodePlace::motion(places, take).map(Arc::new);
    if object.rig.motion.is_none() {
        object.transform = Transform(places[0].matrix());
    }
    object
}
