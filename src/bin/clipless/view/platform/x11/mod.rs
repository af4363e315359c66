//! The window on Linux and the BSDs, through the X11 protocol. It needs no system library.
//!
//! The server queues every press and movement with the state of the buttons at that moment, so
//! none is lost however late it is read.

mod keyboard;
mod pixel_format;

use clipless::Result;
use x11rb::connection::Connection;
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    self, AtomEnum, ConnectionExt as _, EventMask, KeyButMask, PropMode,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use self::pixel_format::PixelFormat;
use super::{Buttons, Platform, WindowEvent, lost_window, no_display};
use crate::view::screen::Screen;

/// X11 reports a notch of the wheel as a click of one of these buttons.
const WHEEL_AWAY: u8 = 4;
const WHEEL_TOWARDS: u8 = 5;

x11rb::atom_manager! {
    Atoms: AtomsCookie { WM_PROTOCOLS, WM_DELETE_WINDOW, _NET_WM_NAME, UTF8_STRING, }
}

pub struct X11Window {
    connection: RustConnection,
    id: xproto::Window,
    graphics_context: xproto::Gcontext,
    format: PixelFormat,
    atoms: Atoms,
}

impl Platform for X11Window {
    fn check_for_display() -> Result<()> {
        let name = std::env::var_os("DISPLAY").filter(|name| !name.is_empty());
        name.map(drop).ok_or_else(|| no_display("DISPLAY is not set"))
    }

    fn open(title: &str, size: [usize; 2]) -> Result<Self> {
        let (connection, screen) = RustConnection::connect(None).map_err(no_display)?;
        let screen = &connection.setup().roots[screen];
        let (root, format) = (screen.root, PixelFormat::of(screen)?);
        let mut window = Self::create(connection, root, format, size).map_err(no_display)?;
        window.set_title(title)?;
        window.connection.map_window(window.id).map_err(no_display)?;
        Ok(window)
    }

    fn set_title(&mut self, title: &str) -> Result<()> {
        // Older window managers read only the first of these.
        for name in [AtomEnum::WM_NAME.into(), self.atoms._NET_WM_NAME] {
            let (kind, text) = (self.atoms.UTF8_STRING, title.as_bytes());
            let sent =
                self.connection.change_property8(PropMode::REPLACE, self.id, name, kind, text);
            sent.map_err(lost_window)?;
        }
        Ok(())
    }

    fn paint(&mut self, screen: &Screen) -> Result<()> {
        let image = self.format.encode(screen).map_err(lost_window)?;
        image.put(&self.connection, self.id, self.graphics_context, 0, 0).map_err(lost_window)?;
        Ok(())
    }

    fn poll(&mut self) -> Result<Vec<WindowEvent>> {
        self.connection.flush().map_err(lost_window)?;
        let mut events = Vec::new();
        // Once the window is gone, the requests that were under way fail, and that is no fault.
        while events.last() != Some(&WindowEvent::Closed)
            && let Some(event) = self.connection.poll_for_event().map_err(lost_window)?
        {
            events.extend(self.translate(event).map_err(lost_window)?);
        }
        Ok(events)
    }
}

impl X11Window {
    /// Makes the window, which stays hidden until it is mapped.
    fn create(
        connection: RustConnection,
        root: xproto::Window,
        format: PixelFormat,
        size: [usize; 2],
    ) -> Result<Self, ReplyOrIdError> {
        let atoms = Atoms::new(&connection)?.reply()?;
        keyboard::set_up(&connection)?;
        let (id, graphics_context) = (connection.generate_id()?, connection.generate_id()?);
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE | EventMask::FOCUS_CHANGE;
        let mouse = EventMask::BUTTON_PRESS | EventMask::BUTTON_RELEASE | EventMask::POINTER_MOTION;
        let attributes = xproto::CreateWindowAux::new()
            .event_mask(keys | mouse | EventMask::EXPOSURE | EventMask::STRUCTURE_NOTIFY)
            .background_pixel(0)
            // This keeps the old pixels through a resize, which would otherwise flash black.
            .bit_gravity(xproto::Gravity::NORTH_WEST);
        let [width, height] = size.map(|side| side as u16);
        let (depth, visual) = (x11rb::COPY_DEPTH_FROM_PARENT, x11rb::COPY_FROM_PARENT);
        let class = xproto::WindowClass::INPUT_OUTPUT;
        connection
            .create_window(depth, id, root, 0, 0, width, height, 0, class, visual, &attributes)?
            .check()?;
        connection.create_gc(graphics_context, id, &xproto::CreateGCAux::new())?;

        let (replace, close) = (PropMode::REPLACE, [atoms.WM_DELETE_WINDOW]);
        connection.change_property32(replace, id, atoms.WM_PROTOCOLS, AtomEnum::ATOM, &close)?;
        let program = b"clipless\0clipless\0";
        connection.change_property8(replace, id, AtomEnum::WM_CLASS, AtomEnum::STRING, program)?;
        let hints = x11rb::properties::WmHints { input: Some(true), ..Default::default() };
        hints.set(&connection, id)?;
        Ok(Self { connection, id, graphics_context, format, atoms })
    }

    fn translate(&self, event: Event) -> Result<Vec<WindowEvent>, ReplyOrIdError> {
        Ok(match event {
            Event::ButtonPress(press) if press.detail == WHEEL_AWAY => {
                vec![WindowEvent::Wheel(1.0)]
            }
            Event::ButtonPress(press) if press.detail == WHEEL_TOWARDS => {
                vec![WindowEvent::Wheel(-1.0)]
            }
            Event::ButtonPress(click) | Event::ButtonRelease(click) => {
                pointer([click.event_x, click.event_y], click.state)
            }
            Event::MotionNotify(motion) => pointer([motion.event_x, motion.event_y], motion.state),
            Event::KeyPress(key) => keyboard::translate(&self.connection, &key, true)?,
            Event::KeyRelease(key) => keyboard::translate(&self.connection, &key, false)?,
            Event::FocusOut(_) => vec![WindowEvent::FocusLost],
            Event::ConfigureNotify(change) => {
                vec![WindowEvent::Resized([change.width.into(), change.height.into()])]
            }
            Event::Expose(_) => vec![WindowEvent::Exposed],
            Event::DestroyNotify(_) => vec![WindowEvent::Closed],
            Event::ClientMessage(message)
                if message.type_ == self.atoms.WM_PROTOCOLS
                    && message.data.as_data32()[0] == self.atoms.WM_DELETE_WINDOW =>
            {
                vec![WindowEvent::Closed]
            }
            Event::Error(error) => return Err(error.into()),
            _ => Vec::new(),
        })
    }
}

/// An event's `state` is that of the moment before it, so a press is not yet part of a drag and a
/// release still is.
fn pointer(position: [i16; 2], state: KeyButMask) -> Vec<WindowEvent> {
    let buttons = Buttons {
        left: state.contains(KeyButMask::BUTTON1),
        middle_or_right: state.intersects(KeyButMask::BUTTON2 | KeyButMask::BUTTON3),
    };
    vec![
        WindowEvent::Shift(state.contains(KeyButMask::SHIFT)),
        WindowEvent::Pointer { position: position.map(f64::from), buttons },
    ]
}
