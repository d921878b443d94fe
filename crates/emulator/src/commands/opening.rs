//! Other programs, and what is in this one's slots.

use super::{Desk, Entry, Lines, command};
use crate::{Request, catalogue};
use backporch_core::{ControlKind, Error};
use backporch_debugger::Given;
use backporch_lua::Input;

pub const COMMANDS: &[Entry] = &[
    command(
        "open",
        "FILE...",
        "Play a program in the place of this one. This one's breakpoints go, and so does what the command line began, such as `--record` or `--frames`",
        |desk, given| {
            let files = (0..given.arguments.len()).map(|it| given.path(it));
            desk.open(Request {
                files: files.collect(),
                ..Request::default()
            })
        },
    ),
    command(
        "demo",
        "[SYSTEM]",
        "Open a system's demo, or this system's",
        |desk, given| switch_on(desk, given, true),
    ),
    command(
        "boot",
        "[SYSTEM]",
        "Open a computer with nothing in it",
        |desk, given| switch_on(desk, given, false),
    ),
    command(
        "reopen",
        "",
        "Open this program's files again, with the options that have been set since",
        reopen,
    ),
    command(
        "media",
        "",
        "List the slots, the switches and the blocks of the tape. `mount`, `press` and `tape` change them",
        media,
    ),
    command("nextview", "", "Show the layout's next view", |desk, _| {
        desk.emulator.tell_scripts(Input::NextView)?;
        Ok(Vec::new())
    }),
];

impl Desk<'_> {
    /// Has a program opened when the command is over.
    pub(super) fn open(&mut self, request: Request) -> Lines {
        self.next = Some(request);
        Ok(Vec::new())
    }
}

fn switch_on(desk: &mut Desk<'_>, given: &Given, demo: bool) -> Lines {
    let system = given.get(0).unwrap_or(desk.emulator.program().system.name);
    if !demo && catalogue::system(system)?.slots.len() == 1 {
        let error = Error::misuse(format!("`{system}` does nothing with its slot empty"));
        return Err(error.with_hint("`open` plays a file, and `demo` the demo"));
    }
    desk.open(Request {
        system: Some(system.into()),
        demo,
        ..Request::default()
    })
}

fn reopen(desk: &mut Desk<'_>, _: &Given) -> Lines {
    let (mut request, program) = (desk.request.clone(), desk.emulator.program());
    if !program.write_back.is_empty() {
        let error = Error::new("a run whose media are to be written back cannot start again");
        return Err(error.with_hint("quit, which writes them, and run it again"));
    }
    // Media may have been changed since.
    let demos = (program.system.recognise)(&(program.system.demo)()).1;
    request.demo = request.is_demo() && program.paths.iter().all(|it| it.0 != demos);
    (request.files, request.mounts) = (Vec::new(), program.paths.clone());
    request.system = Some(program.system.name.into());
    desk.open(request)
}

fn media(desk: &mut Desk<'_>, _: &Given) -> Lines {
    let emulator = &*desk.emulator;
    let slots = emulator.program().system.slots.iter().map(|slot| {
        let name = emulator.inserted(slot).map_or("empty", |it| &it.name);
        let state = emulator.changed(slot).map_or("", |_| ", changed");
        format!("{slot:16} {name}{state}")
    });
    let switches = emulator.tree().controls().filter_map(|control| {
        let ControlKind::Switch(positions) = control.kind else {
            return None;
        };
        let position = positions.get(emulator.machine().control(control.id) as usize)?;
        Some(format!(
            "{:16} {position:6} {}",
            control.name, control.label
        ))
    });
    let blocks = emulator.tape_blocks().into_iter();
    let blocks = blocks.map(|(time, name)| format!("tape at {time:8} {name}"));
    Ok(slots.chain(switches).chain(blocks).collect())
}
