//! Loading the input, and again whenever one of its files is saved or a key changes the request.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::SystemTime;

use clipless::{Error, ErrorKind, Loaded, Renderer, Result, Scene};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::typed::TypedFlags;
use super::watch::Watch;
use crate::flags::SceneFlags;
use crate::terminal;

/// What to show.
#[derive(Clone, PartialEq)]
pub struct Request {
    pub input: PathBuf,
    pub flags: TypedFlags,
}

impl Request {
    /// What the title bar calls it.
    pub fn name(&self) -> String {
        terminal::printable(&self.input.file_name().unwrap_or_default().to_string_lossy())
    }

    /// The part that decides what is read. Of an exposure, that is only whether there is one.
    fn for_reading(&self) -> Self {
        let mut request = self.clone();
        request.flags.set("look", None);
        request.flags.set("background", None);
        request.flags.set("exposure", self.flags.get("exposure").map(|_| "0".into()));
        request
    }
}

/// The input, as one successful load gave it.
pub struct Source {
    pub request: Request,
    /// The request's flags, parsed.
    pub flags: SceneFlags,
    /// The input as it was read, from which the camera can be framed for any size of window.
    pub read: Loaded,
    /// The scene with the flags applied.
    pub staged: Scene,
    /// The scene's bounds, if they decide where its camera is.
    pub framed_bounds: Option<[[f64; 3]; 2]>,
    /// A warning that this load gave and the first load did not.
    pub new_warning: Option<String>,
}

/// The scene that `render` would draw with these flags and, if given, this `--size`.
pub fn stage(flags: &SceneFlags, read: &Loaded, size: Option<[u32; 2]>) -> Result<Scene> {
    let mut loaded = flags.adjust(read.clone(), size)?;
    flags.camera.aim(&mut loaded, &flags.viewpoint()?)?;
    Ok(loaded.scene)
}

pub struct Loader {
    request: Request,
    /// What was read for the request, unless a file has changed since.
    read: Option<Loaded>,
    renderer: Renderer,
    /// Loading has threads of its own. In the global pool, a frame would queue behind a whole load.
    pool: ThreadPool,
    watch: Watch,
    /// The messages of the first load's warnings, without their line numbers, which any edit may move.
    first_warnings: Option<Vec<String>>,
    /// The errors and warnings of the last load, which are not printed again.
    reported: Vec<String>,
}

impl Loader {
    pub fn new(request: Request, renderer: Renderer) -> Result<Self> {
        request.flags.parse()?.viewpoint()?;
        let pool = ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build();
        Ok(Self {
            request,
            read: None,
            renderer,
            pool: pool.map_err(no_thread)?,
            watch: Watch::default(),
            first_warnings: None,
            reported: Vec::new(),
        })
    }

    /// Loads the input after each save and each request, for as long as someone is listening.
    pub fn follow(mut self, requests: Receiver<Request>, deliver: impl Fn(Result<Box<Source>>)) {
        loop {
            let next = |pause| match requests.recv_timeout(pause) {
                Err(RecvTimeoutError::Timeout) => None,
                request => Some(request),
            };
            match self.watch.wait(next) {
                Some(Ok(first)) => self.turn_to(requests.try_iter().last().unwrap_or(first)),
                Some(Err(_)) => return,
                None => self.read = None,
            }
            let load = self.load();
            if let Err(error) = &load {
                self.report(vec![error.to_string()], |error| terminal::error(error));
            }
            deliver(load.map(Box::new));
        }
    }

    fn turn_to(&mut self, request: Request) {
        if request.for_reading() != self.request.for_reading() {
            self.read = None;
        }
        if request.input != self.request.input {
            self.first_warnings = None;
        }
        self.request = request;
    }

    /// Reads the input unless that is done, and watches the files that it touched.
    fn read(&mut self, flags: &SceneFlags) -> Result<Loaded> {
        if let Some(read) = &self.read {
            return Ok(read.clone());
        }
        let (start, input) = (SystemTime::now(), &self.request.input);
        let read = self.pool.install(|| flags.read(input));
        let files = read.as_ref().map_or_else(|error| error.files(), |read| &read.files);
        self.watch.follow(files.iter().chain([input]).cloned(), start);
        self.read = read.as_ref().ok().cloned();
        read
    }

    /// Loads what was requested, and prints its warnings.
    pub fn load(&mut self) -> Result<Source> {
        let flags = self.request.flags.parse()?;
        let read = self.read(&flags);
        let source = self.pool.install(|| self.prepare(flags, read?));
        let mut source = source.map_err(|error| error.in_file(&self.request.input))?;
        let warnings = &source.read.warnings;
        self.report(warnings.iter().map(|it| it.to_string()).collect(), |it| terminal::warning(it));
        let known = self.first_warnings.get_or_insert_with(|| {
            warnings.iter().map(|warning| warning.message().to_owned()).collect()
        });
        let new = warnings.iter().find(|warning| !known.iter().any(|it| it == warning.message()));
        source.new_warning = new.map(|warning| format!("warning: {warning}"));
        Ok(source)
    }

    fn prepare(&self, flags: SceneFlags, read: Loaded) -> Result<Source> {
        let staged = stage(&flags, &read, flags.size())?;
        // Drawing a thumbnail checks the scene, and builds its clusters and mipmaps on this thread.
        // Meanwhile the window still responds, with the last good scene.
        let mut thumbnail = staged.clone();
        thumbnail.image.size = [64, 64];
        self.renderer.render(&thumbnail)?;
        let is_framed = flags.camera.frames_itself(&read, &flags.viewpoint()?);
        let framed_bounds = if is_framed { staged.bounds()? } else { None };
        Ok(Source {
            request: self.request.clone(),
            flags,
            read,
            staged,
            framed_bounds,
            new_warning: None,
        })
    }

    fn report(&mut self, faults: Vec<String>, print: impl Fn(&str)) {
        faults.iter().filter(|fault| !self.reported.contains(fault)).for_each(|fault| print(fault));
        self.reported = faults;
    }
}

pub fn no_thread(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot start a thread: {cause}"))
}
