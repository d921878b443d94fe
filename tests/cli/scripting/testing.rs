//! `backporch test`.

use super::{Png, desk, outcome, root};
use crate::desk::succeeded;
use std::process::Command;

#[test]
fn the_examples_pass() {
    let output = desk()
        .command("test")
        .arg(root().join("examples"))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stdout)
    );
}

#[test]
#[ignore = "needs dasm, pasmo and cc65"]
fn the_examples_symbols_are_those_of_the_demos() {
    let desk = desk();
    let [image, symbols] = ["it.bin", "it.sym"].map(|name| desk.path(name).display().to_string());
    for (example, system, tool, arguments) in [
        (
            "a2600",
            "atari2600",
            "dasm",
            vec!["-f3".into(), format!("-o{image}"), format!("-s{symbols}")],
        ),
        (
            "spectrum",
            "spectrum",
            "pasmo",
            vec![image.clone(), symbols.clone()],
        ),
    ] {
        let folder = root().join("crates/systems").join(system).join("demo");
        succeeded(
            tool,
            Command::new(tool)
                .arg("demo.asm")
                .args(arguments)
                .current_dir(folder)
                .output()
                .unwrap(),
        );
        let kept = std::fs::read_to_string(root().join("examples").join(example).join("demo.sym"));
        assert_eq!(desk.text("it.sym"), kept.unwrap());
    }
    let object = desk.path("it.o").display().to_string();
    for (tool, arguments) in [
        ("ca65", vec!["-g", "demo.s", "-o", &object]),
        (
            "ld65",
            vec!["-C", "demo.cfg", &object, "-o", &image, "-Ln", &symbols],
        ),
    ] {
        let mut command = Command::new(tool);
        command.current_dir(root().join("crates/systems/atari8/demo"));
        succeeded(tool, command.args(arguments).output().unwrap());
    }
    let kept = std::fs::read_to_string(root().join("examples/atari8/demo.lbl"));
    assert_eq!(desk.text("it.sym"), kept.unwrap());
}

#[test]
fn a_failure_shows_its_line_and_leaves_a_recording_that_opens_there() {
    let desk = desk();
    desk.put(
        "it_test.lua",
        "program('lives.bin')\ntest('passes', function() end)\ntest('fails', function()\n  press('p1.up', 5)\n  \
        run_until('DecLife')\n  poke('lives', 200)\n  expect.memory('lives', 4)\nend)",
    );
    let (status, said, _) = outcome(&desk, "test");
    let expected = "ok    it_test.lua: passes\nFAIL  it_test.lua: fails\n      \
        it_test.lua:7: lives is 200 ($c8), not 4\n          7 | expect.memory('lives', 4)\n      \
        to look: backporch debug lives.bin --replay test-failures/it_test-fails.replay\n1 passed, 1 failed";
    assert!(status == 1 && said.starts_with(expected), "{said}");
    desk.put("look", "mame:printf \"%x %d %d\",pc,b@lives,b@ypos\n");
    let seen = desk
        .run("debug lives.bin --replay test-failures/it_test-fails.replay --batch --commands look");
    assert_eq!(seen.lines().last(), Some("f08a 200 104"));
    assert!(
        desk.run("test --filter pass")
            .contains("1 passed, 0 failed")
    );
}

#[test]
fn each_kind_of_expectation_can_fail() {
    let desk = desk();
    let cases = [
        ("expect(false, 'my words')", "FAIL ", "my words"),
        (
            "expect.equal({ 1, { 2 } }, { 1, { 3 } })",
            "FAIL ",
            "{ 1, { 2 } }, not { 1, { 3 } }",
        ),
        ("expect.memory('Title', 'LIVEZ')", "FAIL ", "Title+4 is 83"),
        ("expect.word('frame', 9)", "FAIL ", "frame is 4, not 9"),
        ("expect.register('sp', 0)", "FAIL ", "sp is 511"),
        // LDA #, STA zp, LDA zp, BEQ, DEC zp and RTS.
        (
            "expect.cycles(call('LoseLife'), 20)",
            "FAIL ",
            "it took 21 cycles, which is 1 over",
        ),
        (
            "poke('VbLoop-1', 35) expect.lines(262)",
            "FAIL ",
            "frame 6 had 263 lines",
        ),
        ("expect.silence()", "FAIL ", "there was a sound"),
        ("expect.tone(1000)", "FAIL ", "was at 1000 Hz"),
        (
            "poke('AUDV0', 0) frames(30) expect.sound()",
            "FAIL ",
            "there was no sound",
        ),
        (
            "run_until('Start', 3)",
            "FAIL ",
            "Start was not reached in 3 frames",
        ),
        ("call('Start', {}, 3)", "FAIL ", "Start did not return"),
        ("poke('Main', 2) frames(5)", "FAIL ", "jammed"),
        ("peek('livez')", "ERROR", "no symbol `livez`"),
        (
            "expect.memory('lives+$1', { misspelt, 7 })",
            "ERROR",
            "a byte",
        ),
        ("expect.lines(100, 0)", "ERROR", "cannot be below 1"),
        ("poke('lives', 300)", "ERROR", "300 does not fit"),
        (
            "press('select') press('select') expect.word('frame', 0)",
            "FAIL ",
            "frame is 14",
        ),
        ("press('p9.up')", "ERROR", "no control `p9.up`"),
        ("program('none.bin')", "ERROR", "none.bin: No such file"),
        (
            "emu.register_frame(function() error('inside') end) frames(2)",
            "ERROR",
            "it.lua:2: inside",
        ),
        ("while true do end", "ERROR", "not ended after 1 seconds"),
        ("frames(1e12)", "FAIL ", "not ended after 1 seconds"),
    ];
    for (text, verdict, cause) in cases {
        desk.put("it.lua", format!("program('lives.bin') frames(5)\n{text}"));
        let patience = if cause.contains("not ended") { 1 } else { 100 };
        let (status, said, _) = outcome(&desk, &format!("test it.lua --timeout {patience}"));
        assert!(
            status == 1 && said.starts_with(verdict) && said.contains(cause),
            "{text}: {said}"
        );
        assert!(said.contains(&format!("2 | {text}")), "{said}");
    }
}

#[test]
fn an_assert_in_the_source_counts() {
    let desk = desk();
    let listing = desk
        .text("lives.lst")
        .replace("jsr\tLoseLife", "jsr\tLoseLife ;##ASSERT db(lives) > 4");
    assert_ne!(listing, desk.text("lives.lst"));
    desk.put("lives.lst", listing);
    desk.put("it.lua", "program('lives.bin')\nframes(100)\nframes(100)");
    let (status, said, _) = outcome(&desk, "test it.lua");
    assert!(
        status == 1 && said.contains("it.lua:3: Assertion failed at lives.asm:"),
        "{said}"
    );
}

#[test]
fn a_screenshot_and_a_sound_are_written_by_update_and_then_held_to() {
    let desk = desk();
    let test = |change| {
        format!(
            "program('lives.bin') frames(5) {change}
        test('a', function() frames(2) expect.screenshot('kept/it.png') end)
        test('b', function() expect.sound('kept/it.wav', 5) end)"
        )
    };
    desk.put("it.lua", test(""));
    assert!(outcome(&desk, "test it.lua").1.contains("--update"));
    assert!(
        desk.run("test it.lua --update")
            .contains("updated kept/it.png")
    );
    desk.run("test it.lua");
    desk.run("lives.bin --headless --frames 7 --screenshot-raw raw.png");
    assert_eq!(desk.get("kept/it.png"), desk.get("raw.png"));

    desk.put("it.lua", test("poke('Sprite', 0x3d) poke('AUDV0', 9)"));
    let (_, said, _) = outcome(&desk, "test it.lua");
    assert!(
        said.contains("differs in 1 of its dots") && said.contains("the sound differs after 0.0"),
        "{said}"
    );
    let difference = Png::of(&desk.get("test-failures/it-a.diff.png"));
    let marked = difference
        .pixels
        .iter()
        .enumerate()
        .filter(|it| *it.1 == [255, 0, 255]);
    let columns: Vec<_> = marked.map(|it| it.0 % difference.width).collect();
    assert!(
        (1..30).contains(&columns.len()) && columns[0] > difference.width * 2 / 3,
        "{columns:?}"
    );
}

#[test]
fn junit_keeps_any_name_as_text() {
    let desk = desk();
    desk.put(
        "a&b_test.lua",
        r#"test('<b> & "é"\27\0]]>', function() print('\255<out>') expect(false, 'one\ntwo</failure>') end)
        test('broken', function() error('x') end) test('fine', function() end)"#,
    );
    let (status, said, _) = outcome(&desk, "test --junit it.xml --jobs 3");
    assert!(status == 1 && !said.contains(['\x1b', '\0']), "{said}");
    let text = desk.text("it.xml");
    let document = roxmltree::Document::parse(&text).unwrap();
    let first = |name| {
        document
            .descendants()
            .find(|it| it.has_tag_name(name))
            .unwrap()
    };
    let counts =
        ["tests", "failures", "errors", "name"].map(|it| first("testsuite").attribute(it).unwrap());
    assert_eq!(counts, ["3", "1", "1", "a&b_test.lua"]);
    assert_eq!(
        first("testcase").attribute("name"),
        Some(r#"<b> & "é"\u{1b}\u{0}]]>"#)
    );
    assert_eq!(
        first("failure").attribute("message"),
        Some("one\ntwo</failure>")
    );
    assert_eq!(first("system-out").text(), Some("\u{fffd}<out>\n"));
}

#[test]
fn coverage_adds_up_the_tests_and_leaves_data_out() {
    let desk = desk();
    let tests = "program('lives.bin') test('a', function() frames(70) end) test('b', function() frames(130) end)";
    desk.put("it_test.lua", tests);
    desk.run("test --coverage it.info");
    let (trace, source) = (desk.text("it.info"), desk.text("lives.asm"));
    let count = |text| {
        let number = source.lines().position(|line| line.contains(text)).unwrap() + 1;
        trace
            .lines()
            .find_map(|line| line.strip_prefix(&format!("DA:{number},")))
    };
    assert!(trace.starts_with("TN:\nSF:lives.asm\n"), "{trace}");
    let lines = [
        "Start   sei",
        "DecLife dec",
        "inc ypos",
        "Sprite  .byte",
        "lives   ds",
    ];
    assert_eq!(
        lines.map(count),
        [Some("2"), Some("3"), Some("0"), None, None]
    );
}

#[test]
fn no_tests_is_a_failure() {
    let desk = desk();
    desk.refuse("test", 1, "there are no tests");
    desk.refuse("test none.lua", 1, "none.lua: No such file");
    desk.put("it_test.lua", "test('a', function() end)");
    desk.refuse("test --filter b", 1, "no test has `b`");
    desk.refuse("test --junit it_test.lua", 2, "already uses that file");
}
