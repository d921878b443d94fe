//! The machine's state in words: registers, watches, instructions and the names of addresses.

use crate::expression::Expression;
use crate::past::Step;
use crate::points::{Family, Point};
use crate::{Dialect, Session, Tone};
use backporch_core::processor::{Instruction, Usage};
use backporch_core::tree::{Device, SpaceId, Target as Behind};
use backporch_core::{Cell, Machine};

/// An expression that is shown before every prompt.
pub struct Watch {
    pub expression: Expression,
    /// The command that set it.
    pub recipe: crate::language::Script,
    /// So many hexadecimal digits. With none, it is in every base.
    pub digits: Option<usize>,
}

impl Session<'_> {
    /// Shows the registers, the time, the watches and the next instruction.
    pub fn print_status(&mut self) {
        if self.state.speech.assembling.is_some() {
            return;
        }
        let time = self.state.target.whereabouts(self.machine().beam());
        let line = format!("{}  {time}", self.registers());
        self.say(Tone::Status, line);
        self.print_watches();
        let instruction = self.state.target.decode(self.machine(), self.pc());
        let source = self.source_line(instruction.address);
        if let Some(source) = source.filter(|_| self.state.speech.shows_source) {
            self.say(Tone::Status, source);
        }
        let mut line = self.listed(&instruction);
        if let Some(inside) = &self.state.inside {
            let clocks = inside.machine.now().clock - self.now().clock;
            line += &format!("  ({clocks} clocks into it");
            if let Some(access) = inside.touches.last().map(|touch| touch.access) {
                let verb = if access.kind.is_write() {
                    "wrote"
                } else {
                    "read"
                };
                line += &format!(
                    "; it last {verb} ${:02x} at ${:04x}",
                    access.value, access.address
                );
            }
            line += ")";
        }
        self.say(Tone::Marked, line);
    }

    pub(crate) fn print_watches(&mut self) {
        for place in 0..self.state.watches.len() {
            let line = self.watch_line(place);
            self.say(Tone::Status, line);
        }
    }

    pub(crate) fn watch_line(&mut self, place: usize) -> String {
        let Watch {
            expression, digits, ..
        } = &self.state.watches[place];
        let (expression, digits) = (expression.clone(), *digits);
        let value = match (self.evaluate(&expression), digits) {
            (Ok(value), None) => self.in_every_base(value),
            (Ok(value), Some(digits)) => {
                format!("${:0digits$x}", value & ((1 << (4 * digits)) - 1))
            }
            (Err(fault), _) => fault.error.to_string(),
        };
        let first = usize::from(self.manner.dialect != Dialect::Altirra);
        format!("watch #{} ({}) -> {value}", place + first, expression.text)
    }

    /// Hexadecimal digits in the case that the user has chosen.
    pub(crate) fn hex(&self, value: impl Into<u64>, digits: usize) -> String {
        match self.state.speech.upper_case {
            true => format!("{:0digits$X}", value.into()),
            false => format!("{:0digits$x}", value.into()),
        }
    }

    pub(crate) fn in_every_base(&self, value: i64) -> String {
        let bytes = match value {
            -0x80..=0xff => 1,
            -0x8000..=0xffff => 2,
            _ => 4,
        };
        let bits = value as u64 & (u64::MAX >> (64 - 8 * bytes));
        format!(
            "${} %{bits:0width$b} #{value}",
            self.hex(bits, 2 * bytes),
            width = 8 * bytes
        )
    }

    pub(crate) fn registers(&self) -> String {
        let target = &self.state.target;
        let registers = target.status_registers();
        let values: Vec<_> = registers.map(|it| self.machine().register(it.id)).collect();
        format!(
            "PC={} {}",
            self.hex(self.pc(), target.digits()),
            self.register_line(&values)
        )
    }

    /// The processor's status registers, given their values.
    pub(crate) fn register_line(&self, values: &[u64]) -> String {
        let target = &self.state.target;
        let registers = target.status_registers();
        let parts = registers.zip(values).map(|(register, value)| {
            format!(
                "{}={}",
                register.name,
                self.hex(*value, usize::from(register.bits / 4))
            )
        });
        let width = target
            .processor
            .status
            .last()
            .and_then(|it| target.register(it));
        let width = width.map_or(8, |register| register.bits.min(32));
        let flags = values.last().copied().unwrap_or(0) >> (width - 8);
        let letter = |(place, letter): (usize, char)| match flags << place & 0x80 {
            0 => letter.to_ascii_lowercase(),
            _ => letter,
        };
        let letters: String = target
            .processor
            .flags
            .chars()
            .enumerate()
            .map(letter)
            .collect();
        format!("{}/{letters}", parts.collect::<Vec<_>>().join(" "))
    }

    /// The time, the registers and the next instruction, for a log.
    pub(crate) fn one_line_status(&self) -> String {
        let (beam, pc) = (self.machine().beam(), self.pc());
        let text = self.symbolic(&self.state.target.decode(self.machine(), pc));
        let time = self.state.target.stamp(beam);
        format!("{time} {}  {text}", self.registers())
    }

    /// The name of exactly this address, in the bank that is showing.
    pub(crate) fn name_at(&self, address: u32, usage: Usage) -> Option<String> {
        let target = &self.state.target;
        let cell = self.machine().locate(target.program.id, address);
        self.state.symbols.name(target, address, cell, usage)
    }

    /// An instruction's text, with symbols.
    pub(crate) fn symbolic(&self, instruction: &Instruction) -> String {
        instruction.text(|named| self.name_at(named.address, named.usage))
    }

    /// An instruction as a line of a listing.
    pub(crate) fn listed(&self, instruction: &Instruction) -> String {
        let bytes: Vec<_> = instruction
            .bytes
            .iter()
            .map(|it| self.hex(*it, 2))
            .collect();
        let label = self
            .name_at(instruction.address, Usage::Any)
            .unwrap_or_default();
        let mut line = format!(
            "${}  {:11} {label:12} {:20}",
            self.hex(instruction.address, self.state.target.digits()),
            bytes.join(" "),
            self.symbolic(instruction)
        );
        line.extend(instruction.cycles.map(|cycles| format!(" ; {cycles}")));
        let comment = self.state.studies.comments.get(&instruction.address);
        line.extend(comment.map(|comment| format!(" // {comment}")));
        line.trim_end().into()
    }

    /// Lists instructions, and remembers where they end.
    pub(crate) fn print_instructions(&mut self, address: u32, count: usize) {
        let instructions = self.state.target.instructions(self.machine(), address);
        for instruction in instructions.take(count).collect::<Vec<_>>() {
            let tone = if instruction.address == self.pc() {
                Tone::Marked
            } else {
                Tone::Plain
            };
            self.say(tone, self.listed(&instruction));
            self.state.speech.next_address = instruction.next_address();
        }
    }

    /// An address with its bank and its nearest name: `$f123 in bank 1 (Kernel+3)`.
    pub(crate) fn place_name(
        &self,
        space: SpaceId,
        address: u32,
        cell: Option<Cell>,
        usage: Usage,
    ) -> String {
        let target = &self.state.target;
        if let Some(block) = target.block(space) {
            return format!("${} of {}", self.hex(address, 4), block.tag);
        }
        let mut text = format!("${}", self.hex(address, target.digits()));
        let is_banked = target
            .program
            .locate(address)
            .and_then(|it| target.window(it.0)?.1);
        if let Some(bank) = is_banked.and(cell).and_then(|cell| target.bank_of(cell)) {
            text += &format!(" in bank {bank}");
        }
        let name = match space == target.program.id {
            true => self.state.symbols.nearest(target, address, cell, usage),
            false => target.label(space, address, usage).map(|it| it.name.into()),
        };
        text.extend(name.map(|name| format!(" ({name})")));
        text
    }

    /// An address at which a byte is showing, or else its place in its block.
    pub(crate) fn address_of(&self, machine: &dyn Machine, cell: Cell) -> (SpaceId, u32) {
        let (tree, program) = (machine.tree(), self.state.target.program.id);
        let mut map = tree.main_space().into_iter().flat_map(|space| &space.map);
        let address = map.find_map(|mapping| {
            let Behind::Memory { offset, .. } = mapping.target else {
                return None;
            };
            let address = mapping.range.start() + cell.offset.checked_sub(offset)?;
            let shows = machine.locate(program, address) == Some(cell);
            (shows && mapping.range.contains(&address)).then_some(address)
        });
        address.map_or((cell.block, cell.offset), |address| (program, address))
    }

    /// An instruction that has run, and where it is.
    pub(crate) fn describe_step(&self, step: &Step) -> String {
        let target = &self.state.target;
        let mut place = self.place_name(target.program.id, step.pc, step.cell, Usage::Any);
        if let Some(line) = self.state.symbols.line_at(target, step.pc, step.cell) {
            place += &format!(" [{}:{}]", line.file, line.number);
        }
        match step
            .interrupt
            .and_then(|line| target.processor.interrupts.get(line as usize))
        {
            Some(name) => format!("{name} before {place}"),
            None => format!("`{}` at {place}", self.symbolic(&step.instruction(target))),
        }
    }

    /// A point's kind and number, as the dialect knows it.
    pub(crate) fn title(&self, point: &Point) -> String {
        match (self.manner.dialect, point.family()) {
            (Dialect::Mame, family) => format!("{} {:X}", family.name(), point.serial),
            (Dialect::Altirra, _) if point.group.is_empty() => {
                format!("breakpoint {}", point.index)
            }
            (Dialect::Altirra, _) => format!("breakpoint {}.{}", point.group, point.index),
            (Dialect::Stella, Family::Breakpoint) => {
                let (space, pc) = (self.state.target.program.id, self.pc());
                let cell = self.machine().locate(space, pc);
                format!(
                    "breakpoint {}",
                    self.place_name(space, pc, cell, Usage::Any)
                )
            }
            (Dialect::Stella, family) => {
                let mut kin = self
                    .state
                    .points
                    .listed()
                    .filter(|it| it.family() == family);
                let place = kin.position(|it| it.id() == point.id()).unwrap_or(0);
                let name = match family {
                    Family::Watchpoint => "trap",
                    Family::Registerpoint => "breakIf",
                    _ => family.name(),
                };
                format!("{name} {place:02x}")
            }
        }
    }

    /// A chip's registers, with their meanings.
    pub(crate) fn print_device(&mut self, device: &Device) {
        self.say(Tone::Marked, format!("{} ({})", device.title, device.tag));
        let (mut plain, mut explained) = (Vec::new(), Vec::new());
        for register in &device.registers {
            let digits = usize::from(register.bits.div_ceil(4));
            let value = self.hex(self.machine().register(register.id), digits);
            match self.machine().explain(register.id) {
                Some(meaning) => {
                    explained.push(format!("  {:8} ${value}  {meaning}", register.name))
                }
                None => plain.push(format!("  {:8} ${value:5}", register.name)),
            }
        }
        self.print_all(explained);
        self.print_all(
            plain
                .chunks(4)
                .map(|row| row.concat().trim_end().to_owned()),
        );
        for output in &device.outputs {
            self.print(format!(
                "  {:8} {}",
                output.name,
                self.machine().output(output.id)
            ));
        }
    }
}
