//! The processor status register, P.
//!
//! The flags are kept apart, in the form that is cheapest to set. They are compared, shown and
//! stored as the byte that they make up.

use serde::{Deserialize, Serialize};
use std::fmt::{self, Debug};

const CARRY: u8 = 0x01;
const ZERO: u8 = 0x02;
const IRQ_DISABLE: u8 = 0x04;
const DECIMAL: u8 = 0x08;
/// Not a flag: this bit exists only in the copy of P that BRK and PHP push.
pub(crate) const BREAK: u8 = 0x10;
const ALWAYS_SET: u8 = 0x20;
pub(crate) const OVERFLOW: u8 = 0x40;
pub(crate) const SIGN: u8 = 0x80;

/// While instructions run this is only ever borrowed. Passed by value it becomes one integer, and
/// the compiler then keeps it packed in one host register, masking and shifting for every flag.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(from = "u8", into = "u8")]
pub(crate) struct Flags {
    /// The last result. Z is set if the low byte is zero, and N if either byte is negative, which
    /// leaves room for both at once.
    result: u16,
    pub carry: bool,
    pub overflow: bool,
    pub decimal: bool,
    pub irq_disable: bool,
}

impl Flags {
    /// Only I is set.
    pub fn at_power_on() -> Self {
        IRQ_DISABLE.into()
    }

    /// See [`Cpu::copy_fields`](crate::Cpu::copy_fields).
    #[inline(always)]
    pub fn copy_fields(&mut self, from: &Self) {
        self.result = from.result;
        self.carry = from.carry;
        self.overflow = from.overflow;
        self.decimal = from.decimal;
        self.irq_disable = from.irq_disable;
    }

    /// Sets N and Z from a result, and hands it back.
    #[inline(always)]
    pub fn note(&mut self, result: u8) -> u8 {
        self.result = result.into();
        result
    }

    #[inline(always)]
    pub fn set_negative_and_zero(&mut self, negative: bool, zero: bool) {
        self.result = u16::from(negative) << 15 | u16::from(!zero);
    }

    #[inline(always)]
    pub fn negative(&self) -> bool {
        self.result & u16::from_le_bytes([SIGN, SIGN]) != 0
    }

    #[inline(always)]
    pub fn zero(&self) -> bool {
        self.result as u8 == 0
    }

    #[inline(always)]
    pub fn byte(&self) -> u8 {
        let bit = |set: bool, bit: u8| if set { bit } else { 0 };
        bit(self.negative(), SIGN)
            | bit(self.overflow, OVERFLOW)
            | ALWAYS_SET
            | bit(self.decimal, DECIMAL)
            | bit(self.irq_disable, IRQ_DISABLE)
            | bit(self.zero(), ZERO)
            | bit(self.carry, CARRY)
    }

    #[inline(always)]
    pub fn set_byte(&mut self, byte: u8) {
        self.set_negative_and_zero(byte & SIGN != 0, byte & ZERO != 0);
        self.overflow = byte & OVERFLOW != 0;
        self.decimal = byte & DECIMAL != 0;
        self.irq_disable = byte & IRQ_DISABLE != 0;
        self.carry = byte & CARRY != 0;
    }
}

impl From<u8> for Flags {
    fn from(byte: u8) -> Self {
        let mut flags = Self::default();
        flags.set_byte(byte);
        flags
    }
}

impl From<Flags> for u8 {
    fn from(flags: Flags) -> Self {
        flags.byte()
    }
}

impl PartialEq for Flags {
    fn eq(&self, other: &Self) -> bool {
        self.byte() == other.byte()
    }
}

impl Eq for Flags {}

impl Debug for Flags {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:#010b}", self.byte())
    }
}
