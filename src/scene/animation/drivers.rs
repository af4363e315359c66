//! Keyframes that change the fields of a material, a light or a camera.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::keyframes::{Animated, Track};

type Setter<T> = dyn Fn(&mut T, &[f32]) + Send + Sync + RefUnwindSafe;

/// Sets some of a `T` from numbers that change with time.
pub(crate) struct Driver<T> {
    inputs: Vec<Animated<Arc<[f32]>>>,
    set: Box<Setter<T>>,
}

impl<T> Driver<T> {
    /// `set` gets the components of each of `inputs` in turn. There is no driver if none has a track.
    pub fn new(
        inputs: impl Into<Vec<Animated<Arc<[f32]>>>>,
        set: impl Fn(&mut T, &[f32]) + Send + Sync + RefUnwindSafe + 'static,
    ) -> Option<Self> {
        let inputs = inputs.into();
        let moves = inputs.iter().any(|input| input.track.is_some());
        moves.then(|| Self { inputs, set: Box::new(set) })
    }
}

/// All the drivers of one `T`. Most have none, and clones share theirs.
pub(crate) struct Drivers<T>(Option<Arc<[Driver<T>]>>);

impl<T> Drivers<T> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn iter(&self) -> impl Iterator<Item = &Driver<T>> {
        self.0.iter().flat_map(|drivers| drivers.iter())
    }

    pub fn tracks(&self) -> impl Iterator<Item = &Track> {
        self.iter().flat_map(|driver| &driver.inputs).flat_map(|input| &input.track)
    }

    /// Makes `target` as it is at `time`. With no time it stays at rest.
    pub fn apply(&self, target: &mut T, time: Option<f64>) {
        for Driver { inputs, set } in self.iter().filter(|_| time.is_some()) {
            set(target, &Vec::from_iter(inputs.iter().flat_map(|input| input.at(time))));
        }
    }
}

/// Something that carries its own drivers.
pub(crate) trait Driven: Clone {
    fn drivers(&mut self) -> &mut Drivers<Self>;

    /// A copy as it is at `time`, which changes no further.
    fn at(&self, time: Option<f64>) -> Self {
        let mut still = self.clone();
        std::mem::take(still.drivers()).apply(&mut still, time);
        still
    }
}

macro_rules! driven {
    ($($type:ident),*) => {$(
        impl Driven for crate::scene::$type {
            fn drivers(&mut self) -> &mut Drivers<Self> {
                &mut self.drivers
            }
        }
    )*};
}

driven!(Camera, Light, Material);

impl<T> FromIterator<Driver<T>> for Drivers<T> {
    fn from_iter<I: IntoIterator<Item = Driver<T>>>(drivers: I) -> Self {
        let drivers = Vec::from_iter(drivers);
        Self((!drivers.is_empty()).then(|| drivers.into()))
    }
}

impl<T> Default for Drivers<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for Drivers<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Functions cannot be compared, so drivers are equal only to their clones.
impl<T> PartialEq for Drivers<T> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().map(std::ptr::from_ref).eq(other.iter().map(std::ptr::from_ref))
    }
}

impl<T> fmt::Debug for Drivers<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Drivers({})", self.iter().count())
    }
}
