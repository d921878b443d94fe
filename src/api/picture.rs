//! A frame's picture.

use backporch_core::{Area, Screen};
use std::borrow::Cow;
use std::fmt;

/// A frame, with a palette index for each dot, as `--screenshot-raw` writes it.
#[derive(Clone)]
pub struct Picture<'a> {
    width: usize,
    indices: Cow<'a, [u8]>,
    /// The part of `indices` that a television shows.
    visible: Area,
    screen: &'a Screen,
}

impl<'a> Picture<'a> {
    pub(crate) fn new(frame: &'a backporch_core::Picture, screen: &'a Screen) -> Self {
        Self {
            width: frame.width(),
            indices: frame.dots().into(),
            visible: screen.visible,
            screen,
        }
    }

    /// Dots in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Rows. On the 2600 that is up to the program, and may differ from one frame to the next.
    pub fn height(&self) -> usize {
        self.indices.len() / self.width
    }

    /// A dot's width over its height, on a television.
    pub fn dot_aspect(&self) -> f64 {
        self.screen.dot_aspect
    }

    /// Each dot's place in the [palette](Self::palette), row after row from the top.
    pub fn indices(&self) -> &[u8] {
        &self.indices
    }

    /// The colours, as sRGB's red, green and blue.
    pub fn palette(&self) -> &'a [[u8; 3]] {
        &self.screen.palette[..]
    }

    /// The part that a television shows, which has the same size in every frame. Rows that this
    /// frame lacks are black.
    #[must_use]
    pub fn visible(&self) -> Self {
        let area = self.visible;
        let mut indices = vec![0; area.width * area.height];
        let rows = self.indices.chunks(self.width).skip(area.top);
        for (shown, row) in indices.chunks_mut(area.width).zip(rows) {
            shown.copy_from_slice(&row[area.left..][..area.width]);
        }
        Self {
            width: area.width,
            indices: indices.into(),
            visible: Area {
                left: 0,
                top: 0,
                ..area
            },
            screen: self.screen,
        }
    }

    /// Three bytes for each dot: red, green and blue.
    pub fn to_rgb(&self) -> Vec<u8> {
        let colour = |index: &u8| self.screen.palette[usize::from(*index)];
        let colours: Vec<_> = self.indices.iter().map(colour).collect();
        colours.into_flattened()
    }

    /// A PNG file, with a pixel for each dot.
    pub fn to_png(&self) -> Vec<u8> {
        backporch_emulator::indexed_png(self.width, &self.indices, &self.screen.palette)
    }
}

impl fmt::Debug for Picture<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Picture"))
            .field("width", &self.width())
            .field("height", &self.height())
            .finish_non_exhaustive()
    }
}
