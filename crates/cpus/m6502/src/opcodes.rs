//! The opcode table.

use crate::Mnemonic::{self, *};
use crate::mnemonic::Class;
use Mode::*;

/// How an instruction finds its operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// `clc`
    Implied,
    /// `asl`
    Accumulator,
    /// `lda #$12`
    Immediate,
    /// `lda $12`
    ZeroPage,
    /// `lda $12,x`
    ZeroPageX,
    /// `ldx $12,y`
    ZeroPageY,
    /// `lda $1234`
    Absolute,
    /// `lda $1234,x`
    AbsoluteX,
    /// `lda $1234,y`
    AbsoluteY,
    /// `jmp ($1234)`
    Indirect,
    /// `lda ($12,x)`
    IndirectX,
    /// `lda ($12),y`
    IndirectY,
    /// `bne $1234`, as a signed offset from the next instruction.
    Relative,
}

impl Mode {
    /// The bytes in an instruction of this mode, its opcode included.
    pub const fn length(self) -> u8 {
        match self {
            Implied | Accumulator => 1,
            Immediate | ZeroPage | ZeroPageX | ZeroPageY | IndirectX | IndirectY | Relative => 2,
            Absolute | AbsoluteX | AbsoluteY | Indirect => 3,
        }
    }

    const fn can_cross_page(self) -> bool {
        matches!(self, AbsoluteX | AbsoluteY | IndirectY)
    }
}

/// The meaning of an instruction's first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opcode {
    /// The byte itself.
    pub byte: u8,
    /// What it does.
    pub mnemonic: Mnemonic,
    /// How it finds its operand.
    pub mode: Mode,
}

impl Opcode {
    /// Looks a byte up. All 256 mean something.
    pub const fn of(byte: u8) -> Self {
        let (mnemonic, mode) = TABLE[byte as usize];
        Self {
            byte,
            mnemonic,
            mode,
        }
    }

    /// Whether it is one of the 151 in MOS Technology's manual.
    pub const fn is_documented(self) -> bool {
        match self.mnemonic {
            Nop => self.byte == 0xEA,
            Sbc => self.byte != 0xEB,
            mnemonic => mnemonic.is_documented(),
        }
    }

    /// Its cycles when no page is crossed and no branch taken; for a JAM, those of its first step.
    pub const fn cycles(self) -> u8 {
        let to_read = match self.mode {
            Implied | Accumulator | Immediate | Relative => 2,
            ZeroPage => 3,
            ZeroPageX | ZeroPageY | Absolute | AbsoluteX | AbsoluteY => 4,
            Indirect | IndirectY => 5,
            IndirectX => 6,
        };
        let to_write = to_read + self.mode.can_cross_page() as u8;
        match (self.mnemonic.class(), self.mnemonic, self.mode) {
            (_, Jmp, Absolute) | (_, Pha | Php, _) => 3,
            (_, Pla | Plp, _) => 4,
            (_, Jam, _) => 5,
            (_, Jsr | Rts | Rti, _) => 6,
            (_, Brk, _) => 7,
            (_, _, Accumulator) => to_read,
            (Class::Write | Class::MaskedWrite, ..) => to_write,
            (Class::Modify, ..) => to_write + 2,
            _ => to_read,
        }
    }
}

#[rustfmt::skip]
const TABLE: [(Mnemonic, Mode); 256] = [
    /* 00 */ (Brk, Implied),     (Ora, IndirectX),   (Jam, Implied),     (Slo, IndirectX),
    /* 04 */ (Nop, ZeroPage),    (Ora, ZeroPage),    (Asl, ZeroPage),    (Slo, ZeroPage),
    /* 08 */ (Php, Implied),     (Ora, Immediate),   (Asl, Accumulator), (Anc, Immediate),
    /* 0C */ (Nop, Absolute),    (Ora, Absolute),    (Asl, Absolute),    (Slo, Absolute),
    /* 10 */ (Bpl, Relative),    (Ora, IndirectY),   (Jam, Implied),     (Slo, IndirectY),
    /* 14 */ (Nop, ZeroPageX),   (Ora, ZeroPageX),   (Asl, ZeroPageX),   (Slo, ZeroPageX),
    /* 18 */ (Clc, Implied),     (Ora, AbsoluteY),   (Nop, Implied),     (Slo, AbsoluteY),
    /* 1C */ (Nop, AbsoluteX),   (Ora, AbsoluteX),   (Asl, AbsoluteX),   (Slo, AbsoluteX),
    /* 20 */ (Jsr, Absolute),    (And, IndirectX),   (Jam, Implied),     (Rla, IndirectX),
    /* 24 */ (Bit, ZeroPage),    (And, ZeroPage),    (Rol, ZeroPage),    (Rla, ZeroPage),
    /* 28 */ (Plp, Implied),     (And, Immediate),   (Rol, Accumulator), (Anc, Immediate),
    /* 2C */ (Bit, Absolute),    (And, Absolute),    (Rol, Absolute),    (Rla, Absolute),
    /* 30 */ (Bmi, Relative),    (And, IndirectY),   (Jam, Implied),     (Rla, IndirectY),
    /* 34 */ (Nop, ZeroPageX),   (And, ZeroPageX),   (Rol, ZeroPageX),   (Rla, ZeroPageX),
    /* 38 */ (Sec, Implied),     (And, AbsoluteY),   (Nop, Implied),     (Rla, AbsoluteY),
    /* 3C */ (Nop, AbsoluteX),   (And, AbsoluteX),   (Rol, AbsoluteX),   (Rla, AbsoluteX),
    /* 40 */ (Rti, Implied),     (Eor, IndirectX),   (Jam, Implied),     (Sre, IndirectX),
    /* 44 */ (Nop, ZeroPage),    (Eor, ZeroPage),    (Lsr, ZeroPage),    (Sre, ZeroPage),
    /* 48 */ (Pha, Implied),     (Eor, Immediate),   (Lsr, Accumulator), (Asr, Immediate),
    /* 4C */ (Jmp, Absolute),    (Eor, Absolute),    (Lsr, Absolute),    (Sre, Absolute),
    /* 50 */ (Bvc, Relative),    (Eor, IndirectY),   (Jam, Implied),     (Sre, IndirectY),
    /* 54 */ (Nop, ZeroPageX),   (Eor, ZeroPageX),   (Lsr, ZeroPageX),   (Sre, ZeroPageX),
    /* 58 */ (Cli, Implied),     (Eor, AbsoluteY),   (Nop, Implied),     (Sre, AbsoluteY),
    /* 5C */ (Nop, AbsoluteX),   (Eor, AbsoluteX),   (Lsr, AbsoluteX),   (Sre, AbsoluteX),
    /* 60 */ (Rts, Implied),     (Adc, IndirectX),   (Jam, Implied),     (Rra, IndirectX),
    /* 64 */ (Nop, ZeroPage),    (Adc, ZeroPage),    (Ror, ZeroPage),    (Rra, ZeroPage),
    /* 68 */ (Pla, Implied),     (Adc, Immediate),   (Ror, Accumulator), (Arr, Immediate),
    /* 6C */ (Jmp, Indirect),    (Adc, Absolute),    (Ror, Absolute),    (Rra, Absolute),
    /* 70 */ (Bvs, Relative),    (Adc, IndirectY),   (Jam, Implied),     (Rra, IndirectY),
    /* 74 */ (Nop, ZeroPageX),   (Adc, ZeroPageX),   (Ror, ZeroPageX),   (Rra, ZeroPageX),
    /* 78 */ (Sei, Implied),     (Adc, AbsoluteY),   (Nop, Implied),     (Rra, AbsoluteY),
    /* 7C */ (Nop, AbsoluteX),   (Adc, AbsoluteX),   (Ror, AbsoluteX),   (Rra, AbsoluteX),
    /* 80 */ (Nop, Immediate),   (Sta, IndirectX),   (Nop, Immediate),   (Sax, IndirectX),
    /* 84 */ (Sty, ZeroPage),    (Sta, ZeroPage),    (Stx, ZeroPage),    (Sax, ZeroPage),
    /* 88 */ (Dey, Implied),     (Nop, Immediate),   (Txa, Implied),     (Ane, Immediate),
    /* 8C */ (Sty, Absolute),    (Sta, Absolute),    (Stx, Absolute),    (Sax, Absolute),
    /* 90 */ (Bcc, Relative),    (Sta, IndirectY),   (Jam, Implied),     (Sha, IndirectY),
    /* 94 */ (Sty, ZeroPageX),   (Sta, ZeroPageX),   (Stx, ZeroPageY),   (Sax, ZeroPageY),
    /* 98 */ (Tya, Implied),     (Sta, AbsoluteY),   (Txs, Implied),     (Shs, AbsoluteY),
    /* 9C */ (Shy, AbsoluteX),   (Sta, AbsoluteX),   (Shx, AbsoluteY),   (Sha, AbsoluteY),
    /* A0 */ (Ldy, Immediate),   (Lda, IndirectX),   (Ldx, Immediate),   (Lax, IndirectX),
    /* A4 */ (Ldy, ZeroPage),    (Lda, ZeroPage),    (Ldx, ZeroPage),    (Lax, ZeroPage),
    /* A8 */ (Tay, Implied),     (Lda, Immediate),   (Tax, Implied),     (Lxa, Immediate),
    /* AC */ (Ldy, Absolute),    (Lda, Absolute),    (Ldx, Absolute),    (Lax, Absolute),
    /* B0 */ (Bcs, Relative),    (Lda, IndirectY),   (Jam, Implied),     (Lax, IndirectY),
    /* B4 */ (Ldy, ZeroPageX),   (Lda, ZeroPageX),   (Ldx, ZeroPageY),   (Lax, ZeroPageY),
    /* B8 */ (Clv, Implied),     (Lda, AbsoluteY),   (Tsx, Implied),     (Las, AbsoluteY),
    /* BC */ (Ldy, AbsoluteX),   (Lda, AbsoluteX),   (Ldx, AbsoluteY),   (Lax, AbsoluteY),
    /* C0 */ (Cpy, Immediate),   (Cmp, IndirectX),   (Nop, Immediate),   (Dcp, IndirectX),
    /* C4 */ (Cpy, ZeroPage),    (Cmp, ZeroPage),    (Dec, ZeroPage),    (Dcp, ZeroPage),
    /* C8 */ (Iny, Implied),     (Cmp, Immediate),   (Dex, Implied),     (Sbx, Immediate),
    /* CC */ (Cpy, Absolute),    (Cmp, Absolute),    (Dec, Absolute),    (Dcp, Absolute),
    /* D0 */ (Bne, Relative),    (Cmp, IndirectY),   (Jam, Implied),     (Dcp, IndirectY),
    /* D4 */ (Nop, ZeroPageX),   (Cmp, ZeroPageX),   (Dec, ZeroPageX),   (Dcp, ZeroPageX),
    /* D8 */ (Cld, Implied),     (Cmp, AbsoluteY),   (Nop, Implied),     (Dcp, AbsoluteY),
    /* DC */ (Nop, AbsoluteX),   (Cmp, AbsoluteX),   (Dec, AbsoluteX),   (Dcp, AbsoluteX),
    /* E0 */ (Cpx, Immediate),   (Sbc, IndirectX),   (Nop, Immediate),   (Isb, IndirectX),
    /* E4 */ (Cpx, ZeroPage),    (Sbc, ZeroPage),    (Inc, ZeroPage),    (Isb, ZeroPage),
    /* E8 */ (Inx, Implied),     (Sbc, Immediate),   (Nop, Implied),     (Sbc, Immediate),
    /* EC */ (Cpx, Absolute),    (Sbc, Absolute),    (Inc, Absolute),    (Isb, Absolute),
    /* F0 */ (Beq, Relative),    (Sbc, IndirectY),   (Jam, Implied),     (Isb, IndirectY),
    /* F4 */ (Nop, ZeroPageX),   (Sbc, ZeroPageX),   (Inc, ZeroPageX),   (Isb, ZeroPageX),
    /* F8 */ (Sed, Implied),     (Sbc, AbsoluteY),   (Nop, Implied),     (Isb, AbsoluteY),
    /* FC */ (Nop, AbsoluteX),   (Sbc, AbsoluteX),   (Inc, AbsoluteX),   (Isb, AbsoluteX),
];
