//! The instructions after `$CB`: shifts, and single bits.

use crate::alu::shifted;
use crate::cpu::high;
use crate::flags::{C, H, XY, logical};
use crate::opcodes::{Bits, Index, Place};
use crate::{Bus, Cpu};
use backporch_core::AccessKind::{Operand, Read};
use backporch_core::dispatch;

impl Cpu {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run_bits(&mut self, bus: &mut impl Bus) {
        dispatch!(self.fetch(bus, Operand), OPCODE: (Bits, Place) = Bits::of => {
            if const { matches!(OPCODE.1, Place::Memory) } {
                self.bits_in_memory(bus, OPCODE.0, self.hl);
            } else {
                self.bits_in_register(OPCODE.0, OPCODE.1);
            }
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bits_in_register(&mut self, operation: Bits, place: Place) {
        let value = self.register(place, Index::Hl);
        if let Some(result) = self.bits(operation, value, value) {
            self.set_register(place, Index::Hl, result);
        }
    }

    /// The displacement comes before the opcode, which is not an M1 cycle. The operand is always
    /// in memory, and a register that the opcode names gets a copy of the result.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run_indexed_bits(&mut self, bus: &mut impl Bus, index: Index) {
        let address = self.displace(bus, index);
        let (operation, place) = Bits::of(self.operand(bus));
        self.linger_on_operand(bus, 2);
        if let Some(result) = self.bits_in_memory(bus, operation, address) {
            self.set_register(place, Index::Hl, result);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bits_in_memory(&mut self, bus: &mut impl Bus, operation: Bits, address: u16) -> Option<u8> {
        let value = bus.read(self, address, Read);
        bus.idle(address, 1);
        let result = self.bits(operation, value, high(self.wz))?;
        bus.write(self, address, result);
        Some(result)
    }

    /// The result, if there is one. BIT takes X and Y from `leaked`.
    #[inline(always)]
    fn bits(&mut self, operation: Bits, value: u8, leaked: u8) -> Option<u8> {
        match operation {
            Bits::Shift(shift) => {
                let (result, carry) = shifted(shift, value, self.f & C);
                self.set_flags(logical(result) | carry);
                Some(result)
            }
            Bits::Bit(bit) => {
                let tested = logical(value & 1 << bit) & !XY;
                self.set_flags(tested | leaked & XY | H | self.f & C);
                None
            }
            Bits::Res(bit) => Some(value & !(1 << bit)),
            Bits::Set(bit) => Some(value | 1 << bit),
        }
    }
}
