//! What each `[[object]]` draws: a model file, a built-in shape or a mesh written in place.
//!
//! All three become a small scene of their own, which is made once however often it is used.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;

use super::table::TomlTable;
use super::value::{FromValue, Value};
use super::{inline, shape};
use crate::error::Result;
use crate::formats::checks::size::{Size, count};
use crate::formats::{LoadOptions, UpAxis, model};
use crate::limits;
use crate::scene::{Object, Scene};

const FILE_KEYS: [&str; 5] = ["model_up", "unit_box", "scene", "animation", "variant"];

/// Objects with equal keys share one model.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum ModelKey<'a> {
    /// A file, with its chosen glTF scene, animation and variant, and whether it has `model_up`
    /// and `unit_box`.
    File(PathBuf, [Option<String>; 3], [bool; 2]),
    /// A shape's name, with the text of its other keys.
    Shape(&'a str, [Option<&'a [u8]>; 3]),
    /// A mesh written in place, which is never shared, with the index of its object.
    InPlace(usize),
}

/// The distinct models that a file's objects draw.
pub(super) struct Catalog<'a> {
    objects: &'a [TomlTable<'a>],
    options: &'a LoadOptions,
    /// Each model, and the first object that draws it.
    distinct: BTreeMap<ModelKey<'a>, usize>,
    /// For each object that has a model, the first object with the same one.
    first_users: Vec<Option<usize>>,
}

impl<'a> Catalog<'a> {
    pub fn new(objects: &'a [TomlTable<'a>], options: &'a LoadOptions) -> Result<Self> {
        let (mut paths, mut distinct) = (BTreeMap::new(), BTreeMap::new());
        let (mut first_users, mut triangles) = (Vec::with_capacity(objects.len()), 0);
        for (index, &table) in objects.iter().enumerate() {
            let model_key = identify(table, index, &mut paths)?;
            first_users
                .push(model_key.map(|model_key| *distinct.entry(model_key).or_insert(index)));
            if first_users[index] == Some(index) {
                triangles += shape::triangles(table)? as u64;
                limits::SHAPE_TRIANGLES.check(triangles).map_err(|error| table.blame(error))?;
            }
        }
        Ok(Self { objects, options, distinct, first_users })
    }

    /// What each object's model adds to the scene, as far as that is known before it is made.
    pub fn estimates(&self) -> Result<Vec<Size>> {
        let sizes = self.for_each(|model_key, table| match model_key {
            ModelKey::File(path, choices, _) => {
                let sources = table.value.document.sources;
                let size = model::estimate(&sources.open(path)?, sources, &self.choose(choices));
                size.map_err(|error| table.blame_key("file", error))
            }
            _ => Ok(Size { primitives: count(shape::triangles(table)?), ..Size::default() }),
        })?;
        let uses = sizes.into_iter().map(Option::unwrap_or_default).zip(&self.first_users);
        let added = |(index, (size, &first)): (_, (Size, _))| {
            if first == Some(index) { size } else { size.again() }
        };
        Ok(uses.enumerate().map(added).collect())
    }

    /// The model of each object that has one. With `exact`, inline meshes are not recentred.
    pub fn models(&self, exact: bool) -> Result<Vec<Option<Arc<Scene>>>> {
        self.for_each(|model_key, table| {
            Ok(Arc::new(match model_key {
                ModelKey::File(path, choices, [has_up, unit_box]) => {
                    // The object makes that turn, so a file that names its own axis must not.
                    let mut options = self.choose(choices);
                    options.model_up = options.model_up.or(has_up.then_some(UpAxis::Y));
                    let blame = |error| table.blame_key("file", error);
                    let mut model = model::read_named(path, table.value.document.sources, &options)
                        .map_err(blame)?;
                    if *unit_box || options.unit_box {
                        model.scale_to_unit_box().map_err(blame)?;
                    }
                    model
                }
                ModelKey::Shape(..) => alone(shape::read(table)?),
                ModelKey::InPlace(_) => alone(inline::read(table, exact)?),
            }))
        })
    }

    /// Calls `make` once for each distinct model, in parallel, and returns its result for each
    /// object.
    fn for_each<T: Clone + Send>(
        &self,
        make: impl Fn(&ModelKey<'a>, TomlTable<'a>) -> Result<T> + Sync,
    ) -> Result<Vec<Option<T>>> {
        let models = self.distinct.par_iter();
        let made: BTreeMap<_, _> = models
            .map(|(model_key, &first)| (first, make(model_key, self.objects[first])))
            .collect();
        // Results are taken in the file's order, so that the first of several errors is the one
        // reported.
        let result = |first: &Option<usize>| first.map(|first| made[&first].clone()).transpose();
        self.first_users.iter().map(result).collect()
    }

    /// The caller's options, and failing those an object's own glTF scene, animation and variant.
    fn choose(&self, [scene, animation, variant]: &[Option<String>; 3]) -> LoadOptions {
        let mut chosen = self.options.clone();
        chosen.scene = chosen.scene.or_else(|| scene.clone());
        chosen.animation = chosen.animation.or_else(|| animation.clone());
        chosen.variant = chosen.variant.or_else(|| variant.clone());
        chosen
    }
}

fn alone(object: Object) -> Scene {
    Scene { objects: vec![object], ..Scene::default() }
}

/// The key of an object's model. `paths` caches the file that each name resolves to, since a crowd
/// names one file thousands of times.
fn identify<'a>(
    table: TomlTable<'a>,
    index: usize,
    paths: &mut BTreeMap<&'a str, PathBuf>,
) -> Result<Option<ModelKey<'a>>> {
    let source = table.one_of(&["file", "shape", "positions", "copy"])?;
    let kind = source.map_or("", |source| source.key);
    if kind != "file" {
        table.forbid(&FILE_KEYS, "an object with a `file`")?;
    }
    if kind != "shape" {
        table.forbid(&shape::KEYS[..2], "an object with a `shape`")?;
    }
    if kind != "positions" {
        let mut keys = inline::KEYS.iter().filter(|&&key| (kind, key) != ("shape", "colors"));
        keys.try_for_each(|key| table.forbid(&[key], "an object with `positions`"))?;
    }
    let Some(source) = source else {
        return table.forbid(&["material"], "an object with something to draw").map(|()| None);
    };
    Ok(match kind {
        "file" => {
            let name = source.read()?;
            if !paths.contains_key(name) {
                paths.insert(name, source.path()?);
            }
            let choice = |key| table.get(key).map(name_or_index).transpose();
            let choices = [choice("scene")?, choice("animation")?, choice("variant")?];
            let placing = [table.has("model_up"), table.read("unit_box")?.unwrap_or(false)];
            Some(ModelKey::File(paths[name].clone(), choices, placing))
        }
        "shape" => Some(ModelKey::Shape(
            source.read()?,
            shape::KEYS.map(|key| table.get(key).map(Value::source)),
        )),
        "positions" => Some(ModelKey::InPlace(index)),
        _ => None,
    })
}

fn name_or_index(value: Value<'_>) -> Result<String> {
    match value.raw().as_str() {
        Some(name) => Ok(name.to_owned()),
        None => value.read::<u32>().map(|index| index.to_string()),
    }
}

impl FromValue<'_> for UpAxis {
    fn from_value(value: Value<'_>) -> Result<Self> {
        value.choice(Self::NAMES)
    }
}
