//! From an opcode to its cycles: the main page, with and without an index prefix.

use crate::cycles::read_word;
use crate::flags::{C, H};
use crate::opcodes::{Condition, Index, Main, Place};
use crate::{Bus, Cpu, Phase};
use backporch_core::AccessKind::{Operand, Read};
use backporch_core::dispatch;

impl Cpu {
    /// Every cycle of an instruction but the fetch of its first byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run_instruction(&mut self, bus: &mut impl Bus, mut byte: u8, before: Phase) {
        loop {
            let index = dispatch!(byte, OPCODE: Main = Main::of => match OPCODE {
                Main::Prefix(index) => index,
                Main::Bits => return self.run_bits(bus),
                Main::Extended => return self.run_extended(bus),
                _ => return self.execute::<false>(bus, OPCODE, Index::Hl, before),
            });
            byte = self.fetch(bus, Operand);
            dispatch!(byte, OPCODE: Main = Main::of => match OPCODE {
                // A run of prefixes may be endless, so the step ends here.
                Main::Prefix(Index::Ix) => return self.phase = Phase::PrefixedIx,
                Main::Prefix(_) => return self.phase = Phase::PrefixedIy,
                Main::Bits => return self.run_indexed_bits(bus, index),
                _ if const { OPCODE.heeds_prefix() } => {
                    return self.execute::<true>(bus, OPCODE, index, before);
                }
                _ => {}
            });
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn execute<const PREFIXED: bool>(
        &mut self,
        bus: &mut impl Bus,
        opcode: Main,
        index: Index,
        before: Phase,
    ) {
        // This lets one copy of each instruction serve both IX and IY, with no test for HL.
        let index = match (PREFIXED, index) {
            (false, _) => Index::Hl,
            (true, Index::Ix) => Index::Ix,
            (true, _) => Index::Iy,
        };
        match opcode {
            Main::Nop | Main::Bits | Main::Extended | Main::Prefix(_) => {}
            Main::Halt => self.phase = Phase::Halted,
            Main::Di => (self.iff1, self.iff2) = (false, false),
            Main::Ei => (self.iff1, self.iff2, self.phase) = (true, true, Phase::Enabled),

            Main::Load(to, from) => self.load(bus, to, from, index),
            Main::LoadImmediate(to) => self.load_immediate(bus, to, index),
            Main::LoadVia(pair) => {
                let address = self.pair(pair, index);
                self.load_a(bus, address);
            }
            Main::LoadA => {
                let address = self.operand_word(bus);
                self.load_a(bus, address);
            }
            Main::StoreVia(pair) => {
                let address = self.pair(pair, index);
                self.store_a(bus, address);
            }
            Main::StoreA => {
                let address = self.operand_word(bus);
                self.store_a(bus, address);
            }
            Main::LoadPair(pair) => {
                let value = self.operand_word(bus);
                self.set_pair(pair, index, value);
            }
            Main::LoadHl => *self.pointer(index) = self.load_word(bus),
            Main::StoreHl => {
                let value = *self.pointer(index);
                self.store_word(bus, value);
            }
            Main::LoadSp => {
                self.linger(bus, 2);
                self.sp = *self.pointer(index);
            }
            Main::Push(pair) => {
                self.linger(bus, 1);
                let value = self.pair(pair, index);
                self.push(bus, value);
            }
            Main::Pop(pair) => {
                let value = self.pop(bus);
                self.set_pair(pair, index, value);
            }

            Main::ExAf => {
                let other = self.af2;
                self.af2 = self.af();
                self.set_af(other);
            }
            Main::ExDe => (self.de, self.hl) = (self.hl, self.de),
            Main::ExSp => self.exchange_with_stack(bus, index),
            Main::Exx => {
                (self.bc, self.bc2) = (self.bc2, self.bc);
                (self.de, self.de2) = (self.de2, self.de);
                (self.hl, self.hl2) = (self.hl2, self.hl);
            }

            Main::Alu(operation, place) => {
                let value = self.read_place(bus, place, index);
                self.alu(operation, value);
            }
            Main::AluImmediate(operation) => {
                let value = self.operand(bus);
                self.alu(operation, value);
            }
            Main::Inc(place) => self.count_place(bus, place, index, false),
            Main::Dec(place) => self.count_place(bus, place, index, true),
            Main::IncPair(pair) => {
                self.linger(bus, 2);
                let value = self.pair(pair, index).wrapping_add(1);
                self.set_pair(pair, index, value);
            }
            Main::DecPair(pair) => {
                self.linger(bus, 2);
                let value = self.pair(pair, index).wrapping_sub(1);
                self.set_pair(pair, index, value);
            }
            Main::AddPair(pair) => {
                self.linger(bus, 7);
                let (a, b) = (*self.pointer(index), self.pair(pair, index));
                *self.pointer(index) = self.add_words(a, b);
            }
            Main::RotateA(shift) => self.rotate_a(shift),
            Main::Daa => self.decimal_adjust(),
            Main::Cpl => self.complement(),
            Main::Scf => self.set_carries(C, before),
            Main::Ccf => self.set_carries(if self.f & C != 0 { H } else { C }, before),

            Main::Jp(condition) => {
                self.wz = self.operand_word(bus);
                if self.holds(condition) {
                    self.pc = self.wz;
                }
            }
            Main::JpHl => self.pc = *self.pointer(index),
            Main::Jr(condition) => self.jump_relative(bus, self.holds(condition)),
            Main::Djnz => {
                self.linger(bus, 1);
                self.bc = self.bc.wrapping_sub(0x100);
                self.jump_relative(bus, self.bc > 0xff);
            }
            Main::Call(condition) => {
                self.wz = self.operand_word(bus);
                if self.holds(condition) {
                    self.linger_on_operand(bus, 1);
                    self.call(bus, self.wz);
                }
            }
            Main::Ret(condition) => {
                if condition != Condition::Always {
                    self.linger(bus, 1);
                }
                if self.holds(condition) {
                    let address = self.pop(bus);
                    self.jump(address);
                }
            }
            Main::Rst(address) => {
                self.linger(bus, 1);
                self.call(bus, address.into());
            }

            Main::In => {
                let port = u16::from_be_bytes([self.a, self.operand(bus)]);
                (self.a, self.wz) = (bus.input(self, port), port.wrapping_add(1));
            }
            Main::Out => {
                let port = u16::from_be_bytes([self.a, self.operand(bus)]);
                bus.output(self, port, self.a);
                self.latch_a_after(port);
            }
        }
    }

    /// Beside `(ix+d)`, H and L are themselves.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(&mut self, bus: &mut impl Bus, to: Place, from: Place, index: Index) {
        if to == Place::Memory {
            let address = self.memory_address(bus, index);
            let value = self.register(from, Index::Hl);
            bus.write(self, address, value);
        } else {
            let value = self.read_place(bus, from, index);
            match from {
                Place::Memory => self.set_register(to, Index::Hl, value),
                _ => self.set_register(to, index, value),
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load_immediate(&mut self, bus: &mut impl Bus, to: Place, index: Index) {
        if to != Place::Memory {
            let value = self.operand(bus);
            self.set_register(to, index, value);
        } else if index == Index::Hl {
            let value = self.operand(bus);
            bus.write(self, self.hl, value);
        } else {
            // The addition overlaps the read of the value.
            let (address, value) = (self.displace(bus, index), self.operand(bus));
            self.linger_on_operand(bus, 2);
            bus.write(self, address, value);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load_a(&mut self, bus: &mut impl Bus, address: u16) {
        (self.a, self.wz) = (bus.read(self, address, Read), address.wrapping_add(1));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store_a(&mut self, bus: &mut impl Bus, address: u16) {
        bus.write(self, address, self.a);
        self.latch_a_after(address);
    }

    /// A passes through W on its way out.
    #[inline(always)]
    fn latch_a_after(&mut self, address: u16) {
        self.wz = u16::from_be_bytes([self.a, address.wrapping_add(1) as u8]);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn exchange_with_stack(&mut self, bus: &mut impl Bus, index: Index) {
        let (above, [low, high]) = (self.sp.wrapping_add(1), self.pointer(index).to_le_bytes());
        self.wz = read_word(self, bus, self.sp);
        bus.idle(above, 1);
        bus.write(self, above, high);
        bus.write(self, self.sp, low);
        bus.idle(self.sp, 2);
        *self.pointer(index) = self.wz;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn count_place(&mut self, bus: &mut impl Bus, place: Place, index: Index, down: bool) {
        if place == Place::Memory {
            let address = self.memory_address(bus, index);
            let value = bus.read(self, address, Read);
            bus.idle(address, 1);
            let result = self.count(value, down);
            bus.write(self, address, result);
        } else {
            let value = self.register(place, index);
            let result = self.count(value, down);
            self.set_register(place, index, result);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn jump_relative(&mut self, bus: &mut impl Bus, taken: bool) {
        let offset = self.operand(bus) as i8;
        if taken {
            self.linger_on_operand(bus, 5);
            self.jump(self.pc.wrapping_add_signed(offset.into()));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn call(&mut self, bus: &mut impl Bus, address: u16) {
        self.push(bus, self.pc);
        self.jump(address);
    }
}
