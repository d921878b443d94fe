//! MAME's general, annotation and image commands.

use super::grammar::{COUNTERS, GLOBALS};
use super::places::suffixed;
use crate::fault::{Fault, Outcome, Span};
use crate::language::{Arguments, Word, lacking, unescaped, word};
use crate::past::Written;
use crate::points::Zone;
use crate::{Dialect, Session};
use backporch_core::Event;
use std::path::{Path, PathBuf};

pub const WORDS: &[Word] = &[
    word(
        "do",
        "EXPR",
        "Evaluate an expression, for what it changes",
        |s, a| s.value(a.at(0)).map(drop),
    ),
    word(
        "print",
        "VALUE...",
        "Print values in hexadecimal",
        |s, a| {
            let values: Outcome<Vec<_>> = a
                .from(0)
                .into_iter()
                .map(|it| Ok(format!("{:X}", s.value(it)?)))
                .collect();
            values.map(|values| s.print(values.join(" ")))
        },
    ),
    word(
        "printf",
        "FORMAT,[VALUE...]",
        "Print values in a format like C's",
        |s, a| formatted(s, a).map(|text| s.print(text.strip_suffix('\n').unwrap_or(&text))),
    ),
    word(
        "logerror",
        "FORMAT,[VALUE...]",
        "The same, to error.log",
        log_error,
    ),
    word(
        "tracelog",
        "FORMAT,[VALUE...]",
        "The same, to the trace file if one is open",
        |s, a| formatted(s, a).and_then(|text| write_trace(s, &text)),
    ),
    word(
        "tracesym",
        "VALUE...",
        "Write names and their values to the trace file",
        |s, a| {
            a.from(0).into_iter().try_for_each(|name| {
                let digits = s
                    .state
                    .target
                    .register(name.text)
                    .map_or(1, |it| it.bits.div_ceil(4).into());
                let value = s.value(name)?;
                write_trace(s, &format!("{}={value:0digits$X} ", name.text))
            })
        },
    ),
    word(
        "symlist",
        "[CPU]",
        "List the global names, or a CPU's, with their values",
        list_symbols,
    ),
    word(
        "softreset",
        "",
        "Reset the CPU when the machine next runs",
        |s, _| {
            s.state.course.reset_is_due = true;
            Ok(())
        },
    ),
    word("hardreset", "", "Turn the power off and on", |s, _| {
        s.edit(Event::PowerCycle)
    }),
    word(
        "history",
        "[CPU],[COUNT]",
        "List the last instructions, ending with the next",
        history,
    ),
    word(
        "trackpc",
        "[ENABLE],[CPU],[CLEAR]",
        "Clear the record of code that has run, for `coverage`. It is always kept",
        |s, a| {
            tracking(s, a).map(|clear| {
                if clear {
                    s.reset_coverage()
                }
            })
        },
    ),
    word(
        "trackmem",
        "[ENABLE],[CPU],[CLEAR]",
        "Clear the record of writes, for `pcatmem`. It is always kept",
        |s, a| {
            tracking(s, a).map(|clear| {
                if clear {
                    s.state.studies.tracking_start = s.now()
                }
            })
        },
    ),
    word(
        "pcatmem pcatmemd pcatmemi pcatmemo",
        "ADDR",
        "Print the address of the instruction that last wrote there",
        |s, a| {
            let (space, address) = s.location(a.at(0), suffixed(a.name, "pcatmem"))?;
            let zone = Zone::showing(&s.state.target, s.machine(), space, address);
            match s.last_write(&zone, s.machine().now())? {
                Written::By(step, ..) if step.at >= s.state.studies.tracking_start => {
                    s.print(format!("{:02x}", step.pc))
                }
                _ => s.print("UNKNOWN PC"),
            }
            Ok(())
        },
    ),
    word(
        "rewind rw",
        "",
        "Go back to where the last command that ran the machine started",
        |s, _| s.rewind(1, false).map(drop),
    ),
    word(
        "statesave ss",
        "FILE",
        "Save a state as FILE.sta",
        |s, a| s.save("the state", &with_ending(s, a.at(0), "sta"), s.host.state()),
    ),
    word("stateload sl", "FILE", "Load that state", |s, a| {
        s.load_state(&with_ending(s, a.at(0), "sta"))
    }),
    word(
        "snap",
        "[FILE],[SCREEN]",
        "Save the picture as a PNG file",
        |s, a| {
            a.get(1)
                .map(|screen| s.bounded(screen, 0..=0, "a screen"))
                .transpose()?;
            let path = a.get(0).map_or_else(
                || s.fresh_output(".png"),
                |name| with_ending(s, name, "png"),
            );
            s.save("the picture", &path, s.host.screenshot(s.picture()))
        },
    ),
    word("source", "FILE", "Run the commands in a file", |s, a| {
        s.run_script(&s.input(a.at(0)), Dialect::Mame)
            .map(drop)
            .map_err(|fault| a.at(0).blame(fault))
    }),
    word(
        "time",
        "",
        "Print the emulated seconds since power-on",
        |s, _| {
            s.print(format!("{:.9}", s.seconds()));
            Ok(())
        },
    ),
    word("cls", "", "Clear the terminal", |s, _| {
        s.host.clear(false);
        Ok(())
    }),
    word("quit", "", "Leave the debugger and end the run", |s, _| {
        s.quit()
    }),
    word(
        "comadd // commit /*",
        "ADDR,TEXT",
        "Add a comment to the disassembly. `commit` saves the comments too",
        |s, a| {
            let address = s.address(a.at(0))?;
            s.state
                .studies
                .comments
                .insert(address, a.at(1).text.into());
            if matches!(a.name, "commit" | "/*") {
                s.save_comments()
            } else {
                Ok(())
            }
        },
    ),
    word("comdelete", "ADDR", "Remove a comment", |s, a| {
        let address = s.address(a.at(0))?;
        s.state
            .studies
            .comments
            .remove(&address)
            .map(drop)
            .ok_or(a.at(0).fault("there is no comment there"))
    }),
    word(
        "comsave",
        "",
        "Save the comments beside the program, from where they are loaded next time",
        |s, _| s.save_comments(),
    ),
    word(
        "comlist",
        "",
        "List the comments that have been saved",
        |s, _| {
            let lines = s
                .saved_comments()?
                .into_iter()
                .map(|(address, text)| format!("{address:04X} {text}"));
            s.print_all(lines);
            Ok(())
        },
    ),
    word("images", "", "List the slots and their media", |s, _| {
        for (slot, medium) in s.host.media() {
            s.print(format!(
                "{slot}: {}",
                medium.map_or("[no media]".into(), |it| it.name)
            ));
        }
        Ok(())
    }),
    word(
        "mount",
        "SLOT,FILE",
        "Put a file or a folder in a slot. History starts again unless that is a drive, and a cartridge turns the power off and on",
        |s, a| {
            let name = unescaped(a.list[1], false);
            mount(s, a.at(0), Some(&s.input(Span::new(&name))))
        },
    ),
    word("unmount", "SLOT", "Empty a slot", |s, a| {
        mount(s, a.at(0), None)
    }),
    lacking(
        "helpcustom",
        "no device has commands of its own; `chip` shows their state",
    ),
];

fn formatted(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome<String> {
    let format = arguments.list[0];
    session.format(&unescaped(format, true), format, &arguments.from(1))
}

fn write_trace(session: &mut Session<'_>, text: &str) -> Outcome {
    session.permit_writing()?;
    session
        .state
        .course
        .trace
        .as_mut()
        .map_or(Ok(()), |trace| trace.write(text))
}

fn log_error(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    let text = formatted(session, arguments)?;
    session.permit_writing()?;
    if session
        .state
        .course
        .trace
        .as_ref()
        .is_some_and(|trace| trace.takes_errors())
    {
        write_trace(session, &text)?;
    }
    session.state.note_error(&text);
    let mut log = match session.state.speech.error_log.take() {
        Some(log) => log,
        None => session.open_log(Path::new("error.log"), false)?,
    };
    log.write(&text).and_then(|()| log.flush())?;
    session.state.speech.error_log = Some(log);
    Ok(())
}

fn list_symbols(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    session.cpu(arguments.get(0))?;
    let registers = session
        .state
        .target
        .cpu()
        .registers
        .iter()
        .map(|it| it.name.to_lowercase());
    let (title, mut names): (_, Vec<_>) = match arguments.get(0) {
        Some(_) => (
            format!("CPU '{}' symbols:", session.state.target.tag()),
            registers.chain(COUNTERS.map(String::from)).collect(),
        ),
        None => ("Global symbols:".into(), GLOBALS.map(String::from).into()),
    };
    names.sort();
    session.print(title);
    for name in names {
        let is_register = session.state.target.register(&name).is_some();
        let note = if is_register || name.starts_with("temp") {
            ""
        } else {
            "  (read-only)"
        };
        let value = match (name.as_str(), session.state.notes.access) {
            ("wpaddr", None) => 0,
            _ => session.value(Span::new(&name))?,
        };
        session.print(format!("{name} = {value:X}{note}"));
    }
    Ok(())
}

fn history(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome {
    const USUAL: u64 = 256;
    session.cpu(arguments.get(0))?;
    let count = arguments
        .get(1)
        .map_or(Ok(USUAL), |count| session.count(Some(count)))? as usize;
    let (target, steps) = (&session.state.target, session.recent(count)?);
    let steps = steps.iter().filter(|step| step.interrupt.is_none());
    let next = target.decode(session.machine(), session.pc());
    let instructions = steps.map(|step| step.instruction(target)).chain([next]);
    let lines: Vec<_> = instructions
        .map(|it| format!("{:04X}: {}", it.address, (target.processor.mame_text)(&it)))
        .collect();
    session.print_all(&lines[lines.len().saturating_sub(count)..]);
    Ok(())
}

/// Returns whether the record is to be cleared.
fn tracking(session: &mut Session<'_>, arguments: &Arguments<'_>) -> Outcome<bool> {
    session.cpu(arguments.get(1))?;
    if !session.switch(arguments.get(0), true)? {
        session.notice("the record is worked out from history at no cost, so it stays on");
    }
    session.switch(arguments.get(2), false)
}

fn with_ending(session: &Session<'_>, name: Span<'_>, ending: &str) -> PathBuf {
    let path = session.path(name);
    match path
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(ending))
    {
        true => path,
        false => path.with_added_extension(ending),
    }
}

fn mount(session: &mut Session<'_>, slot: Span<'_>, path: Option<&Path>) -> Outcome {
    session.forbid_in_action()?;
    let slots: Vec<_> = session.host.media().into_iter().map(|it| it.0).collect();
    // MAME's long names start with its short ones: `cartridge`, `cassette`.
    let name = slots
        .iter()
        .filter(|name| slot.strip(name).is_some())
        .max_by_key(|name| name.len())
        .ok_or_else(|| {
            let fault = Fault::new(format!("there is no slot `{}`", slot.text));
            slot.blame(fault.hint(format!("the slots are {}", slots.join(", "))))
        })?;
    session.host.mount(name, path)?;
    session.print(format!(
        "{name}: {}",
        path.map_or("[no media]".into(), Path::to_string_lossy)
    ));
    Ok(())
}

impl Session<'_> {
    pub(crate) fn seconds(&self) -> f64 {
        self.machine().now().clock.0 as f64 / self.state.target.signal.clock_rate
    }

    pub(crate) fn load_state(&mut self, path: &Path) -> Outcome {
        self.forbid_in_action()?;
        self.host.load_state(path)?;
        self.print(format!("Loaded the state in {}", path.display()));
        Ok(())
    }
}
