//! The bar of menus, which in the debugger has its buttons and the time too.

use crate::link::{Link, line};
use crate::panes::{self, Group};
use crate::theme::{DIM, GOLD, GREEN, MONO};
use crate::{stepping, widgets};
use backporch_emulator::{Command, Hotkey, catalogue};
use eframe::egui::{Align, Button, Layout, MenuBar, RichText, Ui, ViewportCommand};
use std::path::PathBuf;

/// What only the window can do.
#[derive(Clone, Copy)]
pub enum Wish {
    ToggleDebugger,
    TogglePanes,
    ToggleFullScreen,
    ResetArrangement,
}

fn item(ui: &mut Ui, title: &str, keys: &str) -> bool {
    ui.add(Button::new(title).shortcut_text(keys)).clicked()
}

pub fn bar(ui: &mut Ui, link: &mut Link, recent: &[PathBuf]) -> Option<Wish> {
    let mut wish = None;
    MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| file(ui, link, recent));
        ui.menu_button("Machine", |ui| machine(ui, link));
        ui.menu_button("View", |ui| wish = view(ui, link));
        ui.menu_button("Debug", |ui| {
            let title = if link.shows_debugger {
                "Leave the debugger"
            } else {
                "Open the debugger"
            };
            wish = item(ui, title, "`").then_some(Wish::ToggleDebugger);
            ui.separator();
            ui.add_enabled_ui(link.shows_debugger, |ui| stepping::menu(ui, link));
        });
        if link.shows_debugger {
            ui.add_space(18.0);
            ui.scope(|ui| stepping::toolbar(ui, link));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| time(ui, link));
        }
    });
    wish
}

fn time(ui: &mut Ui, link: &mut Link) {
    let Some(here) = link.here().filter(|_| ui.available_width() > 330.0) else {
        return;
    };
    let beam = here.beam;
    let (text, state) = match link.is_under_way() {
        true => (
            format!("frame {}", beam.frame),
            RichText::new("Running").color(GREEN),
        ),
        false => (
            format!(
                "frame {}  line {}  clock {}",
                beam.frame, beam.line, beam.clock
            ),
            RichText::new("Stopped").color(GOLD),
        ),
    };
    ui.label(state);
    ui.add_space(8.0);
    ui.label(RichText::new(text).font(MONO).color(DIM));
}

pub fn open_dialog(link: &Link) {
    if let Some(files) = rfd::FileDialog::new()
        .set_title("Open a program")
        .pick_files()
    {
        link.open(files);
    }
}

fn file(ui: &mut Ui, link: &mut Link, recent: &[PathBuf]) {
    if item(
        ui,
        "Open…",
        if link.about.has_keyboard {
            ""
        } else {
            "Ctrl+O"
        },
    ) {
        open_dialog(link);
    }
    ui.add_enabled_ui(!recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in recent {
                let button = ui.button(widgets::file_name(path));
                if button.on_hover_text(path.display().to_string()).clicked() {
                    link.open(vec![path.clone()]);
                }
            }
        })
    });
    pane_item(ui, link, "Library");
    pane_item(ui, link, panes::DISK);
    ui.separator();
    for (title, command) in [("Play a demo", "demo"), ("Switch a computer on", "boot")] {
        ui.menu_button(title, |ui| {
            let systems = catalogue::SYSTEMS
                .iter()
                .filter(|it| command == "demo" || it.slots.len() > 1);
            for system in systems.filter(|it| ui.button(it.title).clicked()) {
                link.order(line(command, &[system.name]));
            }
        });
    }
    ui.separator();
    ["Settings", "Controls"]
        .into_iter()
        .for_each(|title| pane_item(ui, link, title));
    ui.separator();
    if item(ui, "Quit", "Ctrl+Q") {
        ui.ctx().send_viewport_cmd(ViewportCommand::Close);
    }
}

fn pane_item(ui: &mut Ui, link: &mut Link, title: panes::Title) {
    if ui.button(title).clicked() {
        link.wanted.push(title);
    }
}

fn machine(ui: &mut Ui, link: &mut Link) {
    let hotkey = |ui: &mut Ui, title: &str, hotkey: Hotkey| {
        let bound = link
            .about
            .bindings
            .iter()
            .find(|it| it.name == hotkey.name());
        let keys = bound
            .and_then(|it| it.keys.0.first()?.down.first())
            .filter(|_| !link.shows_debugger);
        if item(ui, title, &keys.map(|it| it.name()).unwrap_or_default()) {
            link.send(Command::Hotkey(hotkey));
        }
    };
    hotkey(
        ui,
        if link.standing.is_running {
            "Pause"
        } else {
            "Go on"
        },
        Hotkey::Pause,
    );
    hotkey(ui, "Power off and on", Hotkey::PowerCycle);
    if link.about.has_keyboard {
        hotkey(ui, "Keys for typing or for games", Hotkey::OtherLayout);
    }
    ui.separator();
    hotkey(
        ui,
        &format!("Save to slot {}", link.about.slot),
        Hotkey::SaveSlot,
    );
    hotkey(
        ui,
        &format!("Load from slot {}", link.about.slot),
        Hotkey::LoadSlot,
    );
    ui.menu_button("Slot", |ui| {
        for slot in (1..=9).filter(|it| ui.radio(*it == link.about.slot, it.to_string()).clicked())
        {
            link.send(Command::Slot(slot));
        }
    });
    hotkey(ui, "Screenshot", Hotkey::Screenshot);
    ui.separator();
    ["Media", "Cheats"]
        .into_iter()
        .for_each(|title| pane_item(ui, link, title));
}

fn view(ui: &mut Ui, link: &mut Link) -> Option<Wish> {
    let in_play = |keys| if link.shows_debugger { "" } else { keys };
    let mut wish = item(ui, "Full screen", "Alt+Enter").then_some(Wish::ToggleFullScreen);
    wish = item(ui, "The screen alone", in_play("F10"))
        .then_some(Wish::TogglePanes)
        .or(wish);
    if item(ui, "Next view of the layout", in_play("Shift+End")) {
        link.send(Command::NextView);
    }
    if item(ui, "Menu of views and plugins", in_play("Insert")) {
        link.send(Command::Menu);
    }
    ui.separator();
    for (title, group) in [
        ("Playing", Group::Playing),
        ("Code", Group::Code),
        ("Data", Group::Data),
        ("Picture and sound", Group::Output),
    ] {
        ui.menu_button(title, |ui| {
            panes::titles(group).for_each(|title| pane_item(ui, link, title))
        });
    }
    item(ui, "Put the panes back", "")
        .then_some(Wish::ResetArrangement)
        .or(wish)
}
