//! The NMOS Zilog Z80. Internal to Backporch.
//!
//! The [`Cpu`] runs an instruction at a time and makes one call to its [`Bus`] for every machine
//! cycle, and for every stretch of idle T-states with the address that is then on its pins. It keeps
//! no clock: the bus owns time.
//!
//! The decoders in [`opcodes`] drive both execution and the disassembler. In a release build
//! [`Cpu::step`] folds them into one jump for each byte, with the bus inlined at every cycle.

mod alu;
mod bits;
mod blocks;
mod bus;
mod cpu;
mod cycles;
mod disassembler;
mod execute;
mod extended;
pub mod flags;
mod interrupts;
pub mod opcodes;
mod processor;
mod timing;

pub use bus::Bus;
pub use cpu::{Cpu, Phase};
pub use disassembler::{Flow, Instruction};
pub use processor::PROCESSOR;
