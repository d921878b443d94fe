//! The serial port. A timer's pulses are halved to make each bit's clock.

use super::{Pokey, irq, skctl, skstat};
use crate::time::{Cycle, NEVER};
use serde::{Deserialize, Serialize};

/// A start bit, eight of data and a stop bit.
const FRAME: u8 = 10;

/// Cycles from a timer's pulse to the shift that it causes.
const SEND_DELAY: Cycle = 3;

/// The timers by which the port sends and receives. With none, it goes by the bus's clock.
#[inline]
fn clocks(skctl: u8) -> (Option<usize>, Option<usize>) {
    match (skctl & skctl::CLOCKS) >> 4 {
        0 => (None, None),
        1 => (None, Some(3)),
        4 => (Some(3), None),
        6 | 7 => (Some(1), Some(3)),
        _ => (Some(3), Some(3)),
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Serial {
    /// SEROUT, until the shift register takes it.
    pub(super) queued: Option<u8>,
    sending: u16,
    /// The bits of the frame that have not yet ended.
    unsent: u8,
    /// The shift register's last bit.
    mark: bool,
    send_clock: bool,
    /// When the next bit is to be sent, if its pulse has come.
    pub(super) sends: Cycle,

    /// The bus's data line to the computer.
    pub input: bool,
    pub received: u8,
    receiving: u16,
    /// The bits of the frame that have been sampled.
    taken: u8,
    /// A start bit has set the timers going.
    has_started: bool,
    receive_clock: bool,
}

impl Serial {
    pub const IDLE: Self = Self {
        queued: None,
        sending: 0,
        unsent: 0,
        mark: true,
        send_clock: false,
        sends: NEVER,
        input: true,
        received: 0,
        receiving: 0,
        taken: 0,
        has_started: false,
        receive_clock: false,
    };

    /// Whether timers 3 and 4 are waiting for a start bit.
    #[inline]
    pub(super) fn holds_timers(&self, skctl: u8) -> bool {
        skctl & skctl::ASYNCHRONOUS != 0 && !self.has_started
    }

    fn has_more(&self) -> bool {
        self.queued.is_some() || self.unsent != 0
    }

    /// The timers whose pulses move a byte along, a bit for each. A byte that waits for the bus's
    /// clock has none, and an OS may leave one waiting for good.
    pub(super) fn working_timers(&self, skctl: u8) -> u8 {
        let (sender, receiver) = clocks(skctl);
        let is_listening = self.has_started || self.is_receiving() || !self.input;
        let bit = |timer: Option<usize>| timer.map_or(0, |index| 1 << index);
        bit(sender.filter(|_| self.has_more())) | bit(receiver.filter(|_| is_listening))
    }

    pub(super) fn is_sending(&self) -> bool {
        self.unsent != 0
    }

    pub(super) fn is_receiving(&self) -> bool {
        self.taken != 0
    }

    /// What a value of SKCTL resets. The bit that is being sent stays on the line.
    pub(super) fn configure(&mut self, skctl: u8) {
        if skctl & skctl::CLOCKS == 0 {
            (self.send_clock, self.receive_clock) = (false, false);
        }
        if skctl & skctl::KEYBOARD == 0 {
            (self.queued, self.unsent, self.taken) = (None, 0, 0);
        }
        self.has_started = self.is_receiving() || self.has_started && skctl & skctl::KEYBOARD != 0;
    }
}

impl Pokey {
    /// The bit that is being sent. With two tones, this chooses between them.
    pub fn sends_mark(&self) -> bool {
        self.serial.mark && self.skctl & skctl::BREAK == 0
    }

    /// The data line to the computer is at a level from this cycle on.
    pub fn set_input(&mut self, level: bool, now: Cycle) {
        self.settle(now);
        self.serial.input = level;
        self.look_for_start(now);
        self.schedule(now);
    }

    pub(super) fn look_for_start(&mut self, now: Cycle) {
        if !self.serial.input && self.serial.holds_timers(self.skctl) && self.started.is_some() {
            (self.serial.has_started, self.serial.receive_clock) = (true, true);
            self.reload(2, now);
            self.reload(3, now);
        }
    }

    /// A pulse of timer 2 or 4.
    pub(super) fn clock_serial(&mut self, index: usize, now: Cycle) {
        let (sender, receiver) = clocks(self.skctl);
        if sender == Some(index) {
            self.serial.send_clock ^= true;
            if self.serial.send_clock && self.serial.has_more() {
                self.serial.sends = now + SEND_DELAY;
            }
        }
        if receiver == Some(index) {
            self.serial.receive_clock ^= true;
            if !self.serial.receive_clock && self.started.is_some() {
                self.receive_bit(now);
            }
        }
    }

    /// Whether there is something to send, at the clock that the bus may bring.
    #[inline]
    pub fn awaits_clock(&self) -> bool {
        self.skctl & skctl::SEND_BY_2 == 0 && self.started.is_some() && self.serial.has_more()
    }

    /// A whole period of that clock.
    pub fn clock_externally(&mut self, now: Cycle) {
        self.settle(now);
        if self.awaits_clock() {
            self.send_bit();
        }
        if clocks(self.skctl).1.is_none() && self.started.is_some() {
            self.receive_bit(now);
        }
        self.follow_interrupts(now);
        self.schedule(now);
    }

    /// The port is as it would be after a whole byte.
    pub fn finish_sending(&mut self) {
        (self.serial.queued, self.serial.unsent, self.serial.mark) = (None, 0, true);
    }

    pub(super) fn send_bit(&mut self) {
        let serial = &mut self.serial;
        serial.sends = NEVER;
        if self.started.is_none() {
            return;
        }
        serial.unsent = serial.unsent.saturating_sub(1);
        if serial.unsent != 0 {
            (serial.mark, serial.sending) = (serial.sending & 1 != 0, serial.sending >> 1);
        } else if let Some(byte) = serial.queued.take() {
            (serial.mark, serial.sending, serial.unsent) = (false, 0x100 | u16::from(byte), FRAME);
            self.pending |= irq::SEND_READY & self.irqen;
        }
    }

    fn receive_bit(&mut self, now: Cycle) {
        let serial = &mut self.serial;
        if serial.is_receiving() || !serial.input {
            serial.receiving = serial.receiving >> 1 | u16::from(serial.input) << 8;
            serial.taken = serial.taken.saturating_add(1);
            if serial.taken < FRAME {
                return;
            }
            serial.received = serial.receiving as u8;
            self.errors |= skstat::FRAMING * u8::from(!serial.input);
            self.errors |= skstat::SERIAL_OVERRUN * u8::from(self.pending & irq::RECEIVED != 0);
            self.raise_soon(irq::RECEIVED, now);
        }
        (self.serial.taken, self.serial.has_started) = (0, false);
        if self.serial.holds_timers(self.skctl) {
            self.reload(2, now);
            self.reload(3, now);
            self.look_for_start(now);
        }
    }
}
