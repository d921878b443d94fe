//! The run loop, and the bus that the CPU sees during it.
//!
//! The clock and the data lines are copied into [`Bus`], which never escapes, so that they live in
//! the host's registers with the CPU's. RAM and the stretch of ROM that is being executed are
//! reached inline. Every other cycle is one call.

use crate::cartridge::boards::{A12, Cycle, Watch};
use crate::console::{Console, Frame};
use crate::inside::{Inside, PROGRAM};
use crate::motherboard::{A7, A9, ADDRESS_MASK, CYCLE, Motherboard};
use crate::polling::{self, INTIM, TIMINT, TURN};
use crate::riot::RAM_SIZE;
use crate::tia::Effect;
use backporch_core::{Access, AccessKind, Clock, Moment, Output, Probe};
use backporch_m6502::Cpu;
use std::ops::Range;

/// Whether an ARM cartridge can replace an instruction's operands: an immediate load's, or a JMP's.
#[inline(always)]
fn may_fetch(opcode: u8) -> bool {
    matches!(opcode, 0xa9 | 0xa2 | 0xa0 | 0x4c)
}

/// The addresses between the last of some stretches that starts at or before an address, and the next.
fn gap_after(stretches: &[Range<u32>], address: u16) -> Range<u32> {
    let (before, after) =
        stretches.split_at(stretches.partition_point(|it| it.start <= address.into()));
    before.last().map_or(0, |it| it.end)..after.first().map_or(u32::MAX, |it| it.start)
}

/// Why the CPU stopped. With neither reason, its time is up, or it has called the ARM.
#[derive(Default, PartialEq, Eq)]
pub struct Ending {
    /// VSYNC ended, after a picture of so many rows.
    pub sync: Option<u32>,
    /// The probe asked.
    pub stopped: bool,
}

struct Bus<'a, 'b, 'o, P> {
    now: Clock,
    /// The last byte on the data lines.
    data: u8,
    /// The instruction's. It is a constant wherever it is looked at, so the tests on it cost nothing.
    opcode: u8,
    far: &'a mut Far<'b, 'o>,
    probe: &'a mut P,
    /// For the probe: the registers as this instruction found them.
    cpu: Cpu,
}

/// The part of the bus that stays in memory.
struct Far<'a, 'o> {
    /// Plain ROM that the CPU is running in, and its first address in that mirror. A sparse probe
    /// wants no read of it.
    code: &'a [u8],
    code_start: u16,
    /// The address lines that must be as they are for RAM, for a cycle to be done inline.
    ram_lines: u16,
    is_fetching: bool,
    /// Nothing but the TIA hears of a write to it.
    is_unheard: bool,
    deadline: Clock,
    /// When RDY rises, if a write has pulled it low.
    ready: Clock,
    sync: Option<u32>,
    start: Moment,
    frame: Frame,
    rom: &'a [u8],
    board: &'a mut Motherboard,
    output: &'a mut Output<'o>,
}

impl Console {
    /// Runs whole instructions until `deadline`, or until something else ends the run.
    #[inline(never)]
    pub fn run_cpu(
        &mut self,
        deadline: Clock,
        output: &mut Output<'_>,
        probe: &mut impl Probe,
    ) -> Ending {
        let rom = self.board.cartridge.rom.clone();
        let mut far = Far {
            code: &[],
            code_start: 0,
            ram_lines: 0,
            is_fetching: false,
            is_unheard: false,
            deadline,
            ready: self.now,
            sync: None,
            start: self.moment(),
            frame: self.frame,
            rom: &rom,
            board: &mut self.board,
            output,
        };
        far.follow_cartridge();
        let mut cpu = self.cpu;
        let mut bus = Bus {
            now: self.now,
            data: self.data,
            opcode: 0,
            far: &mut far,
            probe,
            cpu,
        };
        while bus.now < bus.far.deadline {
            bus.cpu.copy_fields(&cpu);
            if !(cpu.is_jammed() || cpu.is_interrupted()) && bus.pauses_at(cpu.pc) {
                break;
            }
            cpu.step(&mut bus);
        }
        if bus.now != self.now {
            self.sequence = 0;
        }
        (self.now, self.data, self.cpu) = (bus.now, bus.data, cpu);
        Ending {
            sync: far.sync,
            stopped: probe.take_stop(),
        }
    }
}

impl Far<'_, '_> {
    /// Forgets what was known of the cartridge, whose banks or whose watch have changed.
    #[inline(never)]
    fn follow_cartridge(&mut self) {
        self.board.cartridge.remapped = false;
        self.code = &[];
        self.is_fetching = self.board.cartridge.is_fetching;
        self.is_unheard =
            self.board.cartridge.watch == Watch::Nothing && self.board.inspector.is_none();
        self.ram_lines = match self.board.cartridge.watch {
            _ if self.board.inspector.is_some() => 0,
            Watch::Nothing | Watch::Chips => A12 | A9 | A7,
            Watch::Mirrors => ADDRESS_MASK & !(A7 - 1),
            Watch::Everything => 0,
        };
        if self.board.cartridge.is_calling() {
            self.deadline = Clock(0);
        }
    }

    /// An opcode from somewhere new.
    #[inline(never)]
    fn fetch(&mut self, now: Clock, address: u16, data: u8, watched: &[Range<u32>]) -> u8 {
        let lines = address & ADDRESS_MASK;
        if let Some((start, offsets)) = self.board.cartridge.plain_rom_around(lines) {
            let (gap, code) = (gap_after(watched, lines), &self.rom[offsets]);
            let [first, end] = [gap.start, gap.end]
                .map(|it| (it.saturating_sub(start.into()) as usize).min(code.len()));
            self.code_start = (address & !ADDRESS_MASK | start).wrapping_add(first as u16);
            self.code = &code[first..end];
        }
        self.read(now, address, data, AccessKind::Opcode)
    }

    /// The instruction at `pc` is about to read the timer. Gives the time of the last such read that
    /// it is sure to make before anything else happens.
    #[inline(never)]
    fn skip_polling(&mut self, now: Clock, pc: u16, address: u16) -> Clock {
        // The branch also reads the byte after it, and takes longer across a page.
        let in_code = usize::from(pc.wrapping_sub(self.code_start));
        let code = self.code.get(in_code..).and_then(<[u8]>::first_chunk);
        let (Some(&[code @ .., _]), Some(_)) = (
            code as Option<&[u8; 6]>,
            (pc as u8).checked_add(polling::LENGTH as u8),
        ) else {
            return now;
        };
        let idle = polling::idle_turns(code, address, &self.board.riot, now.0 / CYCLE);
        let turns = idle.min(self.deadline.0.saturating_sub(now.0) / (TURN * CYCLE));
        if address == INTIM {
            let polled = &mut self.board.gauges.polled;
            *polled = polled.wrapping_add((turns * TURN) as u32);
        }
        now + turns * TURN * CYCLE
    }

    /// What an ARM cartridge makes of an operand that the ROM has given.
    #[inline(never)]
    fn replace(&mut self, now: Clock, address: u16, opcode: u8, data: u8) -> u8 {
        let cycle = Cycle {
            now,
            address: address & ADDRESS_MASK,
            data,
            is_write: false,
        };
        match address & A12 {
            0 => data,
            _ => self.board.cartridge.fetch(opcode, cycle),
        }
    }

    #[inline(never)]
    fn read(&mut self, now: Clock, address: u16, mut data: u8, kind: AccessKind) -> u8 {
        if self.board.inspector.is_some() {
            data = self.board.inspect(now, address, kind, data);
        }
        let value = self.board.read(now, address, data, self.output);
        if self.board.cartridge.remapped {
            self.follow_cartridge();
        }
        value
    }

    /// Most writes that are not to RAM need no call from here, and so no host register is saved.
    #[inline(never)]
    fn write(&mut self, now: Clock, address: u16, data: u8, value: u8) {
        let is_tias = self.is_unheard && address & (A12 | A7) == 0;
        match is_tias.then(|| self.board.tia.write_quickly(now, address as u8 & 63, value)) {
            Some(Some(effect)) => self.take_effect(now, effect),
            _ => self.write_anywhere(now, address, data, value),
        }
    }

    #[inline(always)]
    fn take_effect(&mut self, now: Clock, effect: Effect) {
        match effect {
            Effect::None => {}
            Effect::Halt(until) => {
                let halted = &mut self.board.gauges.halted;
                *halted = halted.wrapping_add((until - now.max(self.ready)) as u32);
                self.ready = until;
            }
            Effect::SyncEnded(rows) => (self.sync, self.deadline) = (Some(rows), Clock(0)),
        }
    }

    #[inline(never)]
    fn write_anywhere(&mut self, now: Clock, address: u16, data: u8, value: u8) {
        if self.board.inspector.is_some() {
            self.board.inspect(now, address, AccessKind::Write, data);
        }
        let effect = self.board.write(now, address, [data, value], self.output);
        self.take_effect(now, effect);
        if self.board.cartridge.remapped {
            self.follow_cartridge();
        }
    }
}

impl<P: Probe> Bus<'_, '_, '_, P> {
    #[inline(always)]
    fn is_ram(&self, address: u16) -> bool {
        address & self.far.ram_lines == A7
    }

    /// Whether the probe would hear of a turn of a loop, from this instruction, that reads an address.
    #[inline(always)]
    fn hears_polling(&mut self, address: u16) -> bool {
        use AccessKind::{DummyRead, Execute, Opcode, Operand, Read};
        let pc = self.cpu.pc;
        let mut wants = |address: u16, kind| {
            self.probe
                .wants(PROGRAM, (address & ADDRESS_MASK).into(), kind)
        };
        let turn = [
            (0, Execute),
            (0, Opcode),
            (1, Operand),
            (2, Operand),
            (3, Execute),
            (3, Opcode),
            (4, Operand),
            (5, DummyRead),
        ];
        wants(address, Read)
            || turn
                .into_iter()
                .any(|(offset, kind)| wants(pc.wrapping_add(offset), kind))
    }

    /// Whether the probe wants the run to end before the instruction at an address.
    #[inline(always)]
    fn pauses_at(&mut self, address: u16) -> bool {
        let lines = (address & ADDRESS_MASK).into();
        self.probe.wants(PROGRAM, lines, AccessKind::Execute) && {
            self.report(address, 0, AccessKind::Execute);
            self.probe.is_stopping()
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report(&mut self, address: u16, value: u8, kind: AccessKind) -> u8 {
        let address = u32::from(address & ADDRESS_MASK);
        if !self.probe.wants(PROGRAM, address, kind) {
            return value;
        }
        std::hint::cold_path();
        let inside = Inside {
            cpu: self.cpu,
            board: self.far.board,
            arm: self.far.board.cartridge.state.arm.as_deref(),
            now: self.now,
            sequence: match self.now == self.far.start.clock {
                true => self.far.start.sequence,
                false => 0,
            },
            data: self.data,
            frame: self.far.frame,
        };
        let access = Access {
            space: PROGRAM,
            address,
            value,
            kind,
        };
        let value = self.probe.report(access, &inside);
        if self.probe.is_stopping() {
            self.far.deadline = Clock(0);
        }
        value
    }
}

impl<P: Probe> backporch_m6502::Bus for Bus<'_, '_, '_, P> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&mut self, address: u16, kind: AccessKind) -> u8 {
        self.now += CYCLE;
        let in_code = usize::from(address.wrapping_sub(self.far.code_start));
        let mut may_be_wanted = true;
        let mut value =
            if !matches!(kind, AccessKind::Opcode | AccessKind::Operand) && self.is_ram(address) {
                self.far.board.riot.ram[usize::from(address) % RAM_SIZE]
            } else if let Some(&value) = self.far.code.get(in_code) {
                may_be_wanted = !P::IS_SPARSE;
                value
            } else {
                std::hint::cold_path();
                if kind == AccessKind::Read
                    && polling::may_start(self.opcode)
                    && matches!(address, INTIM | TIMINT)
                    && !self.hears_polling(address)
                {
                    self.now = self.far.skip_polling(self.now, self.cpu.pc, address);
                }
                match kind {
                    AccessKind::Opcode => {
                        let watched = self.probe.watched_reads(PROGRAM);
                        self.far.fetch(self.now, address, self.data, watched)
                    }
                    _ => self.far.read(self.now, address, self.data, kind),
                }
            };
        if kind == AccessKind::Operand && may_fetch(self.opcode) && self.far.is_fetching {
            value = self.far.replace(self.now, address, self.opcode, value);
        }
        if may_be_wanted {
            value = self.report(address, value, kind);
        }
        self.data = value;
        if kind == AccessKind::Opcode {
            self.opcode = self.data;
        }
        self.data
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&mut self, address: u16, value: u8, kind: AccessKind) {
        self.now += CYCLE;
        let value = self.report(address, value, kind);
        if self.is_ram(address) {
            self.far.board.riot.ram[usize::from(address) % RAM_SIZE] = value;
        } else {
            self.far.write(self.now, address, self.data, value);
        }
        self.data = value;
    }

    #[inline(always)]
    fn end_writes(&mut self) {
        self.now = self.now.max(self.far.ready);
    }
}
