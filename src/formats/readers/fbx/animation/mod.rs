//! The chosen animation, which FBX calls a take or a stack.
//!
//! FBX animates Euler angles about pivots, with a curve for each number. The scene's keyframes
//! cannot say that, so every moving thing is sampled at one list of times.

mod curve;
mod stacks;

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;

use self::curve::FbxCurve;
use super::document::{FbxDocument, FbxElement};
use crate::error::Result;
use crate::formats::readers::choice;
use crate::limits;
use crate::scene::animation::keyframes::{Interpolation, Track};

/// Keys that are further apart than this many seconds get samples between them. It is a little over
/// a frame of film, so that what was baked frame by frame is left as it is.
const LONGEST_GAP: f32 = 0.045;
/// The seconds between those samples. Frames at the usual rates land on them.
const STEP: f32 = 1.0 / 120.0;
/// The most samples from one key to the next.
const MOST_STEPS: f32 = 1024.0;

/// The curves of up to three numbers.
type VectorCurves = [Option<Arc<FbxCurve>>; 3];

#[derive(Default)]
pub(super) struct Take<'a> {
    /// By the element and the property that they drive.
    curves: BTreeMap<(usize, &'a str), VectorCurves>,
    /// The first and last moments, in the file's seconds, if it gives them.
    span: Option<[f64; 2]>,
    /// The moment that becomes time 0.
    start: f64,
    times: Arc<[f32]>,
}

impl<'a> Take<'a> {
    /// The take that `wanted` names, as for glTF, and the names of all that the file has.
    pub fn choose(
        document: &'a FbxDocument<'a>,
        wanted: Option<&str>,
    ) -> Result<(Self, Vec<String>)> {
        let names = stacks::names(document);
        let mut take = Self::default();
        take.read(document, &choice::animations(&names, wanted)?)?;
        take.choose_times()?;
        Ok((take, names))
    }

    fn choose_times(&mut self) -> Result<()> {
        let distinct =
            crate::cache::distinct(self.curves.values().flatten().flatten().map(|c| &**c));
        let varying = distinct.into_iter().filter(|curve| curve.varies());
        let corners = Vec::from_iter(varying.flat_map(FbxCurve::corners));
        let ends = |pick: fn(f64, f64) -> f64| corners.iter().map(|corner| corner.0).reduce(pick);
        let keyed = [ends(f64::min), ends(f64::max)].map(Option::unwrap_or_default);
        let [start, stop] = self.span.unwrap_or(keyed);
        let end = ((stop - start) as f32).min(f32::MAX);
        let mut keys = vec![0.0, end];
        for (time, jumps) in corners {
            let time = (time - start) as f32;
            keys.push(time);
            keys.extend(jumps.then(|| time.next_down()));
        }
        keys.retain(|time| (0.0..=end).contains(time));
        keys.sort_unstable_by(f32::total_cmp);
        keys.dedup();
        let steps = |gap: &[f32]| match gap[1] - gap[0] {
            ..LONGEST_GAP => 1,
            length => (length / STEP).round().min(MOST_STEPS) as u16,
        };
        limits::FBX_SAMPLES.check(keys.windows(2).map(|gap| u64::from(steps(gap))).sum())?;
        let between = keys.windows(2).flat_map(|gap| {
            let (from, count) = (gap[0], steps(gap));
            let step = (gap[1] - from) / f32::from(count);
            (0..count).map(move |index| (from + step * f32::from(index)).min(gap[1]))
        });
        (self.start, self.times) = (start, between.chain([end]).collect());
        Ok(())
    }

    /// The moments at which it is sampled, in seconds from its start.
    pub fn times(&self) -> &[f32] {
        &self.times
    }

    pub fn moves(&self, element: &FbxElement, property: &str) -> bool {
        self.curves.contains_key(&(element.index, property))
    }

    /// A property at one of the take's times, or with none at rest.
    pub fn value(&self, element: &FbxElement, property: &str, time: Option<f32>) -> Option<DVec3> {
        let rest = element.properties.vector(property);
        let Some((time, curves)) = time.zip(self.curves.get(&(element.index, property))) else {
            return rest;
        };
        let rest = rest.unwrap_or(DVec3::splat(f64::from(property == "Lcl Scaling")));
        let number =
            |axis: usize| curves[axis].as_ref().map_or(rest[axis], |c| c.at(self.start, time));
        Some([0, 1, 2].map(number).into()).filter(|value: &DVec3| value.is_finite()).or(Some(rest))
    }

    /// A track through `samples`, which hold a vector for each time; or none if all equal `rest`.
    pub fn track(&self, rest: &[f32], samples: Vec<f32>) -> Option<Track> {
        let first = samples.get(..rest.len()).filter(|first| !first.is_empty())?;
        let (times, values) = if samples.chunks(rest.len()).any(|sample| sample != first) {
            (self.times.clone(), samples.into())
        } else {
            (first != rest).then(|| ([0.0].into(), first.into()))?
        };
        Some(Track { interpolation: Interpolation::Linear, times, values })
    }
}
