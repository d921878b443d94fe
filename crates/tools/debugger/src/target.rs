//! What is known of the machine that does not change as it runs.

use backporch_core::processor::{Instruction, Processor, Usage};
use backporch_core::tree::{
    Block, BlockKind, Device, Mapping, Register, RegisterId, Space, SpaceId, Target as Behind, Tree,
};
use backporch_core::{Beam, Cell, Clock, Label, Machine, Measures, Signal, View};
use std::ops::RangeInclusive;

pub const CPU: &str = ":maincpu";

#[derive(Clone)]
pub struct Target {
    /// Its maps show the banks of some earlier time.
    pub tree: Tree,
    pub measures: Measures,
    pub signal: Signal,
    pub labels: Vec<Label>,
    /// These three are the guide's.
    pub first_line: u32,
    pub unhalted_cycles: Option<RegisterId>,
    overlaid: Vec<RangeInclusive<u32>>,
    /// The main CPU is the first.
    pub cpus: Vec<Cpu>,
    /// Which of them "the CPU" is, with its instruction set and its bus.
    pub shown: usize,
    pub processor: &'static Processor,
    pub program: Space,
}

#[derive(Clone)]
pub struct Cpu {
    pub tag: String,
    pub title: String,
    processor: &'static Processor,
    pub program: Space,
    pc: RegisterId,
    sp: Register,
}

impl Cpu {
    fn of(tree: &Tree, (tag, processor): (String, &'static Processor)) -> Self {
        let device = tree.device(&tag).expect("a CPU is in the tree");
        let register = |name| {
            let found = device
                .registers
                .iter()
                .find(|register| register.name == name);
            found.expect("a CPU has PC and SP").clone()
        };
        let program = device.spaces.iter().find(|space| space.name == "program");
        Self {
            tag,
            title: device.title.clone(),
            processor,
            program: program.expect("a CPU has a bus").clone(),
            pc: register("PC").id,
            sp: register("SP"),
        }
    }

    pub fn pc(&self, view: &dyn View) -> u32 {
        view.register(self.pc) as u32
    }
}

/// Whether a bus has too many addresses to list. Such a bus has no mirrors and no banks.
pub fn is_wide(space: &Space) -> bool {
    space.mask > 0xffff
}

/// A mapping's banks: where in its block the first starts, their size and their count.
fn banks(mapping: &Mapping) -> Option<(u32, u32, u32)> {
    let Behind::Memory {
        offset,
        bank: Some(bank),
        ..
    } = mapping.target
    else {
        return None;
    };
    let start = offset.saturating_sub(mapping.range.start() % bank.size);
    Some((
        start.saturating_sub(bank.number * bank.size),
        bank.size,
        bank.count,
    ))
}

impl Target {
    pub fn of(machine: &dyn Machine) -> Self {
        let (tree, guide) = (machine.tree(), machine.guide());
        let all = [(CPU.into(), guide.processor())]
            .into_iter()
            .chain(guide.coprocessors());
        let cpus: Vec<_> = all.map(|cpu| Cpu::of(&tree, cpu)).collect();
        Self {
            measures: guide.measures(),
            signal: machine.signal(),
            labels: guide.labels(),
            first_line: guide.first_line(),
            unhalted_cycles: guide.unhalted_cycles(),
            overlaid: guide.overlaid(),
            shown: 0,
            processor: cpus[0].processor,
            program: cpus[0].program.clone(),
            cpus,
            tree,
        }
    }

    pub fn show(&mut self, cpu: usize) {
        if std::mem::replace(&mut self.shown, cpu) != cpu {
            (self.processor, self.program) =
                (self.cpus[cpu].processor, self.cpus[cpu].program.clone());
        }
    }

    /// A copy in which "the CPU" is the main one.
    pub fn main(&self) -> Self {
        let mut main = self.clone();
        main.show(0);
        main
    }

    pub fn cpu(&self) -> &Device {
        self.tree.device(self.tag()).expect("a CPU is in the tree")
    }

    pub fn tag(&self) -> &str {
        &self.cpus[self.shown].tag
    }

    /// The CPU that drives a bus.
    pub fn owner(&self, space: SpaceId) -> usize {
        let found = self.cpus.iter().position(|cpu| cpu.program.id == space);
        found.unwrap_or(0)
    }

    /// The highest address that the CPU's instructions can name.
    pub fn last_address(&self) -> u32 {
        self.program.mask | 0xffff
    }

    /// How many hexadecimal digits such an address is written with.
    pub fn digits(&self) -> usize {
        self.last_address().count_ones() as usize / 4
    }

    /// One of the CPU's registers, in any case. `bc'` is another name for `BC2`.
    pub fn register(&self, name: &str) -> Option<&Register> {
        let name = name.replace('\'', "2");
        let mut registers = self.cpu().registers.iter();
        registers.find(|register| register.name.eq_ignore_ascii_case(&name))
    }

    /// The registers that matter most, in the order in which they are shown.
    pub fn status_registers(&self) -> impl Iterator<Item = &Register> {
        let names = self.processor.status.iter();
        names.filter_map(|name| self.register(name))
    }

    /// Any device's register.
    pub fn any_register(&self, name: &str) -> Option<&Register> {
        let mut registers = self.tree.devices.iter().flat_map(|it| &it.registers);
        registers.find(|register| register.name.eq_ignore_ascii_case(name))
    }

    pub fn pc(&self, view: &dyn View) -> u32 {
        self.cpus[self.shown].pc(view)
    }

    pub fn sp(&self, view: &dyn View) -> u32 {
        view.register(self.cpus[self.shown].sp.id) as u32
    }

    /// Whether the stack at `sp` is no deeper than at `level`. The pointer may have wrapped.
    pub fn has_risen(&self, sp: u32, level: u32) -> bool {
        let size = 1 << self.cpus[self.shown].sp.bits;
        u64::from(sp.wrapping_sub(level)) % size < size / 2
    }

    pub fn space(&self, id: SpaceId) -> Option<&Space> {
        let mut spaces = self.tree.devices.iter().flat_map(|it| &it.spaces);
        spaces.find(|space| space.id == id)
    }

    pub fn block(&self, id: SpaceId) -> Option<&Block> {
        self.tree.blocks().find(|block| block.id == id)
    }

    /// How many addresses a user can name in a bus or a block.
    pub fn extent(&self, id: SpaceId) -> u32 {
        let bus = || {
            self.space(id)
                .map_or(0, |it| it.mask)
                .max(0xffff)
                .saturating_add(1)
        };
        self.block(id).map_or_else(bus, |block| block.size)
    }

    pub fn is_rom(&self, cell: Cell) -> bool {
        self.block(cell.block)
            .is_some_and(|block| block.kind == BlockKind::Region)
    }

    /// The block that a mapping shows, and the size of its banks if it has any.
    pub fn window(&self, mapping: &Mapping) -> Option<(&Block, Option<u32>)> {
        let Behind::Memory { block, bank, .. } = &mapping.target else {
            return None;
        };
        let block = self.tree.blocks().find(|other| other.tag == *block)?;
        Some((block, bank.map(|bank| bank.size)))
    }

    /// Whether another block may come to show at an address.
    pub fn is_overlaid(&self, space: SpaceId, address: u32) -> bool {
        space == self.cpus[0].program.id && self.overlaid.iter().any(|it| it.contains(&address))
    }

    /// The first window that has banks: an address in it, its block, and how many there are.
    pub fn banked(&self) -> Option<(u32, SpaceId, u32)> {
        let windows = self.program.map.iter().filter_map(|mapping| {
            Some((
                *mapping.range.start(),
                self.window(mapping)?.0.id,
                banks(mapping)?.2,
            ))
        });
        windows.min_by_key(|(_, block, _)| self.block(*block).map(|it| it.kind as u8))
    }

    /// The bank that a byte is in, if its block has banks.
    pub fn bank_of(&self, cell: Cell) -> Option<u32> {
        self.program.map.iter().find_map(|mapping| {
            let (origin, size, _) = banks(mapping)?;
            let bank = cell.offset.checked_sub(origin)? / size;
            (self.window(mapping)?.0.id == cell.block).then_some(bank)
        })
    }

    /// The byte that an address shows when its window is at a bank.
    pub fn banked_cell(&self, address: u32, bank: u32) -> Option<Cell> {
        let (mapping, inside) = self.program.locate(address)?;
        let (Behind::Memory { offset, .. }, (origin, size, _)) = (&mapping.target, banks(mapping)?)
        else {
            return None;
        };
        let offset = bank
            .checked_mul(size)?
            .checked_add(origin + (offset + inside - origin) % size)?;
        let block = self.window(mapping)?.0;
        (offset < block.size).then_some(Cell {
            block: block.id,
            offset,
        })
    }

    /// The hardware's name for what such an access reaches.
    pub fn label(&self, space: SpaceId, address: u32, usage: Usage) -> Option<&Label> {
        let mut labels = self.labels.iter();
        labels.find(|label| label.answers(space, address, usage))
    }

    pub fn mnemonics(&self) -> Mnemonics {
        let forms = (self.processor.forms)();
        let names = forms.iter().filter_map(|it| it.pattern.split(' ').next());
        Mnemonics(names.map(String::from).collect())
    }

    pub fn decode(&self, view: &dyn View, address: u32) -> Instruction {
        (self.processor.decode)(address, &mut |address| view.peek(self.program.id, address))
    }

    /// The instructions from an address on.
    pub fn instructions<'a>(
        &'a self,
        view: &'a dyn View,
        address: u32,
    ) -> impl Iterator<Item = Instruction> + 'a {
        std::iter::successors(Some(self.decode(view, address)), move |last| {
            Some(self.decode(view, last.next_address()))
        })
    }

    pub fn word(&self, view: &dyn View, address: u32) -> u32 {
        let byte = |offset| {
            view.peek(
                self.program.id,
                address.wrapping_add(offset) & self.last_address(),
            )
        };
        u16::from_le_bytes([0, 1].map(byte)).into()
    }

    /// The lines of a standard frame.
    pub fn lines(&self) -> u32 {
        (self.signal.frame_clocks / self.measures.line) as u32
    }

    /// The beam's line as the system's documents number it, and its place in CPU cycles.
    pub fn position(&self, beam: Beam) -> (u32, u32) {
        let line = match self.first_line {
            0 => beam.line,
            first => (beam.line + first) % self.lines(),
        };
        (line, beam.clock / self.measures.cycle as u32)
    }

    /// A time in a few figures: the frame, the line and the clock, or the position where that differs.
    pub fn stamp(&self, beam: Beam) -> String {
        let (line, across) = match self.first_line {
            0 => (beam.line, beam.clock),
            _ => self.position(beam),
        };
        format!("({}:{line:3},{across:3})", beam.frame)
    }

    /// A time in words, with the position where that differs.
    pub fn whereabouts(&self, beam: Beam) -> String {
        match (self.first_line, self.position(beam)) {
            (0, _) => when(beam),
            (_, (line, cycle)) => format!("{} (vpos {line}, hpos {cycle})", when(beam)),
        }
    }

    /// The main CPU's cycles since power-on, without those that other chips have taken.
    pub fn own_cycles(&self, view: &dyn View) -> u64 {
        let all = || self.cycles(Clock(0), view.now().clock);
        (self.unhalted_cycles).map_or_else(all, |register| view.register(register))
    }

    /// Whole CPU cycles from one clock to a later one.
    pub fn cycles(&self, from: Clock, to: Clock) -> u64 {
        (to - from) / self.measures.cycle
    }
}

/// The names of a CPU's instructions.
pub struct Mnemonics(std::collections::HashSet<String>);

impl Mnemonics {
    /// Whether a line of source is an instruction, whose name comes first or after a label.
    pub fn are_in(&self, text: &str) -> bool {
        let code = text.split(';').next().unwrap_or_default().to_lowercase();
        let words = code.split([' ', '\t', ':']).filter(|it| !it.is_empty());
        let mut names = words.take(2).filter_map(|word| word.split('.').next());
        names.any(|name| self.0.contains(name))
    }
}

/// A time in words.
pub fn when(beam: Beam) -> String {
    let Beam { frame, line, clock } = beam;
    format!("frame {frame}, line {line}, clock {clock}")
}
