//! Where a run is shown.

use crate::{interrupt, messages};
use backporch_core::{Error, Result};
use backporch_emulator::{Player, SoundQueue, Start, Update};

/// A front end. It is told whether an editor does the debugging.
pub type Show = fn(&Player, bool) -> Result<()>;

pub enum Showing {
    Nothing,
    /// The last frame, in plain characters.
    Text,
    Live(Show),
}

impl Showing {
    /// What was asked for, or else the best that there is.
    pub fn choose(headless: bool, terminal: bool, is_demo: bool) -> Result<Self> {
        if headless {
            return Ok(Self::Nothing);
        }
        let lack = match window() {
            _ if terminal => "",
            Ok(_) => return Ok(Self::Live(show_in_window_or_terminal)),
            Err(lack) => lack,
        };
        if backporch_terminal::is_available() {
            if !terminal {
                messages::notice(format!("{lack}, so this draws in the terminal"));
            }
            return Ok(Self::Live(show_in_terminal));
        }
        let lack = if terminal {
            "standard output is not a terminal".into()
        } else {
            format!("{lack}, and there is no terminal")
        };
        if !is_demo {
            return Err(Error::new(lack).with_hint("--headless needs neither; add --frames N, and --screenshot F.png to see the result"));
        }
        messages::notice(format!("{lack}, so this prints one frame of the demo"));
        Ok(Self::Text)
    }
}

fn show_in_terminal(player: &Player, _: bool) -> Result<()> {
    backporch_terminal::show(player, interrupt::requested, log)
}

/// A display that is named may still be dead, or lack OpenGL.
fn show_in_window_or_terminal(player: &Player, has_editor: bool) -> Result<()> {
    match window().map_err(Error::new)?(player, has_editor) {
        Err(error) if backporch_terminal::is_available() => {
            messages::notice(format!("{error}, so this draws in the terminal"));
            show_in_terminal(player, has_editor)
        }
        shown => shown,
    }
}

#[cfg(feature = "desktop")]
pub fn window() -> Result<Show, &'static str> {
    if backporch_desktop::has_display() {
        Ok(|player, has_editor| {
            let surroundings = backporch_desktop::Surroundings {
                memory: backporch_emulator::folders::data("window.json").ok(),
                has_editor,
                interrupted: interrupt::requested,
                log,
            };
            backporch_desktop::show(player, surroundings)
        })
    } else {
        Err("there is no display")
    }
}

#[cfg(not(feature = "desktop"))]
pub fn window() -> Result<Show, &'static str> {
    Err("this build has no window")
}

/// Plays in real time, until the user or the job has had enough.
pub fn play(start: Start, show: impl FnOnce(&Player) -> Result<()>) -> Result<()> {
    let sound = SoundQueue::default();
    let player = Player::start(start, sound.clone());
    #[cfg(feature = "desktop")]
    let _speaker = backporch_emulator::Speaker::start(sound, player.notifier());
    let shown = show(&player);
    interrupt::note_closing();
    shown.and(player.finish_telling(log))
}

fn log(update: &Update) {
    match update {
        Update::Notice(text) => messages::notice(text),
        Update::Failed(error) => _ = messages::fail(error),
        _ => {}
    }
}
