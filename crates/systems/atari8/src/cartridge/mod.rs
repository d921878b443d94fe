//! A cartridge: a ROM, seen through four windows of 4K from `$8000`.

pub mod image;
pub mod kinds;

use crate::memory::{CARTRIDGE, Claim, Memory};
use backporch_core::{Result, state};
use kinds::{EMPTY, Kind, Layout, OFF};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

pub const WINDOW: usize = 0x1000;

/// What changes in a cartridge.
#[derive(Clone, Serialize, Deserialize)]
pub struct Banking {
    pub register: u16,
    /// What has been poked into the ROM.
    patches: BTreeMap<u32, u8>,
}

#[derive(Clone)]
pub struct Cartridge {
    pub kind: &'static Kind,
    pub rom: Arc<[u8]>,
    unpatched: Arc<[u8]>,
    pub banking: Banking,
    /// The 4K of ROM that has been copied into each window, or `EMPTY`.
    copied: [u16; 4],
}

/// The 8K banks at `$8000` and `$A000`. The upper cartridge shows only if the lower is off and lets
/// it, and it counts its banks from the ROM's middle.
fn side_banks(register: u16, has_wide_banks: bool) -> [u16; 2] {
    let [lower, upper] = register.to_le_bytes().map(u16::from);
    let (bank, is_wide) = (upper & 0x3f ^ 0x20, has_wide_banks && upper & 0x40 != 0);
    let when = |is_on: bool, bank| if is_on { bank } else { OFF };
    match lower >> 6 {
        0 | 1 => [OFF, lower & 0x3f],
        2 => [
            when(is_wide, bank & !1),
            when(upper & 0x80 == 0, bank | u16::from(is_wide)),
        ],
        _ => [OFF; 2],
    }
}

impl Cartridge {
    pub fn new(kind: &'static Kind, rom: &[u8]) -> Self {
        // A small ROM is at the top of its 8K, unless it ignores A12.
        let rom: Arc<[u8]> = match 0x2000_usize.saturating_sub(rom.len()) {
            0 => rom.into(),
            _ if kind.ignores_a12 => rom.repeat(2).into(),
            lacking => [&vec![0xff; lacking], rom].concat().into(),
        };
        Self {
            kind,
            unpatched: rom.clone(),
            rom,
            banking: Banking {
                register: kind.first,
                patches: BTreeMap::new(),
            },
            copied: [OFF; 4],
        }
    }

    pub fn resume(&mut self, banking: Banking) -> Result<()> {
        (self.rom, self.copied) = (self.unpatched.clone(), [OFF; 4]);
        for (&offset, &value) in &banking.patches {
            state::check(
                (offset as usize) < self.rom.len(),
                "a poke to the cartridge",
            )?;
            Arc::make_mut(&mut self.rom)[offset as usize] = value;
        }
        self.banking = banking;
        Ok(())
    }

    pub fn patch(&mut self, offset: usize, value: u8) {
        Arc::make_mut(&mut self.rom)[offset] = value;
        self.banking.patches.insert(offset as u32, value);
        self.copied = [OFF; 4];
    }

    /// Whether the OS hands over to it before it has set anything up.
    pub fn is_diagnostic(&self) -> bool {
        self.offset(0xbffd)
            .is_some_and(|offset| self.rom[offset] & 0x80 != 0)
    }

    /// The bytes in a bank.
    pub fn bank_size(&self) -> usize {
        match self.kind.layout {
            Layout::Oss(_) | Layout::BountyBob => WINDOW,
            Layout::High | Layout::Low | Layout::LastHigh | Layout::Side { .. } => 2 * WINDOW,
            Layout::Whole | Layout::Sic => 4 * WINDOW,
        }
    }

    /// Which 4K of the ROM each window shows; or `OFF`, or `EMPTY`.
    pub fn windows(&self) -> [u16; 4] {
        let (register, count) = (self.banking.register, (self.rom.len() / WINDOW) as u16);
        let part = |bank: u16, length: u16, index: u16| match bank {
            OFF | EMPTY => bank,
            _ => (bank.wrapping_mul(length) % count + index) % count,
        };
        let half = |bank| [part(bank, 2, 0), part(bank, 2, 1)];
        let whole = |bank| [0, 2].map(|start| [part(bank, 4, start), part(bank, 4, start + 1)]);
        let [[first, second], [third, fourth]] = match self.kind.layout {
            _ if register == OFF => [half(OFF); 2],
            Layout::High => [half(OFF), half(register)],
            Layout::Low => [half(register), half(OFF)],
            Layout::Whole => whole(register),
            Layout::LastHigh => [half(register), half(count / 2 - 1)],
            Layout::Oss(fixed) => [half(OFF), [part(register, 1, 0), fixed]],
            Layout::BountyBob => [[register & 3, 4 + (register >> 2 & 3)], [8, 9]],
            Layout::Side { is_second } => side_banks(register, is_second).map(half),
            Layout::Sic => [
                whole(if register & 0x20 != 0 {
                    register & 0x1f
                } else {
                    OFF
                })[0],
                whole(if register & 0x40 == 0 {
                    register & 0x1f
                } else {
                    OFF
                })[1],
            ],
        };
        [first, second, third, fourth]
    }

    /// Where in the ROM an address leads, if it does.
    pub fn offset(&self, address: u16) -> Option<usize> {
        let window = *self
            .windows()
            .get(usize::from(address.checked_sub(0x8000)?) / WINDOW)?;
        (window < EMPTY).then(|| usize::from(window) * WINDOW + usize::from(address) % WINDOW)
    }

    /// Copies what is showing into memory.
    pub fn show(&mut self, memory: &mut Memory) -> Claim {
        let windows = self.windows();
        let places = memory.bytes[CARTRIDGE..].as_chunks_mut::<WINDOW>().0;
        for ((window, copied), place) in windows.iter().zip(&mut self.copied).zip(places) {
            if *window != OFF && std::mem::replace(copied, *window) != *window {
                *place = *self
                    .rom
                    .as_chunks()
                    .0
                    .get(usize::from(*window))
                    .unwrap_or(&[0xff; WINDOW]);
            }
        }
        Claim {
            halves: [windows[0] != OFF, windows[2] != OFF],
            is_watching: self.kind.layout == Layout::BountyBob,
        }
    }

    /// The register as an access to any address would leave it.
    pub fn after(&self, address: u16, written: Option<u8>) -> u16 {
        let register = self.banking.register;
        match address {
            0xd500..0xd600 => (self.kind.rule)(register, address as u8, written),
            0x8ff6..=0x8ff9 | 0x9ff6..=0x9ff9 if self.kind.layout == Layout::BountyBob => {
                let shift = 2 * (address >> 12 & 1);
                register & !(3 << shift) & 15 | ((address & 15) - 6) << shift
            }
            _ => register,
        }
    }

    /// What it puts on the bus at an address that memory does not lead to, if anything.
    pub fn peek(&self, address: u16) -> Option<u8> {
        let is_side2 = self.kind.layout == Layout::Side { is_second: true };
        match address {
            0xd500..0xd520 if self.kind.is_readable => Some(self.banking.register as u8),
            0xd5e1 if is_side2 => Some(self.banking.register.to_le_bytes()[0]),
            0xd5e4 if is_side2 => Some(self.banking.register.to_le_bytes()[1]),
            _ => self.offset(address).map(|offset| self.rom[offset]),
        }
    }
}
