//! The channels of an animation, as a track for each property that they move.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::file::File;
use super::json::{self, AnimationChannel, AnimationSampler, Node, TargetPath, Whole};
use super::meshes::MeshParts;
use crate::error::{Error, Result};
use crate::scene::animation::keyframes::{Interpolation, Track};

/// The track that animates each property of each node.
pub type Tracks = BTreeMap<(Whole, TargetPath), Track>;

/// The tracks of `animations`. If two animate the same property, the first one wins.
pub fn read(
    file: &File,
    animations: &[Whole],
    meshes: &BTreeMap<Whole, MeshParts>,
) -> Result<Tracks> {
    let (mut tracks, mut reader) = (Tracks::new(), TrackReader::new(file));
    for &index in animations {
        file.json.animations.read(index, |animation| {
            for AnimationChannel { sampler, target } in &animation.channels {
                let Some(node) = target.node else { continue };
                let width = width(file.json.nodes.get(node)?, target.path, meshes);
                if width > 0 {
                    let track =
                        reader.track(animation.samplers.get(*sampler)?, target.path, width)?;
                    tracks.entry((node, target.path)).or_insert(track);
                }
            }
            Ok(())
        })?;
    }
    Ok(tracks)
}

/// How many numbers make up a property: none if the node has no such property.
fn width(node: &Node, property: TargetPath, meshes: &BTreeMap<Whole, MeshParts>) -> usize {
    match property {
        TargetPath::Translation | TargetPath::Scale => 3,
        TargetPath::Rotation => 4,
        TargetPath::Weights => {
            node.mesh.and_then(|mesh| meshes.get(&mesh)).map_or(0, |mesh| mesh.targets)
        }
        TargetPath::Other => 0,
    }
}

/// Reads each accessor once, however many samplers share it.
struct TrackReader<'a> {
    file: &'a File<'a>,
    times: BTreeMap<Whole, Arc<[f32]>>,
    values: BTreeMap<(Whole, TargetPath), Arc<[f32]>>,
}

impl<'a> TrackReader<'a> {
    fn new(file: &'a File<'a>) -> Self {
        Self { file, times: BTreeMap::new(), values: BTreeMap::new() }
    }

    fn track(
        &mut self,
        sampler: &AnimationSampler,
        property: TargetPath,
        width: usize,
    ) -> Result<Track> {
        let (file, &AnimationSampler { input, output, interpolation }) = (self.file, sampler);
        let interpolation = match interpolation {
            json::Interpolation::Step => Interpolation::Step,
            json::Interpolation::Linear => Interpolation::Linear,
            json::Interpolation::CubicSpline => Interpolation::Cubic,
        };
        let times = cached(&mut self.times, input, || times(file, input))?;
        let values =
            cached(&mut self.values, (output, property), || values(file, output, property))?;
        let needed = times.len().saturating_mul(interpolation.vectors()).saturating_mul(width);
        if values.len() != needed {
            let (keyframes, found) = (times.len(), values.len());
            return Err(Error::invalid(format!(
                "{keyframes} keyframes need {needed} numbers, and accessors[{output}] has {found}"
            )));
        }
        Ok(Track { interpolation, times, values })
    }
}

fn cached<K: Ord>(
    cache: &mut BTreeMap<K, Arc<[f32]>>,
    key: K,
    read: impl FnOnce() -> Result<Vec<f32>>,
) -> Result<Arc<[f32]>> {
    if let Some(numbers) = cache.get(&key) {
        return Ok(numbers.clone());
    }
    Ok(cache.entry(key).or_insert(read()?.into()).clone())
}

fn times(file: &File, accessor: Whole) -> Result<Vec<f32>> {
    let times = file.finite_elements::<1>(accessor)?.into_flattened();
    if times.is_empty() || !times.is_sorted() {
        let message = format!("the keyframe times in accessors[{accessor}] do not increase");
        return Err(Error::invalid(message));
    }
    Ok(times)
}

fn values(file: &File, accessor: Whole, property: TargetPath) -> Result<Vec<f32>> {
    match property {
        TargetPath::Weights => file.finite_elements::<1>(accessor).map(Vec::into_flattened),
        TargetPath::Rotation => file.finite_elements::<4>(accessor).map(Vec::into_flattened),
        _ => file.finite_elements::<3>(accessor).map(Vec::into_flattened),
    }
}
