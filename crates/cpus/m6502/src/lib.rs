//! The NMOS 6502, and so the 6507 and the 6502C. Internal to Backporch.
//!
//! The [`Cpu`] runs an instruction at a time and makes one call to its [`Bus`] for every cycle,
//! dummy cycles included. It keeps no clock: the bus owns time.
//!
//! One table, read through [`Opcode::of`], drives both execution and the disassembler. In a release
//! build [`Cpu::step`] folds that table into one jump, with the bus inlined at every cycle; a debug
//! build leaves inlining to the compiler, to keep builds short.

mod addressing;
mod alu;
mod bus;
mod control;
mod cpu;
mod disassembler;
mod execute;
mod flags;
mod interrupts;
mod mnemonic;
mod opcodes;
mod processor;
mod registers;

pub use bus::Bus;
pub use cpu::Cpu;
pub use disassembler::Instruction;
pub use mnemonic::Mnemonic;
pub use opcodes::{Mode, Opcode};
pub use processor::PROCESSOR;
pub use registers::REGISTER_NAMES;
