//! POKEY: timers, sound, noise, the serial port, the keyboard, paddles and their interrupts.
//!
//! It goes from one event to the next. A read in a cycle sees that cycle's events, and a write comes
//! after them.

mod audio;
mod keys;
mod noise;
mod pots;
mod serial;
mod timers;

pub use keys::Matrix;
pub use pots::LAST_COUNT;

use crate::time::{Cycle, NEVER, is_ahead};
use audio::Channel;
use backporch_core::{Result, state};
use keys::Scanner;
use pots::Pots;
use serde::{Deserialize, Serialize};
use serial::Serial;
use timers::{Due, INTERRUPTS, PIPELINE, Timer};

/// The addresses of the registers, by their names for writing.
pub mod register {
    pub const AUDCTL: u8 = 8;
    pub const STIMER: u8 = 9;
    pub const SKRES: u8 = 10;
    pub const POTGO: u8 = 11;
    pub const SEROUT: u8 = 13;
    pub const IRQEN: u8 = 14;
    pub const SKCTL: u8 = 15;
}

pub mod audctl {
    pub const SLOW: u8 = 0x01;
    pub const FILTER_2: u8 = 0x02;
    pub const FILTER_1: u8 = 0x04;
    pub const LINK_34: u8 = 0x08;
    pub const LINK_12: u8 = 0x10;
    pub const FAST_3: u8 = 0x20;
    pub const FAST_1: u8 = 0x40;
    pub const SHORT_NOISE: u8 = 0x80;
}

pub mod skctl {
    pub const DEBOUNCE: u8 = 0x01;
    pub const SCAN: u8 = 0x02;
    /// With neither of those, the chip is held in initialisation.
    pub const KEYBOARD: u8 = 0x03;
    pub const FAST_POTS: u8 = 0x04;
    pub const TWO_TONES: u8 = 0x08;
    pub const ASYNCHRONOUS: u8 = 0x10;
    pub const SEND_BY_2: u8 = 0x60;
    pub const CLOCKS: u8 = 0x70;
    pub const BREAK: u8 = 0x80;
}

/// SKSTAT's bits, each of which is low when it holds.
pub mod skstat {
    pub const RECEIVING: u8 = 0x02;
    pub const KEY: u8 = 0x04;
    pub const SHIFT: u8 = 0x08;
    pub const SPACE: u8 = 0x10;
    pub const SERIAL_OVERRUN: u8 = 0x20;
    pub const KEY_OVERRUN: u8 = 0x40;
    pub const FRAMING: u8 = 0x80;
}

pub mod irq {
    pub const TIMER_1: u8 = 0x01;
    pub const TIMER_2: u8 = 0x02;
    pub const TIMER_4: u8 = 0x04;
    pub const SENT: u8 = 0x08;
    pub const SEND_READY: u8 = 0x10;
    pub const RECEIVED: u8 = 0x20;
    pub const KEY: u8 = 0x40;
    pub const BREAK: u8 = 0x80;
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Pokey {
    pub timers: [Timer; 4],
    pub channels: [Channel; 4],
    pub audctl: u8,
    pub skctl: u8,
    pub irqen: u8,
    /// The interrupts that are latched, and SKSTAT's errors.
    pending: u8,
    errors: u8,
    /// Interrupts that are about to be latched, and when.
    rising: (u8, Cycle),
    /// The cycle since which IRQ has been wanted, if it is.
    pub irq_since: Option<Cycle>,
    /// When initialisation ended, if it has.
    started: Option<Cycle>,
    /// When it last began, and the counter's nine bits then.
    stopped: (Cycle, u16),
    /// Reloads to come: from STIMER, and from the two-tone output.
    restarts: Due,
    resyncs: Due,
    pub serial: Serial,
    pub keys: Scanner,
    pub pots: Pots,
    #[serde(skip)]
    agenda: Agenda,
}

/// What follows from the rest of the state.
#[derive(Clone, Copy, Default)]
struct Agenda {
    /// Whether anyone is listening.
    is_heard: bool,
    /// The timers that are fired one pulse at a time, and those that can interrupt.
    busy: u8,
    urgent: u8,
    scan: Cycle,
    /// The next event, and the next that can change IRQ or the serial output.
    next: Cycle,
    next_urgent: Cycle,
}

impl Pokey {
    pub fn new(now: Cycle) -> Self {
        let mut pokey = Self {
            timers: [Timer::STOPPED; 4],
            channels: std::array::from_fn(Channel::new),
            audctl: 0,
            skctl: 0,
            irqen: 0,
            pending: 0,
            errors: 0,
            rising: (0, NEVER),
            irq_since: None,
            started: None,
            stopped: (0, 0x1ff),
            restarts: Due::NONE,
            resyncs: Due::NONE,
            serial: Serial::IDLE,
            keys: Scanner::default(),
            pots: Pots::IDLE,
            agenda: Agenda::default(),
        };
        pokey.schedule(now);
        pokey
    }

    /// Takes up a stored state, whose last cycle was `now`.
    pub fn resume(&mut self, now: Cycle) -> Result<()> {
        let filters = self.channels.map(|channel| channel.filters);
        let times = [
            &filters[..],
            &self.restarts.0,
            &self.resyncs.0,
            &[self.rising.1, self.serial.sends],
        ]
        .concat();
        let past = [self.started, self.irq_since, Some(self.stopped.0)];
        let possible = self.timers.iter().all(|timer| timer.is_possible(now))
            && times.iter().all(|time| is_ahead(*time, now))
            && past.iter().flatten().all(|time| *time <= now + 1);
        state::check(possible, "a time of POKEY's")?;
        self.schedule(now);
        Ok(())
    }

    /// Says whether anyone is listening, which changes nothing but how much work is done.
    pub fn listen(&mut self, is_heard: bool, now: Cycle) {
        if self.agenda.is_heard != is_heard {
            self.settle(now);
            self.agenda.is_heard = is_heard;
            self.schedule(now);
        }
    }

    #[inline]
    pub fn next_event(&self) -> Cycle {
        self.agenda.next
    }

    /// No interrupt comes and no bit is sent before this cycle.
    #[inline]
    pub fn next_urgent_event(&self) -> Cycle {
        self.agenda.next_urgent
    }

    /// Brings even the timers that nobody can notice up to the end of a cycle.
    pub fn settle(&mut self, now: Cycle) {
        self.pass_over(now);
    }

    /// Works out what is to come, after a change of state at the end of a cycle.
    fn schedule(&mut self, now: Cycle) {
        self.agenda.busy = self.busy_timers(self.agenda.is_heard);
        self.agenda.urgent = self.urgent_timers();
        self.agenda.scan = self.next_scan(now);
        self.find_next();
    }

    #[inline]
    fn find_next(&mut self) {
        let agenda = &mut self.agenda;
        let others = [
            self.rising.1,
            self.restarts.0[0],
            self.resyncs.0[0],
            self.serial.sends,
            agenda.scan,
        ];
        agenda.next_urgent = others.into_iter().fold(NEVER, Cycle::min);
        agenda.next = self.channels[0].filters.min(self.channels[1].filters);
        for (index, timer) in self.timers.iter().enumerate() {
            let when = |timers: u8| {
                if timers >> index & 1 != 0 {
                    timer.fires
                } else {
                    NEVER
                }
            };
            agenda.next = agenda.next.min(when(agenda.busy));
            agenda.next_urgent = agenda.next_urgent.min(when(agenda.urgent));
        }
        agenda.next = agenda.next.min(agenda.next_urgent);
    }

    /// Makes the events of the cycle that `next_event` gives, and returns whether they were urgent.
    #[inline]
    pub fn step(&mut self) -> bool {
        let now = self.agenda.next;
        let is_urgent = now == self.agenda.next_urgent;
        if is_urgent {
            self.step_before_timers(now);
        }
        for channel in &mut self.channels[..2] {
            if channel.filters <= now {
                (channel.filter, channel.filters) = (channel.output, NEVER);
            }
        }
        for index in 0..4 {
            if self.timers[index].fires <= now && self.agenda.busy >> index & 1 != 0 {
                self.fire(index, now);
            }
        }
        if is_urgent {
            if self.agenda.scan <= now {
                self.scan_key(now);
                self.agenda.scan = self.next_scan(now);
            }
            self.agenda.urgent = self.urgent_timers();
            self.follow_interrupts(now);
        }
        self.find_next();
        is_urgent
    }

    fn step_before_timers(&mut self, now: Cycle) {
        if self.rising.1 <= now {
            self.pending |= std::mem::replace(&mut self.rising, (0, NEVER)).0 & self.irqen;
        }
        if self.serial.sends <= now {
            self.send_bit();
        }
        if self.restarts.take(now) {
            self.settle(now.saturating_sub(1));
            for index in 0..4 {
                self.reload(index, now);
                self.channels[index].output = true;
            }
        }
        if self.resyncs.take(now) {
            self.settle(now.saturating_sub(1));
            self.reload(0, now);
            self.reload(1, now);
        }
    }

    /// Interrupts are latched in the cycle after their cause.
    #[inline]
    fn raise_soon(&mut self, sources: u8, now: Cycle) {
        if sources & self.irqen != 0 {
            self.rising = (self.rising.0 | sources & self.irqen, now + 1);
        }
    }

    /// The sources that IRQST shows. The end of sending is not latched, and shows even if disabled.
    fn sources(&self) -> u8 {
        self.pending | (irq::SENT * u8::from(!self.serial.is_sending()))
    }

    fn follow_interrupts(&mut self, now: Cycle) {
        let is_wanted = self.sources() & self.irqen != 0;
        self.irq_since = is_wanted.then_some(self.irq_since.unwrap_or(now));
    }

    /// The nine bits that RANDOM shows the low eight of. Initialisation shifts ones in.
    fn random(&self, now: Cycle) -> u16 {
        let Some(start) = self.started else {
            let (since, bits) = self.stopped;
            return ((0xf_fe00 | u32::from(bits)) >> now.saturating_sub(since).min(9)) as u16
                & 0x1ff;
        };
        let byte = |cycle: Cycle| {
            let is_short = self.audctl & audctl::SHORT_NOISE != 0;
            u16::from(noise::random(cycle.saturating_sub(start), is_short))
        };
        byte(now) | byte(now + 1) << 1
    }

    pub fn read(&self, register: u8, now: Cycle) -> u8 {
        match register {
            0..register::AUDCTL => self.read_pot(register.into(), now),
            register::AUDCTL => self.unfinished_pots(now),
            register::STIMER => self.keys.code,
            register::SKRES => self.random(now) as u8,
            register::SEROUT => self.serial.received,
            register::IRQEN => !self.sources(),
            register::SKCTL => {
                let receiving = skstat::RECEIVING * u8::from(self.serial.is_receiving());
                let space = skstat::SPACE * u8::from(!self.serial.input);
                !(self.errors | self.keys.status() | receiving | space)
            }
            _ => 0xff,
        }
    }

    /// What was last written to a register that keeps it.
    pub fn written(&self, register: u8) -> u8 {
        match register {
            0 | 2 | 4 | 6 => self.timers[usize::from(register / 2)].frequency,
            1 | 3 | 5 | 7 => self.channels[usize::from(register / 2)].control,
            register::AUDCTL => self.audctl,
            register::SEROUT => self.serial.queued.unwrap_or(0),
            register::IRQEN => self.irqen,
            register::SKCTL => self.skctl,
            _ => 0,
        }
    }

    pub fn write(&mut self, register: u8, value: u8, now: Cycle) {
        self.settle(now);
        match register {
            0 | 2 | 4 | 6 => self.timers[usize::from(register / 2)].frequency = value,
            1 | 3 | 5 | 7 => self.channels[usize::from(register / 2)].control = value,
            register::AUDCTL => {
                self.change_clocks(now, |pokey| pokey.audctl = value);
                for (channel, bit) in self
                    .channels
                    .iter_mut()
                    .zip([audctl::FILTER_1, audctl::FILTER_2])
                {
                    if value & bit == 0 {
                        (channel.filter, channel.filters) = (true, NEVER);
                    }
                }
            }
            register::STIMER => self.restarts.add(now + PIPELINE),
            register::SKRES => self.errors = 0,
            register::POTGO => self.start_pots(now),
            register::SEROUT => self.serial.queued = Some(value),
            register::IRQEN => {
                (self.irqen, self.pending) = (value, self.pending & value);
                for (index, source) in INTERRUPTS.into_iter().enumerate() {
                    self.raise_soon(source * u8::from(self.timers[index].fired == now), now);
                }
            }
            register::SKCTL => self.set_skctl(value, now),
            _ => {}
        }
        self.follow_interrupts(now + 1);
        self.schedule(now);
    }

    fn set_skctl(&mut self, value: u8, now: Cycle) {
        let was_scanning = self.skctl & skctl::SCAN != 0;
        self.settle_pots(now);
        self.change_clocks(now, |pokey| {
            if value & skctl::KEYBOARD == 0 && pokey.started.is_some() {
                pokey.stopped = (now, pokey.random(now));
            }
            pokey.started = (value & skctl::KEYBOARD != 0).then_some(pokey.started.unwrap_or(now));
            pokey.skctl = value;
            pokey.serial.configure(value);
        });
        self.look_for_start(now);
        if !was_scanning || value & skctl::SCAN == 0 {
            self.restart_scan(now);
        }
    }
}
