//! The mouse and the keys, as events.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Instant;

use clipless::Side;
use minifb::{InputCallback, Key, MouseButton, MouseMode};

use super::messages::{Command, Event};

pub const HELP: &str = "\
drag          orbit; in fly mode, look around
right-drag    pan (also shift-drag)
scroll        zoom; in fly mode, change speed
W A S D  Q E  fly ahead, left, back, right; down, up
shift         fly faster
F             fly mode on or off
R             reset the view
1 2 3 4 5 6   front, back, left, right, top, bottom
7             three-quarter view
N             the scene's next camera
O             perspective or orthographic
V  shift-V    colour, depth, normals, ids, wireframe
space         play or pause the animation
, .           step it back or on
P             save a PNG
C             print the camera
H             show or hide this list
Escape        quit";

/// The keys for right and left, up and down, ahead and back.
const FLIGHT: [[Key; 2]; 3] = [[Key::D, Key::A], [Key::E, Key::Q], [Key::W, Key::S]];
const SHIFT_SPEED: f64 = 4.0;
/// The most seconds of flight in one look at the keys, so that a stall throws nobody across a room.
const LONGEST_STRIDE: f64 = 0.1;
/// What minifb reports for one notch of the wheel. On X11 it counts a press and a release.
const NOTCH: f32 = match (cfg!(windows), cfg!(target_os = "macos")) {
    (true, _) => 12.0,
    (_, true) => 1.0,
    _ => 2.0,
};

/// What the user asked for.
pub enum Action {
    Send(Event),
    SwitchHelp,
    Quit,
}

/// Commands go by the character typed, so that they follow the keyboard's layout.
fn action(character: char, is_shifted: bool) -> Option<Action> {
    let command = match character.to_ascii_lowercase() {
        'h' | '?' => return Some(Action::SwitchHelp),
        'f' => Command::SwitchFlying,
        'r' => Command::Reset,
        '1' => Command::LookFrom(Side::Front),
        '2' => Command::LookFrom(Side::Back),
        '3' => Command::LookFrom(Side::Left),
        '4' => Command::LookFrom(Side::Right),
        '5' => Command::LookFrom(Side::Top),
        '6' => Command::LookFrom(Side::Bottom),
        '7' => Command::LookFrom(Side::ThreeQuarter),
        'n' => Command::NextCamera,
        'o' => Command::SwitchProjection,
        'v' if is_shifted => Command::PreviousMode,
        'v' => Command::NextMode,
        ' ' => Command::PlayOrPause,
        ',' => Command::Step(-1),
        '.' => Command::Step(1),
        'p' => Command::SavePicture,
        'c' => Command::PrintCamera,
        _ => return None,
    };
    Some(Action::Send(Event::Command(command)))
}

/// The keys, told of each press as it comes. Asking minifb would miss a tap between two looks.
#[derive(Default)]
struct Keys {
    held: BTreeSet<Key>,
    /// Pressed since the last look, if perhaps let go again.
    tapped: BTreeSet<Key>,
    /// Whether the latest press was a held key repeating.
    is_repeat: bool,
    actions: Vec<Action>,
}

impl Keys {
    fn is_shifted(&self) -> bool {
        self.held.contains(&Key::LeftShift) || self.held.contains(&Key::RightShift)
    }

    /// To the right, up and ahead.
    fn heading(&self) -> [f64; 3] {
        let push = |key| f64::from(self.held.contains(&key) || self.tapped.contains(&key));
        let speed = if self.is_shifted() { SHIFT_SPEED } else { 1.0 };
        FLIGHT.map(|[forth, back]| (push(forth) - push(back)) * speed)
    }
}

struct Listener(Rc<RefCell<Keys>>);

impl InputCallback for Listener {
    fn set_key_state(&mut self, key: Key, is_down: bool) {
        let mut keys = self.0.borrow_mut();
        keys.is_repeat = is_down && !keys.held.insert(key);
        if !is_down {
            keys.held.remove(&key);
            return;
        }
        keys.tapped.insert(key);
        match key {
            Key::Escape => keys.actions.push(Action::Quit),
            Key::F1 if !keys.is_repeat => keys.actions.push(Action::SwitchHelp),
            _ => {}
        }
    }

    fn add_char(&mut self, code: u32) {
        let mut keys = self.0.borrow_mut();
        let action = char::from_u32(code).and_then(|typed| action(typed, keys.is_shifted()));
        let may_repeat = matches!(action, Some(Action::Send(Event::Command(Command::Step(_)))));
        if may_repeat || !keys.is_repeat {
            keys.actions.extend(action);
        }
    }
}

pub struct Input {
    keys: Rc<RefCell<Keys>>,
    /// How many of the window's pixels make one of the picture's.
    scale: f64,
    /// As they were at the last look.
    pointer: Option<(f32, f32)>,
    drag: Option<fn([f64; 2]) -> Event>,
    has_focus: bool,
    looked_at: Instant,
    /// When the pointer last moved, the focus changed, or anything was asked for.
    pub stirred_at: Instant,
}

impl Input {
    pub fn new(window: &mut minifb::Window, scale: u32) -> Self {
        let (keys, now) = (Rc::<RefCell<Keys>>::default(), Instant::now());
        window.set_input_callback(Box::new(Listener(keys.clone())));
        Self {
            keys,
            scale: scale.into(),
            pointer: None,
            drag: None,
            has_focus: false,
            looked_at: now,
            stirred_at: now,
        }
    }

    /// What has happened since the last look. Call it once after each update of the window.
    pub fn look(&mut self, window: &mut minifb::Window) -> Vec<Action> {
        let (before, has_focus) = ((self.pointer, self.has_focus), window.is_active());
        if std::mem::replace(&mut self.has_focus, has_focus) && !has_focus {
            // Their release will go to another window.
            self.keys.borrow_mut().held.clear();
        }
        let notches = window.get_scroll_wheel().map_or(0.0, |(_, y)| f64::from(y / NOTCH));
        let scroll = (notches != 0.0).then_some(Event::Scroll(notches));
        let moves = [self.dragged(window), scroll, self.flown()];
        let mut actions: Vec<_> = moves.into_iter().flatten().map(Action::Send).collect();
        actions.append(&mut self.keys.borrow_mut().actions);
        if !actions.is_empty() || before != (self.pointer, has_focus) {
            self.stirred_at = Instant::now();
        }
        actions
    }

    /// The pointer's movement belongs to the buttons that were down before it.
    fn dragged(&mut self, window: &minifb::Window) -> Option<Event> {
        let is_down = |button| window.get_mouse_down(button);
        let pans = is_down(MouseButton::Right) || is_down(MouseButton::Middle);
        let drag: Option<fn(_) -> _> = match is_down(MouseButton::Left) {
            true if !pans && !self.keys.borrow().is_shifted() => Some(Event::Drag),
            true => Some(Event::Pan),
            false => pans.then_some(Event::Pan),
        };
        let to = window.get_unscaled_mouse_pos(MouseMode::Pass);
        let from = std::mem::replace(&mut self.pointer, to);
        let (drag, from, to) = (std::mem::replace(&mut self.drag, drag)?, from?, to?);
        let pixels = [to.0 - from.0, to.1 - from.1].map(|way| f64::from(way) / self.scale);
        (from != to).then(|| drag(pixels))
    }

    fn flown(&mut self) -> Option<Event> {
        let elapsed = std::mem::replace(&mut self.looked_at, Instant::now()).elapsed();
        let seconds = elapsed.as_secs_f64().min(LONGEST_STRIDE);
        let mut keys = self.keys.borrow_mut();
        let heading = keys.heading();
        keys.tapped.clear();
        (heading != [0.0; 3]).then(|| Event::Fly(heading.map(|way| way * seconds)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_held_key_repeats_only_a_step() {
        for (key, character, expected) in [(Key::P, 'p', 1), (Key::Period, '.', 3)] {
            let mut listener = Listener(Rc::default());
            for _ in 0..3 {
                listener.set_key_state(key, true);
                listener.add_char(character.into());
            }
            assert_eq!(listener.0.borrow().actions.len(), expected);
        }
    }

    #[test]
    fn a_tap_between_two_looks_still_flies() {
        let mut listener = Listener(Rc::default());
        listener.set_key_state(Key::A, true);
        listener.set_key_state(Key::A, false);
        assert_eq!(listener.0.borrow().heading(), [-1.0, 0.0, 0.0]);
    }
}
