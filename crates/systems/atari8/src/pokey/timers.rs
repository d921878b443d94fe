//! The four timers.
//!
//! Nothing counts: each timer knows the cycle in which it will next fire, which is three after the
//! tick that takes it below zero. A timer whose pulses nobody can notice is not even fired, but
//! passes over them all at once when it is next needed.

use super::{Pokey, audctl, irq, skctl};
use crate::time::{Cycle, NEVER};
use serde::{Deserialize, Serialize};

/// Cycles from the tick that takes a counter below zero to its pulse, and from a write to STIMER to
/// its reload.
pub const PIPELINE: Cycle = 3;

/// Cycles from a pulse that turns the two-tone output over to the reload of timers 1 and 2.
const RESYNC_DELAY: Cycle = 2;

/// Each timer's bit in IRQEN.
pub const INTERRUPTS: [u8; 4] = [irq::TIMER_1, irq::TIMER_2, 0, irq::TIMER_4];

/// Ticks at even times.
#[derive(Clone, Copy)]
pub struct Ticks {
    first: Cycle,
    period: Cycle,
}

impl Ticks {
    const EVERY_CYCLE: Self = Self {
        first: 0,
        period: 1,
    };

    /// How many there have been by the end of a cycle.
    #[inline]
    pub fn by(self, cycle: Cycle) -> u64 {
        let Some(age) = cycle.checked_sub(self.first) else {
            return 0;
        };
        // Division by a constant is a multiplication.
        1 + match self.period {
            1 => age,
            28 => age / 28,
            _ => age / 114,
        }
    }

    /// When the next comes after a cycle, if so many are passed over first.
    #[inline]
    pub fn after(self, cycle: Cycle, passed: u64) -> Cycle {
        self.first + (self.by(cycle) + passed) * self.period
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Timer {
    pub frequency: u8,
    /// The counter, as it was at the end of the cycle `since`.
    count: u8,
    since: Cycle,
    /// When it next fires, and when it last did.
    pub fires: Cycle,
    pub fired: Cycle,
}

impl Timer {
    pub const STOPPED: Self = Self {
        frequency: 0,
        count: 0,
        since: 0,
        fires: NEVER,
        fired: NEVER,
    };

    pub fn is_possible(&self, now: Cycle) -> bool {
        self.since <= now && crate::time::is_ahead(self.fires, now)
    }
}

/// Up to two times at which something is due, in order.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Due(pub [Cycle; 2]);

impl Due {
    pub const NONE: Self = Self([NEVER; 2]);

    pub fn add(&mut self, time: Cycle) {
        if self.0[0] != time {
            self.0[usize::from(self.0[0] != NEVER)] = time;
        }
    }

    pub fn take(&mut self, now: Cycle) -> bool {
        let is_due = self.0[0] <= now;
        if is_due {
            self.0 = [self.0[1], NEVER];
        }
        is_due
    }
}

impl Pokey {
    /// The 15 kHz clock, unless initialisation holds it.
    pub(super) fn line_ticks(&self) -> Option<Ticks> {
        self.started.map(|start| Ticks {
            first: start + 80,
            period: 114,
        })
    }

    /// Whether a timer is half of a 16-bit one.
    #[inline]
    fn is_linked(&self, index: usize) -> bool {
        self.audctl & [audctl::LINK_12, audctl::LINK_34][index / 2] != 0
    }

    /// What a timer counts, unless it is held or counts its partner's pulses.
    #[inline]
    fn ticks(&self, index: usize) -> Option<Ticks> {
        match index {
            2 | 3 if self.serial.holds_timers(self.skctl) => None,
            1 | 3 if self.is_linked(index) => None,
            0 if self.audctl & audctl::FAST_1 != 0 => Some(Ticks::EVERY_CYCLE),
            2 if self.audctl & audctl::FAST_3 != 0 => Some(Ticks::EVERY_CYCLE),
            _ if self.audctl & audctl::SLOW != 0 => self.line_ticks(),
            _ => self.started.map(|start| Ticks {
                first: start + 21,
                period: 28,
            }),
        }
    }

    /// Cycles from one of a timer's pulses to the next, if it runs.
    pub fn period(&self, index: usize) -> Option<Cycle> {
        let frequency = |index: usize| Cycle::from(self.timers[index].frequency);
        let (ticks, count, delay) = match self.is_linked(index) {
            true => (
                self.ticks(index & 2)?,
                frequency(index | 1) << 8 | frequency(index & 2),
                6,
            ),
            false => (self.ticks(index)?, frequency(index), 3),
        };
        Some((count + 1) * ticks.period + delay * Cycle::from(ticks.period == 1))
    }

    #[inline]
    fn start_count(&mut self, index: usize, count: u8, since: Cycle) {
        let ticks = self.ticks(index);
        let timer = &mut self.timers[index];
        (timer.count, timer.since) = (count, since);
        timer.fires = ticks.map_or(NEVER, |it| it.after(since, count.into()) + PIPELINE);
    }

    #[inline]
    pub(super) fn reload(&mut self, index: usize, now: Cycle) {
        self.start_count(index, self.timers[index].frequency, now);
    }

    /// Changes what the timers count. A pulse that is on its way still comes.
    pub(super) fn change_clocks(&mut self, now: Cycle, change: impl FnOnce(&mut Self)) {
        let counts: [_; 4] = std::array::from_fn(|index| {
            let timer = &self.timers[index];
            let passed = self
                .ticks(index)
                .map_or(0, |it| it.by(now) - it.by(timer.since));
            (timer.fires > now + PIPELINE).then(|| timer.count.wrapping_sub(passed as u8))
        });
        let was_held = self.serial.holds_timers(self.skctl);
        change(self);
        for (index, count) in counts.into_iter().enumerate() {
            if index >= 2 && (was_held || self.serial.holds_timers(self.skctl)) {
                self.reload(index, now);
            } else if let Some(count) = count {
                self.start_count(index, count, now);
            }
        }
    }

    /// A timer's pulse.
    #[inline]
    pub(super) fn fire(&mut self, index: usize, now: Cycle) {
        self.timers[index].fired = now;
        self.clock_channel(index, now);
        self.raise_soon(INTERRUPTS[index], now);
        if !self.is_linked(index) {
            self.reload(index, now);
        } else if index % 2 == 1 {
            self.reload(index - 1, now);
            self.reload(index, now);
        } else {
            self.start_count(index, 0xff, now.saturating_sub(PIPELINE));
            let high = &mut self.timers[index + 1];
            match high.count.checked_sub(1) {
                Some(count) => high.count = count,
                None => high.fires = high.fires.min(now + PIPELINE),
            }
        }
        if self.skctl & skctl::TWO_TONES != 0 && (index == 1 || index == 0 && self.sends_mark()) {
            self.resyncs.add(now + RESYNC_DELAY);
        }
        if index % 2 == 1 && self.skctl & skctl::CLOCKS != 0 {
            self.clock_serial(index, now);
        }
    }

    /// The timers that must be fired one pulse at a time, a bit for each.
    pub(super) fn busy_timers(&self, is_heard: bool) -> u8 {
        let mut busy = self.urgent_timers();
        let reasons = [
            (
                self.audctl & audctl::LINK_12 != 0 || self.skctl & skctl::TWO_TONES != 0,
                0b0011,
            ),
            (self.audctl & audctl::LINK_34 != 0, 0b1100),
            (self.audctl & audctl::FILTER_1 != 0, 0b0101),
            (self.audctl & audctl::FILTER_2 != 0, 0b1010),
            (self.skctl & skctl::CLOCKS != 0, 0b1000),
            (self.skctl & skctl::SEND_BY_2 == skctl::SEND_BY_2, 0b0010),
        ];
        for (_, timers) in reasons.iter().filter(|it| it.0) {
            busy |= timers;
        }
        for (index, channel) in self.channels.iter().enumerate() {
            busy |= u8::from(is_heard && channel.is_audible()) << index;
        }
        busy
    }

    /// The timers whose next pulse may lead to an interrupt.
    pub(super) fn urgent_timers(&self) -> u8 {
        let enabled = self.irqen & 7;
        let mut urgent = enabled & 3 | (enabled & 4) << 1 | self.serial.working_timers(self.skctl);
        // A high timer fires only after its low one, and two tones reload each other.
        for low in [0, 2] {
            if urgent >> low & 3 != 0 && (self.is_linked(low) || self.skctl & skctl::TWO_TONES != 0)
            {
                urgent |= 3 << low;
            }
        }
        urgent
    }

    /// Passes over the pulses, up to a cycle, of the timers that have not been fired.
    pub(super) fn pass_over(&mut self, end: Cycle) {
        for index in 0..4 {
            let first = self.timers[index].fires;
            if first > end {
                continue;
            }
            // The first may have been on its way when the clock was changed.
            self.timers[index].fired = first;
            self.clock_channel(index, first);
            self.reload(index, first);
            let second = self.timers[index].fires;
            if let Some(period) = self.period(index).filter(|_| second <= end) {
                let count = (end - second) / period + 1;
                self.clock_channel_often(index, second, period, count);
                self.timers[index].fired = second + (count - 1) * period;
                self.reload(index, self.timers[index].fired);
            }
        }
    }
}
