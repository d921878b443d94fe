//! The picture as character cells, two pixels to a cell. Only the cells that change are sent.

use backporch_core::Rgb;
use backporch_core::text::printable;
use backporch_emulator::{About, Image};
use crossterm::style::{Color, Colors, Print, ResetColor, SetColors};
use crossterm::terminal::{Clear, ClearType};
use crossterm::{cursor::MoveTo, queue};
use std::io;

/// The columns that the list of keys needs.
const KEY_LIST_WIDTH: u16 = 46;

/// The columns for a computer's text, which is shown again beside a picture too coarse to read.
const TEXT_WIDTH: u16 = 42;

/// What is on the terminal now.
#[derive(Default)]
pub struct Canvas {
    size: (u16, u16),
    about: About,
    /// The upper and the lower colour of each cell.
    cells: Vec<Option<[Color; 2]>>,
    text: Vec<String>,
    status: String,
}

impl Canvas {
    /// The codes that bring a terminal of so many columns and rows up to date.
    pub fn draw(
        &mut self,
        size: (u16, u16),
        image: &Image,
        text: Option<&str>,
        about: &About,
        status: Option<&str>,
    ) -> io::Result<Vec<u8>> {
        let mut codes = Vec::new();
        // A terminal that nobody has given a size reports none.
        let size = if size.0 == 0 || size.1 == 0 {
            (80, 24)
        } else {
            size
        };
        let text_width = text.map_or(0, |_| TEXT_WIDTH.min(size.0));
        let room = size.0 - text_width;
        let height = (2.0 * f64::from(size.1 - 1)).min(f64::from(room) / image.aspect()) as u16 / 2;
        let width = (f64::from(2 * height) * image.aspect()) as u16;
        let lists_keys = room >= width + KEY_LIST_WIDTH;
        let count = usize::from(width) * usize::from(height);
        if (size, about, count) != (self.size, &self.about, self.cells.len()) {
            *self = Self {
                size,
                about: about.clone(),
                cells: vec![None; count],
                ..Self::default()
            };
            queue!(codes, ResetColor, Clear(ClearType::All))?;
            for (row, (keys, label)) in (0..size.1 - 1).zip(&about.keys).filter(|_| lists_keys) {
                queue!(
                    codes,
                    MoveTo(width + text_width + 2, row),
                    Print(format!("{keys:<19} {label}"))
                )?;
            }
        }
        if count > 0 {
            self.draw_picture(
                &image.scaled(width.into(), 2 * usize::from(height)),
                &mut codes,
            )?;
        }

        if let Some(text) = text {
            self.draw_text(text, width + 2, &mut codes)?;
        }

        let usual = || {
            let keys = about
                .keys
                .iter()
                .filter(|_| !lists_keys)
                .map(|(keys, label)| format!(" | {keys}: {label}"));
            let quit = if about.has_keyboard { "Ctrl+Q" } else { "Esc" };
            format!(
                "{} | {quit}: quit{}",
                about.program.title,
                keys.collect::<String>()
            )
        };
        let status: String = printable(&status.map_or_else(usual, String::from))
            .chars()
            .take(size.0.into())
            .collect();
        if status != self.status {
            queue!(
                codes,
                MoveTo(0, size.1 - 1),
                ResetColor,
                Clear(ClearType::CurrentLine),
                Print(&status)
            )?;
            self.status = status;
        }
        Ok(codes)
    }

    /// If there are too many lines, blank ones are left out, and then the first.
    fn draw_text(&mut self, text: &str, left: u16, codes: &mut Vec<u8>) -> io::Result<()> {
        let (mut lines, rows) = (Vec::from_iter(text.lines()), self.size.1 - 1);
        while lines.len() > rows.into() {
            lines.remove(lines.iter().position(|line| line.is_empty()).unwrap_or(0));
        }
        self.text.resize(lines.len(), String::new());
        let width = usize::from(TEXT_WIDTH - 2);
        for ((row, line), shown) in (0..).zip(lines).zip(&mut self.text) {
            if line != shown {
                let padded = format!("{:width$.width$}", printable(line));
                queue!(codes, MoveTo(left, row), ResetColor, Print(padded))?;
                *shown = line.into();
            }
        }
        Ok(())
    }

    fn draw_picture(&mut self, image: &Image, codes: &mut Vec<u8>) -> io::Result<()> {
        let true_colour = has_true_colour();
        let (mut cursor, mut pen) = (None, None);
        for (index, cell) in self.cells.iter_mut().enumerate() {
            let (column, row) = (index % image.width, index / image.width);
            let colours = [0, 1].map(|half| {
                colour(
                    image.pixels[(2 * row + half) * image.width + column],
                    true_colour,
                )
            });
            if cell.replace(colours) == Some(colours) {
                continue;
            }
            if cursor.replace((column + 1, row)) != Some((column, row)) {
                queue!(codes, MoveTo(column as u16, row as u16))?;
            }
            if pen.replace(colours) != Some(colours) {
                queue!(codes, SetColors(Colors::new(colours[0], colours[1])))?;
            }
            queue!(codes, Print('▀'))?;
        }
        Ok(())
    }
}

/// A picture in colour, as lines to print among others, that fit in the terminal.
pub fn as_colours(image: &Image) -> Vec<u8> {
    let (columns, rows) = crossterm::terminal::size()
        .ok()
        .filter(|size| size.0 > 0 && size.1 > 4)
        .unwrap_or((80, 24));
    let rows = (f64::from(rows - 4).min(f64::from(columns) / image.aspect() / 2.0) as usize).max(1);
    let image = image.scaled(
        ((2.0 * rows as f64 * image.aspect()) as usize).max(1),
        2 * rows,
    );
    let (mut codes, true_colour) = (Vec::new(), has_true_colour());
    for pair in image.pixels.chunks(2 * image.width) {
        let (upper, lower) = pair.split_at(image.width);
        // Nothing can go wrong in writing to memory.
        for (upper, lower) in upper.iter().zip(lower) {
            let colours = Colors::new(colour(*upper, true_colour), colour(*lower, true_colour));
            let _ = queue!(codes, SetColors(colours), Print('▀'));
        }
        let _ = queue!(codes, ResetColor, Print('\n'));
    }
    codes
}

fn has_true_colour() -> bool {
    std::env::var("COLORTERM").is_ok_and(|kind| kind == "truecolor" || kind == "24bit")
}

/// A colour, or else the nearest in the 6 x 6 x 6 cube that every terminal has.
fn colour(pixel: Rgb, true_colour: bool) -> Color {
    if true_colour {
        return Color::Rgb {
            r: pixel[0],
            g: pixel[1],
            b: pixel[2],
        };
    }
    // The cube's levels are 0, and then 95 to 255 in steps of 40.
    let [red, green, blue] = pixel.map(|level| {
        if level < 48 {
            0
        } else {
            (level.max(75) - 35) / 40
        }
    });
    Color::AnsiValue(16 + 36 * red + 6 * green + blue)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_changed_is_sent_and_a_title_cannot_send_codes() {
        let (mut canvas, mut image) = (Canvas::default(), Image::black(20, 20));
        let mut about = About::default();
        about.program.title = "a\x1b]0;b".into();
        let mut draw = |image: &Image| {
            String::from_utf8(canvas.draw((80, 11), image, None, &about, None).unwrap()).unwrap()
        };
        let first = draw(&image);
        assert_eq!(first.matches('▀').count(), 200);
        assert!(!first.contains("\x1b]"));
        assert_eq!(draw(&image), "");
        image.pixels[45] = [255; 3];
        assert_eq!(draw(&image).matches('▀').count(), 1);
    }

    #[test]
    fn a_computers_first_and_last_lines_both_fit_in_a_terminal_of_its_own_height() {
        let (text, image) = (
            format!("top{}bottom", "\n".repeat(23)),
            Image::black(20, 20),
        );
        let codes = Canvas::default().draw((80, 24), &image, Some(&text), &About::default(), None);
        let codes = String::from_utf8(codes.unwrap()).unwrap();
        assert!(codes.contains("top") && codes.contains("bottom"));
    }

    #[test]
    fn a_tiny_terminal_and_an_empty_image_are_no_trouble() {
        for (size, image) in [((1, 1), Image::black(20, 20)), ((80, 24), Image::default())] {
            let codes = Canvas::default()
                .draw(size, &image, Some("a\nb"), &About::default(), None)
                .unwrap();
            assert!(!String::from_utf8(codes).unwrap().contains('▀'));
        }
    }
}
