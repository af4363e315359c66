//! A projection as one word, such as `orthographic:2.5`, with the numbers that a scene file gives it.

use clipless::{Projection, Transform};

use super::values::{self, FlagResult};

const FORMS: &str = "expected orthographic, orthographic:HEIGHT, planar:HEIGHT, planar:HEIGHT,NX,NY,NZ, \
    pinhole:FX,FY,CX,CY,WIDTH,HEIGHT, or matrix: and 16 numbers row by row";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ProjectionFlag {
    /// Orthographic, with the height that frames the scene.
    Fitted,
    Given(Projection),
}

pub fn parse(text: &str) -> FlagResult<ProjectionFlag> {
    if text == "orthographic" {
        Ok(ProjectionFlag::Fitted)
    } else {
        with_numbers(text).map(ProjectionFlag::Given)
    }
}

fn with_numbers(text: &str) -> FlagResult<Projection> {
    let (kind, numbers) = text.split_once(':').ok_or(FORMS)?;
    Ok(match (kind, &values::numbers(numbers).ok_or(FORMS)?[..]) {
        ("orthographic", &[height]) => Projection::Orthographic { height },
        ("planar", &[height]) => Projection::Planar { height, normal: None },
        ("planar", &[height, x, y, z]) => Projection::Planar { height, normal: Some([x, y, z]) },
        ("pinhole", &[fx, fy, cx, cy, width, height]) => Projection::Pinhole {
            focal: [fx, fy],
            center: [cx, cy],
            size: [pixels(width)?, pixels(height)?],
        },
        ("matrix", numbers) if numbers.len() == 16 => {
            let (rows, _) = numbers.as_chunks();
            Projection::Matrix(Transform::from_rows([rows[0], rows[1], rows[2], rows[3]]))
        }
        _ => return Err(FORMS.into()),
    })
}

fn pixels(number: f64) -> FlagResult<u32> {
    let whole = Some(number as u32).filter(|&whole| whole > 0 && f64::from(whole) == number);
    whole.ok_or_else(|| "a pinhole's width and height are whole numbers above 0".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_takes_only_its_own_numbers() {
        assert_eq!(
            parse("orthographic:2.5"),
            Ok(ProjectionFlag::Given(Projection::Orthographic { height: 2.5 }))
        );
        for text in ["planar", "orthographic:inf", "planar:1,2", "matrix:1,0", "fisheye:1"] {
            assert_eq!(parse(text), Err(FORMS.into()), "{text}");
        }
        for size in ["640.5,480", "0,480", "640,-1", "1e10,480"] {
            assert!(parse(&format!("pinhole:1,1,0,0,{size}")).unwrap_err().contains("whole"));
        }
    }
}
