//! The registers, and what the CPU does next.

use crate::Bus;
use crate::flags::Flags;
use serde::{Deserialize, Serialize};

/// An NMOS 6502 at rest between two instructions. Every value of it is safe to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cpu {
    /// The accumulator.
    pub a: u8,
    /// Index register X.
    pub x: u8,
    /// Index register Y.
    pub y: u8,
    /// The stack pointer: the next free byte of page one.
    pub sp: u8,
    /// The program counter.
    pub pc: u16,
    pub(crate) p: Flags,
    pub(crate) next: Next,
}

/// What the next step will be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Next {
    Instruction,
    Irq,
    Nmi,
    Jammed,
}

impl Cpu {
    /// A CPU at power-on, before its [`reset`](Self::reset): every register is zero, and I is set.
    pub fn new() -> Self {
        Self {
            a: 0,
            x: 0,
            y: 0,
            sp: 0,
            pc: 0,
            p: Flags::at_power_on(),
            next: Next::Instruction,
        }
    }

    /// An assignment, for a run loop that keeps the registers for a probe. A copy that is made all at
    /// once is packed into integers before every instruction, and this one only where it is used.
    #[inline(always)]
    pub fn copy_fields(&mut self, from: &Self) {
        self.a = from.a;
        self.x = from.x;
        self.y = from.y;
        self.sp = from.sp;
        self.pc = from.pc;
        self.p.copy_fields(&from.p);
        self.next = from.next;
    }

    /// Runs one instruction or one interrupt sequence. A jammed CPU makes one cycle.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step(&mut self, bus: &mut impl Bus) {
        if self.next == Next::Instruction {
            self.run_instruction(bus);
        } else {
            std::hint::cold_path();
            if self.is_jammed() {
                Self::stay_jammed(bus);
            } else {
                self.interrupt(bus);
            }
        }
    }

    /// P as an interrupt pushes it: `NV10DIZC`.
    #[inline(always)]
    pub fn status(&self) -> u8 {
        self.p.byte()
    }

    /// Sets P. Bits 4 and 5 are ignored.
    #[inline(always)]
    pub fn set_status(&mut self, p: u8) {
        self.p.set_byte(p);
    }

    /// Whether a JAM opcode has stopped the CPU. Only a reset starts it again.
    #[inline(always)]
    pub fn is_jammed(&self) -> bool {
        self.next == Next::Jammed
    }

    /// Whether the next step is an interrupt sequence, and not the instruction at `pc`.
    #[inline(always)]
    pub fn is_interrupted(&self) -> bool {
        matches!(self.next, Next::Irq | Next::Nmi)
    }

    /// Whether that is for an NMI.
    #[inline(always)]
    pub fn is_answering_nmi(&self) -> bool {
        self.next == Next::Nmi
    }
}

impl Default for Cpu {
    fn default() -> Self {
        Self::new()
    }
}
