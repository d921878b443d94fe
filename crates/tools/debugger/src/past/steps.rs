//! The instructions that have run, newest first. They are recorded when they are asked for.

use crate::Session;
use crate::target::Target;
use backporch_core::processor::Instruction;
use backporch_core::tree::RegisterId;
use backporch_core::{
    Access, AccessKind, Beam, Cell, Clock, Filter, Listener, Moment, Taps, Verdict, View,
};
use backporch_timeline::Timeline;

/// An instruction, or the CPU's answer to an interrupt.
#[derive(Clone)]
pub struct Step {
    /// The rest before it.
    pub at: Moment,
    pub beam: Beam,
    /// The CPU's own cycles before it.
    pub cycles: u64,
    /// The line that was answered.
    pub interrupt: Option<u32>,
    pub pc: u32,
    pub sp: u32,
    /// Where its first byte is.
    pub cell: Option<Cell>,
    bytes: [u8; 4],
    /// The values of the processor's status registers before it, if they were asked for.
    pub registers: Vec<u64>,
    /// Its reads and writes of data.
    pub touches: Vec<Touch>,
}

#[derive(Clone, Copy)]
pub struct Touch {
    pub access: Access,
    pub cell: Option<Cell>,
    pub at: Moment,
}

impl Touch {
    pub fn new(access: Access, view: &dyn View) -> Self {
        Self {
            access,
            cell: view.locate(access.space, access.address),
            at: view.now(),
        }
    }
}

impl Step {
    pub fn instruction(&self, target: &Target) -> Instruction {
        let mut peek = |address: u32| self.bytes[address.wrapping_sub(self.pc) as usize % 4];
        (target.processor.decode)(self.pc, &mut peek)
    }

    /// Its accesses of one kind, in order.
    pub fn touches(&self, kind: AccessKind) -> impl Iterator<Item = &Touch> {
        self.touches.iter().filter(move |it| it.access.kind == kind)
    }
}

pub struct Steps<'a> {
    timeline: &'a Timeline,
    recorder: Recorder<'a>,
    filter: Filter,
    /// Every step from here on has been recorded.
    end: Moment,
    /// How much further back to go for more, in clocks.
    span: u64,
    /// No step before this is wanted.
    floor: Clock,
}

struct Recorder<'a> {
    target: &'a Target,
    registers: Vec<RegisterId>,
    steps: Vec<Step>,
}

impl Steps<'_> {
    /// Records the processor's status registers too.
    pub fn with_registers(mut self) -> Self {
        let registers = self.recorder.target.status_registers();
        self.recorder.registers = registers.map(|register| register.id).collect();
        self
    }

    /// Goes back no more than so many frames.
    pub fn within(mut self, frames: u64) -> Self {
        let reach = frames * self.recorder.target.signal.frame_clocks;
        self.floor = self
            .floor
            .max(Clock(self.end.clock.0.saturating_sub(reach)));
        self
    }
}

impl Iterator for Steps<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        while self.recorder.steps.is_empty() && self.end > Moment::at(self.floor) {
            let start = Clock(self.end.clock.0.saturating_sub(self.span));
            let start = Moment::at(start.max(self.floor));
            let mut taps = Taps::new(&self.filter, &mut self.recorder);
            let mut cursor = self.timeline.cursor_at(start);
            cursor.reach_probed(self.end, &mut taps);
            self.end = start;
            self.span = (8 * self.span).min(4 * self.recorder.target.signal.frame_clocks);
        }
        self.recorder.steps.pop()
    }
}

impl Listener for Recorder<'_> {
    fn hit(&mut self, access: Access, view: &dyn View) -> Verdict {
        if access.kind.is_on_bus() {
            if let Some(step) = self.steps.last_mut() {
                step.touches.push(Touch::new(access, view));
            }
            return Verdict::default();
        }
        let pc = self.target.pc(view);
        self.steps.push(Step {
            at: view.now(),
            beam: view.beam(),
            cycles: self.target.own_cycles(view),
            interrupt: (access.kind == AccessKind::Interrupt).then_some(access.address),
            pc,
            sp: self.target.sp(view),
            cell: view.locate(access.space, pc),
            bytes: [0, 1, 2, 3].map(|offset| {
                view.peek(
                    access.space,
                    pc.wrapping_add(offset) & self.target.last_address(),
                )
            }),
            registers: self.registers.iter().map(|it| view.register(*it)).collect(),
            touches: Vec::new(),
        });
        Verdict::default()
    }
}

impl Target {
    /// A filter that allows these kinds of access everywhere.
    pub fn everywhere(&self, kinds: &[AccessKind]) -> Filter {
        let mut filter = Filter::default();
        for space in &self.cpu().spaces {
            for kind in kinds {
                filter.allow(space.id, 0..=space.mask, *kind);
            }
        }
        filter
    }
}

impl Session<'_> {
    /// The CPU's steps that began before a moment.
    pub(crate) fn steps_before(&self, end: Moment) -> Steps<'_> {
        use AccessKind::{Execute, Interrupt, Read, Write};
        let (timeline, target) = (self.host.timeline(), &self.state.target);
        Steps {
            timeline,
            recorder: Recorder {
                target,
                registers: Vec::new(),
                steps: Vec::new(),
            },
            filter: target.everywhere(&[Execute, Interrupt, Read, Write]),
            end,
            span: 2 * target.measures.line,
            floor: timeline.origin().now().clock,
        }
    }

    /// The instructions that began before where the user is.
    pub(crate) fn history(&self) -> impl Iterator<Item = Step> {
        let steps = self.steps_before(self.machine().now());
        steps.filter(|step| step.interrupt.is_none())
    }

    pub(crate) fn last_instruction_cycles(&self) -> u64 {
        let now = self.now().clock;
        let last = self.steps_before(self.now()).within(2).next();
        last.map_or(0, |step| self.state.target.cycles(step.at.clock, now))
    }
}
