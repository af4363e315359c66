//! An effect of the common profile, as a material whose images have been found but not yet read.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::images::DaeImages;
use super::index::DaeIndex;
use super::transparency::Opacity;
use crate::color::{Color, linear_from_srgb};
use crate::error::Result;
use crate::formats::readers::meshes::assemble::clay;
use crate::formats::readers::meshes::maps::{ImageChannel, Recipe, TextureRecipe};
use crate::formats::readers::meshes::words::quote;
use crate::formats::readers::xml::{XmlElement, parse_float};
use crate::scene::{Alpha, Coordinates, Map, Material, Shading, Transform};
use crate::texture::{Texture, Wrap};

/// An effect's `<phong>`, `<blinn>`, `<lambert>` or `<constant>`.
pub(super) struct CommonShader<'a, 'i> {
    pub element: XmlElement<'a>,
    effect: XmlElement<'a>,
    index: &'i DaeIndex<'a>,
}

/// A texture, and how it lies on the surface.
pub(super) struct TextureUse<'a> {
    pub recipe: Recipe,
    /// The name that an instance binds to one of its mesh's sets of texture coordinates.
    pub texcoord: &'a str,
    transform: Transform,
    wrap: [Wrap; 2],
}

pub(super) struct EffectPlan<'a> {
    /// Without its maps. Its colour is the diffuse one, unless `has_color` is false.
    material: Material,
    has_color: bool,
    /// For the colour, the emission, the opacity and the normals.
    pub maps: [Option<TextureUse<'a>>; 4],
}

impl<'a, 'i> CommonShader<'a, 'i> {
    pub fn of(effect: XmlElement<'a>, index: &'i DaeIndex<'a>) -> Option<Self> {
        let is_shader =
            |it: &XmlElement| matches!(it.name(), "phong" | "blinn" | "lambert" | "constant");
        Some(Self {
            element: effect.child("profile_COMMON")?.descendants().find(is_shader)?,
            effect,
            index,
        })
    }

    /// Up to four numbers of a property, written in place or in a parameter. The rest are 1.
    pub fn numbers(&self, name: &str) -> Option<[f64; 4]> {
        let property = self.element.child(name)?;
        let parameter = || self.index.scoped(self.effect, &property.child("param")?.string("ref")?);
        let is_value = |it: &XmlElement| it.name() == "color" || it.name().starts_with("float");
        let value = parameter().unwrap_or(property).children().find(is_value)?;
        let parsed = |word| parse_float(word).ok().filter(|it| (*it as f32).is_finite());
        let (text, mut numbers) = (value.text(), [1.0; 4]);
        for (number, word) in numbers.iter_mut().zip(text.split_ascii_whitespace()) {
            let Some(parsed) = parsed(word) else {
                value.warn(format!(
                    "{} is not a finite number, so <{name}> is left out",
                    quote(word)
                ));
                return None;
            };
            *number = parsed.max(0.0);
        }
        (!text.is_empty()).then_some(numbers)
    }

    /// SketchUp writes a colour as it is on the screen. Other programs' are taken as linear.
    fn color(&self, name: &str) -> Option<Color> {
        let [r, g, b, a] = self.numbers(name)?;
        let linear =
            |it: f64| if self.index.is_from_sketchup { linear_from_srgb(it.min(1.0)) } else { it };
        Some([linear(r), linear(g), linear(b), a.min(1.0)].map(|part| part as f32).into())
    }

    /// Follows a `<texture>` through its sampler and surface. Many exporters name the image at once.
    fn image(&self, texture: XmlElement<'a>) -> Option<(XmlElement<'a>, Option<XmlElement<'a>>)> {
        let parameter = |sid: &str| self.index.scoped(self.effect, sid);
        let mut name = texture.string("texture").unwrap_or_default();
        let sampler = parameter(&name);
        if let Some(source) = sampler.and_then(|it| it.find("source")) {
            name = source.text();
        }
        if let Some(first) = parameter(&name).and_then(|surface| surface.find("init_from")) {
            name = first.text();
        }
        let url = sampler.and_then(|it| it.find("instance_image")?.string("url")).unwrap_or(name);
        let image = self.index.find(&url, "image");
        if image.is_none() {
            texture.warn(format!("the image {} does not exist, and is left out", quote(&url)));
        }
        Some((image?, sampler))
    }

    /// The texture in a property, if it has one whose image can be found.
    fn texture(
        &self,
        property: Option<XmlElement<'a>>,
        images: &mut DaeImages<'a, '_>,
        recipe: impl Fn(PathBuf) -> Recipe,
    ) -> Result<Option<TextureUse<'a>>> {
        let Some(texture) = property.and_then(|it| it.child("texture")) else { return Ok(None) };
        let Some((image, sampler)) = self.image(texture) else { return Ok(None) };
        let wrap = ["wrap_s", "wrap_t"].map(|name| {
            match sampler.and_then(|it| it.find(name)).map(XmlElement::text).as_deref() {
                Some("MIRROR" | "MIRROR_ONCE") => Wrap::Mirror,
                Some("CLAMP" | "BORDER") => Wrap::Clamp,
                _ => Wrap::Repeat,
            }
        });
        // Maya's and 3ds Max's exporters put a texture's placement in an <extra>.
        let placed = |name, default| {
            let number = texture.find(name).and_then(|it| parse_float(&it.text()).ok());
            number.filter(|number| number.is_finite()).unwrap_or(default)
        };
        let shift = Transform::translate([placed("offsetU", 0.0), placed("offsetV", 0.0), 0.0]);
        let transform =
            Transform::scale([placed("repeatU", 1.0), placed("repeatV", 1.0), 1.0]).then(shift);
        let texcoord = texture.get("texcoord").unwrap_or_default();
        Ok(images.path(image, self.index)?.map(|path| TextureUse {
            recipe: recipe(path),
            texcoord,
            transform,
            wrap,
        }))
    }

    /// The material without its maps and its opacity, and whether it has a colour.
    fn material(&self) -> (Material, bool) {
        let is_constant = self.element.name() == "constant";
        // SketchUp's lines have their colour in <transparent>.
        let color = match is_constant {
            true => self.color("emission").or_else(|| self.color("transparent")),
            false => self.color("diffuse"),
        };
        let mut material = Material { color: color.unwrap_or(Color::WHITE), ..clay(true) };
        material.specular_color =
            Color { a: 1.0, ..self.color("specular").unwrap_or(Color::BLACK) };
        material.shininess =
            self.numbers("shininess").map_or(material.shininess, |it| it[0] as f32);
        material.specular = 1.0;
        if is_constant {
            material.shading = Shading::Unlit;
            return (material, color.is_some());
        }
        material.emissive = Color { a: 1.0, ..self.color("emission").unwrap_or(Color::BLACK) };
        // An exponent under 1 would spread the highlight over everything; it is written for "none".
        if material.specular_color.rgb() == [0.0; 3] || material.shininess < 1.0 {
            material.shading = Shading::Lambert;
        }
        (material, color.is_some())
    }

    /// `is_inverted` is whether the file has its opacities the wrong way round.
    pub fn plan(
        &self,
        is_inverted: bool,
        images: &mut DaeImages<'a, '_>,
    ) -> Result<EffectPlan<'a>> {
        let property = |name| self.element.child(name);
        let (mut material, has_color) = self.material();
        let opacity = Opacity::of(self);
        let is_constant = material.shading == Shading::Unlit;
        let base = property(if is_constant { "emission" } else { "diffuse" });
        let mut color = self.texture(base, images, Recipe::Color)?;
        let glow =
            self.texture(property("emission").filter(|_| !is_constant), images, Recipe::Color)?;
        let mut alpha = self.texture(property("transparent"), images, |path| {
            let plain = ImageChannel { path, index: None };
            let is_reversed = opacity.as_ref().is_some_and(|it| it.is_reversed);
            if is_reversed { Recipe::Transparency(plain) } else { Recipe::Opacity(plain) }
        })?;
        // Naming the colour's image again asks for its alpha, whatever the mode says.
        if let Some(color) = &mut color
            && let Some(same) = alpha.take_if(|it| it.recipe.paths() == color.recipe.paths())
        {
            color.recipe = Recipe::Cutout(same.recipe.paths()[0].to_owned());
        }
        let bump = |path| Recipe::Bump(ImageChannel { path, index: None });
        let normals = self.texture(self.effect.find("bump"), images, bump)?;
        for name in ["specular", "reflective"] {
            if let Some(texture) = property(name).and_then(|it| it.child("texture")) {
                texture.warn(format!("a texture in <{name}> is left out"));
            }
        }
        material.color.a = match opacity {
            Some(it) if is_inverted && !it.is_mapped => 1.0 - it.amount as f32,
            Some(it) if it.is_invisible() => {
                self.element.warn(format!(
                    "the effect {} is invisible",
                    quote(&self.effect.label(&["id"]))
                ));
                0.0
            }
            Some(it) => it.amount as f32,
            None if material.color.a > 0.0 => material.color.a,
            None => 1.0,
        };
        Ok(EffectPlan { material, has_color, maps: [color, glow, alpha, normals] })
    }
}

impl EffectPlan<'_> {
    /// `uv_sets` has the mesh's set for each map, and `colored` is whether its vertices have colours.
    pub fn build(
        &self,
        textures: &BTreeMap<Recipe, Texture>,
        uv_sets: [usize; 4],
        colored: bool,
    ) -> Material {
        let [texture, emissive_map, alpha_map, normal_map] = std::array::from_fn(|at| {
            let &TextureUse { ref recipe, transform, wrap, .. } = self.maps[at].as_ref()?;
            let coordinates = Coordinates::Uv(uv_sets[at]);
            Some(Map { coordinates, transform, wrap, ..textures.get(recipe)?.clone().into() })
        });
        let mut material =
            Material { texture, emissive_map, alpha_map, normal_map, ..self.material.clone() };
        if material.texture.is_some() || !self.has_color {
            let plain = clay(colored || material.texture.is_some()).color;
            material.color = Color { a: material.color.a, ..plain };
        }
        if material.emissive_map.is_some() {
            material.emissive = Color::WHITE;
        }
        let has_alpha = material.texture.as_ref().is_some_and(|map| !map.texture.is_opaque());
        if material.color.a < 1.0 || has_alpha || material.alpha_map.is_some() {
            material.alpha = Alpha::Blend;
        }
        material
    }
}
