//! Messages over the picture, which go away by themselves.

use backporch_core::Error;
use backporch_core::text::printable;
use eframe::egui::{Align2, Color32, FontId, LayerId, Order, Painter, Pos2, Ui, Vec2, vec2};
use std::time::{Duration, Instant};

const MOST: usize = 4;
const MARGIN: Vec2 = vec2(10.0, 6.0);

struct Toast {
    text: String,
    colour: Color32,
    until: Instant,
}

#[derive(Default)]
pub struct Toasts(Vec<Toast>);

impl Toasts {
    pub fn notice(&mut self, text: &str) {
        self.add(printable(text).into(), Color32::WHITE);
    }

    pub fn error(&mut self, error: &Error) {
        let lines: Vec<String> = [Some(&*error.to_string()), error.hint()]
            .into_iter()
            .flatten()
            .map(|line| printable(line).into())
            .collect();
        self.add(lines.join("\n"), Color32::from_rgb(0xff, 0x9c, 0x8c));
    }

    /// Adds a line to the newest.
    pub fn extend(&mut self, line: &str) {
        if !self.0.is_empty() {
            let Toast { text, colour, .. } = self.0.remove(0);
            self.add(format!("{text}\n{}", printable(line)), colour);
        }
    }

    fn add(&mut self, text: String, colour: Color32) {
        let reading = Duration::from_millis(2000 + 40 * text.len().min(250) as u64);
        self.0.insert(
            0,
            Toast {
                text,
                colour,
                until: Instant::now() + reading,
            },
        );
        self.0.truncate(MOST);
    }

    /// Draws them at the bottom, over everything else.
    pub fn show(&mut self, ui: &Ui) {
        let room = ui.max_rect().shrink(12.0);
        self.0.retain(|toast| toast.until > Instant::now());
        let painter = ui.ctx().layer_painter(LayerId::new(
            Order::Tooltip,
            ui.make_persistent_id("toasts"),
        ));
        let mut corner = room.left_bottom();
        for toast in &self.0 {
            let place = (Align2::LEFT_BOTTOM, corner);
            corner.y -= plate(&painter, &toast.text, toast.colour, place, room.width()) + 4.0;
        }
        if let Some(first) = self.0.iter().map(|toast| toast.until).min() {
            ui.ctx()
                .request_repaint_after(first.saturating_duration_since(Instant::now()));
        }
    }
}

/// Draws text on a dark plate, and returns its height.
pub fn plate(
    painter: &Painter,
    text: &str,
    colour: Color32,
    (anchor, at): (Align2, Pos2),
    width: f32,
) -> f32 {
    let text = painter.layout(
        text.into(),
        FontId::proportional(15.0),
        colour,
        width - 2.0 * MARGIN.x,
    );
    let plate = anchor.anchor_size(at, text.size() + 2.0 * MARGIN);
    painter.rect_filled(plate, 5.0, Color32::from_rgba_unmultiplied(24, 24, 24, 220));
    painter.galley(plate.min + MARGIN, text, colour);
    plate.height()
}
