//! What scripts and tests ask of the debugger. They speak MAME's dialect, whatever the user's is.

use crate::dialects::Dialect;
use crate::expression::{Names, Notes, Radix, Scope};
use crate::fault::{Fault, Outcome, Span, plain};
use crate::points::{Accesses, Effect, Family, Point, Trigger, Zone};
use crate::running::Goal;
use crate::symbols::{ENDINGS, Symbols, read_module};
use crate::target::Target;
use crate::{Debugger, Session};
use backporch_core::tree::SpaceId;
use backporch_core::{Event, Machine, Moment, Result, View};
use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};

/// Why the host's scripts are given a turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion<'a> {
    /// The debugger has started, and nothing has run.
    Start,
    /// The machine has run for a while.
    Ran,
    /// A point has stopped it.
    Stopped,
    /// The user has typed a line of Lua.
    Line(&'a str),
    /// The run is over.
    End,
}

/// A breakpoint or a watchpoint, as a script sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spot {
    /// MAME's number for it.
    pub number: u32,
    /// Whether it can stop the machine.
    pub enabled: bool,
    /// Its first address.
    pub address: u32,
    /// For a watchpoint, what it watches.
    pub watched: Option<Watched>,
    /// Its condition, which may be empty.
    pub condition: String,
    /// Its action, which may be empty.
    pub action: String,
}

/// The accesses that a watchpoint stops at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct Watched {
    pub space: SpaceId,
    pub length: u32,
    pub reads: bool,
    pub writes: bool,
}

/// Lines by their number since the start, of which only the latest are kept.
#[derive(Default)]
pub struct Backlog {
    lines: VecDeque<String>,
    dropped: usize,
}

impl Backlog {
    const KEPT: usize = 10_000;

    pub(crate) fn add(&mut self, line: &str) {
        if self.lines.len() == Self::KEPT {
            self.lines.pop_front();
            self.dropped += 1;
        }
        self.lines.push_back(line.into());
    }

    /// How many there have been.
    pub fn count(&self) -> usize {
        self.dropped + self.lines.len()
    }

    /// One of them, from 0. It is empty if it is no longer kept.
    pub fn line(&self, place: usize) -> Option<&str> {
        match place.checked_sub(self.dropped) {
            Some(place) => self.lines.get(place).map(String::as_str),
            None => Some(""),
        }
    }
}

/// A program's symbols and MAME's expressions, with no debugger around them.
pub struct Lexicon {
    target: Target,
    symbols: Symbols,
}

impl Lexicon {
    /// The hardware's names, and those in the files beside the program that can be read.
    pub fn new(machine: &dyn Machine, program: Option<&Path>) -> Self {
        let (target, mut symbols) = (Target::of(machine), Symbols::default());
        for path in program.map_or(Vec::new(), |it| backporch_files::namesakes(it, &ENDINGS)) {
            if let Ok(module) = read_module(&path, &symbols, &target, machine) {
                symbols.change(&target, |modules, _| modules.push(module));
            }
        }
        Self { target, symbols }
    }

    /// Every name, with its value.
    pub fn symbols(&self) -> Vec<(String, u32)> {
        listed(&self.symbols, &self.target)
    }

    /// An expression's value, and the changes that it asks for.
    pub fn evaluate(&self, text: &str, view: &dyn View) -> Result<(i64, Vec<Event>)> {
        let (target, mut notes) = (&self.target, Notes::default());
        let names = Names {
            target,
            symbols: &self.symbols,
            functions: &BTreeMap::new(),
            view,
            notes: &notes,
        };
        let grammar = Dialect::Mame.grammar();
        let expression = plain(grammar.parse(Span::new(text), names, Radix::Hexadecimal))?;
        let value = plain(expression.evaluate(&mut Scope {
            view,
            target,
            notes: &mut notes,
        }))?;
        Ok((value, notes.edits))
    }
}

fn listed(symbols: &Symbols, target: &Target) -> Vec<(String, u32)> {
    let valued = |name: &str| Some((name.into(), symbols.value(target, name, true)?));
    symbols.names(target).filter_map(valued).collect()
}

fn family(watches: bool) -> Family {
    match watches {
        true => Family::Watchpoint,
        false => Family::Breakpoint,
    }
}

impl Debugger {
    /// Every name, with its value.
    pub fn symbols(&self) -> Vec<(String, u32)> {
        listed(&self.symbols, &self.target)
    }

    /// What commands have printed, or else what `logerror` has.
    pub fn log(&self, is_errors: bool) -> &Backlog {
        match is_errors {
            true => &self.speech.errors,
            false => &self.speech.said,
        }
    }

    /// Adds to the second of those.
    pub fn note_error(&mut self, text: &str) {
        text.lines().for_each(|line| self.speech.errors.add(line));
    }

    /// Whether the machine is running, or will be when the script returns.
    pub fn is_running(&self) -> bool {
        let course = &self.course;
        course.sequel.is_some() || course.is_under_way && !course.halts
    }

    /// Has the machine run on, or stop, when the script returns.
    pub fn set_running(&mut self, running: bool) {
        self.course.sequel = running.then_some(Goal::Never);
        self.course.halts = !running;
    }

    /// Ends the run, as `quit` does.
    pub fn leave(&mut self) {
        self.speech.quit = true;
    }

    /// The breakpoints, or the watchpoints.
    pub fn spots(&self, watches: bool) -> Vec<Spot> {
        let spot = |point: &Point| {
            let zone = point.zone()?;
            Some(Spot {
                number: point.serial,
                enabled: point.enabled,
                address: zone.start(),
                watched: match point.trigger {
                    Trigger::Access(_, accesses) => Some(Watched {
                        space: zone.space,
                        length: zone.range.end() - zone.start() + 1,
                        reads: accesses.reads || accesses.fetches,
                        writes: accesses.writes,
                    }),
                    _ => None,
                },
                condition: (point.condition.iter().map(|it| &*it.text)).collect(),
                action: match &point.effect {
                    Effect::Action { script, .. } => script.text.to_string(),
                    _ => String::new(),
                },
            })
        };
        let points = self.points.listed().filter(|it| it.group.is_empty());
        let points = points.filter(|it| it.family() == family(watches));
        points.filter_map(spot).collect()
    }

    /// Enables or disables one of those, or with `None` removes it.
    pub fn change_spot(&mut self, watches: bool, number: u32, enabled: Option<bool>) {
        let is_it = |it: &Point| it.family() == family(watches) && it.serial == number;
        match enabled {
            None => _ = self.points.remove(is_it),
            Some(enabled) => (self.points.change())
                .filter(|it| is_it(it))
                .for_each(|it| it.enabled = enabled),
        }
    }
}

impl Session<'_> {
    /// Gives the host's scripts a turn. As in an action, a command that runs the machine only says
    /// what to do afterward.
    pub(crate) fn attend(&mut self, occasion: Occasion<'_>) -> Outcome {
        let acting = std::mem::replace(&mut self.state.course.acting, true);
        let done = self.host.attend(self.state, occasion);
        self.state.course.acting = acting;
        self.follow_era();
        Ok(done?)
    }

    /// The same while the machine is stopped, and then runs it if they have said to.
    pub(crate) fn consult(&mut self, occasion: Occasion<'_>) -> Outcome {
        let done = self.attend(occasion);
        match self.state.course.sequel.take() {
            Some(goal) if done.is_ok() && !self.state.speech.quit => self.go(goal).map(drop),
            _ => done,
        }
    }

    /// Starts the host's scripts.
    pub fn start_scripts(&mut self) {
        if let Err(fault) = self.consult(Occasion::Start) {
            self.complain("", None, &fault);
        }
    }

    fn in_mame<T>(&mut self, act: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.speaking(self.manner_of(Dialect::Mame), act)
    }

    /// Runs a script's line of commands, and reports whatever goes wrong.
    pub fn obey(&mut self, line: &str) {
        if let Err(fault) = self.in_mame(|it| it.run_line(Span::new(line), false)) {
            self.complain(line, None, &fault);
        }
    }

    /// Sets a point, and gives its number. Its own number is not looked at.
    pub fn add_spot(&mut self, spot: &Spot) -> Result<u32> {
        let target = &self.state.target;
        let trigger = match spot.watched {
            None => Trigger::Execute(Zone::exact(target.program.id, spot.address..=spot.address)),
            Some(it) => {
                let bus = target.space(it.space).unwrap_or(&target.program);
                let last = spot.address.saturating_add(it.length.clamp(1, 0x10000) - 1);
                let zone = Zone::mirrored(target, bus, spot.address..=last, None);
                Trigger::Access(zone, Accesses::new(it.reads, it.writes))
            }
        };
        let given = |text| Some(Span::new(text).trim()).filter(|it| !it.is_empty());
        plain(self.in_mame(|it| {
            let condition = it.condition(given(&spot.condition))?;
            let script = given(&spot.action).map(|text| it.action(text));
            let passes = false;
            let effect = script.transpose()?;
            let effect = effect.map_or(Effect::Stop, |script| Effect::Action { script, passes });
            let point = Point::new(trigger, condition, effect);
            Ok(it.state.points.add(&it.state.target, point).serial)
        }))
    }

    /// Changes the machine.
    pub fn change(&mut self, event: Event) -> Result<()> {
        plain(self.edit(event))
    }

    /// Goes to a moment that has been reached before.
    pub fn go_back_to(&mut self, moment: Moment) {
        self.seek(moment);
    }

    /// Makes the present the end of the past.
    pub fn forget_future(&mut self) {
        let now = self.now();
        self.state.course.forget_moments();
        self.state.footprints.cut(now);
    }

    /// Loads the symbols beside the program, and those that are named. No script beside it is run.
    pub fn load_all_symbols(&mut self, named: &[PathBuf]) -> Result<()> {
        self.load_symbols_beside();
        plain((named.iter()).try_for_each(|path| self.load_symbols(path).map(drop)))
    }

    /// Runs until so many frames have ended, or until the instruction at a place is about to
    /// start. Returns whether it got to the place, or with none to the end of those frames.
    pub fn run_for(&mut self, frames: u64, place: Option<&str>) -> Result<bool> {
        self.follow_era();
        let last = self.machine().beam().frame.saturating_add(frames);
        let Some(place) = place else {
            return plain(self.go(Goal::Frame(last)));
        };
        let zone = plain(self.in_mame(|it| {
            let target = &it.state.target;
            // A label may be spelled as a register or a number is.
            Ok(match it.state.symbols.get(place, false) {
                Some(symbol) => match symbol.home.cell() {
                    Some(cell) => Zone::of_cells(target, symbol.value, &[cell]),
                    None => Zone::exact(target.program.id, symbol.value..=symbol.value),
                },
                None => it.code_zone(Span::new(place))?,
            })
        }))?;
        let point = Point::new(Trigger::Execute(zone), None, Effect::Goal);
        self.state.course.deadline = Some(last);
        let reached = self.go(Goal::Point(Box::new(point)));
        self.state.course.deadline = None;
        plain(reached)
    }

    /// The line that the machine stands at, if its source is known.
    pub fn whereabouts(&self) -> Option<String> {
        self.source_line(self.pc())
    }

    /// Refuses a line of Lua from a file that the user did not name.
    pub(crate) fn run_lua(&mut self, line: &str) -> Outcome {
        if !self.manner.may_write {
            return Err(Fault::new("a script that you did not name cannot run Lua"));
        }
        match self.state.course.acting {
            true => self.attend(Occasion::Line(line)),
            false => self.consult(Occasion::Line(line)),
        }
    }
}
