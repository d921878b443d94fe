//! ROM and RAM, and what the CPU sees of them.
//!
//! The tables lead straight to a byte only where an access has no other effect. Everywhere else
//! they lead off the end of memory, so the bus's one bounds check also finds every special case.

use crate::divide;
use crate::model::{Config, Model};
use std::ops::Range;

/// The size of a ROM, of a bank of RAM and of each quarter of the address space.
pub const BANK: usize = 0x4000;

/// The tables go by halves of those, as DivIDE does.
pub const PAGE: usize = BANK / 2;

/// The bits of the 128K's port `$7FFD`.
pub mod paging {
    pub const RAM: u8 = 0x07;
    pub const SECOND_SCREEN: u8 = 0x08;
    pub const BASIC_ROM: u8 = 0x10;
    pub const LOCK: u8 = 0x20;
}

/// The bits of the +2A's and the +3's port `$1FFD`.
pub mod special {
    pub const ALL_RAM: u8 = 0x01;
    pub const HIGH_ROM: u8 = 0x04;
    pub const MOTOR: u8 = 0x08;

    /// With ALL_RAM, the two bits above it choose one of these.
    pub const BANKS: [[u8; 4]; 4] = [[0, 1, 2, 3], [4, 5, 6, 7], [4, 5, 6, 3], [4, 7, 6, 3]];
}

/// A fetch in these 256 bytes of BASIC's ROM pages TR-DOS in, and one in RAM pages it out.
const DOS_ENTRY: u16 = 0x3d;

const SLOW: u32 = 1 << 30;

/// Leads off the end too, but keeps the start of 256 bytes in which a probe wants some reads.
const PROBED: u32 = 1 << 29;

/// What DivIDE has in the ROM's place: its EEPROM or a bank that cannot be written, and then a bank.
#[derive(Clone, Copy)]
pub struct Shadow {
    pub low: Option<u8>,
    pub high: u8,
    pub is_writable: bool,
}

#[derive(Clone)]
pub struct Memory {
    model: Model,
    /// The model's ROMs, TR-DOS's, DivIDE's EEPROM, the model's RAM, and DivIDE's.
    pub bytes: Box<[u8]>,
    pub ram_start: usize,
    has_dos: bool,
    has_divide: bool,
    paging: u8,
    special: u8,
    is_in_dos: bool,
    shadow: Option<Shadow>,
    /// Where each page of the address space starts.
    starts: [u32; 8],
    /// The same, unless it is contended.
    reads: [u32; 8],
    /// The same, unless it is contended or cannot be written.
    writes: [u32; 8],
    /// Where each 256 bytes start, unless a fetch there is contended or watched, pages, or makes snow.
    fetches: [u32; 256],
    /// For each ROM, a bit for each 256 bytes in which an instruction is watched.
    watched: [u64; 4],
    /// For the length of a run, a bit for each 256 addresses in which a sparse probe wants some reads.
    probed: [u64; 4],
    /// I, which decides where refresh cycles go.
    refresh_page: u8,
    /// Where the bank that the ULA shows starts.
    pub screen_start: usize,
}

impl Memory {
    pub fn new(config: &Config, roms: &[u8], watched: [u64; 4]) -> Self {
        let mut bytes = roms.to_vec();
        bytes.resize(
            roms.len()
                + config.model.ram_size()
                + divide::RAM_SIZE * usize::from(config.has_divide),
            0,
        );
        let mut memory = Self {
            model: config.model,
            bytes: bytes.into(),
            ram_start: roms.len(),
            has_dos: config.has_dos,
            has_divide: config.has_divide,
            paging: 0,
            special: 0,
            is_in_dos: false,
            shadow: None,
            starts: [0; 8],
            reads: [0; 8],
            writes: [0; 8],
            fetches: [0; 256],
            watched,
            probed: [0; 4],
            refresh_page: 0,
            screen_start: 0,
        };
        memory.map();
        memory
    }

    fn ram_end(&self) -> usize {
        self.ram_start + self.model.ram_size()
    }

    pub fn ram(&self) -> &[u8] {
        &self.bytes[self.ram_start..self.ram_end()]
    }

    pub fn ram_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[self.ram_start..][..self.model.ram_size()]
    }

    pub fn divide_ram(&self) -> &[u8] {
        &self.bytes[self.ram_end()..]
    }

    pub fn divide_ram_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[self.ram_start + self.model.ram_size()..]
    }

    /// The ROM that has BASIC, which is the model's last.
    pub fn basic_rom(&self) -> &[u8] {
        &self.bytes[(self.model.roms() - 1) * BANK..][..BANK]
    }

    /// Where a bank starts. One that the model lacks is its first.
    pub fn bank_start(&self, bank: u8) -> usize {
        self.ram_start + self.model.bank_start(bank).unwrap_or(0)
    }

    pub fn paging(&self) -> u8 {
        self.paging
    }

    pub fn special(&self) -> u8 {
        self.special
    }

    pub fn is_in_dos(&self) -> bool {
        self.is_in_dos
    }

    /// Sets the paging latch, locked or not. The 48K has none.
    pub fn page(&mut self, value: u8) {
        self.paging = if self.model.is_128() { value } else { 0 };
        self.map();
    }

    /// The same for the second latch, which only Amstrad's gate array has.
    pub fn page_specially(&mut self, value: u8) {
        self.special = if self.model.has_gate_array() {
            value
        } else {
            0
        };
        self.map();
    }

    pub fn page_dos(&mut self, is_in: bool) {
        self.is_in_dos = is_in && self.has_dos;
        self.map();
    }

    pub fn set_shadow(&mut self, shadow: Option<Shadow>) {
        self.shadow = shadow;
        self.map();
    }

    /// An opcode is about to be fetched, which the Beta interface looks at.
    #[inline]
    pub fn follow_fetch(&mut self, address: u16) {
        let changes = match self.is_in_dos {
            true => usize::from(address) >= BANK,
            false => {
                self.has_dos && address >> 8 == DOS_ENTRY && self.paging & paging::BASIC_ROM != 0
            }
        };
        if changes {
            self.page_dos(!self.is_in_dos);
        }
    }

    fn rom(&self) -> usize {
        match self.is_in_dos {
            true => self.model.roms(),
            false => {
                usize::from(self.paging & paging::BASIC_ROM != 0)
                    + 2 * usize::from(self.special & special::HIGH_ROM != 0)
            }
        }
    }

    fn map(&mut self) {
        let banks = match self.special & special::ALL_RAM {
            0 => [None, Some(5), Some(2), Some(self.paging & paging::RAM)],
            _ => special::BANKS[usize::from(self.special >> 1 & 3)].map(Some),
        };
        for page in 0..8 {
            let bank = banks[page / 2];
            let start =
                (bank.map_or(self.rom() * BANK, |it| self.bank_start(it)) + page % 2 * PAGE) as u32;
            let direct = if bank.is_some_and(|it| self.model.contends(it)) {
                SLOW
            } else {
                start
            };
            (self.starts[page], self.reads[page], self.writes[page]) =
                (start, direct, bank.map_or(SLOW, |_| direct));
        }
        if let Some(Shadow {
            low,
            high,
            is_writable,
        }) = self.shadow.filter(|_| banks[0].is_none())
        {
            let start = |bank: u8| self.ram_end() + usize::from(bank) * PAGE;
            let starts =
                [low.map_or(self.ram_start - PAGE, start), start(high)].map(|it| it as u32);
            self.starts[..2].copy_from_slice(&starts);
            self.reads[..2].copy_from_slice(&starts);
            self.writes[1] = if is_writable { starts[1] } else { SLOW };
        }
        let second = self.paging & paging::SECOND_SCREEN != 0;
        self.screen_start = self.bank_start(if second { 7 } else { 5 });
        self.map_fetches();
    }

    pub fn move_refresh(&mut self, page: u8) {
        if std::mem::replace(&mut self.refresh_page, page) >> 6 != page >> 6 {
            self.map_fetches();
        }
    }

    fn map_fetches(&mut self) {
        if self.is_contended(u16::from(self.refresh_page) << 8) && !self.model.has_gate_array() {
            return self.fetches.fill(SLOW);
        }
        for (pages, start) in self.fetches.chunks_exact_mut(PAGE / 256).zip(self.reads) {
            for (index, page) in (0..).zip(pages) {
                *page = start + index * 256;
            }
        }
        if self.is_in_dos {
            self.fetches[BANK / 256..].fill(SLOW);
        }
        let paged =
            (divide::WATCHED * u64::from(self.has_divide)) | u64::from(self.has_dos) << DOS_ENTRY;
        for page in bits(self.watched[self.rom()] | paged) {
            self.fetches[page] = SLOW;
        }
        for (pages, probed) in self.fetches.chunks_exact_mut(64).zip(self.probed) {
            bits(probed).for_each(|page| pages[page] |= PROBED);
        }
    }

    /// Keeps [`Self::unprobed`] from leading to these addresses, and to no others.
    pub fn probe(&mut self, reads: &[Range<u32>]) {
        let mut probed = [0; 4];
        for page in reads
            .iter()
            .flat_map(|it| it.start / 256..it.end.div_ceil(256))
        {
            probed[page as usize / 64] |= 1 << (page % 64);
        }
        if std::mem::replace(&mut self.probed, probed) != probed {
            self.map_fetches();
        }
    }

    #[inline(always)]
    pub fn is_contended(&self, address: u16) -> bool {
        self.reads[usize::from(address) / PAGE] == SLOW
    }

    #[inline(always)]
    pub fn is_writable(&self, address: u16) -> bool {
        self.is_contended(address) || self.writes[usize::from(address) / PAGE] != SLOW
    }

    /// Where an address is in `bytes`.
    #[inline(always)]
    pub fn locate(&self, address: u16) -> usize {
        through(&self.starts, address)
    }

    /// A byte whose fetch has no other effect, and near which no probe is watching.
    #[inline(always)]
    pub fn unprobed(&self, address: u16) -> Option<u8> {
        let start = self.fetches[usize::from(address >> 8)] as usize;
        self.bytes.get(start + usize::from(address as u8)).copied()
    }

    /// The same, watched or not.
    #[inline(always)]
    pub fn plain_fetch(&self, address: u16) -> Option<u8> {
        let start = (self.fetches[usize::from(address >> 8)] & !PROBED) as usize;
        self.bytes.get(start + usize::from(address as u8)).copied()
    }

    #[inline(always)]
    pub fn plain_read(&self, address: u16) -> Option<u8> {
        self.bytes.get(through(&self.reads, address)).copied()
    }

    #[inline(always)]
    pub fn plain_write(&mut self, address: u16) -> Option<&mut u8> {
        self.bytes.get_mut(through(&self.writes, address))
    }

    #[inline]
    pub fn peek(&self, address: u16) -> u8 {
        self.bytes[self.locate(address)]
    }

    pub fn peek_word(&self, address: u16) -> u16 {
        u16::from_le_bytes([address, address.wrapping_add(1)].map(|address| self.peek(address)))
    }
}

/// The numbers of the bits that are set.
fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then_some(word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

#[inline(always)]
fn through(table: &[u32; 8], address: u16) -> usize {
    let address = usize::from(address);
    table[address / PAGE] as usize + address % PAGE
}
