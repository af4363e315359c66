//! Loading the input, and again whenever one of its files is saved.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use clipless::{Error, ErrorKind, Loaded, Renderer, Result, Scene};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::watch::Watch;
use crate::flags::SceneFlags;
use crate::terminal;

/// The input, as one successful load gave it.
pub struct Source {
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
    input: PathBuf,
    flags: Arc<SceneFlags>,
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
    pub fn new(input: &Path, flags: Arc<SceneFlags>, renderer: Renderer) -> Result<Self> {
        flags.viewpoint()?;
        let pool = ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build();
        Ok(Self {
            input: input.to_owned(),
            flags,
            renderer,
            pool: pool.map_err(no_thread)?,
            watch: Watch::default(),
            first_warnings: None,
            reported: Vec::new(),
        })
    }

    /// Loads the input after each save, for as long as `deliver` says that someone is listening.
    pub fn follow(mut self, deliver: impl Fn(Result<Box<Source>>) -> bool) {
        loop {
            self.watch.wait();
            let load = self.load();
            if let Err(error) = &load {
                self.report(vec![error.to_string()], |error| terminal::error(error));
            }
            if !deliver(load.map(Box::new)) {
                return;
            }
        }
    }

    /// Loads the input, prints its warnings, and watches the files that it touched.
    pub fn load(&mut self) -> Result<Source> {
        let start = SystemTime::now();
        let read = self.pool.install(|| self.flags.read(&self.input));
        let files = read.as_ref().map_or_else(|error| error.files(), |read| &read.files);
        self.watch.follow(files.iter().chain([&self.input]).cloned(), start);

        let source = self.pool.install(|| self.prepare(read?));
        let mut source = source.map_err(|error| error.in_file(&self.input))?;
        let warnings = &source.read.warnings;
        self.report(warnings.iter().map(|it| it.to_string()).collect(), |it| terminal::warning(it));
        let known = self.first_warnings.get_or_insert_with(|| {
            warnings.iter().map(|warning| warning.message().to_owned()).collect()
        });
        let new = warnings.iter().find(|warning| !known.iter().any(|it| it == warning.message()));
        source.new_warning = new.map(|warning| format!("warning: {warning}"));
        Ok(source)
    }

    fn prepare(&self, read: Loaded) -> Result<Source> {
        let staged = stage(&self.flags, &read, self.flags.size())?;
        // Drawing a thumbnail checks the scene, and builds its clusters and mipmaps on this thread.
        // Meanwhile the window still responds, with the last good scene.
        let mut thumbnail = staged.clone();
        thumbnail.image.size = [64, 64];
        self.renderer.render(&thumbnail)?;
        let is_framed = self.flags.camera.frames_itself(&read, &self.flags.viewpoint()?);
        let framed_bounds = if is_framed { staged.bounds()? } else { None };
        Ok(Source { read, staged, framed_bounds, new_warning: None })
    }

    fn report(&mut self, faults: Vec<String>, print: impl Fn(&str)) {
        faults.iter().filter(|fault| !self.reported.contains(fault)).for_each(|fault| print(fault));
        self.reported = faults;
    }
}

pub fn no_thread(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot start a thread: {cause}"))
}
