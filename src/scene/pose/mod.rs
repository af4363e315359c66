//! A scene at one moment, flattened: every part, light and camera in the world.

mod deform;
pub(crate) mod hierarchy;
mod lines;
mod materials;
mod strokes;

use std::borrow::Cow;

use glam::DMat4;

use self::hierarchy::Placements;
pub(crate) use self::lines::FeatureLines;
use self::materials::MaterialPoser;
pub(crate) use self::materials::PosedMaterial;
use self::strokes::Stroking;
use super::animation::drivers::Driven;
use super::animation::keyframes::Track;
use super::{Camera, Light, Mesh, Scene, Transform, View, validate};
use crate::error::{Error, Result};
use crate::raster::{Pen, Primitives, StrokeTriangle, strip_triangle};

/// A scene with its hierarchy and animation worked out.
pub(crate) struct Pose<'a> {
    pub view: View,
    /// In input order, which settles ties in depth.
    pub instances: Vec<Instance<'a>>,
    /// In the world, with no parent, and with `w` either 0 or 1. Directions have unit length.
    pub lights: Vec<Light>,
}

/// One part of one object, in the world.
#[derive(Clone)]
pub(crate) struct Instance<'a> {
    /// Owned when it was made for this moment, as by a skin.
    pub mesh: Cow<'a, Mesh>,
    pub material: PosedMaterial<'a>,
    pub world_from_model: DMat4,
    /// The value of the id pass: the object's index among those that have parts.
    pub id: u32,
    /// What the triangle-id pass adds: the triangles in the object's earlier parts.
    pub first_triangle: u32,
    pub decal: bool,
    /// With this, the instance draws the mesh's lines and points in place of its triangles. They are
    /// never culled by facing, are unlit if the mesh has no normals, and cast no shadow.
    pub stroking: Option<Box<Stroking>>,
}

/// An instance's `id` and `first_triangle`, which tell its triangles from all others.
pub(crate) type PartId = (u32, u32);

impl Instance<'_> {
    /// The `id` of a surface that the renderer adds, which no pass or wireframe shows.
    pub const NO_OBJECT: u32 = u32::MAX;

    #[inline]
    pub fn is_stroke(&self) -> bool {
        self.stroking.is_some()
    }

    /// What the rasterizer is to draw.
    #[inline]
    pub fn primitives(&self) -> Primitives<'_> {
        match &self.stroking {
            None => Primitives::Triangles(self.mesh.clusters()),
            Some(stroking) => {
                Primitives::Strokes(self.mesh.stroke_clusters(), self.mesh.strokes(), &stroking.pen)
            }
        }
    }

    /// The homogeneous corners of a triangle that the rasterizer has drawn of the instance.
    pub fn corners(&self, triangle: i32) -> [[f32; 4]; 3] {
        let Some(stroking) = &self.stroking else {
            return self.mesh.data().corners(triangle as usize);
        };
        let (triangle, mut strip, mut count) =
            (StrokeTriangle(triangle), [[0.0; 4]; Pen::MOST_CORNERS], 0);
        stroking.pen.outline(&self.mesh.strokes(), (triangle.stroke(), None), |_, corners| {
            strip[count..][..corners.len()].copy_from_slice(corners);
            count += corners.len();
        });
        strip_triangle(triangle.place()).map(|corner| strip[corner])
    }

    pub fn part(&self) -> PartId {
        (self.id, self.first_triangle)
    }

    /// What the triangle-id pass calls one of the mesh's triangles.
    #[inline]
    pub fn triangle_id(&self, triangle: u32) -> i32 {
        let own = self.mesh.data().triangle_ids.get(triangle as usize).copied();
        if self.is_stroke() {
            -1
        } else {
            own.unwrap_or(self.first_triangle.saturating_add(triangle)) as i32
        }
    }
}

impl Scene {
    /// How long the scene's animation lasts, in seconds; 0 if nothing moves.
    ///
    /// [`Scene::time`] picks the moment to draw. Past either end, the pose at that end holds.
    pub fn duration(&self) -> f64 {
        let objects = self.objects.iter().flat_map(|object| {
            let materials = object.parts.iter().flat_map(|part| part.material.drivers.tracks());
            object.rig.tracks().chain(materials)
        });
        let lights = self.lights.iter().flat_map(|light| light.drivers.tracks());
        let cameras = self.cameras.iter().flat_map(|camera| camera.drivers.tracks());
        let tracks = objects.chain(lights).chain(cameras);
        tracks.map(Track::end).fold(0.0, f64::max)
    }

    /// The camera as it stands in the world at the scene's time, with no parent.
    ///
    /// # Errors
    ///
    /// If a parent does not exist, or the parents form a cycle.
    pub fn world_camera(&self) -> Result<Camera> {
        self.place_camera(&self.placements()?)
    }

    /// For each object, the transform from its own space to the world at the scene's time.
    ///
    /// # Errors
    ///
    /// If a parent does not exist, or the parents form a cycle.
    pub fn world_transforms(&self) -> Result<Vec<Transform>> {
        let placements = self.placements()?;
        let indices = 0..self.objects.len();
        Ok(indices.map(|index| Transform(*placements.of(index))).collect())
    }

    /// Checks every number that drawing depends on, and flattens the scene.
    pub(crate) fn pose(&self) -> Result<Pose<'_>> {
        validate::image(&self.image)?;
        if let Some(environment) = &self.environment {
            validate::environment(environment).map_err(|error| error.at("the environment"))?;
        }
        let placements = self.placements()?;
        let lights = self.lights.iter().enumerate().map(|(index, light)| {
            let matrix = placements.of_parent(light.parent, "a light")?;
            let mut light = light.at(self.time);
            light.shadows |= self.image.shadows;
            // It stays in the list, since a scene with no light at all is given the studio's.
            if light.parent.is_some_and(|parent| placements.is_hidden(parent)) {
                (light.intensity, light.shadows) = (0.0, false);
            }
            light.in_world(matrix).map_err(|error| error.at(format!("light {index}")))
        });
        Ok(Pose {
            view: self.place_camera(&placements)?.view(self.image.size)?,
            lights: lights.collect::<Result<_>>()?,
            instances: self.instances(&placements)?,
        })
    }

    fn place_camera(&self, placements: &Placements<'_>) -> Result<Camera> {
        Ok(match placements.of_parent(self.camera.parent, "the camera")? {
            Some(matrix) => self.mounted_camera(matrix).at(self.time),
            None => self.camera.at(self.time),
        })
    }

    pub(in crate::scene) fn instances(
        &self,
        placements: &Placements<'_>,
    ) -> Result<Vec<Instance<'_>>> {
        let mut deforms = false;
        let mut instances = Vec::with_capacity(self.objects.len());
        let mut materials = MaterialPoser::new(self.time);
        let drawn = self.objects.iter().enumerate().filter(|(_, object)| !object.parts.is_empty());
        for (id, (index, object)) in (0..).zip(drawn) {
            if placements.is_hidden(index) {
                continue;
            }
            let at_object = |error: Error| error.at(self.describe(index));
            let world_from_model = placements.of(index);
            if !is_finite(world_from_model) {
                return Err(at_object(Error::invalid("a number in the transform is not finite")));
            }
            let mut first_triangle = 0_u32;
            for part in &object.parts {
                deforms |= part.deformation.is_some();
                instances.push(Instance {
                    mesh: Cow::Borrowed(&part.mesh),
                    material: materials.pose(&part.material).map_err(at_object)?,
                    world_from_model: *world_from_model,
                    id,
                    first_triangle,
                    decal: placements.is_decal(index),
                    stroking: None,
                });
                first_triangle = first_triangle.saturating_add(part.mesh.triangles().len() as u32);
            }
        }
        if deforms {
            self.deform(placements, &mut instances)?;
        }
        Ok(instances)
    }
}

/// Zero times a number is zero unless that is infinite or NaN. This form needs no branches.
#[inline]
fn is_finite(m: &DMat4) -> bool {
    ((m.x_axis * 0.0 + m.y_axis * 0.0) + (m.z_axis * 0.0 + m.w_axis * 0.0)).element_sum() == 0.0
}
