//! The extensions that add a layer to the metallic-roughness material.

use super::{MaterialReader, color, scale};
use crate::error::Result;
use crate::formats::readers::gltf::images::Role;
use crate::formats::readers::gltf::json;

/// It stands for the default attenuation distance, which is infinite: nothing is absorbed.
const ENDLESS: f32 = 1e30;

impl MaterialReader<'_, '_> {
    pub(super) fn clearcoat(&mut self, coat: &json::Clearcoat) -> Result<()> {
        if coat.clearcoat_factor == 0.0 && !self.source.is_animated {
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

    pub(super) fn sheen(&mut self, sheen: &json::Sheen) -> Result<()> {
        if sheen.sheen_color_factor == [0.0; 3] && !self.source.is_animated {
            return Ok(());
        }
        self.material.sheen_color = sheen.sheen_color_factor.into();
        self.material.sheen_color_map = self.map(&sheen.sheen_color_texture, Role::Color)?;
        self.material.sheen_roughness = sheen.sheen_roughness_factor;
        self.material.sheen_roughness_map =
            self.map(&sheen.sheen_roughness_texture, Role::Color)?;
        Ok(())
    }

    pub(super) fn iridescence(&mut self, film: &json::Iridescence) -> Result<()> {
        if film.iridescence_factor == 0.0 && !self.source.is_animated {
            return Ok(());
        }
        self.material.iridescence = film.iridescence_factor;
        self.material.iridescence_map = self.map(&film.iridescence_texture, Role::Data)?;
        self.material.iridescence_ior = film.iridescence_ior.unwrap_or(1.3);
        self.material.iridescence_thickness = film.iridescence_thickness_maximum.unwrap_or(400.0);
        self.material.iridescence_thickness_min =
            film.iridescence_thickness_minimum.unwrap_or(100.0);
        self.material.iridescence_thickness_map =
            self.map(&film.iridescence_thickness_texture, Role::Data)?;
        Ok(())
    }

    pub(super) fn anisotropy(&mut self, brushed: &json::Anisotropy) -> Result<()> {
        if brushed.anisotropy_strength == 0.0 && !self.source.is_animated {
            return Ok(());
        }
        self.material.anisotropy = brushed.anisotropy_strength;
        self.material.anisotropy_rotation = brushed.anisotropy_rotation.to_degrees();
        self.material.anisotropy_map = self.map(&brushed.anisotropy_texture, Role::Data)?;
        Ok(())
    }

    pub(super) fn diffuse_transmission(&mut self, leaf: &json::DiffuseTransmission) -> Result<()> {
        if leaf.diffuse_transmission_factor == 0.0 && !self.source.is_animated {
            return Ok(());
        }
        self.material.diffuse_transmission = leaf.diffuse_transmission_factor;
        self.material.diffuse_transmission_map =
            self.map(&leaf.diffuse_transmission_texture, Role::Color)?;
        self.material.diffuse_transmission_color = color(leaf.diffuse_transmission_color_factor);
        self.material.diffuse_transmission_color_map =
            self.map(&leaf.diffuse_transmission_color_texture, Role::Color)?;
        Ok(())
    }

    pub(super) fn transmission(&mut self, glass: &json::Transmission) -> Result<()> {
        if glass.transmission_factor == 0.0 && !self.source.is_animated {
            return Ok(());
        }
        self.material.transmission = glass.transmission_factor;
        self.material.transmission_map = self.map(&glass.transmission_texture, Role::Data)?;
        Ok(())
    }

    /// It comes after both kinds of transmission, without which it cannot be seen.
    pub(super) fn volume(&mut self, volume: &json::Volume) -> Result<()> {
        self.material.thickness = volume.thickness_factor;
        if self.material.has_volume() || self.source.is_animated {
            self.material.thickness_map = self.map(&volume.thickness_texture, Role::Data)?;
        }
        let distance = volume.attenuation_distance.filter(|it| it.is_normal() && *it > 0.0);
        if distance.is_some() || self.source.is_animated {
            self.material.attenuation_distance = distance.unwrap_or(ENDLESS);
            self.material.attenuation_color = color(volume.attenuation_color);
        }
        self.material.dispersion = self.source.extensions.dispersion.dispersion;
        Ok(())
    }
}
