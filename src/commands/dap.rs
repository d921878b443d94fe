//! `backporch dap`: an editor's debugger, on standard input and output.

use super::run::showing;
use crate::{interrupt, messages};
use backporch_core::Result;
use backporch_dap::{Adapter, Launch};
use backporch_debugger::Source;
use backporch_emulator::settings::SettingsFile;
use backporch_emulator::{Emulator, Player, ScriptSettings, SoundQueue, Start, catalogue};
use std::io::{BufReader, stdin, stdout};
use std::sync::{Arc, mpsc};

pub fn run() -> Result<()> {
    let mut adapter = Adapter::new(BufReader::new(stdin()), stdout());
    let (start, window) = loop {
        let Some(launch) = adapter.await_launch()? else {
            return Ok(());
        };
        let window = showing::window().ok().filter(|_| !launch.headless);
        let file = window.map(|_| SettingsFile::usual()).unwrap_or_default();
        match prepare(&launch, &adapter, file) {
            Ok(start) => break (start, window),
            Err(error) => adapter.refuse(error),
        }
    };
    // The thread that reads is not waited for, since the window may be closed first.
    let (outcome, served) = mpsc::channel();
    let serve = |player: &Player| {
        let remote = player.remote().clone();
        std::thread::spawn(move || outcome.send(adapter.serve(&remote)));
    };
    let Some(show) = window else {
        let player = Player::start(
            Start {
                is_paced: false,
                ..start
            },
            SoundQueue::default(),
        );
        serve(&player);
        player.wait();
        player.finish()?;
        // An editor that has asked for the end has still to disconnect.
        return served.recv().unwrap_or(Ok(()));
    };
    interrupt::listen();
    let shown = showing::play(start, |player| {
        serve(player);
        show(player, true).or_else(|error| {
            messages::notice(format!("{error}, so there is none"));
            player.wait();
            Ok(())
        })
    });
    shown.and(served.try_recv().unwrap_or(Ok(())))
}

fn prepare(launch: &Launch, adapter: &Adapter, settings: SettingsFile) -> Result<Start> {
    let request = launch.request()?;
    let mut program = request.open()?;
    settings.settings.apply(&mut program);
    let (symbols, commands, print) = (launch.symbols(), launch.commands.clone(), adapter.printer());
    let emulator = Emulator::new(program, Player::DEBUGGING_BUDGET)?;
    Ok(Start {
        request,
        settings,
        dialect: launch.dialect()?,
        listener: Some(adapter.listener()),
        scripts: Some(ScriptSettings {
            printer: Arc::new(move |_, bytes| {
                print(&String::from_utf8_lossy(bytes));
                true
            }),
            ..ScriptSettings::new(catalogue::SYSTEMS)
        }),
        opening: Some(Box::new(move |visit| {
            visit.session().start(&symbols);
            for line in &commands {
                visit.session().execute(line, Source::Given);
            }
        })),
        ..Start::new(emulator)
    })
}
