//! Which object, material and smoothing group each primitive of an OBJ file is in.

use std::collections::BTreeMap;

use crate::formats::readers::meshes::assemble::Run;
use crate::formats::readers::meshes::words::TextCursor;
use crate::scene::mesh::fans::{BY_ANGLE, FLAT};

/// Text from the file, and its offset there.
pub(super) type Name<'a> = (&'a str, usize);

/// A statement that bears on the primitives after it.
pub(super) enum Setting<'a> {
    Object(&'a str),
    Group(&'a str),
    Material(&'a str),
    Libraries(&'a str),
    Smoothing(u32),
}

impl<'a> Setting<'a> {
    /// Reads the rest of the statement, if its `keyword`, in lower case, is a setting's.
    pub fn read(keyword: &str, words: &mut TextCursor<'a>) -> Option<Self> {
        Some(match keyword {
            "o" => Self::Object(words.name()),
            "g" => Self::Group(words.name()),
            "usemtl" => Self::Material(words.name()),
            "mtllib" => Self::Libraries(words.name()),
            "s" => Self::Smoothing(match words.word().to_ascii_lowercase().as_str() {
                "off" | "null" | "" => FLAT,
                group => group.parse().unwrap_or(1),
            }),
            _ => return None,
        })
    }
}

pub(super) struct Statement<'a> {
    pub setting: Setting<'a>,
    pub offset: usize,
    /// How many of the piece's triangles, lines and points come before it.
    pub after: [usize; 3],
}

#[derive(Default)]
pub(super) struct Outline<'a> {
    /// The name of each object that has primitives.
    pub names: Vec<String>,
    /// Each material that is used; `None` is for the primitives before any `usemtl`.
    pub materials: Vec<Option<Name<'a>>>,
    pub libraries: Vec<Name<'a>>,
    pub runs: Vec<Run>,
    /// The group of each triangle, or nothing if the file has no groups.
    pub smoothing: Vec<u32>,
}

/// The settings in force.
#[derive(Default)]
struct State<'a> {
    /// The offset tells apart two objects of one name.
    object: Name<'a>,
    group: &'a str,
    material: Option<Name<'a>>,
    smoothing: Option<u32>,
    /// How many triangles, lines and points are in runs already.
    done: [usize; 3],
    object_indices: BTreeMap<(usize, &'a str), usize>,
    material_indices: BTreeMap<Option<&'a str>, usize>,
}

impl<'a> Outline<'a> {
    /// Takes the statements of each piece of the file, and its numbers of triangles, lines and points.
    pub fn of<'b>(pieces: impl Iterator<Item = (&'b [Statement<'a>], [usize; 3])>) -> Self
    where
        'a: 'b,
    {
        let (mut outline, mut state, mut before) = (Self::default(), State::default(), [0; 3]);
        let sum = |a: [usize; 3], b: [usize; 3]| std::array::from_fn(|kind| a[kind] + b[kind]);
        for (statements, counts) in pieces {
            for statement in statements {
                outline.end_run(&mut state, sum(before, statement.after));
                let offset = statement.offset;
                match statement.setting {
                    Setting::Object(name) => (state.object, state.group) = ((name, offset + 1), ""),
                    Setting::Group(name) => state.group = name,
                    Setting::Material(name) => state.material = Some((name, offset)),
                    Setting::Libraries(names) => outline.libraries.push((names, offset)),
                    Setting::Smoothing(group) => {
                        outline.smoothing.resize(state.done[0], BY_ANGLE);
                        state.smoothing = Some(group);
                    }
                }
            }
            before = sum(before, counts);
        }
        outline.end_run(&mut state, before);
        outline
    }

    /// Puts the primitives up to `end` under the settings in force.
    fn end_run(&mut self, state: &mut State<'a>, end: [usize; 3]) {
        let start = std::mem::replace(&mut state.done, end);
        if start == end {
            return;
        }
        let object =
            *state.object_indices.entry((state.object.1, state.group)).or_insert_with(|| {
                self.names
                    .push(if state.group.is_empty() { state.object.0 } else { state.group }.into());
                self.names.len() - 1
            });
        let name = state.material.map(|(name, _)| name);
        let material = *state.material_indices.entry(name).or_insert_with(|| {
            self.materials.push(state.material);
            self.materials.len() - 1
        });
        if let Some(group) = state.smoothing {
            self.smoothing.resize(end[0], group);
        }
        let [triangles, lines, points] = std::array::from_fn(|kind| start[kind]..end[kind]);
        self.runs.push(Run { object, material, triangles, lines, points, first_id: None });
    }
}
