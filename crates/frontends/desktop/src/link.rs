//! What the panes share: the way to the machine, where that is, and what the user is looking at.

use crate::gamepads::Gamepads;
use crate::picture::Picture;
use crate::query::{Asker, Pace, Query};
use backporch_core::tree::Tree;
use backporch_core::{Beam, Moment, Signal};
use backporch_debugger::inspect::{Breakpoint, Cpu, Place};
use backporch_debugger::{Tone, quoted};
use backporch_emulator::settings::{Choices, Level, Subject};
use backporch_emulator::{About, Command, Standing, Visit};
use std::cell::Cell;
use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

/// Where the machine is.
pub struct Here {
    pub moment: Moment,
    pub beam: Beam,
    /// The dot of the raw picture that is drawn next.
    pub dot: (u32, u32),
    pub place: Place,
    pub cpu: Cpu,
    pub breakpoints: Vec<Breakpoint>,
    pub tree: Tree,
    pub signal: Signal,
    pub prompt: String,
}

impl Here {
    fn of(visit: &mut Visit<'_>) -> Arc<Self> {
        let session = visit.session();
        let machine = session.shown_machine();
        Arc::new(Self {
            moment: machine.now(),
            beam: machine.beam(),
            dot: session.beam_dot(),
            place: session.here(),
            cpu: session.visible_cpu(),
            breakpoints: session.breakpoints(),
            tree: machine.tree(),
            signal: machine.signal(),
            prompt: session.prompt(),
        })
    }
}

pub struct Link {
    pub asker: Asker,
    pub about: About,
    pub standing: Standing,
    /// The last command was typed in the console.
    pub was_typed: Cell<bool>,
    pub picture: Picture,
    pub gamepads: Gamepads,
    pub console: VecDeque<(Tone, String)>,
    /// The instruction that the panes of code show, and how often that has been set.
    pub focus: Option<Place>,
    pub focusings: u64,
    /// The dot that was last clicked, and how many clicks there have been.
    pub dot: Option<((u32, u32), u64)>,
    /// An address that the memory pane is to show.
    pub address: Option<u32>,
    /// A drive that the disk explorer is to show.
    pub drive: Option<&'static str>,
    /// The panes that are to be brought to the front.
    pub wanted: Vec<&'static str>,
    /// A pane that has the whole window for now.
    pub enlarged: Option<&'static str>,
    /// Whether the debugger's arrangement is showing, and how often it has come up.
    pub shows_debugger: bool,
    pub visits: u64,
    /// What the panes have said of themselves, since this repaint began.
    pub claims: Claims,
    here: Query<(), Arc<Here>>,
    /// Where the machine was when the focus last followed it.
    followed: Option<(Moment, u32)>,
}

#[derive(Clone, Copy, Default)]
pub struct Claims {
    /// A pane is taking the keys, though not with a field of text.
    pub has_keys: bool,
    /// The timeline is being dragged.
    pub is_dragging: bool,
    /// The console or another pane shows what goes wrong, which so needs no other notice.
    pub shows_errors: bool,
    /// A disassembly is in sight, and so a step is an instruction.
    pub shows_instructions: bool,
}

impl Link {
    const KEPT_LINES: usize = 2000;

    pub fn new(asker: Asker, gamepads: Gamepads) -> Self {
        Self {
            asker,
            about: About::default(),
            standing: Standing::PLAYING,
            was_typed: Cell::new(true),
            picture: Picture::default(),
            gamepads,
            console: VecDeque::new(),
            focus: None,
            focusings: 0,
            dot: None,
            address: None,
            drive: None,
            wanted: Vec::new(),
            enlarged: None,
            shows_debugger: false,
            visits: 0,
            claims: Claims::default(),
            here: Query::default(),
            followed: None,
        }
    }

    pub fn send(&self, command: Command) {
        self.asker.remote.send(command);
    }

    /// Runs one of the debugger's commands, and shows it in the console.
    pub fn order(&self, line: impl Into<String>) {
        let line = line.into();
        self.was_typed.set(false);
        (self.asker.remote).drive(move |visit| _ = visit.order(&line));
    }

    /// Plays some files in the place of what is playing.
    pub fn open(&self, files: Vec<PathBuf>) {
        match files
            .iter()
            .map(|it| it.to_str())
            .collect::<Option<Vec<_>>>()
        {
            Some(names) => self.order(line("open", &names)),
            None => self.asker.remote.drive(|visit| visit.open(files)),
        }
    }

    /// Whether the machine is running, or a command is.
    pub fn is_under_way(&self) -> bool {
        self.standing.is_running || self.asker.remote.is_busy()
    }

    /// Goes to a moment.
    pub fn go_to(&self, Beam { frame, line, clock }: Beam) {
        self.order(format!("goto {frame},{line},{clock}"));
    }

    pub fn say(&mut self, tone: Tone, line: String) {
        if self.console.len() == Self::KEPT_LINES {
            self.console.pop_front();
        }
        self.console.push_back((tone, line));
    }

    /// Where the machine is, as far as is known. When it comes to rest elsewhere, so does the focus.
    pub fn here(&mut self) -> Option<Arc<Here>> {
        let here = self
            .here
            .ask(&self.asker, Pace::Live, (), Here::of)?
            .clone();
        let rest = Some((here.moment, here.place.address));
        if self.focus.is_none()
            || !self.is_under_way() && std::mem::replace(&mut self.followed, rest) != rest
        {
            self.reveal(here.place.clone());
        }
        Some(here)
    }

    /// Has the panes of code show an instruction.
    pub fn reveal(&mut self, place: Place) {
        (self.focus, self.focusings) = (Some(place), self.focusings + 1);
    }

    /// Gives a pane the whole window, or puts it back among the others.
    pub fn toggle_size(&mut self, title: &'static str) {
        self.enlarged = self.enlarged.xor(Some(title));
        self.asker.context.request_repaint();
    }

    /// Another program is playing.
    pub fn forget_program(&mut self) {
        (self.here, self.focus, self.dot, self.followed) = Default::default();
    }

    /// What has been chosen for this program, at any level.
    pub fn choices(&self) -> Choices {
        self.choices_up_to(Level::Game)
    }

    /// What that comes to with no narrower level than one.
    pub fn choices_up_to(&self, level: Level) -> Choices {
        let Subject { system, game, .. } = &self.about.program;
        let [system, game] = [(Level::System, *system), (Level::Game, game)]
            .map(|(own, name)| if level >= own { name } else { "" });
        self.about.settings.choices(system, game)
    }
}

/// A command, for any dialect. An argument that is empty is left out.
pub fn line(name: &str, arguments: &[&str]) -> String {
    let arguments = Vec::from_iter(arguments.iter().map(|it| quoted(it))).join(",");
    format!("{name} {}", arguments.trim_end_matches(','))
}
