//! Parses the text of a flag. An error says what was expected.

use std::ops::RangeInclusive;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clipless::{Background, Color};

pub type FlagResult<T> = Result<T, String>;

/// One of a few words, which the help and the completions list.
pub fn choice<T>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(choices.iter().map(|&(word, _)| word)).try_map(|chosen| {
        let found = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(&chosen));
        found.map(|&(_, value)| value).ok_or("not one of the choices")
    })
}

pub fn size(text: &str) -> FlagResult<[u32; 2]> {
    const SIDES: RangeInclusive<u32> = 1..=65_536;
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    match [width, height].map(|side| side.trim().parse::<u64>().map(u32::try_from)) {
        [Ok(Ok(width)), Ok(Ok(height))] if SIDES.contains(&width) && SIDES.contains(&height) => {
            Ok([width, height])
        }
        [Ok(_), Ok(_)] => {
            Err(format!("the limit on an image's side is 1 to {} pixels", SIDES.end()))
        }
        _ => Err("expected a width and a height, such as 1920x1080".into()),
    }
}

pub fn number(text: &str) -> FlagResult<f64> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| "expected a finite number".into())
}

pub fn number_in(range: RangeInclusive<f64>) -> impl Fn(&str) -> FlagResult<f64> + Clone {
    move |text| match number(text)? {
        number if range.contains(&number) => Ok(number),
        _ => Err(format!("expected a number from {} to {}", range.start(), range.end())),
    }
}

pub fn fov(text: &str) -> FlagResult<f64> {
    match number(text)? {
        degrees if degrees > 0.0 && degrees < 180.0 => Ok(degrees),
        _ => Err("expected an angle between 0 and 180 degrees".into()),
    }
}

/// Finite numbers with commas between.
pub fn numbers(text: &str) -> Option<Vec<f64>> {
    text.split(',').map(|text| number(text).ok()).collect()
}

pub fn vector(text: &str) -> FlagResult<[f64; 3]> {
    let vector = numbers(text).and_then(|numbers| numbers.try_into().ok());
    vector.ok_or_else(|| "expected three finite numbers, such as -1,2.5,3".into())
}

/// A point, or a homogeneous position.
pub fn position(text: &str) -> FlagResult<[f64; 4]> {
    match numbers(text).as_deref() {
        Some(&[x, y, z, w]) => Ok([x, y, z, w]),
        _ => vector(text).map(|[x, y, z]| [x, y, z, 1.0]),
    }
}

/// How far the camera sees, if there is a limit.
#[derive(Clone, Copy, Debug)]
pub struct DepthLimit(pub Option<f64>);

pub fn limit(text: &str) -> FlagResult<DepthLimit> {
    match text {
        "none" => Ok(DepthLimit(None)),
        _ => Ok(DepthLimit(Some(number(text).map_err(|expected| format!("{expected}, or none"))?))),
    }
}

/// Parses a colour. The `#` may be left out, since a shell takes an unquoted one for a comment.
pub fn color(text: &str) -> FlagResult<Color> {
    let color = match text {
        "white" => Some(Color::WHITE),
        "black" => Some(Color::BLACK),
        _ if text.contains(',') => vector(text)
            .ok()
            .filter(|rgb| rgb.iter().all(|c| (0.0..=1.0).contains(c)))
            .map(|rgb| rgb.map(|c| c as f32).into()),
        _ => format!("#{}", text.strip_prefix('#').unwrap_or(text)).parse().ok(),
    };
    color.ok_or_else(|| {
        "expected sRGB such as '#ff8000', linear R,G,B from 0 to 1, white or black".into()
    })
}

/// The colour of lines, if they are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Ink(pub Option<Color>);

pub fn ink(text: &str) -> FlagResult<Ink> {
    match text {
        "off" => Ok(Ink(None)),
        _ => Ok(Ink(Some(color(text).map_err(|expected| format!("{expected}; or off"))?))),
    }
}

pub fn background(text: &str) -> FlagResult<Background> {
    match text {
        "transparent" => Ok(Background::Transparent),
        "environment" => Ok(Background::Environment),
        _ => color(text)
            .map(Background::Color)
            .map_err(|expected| format!("{expected}; or transparent, or environment")),
    }
}
