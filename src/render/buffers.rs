//! The memory that a frame is drawn into.

use glam::{DVec3, Vec3};

use crate::error::{Error, Result};
use crate::raster::Tile;
use crate::tiles::{Band, TileRows};
use crate::{memory, parallel};

/// The nearest surface at each pixel's centre, row by row from the top. Transparent ones count, down
/// to [`ImageSettings::min_opacity`](crate::ImageSettings::min_opacity).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Passes {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// The distance along the view axis in scene units, infinite at infinity, and 0 where there is
    /// nothing. With [`Projection::Clip`](crate::Projection::Clip) it is `w`. From an eye at
    /// infinity it counts from the target, so it can be 0 or less on a surface: `ids` tells.
    pub depth: Vec<f32>,
    /// The unit normal in the world, or zeros.
    pub normals: Vec<[f32; 3]>,
    /// The index of the object among those that have parts, or -1.
    pub ids: Vec<i32>,
    /// The index of the triangle in its object, in input order, or -1.
    pub triangle_ids: Vec<i32>,
}

impl Passes {
    pub(super) fn zeroed(size: [u32; 2]) -> Result<Self> {
        let area = memory::area(size);
        Ok(Self {
            size,
            depth: memory::zeroed(area)?,
            normals: memory::zeroed(area)?,
            ids: memory::zeroed(area)?,
            triangle_ids: memory::zeroed(area)?,
        })
    }

    pub(super) fn buffers(&mut self) -> Buffers<'_> {
        Buffers {
            depth: Some(&mut self.depth),
            normals: Some(&mut self.normals),
            ids: Some(&mut self.ids),
            triangle_ids: Some(&mut self.triangle_ids),
            ..Buffers::default()
        }
    }
}

/// A caller's own memory, for [`Frame::draw_into`](crate::Frame::draw_into). Each buffer has one
/// value a pixel, row by row from the top, and only those that are given are worked out.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Buffers<'a> {
    /// The picture, as in an [`Image`](crate::Image).
    pub color: Option<&'a mut [[u8; 4]]>,
    /// As [`Passes::depth`].
    pub depth: Option<&'a mut [f32]>,
    /// As [`Passes::normals`].
    pub normals: Option<&'a mut [[f32; 3]]>,
    /// As [`Passes::ids`].
    pub ids: Option<&'a mut [i32]>,
    /// As [`Passes::triangle_ids`].
    pub triangle_ids: Option<&'a mut [i32]>,
    /// The normals in the camera's space, where x is right, y is up and z is towards the viewer.
    pub camera_normals: Option<&'a mut [[f32; 3]]>,
    /// The surface's own colour, with no light, as sRGB with an alpha of 255; or zeros.
    pub base_color: Option<&'a mut [[u8; 4]]>,
}

/// One tile's share of [`Buffers`].
pub(super) struct TileBuffers<'a> {
    pub tile: Tile,
    pub color: Option<TileRows<'a, [u8; 4]>>,
    pub depth: Option<TileRows<'a, f32>>,
    pub normals: Option<TileRows<'a, [f32; 3]>>,
    pub ids: Option<TileRows<'a, i32>>,
    pub triangle_ids: Option<TileRows<'a, i32>>,
    pub base_color: Option<TileRows<'a, [u8; 4]>>,
}

impl<'a> Buffers<'a> {
    /// The name and the length of each buffer that is given.
    fn given(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let lengths = [
            ("color", self.color.as_deref().map(<[_]>::len)),
            ("depth", self.depth.as_deref().map(<[_]>::len)),
            ("normals", self.normals.as_deref().map(<[_]>::len)),
            ("ids", self.ids.as_deref().map(<[_]>::len)),
            ("triangle_ids", self.triangle_ids.as_deref().map(<[_]>::len)),
            ("camera_normals", self.camera_normals.as_deref().map(<[_]>::len)),
            ("base_color", self.base_color.as_deref().map(<[_]>::len)),
        ];
        lengths.into_iter().filter_map(|(name, length)| Some((name, length?)))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.given().next().is_none()
    }

    /// Whether any buffer but the colour is given.
    pub(super) fn has_passes(&self) -> bool {
        self.given().count() > usize::from(self.color.is_some())
    }

    pub(super) fn check(&self, size @ [width, height]: [u32; 2]) -> Result<()> {
        match self.given().find(|&(_, length)| length != memory::area(size)) {
            Some((name, length)) => Err(Error::invalid(format!(
                "`{name}` has {length} values, and is to hold {height} rows of {width} pixels"
            ))),
            None => Ok(()),
        }
    }

    /// Has `draw` fill every buffer but the camera's normals, which are the world's turned to `axes`.
    pub(super) fn with_camera_normals(
        self,
        axes: [DVec3; 3],
        draw: impl FnOnce(Buffers<'_>) -> Result<()>,
    ) -> Result<()> {
        let Some(turned) = self.camera_normals else { return draw(self) };
        let mut normals = self.normals;
        let drawn = Some(normals.as_deref_mut().unwrap_or(turned));
        draw(Buffers { normals: drawn, camera_normals: None, ..self })?;
        normals.into_iter().for_each(|normals| turned.copy_from_slice(normals));
        parallel::update(turned, |_, normal| {
            let world = Vec3::from(*normal).as_dvec3();
            // Adding zero turns -0 into 0.
            *normal = axes.map(|axis| axis.dot(world) as f32 + 0.0);
        });
        Ok(())
    }

    pub(super) fn split(self, band: &Band) -> Vec<TileBuffers<'a>> {
        fn shares<'a, P>(band: &Band, pixels: Option<&'a mut [P]>) -> Vec<TileRows<'a, P>> {
            pixels.map_or_else(Vec::new, |pixels| band.split(pixels))
        }
        let mut color = shares(band, self.color).into_iter();
        let mut depth = shares(band, self.depth).into_iter();
        let mut normals = shares(band, self.normals).into_iter();
        let mut ids = shares(band, self.ids).into_iter();
        let mut triangle_ids = shares(band, self.triangle_ids).into_iter();
        let mut base_color = shares(band, self.base_color).into_iter();
        let share = |tile| TileBuffers {
            tile,
            color: color.next(),
            depth: depth.next(),
            normals: normals.next(),
            ids: ids.next(),
            triangle_ids: triangle_ids.next(),
            base_color: base_color.next(),
        };
        band.tiles().map(share).collect()
    }
}
