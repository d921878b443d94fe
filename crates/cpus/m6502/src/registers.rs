//! The registers by name, for a system's device tree.

use crate::Cpu;

/// The last four are MAME's.
pub const REGISTER_NAMES: [&str; 10] = [
    "PC", "A", "X", "Y", "SP", "P", "CURPC", "GENPC", "CURFLAGS", "IR",
];

impl Cpu {
    /// The value of one of [`REGISTER_NAMES`]. IR is the byte at PC, which `peek` gives.
    #[inline]
    pub fn register(&self, name: &str, peek: impl FnOnce(u16) -> u8) -> u16 {
        u16::from(match name {
            "A" => self.a,
            "X" => self.x,
            "Y" => self.y,
            "SP" => self.sp,
            "P" | "CURFLAGS" => self.status(),
            "IR" => peek(self.pc),
            _ => return self.pc,
        })
    }

    /// Sets any of them but IR.
    pub fn set_register(&mut self, name: &str, value: u16) {
        match name {
            "A" => self.a = value as u8,
            "X" => self.x = value as u8,
            "Y" => self.y = value as u8,
            "SP" => self.sp = value as u8,
            "P" | "CURFLAGS" => self.set_status(value as u8),
            "IR" => {}
            _ => self.pc = value,
        }
    }
}
