//! What the explorer asks before it does something. A path can be typed, or picked in a dialog.

use super::task::{Deed, Task};
use crate::theme::RAISED;
use crate::widgets;
use backporch_emulator::disk_file::{BLANKS, Format};
use eframe::egui::{Button, ComboBox, Frame, Response, TextEdit, Ui};
use rfd::FileDialog;
use std::path::PathBuf;

pub enum Answer {
    Go,
    Cancel,
}

/// The name of its field for a path, and of the button that does it.
fn words(deed: Deed) -> (&'static str, &'static str) {
    match deed {
        Deed::Open => ("The image's path, or a drive", "Open"),
        Deed::New => ("The new image's path", "Make"),
        Deed::Get => ("The folder to copy to", "Copy"),
        Deed::Put => ("The file or folder to copy", "Copy"),
        Deed::Delete => ("", "Delete"),
        Deed::Convert => ("The converted image's path", "Write"),
    }
}

fn pick(deed: Deed) -> Option<Vec<PathBuf>> {
    let dialog = FileDialog::new().set_title(words(deed).0);
    let one = match deed {
        Deed::Put => return dialog.pick_files(),
        Deed::Get => dialog.pick_folder(),
        Deed::New | Deed::Convert => dialog.save_file(),
        Deed::Open | Deed::Delete => dialog.pick_file(),
    };
    one.map(|it| vec![it])
}

/// Returns whether it was entered.
fn path(ui: &mut Ui, task: &mut Task) -> bool {
    if let Some(paths) = ui
        .button("Browse…")
        .clicked()
        .then(|| pick(task.deed))
        .flatten()
    {
        task.picked = paths.iter().map(|it| it.display().to_string()).collect();
        task.typed = task.picked.join(", ");
    }
    let field = field(ui, &mut task.typed, words(task.deed).0, f32::INFINITY);
    if field.changed() {
        task.picked.clear();
    }
    widgets::is_entered(&field)
}

fn field(ui: &mut Ui, text: &mut String, name: &'static str, width: f32) -> Response {
    let field = TextEdit::singleline(text).hint_text(name);
    ui.add(field.desired_width(width)).accessible_name(name)
}

fn options(ui: &mut Ui, task: &mut Task, marked: usize) {
    let usual = "The usual kind";
    match task.deed {
        Deed::New => {
            let list = ComboBox::from_id_salt("kind").selected_text(task.kind.unwrap_or(usual));
            let list = list.show_ui(ui, |ui| {
                ui.selectable_value(&mut task.kind, None, usual);
                for blank in &BLANKS {
                    ui.selectable_value(&mut task.kind, Some(blank.name), blank.name);
                }
            });
            list.response.accessible_name("Kind of disk");
            field(ui, &mut task.name, "Label", 90.0);
        }
        Deed::Put => {
            field(ui, &mut task.name, "As, or in FOLDER/", 130.0)
                .on_hover_text("It takes the place of any file with that name");
            field(ui, &mut task.address, "Address", 70.0).on_hover_text(
                "For TR-DOS and +3DOS: where code loads. For TR-DOS's BASIC: its first line",
            );
        }
        Deed::Convert => _ = ui.checkbox(&mut task.may_lose, "Even if something is lost"),
        Deed::Get if marked == 0 => _ = ui.label("Every file"),
        Deed::Get => _ = ui.label(format!("The {marked} marked")),
        Deed::Delete => _ = ui.label(format!("Delete the {marked} marked, for good?")),
        Deed::Open => {}
    }
    if matches!(task.deed, Deed::New | Deed::Get | Deed::Convert) {
        ui.checkbox(&mut task.may_replace, "Replace what is there");
    }
}

/// `marked` is how many of the disk's files are.
pub fn show(ui: &mut Ui, task: &mut Task, marked: usize) -> Option<Answer> {
    let frame = Frame::NONE.stroke((1.0, RAISED)).corner_radius(4);
    let shown = frame.inner_margin(6).show(ui, |ui| {
        ui.take_available_width();
        let (is_entered, is_whole) = match task.deed {
            Deed::Delete => (false, marked > 0),
            _ => (
                ui.horizontal(|ui| path(ui, task)).inner,
                !task.typed.trim().is_empty(),
            ),
        };
        if matches!(task.deed, Deed::New | Deed::Convert) {
            ui.weak(format!("Its extension is its format: {}", Format::WRITTEN));
        }
        let last = ui.horizontal_wrapped(|ui| {
            options(ui, task, marked);
            let go = ui.add_enabled(is_whole, Button::new(words(task.deed).1).selected(true));
            let cancel = ui.button("Cancel").clicked().then_some(Answer::Cancel);
            cancel.or((go.clicked() || is_entered && is_whole).then_some(Answer::Go))
        });
        last.inner
    });
    shown.inner
}
