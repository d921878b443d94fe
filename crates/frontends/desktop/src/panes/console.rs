//! The debugger's prompt. What the other panes do shows here as commands.

use super::Pane;
use crate::link::Link;
use crate::query::{Pace, Query};
use crate::theme::{BLUE, DIM, GOLD, MONO, RED, TEXT};
use crate::widgets;
use backporch_debugger::{Source, Tone, Vocabulary, typed_path};
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{
    Frame, Key, Label, Margin, Modifiers, Panel, RichText, ScrollArea, TextEdit, Ui,
};
use std::path::{MAIN_SEPARATOR_STR, Path, is_separator};

/// No more completions than this are listed.
const LISTED: usize = 60;

#[derive(Default)]
pub struct Console {
    line: String,
    history: Vec<String>,
    /// How far back in that the line is from.
    recalled: usize,
    vocabulary: Query<(), Vocabulary>,
}

pub fn colour(tone: Tone) -> eframe::egui::Color32 {
    match tone {
        Tone::Plain => TEXT,
        Tone::Marked => GOLD,
        Tone::Status => BLUE,
        Tone::Notice => DIM,
        Tone::Error => RED,
    }
}

/// A line in pieces of at most so many characters, broken at spaces where it can be.
fn wrapped(mut line: &str, columns: usize) -> impl Iterator<Item = &str> {
    let mut is_done = false;
    std::iter::from_fn(move || {
        let Some((end, _)) = line.char_indices().nth(columns) else {
            return (!std::mem::replace(&mut is_done, true)).then_some(line);
        };
        let piece;
        (piece, line) = line.split_at(
            line[..end]
                .rfind(' ')
                .filter(|it| *it > end / 2)
                .map_or(end, |it| it + 1),
        );
        Some(piece)
    })
}

/// The paths that start with some text. A folder's ends with a separator.
fn paths(start: &str) -> Vec<String> {
    let (folder, name) = start.split_at(start.rfind(is_separator).map_or(0, |it| it + 1));
    let files = Path::new(".").join(typed_path(folder)).read_dir();
    let files = files.into_iter().flatten().flatten().filter_map(|file| {
        let whole = file
            .file_name()
            .into_string()
            .ok()
            .filter(|it| it.starts_with(name))?;
        let end = if file.path().is_dir() {
            MAIN_SEPARATOR_STR
        } else {
            ""
        };
        Some(format!("{folder}{whole}{end}"))
    });
    let mut paths: Vec<_> = files.collect();
    paths.sort();
    paths
}

impl Console {
    fn complete(&mut self, link: &mut Link) {
        let Some((start, words)) = self.vocabulary.answer().map(|it| it.complete(&self.line))
        else {
            return;
        };
        let words = words.unwrap_or_else(|| paths(&self.line[start..]));
        let Some(first) = words.first() else { return };
        let is_shared = |end: &usize| {
            words.iter().all(|it| {
                it.get(..*end)
                    .is_some_and(|it| it.eq_ignore_ascii_case(&first[..*end]))
            })
        };
        let ends = first.char_indices().map(|it| it.0).chain([first.len()]);
        let shared = &first[..ends.take_while(is_shared).last().unwrap_or(0)];
        if words.len() > 1 && start + shared.len() == self.line.len() {
            link.say(Tone::Notice, words[..words.len().min(LISTED)].join("  "));
        }
        self.line.replace_range(start.., shared);
    }

    fn prompt(&mut self, ui: &mut Ui, link: &mut Link) {
        let id = ui.make_persistent_id("line");
        let (has_focus, before) = (ui.memory(|it| it.has_focus(id)), self.line.clone());
        if has_focus {
            let pace = Pace::at_rest_after(&self.vocabulary);
            self.vocabulary
                .ask(&link.asker, pace, (), |visit| visit.session().vocabulary());
            let pressed = |key| ui.input_mut(|it| it.consume_key(Modifiers::NONE, key));
            let step = isize::from(pressed(Key::ArrowUp)) - isize::from(pressed(Key::ArrowDown));
            if step != 0 {
                self.recalled = self
                    .recalled
                    .saturating_add_signed(step)
                    .min(self.history.len());
                self.line = self
                    .history
                    .get(self.history.len() - self.recalled)
                    .cloned()
                    .unwrap_or_default();
            }
            if pressed(Key::Tab) {
                self.complete(link);
            }
        }
        if let Some(mut state) = TextEdit::load_state(ui.ctx(), id).filter(|_| self.line != before)
        {
            state
                .cursor
                .set_char_range(Some(CCursorRange::one(CCursor::new(
                    self.line.chars().count(),
                ))));
            state.store(ui.ctx(), id);
        }
        let prompt = link
            .here()
            .map(|it| it.prompt.trim_end().to_owned())
            .unwrap_or_default();
        ui.label(RichText::new(prompt).font(MONO).color(BLUE));
        let field = TextEdit::singleline(&mut self.line)
            .id(id)
            .font(MONO)
            .lock_focus(true);
        let field = ui
            .add(field.hint_text("help").desired_width(f32::INFINITY))
            .accessible_name("Command");
        link.claims.has_keys |= has_focus && !self.line.is_empty();
        if widgets::is_entered(&field) {
            let line = std::mem::take(&mut self.line);
            link.was_typed.set(true);
            if !line.trim().is_empty() && self.history.last() != Some(&line) {
                self.history.push(line.clone());
            }
            self.recalled = 0;
            link.asker
                .remote
                .drive(move |visit| visit.echo_and_run(&line, Source::Prompt));
            field.request_focus();
        }
    }
}

impl Pane for Console {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        // Another pane may be covering this one.
        link.claims.shows_errors |= link.was_typed.get();
        let panel = Panel::bottom("prompt")
            .frame(Frame::NONE.inner_margin(Margin {
                top: 3,
                ..Margin::ZERO
            }))
            .show_separator_line(false);
        panel.show(ui, |ui| ui.horizontal(|ui| self.prompt(ui, link)));
        if link.console.is_empty() {
            return widgets::hint(
                ui,
                "Commands are Stella's, MAME's or Altirra's. What you do in the other panes shows here as its command.",
            );
        }
        let columns = ((ui.available_width() / widgets::character(ui)) as usize)
            .saturating_sub(2)
            .max(8);
        let lines = link
            .console
            .iter()
            .flat_map(|(tone, line)| wrapped(line, columns).map(|it| (*tone, it)));
        let (lines, height): (Vec<_>, _) = (
            lines.collect(),
            ui.text_style_height(&eframe::egui::TextStyle::Monospace),
        );
        ui.spacing_mut().item_spacing.y = 1.0;
        let area = ScrollArea::vertical()
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .stick_to_bottom(true);
        area.show_rows(ui, height, lines.len(), |ui, rows| {
            for (tone, line) in &lines[rows] {
                ui.add(
                    Label::new(RichText::new(*line).font(MONO).color(colour(*tone)))
                        .extend()
                        .selectable(true),
                );
            }
        });
    }
}
