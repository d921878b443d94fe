//! The opcode table and the disassembler.

use crate::board::{Board, START};
use backporch_m6502::{Instruction, Mnemonic, Mode, Opcode};
use std::collections::HashSet;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;

fn decode(address: u16, bytes: &[u8]) -> Instruction {
    Instruction::decode(address, |at| bytes[usize::from(at.wrapping_sub(address))])
}

#[test]
fn every_mode_is_written_as_an_assembler_reads_it() {
    let cases: [(&[u8], &str); 17] = [
        (&[0x18], "clc"),
        (&[0x0A], "asl"),
        (&[0xA9, 0x0F], "lda #$0f"),
        (&[0x85, 0x02], "sta $02"),
        (&[0xB5, 0x80], "lda $80,x"),
        (&[0xB6, 0x80], "ldx $80,y"),
        (&[0xAD, 0x84, 0x02], "lda $0284"),
        (&[0xBD, 0x00, 0xF1], "lda $f100,x"),
        (&[0xB9, 0x00, 0xF1], "lda $f100,y"),
        (&[0x6C, 0xFC, 0xFF], "jmp ($fffc)"),
        (&[0xA1, 0x80], "lda ($80,x)"),
        (&[0xB1, 0x80], "lda ($80),y"),
        (&[0xD0, 0xFE], "bne $f000"),
        (&[0x8D, 0x10, 0x00], "sta.w $0010"),
        (&[0x4C, 0x80, 0x00], "jmp $0080"),
        (&[0xC7, 0x80], "dcp $80"),
        (&[0x02], "jam"),
    ];
    for (bytes, text) in cases {
        let instruction = decode(0xF000, bytes);
        assert_eq!(instruction.to_string(), text);
        assert_eq!(usize::from(instruction.length()), bytes.len());
    }
}

#[test]
fn a_symbol_replaces_an_address_but_never_an_immediate_value() {
    let symbol = |address| (address == 0x02).then_some("WSYNC");
    assert_eq!(decode(0, &[0x85, 0x02]).text(symbol), "sta WSYNC");
    assert_eq!(decode(0, &[0x91, 0x02]).text(symbol), "sta (WSYNC),y");
    assert_eq!(decode(0, &[0xF0, 0x00]).text(symbol), "beq WSYNC");
    assert_eq!(decode(0, &[0x85, 0x03]).text(symbol), "sta $03");
    assert_eq!(decode(0, &[0xA9, 0x02]).text(symbol), "lda #$02");
}

#[test]
fn only_branches_calls_and_direct_jumps_have_a_target() {
    assert_eq!(decode(0xFFFF, &[0x10, 0x7F]).target(), Some(0x0080));
    assert_eq!(decode(0x0000, &[0x10, 0x80]).target(), Some(0xFF82));
    assert_eq!(decode(0, &[0x20, 0x34, 0x12]).target(), Some(0x1234));
    assert_eq!(decode(0, &[0x4C, 0x34, 0x12]).target(), Some(0x1234));
    assert_eq!(decode(0, &[0x6C, 0x34, 0x12]).target(), None);
    assert_eq!(decode(0, &[0xAD, 0x34, 0x12]).target(), None);
}

#[test]
fn the_manual_has_151_opcodes_for_56_instructions() {
    let documented = (0..=255).map(Opcode::of).filter(|it| it.is_documented());
    assert_eq!(documented.clone().count(), 151);
    let mnemonics: HashSet<_> = documented.map(|it| it.mnemonic).collect();
    assert_eq!(mnemonics.len(), 56);
}

#[test]
fn the_table_foretells_the_cycles_and_the_writes_that_the_cpu_makes() {
    for opcode in (0..=255).map(Opcode::of) {
        for crossing in [false, true] {
            // As an address or a pointer this ends in $EA, and as an offset it leaves the page.
            let operand = if crossing { 0xEA } else { 0x00 };
            let program = [opcode.byte, operand, 0x30];
            let (mut cpu, mut board) = Board::with(&program);
            (cpu.x, cpu.y) = (operand, operand);
            let taken = cpu.branch_is_taken(opcode.mnemonic);
            let writes = decode(START, &program).writes();
            let is_indexed = matches!(
                opcode.mode,
                Mode::AbsoluteX | Mode::AbsoluteY | Mode::IndirectY
            );
            let extra = u8::from(taken) + u8::from(crossing && (taken || is_indexed && !writes));
            cpu.step(&mut board);
            let expected = usize::from(opcode.cycles() + extra);
            assert_eq!(board.cycles.len(), expected, "{opcode:?}");

            let wrote = board.cycles[expected - 1].is_write() && opcode.mode != Mode::Implied;
            assert_eq!(writes, wrote, "{opcode:?}");
        }
    }
}

#[test]
#[ignore = "needs dasm"]
fn dasm_assembles_the_text_back_into_the_same_instruction() {
    // DASM has no name for JAM.
    let opcodes = (0..=255).filter(|&byte| Opcode::of(byte).mnemonic != Mnemonic::Jam);
    let mut source = String::from(" processor 6502\n org $1000\n");
    let mut instructions = Vec::new();
    let mut address = 0x1000;
    for bytes in opcodes.flat_map(|byte| [[byte, 0x34, 0x12], [byte, 0x84, 0x00]]) {
        let instruction = decode(address, &bytes);
        writeln!(source, " {instruction}").unwrap();
        address = instruction.next_address();
        instructions.push(instruction);
    }

    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(folder.join("opcodes.asm"), source).unwrap();
    let mut dasm = Command::new("dasm");
    dasm.args(["opcodes.asm", "-f3", "-oopcodes.bin"]);
    let output = dasm.current_dir(folder).output().expect("dasm runs");
    let messages = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "{messages}");

    let image = std::fs::read(folder.join("opcodes.bin")).unwrap();
    for ours in instructions {
        let theirs = decode(ours.address, &image[usize::from(ours.address - 0x1000)..]);
        // Some undocumented opcodes are copies of others, and share their text.
        assert_eq!(theirs.to_string(), ours.to_string());
        assert!(theirs == ours || !ours.opcode.is_documented(), "{ours}");
    }
}
