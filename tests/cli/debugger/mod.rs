//! `backporch debug`, `disasm` and `compare`. Most tests use the tutorial's program, whose `lives`
//! at `$ba` start at 5 and fall by one in frames 61, 121 and so on.

mod arm;
mod atari8;
mod backward;
mod builds;
mod dialects;
mod mistakes;
mod panes;
mod peers;
mod playing;
mod symbols;

use crate::desk::Desk;
use std::io::Read;

pub const LIVES: &[u8] = include_bytes!("../../../docs/tutorial/lives.bin");

/// A desk with that program, its symbols and its listing.
pub fn lives() -> Desk {
    let desk = Desk::plain();
    desk.put("lives.bin", LIVES);
    desk.put(
        "lives.sym",
        include_bytes!("../../../docs/tutorial/lives.sym"),
    );
    desk.put(
        "lives.lst",
        include_bytes!("../../../docs/tutorial/lives.lst"),
    );
    desk
}

/// Runs commands in a batch. Gives its exit status, and all that each said on either stream.
pub fn batch(desk: &Desk, arguments: &str, commands: &[&str]) -> (i32, Vec<String>) {
    const MARK: &str = "-- next --";
    let mut command = desk.command(&format!("debug --batch {arguments}"));
    let mut is_assembling = false;
    for line in commands.iter().chain(&[""]) {
        if !is_assembling {
            command.args(["-x", &format!("mame:printf \"{MARK}\"")]);
        }
        is_assembling = line.starts_with("a $") || is_assembling && !line.is_empty();
        command.args(["-x", line]);
    }
    let (mut reader, writer) = std::io::pipe().unwrap();
    command.stdout(writer.try_clone().unwrap()).stderr(writer);
    let mut child = command.spawn().unwrap();
    drop(command);
    let mut said = String::new();
    reader.read_to_string(&mut said).unwrap();
    let answers = said.split(MARK).skip(1).map(|it| it.trim().to_owned());
    let mut answers: Vec<_> = answers.collect();
    answers.pop();
    (child.wait().unwrap().code().unwrap(), answers)
}

/// Holds a conversation. A line that starts with `> ` is a command, and the lines after it are
/// pieces of its answer, in order. `!` is before a piece that must not be there, and `=` before
/// one that is the whole answer. No command may fail unless an `error` is expected of it.
#[track_caller]
pub fn converse(desk: &Desk, arguments: &str, script: &str) {
    let mut turns: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in script.lines().map(str::trim).filter(|it| !it.is_empty()) {
        match line.strip_prefix("> ") {
            Some(command) => turns.push((command, Vec::new())),
            None => turns.last_mut().unwrap().1.push(line),
        }
    }
    let commands: Vec<_> = turns.iter().map(|it| it.0).collect();
    let (status, answers) = batch(desk, arguments, &commands);
    assert_eq!(answers.len(), turns.len(), "{answers:#?}");
    let mut has_failed = false;
    for ((command, pieces), answer) in turns.iter().zip(&answers) {
        let fails = pieces.iter().any(|it| it.starts_with("error"));
        assert_eq!(answer.contains("error:"), fails, "{command}:\n{answer}");
        has_failed |= fails || answer.contains("Assertion failed");
        let mut rest = answer.as_str();
        for piece in pieces {
            if let Some(piece) = piece.strip_prefix('!') {
                assert!(!answer.contains(piece), "{command}:\n{answer}");
            } else if let Some(whole) = piece.strip_prefix('=') {
                assert_eq!(answer, whole, "{command}");
            } else {
                let found = rest.split_once(piece);
                let lacks = || panic!("{command}: no `{piece}` in\n{answer}");
                rest = found.unwrap_or_else(lacks).1;
            }
        }
    }
    assert_eq!(status, i32::from(has_failed));
}

#[test]
fn the_page_of_commands_is_what_the_tables_make() {
    let commands = backporch_emulator::commands::all();
    let page = backporch_debugger::reference(&commands, &[("The Atari computers", atari8::tree())]);
    crate::manual::assert_page_is("debugger-commands.md", &page);
}

/// Each block of the manual that starts with a prompt is run, and must say what the manual shows.
#[test]
fn the_tutorial_works_as_it_is_written() {
    let manual = include_str!("../../../docs/debugger.md").replace('\r', "");
    let blocks = manual
        .split("```")
        .filter_map(|it| it.strip_prefix("\nstella> "));
    let mut lengths = Vec::new();
    for block in blocks {
        let desk = lives();
        let script = format!("> {}", block.replace("\nstella> ", "\n> "));
        converse(&desk, "lives.bin", &script);
        lengths.push(block.matches("stella> ").count() + 1);
        let watched = desk.run("lives.a26 --headless --frames 400 --watch 0xba:1");
        assert_eq!(watched.matches(" 05\n").count(), 400);
    }
    assert!(lengths[0] >= 3 * lengths[1], "{lengths:?}");
}
