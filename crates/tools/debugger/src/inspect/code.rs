//! Places in the program: their names, their source and their instructions.

use crate::Session;
use crate::fault::plain;
use crate::past::Step;
use crate::symbols::{Line, Module};
use backporch_core::processor::{Flow, Usage};
use backporch_core::{Beam, Cell, Clock, Moment, Result};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

/// The most bytes that one line of source is taken to make, as a macro or a line of C may.
const LONGEST_LINE: u32 = 48;

/// Calls are looked for in so many frames.
const CALL_FRAMES: u64 = 100;

/// A line of a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceLine {
    /// As the assembler named it.
    pub file: Arc<str>,
    /// From 1.
    pub number: u32,
}

/// Where an instruction is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// Its address.
    pub address: u32,
    /// Its first byte.
    pub cell: Option<Cell>,
    /// The bank that this is in, if its window has banks.
    pub bank: Option<u32>,
    /// The nearest name: `Kernel+3`.
    pub name: Option<String>,
    /// The line that made it.
    pub line: Option<SourceLine>,
}

/// A line of a disassembly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeRow {
    /// Where it is.
    pub place: Place,
    /// The name of exactly that address.
    pub label: Option<String>,
    /// Its bytes.
    pub bytes: Vec<u8>,
    /// Its text, with symbols.
    pub text: String,
    /// The fewest cycles that it takes.
    pub cycles: Option<u8>,
    /// Where it jumps to or calls.
    pub target: Option<u32>,
    /// The user's comment.
    pub comment: Option<String>,
}

/// A line of a source file, with what it made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceRow {
    /// From 1.
    pub number: u32,
    /// With its tabs as spaces.
    pub text: String,
    /// Where its code is, unless it made none or only data.
    pub place: Option<Place>,
    /// The fewest cycles that its first instruction takes.
    pub cycles: Option<u8>,
}

/// A call or an interrupt that has not returned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// The instruction that made it, or that it came before.
    pub place: Place,
    /// When, unless that was long ago.
    pub beam: Option<Beam>,
    /// The name of the interrupt.
    pub interrupt: Option<&'static str>,
}

impl Place {
    /// Its name, or else its address.
    pub fn title(&self) -> String {
        let address = || format!("${:04x}", self.address);
        self.name.clone().unwrap_or_else(address)
    }
}

impl Session<'_> {
    pub(crate) fn place(&self, address: u32, cell: Option<Cell>) -> Place {
        let (target, symbols) = (&self.state.target, &self.state.symbols);
        let window = target.program.locate(address);
        let is_banked = window.and_then(|it| target.window(it.0)?.1).is_some();
        let line = (0..LONGEST_LINE.min(address + 1)).find_map(|back| {
            let cell = cell.map(|cell| Cell {
                offset: cell.offset.wrapping_sub(back),
                ..cell
            });
            symbols.line_at(target, address - back, cell)
        });
        Place {
            address,
            cell,
            bank: cell.filter(|_| is_banked).and_then(|it| target.bank_of(it)),
            name: symbols.nearest(target, address, cell, Usage::Any),
            line: line.map(|line| SourceLine {
                file: line.file.clone(),
                number: line.number,
            }),
        }
    }

    pub(crate) fn place_of(&self, step: &Step) -> Place {
        self.place(step.pc, step.cell)
    }

    /// What is at an address now.
    pub fn place_at(&self, address: u32) -> Place {
        let space = self.state.target.program.id;
        self.place(address, self.machine().locate(space, address))
    }

    /// The next instruction.
    pub fn here(&self) -> Place {
        self.place_at(self.pc())
    }

    /// The address so many instructions after another, or before it. Code cannot be read backward,
    /// so that is the likeliest reading which arrives there.
    pub fn skip_instructions(&self, address: u32, count: i32) -> u32 {
        let (target, view) = (&self.state.target, self.machine());
        let wanted = count.unsigned_abs() as usize;
        if count >= 0 {
            let found = target.instructions(view, address).nth(wanted);
            return found.map_or(address, |it| it.address);
        }
        let reach = 4 * wanted as u32 + 8;
        let reading = |back: u32| {
            let start = address.checked_sub(back)?;
            let all = target.instructions(view, start);
            let all: Vec<_> = all
                .take_while(|it| (start..address).contains(&it.address))
                .collect();
            let arrives = all.last()?.next_address() == address;
            let kept = &all[all.len().checked_sub(wanted)?..];
            let oddities = kept.iter().filter(|it| !it.usual).count();
            arrives.then(|| (oddities, kept[0].address))
        };
        // Readings soon fall into step, so if these do not arrive, nor would the rest.
        let starts = (1..=reach.min(address)).rev().take(64);
        let best = starts.filter_map(reading).take(4);
        let best = best.min_by_key(|it| it.0);
        best.map_or(address.saturating_sub(wanted as u32), |it| it.1)
    }

    /// So many instructions, from an address on.
    pub fn disassembly(&self, address: u32, count: usize) -> Vec<CodeRow> {
        let target = &self.state.target;
        let all = target.instructions(self.machine(), address & target.last_address());
        let row = |it: backporch_core::processor::Instruction| CodeRow {
            place: self.place_at(it.address),
            label: self.name_at(it.address, Usage::Any),
            text: self.symbolic(&it),
            cycles: it.cycles,
            target: match it.flow {
                Flow::Jump(address) | Flow::Call(Some(address)) => Some(address),
                _ => None,
            },
            comment: self.state.studies.comments.get(&it.address).cloned(),
            bytes: it.bytes,
        };
        all.take(count).map(row).collect()
    }

    /// The calls that have not returned, innermost first. One that was made long ago is only a guess,
    /// since a search of all history at every step would be slow.
    pub fn calls(&mut self) -> Result<Vec<Call>> {
        let reach = CALL_FRAMES * self.state.target.signal.frame_clocks;
        self.horizon = Moment::at(Clock(self.now().clock.0.saturating_sub(reach)));
        let frames = plain(self.frames(64));
        self.horizon = Moment::default();
        let (frames, interrupts) = (frames?.into_iter(), self.state.target.processor.interrupts);
        let calls = frames.map(|frame| match frame.call {
            Some(step) => Call {
                place: self.place_of(&step),
                beam: Some(step.beam),
                interrupt: (step.interrupt).and_then(|it| interrupts.get(it as usize).copied()),
            },
            None => Call {
                place: self.place_at(self.skip_instructions(frame.returns_to, -1)),
                beam: None,
                interrupt: None,
            },
        });
        Ok(calls.collect())
    }

    fn lines_of<'a>(&'a self, file: &str) -> impl Iterator<Item = (&'a Module, &'a Line)> {
        let modules = self.state.symbols.modules().iter();
        let lines = modules.flat_map(|module| module.lines.iter().map(move |it| (module, it)));
        lines.filter(move |it| *it.1.file == *file)
    }

    /// The source files that have made code, as the assembler named them.
    pub fn source_files(&self) -> Vec<Arc<str>> {
        let lines = self.state.symbols.modules().iter().flat_map(|it| &it.lines);
        let mut files: Vec<Arc<str>> = Vec::new();
        for line in lines.filter(|line| line.address.is_some()) {
            if !files.contains(&line.file) {
                files.push(line.file.clone());
            }
        }
        files
    }

    /// Where one of those is, if it can be found.
    pub fn source_path(&self, file: &str) -> Option<PathBuf> {
        self.lines_of(file).next()?.0.find_source(file)
    }

    /// The whole of one of those: the file itself, or else what its listing has of it.
    pub fn source_rows(&self, file: &str) -> Vec<SourceRow> {
        let Some((module, first)) = self.lines_of(file).next() else {
            return Vec::new();
        };
        // With no text of its own, a line leads to the file.
        let unlisted = Line {
            text: None,
            ..first.clone()
        };
        let mut texts = self.source_text(module, &unlisted);
        if texts.is_empty() {
            texts = self.source_text(module, first);
            texts.dedup_by_key(|it| it.0);
        }
        let (target, mnemonics) = (&self.state.target, self.state.target.mnemonics());
        let mut code = BTreeMap::new();
        for (module, line) in self.lines_of(file) {
            let text = line.text.as_ref().or_else(|| {
                let place = texts.binary_search_by_key(&line.number, |it| it.0);
                Some(&texts[place.ok()?].1)
            });
            let is_code = module.cpu != 0 || text.is_none_or(|text| mnemonics.are_in(text));
            if let Some(address) = line.address.filter(|_| is_code) {
                code.entry(line.number).or_insert((address, line));
            }
        }
        let row = |(number, text)| {
            let code = code.get(&number).map(|(address, line)| {
                let showing = self.machine().locate(target.program.id, *address);
                let cell = line.home.cell().or(showing);
                let mut byte = |at: u32| {
                    let offset = at.wrapping_sub(*address);
                    let listed = line.bytes.get(offset as usize).copied();
                    let stored =
                        cell.map(|it| self.machine().peek(it.block, it.offset + offset % 4));
                    listed.or(stored).unwrap_or(0)
                };
                let cycles = (target.processor.decode)(*address, &mut byte).cycles;
                (self.place(*address, cell), cycles)
            });
            SourceRow {
                number,
                text,
                cycles: code.as_ref().and_then(|it| it.1),
                place: code.map(|it| it.0),
            }
        };
        texts.into_iter().map(row).collect()
    }
}
