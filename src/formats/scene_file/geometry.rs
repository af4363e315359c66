//! What each `[[object]]` draws: a model file, a built-in shape or a mesh written in place.
//!
//! All three become a small scene of their own, which is made once however often it is used.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::inline;
use super::table::Table;
use super::value::{FromValue, Value};
use crate::error::Result;
use crate::formats::{LoadOptions, UpAxis};
use crate::limits;
use crate::scene::{Color, MOST_SEGMENTS, Material, Object, Scene, Shading, Shape};

/// Reads a model file, with its glTF scene, animation and variant chosen by the options. The number
/// is how many objects use it.
pub(crate) type ReadModel<'a> = &'a (dyn Fn(&Path, &LoadOptions, u64) -> Result<Scene> + Sync);

const FILE_KEYS: [&str; 4] = ["model_up", "scene", "animation", "variant"];
const SHAPE_KEYS: [&str; 3] = ["segments", "tube", "colors"];

const SEGMENTS: u32 = 64;
const TUBE: f64 = 0.25;

/// What tells one model from another.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Identity<'a> {
    /// With its glTF scene, animation and variant.
    File(PathBuf, [Option<String>; 3]),
    /// With the text of its keys.
    Shape(&'a str, [Option<&'a [u8]>; 3]),
    /// With the index of its object.
    InPlace(usize),
}

/// The objects that share a model.
struct Users {
    first: usize,
    count: u64,
}

/// The model of each object that has one. With `exact`, positions are never moved.
pub(super) fn models(
    objects: &[Table<'_>],
    exact: bool,
    options: &LoadOptions,
    read_model: ReadModel<'_>,
) -> Result<Vec<Option<Arc<Scene>>>> {
    let mut paths = BTreeMap::new();
    let mut distinct = BTreeMap::new();
    let mut first_users = Vec::with_capacity(objects.len());
    for (index, &table) in objects.iter().enumerate() {
        let identity = identify(table, index, &mut paths)?;
        first_users.push(identity.map(|identity| {
            let users = distinct.entry(identity).or_insert(Users { first: index, count: 0 });
            users.count += 1;
            users.first
        }));
    }
    check_shapes(distinct.values().map(|users| (objects[users.first], users.count)))?;
    let made = distinct.par_iter().map(|(identity, &Users { first: index, count })| {
        let model = match identity {
            Identity::File(path, [scene, animation, variant]) => {
                let mut chosen = options.clone();
                chosen.scene = scene.clone().or(chosen.scene);
                chosen.animation = animation.clone().or(chosen.animation);
                chosen.variant = variant.clone().or(chosen.variant);
                read_model(path, &chosen, count)
                    .map_err(|error| objects[index].blame_key("file", error))
            }
            Identity::Shape(..) => shape(objects[index]).map(alone),
            Identity::InPlace(_) => inline::read(objects[index], exact).map(alone),
        };
        (index, model.map(Arc::new))
    });
    // In the file's order, so that the first of several errors is the one reported.
    let made: BTreeMap<_, _> = made.collect();
    first_users
        .into_iter()
        .map(|first| first.map(|first| made[&first].clone()).transpose())
        .collect()
}

/// A line of text can ask for millions of triangles, so they are counted before any is made.
/// Each distinct model comes with the number of its uses.
fn check_shapes<'a>(distinct: impl Iterator<Item = (Table<'a>, u64)>) -> Result<()> {
    let (mut made, mut drawn) = (0_u64, 0_u64);
    for (table, uses) in distinct {
        let segments = u64::from(table.read("segments")?.unwrap_or(SEGMENTS).min(MOST_SEGMENTS));
        let triangles = match table.read::<&str>("shape")? {
            Some("sphere" | "torus") => segments * segments,
            Some("cylinder" | "cone") => 4 * segments,
            _ => 0,
        };
        made += triangles;
        drawn += triangles * uses;
        limits::SHAPE_TRIANGLES.check(made).map_err(|error| table.blame(error))?;
        limits::SCENE_PRIMITIVES.check(drawn).map_err(|error| table.blame(error))?;
    }
    Ok(())
}

fn alone(object: Object) -> Scene {
    Scene { objects: vec![object], ..Scene::default() }
}

/// `paths` remembers where each name led, since a crowd names one file thousands of times.
fn identify<'a>(
    table: Table<'a>,
    index: usize,
    paths: &mut BTreeMap<&'a str, PathBuf>,
) -> Result<Option<Identity<'a>>> {
    let source = table.one_of(&["file", "shape", "positions", "copy"])?;
    let kind = source.map_or("", |source| source.key);
    if kind != "file" {
        table.forbid(&FILE_KEYS, "an object with a `file`")?;
    }
    if kind != "shape" {
        table.forbid(&SHAPE_KEYS[..2], "an object with a `shape`")?;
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
            Some(Identity::File(paths[name].clone(), choices))
        }
        "shape" => Some(Identity::Shape(
            source.read()?,
            SHAPE_KEYS.map(|key| table.get(key).map(Value::source)),
        )),
        "positions" => Some(Identity::InPlace(index)),
        _ => None,
    })
}

fn name_or_index(value: Value<'_>) -> Result<String> {
    match value.raw().as_str() {
        Some(name) => Ok(name.to_owned()),
        None => value.read::<u32>().map(|index| index.to_string()),
    }
}

fn shape(table: Table<'_>) -> Result<Object> {
    let (segments, tube) =
        (table.read("segments")?.unwrap_or(SEGMENTS), table.read("tube")?.unwrap_or(TUBE));
    let day = || {
        vec![
            Color::srgb(0xdc, 0xe8, 0xf2),
            Color::srgb(0x6f, 0xa3, 0xdc),
            Color::srgb(0x3c, 0x72, 0xc0),
        ]
    };
    let shapes = [
        ("cube", &Shape::Cube),
        ("sphere", &Shape::Sphere { segments }),
        ("cylinder", &Shape::Cylinder { segments }),
        ("cone", &Shape::Cone { segments }),
        ("torus", &Shape::Torus { segments, tube }),
        ("plane", &Shape::Plane),
        ("ground", &Shape::Ground),
        ("sky", &Shape::Sky { colors: table.read("colors")?.unwrap_or_else(day) }),
    ];
    let shape = table.need::<Value<'_>>("shape")?.choice(&shapes)?;
    let is_sky = matches!(shape, Shape::Sky { .. });
    if is_sky || matches!(shape, Shape::Cube | Shape::Plane | Shape::Ground) {
        table.forbid(&["segments"], "a sphere, cylinder, cone or torus")?;
    }
    if !matches!(shape, Shape::Torus { .. }) {
        table.forbid(&["tube"], "a torus")?;
    }
    if !is_sky {
        table.forbid(&["colors"], "a sky, or an object with `positions`")?;
    }
    let shading = if is_sky { Shading::Unlit } else { Shading::Lambert };
    let mesh = shape.mesh().map_err(|error| table.blame(error))?;
    Ok(Object::new(mesh, Material { shading, ..Material::default() }))
}

impl FromValue<'_> for UpAxis {
    fn from_value(value: Value<'_>) -> Result<Self> {
        value.choice(&[
            ("x", Self::X),
            ("y", Self::Y),
            ("z", Self::Z),
            ("-x", Self::NegativeX),
            ("-y", Self::NegativeY),
            ("-z", Self::NegativeZ),
        ])
    }
}
