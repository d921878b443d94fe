//! Altirra's debugger, but for the commands that the Atari computers offer themselves.

mod channels;
mod code;
mod display;
mod grammar;
mod memory;
mod points;
mod running;
mod session;
mod surveys;
mod symbols;

pub use grammar::{EXPRESSIONS, GRAMMAR, names};

use crate::language::{Word, lacking};

pub const WORDS: &[&[Word]] = &[
    running::WORDS,
    points::WORDS,
    display::WORDS,
    memory::WORDS,
    code::WORDS,
    surveys::WORDS,
    symbols::WORDS,
    session::WORDS,
    channels::WORDS,
    LACKING,
];

const LACKING: &[Word] = &[
    lacking(
        ".antic .bank .basic .basic_dumpline .basic_vars .ciodevs .debugdisplay .diskdumpsec .diskreadsec \
         .dlhistory .dma .dmamap .dumpdlist .gtia .iocb .pia .pokey .sio .tracecio .traceser .tracesio bs da df di",
        "only the Atari computers have it",
    ),
    lacking(
        ".ds1305 .ide .ide_dumpsec .ide_rdsec .ide_wrsec",
        "only an Atari computer with a hard disk has it, and only one with SIDE has a clock",
    ),
    lacking(
        ".basic_dumpstack .basic_rebuildvnt .basic_rebuildvvt .basic_save .diskorder .disktrack .diskwritesec \
         .dmabuf .dumpsnap .fpaccel .loadksym .loadobj .onexeclear .onexelist .onexeload .onexerun \
         .sdx_loadsyms .tape .tapedata dbi si stp",
        "it has not been written",
    ),
    lacking(
        ".covox .ctc .kmkjzide .netpcap .netpcapclose .netstat \
         .pbi .pclink .rapidus .side3 .ultimate .vbxe .vbxe_bl .vbxe_pal .vbxe_traceblits .vbxe_xdl .vbxe_xdlhistory",
        "it is about an expansion that Backporch does not have",
    ),
    lacking(
        "hmp hmr hmt hmu",
        "the validity of bits is not tracked; `origin ADDR` says where a byte came from",
    ),
    lacking(
        ".profile_beginframe .profile_endframe",
        "`profile reset` starts a profile, and `profile` shows it",
    ),
];
