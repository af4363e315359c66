//! The step of posing that animates materials, and checks them.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

use crate::error::Result;
use crate::scene::animation::drivers::Driven;
use crate::scene::{Material, validate};

/// A material at one moment.
#[derive(Clone)]
pub(crate) enum PosedMaterial<'a> {
    Still(&'a Material),
    /// Made for this moment, and shared by the instances that share the original.
    Animated(Arc<Material>),
}

impl Deref for PosedMaterial<'_> {
    type Target = Material;

    #[inline(always)]
    fn deref(&self) -> &Material {
        match self {
            Self::Still(material) => material,
            Self::Animated(material) => material,
        }
    }
}

/// Remembers materials by their addresses, since thousands of objects mostly share a few.
pub(super) struct MaterialPoser<'a> {
    time: Option<f64>,
    checked_lately: [Option<&'a Material>; 61],
    animated: BTreeMap<usize, Arc<Material>>,
}

impl<'a> MaterialPoser<'a> {
    pub fn new(time: Option<f64>) -> Self {
        Self { time, checked_lately: [None; _], animated: BTreeMap::new() }
    }

    #[inline]
    pub fn pose(&mut self, material: &'a Material) -> Result<PosedMaterial<'a>> {
        if !material.drivers.is_empty() {
            return self.animate(material);
        }
        let slot = std::ptr::from_ref(material).addr() % self.checked_lately.len();
        let last = self.checked_lately[slot].replace(material);
        if !last.is_some_and(|last| std::ptr::eq(last, material)) {
            validate::material(material)?;
        }
        Ok(PosedMaterial::Still(material))
    }

    #[cold]
    fn animate(&mut self, material: &Material) -> Result<PosedMaterial<'a>> {
        let posed = self.animated.entry(std::ptr::from_ref(material).addr());
        let posed = posed.or_insert_with(|| Arc::new(material.at(self.time)));
        validate::material(posed)?;
        Ok(PosedMaterial::Animated(Arc::clone(posed)))
    }
}
