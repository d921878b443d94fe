//! The whole machine: power-on, reset and frames.

use crate::antic::{Antic, DISPLAY, register};
use crate::board::Board;
use crate::bus::Ending;
use crate::cartridge::Cartridge;
use crate::controls::{Held, OPTION, START};
use crate::firmware::OS_SIZE;
use crate::gtia::Gtia;
use crate::inside::Inside;
use crate::memory::{Claim, Memory};
use crate::model::Config;
use crate::os::Hooks;
use crate::os::host_device::HostDevice;
use crate::os::loader::Loader;
use crate::os::typist::Typist;
use crate::pace::{Leeway, Pace};
use crate::pia::Pia;
use crate::pokey::Pokey;
use crate::sio::Sio;
use crate::time::clock;
use backporch_core::{Clock, Medium, Output, Probe, Random, Stop};
use backporch_m6502::Cpu;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What the machine does for the user as it starts.
#[derive(Clone, Default)]
pub struct Opening {
    /// It holds Start, for a tape that boots.
    pub boots_tape: bool,
    pub text: String,
}

#[derive(Clone)]
pub struct Atari {
    pub cpu: Cpu,
    pub board: Board,
    pub hooks: Hooks,
    pub opening: Opening,
    pub typist: Typist,
    pub loader: Loader,
    pub host_device: HostDevice,
    /// What the OS has printed in this frame; or in the last, until this one has begun.
    pub printed: String,
    pub is_fresh: bool,
    /// The ROMs as they were before any poke, and what has been poked.
    pub roms: Arc<[u8]>,
    /// The ROMs that it was built with. They differ once a state has brought an OS of ours.
    pub first_roms: Arc<[u8]>,
    pub patches: BTreeMap<u16, u8>,
    /// The media that it was built with, and each slot that has had another put in it since.
    pub built_with: Arc<BTreeMap<String, Medium>>,
    pub changed_media: BTreeMap<String, Option<Medium>>,
}

impl Atari {
    /// With the power off.
    pub fn new(config: Config, roms: Arc<[u8]>, sio: Sio, cartridge: Option<Cartridge>) -> Self {
        let board = Board {
            config,
            pace: Pace::default(),
            leeway: Leeway::default(),
            memory: Memory::new(&config, &roms),
            trace: [0; 256],
            antic: Antic::new(config.lines()),
            gtia: Gtia::default(),
            pokey: Pokey::new(0),
            second_pokey: config.is_stereo.then(|| Pokey::new(0).into()),
            pia: Pia::default(),
            sio,
            cartridge,
            ide: None,
            claim: Claim::default(),
            held: Held::default(),
            has_firmware_page: false,
            nmi: None,
            irq: 0..0,
        };
        Self {
            cpu: Cpu::new(),
            board,
            hooks: Hooks::find(&roms[..OS_SIZE]),
            opening: Opening::default(),
            typist: Typist::default(),
            loader: Loader::default(),
            host_device: HostDevice::default(),
            printed: String::new(),
            is_fresh: true,
            first_roms: roms.clone(),
            roms,
            patches: BTreeMap::new(),
            built_with: Arc::default(),
            changed_media: BTreeMap::new(),
        }
    }

    /// ANTIC's counters run on, so that frames keep their length.
    pub fn power_on(&mut self) {
        let (now, board) = (self.board.pace.last(), &mut self.board);
        match board.config.seed.map(|seed| Random::new(seed ^ now)) {
            Some(mut random) => board.memory.ram_mut().fill_with(|| random.byte()),
            None => board.memory.ram_mut().fill(0),
        }
        board.antic.power_on();
        (board.gtia, board.nmi) = (Gtia::default(), None);
        board.pokeys().for_each(|pokey| *pokey = Pokey::new(now));
        board.sio.traffic = Default::default();
        board.ide.iter_mut().for_each(|it| it.power_on());
        if let Some(cartridge) = &mut board.cartridge {
            cartridge.banking.register = cartridge.kind.first;
        }
        board.has_firmware_page = self.host_device.is_present() || !self.loader.segments.is_empty();
        self.cpu = Cpu::new();
        self.press_reset();
        self.start_up();
        self.board.settle(&mut Output::default());
    }

    /// The OS is about to start from cold.
    pub fn start_up(&mut self) {
        let board = &mut self.board;
        let runs_os = !board
            .cartridge
            .as_ref()
            .is_some_and(Cartridge::is_diagnostic);
        let bars_basic = board.config.model.is_xl() && !board.config.starts_basic && runs_os;
        board.held.forced =
            (OPTION * u8::from(bars_basic)) | (START * u8::from(self.opening.boots_tape));
        (board.held.typed, self.loader.loaded) = (None, None);
        board.sio.deck.rewind(board.pace.last());
        board.follow_pia(false);
        board.follow_controls();
        self.host_device.channels = Default::default();
        self.typist.restart(&self.opening.text);
    }

    /// The Reset key of an XL or XE, which goes to the CPU, ANTIC and the PIA.
    pub fn press_reset(&mut self) {
        let board = &mut self.board;
        board.antic.write(register::DMACTL, 0);
        board.antic.write(register::NMIEN, 0);
        board.pia = Pia::default();
        board.follow_pia(true);
        self.reset_cpu();
    }

    pub fn reset_cpu(&mut self) {
        /// Memory, with no time passing.
        struct Still<'a>(&'a Memory);
        impl backporch_m6502::Bus for Still<'_> {
            fn read(&mut self, address: u16, _: backporch_core::AccessKind) -> u8 {
                self.0.byte(address)
            }
            fn write(&mut self, _: u16, _: u8, _: backporch_core::AccessKind) {}
        }
        self.cpu.reset(&mut Still(&self.board.memory));
    }

    pub fn inside(&self) -> Inside<'_> {
        Inside {
            cpu: self.cpu,
            board: &self.board,
            remark: None,
        }
    }

    pub fn run_with(
        &mut self,
        until: Clock,
        mut output: Output<'_>,
        probe: &mut impl Probe,
    ) -> Stop {
        let (board, output) = (&mut self.board, &mut output);
        let (start, last, is_heard) = (board.pace.now(), board.pace.last(), output.sound.is_some());
        board.leeway.deadline = until.0.div_ceil(2);
        board
            .pokeys()
            .for_each(|pokey| pokey.listen(is_heard, last));
        if let Some(sound) = &mut output.sound {
            sound.open(clock(start));
        }
        board.sound_levels(start, output);
        let printed = self.is_fresh.then(|| std::mem::take(&mut self.printed));

        self.board.allow();
        while self.run_cpu(output, probe) == Ending::Hook {
            self.follow_hook(output, probe);
            self.board.allow();
        }

        self.board.settle(output);
        let (now, frame) = (
            self.board.pace.now(),
            std::mem::take(&mut self.board.leeway.frame_has_ended),
        );
        if let Some(sound) = &mut output.sound {
            sound.close(clock(now));
        }
        self.is_fresh = frame || self.is_fresh && now == start;
        if let Some(text) = printed.filter(|_| now == start) {
            self.printed = text;
        }
        if frame {
            self.end_frame(output);
        }
        Stop {
            frame,
            probe: probe.take_stop(),
        }
    }

    fn end_frame(&mut self, output: &mut Output<'_>) {
        if let Some(picture) = &mut output.picture {
            picture.finish(DISPLAY.len());
        }
        // A cartridge may take over before the OS has opened anything.
        if (0x8000..0xc000).contains(&self.cpu.pc) {
            self.board.held.forced = 0;
        }
        self.typist.end_frame(&mut self.board);
    }
}
