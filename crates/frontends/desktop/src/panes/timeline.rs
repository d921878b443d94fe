//! The whole run, to be dragged through: what it looked like, when controls moved, and where points
//! stopped it. The wheel zooms.

use super::Pane;
use crate::link::Link;
use crate::picture::{WHOLE, enlarged};
use crate::query::{Pace, Query};
use crate::theme::{BLUE, DIM, GOLD, LINE, RED, SMALL, SUNKEN};
use backporch_core::{Machine, Moment, Output, Picture};
use backporch_debugger::inspect::Overview;
use backporch_emulator::{Image, Television};
use eframe::egui::{
    Align2, Color32, CursorIcon, Painter, Rangef, Rect, Response, Sense, Shape, Stroke,
    TextureHandle, TextureOptions, Ui, Vec2, WidgetInfo, pos2, vec2,
};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The heights of the scale above the thumbnails, and of the marks below them.
const SCALE: f32 = 13.0;
const MARKS: f32 = 9.0;

/// The fewest frames that it zooms in to.
const CLOSEST: f64 = 20.0;

#[derive(Default)]
pub struct Timeline {
    overview: Query<(), Overview>,
    /// The frames in sight, unless that is all of them.
    view: Option<(f64, f64)>,
    thumbnails: BTreeMap<u64, TextureHandle>,
    drawing: Query<Vec<u64>, Vec<(u64, Image)>>,
    /// The visit to the debugger that the thumbnails are of, and its last frame.
    known: (u64, u64),
    /// The frame that was last asked for. Until that has been reached, the playing thread holds the other reference.
    asked: Option<u64>,
    journey: Arc<()>,
}

/// Between frames and places.
#[derive(Clone, Copy)]
struct Scale(Rangef, f64, f64);

impl Scale {
    fn x(self, frame: f64) -> f32 {
        self.0.min + self.0.span() * ((frame - self.1) / (self.2 - self.1)) as f32
    }

    fn frame(self, x: f32) -> f64 {
        self.1 + (self.2 - self.1) * f64::from((x - self.0.min) / self.0.span())
    }
}

/// A frame, from a machine that is at most a few before it; or else the furthest that is quick to reach.
fn thumbnail(mut machine: Box<dyn Machine>, frame: u64) -> Image {
    for _ in (machine.beam().frame..frame).take(8) {
        machine.run(Moment::NEVER, Output::default());
    }
    let screen = machine.signal().screen;
    let mut picture = Picture::new(&screen);
    machine.run(
        Moment::NEVER,
        Output {
            picture: Some(&mut picture),
            sound: None,
        },
    );
    Television::new(Some("off"))
        .show(&picture, &screen)
        .scaled(128, 96)
}

impl Timeline {
    fn scale(
        &mut self,
        ui: &Ui,
        response: &Response,
        (first, last): (u64, u64),
        now: f64,
    ) -> Scale {
        let (first, last, places) = (
            first as f64,
            (last as f64).max(first as f64 + 1.0),
            response.rect.shrink(5.0).x_range(),
        );
        let (mut start, mut end) = self.view.unwrap_or((first, last));
        let turned = ui.input(|it| it.smooth_scroll_delta.y);
        if let Some(pointer) = response.hover_pos().filter(|_| turned != 0.0) {
            let pivot = Scale(places, start, end).frame(pointer.x);
            let ratio = (-f64::from(turned) / 120.0)
                .exp2()
                .max(CLOSEST / (end - start));
            (start, end) = (
                pivot + (start - pivot) * ratio,
                pivot + (end - pivot) * ratio,
            );
        } else if !response.contains_pointer()
            && !response.dragged()
            && !(start..=end).contains(&now)
        {
            (start, end) = (now - (end - start) / 2.0, now + (end - start) / 2.0);
        }
        let span = (end - start).min(last - first);
        let start = start.min(last - span).max(first);
        self.view = (span < last - first).then_some((start, start + span));
        Scale(places, start, start + span)
    }

    fn show_thumbnails(
        &mut self,
        painter: &Painter,
        link: &Link,
        strip: Rect,
        scale: Scale,
        last: u64,
    ) {
        let (visit, known) = std::mem::replace(&mut self.known, (link.visits, last));
        if visit != link.visits || last < known {
            self.thumbnails.clear();
        }
        let count = (strip.width() / (strip.height() * 4.0 / 3.0).max(24.0))
            .round()
            .max(1.0);
        // Frames are rounded to a power of two, so that most thumbnails serve again as history grows.
        let step = (((scale.2 - scale.1) / f64::from(count)) as u64 + 1)
            .next_power_of_two()
            .div_ceil(2);
        let (mut lacking, mut used) = (Vec::new(), Vec::new());
        for place in 0..count as usize {
            let width = strip.width() / count;
            let rect = Rect::from_min_size(
                strip.min + vec2(width * place as f32, 0.0),
                vec2(width - 1.0, strip.height()),
            );
            let frame = (scale.frame(rect.center().x) as u64)
                .next_multiple_of(step)
                .min(last / step * step);
            used.push(frame);
            if !self.thumbnails.contains_key(&frame) && !lacking.contains(&frame) {
                lacking.push(frame);
            }
            match self.thumbnails.range(..=frame).next_back() {
                Some((_, texture)) => painter.image(texture.id(), rect, WHOLE, Color32::WHITE),
                None => painter.rect_filled(rect, 0.0, SUNKEN),
            };
        }
        if lacking.is_empty() {
            return self.thumbnails.retain(|frame, _| used.contains(frame));
        }
        let copy = |frames: Vec<u64>| {
            move |visit: &mut backporch_emulator::Visit<'_>| {
                Vec::from_iter(
                    frames
                        .into_iter()
                        .map(|it| (it, visit.session().machine_near(it))),
                )
            }
        };
        self.drawing.study(
            &link.asker,
            (Pace::Live, lacking.clone()),
            copy(lacking),
            |machines| {
                machines
                    .into_iter()
                    .map(|(frame, machine)| (frame, thumbnail(machine, frame)))
                    .collect()
            },
        );
        for (frame, image) in self.drawing.fresh().into_iter().flatten() {
            let texture = painter.ctx().load_texture(
                "thumbnail",
                enlarged(image, Vec2::ZERO),
                TextureOptions::LINEAR,
            );
            self.thumbnails.insert(*frame, texture);
            painter.ctx().request_repaint();
        }
    }

    /// Follows the pointer. Only the last frame of a drag is shown in the console.
    fn travel(&mut self, link: &mut Link, response: &Response, frame: Option<u64>) {
        link.claims.is_dragging |= response.dragged();
        let Some(frame) = frame else { return };
        if response.drag_stopped() || response.clicked() {
            self.asked = None;
            link.order(format!("goto {frame}"));
        } else if response.dragged()
            && Arc::strong_count(&self.journey) == 1
            && self.asked.replace(frame) != Some(frame)
        {
            let journey = self.journey.clone();
            link.asker.remote.drive(move |visit| {
                let _ = visit.session().order(&format!("goto {frame}"));
                drop(journey);
            });
        }
    }
}

fn show_scale(painter: &Painter, top: f32, scale: Scale, rate: f64) {
    let least = (scale.2 - scale.1) * f64::from(130.0 / scale.0.span());
    let mut steps = (0..10).flat_map(|power| [1, 2, 5].map(|it| it * 10u64.pow(power)));
    let step = steps.find(|it| *it as f64 >= least).unwrap_or(u64::MAX);
    for frame in (scale.1 as u64).div_ceil(step)..=scale.2 as u64 / step {
        let (frame, x) = (frame * step, scale.x((frame * step) as f64));
        let seconds = frame as f64 / rate;
        let text = painter.layout_no_wrap(
            format!("{frame}  {}:{:04.1}", seconds as u64 / 60, seconds % 60.0),
            SMALL,
            DIM,
        );
        painter.vline(x, top + 2.0..=top + SCALE, Stroke::new(1.0, LINE));
        if x + 3.0 + text.size().x < scale.0.max {
            painter.galley(pos2(x + 3.0, top), text, DIM);
        }
    }
}

impl Pane for Timeline {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        let overview = self
            .overview
            .ask(&link.asker, Pace::Live, (), |visit| {
                visit.session().overview()
            })
            .cloned();
        let Some((
            here,
            Overview {
                frames,
                inputs,
                stops,
            },
        )) = link.here().zip(overview)
        else {
            return;
        };
        let (response, painter) =
            ui.allocate_painter(ui.available_size(), Sense::CLICK | Sense::DRAG);
        let now = here.beam.frame.min(frames.1) as f64;
        response.widget_info(|| WidgetInfo::slider(true, now, "Time"));
        let (room, scale) = (response.rect, self.scale(ui, &response, frames, now));
        let strip = Rect::from_x_y_ranges(
            scale.0,
            room.top() + SCALE..=(room.bottom() - MARKS).max(room.top() + SCALE),
        );
        show_scale(&painter, room.top(), scale, here.signal.frame_rate());
        self.show_thumbnails(&painter, link, strip, scale, frames.1);

        let lane = Rect::from_x_y_ranges(scale.0, strip.bottom() + 1.0..=room.bottom());
        painter.rect_filled(lane, 2.0, SUNKEN);
        let columns = |frames: &mut dyn Iterator<Item = f64>| {
            let places = frames
                .map(|it| scale.x(it).round())
                .filter(|it| lane.x_range().contains(*it));
            let mut places: Vec<_> = places.collect();
            places.dedup();
            places
        };
        for x in columns(&mut inputs.into_iter()) {
            painter.vline(x, lane.y_range().shrink(1.0), Stroke::new(1.5, BLUE));
        }
        for x in columns(&mut stops.into_iter().map(|it| it as f64)) {
            painter.circle_filled(pos2(x, lane.center().y), 3.5, RED);
        }

        let pointer = response.interact_pointer_pos().or(response.hover_pos());
        let pointed = pointer
            .map(|it| (scale.frame(scale.0.clamp(it.x)).round() as u64).clamp(frames.0, frames.1));
        let x = scale.x(pointed
            .filter(|_| response.dragged())
            .map_or(now, |it| it as f64));
        painter.rect_filled(
            strip.with_min_x(scale.0.clamp(x)),
            0.0,
            Color32::from_black_alpha(140),
        );
        painter.vline(x, room.y_range(), Stroke::new(2.0, GOLD));
        let head = vec![
            pos2(x - 5.0, room.top()),
            pos2(x + 5.0, room.top()),
            pos2(x, room.top() + 8.0),
        ];
        painter.add(Shape::convex_polygon(head, GOLD, Stroke::NONE));
        if let Some((frame, pointer)) = pointed.zip(pointer) {
            ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
            let side = if pointer.x > room.center().x {
                Align2::RIGHT_CENTER
            } else {
                Align2::LEFT_CENTER
            };
            let place = (
                side,
                pos2(
                    scale.0.clamp(pointer.x) - 12.0 * side.x().to_sign(),
                    strip.center().y,
                ),
            );
            crate::toasts::plate(
                &painter,
                &format!("frame {frame}"),
                GOLD,
                place,
                room.width(),
            );
        }
        self.travel(link, &response, pointed);
    }
}
