//! The JSON of a glTF file, as far as a picture depends on it. Other properties are ignored.
//!
//! Names and defaults are the specification's. Nothing here is checked beyond its type.

mod data;
mod material;
mod nodes;

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, Unexpected};

pub use self::data::*;
pub use self::material::*;
pub use self::nodes::*;
use crate::error::{Error, Result};

#[derive(Default, serde::Deserialize)]
#[serde(default, rename_all = "camelCase", expecting = "a glTF document")]
pub struct Root {
    pub scene: Option<Whole>,
    pub scenes: List<Scene>,
    pub nodes: List<Node>,
    pub cameras: List<Camera>,
    pub skins: List<Skin>,
    pub animations: List<Animation>,
    pub meshes: List<Mesh>,
    pub accessors: List<Accessor>,
    pub buffer_views: List<BufferView>,
    pub buffers: List<Buffer>,
    pub materials: List<Material>,
    pub textures: List<Texture>,
    pub images: List<Image>,
    pub samplers: List<Sampler>,
    pub extensions: DocumentExtensions,
}

/// The version and extensions, which say whether the [`Root`] can be understood.
#[derive(Default, serde::Deserialize)]
#[serde(default, rename_all = "camelCase", expecting = "a glTF document")]
pub struct Preamble {
    pub asset: Option<Asset>,
    pub extensions_used: Vec<String>,
    pub extensions_required: Vec<String>,
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Asset {
    pub version: String,
    pub min_version: Option<String>,
}

#[derive(Default, serde::Deserialize)]
#[serde(default)]
pub struct DocumentExtensions {
    #[serde(rename = "KHR_lights_punctual")]
    pub lights: Lights,
    #[serde(rename = "KHR_materials_variants")]
    pub variants: Variants,
}

/// The accessor of each attribute, by name.
pub type Attributes = BTreeMap<String, Whole>;

/// An index, count or code. glTF lets `100` be written as `100.0` or `1e2`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Whole(pub usize);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = f64::deserialize(deserializer)?;
        if number < 0.0 || number.fract() != 0.0 {
            let expected = &"a whole number that is not negative";
            return Err(de::Error::invalid_value(Unexpected::Other(&number.to_string()), expected));
        }
        Ok(Self(number as usize))
    }
}

impl fmt::Display for Whole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Something that the file keeps in an array and refers to by index.
pub trait Listed {
    /// The name of the array.
    const LIST: &str;

    /// How messages name an entry, such as `meshes[2]`.
    fn place(index: Whole) -> String {
        format!("{}[{index}]", Self::LIST)
    }
}

macro_rules! listed {
    ($($entry:ty: $list:literal,)*) => {
        $(impl Listed for $entry { const LIST: &str = $list; })*
    };
}

listed! {
    Scene: "scenes",
    Node: "nodes",
    Camera: "cameras",
    Light: "lights",
    Skin: "skins",
    Animation: "animations",
    AnimationSampler: "samplers",
    Mesh: "meshes",
    Accessor: "accessors",
    BufferView: "bufferViews",
    Buffer: "buffers",
    Material: "materials",
    Texture: "textures",
    Image: "images",
    Sampler: "samplers",
}

/// An array whose indices come from the file, and so may be out of range.
#[derive(serde::Deserialize)]
#[serde(transparent)]
pub struct List<T>(pub Vec<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Listed> List<T> {
    pub fn get(&self, index: Whole) -> Result<&T> {
        self.0.get(index.0).ok_or_else(|| {
            let (place, count) = (T::place(index), self.0.len());
            Error::invalid(format!("{place} is out of range: the length of the list is {count}"))
        })
    }

    /// Runs `read` on an entry, and names that entry in any error that has no place yet.
    pub fn read<'a, R>(&'a self, index: Whole, read: impl FnOnce(&'a T) -> Result<R>) -> Result<R> {
        read(self.get(index)?).map_err(|error| error.at(T::place(index)))
    }
}
