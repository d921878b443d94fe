//! The machine as tools see it: events, its signal, and its side as a computer.

use crate::antic::DISPLAY;
use crate::atari::Atari;
use crate::gtia::palette;
use crate::inside::PROGRAM;
use crate::media::{self, DRIVES};
use crate::os::screen;
use crate::{keyboard, tree};
use backporch_core::tree::{OutputId, RegisterId, Tree};
use backporch_core::{
    Area, Clock, Computer, ControlId, Decoding, Error, Event, FileRequest, Guide, Machine, Medium,
    Moment, NoProbe, Output, Overlay, Palette, Probe, Result, Screen, Signal, Stop, Taps, View,
    Viewed,
};
use backporch_floppy::atari::{Format, dos2};
use std::sync::{Arc, LazyLock};

/// Dots in a row of the raw picture, two to a colour clock.
pub const WIDTH: usize = 384;

/// The frames after a drive's last answer for which the machine still counts as loading.
const LOADING_MARGIN: u64 = 10;

impl Viewed for Atari {
    fn view(&self) -> impl View {
        self.inside()
    }
}

impl Machine for Atari {
    fn run(&mut self, until: Moment, output: Output<'_>) -> Stop {
        self.run_with(until.next_clock(), output, &mut NoProbe)
    }

    fn run_probed(&mut self, until: Moment, output: Output<'_>, taps: &mut Taps<'_>) -> Stop {
        let Some(mut sparse) = taps.sparse() else {
            return self.run_with(until.next_clock(), output, taps);
        };
        self.board.memory.probe(sparse.watched_reads(PROGRAM));
        self.run_with(until.next_clock(), output, &mut sparse)
    }

    fn apply(&mut self, event: &Event) {
        match event {
            Event::Control(control, value) => self.set_control(*control, *value),
            Event::Poke(space, address, value) => self.poke(*space, *address, *value),
            Event::Register(register, value) => self.set_register(*register, *value),
            Event::Access(space, address, written) => self.access(*space, *address, *written),
            Event::Type(text) => self.typist.add(text),
            // A medium that cannot be read is refused before it becomes an event.
            Event::Insert(slot, medium) => drop(self.insert(slot, medium.as_ref())),
            Event::Answer(answer) => self.host_device.channels.answer = Some(answer.clone()),
            Event::Midi(delay, bytes) => {
                let now = self.board.pace.last();
                self.board.sio.take_midi(now, *delay, bytes);
            }
            Event::Reset => self.reset_cpu(),
            Event::PowerCycle => self.power_on(),
        }
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn footprint(&self) -> usize {
        let sio = &self.board.sio;
        let written: usize = sio.drives.iter().flatten().map(|it| it.footprint()).sum();
        let pending = self.typist.footprint() + self.host_device.footprint() + sio.deck.footprint();
        let written = written + self.hard_disk_writes().map_or(0, Overlay::footprint);
        size_of::<Self>() + self.board.memory.bytes.len() + written + pending
    }

    fn save(&self) -> Vec<u8> {
        self.encode()
    }

    fn restored(&self, bytes: &[u8]) -> Result<Box<dyn Machine>> {
        Ok(Box::new(self.decode(bytes)?))
    }

    fn tree(&self) -> Tree {
        tree::of(self)
    }

    fn signal(&self) -> Signal {
        static PALETTES: LazyLock<[Arc<Palette>; 2]> =
            LazyLock::new(|| [false, true].map(|it| palette::of(it).into()));
        let config = &self.board.config;
        Signal {
            clock_rate: 2.0 * config.rate(),
            frame_clocks: 2 * config.frame_cycles(),
            channels: 1 + usize::from(config.is_stereo),
            screen: Screen {
                width: WIDTH,
                most_rows: DISPLAY.len(),
                // The sides of a wide playfield, with their stray pixels, are beyond a set's edges.
                visible: Area {
                    left: 24,
                    top: 0,
                    width: 336,
                    height: DISPLAY.len(),
                },
                dot_aspect: if config.is_pal { 1.04 } else { 6.0 / 7.0 },
                palette: PALETTES[usize::from(config.is_pal)].clone(),
                decoding: Decoding {
                    blends_lines: config.blends_lines,
                    artifact_hue: config.artifact_hue,
                },
            },
        }
    }

    fn control(&self, control: ControlId) -> i32 {
        self.board.held.get(control)
    }

    fn output(&self, output: OutputId) -> i64 {
        let (sio, now) = (&self.board.sio, self.board.pace.last());
        match output {
            tree::TAPE_PLAYING => sio.deck.is_running().into(),
            tree::TAPE_BLOCK => sio.deck.counter(now) as i64 + 1,
            OutputId(drive) => {
                let drive = sio.drives.get(usize::from(drive)).and_then(Option::as_ref);
                drive.is_some_and(|it| it.is_spinning(now)).into()
            }
        }
    }

    fn explain(&self, register: RegisterId) -> Option<String> {
        self.inside().explain(register)
    }

    fn fault(&self) -> Option<String> {
        let hint = match self.cpu.pc >= 0xc000 && self.board.has_os_rom() {
            true => "the program may jump into the middle of Atari's own OS, and need that ROM",
            false => "the program may need another model, more RAM, or BASIC on or off",
        };
        (self.cpu.is_jammed()).then(|| {
            format!(
                "the CPU has jammed at ${:04X}; {hint}",
                self.cpu.pc.wrapping_sub(1)
            )
        })
    }

    fn guide(&self) -> &dyn Guide {
        self
    }

    fn guide_mut(&mut self) -> &mut dyn Guide {
        self
    }

    fn computer(&self) -> Option<&dyn Computer> {
        Some(self)
    }
}

impl Computer for Atari {
    fn printed(&self) -> &str {
        &self.printed
    }

    fn screen_text(&self) -> String {
        screen::text(&self.board)
    }

    fn tape_times(&self) -> Vec<f64> {
        self.board.sio.deck.times()
    }

    fn awaited_answer(&self) -> Option<&'static str> {
        None
    }

    fn takes_text(&self) -> bool {
        self.typist.is_at_editor()
    }

    fn can_type(&self, character: char) -> bool {
        character == '\r' || keyboard::code(character).is_some()
    }

    fn is_busy(&self) -> bool {
        let board = &self.board;
        let is_loading = board.sio.is_busy(
            board.pace.last(),
            LOADING_MARGIN * board.config.frame_cycles(),
        );
        is_loading && board.config.fast_load || self.typist.is_getting_on()
    }

    fn has_played_out(&self) -> bool {
        false
    }

    fn written(&self, slot: &str) -> Option<Medium> {
        match media::drive(slot) {
            Some(index) => self.board.sio.drives[index].as_ref()?.file(),
            None => self.board.sio.deck.file().filter(|_| slot == media::TAPE),
        }
    }

    fn check_writable(&self, slot: &str) -> Result<()> {
        let disk = media::drive(slot).and_then(|index| self.board.sio.drives[index].as_ref());
        match disk.map(|it| it.disk.format) {
            Some(Format::Atx) => Err(Error::misuse("an ATX file cannot be written back")
                .with_hint(
                    "without --write-back, a window saves what is written as a new ATR file",
                )),
            None if slot != media::TAPE => Err(Error::misuse(format!(
                "nothing is ever written to `{slot}`"
            ))
            .with_hint(format!(
                "programs write to {} and {}",
                DRIVES.join(", "),
                media::TAPE
            ))),
            _ => Ok(()),
        }
    }

    fn snapshot(&self, extension: &str) -> Result<Vec<u8>> {
        Err(Error::misuse(format!(
            "the Atari computers have no `.{extension}` snapshots"
        )))
    }

    fn inserted(&self, slot: &str) -> Option<Option<&Medium>> {
        self.changed_media.get(slot).map(Option::as_ref)
    }

    fn check_medium(&self, slot: &str, medium: &Medium) -> Result<()> {
        self.clone().insert(slot, Some(medium))
    }

    fn hard_disk_writes(&self) -> Option<&Overlay> {
        Some(self.board.ide.as_ref()?.drive.as_ref()?.written())
    }

    fn midi_sent(&self) -> Option<&[(Clock, u8)]> {
        Some(self.board.sio.midi.output.sent())
    }

    fn takes_midi(&self) -> bool {
        true
    }

    fn request(&self) -> Option<&FileRequest> {
        let channels = &self.host_device.channels;
        channels
            .request
            .as_ref()
            .filter(|_| channels.answer.is_none())
    }

    fn pack(&self, slot: &str, files: &[Medium]) -> Option<(Medium, Vec<String>)> {
        let (mut disk, left) = media::drive(slot).map(|_| dos2::pack(files))?;
        disk.is_locked = true;
        let (name, bytes) = ("folder.atr".into(), disk.file().into());
        Some((Medium { name, bytes }, left))
    }
}
