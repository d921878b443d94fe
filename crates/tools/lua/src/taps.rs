//! Calling scripts in the middle of an instruction.

use crate::Scripts;
use crate::loan::{self, Inside};
use backporch_core::{Access, AccessKind, Event, Filter, Listener, Verdict, View};
use backporch_timeline::Substitution;
use std::sync::Arc;

/// Listens to one run for the scripts. It ends the run as soon as they want anything done.
pub struct Tapper {
    scripts: Scripts,
    /// The accesses that it is to hear of.
    pub filter: Arc<Filter>,
    /// The bytes that they have replaced, for the timeline.
    pub substitutions: Vec<Substitution>,
    /// Their changes to the machine, which are to be made when the run has ended.
    pub edits: Vec<Event>,
    /// What they return is ignored.
    pub only_watches: bool,
}

/// The bit by which memory.lua knows a kind of cycle.
pub(crate) fn cycle(kind: AccessKind) -> u32 {
    match kind {
        AccessKind::Opcode => 4,
        _ => 1 << u32::from(kind.is_write()),
    }
}

impl Tapper {
    pub(crate) fn new(scripts: Scripts, filter: Arc<Filter>) -> Self {
        Self {
            scripts,
            filter,
            substitutions: Vec::new(),
            edits: Vec::new(),
            only_watches: false,
        }
    }
}

impl Listener for Tapper {
    fn hit(&mut self, access: Access, view: &dyn View) -> Verdict {
        let (state, edits, is_write) = (&self.scripts.0, &mut self.edits, access.kind.is_write());
        state.shared.guard.begin();
        let heard = (
            access.space.0,
            cycle(access.kind),
            access.address,
            access.value,
        );
        let called = loan::lend(&mut Inside { view, edits }, || state.tap.call(heard));
        // Each script's own errors have been dealt with in Lua.
        let (value, must_stop) = called.unwrap_or((access.value, false));
        let value = if self.only_watches {
            access.value
        } else {
            value
        };
        if value != access.value {
            self.substitutions.push(Substitution {
                at: view.now(),
                space: access.space,
                address: access.address,
                is_write,
                value,
            });
        }
        Verdict {
            replace: Some(value),
            stop: must_stop || !self.edits.is_empty(),
        }
    }
}
