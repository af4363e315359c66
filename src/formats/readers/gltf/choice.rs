//! Which scene, animation and material variant to load.

use super::json::{Root, Whole};
use crate::error::Result;
use crate::formats::readers::choice::{animations, choose};
use crate::formats::{Choices, LoadOptions};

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
            Some(wanted) => Some(Whole(choose("scene", wanted, &among.scenes)?)),
            None => (!among.scenes.is_empty()).then(|| json.scene.unwrap_or_default()),
        };
        let variant =
            options.variant.as_deref().map(|wanted| choose("variant", wanted, &among.variants));
        let animations = animations(&among.animations, options.animation.as_deref())?;
        let animations = animations.into_iter().map(Whole).collect();
        Ok(Self { scene, animations, variant: variant.transpose()?.map(Whole), among })
    }
}
