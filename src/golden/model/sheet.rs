//! A contact sheet: many small pictures of one model, in the cells of one image.

use crate::error::Result;
use crate::golden::Difference;
use crate::limits;
use crate::render::{Frame, Renderer};
use crate::scene::Scene;
use crate::tiles::Image;

/// The side of a cell, in pixels.
const CELL: usize = 256;
/// The cells in a row, which is how many an animation has.
const COLUMNS: usize = super::MOMENTS.len();

pub(super) struct ContactSheet<'a> {
    renderer: &'a Renderer,
    /// Each cell's caption and picture. A cell that only fills up a row has an empty picture.
    cells: Vec<(String, Image)>,
}

impl<'a> ContactSheet<'a> {
    pub fn new(renderer: &'a Renderer) -> Self {
        Self { renderer, cells: Vec::new() }
    }

    /// Draws a scene that is framed for a square.
    pub fn add<'s>(&mut self, caption: String, scene: &'s mut Scene) -> Result<Frame<'s>> {
        // The sheet must be small enough to be read back.
        limits::TEXTURE_AREA.check(((self.cells.len() + 1) * CELL * CELL) as u64)?;
        scene.image.size = [CELL as u32; 2];
        let frame = self.renderer.frame(scene)?;
        self.cells.push((caption, frame.image()?));
        Ok(frame)
    }

    pub fn end_row(&mut self) {
        self.cells.resize(self.cells.len().next_multiple_of(COLUMNS), Default::default());
    }

    /// The image, and the captions row by row. Where there is no picture it is transparent.
    pub fn finish(self) -> (Image, Vec<String>) {
        // A sheet that would be too tall to read back gets wider instead.
        let most_rows = limits::TEXTURE_SIDE.most as usize / CELL;
        let columns = COLUMNS * self.cells.len().div_ceil(COLUMNS * most_rows);
        let size = [columns, self.cells.len().div_ceil(columns)].map(|cells| (cells * CELL) as u32);
        let image = Image::from_fn(size, |index| {
            let (cell, [x, y]) = locate(index, columns);
            self.cells.get(cell).and_then(|(_, picture)| picture.pixel(x, y)).unwrap_or_default()
        });
        (image, self.cells.into_iter().map(|(caption, _)| caption).collect())
    }
}

/// The cell that holds the pixel at `index` of a sheet, and the pixel's place in that cell.
fn locate(index: usize, columns: usize) -> (usize, [u32; 2]) {
    let (x, y) = (index % (columns * CELL), index / (columns * CELL));
    (y / CELL * columns + x / CELL, [x, y].map(|at| (at % CELL) as u32))
}

/// The captions of the cells in which two sheets differ. There are none if their sizes do.
pub(in crate::golden) fn differing_cells<'a>(
    difference: &Difference,
    captions: &'a [String],
) -> Vec<&'a str> {
    let columns = difference.actual.size[0] as usize / CELL;
    let mut differs = vec![false; captions.len()];
    let distances = difference.distances().into_iter().flatten().enumerate();
    for (index, _) in distances.filter(|&(_, distance)| distance > 0.0) {
        differs.get_mut(locate(index, columns).0).into_iter().for_each(|cell| *cell = true);
    }
    let cells = captions.iter().zip(differs);
    cells.filter(|(caption, differs)| *differs && !caption.is_empty()).map(|it| &**it.0).collect()
}
