//! Sets of accesses: those that a probe is to hear of, or those that a run has made.

use crate::AccessKind;
use crate::tree::SpaceId;
use std::ops::{Range, RangeInclusive};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, OnceLock};

const SPACES: usize = 4;
const ADDRESSES: usize = 0x10000;

/// Addresses in a row of a [`Summary`].
const ROW: usize = 64;

/// Code runs slowly where a sparse probe watches. Among more addresses than this that are watched
/// for data alone, there is likely to be some.
const MOST_SPARSE_DATA: u32 = 1024;

/// A set of kinds of access for each address of each bus.
///
/// Its size is fixed, so that a look-up needs no bounds check. Larger addresses and later spaces
/// share entries with others, and so it may let through more than was asked for.
#[derive(Clone)]
pub struct Filter {
    pub(crate) flags: Box<Flags>,
    /// Two filters with the same stamp allow the same.
    stamp: u64,
    /// Worked out when it is first asked for.
    reads: OnceLock<Option<Reads>>,
}

pub(crate) type Flags = [u8; SPACES * ADDRESSES];

/// For each bus, the stretches in which some kind of read is let through, in order.
pub(crate) type Reads = [Vec<Range<u32>>; SPACES];

/// The flags of what is no cycle on a bus, of reads, and of writes.
const CLASSES: [u8; 3] = {
    use AccessKind::*;
    [
        Execute.flag() | Interrupt.flag(),
        Opcode.flag() | Operand.flag() | Read.flag() | DummyRead.flag(),
        Write.flag() | DummyWrite.flag(),
    ]
};

fn filled(flags: u8) -> Box<Flags> {
    let flags = vec![flags; SPACES * ADDRESSES].try_into();
    flags.expect("it was made with that length")
}

fn new_stamp() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

impl Default for Filter {
    fn default() -> Self {
        Self {
            flags: filled(0),
            stamp: 0,
            reads: OnceLock::new(),
        }
    }
}

#[inline(always)]
pub(crate) fn place(space: SpaceId, address: u32) -> usize {
    usize::from(space.0) % SPACES * ADDRESSES + address as usize % ADDRESSES
}

impl Filter {
    /// The one that allows nothing.
    pub fn nothing() -> &'static Self {
        static NOTHING: LazyLock<Filter> = LazyLock::new(Filter::default);
        &NOTHING
    }

    /// Lets accesses of one kind through at some addresses. Mirrors are the caller's to add.
    pub fn allow(&mut self, space: SpaceId, addresses: RangeInclusive<u32>, kind: AccessKind) {
        for address in addresses.take(ADDRESSES) {
            self.flags[place(space, address)] |= kind.flag();
        }
        self.has_changed();
    }

    /// Whether it lets an access through.
    #[inline(always)]
    pub fn allows(&self, space: SpaceId, address: u32, kind: AccessKind) -> bool {
        self.flags[place(space, address)] & kind.flag() != 0
    }

    /// Lets through whatever another does, too.
    pub fn add(&mut self, other: &Self) {
        join(&mut self.flags, &other.flags);
        self.has_changed();
    }

    fn has_changed(&mut self) {
        (self.stamp, self.reads) = (new_stamp(), OnceLock::new());
    }

    /// A copy that lets these through too.
    pub(crate) fn joined(&self, others: &Flags) -> Self {
        let mut both = self.clone();
        join(&mut both.flags, others);
        both.has_changed();
        both
    }

    /// Where it lets reads through, if it suits a sparse probe.
    pub(crate) fn reads(&self) -> Option<&Reads> {
        self.reads.get_or_init(|| self.find_reads()).as_ref()
    }

    fn find_reads(&self) -> Option<Reads> {
        let ([events, reads, _], mut found, mut data) = (CLASSES, Reads::default(), 0);
        let places = |(row, flags)| (row * ROW as u32..).zip(flags);
        for (place, flags) in self.used_rows().flat_map(places) {
            data += u32::from(flags & reads != 0 && flags & AccessKind::Opcode.flag() == 0);
            if flags & events != 0 || data > MOST_SPARSE_DATA {
                return None;
            }
            let stretches = &mut found[place as usize / ADDRESSES];
            let address = place % ADDRESSES as u32;
            match stretches.last_mut() {
                _ if flags & reads == 0 => {}
                Some(last) if last.end == address => last.end += 1,
                _ => stretches.push(address..address + 1),
            }
        }
        Some(found)
    }

    /// Each row that lets anything through, with its number.
    fn used_rows(&self) -> impl Iterator<Item = (u32, &[u8; ROW])> {
        let rows = (0..).zip(self.flags.as_chunks::<ROW>().0);
        rows.filter(|(_, flags)| **flags != [0; ROW])
    }

    /// Its accesses, in little room.
    pub fn summary(&self) -> Summary {
        let bitmap = |flags: &[u8; ROW], class: u8| {
            let bit = |bits, flags: &u8| bits << 1 | u64::from(flags & class != 0);
            flags.iter().fold(0, bit)
        };
        let used = self.used_rows();
        let bitmaps = used.map(|(row, flags)| (row, CLASSES.map(|class| bitmap(flags, class))));
        Summary(bitmaps.collect())
    }
}

fn join(flags: &mut Flags, others: &Flags) {
    for (flags, others) in flags.iter_mut().zip(others) {
        *flags |= others;
    }
}

/// The accesses that some runs have made.
///
/// Marking each would slow a run badly. Instead the run looks in one table, which lets through what
/// its filter allows and whatever has not been marked yet.
pub struct Marks {
    made: Filter,
    gate: Box<Flags>,
    /// The stamp of a filter that the gate is known to let through.
    followed: u64,
}

impl Default for Marks {
    fn default() -> Self {
        Self {
            made: Filter::default(),
            gate: filled(!0),
            followed: 0,
        }
    }
}

impl Marks {
    /// Gives the gate for a run under a filter, and the table to mark in.
    pub(crate) fn follow(&mut self, filter: &Filter) -> (&mut Flags, &mut Flags) {
        if std::mem::replace(&mut self.followed, filter.stamp) != filter.stamp {
            join(&mut self.gate, &filter.flags);
        }
        (&mut self.gate, &mut self.made.flags)
    }

    /// The accesses so far, which are then forgotten.
    pub fn take_summary(&mut self) -> Summary {
        let summary = self.made.summary();
        for (row, _) in &summary.0 {
            self.made.flags[*row as usize * ROW..][..ROW].fill(0);
            self.gate[*row as usize * ROW..][..ROW].fill(!0);
        }
        summary
    }
}

/// Which addresses were run, read and written: three bitmaps for each row that has any, in order.
pub struct Summary(Box<[(u32, [u64; 3])]>);

impl Summary {
    fn row(&self, row: u32) -> Option<[u64; 3]> {
        let place = self.0.binary_search_by_key(&row, |it| it.0).ok()?;
        Some(self.0[place].1)
    }

    /// Whether it has any access that another has.
    pub fn meets(&self, other: &Self) -> bool {
        other.0.iter().any(|(row, theirs)| {
            let ours = self.row(*row).unwrap_or_default();
            ours.iter()
                .zip(theirs)
                .any(|(ours, theirs)| ours & theirs != 0)
        })
    }

    /// Takes in another's accesses.
    pub fn add(&mut self, other: &Self) {
        let mut rows = [&self.0[..], &other.0].concat();
        rows.sort_by_key(|it| it.0);
        rows.dedup_by(|later, earlier| {
            if later.0 == earlier.0 {
                earlier.1 = [0, 1, 2].map(|class| earlier.1[class] | later.1[class]);
            }
            later.0 == earlier.0
        });
        self.0 = rows.into();
    }

    /// About how many bytes it takes.
    pub fn footprint(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.0)
    }
}
