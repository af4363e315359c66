//! Finding the curves of a take: through stacks, layers and curve nodes from FBX 7 on, and in
//! nested channels before.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::curve::FbxCurve;
use super::{Take, VectorCurves};
use crate::error::{Error, Result};
use crate::formats::readers::fbx::document::{FbxDocument, FbxElement, string};
use crate::formats::readers::fbx::properties::{self, PLACING, channel};
use crate::formats::readers::fbx::syntax::{FbxFile, FbxRecord};
use crate::formats::readers::meshes::words::quote;

/// The takes of a file before FBX 7. Later ones list their stacks here again, with no curves.
fn old_takes<'a>(document: &FbxDocument<'a>) -> impl Iterator<Item = &'a FbxRecord<'a>> + use<'a> {
    let takes = document.file.root.child("Takes").filter(|_| document.file.version < 7000);
    takes.into_iter().flat_map(|takes| takes.all("Take"))
}

pub(super) fn names(document: &FbxDocument) -> Vec<String> {
    let stacks = document.all("AnimationStack").map(|stack| stack.name.clone());
    stacks.chain(old_takes(document).map(|take| string(take.bytes(0)))).collect()
}

fn ticks_a_second(file: &FbxFile) -> f64 {
    // FBX 2019.5 brought a new unit, and the code 127 for keeping the old one.
    let header = file.root.child("FBXHeaderExtension");
    let header = header.filter(|header| header.number_of("FBXHeaderVersion") >= Some(1004.0));
    let code = header.and_then(|header| header.child("OtherFlags")?.number_of("TCDefinition"));
    if code.map_or(file.version < 8000, |code| code == 127.0) {
        46_186_158_000.0
    } else {
        141_120_000.0
    }
}

impl<'a> Take<'a> {
    /// Adds the takes with these indices among [`names`]. Of two curves for one property, the first wins.
    pub(super) fn read(&mut self, document: &'a FbxDocument<'a>, chosen: &[usize]) -> Result<()> {
        let stacks = Vec::from_iter(document.all("AnimationStack"));
        let (old, ticks) = (Vec::from_iter(old_takes(document)), ticks_a_second(document.file));
        // The curve nodes that play, each with its rank and its stack.
        let (mut playing, mut layers) = (BTreeMap::new(), BTreeSet::new());
        for &index in chosen {
            let Some(stack) = stacks.get(index) else {
                self.read_old(document, old[index - stacks.len()], ticks)?;
                continue;
            };
            let ends = ["LocalStart", "LocalStop"].map(|end| stack.properties.number(end));
            self.extend_span(ends, ticks);
            let new = document.attached(stack, "AnimationLayer").filter(|l| layers.insert(l.index));
            for node in new.flat_map(|layer| document.attached(layer, "AnimationCurveNode")) {
                let rank = playing.len();
                playing.entry(node.index).or_insert((rank, index));
            }
        }
        self.read_nodes(document, &playing, ticks)?;
        self.drop_unused(document);
        Ok(())
    }

    fn extend_span(&mut self, ends: [Option<f64>; 2], ticks: f64) {
        let [start, stop] = ends.map(|end| end.unwrap_or_default() / ticks);
        if stop > start && (stop - start).is_finite() {
            self.span = Some(self.span.map_or([start, stop], |[a, b]| [a.min(start), b.max(stop)]));
        }
    }

    fn read_nodes(
        &mut self,
        document: &'a FbxDocument<'a>,
        playing: &BTreeMap<usize, (usize, usize)>,
        ticks: f64,
    ) -> Result<()> {
        let mut uses = Vec::new();
        for target in &document.elements {
            let drivers = document.drivers(target);
            uses.extend(drivers.filter_map(|(property, node)| {
                Some((*playing.get(&node.index)?, (target.index, property), node))
            }));
        }
        uses.sort_by_key(|&(order, ..)| order);
        let (mut nodes, mut curves, mut stacks) =
            (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        for ((_, stack), driven, node) in uses {
            if stacks.insert(driven, stack) == Some(stack) {
                let message = "where animation layers move the same thing, only the first plays";
                document.warn(Error::invalid(message));
            }
            if let std::collections::btree_map::Entry::Vacant(entry) = nodes.entry(node.index) {
                entry.insert(node_curves(document, node, ticks, &mut curves)?);
            }
            self.curves.entry(driven).or_insert_with(|| nodes[&node.index].clone());
        }
        Ok(())
    }

    fn read_old(
        &mut self,
        document: &'a FbxDocument<'a>,
        take: &'a FbxRecord<'a>,
        ticks: f64,
    ) -> Result<()> {
        let ends = take.child("LocalTime").map_or(&[][..], |ends| &ends.values);
        self.extend_span([0, 1].map(|end| ends.get(end)?.number()), ticks);
        let curve = |record: Option<&FbxRecord>| {
            let Some(record) = record else { return Ok(None) };
            let keyed = FbxCurve::read(document.file, record, ticks)?;
            Ok::<_, Error>(
                keyed.or_else(|| FbxCurve::constant(record.number_of("Default")?)).map(Arc::new),
            )
        };
        for model in &take.children {
            let Some(target) = document.find(model.values.first()) else { continue };
            let transform = channel(model, "Transform");
            let placing = PLACING
                .iter()
                .filter_map(|&(name, letter)| Some((name, channel(transform?, letter)?)));
            let others =
                model.all("Channel").map(|other| (properties::name(other.bytes(0)), other));
            for (name, record) in placing.chain(others) {
                let [x, y, z] = ["X", "Y", "Z"].map(|axis| channel(record, axis));
                let curves = [curve(x.or(Some(record)))?, curve(y)?, curve(z)?];
                self.curves
                    .entry((target.index, name.trim_end_matches(" (Shape)")))
                    .or_insert(curves);
            }
        }
        Ok(())
    }

    /// Keeps what moves nodes and blend shapes, and warns of anything else that changes.
    fn drop_unused(&mut self, document: &FbxDocument) {
        let shapes = document.elements.iter().flat_map(|element| {
            element
                .record
                .all("Shape")
                .map(|shape| (element.index, properties::name(shape.bytes(0))))
        });
        let (shapes, mut lost) = (BTreeSet::from_iter(shapes), BTreeSet::new());
        self.curves.retain(|&(element, property), curves| {
            let is_used = property == "DeformPercent"
                || PLACING.iter().any(|&(name, _)| name == property)
                || shapes.contains(&(element, property));
            if !is_used && curves.iter().flatten().any(|curve| curve.varies()) {
                lost.insert(property);
            }
            is_used
        });
        for property in lost {
            document
                .warn(Error::invalid(format!("the animation of {} is left out", quote(property))));
        }
    }
}

/// The curves of a curve node, with its defaults for those that it lacks. `cache` has each curve
/// that has been read.
fn node_curves<'a>(
    document: &FbxDocument<'a>,
    node: &FbxElement<'a>,
    ticks: f64,
    cache: &mut BTreeMap<usize, Option<Arc<FbxCurve>>>,
) -> Result<VectorCurves> {
    let axis =
        |name: &str| ["d|Y", "d|Z"].iter().position(|&axis| axis == name).map_or(0, |at| at + 1);
    let mut curves = VectorCurves::default();
    for (name, value) in node.properties.own().filter(|(name, _)| name.starts_with("d|")) {
        curves[axis(name)] = FbxCurve::constant(value.x).map(Arc::new);
    }
    for (name, source) in document.drivers(node) {
        let curve = match cache.get(&source.index) {
            Some(curve) => curve.clone(),
            None => FbxCurve::read(document.file, source.record, ticks)?.map(Arc::new),
        };
        cache.insert(source.index, curve.clone());
        curves[axis(name)] = curve.or(curves[axis(name)].take());
    }
    Ok(curves)
}
