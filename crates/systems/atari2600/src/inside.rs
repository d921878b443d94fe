//! Looking at the console's memory and registers, and changing them, from outside.

use crate::cartridge::arm::{self, Activity, Microcontroller};
use crate::cartridge::boards::{A12, Board};
use crate::cartridge::map::Source;
use crate::console::{Console, Frame};
use crate::motherboard::{A7, A9, CYCLE, Motherboard};
use crate::nvram::Cells;
use crate::riot::RAM_SIZE;
use crate::tia::Tia;
use crate::tia::address::{READ_NAMES, WRITE_NAMES};
use backporch_arm::{PC, REGISTER_NAMES};
use backporch_core::tree::{RegisterId, SpaceId};
use backporch_core::{Beam, Cell, Clock, Moment, Output, View};
use backporch_m6502::Cpu;

pub const PROGRAM: SpaceId = SpaceId(0);
pub const RIOT_RAM: SpaceId = SpaceId(1);
pub const CARTRIDGE_ROM: SpaceId = SpaceId(2);
pub const CARTRIDGE_RAM: SpaceId = SpaceId(3);
pub const CARTRIDGE_FLASH: SpaceId = SpaceId(4);
pub const ARM_PROGRAM: SpaceId = SpaceId(5);
/// A SaveKey's, in each port.
pub const EEPROMS: [SpaceId; 2] = [SpaceId(6), SpaceId(7)];

/// The registers come in groups. An identifier is a group and a place in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Cpu,
    TiaWrite,
    TiaRead,
    Position,
    Riot,
    Gauge,
    Arm,
    ArmGauge,
}

impl Group {
    const ALL: [Self; 8] = [
        Self::Cpu,
        Self::TiaWrite,
        Self::TiaRead,
        Self::Position,
        Self::Riot,
        Self::Gauge,
        Self::Arm,
        Self::ArmGauge,
    ];

    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Cpu => &backporch_m6502::REGISTER_NAMES,
            Self::TiaWrite => WRITE_NAMES,
            Self::TiaRead => READ_NAMES,
            Self::Position => &["POSP0", "POSP1", "POSM0", "POSM1", "POSBL"],
            // In order of address, from $280.
            Self::Riot => &["SWCHA", "SWACNT", "SWCHB", "SWBCNT", "INTIM", "TIMINT"],
            Self::Gauge => &[
                "LAST_LINES",
                "FRAME_CYCLES",
                "WSYNC_CYCLES",
                "TIMER_READ_CYCLES",
                "READ_AT_WRAP",
                "WRITE_AT_WRAP",
            ],
            Self::Arm => &REGISTER_NAMES,
            // The second is the cycles of the call that is under way, or else of the last.
            Self::ArmGauge => &["CURPC", "CALL_CYCLES", "CYCLES", "T0TC", "T1TC", "MAMCR"],
        }
    }

    pub fn id(self, index: u8) -> RegisterId {
        RegisterId(u16::from_be_bytes([self as u8, index]))
    }

    /// The group, the place and the name of a register.
    pub fn of(register: RegisterId) -> Option<(Self, u8, &'static str)> {
        let [group, index] = register.0.to_be_bytes();
        let group = *Self::ALL.get(usize::from(group))?;
        Some((group, index, group.names().get(usize::from(index))?))
    }
}

const RIOT_REGISTERS: u16 = 0x280;

/// The console at some cycle, which may be in the middle of an instruction.
pub struct Inside<'a> {
    pub cpu: Cpu,
    pub board: &'a Motherboard,
    /// The cartridge's ARM, which the board is behind on while it runs.
    pub arm: Option<&'a Microcontroller>,
    pub now: Clock,
    pub sequence: u32,
    pub data: u8,
    pub frame: Frame,
}

impl Inside<'_> {
    /// A copy of the TIA with nothing put off.
    fn tia(&self) -> Tia {
        let mut tia = self.board.tia.clone();
        tia.settle(self.now, &mut Output::default());
        tia
    }

    /// In the order of their names.
    fn gauges(&self) -> [u64; 6] {
        let gauges = self.board.gauges;
        let [read, written] = gauges
            .wraps
            .map(|cycle| (cycle == Some(self.now.0 / CYCLE)).into());
        let (halted, passed) = (
            u64::from(gauges.halted) / CYCLE,
            (self.now - self.frame.start) / CYCLE,
        );
        [
            self.frame.last_lines.into(),
            passed,
            halted,
            gauges.polled.into(),
            read,
            written,
        ]
    }

    fn arm_register(&self, index: u8, name: &str) -> Option<u64> {
        let arm = self.arm?;
        Some(u64::from(match name {
            "CPSR" => arm.cpu.status(),
            "CURPC" => arm.cpu.registers[PC],
            "CALL_CYCLES" => (arm.cycles - arm.called) as u32,
            "CYCLES" => (arm.cycles - arm.idle) as u32,
            "T0TC" => arm.timers[0].count(arm.cycles),
            "T1TC" => arm.timers[1].count(arm.cycles),
            "MAMCR" => arm.accelerator.mode.into(),
            _ => arm.cpu.registers[usize::from(index)],
        }))
    }

    fn peek_tia(&self, register: u8, data: u8) -> u8 {
        self.tia()
            .peek(self.now, register & 15, data, &self.board.controls.ports)
    }
}

impl View for Inside<'_> {
    fn now(&self) -> Moment {
        Moment {
            clock: self.now,
            sequence: self.sequence,
        }
    }

    fn beam(&self) -> Beam {
        let (line, clock) = self.board.tia.video.beam(self.now);
        Beam {
            frame: self.frame.number,
            line,
            clock,
        }
    }

    fn peek(&self, space: SpaceId, address: u32) -> u8 {
        let wrapped = |bytes: &[u8]| {
            (address as usize)
                .checked_rem(bytes.len())
                .map_or(0, |offset| bytes[offset])
        };
        match space {
            PROGRAM if address as u16 & (A12 | A7) == 0 => self.peek_tia(address as u8, self.data),
            PROGRAM => self.board.peek(self.now, address as u16, self.data),
            RIOT_RAM => wrapped(&self.board.riot.ram),
            CARTRIDGE_ROM => wrapped(&self.board.cartridge.rom),
            CARTRIDGE_RAM => wrapped(&self.board.cartridge.state.ram),
            ARM_PROGRAM => (self.arm).map_or(0, |it| arm::peek(&self.board.cartridge, it, address)),
            _ => self.board.cells(space).map_or(0, |it| wrapped(it.bytes())),
        }
    }

    fn locate(&self, space: SpaceId, address: u32) -> Option<Cell> {
        let (cartridge, lines) = (&self.board.cartridge, address as u16);
        let (block, offset) = match space {
            PROGRAM if lines & A12 != 0 => match cartridge.map.locate(lines) {
                (Source::Rom, offset) => (CARTRIDGE_ROM, offset),
                (Source::Chip, _) => return None,
                (_, offset) => (CARTRIDGE_RAM, offset),
            },
            PROGRAM if lines & (A9 | A7) != A7 => return None,
            PROGRAM | RIOT_RAM => (RIOT_RAM, address as usize % RAM_SIZE),
            CARTRIDGE_ROM => (space, address as usize % cartridge.rom.len()),
            CARTRIDGE_RAM => (
                space,
                (address as usize).checked_rem(cartridge.state.ram.len())?,
            ),
            ARM_PROGRAM => {
                let blocks = [
                    (CARTRIDGE_ROM, address, cartridge.rom.len()),
                    (
                        CARTRIDGE_RAM,
                        address.wrapping_sub(arm::RAM),
                        cartridge.state.ram.len(),
                    ),
                ];
                let (block, offset, _) = blocks.into_iter().find(|it| (it.1 as usize) < it.2)?;
                (block, offset as usize)
            }
            _ => (
                space,
                address as usize % self.board.cells(space)?.bytes().len(),
            ),
        };
        let offset = offset as u32;
        Some(Cell { block, offset })
    }

    fn register(&self, register: RegisterId) -> u64 {
        let Some((group, index, name)) = Group::of(register) else {
            return 0;
        };
        u64::from(match (group, name) {
            (Group::Cpu, _) => {
                let peek = |pc: u16| self.peek(PROGRAM, pc.into());
                return self.cpu.register(name, peek).into();
            }
            (Group::Gauge, _) => return self.gauges()[usize::from(index)],
            (Group::Arm | Group::ArmGauge, _) => {
                return self.arm_register(index, name).unwrap_or(0);
            }
            (Group::TiaWrite, _) => self.tia().written(index).unwrap_or(0),
            (Group::TiaRead, _) => self.peek_tia(index, 0),
            (Group::Position, _) => self.tia().video.positions()[usize::from(index)],
            (Group::Riot, _) => self
                .board
                .peek(self.now, RIOT_REGISTERS + u16::from(index), 0),
        })
    }
}

impl Motherboard {
    /// The memory that outlasts the power which a block is, if there is one.
    pub fn cells(&self, block: SpaceId) -> Option<&Cells> {
        match (
            &self.cartridge.state.board,
            EEPROMS.iter().position(|it| *it == block),
        ) {
            (_, Some(port)) => Some(&self.controls.ports[port].eeprom.as_ref()?.cells),
            (Board::Fa2(board), _) if block == CARTRIDGE_FLASH => board.flash.as_ref(),
            _ => None,
        }
    }

    fn cells_mut(&mut self, block: SpaceId) -> Option<&mut Cells> {
        match (
            &mut self.cartridge.state.board,
            EEPROMS.iter().position(|it| *it == block),
        ) {
            (_, Some(port)) => Some(&mut self.controls.ports[port].eeprom.as_mut()?.cells),
            (Board::Fa2(board), _) if block == CARTRIDGE_FLASH => board.flash.as_mut(),
            _ => None,
        }
    }
}

pub fn poke(console: &mut Console, space: SpaceId, address: u32, value: u8) {
    let Some(Cell { block, offset }) = console.locate(space, address) else {
        if space == PROGRAM {
            console.board.poke(console.now, address as u16, value);
        }
        return;
    };
    let (board, offset) = (&mut console.board, offset as usize);
    let (byte, place) = match block {
        CARTRIDGE_ROM => return board.cartridge.patch(offset, value),
        RIOT_RAM => (&mut board.riot.ram[offset], offset),
        CARTRIDGE_RAM => (&mut board.cartridge.state.ram[offset], RAM_SIZE + offset),
        _ => {
            if let Some(cells) = board.cells_mut(block) {
                cells.change()[offset] = value;
            }
            return;
        }
    };
    *byte = value;
    if let Some(inspector) = &mut board.inspector {
        inspector.mark_written(place);
    }
}

/// Moving PC takes the ARM away from an instruction that has failed.
fn set_arm_register(arm: &mut Microcontroller, index: usize, value: u32) {
    match arm.cpu.registers.get_mut(index) {
        Some(register) => *register = value & !u32::from(index == PC),
        None => arm.cpu.set_status(value),
    }
    if index == PC && matches!(arm.activity, Activity::Tripped(_)) {
        arm.activity = Activity::Running;
    }
}

/// Sets a register, unless it only reports something.
pub fn set_register(console: &mut Console, register: RegisterId, value: u64) {
    let Some((group, index, name)) = Group::of(register) else {
        return;
    };
    let (
        Console {
            cpu, board, now, ..
        },
        byte,
    ) = (console, value as u8);
    match (group, name) {
        (Group::Cpu, _) => cpu.set_register(name, value as u16),
        (Group::Arm, _) if let Some(arm) = &mut board.cartridge.state.arm => {
            set_arm_register(arm, index.into(), value as u32)
        }
        (Group::TiaWrite, _) => board.poke(*now, index.into(), byte),
        (Group::Riot, "INTIM") => board.riot.timer.set(now.0 / CYCLE, byte),
        (Group::Riot, _) if name != "TIMINT" => {
            board.poke(*now, RIOT_REGISTERS + u16::from(index), byte)
        }
        _ => {}
    }
}
