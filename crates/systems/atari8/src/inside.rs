//! Looking at the machine's memory and registers, and changing them, from outside.

use crate::antic::{DISPLAY, register};
use crate::atari::Atari;
use crate::board::Board;
use crate::memory::{BASIC, CARTRIDGE, RAM};
use crate::registers::{Chip, Group};
use crate::time::{LINE, clock};
use backporch_core::tree::{RegisterId, Remark, SpaceId};
use backporch_core::{Beam, Cell, Moment, Output, View};
use backporch_m6502::Cpu;

pub const PROGRAM: SpaceId = SpaceId(0);
/// Memory as ANTIC sees it.
pub const VIDEO: SpaceId = SpaceId(1);
pub const OS_ROM: SpaceId = SpaceId(2);
pub const BASIC_ROM: SpaceId = SpaceId(3);
pub const MAIN_RAM: SpaceId = SpaceId(4);
pub const EXTENDED_RAM: SpaceId = SpaceId(5);
pub const CARTRIDGE_ROM: SpaceId = SpaceId(6);
/// The hard disk's first 4 GB.
pub const HARD_DISK: SpaceId = SpaceId(7);

/// The machine at some cycle, which may be in the middle of an instruction.
pub struct Inside<'a> {
    pub cpu: Cpu,
    pub board: &'a Board,
    pub remark: Option<&'a Remark>,
}

/// Where each block but the cartridge's is in the machine's memory.
pub fn blocks(board: &Board) -> [(SpaceId, std::ops::Range<usize>); 4] {
    [
        (OS_ROM, 0..BASIC),
        (BASIC_ROM, BASIC..CARTRIDGE),
        (MAIN_RAM, RAM..RAM + 0x10000),
        (EXTENDED_RAM, RAM + 0x10000..board.memory.bytes.len()),
    ]
}

/// The byte of a block that is at a place in the machine's memory.
pub fn cell_at(board: &Board, place: usize) -> Option<Cell> {
    let (block, offset) = match blocks(board).into_iter().find(|it| it.1.contains(&place)) {
        Some((block, range)) => (block, place - range.start),
        None => (
            CARTRIDGE_ROM,
            board
                .cartridge
                .as_ref()?
                .offset((0x8000 + place - CARTRIDGE) as u16)?,
        ),
    };
    let offset = offset as u32;
    Some(Cell { block, offset })
}

/// The other way about.
fn place_of(board: &Board, cell: Cell) -> Option<usize> {
    let (_, range) = blocks(board).into_iter().find(|it| it.0 == cell.block)?;
    Some(range.start + cell.offset as usize)
}

impl Inside<'_> {
    /// Looks at the board with its video up to date, as it may not be in the middle of a run.
    fn with_video<T>(&self, look: impl FnOnce(&Board) -> T) -> T {
        let mut board = self.board.clone();
        board.run_video(board.pace.x, &mut Output::default());
        look(&board)
    }

    fn peek_bus(&self, address: u16) -> u8 {
        let floating = match self.board.config.model.has_pull_ups() {
            true => 0xff,
            false => self.board.trace[usize::from(self.board.pace.count as u8)],
        };
        let is_behind = self.board.antic.x < self.board.pace.x;
        match address & 0xff1f {
            0xd000..0xd010 | 0xd40f | 0xd41f if is_behind => {
                self.with_video(|board| board.peek(address, floating))
            }
            _ => self.board.peek(address, floating),
        }
    }

    fn written(&self, chip: Chip, place: u8) -> u8 {
        let (board, antic) = (self.board, &self.board.antic);
        match (chip, place) {
            (Chip::Gtia, _) => board.gtia.written(place),
            (Chip::Pokey, _) => board.pokey.written(place),
            (Chip::SecondPokey, _) => board
                .second_pokey
                .as_ref()
                .map_or(0, |it| it.written(place)),
            (_, register::DMACTL) => antic.dmactl,
            (_, register::CHACTL) => antic.chactl,
            (_, register::DLISTL | register::DLISTH) => {
                antic.list.to_le_bytes()[usize::from(place & 1)]
            }
            (_, register::HSCROL) => antic.hscrol,
            (_, register::VSCROL) => antic.vscrol,
            (_, register::PMBASE) => antic.pmbase,
            (_, register::CHBASE) => antic.chbase,
            (_, register::NMIEN) => antic.nmien,
            _ => 0,
        }
    }
}

impl View for Inside<'_> {
    fn now(&self) -> Moment {
        Moment::at(clock(self.board.pace.now()))
    }

    /// Lines are counted from the start of the vertical blank.
    fn beam(&self) -> Beam {
        let (now, frame) = (self.board.pace.now(), self.board.config.frame_cycles());
        let cycle = (now % frame) as u32;
        Beam {
            frame: now / frame + 1,
            line: cycle / LINE,
            clock: cycle % LINE * 2,
        }
    }

    #[inline]
    fn peek(&self, space: SpaceId, address: u32) -> u8 {
        match (space, &self.board.cartridge) {
            (PROGRAM, _) => self.peek_bus(address as u16),
            (VIDEO, _) => self.board.memory.fetch(address as u16),
            (HARD_DISK, _) => {
                let drive = self.board.ide.as_ref().and_then(|it| it.drive.as_ref());
                let block = drive.and_then(|it| it.block((address / 512).into()));
                block.map_or(0xff, |it| it[address as usize % 512])
            }
            (MAIN_RAM, _) => self.board.memory.bytes[RAM + usize::from(address as u16)],
            (CARTRIDGE_ROM, Some(cartridge)) => {
                cartridge.rom[address as usize % cartridge.rom.len()]
            }
            _ => (self
                .locate(space, address)
                .and_then(|cell| place_of(self.board, cell)))
            .map_or(0xff, |place| self.board.memory.bytes[place]),
        }
    }

    fn locate(&self, space: SpaceId, address: u32) -> Option<Cell> {
        let (board, cartridge) = (self.board, self.board.cartridge.as_ref());
        let (block, offset) = match space {
            PROGRAM => match board.memory.locate(address as u16) {
                Some(place) => return cell_at(board, place),
                None => (CARTRIDGE_ROM, cartridge?.offset(address as u16)?),
            },
            VIDEO => return cell_at(board, board.memory.locate_fetch(address as u16)?),
            CARTRIDGE_ROM => (space, address as usize % cartridge?.rom.len()),
            _ => {
                let (_, range) = blocks(board).into_iter().find(|it| it.0 == space)?;
                (space, (address as usize).checked_rem(range.len())?)
            }
        };
        let offset = offset as u32;
        Some(Cell { block, offset })
    }

    fn register(&self, register: RegisterId) -> u64 {
        let (Some((group, place, name)), board) = (Group::of(register), self.board) else {
            return 0;
        };
        let port = &board.pia.ports[usize::from(place & 1)];
        u64::from(match (group, name) {
            (Group::Written(chip), _) => self.written(chip, place),
            (Group::Read(chip), _) => self.peek_bus(chip.address() + u16::from(place)),
            (Group::Cpu, _) => return self.cpu.register(name, |pc| self.peek_bus(pc)).into(),
            (_, "PORTA" | "PORTB") => port.output,
            (_, "PACTL" | "PBCTL") => port.control,
            (Group::Ports, _) => port.direction,
            (_, "HPOS") => (self.beam().clock / 2) as u8,
            (_, "VPOS") => {
                return u64::from(self.beam().line + u32::from(DISPLAY.end))
                    % u64::from(board.config.lines());
            }
            (_, "DLIST") => return board.antic.list.into(),
            (_, "MEMSCAN") if board.antic.x < board.pace.x => {
                return self.with_video(|it| it.antic.scan).into();
            }
            (_, "MEMSCAN") => return board.antic.scan.into(),
            (_, "INSTRUCTION") => board.antic.instruction,
            (_, "ROW") => board.antic.row & 15,
            _ => return board.pace.count,
        })
    }

    fn remark(&self) -> Option<&Remark> {
        self.remark
    }
}

impl Atari {
    pub fn poke(&mut self, space: SpaceId, address: u32, value: u8) {
        let cell = self.inside().locate(space, address);
        let board = &mut self.board;
        match (cell, cell.and_then(|cell| place_of(board, cell))) {
            (_, Some(place)) => {
                board.memory.bytes[place] = value;
                if place < CARTRIDGE {
                    self.patches.insert(place as u16, value);
                }
            }
            (Some(cell), None) => {
                board
                    .cartridge
                    .iter_mut()
                    .for_each(|it| it.patch(cell.offset as usize, value));
                board.remap();
            }
            (None, None) if space == HARD_DISK => {
                let drives = board.ide.iter_mut().flat_map(|it| &mut it.drive);
                drives.for_each(|it| it.poke(address.into(), value));
            }
            (None, None) => self.access(space, address, Some(value)),
        }
    }

    /// A cycle from outside.
    pub fn access(&mut self, space: SpaceId, address: u32, written: Option<u8>) {
        let (board, output) = (&mut self.board, &mut Output::default());
        match (space, written) {
            (PROGRAM, Some(value)) => board.write(address as u16, value, output),
            (PROGRAM, None) if board.memory.locate(address as u16).is_none() => {
                board.read(address as u16, output);
            }
            _ => {}
        }
    }

    /// Sets a register, unless it only reports something.
    pub fn set_register(&mut self, register: RegisterId, value: u64) {
        let Some((group, place, name)) = Group::of(register) else {
            return;
        };
        let (Self { cpu, board, .. }, byte) = (self, value as u8);
        let port = &mut board.pia.ports[usize::from(place & 1)];
        match (group, name) {
            (Group::Written(Chip::SecondPokey), _) if !board.config.is_stereo => {}
            (Group::Written(chip), _) => board.write(
                chip.address() + u16::from(place),
                byte,
                &mut Output::default(),
            ),
            (Group::Cpu, _) => cpu.set_register(name, value as u16),
            (Group::Counters, "DLIST") => board.antic.list = value as u16,
            (Group::Counters, "MEMSCAN") => board.antic.scan = value as u16,
            (Group::Ports, _) => {
                match place / 2 {
                    0 => port.output = byte,
                    1 => board.pia.write(place, byte),
                    _ => port.direction = byte,
                }
                board.follow_pia(true);
            }
            _ => {}
        }
    }
}
