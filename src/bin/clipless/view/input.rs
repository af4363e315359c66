//! What the mouse and the keys ask for.

use std::collections::BTreeMap;
use std::time::Instant;

use clipless::Side;

use super::menu::MenuStep;
use super::messages::{Event, KeyCommand};
use super::platform::{Buttons, KeySymbol, WindowEvent};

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
K  L  M  B    the next look, light, panorama, background
-  +          darker, brighter
[  ]          the previous or the next input
P             save a PNG
C             print the camera and the flags
H             show or hide this list
Escape        quit";

/// The keys for right and left, up and down, ahead and back.
const FLIGHT: [[char; 2]; 3] = [['d', 'a'], ['e', 'q'], ['w', 's']];
const SHIFT_SPEED: f64 = 4.0;
/// The most seconds of flight in one step, so that a stall throws nobody across a room.
const LONGEST_STEP: f64 = 0.1;
/// The seconds of flight for a key that goes down and up again between two polls.
const TAP: f64 = 0.02;

/// What the user asked for.
pub enum Action {
    Send(Event),
    SwitchHelp,
    Quit,
}

/// Commands go by the character typed, so that they follow the keyboard's layout.
fn action(symbol: KeySymbol, is_shifted: bool) -> Option<Action> {
    let character = match symbol {
        KeySymbol::Ascii(character) => character,
        KeySymbol::Escape => return Some(Action::Quit),
        KeySymbol::F1 => return Some(Action::SwitchHelp),
        KeySymbol::Other => return None,
    };
    let command = match character.to_ascii_lowercase() {
        'h' | '?' => return Some(Action::SwitchHelp),
        'f' => KeyCommand::SwitchFlying,
        'r' => KeyCommand::Reset,
        '1' => KeyCommand::LookFrom(Side::Front),
        '2' => KeyCommand::LookFrom(Side::Back),
        '3' => KeyCommand::LookFrom(Side::Left),
        '4' => KeyCommand::LookFrom(Side::Right),
        '5' => KeyCommand::LookFrom(Side::Top),
        '6' => KeyCommand::LookFrom(Side::Bottom),
        '7' => KeyCommand::LookFrom(Side::ThreeQuarter),
        'n' => KeyCommand::NextCamera,
        'o' => KeyCommand::SwitchProjection,
        'v' if is_shifted => KeyCommand::PreviousMode,
        'v' => KeyCommand::NextMode,
        ' ' => KeyCommand::PlayOrPause,
        ',' => KeyCommand::Step(-1),
        '.' => KeyCommand::Step(1),
        'k' => KeyCommand::Choose(MenuStep::Look),
        'l' => KeyCommand::Choose(MenuStep::Light),
        'm' => KeyCommand::Choose(MenuStep::Environment),
        'b' => KeyCommand::Choose(MenuStep::Background),
        '-' => KeyCommand::Choose(MenuStep::Exposure(-1)),
        '+' | '=' => KeyCommand::Choose(MenuStep::Exposure(1)),
        '[' => KeyCommand::Choose(MenuStep::Input(-1)),
        ']' => KeyCommand::Choose(MenuStep::Input(1)),
        'p' => KeyCommand::SavePicture,
        'c' => KeyCommand::PrintCamera,
        _ => return None,
    };
    Some(Action::Send(Event::Command(command)))
}

/// A key that is down.
struct HeldKey {
    symbol: KeySymbol,
    /// Whether a step of flight has counted it yet.
    has_flown: bool,
}

/// The state of the mouse and the keys, which turns the window's events into actions.
pub struct Input {
    /// How many of the window's pixels make one of the picture's.
    scale: f64,
    pointer: Option<[f64; 2]>,
    /// The keys that are down, by their codes.
    held: BTreeMap<u32, HeldKey>,
    is_shifted: bool,
    /// When the last step of flight ended.
    flown_at: Instant,
    /// When the pointer last moved or anything was asked for.
    pub used_at: Instant,
}

impl Input {
    pub fn new(scale: u32) -> Self {
        let (held, now) = (BTreeMap::new(), Instant::now());
        let scale = scale.into();
        Self { scale, pointer: None, held, is_shifted: false, flown_at: now, used_at: now }
    }

    /// What these events ask for, in order, and then the flight of the keys that are still down.
    pub fn actions(&mut self, events: &[WindowEvent]) -> Vec<Action> {
        let pointer = self.pointer;
        let mut actions: Vec<_> = events.iter().filter_map(|&event| self.follow(event)).collect();
        actions.extend(self.fly());
        if !actions.is_empty() || pointer != self.pointer {
            self.used_at = Instant::now();
        }
        actions
    }

    fn follow(&mut self, event: WindowEvent) -> Option<Action> {
        match event {
            WindowEvent::Pointer { position, buttons } => return self.drag(position, buttons),
            WindowEvent::Wheel(notches) => return Some(Action::Send(Event::Scroll(notches))),
            WindowEvent::KeyDown { code, symbol } => return self.press(code, symbol),
            WindowEvent::KeyUp { code } => return self.release(code),
            WindowEvent::Closed => return Some(Action::Quit),
            WindowEvent::Shift(is_down) => self.is_shifted = is_down,
            WindowEvent::FocusLost => {
                // The releases of these keys will go to another window.
                self.held.clear();
                self.is_shifted = false;
            }
            WindowEvent::Resized(_) | WindowEvent::Exposed => {}
        }
        None
    }

    fn drag(&mut self, to: [f64; 2], buttons: Buttons) -> Option<Action> {
        let from = self.pointer.replace(to).filter(|&from| from != to)?;
        let pixels = [0, 1].map(|axis| (to[axis] - from[axis]) / self.scale);
        if buttons.middle_or_right || buttons.left && self.is_shifted {
            return Some(Action::Send(Event::Pan(pixels)));
        }
        buttons.left.then_some(Action::Send(Event::Drag(pixels)))
    }

    /// Of the commands, only a step through the animation repeats while its key is held.
    fn press(&mut self, code: u32, symbol: KeySymbol) -> Option<Action> {
        let is_repeat = self.held.contains_key(&code);
        self.held.entry(code).or_insert(HeldKey { symbol, has_flown: false });
        action(symbol, self.is_shifted).filter(|action| {
            !is_repeat || matches!(action, Action::Send(Event::Command(KeyCommand::Step(_))))
        })
    }

    fn release(&mut self, code: u32) -> Option<Action> {
        let tapped = self.held.remove(&code).filter(|key| !key.has_flown)?;
        self.flight(&[tapped.symbol], TAP)
    }

    /// Takes a step of flight for the keys that are down, as long as the time since the last.
    fn fly(&mut self) -> Option<Action> {
        let elapsed = std::mem::replace(&mut self.flown_at, Instant::now()).elapsed();
        self.held.values_mut().for_each(|key| key.has_flown = true);
        let symbols: Vec<_> = self.held.values().map(|key| key.symbol).collect();
        self.flight(&symbols, elapsed.as_secs_f64().min(LONGEST_STEP))
    }

    /// The flight that these keys give in this time, if any.
    fn flight(&self, symbols: &[KeySymbol], seconds: f64) -> Option<Action> {
        let push = |letter: char| {
            let cases = [letter, letter.to_ascii_uppercase()].map(KeySymbol::Ascii);
            f64::from(symbols.iter().any(|symbol| cases.contains(symbol)))
        };
        let speed = if self.is_shifted { SHIFT_SPEED } else { 1.0 };
        let way = FLIGHT.map(|[forth, back]| (push(forth) - push(back)) * speed * seconds);
        (way != [0.0; 3]).then_some(Action::Send(Event::Fly(way)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn down(character: char) -> WindowEvent {
        WindowEvent::KeyDown { code: 1, symbol: KeySymbol::Ascii(character) }
    }

    #[test]
    fn a_held_key_repeats_only_a_step() {
        for (character, expected) in [('p', 1), ('.', 3)] {
            assert_eq!(Input::new(1).actions(&[down(character); 3]).len(), expected);
        }
    }

    #[test]
    fn a_tap_between_two_polls_still_flies() {
        let actions = Input::new(1).actions(&[down('a'), WindowEvent::KeyUp { code: 1 }]);
        assert!(matches!(actions[..], [Action::Send(Event::Fly(way))] if way == [-TAP, 0.0, 0.0]));
    }

    #[test]
    fn flight_stops_when_the_focus_goes_elsewhere() {
        let mut input = Input::new(1);
        input.actions(&[down('w')]);
        assert!(input.actions(&[WindowEvent::FocusLost]).is_empty());
    }
}
