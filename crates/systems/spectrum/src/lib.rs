//! The ZX Spectrum 48K, 128K, +2, +2A and +3, and the Pentagon. Internal to Backporch: nothing here is a stable API.
//!
//! A Z80 shares RAM with the ULA, which makes the picture and stops the CPU's clock when both want
//! the same chips. The master clock is the CPU's T-state, and inside the machine time is counted
//! from the frame's interrupt, as the Spectrum's programmers count it.

mod basic;
mod board;
mod bus;
mod controls;
mod deck;
mod demo;
mod describe;
mod disks;
mod divide;
mod firmware;
mod formats;
mod guide;
mod inside;
mod keyboard;
mod listener;
mod machine;
mod media;
mod memory;
mod model;
mod playback;
mod ports;
mod saved;
mod setup;
mod sound;
mod spectrum;
#[cfg(test)]
mod tests;
mod trainers;
mod tree;
mod ula;

use backporch_core::{Firmware, Particulars, System};
use model::Model;

/// The 48K, for the catalogue.
pub static SPECTRUM_48: System = system::<0>("spectrum", "ZX Spectrum 48K", firmware::SPECTRUM_48);

/// The 128K, for the catalogue.
pub static SPECTRUM_128: System = system::<1>("spec128", "ZX Spectrum 128", firmware::SPECTRUM_128);

/// The grey +2, for the catalogue.
pub static PLUS_2: System = system::<2>("specpls2", "ZX Spectrum +2", firmware::PLUS_2);

/// The black +2A, for the catalogue.
pub static PLUS_2A: System = system::<3>("specpl2a", "ZX Spectrum +2A", firmware::PLUS_3);

/// The +3, for the catalogue.
pub static PLUS_3: System = system::<4>("specpls3", "ZX Spectrum +3", firmware::PLUS_3);

/// The Pentagon 128 with its Beta disk interface, for the catalogue.
pub static PENTAGON: System = system::<5>("pentagon", "Pentagon 128", firmware::PENTAGON);

const fn system<const MODEL: usize>(
    name: &'static str,
    title: &'static str,
    firmware: &'static [Firmware],
) -> System {
    System {
        name,
        title,
        particulars: Particulars {
            maker: match MODEL {
                0 | 1 => "Sinclair Research Ltd",
                2..=4 => "Amstrad plc",
                _ => "Vladimir Drozdov",
            },
            year: [1982, 1986, 1986, 1987, 1987, 1991][MODEL],
            parent: if MODEL < 2 { None } else { Some("spec128") },
            ports_at_rest: &controls::PORTS_AT_REST,
            layout: Some(include_str!("keyboard.lay")),
        },
        options: setup::OPTIONS,
        slots: media::slots(Model::ALL[MODEL]),
        folder_slots: &[],
        firmware,
        snapshots: &["sna", "z80", "szx", "scr"],
        demo: || demo::medium(Model::ALL[MODEL]),
        recognise: |medium| media::recognise(Model::ALL[MODEL], medium),
        identity: |medium| &medium.bytes,
        describe: describe::describe,
        build: |setup| setup::build(Model::ALL[MODEL], setup),
    }
}
