//! Everything but the CPU, and the wires between the chips.

use crate::antic::{self, Antic, DISPLAY, Feed, SPECIALS};
use crate::cartridge::Cartridge;
use crate::controls::Held;
use crate::gtia::{self, Gtia};
use crate::ide::Ide;
use crate::memory::{Claim, Memory, OS, place};
use crate::model::Config;
use crate::os::firmware_page;
use crate::pace::{Leeway, Pace};
use crate::pia::Pia;
use crate::pokey::{Pokey, skctl};
use crate::sio::Sio;
use crate::time::{Cycle, NEVER, clock};
use backporch_core::Output;
use std::ops::Range;

/// The pages of `$D000` to `$D7FF`.
pub const GTIA: u8 = 0xd0;
pub const POKEY: u8 = 0xd2;
pub const PIA: u8 = 0xd3;
pub const ANTIC: u8 = 0xd4;

/// The address line that chooses a second POKEY.
pub const SECOND_POKEY: u8 = 0x10;

/// Cycles from an interrupt's showing in IRQST to the CPU's pin being low.
const IRQ_DELAY: Cycle = 1;

/// CONSOL's bit for the speaker, and how loud that is.
const SPEAKER: u8 = 0x08;
const SPEAKER_LEVEL: i16 = 5000;

#[derive(Clone)]
pub struct Board {
    pub config: Config,
    pub pace: Pace,
    pub leeway: Leeway,
    pub memory: Memory,
    /// The byte of each of the CPU's last accesses, by the low bits of its count.
    pub trace: [u8; 256],
    pub antic: Antic,
    pub gtia: Gtia,
    pub pokey: Pokey,
    pub second_pokey: Option<Box<Pokey>>,
    pub pia: Pia,
    pub sio: Sio,
    pub cartridge: Option<Cartridge>,
    pub ide: Option<Box<Ide>>,
    pub claim: Claim,
    pub held: Held,
    /// The page through which programs reach the host is there.
    pub has_firmware_page: bool,
    /// When NMI fell, until the CPU has taken it; and when IRQ last was or is low.
    pub nmi: Option<Cycle>,
    pub irq: Range<Cycle>,
}

impl Board {
    /// Where the present line is drawn.
    #[inline]
    pub fn row<'a>(antic: &Antic, output: &'a mut Output<'_>) -> Option<&'a mut [u8]> {
        let row = DISPLAY
            .contains(&antic.line)
            .then(|| antic.line - DISPLAY.start)?;
        output.picture.as_mut()?.row_mut(row.into())
    }

    /// Makes ANTIC's cycles before `end`, which the CPU must have reached.
    #[inline]
    pub fn run_antic(&mut self, end: u32) {
        if self.antic.x >= end {
            return;
        }
        let feed = Feed {
            memory: &self.memory,
            waited: self.pace.waited,
            x: self.pace.x,
            trace: &self.trace,
            count: self.pace.count,
            by_steps: self.config.by_steps,
        };
        self.antic.run_until(end, &feed, &mut self.gtia);
        self.follow_nmi();
    }

    #[inline]
    fn follow_nmi(&mut self) {
        if let Some(x) = self.antic.nmi_cycle.take() {
            self.nmi = Some(self.pace.line_start + Cycle::from(x));
        }
    }

    /// Brings the picture up to what a read in cycle `x` could know of.
    pub fn run_video(&mut self, x: u32, output: &mut Output<'_>) {
        self.run_antic(x);
        let end = gtia::position(x, gtia::delay::COLLISION);
        self.gtia
            .run_until(end, &self.antic, Self::row(&self.antic, output));
    }

    /// Brings POKEY and the serial bus up to the last cycle.
    #[inline]
    pub fn run_chips(&mut self, output: &mut Output<'_>) {
        let last = self.pace.last();
        loop {
            let (pokey, sio) = (self.pokey.next_event(), self.sio.next_event);
            if pokey.min(sio) > last {
                break;
            } else if pokey <= sio {
                let is_urgent = self.pokey.step();
                if let Some(sound) = &mut output.sound {
                    sound.set_level(0, clock(pokey), self.pokey.level(muted(sound, 0)));
                }
                if is_urgent {
                    self.follow_pokey(pokey);
                }
            } else {
                if self.sio.step() {
                    self.pokey.clock_externally(sio);
                    self.follow_pokey(sio);
                }
                self.follow_bus(sio);
            }
        }
        while let Some(pokey) = self
            .second_pokey
            .as_mut()
            .filter(|it| it.next_event() <= last)
        {
            let now = pokey.next_event();
            pokey.step();
            if let Some(sound) = &mut output.sound {
                sound.set_level(1, clock(now), pokey.level(muted(sound, 1)));
            }
        }
    }

    /// Passes POKEY's serial output and its interrupt on.
    #[inline]
    fn follow_pokey(&mut self, now: Cycle) {
        self.sio.send(
            self.pokey.sends_mark(),
            self.pokey.skctl & skctl::TWO_TONES != 0,
            now,
        );
        self.sio.await_clock(self.pokey.awaits_clock(), now);
        self.follow_bus(now);
        self.follow_irq(now);
    }

    #[inline]
    pub fn follow_bus(&mut self, now: Cycle) {
        if self.sio.level != self.pokey.serial.input {
            self.pokey.set_input(self.sio.level, now);
        }
    }

    #[inline]
    fn follow_irq(&mut self, now: Cycle) {
        let since = self
            .pokey
            .irq_since
            .or(self.pia.interrupts().then_some(now + 1));
        match (since, self.irq.end == NEVER) {
            (Some(since), false) => self.irq = since + IRQ_DELAY..NEVER,
            (None, true) => self.irq.end = now + 1,
            _ => {}
        }
    }

    /// Sets every level of the sound as it is from a cycle on.
    pub fn sound_levels(&self, now: Cycle, output: &mut Output<'_>) {
        let Some(sound) = &mut output.sound else {
            return;
        };
        let speaker = SPEAKER_LEVEL * i16::from(self.gtia.console & SPEAKER == 0 && sound.hears(0));
        for (channel, pokey) in [Some(&self.pokey), self.second_pokey.as_deref()]
            .into_iter()
            .flatten()
            .enumerate()
        {
            sound.set_level(channel, clock(now), pokey.level(muted(sound, channel)));
            sound.set_voice(1, channel, clock(now), speaker);
        }
    }

    /// Brings every chip up to date.
    pub fn settle(&mut self, output: &mut Output<'_>) {
        self.run_video(self.pace.x, output);
        self.run_chips(output);
        let last = self.pace.last();
        self.pokeys().for_each(|pokey| pokey.settle(last));
        self.sio.settle(last);
    }

    /// Whole seconds since the machine started.
    pub fn second(&self) -> u64 {
        self.pace.last() / self.config.rate() as u64
    }

    pub fn pokeys(&mut self) -> impl Iterator<Item = &mut Pokey> {
        std::iter::once(&mut self.pokey).chain(self.second_pokey.as_deref_mut())
    }

    /// Sets memory up for the PIA and the cartridge as they are now.
    pub fn remap(&mut self) {
        let claim = self.cartridge.as_mut().map(|it| it.show(&mut self.memory));
        self.claim = claim.unwrap_or_default();
        self.memory
            .map(&self.config, self.pia.ports[1].pins(), self.claim);
        self.gtia.sense_triggers(self.triggers());
    }

    pub fn has_os_rom(&self) -> bool {
        self.memory.locate(0xffff) == Some(OS + 0x3fff)
    }

    /// The triggers that are low. On an XL or XE the fourth is high with a cartridge.
    pub fn triggers(&self) -> u8 {
        self.held.triggers() | u8::from(self.config.model.is_xl() && !self.claim.halves[1]) << 3
    }

    /// What a read in the last cycle would give, with `floating` where nothing answers.
    pub fn peek(&self, address: u16, floating: u8) -> u8 {
        if let Some(place) = self.memory.locate(address) {
            return self.memory.bytes[place];
        }
        let ([low, page], now) = (address.to_le_bytes(), self.pace.last());
        match (page, &self.second_pokey) {
            (GTIA, _) => self.gtia.read(
                low & 0x1f,
                self.triggers(),
                self.held.console(),
                self.config.is_pal,
            ),
            (POKEY, Some(second)) if low & SECOND_POKEY != 0 => second.read(low & 15, now),
            (POKEY, _) => self.pokey.read(low & 15, now),
            (PIA, _) => self.pia.peek(low, self.held.sticks()),
            (ANTIC, _) => self.antic.read(low & 15, self.pace.x.saturating_sub(1)),
            (firmware_page::PAGE, _) if self.has_firmware_page => firmware_page::byte(low),
            _ => (self.ide.as_ref().and_then(|it| it.peek(address)))
                .or_else(|| self.cartridge.as_ref()?.peek(address))
                .unwrap_or(floating),
        }
    }

    /// What is on the data bus in the last cycle if nothing drives it.
    fn floating(&mut self) -> u8 {
        if self.config.model.has_pull_ups() {
            return 0xff;
        }
        let before = self.pace.x.saturating_sub(2);
        self.run_antic(before);
        let fetched = (self.antic.x == before).then(|| self.antic.next_fetch(&self.memory));
        fetched
            .flatten()
            .unwrap_or(self.trace[usize::from(self.pace.count.wrapping_sub(1) as u8)])
    }

    /// A read in the last cycle, from where memory does not lead.
    pub fn read(&mut self, address: u16, output: &mut Output<'_>) -> u8 {
        let ([low, page], x) = (address.to_le_bytes(), self.pace.x.saturating_sub(1));
        let mut floating = 0xff;
        match page {
            GTIA if low & 0x10 == 0 => self.run_video(x, output),
            GTIA => {}
            POKEY | PIA => self.run_chips(output),
            ANTIC if low & 15 == antic::register::NMIST => self.run_antic(x),
            ANTIC => {}
            _ => floating = self.floating(),
        }
        let value = self.peek(address, floating);
        self.trace[usize::from(self.pace.count as u8)] = value;
        if page == PIA {
            self.pia.touch(low);
            self.follow_irq(self.pace.last());
        } else if !matches!(page, GTIA | POKEY | ANTIC) {
            self.ide.iter_mut().for_each(|it| it.touch(address));
            self.touch_cartridge(address, None);
        }
        value
    }

    fn touch_cartridge(&mut self, address: u16, written: Option<u8>) {
        let switched = |it: &Cartridge| {
            Some(it.after(address, written)).filter(|new| *new != it.banking.register)
        };
        if let Some(register) = self.cartridge.as_ref().and_then(switched) {
            self.run_antic(self.pace.x);
            self.cartridge
                .iter_mut()
                .for_each(|it| it.banking.register = register);
            self.remap();
        }
    }

    /// A write in the last cycle.
    pub fn write(&mut self, address: u16, value: u8, output: &mut Output<'_>) {
        let ([low, page], end) = (address.to_le_bytes(), self.pace.x);
        let (place, now) = (place(&self.memory.writes, address), self.pace.last());
        if place < self.memory.bytes.len() {
            if self.antic.may_read(address) {
                self.run_antic(end);
            }
            self.memory.bytes[place] = value;
            return;
        }
        match page {
            ANTIC if low & 15 == antic::register::WSYNC => self.pace.wait_for_sync(),
            ANTIC => {
                self.run_antic(end);
                self.antic.write(low & 15, value);
                self.follow_nmi();
            }
            GTIA => self.write_gtia(low & 0x1f, value, output),
            POKEY => {
                self.run_chips(output);
                match &mut self.second_pokey {
                    Some(second) if low & SECOND_POKEY != 0 => second.write(low & 15, value, now),
                    _ => self.pokey.write(low & 15, value, now),
                }
                self.follow_pokey(now);
                self.sound_levels(self.pace.now(), output);
            }
            PIA => {
                self.run_chips(output);
                let banks = self.pia.ports[1].pins();
                self.pia.write(low, value);
                self.follow_pia(banks != self.pia.ports[1].pins());
            }
            _ => {
                let second = self.second();
                (self.ide.iter_mut()).for_each(|it| it.write(address, value, second));
                self.touch_cartridge(address, Some(value));
            }
        }
    }

    #[inline]
    pub fn write_gtia(&mut self, register: u8, value: u8, output: &mut Output<'_>) {
        // Most registers need only the objects' DMA to have been made.
        let paints = matches!(register, gtia::register::PRIOR | gtia::register::HITCLR);
        let end = self.pace.x;
        self.run_antic(if paints { end } else { end.min(SPECIALS) });
        let row = paints.then(|| Self::row(&self.antic, output)).flatten();
        (self.gtia).write(register, value, end.saturating_sub(1), &self.antic, row);
        if register >= gtia::register::GRACTL {
            self.gtia.sense_triggers(self.triggers());
            self.run_chips(output);
            self.sound_levels(self.pace.now(), output);
        }
    }

    pub fn follow_pia(&mut self, switches_memory: bool) {
        if switches_memory {
            self.run_antic(self.pace.x);
            self.remap();
        }
        let ([motor, command], now) = (
            self.pia.ports.map(|port| port.second_line_is_low()),
            self.pace.last(),
        );
        self.sio.set_lines(command, motor, now);
        self.follow_bus(now);
        self.follow_irq(now);
    }
}

/// The console's speaker, and then the channels of each POKEY.
#[rustfmt::skip]
pub const SOUND_SOURCES: [&str; 9] = [
    "Speaker", "POKEY 1", "POKEY 2", "POKEY 3", "POKEY 4", "Right 1", "Right 2", "Right 3", "Right 4",
];

/// The channels of the first POKEY or of the second that are muted.
#[inline]
fn muted(sound: &backporch_core::Sound, pokey: usize) -> u32 {
    sound.muted() >> (1 + 4 * pokey)
}
