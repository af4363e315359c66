//! The many ways in which the records of a PLY element hold a colour.

use super::header::{Element, NumberType};
use super::table::ElementTable;
use crate::error::Error;
use crate::formats::readers::meshes::assemble::CLAY;
use crate::formats::readers::meshes::attributes;
use crate::formats::readers::meshes::words::quote;

/// The spherical harmonic of degree 0, which is 1 / (2 sqrt(pi)) in every direction.
const HARMONIC_0: f32 = 0.282_094_8;
/// Properties that hold a whole colour in 32 bits, as the Point Cloud Library writes them.
pub(super) const PACKED: [&str; 2] = ["rgba", "rgb"];

/// The linear colour of each record, or nothing if they have none. A record with no colour of its
/// own takes its material's, from the `materials` element.
pub(super) fn read(
    table: &ElementTable,
    materials: Option<&ElementTable>,
    warn: impl Fn(Error),
) -> Vec<[f32; 4]> {
    let colors = own(table).or_else(|| of_materials(table, materials?, &warn));
    if colors.is_none()
        && let Some(name) = unread_color(table)
    {
        let (name, element) = (quote(name), &table.element.name);
        let message = format!("the {element} property {name} is not drawn as a colour");
        warn(Error::invalid(message).with_help("write colours as `red`, `green` and `blue`"));
    }
    colors.unwrap_or_default()
}

/// Whether the vertices are Gaussian splats, each of which is meant to be a soft ellipsoid.
pub(super) fn are_splats(vertices: &Element) -> bool {
    let has = |name| vertices.scalar(&[name]).is_some();
    has("f_dc_0") || (has("scale_0") && has("rot_0"))
}

/// Whether colours say nothing: all are the same grey, or there are none.
pub(super) fn is_one_grey(colors: &[[f32; 4]]) -> bool {
    colors.iter().all(|color| color[..3] == [colors[0][0]; 3])
}

fn own(table: &ElementTable) -> Option<Vec<[f32; 4]>> {
    let by_channel = channels(table.element).map(|channels| of_channels(table, channels));
    by_channel.or_else(|| packed(table)).or_else(|| of_splats(table))
}

/// The properties that hold red, green and blue.
fn channels(element: &Element) -> Option<[usize; 3]> {
    let all = |[r, g, b]: [Option<usize>; 3]| Some([r?, g?, b?]);
    let usual = [
        ["red", "diffuse_red", "r"],
        ["green", "diffuse_green", "g"],
        ["blue", "diffuse_blue", "b"],
    ];
    // Any three names that differ only in the channel's word, such as `color_r` or `ambient_red`.
    let family = |name: &str| {
        [["red", "green", "blue"], ["r", "g", "b"]].into_iter().find_map(|words| {
            name.split('_').find(|&part| part == words[0])?;
            all(words.map(|word| {
                let parts = name.split('_').map(|part| if part == words[0] { word } else { part });
                element.scalar(&[&Vec::from_iter(parts).join("_")])
            }))
        })
    };
    let names = element.properties.iter().map(|property| property.name.as_str());
    all(usual.map(|names| element.scalar(&names)))
        .or_else(|| names.filter(|name| !name.contains("specular")).find_map(family))
        .or_else(|| all([element.scalar(&["gray", "grey"]); 3]))
}

fn of_channels(table: &ElementTable, [r, g, b]: [usize; 3]) -> Vec<[f32; 4]> {
    let alpha = table.element.scalar(&["alpha", "diffuse_alpha"]);
    let mut colors = table.columns([r, g, b, alpha.unwrap_or(r)]);
    let scalar = table.element.properties[r].scalar;
    if scalar == NumberType::I8 {
        // The writer declared unsigned bytes as C's `char`.
        colors.as_flattened_mut().iter_mut().for_each(|value| *value = value.rem_euclid(256.0));
    }
    let white = match scalar {
        NumberType::U8 => 255.0,
        NumberType::F32 | NumberType::F64 => attributes::guess_white(&colors),
        // Wider integers hold values up to 255 as often as they use their whole range.
        _ => attributes::guess_white(&colors).max(255.0),
    };
    // Alpha has a range of its own: colours up to 255 often come with an alpha of 1 for opaque.
    let scale = alpha.map(|_| white / attributes::guess_full(colors.iter().map(|color| color[3])));
    colors.iter_mut().for_each(|color| color[3] = scale.map_or(white, |scale| color[3] * scale));
    attributes::decode_colors(&mut colors, white);
    colors
}

/// Colours of the form 0xAARRGGBB, held as an integer or in the bits of a float.
fn packed(table: &ElementTable) -> Option<Vec<[f32; 4]>> {
    let index = table.element.scalar(&PACKED)?;
    let property = &table.element.properties[index];
    if property.scalar.size() < 4 {
        return None;
    }
    let values = || (0..table.element.count).map(|record| table.value(record, index));
    // As a float, a colour whose top byte is 0 or 255 is a tiny fraction, vast, or NaN.
    let is_integer = |value: f64| value.fract() == 0.0 && value.abs() <= f64::from(u32::MAX);
    let words: Vec<u32> = match values().all(is_integer) {
        true => values().map(|value| value as i64 as u32).collect(),
        false => table.columns([index]).iter().map(|[float]| float.to_bits()).collect(),
    };
    let has_alpha = property.name == "rgba";
    let unpack = |word: u32| {
        let [a, r, g, b] = word.to_be_bytes();
        [r, g, b, if has_alpha { a } else { u8::MAX }].map(f32::from)
    };
    let mut colors = Vec::from_iter(words.into_iter().map(unpack));
    attributes::decode_colors(&mut colors, 255.0);
    Some(colors)
}

/// The part of each splat's colour that is the same from every direction.
fn of_splats(table: &ElementTable) -> Option<Vec<[f32; 4]>> {
    let [r, g, b] = ["f_dc_0", "f_dc_1", "f_dc_2"].map(|name| table.element.scalar(&[name]));
    let color = |coefficients: [f32; 3]| {
        let [r, g, b] = coefficients.map(|coefficient| 0.5 + HARMONIC_0 * coefficient);
        [r, g, b, 1.0]
    };
    let mut colors = Vec::from_iter(table.columns([r?, g?, b?]).into_iter().map(color));
    attributes::decode_colors(&mut colors, 1.0);
    Some(colors)
}

/// The colour of the material that each record names. Vertices that name none take the file's
/// only material.
fn of_materials(
    table: &ElementTable,
    materials: &ElementTable,
    warn: impl Fn(Error),
) -> Option<Vec<[f32; 4]>> {
    let Element { name, count, .. } = table.element;
    let Some(index) = material_index(table.element) else {
        let applies = name == "vertex" && materials.element.count == 1;
        return own(materials).filter(|_| applies).map(|palette| palette.repeat(*count));
    };
    let palette = own(materials)?;
    let color = |record| {
        let number = table.value(record, index);
        palette.get(number as usize).filter(|_| number >= 0.0).copied()
    };
    if let Some(record) = (0..*count).find(|&record| color(record).is_none()) {
        let message = format!("there is no material {}", table.value(record, index));
        warn(Error::invalid(message).at(table.place(record)));
    }
    Some((0..*count).map(|record| color(record).unwrap_or(CLAY.into())).collect())
}

/// The property by which records name their material.
fn material_index(element: &Element) -> Option<usize> {
    element.scalar(&["material_index", "material_id", "material"])
}

/// The name of a property that seems to hold a colour or a brightness. An intensity that is the
/// same everywhere is only a placeholder.
fn unread_color<'a>(table: &ElementTable<'a>) -> Option<&'a str> {
    const WORDS: [&str; 9] =
        ["red", "green", "blue", "rgb", "rgba", "color", "colors", "colour", "colours"];
    let mut properties = table.element.properties.iter().enumerate();
    let (_, property) = properties.find(|&(index, property)| {
        let has = |word: &str| property.name.split('_').any(|part| part == word);
        let differs = |record| table.value(record, index) != table.value(0, index);
        let varies = || property.length.is_none() && (1..table.element.count).any(differs);
        WORDS.into_iter().any(has) || (has("intensity") && varies())
    })?;
    Some(&property.name)
}
