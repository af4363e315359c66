//! Picking one of a file's scenes, animations or variants by its name or its index.

use crate::error::{Error, Result};

/// How many of the choices an error lists.
const MOST_LISTED: usize = 40;

/// The animations that play: the first, unless `wanted` names one, or `all`, or `none`.
pub(super) fn animations(names: &[String], wanted: Option<&str>) -> Result<Vec<usize>> {
    let all = 0..names.len();
    let Some(wanted) = wanted else { return Ok(all.take(1).collect()) };
    match choose("animation", wanted, names) {
        Err(_) if wanted == "all" => Ok(all.collect()),
        Err(_) if wanted == "none" => Ok(Vec::new()),
        chosen => Ok(vec![chosen?]),
    }
}

/// The entry with the name `wanted`, or else with that index.
pub(super) fn choose(what: &str, wanted: &str, names: &[String]) -> Result<usize> {
    let named = names.iter().position(|name| name == wanted);
    let index = named.or_else(|| wanted.parse().ok().filter(|&index| index < names.len()));
    index.ok_or_else(|| {
        let describe = |(index, name): (usize, &String)| match name.as_str() {
            "" => index.to_string(),
            name => format!("{index} \"{name}\""),
        };
        let listed = Vec::from_iter(names.iter().enumerate().take(MOST_LISTED).map(describe));
        let help = match names.len() {
            0 => format!("the file has no {what}s"),
            1..=MOST_LISTED => format!("choose from {}", listed.join(", ")),
            count => format!("choose from {} and {} more", listed.join(", "), count - MOST_LISTED),
        };
        Error::invalid(format!("no {what} named \"{wanted}\"")).with_help(help)
    })
}
