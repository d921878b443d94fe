//! Time inside a machine.

use serde::{Deserialize, Serialize};
use std::ops::{Add, AddAssign, Sub};

/// Ticks of a machine's master clock since power-on.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
pub struct Clock(pub u64);

impl Clock {
    /// Later than any clock that a machine reaches.
    pub const NEVER: Self = Self(u64::MAX);

    /// The latest clock that a stored state may claim: centuries, yet far from overflow.
    pub const LIMIT: Self = Self(1 << 58);
}

impl Add<u64> for Clock {
    type Output = Self;

    #[inline]
    fn add(self, ticks: u64) -> Self {
        Self(self.0 + ticks)
    }
}

impl AddAssign<u64> for Clock {
    #[inline]
    fn add_assign(&mut self, ticks: u64) {
        self.0 += ticks;
    }
}

impl Sub for Clock {
    type Output = u64;

    #[inline]
    fn sub(self, earlier: Self) -> u64 {
        self.0 - earlier.0
    }
}

/// A point in a machine's history. Several things can happen on one clock, so they are numbered.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Moment {
    /// The master clock.
    pub clock: Clock,
    /// How many steps that took no time have happened on that clock.
    #[serde(default)]
    pub sequence: u32,
}

impl Moment {
    /// Later than any moment that a machine reaches.
    pub const NEVER: Self = Self::at(Clock::NEVER);

    /// The first moment of a clock.
    pub const fn at(clock: Clock) -> Self {
        Self { clock, sequence: 0 }
    }

    /// The first clock that starts at it or after it: where a machine passes it that rests only at
    /// a clock's first moment.
    pub fn next_clock(self) -> Clock {
        Clock(self.clock.0.saturating_add(self.sequence.min(1).into()))
    }
}

/// Where the picture is being drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Beam {
    /// The frame in progress, from 1 at power-on.
    pub frame: u64,
    /// Lines since that frame began.
    pub line: u32,
    /// Video clocks since that line began.
    pub clock: u32,
}
