//! Keyframes, and what they make of an object's place and morph weights at a given time.
//!
//! The equations are those of the glTF 2.0 specification's appendix C.

use std::sync::Arc;

use glam::{DMat4, DQuat, DVec3, DVec4};

/// How a track gets from one keyframe to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Step,
    /// In a straight line, or for a rotation along the shorter arc.
    Linear,
    /// A Hermite spline. Each keyframe holds an in-tangent, a value and an out-tangent.
    Cubic,
}

impl Interpolation {
    /// How many vectors each keyframe holds.
    pub fn vectors(self) -> usize {
        if self == Self::Cubic { 3 } else { 1 }
    }
}

/// A vector that changes with time. It holds its first and last values for ever.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub interpolation: Interpolation,
    /// In seconds: at least one, all finite, and never decreasing.
    pub times: Arc<[f32]>,
    /// The same number of components for each time.
    pub values: Arc<[f32]>,
}

/// A moment on a track: `fraction` of the way from `key` to the next, `span` seconds later.
struct Moment {
    key: usize,
    fraction: f64,
    span: f64,
}

impl Track {
    pub fn end(&self) -> f64 {
        self.times.last().map_or(0.0, |&time| time.into())
    }

    fn moment(&self, time: f64) -> Moment {
        // Keyframe times are `f32`. Rounding alike makes `--time 0.1` land on a step at 0.1.
        let passed = self.times.partition_point(|&key| key <= time as f32);
        if passed == 0 || passed == self.times.len() {
            return Moment { key: passed.saturating_sub(1), fraction: 0.0, span: 0.0 };
        }
        let [start, end] = [passed - 1, passed].map(|key| f64::from(self.times[key]));
        let span = end - start;
        Moment { key: passed - 1, fraction: ((time - start) / span).max(0.0), span }
    }

    /// One component of the value.
    fn component(&self, &Moment { key, fraction: t, span }: &Moment, component: usize) -> f64 {
        let vectors = self.interpolation.vectors();
        let width = self.values.len() / (self.times.len() * vectors);
        let vector = |index: usize| f64::from(self.values[index * width + component]);
        let middle = key * vectors + vectors / 2;
        match self.interpolation {
            Interpolation::Linear if t > 0.0 => (1.0 - t) * vector(key) + t * vector(key + 1),
            Interpolation::Cubic if t > 0.0 => {
                let [from, leaving, arriving, to] = [0, 1, 2, 3].map(|next| vector(middle + next));
                let (t2, t3) = (t * t, t * t * t);
                (2.0 * t3 - 3.0 * t2 + 1.0) * from
                    + span * (t3 - 2.0 * t2 + t) * leaving
                    + (3.0 * t2 - 2.0 * t3) * to
                    + span * (t3 - t2) * arriving
            }
            _ => vector(middle),
        }
    }

    fn vector<const N: usize>(&self, moment: &Moment) -> [f64; N] {
        std::array::from_fn(|component| self.component(moment, component))
    }

    fn rotation(&self, moment: &Moment) -> DQuat {
        if self.interpolation != Interpolation::Linear || moment.fraction == 0.0 {
            return unit_quaternion(self.vector(moment));
        }
        let at_key = |key| unit_quaternion(self.vector(&Moment { key, fraction: 0.0, span: 0.0 }));
        slerp(at_key(moment.key), at_key(moment.key + 1), moment.fraction)
    }
}

/// The rotation that `xyzw` stands for, whatever its length; none if it is zero.
pub(crate) fn unit_quaternion(xyzw: [f64; 4]) -> DQuat {
    DVec4::from(xyzw).try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4)
}

fn slerp(from: DQuat, to: DQuat, t: f64) -> DQuat {
    let cosine = from.dot(to);
    let angle = libm::acos(cosine.abs().min(1.0));
    if angle == 0.0 {
        return from;
    }
    // Normalising stands in for the division by `sin(angle)`.
    (from * libm::sin(angle * (1.0 - t)) + to * libm::sin(angle * t).copysign(cosine)).normalize()
}

/// A property that has either one value or keyframes.
#[derive(Clone, Debug)]
pub(crate) struct Animated<T> {
    /// The value if there is no track, or no time.
    pub rest: T,
    /// Its vectors have as many components as `rest`.
    pub track: Option<Track>,
}

impl<T> Animated<T> {
    fn playing(&self, time: Option<f64>) -> Option<(&Track, Moment)> {
        let track = self.track.as_ref()?;
        Some((track, track.moment(time?)))
    }
}

impl Animated<bool> {
    /// A switch has nothing between its keyframes, so it steps whatever the interpolation.
    pub fn at(&self, time: Option<f64>) -> bool {
        self.playing(time).map_or(self.rest, |(track, moment)| {
            track.component(&Moment { fraction: 0.0, ..moment }, 0) != 0.0
        })
    }
}

impl Animated<DVec3> {
    fn at(&self, time: Option<f64>) -> DVec3 {
        self.playing(time).map_or(self.rest, |(track, moment)| track.vector(&moment).into())
    }
}

impl Animated<DQuat> {
    fn at(&self, time: Option<f64>) -> DQuat {
        self.playing(time).map_or(self.rest, |(track, moment)| track.rotation(&moment))
    }
}

impl Animated<Arc<[f32]>> {
    pub fn at(&self, time: Option<f64>) -> Vec<f32> {
        let Some((track, moment)) = self.playing(time) else { return self.rest.to_vec() };
        (0..self.rest.len()).map(|target| track.component(&moment, target) as f32).collect()
    }
}

/// A scaling, then a rotation, then a translation.
#[derive(Clone, Debug)]
pub(crate) struct Motion {
    pub translation: Animated<DVec3>,
    pub rotation: Animated<DQuat>,
    pub scale: Animated<DVec3>,
}

impl Motion {
    pub fn at(&self, time: Option<f64>) -> DMat4 {
        let Self { translation, rotation, scale } = self;
        DMat4::from_scale_rotation_translation(
            scale.at(time),
            rotation.at(time),
            translation.at(time),
        )
    }

    pub fn rotation_at(&self, time: Option<f64>) -> DQuat {
        self.rotation.at(time)
    }

    pub fn tracks(&self) -> impl Iterator<Item = &Track> {
        [&self.translation.track, &self.rotation.track, &self.scale.track].into_iter().flatten()
    }
}
