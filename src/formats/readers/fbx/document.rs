//! A file's elements (nodes, meshes, materials, curves and so on) and the links between them.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::properties::{self, Properties};
use super::syntax::{FbxFile, FbxRecord, FbxValue};
use crate::error::Error;
use crate::formats::files::text;
use crate::formats::sources::Sources;

pub(super) struct FbxDocument<'a> {
    pub file: &'a FbxFile<'a>,
    pub path: &'a Path,
    pub sources: &'a Sources,
    pub elements: Vec<FbxElement<'a>>,
    ids: BTreeMap<ElementId<'a>, usize>,
}

/// FBX 7 numbers its elements. Before that, their names tell them apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ElementId<'a> {
    Number(i64),
    Name(&'a [u8]),
}

pub(super) struct FbxElement<'a> {
    /// Its place in the document.
    pub index: usize,
    pub record: &'a FbxRecord<'a>,
    pub name: String,
    /// Such as `Mesh` or `Light` for a `Model`, and `Skin` or `Cluster` for a `Deformer`.
    pub subclass: &'a [u8],
    pub properties: Properties<'a>,
    /// What is attached to it, in the file's order.
    links: Vec<FbxLink<'a>>,
    is_attached: bool,
}

#[derive(Clone, Copy)]
struct FbxLink<'a> {
    source: usize,
    /// The property that the source drives, or empty.
    property: &'a str,
    /// Whether the source is attached to nothing earlier in the file.
    is_first: bool,
}

impl<'a> ElementId<'a> {
    fn of(value: Option<&FbxValue<'a>>) -> Option<Self> {
        match *value? {
            FbxValue::Integer(number) => Some(Self::Number(number)),
            other => other.bytes().map(Self::Name),
        }
    }
}

impl<'a> FbxElement<'a> {
    pub fn class(&self) -> &'a str {
        self.record.name
    }
}

impl<'a> FbxDocument<'a> {
    pub fn new(file: &'a FbxFile<'a>, path: &'a Path, sources: &'a Sources) -> Self {
        let mut document = Self { file, path, sources, elements: Vec::new(), ids: BTreeMap::new() };
        let (root, templates) = (&file.root, templates(&file.root));
        let objects = root.all("Objects").flat_map(|objects| &objects.children);
        for record in objects.chain(root.all("Model")).chain(root.all("GlobalSettings")) {
            document.add(record, templates.get(record.name).cloned());
        }
        for connection in root.all("Connections").flat_map(|all| &all.children) {
            document.connect(connection);
        }
        root.all("Model").for_each(|model| document.adopt(model));
        document
    }

    fn add(&mut self, record: &'a FbxRecord<'a>, template: Option<Arc<Properties<'a>>>) -> usize {
        let (index, id) = (self.elements.len(), ElementId::of(record.values.first()));
        let name_at = usize::from(matches!(id, Some(ElementId::Number(_))));
        let subclass = record.values.get(name_at + 1).and_then(FbxValue::bytes);
        if let Some(id) = id {
            self.ids.entry(id).or_insert(index);
        }
        self.elements.push(FbxElement {
            index,
            record,
            name: plain_name(record.bytes(name_at)),
            subclass: subclass.unwrap_or_else(|| record.bytes_of("Type")),
            properties: Properties::new(record, template),
            links: Vec::new(),
            is_attached: false,
        });
        index
    }

    /// A connection is `"OO", source, target`, or `"OP", source, target, property`.
    fn connect(&mut self, connection: &FbxRecord<'a>) {
        let end = |index| Some(self.find(connection.values.get(index))?.index);
        if let (b"OO" | b"OP", Some(source), Some(target)) = (connection.bytes(0), end(1), end(2)) {
            self.link(source, target, properties::name(connection.bytes(3)));
        }
    }

    /// Before FBX 6 there are no connections: a node names its children, and holds its materials.
    fn adopt(&mut self, model: &'a FbxRecord<'a>) {
        let Some(target) = self.find(model.values.first()).map(|model| model.index) else { return };
        for child in model.all("Children").flat_map(|children| &children.values) {
            if let Some(source) = self.find(Some(child)).map(|child| child.index) {
                self.link(source, target, "");
            }
        }
        for material in model.all("Material") {
            let source = self.add(material, None);
            self.link(source, target, "");
        }
    }

    fn link(&mut self, source: usize, target: usize, property: &'a str) {
        let is_first = !std::mem::replace(&mut self.elements[source].is_attached, true);
        self.elements[target].links.push(FbxLink { source, property, is_first });
    }

    /// The element that a value refers to.
    pub fn find(&self, id: Option<&FbxValue<'a>>) -> Option<&FbxElement<'a>> {
        Some(&self.elements[*self.ids.get(&ElementId::of(id)?)?])
    }

    pub fn all(&self, class: &str) -> impl Iterator<Item = &FbxElement<'a>> {
        self.elements.iter().filter(move |element| element.class() == class)
    }

    /// The elements that drive the properties of `target`, each after its property's name.
    pub fn drivers(
        &self,
        target: &FbxElement<'a>,
    ) -> impl Iterator<Item = (&'a str, &FbxElement<'a>)> {
        let links = target.links.iter().filter(|link| !link.property.is_empty());
        links.map(|link| (link.property, &self.elements[link.source]))
    }

    /// The elements of a class that are attached to `target` as a whole.
    pub fn attached(
        &self,
        target: &FbxElement,
        class: &str,
    ) -> impl Iterator<Item = &FbxElement<'a>> {
        let links = target.links.iter().filter(|link| link.property.is_empty());
        links.map(|link| &self.elements[link.source]).filter(move |source| source.class() == class)
    }

    /// The elements of a subclass that belong to `target`. Each has one owner, so that no file can
    /// have one large array unpacked over and over.
    pub fn owned(
        &self,
        target: &FbxElement,
        subclass: &[u8],
    ) -> impl Iterator<Item = &FbxElement<'a>> {
        let links = target.links.iter().filter(|link| link.is_first);
        links.map(|link| &self.elements[link.source]).filter(move |s| s.subclass == subclass)
    }

    pub fn warn(&self, warning: Error) {
        self.sources.warn(warning.in_file(self.path));
    }
}

/// The default properties of each class of element.
fn templates<'a>(root: &FbxRecord<'a>) -> BTreeMap<&'a str, Arc<Properties<'a>>> {
    let classes = root.all("Definitions").flat_map(|definitions| definitions.all("ObjectType"));
    let template = |class: &FbxRecord<'a>| {
        let defaults = Properties::new(class.child("PropertyTemplate")?, None);
        Some((properties::name(class.bytes(0)), Arc::new(defaults)))
    };
    classes.filter_map(template).collect()
}

/// A name without its class, which binary files put after it and text files before.
fn plain_name(bytes: &[u8]) -> String {
    let after = |mark| memchr::memmem::find(bytes, mark).map(|at| &bytes[at + 2..]);
    let before = |mark| memchr::memmem::find(bytes, mark).map(|at| &bytes[..at]);
    string(before(b"\0\x01").or_else(|| after(b"::")).unwrap_or(bytes))
}

pub(super) fn string(bytes: &[u8]) -> String {
    text::decode(bytes).replace("&quot;", "\"")
}
