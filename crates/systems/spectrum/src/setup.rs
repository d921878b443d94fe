//! The options, and building a machine from them and its media.

use crate::deck::Deck;
use crate::divide::DivIde;
use crate::firmware;
use crate::formats::{Snapshot, pok};
use crate::keyboard::Joystick;
use crate::media::{self, Start};
use crate::memory::{BANK, PAGE};
use crate::model::{Config, Model};
use crate::playback::Playback;
use crate::spectrum::Spectrum;
use crate::ula::Timing;
use backporch_chips::ata::Ata;
use backporch_chips::floppy_drive::Drive;
use backporch_core::{Built, Error, OptionSpec, Options, Result, Setup};

pub const OPTIONS: &[OptionSpec] = &[
    OptionSpec::new(
        "autoload",
        &["on", "off"],
        "start the disk, or type the command that loads the tape",
    ),
    OptionSpec::new(
        "fastload",
        &["on", "off"],
        "the ROM loads and saves at once, and other loaders and disks run flat out",
    ),
    OptionSpec::new(
        "port1",
        Joystick::NAMES,
        "the first joystick; Kempston, unless a snapshot says otherwise",
    ),
    OptionSpec::new(
        "port2",
        Joystick::NAMES,
        "the second joystick; keys 1 to 5, unless this is set",
    ),
    OptionSpec::new(
        "sound",
        &["mono", "stereo", "acb"],
        "the AY's channels mixed, as A B C from the left, or as A C B",
    ),
    OptionSpec::new(
        "ay",
        &["auto", "on", "off"],
        "whether an AY is fitted; a 48K has one only if asked",
    ),
    OptionSpec::new(
        "divide",
        &["auto", "on", "off"],
        "whether a DivIDE is fitted; it is if there is a hard disk or an EEPROM",
    ),
    OptionSpec::new(
        "timing",
        &["auto", "early", "late"],
        "a late ULA starts the picture one T-state later",
    ),
    OptionSpec::new(
        "issue",
        &["auto", "3", "2"],
        "the 48K's board, on which an idle EAR socket's level depends",
    ),
    OptionSpec::new(
        "snow",
        &["on", "off"],
        "the picture breaks up while I points at contended RAM",
    ),
    OptionSpec::new(
        "power-on",
        &["zero", "random"],
        "RAM at power-on; see --seed",
    ),
];

/// `DI; JR $`, in the printer's buffer, keeps a lone screen on show.
const STANDSTILL: (u16, [u8; 3]) = (0x5b00, [0xf3, 0x18, 0xfe]);

/// Settles the options that a snapshot has a say in.
fn settle(model: Model, setup: &Setup, snapshot: Option<&Snapshot>) -> Options {
    let mut options = setup.options.clone();
    let has_divide = setup.hard_disk.is_some() || setup.media.contains_key(media::EEPROM);
    let says = |fact: fn(&Snapshot) -> bool| snapshot.is_some_and(fact);
    // Where there was no Kempston interface, a program may rely on its port floating.
    let joystick = match snapshot.and_then(|it| it.joystick) {
        Some(Joystick::None) => Joystick::Sinclair1,
        other => other.unwrap_or(Joystick::Kempston),
    };
    let has_ay = model.is_128() || says(|it| it.ay.is_some());
    for (key, value) in [
        ("port1", joystick.name()),
        ("port2", Joystick::Sinclair2.name()),
        ("ay", if has_ay { "on" } else { "off" }),
        ("divide", if has_divide { "on" } else { "off" }),
        ("timing", if says(|it| it.late) { "late" } else { "early" }),
        ("issue", if says(|it| it.issue_2) { "2" } else { "3" }),
    ] {
        if options.get(key).is_none() {
            options.set(key, value);
        }
    }
    options.with_defaults(OPTIONS)
}

fn config(model: Model, options: &Options, setup: &Setup) -> Config {
    let value = |key: &str| options.get(key).unwrap_or_default();
    Config {
        model,
        late: value("timing") == "late" && model.has_ula(),
        issue_2: value("issue") == "2" && !model.is_128(),
        snow: value("snow") == "on" && model.has_ula(),
        has_dos: setup
            .firmware
            .iter()
            .any(|it| it.name == firmware::TR_DOS.name),
        has_divide: value("divide") == "on",
        has_ay: value("ay") == "on",
        stereo: match value("sound") {
            "stereo" => Some([0, 1, 2]),
            "acb" => Some([0, 2, 1]),
            _ => None,
        },
        joysticks: ["port1", "port2"].map(|key| Joystick::named(value(key))),
        fast_load: value("fastload") == "on",
        auto_load: value("autoload") == "on",
        seed: (value("power-on") == "random").then_some(setup.seed),
    }
}

pub fn build(model: Model, setup: &Setup) -> Result<Built> {
    let (spectrum, options, notices) = assemble(model, setup)?;
    Ok(Built {
        machine: Box::new(spectrum),
        options,
        notices,
    })
}

/// The parts of a [`Built`].
pub fn assemble(model: Model, setup: &Setup) -> Result<(Spectrum, Options, Vec<String>)> {
    let mut notices = Vec::new();
    let deck = setup.read(media::TAPE, &mut notices, |medium, notices| {
        let mut tape = media::read_tape(medium)?;
        if let Some(cut) = tape.cut {
            let name = &medium.name;
            return Err(cut.with_hint(format!(
                "the file is cut short; `backporch info {name}` lists the blocks that are whole"
            )));
        }
        notices.append(&mut tape.notices);
        Ok(Deck::new(tape, medium.bytes.clone()))
    })?;
    let start = setup.read(media::SNAPSHOT, &mut notices, |medium, notices| {
        let start = Start::read(medium)?;
        if start.snapshot().model.is_128() && !model.is_128() {
            return Err(
                Error::new("it is from a 128K machine, and does not fit in a 48K")
                    .with_hint("leave --system out, or name this file first"),
            );
        }
        notices.extend(start.snapshot().notices_on(model)?);
        Ok(start)
    })?;
    let screen = setup.read(media::SCREEN, &mut notices, |it, _| media::read_screen(it))?;
    let trainers = setup.read(media::POKES, &mut notices, |medium, notices| {
        let mut trainers = pok::read(&medium.bytes)?;
        for trainer in trainers.iter_mut().filter(|trainer| trainer.asks) {
            trainer.pokes.clear();
            notices.push(format!(
                "`{}` does nothing until its 256 is changed to a value",
                trainer.title
            ));
        }
        Ok(trainers)
    })?;

    let options = settle(model, setup, start.as_ref().map(Start::snapshot));
    let config = config(model, &options, setup);
    let mut roms: Vec<u8> = setup
        .firmware
        .iter()
        .flat_map(|rom| rom.bytes.iter().copied())
        .collect();
    if roms.len() != (model.roms() + usize::from(config.has_dos)) * BANK {
        return Err(Error::new(format!(
            "the {} has not been given its ROMs",
            model.system().title
        )));
    }
    let alone = deck.is_none() && start.is_none();
    let divide = divide(&config, setup, &mut roms)?;
    let drives = drives(&config, setup, &mut notices)?;
    let mut spectrum = Spectrum::new(
        config,
        roms.into(),
        deck.unwrap_or_else(Deck::empty),
        drives,
        divide,
    );
    spectrum.trainers.list = trainers.unwrap_or_default().into();
    if let Some(start) = start {
        if start.snapshot().is_in_dos && !config.has_dos {
            return Err(firmware::TR_DOS.missing());
        }
        spectrum.load(start.snapshot());
        // With no time given, the program gets a line in which to settle before its interrupt.
        let Timing { frame, line, .. } = spectrum.board.timing;
        spectrum.begin_at(start.snapshot().t.unwrap_or(frame - line));
        if let Start::Recording(recording) = start {
            spectrum.board.playback = Playback::new(recording);
        }
    }
    if let Some(screen) = screen {
        show(&mut spectrum, screen, alone);
    }
    Ok((spectrum, options, notices))
}

fn drives(config: &Config, setup: &Setup, notices: &mut Vec<String>) -> Result<[Drive; 2]> {
    let [first, second] = media::DRIVES.map(|slot| {
        setup.read(slot, notices, |medium, notices| {
            if config.model == Model::Pentagon && !config.has_dos {
                return Err(firmware::TR_DOS.missing());
            }
            let drive = Drive::with(medium)?;
            notices.extend(drive.image().iter().flat_map(|it| it.notices.clone()));
            Ok(drive)
        })
    });
    Ok([first?, second?].map(Option::unwrap_or_default))
}

/// Its EEPROM goes after the other ROMs. An empty socket reads as all ones.
fn divide(config: &Config, setup: &Setup, roms: &mut Vec<u8>) -> Result<Option<DivIde>> {
    let eeprom = setup.media.get(media::EEPROM);
    if !config.has_divide {
        return match eeprom.is_some() || setup.hard_disk.is_some() {
            true => Err(Error::misuse(
                "a hard disk or an EEPROM needs the DivIDE, which is set to off",
            )),
            false => Ok(None),
        };
    }
    if let Some(medium) = eeprom.filter(|it| it.bytes.len() > PAGE) {
        return Err(
            Error::new("it is larger than DivIDE's EEPROM, which has 8,192 bytes")
                .within(&medium.name),
        );
    }
    let end = roms.len() + PAGE;
    roms.extend(eeprom.iter().flat_map(|it| it.bytes.iter()));
    roms.resize(end, 0xff);
    Ok(Some(DivIde {
        latches: Default::default(),
        drive: setup.hard_disk.clone().map(Ata::new),
        has_eeprom: eeprom.is_some(),
    }))
}

fn show(spectrum: &mut Spectrum, screen: &[u8], alone: bool) {
    let (memory, (address, code)) = (&mut spectrum.board.memory, STANDSTILL);
    let (start, place) = (memory.screen_start, memory.locate(address));
    memory.bytes[start..start + screen.len()].copy_from_slice(screen);
    if alone {
        memory.bytes[place..place + code.len()].copy_from_slice(&code);
        spectrum.cpu.pc = address;
    }
}
