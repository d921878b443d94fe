//! What makes a machine a value. Rewinding, replays and the debugger all stand on these.

use crate::catalogue::{self, SYSTEMS};
use crate::firmware;
use backporch_atari8::{ATARI_800, ATARI_800XL};
use backporch_core::tree::RegisterId;
use backporch_core::{
    Access, AccessKind, Control, ControlKind, Event, Filter, Listener, Machine, Medium, Moment,
    Output, Picture, Random, Setup, Sound, Standing, System, Taps, Verdict, View,
};
use backporch_timeline::Timeline;
use proptest::prelude::*;
use std::sync::LazyLock;

/// Each system's demo, some way in, and computers in the middle of their other business.
static DEMOS: LazyLock<Vec<Box<dyn Machine>>> = LazyLock::new(|| {
    let demos = SYSTEMS.iter().map(|it| started(it, (it.demo)(), &[], 40));
    let loading = |system, fast, frames| {
        let system = catalogue::system(system).unwrap();
        started(system, tape(), &[("fastload", fast)], frames)
    };
    let mut typing = loading("spectrum", "on", 100);
    typing.apply(&Event::Type("1 BEEP 1,1: SAVE \"a\"\n".repeat(9)));
    // About to load at once; in a header's leader; in the data.
    let busy = [
        super::drives::plus_3(),
        super::drives::pentagon(),
        super::drives::divide(),
        loading("spectrum", "on", 84),
        loading("spec128", "off", 200),
        loading("spectrum", "off", 560),
        typing,
        // In the middle of a sector, at each speed.
        started(&ATARI_800XL, disk(), &[("fastload", "off")], 70),
        started(
            &ATARI_800,
            disk(),
            &[("fastload", "off"), ("drive", "810"), ("sound", "stereo")],
            90,
        ),
    ];
    demos.chain(busy).collect()
});

/// A TAP file of a screen.
fn tape() -> Medium {
    let block = |bytes: &[u8]| {
        let (length, sum) = (bytes.len() as u16 + 1, bytes.iter().fold(0, |a, b| a ^ b));
        [&length.to_le_bytes(), bytes, &[sum]].concat()
    };
    let screen: Vec<u8> = (0xff..=0xff + 6912_u16).map(|count| count as u8).collect();
    Medium {
        name: "screen.tap".into(),
        bytes: [block(b"\0\x03screen    \0\x1b\0\x40\0\0"), block(&screen)]
            .concat()
            .into(),
    }
}

/// An XFD image whose boot record asks for 255 sectors, and then loops.
fn disk() -> Medium {
    let mut bytes: Vec<u8> = (0..720 * 128_u32).map(|count| (count / 3) as u8).collect();
    bytes[..9].copy_from_slice(&[0, 255, 0, 0x20, 0, 0x20, 0x4c, 6, 0x20]);
    Medium {
        name: "long.xfd".into(),
        bytes: bytes.into(),
    }
}

/// A ROM that is not built in is blank, which no demo minds.
pub(super) fn started(
    system: &'static System,
    medium: Medium,
    options: &[(&str, &str)],
    frames: u32,
) -> Box<dyn Machine> {
    let mut setup = Setup::default();
    for rom in firmware::roles(system) {
        let versions = system.firmware.iter().filter(|it| it.name == rom.name);
        let bytes = match versions.filter_map(|it| it.built_in).next() {
            None if rom.standing == Standing::Optional && rom.name != "trdos" => continue,
            bytes => bytes.map_or(vec![0; rom.size].into(), Into::into),
        };
        let name = rom.name.into();
        setup.firmware.push(Medium { name, bytes });
    }
    for (key, value) in options {
        setup.options.set(key, value);
    }
    if setup.options.contains("divide") {
        setup.hard_disk = Some(std::sync::Arc::new(vec![[0; 512]; 256]));
    }
    let (_, slot) = (system.recognise)(&medium);
    setup.media.insert(slot.into(), medium);
    let mut machine = (system.build)(&setup).unwrap().machine;
    for _ in 0..frames {
        machine.run(Moment::NEVER, Output::default());
    }
    machine
}

type Copier = fn(&dyn Machine) -> Box<dyn Machine>;

/// How a run is made.
#[derive(Clone, Copy, Default)]
struct Manner {
    in_pieces: bool,
    probed: bool,
    without_output: bool,
    copied: Option<Copier>,
}

/// What came of a run.
#[derive(PartialEq)]
struct Outcome {
    state: Vec<u8>,
    pictures: Vec<Vec<u8>>,
    samples: Vec<i16>,
}

/// Looks at everything that it can, and now and then asks to stop.
struct Onlooker {
    registers: Vec<RegisterId>,
    random: Random,
    hits: u64,
}

impl Listener for Onlooker {
    fn hit(&mut self, access: Access, machine: &dyn View) -> Verdict {
        self.hits += 1;
        if self.random.below(50) == 0 {
            machine.peek(access.space, access.address);
            machine
                .register(self.registers[self.random.below(self.registers.len() as u64) as usize]);
            assert!(machine.beam().frame > 20);
        }
        Verdict {
            replace: None,
            stop: self.random.below(2000) == 0,
        }
    }
}

/// Notes what it hears, and asks to stop at every seventh.
#[derive(Default)]
struct Scribe(Vec<(Access, Moment, u64)>, Option<RegisterId>);

impl Listener for Scribe {
    fn hit(&mut self, access: Access, machine: &dyn View) -> Verdict {
        let pc = self.1.map_or(0, |it| machine.register(it));
        self.0.push((access, machine.now(), pc));
        Verdict {
            replace: None,
            stop: self.0.len().is_multiple_of(7),
        }
    }
}

/// What a filter lets through in a frame, where each run ended, and the state at the end.
type Heard = (Vec<(Access, Moment, u64)>, Vec<Moment>, Vec<u8>);

fn hear(start: &dyn Machine, filter: &Filter) -> Heard {
    let pc = start
        .tree()
        .named_registers()
        .find(|it| it.0 == ":maincpu/PC");
    let (mut machine, mut scribe) = (start.fork(), Scribe(Vec::new(), pc.map(|it| it.1)));
    let mut rests = Vec::new();
    while !(machine.run_probed(
        Moment::NEVER,
        Output::default(),
        &mut Taps::new(filter, &mut scribe),
    ))
    .frame
    {
        rests.push(machine.now());
    }
    (scribe.0, rests, machine.save())
}

/// Random input: so many clocks to wait, and then an event.
pub(super) fn script(machine: &dyn Machine, seed: u64) -> Vec<(u64, Event)> {
    let (tree, mut random) = (machine.tree(), Random::new(seed));
    let controls: Vec<&Control> = tree.controls().collect();
    let step = |_| {
        let control = controls[random.below(controls.len() as u64) as usize];
        let values = match control.kind {
            ControlKind::Digital => 2,
            ControlKind::Switch(positions) => positions.len() as u64,
            ControlKind::Absolute | ControlKind::Relative => Control::FULL_SCALE as u64,
        };
        (
            random.below(machine.signal().frame_clocks),
            Event::Control(control.id, random.below(values) as i32),
        )
    };
    (0..16).map(step).collect()
}

fn run(start: &dyn Machine, seed: u64, manner: Manner) -> Outcome {
    let (mut machine, tree, signal) = (start.fork(), start.tree(), start.signal());
    let (mut picture, mut sound, mut pictures) = (
        Picture::new(&signal.screen),
        Sound::new(&signal),
        Vec::new(),
    );
    let mut filter = Filter::default();
    for space in tree.devices.iter().flat_map(|device| &device.spaces) {
        AccessKind::ALL
            .into_iter()
            .chain([AccessKind::Execute, AccessKind::Interrupt])
            .for_each(|kind| filter.allow(space.id, 0..=space.mask, kind));
    }
    let mut random = Random::new(!seed);
    let mut onlooker = Onlooker {
        registers: tree.named_registers().map(|(_, id)| id).collect(),
        random: random.clone(),
        hits: 0,
    };

    let mut goal = start.now().clock;
    for (wait, event) in script(start, seed) {
        goal += wait;
        while machine.now().clock < goal {
            let piece = if manner.in_pieces {
                1 << random.below(14)
            } else {
                wait
            };
            let until = Moment::at(goal.min(machine.now().clock + piece));
            let output = match manner.without_output {
                true => Output::default(),
                false => Output {
                    picture: Some(&mut picture),
                    sound: Some(&mut sound),
                },
            };
            let stop = match manner.probed {
                true => machine.run_probed(until, output, &mut Taps::new(&filter, &mut onlooker)),
                false => machine.run(until, output),
            };
            pictures.extend(stop.frame.then(|| picture.dots().to_vec()));
        }
        machine.apply(&event);
        if let Some(copy) = manner.copied {
            machine = copy(&*machine);
        }
    }
    assert_eq!(manner.probed, onlooker.hits > 0);
    Outcome {
        state: machine.save(),
        pictures,
        samples: sound.samples().into(),
    }
}

fn is_as_a_plain_run(seed: u64, manner: Manner) -> bool {
    DEMOS
        .iter()
        .all(|demo| run(&**demo, seed, manner) == run(&**demo, seed, Manner::default()))
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn running_in_pieces_is_running_at_once(seed: u64) {
        prop_assert!(is_as_a_plain_run(seed, Manner { in_pieces: true, ..Manner::default() }), "they differ");
    }

    #[test]
    fn a_probe_that_only_looks_changes_nothing(seed: u64) {
        prop_assert!(is_as_a_plain_run(seed, Manner { probed: true, ..Manner::default() }), "they differ");
    }

    #[test]
    fn a_sparse_probe_hears_what_a_full_one_does(seed: u64) {
        let mut random = Random::new(seed);
        for demo in DEMOS.iter() {
            let (space, mut filter) = (demo.tree().main_space().unwrap().id, Filter::default());
            AccessKind::ALL.into_iter().for_each(|kind| filter.allow(space, 0..=0xffff, kind));
            let (made, mut filter) = (hear(&**demo, &filter).0, Filter::default());
            for _ in 0..=random.below(4) {
                let Access { address, kind, .. } = made[random.below(made.len() as u64) as usize].0;
                filter.allow(space, address..=address + random.below(3) as u32, kind);
            }
            prop_assert!(Taps::new(&filter, &mut ()).sparse().is_some());
            let sparse = hear(&**demo, &filter);
            // No CPU has this line.
            filter.allow(space, 9..=9, AccessKind::Interrupt);
            prop_assert!(Taps::new(&filter, &mut ()).sparse().is_none());
            prop_assert!(!sparse.0.is_empty() && sparse == hear(&**demo, &filter), "they differ");
        }
    }

    #[test]
    fn the_state_is_the_same_without_picture_and_sound(seed: u64) {
        for demo in DEMOS.iter() {
            let unseen = run(&**demo, seed, Manner { without_output: true, ..Manner::default() });
            prop_assert!(unseen.state == run(&**demo, seed, Manner::default()).state);
        }
    }

    #[test]
    fn a_clone_runs_on_as_the_original_would(seed: u64) {
        let manner = Manner { copied: Some(|machine| machine.fork()), ..Manner::default() };
        prop_assert!(is_as_a_plain_run(seed, manner), "they differ");
    }

    #[test]
    fn a_loaded_state_runs_on_as_the_original_would(seed: u64) {
        let manner = Manner { copied: Some(|machine| machine.restored(&machine.save()).unwrap()), ..Manner::default() };
        prop_assert!(is_as_a_plain_run(seed, manner), "they differ");
    }

    #[test]
    fn going_back_and_then_forward_is_staying_put(seed: u64) {
        for demo in DEMOS.iter() {
            let (mut timeline, mut visited) = (Timeline::new(demo.fork(), 6 * demo.footprint()), Vec::new());
            for (wait, event) in script(&**demo, seed) {
                let until = Moment::at(timeline.machine().now().clock + 1 + 4 * wait);
                while timeline.machine().now() < until {
                    timeline.run(until, Output::default());
                }
                timeline.apply(event);
                visited.push((timeline.machine().now(), timeline.machine().save()));
            }
            let mut random = Random::new(seed);
            for _ in 0..4 {
                for (moment, state) in [&visited[random.below(16) as usize], &visited[15]] {
                    timeline.seek(*moment, None);
                    prop_assert!(timeline.machine().save() == *state);
                }
            }
        }
    }

    /// A damaged state is refused, or else it is one that the machine can run.
    #[test]
    fn no_state_can_make_a_machine_panic(seed: u64) {
        for demo in DEMOS.iter() {
            let (mut random, mut machine) = (Random::new(seed), demo.fork());
            machine.run(Moment::at(demo.now().clock + random.below(demo.signal().frame_clocks)), Output::default());
            let (state, signal) = (machine.save(), demo.signal());
            let (mut picture, mut sound) = (Picture::new(&signal.screen), Sound::new(&signal));
            for _ in 0..100 {
                // The middle of a large state is RAM, in which any byte is as good as another.
                let offset = random.below(state.len().min(1500) as u64) as usize;
                let place = [offset, state.len() - 1 - offset][random.below(2) as usize];
                let mut damaged = state.clone();
                damaged[place] = random.byte() >> random.below(5);
                if let Ok(mut loaded) = demo.restored(&damaged) {
                    let stop = loaded.run(Moment::NEVER, Output { picture: Some(&mut picture), sound: Some(&mut sound) });
                    prop_assert!(stop.frame);
                    prop_assert!(demo.restored(&loaded.save()).is_ok());
                }
            }
        }
    }
}

#[test]
fn a_run_reaches_a_moment_that_is_not_the_first_of_its_clock() {
    for demo in DEMOS.iter() {
        let (mut machine, mut until) = (demo.fork(), demo.now());
        until.sequence += 1;
        machine.run(until, Output::default());
        assert!(machine.now() >= until);
    }
}

#[test]
fn every_tree_keeps_the_rules_and_all_that_it_names_can_be_set_and_saved() {
    for demo in DEMOS.iter() {
        let (tree, mut machine, mut random) = (demo.tree(), demo.fork(), Random::new(7));
        assert_eq!(tree.faults(), [""; 0]);
        for (_, register) in tree.named_registers() {
            machine.apply(&Event::Register(register, random.word()));
            machine.explain(register);
        }
        for (_, space) in tree
            .named_spaces()
            .collect::<Vec<_>>()
            .into_iter()
            .cycle()
            .take(4000)
        {
            machine.apply(&Event::Poke(space, random.word() as u32, random.byte()));
        }
        for event in [
            Event::PowerCycle,
            Event::Control(backporch_core::ControlId(u16::MAX), i32::MIN),
        ] {
            assert!(demo.restored(&machine.save()).unwrap().save() == machine.save());
            assert!(machine.run(Moment::NEVER, Output::default()).frame);
            machine.apply(&event);
        }
    }
}
