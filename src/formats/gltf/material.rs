//! glTF's materials and their extensions, as clipless's.

use super::file::File;
use super::images::Role;
use super::json::{self, AlphaMode, Slot, TextureInfo, Whole};
use super::support::unsupported;
use super::texture;
use crate::color::Color;
use crate::error::Result;
use crate::scene::{Alpha, Map, Material, Shading};

/// How much of the background shows through fully transmissive glass. Plain transparency fades
/// reflections along with the surface, so at 1 there would be nothing to see.
const CLEAREST_GLASS: f32 = 0.75;

/// Gives the map for a texture, unless its image is missing.
pub type Maps<'a> = dyn FnMut(&TextureInfo, Role) -> Result<Option<Map>> + 'a;

/// What a material will need, known before any image is decoded.
#[derive(Default)]
pub struct Plan {
    pub images: Vec<(Whole, Role)>,
    /// The set of UVs that tangents follow, if it needs any.
    pub normal_map: Option<usize>,
}

impl Plan {
    /// Reads the material once with no images, to see which it asks for.
    pub fn new(file: &File, index: Option<Whole>) -> Result<Self> {
        let mut plan = Self::default();
        let material = read(file, index, &mut |info, role| {
            plan.images.extend(texture::image(file, info)?.map(|image| (image, role)));
            Ok(None)
        })?;
        if let Some(index) = index.filter(|_| material.shading != Shading::Unlit) {
            let source = file.json.materials.get(index)?;
            let coat = source.extensions.clearcoat.clearcoat_normal_texture.as_ref();
            plan.normal_map = source.normal_texture.as_ref().or(coat).map(|info| info.uv_set());
        }
        Ok(plan)
    }
}

/// The material at `index`, or glTF's default one. It asks `maps` only for what can be seen.
pub fn read(file: &File, index: Option<Whole>, maps: &mut Maps) -> Result<Material> {
    let mut convert = |source: &json::Material| {
        let mut reader = Reader { source, maps, material: Material::default() };
        reader.read()?;
        warn_of_extensions(file, source);
        Ok(reader.material)
    };
    match index {
        Some(index) => file.json.materials.read(index, convert),
        None => convert(&json::Material::default()),
    }
}

/// These name no material, so that there is one warning for each extension.
fn warn_of_extensions(file: &File, source: &json::Material) {
    for name in source.extensions.others.keys() {
        file.warn(unsupported(format!("{name} is not supported; the base material is drawn")));
    }
    if source.extensions.transmission.is_some() {
        let message = "KHR_materials_transmission is drawn as plain transparency";
        file.warn(unsupported(message.to_owned()));
    }
}

struct Reader<'a, 'b> {
    source: &'a json::Material,
    maps: &'a mut Maps<'b>,
    material: Material,
}

impl Reader<'_, '_> {
    fn read(&mut self) -> Result<()> {
        let extensions = &self.source.extensions;
        self.coverage();
        if extensions.unlit.is_some() {
            self.material.shading = Shading::Unlit;
            return self.base_color();
        }
        self.surface()?;
        if let Some(model) = &extensions.specular_glossiness {
            return self.specular_glossiness(model);
        }
        self.base_color()?;
        self.metallic_roughness()?;
        self.specular(&extensions.specular)?;
        self.clearcoat(&extensions.clearcoat)?;
        extensions.transmission.iter().try_for_each(|glass| self.transmission(glass))
    }

    fn map(&mut self, slot: &Slot, role: Role) -> Result<Option<Map>> {
        slot.as_ref().map_or(Ok(None), |info| (self.maps)(info, role))
    }

    fn coverage(&mut self) {
        self.material.alpha = match self.source.alpha_mode {
            AlphaMode::Opaque => Alpha::Opaque,
            AlphaMode::Mask => Alpha::Mask(self.source.alpha_cutoff.unwrap_or(0.5)),
            AlphaMode::Blend => Alpha::Blend,
        };
        self.material.double_sided = self.source.double_sided;
        self.material.width = 1.0;
    }

    fn base_color(&mut self) -> Result<()> {
        let model = &self.source.pbr_metallic_roughness;
        self.material.color = color(model.base_color_factor);
        self.material.texture = self.map(&model.base_color_texture, Role::Color)?;
        Ok(())
    }

    /// What both lit models have.
    fn surface(&mut self) -> Result<()> {
        let source = self.source;
        self.material.normal_map = self.map(&source.normal_texture, Role::Data)?;
        self.material.normal_scale = scale(&source.normal_texture);
        self.material.occlusion_map = self.map(&source.occlusion_texture, Role::Data)?;
        self.material.occlusion_strength = scale(&source.occlusion_texture);
        let strength = source.extensions.emissive.emissive_strength.unwrap_or(1.0);
        self.material.emissive = source.emissive_factor.map(|channel| channel * strength).into();
        if self.material.emissive != Color::BLACK {
            self.material.emissive_map = self.map(&source.emissive_texture, Role::Color)?;
            // Without its map, what should glow in a few places would glow all over.
            if source.emissive_texture.is_some() && self.material.emissive_map.is_none() {
                self.material.emissive = Color::BLACK;
            }
        }
        Ok(())
    }

    fn metallic_roughness(&mut self) -> Result<()> {
        let model = &self.source.pbr_metallic_roughness;
        self.material.shading = Shading::Pbr;
        self.material.metallic = model.metallic_factor.unwrap_or(1.0);
        self.material.roughness = model.roughness_factor.unwrap_or(1.0);
        self.material.metallic_roughness_map =
            self.map(&model.metallic_roughness_texture, Role::Data)?;
        self.material.ior = self.source.extensions.ior.ior.unwrap_or(1.5);
        Ok(())
    }

    fn specular_glossiness(&mut self, model: &json::SpecularGlossiness) -> Result<()> {
        self.material.shading = Shading::SpecularGlossiness;
        self.material.color = color(model.diffuse_factor);
        self.material.texture = self.map(&model.diffuse_texture, Role::Color)?;
        self.material.specular_color = color(model.specular_factor);
        self.material.roughness = 1.0 - model.glossiness_factor.unwrap_or(1.0);
        self.material.specular_color_map =
            self.map(&model.specular_glossiness_texture, Role::Color)?;
        Ok(())
    }

    fn specular(&mut self, specular: &json::Specular) -> Result<()> {
        self.material.specular = specular.specular_factor.unwrap_or(1.0);
        // Only alpha is read, and that is linear in either role. Sharing the colour's saves a copy.
        self.material.specular_map = self.map(&specular.specular_texture, Role::Color)?;
        self.material.specular_color = color(specular.specular_color_factor);
        self.material.specular_color_map =
            self.map(&specular.specular_color_texture, Role::Color)?;
        Ok(())
    }

    fn clearcoat(&mut self, coat: &json::Clearcoat) -> Result<()> {
        if coat.clearcoat_factor == 0.0 {
            return Ok(());
        }
        self.material.clearcoat = coat.clearcoat_factor;
        self.material.clearcoat_map = self.map(&coat.clearcoat_texture, Role::Data)?;
        self.material.clearcoat_roughness = coat.clearcoat_roughness_factor;
        self.material.clearcoat_roughness_map =
            self.map(&coat.clearcoat_roughness_texture, Role::Data)?;
        self.material.clearcoat_normal_map =
            self.map(&coat.clearcoat_normal_texture, Role::Data)?;
        self.material.clearcoat_normal_scale = scale(&coat.clearcoat_normal_texture);
        Ok(())
    }

    /// Stands in for KHR_materials_transmission, by making the surface thinner.
    fn transmission(&mut self, glass: &json::Transmission) -> Result<()> {
        // Metal lets nothing through. Where a map says what is metal, take it that the glass is not.
        let mapped = self.source.pbr_metallic_roughness.metallic_roughness_texture.is_some();
        let metal = if mapped { 0.0 } else { self.material.metallic.clamp(0.0, 1.0) };
        let passing = CLEAREST_GLASS * glass.transmission_factor.clamp(0.0, 1.0) * (1.0 - metal);
        if passing == 0.0 {
            return Ok(());
        }
        if std::mem::replace(&mut self.material.alpha, Alpha::Blend) == Alpha::Opaque {
            self.material.color.a = 1.0;
        }
        let role = Role::Transmission((passing * 255.0).round() as u8);
        self.material.alpha_map = self.map(&glass.transmission_texture, role)?;
        if self.material.alpha_map.is_none() {
            self.material.color.a *= 1.0 - passing;
        }
        Ok(())
    }
}

/// A factor that is white by default.
fn color(factor: Option<impl Into<Color>>) -> Color {
    factor.map_or(Color::WHITE, Into::into)
}

fn scale(slot: &Slot) -> f32 {
    slot.as_ref().and_then(|info| info.scale).unwrap_or(1.0)
}
