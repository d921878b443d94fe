//! From an opcode to its cycles, and the instructions that read, write or modify memory.

use crate::addressing::{FixUp, in_page_of};
use crate::mnemonic::Class;
use crate::{Bus, Cpu, Mnemonic, Mode, Opcode};
use backporch_core::AccessKind::{self, DummyWrite, Operand, Read, Write};
use backporch_core::dispatch;

impl Cpu {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run_instruction(&mut self, bus: &mut impl Bus) {
        dispatch!(self.fetch(bus, AccessKind::Opcode), OPCODE: Opcode = Opcode::of => {
            self.execute(bus, const { OPCODE.mnemonic.class() }, OPCODE.mnemonic, OPCODE.mode)
        })
    }

    /// Every cycle of an instruction but its first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn execute(&mut self, bus: &mut impl Bus, class: Class, mnemonic: Mnemonic, mode: Mode) {
        match class {
            Class::Register => {
                self.idle(bus);
                // CLI and SEI change I too late for their own poll.
                self.poll(bus);
                self.operate(mnemonic);
            }
            Class::Read => {
                let value = self.read_operand(bus, mode);
                self.poll(bus);
                self.consume(mnemonic, value);
            }
            Class::Write => {
                let address = self.address(bus, mode, FixUp::Always);
                bus.write(address, self.source(mnemonic), Write);
                self.end_with_write(bus);
            }
            Class::MaskedWrite => self.masked_write(bus, mnemonic, mode),
            Class::Modify if mode == Mode::Accumulator => {
                self.idle(bus);
                self.poll(bus);
                self.a = self.modify(mnemonic, self.a);
            }
            Class::Modify => {
                let address = self.address(bus, mode, FixUp::Always);
                let value = bus.read(address, Read);
                bus.write(address, value, DummyWrite);
                bus.write(address, self.modify(mnemonic, value), Write);
                self.end_with_write(bus);
            }
            Class::Branch => self.branch(bus, mnemonic),
            Class::Control => self.control(bus, mnemonic, mode),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_operand(&mut self, bus: &mut impl Bus, mode: Mode) -> u8 {
        match mode {
            Mode::Immediate => self.fetch(bus, Operand),
            // The one-byte NOPs.
            Mode::Implied => bus.read(self.pc, AccessKind::DummyRead),
            _ => {
                let address = self.address(bus, mode, FixUp::IfPageCrossed);
                bus.read(address, Read)
            }
        }
    }

    /// SHA, SHS, SHX and SHY put their value on an internal bus while the high byte of the address,
    /// plus one, is on it too. The AND of the two is stored, and is the page if one was crossed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn masked_write(&mut self, bus: &mut impl Bus, mnemonic: Mnemonic, mode: Mode) {
        let (base, mut address) = self.index(bus, mode, FixUp::Always);
        let source = self.source(mnemonic);
        if mnemonic == Mnemonic::Shs {
            self.sp = source;
        }
        let masked = source & ((base >> 8) as u8).wrapping_add(1);
        if address != in_page_of(base, address) {
            address = u16::from_le_bytes([address as u8, masked]);
        }
        // After a stall the high byte has left that bus.
        let value = if bus.was_stalled() { source } else { masked };
        bus.write(address, value, Write);
        self.end_with_write(bus);
    }

    /// Ends an instruction whose last cycle was a write. Time may pass in `end_writes`, so the poll
    /// comes first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn end_with_write(&mut self, bus: &mut impl Bus) {
        self.poll(bus);
        bus.end_writes();
    }
}
