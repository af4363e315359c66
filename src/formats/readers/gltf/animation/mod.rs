//! The channels of an animation, as a track for each property that they change.
//!
//! ```text
//! target      which property a channel names, by a node and a path or by KHR_animation_pointer
//! materials   a row for each property of a material, and what it sets
//! ```
//!
//! The properties of nodes are bound in `objects`, and those of lights and cameras in `attachments`.

pub mod materials;
mod target;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::target::ValueShape;
pub use self::target::{Owner, Target, VISIBLE};
use super::file::File;
use super::hierarchy::Hierarchy;
use super::json::{self, AnimationChannel, AnimationSampler, Listed, Root, Whole};
use super::support::unsupported;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::animation::keyframes::{Animated, Interpolation, Track};

/// The tracks of everything that is animated.
#[derive(Default)]
pub struct Tracks<'a>(BTreeMap<(Owner, Whole), PropertyTracks<'a>>);

/// The tracks of one node, material, light or camera, by the rest of their JSON pointers.
#[derive(Default)]
pub struct PropertyTracks<'a>(BTreeMap<&'a str, Track>);

impl<'a> Tracks<'a> {
    pub fn of(&self, owner: Owner, index: Whole) -> &PropertyTracks<'a> {
        static NONE: PropertyTracks<'static> = PropertyTracks(BTreeMap::new());
        self.0.get(&(owner, index)).unwrap_or(&NONE)
    }
}

impl PropertyTracks<'_> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn animated<T>(&self, property: &str, rest: T) -> Animated<T> {
        Animated { rest, track: self.0.get(property).cloned() }
    }

    /// A property as the input of a driver.
    pub fn input(&self, property: &str, rest: &[f32]) -> Animated<Arc<[f32]>> {
        self.animated(property, rest.into())
    }

    /// The morph targets whose weights have tracks of their own, with those as inputs.
    pub fn single_weights(&self) -> impl Iterator<Item = (usize, Animated<Arc<[f32]>>)> {
        self.0.keys().filter_map(|name| Some((target::weight(name)?, self.input(name, &[0.0]))))
    }
}

/// Marks the materials that `animations` change, so that the maps of what is off at rest are read.
pub fn mark_materials(json: &mut Root, animations: &[Whole]) {
    let targets = Target::all(json, animations).filter(|target| target.owner == Owner::Material);
    for Whole(index) in Vec::from_iter(targets.map(|target| target.index)) {
        json.materials.0.get_mut(index).into_iter().for_each(|one| one.is_animated = true);
    }
}

/// The tracks of `animations`. If two animate the same property, the first one wins.
pub fn read<'a>(
    file: &'a File<'a>,
    hierarchy: &'a Hierarchy,
    animations: &[Whole],
) -> Result<Tracks<'a>> {
    let (mut tracks, mut reader) = (Tracks::default(), TrackReader::new(file, hierarchy));
    for &index in animations {
        file.json.animations.read(index, |animation| {
            animation.channels.iter().try_for_each(|channel| {
                let added = reader.add(animation, channel, &mut tracks);
                match (added, channel.target.pointer()) {
                    (Err(fault), Some(pointer)) if fault.kind() != ErrorKind::Limit => {
                        let cause = fault.message();
                        let message =
                            format!("the animation of \"{pointer}\" is left out: {cause}");
                        file.warn(unsupported(message).at(json::Animation::place(index)));
                        Ok(())
                    }
                    (added, _) => added,
                }
            })
        })?;
    }
    Ok(tracks)
}

/// Reads each accessor once, however many samplers share it.
struct TrackReader<'a> {
    file: &'a File<'a>,
    hierarchy: &'a Hierarchy,
    times: BTreeMap<Whole, Arc<[f32]>>,
    values: BTreeMap<(Whole, usize), Arc<[f32]>>,
}

impl<'a> TrackReader<'a> {
    fn new(file: &'a File<'a>, hierarchy: &'a Hierarchy) -> Self {
        Self { file, hierarchy, times: BTreeMap::new(), values: BTreeMap::new() }
    }

    fn add(
        &mut self,
        animation: &json::Animation,
        channel: &'a AnimationChannel,
        tracks: &mut Tracks<'a>,
    ) -> Result<()> {
        let Some(target) = Target::of(&channel.target)? else { return Ok(()) };
        let shape = target.shape(self.file.json)?;
        // Weights of a node that is not drawn are never needed, so a fault in them does not count.
        let is_unused = target.morphs() && !self.hierarchy.draws(target.index);
        if shape.elements > 0 && !is_unused {
            let track = self.track(animation.samplers.get(channel.sampler)?, shape)?;
            let properties = tracks.0.entry((target.owner, target.index)).or_default();
            properties.0.entry(target.property).or_insert(track);
        }
        Ok(())
    }

    fn track(&mut self, sampler: &AnimationSampler, shape: ValueShape) -> Result<Track> {
        let (components, width) = (shape.components, shape.components * shape.elements);
        let (file, &AnimationSampler { input, output, interpolation }) = (self.file, sampler);
        let interpolation = match interpolation {
            json::Interpolation::Step => Interpolation::Step,
            json::Interpolation::Linear => Interpolation::Linear,
            json::Interpolation::CubicSpline => Interpolation::Cubic,
        };
        let times = cached(&mut self.times, input, || times(file, input))?;
        let values =
            cached(&mut self.values, (output, components), || values(file, output, components))?;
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

fn values(file: &File, accessor: Whole, components: usize) -> Result<Vec<f32>> {
    match components {
        1 => file.finite_elements::<1>(accessor).map(Vec::into_flattened),
        2 => file.finite_elements::<2>(accessor).map(Vec::into_flattened),
        3 => file.finite_elements::<3>(accessor).map(Vec::into_flattened),
        _ => file.finite_elements::<4>(accessor).map(Vec::into_flattened),
    }
}
