//! Tapes that were sampled: CSW, which holds the times between edges, and WAV.

use crate::run::{Part, Run, Start};
use crate::{Block, MOST_PULSES, RATE, Tape, Wave, check_count};
use backporch_core::fields::Fields;
use backporch_core::text::grouped;
use backporch_core::{Error, Result};
use std::io::Read;

pub const CSW_SIGNATURE: &[u8] = b"Compressed Square Wave\x1a";

/// A longer pulse is a gap between blocks.
const GAP: u32 = RATE / 10;

pub fn read_csw(tape: &mut Tape, bytes: &[u8]) -> Result<()> {
    let mut fields = Fields::new(&bytes[CSW_SIGNATURE.len()..]);
    let mut header = || {
        let [major, _] = fields.array()?;
        let rate = fields.number(if major == 1 { 2 } else { 4 })?;
        fields.bytes(if major == 1 { 0 } else { 4 })?;
        let [compression, flags, extension] = fields.array()?;
        fields.bytes(if major == 1 {
            2
        } else {
            16 + usize::from(extension)
        })?;
        Some((rate, compression, flags & 1 != 0))
    };
    let (rate, compression, starts_high) =
        header().ok_or_else(|| Error::new("the file ends inside its header"))?;
    push_blocks(
        tape,
        starts_high,
        csw_runs(rate, compression, fields.rest())?,
    )
}

pub fn csw_runs(rate: u32, compression: u8, data: &[u8]) -> Result<Vec<Run>> {
    let mut inflated = Vec::new();
    let mut fields = Fields::new(match compression {
        1 => data,
        2 => {
            let mut stream = flate2::read::ZlibDecoder::new(data).take(MOST_PULSES as u64 + 1);
            let done = stream.read_to_end(&mut inflated);
            done.map_err(|_| Error::new("its compressed pulses are damaged or cut short"))?;
            check_count("pulses", inflated.len(), MOST_PULSES)?;
            &inflated
        }
        _ => {
            return Err(Error::new(format!(
                "compression {compression} is not known"
            )));
        }
    });
    let lengths = std::iter::from_fn(|| match fields.byte()? {
        0 => fields.long(),
        length => Some(length.into()),
    });
    runs(rate, lengths)
}

pub fn read_wav(tape: &mut Tape, bytes: &[u8]) -> Result<()> {
    let wave = Wave::read(bytes)?;
    if let Some(promised) = wave.promised {
        let [count, promised] =
            [wave.samples.len() / wave.channels, promised].map(|it| grouped(it as u64));
        let notice = format!("the sound ends after {count} of its {promised} samples");
        tape.notices.push(notice);
    }
    // A mono lead often leaves one side silent, and the two sides may be out of phase.
    let sizes = (0..wave.channels).map(|index| (index, size(wave.channel(index), wave.rate)));
    let (loudest, size) = sizes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let lengths = square(wave.channel(loudest), wave.rate, size / 5.0);
    push_blocks(tape, false, runs(wave.rate, lengths.into_iter())?)
}

/// The sound without its slow drift, as the capacitor on a computer's input leaves it.
fn centred(samples: impl Iterator<Item = f32>, rate: u32) -> impl Iterator<Item = f32> {
    let (mut mean, pull) = (0.0, (300.0 / rate as f32).min(1.0));
    samples.map(move |sample| {
        mean += (sample - mean) * pull;
        sample - mean
    })
}

/// The usual size of a sample, weighted so that silence does not count.
fn size(samples: impl Iterator<Item = f32>, rate: u32) -> f32 {
    let sizes = centred(samples, rate).map(|sample| f64::from(sample.abs()));
    let (sum, squares) = sizes.fold((1e-9, 0.0), |(sum, squares), it| {
        (sum + it, squares + it * it)
    });
    (squares / sum) as f32
}

/// A Schmitt trigger: the samples in each pulse, starting with a low one.
fn square(samples: impl Iterator<Item = f32>, rate: u32, threshold: f32) -> Vec<u32> {
    let (mut lengths, mut length, mut high) = (Vec::new(), 0, false);
    for sample in centred(samples, rate) {
        if high && sample < -threshold || !high && sample > threshold {
            lengths.push(std::mem::take(&mut length));
            high = !high;
        }
        length += 1;
    }
    lengths.push(length);
    lengths
}

/// Pulses that were measured in samples, parted at the gaps. Rounding errors do not add up.
fn runs(rate: u32, lengths: impl Iterator<Item = u32>) -> Result<Vec<Run>> {
    if rate == 0 {
        return Err(Error::new("its sample rate is zero"));
    }
    let (mut runs, mut pulses, mut remainder) = (Vec::new(), Vec::new(), 0);
    // One too many is enough to have the tape refused.
    for samples in lengths.take(MOST_PULSES + 1) {
        let scaled = u64::from(samples) * u64::from(RATE) + remainder;
        remainder = scaled % u64::from(rate);
        let length = u32::try_from(scaled / u64::from(rate)).unwrap_or(u32::MAX);
        if length < GAP {
            pulses.push(length);
        } else if runs.len() < 2 * crate::MOST_BLOCKS {
            let before = Run::pulses(std::mem::take(&mut pulses));
            runs.extend([before, Run::silence(Start::Edge, length)]);
        } else {
            return Err(Error::new("it has too many gaps to be a tape"));
        }
    }
    runs.push(Run::pulses(pulses));
    Ok(runs)
}

fn push_blocks(tape: &mut Tape, starts_high: bool, runs: Vec<Run>) -> Result<()> {
    for (index, pair) in runs.chunks(2).enumerate() {
        let level = (index == 0).then(|| Run::level(starts_high));
        let mut block = Block::signal(
            "recording",
            level.into_iter().chain(pair.to_vec()).collect(),
            0,
        );
        match pair[0].part {
            Part::Silence => block.kind = "pause",
            _ => {
                let count = pair[0].alphabet[0].pulses.len();
                block.detail = format!("{} pulses", grouped(count as u64));
            }
        }
        tape.push(block)?;
    }
    Ok(())
}
