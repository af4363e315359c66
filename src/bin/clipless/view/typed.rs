//! The scene flags as words, which the window's keys edit.
//!
//! Every picture in the window comes from parsing these words, so the flags that are printed of it
//! cannot fail to give it again.

use std::ffi::{OsStr, OsString};

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use clipless::Result;

use crate::flags::SceneFlags;
use crate::terminal::invalid;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TypedFlags(Vec<TypedFlag>);

#[derive(Clone, Debug, PartialEq)]
struct TypedFlag {
    name: String,
    /// There is none for a plain switch.
    value: Option<OsString>,
    is_for_camera: bool,
}

impl TypedFlag {
    fn word(&self) -> OsString {
        let mut word = OsString::from(format!("--{}", self.name));
        self.value.iter().for_each(|value| word.extend([OsStr::new("="), value]));
        word
    }
}

fn parser() -> Command {
    SceneFlags::augment_args(Command::new("view")).no_binary_name(true)
}

impl TypedFlags {
    pub fn parse(&self) -> Result<SceneFlags> {
        let matches = parser().try_get_matches_from(self.0.iter().map(TypedFlag::word));
        matches
            .and_then(|matches| SceneFlags::from_arg_matches(&matches))
            .map_err(|error| invalid(format!("the flags cannot go together: {}", error.kind())))
    }

    pub fn get(&self, name: &str) -> Option<&OsStr> {
        self.0.iter().find(|flag| flag.name == name)?.value.as_deref()
    }

    /// Gives one of the picture's flags a value, or takes the flag away.
    pub fn set(&mut self, name: &str, value: Option<OsString>) {
        self.0.retain(|flag| flag.name != name);
        if value.is_some() {
            self.0.push(TypedFlag { name: name.to_owned(), value, is_for_camera: false });
        }
    }

    /// The words for a shell, less those of the camera, the size and the time, which the window's
    /// own state replaces.
    pub fn shell_words(&self) -> impl Iterator<Item = String> {
        let is_kept =
            |flag: &&TypedFlag| !flag.is_for_camera && !["size", "time"].contains(&&*flag.name);
        self.0.iter().filter(is_kept).map(|flag| quoted(&flag.word()))
    }
}

/// A word as a POSIX shell reads it back.
pub fn quoted(word: &OsStr) -> String {
    let word = word.to_string_lossy();
    if word.chars().all(|letter| letter.is_alphanumeric() || "-_=+,./:".contains(letter)) {
        word.into_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

impl FromArgMatches for TypedFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Vec::new();
        for flag in parser().get_arguments() {
            let id = flag.get_id().as_str();
            if matches.value_source(id) == Some(ValueSource::CommandLine) {
                flags.extend(matches.get_raw(id).into_iter().flatten().map(|value| TypedFlag {
                    name: flag.get_long().unwrap_or_default().to_owned(),
                    value: flag.get_action().takes_values().then(|| value.to_owned()),
                    is_for_camera: flag.get_help_heading() == Some("Camera"),
                }));
            }
        }
        Ok(Self(flags))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl Args for TypedFlags {
    fn augment_args(command: Command) -> Command {
        SceneFlags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        SceneFlags::augment_args_for_update(command)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_words_parse_to_the_same_flags_and_print_without_the_camera() {
        let line =
            "--eye -1,2,3 --ground --size 9x9 --exposure -1 --background #102030 --scene it's";
        let matches = parser().try_get_matches_from(line.split(' ')).unwrap();
        let typed = TypedFlags::from_arg_matches(&matches).unwrap();
        let direct = SceneFlags::from_arg_matches(&matches).unwrap();
        assert_eq!(format!("{:?}", typed.parse().unwrap()), format!("{direct:?}"));
        let printed = Vec::from_iter(typed.shell_words()).join(" ");
        assert_eq!(printed, r"'--background=#102030' --exposure=-1 --ground=on '--scene=it'\''s'");
    }
}
