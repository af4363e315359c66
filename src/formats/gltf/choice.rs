//! Which scene, animation and material variant to load.

use super::json::{Root, Whole};
use crate::error::{Error, Result};
use crate::formats::{Choices, LoadOptions};

/// How many of the choices an error lists.
const MOST_LISTED: usize = 40;

pub struct Chosen {
    /// `None` if the file has no scenes.
    pub scene: Option<Whole>,
    /// The animations that play, all at once.
    pub animations: Vec<Whole>,
    pub variant: Option<Whole>,
    pub among: Choices,
}

impl Chosen {
    pub fn new(json: &Root, options: &LoadOptions) -> Result<Self> {
        let among = Choices {
            scenes: json.scenes.0.iter().map(|scene| scene.name.clone()).collect(),
            animations: json.animations.0.iter().map(|animation| animation.name.clone()).collect(),
            variants: json
                .extensions
                .variants
                .variants
                .iter()
                .map(|one| one.name.clone())
                .collect(),
        };
        let scene = match options.scene.as_deref() {
            Some(wanted) => Some(choose("scene", wanted, &among.scenes)?),
            None => (!among.scenes.is_empty()).then(|| json.scene.unwrap_or_default()),
        };
        let variant =
            options.variant.as_deref().map(|wanted| choose("variant", wanted, &among.variants));
        let animations = animations(&among.animations, options.animation.as_deref())?;
        Ok(Self { scene, animations, variant: variant.transpose()?, among })
    }
}

fn animations(names: &[String], wanted: Option<&str>) -> Result<Vec<Whole>> {
    let all = (0..names.len()).map(Whole);
    let Some(wanted) = wanted else { return Ok(all.take(1).collect()) };
    match choose("animation", wanted, names) {
        Err(_) if wanted == "all" => Ok(all.collect()),
        Err(_) if wanted == "none" => Ok(Vec::new()),
        chosen => Ok(vec![chosen?]),
    }
}

/// The entry with the name `wanted`, or else with that index.
fn choose(what: &str, wanted: &str, names: &[String]) -> Result<Whole> {
    let named = names.iter().position(|name| name == wanted);
    let index = named.or_else(|| wanted.parse().ok().filter(|&index| index < names.len()));
    index.map(Whole).ok_or_else(|| {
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
