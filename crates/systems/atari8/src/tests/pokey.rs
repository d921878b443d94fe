use super::{CODE, Rig, bare};
use backporch_core::{Machine, Moment, Output, Sound};

/// With the chip out of initialisation, and then some more writes.
fn running(writes: &str) -> Rig {
    let mut rig = bare();
    rig.at(0, 0).set("SKCTL=03").wait(200).set(writes);
    rig
}

impl Rig {
    /// Cycles until one of IRQST's bits falls.
    fn until_irq(&mut self, bit: u8) -> Option<u64> {
        (1..3000).find(|_| self.wait(1).read(0xd20e) & bit == 0)
    }

    /// Cycles from one of a timer's interrupts to the next.
    fn period(&mut self, bit: u8) -> Option<u64> {
        let periods = [(); 3].map(|()| {
            self.put(0xd20e, &[0]);
            self.put(0xd20e, &[bit]);
            self.until_irq(bit)
        });
        periods[2]
    }
}

#[test]
fn the_registers_repeat_and_the_unused_ones_read_as_ones() {
    let mut rig = bare();
    assert_eq!(
        [0xd20c, 0xd20e, 0xd2fe].map(|it| rig.read(it)),
        [0xff, 0xf7, 0xf7]
    );
}

#[test]
fn random_is_all_ones_in_initialisation_and_then_follows_its_polynomial() {
    assert_eq!(bare().wait(50).get("RANDOM"), 0xff);
    // x^9 + x^4 + 1 and x^17 + x^12 + 1, whose bits move down by one each cycle.
    for (audctl, length) in [("AUDCTL=80", 9), ("AUDCTL=00", 17)] {
        let mut rig = running(audctl);
        let bytes = [(); 600].map(|()| rig.wait(1).read(0xd20a));
        assert!(bytes.windows(2).all(|it| it[0] >> 1 == it[1] & 0x7f));
        assert!(bytes.windows(18).all(|it| it[length] == it[0] ^ it[5]));
        assert_eq!(bytes[..80] == bytes[511..591], length == 9);
    }
}

#[test]
fn a_timers_period_is_its_count_of_ticks_and_a_fast_one_takes_longer_to_reload() {
    let period = |writes, bit| running(writes).set("STIMER=00").period(bit);
    assert_eq!(period("AUDF1=02", 1), Some(3 * 28));
    assert_eq!(period("AUDF2=02 AUDCTL=01", 2), Some(3 * 114));
    assert_eq!(period("AUDF1=10 AUDCTL=40", 1), Some(16 + 4));
    assert_eq!(period("AUDF3=10 AUDF4=01 AUDCTL=28", 4), Some(0x110 + 7));
    assert_eq!(period("AUDF1=10 AUDF2=00 AUDCTL=10", 2), Some(17 * 28));
}

#[test]
fn a_fast_timer_interrupts_eight_cycles_more_than_its_count_after_stimer() {
    for count in [0x10, 0x11] {
        let mut rig = running("AUDCTL=40 AUDF1=ff STIMER=00");
        rig.wait(9).put(0xd200, &[count]);
        let wait = rig.set("STIMER=00 IRQEN=01").until_irq(1);
        assert_eq!(wait, Some(u64::from(count) + 8));
    }
}

#[test]
fn the_cpu_takes_an_irq_once_it_has_been_low_before_an_instructions_last_cycle() {
    let instructions = |count: &str| {
        let mut rig = running("AUDCTL=40 AUDF1=ff STIMER=00");
        rig.at(3, 60).set(count).set("STIMER=00 IRQEN=01");
        rig.jump(&[&[0x58][..], &[0xea; 40]].concat());
        while !rig.atari.cpu.is_interrupted() {
            rig.step(1);
        }
        rig.atari.cpu.pc - CODE
    };
    assert_eq!(["AUDF1=10", "AUDF1=11"].map(instructions), [13, 14]);
}

#[test]
fn the_slow_clocks_start_at_a_fixed_time_after_initialisation() {
    for (audctl, wait) in [("AUDCTL=00", 25), ("AUDCTL=01", 84)] {
        let mut rig = bare();
        rig.set(audctl).set("STIMER=00 IRQEN=01");
        assert_eq!(rig.until_irq(1), None);
        assert_eq!(rig.set("SKCTL=03").until_irq(1), Some(wait));
    }
}

#[test]
fn two_tones_let_timer_1_sound_only_for_a_mark_and_add_two_cycles() {
    let tones = |skctl| {
        let mut rig = running("AUDCTL=00 AUDF1=01 AUDF2=04");
        rig.set(skctl).set("STIMER=00").period(2)
    };
    assert_eq!(["SKCTL=0b", "SKCTL=8b"].map(tones), [None, Some(5 * 28)]);
    let mut rig = running("AUDCTL=40 AUDF1=10 AUDF2=ff SKCTL=0b STIMER=00");
    assert_eq!(rig.period(1), Some(16 + 6));
}

#[test]
fn a_byte_takes_twenty_pulses_of_the_timer_that_skctl_chooses() {
    let lengths = ["SKCTL=03", "SKCTL=23", "SKCTL=43", "SKCTL=63", "SKCTL=33"].map(|mode| {
        let mut rig = running("AUDF2=01 AUDF4=02 IRQEN=10");
        rig.set(mode).set("STIMER=00 SEROUT=55").until_irq(0x10)?;
        // The end of sending shows though it is not enabled, and is not latched.
        assert_ne!(rig.get("IRQST") & 8, 0);
        rig.until_irq(8)
    });
    let [by_2, by_4] = [2, 3].map(|ticks| Some(20 * ticks * 28));
    assert_eq!(lengths, [None, by_4, by_4, by_2, None]);
}

#[test]
fn a_byte_that_waits_for_the_buss_clock_does_not_hold_the_cpu_up() {
    let is_urgent = ["SKCTL=03", "SKCTL=13", "SKCTL=23"].map(|mode| {
        let mut rig = running("SEROUT=55");
        rig.set(mode).wait(10).atari.board.pokey.next_urgent_event() != crate::time::NEVER
    });
    assert_eq!(is_urgent, [false, false, true]);
}

#[test]
fn asynchronous_receiving_holds_timer_4_until_a_start_bit_and_skstat_shows_the_line() {
    let mut rig = running("AUDCTL=28 AUDF3=28 AUDF4=00 SKCTL=13 IRQEN=24");
    assert_eq!(rig.until_irq(4), None);
    let mut receive = |frame: u16| {
        for bit in 0..10 {
            let (level, board) = (frame >> bit & 1 != 0, &mut rig.atari.board);
            board.run_chips(&mut Default::default());
            board.sio.level = level;
            board.follow_bus(board.pace.last());
            let status = rig.wait(80).get("SKSTAT");
            assert_eq!((status & 0x10 != 0, status & 2 != 0), (level, bit == 9));
            rig.wait(14);
        }
        (rig.get("SERIN"), rig.get("SKSTAT") & 0xa0)
    };
    assert_eq!(receive(0x200 | 0xa7 << 1), (0xa7, 0xa0));
    // The interrupt is still pending, which is an overrun; and then there is no stop bit.
    assert_eq!(receive(0x200 | 0x41 << 1), (0x41, 0x80));
    assert_eq!(receive(0x18 << 1), (0x18, 0x00));
}

#[test]
fn a_pure_tone_has_the_pitch_of_the_manuals_formula() {
    let notes = [
        ("AUDF1=79 AUDC1=a8", 2 * 122 * 28),
        ("AUDCTL=01 AUDF2=10 AUDC2=a8", 2 * 17 * 114),
        ("AUDCTL=50 AUDF1=eb AUDF2=07 AUDC2=a8", 2 * (0x7eb + 7)),
    ];
    for (writes, cycles) in notes {
        let mut rig = running(writes);
        let mut sound = Sound::new(&rig.atari.signal());
        rig.jump(&[0x4c, 0x00, 0x20]);
        for _ in 0..90 {
            let (picture, sound) = (None, Some(&mut sound));
            rig.atari.run(Moment::NEVER, Output { picture, sound });
        }
        let second = &sound.samples()[20_000..][..Sound::RATE as usize];
        let rises = second.windows(2).filter(|it| it[0] < 0 && it[1] >= 0);
        let error = rises.count() as f64 - 1_789_772.5 / f64::from(cycles);
        assert!(error.abs() <= 1.0, "{writes}: {error}");
    }
}
