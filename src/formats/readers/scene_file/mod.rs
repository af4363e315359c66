//! Scene files: TOML, walked by hand so that every error can show its line.
//!
//! `docs/scenes.md` is the reference for the keys. An "entry" here is one `[[object]]` table.

mod assemble;
mod camera;
mod family;
mod geometry;
mod inline;
mod light;
mod map;
mod material;
mod names;
mod settings;
mod shape;
mod syntax;
mod table;
mod transform;
mod value;
mod write;

use std::path::Path;

use toml::de::DeValue;

use self::family::Family;
use self::geometry::Catalog;
use self::names::ObjectNames;
use self::table::TomlTable;
use self::value::{SceneSource, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::LoadOptions;
use crate::formats::checks::size::Size;
use crate::formats::sources::Sources;
use crate::scene::Scene;

const KEYS: &[&str] =
    &["version", "time", "image", "camera", "environment", "light", "material", "object"];

/// The scene, and whether its camera was fitted because the file placed none.
pub(crate) fn read(
    path: &Path,
    bytes: &[u8],
    sources: &Sources,
    options: &LoadOptions,
) -> Result<(Scene, bool)> {
    super::text::check_end(bytes).into_iter().for_each(|fault| sources.warn(fault.in_file(path)));
    let text = super::text::decode(bytes);
    let mut mended = String::new();
    let (text, root) = syntax::parse(&text, &mut mended)?;
    let root = toml::Spanned::new(0..0, DeValue::Table(root));
    let document = SceneSource { path, text, sources };
    let root = Value::root(&document, &root);
    check_version(root)?;
    scene(root.table(KEYS)?, options)
}

/// The version is checked before the keys are, since a later version may have more keys.
fn check_version(root: Value<'_>) -> Result<()> {
    let Some(value) = root.any_table()?.get("version") else { return Ok(()) };
    match value.read::<u32>()? {
        1 => Ok(()),
        version => Err(value.blame(
            Error::new(ErrorKind::Unsupported, format!("version {version} is not supported"))
                .with_help("this release of clipless reads `version = 1`"),
        )),
    }
}

fn scene(root: TomlTable<'_>, options: &LoadOptions) -> Result<(Scene, bool)> {
    let mut scene = Scene { time: root.read("time")?, ..Scene::default() };
    root.set("image", &mut scene.image)?;
    let cameras = camera::Cameras::read(root, scene.image.size)?;
    let entries = root.tables("object", assemble::KEYS)?;
    let (catalog, mut names) = (Catalog::new(&entries, options)?, ObjectNames::new(&entries)?);

    // A short file can ask for a great deal, so its sizes are added up before anything is decoded.
    let (sources, textures) =
        (root.value.document.sources, material::texture_files(root, &entries));
    let panorama = settings::panorama_file(root);
    let texels = sources.texels_in(textures.paths().chain(panorama.as_deref()))?;
    let images = Size::of_texels(sources.texels_spent() + texels);
    images.check()?;
    let family = Family::new(&entries, &names, images, &catalog.estimates()?)?;

    let ((materials, environment), models) = rayon::join(
        || {
            rayon::join(
                || material::NamedMaterials::read(root, &textures),
                || root.read("environment"),
            )
        },
        || catalog.models(cameras.has_clip()),
    );
    (scene.environment, names.models) = (environment?, models?);
    family.check(&entries, &names.models)?;
    assemble::add_objects(
        &mut scene,
        &entries,
        &family,
        &mut names,
        &materials?,
        options.model_up,
    )?;

    let lights = root.tables("light", light::KEYS)?.into_iter();
    let lights: Result<Vec<_>> = lights.map(|table| light::read(table, &names)).collect();
    scene.lights.splice(..0, lights?);
    settings::style(root, options)?.restyle(&mut scene)?;
    let framed = cameras.add_to(&mut scene, &names)?;
    Ok((scene, framed))
}
