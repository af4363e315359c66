//! A table in a scene file, whose keys have been checked.

use toml::de::DeTable;

use super::value::{FromValue, Value};
use crate::error::{Error, Result};
use crate::{ranges, suggest};

#[derive(Clone, Copy)]
pub(super) struct TomlTable<'a> {
    pub value: Value<'a>,
    entries: &'a DeTable<'a>,
}

impl<'a> Value<'a> {
    /// A table with any keys at all.
    pub fn any_table(self) -> Result<TomlTable<'a>> {
        let entries = self.raw().as_table().ok_or_else(|| self.mismatch("a table of keys"))?;
        Ok(TomlTable { value: self, entries })
    }

    /// A table with no other keys than `keys`. Checking them first means that a misspelt key is
    /// reported as that, and not as a missing one.
    pub fn table(self, keys: &[&str]) -> Result<TomlTable<'a>> {
        let advice = |name: &str| suggest::advice(name, keys.iter().copied()).unwrap_or_default();
        let table = self.any_table().map_err(|error| error.with_help(advice("")))?;
        let Some((stray, _)) = table.entries().find(|(key, _)| !keys.contains(key)) else {
            return Ok(table);
        };
        let place = if self.key.is_empty() { "a scene file" } else { &format!("`{}`", self.key) };
        let error = Error::invalid(format!("{place} has no key named \"{stray}\""));
        Err(table.blame_key(stray, error.with_help(advice(stray))))
    }
}

impl<'a> TomlTable<'a> {
    /// The keys and their values, in the file's order.
    pub fn entries(self) -> impl Iterator<Item = (&'a str, Value<'a>)> {
        self.entries.iter().map(move |(key, item)| {
            let key: &str = key.get_ref();
            (key, Value { key, item, ..self.value })
        })
    }

    /// The value of `key`. Tables are short, so a linear search is faster than hashing.
    pub fn get(self, key: &str) -> Option<Value<'a>> {
        self.entries().find(|&(other, _)| other == key).map(|(_, value)| value)
    }

    pub fn has(self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub fn read<T: FromValue<'a>>(self, key: &str) -> Result<Option<T>> {
        self.get(key).map(Value::read).transpose()
    }

    pub fn need<T: FromValue<'a>>(self, key: &str) -> Result<T> {
        self.read(key)?.ok_or_else(|| {
            self.value.blame(Error::invalid(format!("this `{}` needs `{key}`", self.value.key)))
        })
    }

    /// Overwrites `field` with the value of `key`, if the table has that key.
    pub fn set<T: FromValue<'a>>(self, key: &str, field: &mut T) -> Result<()> {
        self.get(key).into_iter().try_for_each(|value| value.read().map(|read| *field = read))
    }

    /// As `set`, for a number that has a range.
    pub fn set_in(self, key: &str, field: &mut f32, range: ranges::Interval) -> Result<()> {
        *field = self.get(key).map_or(Ok(*field), |value| value.number_in(range))?;
        Ok(())
    }

    /// The tables under `key`, whether written `[[key]]` or, for just one, `[key]`.
    pub fn tables(self, key: &str, keys: &[&str]) -> Result<Vec<Self>> {
        match self.get(key) {
            None => Ok(Vec::new()),
            Some(value) if value.raw().is_table() => Ok(vec![value.table(keys)?]),
            Some(value) => {
                let items = value.items(&format!("tables, each headed [[{key}]]"))?;
                items.map(|item| item.table(keys)).collect()
            }
        }
    }

    /// Which of several keys that exclude each other the table has, if any.
    pub fn one_of(self, keys: &[&str]) -> Result<Option<Value<'a>>> {
        let mut found = self.entries().filter(|(key, _)| keys.contains(key));
        match (found.next(), found.next()) {
            (Some((first, _)), Some((second, _))) => {
                let error = Error::invalid(format!("`{second}` cannot go with `{first}`"));
                Err(self.blame_key(second, error))
            }
            (first, _) => Ok(first.map(|(_, value)| value)),
        }
    }

    /// Refuses any of `keys`, which would be ignored here. They apply only to `subject`.
    pub fn forbid(self, keys: &[&str], subject: &str) -> Result<()> {
        self.entries().find(|(key, _)| keys.contains(key)).map_or(Ok(()), |(key, _)| {
            Err(self.blame_key(key, Error::invalid(format!("`{key}` applies only to {subject}"))))
        })
    }

    pub fn blame_key(self, key: &str, error: Error) -> Error {
        let written = self.entries.keys().find(|other| other.get_ref() == key);
        let offset = written.map_or(self.value.item.span().start, |key| key.span().start);
        error.at_offset(self.value.document.text.as_bytes(), offset)
    }

    /// Gives an error a place: the first key that its message mentions, or else the table.
    pub fn blame(self, error: Error) -> Error {
        let mut words =
            error.message().split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        words.find_map(|word| self.get(word)).unwrap_or(self.value).blame(error)
    }
}
