//! The program's source. Where there is none, it is the disassembly.

use super::Pane;
use super::code::{self, Glimpse, MARGIN, Warmth};
use super::disassembly::Disassembly;
use crate::link::Link;
use crate::query::{Pace, Query};
use crate::theme::{DIM, ROW};
use crate::widgets::{self, Row};
use backporch_debugger::inspect::SourceRow;
use eframe::egui::{ComboBox, Label, RichText, Ui};
use std::sync::Arc;

/// A file's name, and its lines.
type Text = (Arc<str>, Vec<SourceRow>);

#[derive(Default)]
pub struct Source {
    files: Query<(), Vec<Arc<str>>>,
    text: Query<Arc<str>, Text>,
    warmth: Warmth,
    glimpse: Glimpse,
    /// With none, the focus has no line.
    file: Option<Arc<str>>,
    /// The focusing that was last followed, and its line until that has been scrolled to.
    followed: u64,
    goal: Option<u32>,
    search: String,
    /// What has been entered there, until the file has been read.
    sought: Option<String>,
    stand_in: Disassembly,
}

/// The number of a line that has some text in lower case. A label is found before any use of it.
fn find(rows: &[SourceRow], wanted: &str) -> Option<u32> {
    let places = rows
        .iter()
        .filter_map(|it| Some((it.text.to_lowercase().find(wanted)? > 0, it.number)));
    places.min().map(|it| it.1)
}

impl Source {
    fn header(&mut self, ui: &mut Ui, link: &Link, files: &[Arc<str>]) {
        let title = self.file.as_deref().unwrap_or("Disassembly").to_owned();
        let list = ComboBox::from_id_salt("file")
            .selected_text(title)
            .show_ui(ui, |ui| {
                for file in files {
                    ui.selectable_value(&mut self.file, Some(file.clone()), &**file);
                }
            });
        list.response.accessible_name("Source file");
        if self.file.is_none() {
            ui.add(
                Label::new(RichText::new("This instruction has no source").color(DIM)).truncate(),
            );
            return;
        }
        let wanted = widgets::entry(ui, &mut self.search, "Go to a line or a label", 150.0);
        self.sought = wanted.map(|it| it.to_lowercase()).or(self.sought.take());
        if let Some(place) = &link.focus {
            let bank = place
                .bank
                .map(|it| format!(" in bank {it}"))
                .unwrap_or_default();
            let text = format!(
                "${:04x}{bank}  {}",
                place.address,
                place.name.as_deref().unwrap_or_default()
            );
            ui.add(Label::new(RichText::new(text).monospace().color(DIM)).truncate());
        }
    }
}

impl Pane for Source {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        let Some(here) = link.here() else { return };
        if std::mem::replace(&mut self.followed, link.focusings) != link.focusings {
            let line = link.focus.as_ref().and_then(|it| it.line.clone());
            (self.file, self.goal) = line.map(|it| (it.file, it.number)).unzip();
        }
        // A new build or a new listing may come at any stop.
        let pace = Pace::at_rest_after(&self.files);
        let files = self.files.ask(&link.asker, pace, (), |visit| {
            visit.session().source_files()
        });
        let files = files.cloned().unwrap_or_default();
        if !files.is_empty() {
            ui.horizontal(|ui| self.header(ui, link, &files));
        } else if self.files.answer().is_some() {
            let hint = "With a listing or a debug file beside the program, its source shows here";
            ui.add(Label::new(RichText::new(hint).color(DIM)).truncate());
        }
        let Some(file) = self.file.clone() else {
            return self.stand_in.show(ui, link);
        };
        self.warmth.update(link);
        let is_known = self.text.answer().is_some_and(|it| it.0 == file);
        let (pace, name) = (
            if is_known { Pace::AtRest } else { Pace::Live },
            file.clone(),
        );
        let text = self.text.ask(&link.asker, pace, file.clone(), |visit| {
            let rows = visit.session().source_rows(&name);
            (name, rows)
        });
        let Some((_, rows)) = text.filter(|it| it.0 == file) else {
            return;
        };
        if rows.is_empty() {
            widgets::hint(ui, &format!("{file} is not beside the program's symbols."));
            return self.stand_in.show(ui, link);
        }
        if let Some(wanted) = self.sought.take() {
            self.goal = wanted.parse().ok().or_else(|| find(rows, &wanted));
            let mut later = rows
                .iter()
                .filter(|it| self.goal.is_some_and(|goal| it.number >= goal));
            link.focus = later.find_map(|it| it.place.clone()).or(link.focus.take());
        }
        let goal = self
            .goal
            .take()
            .map(|line| rows.partition_point(|it| it.number < line));
        let digits = rows[rows.len() - 1].number.to_string().len() as f32;
        widgets::list(ui, ROW, rows.len(), goal, |ui, place| {
            let SourceRow {
                number,
                text,
                place,
                cycles,
            } = &rows[place];
            let row = Row::new(ui, || format!("{number} {}", text.trim()));
            if let Some(place) = place {
                code::margin(ui, &row, link, &here, place, false);
                self.warmth.draw(&row, place, *cycles);
            }
            row.number(MARGIN + digits, &number.to_string(), DIM);
            code::draw(
                &row,
                MARGIN + digits + 1.5,
                if place.is_some() { -5.5 } else { -0.5 },
                text,
            );
            self.glimpse.offer(link, &row, MARGIN + digits + 1.5, text);
            if (text.chars().count() as f32 + MARGIN + digits + 7.0) * row.character
                > row.rect.width()
            {
                row.response
                    .on_hover_text(RichText::new(text.trim()).monospace());
            }
        });
    }
}
