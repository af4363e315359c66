//! A projection from the name of its kind and a list of numbers, as flags and bindings have it.

use super::Projection;
use crate::error::{Error, Result};
use crate::scene::Transform;
use crate::suggest;

/// Each kind of projection, and the numbers that it takes.
const KINDS: [(&str, &str); 6] = [
    ("perspective", "FOV"),
    ("orthographic", "HEIGHT"),
    ("planar", "HEIGHT, or HEIGHT,NX,NY,NZ"),
    ("pinhole", "FX,FY,CX,CY,WIDTH,HEIGHT"),
    ("matrix", "16 numbers, row by row"),
    ("clip", "no numbers"),
];

impl Projection {
    /// The variant whose name in lower case is `kind`, with its fields' numbers in their order. A
    /// matrix goes row by row.
    ///
    /// ```
    /// use clipless::Projection;
    ///
    /// let window = Projection::from_numbers("planar", &[2.0, 0.0, 1.0, 0.0])?;
    /// assert_eq!(window, Projection::Planar { height: 2.0, normal: Some([0.0, 1.0, 0.0]) });
    /// # Ok::<(), clipless::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no such kind, it takes more or fewer numbers, or a size is not in whole pixels.
    pub fn from_numbers(kind: &str, numbers: &[f64]) -> Result<Self> {
        Ok(match (kind, numbers) {
            ("perspective", &[fov]) => Self::Perspective { fov },
            ("orthographic", &[height]) => Self::Orthographic { height },
            ("planar", &[height]) => Self::Planar { height, normal: None },
            ("planar", &[height, x, y, z]) => Self::Planar { height, normal: Some([x, y, z]) },
            ("pinhole", &[fx, fy, cx, cy, width, height]) => Self::Pinhole {
                focal: [fx, fy],
                center: [cx, cy],
                size: [pixels(width)?, pixels(height)?],
            },
            ("matrix", _) if numbers.len() == 16 => {
                let (rows, _) = numbers.as_chunks();
                Self::Matrix(Transform::from_rows(std::array::from_fn(|row| rows[row])))
            }
            ("clip", []) => Self::Clip,
            _ => return Err(mismatch(kind)),
        })
    }
}

fn pixels(number: f64) -> Result<u32> {
    let whole = Some(number as u32).filter(|&whole| whole > 0 && f64::from(whole) == number);
    whole.ok_or_else(|| Error::invalid("a pinhole's width and height are whole numbers above 0"))
}

fn mismatch(kind: &str) -> Error {
    Error::invalid(match KINDS.iter().find(|&&(known, _)| known == kind) {
        Some((_, numbers)) => format!("the projection \"{kind}\" takes {numbers}"),
        None => {
            let advice = suggest::advice(kind, KINDS.map(|(known, _)| known));
            format!("no projection is named \"{kind}\": {}", advice.unwrap_or_default())
        }
    })
}
