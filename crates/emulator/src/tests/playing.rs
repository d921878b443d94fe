//! The playing thread, from keys to controls.

use super::demo;
use crate::{
    Axis, Command, Emulator, Flow, Key, Observer, PadAxis, PadKey, Player, Request, SoundQueue,
    Start, Update,
};
use backporch_core::{Control, Direction, Result};
use std::sync::mpsc::{Receiver, Sender, channel};

/// Sends each frame's number and the values of some controls.
struct Spy(&'static [&'static str], Sender<(u64, Vec<i32>)>);

impl Observer for Spy {
    fn before_frame(&mut self, _: &mut Emulator) -> Result<Flow> {
        Ok(Flow::Continue)
    }

    fn after_frame(&mut self, emulator: &mut Emulator) -> Result<()> {
        let value = |name: &&str| {
            emulator
                .machine()
                .control(emulator.tree().control(name).unwrap().id)
        };
        let _ = self.1.send((
            emulator.machine().beam().frame,
            self.0.iter().map(value).collect(),
        ));
        Ok(())
    }

    fn finish(self: Box<Self>, _: &mut Emulator) -> Result<()> {
        Ok(())
    }
}

fn start(emulator: Emulator, observer: impl Observer + 'static) -> Player {
    let mut start = Start::new(emulator);
    start.observer = Some(Box::new(observer));
    Player::start(start, SoundQueue::default())
}

fn order(player: &Player, line: &'static str) {
    player.remote().drive(move |visit| _ = visit.order(line));
}

fn playing(
    options: &[(&str, &str)],
    controls: &'static [&'static str],
) -> (Player, Receiver<(u64, Vec<i32>)>) {
    let (sender, frames) = channel();
    (start(demo("a2600", options), Spy(controls, sender)), frames)
}

fn comes(frames: &Receiver<(u64, Vec<i32>)>, values: &[i32]) -> bool {
    frames.iter().take(600).any(|(_, seen)| seen == values)
}

#[test]
fn the_quickest_tap_is_seen_and_the_later_of_two_opposite_keys_wins() {
    let (player, frames) = playing(&[], &["p1.fire", "p1.left", "p1.right"]);
    player.send(Command::Key(Key::Character(' '), true));
    player.send(Command::Key(Key::Character(' '), false));
    assert!(comes(&frames, &[1, 0, 0]) && comes(&frames, &[0, 0, 0]));
    player.send(Command::Key(Key::Arrow(Direction::Left), true));
    player.send(Command::Key(Key::Arrow(Direction::Right), true));
    assert!(comes(&frames, &[0, 0, 1]));
    player.send(Command::Key(Key::Arrow(Direction::Right), false));
    assert!(comes(&frames, &[0, 1, 0]));
    player.finish().unwrap();
}

#[test]
fn a_paddle_follows_the_mouse_and_the_arrows() {
    let (player, frames) = playing(&[("port1", "paddles")], &["p1.paddle"]);
    player.send(Command::Axis(Axis::MouseX, 1.5));
    assert!(comes(&frames, &[Control::FULL_SCALE]));
    player.send(Command::Key(Key::Arrow(Direction::Left), true));
    assert!(
        frames
            .iter()
            .take(600)
            .any(|(_, seen)| seen[0] < Control::FULL_SCALE * 9 / 10)
    );
    player.finish().unwrap();
}

#[test]
fn a_file_that_cannot_be_opened_is_reported_and_playing_goes_on() {
    let (player, frames) = playing(&[], &[]);
    order(&player, "open no such file.bin");
    let failure = |update| {
        if let Update::Said(backporch_debugger::Tone::Error, line) = update {
            Some(line)
        } else {
            None
        }
    };
    let message = frames
        .iter()
        .take(600)
        .find_map(|_| player.updates().find_map(failure));
    assert!(message.unwrap().starts_with("error: no such file.bin: "));
    assert!(comes(&frames, &[]));
    player.finish().unwrap();
}

/// Sends the text on a computer's screen after each frame.
struct Reader(Sender<String>);

impl Observer for Reader {
    fn before_frame(&mut self, _: &mut Emulator) -> Result<Flow> {
        Ok(Flow::Continue)
    }

    fn after_frame(&mut self, emulator: &mut Emulator) -> Result<()> {
        let _ = self
            .0
            .send(emulator.machine().computer().unwrap().screen_text());
        Ok(())
    }

    fn finish(self: Box<Self>, _: &mut Emulator) -> Result<()> {
        Ok(())
    }
}

#[test]
fn keys_that_overlap_and_pasted_text_all_reach_a_computers_editor() {
    let request = Request {
        system: Some("spectrum".into()),
        ..Request::default()
    };
    let (emulator, (sender, screens)) = (
        Emulator::new(request.open().unwrap(), 0).unwrap(),
        channel(),
    );
    let player = start(emulator, Reader(sender));
    let shows = |text| screens.iter().take(900).any(|it| it.contains(text));
    player.send(Command::Paste("PRINT".into()));
    assert!(shows("PRINT"));
    for (key, character) in [
        ('2', '"'),
        ('h', 'H'),
        ('e', 'e'),
        ('l', 'l'),
        ('l', 'l'),
        ('p', 'p'),
    ] {
        player.send(Command::Stroke(Key::Character(key), character));
    }
    player.send(Command::Key(Key::Backspace, true));
    player.send(Command::Stroke(Key::Character('o'), 'o'));
    assert!(shows("PRINT \"Hello"));
    player.finish().unwrap();
}

#[test]
fn a_program_gets_the_keys_for_a_symbol_until_the_switch_gives_it_the_plain_key_and_a_stick() {
    let (sender, frames) = channel();
    let spy = Spy(&["key.quote", "key.left", "key.2", "p1.left"], sender);
    let player = start(demo("spectrum", &[]), spy);
    for expected in [[1, 1, 0, 0], [0, 0, 1, 1]] {
        player.send(Command::Stroke(Key::Character('2'), '"'));
        player.send(Command::Key(Key::Arrow(Direction::Left), true));
        assert!(comes(&frames, &expected));
        player.send(Command::ReleaseAll);
        assert!(comes(&frames, &[0; 4]));
        player.send(Command::Key(Key::Function(1), true));
    }
    player.finish().unwrap();
}

#[test]
fn a_chosen_combination_takes_the_place_of_the_usual_keys() {
    let (player, frames) = playing(&[], &["p1.fire", "reset", "p1.up"]);
    order(&player, "bind reset,Ctrl+Space or Pad1.West not Pad1.L2");
    let key = |key, is_down| player.send(Command::Key(key, is_down));
    key(Key::Character(' '), true);
    assert!(comes(&frames, &[1, 0, 0]));
    key(Key::Ctrl, true);
    assert!(comes(&frames, &[0, 1, 0]));
    key(Key::Ctrl, false);
    assert!(comes(&frames, &[0, 0, 0]));
    key(Key::Pad(0, PadKey::West), true);
    key(Key::Pad(0, PadKey::LeftStick(Direction::Up)), true);
    assert!(comes(&frames, &[0, 1, 1]));
    key(Key::Pad(0, PadKey::L2), true);
    key(Key::Function(2), true);
    assert!(comes(&frames, &[0, 0, 1]));
    player.finish().unwrap();
}

#[test]
fn autofire_at_ten_a_second_is_three_frames_down_and_three_up() {
    let (player, frames) = playing(&[], &["p1.fire"]);
    order(&player, "set p1.fire.autofire,10");
    player.send(Command::Key(Key::Character(' '), true));
    let values = frames.iter().map(|it| it.1[0]).skip_while(|it| *it == 0);
    assert_eq!(
        values.take(9).collect::<Vec<_>>(),
        [1, 1, 1, 0, 0, 0, 1, 1, 1]
    );
    player.finish().unwrap();
}

#[test]
fn a_stick_places_a_paddle_or_pushes_it_along_by_its_sensitivity() {
    let (player, frames) = playing(&[("port1", "paddles")], &["p1.paddle"]);
    let stick = |place| player.send(Command::Axis(Axis::Pad(1, PadAxis::LeftY), place));
    order(&player, "bind p1.paddle,Pad2.LeftY");
    order(&player, "set p1.paddle.sensitivity,50");
    stick(1.0);
    assert!(comes(&frames, &[Control::FULL_SCALE * 3 / 4]));
    order(&player, "set p1.paddle.relative,on,game");
    order(&player, "set p1.paddle.reverse,on,general");
    stick(1.0);
    assert!(comes(&frames, &[0]));
    player.finish().unwrap();
}
