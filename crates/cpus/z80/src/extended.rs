//! The instructions after `$ED`.

use crate::alu::sum;
use crate::flags::{C, PV, logical, sign_and_zero, when};
use crate::opcodes::{Extended, Index::Hl};
use crate::{Bus, Cpu, Phase};
use backporch_core::AccessKind::{Operand, Read};
use backporch_core::dispatch;

impl Cpu {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run_extended(&mut self, bus: &mut impl Bus) {
        dispatch!(self.fetch(bus, Operand), OPCODE: Extended = Extended::of => {
            if const { !matches!(OPCODE, Extended::Nop) } {
                self.execute_extended(bus, OPCODE);
            }
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn execute_extended(&mut self, bus: &mut impl Bus, opcode: Extended) {
        match opcode {
            Extended::Nop => {}
            Extended::In(place) => {
                let value = bus.input(self, self.bc);
                self.wz = self.bc.wrapping_add(1);
                self.set_register(place, Hl, value);
                self.set_flags(logical(value) | self.f & C);
            }
            Extended::Out(place) => {
                let value = self.register(place, Hl);
                bus.output(self, self.bc, value);
                self.wz = self.bc.wrapping_add(1);
            }
            Extended::Sbc(pair) | Extended::Adc(pair) => {
                self.linger(bus, 7);
                let value = self.pair(pair, Hl);
                self.sum_into_hl(value, matches!(opcode, Extended::Sbc(_)));
            }
            Extended::Store(pair) => {
                let value = self.pair(pair, Hl);
                self.store_word(bus, value);
            }
            Extended::Load(pair) => {
                let value = self.load_word(bus);
                self.set_pair(pair, Hl, value);
            }
            Extended::Neg => {
                let (result, flags) = sum(0, self.a, 0, true);
                self.a = result;
                self.set_flags(flags);
            }
            Extended::Retn | Extended::Reti => {
                if self.iff2 && !self.iff1 {
                    self.phase = Phase::Restored;
                }
                self.iff1 = self.iff2;
                let address = self.pop(bus);
                self.jump(address);
            }
            Extended::Im(mode) => self.im = mode,
            Extended::SetI => {
                self.linger(bus, 1);
                self.i = self.a;
                bus.move_refresh(self.i);
            }
            Extended::SetR => {
                self.linger(bus, 1);
                self.set_r(self.a);
            }
            Extended::GetI => self.load_with_iff2(bus, self.i),
            Extended::GetR => self.load_with_iff2(bus, self.r()),
            Extended::Rrd => self.rotate_digits(bus, false),
            Extended::Rld => self.rotate_digits(bus, true),
            Extended::Block { job, down, repeats } => self.run_block(bus, job, down, repeats),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load_with_iff2(&mut self, bus: &mut impl Bus, value: u8) {
        self.linger(bus, 1);
        self.a = value;
        self.f = sign_and_zero(value) | when(self.iff2, PV) | self.f & C;
        self.phase = Phase::ReadIff2;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rotate_digits(&mut self, bus: &mut impl Bus, left: bool) {
        let value = bus.read(self, self.hl, Read);
        bus.idle(self.hl, 4);
        let (stored, digit) = match left {
            true => (value << 4 | self.a & 0x0f, value >> 4),
            false => (self.a << 4 | value >> 4, value & 0x0f),
        };
        bus.write(self, self.hl, stored);
        self.a = self.a & 0xf0 | digit;
        self.wz = self.hl.wrapping_add(1);
        self.set_flags(logical(self.a) | self.f & C);
    }
}
