//! The `parent` and `copy` links between entries, checked for cycles and size before any object is
//! made.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::names::ObjectNames;
use super::table::TomlTable;
use super::value::Value;
use crate::error::{Error, Result};
use crate::formats::checks::size::{Size, count};
use crate::scene::Scene;
use crate::scene::pose::hierarchy::parents_first;

/// The links between entries, known to form no cycle.
pub(super) struct Family {
    /// For each entry with `copy`: the entry that it names and that entry's descendants, parents
    /// first.
    pub copies: BTreeMap<usize, Vec<usize>>,
}

impl Family {
    /// Fails on a cycle, or if the scene would pass a limit. Its size is `base`, plus each entry's
    /// size in `models`, plus the copies.
    pub fn new(
        tables: &[TomlTable<'_>],
        names: &ObjectNames<'_>,
        base: Size,
        models: &[Size],
    ) -> Result<Self> {
        let parent =
            |table: &TomlTable<'_>| table.get("parent").map(|name| names.owner(name)).transpose();
        let parents: Vec<_> = tables.iter().map(parent).collect::<Result<_>>()?;
        let parent_of = |entry: usize| parents[entry];
        parents_first(tables.len(), parent_of).map_err(|entry| cycle(tables, entry, parent_of))?;

        let mut children = vec![Vec::new(); tables.len()];
        for entry in 0..tables.len() {
            parent_of(entry).into_iter().for_each(|parent| children[parent].push(entry));
        }
        let (mut copies, mut size_so_far) =
            (BTreeMap::new(), RunningSize { entries: Vec::new(), total: base });
        for (entry, table) in tables.iter().enumerate() {
            if let Some(name) = table.get("copy") {
                copies.insert(entry, originals(name, names.entry(name)?, entry, &children)?);
            }
            size_so_far.add(*table, models[entry], copies.get(&entry))?;
        }
        Ok(Self { copies })
    }

    /// Adds up the models again once they are loaded, since an estimate is only a lower bound.
    pub fn check(&self, tables: &[TomlTable<'_>], models: &[Option<Arc<Scene>>]) -> Result<()> {
        let mut size_so_far = RunningSize::default();
        tables.iter().zip(models).enumerate().try_for_each(|(entry, (&table, model))| {
            let size = model.as_deref().map(Size::of).unwrap_or_default();
            size_so_far.add(table, size, self.copies.get(&entry))
        })
    }
}

/// Copies of copies grow exponentially, so they are counted before they are made.
#[derive(Default)]
struct RunningSize {
    entries: Vec<Size>,
    total: Size,
}

impl RunningSize {
    fn add(
        &mut self,
        table: TomlTable<'_>,
        model: Size,
        originals: Option<&Vec<usize>>,
    ) -> Result<()> {
        let handle = Size { objects: count(1), ..Size::default() };
        let copies =
            originals.into_iter().flatten().map(|&original| self.entries[original].again());
        let size = copies.fold(handle + model, |size, copy| size + copy);
        self.entries.push(size);
        self.total = self.total + size;
        self.total.check().map_err(|error| table.value.blame(error))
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

fn cycle(
    tables: &[TomlTable<'_>],
    entry: usize,
    parent_of: impl Fn(usize) -> Option<usize>,
) -> Error {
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
