//! How opaque an effect is. Exporters disagree on this more than on anything else in COLLADA.

use super::effect::CommonShader;
use super::index::DaeIndex;

/// How `<transparent>` and `<transparency>` are to be read.
pub(super) struct Opacity {
    /// By the specification. It multiplies the texture's value, if there is one.
    pub amount: f64,
    pub is_mapped: bool,
    /// Whether its mode has 0 for opaque, rather than 1.
    pub is_reversed: bool,
    /// Whether the file names a mode, which the oldest exporters did not.
    has_mode: bool,
}

impl Opacity {
    /// `None` if the shader has neither element.
    pub fn of(shader: &CommonShader) -> Option<Self> {
        let (transparent, factor) =
            (shader.element.child("transparent"), shader.numbers("transparency"));
        if transparent.is_none() && factor.is_none() {
            return None;
        }
        let mode = transparent.and_then(|it| it.get("opaque"));
        let uses_color = mode.is_some_and(|mode| mode.starts_with("RGB"));
        let is_reversed = mode.is_some_and(|mode| mode.ends_with("ZERO"));
        let is_mapped = transparent.is_some_and(|it| it.child("texture").is_some());
        let [r, g, b, a] = shader.numbers("transparent").unwrap_or([1.0; 4]);
        // The specification gives these weights for luminance.
        let level = if uses_color { 0.212671 * r + 0.715160 * g + 0.072169 * b } else { a };
        let product = (level * factor.map_or(1.0, |[factor, ..]| factor)).clamp(0.0, 1.0);
        let amount = match (is_mapped, is_reversed) {
            // A factor of 0 would hide the texture, so its exporter meant it as opaque.
            (true, false) if product > 0.0 => product,
            (true, _) => 1.0,
            (false, true) => 1.0 - product,
            (false, false) => product,
        };
        Some(Self { amount, is_mapped, is_reversed, has_mode: mode.is_some() })
    }

    pub fn is_invisible(&self) -> bool {
        self.amount < 1e-5
    }
}

/// Whether the file has 0 for opaque where the specification has 1, as SketchUp had before 7.1,
/// and several other exporters too.
///
/// The sign of it is an effect that would be invisible, in a file where none is plainly opaque.
pub(super) fn is_file_inverted(index: &DaeIndex) -> bool {
    let shaders = index.root.all("library_effects").flat_map(|it| it.all("effect"));
    let shaders = shaders.filter_map(|effect| CommonShader::of(effect, index));
    let mut all = Vec::from_iter(shaders.map(|shader| Opacity::of(&shader)));
    all.retain(|opacity| opacity.as_ref().is_none_or(|it| !it.is_mapped));
    let is_sign = |it: &Opacity| !it.has_mode || all.iter().all(Option::is_some);
    let invisible =
        all.iter().flatten().filter(|it| it.is_invisible()).min_by_key(|it| it.has_mode);
    invisible.is_some_and(is_sign) && all.iter().flatten().all(|it| it.amount < 1.0)
}
