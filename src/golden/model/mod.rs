//! A model as a test: a sheet of pictures of it, and a record of what pictures cannot show.

mod changes;
mod record;
mod sheet;

use std::ffi::OsStr;
use std::path::Path;

pub(super) use self::record::ModelRecord;
use self::sheet::ContactSheet;
pub(super) use self::sheet::differing_cells;
use crate::error::{Result, Warning};
use crate::formats::{InputFormat, LoadOptions, Loaded};
use crate::render::Renderer;
use crate::scene::Side;
use crate::tiles::Image;

/// The moments at which an animation is drawn, as shares of its length. They are not symmetric,
/// so that a motion there and back gives four different poses.
const MOMENTS: [f64; 4] = [0.1, 0.4, 0.7, 1.0];

/// Everything that a model's goldens are held against.
pub(super) struct Inspection {
    pub sheet: Image,
    /// What each cell of the sheet shows, row by row.
    pub captions: Vec<String>,
    pub record: ModelRecord,
}

/// Whether a file's name says that it is a model. A `.gz` is one if the name before that is.
pub(super) fn is_model(path: &Path) -> bool {
    let Some(extension) = path.extension().and_then(OsStr::to_str) else { return false };
    if extension.eq_ignore_ascii_case("gz") {
        return is_model(&path.with_extension(""));
    }
    let models = InputFormat::all().filter(|format| format.is_model());
    models.flat_map(InputFormat::extensions).any(|known| known.eq_ignore_ascii_case(extension))
}

/// Draws the model that was `loaded` from `path`. `warnings` gains any that are new.
pub(super) fn inspect(
    path: &Path,
    loaded: Loaded,
    renderer: &Renderer,
    warnings: &mut Vec<Warning>,
) -> Result<Inspection> {
    let Loaded { mut scene, choices, .. } = loaded;
    let mut record = ModelRecord::new(&scene, &choices)?;
    let mut sheet = ContactSheet::new(renderer);
    for &side in Side::ALL {
        scene.fit_camera(side)?;
        let frame = sheet.add(side.name().into(), &mut scene)?;
        // From the other sides, a flat model is rightly seen edge on or from behind.
        if side == Side::default() {
            warnings.extend(frame.diagnose().map(|fault| fault.in_file(path)));
        }
    }
    drop(scene);

    let mut reload = |options: LoadOptions| {
        let loaded = options.load(path)?;
        for warning in loaded.warnings {
            if !warnings.iter().any(|known| known.message() == warning.message()) {
                warnings.push(warning);
            }
        }
        Result::Ok(loaded.scene)
    };
    for (name, variant) in each_choice(&choices.variants) {
        let mut scene = reload(LoadOptions { variant, ..LoadOptions::default() })?;
        sheet.add(format!("the variant \"{name}\""), &mut scene)?;
    }
    for (name, scene) in each_choice(&choices.scenes).filter(|_| choices.scenes.len() > 1) {
        let mut scene = reload(LoadOptions { scene, ..LoadOptions::default() })?;
        sheet.add(format!("the scene \"{name}\""), &mut scene)?;
    }
    sheet.end_row();
    for (name, animation) in each_choice(&choices.animations) {
        let mut scene = reload(LoadOptions { animation, ..LoadOptions::default() })?;
        let times = MOMENTS.map(|share| share * scene.duration());
        scene.refit_camera_over(&times, false)?;
        for time in times {
            scene.time = Some(time);
            sheet.add(format!("\"{name}\" at {time:.2} s"), &mut scene)?;
        }
        record.add_animation(name, scene.duration());
    }
    record.set_warnings(warnings);
    let (sheet, captions) = sheet.finish();
    Ok(Inspection { sheet, captions, record: record.as_stored()? })
}

/// What to call each of a file's scenes, variants or animations, and the option that loads it.
/// One with no name of its own goes by its index.
fn each_choice(names: &[String]) -> impl Iterator<Item = (String, Option<String>)> {
    names.iter().enumerate().map(|(index, name)| {
        let is_own = !name.is_empty() && !names[..index].contains(name);
        let name = if is_own { name.clone() } else { index.to_string() };
        (name.clone(), Some(name))
    })
}
