//! Why a dot of the picture has its colour.

use super::writes::Written;
use crate::Session;
use crate::fault::{Fault, Outcome, plain};
use crate::inspect::Place;
use crate::points::Zone;
use crate::target::when;
use backporch_core::processor::Usage;
use backporch_core::{Beam, Cause, Clock, Moment};

/// Why a dot has its colour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Story {
    /// That colour's number.
    pub colour: u8,
    /// When it was drawn.
    pub drawn: Beam,
    /// What was showing there.
    pub subject: String,
    /// The registers and the bytes behind that.
    pub reasons: Vec<Reason>,
}

/// A register or a byte that had a part in a dot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    /// Its part: `colour`, `graphics`.
    pub role: &'static str,
    /// Its address and its name.
    pub name: String,
    /// Its last write, in words.
    pub account: String,
    /// The instruction that made that, if one did.
    pub writer: Option<Writer>,
}

/// An instruction that wrote a byte.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Writer {
    /// Where it is.
    pub place: Place,
    /// Its text.
    pub text: String,
    /// When it began.
    pub beam: Beam,
    /// The byte.
    pub value: u8,
}

impl Session<'_> {
    pub(crate) fn explain_dot(&mut self, x: u32, y: u32) -> Outcome {
        let Story {
            colour,
            drawn,
            subject,
            reasons,
        } = self.story(x, y)?;
        let drawn = when(drawn);
        self.print(format!(
            "{x},{y} has colour ${colour:02x}, drawn at {drawn}: {subject}"
        ));
        for Reason {
            role,
            name,
            account,
            ..
        } in reasons
        {
            self.print(format!("  {role}, {name}: {account}"));
        }
        Ok(())
    }

    /// Explains a dot as it is showing: from this frame if the beam has passed it, else the last.
    pub fn story_of_dot(&self, x: u32, y: u32) -> backporch_core::Result<Story> {
        plain(self.story(x, y))
    }

    fn story(&self, x: u32, y: u32) -> Outcome<Story> {
        let (beam, picture) = (self.machine().beam(), self.picture());
        let (line, clock) = self.machine().guide().dot_time(x, y);
        let is_drawn = (beam.line, beam.clock) > (line, clock);
        let frame = beam.frame - u64::from(!is_drawn);
        let origin = self.host.timeline().origin();
        let start = origin.beam();
        if (frame, line, clock) < (start.frame, start.line, start.clock) {
            return Err(Fault::new("the beam has not drawn that dot yet"));
        }
        let time = self.beam_clock(self.frame_start(frame), line, clock)?;
        let dot = [0, 1].into_iter().find_map(|early| {
            let time = Clock(time.0.saturating_sub(early));
            let rest = self.host.timeline().cursor_at(self.rest_before(time));
            let inside = self.peer(rest, time, picture.clone());
            let dot = inside.machine.guide().explain_dot(x, y)?;
            Some((dot, inside.machine))
        });
        let (dot, machine) = dot.ok_or(Fault::new("that dot was not drawn in this frame"))?;
        let mut reasons = Vec::new();
        for cause in &dot.causes {
            let zone = Zone::showing(&self.state.target, &*machine, cause.space, cause.address);
            let written = self.last_write(&zone, self.copy_time(cause)?)?;
            let cell = machine.locate(cause.space, cause.address);
            let (space, address) = match cell {
                Some(cell) => self.address_of(&*machine, cell),
                None => (cause.space, cause.address),
            };
            let name = self.place_name(space, address, cell, Usage::Write);
            reasons.push(Reason {
                role: cause.role,
                name,
                account: self.describe_write(&written),
                writer: match written {
                    Written::By(step, touch, _) => Some(Writer {
                        place: self.place_of(&step),
                        text: self.symbolic(&step.instruction(&self.state.target)),
                        beam: step.beam,
                        value: touch.access.value,
                    }),
                    _ => None,
                },
            });
        }
        Ok(Story {
            colour: picture.dot(x as usize, y as usize),
            drawn: Beam { frame, line, clock },
            subject: dot.subject,
            reasons,
        })
    }

    /// The moment by which the write that mattered was made.
    fn copy_time(&self, cause: &Cause) -> Outcome<Moment> {
        let Some(address) = cause.copied_by else {
            return Ok(Moment::at(cause.by));
        };
        let zone = Zone::showing(&self.state.target, self.machine(), cause.space, address);
        Ok(match self.last_write(&zone, Moment::at(cause.by))? {
            Written::By(_, touch, _) => touch.at,
            Written::Poked(at, _) => at,
            Written::Elsewhere | Written::Never => Moment::default(),
        })
    }
}
