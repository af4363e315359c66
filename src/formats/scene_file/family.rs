//! Which entries carry or copy which, checked before any object is made.

use std::collections::BTreeMap;

use super::names::{Address, Names};
use super::table::Table;
use super::value::Value;
use crate::error::{Error, Result};
use crate::limits;
use crate::scene::Scene;
use crate::scene::hierarchy::parents_first;

pub(super) struct Family {
    /// One for each entry. They form no cycle.
    pub parents: Vec<Option<Address>>,
    /// For each entry with `copy`: the entry that it names and all that this carries, parents first.
    pub copies: BTreeMap<usize, Vec<usize>>,
}

impl Family {
    pub fn new(tables: &[Table<'_>], names: &Names<'_>) -> Result<Self> {
        let parent =
            |table: &Table<'_>| table.get("parent").map(|name| names.find(name)).transpose();
        let parents: Vec<_> = tables.iter().map(parent).collect::<Result<_>>()?;
        let parent_of = |entry: usize| parents[entry].map(|parent| parent.entry);
        parents_first(tables.len(), parent_of).map_err(|entry| cycle(tables, entry, parent_of))?;
        let mut children = vec![Vec::new(); tables.len()];
        for entry in 0..tables.len() {
            parent_of(entry).into_iter().for_each(|parent| children[parent].push(entry));
        }
        // Copies of copies grow exponentially, so they are counted before they are made.
        let (mut copies, mut sizes, mut total) = (BTreeMap::new(), Vec::new(), Size::default());
        for (entry, table) in tables.iter().enumerate() {
            let mut size = names.models[entry].as_deref().map(Size::of).unwrap_or_default();
            if let Some(name) = table.get("copy") {
                let originals = originals(name, names.entry(name)?, entry, &children)?;
                size = originals.iter().fold(size, |size, &original| size.plus(sizes[original]));
                copies.insert(entry, originals);
            }
            sizes.push(size.plus(Size { objects: 1, primitives: 0 }));
            total = total.plus(sizes[entry]);
            total.check().map_err(|error| table.value.blame(error))?;
        }
        Ok(Self { parents, copies })
    }
}

/// `root` and its descendants, all of which must come before the entry that copies them.
fn originals(
    name: Value<'_>,
    root: usize,
    copier: usize,
    children: &[Vec<usize>],
) -> Result<Vec<usize>> {
    let (mut found, mut visited) = (vec![root], 0);
    while let Some(&entry) = found.get(visited) {
        if entry >= copier {
            let error =
                Error::invalid("a copy must come after its original and all that it carries");
            return Err(name.blame(
                error.with_help("move it down, and give it a parent outside the original"),
            ));
        }
        found.extend(&children[entry]);
        visited += 1;
    }
    Ok(found)
}

fn cycle(tables: &[Table<'_>], entry: usize, parent_of: impl Fn(usize) -> Option<usize>) -> Error {
    const MOST_SHOWN: usize = 8;
    let name = |entry: usize| tables[entry].read::<&str>("name").ok().flatten().unwrap_or_default();
    let ancestors = std::iter::successors(parent_of(entry), |&ancestor| parent_of(ancestor));
    let mut ring: Vec<_> =
        ancestors.take_while(|&other| other != entry).take(MOST_SHOWN).map(name).collect();
    if ring.len() == MOST_SHOWN {
        ring[MOST_SHOWN - 1] = "...";
    }
    let ring = [&[name(entry)], &ring[..], &[name(entry)]].concat().join(" -> ");
    let error = Error::invalid(format!("the parents form a cycle: {ring}"));
    tables[entry].blame_key("parent", error.with_help("remove `parent` from one of them"))
}

#[derive(Clone, Copy, Default)]
struct Size {
    objects: u64,
    primitives: u64,
}

impl Size {
    fn of(model: &Scene) -> Self {
        let meshes =
            model.objects.iter().flat_map(|object| &object.parts).map(|part| part.mesh.data());
        let primitives =
            meshes.clone().map(|mesh| mesh.triangles.len() + mesh.lines.len() + mesh.points.len());
        let others = model.lights.len() + model.cameras.len();
        Self {
            objects: (model.objects.len().max(meshes.count()) + others) as u64,
            primitives: primitives.map(|count| count as u64).sum(),
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            objects: self.objects + other.objects,
            primitives: self.primitives + other.primitives,
        }
    }

    fn check(self) -> Result<()> {
        limits::SCENE_OBJECTS.check(self.objects)?;
        limits::SCENE_PRIMITIVES.check(self.primitives)
    }
}
