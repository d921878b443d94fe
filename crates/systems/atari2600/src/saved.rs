//! What a saved state holds, and what a loaded one is checked for.

use crate::cartridge::CartridgeState;
use crate::console::{Console, Frame};
use crate::controllers::Controls;
use crate::gauges::Gauges;
use crate::inspector::Inspector;
use crate::motherboard::{CYCLE, Motherboard};
use crate::riot::Riot;
use crate::tia::Tia;
use backporch_core::{Alarm, Clock, Result, state};
use backporch_m6502::Cpu;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Saved {
    now: Clock,
    data: u8,
    cpu: Cpu,
    tia: Tia,
    riot: Riot,
    cartridge: CartridgeState,
    controls: Controls,
    gauges: Gauges,
    frame: Frame,
    #[serde(default)]
    sequence: u32,
    #[serde(default)]
    inspector: Option<Box<Inspector>>,
    #[serde(default)]
    alarms: Vec<Alarm>,
}

impl Console {
    pub fn encode(&self) -> Vec<u8> {
        let Self {
            now,
            data,
            cpu,
            frame,
            ..
        } = *self;
        let Motherboard {
            cartridge,
            tia,
            riot,
            controls,
            gauges,
            inspector,
        } = self.board.clone();
        state::encode(&Saved {
            now,
            data,
            cpu,
            tia,
            riot,
            cartridge: cartridge.state,
            controls,
            gauges,
            frame,
            sequence: self.sequence,
            inspector,
            alarms: self.alarms.clone(),
        })
    }

    /// This console's cartridge and options, in a saved state.
    pub fn decode(&self, bytes: &[u8]) -> Result<Self> {
        let Saved {
            now,
            data,
            cpu,
            mut tia,
            riot,
            cartridge,
            controls,
            gauges,
            frame,
            sequence,
            inspector,
            alarms,
        } = state::decode(bytes)?;
        state::check(
            now < Clock::LIMIT && now.0.is_multiple_of(CYCLE),
            "the clock",
        )?;
        state::check(
            frame.start <= now && frame.number < Clock::LIMIT.0,
            "the frame",
        )?;
        state::check(tia.is_valid(now), "something in the TIA")?;
        state::check(riot.timer.is_valid(now.0 / CYCLE), "the timer")?;
        state::check(self.board.controls.admits(&controls), "a controller")?;
        state::check(
            alarms
                .iter()
                .all(|it| it.cpu <= usize::from(cartridge.arm.is_some())),
            "an alarm",
        )?;
        state::check(sequence < 1 << 30, "the moment")?;
        let inspectors = match (&self.board.inspector, &inspector) {
            (Some(ours), Some(theirs)) => ours.admits(theirs),
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        };
        state::check(inspectors, "what developer mode has seen")?;
        tia.use_spans(self.model.spans);
        let board = Motherboard {
            cartridge: self.board.cartridge.restored(cartridge, now)?,
            tia,
            riot,
            controls,
            gauges,
            inspector,
        };
        Ok(Self {
            model: self.model,
            sequence,
            alarms,
            now,
            data,
            cpu,
            board,
            frame,
        })
    }
}
