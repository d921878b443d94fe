//! Symbols, expressions, settings, pokes, arguments and an editor's requests.

use super::{Desk, assert_printable, fuzz, mutation, pick, turn};
use crate::debugger::LIVES;
use backporch::Machine;
use backporch_emulator::settings::SettingsFile;
use backporch_emulator::{Request, find_media};

/// The first block of a language in a page of the manual.
pub fn block<'a>(page: &'a str, language: &str) -> &'a str {
    let mut blocks = page.split("```");
    blocks.find_map(|it| it.strip_prefix(language)).unwrap()
}

fn lives(desk: &Desk) -> Machine {
    desk.put("game.bin", LIVES);
    let mut machine = Machine::open(desk.path("game.bin")).unwrap();
    machine.run_frames(2).unwrap();
    machine
}

#[test]
fn symbols_and_listings() {
    let ca65 = "version\tmajor=2,minor=0\nfile\tid=0,name=\"a.asm\",size=36\nline\tid=0,file=0,line=2,span=0+1\n\
        seg\tid=0,name=\"CODE\",start=0x00F000,size=0x0002,ooffs=0\nspan\tid=0,seg=0,start=0,size=1\n\
        span\tid=1,seg=0,start=1,size=1\nsym\tid=0,name=\"Main\",scope=0,val=0xF000,seg=0,type=lab\n";
    let samples = [
        ("a.sym", include_str!("../../../docs/tutorial/lives.sym")),
        ("a.lst", include_str!("../../../docs/tutorial/lives.lst")),
        ("b.lst", include_str!("../debugger/mads/directives.lst")),
        ("b.lab", include_str!("../debugger/mads/directives.lab")),
        ("c.dbg", ca65),
        (
            "d.sld",
            "|SLD.data.version|1\na.asm|12||0|1|61578|L|,Main,,+used\na.asm|12||0|-1|61578|T|\n",
        ),
        (
            "e.map",
            "Main = $1F08A ; addr, local, , game, code, a.asm:12\nal C:f08a .lose\nx EQU 0F000H\n",
        ),
        ("f.asm", include_str!("../../../docs/tutorial/lives.asm")),
    ];
    let desk = Desk::plain();
    let start = lives(&desk);
    desk.put("a.asm", samples[7].1);
    desk.put("f.sym", samples[0].1);
    fuzz(240, |seed, random| {
        let (name, sample) = turn(&samples, seed);
        desk.put(name, mutation::of_text(sample, random));
        // Lines are worked out from a source file when its symbols are loaded.
        let (mut machine, path) = (start.clone(), desk.path(&name.replace("asm", "sym")));
        let loaded = machine.debug(&format!("altirra:.loadsym \"{}\"", path.display()));
        for command in [
            "disasm f000 40",
            "altirra:u f080",
            "mame:symlist",
            "frame",
            "status",
            "coverage",
            "backtrace",
        ] {
            assert_printable(&machine.debug(command).unwrap_or_default());
        }
        loaded.is_ok()
    });
}

#[test]
fn comments_and_directives_beside_a_program() {
    let comments = "<mamecommentfile version=\"1\"><system name=\"a2600\"><cpu tag=\":maincpu\">\n\
        <comment address=\"61440\" color=\"1\" crc=\"00000000\">start &#233;</comment>\n</cpu></system></mamecommentfile>\n";
    let directives = "// a\n[0]\nORG f000\nCODE f000 f07f\nGFX f100 f107\nDATA f108 f1ff\n";
    let desk = Desk::plain();
    let start = lives(&desk);
    let save = format!("saveDis \"{}\"", desk.path("a.asm").display());
    fuzz(60, |_, random| {
        desk.put("game.cmt", mutation::of_text(comments, random));
        desk.put("game.cfg", mutation::of_text(directives, random));
        let mut machine = start.clone();
        let loaded = machine.debug("loadConfig");
        for command in ["mame:comlist", "listConfig", "disasm f000 9", &save] {
            assert_printable(&machine.debug(command).unwrap_or_default());
        }
        loaded.is_ok()
    });
}

#[test]
fn presses_watches_and_cheats() {
    let line = "--set port2=paddles --press 1-2:p2.paddle=0.25 --press 2:tv=bw --watch 0x80:16 \
        --cheat ba05 --cheat 0ffea3 --seed 7";
    let desk = Desk::plain();
    desk.run(&format!("run --headless --frames 3 {line}"));
    assert!(!desk.survive("run --headless\r") && !desk.survive("run --\u{9b}2J"));
    fuzz(30, |_, random| {
        let line = mutation::of_text(line, random).replace('\0', "");
        desk.survive(&format!("run --headless --frames 3 {line}"))
    });
}

#[test]
fn expressions_formats_and_lines_of_assembly() {
    let terms = "0 1 -1 7f $ffff #64 %101 \\11 0x80000000 7fffffffffffffff ffffffffffffffffff pc a x sp 'a' \"é\" é \
        temp0 frame vpos _scan @t0 (1) -(-1) *80 @80 [80] b@80 w@ffff q@0 maincpu.pb!80 db(80) <pc >pc ~0 !0 min(1,2) bit(1,40)";
    let signs =
        "+ - * / % << >> < <= == != & | ^ && || ( ) [ ] { } , ? : = += /= <<= ++ # . and or";
    let [terms, signs] = [terms, signs].map(|it| Vec::from_iter(it.split_whitespace()));
    let starts = [
        "mame:print ",
        "stella:print ",
        "altirra:? ",
        "mame:printf \"%d %08X %-5s %c\",",
        "altirra:.printf \"%d %5x\" ",
        "altirra:a f000 lda ",
        "stella:breakif ",
        "mame:bp f000,",
    ];
    let start = lives(&Desk::plain());
    fuzz(80, |seed, random| {
        let (mut machine, mut taken) = (start.clone(), false);
        for _ in 0..25 {
            let mut line = pick(&terms, random).to_string();
            for _ in 0..random.below(4) {
                line.extend([
                    *pick(&signs, random),
                    *pick(&["", " "], random),
                    *pick(&terms, random),
                ]);
            }
            if random.below(4) == 0 {
                line = mutation::of_text(&line, random);
            }
            let said = machine.debug(&format!("{}{line}", turn(&starts, seed)));
            taken |= said.is_ok();
            assert_printable(&said.unwrap_or_else(|error| error.to_string()));
        }
        let _ = machine.debug("mame:step 9");
        taken
    });
}

#[test]
fn settings_and_pokes() {
    let desk = Desk::plain();
    let settings = block(include_str!("../../../docs/window.md"), "toml");
    let pokes = "NLives\nM 8 35136 0 53\nZ 3 65535 255 0\nNAsk\nZ 8 40000 256 0\nY\n";
    let program = Request::default().open().unwrap();
    fuzz(300, |_, random| {
        desk.put("settings.toml", mutation::of_text(settings, random));
        let file = SettingsFile::read(desk.path("settings.toml"));
        file.settings.apply(&mut program.clone());
        desk.put("a.pok", mutation::of_text(pokes, random));
        if let Ok(found) = find_media(&desk.path("a.pok"), None) {
            let _ = (found[0].system.describe)(&found[0].medium);
        }
        if let Ok(mut machine) = Machine::open(desk.path("a.pok")) {
            let _ = machine.set_control("trainer1", "off");
            let _ = machine.set_control("trainer1", "on");
        }
        file.trouble.is_none()
    });
}

#[test]
fn pokes_mean_the_same_in_any_case_and_encoding() {
    let (desk, text) = (Desk::plain(), "nVies é\r\n\r\nz 8 35136 0 53\r\ny");
    let wide = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
    for bytes in [
        text.into(),
        text.chars().map(|it| it as u8).collect(),
        wide().flat_map(u16::to_le_bytes).collect(),
        wide().flat_map(u16::to_be_bytes).collect::<Vec<_>>(),
    ] {
        desk.put("a.pok", bytes);
        assert!(desk.run("info a.pok").contains("Vies é"));
    }
}

#[test]
fn an_editors_requests() {
    let requests = [
        (
            "setBreakpoints",
            r#"{"source":{"path":"lives.asm"},"breakpoints":[{"line":90,"condition":"a==1","logMessage":"{x}"}]}"#,
        ),
        (
            "setFunctionBreakpoints",
            r#"{"breakpoints":[{"name":"DecLife"}]}"#,
        ),
        (
            "setInstructionBreakpoints",
            r#"{"breakpoints":[{"instructionReference":"0xf000","offset":2}]}"#,
        ),
        (
            "dataBreakpointInfo",
            r#"{"name":"0x80","bytes":2,"asAddress":true}"#,
        ),
        (
            "setDataBreakpoints",
            r#"{"breakpoints":[{"dataId":"128/2","accessType":"write"}]}"#,
        ),
        ("stackTrace", r#"{"startFrame":0,"levels":20}"#),
        (
            "source",
            r#"{"source":{"sourceReference":1},"sourceReference":1}"#,
        ),
        (
            "disassemble",
            r#"{"memoryReference":"0xf010","offset":0,"instructionOffset":-5,"instructionCount":10}"#,
        ),
        ("scopes", r#"{"frameId":0}"#),
        ("variables", r#"{"variablesReference":1}"#),
        (
            "setVariable",
            r#"{"variablesReference":1,"name":"A","value":"5"}"#,
        ),
        ("completions", r#"{"text":"bré 1","column":3}"#),
        (
            "readMemory",
            r#"{"memoryReference":"0x80","offset":1,"count":16}"#,
        ),
        (
            "writeMemory",
            r#"{"memoryReference":"0x80","offset":1,"data":"AQID"}"#,
        ),
        ("evaluate", r#"{"expression":"lives+1","context":"hover"}"#),
        ("stepBack", r#"{"threadId":1,"granularity":"instruction"}"#),
    ];
    let desk = crate::debugger::lives();
    fuzz(20, |_, random| {
        let launch = r#"{"program":"lives.bin","headless":true,"stopOnEntry":true}"#;
        let opening = [
            ("initialize", "{}"),
            ("launch", launch),
            ("configurationDone", "{}"),
        ];
        let mut all = Vec::from(opening.map(|(name, arguments)| (name, arguments.to_owned())));
        for (name, arguments) in requests.repeat(4) {
            // The session ends at the first message that is not JSON.
            let changed = mutation::of_text(arguments, random);
            all.extend(
                serde_json::from_str::<serde_json::Value>(&changed)
                    .is_ok()
                    .then_some((name, changed)),
            );
        }
        let message = |(name, arguments): &(&str, String)| {
            let body = format!(
                r#"{{"seq":1,"type":"request","command":"{name}","arguments":{arguments}}}"#
            );
            format!("Content-Length: {}\r\n\r\n{body}", body.len())
        };
        let last = mutation::of_text(&message(&all[0]), random);
        desk.put(
            "input",
            all.iter().map(message).chain([last]).collect::<String>(),
        );
        let input = std::fs::File::open(desk.path("input")).unwrap();
        desk.outlive(desk.command("dap").stdin(input));
        String::from_utf8_lossy(&desk.get("stdout"))
            .matches("\"success\":true")
            .count()
            > opening.len()
    });
}
