//! Which scene, animation and material variant to load.

use super::json::{Document, Whole};
use crate::error::{Error, Result};
use crate::formats::LoadOptions;

/// How many of the choices an error lists.
const MOST_LISTED: usize = 40;

pub struct Choices {
    /// `None` if the file has no scenes.
    pub scene: Option<Whole>,
    /// These play together.
    pub animations: Vec<Whole>,
    pub variant: Option<Whole>,
}

impl Choices {
    pub fn new(json: &Document, options: &LoadOptions) -> Result<Self> {
        let scenes = Vec::from_iter(json.scenes.0.iter().map(|scene| &*scene.name));
        let variants = json.extensions.variants.variants.iter();
        let variants = Vec::from_iter(variants.map(|variant| &*variant.name));
        let scene = match options.scene.as_deref() {
            Some(wanted) => Some(choose("scene", wanted, &scenes)?),
            None => (!scenes.is_empty()).then(|| json.scene.unwrap_or_default()),
        };
        let variant = options.variant.as_deref().map(|wanted| choose("variant", wanted, &variants));
        let animations = animations(json, options.animation.as_deref())?;
        Ok(Self { scene, animations, variant: variant.transpose()? })
    }
}

fn animations(json: &Document, wanted: Option<&str>) -> Result<Vec<Whole>> {
    let names = Vec::from_iter(json.animations.0.iter().map(|animation| &*animation.name));
    let all = (0..names.len()).map(Whole);
    let Some(wanted) = wanted else { return Ok(all.take(1).collect()) };
    match choose("animation", wanted, &names) {
        Err(_) if wanted == "all" => Ok(all.collect()),
        Err(_) if wanted == "none" => Ok(Vec::new()),
        chosen => Ok(vec![chosen?]),
    }
}

/// The entry with the name `wanted`, or else with that index.
fn choose(what: &str, wanted: &str, names: &[&str]) -> Result<Whole> {
    let named = names.iter().position(|&name| name == wanted);
    let index = named.or_else(|| wanted.parse().ok().filter(|&index| index < names.len()));
    index.map(Whole).ok_or_else(|| {
        let describe = |(index, name): (usize, &&str)| match *name {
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
