//! What several panes are made of.

use crate::theme::{DIM, MONO, RAISED, ROW};
use backporch_core::text::printable;
use eframe::egui::accesskit::Role;
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{
    Align, Align2, Color32, FontId, Frame, Key, Label, Layout, Margin, Painter, Rect, Response,
    RichText, ScrollArea, Sense, TextEdit, Ui, WidgetInfo, WidgetText, pos2, vec2,
};
use std::path::Path;

/// A list is scrolled to put a row at this share of its height.
pub const GOAL_HEIGHT: f32 = 0.4;

/// The width of a character of code.
pub fn character(ui: &Ui) -> f32 {
    ui.ctx().fonts_mut(|fonts| fonts.glyph_width(&MONO, '0'))
}

pub fn file_name(path: &Path) -> String {
    printable(&path.file_name().unwrap_or_default().to_string_lossy()).into()
}

/// What a pane says when it has nothing else.
pub fn hint(ui: &mut Ui, text: &str) {
    ui.add_space(4.0);
    ui.add(Label::new(RichText::new(text).color(DIM)).wrap());
}

/// A list of rows of one height, of which only those in sight are made. `goal` is one that is to be in sight.
pub fn list(
    ui: &mut Ui,
    height: f32,
    count: usize,
    goal: Option<usize>,
    mut row: impl FnMut(&mut Ui, usize),
) {
    let (id, room) = (ui.make_persistent_id("in sight"), ui.available_height());
    let mut area = ScrollArea::vertical()
        .auto_shrink(false)
        .min_scrolled_height(0.0)
        .animated(false);
    let (offset, again): (f32, Option<f32>) = ui.data(|it| it.get_temp(id)).unwrap_or_default();
    let margin = (2.0 * height).min(room / 4.0);
    let in_sight = offset + margin..offset + room - margin - height;
    let wanted = goal
        .map(|it| it as f32 * height)
        .filter(|top| !in_sight.contains(top));
    let wanted = wanted.map(|top| {
        let first = ((top - room * GOAL_HEIGHT) / height).floor();
        (first * height).min(count as f32 * height - room).max(0.0)
    });
    // The toolkit holds a jump to the length that the list last had, so it is made twice.
    if let Some(offset) = wanted.or(again) {
        area = area.vertical_scroll_offset(offset);
        ui.ctx().request_repaint();
    }
    let shown = ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        area.show_rows(ui, height, count, |ui, rows| {
            rows.for_each(|place| row(ui, place))
        })
    });
    ui.data_mut(|it| it.insert_temp(id, (shown.inner.state.clamped_offset().y, wanted)));
}

/// A row of a list that can be clicked, with text in columns.
pub struct Row {
    pub response: Response,
    pub rect: Rect,
    pub painter: Painter,
    pub character: f32,
}

impl Row {
    /// `name` is what a screen reader says of it.
    pub fn new(ui: &mut Ui, name: impl Fn() -> String) -> Self {
        Self::of_height(ui, ROW, name)
    }

    /// One that is only looked at.
    pub fn plain(ui: &mut Ui) -> Self {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover());
        Self {
            painter: ui.painter_at(rect),
            character: character(ui),
            response,
            rect,
        }
    }

    pub fn of_height(ui: &mut Ui, height: f32, name: impl Fn() -> String) -> Self {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::ListItem, true, name()));
        let row = Self {
            painter: ui.painter_at(rect),
            character: character(ui),
            response,
            rect,
        };
        if row.response.hovered() {
            row.fill(RAISED);
        }
        row
    }

    pub fn fill(&self, colour: Color32) {
        self.painter.rect_filled(self.rect, 2.0, colour);
    }

    /// Where a column of characters starts. A negative one counts from the right.
    pub fn x(&self, column: f32) -> f32 {
        column * self.character
            + if column < 0.0 {
                self.rect.right()
            } else {
                self.rect.left()
            }
    }

    /// Code that starts at a column.
    pub fn text(&self, column: f32, text: &str, colour: Color32) {
        self.text_within(column, -0.01, text, (MONO, colour));
    }

    /// Text that starts at one column, and is cut short if it would pass another.
    pub fn text_within(&self, from: f32, to: f32, text: &str, (font, colour): (FontId, Color32)) {
        let mut job =
            eframe::egui::text::LayoutJob::simple_singleline(printable(text).into(), font, colour);
        job.wrap = eframe::egui::text::TextWrapping::truncate_at_width(
            (self.x(to) - self.x(from)).max(0.0),
        );
        let text = self.painter.layout_job(job);
        self.painter.galley(
            pos2(self.x(from), self.rect.center().y - text.size().y / 2.0),
            text,
            colour,
        );
    }

    /// Code that ends at a column.
    pub fn number(&self, column: f32, text: &str, colour: Color32) {
        let place = pos2(self.x(column), self.rect.center().y);
        self.painter
            .text(place, Align2::RIGHT_CENTER, text, MONO, colour);
    }
}

/// A value that can be typed over. Gives what was typed, once that is entered, as an expression:
/// bare digits are hexadecimal.
pub fn editable(ui: &mut Ui, name: &str, shown: &str, colour: Color32) -> Option<String> {
    let id = ui.make_persistent_id(name);
    let is_editing = ui.memory(|it| it.has_focus(id));
    let draft = ui
        .data(|it| it.get_temp::<String>(id))
        .filter(|_| is_editing);
    let mut text = draft.unwrap_or_else(|| shown.into());
    let frame = Frame::NONE.inner_margin(Margin::symmetric(2, 1));
    let field = TextEdit::singleline(&mut text)
        .id(id)
        .font(MONO)
        .text_color(colour)
        .frame(frame);
    let mut output = field
        .desired_width(shown.len() as f32 * character(ui) + 5.0)
        .clip_text(false)
        .show(ui);
    let response = output.response.response.clone().accessible_name(name);
    if response.gained_focus() {
        let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
        output.state.cursor.set_char_range(Some(all));
        output.state.store(ui.ctx(), id);
    }
    ui.data_mut(|it| it.insert_temp(id, text.clone()));
    (is_entered(&response) && !text.trim().is_empty()).then(|| expression(&text))
}

/// What the user has typed for a number, for any dialect to read.
pub fn expression(text: &str) -> String {
    match text.trim() {
        digits if digits.chars().all(|it| it.is_ascii_hexdigit()) => format!("${digits}"),
        other => other.into(),
    }
}

/// Whether Enter has just been pressed in a field.
pub fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|it| it.key_pressed(Key::Enter))
}

/// What has become of a number that can be dragged.
pub enum Slide<T> {
    Moving(T),
    Settled(T),
}

/// Adds a widget for such a number. While it is dragged, it does not wait for `value` to follow.
pub fn slide<T: Copy + Send + Sync + 'static>(
    ui: &mut Ui,
    value: T,
    add: impl FnOnce(&mut Ui, &mut T) -> Response,
) -> Option<Slide<T>> {
    let id = ui.next_auto_id().with("draft");
    let draft = ui.data(|it| it.get_temp::<T>(id));
    let mut value = draft.unwrap_or(value);
    let response = add(ui, &mut value);
    if !response.dragged() && !response.is_pointer_button_down_on() {
        ui.data_mut(|it| it.remove::<T>(id));
        return (draft.is_some() || response.changed()).then_some(Slide::Settled(value));
    }
    response.changed().then(|| {
        ui.data_mut(|it| it.insert_temp(id, value));
        Slide::Moving(value)
    })
}

/// A line with some text at the left, and widgets from the right.
pub fn beside(ui: &mut Ui, text: impl Into<WidgetText>, widgets: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            widgets(ui);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(text).truncate())
            });
        })
    });
}

/// A field for a line. Gives that, once it is entered.
pub fn entry(ui: &mut Ui, text: &mut String, hint: &'static str, width: f32) -> Option<String> {
    let field = TextEdit::singleline(text)
        .hint_text(hint)
        .desired_width(width);
    let response = ui.add(field).accessible_name(hint);
    Some(text.trim().to_owned())
        .filter(|it| is_entered(&response) && !it.is_empty())
        .inspect(|_| text.clear())
}

/// A small cross, for removing something.
pub fn cross(ui: &mut Ui, name: &str) -> bool {
    let button = eframe::egui::Button::new(RichText::new("×").color(DIM))
        .frame_when_inactive(false)
        .small();
    ui.add(button)
        .accessible_name(name)
        .on_hover_text(name)
        .clicked()
}

/// Some values as they are, and as they were when the machine was last elsewhere.
pub struct Changes<T> {
    moment: Option<backporch_core::Moment>,
    pub now: T,
    pub before: T,
}

impl<T: Default> Default for Changes<T> {
    fn default() -> Self {
        Self {
            moment: None,
            now: T::default(),
            before: T::default(),
        }
    }
}

impl<T: Clone> Changes<T> {
    pub fn take(&mut self, moment: backporch_core::Moment, values: &T) {
        let old = std::mem::replace(&mut self.now, values.clone());
        match self.moment.replace(moment) {
            None => self.before = values.clone(),
            Some(then) if then != moment => self.before = old,
            Some(_) => {}
        }
    }
}
