//! The points of every kind.

use super::Pane;
use crate::link::Link;
use crate::theme::{DIM, MONO, TEXT};
use crate::widgets;
use eframe::egui::{ComboBox, Label, RichText, ScrollArea, Sense, TextEdit, Ui};

/// Each kind that can be added, and the commands' letters for its accesses.
const KINDS: [(&str, &str); 4] = [
    ("Execute", ""),
    ("Write", "w"),
    ("Read", "r"),
    ("Read or write", "rw"),
];

#[derive(Default)]
pub struct Breakpoints {
    kind: usize,
    address: String,
    condition: String,
}

impl Pane for Breakpoints {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        let Some(here) = link.here() else { return };
        ui.horizontal(|ui| {
            let list = ComboBox::from_id_salt("kind").width(70.0);
            list.show_index(ui, &mut self.kind, KINDS.len(), |it| KINDS[it].0)
                .accessible_name("Kind of point");
            let width = (ui.available_width() - 70.0) / 2.0;
            let mut is_entered = false;
            for (text, hint) in [
                (&mut self.address, "Address or name"),
                (&mut self.condition, "If, as in MAME: a==5"),
            ] {
                let field = ui
                    .add(
                        TextEdit::singleline(text)
                            .hint_text(hint)
                            .desired_width(width),
                    )
                    .accessible_name(hint);
                is_entered |= widgets::is_entered(&field);
            }
            if (ui.button("Add").clicked() || is_entered) && !self.address.trim().is_empty() {
                let (address, condition) = (
                    std::mem::take(&mut self.address),
                    std::mem::take(&mut self.condition),
                );
                let line = match KINDS[self.kind].1 {
                    "" => format!("mame:bp {address},{condition}"),
                    accesses => format!("mame:wp {address},1,{accesses},{condition}"),
                };
                link.order(line.trim_end_matches(','));
            }
        });
        if here.breakpoints.is_empty() {
            return widgets::hint(
                ui,
                "Click in the margin of the source, or press F9. A breakpoint that is set now can be hit in the past.",
            );
        }
        ScrollArea::vertical()
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                for point in &here.breakpoints {
                    ui.horizontal(|ui| {
                        if widgets::cross(ui, &format!("Remove point {}", point.id)) {
                            link.order(format!("points remove,{}", point.id));
                        }
                        let (mut is_on, kind) = (
                            point.enabled,
                            RichText::new(format!("{:10}", point.kind))
                                .font(MONO)
                                .color(DIM),
                        );
                        if ui
                            .checkbox(&mut is_on, kind)
                            .accessible_name(format!("Point {}", point.id))
                            .changed()
                        {
                            link.order(format!(
                                "points {},{}",
                                if is_on { "on" } else { "off" },
                                point.id
                            ));
                        }
                        let line = point.place.as_ref().and_then(|it| it.line.as_ref());
                        let line = line
                            .map(|it| format!("  {}:{}", it.file, it.number))
                            .unwrap_or_default();
                        let text = RichText::new(format!("{}{line}", point.text))
                            .font(MONO)
                            .color(if is_on { TEXT } else { DIM });
                        if ui
                            .add(Label::new(text).truncate().sense(Sense::CLICK))
                            .clicked()
                        {
                            point
                                .place
                                .iter()
                                .for_each(|place| link.reveal(place.clone()));
                        }
                    });
                }
            });
    }
}
