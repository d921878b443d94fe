//! What the devices tell a probe of as it happens. A run with no probe does none of this.

use super::os;
use crate::antic::register::{DMACTL, HSCROL};
use crate::board::{ANTIC, Board, PIA, POKEY};
use crate::os::variables::{self, AFP, DISKIV, EDITRV};
use crate::pokey::register::SEROUT;
use crate::pokey::skstat;
use crate::sio::drive::code;
use backporch_core::tree::{Channel, Remark};
use backporch_core::{Access, AccessKind, Output, Probe};
use backporch_m6502::Cpu;

const fn channel(line: u32, name: &'static str, is_check: bool, help: &'static str) -> Channel {
    Channel {
        line,
        name,
        help,
        is_check,
    }
}

#[rustfmt::skip]
mod channels {
    use super::{Channel, channel};
    pub const CIO: Channel = channel(0, "cio", false, "Each call of CIO");
    pub const SIO: Channel = channel(1, "hooksio", false, "Each call of SIO, with its buffer");
    pub const STRAY_CALL: Channel = channel(2, "os", true, "A JSR or JMP into the OS's ROM that is not to an entry point");
    pub const ABNORMAL_DMA: Channel = channel(3, "dma", true, "A write to HSCROL or DMACTL that leaves playfield DMA running");
    pub const SERIAL: Channel = channel(4, "serial", false, "Each byte through SERIN or SEROUT, and any overrun or framing error");
    pub const COMMAND: Channel = channel(5, "diskcmd", false, "Each command that a drive receives");
    pub const SECTOR: Channel = channel(6, "diskread", false, "Each sector that a drive is asked to read");
}
pub use channels::*;

/// The jump table, which has an entry in every three bytes.
const JUMP_TABLE: std::ops::Range<u16> = DISKIV..0xe48f;

/// The documented routines of the floating-point package that have no name among the variables.
const OTHER_ENTRIES: [u16; 5] = [0xda48, 0xda51, 0xdba1, 0xdbaf, 0xde95];

const JSR: u8 = 0x20;
const JMP: u8 = 0x4c;

/// The machine at one of the CPU's cycles, and who may be listening.
pub struct Speaker<'a, 'o, P> {
    pub board: &'a mut Board,
    pub cpu: Cpu,
    pub count: u64,
    pub probe: &'a mut P,
    pub output: &'a mut Output<'o>,
}

#[inline(always)]
pub fn is_wanted(probe: &mut impl Probe, channel: Channel) -> bool {
    probe.wants(Access::REMARKS, channel.line, AccessKind::Interrupt)
}

fn plain(text: String) -> Option<Remark> {
    let subject = None;
    Some(Remark { subject, text })
}

impl<P: Probe> Speaker<'_, '_, P> {
    #[inline]
    fn say(&mut self, channel: Channel, remark: impl FnOnce(&Board) -> Option<Remark>) {
        if is_wanted(self.probe, channel)
            && let Some(remark) = remark(self.board)
        {
            self.board.advance(self.count, false, self.output);
            let access = Access {
                space: Access::REMARKS,
                address: channel.line,
                value: 0,
                kind: AccessKind::Interrupt,
            };
            (self.board).report(self.cpu, access, Some(&remark), self.probe);
        }
    }

    pub fn cio_is_called(&mut self) {
        let x = self.cpu.x;
        self.say(CIO, |board| plain(os::cio_call(&board.memory, x)));
    }

    pub fn sio_is_called(&mut self) {
        self.say(SIO, |board| plain(os::sio_call(&board.memory)));
    }

    /// Says what a drive has been told, if that has only just happened.
    pub fn drive_is_told(&mut self) {
        let latest = self.board.sio.traffic.latest;
        let Some((_, device, command)) = latest.filter(|it| it.0 == self.board.pace.last()) else {
            return;
        };
        let remark = |_: &Board| {
            Some(Remark {
                subject: Some(command.sector.into()),
                text: os::serial_command(device, command.code, command.sector),
            })
        };
        self.say(COMMAND, remark);
        if command.code & !code::HIGH_SPEED == code::READ {
            self.say(SECTOR, remark);
        }
    }

    /// The CPU has read from a chip.
    #[inline]
    pub fn has_read(&mut self, address: u16, value: u8) {
        let is_serial = address & 0xff0f == u16::from_be_bytes([POKEY, SEROUT]);
        self.say(SERIAL, |board| {
            let status = is_serial.then(|| board.pokey.read(15, board.pace.last()))?;
            let faults = [
                (skstat::SERIAL_OVERRUN, ", after an overrun"),
                (skstat::FRAMING, ", after a framing error"),
            ];
            let faults = faults.iter().filter(|it| status & it.0 == 0);
            let faults = String::from_iter(faults.map(|it| it.1));
            plain(format!("in  ${value:02X}{faults}"))
        });
    }

    /// The CPU has written to one.
    #[inline]
    pub fn has_written(&mut self, address: u16, value: u8) {
        match (address & 0xff0f).to_be_bytes() {
            [POKEY, SEROUT] => self.say(SERIAL, |_| plain(format!("out ${value:02X}"))),
            [PIA, _] => self.drive_is_told(),
            [ANTIC, register @ (DMACTL | HSCROL)] => self.say(ABNORMAL_DMA, |board| {
                let name = if register == HSCROL {
                    "HSCROL"
                } else {
                    "DMACTL"
                };
                let (line, x) = (board.antic.line, board.pace.x - 1);
                board.antic.misses_its_stop().then_some(())?;
                plain(format!(
                    "abnormal playfield DMA, from a write to {name} in line {line}, cycle {x}"
                ))
            }),
            _ => {}
        }
    }

    /// The CPU has come from below the OS's ROM into it.
    #[cold]
    pub fn has_entered_os(&mut self, from: u16) {
        let to = self.cpu.pc;
        self.say(STRAY_CALL, |board| {
            let is_direct = [JSR, JMP].contains(&board.memory.byte(from))
                && board.memory.word(from.wrapping_add(1)) == to;
            let is_named = || variables::ALL.iter().any(|it| it.1 == to);
            let is_documented = JUMP_TABLE.contains(&to) && (to - DISKIV).is_multiple_of(3)
                || (AFP..EDITRV).contains(&to) && is_named()
                || OTHER_ENTRIES.contains(&to);
            let is_in_rom = board.has_os_rom() && !(0xd000..0xd800).contains(&to);
            (is_direct && is_in_rom && !is_documented).then(|| Remark {
                subject: Some(to.into()),
                text: format!(
                    "${from:04X} has gone to ${to:04X}, which is no entry point of the OS"
                ),
            })
        });
    }
}
