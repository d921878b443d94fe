//! Comparing a picture or a sound with the file that a test keeps of it.

use super::Outcome;
use crate::{Emulator, Image, raw_png};
use backporch_core::text::grouped;
use backporch_core::{Error, Result, Rgb, Sound};
use std::io::Cursor;
use std::path::Path;

const LARGEST: u64 = 256 << 20;

/// Between the panels of a difference, and on each dot that differs.
const GAP: usize = 4;
const GREY: Rgb = [96; 3];
const MAGENTA: Rgb = [255, 0, 255];

/// What is done when `compare` finds fault with a file's content, or there is no such file.
fn check(
    path: &Path,
    actual: (Vec<u8>, &'static str),
    updates: bool,
    outcome: &mut Outcome,
    compare: impl FnOnce(&[u8], &mut Outcome) -> Result<()>,
) -> Result<()> {
    let compared = match path.exists() {
        true => compare(&backporch_files::read(path, LARGEST)?, outcome),
        false => Err(Error::new("there is no such file yet")),
    };
    let Err(error) = compared else {
        return Ok(());
    };
    if !updates {
        outcome.actual = Some(actual);
        return Err((error.within(path.display()))
            .with_hint("if it is right as it is now, run with --update"));
    }
    outcome.difference = None;
    outcome.updated.push(path.into());
    backporch_files::make_folder_for(path)?;
    backporch_files::write(path, &actual.0)
}

fn decoded(file: &[u8]) -> Result<Image> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(Error::new)?;
    let size = reader
        .output_buffer_size()
        .filter(|size| *size as u64 <= LARGEST);
    let mut bytes = vec![0; size.ok_or(Error::new("the picture is too large"))?];
    let frame = reader.next_frame(&mut bytes).map_err(Error::new)?;
    let colour = |pixel: &[u8]| match *pixel {
        [red, green, blue, ..] => [red, green, blue],
        _ => [pixel[0]; 3],
    };
    let pixels = bytes[..frame.buffer_size()].chunks(frame.color_type.samples());
    Ok(Image {
        width: frame.width as usize,
        height: frame.height as usize,
        dot_aspect: 1.0,
        pixels: pixels.map(colour).collect(),
    })
}

/// Side by side: what was expected, what there is, and that dimmed, with the differences marked.
fn difference(expected: &Image, actual: &Image) -> Image {
    let (width, height) = (
        actual.width,
        actual.height.max(expected.height.min(2 * actual.height)),
    );
    let dot = |image: &Image, x: usize, y: usize| {
        (x < image.width && y < image.height).then(|| image.pixels[y * image.width + x])
    };
    let marked = |x, y| match (dot(expected, x, y), dot(actual, x, y)) {
        (Some(one), Some(other)) if one == other => Some(one.map(|level| level / 4)),
        _ => Some(MAGENTA),
    };
    let whole = 3 * width + 2 * GAP;
    let pixel = |place: usize| {
        let (column, y) = (place % whole, place / whole);
        let shown = match (column / (width + GAP), column % (width + GAP)) {
            (_, x) if x >= width => None,
            (0, x) => dot(expected, x, y),
            (1, x) => dot(actual, x, y),
            (_, x) => marked(x, y),
        };
        shown.unwrap_or(GREY)
    };
    Image {
        width: whole,
        height,
        dot_aspect: actual.dot_aspect,
        pixels: (0..whole * height).map(pixel).collect(),
    }
}

/// The file is what `--screenshot-raw` would write. Only its colours count.
pub fn check_picture(
    emulator: &Emulator,
    path: &Path,
    updates: bool,
    outcome: &mut Outcome,
) -> Result<()> {
    let (picture, screen) = (emulator.picture(), &emulator.signal().screen);
    let actual = Image {
        width: picture.width(),
        height: picture.height(),
        dot_aspect: screen.dot_aspect,
        pixels: (picture
            .dots()
            .iter()
            .map(|dot| screen.palette[usize::from(*dot)]))
        .collect(),
    };
    let compare = |file: &[u8], outcome: &mut Outcome| {
        let expected = decoded(file)?;
        let [theirs, ours] =
            [&expected, &actual].map(|it| format!("{} by {}", it.width, it.height));
        let pairs = expected.pixels.iter().zip(&actual.pixels).enumerate();
        let places: Vec<_> = pairs
            .filter(|(_, (one, other))| one != other)
            .map(|it| it.0)
            .collect();
        let message = match places.first() {
            _ if theirs != ours => format!("it is {theirs}, and the frame is {ours}"),
            None => return Ok(()),
            Some(first) => format!(
                "the frame differs in {} of its dots, the first at {},{}",
                grouped(places.len() as u64),
                first % actual.width,
                first / actual.width
            ),
        };
        outcome.difference = Some(difference(&expected, &actual));
        Err(Error::new(message))
    };
    check(
        path,
        (raw_png(picture, &screen.palette), "png"),
        updates,
        outcome,
        compare,
    )
}

/// The file is what `--wav` would write.
pub fn check_sound(
    (samples, channels): (&[i16], usize),
    path: &Path,
    updates: bool,
    outcome: &mut Outcome,
) -> Result<()> {
    let (format, mut file) = (crate::wav::format(channels), Cursor::new(Vec::new()));
    let mut writer = hound::WavWriter::new(&mut file, format).map_err(Error::new)?;
    let written = samples.iter().try_for_each(|it| writer.write_sample(*it));
    written
        .and_then(|()| writer.finalize())
        .map_err(Error::new)?;
    let seconds = |count: usize| (count / channels) as f64 / f64::from(Sound::RATE);
    let compare = |file: &[u8], _: &mut Outcome| {
        let reader = hound::WavReader::new(file).map_err(Error::new)?;
        if reader.spec() != format {
            return Err(Error::new(
                "it is not 16-bit sound at 48 kHz, with the machine's channels",
            ));
        }
        let expected = reader
            .into_samples()
            .collect::<Result<Vec<i16>, _>>()
            .map_err(Error::new)?;
        match expected
            .iter()
            .zip(samples)
            .position(|(one, other)| one != other)
        {
            Some(place) => Err(Error::new(format!(
                "the sound differs after {:.3} s",
                seconds(place)
            ))),
            None if expected.len() == samples.len() => Ok(()),
            None => Err(Error::new(format!(
                "it lasts {:.3} s, and the sound {:.3} s",
                seconds(expected.len()),
                seconds(samples.len())
            ))),
        }
    };
    check(path, (file.into_inner(), "wav"), updates, outcome, compare)
}
