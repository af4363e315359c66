//! The named settings of an element, which each generation of the format writes in its own way.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;

use super::syntax::{FbxRecord, FbxValue};

/// The properties that place a node, and the names that their channels have before FBX 7.
pub(super) const PLACING: [(&str, &str); 3] =
    [("Lcl Translation", "T"), ("Lcl Rotation", "R"), ("Lcl Scaling", "S")];

#[derive(Clone, Copy, Default)]
struct FbxProperty<'a> {
    /// A single number is repeated.
    numbers: Option<DVec3>,
    text: &'a [u8],
}

#[derive(Default)]
pub(super) struct Properties<'a> {
    own: BTreeMap<&'a str, FbxProperty<'a>>,
    /// The file's defaults for this class of element.
    template: Option<Arc<Properties<'a>>>,
}

impl<'a> FbxProperty<'a> {
    fn new(values: &[FbxValue<'a>]) -> Self {
        let number = |index: usize| values.get(index)?.number().filter(|number| number.is_finite());
        let vector = |x| DVec3::new(x, number(1).unwrap_or(x), number(2).unwrap_or(x));
        let text = values.first().and_then(FbxValue::bytes).unwrap_or_default();
        Self { numbers: number(0).map(vector), text }
    }
}

impl<'a> Properties<'a> {
    pub fn new(record: &FbxRecord<'a>, template: Option<Arc<Self>>) -> Self {
        let mut own = BTreeMap::new();
        for child in &record.children {
            // A name, one or two types and some flags come before the values.
            let skipped = match child.name {
                "Properties70" => 4,
                "Properties60" => 3,
                // Old materials, and Blender's blend shapes, have these as records of their own.
                "Diffuse" | "Specular" | "Emissive" | "Shininess" | "DeformPercent" => {
                    own.entry(child.name).or_insert(FbxProperty::new(&child.values));
                    continue;
                }
                "Channel" if child.bytes(0) == b"Transform" => {
                    own.extend(channel_defaults(child));
                    continue;
                }
                _ => continue,
            };
            for entry in &child.children {
                let values = entry.values.get(skipped..).unwrap_or_default();
                own.insert(name(entry.bytes(0)), FbxProperty::new(values));
            }
        }
        Self { own, template }
    }

    fn get(&self, name: &str) -> Option<&FbxProperty<'a>> {
        self.own.get(name).or_else(|| self.template.as_ref()?.get(name))
    }

    pub fn vector(&self, name: &str) -> Option<DVec3> {
        self.get(name)?.numbers
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        Some(self.vector(name)?.x)
    }

    pub fn text(&self, name: &str) -> &'a [u8] {
        self.get(name).map_or(&[], |property| property.text)
    }

    /// The element's own properties that have numbers.
    pub fn own(&self) -> impl Iterator<Item = (&'a str, DVec3)> {
        self.own.iter().filter_map(|(&name, property)| Some((name, property.numbers?)))
    }
}

/// The name of a property. All that mean anything here are ASCII.
pub(super) fn name(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap_or_default()
}

/// The child that is the channel of this name.
pub(super) fn channel<'r, 'a>(parent: &'r FbxRecord<'a>, name: &str) -> Option<&'r FbxRecord<'a>> {
    parent.all("Channel").find(|channel| channel.bytes(0) == name.as_bytes())
}

/// Before FBX 6, a node's place is only in the defaults of its animation channels.
fn channel_defaults<'a>(transform: &FbxRecord) -> impl Iterator<Item = (&'a str, FbxProperty<'a>)> {
    PLACING.into_iter().filter_map(|(name, letter)| {
        let vector = channel(transform, letter)?;
        let [x, y, z] = ["X", "Y", "Z"].map(|axis| channel(vector, axis)?.number_of("Default"));
        Some((name, FbxProperty::new(&[x?, y?, z?].map(FbxValue::Float))))
    })
}
