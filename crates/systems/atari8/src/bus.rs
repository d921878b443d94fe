//! The inner loop, and the bus that the CPU sees during it.
//!
//! The loop works on copies of the CPU and of its count of cycles, which never escape, so that they
//! can live in the host's registers. Plain memory is reached inline; every other cycle is one call.

use crate::atari::Atari;
use crate::board::{Board, GTIA};
use crate::inside::{Inside, PROGRAM};
use crate::inspect::remarks::{STRAY_CALL, Speaker, is_wanted};
use crate::memory::{PAGE, place};
use crate::os::Hooks;
use backporch_core::tree::Remark;
use backporch_core::{Access, AccessKind, Output, Probe};
use backporch_m6502::Cpu;
use std::hint::cold_path;

/// The cycles for which ANTIC holds NMI low.
const NMI_PULSE: u64 = 2;

struct Bus<'a, 'o, P> {
    count: u64,
    /// A copy of the board's.
    attention: u64,
    board: &'a mut Board,
    output: &'a mut Output<'o>,
    probe: &'a mut P,
    /// For the probe: the registers as this instruction found them.
    cpu: Cpu,
}

/// Why the CPU stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// Its time is up, the frame has ended, or the probe has asked.
    Over,
    /// It has come to an address that is watched.
    Hook,
}

impl Atari {
    /// Runs whole instructions until the board's deadline, or until something else ends the run.
    #[inline(never)]
    pub fn run_cpu(&mut self, output: &mut Output<'_>, probe: &mut impl Probe) -> Ending {
        let (mut cpu, wanted, hooks) = (self.cpu, self.wanted_hooks(), &*self.hooks.table);
        let mut bus = Bus {
            count: self.board.pace.count,
            attention: self.board.leeway.attention,
            board: &mut self.board,
            output,
            probe,
            cpu,
        };
        let ending = loop {
            if bus.is_at_limit() {
                if bus.board.is_over(bus.count, bus.output) {
                    break Ending::Over;
                }
                bus.refresh();
            }
            bus.cpu.copy_fields(&cpu);
            if bus.pauses(&cpu) {
                break Ending::Over;
            }
            cpu.step(&mut bus);
            if is_wanted(bus.probe, STRAY_CALL) && cpu.pc >= 0xc000 && bus.cpu.pc < 0xc000 {
                let from = std::mem::replace(&mut bus.cpu, cpu).pc;
                bus.speaker().has_entered_os(from);
                bus.refresh();
            }
            if cpu.pc >= Hooks::FIRST
                && hooks[usize::from(cpu.pc)] & wanted != 0
                && !cpu.is_interrupted()
            {
                break Ending::Hook;
            }
        };
        bus.board.keep_up(bus.count, bus.output);
        self.cpu = cpu;
        ending
    }
}

impl Board {
    #[inline(never)]
    fn is_over(&mut self, count: u64, output: &mut Output<'_>) -> bool {
        self.keep_up(count, output);
        self.leeway.frame_has_ended || self.pace.now() >= self.leeway.deadline
    }

    #[inline(never)]
    fn read_cycle(&mut self, count: u64, address: u16, output: &mut Output<'_>) -> u8 {
        self.trace[usize::from(count as u8)] = 0xff;
        self.advance(count, false, output);
        let value = self.read(address, output);
        self.allow();
        value
    }

    #[inline(never)]
    fn write_cycle(&mut self, count: u64, address: u16, value: u8, output: &mut Output<'_>) {
        self.advance(count, true, output);
        // Nothing in the GTIA has a part in how far the CPU can run.
        if address >> 8 == GTIA.into() {
            self.write_gtia(address as u8 & 0x1f, value, output);
        } else {
            self.write(address, value, output);
            self.allow();
        }
    }

    #[inline(never)]
    fn take_nmi(&mut self, count: u64, output: &mut Output<'_>) -> bool {
        self.keep_up(count, output);
        self.nmi
            .take_if(|fell| *fell <= self.pace.sampled)
            .is_some()
    }

    #[inline(never)]
    fn sample_irq(&mut self, count: u64, output: &mut Output<'_>) -> bool {
        self.keep_up(count, output);
        self.irq.contains(&self.pace.sampled)
    }

    #[inline(never)]
    fn drop_ended_nmi(&mut self, count: u64, output: &mut Output<'_>) {
        self.keep_up(count, output);
        self.nmi
            .take_if(|fell| *fell + NMI_PULSE <= self.pace.last());
    }

    /// Tells the probe of an access, which is the CPU's cycle `count`, and returns the byte to use.
    #[cold]
    #[inline(never)]
    pub fn tell(
        &mut self,
        count: u64,
        cpu: Cpu,
        access: Access,
        probe: &mut impl Probe,
        output: &mut Output<'_>,
    ) -> u8 {
        self.advance(count, access.kind.is_write(), output);
        self.run_chips(output);
        self.report(cpu, access, None, probe)
    }

    /// The same, with the time already worked out.
    pub fn report(
        &mut self,
        cpu: Cpu,
        access: Access,
        remark: Option<&Remark>,
        probe: &mut impl Probe,
    ) -> u8 {
        let board = &*self;
        let value = probe.report(access, &Inside { cpu, board, remark });
        if probe.is_stopping() {
            self.leeway.deadline = 0;
        }
        self.allow();
        value
    }
}

impl<'o, P: Probe> Bus<'_, 'o, P> {
    #[inline(always)]
    fn speaker(&mut self) -> Speaker<'_, 'o, P> {
        Speaker {
            board: self.board,
            cpu: self.cpu,
            count: self.count,
            probe: self.probe,
            output: self.output,
        }
    }

    /// Tells the probe what the CPU is about to do, and returns whether the run is to end first.
    #[inline(always)]
    fn pauses(&mut self, cpu: &Cpu) -> bool {
        if cpu.is_interrupted() {
            self.report(cpu.is_answering_nmi().into(), 0, AccessKind::Interrupt);
            return false;
        }
        self.probe
            .wants(PROGRAM, cpu.pc.into(), AccessKind::Execute)
            && !cpu.is_jammed()
            && {
                self.report(cpu.pc, 0, AccessKind::Execute);
                self.probe.is_stopping()
            }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report(&mut self, address: u16, value: u8, kind: AccessKind) -> u8 {
        let address = address.into();
        if !self.probe.wants(PROGRAM, address, kind) {
            return value;
        }
        let access = Access {
            space: PROGRAM,
            address,
            value,
            kind,
        };
        let value = (self.board).tell(self.count, self.cpu, access, self.probe, self.output);
        self.refresh();
        value
    }

    /// The board has been called.
    #[inline(always)]
    fn refresh(&mut self) {
        self.attention = self.board.leeway.attention;
    }

    #[inline(always)]
    fn needs_attention(&self) -> bool {
        self.count >= self.attention && {
            cold_path();
            true
        }
    }

    /// Leaves a byte on the data lines, for ANTIC and the GTIA to find.
    #[inline(always)]
    fn drive(&mut self, value: u8) -> u8 {
        self.board.trace[usize::from(self.count as u8)] = value;
        value
    }

    #[inline(always)]
    fn is_at_limit(&self) -> bool {
        self.needs_attention() && self.count >= self.board.leeway.limit
    }
}

impl<P: Probe> backporch_m6502::Bus for Bus<'_, '_, P> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&mut self, address: u16, kind: AccessKind) -> u8 {
        self.count += 1;
        let memory = &self.board.memory;
        if P::IS_SPARSE {
            if let Some(&value) = memory.bytes.get(place(&memory.unprobed, address)) {
                return self.drive(value);
            }
            cold_path();
        }
        let value = if let Some(&value) = memory.bytes.get(place(&memory.reads, address)) {
            self.drive(value)
        } else {
            cold_path();
            let value = self.board.read_cycle(self.count, address, self.output);
            self.speaker().has_read(address, value);
            self.refresh();
            value
        };
        self.report(address, value, kind)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&mut self, address: u16, value: u8, kind: AccessKind) {
        self.count += 1;
        self.drive(value);
        let value = self.report(address, value, kind);
        let Board { memory, leeway, .. } = &mut *self.board;
        let is_plain =
            self.count <= leeway.limit && leeway.watched >> (usize::from(address) / PAGE) & 1 == 0;
        match memory.bytes.get_mut(place(&memory.writes, address)) {
            Some(byte) if is_plain => *byte = value,
            _ => {
                cold_path();
                self.board
                    .write_cycle(self.count, address, value, self.output);
                self.speaker().has_written(address, value);
                self.refresh();
            }
        }
    }

    #[inline(always)]
    fn irq(&mut self) -> bool {
        self.needs_attention() && self.board.leeway.irq_is_near && {
            let is_low = self.board.sample_irq(self.count, self.output);
            self.refresh();
            is_low
        }
    }

    #[inline(always)]
    fn take_nmi(&mut self) -> bool {
        self.is_at_limit() && {
            let has_fallen = self.board.take_nmi(self.count, self.output);
            self.refresh();
            has_fallen
        }
    }

    #[inline(always)]
    fn drop_ended_nmi(&mut self) {
        if self.is_at_limit() {
            self.board.drop_ended_nmi(self.count, self.output);
            self.refresh();
        }
    }
}
