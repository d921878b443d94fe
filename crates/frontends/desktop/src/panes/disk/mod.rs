//! The disk explorer, which does what `backporch disk` does, to an image or to the disk in a drive.

mod form;
mod map;
mod survey;
mod task;

use super::Pane;
use crate::link::{Link, line};
use crate::theme::{BLUE, DIM, GOLD, GREEN, MONO, PLAIN, RED, ROW, TEXT};
use crate::widgets::{self, Row};
use backporch_core::Result;
use backporch_core::text::{grouped, printable};
use backporch_emulator::disk_file::Entry;
use eframe::egui::{Button, Ui};
use std::collections::HashSet;
use std::sync::mpsc::{self, Receiver};
use survey::{Survey, Surveyor, Wanted};
use task::{Deed, Task};

#[derive(Default)]
pub struct Explorer {
    surveyor: Surveyor,
    desk: Desk,
}

/// What the user is doing with the disk.
struct Desk {
    /// Its name is empty until there is one.
    disk: Wanted,
    /// The names of the files that are marked.
    marked: HashSet<String>,
    /// What is being filled in.
    task: Option<Task>,
    working: Option<Receiver<Result<()>>>,
    /// How the last task went.
    report: Result<String>,
}

impl Default for Desk {
    fn default() -> Self {
        Self {
            disk: Wanted::default(),
            marked: HashSet::new(),
            task: Some(Task::default()),
            working: None,
            report: Ok(String::new()),
        }
    }
}

impl Desk {
    /// Shows a disk afresh.
    fn open(&mut self, name: String) {
        (self.disk, self.task) = ((name, self.disk.1 + 1), None);
        self.marked.clear();
    }

    /// The commands stop at the first that fails.
    fn start(&mut self, link: &Link, lines: Vec<String>) {
        let ((sender, outcome), context) = (mpsc::channel(), link.asker.context.clone());
        self.working = Some(outcome);
        link.asker.remote.drive(move |visit| {
            let _ = sender.send(lines.iter().try_for_each(|line| visit.order(line)));
            context.request_repaint();
        });
    }

    /// After an error the form stays, to be put right.
    fn take_outcome(&mut self) {
        let Some(outcome) = self.working.as_ref().and_then(|it| it.try_recv().ok()) else {
            return;
        };
        let task = self.task.clone().unwrap_or_default();
        (self.working, self.report) = (None, outcome.map(|()| task.report()));
        match task.deed {
            _ if self.report.is_err() => self.disk.1 += 1,
            Deed::Open | Deed::New => self.open(task.path().into()),
            _ => self.open(self.disk.0.clone()),
        }
    }

    fn buttons(&mut self, ui: &mut Ui, link: &Link, survey: Option<&Survey>) {
        let has_files = survey.is_some_and(|it| it.directory.is_ok());
        for (deed, title, is_possible) in [
            (Deed::Open, "Open…", true),
            (Deed::New, "New…", true),
            (Deed::Get, "Get…", has_files),
            (Deed::Put, "Put…", has_files),
            (Deed::Delete, "Delete…", !self.marked.is_empty()),
            (Deed::Convert, "Convert…", survey.is_some()),
        ] {
            let is_chosen = self.task.as_ref().is_some_and(|it| it.deed == deed);
            let button = Button::new(title).selected(is_chosen);
            if ui.add_enabled(is_possible, button).clicked() {
                let task = Task {
                    deed,
                    ..Task::default()
                };
                (self.task, self.report) = (Some(task), Ok(String::new()));
            }
        }
        let is_file = survey.is_some_and(|it| it.drive.is_none());
        if ui.add_enabled(is_file, Button::new("Play")).clicked() {
            link.order(line("open", &[&self.disk.0]));
        }
    }

    fn controls(&mut self, ui: &mut Ui, link: &Link, survey: Option<&Survey>) {
        ui.horizontal_wrapped(|ui| self.buttons(ui, link, survey));
        let Some(task) = &mut self.task else { return };
        match form::show(ui, task, self.marked.len()) {
            Some(form::Answer::Go) => {
                let directory = survey.and_then(|it| it.directory.as_ref().ok());
                let mut names =
                    Vec::from_iter(directory.iter().flat_map(|it| &it.1).map(Entry::name));
                names.retain(|it| self.marked.contains(it));
                let lines = task.lines(&self.disk.0, &Vec::from_iter(names.iter().map(|it| &**it)));
                self.start(link, lines);
            }
            Some(form::Answer::Cancel) => (self.task, self.report) = (None, Ok(String::new())),
            None => {}
        }
    }
}

fn files(ui: &mut Ui, entries: &[Entry], marked: &mut HashSet<String>) {
    widgets::list(ui, ROW, entries.len(), None, |ui, place| {
        let entry = &entries[place];
        let row = Row::new(ui, || entry.name());
        if row.response.clicked() && !marked.remove(&entry.name()) {
            marked.insert(entry.name());
        }
        if marked.contains(&entry.name()) {
            row.fill(BLUE.gamma_multiply(0.25));
        }
        let (size, colour) = match entry.is_folder {
            true => ("folder".into(), BLUE),
            false => (grouped(entry.size as u64), TEXT),
        };
        let (name, depth) = (entry.path.last(), entry.path.len().saturating_sub(1));
        let indent = 0.3 + 2.0 * depth.min(6) as f32;
        row.text_within(indent, 24.0, name.map_or("", |it| it), (MONO, colour));
        row.number(33.0, &size, DIM);
        row.text_within(35.0, -0.3, &entry.note, (PLAIN, DIM));
    });
}

fn contents(ui: &mut Ui, survey: &Survey, name: &str, marked: &mut HashSet<String>) {
    ui.separator();
    ui.horizontal_wrapped(|ui| {
        let title = ui.colored_label(GOLD, printable(&survey.title));
        title.on_hover_text(name);
        ui.weak(&survey.facts);
    });
    for notice in &survey.notices {
        ui.weak(printable(notice));
    }
    map::show(ui, &survey.map);
    ui.separator();
    match &survey.directory {
        Ok((summary, entries)) => {
            marked.retain(|name| entries.iter().any(|it| it.name() == *name));
            ui.label(printable(summary));
            files(ui, entries, marked);
        }
        Err(error) => widgets::hint(ui, &printable(&format!("No files are listed: {error}"))),
    }
}

impl Pane for Explorer {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        let Self { surveyor, desk } = self;
        link.claims.shows_errors |= desk.working.is_some();
        desk.take_outcome();
        if let Some(slot) = link.drive.take_if(|_| desk.working.is_none()) {
            desk.report = Ok(String::new());
            desk.open(slot.into());
        }
        if !desk.disk.0.is_empty() {
            surveyor.update(link, &desk.disk);
        }
        let survey = surveyor.of(&desk.disk.0);
        ui.add_enabled_ui(desk.working.is_none(), |ui| {
            desk.controls(ui, link, survey.and_then(|it| it.as_ref().ok()))
        });
        match &desk.report {
            _ if desk.working.is_some() => _ = ui.weak("Working…"),
            Ok(text) if text.is_empty() => {}
            Ok(text) => _ = ui.colored_label(GREEN, printable(text)),
            Err(error) => _ = ui.colored_label(RED, printable(&error.to_string())),
        }
        match survey {
            Some(Ok(survey)) => contents(ui, survey, &desk.disk.0, &mut desk.marked),
            Some(Err(error)) => _ = ui.colored_label(RED, printable(&error.to_string())),
            None if !desk.disk.0.is_empty() => _ = ui.weak("Reading…"),
            None => widgets::hint(
                ui,
                "Open a floppy disk's image, or a drive such as flop1, to see how its sectors read and to copy files to and from it.",
            ),
        }
    }
}
