//! The last frame's writes to chips, each where the beam was, over the picture.

use super::{Pane, objects};
use crate::link::Link;
use crate::picture::{WHOLE, enlarged, upload};
use crate::query::{Pace, Query};
use crate::theme::{self, GOLD, SUNKEN};
use backporch_debugger::inspect::RegisterWrite;
use backporch_emulator::Visit;
use eframe::egui::{
    Color32, Frame, Panel, Pos2, Rect, ScrollArea, Sense, Stroke, TextureHandle, TextureOptions,
    Ui, Vec2, pos2, vec2,
};

/// So near must the pointer be to a write.
const REACH: f32 = 8.0;

#[derive(Default)]
pub struct BeamWrites {
    writes: Query<(), Vec<RegisterWrite>>,
    /// The clocks in a line, and the picture's place by clock and by line.
    field: Query<(), (f32, Rect)>,
    /// Every register that has been seen, so that each keeps its colour, and whether it is hidden.
    names: Vec<(String, bool)>,
    texture: Option<TextureHandle>,
}

fn field(visit: &mut Visit<'_>) -> (f32, Rect) {
    let (guide, area) = (
        visit.emulator().machine().guide(),
        visit.emulator().signal().screen.visible,
    );
    let (length, top) = (guide.measures().line as u32, area.top as u32);
    let [first, last] =
        [area.left, area.left + area.width - 1].map(|x| guide.dot_time(x as u32, top));
    let clocks = (last.0 - first.0) * length + last.1 + 1 - first.1;
    let corner = pos2(first.1 as f32, first.0 as f32);
    (
        length as f32,
        Rect::from_min_size(corner, vec2(clocks as f32, area.height as f32)),
    )
}

/// Lists the registers, with any new ones last. A click hides one.
fn legend(ui: &mut Ui, names: &mut Vec<(String, bool)>, writes: &[RegisterWrite]) {
    for write in writes {
        if names.iter().all(|it| it.0 != write.name) {
            names.push((write.name.clone(), false));
        }
    }
    let panel = Panel::right("legend")
        .frame(Frame::NONE)
        .resizable(false)
        .show_separator_line(false);
    panel.exact_size(92.0).show(ui, |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for (place, (name, is_hidden)) in names.iter_mut().enumerate() {
                *is_hidden ^= objects::legend(ui, name, theme::series(place), *is_hidden);
            }
        })
    });
}

fn tip(
    RegisterWrite {
        beam,
        name,
        value,
        pc,
        ..
    }: &RegisterWrite,
) -> String {
    format!(
        "{name} = ${value:02x}, at line {}, clock {}\nClick to go back to the instruction, at ${pc:04x}",
        beam.line, beam.clock
    )
}

impl Pane for BeamWrites {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        let Some(here) = link.here() else { return };
        self.writes.study(
            &link.asker,
            (Pace::Live, ()),
            |visit| visit.session().replica(1),
            |it| it.register_writes(),
        );
        let image = link
            .picture
            .frame
            .as_ref()
            .map(|it| &it.image)
            .filter(|it| !it.pixels.is_empty());
        if let Some(image) = image.filter(|_| self.writes.fresh().is_some()) {
            upload(
                ui.ctx(),
                &mut self.texture,
                enlarged(image, Vec2::ZERO),
                TextureOptions::LINEAR,
            );
        }
        let field = self.field.ask(&link.asker, Pace::Once, (), field);
        let Some((writes, &(length, picture))) = self.writes.answer().zip(field) else {
            return;
        };
        legend(ui, &mut self.names, writes);
        let usual = here.signal.frame_clocks as f32 / length;
        let lines = writes
            .iter()
            .map(|it| it.beam.line as f32 + 1.0)
            .fold(usual, f32::max);
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::CLICK);
        let (room, scale) = (response.rect, response.rect.size() / vec2(length, lines));
        // Where a row of the picture runs on into the next line, lines are cut in the gap between rows.
        let cut = match picture.right() > length {
            true => picture.center().x - length / 2.0,
            false => 0.0,
        };
        let at = |place: Pos2| {
            let turn = if place.x < cut {
                vec2(length, -1.0)
            } else {
                Vec2::ZERO
            };
            room.min + (place - pos2(cut, 0.0) + turn) * scale
        };
        painter.rect_filled(room, 0.0, SUNKEN);
        if let Some(texture) = &self.texture {
            let rect = Rect::from_min_max(at(picture.min), at(picture.max));
            painter.image(texture.id(), rect, WHOLE, Color32::from_gray(95));
        }
        let (pointer, mut nearest) = (response.hover_pos(), None::<(f32, Pos2, &RegisterWrite)>);
        let size = vec2((3.0 * scale.x).clamp(3.0, 6.0), scale.y.clamp(1.5, 4.0));
        for write in writes {
            let Some(number) = self.names.iter().position(|it| it.0 == write.name && !it.1) else {
                continue;
            };
            let place = at(pos2(write.beam.clock as f32, write.beam.line as f32 + 0.5));
            painter.rect_filled(
                Rect::from_center_size(place, size),
                0.0,
                theme::series(number),
            );
            let distance = pointer.map_or(REACH, |it| it.distance(place));
            if distance < nearest.map_or(REACH, |it| it.0) {
                nearest = Some((distance, place, write));
            }
        }
        if !link.standing.is_running {
            let beam = at(pos2(here.beam.clock as f32, here.beam.line as f32 + 0.5));
            painter.hline(
                room.x_range(),
                beam.y,
                Stroke::new(1.0, GOLD.gamma_multiply(0.5)),
            );
            painter.circle(beam, 3.0, GOLD, Stroke::new(1.0, Color32::BLACK));
        }
        if let Some((_, place, write)) = nearest {
            painter.circle_stroke(place, 5.0, Stroke::new(1.5, Color32::WHITE));
            if response.on_hover_text_at_pointer(tip(write)).clicked() {
                link.go_to(write.began);
            }
        }
    }
}
