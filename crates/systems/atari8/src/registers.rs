//! The registers that tools can see, under the data sheets' names.

use backporch_core::tree::{Register, RegisterId};

/// They come in groups. An identifier is a group and a place in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Cpu,
    /// A chip's, by address: as they are written, and as they are read. A gap has no name.
    Written(Chip),
    Read(Chip),
    /// ANTIC's counters and the PIA's hidden registers.
    Counters,
    Ports,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chip {
    Gtia,
    Pokey,
    SecondPokey,
    Antic,
}

impl Chip {
    pub fn address(self) -> u16 {
        [0xd000, 0xd200, 0xd210, 0xd400][self as usize]
    }
}

impl Group {
    #[rustfmt::skip]
    const ALL: [Self; 11] = {
        use {Chip::*, Group::*};
        [
            Cpu, Counters, Ports, Written(Gtia), Read(Gtia), Written(Pokey), Read(Pokey),
            Written(SecondPokey), Read(SecondPokey), Written(Antic), Read(Antic),
        ]
    };

    #[rustfmt::skip]
    pub fn names(self) -> &'static [&'static str] {
        match self {
            // The last four are MAME's.
            Self::Cpu => &backporch_m6502::REGISTER_NAMES,
            Self::Counters => &["HPOS", "VPOS", "DLIST", "MEMSCAN", "INSTRUCTION", "ROW", "CPU_CYCLES"],
            Self::Ports => &["PORTA", "PORTB", "PACTL", "PBCTL", "DDRA", "DDRB"],
            Self::Written(Chip::Gtia) => &[
                "HPOSP0", "HPOSP1", "HPOSP2", "HPOSP3", "HPOSM0", "HPOSM1", "HPOSM2", "HPOSM3",
                "SIZEP0", "SIZEP1", "SIZEP2", "SIZEP3", "SIZEM", "GRAFP0", "GRAFP1", "GRAFP2",
                "GRAFP3", "GRAFM", "COLPM0", "COLPM1", "COLPM2", "COLPM3", "COLPF0", "COLPF1",
                "COLPF2", "COLPF3", "COLBK", "PRIOR", "VDELAY", "GRACTL", "HITCLR", "CONSPK",
            ],
            Self::Read(Chip::Gtia) => &[
                "M0PF", "M1PF", "M2PF", "M3PF", "P0PF", "P1PF", "P2PF", "P3PF",
                "M0PL", "M1PL", "M2PL", "M3PL", "P0PL", "P1PL", "P2PL", "P3PL",
                "TRIG0", "TRIG1", "TRIG2", "TRIG3", "PAL", "", "", "", "", "", "", "", "", "", "", "CONSOL",
            ],
            Self::Written(Chip::Pokey | Chip::SecondPokey) => &[
                "AUDF1", "AUDC1", "AUDF2", "AUDC2", "AUDF3", "AUDC3", "AUDF4", "AUDC4",
                "AUDCTL", "STIMER", "SKRES", "POTGO", "", "SEROUT", "IRQEN", "SKCTL",
            ],
            Self::Read(Chip::Pokey | Chip::SecondPokey) => &[
                "POT0", "POT1", "POT2", "POT3", "POT4", "POT5", "POT6", "POT7",
                "ALLPOT", "KBCODE", "RANDOM", "", "", "SERIN", "IRQST", "SKSTAT",
            ],
            Self::Written(Chip::Antic) => &[
                "DMACTL", "CHACTL", "DLISTL", "DLISTH", "HSCROL", "VSCROL", "", "PMBASE",
                "", "CHBASE", "WSYNC", "", "", "", "NMIEN", "NMIRES",
            ],
            Self::Read(Chip::Antic) => &["", "", "", "", "", "", "", "", "", "", "", "VCOUNT", "PENH", "PENV", "", "NMIST"],
        }
    }

    pub fn id(self, place: u8) -> RegisterId {
        let group = Self::ALL.iter().position(|it| *it == self).unwrap_or(0);
        RegisterId(u16::from_be_bytes([group as u8, place]))
    }

    /// The group, the place and the name of a register.
    pub fn of(register: RegisterId) -> Option<(Self, u8, &'static str)> {
        let [group, place] = register.0.to_be_bytes();
        let group = *Self::ALL.get(usize::from(group))?;
        Some((group, place, group.names().get(usize::from(place))?))
    }

    /// Those of its registers that hold something.
    pub fn registers(self) -> impl Iterator<Item = Register> {
        let is_kept = |name: &str| {
            !["", "HITCLR", "STIMER", "SKRES", "POTGO", "WSYNC", "NMIRES"].contains(&name)
        };
        let named = (0..).zip(self.names()).filter(move |it| is_kept(it.1));
        named.map(move |(place, &name)| Register {
            id: self.id(place),
            name,
            bits: match name {
                "PC" | "CURPC" | "GENPC" | "DLIST" | "MEMSCAN" => 16,
                "VPOS" => 9,
                "CPU_CYCLES" => 64,
                _ => 8,
            },
        })
    }
}
