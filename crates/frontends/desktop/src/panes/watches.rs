//! The user's expressions, and then the program's own names for RAM.

use super::{MEMORY, Pane, spaces};
use crate::link::Link;
use crate::query::{Pace, Query};
use crate::theme::{BLUE, DIM, GOLD, MONO, RED, TEXT};
use crate::widgets::{self, Changes, Row};
use backporch_core::{Moment, Result};
use backporch_debugger::inspect::Variable;
use eframe::egui::{RichText, ScrollArea, Ui};
use std::sync::Arc;

type Values = (Vec<(String, Result<i64>)>, Vec<Vec<u8>>);

#[derive(Default)]
pub struct Watches {
    variables: Query<(), Arc<Vec<Variable>>>,
    query: Query<Arc<Vec<Variable>>, (Moment, Values)>,
    values: Changes<Values>,
    typed: String,
}

impl Pane for Watches {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        let pace = Pace::at_rest_after(&self.variables);
        let variables = self.variables.ask(&link.asker, pace, (), |visit| {
            visit.session().variables().into()
        });
        let (variables, wanted) = (
            variables.cloned().unwrap_or_default(),
            variables.cloned().unwrap_or_default(),
        );
        self.query
            .ask(&link.asker, Pace::Live, variables.clone(), move |visit| {
                let space = visit.session().visible_cpu().space;
                let bytes = wanted
                    .iter()
                    .map(|it| spaces::read(visit, space, it.address..it.address + it.length))
                    .collect();
                let mut session = visit.session();
                (
                    session.shown_machine().now(),
                    (session.watch_values(), bytes),
                )
            });
        if let Some((moment, values)) = self.query.fresh() {
            self.values.take(*moment, values);
        }
        if let Some(text) =
            widgets::entry(ui, &mut self.typed, "Watch an expression", f32::INFINITY)
        {
            link.order(format!("addwatch {text}"));
        }
        let Changes { now, before, .. } = &self.values;
        let colour = |has_changed| if has_changed { GOLD } else { TEXT };
        ScrollArea::vertical()
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                for (place, watch @ (text, value)) in now.0.iter().enumerate() {
                    widgets::beside(ui, RichText::new(text).font(MONO), |ui| {
                        if widgets::cross(ui, "Remove this watch") {
                            link.order(format!("removewatch ${:x}", place + 1));
                        }
                        let has_changed = before.0.get(place).is_some_and(|it| it != watch);
                        ui.label(match value {
                            Ok(value) => RichText::new(format!("${value:02x} {value:5}"))
                                .font(MONO)
                                .color(colour(has_changed)),
                            Err(error) => RichText::new(error.to_string()).color(RED),
                        });
                    });
                }
                for (place, (variable, bytes)) in variables.iter().zip(&now.1).enumerate() {
                    let text = spaces::content(bytes);
                    let row = Row::new(ui, || format!("{} {text}", variable.name));
                    if ui.is_rect_visible(row.rect) {
                        row.text(0.3, &format!("{:04x}", variable.address), DIM);
                        row.text_within(5.5, 19.5, &variable.name, (MONO, BLUE));
                        row.text(
                            20.0,
                            &text,
                            colour(before.1.get(place).is_some_and(|it| it != bytes)),
                        );
                    }
                    if row.response.clicked() {
                        link.address = Some(variable.address);
                        link.wanted.push(MEMORY);
                    }
                }
            });
    }
}
