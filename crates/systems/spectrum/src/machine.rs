//! The machine as tools see it: runs, events, its signal, and its side as a computer.

use crate::formats::{self, Snapshot};
use crate::inside::PROGRAM;
use crate::spectrum::Spectrum;
use crate::ula::picture;
use crate::{basic, media, tree};
use backporch_chips::floppy_drive::Drive;
use backporch_core::tree::{OutputId, RegisterId, Tree};
use backporch_core::{
    Clock, Computer, ControlId, Error, Event, Guide, Machine, Medium, Moment, NoProbe, Output,
    Overlay, Probe, Result, Signal, Stop, Taps, View, Viewed,
};

impl Viewed for Spectrum {
    fn view(&self) -> impl View {
        self.inside()
    }
}

impl Machine for Spectrum {
    fn run(&mut self, until: Moment, output: Output<'_>) -> Stop {
        self.run_with(until.next_clock(), output, &mut NoProbe)
    }

    fn run_probed(&mut self, until: Moment, output: Output<'_>, taps: &mut Taps<'_>) -> Stop {
        let Some(mut sparse) = taps.sparse() else {
            return self.run_with(until.next_clock(), output, taps);
        };
        self.board.memory.probe(sparse.watched_reads(PROGRAM));
        let stop = self.run_with(until.next_clock(), output, &mut sparse);
        self.board.memory.probe(&[]);
        stop
    }

    fn apply(&mut self, event: &Event) {
        match *event {
            Event::Control(control, value) => self.set_control(control, value),
            Event::Poke(space, address, value) => self.poke(space, address, value),
            Event::Register(register, value) => self.set_register(register, value),
            Event::Type(ref text) => self.typist.add(text),
            Event::Access(space, address, written) => self.access(space, address, written),
            Event::Reset => {
                self.cpu.reset();
                self.board.memory.move_refresh(self.cpu.i);
            }
            Event::Insert(ref slot, ref medium) => {
                if let Some(drive) = self.drive(slot) {
                    self.board.disks.run_until(self.board.disk_time(self.t));
                    // A medium that cannot be used leaves the drive as it was.
                    let _ = self.board.disks.drives[drive].insert(medium.as_ref());
                }
            }
            Event::Answer(_) | Event::Midi(..) => {}
            Event::PowerCycle => self.power_on(),
        }
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn footprint(&self) -> usize {
        let floppies: usize = self.board.disks.drives.iter().map(Drive::footprint).sum();
        let written = floppies + self.hard_disk_writes().map_or(0, Overlay::footprint);
        size_of::<Self>() + self.board.memory.bytes.len() + self.typist.footprint() + written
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
        Signal {
            clock_rate: self.board.timing.rate,
            frame_clocks: self.board.timing.frame.into(),
            channels: 1 + usize::from(self.board.config.stereo.is_some()),
            screen: picture::screen(),
        }
    }

    fn control(&self, control: ControlId) -> i32 {
        self.control_value(control)
    }

    fn output(&self, output: OutputId) -> i64 {
        match output {
            tree::TAPE_PLAYING => self.board.deck.level().is_some().into(),
            tree::TAPE_BLOCK => self.board.deck.transport.cursor.block() as i64 + 1,
            OutputId(light @ 2..=3) => self
                .board
                .disks
                .is_lit(self.board.disk_time(self.t), light as u8 - 2)
                .into(),
            _ => 0,
        }
    }

    fn explain(&self, register: RegisterId) -> Option<String> {
        self.inside().explain(register)
    }

    fn fault(&self) -> Option<String> {
        self.board.playback.fault()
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

impl Spectrum {
    /// Which drive a slot is, if the machine has it.
    fn drive(&self, slot: &str) -> Option<usize> {
        media::drive(slot).filter(|_| self.board.disks.is_fitted())
    }
}

impl Computer for Spectrum {
    fn printed(&self) -> &str {
        &self.teletype.text
    }

    fn tape_times(&self) -> Vec<f64> {
        let rate = self.signal().clock_rate;
        let times = self.board.deck.tape().block_times().into_iter();
        times.map(|t_states| t_states as f64 / rate).collect()
    }

    fn screen_text(&self) -> String {
        basic::screen::text(&self.board.memory)
    }

    fn awaited_answer(&self) -> Option<&'static str> {
        (self.teletype.asks_to_scroll && !self.typist.has_text()).then_some("y")
    }

    fn takes_text(&self) -> bool {
        self.typist.is_at_editor(&self.board.memory)
    }

    fn can_type(&self, character: char) -> bool {
        basic::characters::nearest(character).is_some()
    }

    fn is_busy(&self) -> bool {
        let loading = self.board.deck.level().is_some()
            || self.typist.is_starting_up()
            || self.board.disks.is_loading(self.board.disk_time(self.t));
        loading && self.board.config.fast_load || self.typist.is_getting_on()
    }

    fn has_played_out(&self) -> bool {
        self.board.playback.has_played_out()
    }

    fn written(&self, slot: &str) -> Option<Medium> {
        match self.drive(slot) {
            Some(drive) => self.board.disks.drives[drive].file(),
            None => self.board.deck.file().filter(|_| slot == media::TAPE),
        }
    }

    fn is_drive(&self, slot: &str) -> bool {
        self.drive(slot).is_some()
    }

    fn inserted(&self, slot: &str) -> Option<Option<&Medium>> {
        self.board.disks.drives[self.drive(slot)?].inserted()
    }

    fn check_medium(&self, slot: &str, medium: &Medium) -> Result<()> {
        match self.drive(slot) {
            Some(_) => Drive::with(medium).map(drop),
            None => Err(Error::misuse(format!(
                "`{slot}` cannot be changed while the machine runs"
            ))),
        }
    }

    fn hard_disk_writes(&self) -> Option<&Overlay> {
        Some(self.board.divide.as_ref()?.drive.as_ref()?.written())
    }

    fn midi_sent(&self) -> Option<&[(Clock, u8)]> {
        self.board.config.has_ay.then(|| self.board.midi.sent())
    }

    fn check_writable(&self, slot: &str) -> Result<()> {
        let disk = self
            .drive(slot)
            .map(|it| self.board.disks.drives[it].image());
        match (slot, disk) {
            (media::TAPE, _) => self.board.deck.check_writable(),
            (_, Some(Some(image))) if !image.format.is_written() => Err(Error::misuse(format!(
                "{} files are only read",
                image.format.title()
            ))
            .with_hint("`backporch disk convert` makes an .hfe file of it")),
            (_, Some(_)) => Ok(()),
            _ => Err(
                Error::misuse(format!("nothing is ever written to `{slot}`"))
                    .with_hint(format!("SAVE writes to `{}`", media::TAPE)),
            ),
        }
    }

    fn snapshot(&self, extension: &str) -> Result<Vec<u8>> {
        let (board, config) = (&self.board, &self.board.config);
        if extension == "scr" {
            return Ok(
                board.memory.bytes[board.memory.screen_start..][..crate::ula::SCREEN_SIZE].into(),
            );
        }
        let snapshot = Snapshot {
            cpu: self.cpu,
            t: Some(self.t % board.timing.frame),
            ram: board.memory.ram().into(),
            paging: board.memory.paging(),
            special: board.memory.special(),
            is_in_dos: board.memory.is_in_dos(),
            ula_port: board.ula.port,
            ay: config.has_ay.then(|| board.ay.clone()),
            issue_2: config.issue_2,
            late: config.late,
            joystick: Some(config.joysticks[0]),
            ..Snapshot::new(config.model)
        };
        formats::write(snapshot, extension)
    }
}
