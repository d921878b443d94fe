//! Building a machine from its options and media.

use crate::atari::{Atari, Opening};
use crate::cartridge::kinds::{self, Kind};
use crate::cartridge::{Cartridge, image};
use crate::firmware::{self, BASIC_SIZE};
use crate::ide::{Ide, Interface};
use crate::media::{self, CARTRIDGE, DRIVES, HOST, PROGRAM, TAPE};
use crate::model::{Config, Expansion, Model, Plug};
use crate::os::host_device::{PROGRAM_NAME, to_atascii};
use crate::os::{END_OF_LINE, loader};
use crate::sio::deck::Deck;
use crate::sio::drive::Drive;
use crate::sio::{Sio, mechanism};
use backporch_chips::ata::Ata;
use backporch_core::{Built, Error, Medium, OptionSpec, Options, Result, Setup};
use backporch_floppy::atari::dos2;

const PLUGS: &[&str] = &["joystick", "paddles", "none"];

/// The 800 has all but the first, and the others all but the last two.
#[rustfmt::skip]
static OPTIONS: [OptionSpec; 15] = [
    OptionSpec::new("ram", &["auto", "64k", "128k", "192k", "320k", "320k-compy", "576k", "576k-compy", "1088k"], "RAM, with any expansion"),
    OptionSpec::new("region", &["auto", "ntsc", "pal"], "the television standard"),
    OptionSpec::new("basic", &["auto", "on", "off"], "whether BASIC is on"),
    OptionSpec::new("fastload", &["on", "off"], "the OS's transfers are made at once, and other loaders run flat out"),
    OptionSpec::new("drive", &["auto", "810", "1050", "xf551"], "the disk drives; `auto` suits each to its disk"),
    OptionSpec::new("mapper", &kinds::NAMES, "the cartridge's bank switching"),
    OptionSpec::new("ide", &Interface::NAMES, "the hard disk's interface; `auto` fits a MyIDE if there is a disk"),
    OptionSpec::new("sound", &["mono", "stereo"], "`stereo` fits a second POKEY"),
    OptionSpec::new("artifacts", &["off", "on"], "an NTSC set takes fine stripes for colour"),
    OptionSpec::new("blending", &["on", "off"], "a PAL set mixes each line's hues with the last one's"),
    OptionSpec::new("power-on", &["zero", "random"], "RAM at power-on"),
    OptionSpec::new("port1", PLUGS, "the first controller"),
    OptionSpec::new("port2", PLUGS, "the second controller"),
    OptionSpec::new("port3", PLUGS, "the third controller"),
    OptionSpec::new("port4", PLUGS, "the fourth controller"),
];

pub const fn options(model: Model) -> &'static [OptionSpec] {
    match model {
        Model::A800 => OPTIONS.split_at(1).1,
        _ => OPTIONS.split_at(OPTIONS.len() - 2).0,
    }
}

fn config(model: Model, setup: &Setup, options: &mut Options) -> Config {
    let is_tagged = |tags: &[&str]| setup.media.values().any(|it| media::is_tagged(it, tags));
    if options.get("region").is_none() {
        options.set("region", if is_tagged(&["pal"]) { "pal" } else { "ntsc" });
    }
    if options.get("ram").is_none() && model.is_xl() {
        let tagged = ["1088k", "576k", "320k"]
            .into_iter()
            .find(|size| is_tagged(&[size]));
        options.set(
            "ram",
            tagged.unwrap_or(if model == Model::A130Xe {
                "128k"
            } else {
                "64k"
            }),
        );
    }
    let is = |key, value| options.get(key) == Some(value);
    let is_pal = is("region", "pal");
    let plug = |key| match options.get(key) {
        Some("joystick") => Plug::Joystick,
        Some("paddles") => Plug::Paddles,
        _ => Plug::Nothing,
    };
    Config {
        model,
        is_pal,
        expansion: (Expansion::ALL.into_iter().find(|it| is("ram", it.name)))
            .unwrap_or(Expansion::ALL[0]),
        has_basic: firmware::basic(setup).is_some(),
        starts_basic: false,
        is_stereo: is("sound", "stereo"),
        plugs: ["port1", "port2", "port3", "port4"].map(plug),
        drive: options.get("drive").map(|name| match name {
            "810" => mechanism::Kind::Atari810,
            "1050" => mechanism::Kind::Atari1050,
            _ => mechanism::Kind::Xf551,
        }),
        fast_load: is("fastload", "on"),
        // The delay of luminance against colour differs: green and blue, green and purple, red and blue.
        artifact_hue: (is("artifacts", "on") && !is_pal)
            .then_some([200.0, 235.0, 130.0][model as usize]),
        blends_lines: is("blending", "on") && is_pal,
        by_steps: false,
        seed: is("power-on", "random").then_some(setup.seed),
    }
}

/// Whether a disk has a program that BASIC saved, and nothing that runs without it.
fn is_for_basic(drive: &Drive) -> bool {
    let is_basic = |it: &dos2::Entry| {
        let mut start = drive
            .disk
            .sector(it.first.clamp(1, drive.disk.geometry.sectors))[..14]
            .to_vec();
        start.resize(0x10000, 0);
        it.name.ends_with(".BAS") || media::is_saved_basic(&start)
    };
    let files = dos2::list(&drive.disk);
    let has_long_autorun = files
        .iter()
        .any(|it| it.name == "AUTORUN.SYS" && it.sectors > 8);
    files.iter().any(is_basic) && !has_long_autorun
}

/// A BASIC program as the OS would read it, and what to type to run it.
fn basic_program(medium: &Medium) -> Result<(Vec<u8>, String)> {
    let bytes = &medium.bytes[..];
    if media::is_saved_basic(bytes) {
        return Ok((bytes.into(), format!("RUN \"H:{PROGRAM_NAME}\"\n")));
    }
    let is_atascii = std::str::from_utf8(bytes).is_err() && bytes.contains(&END_OF_LINE);
    let mut listing = if is_atascii {
        bytes.into()
    } else {
        to_atascii(bytes)
    };
    if listing
        .iter()
        .find(|it| ![b' ', END_OF_LINE].contains(it))
        .is_none_or(|it| !it.is_ascii_digit())
    {
        return Err(Error::new("this is neither a program that Atari BASIC saved nor a listing that starts with a line's number")
            .with_hint("a saved one may be cut short"));
    }
    listing.extend((listing.last() != Some(&END_OF_LINE)).then_some(END_OF_LINE));
    Ok((listing, format!("ENTER \"H:{PROGRAM_NAME}\"\nRUN\n")))
}

/// A SIDE's ROM brings that interface. Beside any other cartridge, a MyIDE is the internal one.
fn ide(setup: &Setup, options: &mut Options) -> Option<Ide> {
    let named = |name| Interface::ALL.into_iter().find(|it| it.name() == name);
    let usual = match setup.media.contains_key(CARTRIDGE) {
        true => Interface::InternalMyIde,
        false => Interface::MyIde,
    };
    let drive = setup.hard_disk.clone().map(Ata::new);
    let interface = (options.get("ide").or(options.get("mapper")).and_then(named))
        .or(drive.is_some().then_some(usual))?;
    options.set("ide", interface.name());
    Some(Ide::new(interface, drive))
}

pub fn machine(
    model: Model,
    setup: &Setup,
    options: &mut Options,
    notices: &mut Vec<String>,
) -> Result<Atari> {
    let mut config = config(model, setup, options);
    let named = (options.get("mapper").or(options.get("ide"))).and_then(Kind::named);
    let image = setup.read(CARTRIDGE, notices, |it, notices| {
        image::read(&it.bytes, named, notices)
    })?;
    let cartridge = image.map(|(kind, rom)| Cartridge::new(kind, rom));
    let mut drives = [const { None }; 4];
    for (drive, slot) in drives.iter_mut().zip(DRIVES) {
        *drive = setup.read(slot, notices, |it, notices| {
            media::read_disk(it, config.drive, notices)
        })?;
    }
    let deck = setup.read(TAPE, notices, |medium, notices| {
        let deck = Deck::new(Some(medium), config.rate())?;
        notices.extend(
            deck.tape
                .has_turbo
                .then(|| "its turbo chunks need a modified recorder, and are passed over".into()),
        );
        Ok(deck)
    })?;
    let deck = deck.map_or_else(|| Deck::new(None, config.rate()), Ok)?;
    let program = setup.read(PROGRAM, notices, |medium, notices| {
        match medium.bytes.starts_with(&[0xff; 2])
            || !["bas", "lst"].contains(&&*medium.extension())
                && !media::is_saved_basic(&medium.bytes)
        {
            true => Ok((loader::segments(&medium.bytes, notices)?, None)),
            false => Ok((Vec::new(), Some(basic_program(medium)?))),
        }
    })?;
    let (segments, basic) = program.unwrap_or_default();
    if setup.media.get(HOST).is_some_and(|it| !it.is_folder()) {
        return Err(Error::misuse(format!("the slot `{HOST}` takes a folder")));
    }

    let is_started = cartridge.is_some() || !segments.is_empty() || basic.is_some();
    let plays_tape = !is_started && drives[0].is_none() && !deck.tape.pieces.is_empty();
    let needs_basic = basic.is_some() || plays_tape && deck.tape.is_for_basic();
    let is_idle = !is_started && !plays_tape && drives[0].as_ref().is_none_or(is_for_basic);
    config.starts_basic = options
        .get("basic")
        .map_or(needs_basic || is_idle && config.has_basic, |it| it == "on");
    if config.starts_basic && !config.has_basic {
        return Err(firmware::BASICS[0].missing());
    }
    if is_idle && !config.has_basic && options.get("basic").is_none() {
        notices
            .push("there is no BASIC ROM; `backporch firmware list` says where to get one".into());
    }
    options.set("basic", if config.starts_basic { "on" } else { "off" });
    if let Some(cartridge) = &cartridge {
        options.set("mapper", cartridge.kind.name);
    }

    let opening = Opening {
        boots_tape: plays_tape && !needs_basic,
        text: match &basic {
            Some((_, command)) => command.clone(),
            None if plays_tape && needs_basic => "CLOAD\n\nRUN\n".into(),
            None => "\n".repeat(plays_tape.into()),
        },
    };
    let roms = [
        &firmware::os(setup),
        firmware::basic(setup).unwrap_or(&[0xff; BASIC_SIZE]),
    ]
    .concat();
    let mut atari = Atari::new(
        config,
        roms.into(),
        Sio::new(drives, deck, config.rate()),
        cartridge,
    );
    atari.board.ide = ide(setup, options).map(Box::new);
    (atari.opening, atari.built_with) = (opening, setup.media.clone().into());
    atari.loader.segments = segments.into();
    atari.host_device.has_folder = setup.media.contains_key(HOST);
    atari.host_device.program = basic.map(|it| it.0.into());
    atari.power_on();
    Ok(atari)
}

pub fn build(model: Model, setup: &Setup) -> Result<Built> {
    let (mut options, mut notices) = (
        setup.options.clone().with_defaults(options(model)),
        Vec::new(),
    );
    Ok(Built {
        machine: Box::new(machine(model, setup, &mut options, &mut notices)?),
        options,
        notices,
    })
}
