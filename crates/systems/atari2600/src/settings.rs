//! The console's options, and what they come to.

use crate::console::Model;
use crate::detect::multicart;
use crate::inspector::Checks;
use crate::region::{self, Region};
use crate::{cartridge, controllers};
use backporch_core::{OptionSpec, Options};

pub const OPTIONS: &[OptionSpec] = &[
    OptionSpec::new("region", region::NAMES, "the television standard"),
    OptionSpec::new(
        "mapper",
        &cartridge::mappers::NAMES,
        "the cartridge's bank switching",
    ),
    OptionSpec::new("game", &multicart::NUMBERS, "which of a multicart's games"),
    OptionSpec::new("port1", controllers::NAMES, "the left controller"),
    OptionSpec::new("port2", controllers::NAMES, "the right controller"),
    OptionSpec::new(
        "sound",
        &["mono", "stereo"],
        "the two channels mixed, or one on each side",
    ),
    OptionSpec::new(
        "developer",
        &["off", "on"],
        "`on` gives each of the next six its other value",
    ),
    OptionSpec::new(
        "power-on",
        &["zero", "random"],
        "RAM, registers and bank at power-on; see --seed",
    ),
    OptionSpec::new(
        "undriven",
        &["bus", "random"],
        "the bits that a read of the TIA or of a write port leaves alone",
    ),
    OptionSpec::new(
        "arm-time",
        &["instant", "real"],
        "whether the 6507 waits while a cartridge's ARM code runs",
    ),
    OptionSpec::new(
        "check-ram",
        &["off", "on"],
        "stop on a read of RAM that has not been written",
    ),
    OptionSpec::new(
        "check-ports",
        &["off", "on"],
        "stop on a read of the write port of a cartridge's RAM",
    ),
    OptionSpec::new(
        "check-lines",
        &["off", "on"],
        "stop when a frame has another number of lines than the last",
    ),
    OptionSpec::new(
        "tia",
        &["fast", "reference"],
        "`reference` runs every colour clock: the same result, slowly",
    ),
];

/// Gives a value to each option that has none.
pub fn complete(mut options: Options) -> Options {
    if options.get("developer") == Some("on") {
        let following = OPTIONS.iter().skip_while(|it| it.key != "developer");
        for OptionSpec { key, values, .. } in following.skip(1).take(6) {
            if !options.contains(key) {
                options.set(key, values[1]);
            }
        }
    }
    options.with_defaults(OPTIONS)
}

pub fn model(options: &Options, seed: u64) -> Model {
    let is = |key: &str, value: &str| options.get(key) == Some(value);
    Model {
        region: Region::named(options.get("region").unwrap_or_default()),
        stereo: is("sound", "stereo"),
        spans: !is("tia", "reference"),
        seed: is("power-on", "random").then_some(seed),
        waits_for_arm: is("arm-time", "real"),
        checks: Checks {
            ram: is("check-ram", "on"),
            ports: is("check-ports", "on"),
            lines: is("check-lines", "on"),
            undriven: is("undriven", "random").then_some(seed),
        },
    }
}
