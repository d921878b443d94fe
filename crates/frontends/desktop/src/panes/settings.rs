//! The picture, the volume and the system's options.

use super::Pane;
use crate::link::{Link, line};
use crate::theme::DIM;
use crate::widgets::{self, Slide};
use backporch_emulator::catalogue;
use backporch_emulator::settings::{Choices, Level};
use eframe::egui::{ComboBox, Grid, Label, RichText, ScrollArea, Slider, SliderClamping, Ui};

fn title(link: &Link, level: Level) -> String {
    let system = catalogue::system(link.about.program.system).map_or("", |it| it.title);
    match level {
        Level::General => "every program".into(),
        Level::System => format!("the {system}"),
        Level::Game => "this program".into(),
    }
}

/// Has the user choose which programs a change is for.
pub fn choose_level(ui: &mut Ui, link: &Link, chosen: &mut Level, levels: &[Level]) {
    ui.horizontal_wrapped(|ui| {
        ui.label("For");
        for level in levels {
            ui.selectable_value(chosen, *level, title(link, *level));
        }
    });
}

/// Changes a setting at a level, or with no value takes it out of that.
pub fn set(link: &Link, name: &str, value: Option<&str>, level: Level) {
    link.order(match value {
        Some(value) => line("set", &[name, value, level.name()]),
        None => line("unset", &[name, level.name()]),
    });
}

/// The same for one that is on or off.
pub fn switch(link: &Link, name: &str, is_on: bool, level: Level) {
    set(link, name, Some(if is_on { "on" } else { "off" }), level);
}

/// The same for a number that is dragged. Only where it is let go is shown in the console.
pub fn slide(link: &Link, name: &str, slide: Option<Slide<impl ToString>>, level: Level) {
    match slide {
        Some(Slide::Settled(value)) => set(link, name, Some(&value.to_string()), level),
        Some(Slide::Moving(value)) => {
            let line = line("set", &[name, &value.to_string(), level.name()]);
            (link.asker.remote).drive(move |visit| _ = visit.session().capture(&line));
        }
        None => {}
    }
}

pub struct Preferences {
    level: Level,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            level: Level::General,
        }
    }
}

impl Preferences {
    fn output(&self, ui: &mut Ui, link: &Link) {
        let choices = link.choices_up_to(self.level);
        ui.horizontal(|ui| {
            let label = ui.label("Volume");
            let volume = widgets::slide(ui, choices.volume.unwrap_or(100), |ui, volume| {
                let slider = Slider::new(volume, Choices::VOLUMES)
                    .clamping(SliderClamping::Edits)
                    .suffix("%");
                ui.add(slider.update_while_editing(false))
                    .labelled_by(label.id)
            });
            slide(link, "volume", volume, self.level);
        });
        for (title, name, chosen) in [
            (
                "Integer scaling",
                "integer-scaling",
                choices.integer_scaling,
            ),
            ("CRT look", "crt", choices.crt),
        ] {
            let mut is_on = chosen == Some(true);
            if ui.checkbox(&mut is_on, title).changed() {
                switch(link, name, is_on, self.level);
            }
        }
    }

    fn options(&self, ui: &mut Ui, link: &Link) {
        let about = &link.about;
        let specs = catalogue::system(about.program.system).map(catalogue::options);
        // No option suits every program.
        let level = match self.level {
            Level::General => about.program.level(),
            level => level,
        };
        widgets::hint(ui, &format!("Options for {}", title(link, level)));
        let own = about.settings.level(level, &about.program);
        let width = (ui.available_width() - 200.0).max(80.0);
        Grid::new("options").max_col_width(width).show(ui, |ui| {
            for spec in specs.unwrap_or_default() {
                let old = own.and_then(|it| it.options.get(spec.key)).map(|it| &**it);
                let usual = format!(
                    "({})",
                    about.options.get(spec.key).unwrap_or(spec.values[0])
                );
                let (label, mut chosen) = (ui.label(spec.key), old);
                let list = ComboBox::from_id_salt(spec.key).selected_text(old.unwrap_or(&usual));
                let list = list.show_ui(ui, |ui| {
                    ui.selectable_value(&mut chosen, None, "not set here");
                    for value in spec.values {
                        ui.selectable_value(&mut chosen, Some(value), *value);
                    }
                });
                list.response.labelled_by(label.id);
                if chosen != old {
                    set(link, spec.key, chosen, level);
                }
                ui.add(Label::new(RichText::new(spec.help).color(DIM)).wrap());
                ui.end_row();
            }
        });
    }
}

impl Pane for Preferences {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        choose_level(ui, link, &mut self.level, &Level::ALL);
        ui.separator();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            self.output(ui, link);
            ui.separator();
            let again = ui.button("Start again with the machine's options below");
            if again.clicked() {
                link.order("reopen");
            }
            self.options(ui, link);
        });
    }
}
