//! X11's keycodes and keysyms, as the keys that the window knows.
//!
//! A keycode is a place on the keyboard, and a keysym is what a layout puts there. The window
//! takes no text, so it needs no input method, and of the keysyms only ASCII and a few others.

use std::ops::RangeInclusive;

use x11rb::connection::RequestConnection;
use x11rb::errors::ReplyError;
use x11rb::protocol::xkb::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{ConnectionExt as _, KeyButMask, KeyPressEvent, Keycode, Keysym};
use x11rb::rust_connection::RustConnection;

use crate::view::platform::{KeySymbol, WindowEvent};

const ESCAPE: Keysym = 0xff1b;
const F1: Keysym = 0xffbe;
const SHIFTS: [Keysym; 2] = [0xffe1, 0xffe2];
/// The keypad's signs and digits, whose low seven bits are their ASCII codes.
const KEYPAD: RangeInclusive<Keysym> = 0xffaa..=0xffb9;
/// The characters beyond ASCII: those of the older character sets, and those of Unicode.
const BEYOND_ASCII: [RangeInclusive<Keysym>; 2] = [0xa0..=0x20ff, 0x100_00a0..=0x110_ffff];
const NUM_LOCK: KeyButMask = KeyButMask::MOD2;
/// The rows of a US keyboard, each with the keycode of its first key.
const US_ROWS: [(Keycode, &str); 4] =
    [(10, "1234567890"), (24, "qwertyuiop"), (38, "asdfghjkl"), (52, "zxcvbnm,.")];

/// Asks the XKB extension, where the server has it, to say which layout is in use, and to repeat a
/// held key without a release before each press.
pub fn set_up(connection: &RustConnection) -> Result<(), ReplyError> {
    if connection.extension_information(xkb::X11_EXTENSION_NAME)?.is_some()
        && connection.xkb_use_extension(1, 0)?.reply()?.supported
    {
        let (keyboard, none) = (xkb::ID::USE_CORE_KBD.into(), xkb::BoolCtrl::default());
        let flag = xkb::PerClientFlag::DETECTABLE_AUTO_REPEAT;
        connection.xkb_per_client_flags(keyboard, flag, flag, none, none, none)?.reply()?;
    }
    Ok(())
}

/// The server is asked about the key each time, so a change of layout needs no handling.
pub fn translate(
    connection: &RustConnection,
    &KeyPressEvent { detail: keycode, state, .. }: &KeyPressEvent,
    is_down: bool,
) -> Result<Vec<WindowEvent>, ReplyError> {
    let keysyms = connection.get_keyboard_mapping(keycode, 1)?.reply()?.keysyms;
    if keysyms.first().is_some_and(|keysym| SHIFTS.contains(keysym)) {
        return Ok(vec![WindowEvent::Shift(is_down)]);
    }
    let (code, symbol) = (keycode.into(), symbol(keycode, &keysyms, state));
    let key =
        if is_down { WindowEvent::KeyDown { code, symbol } } else { WindowEvent::KeyUp { code } };
    Ok(vec![WindowEvent::Shift(state.contains(KeyButMask::SHIFT)), key])
}

/// A key's `keysyms` start with two for each of the first two layouts: without Shift, and with it.
/// The rest are in no fixed order, so a third or fourth layout is read as the first.
fn symbol(keycode: Keycode, keysyms: &[Keysym], state: KeyButMask) -> KeySymbol {
    let at = |index: usize| keysyms.get(index).copied().filter(|&keysym| keysym != 0);
    let is_locked = state.contains(NUM_LOCK) && at(1).is_some_and(|it| KEYPAD.contains(&it));
    let level = usize::from(state.contains(KeyButMask::SHIFT) != is_locked);
    let in_layout = |layout: usize| at(2 * layout + level).or(at(2 * layout));
    // XKB puts the layout's index in bits 13 and 14 of the state.
    let layout = usize::from(u16::from(state) >> 13 & 3 == 1);
    let character = match in_layout(layout).or(in_layout(0)).unwrap_or(0) {
        ESCAPE => return KeySymbol::Escape,
        F1 => return KeySymbol::F1,
        _ if state.contains(KeyButMask::CONTROL) => None,
        keysym if BEYOND_ASCII.iter().any(|range| range.contains(&keysym)) => {
            in_layout(1 - layout).and_then(ascii).or_else(|| on_us_keyboard(keycode))
        }
        keysym => ascii(keysym),
    };
    character.map_or(KeySymbol::Other, KeySymbol::Ascii)
}

fn ascii(keysym: Keysym) -> Option<char> {
    let is_ascii = (0x20..0x7f).contains(&keysym) || KEYPAD.contains(&keysym);
    is_ascii.then_some(char::from(keysym as u8 & 0x7f))
}

fn on_us_keyboard(keycode: Keycode) -> Option<char> {
    US_ROWS.iter().find_map(|(first, row)| row.chars().nth(keycode.checked_sub(*first)?.into()))
}
