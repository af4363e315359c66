//! How a model's record differs from the approved one, in words.

use std::collections::{BTreeMap, BTreeSet};

use super::record::{ModelRecord, RecordedBounds, RecordedMaterial, rounded};

/// Sides whose ratios agree to this share have all been scaled by one factor.
const SAME_RATIO: f64 = 1e-3;

impl ModelRecord {
    /// A sentence for each way in which this differs from `old`, the gravest kinds first.
    pub fn changes_since(&self, old: &Self) -> Vec<String> {
        let mut changes = bounds(old.bounds, self.bounds);
        changes.extend(entries(
            &old.animations,
            &self.animations,
            "the animation",
            |name, old, new| {
                vec![format!("the animation \"{name}\" lasts {new} s, and lasted {old} s")]
            },
        ));
        changes.extend(entries(&old.counts, &self.counts, "the count of", |name, old, new| {
            vec![format!("the number of {name} is {new}, and was {old}")]
        }));
        changes.extend(entries(&old.materials, &self.materials, "the material of", material));
        changes.extend(names(&old.variants, &self.variants, "the variant"));
        changes.extend(names(&old.scenes, &self.scenes, "the scene"));
        changes.extend(names(&old.cameras, &self.cameras, "the camera"));
        let (new, gone) =
            (self.warnings.difference(&old.warnings), old.warnings.difference(&self.warnings));
        changes.extend(new.map(|warning| format!("a warning is new: {warning}")));
        changes.extend(gone.map(|warning| format!("a warning is gone: {warning}")));
        changes
    }
}

fn bounds(old: Option<RecordedBounds>, new: Option<RecordedBounds>) -> Vec<String> {
    let (old, new) = match (old, new) {
        (Some(old), Some(new)) => (old, new),
        (None, None) => return Vec::new(),
        (Some(_), None) => return vec!["it has no bounds: nothing is left to draw".into()],
        (None, Some(_)) => return vec!["it has bounds, and had nothing to draw".into()],
    };
    let mut changes = Vec::new();
    if old.size != new.size {
        let [was, is] = [old.size, new.size].map(|[x, y, z]| format!("{x} x {y} x {z}"));
        let sizes = format!("its size is {is}, and was {was}");
        changes.push(match scale_factor(old.size, new.size) {
            Some(factor) => format!("{sizes}: {factor} times as large. Have its units changed?"),
            None => sizes,
        });
    }
    if old.center != new.center {
        let [was, is] = [old.center, new.center].map(|[x, y, z]| format!("({x}, {y}, {z})"));
        changes.push(format!("the centre of its bounds is at {is}, and was at {was}"));
    }
    changes
}

/// The one factor that takes the sides `old` to `new`, if there is one and it is not nearly 1.
fn scale_factor(old: [f64; 3], new: [f64; 3]) -> Option<f64> {
    let [was, is] = [old, new].map(|sides| sides.into_iter().fold(0.0, f64::max));
    let is_uniform = (0..3).all(|axis| (old[axis] / was - new[axis] / is).abs() < SAME_RATIO);
    // Each side has been rounded, so the last two digits of their ratio mean nothing.
    let factor = rounded(is / was, 100.0 * is / was);
    (is_uniform && factor != 1.0).then_some(factor)
}

fn material(name: &str, old: &RecordedMaterial, new: &RecordedMaterial) -> Vec<String> {
    let differs =
        |key: &str, old: &String, new: &String| vec![format!("its {key} is {new}, and was {old}")];
    let textures = entries(&old.textures, &new.textures, "the texture", |key, old, new| {
        vec![format!("the texture \"{key}\" is {new}, and was {old}")]
    });
    let settings = entries(&old.settings, &new.settings, "the setting", differs);
    let changes = textures.into_iter().chain(settings);
    changes.map(|change| format!("the material of \"{name}\": {change}")).collect()
}

/// The entries that were lost or gained, and then what `describe` says of each one that changed.
fn entries<T: PartialEq>(
    old: &BTreeMap<String, T>,
    new: &BTreeMap<String, T>,
    what: &str,
    describe: impl Fn(&str, &T, &T) -> Vec<String>,
) -> Vec<String> {
    let [old_names, new_names] = [old, new].map(|map| map.keys().cloned().collect());
    let changed = old.iter().filter_map(|(name, old)| {
        new.get(name).filter(|&new| new != old).map(|new| describe(name, old, new))
    });
    names(&old_names, &new_names, what).chain(changed.flatten()).collect()
}

fn names<'a>(
    old: &'a BTreeSet<String>,
    new: &'a BTreeSet<String>,
    what: &'a str,
) -> impl Iterator<Item = String> {
    let lost = old.difference(new).map(move |name| format!("it lost {what} \"{name}\""));
    lost.chain(new.difference(old).map(move |name| format!("it gained {what} \"{name}\"")))
}
