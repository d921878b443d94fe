//! The machine as tools see it: runs, events, its signal and its memories.

use crate::console::Console;
use crate::inside;
use crate::tree;
use backporch_core::tree::{OutputId, RegisterId, Tree};
use backporch_core::{
    Alarm, ControlId, Event, Guide, Machine, Moment, NoProbe, Nvram, Output, Result, Signal, Stop,
    Taps, View, Viewed,
};

impl Viewed for Console {
    fn view(&self) -> impl View {
        self.inside()
    }
}

impl Machine for Console {
    fn run(&mut self, until: Moment, output: Output<'_>) -> Stop {
        self.run_with(until, output, &mut NoProbe)
    }

    fn run_probed(&mut self, until: Moment, output: Output<'_>, taps: &mut Taps<'_>) -> Stop {
        match taps.sparse() {
            Some(mut sparse) => self.run_with(until, output, &mut sparse),
            None => self.run_with(until, output, taps),
        }
    }

    fn apply(&mut self, event: &Event) {
        match *event {
            Event::Control(control, value) => {
                self.board.controls.set(self.now, control, value);
                self.board.sense(self.now);
            }
            Event::Poke(space, address, value) => inside::poke(self, space, address, value),
            Event::Register(register, value) => inside::set_register(self, register, value),
            Event::Type(_) | Event::Insert(..) | Event::Answer(_) | Event::Midi(..) => {}
            Event::Access(inside::PROGRAM, address, written) => {
                self.board
                    .access(self.now, address as u16, self.data, written);
            }
            Event::Access(space, address, Some(value)) => inside::poke(self, space, address, value),
            Event::Access(..) => {}
            Event::Reset => self.reset_cpu(),
            Event::PowerCycle => self.cycle_power(),
        }
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn footprint(&self) -> usize {
        let cartridge = &self.board.cartridge;
        let alarms = self.alarms.iter().map(|it| size_of_val(it) + it.text.len());
        size_of::<Self>()
            + cartridge.state.ram.len()
            + size_of_val(&cartridge.map.windows[..])
            + alarms.sum::<usize>()
    }

    fn save(&self) -> Vec<u8> {
        self.encode()
    }

    fn restored(&self, bytes: &[u8]) -> Result<Box<dyn Machine>> {
        Ok(Box::new(self.decode(bytes)?))
    }

    fn tree(&self) -> Tree {
        tree::of(self)
    }

    fn signal(&self) -> Signal {
        self.model.region.signal(1 + usize::from(self.model.stereo))
    }

    fn control(&self, control: ControlId) -> i32 {
        self.board.controls.get(control)
    }

    fn output(&self, output: OutputId) -> i64 {
        if output == tree::LINES {
            self.frame.last_lines.into()
        } else {
            0
        }
    }

    fn explain(&self, register: RegisterId) -> Option<String> {
        crate::meanings::explain(&self.inside(), register)
    }

    fn guide(&self) -> &dyn Guide {
        self
    }

    fn guide_mut(&mut self) -> &mut dyn Guide {
        self
    }

    fn fault(&self) -> Option<String> {
        let (state, address) = (&self.board.cartridge.state, self.cpu.pc.wrapping_sub(1));
        let jam = || format!("the CPU has jammed on the opcode at ${address:04x}");
        (self.cpu.is_jammed().then(jam))
            .or_else(|| state.arm.as_ref()?.fault())
            .or_else(|| state.board.logic().fault())
    }

    fn alarms(&self) -> &[Alarm] {
        &self.alarms
    }

    fn nvram(&self) -> Vec<Nvram> {
        let memories = [
            (inside::CARTRIDGE_FLASH, "flash", false),
            (inside::EEPROMS[0], "savekey-left", true),
            (inside::EEPROMS[1], "savekey", true),
        ];
        let nvram = |(block, name, is_shared)| {
            let bytes = self.board.cells(block)?.bytes().clone();
            Some(Nvram {
                name,
                is_shared,
                block,
                bytes,
            })
        };
        memories.into_iter().filter_map(nvram).collect()
    }
}
