//! The window on Windows and macOS.
//!
//! minifb reports each key as it is pressed, but only the present state of the mouse and the
//! window. Events for those are made by comparing one poll with the last.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use clipless::Result;
use minifb::{InputCallback, Key, MouseButton, MouseMode, ScaleMode, WindowOptions};

use super::{Buttons, KeySymbol, Platform, WindowEvent, lost_window, no_display};
use crate::view::screen::Screen;

/// minifb does not tell when a part of the window was uncovered, so the window is painted again
/// this often for each million of its pixels.
const REPAINT: Duration = Duration::from_millis(500);
/// What minifb reports for one notch of the wheel.
const NOTCH: f32 = if cfg!(windows) { 12.0 } else { 1.0 };

pub struct MinifbWindow {
    window: minifb::Window,
    /// The events that the next poll will give.
    events: Rc<RefCell<Vec<WindowEvent>>>,
    /// The buttons and the focus at the last update.
    buttons: Buttons,
    has_focus: bool,
    repaint_at: Instant,
}

impl Platform for MinifbWindow {
    fn open(title: &str, [width, height]: [usize; 2]) -> Result<Self> {
        let options =
            WindowOptions { resize: true, scale_mode: ScaleMode::UpperLeft, ..Default::default() };
        let mut window = minifb::Window::new(title, width, height, options).map_err(no_display)?;
        // The caller does the waiting, so that a new picture can cut it short.
        window.set_target_fps(0);
        let events = Rc::<RefCell<_>>::default();
        window.set_input_callback(Box::new(KeyListener::new(events.clone())));
        let (buttons, repaint_at) = (Buttons::default(), Instant::now());
        Ok(Self { window, events, buttons, has_focus: false, repaint_at })
    }

    fn set_title(&mut self, title: &str) -> Result<()> {
        self.window.set_title(title);
        Ok(())
    }

    fn paint(&mut self, Screen { pixels, size: [width, height], .. }: &Screen) -> Result<()> {
        self.repaint_at = Instant::now() + REPAINT.mul_f64((pixels.len() as f64 / 1e6).max(1.0));
        self.window.update_with_buffer(pixels, *width, *height).map_err(lost_window)?;
        self.read_state();
        Ok(())
    }

    fn poll(&mut self) -> Result<Vec<WindowEvent>> {
        self.window.update();
        self.read_state();
        let mut events = self.events.take();
        events.push(WindowEvent::Resized(self.window.get_size().into()));
        events.extend((Instant::now() >= self.repaint_at).then_some(WindowEvent::Exposed));
        events.extend((!self.window.is_open()).then_some(WindowEvent::Closed));
        Ok(events)
    }
}

impl MinifbWindow {
    /// Must follow every update, since the next one forgets how far the wheel turned.
    fn read_state(&mut self) {
        let (window, mut events) = (&mut self.window, Vec::new());
        let is_down = |button| window.get_mouse_down(button);
        let middle_or_right = is_down(MouseButton::Middle) || is_down(MouseButton::Right);
        let now = Buttons { left: is_down(MouseButton::Left), middle_or_right };
        let buttons = std::mem::replace(&mut self.buttons, now);
        if let Some((x, y)) = window.get_unscaled_mouse_pos(MouseMode::Pass) {
            events.push(WindowEvent::Pointer { position: [x.into(), y.into()], buttons });
        }
        if let Some((_, distance)) = window.get_scroll_wheel().filter(|&(_, y)| y != 0.0) {
            events.push(WindowEvent::Wheel((distance / NOTCH).into()));
        }
        if std::mem::replace(&mut self.has_focus, window.is_active()) && !self.has_focus {
            events.push(WindowEvent::FocusLost);
        }
        self.events.borrow_mut().append(&mut events);
    }
}

/// Joins minifb's two reports of a press: first the key's place, and then the character it typed.
struct KeyListener {
    events: Rc<RefCell<Vec<WindowEvent>>>,
    last_pressed: Key,
}

impl KeyListener {
    fn new(events: Rc<RefCell<Vec<WindowEvent>>>) -> Self {
        Self { events, last_pressed: Key::Unknown }
    }
}

impl InputCallback for KeyListener {
    fn set_key_state(&mut self, key: Key, is_down: bool) {
        let code = key as u32;
        self.events.borrow_mut().push(match key {
            Key::LeftShift | Key::RightShift => WindowEvent::Shift(is_down),
            _ if !is_down => WindowEvent::KeyUp { code },
            Key::Escape => WindowEvent::KeyDown { code, symbol: KeySymbol::Escape },
            Key::F1 => WindowEvent::KeyDown { code, symbol: KeySymbol::F1 },
            _ => WindowEvent::KeyDown { code, symbol: KeySymbol::Other },
        });
        if is_down {
            self.last_pressed = key;
        }
    }

    fn add_char(&mut self, code_point: u32) {
        let typed = char::from_u32(code_point).filter(char::is_ascii);
        if let Some(character) = typed.or_else(|| on_us_keyboard(self.last_pressed))
            && let Some(WindowEvent::KeyDown { symbol: symbol @ KeySymbol::Other, .. }) =
                self.events.borrow_mut().last_mut()
        {
            *symbol = KeySymbol::Ascii(character);
        }
    }
}

fn on_us_keyboard(key: Key) -> Option<char> {
    match key {
        Key::Comma => Some(','),
        Key::Period => Some('.'),
        // minifb numbers the ten digits first and then the letters, as base 36 does.
        _ => char::from_digit(key as u32, 36),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_stands_for_what_it_types_or_else_for_its_place_on_a_us_keyboard() {
        let cases = [
            (Key::Q, 'a', KeySymbol::Ascii('a')),
            (Key::W, 'ц', KeySymbol::Ascii('w')),
            (Key::Key2, 'ě', KeySymbol::Ascii('2')),
            (Key::Period, 'ю', KeySymbol::Ascii('.')),
            (Key::Semicolon, 'ж', KeySymbol::Other),
            (Key::Escape, '\x1b', KeySymbol::Escape),
        ];
        for (key, typed, symbol) in cases {
            let mut listener = KeyListener::new(Rc::default());
            listener.set_key_state(key, true);
            listener.add_char(typed.into());
            assert_eq!(listener.events.take(), [WindowEvent::KeyDown { code: key as u32, symbol }]);
        }
    }
}
