//! A projection as one word, such as `orthographic:2.5`, with the numbers that a scene file gives it.

use clipless::Projection;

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
    let numbers = values::numbers(numbers).ok_or(FORMS)?;
    Projection::from_numbers(kind, &numbers).map_err(|error| error.message().into())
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
        for text in ["planar", "orthographic:inf"] {
            assert_eq!(parse(text), Err(FORMS.into()), "{text}");
        }
        for (text, advice) in [("planar:1,2", "NX"), ("matrix:1,0", "16"), ("pinhol:1", "pinhole")]
        {
            assert!(parse(text).unwrap_err().contains(advice), "{text}");
        }
        for size in ["640.5,480", "0,480", "640,-1", "1e10,480"] {
            assert!(parse(&format!("pinhole:1,1,0,0,{size}")).unwrap_err().contains("whole"));
        }
    }
}
