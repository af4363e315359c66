//! A list of steps, such as `[{ scale = 2 }, { translate = [0, 1, 0] }]`.

use super::table::TomlTable;
use super::value::{FromValue, Value};
use crate::error::{Error, Result};
use crate::scene::Transform;

/// The key of each kind of step, and then `pivot`, which any step may have as well.
const KEYS: &[&str] = &[
    "translate",
    "scale",
    "rotate",
    "aim",
    "reflect",
    "frame",
    "matrix",
    "inverse",
    "project",
    "pivot",
];

/// The product of a list of steps.
#[derive(Clone, Copy, Default)]
pub(super) struct Steps {
    pub transform: Transform,
    /// Whether a step flattens the object onto a plane. It is then a decal by default, so that it
    /// is drawn in front of whatever else lies in that plane.
    pub projects: bool,
}

impl FromValue<'_> for Steps {
    fn from_value(value: Value<'_>) -> Result<Self> {
        let mut steps = Self::default();
        for item in value.items("a list of steps, such as [{ scale = 2 }]")? {
            let table = item.table(KEYS)?;
            steps.transform = steps.transform.then(about_pivot(table, step(table)?)?);
            steps.projects |= table.has("project");
        }
        if !steps.transform.0.is_finite() {
            return Err(
                value.blame(Error::invalid("the steps multiply to numbers that are too large"))
            );
        }
        Ok(steps)
    }
}

impl FromValue<'_> for Transform {
    fn from_value(value: Value<'_>) -> Result<Self> {
        Ok(value.read::<Steps>()?.transform)
    }
}

fn step(table: TomlTable<'_>) -> Result<Transform> {
    let advice = "give each step its own { }, so that their order is clear";
    let step = table.one_of(&KEYS[..KEYS.len() - 1]).map_err(|error| error.with_help(advice))?;
    let value = step.ok_or_else(|| table.value.blame(Error::invalid("this step does nothing")))?;
    if table.has("pivot") && value.raw().as_table().is_some_and(|inner| inner.contains_key("pivot"))
    {
        return Err(table.blame_key("pivot", Error::invalid("this step has two pivots")));
    }
    let step = match value.key {
        "translate" => Ok(Transform::translate(value.padded(2, [0.0; 3], Value::read)?)),
        "scale" => scale(value),
        "rotate" => rotate(value.table(&["axis", "degrees", "from", "to", "pivot"])?),
        "aim" => aim(value.table(&["forward", "up"])?),
        "reflect" => Transform::reflect(value.read::<[f64; 4]>()?),
        "frame" => frame(value.table(&["origin", "x", "y", "z"])?),
        "matrix" => matrix(value),
        "inverse" => value.read::<Transform>()?.inverse(),
        _ => project(value.table(&["plane", "from"])?),
    };
    step.map_err(|error| value.any_table().unwrap_or(table).blame(error))
}

fn about_pivot(table: TomlTable<'_>, step: Transform) -> Result<Transform> {
    let Some(pivot) = table.get("pivot") else { return Ok(step) };
    Ok(step.about(pivot.padded(2, [0.0; 3], Value::read)?))
}

fn scale(value: Value<'_>) -> Result<Transform> {
    if !value.raw().is_table() {
        return factors(value);
    }
    let table = value.table(&["factor", "axis", "pivot"])?;
    let step = match table.read::<[f64; 3]>("axis")? {
        Some(axis) => Transform::scale_along(axis, table.need("factor")?)?,
        None => factors(table.need("factor")?)?,
    };
    about_pivot(table, step)
}

fn factors(value: Value<'_>) -> Result<Transform> {
    let is_list = value.raw().is_array();
    Ok(Transform::scale(if is_list {
        value.padded(2, [1.0; 3], Value::read)?
    } else {
        [value.read()?; 3]
    }))
}

fn rotate(table: TomlTable<'_>) -> Result<Transform> {
    let vector = |key| table.need::<[f64; 3]>(key);
    let step = if table.has("from") || table.has("to") {
        table.forbid(&["axis", "degrees"], "a rotation without `from` and `to`")?;
        Transform::rotate_between(vector("from")?, vector("to")?)?
    } else {
        Transform::rotate(vector("axis")?, table.need("degrees")?)?
    };
    about_pivot(table, step)
}

fn aim(table: TomlTable<'_>) -> Result<Transform> {
    Transform::aim(table.need::<[f64; 3]>("forward")?, table.read("up")?.unwrap_or([0.0, 1.0, 0.0]))
}

fn frame(table: TomlTable<'_>) -> Result<Transform> {
    let axes = [table.need("x")?, table.need("y")?, table.need("z")?];
    Ok(Transform::frame(table.read("origin")?.unwrap_or([0.0; 3]), axes))
}

fn matrix(value: Value<'_>) -> Result<Transform> {
    const WANTED: &str = "4 rows of 4 numbers, or 3 rows of 3";
    match value.items(WANTED)?.len() {
        3 => value.read().map(Transform::from_rows_2d),
        4 => value.read().map(Transform::from_rows),
        _ => Err(value.mismatch(WANTED)),
    }
}

fn project(table: TomlTable<'_>) -> Result<Transform> {
    Transform::project(
        table.need::<[f64; 4]>("plane")?,
        table.need::<Value<'_>>("from")?.position()?,
    )
}
