//! The whole machine: power-on, reset, frames and alarms.

use crate::bus::Ending;
use crate::cartridge::Cartridge;
use crate::controllers::{Controller, Controls};
use crate::gauges::Gauges;
use crate::inside::{self, Inside};
use crate::inspector::{Checks, Inspector, Mistake};
use crate::motherboard::{CYCLE, Motherboard};
use crate::region::Region;
use crate::riot::{Riot, Timer};
use crate::tia::Tia;
use backporch_core::{Access, AccessKind, Alarm, Clock, Moment, Output, Probe, Random, Stop};
use backporch_m6502::{Cpu, Mnemonic, Opcode};
use serde::{Deserialize, Serialize};

/// So many of the latest alarms are kept.
const ALARMS: usize = 64;

/// What is settled when a console is built.
#[derive(Clone, Copy, Debug)]
pub struct Model {
    pub region: Region,
    pub stereo: bool,
    /// Whether the picture is made by spans, and not a clock at a time.
    pub spans: bool,
    /// With one, the state at power-on is random.
    pub seed: Option<u64>,
    /// Whether a call of the cartridge's ARM takes the 6507's time, as it does on a console.
    pub waits_for_arm: bool,
    pub checks: Checks,
}

#[derive(Clone)]
pub struct Console {
    pub model: Model,
    pub now: Clock,
    /// How many instructions the cartridge's ARM has run on this clock.
    pub sequence: u32,
    /// The last byte on the data lines.
    pub data: u8,
    pub cpu: Cpu,
    pub board: Motherboard,
    pub frame: Frame,
    pub alarms: Vec<Alarm>,
}

/// The frame in progress.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Frame {
    /// From 1 at power-on.
    pub number: u64,
    pub start: Clock,
    /// How many lines the one before it had, or 0 if it never synced.
    pub last_lines: u32,
}

impl Console {
    pub fn new(model: Model, cartridge: Cartridge, ports: [Controller; 2]) -> Self {
        let controls = Controls { ports, switches: 0 };
        Self::powered_on(
            model,
            cartridge,
            controls,
            Frame {
                number: 1,
                start: Clock(0),
                last_lines: 0,
            },
            Clock(0),
        )
    }

    fn powered_on(
        model: Model,
        mut cartridge: Cartridge,
        mut controls: Controls,
        frame: Frame,
        now: Clock,
    ) -> Self {
        cartridge.power_on();
        controls.power_on();
        let timer = Timer::started(now.0 / CYCLE, 3, 0xff);
        let riot = Riot::new(timer, controls.pins(now, false));
        let blank_ram = usize::from(cartridge.has_blank_ram()) * cartridge.state.ram.len();
        let board = Motherboard {
            inspector: Inspector::new(model.checks, blank_ram),
            cartridge,
            tia: Tia::new(now),
            riot,
            controls,
            gauges: Gauges::default(),
        };
        let mut console = Self {
            model,
            now,
            sequence: 0,
            alarms: Vec::new(),
            data: 0,
            cpu: Cpu::new(),
            board,
            frame,
        };
        // The reset sequence is over when time begins: it leaves SP at $FD, and PC at the vector.
        console.cpu.sp = 0xfd;
        if let Some(seed) = model.seed {
            console.scramble(&mut Random::new(seed ^ now.0));
        }
        console.board.tia.use_spans(model.spans);
        console.cpu.pc = console.reset_vector();
        console
    }

    /// Time goes on, and so does the frame.
    pub fn cycle_power(&mut self) {
        let Motherboard {
            cartridge,
            controls,
            tia,
            ..
        } = self.board.clone();
        let sequence = self.sequence;
        *self = Self::powered_on(self.model, cartridge, controls, self.frame, self.now);
        self.sequence = sequence;
        self.board.tia.video.row = tia.video.row;
    }

    /// The reset sequence, with no time passing.
    pub fn reset_cpu(&mut self) {
        let (old, mut cpu) = (self.cpu, Cpu::new());
        cpu.set_status(old.status() | cpu.status());
        (cpu.a, cpu.x, cpu.y, cpu.sp) = (old.a, old.x, old.y, old.sp.wrapping_sub(3));
        cpu.pc = self.reset_vector();
        self.cpu = cpu;
    }

    fn reset_vector(&self) -> u16 {
        u16::from_le_bytes([0xfffc, 0xfffd].map(|address| self.board.peek(self.now, address, 0)))
    }

    /// Gives chance what real hardware leaves to it.
    fn scramble(&mut self, random: &mut Random) {
        let Motherboard {
            cartridge,
            riot,
            tia,
            ..
        } = &mut self.board;
        let registers = [
            &mut self.cpu.a,
            &mut self.cpu.x,
            &mut self.cpu.y,
            &mut self.cpu.sp,
        ];
        for byte in riot
            .ram
            .iter_mut()
            .chain(&mut cartridge.state.ram)
            .chain(registers)
        {
            *byte = random.byte();
        }
        cartridge.fill_ram();
        let irq_disable = 4;
        self.cpu.set_status(random.byte() | irq_disable);
        riot.timer.set(self.now.0 / CYCLE, random.byte());
        tia.video.scramble(random);
        cartridge.state.board.logic_mut().scramble(random.byte());
        cartridge.remap();
    }

    pub fn run_with(
        &mut self,
        until: Moment,
        mut output: Output<'_>,
        probe: &mut impl Probe,
    ) -> Stop {
        // A television rolls on by itself, and so do we.
        let timeout = self.frame.start + 2 * self.model.region.frame_clocks();
        if self.now == self.frame.start
            && let Some(row) = self.board.tia.video.canvas_row(&mut output.picture)
        {
            // The part of the first row that passed during VSYNC.
            row.fill(0);
        }
        self.board.tia.open(self.now, &mut output);
        let deadline = until.min(Moment::at(timeout));
        let Ending { sync, stopped } = self.run_until(deadline, &mut output, probe);
        self.board.tia.settle(self.now, &mut output);
        if let Some(sound) = output.sound {
            sound.close(self.now);
        }

        let video = &mut self.board.tia.video;
        let (rows, last_lines) = match sync {
            Some(rows) => (rows, video.row),
            None if self.now >= timeout => (video.row, 0),
            None => {
                return Stop {
                    frame: false,
                    probe: stopped,
                };
            }
        };
        if let Some(picture) = output.picture {
            picture.finish(rows as usize);
        }
        video.row = 0;
        self.board.gauges.start_frame();
        self.board.tia.sync_row = self.board.tia.sync_row.and(Some(0));
        let (inspector, before) = (self.board.inspector.as_mut(), self.frame.last_lines);
        let mistake = inspector.and_then(|it| it.end_frame(last_lines, before));
        let alarmed = mistake.is_some_and(|text| self.raise_alarm(0, text, probe));
        self.frame = Frame {
            number: self.frame.number + 1,
            start: self.now,
            last_lines,
        };
        Stop {
            frame: true,
            probe: stopped || alarmed,
        }
    }

    /// Runs whichever CPU has the bus, until a moment or until something else ends the run.
    fn run_until(
        &mut self,
        until: Moment,
        output: &mut Output<'_>,
        probe: &mut impl Probe,
    ) -> Ending {
        let mut ending = Ending::default();
        while self.moment() < until && ending == Ending::default() {
            if self.board.cartridge.is_calling() {
                ending.stopped = self.run_arm(until, probe);
                continue;
            }
            // An inspector's finding is put down to an instruction, so they are run one at a time.
            let (pc, next) = (self.cpu.pc, self.now + 1);
            let is_inspected = self.board.inspector.is_some();
            let deadline = if is_inspected {
                next
            } else {
                until.clock.max(next)
            };
            ending = self.run_cpu(deadline, output, probe);
            let inspector = self.board.inspector.as_mut();
            if let Some(mistake) = inspector.and_then(|it| it.mistake.take()) {
                let opcode = Opcode::of(self.board.peek(self.now, pc, 0));
                let passes_time = opcode.mnemonic == Mnemonic::Nop;
                if !(passes_time && matches!(mistake, Mistake::Unwritten(_))) {
                    ending.stopped |= self.raise_alarm(0, mistake.describe(pc), probe);
                }
            }
        }
        ending
    }

    /// Notes a mistake in the 6507's program or in the ARM's, and returns whether the probe asks to stop for it.
    #[cold]
    pub fn raise_alarm(&mut self, cpu: usize, text: String, probe: &mut impl Probe) -> bool {
        self.alarms.retain(|alarm| alarm.text != text);
        self.alarms
            .drain(..self.alarms.len().saturating_sub(ALARMS - 1));
        self.alarms.push(Alarm {
            at: self.moment(),
            frame: self.frame.number,
            cpu,
            text,
        });
        let access = Access {
            space: inside::PROGRAM,
            address: Access::ALARM,
            value: 0,
            kind: AccessKind::Interrupt,
        };
        if probe.wants(access.space, access.address, access.kind) {
            probe.report(access, &self.inside());
        }
        probe.take_stop()
    }

    pub fn moment(&self) -> Moment {
        Moment {
            clock: self.now,
            sequence: self.sequence,
        }
    }

    pub fn inside(&self) -> Inside<'_> {
        Inside {
            cpu: self.cpu,
            board: &self.board,
            arm: self.board.cartridge.state.arm.as_deref(),
            now: self.now,
            sequence: self.sequence,
            data: self.data,
            frame: self.frame,
        }
    }
}
