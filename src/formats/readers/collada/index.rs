//! Following the references between the elements of a file.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::DMat4;

use crate::error::Result;
use crate::formats::readers::gltf::uri::Uri;
use crate::formats::readers::meshes::words::quote;
use crate::formats::readers::xml::XmlElement;
use crate::limits::{self, Limit};

pub(super) struct DaeIndex<'a> {
    pub root: XmlElement<'a>,
    /// By id and then by the element's name, since exporters give one id to things of several kinds.
    ids: BTreeMap<(Cow<'a, str>, &'a str), XmlElement<'a>>,
    /// The nodes and parameters that have each scoped id, in the file's order.
    sids: BTreeMap<Cow<'a, str>, Vec<XmlElement<'a>>>,
    /// How many instances each geometry has.
    uses: BTreeMap<XmlElement<'a>, usize>,
    /// The transform of each node together with those around it, made when a skin first needs it.
    pub worlds: OnceLock<Result<BTreeMap<XmlElement<'a>, DMat4>>>,
    pub is_from_sketchup: bool,
    bytes_read: AtomicU64,
}

impl<'a> DaeIndex<'a> {
    pub fn new(root: XmlElement<'a>) -> Self {
        let (mut ids, mut sids) = (BTreeMap::new(), BTreeMap::<_, Vec<_>>::new());
        for element in root.descendants() {
            if let Some(id) = element.string("id") {
                ids.entry((id, element.name())).or_insert(element);
            }
            if matches!(element.name(), "node" | "newparam")
                && let Some(sid) = element.string("sid").or_else(|| element.string("name"))
            {
                sids.entry(sid).or_default().push(element);
            }
        }
        let tool = root.child("asset").and_then(|asset| asset.find("authoring_tool"));
        let is_from_sketchup = tool.is_some_and(|tool| tool.text().contains("SketchUp"));
        let (uses, worlds, bytes_read) = Default::default();
        let mut index = Self { root, ids, sids, uses, worlds, is_from_sketchup, bytes_read };
        for instance in root.find_all("instance_geometry") {
            if let Some(geometry) =
                index.find(&instance.string("url").unwrap_or_default(), "geometry")
            {
                *index.uses.entry(geometry).or_default() += 1;
            }
        }
        index
    }

    /// The element called `kind` that a URL or a bare id names.
    pub fn find(&self, url: &str, kind: &'a str) -> Option<XmlElement<'a>> {
        let id = url.trim_ascii();
        let id = id.strip_prefix('#').unwrap_or(id);
        let get = |id: String| self.ids.get(&(Cow::Owned(id), kind)).copied();
        get(id.to_owned()).or_else(|| match Uri::parse(id) {
            Uri::File(decoded) => get(decoded),
            Uri::Data(_) => None,
        })
    }

    /// The element of one of `kinds` that an attribute names. If there is none, there is a warning.
    pub fn follow(
        &self,
        from: XmlElement,
        attribute: &str,
        kinds: &[&'a str],
    ) -> Option<XmlElement<'a>> {
        let url = from.string(attribute).unwrap_or_default();
        let found = kinds.iter().find_map(|kind| self.find(&url, kind));
        if found.is_none() {
            let is_outside = url.find('#').is_some_and(|at| at > 0);
            let why = if is_outside { "is in another file" } else { "does not exist" };
            from.warn(format!("the {} {} {why}, and is left out", kinds[0], quote(&url)));
        }
        found
    }

    /// The first node or parameter inside `scope` that has this scoped id.
    pub fn scoped(&self, scope: XmlElement<'a>, sid: &str) -> Option<XmlElement<'a>> {
        let all = self.sids.get(sid)?;
        let first = all.get(all.partition_point(|&element| element < scope));
        first.copied().filter(|&element| scope.contains(element))
    }

    pub fn is_used_once(&self, geometry: XmlElement<'a>) -> bool {
        self.uses.get(&geometry) == Some(&1)
    }

    /// Counts an element that is about to be read. References can have one read any number of
    /// times, and without a limit the work could grow as the square of the file's size.
    pub fn spend(&self, element: XmlElement) -> Result<()> {
        let bytes = element.length() as u64;
        let most = limits::REREADS * self.root.length() as u64 + limits::REREAD_ALLOWANCE;
        let limit =
            Limit { name: "the bytes read through references, in a file of this size,", most };
        limit.check(self.bytes_read.fetch_add(bytes, Ordering::Relaxed) + bytes)
    }
}
