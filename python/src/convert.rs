//! Errors, names, arrays and dictionaries, between Python and the library.

use clipless::{Error, ErrorKind};
use numpy::{Element, PyArray2, PyArrayMethods, PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::exceptions::{PyFileNotFoundError, PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub type Array<'py, T> = PyReadonlyArrayDyn<'py, T>;
pub type ArrayMut<'py, T> = PyReadwriteArrayDyn<'py, T>;
pub type Dict<'py> = Bound<'py, PyDict>;
/// A matrix, row by row.
pub type Rows = [[f64; 4]; 4];

pub fn exception(error: Error) -> PyErr {
    let is_absent = || error.path().is_some_and(|path| matches!(path.try_exists(), Ok(false)));
    match error.kind() {
        ErrorKind::Io if is_absent() => PyFileNotFoundError::new_err(error.to_string()),
        ErrorKind::Io => PyOSError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// The values of one of the library's enums, by the names that Python knows them by.
pub struct Names<T: 'static>(pub &'static str, pub &'static [(&'static str, T)]);

impl<T: Copy> Names<T> {
    pub fn value(&self, name: &str) -> PyResult<T> {
        let Self(argument, names) = self;
        names.iter().find(|(known, _)| *known == name).map(|&(_, value)| value).ok_or_else(|| {
            let known: Vec<_> = names.iter().map(|&(known, _)| known).collect();
            let known = known.join(", ");
            PyValueError::new_err(format!("`{argument}` is {name:?}; it must be one of {known}"))
        })
    }

    pub fn name(&self, value: T) -> Option<&'static str>
    where
        T: PartialEq,
    {
        self.1.iter().find(|(_, known)| *known == value).map(|&(name, _)| name)
    }
}

/// The value of a key, if the dictionary has it. An error names the key.
pub fn item<'py, T: FromPyObjectOwned<'py>>(dict: &Dict<'py>, key: &str) -> PyResult<Option<T>> {
    let extract = |value: Bound<'py, PyAny>| {
        value.extract::<T>().map_err(|error| {
            let (error, py): (PyErr, _) = (error.into(), dict.py());
            PyErr::from_type(error.get_type(py), format!("`{key}`: {}", error.value(py)))
        })
    };
    dict.get_item(key)?.map(extract).transpose()
}

/// Sets each named field of `$target` whose name is a key of `$dict`, through `$convert` if given.
macro_rules! assign {
    ($target:expr, $dict:expr, [$($field:ident),*]) => {
        $crate::convert::assign!($target, $dict, [$($field),*], Ok::<_, PyErr>)
    };
    ($target:expr, $dict:expr, [$($field:ident),*], $convert:expr) => {$(
        if let Some(value) = $crate::convert::item($dict, stringify!($field))? {
            $target.$field = ($convert)(value)?;
        }
    )*};
}
pub(crate) use assign;

pub fn color(rgba: [f32; 4]) -> PyResult<clipless::Color> {
    Ok(rgba.into())
}

/// The rows of an array whose last axis is `N` long.
pub fn rows<'a, T: Element, const N: usize>(array: &'a Array<'_, T>) -> PyResult<&'a [[T; N]]> {
    Ok(array.as_slice()?.as_chunks().0)
}

pub fn rows_mut<'a, T: Element, const N: usize>(
    array: &'a mut ArrayMut<'_, T>,
) -> PyResult<&'a mut [[T; N]]> {
    Ok(array.as_slice_mut()?.as_chunks_mut().0)
}

pub fn to_array<'py, T: Element, const N: usize>(
    py: Python<'py>,
    rows: &[[T; N]],
) -> PyResult<Bound<'py, PyArray2<T>>> {
    numpy::PyArray1::from_slice(py, rows.as_flattened()).reshape([rows.len(), N])
}
