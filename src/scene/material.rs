//! What a surface looks like.

use super::Transform;
use super::animation::drivers::Drivers;
use crate::color::Color;
use crate::texture::{Texture, Wrap};

/// What a surface looks like. Each map multiplies the value that it is named after.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// How the surface answers light. Lambert by default.
    pub shading: Shading,
    /// The base colour and opacity. White by default.
    pub color: Color,
    /// Multiplies `color`, alpha included.
    pub texture: Option<Map>,
    /// Its red channel multiplies the opacity.
    pub alpha_map: Option<Map>,
    /// Rows of a matrix that acts on the base colour's RGBA, after textures and vertex colours.
    pub color_matrix: Option<[[f32; 4]; 4]>,
    /// What the opacity means. Opaque by default.
    pub alpha: Alpha,
    /// Whether back faces are drawn too. Off by default.
    pub double_sided: bool,
    /// Light that the surface gives off. Black by default.
    pub emissive: Color,
    /// Multiplies `emissive`.
    pub emissive_map: Option<Map>,
    /// Normals in tangent space, with +y along increasing v.
    pub normal_map: Option<Map>,
    /// Scales the tilt of `normal_map`. 1 by default.
    pub normal_scale: f32,
    /// Its red channel dims the environment's light.
    pub occlusion_map: Option<Map>,
    /// How much of `occlusion_map` applies, from 0 to 1 (the default).
    pub occlusion_strength: f32,
    /// The strength of the highlight. With Phong it is the highlight's height; with PBR it scales
    /// the reflection of non-metals. 1 by default.
    pub specular: f32,
    /// PBR: its alpha channel multiplies `specular`.
    pub specular_map: Option<Map>,
    /// Tints the highlight. White by default.
    pub specular_color: Color,
    /// PBR: multiplies `specular_color`.
    pub specular_color_map: Option<Map>,
    /// Phong: the exponent of the highlight, from 0 up. 32 by default.
    pub shininess: f32,
    /// PBR: from 0, the default, to 1 for bare metal.
    pub metallic: f32,
    /// PBR: from 0 for a mirror to 1. 0.5 by default.
    pub roughness: f32,
    /// PBR: its green channel multiplies `roughness`, and its blue one `metallic`.
    pub metallic_roughness_map: Option<Map>,
    /// PBR: if present, its blue channel multiplies `metallic` in place of the map above. It is for
    /// formats in which the two maps can lie differently on the surface.
    pub(crate) metallic_map: Option<Map>,
    /// PBR: the index of refraction, which sets how much a non-metal reflects. 1.5 by default.
    pub ior: f32,
    /// PBR: the strength of a clear varnish, from 0 (the default) to 1.
    pub clearcoat: f32,
    /// PBR: its red channel multiplies `clearcoat`.
    pub clearcoat_map: Option<Map>,
    /// PBR: the roughness of the varnish, from 0 (the default) to 1.
    pub clearcoat_roughness: f32,
    /// PBR: its green channel multiplies `clearcoat_roughness`.
    pub clearcoat_roughness_map: Option<Map>,
    /// PBR: the varnish's own normals.
    pub clearcoat_normal_map: Option<Map>,
    /// PBR: scales the tilt of `clearcoat_normal_map`. 1 by default.
    pub clearcoat_normal_scale: f32,
    /// PBR: the colour of fibres that catch the light at a glancing angle, as on velvet. Black, the
    /// default, is none.
    pub sheen_color: Color,
    /// PBR: multiplies `sheen_color`.
    pub sheen_color_map: Option<Map>,
    /// PBR: how far the fibres lean, from 0 (the default) for a thin rim of light to 1.
    pub sheen_roughness: f32,
    /// PBR: its alpha channel multiplies `sheen_roughness`.
    pub sheen_roughness_map: Option<Map>,
    /// PBR: the strength of a thin film's colours, as on a bubble, from 0 (the default) to 1.
    pub iridescence: f32,
    /// PBR: its red channel multiplies `iridescence`.
    pub iridescence_map: Option<Map>,
    /// PBR: the film's index of refraction. 1.3 by default.
    pub iridescence_ior: f32,
    /// PBR: the film's thickness in nanometres. 400 by default.
    pub iridescence_thickness: f32,
    /// PBR: its thickness where `iridescence_thickness_map` is 0. 100 by default.
    pub iridescence_thickness_min: f32,
    /// PBR: its green channel runs from `iridescence_thickness_min` to `iridescence_thickness`.
    pub iridescence_thickness_map: Option<Map>,
    /// PBR: how far reflections stretch along the tangent, as on brushed metal, from 0 (the default)
    /// to 1. A mesh with no tangents uses the way that u grows.
    pub anisotropy: f32,
    /// PBR: turns that direction counter-clockwise, in degrees. 0 by default.
    pub anisotropy_rotation: f32,
    /// PBR: its red and green channels hold the direction, as in a normal map, and its blue one
    /// multiplies `anisotropy`.
    pub anisotropy_map: Option<Map>,
    /// PBR: the share of the matte light that comes out on the other side, as in a leaf, from 0 (the
    /// default) to 1.
    pub diffuse_transmission: f32,
    /// PBR: its alpha channel multiplies `diffuse_transmission`.
    pub diffuse_transmission_map: Option<Map>,
    /// PBR: tints that light, in place of the base colour. White by default.
    pub diffuse_transmission_color: Color,
    /// PBR: multiplies `diffuse_transmission_color`.
    pub diffuse_transmission_color_map: Option<Map>,
    /// PBR: the share of the matte light that passes straight through instead, in the base colour, as
    /// in glass. From 0 (the default) to 1. `roughness` blurs what is behind.
    pub transmission: f32,
    /// PBR: its red channel multiplies `transmission`.
    pub transmission_map: Option<Map>,
    /// PBR: how far light travels inside, in the mesh's own units. At 0, the default, the surface is a
    /// thin wall, which neither bends nor absorbs it.
    pub thickness: f32,
    /// PBR: its green channel multiplies `thickness`.
    pub thickness_map: Option<Map>,
    /// PBR: what is left of white light after `attenuation_distance` inside. White by default.
    pub attenuation_color: Color,
    /// PBR: that distance, in the world's units. 1 by default.
    pub attenuation_distance: f32,
    /// PBR: how far `thickness` splits the colours, as 20 over the Abbe number. 0 by default.
    pub dispersion: f32,
    /// The width of lines and points, in pixels. 1.5 by default.
    pub width: f32,
    /// Widens lines and points to at least this share of the picture's shorter side.
    pub(crate) least_relative_width: f32,
    /// Whether the emission is added even without lighting, as glTF asks of points and lines.
    pub(crate) emits_unlit: bool,
    /// Whether a mask also cuts the surface away where it is [clear](Self::CLEAR), as for a shadow.
    pub(crate) cuts_out_glass: bool,
    /// What a model's animation changes.
    pub(crate) drivers: Drivers<Self>,
    /// Whether it stands in for a material that a glTF or scene file left out.
    pub(crate) is_stand_in: bool,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            shading: Shading::Lambert,
            color: Color::WHITE,
            texture: None,
            alpha_map: None,
            color_matrix: None,
            alpha: Alpha::Opaque,
            double_sided: false,
            emissive: Color::BLACK,
            emissive_map: None,
            normal_map: None,
            normal_scale: 1.0,
            occlusion_map: None,
            occlusion_strength: 1.0,
            specular: 1.0,
            specular_map: None,
            specular_color: Color::WHITE,
            specular_color_map: None,
            shininess: 32.0,
            metallic: 0.0,
            roughness: 0.5,
            metallic_roughness_map: None,
            metallic_map: None,
            ior: 1.5,
            clearcoat: 0.0,
            clearcoat_map: None,
            clearcoat_roughness: 0.0,
            clearcoat_roughness_map: None,
            clearcoat_normal_map: None,
            clearcoat_normal_scale: 1.0,
            sheen_color: Color::BLACK,
            sheen_color_map: None,
            sheen_roughness: 0.0,
            sheen_roughness_map: None,
            iridescence: 0.0,
            iridescence_map: None,
            iridescence_ior: 1.3,
            iridescence_thickness: 400.0,
            iridescence_thickness_min: 100.0,
            iridescence_thickness_map: None,
            anisotropy: 0.0,
            anisotropy_rotation: 0.0,
            anisotropy_map: None,
            diffuse_transmission: 0.0,
            diffuse_transmission_map: None,
            diffuse_transmission_color: Color::WHITE,
            diffuse_transmission_color_map: None,
            transmission: 0.0,
            transmission_map: None,
            thickness: 0.0,
            thickness_map: None,
            attenuation_color: Color::WHITE,
            attenuation_distance: 1.0,
            dispersion: 0.0,
            width: 1.5,
            least_relative_width: 0.0,
            emits_unlit: false,
            cuts_out_glass: false,
            drivers: Drivers::default(),
            is_stand_in: false,
        }
    }
}

impl Material {
    /// Glass casts no shadow where its transmission, less what metal stops, is more than this.
    pub(crate) const CLEAR: f32 = 0.5;

    /// The base texture, if its alpha cuts the surface out or blends it.
    pub(crate) fn cut_out(&self) -> Option<&Map> {
        self.texture.as_ref().filter(|_| self.alpha != Alpha::Opaque)
    }

    /// Whether a lamp on the far side of the surface shows on the near one.
    pub(crate) fn is_lit_from_behind(&self) -> bool {
        self.diffuse_transmission > 0.0 || self.is_glass()
    }

    /// Whether light that passes through the surface enters a solid.
    pub(crate) fn has_volume(&self) -> bool {
        self.thickness > 0.0 && self.is_lit_from_behind()
    }

    /// Whether what is behind the surface may show through it, by transmission.
    #[inline]
    pub(crate) fn is_glass(&self) -> bool {
        self.transmission > 0.0
            && self.shading.is_physical()
            && (self.metallic < 1.0 || self.map_of_metal().is_some())
    }

    /// The map whose blue channel multiplies `metallic`.
    pub(crate) fn map_of_metal(&self) -> &Option<Map> {
        if self.metallic_map.is_some() { &self.metallic_map } else { &self.metallic_roughness_map }
    }

    pub(crate) fn maps(&self) -> impl Iterator<Item = &Map> {
        self.named_maps().map(|(_, map)| map)
    }

    /// Each map that it has, with the name of its field.
    pub(crate) fn named_maps(&self) -> impl Iterator<Item = (&'static str, &Map)> {
        macro_rules! named {
            ($(&$material:ident.$field:ident,)*) => { [$((stringify!($field), &$material.$field)),*] };
        }
        let maps = named![
            &self.texture,
            &self.alpha_map,
            &self.emissive_map,
            &self.normal_map,
            &self.occlusion_map,
            &self.specular_map,
            &self.specular_color_map,
            &self.metallic_roughness_map,
            &self.metallic_map,
            &self.clearcoat_map,
            &self.clearcoat_roughness_map,
            &self.clearcoat_normal_map,
            &self.sheen_color_map,
            &self.sheen_roughness_map,
            &self.iridescence_map,
            &self.iridescence_thickness_map,
            &self.anisotropy_map,
            &self.diffuse_transmission_map,
            &self.diffuse_transmission_color_map,
            &self.transmission_map,
            &self.thickness_map,
        ];
        maps.into_iter().filter_map(|(name, map)| Some((name, map.as_ref()?)))
    }
}

/// How a surface answers light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// It shows its base colour, whatever the light.
    Unlit,
    /// Matte.
    Lambert,
    /// Matte, with a Blinn-Phong highlight.
    Phong,
    /// glTF's metallic-roughness model.
    Pbr,
    /// glTF's older specular-glossiness model: the base colour is the diffuse colour,
    /// `specular_color` is the reflectance head on, and the alpha channel of `specular_color_map`
    /// multiplies the glossiness, `1 - roughness`.
    SpecularGlossiness,
}

impl Shading {
    /// Whether it is one of glTF's models, which reflect the environment.
    pub(crate) fn is_physical(self) -> bool {
        matches!(self, Self::Pbr | Self::SpecularGlossiness)
    }
}

/// What a surface's opacity means.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Alpha {
    /// Nothing.
    Opaque,
    /// The surface is cut away where its opacity is below this.
    Mask(f32),
    /// What is behind shows through.
    Blend,
}

/// A texture, and how it lies on a surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Map {
    /// The picture. Its bottom left corner is at (0, 0) and its top right one at (1, 1).
    pub texture: Texture,
    /// Where (s, t, r, q) come from. The mesh's first set of UVs by default.
    pub coordinates: Coordinates,
    /// Acts on (s, t, r, q). The texture is read at (s/q, t/q), and is black where q is negative.
    pub transform: Transform,
    /// What lies past the edges, across and up. It repeats by default.
    pub wrap: [Wrap; 2],
    /// Trilinear by default.
    pub filter: Filter,
}

impl From<Texture> for Map {
    fn from(texture: Texture) -> Self {
        Self {
            texture,
            coordinates: Coordinates::Uv(0),
            transform: Transform::IDENTITY,
            wrap: [Wrap::Repeat; 2],
            filter: Filter::Trilinear,
        }
    }
}

/// The source of a map's (s, t, r, q).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// (u, v, 0, 1) from one of the mesh's sets of UVs, or (0, 0, 0, 1) if it lacks that set.
    Uv(usize),
    /// The position in the mesh's own space.
    Model,
    /// The position in the world.
    World,
}

/// How texels are blended into a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// The nearest texel, with no mipmaps.
    Nearest,
    /// The nearest texel where texels are larger than pixels, and trilinear where they are smaller.
    Pixelated,
    /// The four nearest texels, with no mipmaps.
    Bilinear,
    /// Bilinear in the two nearest mipmaps.
    Trilinear,
    /// Up to 16 trilinear taps along the pixel's footprint, which stays sharp at a glancing angle.
    Anisotropic,
}
