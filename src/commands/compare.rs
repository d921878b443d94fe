//! `backporch compare`: where two builds, or two settings, first differ on the same input.

use super::program;
use super::run::presses::{Press, Presses};
use crate::{messages, results};
use backporch_core::tree::BlockKind;
use backporch_core::{Error, Result};
use backporch_emulator::stored::{Recording, Stored};
use backporch_emulator::{Emulator, Request};
use serde_json::json;
use std::path::PathBuf;

/// With no --frames and no recording.
const USUAL_FRAMES: u64 = 3600;

#[derive(clap::Args)]
#[command(mut_arg("files", |it| it.help("The two builds, or one with --set-a or --set-b")))]
pub struct Arguments {
    #[command(flatten)]
    program: program::Arguments,
    /// Set an option for the first alone
    #[arg(long, value_name = "KEY=VALUE", value_parser = program::pair)]
    set_a: Vec<(String, String)>,
    /// Set one for the second alone
    #[arg(long, value_name = "KEY=VALUE", value_parser = program::pair)]
    set_b: Vec<(String, String)>,
    /// How many frames to compare: 3,600 unless this or a recording says
    #[arg(long, value_name = "N", value_parser = program::frames)]
    frames: Option<u64>,
    /// Hold a control on some frames, in both
    #[arg(long = "press", value_name = "FROM[-TO]:CONTROL")]
    presses: Vec<Press>,
    /// Give both the input of a recording that was made with the first, from power-on
    #[arg(long, value_name = "FILE", conflicts_with = "presses")]
    replay: Option<PathBuf>,
    /// Compare only the picture and the sound, for builds that lay out RAM differently
    #[arg(long)]
    ignore_ram: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let both = self.program.request();
        let is_one = both.files.len() < 2 && self.set_a.is_empty() && self.set_b.is_empty();
        if is_one || both.files.len() > 2 {
            let error = Error::misuse("there must be two things to compare");
            return Err(error.with_hint("name two files, or one with --set-a or --set-b"));
        }
        let open = |file: Option<&PathBuf>, options: &[(String, String)]| {
            let mut request = Request {
                files: file.cloned().into_iter().collect(),
                ..both.clone()
            };
            options
                .iter()
                .for_each(|(key, value)| request.options.set(key, value));
            Emulator::new(request.open()?, 0)
        };
        let (mut a, mut b) = (
            open(both.files.first(), &self.set_a)?,
            open(both.files.last(), &self.set_b)?,
        );
        if let Some(path) = &self.replay {
            let start = a.machine().now();
            a.start_replay(Recording::read(path)?)
                .map_err(|error| error.within(path.display()))?;
            if a.machine().now() != start {
                return Err(
                    Error::new("this recording does not start at power-on").within(path.display())
                );
            }
        }
        let mut presses = Presses::new(&self.presses, &a)?;
        let (mut frame, mut differences) = (0, Vec::new());
        let follows = self.replay.is_some() && self.frames.is_none();
        while differences.is_empty()
            && if follows {
                a.is_replaying()
            } else {
                frame < self.frames.unwrap_or(USUAL_FRAMES)
            }
        {
            frame += 1;
            let known = a.past().len();
            presses.apply(frame, &mut a);
            a.run_frame()?;
            for entry in a.past().iter().skip(known) {
                b.imitate(&entry.event, a.tree());
            }
            b.run_frame()?;
            differences.extend(picture(&a, &b).into_iter().chain(sound(&a, &b)));
            differences.extend(ram(&a, &b).filter(|_| !self.ignore_ram));
        }
        [a, b]
            .iter_mut()
            .flat_map(Emulator::take_notices)
            .for_each(messages::notice);
        self.report(frame, &differences)
    }

    fn report(&self, frame: u64, differences: &[(&str, String)]) -> Result<()> {
        let is_equal = differences.is_empty();
        if self.json {
            let parts: serde_json::Map<_, _> = differences
                .iter()
                .map(|(part, how)| (part.to_string(), json!(how)))
                .collect();
            let first = (!is_equal).then_some(frame);
            results::print_json(
                &json!({ "equal": is_equal, "frames": frame, "first_difference": first, "differences": parts }),
            )?;
        } else if is_equal {
            results::print(format!("no difference in {frame} frames\n"))?;
        } else {
            let lines = differences
                .iter()
                .map(|(part, how)| format!("  {part}: {how}\n"));
            results::print(format!(
                "frame {frame} differs\n{}",
                lines.collect::<String>()
            ))?;
        }
        is_equal
            .then_some(())
            .ok_or(Error::new("the two are not the same"))
    }
}

fn picture(a: &Emulator, b: &Emulator) -> Option<(&'static str, String)> {
    let [one, two] = [a, b].map(Emulator::picture);
    let (width, sizes) = (one.width(), [one, two].map(|it| (it.width(), it.height())));
    if sizes[0] != sizes[1] {
        let [one, two] = sizes.map(|(width, height)| format!("{width} by {height}"));
        return Some(("picture", format!("{one} against {two}")));
    }
    let [colours, others] = [a, b].map(|it| &it.signal().screen.palette);
    if one.dots() == two.dots() && colours == others {
        return None;
    }
    let pairs = one.dots().iter().zip(two.dots()).enumerate();
    let mut different =
        pairs.filter(|(_, (one, two))| colours[usize::from(**one)] != others[usize::from(**two)]);
    let (first, count) = (different.next()?.0, 1 + different.count());
    Some((
        "picture",
        format!(
            "{count} dot(s), the first at {},{}",
            first % width,
            first / width
        ),
    ))
}

/// A build whose frame ends a few cycles later may have made one sample more by then.
fn sound(a: &Emulator, b: &Emulator) -> Option<(&'static str, String)> {
    let [one, two] = [a, b].map(|it| it.sound().samples());
    let is_aligned = one.len() == two.len() && a.machine().now() == b.machine().now();
    let first = one
        .iter()
        .zip(two)
        .position(|(one, two)| one != two)
        .filter(|_| is_aligned)?;
    Some((
        "sound",
        format!("from sample {} of the frame", first / a.sound().channels()),
    ))
}

fn ram(a: &Emulator, b: &Emulator) -> Option<(&'static str, String)> {
    let mut blocks = a
        .tree()
        .blocks()
        .filter(|block| block.kind == BlockKind::Share);
    blocks.find_map(|block| {
        let other = b
            .tree()
            .blocks()
            .find(|other| (other.tag, other.size) == (block.tag, block.size))?;
        let bytes = |offset| {
            (
                offset,
                a.machine().peek(block.id, offset),
                b.machine().peek(other.id, offset),
            )
        };
        let mut different = (0..block.size)
            .map(bytes)
            .filter(|(_, one, two)| one != two);
        let ((offset, one, two), count) = (different.next()?, 1 + different.count());
        let (space, cell) = (a.tree().main_space()?, a.machine().locate(block.id, offset));
        let address =
            (0..=space.mask).find(|address| a.machine().locate(space.id, *address) == cell);
        let place = address.map_or(format!("${offset:04x} of {}", block.tag), |it| {
            format!("${it:04x}")
        });
        Some((
            "ram",
            format!("{count} byte(s), the first at {place}: ${one:02x} against ${two:02x}"),
        ))
    })
}
