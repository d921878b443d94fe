//! Handing the machine to the debugger, and getting it back.

use super::Runner;
use crate::player::monitor::Course;
use crate::player::{Cause, Job, Standing, Update, Visit};
use crate::{Console, catalogue};
use backporch_core::Result;
use backporch_debugger::Debugger;
use std::sync::atomic::Ordering;

impl Runner {
    fn visit(&mut self) -> Visit<'_> {
        let usual = catalogue::dialect(self.bench.emulator.program().system);
        let new = || Debugger::new(&self.bench, self.dialect.unwrap_or(usual));
        let debugger = self.debugger.get_or_insert_with(new);
        debugger.with(&mut self.bench).catch_up();
        Visit {
            bench: &mut self.bench,
            debugger,
        }
    }

    /// Whether frames are to be run under the debugger.
    pub(super) fn is_watched(&self) -> bool {
        self.standing().is_debugging || self.debugger.as_ref().is_some_and(Debugger::is_needed)
    }

    /// The machine has been moved, or is about to be, behind the debugger's back.
    pub(super) fn note_absence(&mut self) {
        if let Some(debugger) = &mut self.debugger {
            debugger.with(&mut self.bench).note_absence();
        }
    }

    pub(super) fn look(&mut self, job: Job) -> Result<()> {
        job(&mut self.visit());
        Ok(())
    }

    pub(super) fn open_debugger(&mut self, opening: Job) {
        self.has_started = true;
        self.bench.console.stand(Standing {
            is_running: false,
            is_debugging: true,
        });
        self.bench.console.halt(&mut self.bench.emulator, None);
        self.hand_over(opening, false);
        self.introduce();
    }

    pub(super) fn close_debugger(&mut self) {
        if self.has_started {
            self.visit().session().finish();
        }
    }

    pub(super) fn enter_debugger(&mut self) -> Result<()> {
        self.bench.console.stand(Standing {
            is_debugging: true,
            ..self.standing()
        });
        self.start_debugger();
        self.halt()
    }

    /// Reads the symbols and the scripts beside the program, unless that has been done.
    fn start_debugger(&mut self) {
        if !std::mem::replace(&mut self.has_started, true) {
            self.visit().session().start(&[]);
        }
    }

    pub(super) fn leave_debugger(&mut self) -> Result<()> {
        self.bench.console.stand(Standing {
            is_debugging: false,
            ..self.standing()
        });
        self.displaced = true;
        self.pause(false)
    }

    pub(super) fn halt(&mut self) -> Result<()> {
        self.bench
            .console
            .shared
            .interruption
            .store(false, Ordering::Relaxed);
        let was_running = self.standing().is_running;
        self.pause(true)?;
        if self.standing().is_debugging {
            let picture = self.visit().session().shown_picture().clone();
            self.bench.console.course = Course::default();
            self.bench
                .console
                .halt(&mut self.bench.emulator, Some(&picture));
            if was_running {
                self.tell(Update::Stopped(Cause::Request));
            }
        }
        Ok(())
    }

    pub(super) fn drive(&mut self, job: Job, goes_on: bool) -> Result<()> {
        let (era, ..) = self.bench.emulator.extent();
        self.hand_over(job, goes_on);
        self.displaced |= self.bench.emulator.extent().0 != era;
        self.introduce();
        Ok(())
    }

    pub(super) fn run_watched(&mut self) {
        if !self.standing().is_debugging {
            self.take_over();
        }
        let goes_on = std::mem::take(&mut self.goes_on);
        self.hand_over(Box::new(move |it| it.session().resume(goes_on)), false);
        self.bench.keep_writes();
    }

    /// A program that has just been opened plays, unless the user is debugging.
    fn begin_program(&mut self, has_moved: bool) {
        let is_debugging = self.standing().is_debugging;
        (self.has_started, self.goes_on) = (is_debugging, false);
        self.introduce();
        match is_debugging {
            true if has_moved => {}
            true => self
                .halt()
                .unwrap_or_else(|it| self.tell(Update::Failed(it))),
            false => self.set_running(true),
        }
    }

    /// Does a job, and stops if it has moved the machine, unless that `goes_on`.
    fn hand_over(&mut self, job: Job, goes_on: bool) {
        self.bench.console.course = Course::default();
        self.bench
            .console
            .shared
            .is_busy
            .store(true, Ordering::Relaxed);
        let mut visit = self.visit();
        let stops = visit.debugger().stop_count();
        job(&mut visit);
        let has_arrived = visit.debugger.take_arrival();
        let point = visit
            .debugger
            .last_stop()
            .filter(|_| visit.debugger.stop_count() > stops);
        let monitor = &mut self.bench.console;
        let was_interrupted = monitor.shared.interruption.swap(false, Ordering::Relaxed);
        let Course {
            has_moved,
            has_yielded,
            has_opened,
            ..
        } = std::mem::take(&mut monitor.course);
        monitor.shared.is_busy.store(false, Ordering::Relaxed);
        monitor.revise();
        if has_opened {
            self.begin_program(has_moved);
        }
        self.goes_on |= has_yielded;
        // A run may reach its goal just as it is asked to make way, and is then over.
        let made_way = has_yielded && !has_arrived;
        if point.is_none() && (!has_moved || made_way || goes_on && self.standing().is_running) {
            return;
        }
        // A pause in play is not a reason to show the debugger.
        let is_debugging = self.standing().is_debugging || point.is_some() || !was_interrupted;
        (self.goes_on, self.displaced) = (false, true);
        self.bench.console.stand(Standing {
            is_running: false,
            is_debugging,
        });
        if is_debugging {
            self.start_debugger();
        }
        if has_yielded {
            self.bench.console.halt(&mut self.bench.emulator, None);
        }
        self.tell(Update::Stopped(match point {
            Some(halt) => Cause::Point(halt.point),
            None if was_interrupted => Cause::Request,
            None => Cause::Arrival,
        }));
    }
}
