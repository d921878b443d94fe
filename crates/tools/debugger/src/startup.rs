//! What is done when the debugger starts, when the program is loaded again, and when it ends.

use crate::fault::{Fault, Outcome, Span};
use crate::points::Trigger;
use crate::{Debugger, Dialect, Occasion, Session};
use std::path::{Path, PathBuf};

/// The scripts that are run if they are beside the program, under its name.
const SCRIPT_ENDINGS: [&str; 3] = ["script", "stella", "atdbg"];

/// The script that is run first, for any program in its folder.
const STARTUP: &str = "startup.atdbg";

impl Session<'_> {
    /// Loads the symbols beside the program and those that are named, and then runs the scripts
    /// beside it.
    pub fn start(&mut self, symbols: &[PathBuf]) {
        self.begin();
        self.load_symbols_beside();
        for path in symbols {
            let done = self.load_symbols(path);
            self.conclude(done);
        }
        self.load_comments();
        let shared = self.host.program_path();
        let shared = shared.map(|it| it.with_file_name(STARTUP));
        let mut scripts = Vec::from_iter(shared.filter(|it| it.is_file()));
        scripts.extend(self.beside(&SCRIPT_ENDINGS));
        scripts.dedup();
        for path in scripts {
            self.notice(format!("running {}", path.display()));
            self.manner.may_write = false;
            let done = self.run_script(&path, Dialect::Stella);
            self.conclude(done);
        }
    }

    fn beside(&self, endings: &[&str]) -> Vec<PathBuf> {
        let program = self.host.program_path();
        program.map_or(Vec::new(), |it| backporch_files::namesakes(&it, endings))
    }

    pub(crate) fn load_symbols_beside(&mut self) {
        for path in self.beside(&crate::symbols::ENDINGS) {
            // A file that only has a likely name may be something else.
            if let Err(fault) = self.load_symbols(&path) {
                self.notice(fault.error);
            }
        }
    }

    /// Runs a script that the user has named.
    pub fn run_file(&mut self, path: &Path) {
        self.begin();
        let done = self.run_script(path, self.manner.dialect);
        self.conclude(done);
    }

    /// Loads the program and its symbols again, and goes to the same frame with the same input.
    pub fn reload(&mut self) {
        self.begin();
        let done = self.load_again();
        self.conclude(done);
    }

    /// Finishes the files that are open.
    pub fn finish(&mut self) {
        self.begin();
        let ended = self.attend(Occasion::End);
        self.conclude(ended);
        self.leave_program();
    }

    /// Finishes those that are about this program, before the host opens another.
    pub fn leave_program(&mut self) {
        let closed = self.set_trace(None);
        self.conclude(closed);
        if self.state.speech.auto_saves {
            let saved = self.save_points(None);
            self.conclude(saved);
        }
    }

    /// Forgets all but the conversation, since the host has opened another program. If that was in
    /// the first of two dialects, it goes on in the second.
    pub fn meet_program(&mut self, [old, new]: [Dialect; 2]) {
        let before = std::mem::replace(self.state, Debugger::new(self.host, old));
        self.state.course.stop_count = before.course.stop_count;
        self.state.speech = before.speech;
        if self.state.speech.dialect == old {
            self.state.speech.dialect = new;
        }
    }

    fn conclude<T>(&mut self, done: Outcome<T>) {
        if let Err(fault) = done {
            self.complain("", None, &fault);
        }
    }

    pub(crate) fn load_again(&mut self) -> Outcome {
        self.forbid_in_action()?;
        self.host.reload()?;
        self.follow_era();
        self.reload_symbols();
        self.host.halted(None);
        let frame = self.machine().beam().frame;
        self.print(format!(
            "Loaded the program again, and played to frame {frame}"
        ));
        Ok(())
    }

    /// Moves the points that were set at symbols to where those now are.
    pub(crate) fn follow_anchors(&mut self) {
        let points = self.state.points.all().iter();
        let anchored =
            points.filter_map(|it| Some((it.id(), it.anchor.clone()?, it.zone()?.clone())));
        for (id, anchor, zone) in anchored.collect::<Vec<_>>() {
            let place = self.speaking(anchor.manner, |it| it.code_place(Span::new(&anchor.text)));
            let zone = match place {
                Ok((address, Some(cell))) => {
                    crate::points::Zone::of_cells(&self.state.target, address, &[cell])
                }
                Ok((address, None)) => zone.moved(&self.state.target, address),
                Err(Fault { error, .. }) => {
                    self.notice(format!(
                        "{error}, so the point there stays at its old address"
                    ));
                    continue;
                }
            };
            for point in self.state.points.change().filter(|point| point.id() == id) {
                if let Trigger::Execute(old) | Trigger::Access(old, _) = &mut point.trigger {
                    *old = zone.clone();
                }
            }
        }
    }
}
