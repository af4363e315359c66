//! The window's pixels: a picture of any size, stretched to fill it.

use clipless::Image;

/// The greys and the side of the squares that show through a transparent picture.
const CHECKER: [u32; 2] = [0x66_6666, 0x99_9999];
const CHECKER_SIDE: usize = 16;

pub struct Screen {
    pub size: [usize; 2],
    /// How many pixels across and down stand for one of a finished picture.
    pub scale: usize,
    /// `0xAARRGGBB`, row by row from the top. The window ignores the alpha.
    pub pixels: Vec<u32>,
}

impl Screen {
    pub fn new(size: [usize; 2], scale: usize) -> Self {
        Self { size, scale, pixels: vec![0; size[0] * size[1]] }
    }

    /// The size of a finished picture. Its last row and column may show only in part.
    pub fn picture_size(&self) -> [u32; 2] {
        self.size.map(|side| side.div_ceil(self.scale) as u32)
    }

    /// Stretches `image` over the screen, taking the nearest pixel. A draft is on show for a
    /// thirtieth of a second, and filtering would take time from drawing the next.
    pub fn show(&mut self, image: &Image) {
        if image.pixels().is_empty() {
            return self.pixels.fill(0);
        }
        let [columns, rows] = [0, 1].map(|axis| self.sources(axis, image.size()[axis]));
        let (width, image_width) = (self.size[0], image.size()[0] as usize);
        for (y, &row) in rows.iter().enumerate() {
            let (above, rest) = self.pixels.split_at_mut(y * width);
            let (line, source) = (&mut rest[..width], &image.pixels()[row * image_width..]);
            if y > 0 && rows[y - 1] == row {
                line.copy_from_slice(&above[(y - 1) * width..]);
            } else if image_width == width && self.scale == 1 {
                line.iter_mut().zip(source).for_each(|(to, &from)| *to = pack(from));
            } else {
                line.iter_mut().zip(&columns).for_each(|(to, &x)| *to = pack(source[x]));
            }
        }
        if image.pixels().iter().fold(u32::MAX, |all, &pixel| all & pack(pixel)) >> 24 != 0xff {
            self.lay_on_checker();
        }
    }

    /// For each of the screen's pixels along an axis, the index of the image's pixel under its
    /// centre. The image has `count` pixels along that axis.
    fn sources(&self, axis: usize, count: u32) -> Vec<usize> {
        let span = self.picture_size()[axis] as usize * self.scale;
        (0..self.size[axis]).map(|at| (2 * at + 1) * count as usize / (2 * span)).collect()
    }

    fn lay_on_checker(&mut self) {
        let side = CHECKER_SIDE * self.scale;
        for (y, line) in self.pixels.chunks_mut(self.size[0]).enumerate() {
            for (square, pixels) in line.chunks_mut(side).enumerate() {
                let grey = CHECKER[(square + y / side) % 2];
                pixels
                    .iter_mut()
                    .for_each(|pixel| *pixel = mix(grey, *pixel, (*pixel >> 24) as u8));
            }
        }
    }
}

fn pack(rgba: [u8; 4]) -> u32 {
    u32::from_be_bytes(rgba).rotate_right(8)
}

/// Blends two colours, from all `under` at an `amount` of 0 to all `over` at 255.
pub fn mix(under: u32, over: u32, amount: u8) -> u32 {
    let amount = u32::from(amount);
    let channel = |shift: u32| {
        let [under, over] = [under >> shift & 0xff, over >> shift & 0xff];
        ((under * (255 - amount) + over * amount + 127) / 255) << shift
    };
    channel(16) | channel(8) | channel(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What a screen shows of a picture whose pixels are numbered in their blue.
    fn shown(screen: [usize; 2], scale: usize, picture: [u8; 2]) -> Vec<u32> {
        let pixels = (0..picture[0] * picture[1]).map(|index| [0, 0, index, 255]).collect();
        let mut screen = Screen::new(screen, scale);
        screen.show(&Image::new(picture.map(u32::from), pixels).unwrap());
        screen.pixels.iter().map(|pixel| pixel & 0xff_ffff).collect()
    }

    #[test]
    fn a_picture_of_any_size_fills_the_screen() {
        assert_eq!(shown([3, 2], 1, [3, 2]), [0, 1, 2, 3, 4, 5]);
        assert_eq!(shown([4, 2], 1, [2, 1]), [0, 0, 1, 1, 0, 0, 1, 1]);
        assert_eq!(shown([1, 1], 1, [3, 3]), [4]);
    }

    #[test]
    fn a_scaled_picture_has_whole_blocks_but_at_the_far_edges() {
        assert_eq!(Screen::new([3, 3], 2).picture_size(), [2, 2]);
        assert_eq!(shown([3, 3], 2, [2, 2]), [0, 0, 1, 0, 0, 1, 2, 2, 3]);
    }

    #[test]
    fn a_checker_shows_through_what_is_transparent() {
        let mut screen = Screen::new([3, 1], 1);
        screen
            .show(&Image::new([3, 1], vec![[9, 9, 9, 0], [1, 2, 3, 255], [0, 0, 0, 85]]).unwrap());
        assert_eq!(screen.pixels, [CHECKER[0], 0x01_0203, 0x44_4444]);
    }
}
