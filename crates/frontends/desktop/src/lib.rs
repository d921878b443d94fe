//! The window. Internal to Backporch: nothing here is a stable API.
//!
//! It shows a [`Player`]'s frames and sends it the keys, among panes that can be docked. It knows no
//! system: a pane draws what the device tree and the debugger give it, and acts through commands.

mod arrangement;
mod gamepads;
mod keyboard;
mod link;
mod menus;
mod panes;
mod picture;
mod query;
mod remembered;
mod stepping;
#[cfg(test)]
mod tests;
mod theme;
mod toasts;
mod widgets;
mod window;

use backporch_core::{Error, Result};
use backporch_emulator::{Player, Update};
use eframe::egui::ViewportBuilder;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use window::Window;

const NAME: &str = "Backporch";

/// Whether there is a display to open a window on.
pub fn has_display() -> bool {
    let set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || set("DISPLAY") || set("WAYLAND_DISPLAY")
}

/// What a window needs besides a player.
pub struct Surroundings {
    /// The file that keeps recent programs and the arrangements of panes.
    pub memory: Option<PathBuf>,
    /// Whether an editor does the debugging, so that the window shows only the game unless it is asked.
    pub has_editor: bool,
    /// Whether the window is to close.
    pub interrupted: fn() -> bool,
    /// It gets what the window tells the user.
    pub log: fn(&Update),
}

/// Shows a window until it is closed, the run ends or it is interrupted.
pub fn show(player: &Player, surroundings: Surroundings) -> Result<()> {
    // It is packaging/backporch.svg, drawn small.
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../icon.png"));
    let viewport = ViewportBuilder::default()
        .with_icon(icon.unwrap_or_default())
        .with_title(NAME)
        .with_app_id("backporch")
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([320.0, 240.0]);
    let options = eframe::NativeOptions {
        viewport,
        // It would speckle the picture, and is slow with no graphics card.
        dithering: false,
        ..Default::default()
    };
    let mut opened = false;
    let run = || {
        eframe::run_native(
            NAME,
            options,
            Box::new(|creation| {
                opened = true;
                Ok(Box::new(Window::new(
                    &creation.egui_ctx,
                    player,
                    surroundings,
                )))
            }),
        )
    };
    let reason = match catch_unwind(AssertUnwindSafe(run)) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => plainly(&error.to_string()).to_owned(),
        Err(panic) if opened => std::panic::resume_unwind(panic),
        // The toolkit panics if a library that it loads is missing.
        Err(_) => "a system library is missing".into(),
    };
    Err(Error::new(reason)
        .within("cannot open a window")
        .with_hint("--terminal and --headless need none"))
}

/// The toolkit's message, without the place in its source code that it starts with.
fn plainly(message: &str) -> &str {
    let cause = message
        .rsplit_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(' '));
    cause.map_or(message, |(_, cause)| cause.trim_end_matches('.'))
}
