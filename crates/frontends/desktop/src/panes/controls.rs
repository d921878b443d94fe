//! Which keys, buttons and axes work which controls.

use super::{Pane, settings};
use crate::keyboard;
use crate::link::{Link, line};
use crate::theme::{DIM, GOLD, TEXT};
use crate::widgets::{self, Slide};
use backporch_emulator::settings::{Assignment, Choices, Level};
use backporch_emulator::{Axis, Bound, Combination, Command, Key, Sequence};
use eframe::egui::{Button, ComboBox, DragValue, Label, RichText, ScrollArea, Ui, vec2};

/// Presses a second, when autofire is first switched on.
const USUAL_AUTOFIRE: u8 = 10;

pub struct Controls {
    level: Level,
    lists_keys: bool,
    capture: Option<Capture>,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            level: Level::System,
            lists_keys: false,
            capture: None,
        }
    }
}

/// A combination that is being pressed. It is complete when one of its keys comes up.
struct Capture {
    bound: Bound,
    /// It is to be another way, and not the only one.
    adds: bool,
    down: Vec<Key>,
}

/// Whether some choices give it keys.
fn has_keys(choices: &Choices, bound: &Bound) -> bool {
    choices
        .controls
        .get(&bound.name)
        .is_some_and(|it| match bound.turn {
            None => it.keys.is_some(),
            Some(false) => it.less.is_some(),
            Some(true) => it.more.is_some(),
        })
}

fn label_width(ui: &Ui) -> f32 {
    (ui.max_rect().width() * 0.22).clamp(70.0, 150.0)
}

impl Controls {
    fn listen(&mut self, ui: &Ui, link: &mut Link) {
        let pads = link.gamepads.shared().captured.take().unwrap_or_default();
        let Some(mut capture) = self.capture.take() else {
            return;
        };
        let typed = ui.input_mut(|it| {
            it.events
                .extract_if(.., |it| keyboard::is_typed(it))
                .collect()
        });
        let keys =
            keyboard::commands(typed, false)
                .into_iter()
                .filter_map(|command| match command {
                    Command::Key(key, is_down) => Some((key, is_down)),
                    Command::Stroke(key, _) => Some((key, true)),
                    _ => None,
                });
        for (key, is_down) in keys.chain(pads) {
            if key == Key::Escape && capture.down.is_empty() {
                return;
            } else if is_down && !capture.down.contains(&key) {
                capture.down.push(key);
            } else if !is_down && capture.down.contains(&key) {
                let Capture { bound, adds, down } = capture;
                let mut keys = if adds {
                    bound.keys.clone()
                } else {
                    Sequence::default()
                };
                keys.0.push(Combination {
                    down,
                    up: Vec::new(),
                });
                let (target, level) = (bound.target(), self.level.name());
                return link.order(line("bind", &[&target, &keys.to_string(), level]));
            }
        }
        link.gamepads.shared().captured = Some(Vec::new());
        (link.claims.has_keys, self.capture) = (true, Some(capture));
    }

    fn keys(&mut self, ui: &mut Ui, link: &Link, bound: &Bound, is_chosen: bool) {
        let width = label_width(ui);
        ui.allocate_ui(vec2(width, 18.0), |ui| {
            ui.set_min_width(width);
            ui.add(Label::new(&bound.label).truncate());
        });
        let text = match (&self.capture, bound.keys.to_string()) {
            (Some(it), _) if it.bound == *bound => {
                RichText::new("Press keys or buttons, or Esc").color(GOLD)
            }
            (_, keys) if keys.is_empty() => RichText::new("nothing").color(DIM),
            (_, keys) => RichText::new(keys).color(if is_chosen { GOLD } else { TEXT }),
        };
        let size = vec2((ui.available_width() - 190.0).max(90.0), 18.0);
        let keys = ui
            .add_sized(size, Button::new(text).truncate().right_text(""))
            .accessible_name(format!("Keys for {}", bound.label));
        let keys = keys.on_hover_text(bound.keys.to_string());
        let more = ui.small_button("or").on_hover_text("Add another way");
        if keys.clicked() || more.clicked() {
            self.capture = Some(Capture {
                bound: bound.clone(),
                adds: more.clicked(),
                down: Vec::new(),
            });
            ui.ctx().request_repaint();
        }
        let (about, level) = (&link.about, self.level);
        let own = about.settings.level(level, &about.program);
        if own.is_some_and(|it| has_keys(it, bound)) {
            if widgets::cross(ui, "Use the usual keys") {
                settings::set(link, &bound.setting(), None, level);
            }
        } else if widgets::cross(ui, "Use no key") {
            link.order(line("unbind", &[&bound.target(), level.name()]));
        }
    }

    fn autofire(&self, ui: &mut Ui, link: &Link, bound: &Bound, rate: u8) {
        let (name, mut is_on) = (format!("{}.autofire", bound.name), rate > 0);
        let switch = ui.checkbox(&mut is_on, "Autofire");
        let switch = switch.accessible_name(format!("Autofire for {}", bound.label));
        let change = match switch.changed() {
            true => Some(Slide::Settled(if is_on { USUAL_AUTOFIRE } else { 0 })),
            false if is_on => widgets::slide(ui, rate, |ui, rate| {
                let speed = DragValue::new(rate)
                    .range(1..=*Assignment::RATES.end())
                    .clamp_existing_to_range(false);
                ui.add(speed.suffix("/s").update_while_editing(false))
                    .accessible_name("Presses a second")
            }),
            false => None,
        };
        settings::slide(link, &name, change, self.level);
    }

    fn axis(&self, ui: &mut Ui, link: &Link, bound: &Bound, old: &Assignment) {
        let (mut axis, pads) = (old.axis, link.gamepads.shared().names.len().max(2));
        let (name, level) = (|part| format!("{}.{part}", bound.name), self.level);
        ui.add_space(label_width(ui) + ui.spacing().item_spacing.x);
        let list = ComboBox::from_id_salt(&bound.name)
            .selected_text(axis.map_or("Usual axis".into(), String::from));
        let list = list.show_ui(ui, |ui| {
            ui.selectable_value(&mut axis, None, "Usual axis");
            for other in Axis::all(pads as u8) {
                ui.selectable_value(&mut axis, Some(other), other.to_string());
            }
        });
        list.response
            .accessible_name(format!("Axis for {}", bound.name));
        if axis != old.axis {
            settings::set(
                link,
                &name("axis"),
                axis.map(String::from).as_deref(),
                level,
            );
        }
        for (title, part, chosen, help) in [
            (
                "Relative",
                "relative",
                old.relative,
                "The axis pushes it along, and does not give its place",
            ),
            (
                "Reverse",
                "reverse",
                old.reverse,
                "The axis works the other way round",
            ),
        ] {
            let mut is_on = chosen == Some(true);
            if ui.checkbox(&mut is_on, title).on_hover_text(help).changed() {
                settings::switch(link, &name(part), is_on, level);
            }
        }
        let label = ui.label("Sensitivity");
        let change = widgets::slide(ui, old.sensitivity.unwrap_or(100), |ui, value| {
            let value = DragValue::new(value).range(Assignment::SENSITIVITIES);
            let value = value
                .clamp_existing_to_range(false)
                .update_while_editing(false);
            ui.add(value.suffix("%")).labelled_by(label.id)
        });
        settings::slide(link, &name("sensitivity"), change, level);
    }
}

impl Pane for Controls {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        self.listen(ui, link);
        settings::choose_level(ui, link, &mut self.level, &Level::ALL[1..]);
        let pads = link.gamepads.shared().names.clone().into_iter().zip(1..);
        let pads: Vec<_> = pads
            .filter_map(|(name, number)| Some(format!("Pad{number}: {}", name?)))
            .collect();
        ui.horizontal_wrapped(|ui| {
            if link.about.has_keyboard {
                ui.checkbox(&mut self.lists_keys, "List the computer's keys");
            }
            ui.weak(if pads.is_empty() {
                "No gamepad is plugged in".into()
            } else {
                pads.join(", ")
            });
        });
        ui.separator();
        let (link, choices) = (&*link, link.choices_up_to(self.level));
        let (bindings, lists_keys) = (link.about.bindings.iter(), self.lists_keys);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for bound in bindings.filter(|it| lists_keys || !it.is_key) {
                let assignment = choices
                    .controls
                    .get(&bound.name)
                    .cloned()
                    .unwrap_or_default();
                ui.horizontal(|ui| {
                    self.keys(ui, link, bound, has_keys(&choices, bound));
                    if bound.is_button && !bound.is_key {
                        self.autofire(ui, link, bound, assignment.autofire.unwrap_or(0));
                    }
                });
                if bound.turn == Some(true) {
                    ui.horizontal_wrapped(|ui| self.axis(ui, link, bound, &assignment));
                }
            }
        });
    }
}
