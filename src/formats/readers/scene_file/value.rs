//! One value in a scene file, and the plain types that it can be read as.

use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::DeValue;

use super::syntax::{BACKSLASH, DECIMAL_COMMA, has_tight_comma};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::sources::Sources;
use crate::{ranges, suggest};

/// The file being read.
pub(super) struct SceneSource<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub sources: &'a Sources,
}

/// A value that knows where it was written.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub document: &'a SceneSource<'a>,
    /// The key that holds the value, or the list that it is in.
    pub key: &'a str,
    pub item: &'a Spanned<DeValue<'a>>,
}

/// A type that can be read from a value in a scene file.
pub(super) trait FromValue<'a>: Sized {
    fn from_value(value: Value<'a>) -> Result<Self>;
}

impl<'a> Value<'a> {
    pub fn root(document: &'a SceneSource<'a>, item: &'a Spanned<DeValue<'a>>) -> Self {
        Self { document, key: "", item }
    }

    pub fn read<T: FromValue<'a>>(self) -> Result<T> {
        T::from_value(self)
    }

    pub fn raw(self) -> &'a DeValue<'a> {
        self.item.get_ref()
    }

    /// Points an error at this value, unless it has a place already.
    pub fn blame(self, error: Error) -> Error {
        error.at_offset(self.document.text.as_bytes(), self.item.span().start)
    }

    pub fn warn(self, fault: Error) {
        self.document.sources.warn(self.blame(fault).in_file(self.document.path));
    }

    /// The error for a value that is not what `wanted` describes.
    pub fn mismatch(self, wanted: &str) -> Error {
        let found = match self.raw() {
            DeValue::Array(items) => format!("a list of {}", items.len()),
            DeValue::Table(_) => "a table".to_owned(),
            _ => String::from_utf8_lossy(self.source()).chars().take(40).collect(),
        };
        let error = Error::invalid(format!("`{}` needs {wanted}, not {found}", self.key));
        let is_plain = |text: &str| text.parse::<f64>().is_ok() || text.parse::<bool>().is_ok();
        self.blame(match self.raw() {
            DeValue::String(text) if is_plain(text) => error.with_help("leave out the quotes"),
            _ if self.has_decimal_commas() => error.with_help(DECIMAL_COMMA),
            _ => error,
        })
    }

    /// The value as it was written.
    pub fn source(self) -> &'a [u8] {
        self.document.text.as_bytes().get(self.item.span()).unwrap_or_default()
    }

    /// Whether this is a list such as `[0,5, 2, 5]`, where only some commas have a space after
    /// them.
    fn has_decimal_commas(self) -> bool {
        let is_whole =
            |items: &toml::de::DeArray<'_>| items.iter().all(|n| n.get_ref().is_integer());
        self.raw().as_array().is_some_and(is_whole)
            && has_tight_comma(self.source())
            && self.source().windows(2).any(|bytes| bytes == b", ")
    }

    /// The items of a list. `wanted` describes it, in case this is not one.
    pub fn items(self, wanted: &str) -> Result<impl ExactSizeIterator<Item = Self> + use<'a>> {
        let items = self.raw().as_array().ok_or_else(|| self.mismatch(wanted))?;
        Ok(items.iter().map(move |item| Self { item, ..self }))
    }

    /// Any number, infinite and NaN included.
    pub fn number(self) -> Result<f64> {
        let number = match self.raw() {
            DeValue::Float(float) => float.as_str().parse().ok(),
            DeValue::Integer(whole) if whole.radix() == 10 => whole.as_str().parse().ok(),
            DeValue::Integer(whole) => {
                u64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64)
            }
            _ => None,
        };
        number.ok_or_else(|| self.mismatch("a number"))
    }

    pub fn number_in(self, range: ranges::Interval) -> Result<f32> {
        let number = self.number()? as f32;
        ranges::number(self.key, number, range).map_err(|error| self.blame(error))?;
        Ok(number)
    }

    /// A list of at least `least` items, each read by `read`. `rest` gives those that are left out.
    pub fn padded<T, const N: usize>(
        self,
        least: usize,
        mut rest: [T; N],
        read: impl Fn(Self) -> Result<T>,
    ) -> Result<[T; N]> {
        let count = self.raw().as_array().map(|items| items.len());
        if !count.is_some_and(|count| (least..=N).contains(&count)) {
            return Err(self.mismatch(&match N - least {
                0 => format!("a list of {N}"),
                1 => format!("a list of {least} or {N}"),
                _ => format!("a list of {least} to {N}"),
            }));
        }
        // Where the length may vary, a decimal comma would otherwise pass for one more number.
        if count != Some(least) && self.has_decimal_commas() {
            let fault = format!("`{}` is read as {} numbers", self.key, count.unwrap_or(N));
            self.warn(Error::invalid(fault).with_help(DECIMAL_COMMA));
        }
        for (slot, item) in rest.iter_mut().zip(self.items("")?) {
            *slot = read(item)?;
        }
        Ok(rest)
    }

    /// A homogeneous position, whose `w` is 1 if left out.
    pub fn position(self) -> Result<[f64; 4]> {
        self.padded(3, [1.0; 4], Self::read)
    }

    /// The value that `choices` pairs with this string, which must be one of them.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let names = || choices.iter().map(|&(name, _)| name);
        let advice = |name: &str| suggest::advice(name, names()).unwrap_or_default();
        let name: &str = self.read().map_err(|error| error.with_help(advice("")))?;
        let found = choices.iter().find(|&&(choice, _)| choice == name);
        found.map(|&(_, meaning)| meaning).ok_or_else(|| {
            let error = Error::invalid(format!("`{}` cannot be \"{name}\"", self.key));
            self.blame(error.with_help(advice(name)))
        })
    }

    /// The error for a string that names none of the `known` things of its `kind`.
    pub fn unknown<'b>(self, kind: &str, known: impl IntoIterator<Item = &'b str>) -> Error {
        let name = self.raw().as_str().unwrap_or_default();
        let advice = suggest::advice(name, known);
        let advice = advice.unwrap_or_else(|| format!("no {kind} has a name yet"));
        self.blame(Error::invalid(format!("no {kind} named \"{name}\"")).with_help(advice))
    }

    /// The file that a string names, relative to the scene file.
    pub fn path(self) -> Result<PathBuf> {
        let SceneSource { path, sources, .. } = self.document;
        let name: &str = self.read()?;
        sources.resolve(path, name).map_err(|error| {
            // In double quotes, TOML reads the `\n` in a Windows path as a line break.
            self.blame(if name.contains(char::is_control) {
                error.with_help(BACKSLASH)
            } else {
                error
            })
        })
    }
}

impl<'a> FromValue<'a> for Value<'a> {
    fn from_value(value: Self) -> Result<Self> {
        Ok(value)
    }
}

impl FromValue<'_> for f64 {
    fn from_value(value: Value<'_>) -> Result<Self> {
        Some(value.number()?)
            .filter(|n| n.is_finite())
            .ok_or_else(|| value.mismatch("a finite number"))
    }
}

impl FromValue<'_> for f32 {
    fn from_value(value: Value<'_>) -> Result<Self> {
        value.number_in(ranges::FINITE)
    }
}

impl FromValue<'_> for u32 {
    fn from_value(value: Value<'_>) -> Result<Self> {
        let number = value.number().ok().filter(|&number| f64::from(number as Self) == number);
        number
            .map(|number| number as Self)
            .ok_or_else(|| value.mismatch("a whole number from 0 up"))
    }
}

impl FromValue<'_> for bool {
    fn from_value(value: Value<'_>) -> Result<Self> {
        value.raw().as_bool().ok_or_else(|| value.mismatch("true or false"))
    }
}

impl<'a> FromValue<'a> for &'a str {
    fn from_value(value: Value<'a>) -> Result<Self> {
        value.raw().as_str().ok_or_else(|| value.mismatch("a string in quotes"))
    }
}

impl FromValue<'_> for Color {
    fn from_value(value: Value<'_>) -> Result<Self> {
        let color: Color = match value.raw() {
            DeValue::String(text) => text.parse().map_err(|error| value.blame(error))?,
            DeValue::Array(_) => value.padded(3, [1.0; 4], Value::read)?.into(),
            _ => return Err(value.mismatch("a colour, such as \"#ff8000\" or [1, 0.2, 0]")),
        };
        color.validate(value.key).map_err(|error| value.blame(error))?;
        Ok(color)
    }
}

impl<'a, T: FromValue<'a>> FromValue<'a> for Option<T> {
    fn from_value(value: Value<'a>) -> Result<Self> {
        value.read().map(Some)
    }
}

impl<'a, T: FromValue<'a> + Copy + Default, const N: usize> FromValue<'a> for [T; N] {
    fn from_value(value: Value<'a>) -> Result<Self> {
        value.padded(N, [T::default(); N], Value::read)
    }
}

impl<'a, T: FromValue<'a>> FromValue<'a> for Vec<T> {
    fn from_value(value: Value<'a>) -> Result<Self> {
        value.items("a list")?.map(Value::read).collect()
    }
}
