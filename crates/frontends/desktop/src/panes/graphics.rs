//! Memory as dots, in tiles of any size, for finding sprites, fonts and screens.

use super::{MEMORY, Pane, spaces};
use crate::link::Link;
use crate::picture::{WHOLE, upload};
use crate::query::{Pace, Query};
use crate::theme::{GOLD, PANE, SUNKEN};
use backporch_core::tree::SpaceId;
use eframe::egui::{
    Color32, ColorImage, DragValue, Rect, Sense, TextureHandle, TextureOptions, Ui, vec2,
};

pub struct Graphics {
    space: usize,
    /// With none, it is yet to be where the program is.
    address: Option<u32>,
    tiling: Tiling,
    zoom: u8,
    scrolled: f32,
    bytes: Query<(SpaceId, u32, u32), Vec<u8>>,
    texture: Option<TextureHandle>,
    drawn: Option<Tiling>,
    symbols: Query<u64, Vec<(String, u32)>>,
    naming: spaces::Naming,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Tiling {
    /// A tile's bytes in a row, its rows, and the bits in a dot.
    width: usize,
    height: usize,
    bits: usize,
    /// Its last row comes first in memory, as a 2600's sprites do.
    is_flipped: bool,
    /// How many tiles there are across and down.
    tiles: [usize; 2],
}

impl Default for Graphics {
    fn default() -> Self {
        Self {
            space: 0,
            address: None,
            tiling: Tiling {
                width: 1,
                height: 8,
                bits: 1,
                is_flipped: false,
                tiles: [1; 2],
            },
            zoom: 2,
            scrolled: 0.0,
            bytes: Query::default(),
            texture: None,
            drawn: None,
            symbols: Query::default(),
            naming: spaces::Naming::default(),
        }
    }
}

impl Tiling {
    /// A tile's size with the gap after it. A dot is as wide as its bits.
    fn pitch(self) -> [usize; 2] {
        [8 * self.width + 1, self.height + 1]
    }

    /// The byte and the bit at a place in the image, unless that is a gap.
    fn source(self, x: usize, y: usize) -> Option<(usize, usize)> {
        let [across, down] = self.pitch();
        let (tile, x, y) = (y / down * self.tiles[0] + x / across, x % across, y % down);
        let row = if self.is_flipped {
            self.height.checked_sub(y + 1)?
        } else {
            y
        };
        (x + 1 < across && y + 1 < down)
            .then(|| ((tile * self.height + row) * self.width + x / 8, x % 8))
    }

    fn edit(&mut self, ui: &mut Ui, zoom: &mut u8) {
        for (value, most, unit) in [
            (&mut self.width, 64, " wide"),
            (&mut self.height, 256, " high"),
        ] {
            let size = DragValue::new(value).range(1..=most).speed(0.1);
            ui.add(size.suffix(unit))
                .accessible_name(unit)
                .on_hover_text("A tile's bytes in a row, and its rows");
        }
        let bits = ui.button(format!("{} bit", self.bits));
        if bits.on_hover_text("The bits in a dot").clicked() {
            self.bits = self.bits * 2 % 15;
        }
        if ui
            .button(format!("{zoom}×"))
            .on_hover_text("Zoom")
            .clicked()
        {
            *zoom = *zoom % 4 + 1;
        }
        ui.toggle_value(&mut self.is_flipped, "Flip");
    }

    fn image(self, bytes: &[u8]) -> ColorImage {
        let (size, most) = (
            [0, 1].map(|side| self.pitch()[side] * self.tiles[side]),
            (1 << self.bits) - 1,
        );
        let dot = |place: usize| {
            let (offset, bit) = self.source(place % size[0], place / size[0])?;
            let level = usize::from(*bytes.get(offset)?)
                >> (8 - self.bits - bit / self.bits * self.bits)
                & most;
            Some(SUNKEN.lerp_to_gamma(GOLD, level as f32 / most as f32))
        };
        ColorImage::new(
            size,
            (0..size[0] * size[1])
                .map(|it| dot(it).unwrap_or(PANE))
                .collect(),
        )
    }
}

/// A name's value, or else hexadecimal digits'.
fn address_of(text: &str, symbols: &[(String, u32)]) -> Option<u32> {
    let named = symbols.iter().find(|it| it.0.eq_ignore_ascii_case(text));
    let digits = || u32::from_str_radix(text.trim_start_matches('$'), 16).ok();
    named.map(|it| it.1).or_else(digits)
}

impl Pane for Graphics {
    fn show(&mut self, ui: &mut Ui, link: &mut Link) {
        let Some(here) = link.here() else { return };
        let (address, tiling) = (
            self.address.get_or_insert(here.place.address & 0xf000),
            &mut self.tiling,
        );
        let symbols = self
            .symbols
            .ask(&link.asker, Pace::Once, link.visits, |visit| {
                visit.debugger().symbols()
            });
        let header = ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let before = self.space;
            let space = spaces::choose(ui, &here, &mut self.space)?;
            *address *= u32::from(before == self.space);
            let place = DragValue::new(address)
                .hexadecimal(4, false, false)
                .custom_parser(|text| address_of(text.trim(), symbols?).map(f64::from))
                .update_while_editing(false)
                .prefix("$")
                .range(0..=space.size - 1);
            ui.add(place)
                .accessible_name("First address")
                .on_hover_text("The first address. Drag it, or type another or a name");
            tiling.edit(ui, &mut self.zoom);
            Some(space)
        });
        let Some(space) = header.inner else { return };
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::CLICK);
        let (room, zoom, pitch) = (response.rect, f32::from(self.zoom), tiling.pitch());
        tiling.tiles =
            [0, 1].map(|side| ((room.size()[side] / zoom) as usize / pitch[side]).clamp(1, 256));
        let row_bytes = (tiling.width * tiling.height * tiling.tiles[0]) as u32;
        if response.hovered() {
            self.scrolled -= ui.input(|it| it.smooth_scroll_delta.y) / 24.0;
            *address = address
                .saturating_add_signed(self.scrolled.trunc() as i32 * row_bytes as i32)
                .min(space.size - 1);
            self.scrolled = self.scrolled.fract();
        }
        let (start, end) = (
            *address,
            space
                .size
                .min(*address + row_bytes * tiling.tiles[1] as u32),
        );
        self.bytes.ask(
            &link.asker,
            Pace::Live,
            (space.id, start, end),
            move |visit| spaces::read(visit, space.id, start..end),
        );
        let is_stale =
            self.bytes.fresh().is_some() | (self.drawn.replace(*tiling) != Some(*tiling));
        if let Some(bytes) = self.bytes.answer().filter(|_| is_stale) {
            upload(
                ui.ctx(),
                &mut self.texture,
                tiling.image(bytes),
                TextureOptions::NEAREST,
            );
        }
        let Some(texture) = &self.texture else { return };
        let view = Rect::from_min_size(
            room.min.round() + vec2(0.0, 1.0),
            texture.size_vec2() * zoom,
        );
        painter.image(texture.id(), view, WHOLE, Color32::WHITE);
        let dot = response
            .hover_pos()
            .filter(|it| view.contains(*it))
            .map(|it| (it - view.min) / zoom);
        if let Some((offset, _)) = dot.and_then(|it| tiling.source(it.x as usize, it.y as usize)) {
            let address = start + offset as u32;
            if response
                .on_hover_text_at_pointer(self.naming.title(link, space.id, address))
                .clicked()
                && self.space == 0
            {
                link.address = Some(address);
                link.wanted.push(MEMORY);
            }
        }
    }
}
