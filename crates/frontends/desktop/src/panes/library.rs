//! The programs in the user's folders.

use super::Pane;
use crate::link::{Link, line};
use crate::theme::{DIM, GOLD, PLAIN, RED, TEXT};
use crate::widgets::{self, Row};
use backporch_emulator::library::{Entry, Library};
use backporch_emulator::settings::Shelves;
use eframe::egui::{CollapsingHeader, FontId, Label, TextEdit, Ui};
use std::time::Duration;

/// How often a scan is looked in on.
const GLANCE: Duration = Duration::from_millis(150);

#[derive(Default)]
pub struct Shelf {
    library: Library,
    scanned: Option<Shelves>,
    search: String,
    /// The places of the entries that it finds.
    found: Vec<usize>,
    folder: String,
}

impl Shelf {
    fn folders(&mut self, ui: &mut Ui, link: &Link) {
        for folder in &link.about.settings.library.folders {
            let folder = folder.to_string_lossy();
            ui.horizontal(|ui| {
                if widgets::cross(ui, "Take this folder out of the library") {
                    link.order(line("libraryremove", &[&folder]));
                }
                ui.add(Label::new(&*folder).truncate());
            });
        }
        ui.horizontal(|ui| {
            let picked = ui.button("Add…").clicked();
            let picked = picked.then(|| rfd::FileDialog::new().pick_folder());
            if ui.button("Scan again").clicked() {
                self.scanned = None;
            }
            let typed = widgets::entry(ui, &mut self.folder, "A folder's path", f32::INFINITY);
            if let Some(folder) = picked
                .flatten()
                .map(|it| it.display().to_string())
                .or(typed)
            {
                link.order(line("libraryadd", &[&folder]));
            }
        });
        for trouble in &self.library.troubles {
            ui.colored_label(RED, trouble);
        }
    }
}

/// Returns whether it was clicked.
fn entry(ui: &mut Ui, entry: &Entry, is_playing: bool) -> bool {
    let mut row = Row::of_height(ui, 36.0, || entry.title.clone());
    let facts = entry.facts();
    let (upper, lower) = row.rect.shrink(2.0).split_top_bottom_at_fraction(0.53);
    row.rect = upper;
    row.text_within(
        0.5,
        -0.5,
        &entry.title,
        (PLAIN, if is_playing { GOLD } else { TEXT }),
    );
    row.rect = lower;
    row.text_within(0.5, -0.5, &facts, (FontId::proportional(11.5), DIM));
    row.response
        .on_hover_text(format!("{facts}\n{}", entry.path.display()))
        .clicked()
}

impl Pane for Shelf {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        let shelves = &link.about.settings.library;
        let mut is_stale = self.scanned.as_ref() != Some(shelves);
        if is_stale {
            (self.library, self.scanned) = (Library::scan(shelves.clone()), Some(shelves.clone()));
        }
        is_stale |= self.library.update();
        let search = TextEdit::singleline(&mut self.search)
            .hint_text("Search")
            .desired_width(f32::INFINITY);
        let search = ui.add(search).accessible_name("Search");
        let entries = &self.library.entries;
        if is_stale || search.changed() {
            self.found = (0..entries.len())
                .filter(|it| entries[*it].matches(&self.search))
                .collect();
        }
        let is_entered = widgets::is_entered(&search);
        let mut chosen = self.found.first().copied().filter(|_| is_entered);
        let state = match (self.library.is_scanning(), entries.len()) {
            (true, count) => format!("Folders: looking, {count} so far"),
            (false, 1) => "Folders: one program".into(),
            (false, count) => format!("Folders: {count} programs"),
        };
        let is_bare = shelves.folders.is_empty();
        let header = CollapsingHeader::new(state)
            .id_salt("folders")
            .default_open(is_bare);
        header.show_unindented(ui, |ui| self.folders(ui, link));
        if self.library.is_scanning() || self.scanned.is_none() {
            ui.ctx().request_repaint_after(GLANCE);
        }
        if is_bare {
            widgets::hint(
                ui,
                "Add the folders that your programs are in. They may be in archives, and get their titles from MAME's software lists if those are installed.",
            );
        }
        let entries = &self.library.entries;
        widgets::list(ui, 36.0, self.found.len(), None, |ui, place| {
            let it = &entries[self.found[place]];
            if entry(ui, it, link.about.path.as_ref() == Some(&it.path)) {
                chosen = Some(self.found[place]);
            }
        });
        if let Some(place) = chosen {
            link.open(vec![entries[place].path.clone()]);
        }
    }
}
