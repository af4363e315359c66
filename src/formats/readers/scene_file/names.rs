//! From the names in a file to the indices of objects.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::table::TomlTable;
use super::value::Value;
use crate::error::{Error, Result};
use crate::scene::Scene;

/// The names that entries have, and where in the scene each entry went.
pub(super) struct ObjectNames<'a> {
    entries: BTreeMap<&'a str, usize>,
    /// The model of each entry that has one.
    pub models: Vec<Option<Arc<Scene>>>,
    /// The indices of the objects that each entry became.
    pub runs: Vec<Range<usize>>,
}

/// An object, as the index of its entry and its place in that entry's run.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub entry: usize,
    pub offset: usize,
}

impl<'a> ObjectNames<'a> {
    /// Collects the entries' names. `models` and `runs` are filled in as the scene is built.
    pub fn new(tables: &[TomlTable<'a>]) -> Result<Self> {
        let mut entries = BTreeMap::new();
        for (entry, table) in tables.iter().enumerate() {
            let Some(name) = table.read("name")? else { continue };
            if entries.insert(name, entry).is_some() {
                let error = Error::invalid(format!("two objects are named \"{name}\""));
                return Err(table.blame_key("name", error));
            }
        }
        Ok(Self { entries, models: Vec::new(), runs: Vec::new() })
    }

    /// The index of the object that a table's `parent` names.
    pub fn parent_of(&self, table: TomlTable<'_>) -> Result<Option<usize>> {
        table.get("parent").map(|name| self.find(name).map(|at| self.index(at))).transpose()
    }

    pub fn index(&self, Address { entry, offset }: Address) -> usize {
        // A model of one node may have been merged into its handle.
        (self.runs[entry].start + offset).min(self.runs[entry].end - 1)
    }

    pub fn entry(&self, value: Value<'_>) -> Result<usize> {
        let found = self.entries.get(value.read::<&str>()?).copied();
        found.ok_or_else(|| value.unknown("object", self.entries.keys().copied()))
    }

    /// Splits `entry/node` at its slash, unless an entry has that whole name.
    fn split<'n>(&self, name: &'n str) -> Option<(&'n str, &'n str)> {
        name.split_once('/').filter(|_| !self.entries.contains_key(name))
    }

    /// The entry that has this name, or whose model has this node, as `entry/node`.
    pub fn owner(&self, value: Value<'_>) -> Result<usize> {
        let owner = self.split(value.read()?).and_then(|(owner, _)| self.entries.get(owner));
        owner.map_or_else(|| self.entry(value), |&entry| Ok(entry))
    }

    /// An entry by its name, or a node of its model as `entry/node`.
    pub fn find(&self, value: Value<'_>) -> Result<Address> {
        let (inside, entry) = (self.split(value.read()?), self.owner(value)?);
        let Some(((owner, node), model)) = inside.zip(self.models[entry].as_deref()) else {
            return Ok(Address { entry: self.entry(value)?, offset: 0 });
        };
        let Some(place) = model.objects.iter().position(|object| object.name == node) else {
            let known: Vec<_> =
                model.objects.iter().map(|one| format!("{owner}/{}", one.name)).collect();
            return Err(value.unknown("object", known.iter().map(String::as_str)));
        };
        Ok(Address { entry, offset: place + 1 })
    }
}
