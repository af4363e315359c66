//! The model parts of a 3MF package, and the objects that they define.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::properties::{self, PropertyGroup};
use super::slicer::{SlicerObject, SlicerProject};
use crate::error::{Error, Result};
use crate::formats::readers::meshes::words::quote;
use crate::formats::readers::xml::{self, XmlElement, XmlFile, parse_index};
use crate::formats::sources::Sources;
use crate::parallel;

/// The elements that may have millions of children.
const LISTS: [&str; 7] =
    ["vertices", "triangles", "beams", "colorgroup", "texture2dgroup", "multiproperties", "slice"];
/// A word from the namespace of each extension that is read.
const EXTENSIONS: [&str; 3] = ["/core/", "/material/", "/production/"];

/// The index of a model part, and the id of an object in it.
pub(super) type ObjectKey = (usize, u32);

/// The file that a name in a package stands for. Such names start from the package's top.
pub(super) fn find(package: &Path, name: &str, sources: &Sources) -> Result<PathBuf> {
    xml::resolve(sources, &package.join("top"), name.trim_start_matches('/'))
}

/// The root model part, if the archive at `package` is a 3MF file.
pub(in crate::formats) fn root_part(package: &Path, sources: &Sources) -> Result<Option<PathBuf>> {
    let usual = || find(package, "3D/3dmodel.model", sources).ok();
    let Ok(path) = find(package, "_rels/.rels", sources) else { return Ok(usual()) };
    let file = XmlFile::read(&path, sources, &[])?;
    let is_model = |link: &XmlElement| link.get("Type").is_some_and(|it| it.ends_with("/3dmodel"));
    let Some(link) = file.root().children().find(is_model) else { return Ok(usual()) };
    match find(package, &link.string("Target").unwrap_or_default(), sources) {
        Ok(root) => Ok(Some(root)),
        Err(error) => usual().map(Some).ok_or_else(|| link.invalid(error.message())),
    }
}

/// The items and components that name another part, each with that name.
fn links(file: &XmlFile) -> impl Iterator<Item = (XmlElement<'_>, &str)> {
    let references =
        file.root().descendants().filter(|it| matches!(it.name(), "item" | "component"));
    references.filter_map(|it| Some((it, it.get("path").filter(|name| !name.is_empty())?)))
}

fn follow(link: XmlElement, package: &Path, sources: &Sources) -> Result<PathBuf> {
    let found = find(package, &link.string("path").unwrap_or_default(), sources);
    found.map_err(|error| link.invalid(error.message()))
}

/// The root part, and then every part that it leads to.
pub(super) fn read_parts(package: &Path, root: &Path, sources: &Sources) -> Result<Vec<XmlFile>> {
    let (mut files, mut seen) = (Vec::new(), BTreeSet::from([root.to_owned()]));
    let mut wanted = vec![root.to_owned()];
    while !wanted.is_empty() {
        let read = |path: PathBuf| XmlFile::read(&path, sources, &LISTS);
        for file in parallel::try_map(std::mem::take(&mut wanted), read)? {
            for (link, _) in links(&file) {
                let path = follow(link, package, sources)?;
                wanted.extend(seen.insert(path.clone()).then_some(path));
            }
            files.push(file);
        }
    }
    Ok(files)
}

pub(super) struct Package<'a> {
    /// The root comes first.
    pub parts: Vec<ModelPart<'a>>,
    pub slicer: &'a SlicerProject,
    /// The index of the part that each file is.
    indices: BTreeMap<&'a Path, usize>,
    /// The index of the part that each `path` attribute names.
    named: BTreeMap<&'a str, usize>,
    /// What the slicer says of each component.
    components: BTreeMap<XmlElement<'a>, &'a SlicerObject>,
}

pub(super) struct ModelPart<'a> {
    /// The length of its unit.
    pub metres: f64,
    pub groups: BTreeMap<u32, PropertyGroup>,
    objects: BTreeMap<u32, ObjectResource<'a>>,
}

pub(super) struct ObjectResource<'a> {
    pub element: XmlElement<'a>,
    name: String,
    /// Those that are drawn.
    pub components: Vec<XmlElement<'a>>,
}

impl<'a> Package<'a> {
    pub fn new(
        path: &Path,
        files: &'a [XmlFile],
        slicer: &'a SlicerProject,
        sources: &Sources,
    ) -> Result<Self> {
        let indices = BTreeMap::from_iter(files.iter().map(|file| &*file.path).zip(0..));
        let index = |(link, name)| Ok((name, indices[&*follow(link, path, sources)?]));
        let named = files.iter().flat_map(links).map(index).collect::<Result<_>>()?;
        let parts = files.iter().map(|file| ModelPart::new(file.root(), path, sources));
        let mut parts: Vec<_> = parts.collect::<Result<_>>()?;
        let mut components = BTreeMap::new();
        for (id, object) in &mut parts[0].objects {
            let Some(settings) = slicer.objects.get(id) else { continue };
            components.extend(object.components.iter().copied().zip(&settings.parts));
            let is_kept =
                |it: &XmlElement| components.get(it).is_none_or(|part| part.is_drawn(*it));
            object.components.retain(is_kept);
        }
        Ok(Self { parts, slicer, indices, named, components })
    }

    pub fn object(&self, (part, id): ObjectKey) -> &ObjectResource<'a> {
        &self.parts[part].objects[&id]
    }

    /// The object that an item or a component places.
    pub fn target(&self, reference: XmlElement) -> Result<ObjectKey> {
        let named = reference.get("path").and_then(|name| self.named.get(name));
        let part = *named.unwrap_or_else(|| &self.indices[&*reference.file.path]);
        let id = reference.required("objectid", parse_index)?;
        let key = self.parts[part].objects.contains_key(&id).then_some((part, id));
        key.ok_or_else(|| reference.invalid(format!("there is no object with the id {id}")))
    }

    /// The unit of the part that `target` is in, over that of the part that refers to it.
    pub fn scale(&self, reference: XmlElement, target: ObjectKey) -> f64 {
        self.parts[target.0].metres / self.parts[self.indices[&*reference.file.path]].metres
    }

    /// What the slicer says of an object of the root part.
    pub fn slicer_object(&self, (part, id): ObjectKey) -> Option<&'a SlicerObject> {
        self.slicer.objects.get(&id).filter(|_| part == 0)
    }

    /// The name of what an item or a component places, and the filament that it is printed in.
    pub fn settings(&self, reference: XmlElement<'a>, target: ObjectKey) -> (String, u8) {
        let settings = self.components.get(&reference).copied().or(self.slicer_object(target));
        let name = settings.map(|it| &it.name).filter(|name| !name.is_empty());
        let filament = self.slicer.filament(settings.map_or(0, |it| it.filament).max(1));
        (name.unwrap_or(&self.object(target).name).clone(), filament)
    }
}

impl<'a> ModelPart<'a> {
    fn new(model: XmlElement<'a>, package: &Path, sources: &Sources) -> Result<Self> {
        if model.name() != "model" {
            return Err(model.invalid("a 3MF model part should start with <model>"));
        }
        check_extensions(model);
        let resources = model.require("resources")?;
        let mut objects = BTreeMap::new();
        for element in resources.all("object") {
            // A mesh's origin would move any components beside it, and 3MF allows only one of them.
            let lists = element.all("components").filter(|_| element.child("mesh").is_none());
            let components = lists.take(1).flat_map(|list| list.all("component")).collect();
            let object = ObjectResource { element, name: element.label(&["name"]), components };
            if objects.insert(element.required("id", parse_index)?, object).is_some() {
                element.warn("two objects have one id, so the earlier is left out");
            }
        }
        let metres = model.optional("unit", metres)?.unwrap_or(1e-3);
        Ok(Self { metres, groups: properties::read(resources, package, sources)?, objects })
    }
}

fn metres(unit: &str) -> Result<f64> {
    Ok(match unit {
        "micron" => 1e-6,
        "millimeter" | "" => 1e-3,
        "centimeter" => 1e-2,
        "inch" => 0.0254,
        "foot" => 0.3048,
        "meter" => 1.0,
        _ => {
            return Err(Error::invalid(format!("{} is not a unit", quote(unit)))
                .with_help("use micron, millimeter, centimeter, inch, foot or meter"));
        }
    })
}

/// Warns of each extension that the part requires and that is not read.
fn check_extensions(model: XmlElement) {
    let required = model.get("requiredextensions").unwrap_or_default();
    let required = BTreeSet::from_iter(required.split_ascii_whitespace());
    for (name, namespace) in model.tag().attributes() {
        let is_required = name.strip_prefix("xmlns:").is_some_and(|it| required.contains(it));
        if is_required && !EXTENSIONS.iter().any(|known| namespace.contains(known)) {
            model.warn(format!("what the extension {namespace} adds is left out"));
        }
    }
}
