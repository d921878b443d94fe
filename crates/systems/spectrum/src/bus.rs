//! The inner loop, and the bus that the CPU sees during it.
//!
//! The loop works on copies of the CPU and the T-state, which never escape, so that they can live in
//! the host's registers. Uncontended memory is reached inline; every other cycle is one call.

use crate::board::Board;
use crate::inside::{IO, Inside, PROGRAM};
use crate::spectrum::Spectrum;
use backporch_core::tree::SpaceId;
use backporch_core::{Access, AccessKind, Output, Probe};
use backporch_z80::{Cpu, Phase};
use std::hint::cold_path;

struct Bus<'a, 'o, P> {
    t: u32,
    deadline: u32,
    board: &'a mut Board,
    output: &'a mut Output<'o>,
    probe: &'a mut P,
    /// For the probe: where this instruction started.
    pc: u16,
}

impl Spectrum {
    /// Runs whole instructions until the T-state `deadline` or a trap. Returns whether the probe
    /// asked to stop.
    #[inline(never)]
    pub fn run_cpu(
        &mut self,
        deadline: u32,
        output: &mut Output<'_>,
        probe: &mut impl Probe,
    ) -> bool {
        let mut cpu = self.cpu;
        let mut bus = Bus {
            t: self.t,
            deadline,
            board: &mut self.board,
            output,
            probe,
            pc: 0,
        };
        while bus.t < bus.deadline {
            bus.pc = cpu.pc;
            if bus.pauses(&cpu) {
                break;
            }
            cpu.step(&mut bus);
        }
        (self.cpu, self.t) = (cpu, bus.t);
        probe.take_stop()
    }
}

/// Tells the probe of an access, and returns the byte to use.
#[cold]
#[inline(never)]
pub fn tell(probe: &mut impl Probe, inside: &Inside<'_>, access: Access) -> u8 {
    probe.report(access, inside)
}

/// The same, in the middle of an instruction. The CPU is a copy, so that the loop's own does not escape.
#[cold]
#[inline(never)]
fn tell_from(probe: &mut impl Probe, cpu: Cpu, board: &Board, t: u32, access: Access) -> u8 {
    let cpu = &cpu;
    probe.report(access, &Inside { cpu, board, t })
}

impl<P: Probe> Bus<'_, '_, P> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report(
        &mut self,
        cpu: &Cpu,
        space: SpaceId,
        address: u16,
        value: u8,
        kind: AccessKind,
    ) -> u8 {
        let address = address.into();
        if !self.probe.wants(space, address, kind) {
            return value;
        }
        let access = Access {
            space,
            address,
            value,
            kind,
        };
        let mut cpu = *cpu;
        cpu.pc = self.pc;
        let value = tell_from(self.probe, cpu, self.board, self.t, access);
        if self.probe.is_stopping() {
            self.deadline = 0;
        }
        value
    }

    /// Tells the probe what the CPU is about to do, and returns whether the run is to end first.
    #[inline(always)]
    fn pauses(&mut self, cpu: &Cpu) -> bool {
        let (phase, pc) = (cpu.phase, cpu.pc);
        if phase < Phase::Halted {
            return self.probe.wants(PROGRAM, pc.into(), AccessKind::Execute) && {
                self.report(cpu, PROGRAM, pc, 0, AccessKind::Execute);
                self.probe.is_stopping()
            };
        }
        cold_path();
        if phase >= Phase::Int {
            self.report(
                cpu,
                PROGRAM,
                (phase == Phase::Nmi).into(),
                0,
                AccessKind::Interrupt,
            );
        }
        false
    }

    /// Ends a cycle that the board has made.
    #[inline(always)]
    fn finish(&mut self, (end, value): (u32, u8)) -> u8 {
        self.t = end;
        if self.board.trap.is_some() {
            self.deadline = 0;
        }
        value
    }
}

impl<P: Probe> backporch_z80::Bus for Bus<'_, '_, P> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fetch(&mut self, cpu: &Cpu, address: u16, refresh: u16, kind: AccessKind) -> u8 {
        let memory = &self.board.memory;
        let value = if let Some(value) = memory.unprobed(address) {
            self.t += 4;
            if P::IS_SPARSE {
                return value;
            }
            value
        } else {
            cold_path();
            let cycle = self
                .board
                .fetch(self.t, address, refresh, kind, self.output);
            self.finish(cycle)
        };
        self.report(cpu, PROGRAM, address, value, kind)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&mut self, cpu: &Cpu, address: u16, kind: AccessKind) -> u8 {
        if P::IS_SPARSE {
            if let Some(value) = self.board.memory.unprobed(address) {
                self.t += 3;
                return value;
            }
            cold_path();
        }
        let value = if let Some(value) = self.board.memory.plain_read(address) {
            self.t += 3;
            value
        } else {
            cold_path();
            let cycle = self.board.read(self.t, address);
            self.finish(cycle)
        };
        self.report(cpu, PROGRAM, address, value, kind)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&mut self, cpu: &Cpu, address: u16, value: u8) {
        let value = self.report(cpu, PROGRAM, address, value, AccessKind::Write);
        if let Some(byte) = self.board.memory.plain_write(address) {
            *byte = value;
            self.t += 3;
        } else {
            cold_path();
            self.t = self.board.write(self.t, address, value, self.output);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn idle(&mut self, address: u16, t_states: u32) {
        if self.board.memory.is_contended(address) {
            cold_path();
            self.t = self.board.idle(self.t, t_states);
        } else {
            self.t += t_states;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn input(&mut self, cpu: &Cpu, port: u16) -> u8 {
        let cycle = self.board.input(self.t, port, self.output);
        let value = self.finish(cycle);
        self.report(cpu, IO, port, value, AccessKind::Read)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn output(&mut self, cpu: &Cpu, port: u16, value: u8) {
        let value = self.report(cpu, IO, port, value, AccessKind::Write);
        self.t = self.board.output(self.t, port, value, self.output);
    }

    /// Nothing drives the bus, and the ULA is not reading while its interrupt lasts.
    #[inline(always)]
    fn acknowledge(&mut self) -> u8 {
        self.t += 7;
        0xff
    }

    #[inline(always)]
    fn skip_halt(&mut self, address: u16) -> u32 {
        let watched = self
            .probe
            .wants(PROGRAM, address.into(), AccessKind::DummyRead);
        if watched || self.board.memory.plain_fetch(address).is_none() {
            return 0;
        }
        let fetches = self.deadline.saturating_sub(self.t).div_ceil(4);
        self.t += 4 * fetches;
        fetches
    }

    #[inline(always)]
    fn move_refresh(&mut self, page: u8) {
        self.board.memory.move_refresh(page);
    }

    #[inline(always)]
    fn repeats_change_flags(&self) -> bool {
        !self.board.playback.has_plain_repeats()
    }
}
