//! The `backporch::` library, used as a program uses it. The command is its witness.

use crate::demo;
use crate::desk::Desk;
use backporch::{ErrorKind, Machine};

fn lives() -> Machine {
    Machine::open(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/docs/tutorial/lives.bin"
    ))
    .unwrap()
}

#[test]
fn it_gives_the_picture_sound_and_state_that_the_command_gives() {
    for (system, control) in [
        ("a2600", "reset"),
        ("spec128", "key.a"),
        ("a800xl", "start"),
    ] {
        let desk = Desk::plain();
        let files = "--screenshot-raw a.png --wav a.wav --save-state a.state";
        let builder = desk.builder(system).demo();
        let mut line = format!("--system {system} --demo --headless --frames 60 {files}");
        for (role, file) in desk.own_firmware(system, false) {
            line += &format!(" --firmware {role}={file}");
        }
        desk.run(&format!("{line} --press 11-20:{control}"));

        let (mut machine, mut samples) = (builder.build().unwrap(), Vec::<i16>::new());
        for frame in 1..=60 {
            let is_held = (11..=20).contains(&frame);
            machine.set_control(control, is_held).unwrap();
            machine.run_frames(1).unwrap();
            samples.extend(machine.sound().samples());
        }
        assert_eq!((machine.system(), machine.frames()), (system, 60));
        assert!(machine.picture().to_png() == desk.get("a.png"), "{system}");
        assert!(machine.save_state() == desk.get("a.state"), "{system}");
        let wav = hound::WavReader::open(desk.path("a.wav")).unwrap();
        let (spec, sound) = (wav.spec(), machine.sound());
        assert_eq!(
            (spec.sample_rate, spec.channels.into()),
            (sound.rate(), sound.channels())
        );
        assert!(wav.into_samples::<i16>().flatten().eq(samples), "{system}");
    }
}

/// A program may rely on these as it does on a method.
const _: () = {
    const fn sent<T: Send + Unpin>() {}
    const fn shared<T: Send + Sync + Unpin + std::panic::UnwindSafe>() {}
    sent::<Machine>();
    shared::<(backporch::Builder, backporch::Error, backporch::Value)>();
    shared::<(backporch::Picture, backporch::Sound)>();
};

#[test]
fn a_clone_goes_its_own_way_on_another_thread() {
    let mut machine = Machine::builder().build().unwrap();
    machine.run_frames(10).unwrap();
    let mut clone = machine.clone();
    assert_eq!(clone.picture().indices(), machine.picture().indices());
    assert_eq!(clone.sound().samples(), machine.sound().samples());
    let thread = std::thread::spawn(move || {
        clone.set_control("RESET", true).unwrap();
        clone.run_frames(5).unwrap();
        clone
    });
    machine.run_frames(5).unwrap();
    let modes = [&machine, &thread.join().unwrap()].map(|it| it.peek(demo::MODE.into()));
    assert_eq!(modes, [0, 1]);
}

#[test]
fn the_visible_picture_keeps_its_size_and_is_part_of_the_frame() {
    let mut machine = lives();
    let before = machine.picture().visible().indices().len();
    machine.run_frames(5).unwrap();
    let (whole, visible) = (machine.picture(), machine.picture().visible());
    assert_eq!(visible.indices().len(), before);
    assert_eq!(visible.visible().indices(), visible.indices());
    assert!(visible.height() < whole.height());
    assert!((whole.indices().windows(before)).any(|it| it == visible.indices()));
    let last = visible.palette()[usize::from(visible.indices()[before - 1])];
    assert!(visible.to_rgb().ends_with(&last));
}

#[test]
fn a_mistake_is_named_and_changes_nothing() {
    let mut machine = Machine::builder().set("port2", "paddles").build().unwrap();
    let state = machine.save_state();
    for (error, message) in [
        (machine.set_control("p9.fire", true), "there is no control"),
        (machine.set_control("p1.fire", 0.5), "takes true or false"),
        (machine.set_control("p2.paddle", f64::NAN), "from 0 to 1"),
        (machine.set_control("tv", "sepia"), "or bw"),
        (machine.type_text("RUN"), "has no keyboard"),
        (Machine::builder().system("c64").build().map(drop), "`c64`"),
        (
            Machine::builder().file("a").demo().build().map(drop),
            "demo",
        ),
    ] {
        let error = error.unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
        assert_eq!(error.kind(), ErrorKind::Misuse);
    }
    for (error, message) in [
        (machine.load_state(&lives().save_state()), "lives.bin"),
        (machine.load_state(&state[..40]), "damaged"),
        (machine.debug("frobnicate").map(drop), "frobnicate"),
        (Machine::open("no\x1b[2Jfile").map(drop), "no\\u{1b}[2Jfile"),
    ] {
        let error = error.unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
        assert_eq!(error.kind(), ErrorKind::Failure);
    }
    assert!(machine.save_state() == state);
    assert_eq!(machine.debug("mame:print 2+3").unwrap(), "5");
}

#[test]
fn the_debugger_follows_what_is_done_between_its_commands() {
    let mut machine = lives();
    machine.debug("mame:wp ba,1,w").unwrap();
    machine.run_frames(130).unwrap();
    assert_eq!((machine.frames(), machine.peek(0xba)), (130, 3));
    assert!(machine.debug("rcontinue").unwrap().contains("writing 03"));

    // A poke makes another future, in which that write is of another value.
    machine.debug("goto 100").unwrap();
    machine.poke(0xba, 9);
    machine.run_frames(40).unwrap();
    assert!(machine.debug("rcontinue").unwrap().contains("writing 08"));

    let state = machine.save_state();
    machine.load_state(&state).unwrap();
    assert!(machine.debug("run").unwrap().contains("writing 07"));
    assert!(!machine.sound().samples().is_empty());
    assert_eq!(machine.debug("lua print(6 * 7)").unwrap(), "42");
    assert!(machine.debug("assert *lives==1").is_err());
    machine.debug("assert *lives==7").unwrap();
}

#[test]
fn a_program_that_jams_is_a_notice() {
    let mut machine = lives();
    machine.run_frames(1).unwrap();
    assert_eq!(machine.take_notices(), [""; 0]);
    (0xf000..0xf100).for_each(|address| machine.poke(address, 2));
    machine.run_frames(2).unwrap();
    assert!(machine.take_notices()[0].contains("jam"));
}
