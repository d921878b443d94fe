//! Watching a machine's bus accesses as they happen.
//!
//! A system's run loop is generic over [`Probe`] and compiled three times: with [`NoProbe`], which
//! costs nothing; with [`Taps`], which looks each address up in a table before it does anything else;
//! and with [`Sparse`], under which reads of plain memory that nobody watches are not even looked up.

use crate::filter::{Flags, Reads, place};
use crate::tree::SpaceId;
use crate::{Filter, Marks, View};
use std::ops::Range;

/// Why a CPU uses the bus, or what it is about to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AccessKind {
    /// The first byte of an instruction.
    Opcode,
    /// A later byte of an instruction.
    Operand,
    /// Data, a pointer or a vector.
    Read,
    /// A read whose byte the CPU throws away.
    DummyRead,
    /// A result.
    Write,
    /// The write that a read-modify-write instruction makes before it has its result.
    DummyWrite,
    /// An instruction is about to start at the address. A request to stop ends the run before it
    /// does, and the next run reports it again.
    Execute,
    /// An interrupt is about to be answered. The address is the number of its line.
    Interrupt,
}

impl AccessKind {
    /// Every kind of cycle on the bus.
    pub const ALL: [Self; 6] = [
        Self::Opcode,
        Self::Operand,
        Self::Read,
        Self::DummyRead,
        Self::Write,
        Self::DummyWrite,
    ];

    /// Whether it is one of those.
    #[inline(always)]
    pub fn is_on_bus(self) -> bool {
        !matches!(self, Self::Execute | Self::Interrupt)
    }

    /// Whether it is a write.
    pub fn is_write(self) -> bool {
        matches!(self, Self::Write | Self::DummyWrite)
    }

    pub(crate) const fn flag(self) -> u8 {
        1 << self as u8
    }
}

/// One bus cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    /// The address space.
    pub space: SpaceId,
    /// The address, within the space's mask.
    pub address: u32,
    /// The byte that was read, or that is about to be written.
    pub value: u8,
    /// What the CPU is doing.
    pub kind: AccessKind,
}

impl Access {
    /// The line of an interrupt that no CPU takes: the machine has raised an [`Alarm`](crate::Alarm).
    pub const ALARM: u32 = 0xffff;

    /// The space of the interrupts that stand for a device's [`Remark`](crate::tree::Remark)s.
    pub const REMARKS: SpaceId = SpaceId(0xff);

    /// Whether it is an alarm.
    pub fn is_alarm(&self) -> bool {
        (self.kind, self.address) == (AccessKind::Interrupt, Self::ALARM)
    }
}

/// What a listener wants done about an access.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Verdict {
    /// Another byte for the CPU to read or write.
    pub replace: Option<u8>,
    /// End the run when this instruction ends.
    pub stop: bool,
}

/// Hears of the accesses that pass a [`Filter`].
pub trait Listener {
    /// `machine` shows memory as it is now. PC is the instruction's own address, and the other registers
    /// may have had some of its changes.
    fn hit(&mut self, access: Access, machine: &dyn View) -> Verdict;
}

/// Hears nothing.
impl Listener for () {
    fn hit(&mut self, _: Access, _: &dyn View) -> Verdict {
        Verdict::default()
    }
}

/// What a run loop asks of whoever watches it.
pub trait Probe {
    /// Whether a loop need not ask about a read that is outside [`Probe::watched_reads`].
    const IS_SPARSE: bool = false;

    /// For a sparse probe, the addresses at which it may want a read, in order.
    #[inline(always)]
    fn watched_reads(&self, _space: SpaceId) -> &[Range<u32>] {
        &[]
    }

    /// Whether to report this access, which is being made.
    fn wants(&mut self, space: SpaceId, address: u32, kind: AccessKind) -> bool;

    /// Reports an access, and returns the byte to use.
    fn report(&mut self, access: Access, machine: &dyn View) -> u8;

    /// Whether a report has asked for the run to end. A loop then brings its deadline forward, and
    /// so has nothing more to test after each instruction.
    fn is_stopping(&self) -> bool;

    /// The same, at a rest. Asking clears the request.
    fn take_stop(&mut self) -> bool;
}

/// The probe of a plain run.
pub struct NoProbe;

impl Probe for NoProbe {
    #[inline(always)]
    fn wants(&mut self, _: SpaceId, _: u32, _: AccessKind) -> bool {
        false
    }

    #[inline(always)]
    fn report(&mut self, access: Access, _: &dyn View) -> u8 {
        access.value
    }

    #[inline(always)]
    fn is_stopping(&self) -> bool {
        false
    }

    #[inline(always)]
    fn take_stop(&mut self) -> bool {
        false
    }
}

/// The probe of a watched run: a listener behind a filter.
pub struct Taps<'a> {
    filter: &'a Filter,
    gate: Gate<'a>,
    made: Option<&'a mut Flags>,
    listener: &'a mut dyn Listener,
    stop: bool,
}

/// The table that every access is looked up in.
enum Gate<'a> {
    Filter(&'a Flags),
    Marks(&'a mut Flags),
}

impl<'a> Taps<'a> {
    /// Tells `listener` of the accesses that `filter` allows.
    pub fn new(filter: &'a Filter, listener: &'a mut dyn Listener) -> Self {
        Self {
            filter,
            gate: Gate::Filter(&filter.flags),
            made: None,
            listener,
            stop: false,
        }
    }

    /// Also adds every access to `marks`.
    #[must_use]
    pub fn marking(mut self, marks: &'a mut Marks) -> Self {
        let (gate, made) = marks.follow(self.filter);
        (self.gate, self.made) = (Gate::Marks(gate), Some(made));
        self
    }

    /// The same probe for a faster loop, if all that it wants is cycles on a bus.
    pub fn sparse(&mut self) -> Option<Sparse<'_, 'a>> {
        let filter = Some(self.filter).filter(|_| self.made.is_none())?;
        Some(Sparse {
            flags: &filter.flags,
            reads: filter.reads()?,
            taps: self,
        })
    }

    /// Makes a run in which `first` hears of what its own filter allows, before this probe does.
    pub fn behind<T>(
        &mut self,
        filter: &Filter,
        first: &mut dyn Listener,
        run: impl FnOnce(&mut Taps<'_>) -> T,
    ) -> T {
        let both = filter.joined(match &self.gate {
            Gate::Filter(flags) => flags,
            Gate::Marks(flags) => flags,
        });
        let mut chain = Chain {
            filter,
            first,
            second: self,
        };
        run(&mut Taps::new(&both, &mut chain))
    }
}

/// Two listeners. The second sees the byte that the first has settled on.
struct Chain<'a, 'b> {
    filter: &'a Filter,
    first: &'a mut dyn Listener,
    second: &'a mut Taps<'b>,
}

impl Listener for Chain<'_, '_> {
    fn hit(&mut self, mut access: Access, machine: &dyn View) -> Verdict {
        let (space, address, kind) = (access.space, access.address, access.kind);
        let mut stop = false;
        if self.filter.allows(space, address, kind) {
            let verdict = self.first.hit(access, machine);
            (access.value, stop) = (verdict.replace.unwrap_or(access.value), verdict.stop);
        }
        if self.second.wants(space, address, kind) {
            access.value = self.second.report(access, machine);
        }
        Verdict {
            replace: Some(access.value),
            stop: stop | self.second.take_stop(),
        }
    }
}

impl Probe for Taps<'_> {
    #[inline(always)]
    fn wants(&mut self, space: SpaceId, address: u32, kind: AccessKind) -> bool {
        let flags = match &self.gate {
            Gate::Filter(flags) => *flags,
            Gate::Marks(flags) => &**flags,
        };
        flags[place(space, address)] & kind.flag() != 0
    }

    fn report(&mut self, access: Access, machine: &dyn View) -> u8 {
        if let (Gate::Marks(gate), Some(made)) = (&mut self.gate, &mut self.made) {
            let (place, flag) = (place(access.space, access.address), access.kind.flag());
            made[place] |= flag;
            if self.filter.flags[place] & flag == 0 {
                gate[place] &= !flag;
                return access.value;
            }
        }
        let verdict = self.listener.hit(access, machine);
        self.stop |= verdict.stop;
        verdict.replace.unwrap_or(access.value)
    }

    #[inline(always)]
    fn is_stopping(&self) -> bool {
        self.stop
    }

    #[inline(always)]
    fn take_stop(&mut self) -> bool {
        // Most calls store nothing.
        self.stop && std::mem::take(&mut self.stop)
    }
}

/// [`Taps`] that want only cycles on a bus, as a script's do.
pub struct Sparse<'a, 'b> {
    flags: &'a Flags,
    reads: &'a Reads,
    taps: &'a mut Taps<'b>,
}

impl Probe for Sparse<'_, '_> {
    const IS_SPARSE: bool = true;

    fn watched_reads(&self, space: SpaceId) -> &[Range<u32>] {
        &self.reads[usize::from(space.0) % self.reads.len()]
    }

    #[inline(always)]
    fn wants(&mut self, space: SpaceId, address: u32, kind: AccessKind) -> bool {
        kind.is_on_bus() && self.flags[place(space, address)] & kind.flag() != 0
    }

    fn report(&mut self, access: Access, machine: &dyn View) -> u8 {
        self.taps.report(access, machine)
    }

    #[inline(always)]
    fn is_stopping(&self) -> bool {
        self.taps.is_stopping()
    }

    #[inline(always)]
    fn take_stop(&mut self) -> bool {
        self.taps.take_stop()
    }
}
