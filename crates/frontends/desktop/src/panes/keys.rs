//! The list of keys.

use super::Pane;
use crate::link::Link;
use crate::theme::GOLD;
use crate::widgets::hint;
use eframe::egui::{Grid, Label, RichText, ScrollArea, Ui};

/// The window's own.
const KEYS: [(&str, &str); 6] = [
    ("`", "The debugger"),
    ("Shift+End", "Next view"),
    ("Insert", "Views and plugins"),
    ("F10", "The screen alone"),
    ("F11", "Full screen"),
    ("Ctrl+Q", "Quit"),
];

#[derive(Default)]
pub struct Keys;

impl Pane for Keys {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        let about = &link.about;
        let program = about
            .keys
            .iter()
            .map(|(keys, label)| (keys.as_str(), label.as_str()));
        let lines = program
            .chain(about.has_keyboard.then_some(("Ctrl+V", "Paste")))
            .chain(KEYS);
        ScrollArea::vertical()
            .auto_shrink(false)
            .content_margin(6)
            .show(ui, |ui| {
                let width = ui.available_width() / 2.0;
                Grid::new("keys")
                    .spacing([14.0, 5.0])
                    .min_row_height(14.0)
                    .max_col_width(width)
                    .show(ui, |ui| {
                        for (keys, label) in lines {
                            ui.add(Label::new(RichText::new(keys).color(GOLD)).wrap());
                            ui.add(Label::new(label).wrap());
                            ui.end_row();
                        }
                    });
                hint(
                    ui,
                    "Drop a file here to play it. A gamepad works as soon as it is plugged in.",
                );
                if !about.has_keyboard {
                    hint(
                        ui,
                        "The mouse is the first paddle, light gun, wheel or trackball.",
                    );
                }
                ui.add_space(6.0);
                if ui.button("Change the keys…").clicked() {
                    link.wanted.push("Controls");
                }
            });
    }
}
