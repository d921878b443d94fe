//! Cheat codes, and the trainers of a file of pokes.

use super::{Pane, media};
use crate::link::{Link, line};
use crate::query::{Pace, Query};
use crate::theme::GOLD;
use crate::widgets;
use backporch_core::Control;
use backporch_emulator::Visit;
use backporch_emulator::settings::Cheat;
use eframe::egui::{RichText, ScrollArea, Ui};

const ADVICE: &str = "Codes are Stella's, and are kept for this program. The code ba05 holds $ba at 5, \
    and 08aea1 puts two bytes $ea in the ROM at $f08a.";

/// The slot for a file of trainers, if the machine has one, and the trainers.
type Trainers = (Option<&'static str>, Vec<(Control, i32)>);

#[derive(Default)]
pub struct Cheats {
    trainers: Query<(), Trainers>,
    typed: String,
}

fn trainers(visit: &mut Visit<'_>) -> Trainers {
    let device = visit
        .emulator()
        .tree()
        .devices
        .iter()
        .find(|it| it.kind == media::TRAINERS);
    (device.and_then(|it| it.slot), media::switches(visit, true))
}

fn code(ui: &mut Ui, link: &Link, Cheat { code, name, off }: &Cheat) {
    if widgets::cross(ui, "Remove this code") {
        link.order(line("cheats", &["remove", code]));
    }
    let title = RichText::new(code).monospace().color(GOLD);
    if ui.checkbox(&mut !off, title).changed() {
        link.order(line("cheats", &[if *off { "on" } else { "off" }, code]));
    }
    ui.label(name);
}

impl Pane for Cheats {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        let trainers = self.trainers.ask(&link.asker, Pace::Live, (), trainers);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let typed = widgets::entry(
                ui,
                &mut self.typed,
                "A code, and what it does",
                f32::INFINITY,
            );
            if let Some(text) = typed {
                let (code, name) = text.split_once(' ').unwrap_or((&text, ""));
                link.order(line("addcheat", &[code, name.trim()]));
            }
            for cheat in &link.choices().cheats {
                ui.horizontal(|ui| code(ui, link, cheat));
            }
            widgets::hint(ui, ADVICE);
            let Some((Some(slot), trainers)) = trainers else {
                return;
            };
            ui.separator();
            trainers.iter().for_each(|it| media::switch(ui, link, it));
            if ui
                .button("Load a .pok file…")
                .on_hover_text("The program starts again")
                .clicked()
            {
                media::insert(link, slot);
            }
        });
    }
}
