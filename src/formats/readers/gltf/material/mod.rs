//! Converts glTF's materials, with their extensions, to clipless's.

mod layers;

use std::sync::Arc;

use super::file::File;
use super::images::Role;
use super::json::{self, AlphaMode, TextureInfo, TextureSlot, Whole};
use super::support::unsupported;
use super::texture;
use crate::color::Color;
use crate::error::Result;
use crate::scene::{Alpha, Map, Material, MeshBuilder, Shading};

/// Gives the map for a texture, unless its image is missing.
pub type Maps<'a> = dyn FnMut(&TextureInfo, Role) -> Result<Option<Map>> + 'a;

/// What a material will need, known before any image is decoded.
#[derive(Default)]
pub struct MaterialNeeds {
    pub images: Vec<(Whole, Role)>,
    pub normal_map: Option<NormalMapping>,
}

/// What a material's normal map, or its anisotropy, asks of the primitives that use it.
#[derive(Clone, Copy)]
pub struct NormalMapping {
    /// The set of UVs that tangents follow.
    pub uv_set: usize,
    /// Whether the map can be seen from behind, or is rotated or mirrored by its transform.
    is_turned: bool,
}

impl NormalMapping {
    fn new(info: &TextureInfo, double_sided: bool) -> Self {
        let transform = &info.extensions.transform;
        let mirrors = transform.scale.is_some_and(|[u, v]| u <= 0.0 || v <= 0.0);
        Self {
            uv_set: info.uv_set(),
            is_turned: double_sided || mirrors || transform.rotation != 0.0,
        }
    }

    /// Whether tangents must be generated for `mesh`. Without them the shader takes each triangle's
    /// from the map as it appears, which is right for a flat triangle unless the map is turned.
    pub fn needs_tangents(self, mesh: &MeshBuilder) -> bool {
        mesh.tangents.is_empty() && (!mesh.normals.is_empty() || self.is_turned)
    }
}

impl MaterialNeeds {
    /// Reads the material once with no images, to see which it asks for.
    pub fn new(file: &File, index: Option<Whole>) -> Result<Self> {
        let mut needs = Self::default();
        let material = read(file, index, &mut |info, role| {
            needs.images.extend(texture::image(file, info)?.map(|image| (image, role)));
            Ok(None)
        })?;
        if let Some(index) = index.filter(|_| material.shading != Shading::Unlit) {
            let source = file.json.materials.get(index)?;
            let coat = source.extensions.clearcoat.clearcoat_normal_texture.as_ref();
            needs.normal_map = source
                .normal_texture
                .as_ref()
                .or(coat)
                .map(|info| NormalMapping::new(info, source.double_sided));
            if material.anisotropy > 0.0 {
                let own = source.extensions.anisotropy.anisotropy_texture.as_ref();
                let uv_set = needs.normal_map.map(|map| map.uv_set).or(own.map(|own| own.uv_set()));
                needs.normal_map =
                    Some(NormalMapping { uv_set: uv_set.unwrap_or(0), is_turned: true });
            }
        }
        Ok(needs)
    }
}

/// The material at `index`, or glTF's default one. It asks `maps` only for what can be seen.
pub fn read(file: &File, index: Option<Whole>, maps: &mut Maps) -> Result<Material> {
    let mut convert = |source: &json::Material| {
        let mut reader = MaterialReader { source, maps, material: Material::default() };
        reader.read()?;
        warn_of_extensions(file, source);
        Ok(reader.material)
    };
    match index {
        Some(index) => file.json.materials.read(index, convert),
        None => Ok(Material { is_stand_in: true, ..convert(&json::Material::default())? }),
    }
}

/// `material` as it applies to `mesh`, which differs only for points and lines.
///
/// With no normals they are unlit, and show the sum of the base colour and the emission. With
/// normals but no tangents they are lit, and ignore normal maps.
pub fn adapted(material: &Arc<Material>, mesh: &MeshBuilder) -> Arc<Material> {
    let mut material = Arc::clone(material);
    if !mesh.triangles.is_empty() {
        return material;
    }
    if mesh.normals.is_empty()
        && (material.emissive != Color::BLACK || !material.drivers.is_empty())
    {
        Arc::make_mut(&mut material).emits_unlit = true;
    }
    let has_normal_map = material.normal_map.is_some() || material.clearcoat_normal_map.is_some();
    if mesh.tangents.is_empty() && has_normal_map {
        let plain = Arc::make_mut(&mut material);
        (plain.normal_map, plain.clearcoat_normal_map) = (None, None);
    }
    material
}

/// The warnings name no material, so that each extension gets one however often it is used.
fn warn_of_extensions(file: &File, source: &json::Material) {
    for name in source.extensions.others.keys() {
        file.warn(unsupported(format!("{name} is not supported; the base material is drawn")));
    }
}

struct MaterialReader<'a, 'b> {
    source: &'a json::Material,
    maps: &'a mut Maps<'b>,
    material: Material,
}

impl MaterialReader<'_, '_> {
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
        self.sheen(&extensions.sheen)?;
        self.iridescence(&extensions.iridescence)?;
        self.anisotropy(&extensions.anisotropy)?;
        self.diffuse_transmission(&extensions.diffuse_transmission)?;
        self.transmission(&extensions.transmission)?;
        self.volume(&extensions.volume)
    }

    fn map(&mut self, slot: &TextureSlot, role: Role) -> Result<Option<Map>> {
        slot.as_ref().map_or(Ok(None), |info| (self.maps)(info, role))
    }

    fn coverage(&mut self) {
        self.material.alpha = match self.source.alpha_mode {
            AlphaMode::Opaque => Alpha::Opaque,
            AlphaMode::Mask => match self.source.alpha_cutoff.unwrap_or(0.5) {
                // Nothing is cut away, so clear texels show, and must keep their own colour.
                ..=0.0 => Alpha::Opaque,
                cutoff => Alpha::Mask(cutoff),
            },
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

    /// Reads the maps that metallic-roughness and specular-glossiness have in common.
    fn surface(&mut self) -> Result<()> {
        let source = self.source;
        self.material.normal_map = self.map(&source.normal_texture, Role::Data)?;
        self.material.normal_scale = scale(&source.normal_texture);
        self.material.occlusion_map = self.map(&source.occlusion_texture, Role::Data)?;
        self.material.occlusion_strength = scale(&source.occlusion_texture);
        let strength = source.extensions.emissive.emissive_strength.unwrap_or(1.0);
        self.material.emissive = source.emissive_factor.map(|channel| channel * strength).into();
        if self.material.emissive != Color::BLACK || source.is_animated {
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
}

/// A factor that is white by default.
fn color(factor: Option<impl Into<Color>>) -> Color {
    factor.map_or(Color::WHITE, Into::into)
}

fn scale(slot: &TextureSlot) -> f32 {
    slot.as_ref().and_then(|info| info.scale).unwrap_or(1.0)
}
