//! Drawing a frame in bands, so that it can be cancelled part-way.

use std::ops::Range;

use clipless::{Frame, Image, Pass, Passes, Result};

/// What the window shows of a scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    pub name: &'static str,
    pub pass: Pass,
    pub has_wireframe: bool,
}

impl Mode {
    pub const ALL: [Self; 5] = [
        Self { name: "colour", pass: Pass::Color, has_wireframe: false },
        Self { name: "depth", pass: Pass::Depth, has_wireframe: false },
        Self { name: "normals", pass: Pass::Normals, has_wireframe: false },
        Self { name: "ids", pass: Pass::Ids, has_wireframe: false },
        Self { name: "wireframe", pass: Pass::Color, has_wireframe: true },
    ];
}

/// The pixels that `render` would write, drawn about `rows` at a time. It gives up, with `None`,
/// if `is_wanted` says no between two bands.
pub fn draw(
    frame: &Frame,
    pass: Pass,
    rows: u32,
    mut is_wanted: impl FnMut() -> bool,
) -> Result<Option<Image>> {
    let [_, height] = frame.size();
    let rows = rows.clamp(1, height).next_multiple_of(Frame::BAND_ROWS);
    let bands = (rows..height).step_by(rows as usize).map(|top| top..top + rows);
    let rest = bands.map(|band| is_wanted().then_some(band));
    match pass {
        Pass::Color => color(frame, 0..rows, rest),
        _ => passes(frame, 0..rows, rest)?.map(|passes| passes.image(pass)).transpose(),
    }
}

fn color(
    frame: &Frame,
    first: Range<u32>,
    rest: impl Iterator<Item = Option<Range<u32>>>,
) -> Result<Option<Image>> {
    let mut band = Image::default();
    frame.draw(first, &mut band)?;
    let mut pixels = std::mem::take(&mut band).into_pixels();
    for rows in rest {
        let Some(rows) = rows else { return Ok(None) };
        frame.draw(rows, &mut band)?;
        pixels.extend_from_slice(band.pixels());
    }
    Image::new(frame.size(), pixels).map(Some)
}

/// The bands are joined before they become a picture, since the depth pass's greys are scaled to
/// the range of all its depths.
fn passes(
    frame: &Frame,
    first: Range<u32>,
    rest: impl Iterator<Item = Option<Range<u32>>>,
) -> Result<Option<Passes>> {
    let mut whole = frame.passes(first)?;
    for rows in rest {
        let Some(rows) = rows else { return Ok(None) };
        let band = frame.passes(rows)?;
        whole.size[1] += band.size[1];
        whole.depth.extend(band.depth);
        whole.normals.extend(band.normals);
        whole.ids.extend(band.ids);
        whole.triangle_ids.extend(band.triangle_ids);
    }
    Ok(Some(whole))
}

#[cfg(test)]
mod tests {
    use clipless::{Material, Object, Renderer, Scene, Shape};

    use super::*;

    #[test]
    fn bands_change_no_pixel_and_stop_as_soon_as_they_are_not_wanted() {
        let mut scene = Scene::default();
        scene.image.size = [33, 3 * Frame::BAND_ROWS + 5];
        scene
            .objects
            .push(Object::new(Shape::Sphere { segments: 16 }.mesh().unwrap(), Material::default()));
        let frame = Renderer::new().unwrap().frame(&scene).unwrap();
        for Mode { pass, .. } in Mode::ALL {
            let whole = draw(&frame, pass, u32::MAX, || false).unwrap();
            assert_eq!(whole.as_ref().map(Image::size), Some(scene.image.size));
            assert_eq!(draw(&frame, pass, 0, || true).unwrap(), whole);
            let mut answers = [true, false].into_iter();
            assert_eq!(draw(&frame, pass, 0, || answers.next().unwrap()).unwrap(), None);
        }
    }
}
