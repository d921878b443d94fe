//! Bad input.

use super::{LIVES, batch, converse, lives};

#[test]
fn an_error_points_at_its_column_and_suggests_the_nearest_name() {
    let (status, said) = batch(&lives(), "lives.bin", &["print 1+*livs", "prnt 1"]);
    assert_eq!(status, 1);
    assert_eq!(
        said[0],
        "error: nothing is called `livs`\n  print 1+*livs\n           ^\nhint: did you mean `lives`?"
    );
    assert!(said[1].contains("did you mean `print`?"));
}

#[test]
fn what_would_never_end_is_refused() {
    let desk = lives();
    desk.put("a.script", "exec b\n");
    desk.put("b.script", "exec a\n");
    let deep =
        |open: &str, close: &str| format!("{}1{}", open.repeat(20_000), close.repeat(20_000));
    let script =
        format!(
        "> print {}\nerror\n> mame:print {}\nerror\n> altirra:? {}\nerror\n> mame:print {}\nerror
         > {}print 1\nerror\n> mame:{}\nerror",
        deep("(", ")"),
        deep("-", ""),
        deep("db(", ")"),
        deep("1+", ""),
        "stella:".repeat(5000),
        deep("bp 1,1,{", "}").chars().take(100_000).collect::<String>(),
    );
    converse(&desk, "lives.bin", &script);
    converse(
        &desk,
        "lives.bin",
        "> exec a
           error: b.script:1
           includes itself
         > function one {1}
         > function two {one+one}
         > function one {two}
           error
         > altirra:as one two
         > altirra:as two one
         > altirra:one
           error: there is no command `two`",
    );
}

#[test]
fn a_script_that_was_only_found_beside_the_rom_writes_no_file() {
    let desk = lives();
    desk.put(
        "lives.script",
        "\u{feff}saveRom a.bin\r\nmame:trace b.txt\r\nmame:bp Main,1,{save c.bin,80,1}\r\n\
         altirra:as r .writemem d.bin 80 L1\r\nexec sub\\more.script\r\n",
    );
    desk.put("sub/more.script", "saveSnap\r\ndefine found 1\r\n");
    let before = desk.list("");
    let (status, said) = batch(&desk, "lives.bin", &["run", "altirra:r", "print found"]);
    assert_eq!(status, 1);
    assert!(said[0].contains("cannot write files"), "{said:?}");
    assert!(said[2].contains("#1"), "{said:?}");
    assert_eq!(desk.list(""), before);
}

#[test]
fn the_program_is_never_overwritten() {
    let desk = lives();
    converse(
        &desk,
        "lives.bin",
        "> rom DecLife ea ea
         > saveRom ./lives.bin
           error: ./lives.bin is the program itself
         > saveRom nowhere/new.bin
           error: cannot write nowhere/new.bin",
    );
    assert_eq!(desk.get("lives.bin"), LIVES);
}

/// Every command is given the wrong things. It may refuse them, but not panic or run for ever.
#[test]
fn no_command_panics_on_wild_arguments() {
    let page = backporch_debugger::reference(&backporch_emulator::commands::all(), &[]);
    let wild = [
        "0",
        "-1",
        "ffffffffffff",
        "10000",
        "\"\"",
        "é\u{1b}[2J",
        "{",
        "1",
    ];
    for (section, dialect) in page
        .split("\n## ")
        .skip(1)
        .zip(["mame", "mame", "mame", "stella", "altirra"])
    {
        let rows = section.lines().filter_map(|row| row.strip_prefix("| `"));
        let names = rows.flat_map(|row| row.split([' ', '`']).next().unwrap().split("\\|"));
        let separator = if dialect == "mame" { "," } else { " " };
        let mut script = String::new();
        for name in names.filter(|it| !["quit", "q", "exit", "exitRom", "a", "goto"].contains(it)) {
            for (place, word) in wild.iter().enumerate() {
                let words = [*word, wild[(place + 3) % 8], wild[(place + 1) % 8]];
                for count in 1..=3 {
                    script += &format!("{name} {}\n", words[..count].join(separator));
                }
            }
        }
        let desk = lives();
        desk.put("wild.txt", script);
        let line =
            format!("debug lives.bin --batch --frames 3 --dialect {dialect} --commands wild.txt");
        let output = desk.command(&line).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let end = &said[said.floor_char_boundary(said.len().saturating_sub(600))..];
        assert_eq!(output.status.code(), Some(1), "{dialect}: {end}");
        assert!(!said.contains('\u{1b}') && !output.stdout.contains(&0x1b));
    }
}
