//! The slots, the switches, and the blocks of the tape.

use super::Pane;
use crate::link::{Link, line};
use crate::query::{Pace, Query};
use crate::theme::{DIM, GOLD, PLAIN, ROW, TEXT};
use crate::widgets::{self, Row, beside};
use backporch_core::text::printable;
use backporch_core::{Control, ControlKind};
use backporch_emulator::{Emulator, Visit, catalogue};
use eframe::egui::{RichText, Ui};
use std::path::PathBuf;

#[derive(Default)]
pub struct Media {
    facts: Query<(), Facts>,
    /// For each block of the tape, when it starts and what it is.
    blocks: Query<Vec<Slot>, Vec<(String, String)>>,
}

#[derive(Clone, PartialEq)]
struct Slot {
    name: &'static str,
    title: String,
    file: Option<String>,
    is_drive: bool,
}

struct Facts {
    slots: Vec<Slot>,
    switches: Vec<(Control, i32)>,
    /// The recorder's buttons, and the block that it is in, from 1.
    buttons: Vec<Control>,
    block: i64,
    is_playing: bool,
}

/// The kind of device whose switches are cheats.
pub const TRAINERS: &str = "pokes";

/// Every switch and its position: the trainers, or else the others.
pub fn switches(visit: &Visit<'_>, are_trainers: bool) -> Vec<(Control, i32)> {
    let (tree, machine) = (visit.emulator().tree(), visit.emulator().machine());
    let devices = tree
        .devices
        .iter()
        .filter(|it| (it.kind == TRAINERS) == are_trainers);
    let controls = devices
        .flat_map(|it| &it.controls)
        .filter(|it| matches!(it.kind, ControlKind::Switch(_)));
    controls
        .map(|it| (it.clone(), machine.control(it.id)))
        .collect()
}

pub fn switch(ui: &mut Ui, link: &Link, (control, value): &(Control, i32)) {
    let ControlKind::Switch(positions) = control.kind else {
        return;
    };
    beside(ui, &control.label, |ui| {
        for (place, position) in positions.iter().enumerate().rev() {
            let button = ui.selectable_label(place as i32 == *value, position.to_uppercase());
            if button
                .accessible_name(format!("{} {position}", control.label))
                .clicked()
            {
                link.order(format!("press {},{position}", control.name));
            }
        }
    });
}

pub fn insert(link: &Link, slot: &str) {
    mount(link, slot, rfd::FileDialog::new().pick_file());
}

fn mount(link: &Link, slot: &str, picked: Option<PathBuf>) {
    if let Some(path) = picked {
        link.order(line("mame:mount", &[slot, &path.to_string_lossy()]));
    }
}

/// A slot's buttons, from the right.
fn buttons(ui: &mut Ui, link: &mut Link, slot: &Slot, is_only_one: bool) {
    let name = slot.name;
    let system = catalogue::system(link.about.program.system);
    let takes_folder = system.is_ok_and(|it| it.folder_slots.contains(&name));
    let mut button = |title: &str, what: &str| {
        let button = ui.button(title).accessible_name(format!("{what} {name}"));
        button.clicked()
    };
    if (slot.is_drive || !takes_folder) && button("Insert…", "Insert in") {
        insert(link, name);
    }
    if takes_folder && slot.file.is_none() && button("Folder…", "A folder for") {
        mount(link, name, rfd::FileDialog::new().pick_folder());
    }
    if slot.file.is_some() && !is_only_one && button("Eject", "Eject") {
        link.order(line("mame:unmount", &[name]));
    }
    if slot.file.is_some() && slot.is_drive && button("Explore", "Explore") {
        link.drive = Some(name);
        link.wanted.push(super::DISK);
    }
}

fn facts(visit: &mut Visit<'_>) -> Facts {
    let (emulator, switches) = (visit.emulator(), switches(visit, false));
    let devices = &emulator.tree().devices;
    let slots = devices.iter().filter_map(|device| {
        let name = device.slot?;
        Some(Slot {
            name,
            title: device.title.clone(),
            file: emulator.inserted(name).map(|it| printable(&it.name).into()),
            is_drive: emulator.drive(name).is_some(),
        })
    });
    let recorder = devices.iter().find(|it| it.kind == Emulator::RECORDER);
    let output = |name| {
        let output = recorder?.outputs.iter().find(|it| it.name == name)?;
        Some(emulator.machine().output(output.id))
    };
    Facts {
        slots: slots.collect(),
        switches,
        buttons: recorder.map(|it| it.controls.clone()).unwrap_or_default(),
        block: output("tape_block").unwrap_or(0),
        is_playing: output("tape_playing") == Some(1),
    }
}

impl Pane for Media {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        let Some(facts) = self.facts.ask(&link.asker, Pace::Live, (), facts) else {
            return;
        };
        for slot in &facts.slots {
            let text = match &slot.file {
                Some(file) => RichText::new(format!("{}: {file}", slot.name)),
                None => RichText::new(format!("{}: {}", slot.name, slot.title)).color(DIM),
            };
            beside(ui, text, |ui| {
                buttons(ui, link, slot, facts.slots.len() == 1)
            });
        }
        if !facts.switches.is_empty() {
            ui.separator();
        }
        facts.switches.iter().for_each(|it| switch(ui, link, it));
        let blocks = self
            .blocks
            .ask(&link.asker, Pace::Once, facts.slots.clone(), |visit| {
                visit.emulator().tape_blocks()
            });
        let Some(blocks) = blocks.filter(|it| !it.is_empty()) else {
            return;
        };
        ui.separator();
        ui.horizontal_wrapped(|ui| {
            ui.label(if facts.is_playing {
                "Tape, playing"
            } else {
                "Tape"
            });
            for Control { name, label, .. } in &facts.buttons {
                let title = match name.trim_start_matches("tape.") {
                    "play" if facts.is_playing => "stop",
                    title => title,
                };
                if ui
                    .button(title[..1].to_uppercase() + &title[1..])
                    .on_hover_text(label)
                    .clicked()
                {
                    link.order(format!("mame:press {name}; press {name},0"));
                }
            }
        });
        widgets::list(ui, ROW, blocks.len(), None, |ui, place| {
            let ((time, name), is_here) = (&blocks[place], place as i64 + 1 == facts.block);
            let row = Row::new(ui, || name.clone());
            row.number(5.0, time, DIM);
            row.text_within(6.5, -0.3, name, (PLAIN, if is_here { GOLD } else { TEXT }));
            if row
                .response
                .on_hover_text(format!("{name}\nClick to wind the tape here"))
                .clicked()
            {
                link.order(format!("tape {}", place + 1));
            }
        });
    }
}
