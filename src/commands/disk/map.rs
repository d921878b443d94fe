//! `backporch disk info`: what a disk is, and how each of its sectors reads.

use crate::results;
use backporch_core::Result;
use backporch_emulator::Image;
use backporch_emulator::disk_file::{DiskFile, Health, MARKS, Map, Mark};
use serde_json::json;
use std::path::Path;

/// A sector's square in a picture, with the line beside it.
const CELL: usize = 10;

pub fn report(disk: &DiskFile, png: Option<&Path>, as_json: bool) -> Result<()> {
    let (image, map) = (&disk.image, disk.map());
    if let Some(path) = png {
        backporch_files::write(path, &picture(&map).to_plain_png())?;
    }
    if as_json {
        let (shape, system) = (
            image.shape().map(|it| it.to_string()),
            disk.files().ok().map(|it| it.title()),
        );
        let sector = |it: &(u8, Health)| json!({ "number": it.0, "state": Mark::of(it.1).name });
        let tracks = (0..2 * map.len()).map(|it| (it / 2, it % 2)).map(|(track, side)| {
            let sectors: Vec<_> = map[track][side].iter().map(sector).collect();
            json!({ "track": track, "side": side, "unknown_format": disk.is_foreign(track, side), "sectors": sectors })
        });
        let counts: serde_json::Map<_, _> = MARKS
            .iter()
            .map(|it| (it.name.into(), it.count(&map).into()))
            .collect();
        return results::print_json(&json!({
            "file": disk.path.to_string_lossy(), "format": image.format.title(), "shape": shape, "file_system": system,
            "write_protected": image.is_locked, "sectors": counts, "tracks": Vec::from_iter(tracks),
        }));
    }
    results::print(disk.report())
}

/// Tracks across and sectors down, with the second side below the first.
fn picture(map: &Map) -> Image {
    let [front, back] = [0, 1].map(|side| map.iter().map(|it| it[side].len()).max().unwrap_or(0));
    let rows = front + back + usize::from(back > 0);
    let mut image = Image::black((map.len() + 2) * CELL, (rows + 2) * CELL);
    for (column, sides) in (1..).zip(map) {
        for (row, (_, health)) in (1..).zip(&sides[0]).chain((front + 2..).zip(&sides[1])) {
            for y in row * CELL..(row + 1) * CELL - 1 {
                image.pixels[y * image.width + column * CELL..][..CELL - 1]
                    .fill(Mark::of(*health).colour);
            }
        }
    }
    image
}
