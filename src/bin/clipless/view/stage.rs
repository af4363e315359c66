//! What is being looked at, and from where.

use clipless::{Camera, Color, Projection, Renderer, Result, Scene, Side};

use super::controls::CameraRig;
use super::draw::Mode;
use super::playback::Playback;
use super::source::{self, Source};
use super::{printout, quality};
use crate::terminal::invalid;

/// The longer side of the depth pass that finds a pivot.
const PROBE_SIDE: f64 = 128.0;

/// Whose camera takes the picture.
enum Aim {
    /// The camera that `render` would use. It follows edits to the file and, if it frames the
    /// scene, the window's shape.
    Home,
    /// One of the scene's own cameras, by index.
    Listed(usize),
    /// A camera that the user has moved.
    Moved(Box<CameraRig>),
}

pub struct Stage {
    pub source: Source,
    /// A copy of the staged scene to make each frame's changes in.
    scene: Scene,
    /// The camera for [`Aim::Home`], and the size that it is framed for.
    home: (Camera, [u32; 2]),
    aim: Aim,
    pub size: [u32; 2],
    pub mode: Mode,
    pub playback: Playback,
}

impl Stage {
    pub fn new(source: Source, size: [u32; 2]) -> Self {
        let scene = source.staged.clone();
        let home = (scene.camera.clone(), scene.image.size);
        let (aim, mode, playback) = (Aim::Home, Mode::ALL[0], Playback::default());
        Self { source, scene, home, aim, size, mode, playback }
    }

    /// The scene as the window should show it at rest. What the caller changes of its camera,
    /// image, environment or time lasts until the next call.
    pub fn scene(&mut self) -> Result<&mut Scene> {
        self.scene.camera = self.camera()?;
        self.scene.time = self.time();
        self.scene.environment.clone_from(&self.source.staged.environment);
        let image = &mut self.scene.image;
        image.clone_from(&self.source.staged.image);
        image.size = self.size;
        image.wireframe = image.wireframe.or(self.mode.has_wireframe.then_some(Color::BLACK));
        Ok(&mut self.scene)
    }

    /// The scene as a saved picture shows it. That has the size that `--size` gave, or the input's
    /// own if the window was only shrunk to fit a screen, or else the window's.
    pub fn still(&mut self) -> Result<Scene> {
        let (window, asked) = (self.size, self.source.staged.image.size);
        if self.source.flags.size().is_some() || window == quality::fit_on_screen(asked) {
            self.size = asked;
        }
        let scene = self.scene().cloned();
        self.size = window;
        scene
    }

    /// The flags with which `render` draws a [`still`](Self::still).
    pub fn flags_for(&self, still: &Scene) -> Result<String> {
        let mut typed = self.source.request.flags.clone();
        if still.image.wireframe != self.source.staged.image.wireframe {
            typed.set("wireframe", Some("black".into()));
        }
        let mut flags = printout::flags(still, &self.source.read.scene.camera)?;
        flags.extend(typed.shell_words());
        Ok(flags.join(" "))
    }

    pub fn time(&self) -> Option<f64> {
        self.playback.time.or(self.source.staged.time)
    }

    fn camera(&mut self) -> Result<Camera> {
        Ok(match &self.aim {
            Aim::Moved(rig) => rig.camera.clone(),
            Aim::Listed(index) => self.scene.cameras[*index].clone(),
            Aim::Home => {
                if self.home.1 != self.size {
                    let framed =
                        source::stage(&self.source.flags, &self.source.read, Some(self.size))?;
                    self.home = (framed.camera, self.size);
                }
                self.home.0.clone()
            }
        })
    }

    pub fn is_moved(&self) -> bool {
        matches!(self.aim, Aim::Moved(_))
    }

    pub fn reset(&mut self) {
        self.aim = Aim::Home;
    }

    /// Frames the scene as `--view` does.
    pub fn look_from(&mut self, side: Side) -> Result<()> {
        let scene = self.movable_scene()?;
        scene.fit_camera(side)?;
        self.aim = moved(fitted(scene)?.map(CameraRig::with_y_up))?;
        Ok(())
    }

    /// Goes on to the next of the scene's own cameras, and gives its name or its index.
    pub fn next_camera(&mut self) -> Result<String> {
        let current = match self.aim {
            Aim::Listed(index) => Some(index),
            Aim::Home => self.scene.cameras.iter().position(|camera| *camera == self.home.0),
            Aim::Moved(_) => None,
        };
        let index = current.map_or(0, |index| (index + 1) % self.scene.cameras.len());
        let camera = self.scene.cameras.get(index);
        let name = &camera.ok_or_else(|| invalid("the scene has no named cameras"))?.name;
        self.aim = Aim::Listed(index);
        Ok(if name.is_empty() { index.to_string() } else { name.clone() })
    }

    /// Moves the camera, which from then on is the user's. A move that is refused does nothing.
    pub fn steer(
        &mut self,
        renderer: &Renderer,
        control: impl FnOnce(&CameraRig) -> Option<CameraRig>,
    ) -> Result<()> {
        if !self.is_moved() {
            self.take_control(renderer)?;
        }
        if let Aim::Moved(rig) = &mut self.aim
            && let Some(next) = control(rig)
        {
            **rig = next;
        }
        Ok(())
    }

    /// Frees the camera from the file and from any parent, and finds a pivot in what it sees now.
    pub fn take_control(&mut self, renderer: &Renderer) -> Result<()> {
        let is_fitted = matches!(self.aim, Aim::Home) && self.source.framed_bounds.is_some();
        let scene = self.movable_scene()?;
        if is_fitted {
            self.aim = moved(fitted(scene)?)?;
            return Ok(());
        }
        let [width, height] = scene.image.size;
        scene.image.size =
            quality::scaled([width, height], PROBE_SIDE / f64::from(width.max(height)));
        let depths = renderer.frame(scene)?.passes(0..scene.image.size[1])?.depth;
        self.aim = moved(CameraRig::new(scene.world_camera()?, &depths))?;
        Ok(())
    }

    fn movable_scene(&mut self) -> Result<&mut Scene> {
        Some(self.scene()?)
            .filter(|scene| scene.camera.projection != Projection::Clip)
            .ok_or_else(|| invalid("a scene in clip coordinates has no camera to move"))
    }

    /// Swaps in a new load, and keeps the viewpoint if it is of the same input. Returns whether the file's
    /// camera was edited, but the user's own camera is shown instead.
    pub fn replace(&mut self, source: Source, renderer: &Renderer) -> bool {
        if source.request.input != self.source.request.input {
            *self = Self { mode: self.mode, ..Self::new(source, self.size) };
            return false;
        }
        let bounds = self.source.framed_bounds.zip(source.framed_bounds);
        if matches!(self.aim, Aim::Home) && bounds.is_some_and(|(old, new)| old != new) {
            // The camera is fixed where it is, since framing again would hide that something
            // moved. If it cannot be fixed, the scene is framed again after all.
            let _ = self.take_control(renderer);
        }
        let camera = &source.staged.camera;
        let is_edited = source.framed_bounds.is_none() && *camera != self.source.staged.camera;
        let aim = match std::mem::replace(&mut self.aim, Aim::Home) {
            Aim::Listed(index) if index >= source.staged.cameras.len() => Aim::Home,
            Aim::Moved(_) if camera.projection == Projection::Clip => Aim::Home,
            aim => aim,
        };
        let is_hidden = is_edited && matches!(&aim, Aim::Moved(rig) if rig.camera != *camera);
        let (mode, playback) = (self.mode, std::mem::take(&mut self.playback));
        *self = Self { aim, mode, playback, ..Self::new(source, self.size) };
        is_hidden
    }
}

/// Takes control of the scene's camera, which must have been fitted to it.
fn fitted(scene: &mut Scene) -> Result<Option<CameraRig>> {
    let camera = scene.world_camera()?;
    scene.refit_camera_over(&[], true)?;
    Ok(CameraRig::fitted(camera, scene.camera.clone()))
}

fn moved(rig: Option<CameraRig>) -> Result<Aim> {
    rig.map(|rig| Aim::Moved(Box::new(rig))).ok_or_else(|| invalid("this camera cannot be moved"))
}
