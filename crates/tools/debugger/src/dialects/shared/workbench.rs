//! What the window's panes do and show, as commands.

use crate::fault::{Fault, Outcome, Span};
use crate::inspect::{Branch, Limb, Note, Stride};
use crate::language::{Arguments, Word, unescaped, word};
use crate::points::{Effect, Point, Trigger};
use crate::{Session, Tone};
use backporch_core::{Beam, Event};

pub const WORDS: &[Word] = &[
    word(
        "stepsource oversource",
        "",
        "Step by a line of source, into a call or over it. With no source, that is an instruction",
        |s, a| s.step_line(stride(a)),
    ),
    word(
        "rstepsource roversource",
        "",
        "The same, backward",
        |s, a| s.step_line_back(stride(a)),
    ),
    word(
        "togglebreak",
        "[ADDR]",
        "Set a breakpoint at an address, a `file:line` or the next instruction, or remove those that are there",
        toggle_break,
    ),
    word(
        "points",
        "[on|off|remove],[NUMBER]",
        "List the points of every kind, or enable, disable or remove one or all. These numbers are decimal",
        points,
    ),
    word(
        "pause",
        "",
        "Stop the machine where it is, if the window or an editor has it running",
        |s, _| {
            s.forbid_in_action()?;
            let picture = s.picture().clone();
            s.host.halted(Some(&picture));
            Ok(())
        },
    ),
    word(
        "variables",
        "",
        "List the program's names for RAM, with what each holds",
        variables,
    ),
    word("addwatch", "EXPR", "Show a value at every stop", |s, a| {
        s.add_watch(a.at(0), None)
    }),
    word(
        "removewatch",
        "NUMBER",
        "Remove one of those, counted from 1",
        |s, a| s.remove_watch(a.at(0), 1),
    ),
    word(
        "tape",
        "BLOCK",
        "Wind the tape to the start of a block, counted in decimal from 1",
        wind,
    ),
    word(
        "say",
        "TEXT",
        "Print some text, with the value of each `{EXPR}` in decimal",
        |s, a| {
            let text = unescaped(a.raw(0).unwrap_or_default(), true);
            let said = s.interpolate(Span::new(&text), false);
            said.map(|text| s.print(text))
                .map_err(|it| a.at(0).blame(it.error))
        },
    ),
    word(
        "setreg",
        "NAME,VALUE",
        "Set a register of the CPU or of any chip: `A`, `COLUBK`, `pokey2/AUDF1`",
        set_register,
    ),
    word(
        "store",
        "ADDR,VALUE...",
        "Store bytes in RAM or ROM, with none of a write's side effects. MAME's dialect takes `ADDR:REGION`",
        |s, a| {
            let place = super::inquiry::location(s, a.at(0))?;
            let bytes = s.bytes(&a.from(1))?;
            s.write_all(place, &bytes, true)
        },
    ),
    word(
        "historytree",
        "[COUNT]",
        "List the last 1,000 instructions or so many, with each call and each loop that has ended on one line",
        |s, a| {
            let count = a.get(0).map(|it| s.bounded(it, 1..=100_000, "a count"));
            let tree = s.history_tree(count.transpose()?.unwrap_or(1000) as usize);
            s.print_list(branches(&tree, 0), "Nothing has run yet");
            Ok(())
        },
    ),
    word(
        "beamwrites",
        "[NAME]",
        "List the last frame's writes to chips by the beam's place, or only those to one register",
        |s, a| {
            let writes = s.replica(1).register_writes().into_iter();
            let writes = writes.filter(|it| a.get(0).is_none_or(|name| name.is(&it.name)));
            let lines = writes.map(|it| {
                let (time, name) = (time(it.beam), it.name);
                format!("{time}  {name:8} ${:02x}  at ${:04x}", it.value, it.pc)
            });
            s.print_list(lines.collect(), "There were none");
            Ok(())
        },
    ),
    word(
        "objects",
        "",
        "List what the picture is made of, with the dots that each thing covers",
        objects,
    ),
    word(
        "bitmap",
        "ADDR,[WIDTH],[ROWS]",
        "Draw memory as one bit for each dot, so many bytes wide",
        bitmap,
    ),
    word(
        "notes",
        "[FRAMES]",
        "List what each source of sound has played in the last 60 frames or so many, where that changes",
        notes,
    ),
    word(
        "mute unmute",
        "[NUMBER...]",
        "Take sources of sound out of the mix, or put them back. With none, list them",
        mute,
    ),
];

fn stride(arguments: &Arguments<'_>) -> Stride {
    match arguments.name.contains("over") {
        true => Stride::Over,
        false => Stride::Into,
    }
}

fn time(Beam { frame, line, clock }: Beam) -> String {
    format!("{frame}:{line:3},{clock:3}")
}

/// A line for each, and then for what is in the last, which leads to the present.
fn branches(all: &[Branch], depth: usize) -> Vec<String> {
    let line = |Branch {
                    limb,
                    beam,
                    address,
                    text,
                    cycles,
                    ..
                }: &Branch| {
        let mark = if *limb == Limb::Instruction { ' ' } else { '+' };
        let text = format!("{}{mark} {text}", "  ".repeat(depth));
        format!("{}  ${address:04x} {text:40} {cycles:6}", time(*beam))
    };
    let last = all.last().map(|it| branches(&it.children, depth + 1));
    all.iter()
        .map(line)
        .chain(last.into_iter().flatten())
        .collect()
}

fn toggle_break(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let here = format!("${:x}", session.pc());
    let zone = session.instruction_zone(arguments.get(0).unwrap_or(Span::new(&here)))?;
    let banked = zone
        .bank
        .and_then(|it| session.state.target.banked_cell(zone.start(), it));
    let place = match banked {
        Some(cell) => session.place(zone.start(), Some(cell)),
        None => session.place_at(zone.start()),
    };
    let there = session
        .breakpoints()
        .into_iter()
        .filter(|it| it.is_at(&place));
    let there: Vec<u64> = there.map(|it| it.id).collect();
    let is_there = |point: &Point| point.group.is_empty() && there.contains(&point.id());
    if session.state.points.remove(is_there) > 0 {
        session.print(format!("Breakpoint at {} removed", place.title()));
        return Ok(());
    }
    session.add_point(
        Point::new(Trigger::Execute(zone), None, Effect::Stop),
        arguments.get(0),
    );
    session.print(format!("Breakpoint at {} set", place.title()));
    Ok(())
}

fn points(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let Some(verb) = arguments.get(0) else {
        let lines = session.breakpoints().into_iter().map(|it| {
            let state = if it.enabled { "on" } else { "off" };
            format!("{:3}  {state:3}  {:10} {}", it.id, it.kind, it.text)
        });
        session.print_list(lines.collect(), "There are no points");
        return Ok(());
    };
    let number = arguments
        .get(1)
        .map(|it| session.decimal(it, 1..=i32::MAX.into(), "a point"));
    let number = number.transpose()?.map(|it| it as u64);
    let is_meant = |point: &Point| point.is_listed() && number.is_none_or(|it| it == point.id());
    let points = &mut session.state.points;
    if number.is_some() && !points.all().iter().any(is_meant) {
        return Err(arguments
            .at(1)
            .fault("there is no such point")
            .hint("`points` lists them"));
    }
    if verb.is("remove") {
        points.remove(is_meant);
    } else if verb.is("on") || verb.is("off") {
        let meant = points.change().filter(|point| is_meant(point));
        meant.for_each(|point| point.enabled = verb.is("on"));
    } else {
        return Err(verb.fault("`points` takes `on`, `off`, `remove` or nothing"));
    }
    Ok(())
}

fn variables(session: &mut Session<'_>, _: &Arguments<'_>) -> Outcome {
    let space = session.state.target.program.id;
    let lines = session.variables().into_iter().map(|it| {
        let bytes = session.peek_all(session.stretch((space, it.address), it.length));
        let bytes = String::from_iter(bytes.iter().map(|it| format!(" {it:02x}")));
        format!("${:04x}  {:16}{bytes}", it.address, it.name)
    });
    session.print_list(lines.collect(), "No symbols name any RAM");
    Ok(())
}

fn set_register(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let (text, target) = (arguments.at(0), &session.state.target);
    let register = match text.split('/') {
        None => (target.register(text.text)).or(target.any_register(text.text)),
        Some((tag, name)) => (target.tree.device(tag.text))
            .and_then(|device| device.registers.iter().find(|it| name.is(it.name))),
    };
    let register = register.cloned().ok_or_else(|| {
        let names = target.tree.devices.iter().flat_map(|it| &it.registers);
        let fault = text.fault(format!("there is no register `{}`", text.text));
        fault.suggest(text.text, names.map(|it| it.name))
    })?;
    let most = (1 << register.bits.min(62)) - 1;
    let value = session.bounded(arguments.at(1), 0..=most, register.name)?;
    session.edit(Event::Register(register.id, value as u64))
}

fn wind(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let times = session
        .machine()
        .computer()
        .map_or(0, |it| it.tape_times().len());
    let button = |name| Some(session.state.target.tree.control(name)?.id);
    let (rewind, next) = (
        button("tape.rewind").filter(|_| times > 1),
        button("tape.next"),
    );
    let rewind = rewind.ok_or(Fault::new("there is no tape"))?;
    let block = session.decimal(arguments.at(0), 1..=times as i64 - 1, "a block")? as usize;
    let forward = std::iter::repeat_n(next, block - 1).collect::<Option<Vec<_>>>();
    let forward = forward.ok_or(Fault::new("this recorder winds back only to block 1"))?;
    for button in [rewind].into_iter().chain(forward) {
        session.edit(Event::Control(button, 1))?;
        session.edit(Event::Control(button, 0))?;
    }
    Ok(())
}

fn objects(session: &mut Session<'_>, _: &Arguments<'_>) -> Outcome {
    let objects = session.replica(2).objects();
    let lines = objects
        .names
        .iter()
        .zip(1..=u8::MAX)
        .filter_map(|(name, number)| {
            let dots = objects.dots.iter().enumerate().filter(|it| *it.1 == number);
            let columns = dots.clone().map(|it| it.0 % objects.width);
            let rows = dots.clone().map(|it| it.0 / objects.width);
            let (left, right) = (columns.clone().min()?, columns.max()?);
            let (top, bottom, count) = (rows.clone().min()?, rows.max()?, dots.count());
            Some(format!(
                "{name}: {count} dots, from {left},{top} to {right},{bottom}"
            ))
        });
    session.print_list(lines.collect(), "Nothing has been drawn yet");
    Ok(())
}

fn bitmap(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let place = super::inquiry::location(session, arguments.at(0))?;
    let mut size = |index, most, usual| {
        let size = arguments
            .get(index)
            .map(|it| session.bounded(it, 1..=most, "a size"));
        size.unwrap_or(Ok(usual)).map(|it| it as u32)
    };
    let (width, rows) = (size(1, 64, 1)?, size(2, 256, 16)?);
    let bytes = session.peek_all(session.stretch(place, width * rows));
    for (row, address) in bytes
        .chunks(width as usize)
        .zip((place.1..).step_by(width as usize))
    {
        let dots: String = row.iter().map(|byte| format!("{byte:08b}")).collect();
        session.print(format!(
            "${address:04x}  {}",
            dots.replace('0', ".").replace('1', "#")
        ));
    }
    Ok(())
}

fn notes(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let frames = arguments
        .get(0)
        .map(|it| session.decimal(it, 1..=3600, "a count of frames"));
    let tracks = session
        .replica(frames.transpose()?.unwrap_or(60) as u64 + 1)
        .tracks();
    let first = tracks.first().filter(|it| !it.notes.is_empty());
    let first = first.ok_or(Fault::new("no whole frame of sound has been made yet"))?;
    let names: String = tracks.iter().map(|it| format!("  {:8}", it.name)).collect();
    session.say(Tone::Marked, format!(" frame{names}").trim_end());
    let mut last = String::new();
    for (place, (frame, _)) in first.notes.iter().enumerate() {
        let notes = tracks
            .iter()
            .map(|it| it.notes.get(place).map_or(Note::Rest, |it| it.1));
        let row: String = notes.map(|note| format!("  {note:8}")).collect();
        if row != last {
            session.print(format!("{frame:6}{}", row.trim_end()));
        }
        last = row;
    }
    Ok(())
}

fn mute(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let (names, mut muted) = (
        session.machine().guide().sound_sources(),
        session.host.muted(),
    );
    for text in arguments.from(0) {
        let bit = 1 << (session.decimal(text, 1..=names.len() as i64, "a source")? - 1);
        muted = if arguments.name == "mute" {
            muted | bit
        } else {
            muted & !bit
        };
    }
    session.host.set_muted(muted);
    for (source, name) in names
        .iter()
        .enumerate()
        .filter(|_| arguments.list.is_empty())
    {
        let state = if muted >> source & 1 != 0 {
            ", muted"
        } else {
            ""
        };
        session.print(format!("{}: {name}{state}", source + 1));
    }
    Ok(())
}
