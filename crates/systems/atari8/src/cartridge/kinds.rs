//! The kinds of cartridge, under the numbers that CAR files give them.
//!
//! Each has one register, which is a bank's number or [`OFF`]; a rule for what an access to `$D5xx`
//! does to that; and a layout for what it shows.

/// The register when the cartridge has let go of the computer's memory, and when it shows no ROM.
pub const OFF: u16 = 0xffff;
pub const EMPTY: u16 = 0xfffe;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// An 8K bank at `$A000`, or at `$8000`.
    High,
    Low,
    /// A 16K bank.
    Whole,
    /// An 8K bank at `$8000`, and the last at `$A000`.
    LastHigh,
    /// A 4K bank at `$A000`, and this one at `$B000`.
    Oss(u16),
    /// Two 4K banks, each with two bits of the register, and the last 8K at `$A000`.
    BountyBob,
    /// A 16K bank whose halves are switched apart.
    Sic,
    /// Two cartridges, one on the other, each with a byte of the register. The second version has 16K banks too.
    Side {
        is_second: bool,
    },
}

/// The register after an access: given it, the address's low byte, and any byte that is written.
type Rule = fn(u16, u8, Option<u8>) -> u16;

pub struct Kind {
    /// The value of the option `mapper`.
    pub name: &'static str,
    pub title: &'static str,
    /// Its CAR numbers, each with the size in kilobytes.
    pub types: &'static [(u32, usize)],
    pub layout: Layout,
    /// The register at power-on.
    pub first: u16,
    pub rule: Rule,
    /// The register can be read from `$D500` to `$D51F`.
    pub is_readable: bool,
    /// A 4K ROM is in both halves of its 8K.
    pub ignores_a12: bool,
}

/// A bank, unless a bit that turns the cartridge off is set.
fn unless(bits: u8, off: u8) -> u16 {
    if bits & off != 0 { OFF } else { bits.into() }
}

/// Sixteen addresses from `base`: eight banks from the last, and then off.
fn descending(now: u16, address: u8, base: u8) -> u16 {
    if address & 0xf0 == base {
        unless(address & 15 ^ 7, 8)
    } else {
        now
    }
}

/// The two-chip OSS board, given the numbers in the file of the banks that its manual calls 3 and 4.
/// Two addresses select both chips at once, and are of no use.
fn two_chips(address: u8, third: u16, fourth: u16) -> u16 {
    match address & 15 {
        0 | 1 => 0,
        3 | 7 => third,
        4 | 5 => fourth,
        2 | 6 => EMPTY,
        _ => OFF,
    }
}

const fn kind(
    (name, title): (&'static str, &'static str),
    types: &'static [(u32, usize)],
    layout: Layout,
    rule: Rule,
) -> Kind {
    Kind {
        name,
        title,
        types,
        layout,
        first: 0,
        rule,
        is_readable: false,
        ignores_a12: false,
    }
}

/// SIDE's lower cartridge has its register at one of two addresses.
fn stacked(now: u16, address: u8, data: Option<u8>, lower: u8) -> u16 {
    match (data, now.to_le_bytes()) {
        (Some(data), [_, upper]) if address == lower => u16::from_le_bytes([data, upper]),
        (Some(data), [lower, _]) if address == 0xe4 => u16::from_le_bytes([lower, data]),
        _ => now,
    }
}

/// For a kind that CAR files have no number for.
const UNNUMBERED: u32 = u32::MAX;

const FIXED: Rule = |now, _, _| now;
const ONCE: Rule = |_, _, _| OFF;
const BY_DATA: Rule = |now, _, data| data.map_or(now, |it| unless(it, 0x80));
const BY_ADDRESS: Rule = |_, address, _| unless(address, 0x80);

#[rustfmt::skip]
pub static KINDS: [Kind; 33] = {
    use Layout::*;
    [
        kind(("8k", "Standard"), &[(1, 8), (57, 2), (58, 4)], High, FIXED),
        kind(("16k", "Standard 16K"), &[(2, 16)], Whole, FIXED),
        kind(("right", "Right slot"), &[(21, 8), (53, 8), (59, 4)], Low, FIXED),
        kind(("xegs", "XEGS"), &[(12, 32), (13, 64), (14, 128), (23, 256), (24, 512), (25, 1024)], LastHigh,
            |now, _, data| data.map_or(now, u16::from)),
        kind(("xegs-high", "XEGS, banks 8 to 15"), &[(67, 64)], LastHigh,
            |now, _, data| data.map_or(now, |it| if it & 8 == 0 { EMPTY } else { it.into() })),
        kind(("xegs-switchable", "Switchable XEGS"), &[(33, 32), (34, 64), (35, 128), (36, 256), (37, 512), (38, 1024)], LastHigh, BY_DATA),
        kind(("db", "DB"), &[(5, 32)], LastHigh, |_, address, _| address.into()),
        kind(("oss-034m", "OSS, two chips, in the old order"), &[(3, 16)], Oss(3), |_, address, _| two_chips(address, 1, 2)),
        kind(("oss-043m", "OSS, two chips"), &[(45, 16)], Oss(3), |_, address, _| two_chips(address, 2, 1)),
        Kind { first: 1, ..kind(("oss-m091", "OSS, one chip"), &[(15, 16), (44, 8)], Oss(0),
            |_, address, _| [1, 3, OFF, 2][usize::from(address & 1 | address >> 2 & 2)]) },
        kind(("williams", "Williams"), &[(8, 64), (22, 32), (76, 16)], High,
            |now, address, _| if address < 0x10 { unless(address, 8) } else { now }),
        kind(("express", "Express"), &[(9, 64)], High, |now, address, _| descending(now, address, 0x70)),
        kind(("diamond", "Diamond"), &[(10, 64)], High, |now, address, _| descending(now, address, 0xd0)),
        kind(("sdx", "SpartaDOS X"), &[(11, 64)], High, |now, address, _| descending(now, address, 0xe0)),
        kind(("sdx-128", "SpartaDOS X 128K"), &[(43, 128)], High,
            |now, address, _| match descending(now, address | 0x10, 0xf0) {
                bank @ 0..8 if address & 0xf0 == 0xe0 => bank + 8,
                bank => bank,
            }),
        kind(("atarimax", "Atarimax 1 Mbit"), &[(41, 128)], High,
            |now, address, _| if address < 0x20 { unless(address, 0x10) } else { now }),
        kind(("atarimax-8", "Atarimax 8 Mbit"), &[(75, 1024), (104, 8), (105, 16), (106, 32), (107, 64), (108, 128), (109, 256), (110, 512), (111, 1024)], High, BY_ADDRESS),
        Kind { first: 0x7f, ..kind(("atarimax-8-old", "Atarimax 8 Mbit, first version"), &[(42, 1024)], High, BY_ADDRESS) },
        kind(("megacart", "MegaCart"), &[(26, 16), (27, 32), (28, 64), (29, 128), (30, 256), (31, 512), (32, 1024), (64, 2048)], Whole, BY_DATA),
        Kind { first: 254, is_readable: true, ..kind(("megacart-4m", "Flash MegaCart"), &[(63, 4096)], Whole,
            |now, address, data| match data.filter(|_| address < 0x20) {
                Some(255) => OFF,
                bank => bank.map_or(now, u16::from),
            }) },
        kind(("megamax", "MegaMax"), &[(61, 2048)], Whole, BY_ADDRESS),
        Kind { is_readable: true, ..kind(("sic", "SIC!"), &[(54, 128), (55, 256), (56, 512)], Sic,
            |now, address, data| data.filter(|_| address < 0x20).map_or(now, u16::from)) },
        kind(("atrax", "Atrax, decoded"), &[(17, 128)], High, BY_DATA),
        kind(("turbosoft", "Turbosoft"), &[(50, 64), (51, 128)], High, |_, address, _| unless(address, 0x10)),
        kind(("phoenix", "Phoenix"), &[(39, 8)], High, ONCE),
        Kind { ignores_a12: true, ..kind(("blizzard-4k", "Blizzard 4K"), &[(46, 4)], High, ONCE) },
        kind(("blizzard", "Blizzard 16K"), &[(40, 16)], Whole, ONCE),
        kind(("blizzard-32k", "Blizzard 32K"), &[(60, 32)], High, |now, _, _| if now < 3 { now + 1 } else { OFF }),
        kind(("ultracart", "Ultracart"), &[(52, 32)], High, |now, _, _| if now == 3 { OFF } else { now.wrapping_add(1) }),
        kind(("adawliah", "aDawliah"), &[(69, 32), (70, 64)], High, |now, _, _| now.wrapping_add(1) & 7),
        kind(("bounty-bob", "Bounty Bob Strikes Back"), &[(18, 40)], BountyBob, FIXED),
        kind(("side", "SIDE"), &[(UNNUMBERED, 512)], Side { is_second: false }, |now, address, data| stacked(now, address, data, 0xe0)),
        kind(("side2", "SIDE 2"), &[(UNNUMBERED, 512)], Side { is_second: true }, |now, address, data| stacked(now, address, data, 0xe1)),
    ]
};

/// The values of the option `mapper`.
pub static NAMES: [&str; KINDS.len() + 1] = {
    let (mut names, mut index) = (["auto"; KINDS.len() + 1], 0);
    while index < KINDS.len() {
        names[index + 1] = KINDS[index].name;
        index += 1;
    }
    names
};

impl Kind {
    pub fn named(name: &str) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.name == name)
    }

    pub fn takes(&self, size: usize) -> bool {
        self.types
            .iter()
            .any(|(_, kilobytes)| kilobytes * 1024 == size)
    }
}
