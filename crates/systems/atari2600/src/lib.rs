//! The Atari 2600. Internal to Backporch: nothing here is a stable API.
//!
//! A 6507, the TIA, the RIOT and a cartridge share one bus. The master clock is the TIA's colour
//! clock, and a CPU cycle is three of them.

mod bus;
mod cartridge;
mod console;
mod controllers;
mod detect;
mod gauges;
mod guide;
mod inside;
mod inspector;
mod machine;
mod meanings;
mod motherboard;
mod nvram;
mod palette;
mod polling;
mod region;
mod riot;
mod saved;
mod settings;
#[cfg(test)]
mod tests;
mod tia;
mod tree;

use backporch_core::{Built, Error, Fact, Medium, Options, Particulars, Result, Setup, System};
use cartridge::Cartridge;
use cartridge::boards::Cdf;
use cartridge::tape::Load;
use console::Console;
use controllers::Controller;

const SLOT: &str = "cart";

/// The Atari 2600, for the catalogue.
pub static SYSTEM: System = System {
    name: "a2600",
    title: "Atari 2600",
    particulars: Particulars {
        maker: "Atari",
        year: 1977,
        parent: None,
        ports_at_rest: &[(":SWB", 0x3f), (":JOY", 0xff)],
        layout: Some(include_str!("console.lay")),
    },
    options: settings::OPTIONS,
    slots: &[SLOT],
    folder_slots: &[],
    firmware: &[],
    snapshots: &[],
    demo: || Medium {
        name: "demo.bin".into(),
        bytes: include_bytes!("../demo/demo.bin")[..].into(),
    },
    recognise: |medium| (detect::fit(medium), SLOT),
    identity: detect::identity,
    describe,
    build,
};

fn build(setup: &Setup) -> Result<Built> {
    let medium = setup.media.get(SLOT).ok_or_else(|| {
        Error::misuse("the Atari 2600 needs a cartridge").with_hint("name a file, or add --demo")
    })?;
    let found =
        detect::examine(medium, &setup.options).map_err(|error| error.within(&medium.name))?;
    let options = settings::complete(found.options);
    let model = settings::model(&options, setup.seed);
    let port = |key| Controller::named(options.get(key).unwrap_or_default(), model.region);
    let cartridge = Cartridge::new(found.mapper, found.rom, model.region.clock_rate());
    let machine = Box::new(Console::new(model, cartridge, ["port1", "port2"].map(port)));
    let notices = found
        .notice
        .map(|notice| format!("{}: {notice}", medium.name))
        .into_iter()
        .collect();
    Ok(Built {
        machine,
        options,
        notices,
    })
}

fn describe(medium: &Medium) -> Result<Vec<Fact>> {
    let found = detect::examine(medium, &Options::default())?;
    let is_tape = found.mapper.name == "ar";
    let mut facts = vec![
        Fact::text("format", if is_tape { "tape" } else { "cartridge" }),
        Fact::text("board", found.mapper.title),
    ];
    facts.extend(Cdf::name(&found.rom).map(|name| Fact::text("driver", name)));
    if is_tape {
        let load = |it: Load| format!("load {}: {} pages", it.number(), it.pages().count());
        facts.push(Fact::lines(
            "loads",
            Load::all(&found.rom).map(load).collect(),
        ));
    }
    for key in ["mapper", "region", "port1", "port2"] {
        facts.extend(found.options.get(key).map(|value| Fact::text(key, value)));
    }
    facts.extend(found.lines.map(|lines| Fact::number("lines", lines.into())));
    facts.push(Fact::number("rom_size", found.rom.len() as u64));
    facts.extend(found.notice.map(|notice| Fact::text("notice", notice)));
    Ok(facts)
}
