//! Reports on the OS's vectors and control blocks.

use crate::board::Board;
use crate::keyboard;
use crate::memory::Memory;
use crate::os::END_OF_LINE;
use crate::os::variables::{self, *};
use crate::sio::FIRST_DRIVE;
use crate::sio::drive::code;
use backporch_core::tree::Answer;

const CLOSED: u8 = 0xff;

#[rustfmt::skip]
const VECTORS: [u16; 22] = [
    VDSLST, VVBLKI, VVBLKD, CDTMA1, CDTMA2, VIMIRQ, VPRCED, VINTER, VBREAK, VKEYBD, BRKKY,
    VSERIN, VSEROR, VSEROC, VTIMR1, VTIMR2, VTIMR4, CASINI, DOSINI, DOSVEC, INITAD, RUNAD,
];

fn name(address: u16) -> &'static str {
    let found = variables::ALL.iter().find(|it| it.1 == address);
    found.map_or("", |it| it.0)
}

pub fn vectors(board: &Board) -> Answer {
    let own = [("NMI", 0xfffa), ("Reset", 0xfffc), ("IRQ", 0xfffe)];
    let row = |(name, address)| {
        format!(
            "{name:6} ({address:04X})  ${:04X}",
            board.memory.word(address)
        )
    };
    let all = own.into_iter().chain(VECTORS.map(|it| (name(it), it)));
    all.map(row).collect()
}

pub fn handlers(board: &Board) -> Answer {
    let memory = &board.memory;
    let row = |entry: u16| {
        let table = memory.word(entry + 1);
        // A table holds each routine's address less one.
        let routines = (0..).zip(["open", "close", "get", "put", "status", "special"]);
        let routines = routines.map(|(index, name)| {
            let address = memory.word(table.wrapping_add(2 * index));
            format!(" {name} {:04X}", address.wrapping_add(1))
        });
        let letter = keyboard::character(memory.byte(entry));
        format!("{letter}: at ${table:04X} {}", String::from_iter(routines))
    };
    handler_entries()
        .filter(|it| memory.byte(*it) != 0)
        .map(row)
        .collect()
}

/// The device that the control block at an address has open.
fn device(memory: &Memory, block: u16) -> String {
    let letter = keyboard::character(memory.byte(HATABS + u16::from(memory.byte(block))));
    match (memory.byte(block), memory.byte(block + 1)) {
        (CLOSED, _) => "closed".into(),
        (_, 0 | 1) => format!("{letter}:"),
        (_, unit) => format!("{letter}{unit}:"),
    }
}

pub fn control_blocks(board: &Board) -> Answer {
    let memory = &board.memory;
    let row = |(title, block): (String, u16)| {
        let (byte, word) = (|it| memory.byte(block + it), |it| memory.word(block + it));
        let auxiliary = super::memory::hex(&[10, 11, 12, 13, 14, 15].map(byte));
        format!(
            "{title:2} {:6} {:02X}  {:02X}     {:04X}   {:04X}   {:04X} {auxiliary}",
            device(memory, block),
            byte(2),
            byte(3),
            word(4),
            word(8),
            word(6).wrapping_add(1)
        )
    };
    let blocks = (0..8).map(|index| (index.to_string(), ICHID + 16 * index));
    let rows = std::iter::once(("ZP".into(), ICHIDZ))
        .chain(blocks)
        .map(row);
    let title = "#  Device Cmd Status Buffer Length Put  Auxiliary".into();
    std::iter::once(title).chain(rows).collect()
}

/// What a call of CIO asks for, given its X.
pub fn cio_call(memory: &Memory, x: u8) -> String {
    if x & 0x8f != 0 {
        return format!("X is ${x:02X}, which is no control block");
    }
    let at = |field: u16| field + u16::from(x);
    let (command, buffer, length) = (
        memory.byte(at(ICCOM)),
        memory.word(at(ICBAL)),
        memory.word(at(ICBLL)),
    );
    let bytes = (0..64).map(|offset| memory.byte(buffer.wrapping_add(offset)));
    let text = bytes.take_while(|it| ![0, END_OF_LINE].contains(it));
    let file = format!(
        "\"{}\", aux ${:02X} ${:02X}",
        String::from_iter(text.map(keyboard::character)),
        memory.byte(at(ICAX1)),
        memory.byte(at(ICAX2))
    );
    let data = format!("{length} bytes at ${buffer:04X}");
    let request = match command {
        3 => format!("open {file}"),
        4 | 5 => format!("get record, {data}"),
        6 | 7 => format!("get {data}"),
        8 | 9 => format!("put record, {data}"),
        10 | 11 => format!("put {data}"),
        12 => "close".into(),
        13 => "status".into(),
        17 => "draw".into(),
        18 => "fill".into(),
        32 => format!("rename {file}"),
        33 => format!("delete {file}"),
        35 => format!("lock {file}"),
        36 => format!("unlock {file}"),
        37 => "point".into(),
        38 => "note".into(),
        254 => format!("format {file}"),
        _ => format!("command {command}, aux ${:02X}", memory.byte(at(ICAX1))),
    };
    format!("#{} ({}) {request}", x / 16, device(memory, at(ICHID)))
}

/// A command on the serial bus, in words.
pub fn serial_command(device: u8, command: u8, auxiliary: u16) -> String {
    let drive = device.wrapping_sub(FIRST_DRIVE);
    let request = match command & !code::HIGH_SPEED {
        _ if drive >= 15 => None,
        code::READ => Some(format!("read sector {auxiliary}")),
        code::PUT => Some(format!("put sector {auxiliary}")),
        code::WRITE => Some(format!("write sector {auxiliary}")),
        code::STATUS => Some("status".into()),
        code::FORMAT => Some("format".into()),
        code::FORMAT_ENHANCED => Some("format in enhanced density".into()),
        code::GET_CONFIGURATION => Some("get configuration".into()),
        code::SET_CONFIGURATION => Some("set configuration".into()),
        _ => None,
    };
    match request {
        Some(request) => format!("D{}: {request}", drive + 1),
        None => format!("device ${device:02X}, command ${command:02X}, aux ${auxiliary:04X}"),
    }
}

/// What the device control block asks for.
pub fn sio_call(memory: &Memory) -> String {
    let device = (memory.byte(DDEVIC).wrapping_add(memory.byte(DUNIT))).wrapping_sub(1);
    let command = serial_command(device, memory.byte(DCOMND), memory.word(DAUX1));
    let (buffer, length) = (memory.word(DBUFLO), memory.word(DBYTLO));
    format!("{command}; {length} bytes at ${buffer:04X}")
}

pub fn device_control_block(board: &Board) -> Answer {
    let memory = &board.memory;
    let byte = |it| format!("{:6} ${:02X}", name(it), memory.byte(it));
    let word = |it| format!("{:6} ${:04X}", name(it), memory.word(it));
    Answer::from_iter([
        byte(DDEVIC),
        byte(DUNIT),
        byte(DCOMND),
        byte(DSTATS),
        word(DBUFLO),
        byte(DTIMLO),
        word(DBYTLO),
        word(DAUX1),
        sio_call(memory),
    ])
}
