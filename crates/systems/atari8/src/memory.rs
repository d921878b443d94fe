//! RAM, the ROMs and the MMU.
//!
//! Everything that can be read lies in one array, and a table for each kind of access leads into it
//! from each 2K page. Where nothing is there, or a chip is, the table leads off the array's end, so
//! that one bounds check finds those too. A cartridge's banks are copied in as they are selected.

use crate::model::{Config, Expansion};
use std::ops::Range;

pub const PAGE: usize = 0x800;
pub const BANK: usize = 0x4000;

/// Where things are in the array. RAM is last: 64K, and then any extended banks.
pub const OS: usize = 0;
pub const BASIC: usize = 0x4000;
pub const CARTRIDGE: usize = 0x6000;
pub const RAM: usize = 0xa000;

const NOWHERE: usize = usize::MAX / 4;

/// PORTB's bits on an XL or XE.
pub mod portb {
    pub const OS_ROM: u8 = 0x01;
    pub const NO_BASIC: u8 = 0x02;
    pub const NO_CPU_BANK: u8 = 0x10;
    pub const NO_ANTIC_BANK: u8 = 0x20;
    pub const NO_SELF_TEST: u8 = 0x80;
}

/// What to add to an address for its place in the array.
type Table = [usize; 32];

#[derive(Clone)]
pub struct Memory {
    pub bytes: Box<[u8]>,
    pub reads: Table,
    pub writes: Table,
    fetches: Table,
    /// A bit for each page in which a sparse probe wants some reads, and `reads` without those.
    probed: u32,
    pub unprobed: Table,
}

/// Which halves of `$8000` to `$BFFF` a cartridge has taken, and whether it watches reads of the first.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Claim {
    pub halves: [bool; 2],
    pub is_watching: bool,
}

#[inline(always)]
pub fn place(table: &Table, address: u16) -> usize {
    table[usize::from(address) / PAGE].wrapping_add(address.into())
}

fn lead(table: &mut Table, addresses: Range<usize>, start: usize) {
    table[addresses.start / PAGE..addresses.end / PAGE].fill(start.wrapping_sub(addresses.start));
}

impl Memory {
    pub fn new(config: &Config, roms: &[u8]) -> Self {
        let mut bytes = vec![0; RAM + 0x10000 + config.expansion.banks() * BANK];
        bytes[..CARTRIDGE].copy_from_slice(roms);
        Self {
            bytes: bytes.into(),
            reads: [NOWHERE; 32],
            writes: [NOWHERE; 32],
            fetches: [NOWHERE; 32],
            probed: 0,
            unprobed: [NOWHERE; 32],
        }
    }

    pub fn ram(&self) -> &[u8] {
        &self.bytes[RAM..]
    }

    pub fn ram_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[RAM..]
    }

    /// Where the CPU's reads of an address lead, unless that is to a chip or to nothing.
    pub fn locate(&self, address: u16) -> Option<usize> {
        Some(place(&self.reads, address)).filter(|place| *place < self.bytes.len())
    }

    /// The same for ANTIC's.
    pub fn locate_fetch(&self, address: u16) -> Option<usize> {
        Some(place(&self.fetches, address)).filter(|place| *place < self.bytes.len())
    }

    /// A byte of RAM or ROM, as the CPU sees it.
    pub fn byte(&self, address: u16) -> u8 {
        self.locate(address).map_or(0xff, |place| self.bytes[place])
    }

    pub fn word(&self, address: u16) -> u16 {
        u16::from_le_bytes([self.byte(address), self.byte(address.wrapping_add(1))])
    }

    /// A byte, as ANTIC sees it.
    #[inline]
    pub fn fetch(&self, address: u16) -> u8 {
        *self
            .bytes
            .get(place(&self.fetches, address))
            .unwrap_or(&0xff)
    }

    /// The 1K around an address, as ANTIC sees it.
    #[inline]
    pub fn kilobyte(&self, address: u16) -> &[u8; 0x400] {
        let bytes = self.bytes.get(place(&self.fetches, address & 0xfc00)..);
        bytes
            .and_then(<[u8]>::first_chunk)
            .unwrap_or(&[0xff; 0x400])
    }

    /// Sets the tables up for what the PIA's port B and the cartridge ask for.
    pub fn map(&mut self, config: &Config, mut port: u8, claim: Claim) {
        let (mut reads, mut writes) = ([RAM; 32], [RAM; 32]);
        let Expansion {
            bank_bits,
            antic_apart,
            ..
        } = config.expansion;
        let has_bank = |bit: u8| bank_bits != 0 && port & bit == 0;
        let cpu_has_bank = has_bank(portb::NO_CPU_BANK);
        let antic_has_bank = if antic_apart {
            has_bank(portb::NO_ANTIC_BANK)
        } else {
            cpu_has_bank
        };
        let bank = RAM + 0x10000 + config.expansion.bank(port) * BANK;
        if cpu_has_bank {
            lead(&mut reads, 0x4000..0x8000, bank);
            writes = reads;
        }
        // A bit that chooses the bank has no other meaning while one is showing.
        if cpu_has_bank || antic_has_bank {
            port |= bank_bits;
        }
        let is_xl = config.model.is_xl();
        let has_os = !is_xl || port & portb::OS_ROM != 0;
        let self_test = is_xl && has_os && port & portb::NO_SELF_TEST == 0;
        let basic = match is_xl {
            true => config.has_basic && port & portb::NO_BASIC == 0,
            false => config.starts_basic,
        };
        let overlays = [
            (self_test, 0x5000..0x5800, OS + 0x1000),
            (basic, 0xa000..0xc000, BASIC),
            (claim.halves[0], 0x8000..0xa000, CARTRIDGE),
            (claim.halves[1], 0xa000..0xc000, CARTRIDGE + 0x2000),
            (has_os, 0xc000..0x10000, OS),
            (!is_xl, 0xc000..0xd000, NOWHERE),
            (true, 0xd000..0xd800, NOWHERE),
        ];
        for (_, addresses, start) in overlays.into_iter().filter(|it| it.0) {
            lead(&mut reads, addresses.clone(), start);
            lead(&mut writes, addresses, NOWHERE);
        }
        self.fetches = reads;
        if antic_has_bank != cpu_has_bank {
            let start = if antic_has_bank { bank } else { RAM + 0x4000 };
            lead(&mut self.fetches, 0x4000..0x8000, start);
            if self_test {
                self.fetches[0x5000 / PAGE] = reads[0x5000 / PAGE];
            }
        }
        if claim.is_watching {
            lead(&mut reads, 0x8800..0x9000, NOWHERE);
            lead(&mut reads, 0x9800..0xa000, NOWHERE);
        }
        (self.reads, self.writes) = (reads, writes);
        self.map_unprobed();
    }

    /// Keeps `unprobed` from leading to these addresses.
    pub fn probe(&mut self, reads: &[Range<u32>]) {
        let pages = |it: &Range<u32>| it.start / PAGE as u32..it.end.div_ceil(PAGE as u32);
        self.probed = (reads.iter().flat_map(pages)).fold(0, |probed, page| probed | 1 << page);
        self.map_unprobed();
    }

    fn map_unprobed(&mut self) {
        self.unprobed = std::array::from_fn(|page| match self.probed >> page & 1 {
            0 => self.reads[page],
            _ => NOWHERE,
        });
    }
}
