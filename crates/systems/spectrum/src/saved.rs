//! What a saved state holds, and what a loaded one is checked for.

use crate::basic::teletype::Teletype;
use crate::basic::typist::Typist;
use crate::board::Frame;
use crate::listener::Listener;
use crate::sound::AY_TICK;
use crate::spectrum::Spectrum;
use crate::ula::Ula;
use crate::{deck, disks, divide, keyboard, playback, trainers};
use backporch_chips::ay::Ay;
use backporch_chips::midi::MidiOut;
use backporch_core::{Clock, Result, state};
use backporch_z80::Cpu;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::collections::BTreeMap;

#[derive(Serialize, Deserialize)]
struct Saved {
    cpu: Cpu,
    t: u32,
    frame: Frame,
    ram: ByteBuf,
    paging: u8,
    patches: BTreeMap<u32, u8>,
    ula: Ula,
    ay: Ay,
    keys: keyboard::Held,
    nmi: bool,
    buttons: u8,
    deck: deck::Transport,
    saved_blocks: Vec<ByteBuf>,
    listener: Listener,
    playback: playback::Progress,
    typist: Typist,
    waited: bool,
    teletype: Teletype,
    trainers: trainers::Switches,
    #[serde(default)]
    special_paging: u8,
    #[serde(default)]
    is_in_dos: bool,
    #[serde(default)]
    disks: disks::Saved,
    #[serde(default)]
    divide: Option<divide::Saved>,
    #[serde(default)]
    midi: MidiOut,
}

impl Spectrum {
    pub fn encode(&self) -> Vec<u8> {
        let board = &self.board;
        state::encode(&Saved {
            cpu: self.cpu,
            t: self.t,
            frame: board.frame,
            ram: board.memory.ram().to_vec().into(),
            paging: board.memory.paging(),
            patches: self.patches.clone(),
            ula: board.ula.clone(),
            ay: board.ay.clone(),
            keys: board.keyboard.held,
            nmi: self.nmi,
            buttons: self.buttons,
            deck: board.deck.transport,
            saved_blocks: board.deck.saved().map(|it| it.to_vec().into()).collect(),
            listener: self.listener,
            playback: board.playback.progress,
            typist: self.typist.clone(),
            waited: board.waited,
            teletype: self.teletype.clone(),
            trainers: self.trainers.switches.clone(),
            special_paging: board.memory.special(),
            is_in_dos: board.memory.is_in_dos(),
            disks: board.disks.save(),
            divide: board.divide.as_ref().map(|it| it.save(&board.memory)),
            midi: board.midi.clone(),
        })
    }

    /// This machine's media and options, in a saved state.
    pub fn decode(&self, bytes: &[u8]) -> Result<Self> {
        let (saved, mut copy): (Saved, _) = (state::decode(bytes)?, self.clone());
        let (board, frame) = (&mut copy.board, saved.frame);
        let longest = playback::LONGEST_FRAME * board.timing.frame;
        state::check(frame.start < Clock::LIMIT && saved.t < longest, "the clock")?;
        state::check((1..Clock::LIMIT.0).contains(&frame.number), "the frame")?;
        state::check(saved.ram.len() == board.memory.ram().len(), "RAM's size")?;
        board.frame = frame;
        let now = board.clock(saved.t);

        board.memory.bytes[..self.roms.len()].copy_from_slice(&self.roms);
        board.memory.ram_mut().copy_from_slice(&saved.ram);
        for (&offset, &value) in &saved.patches {
            state::check((offset as usize) < self.roms.len(), "a poke to ROM")?;
            board.memory.bytes[offset as usize] = value;
        }
        board.memory.page(saved.paging);
        board.memory.page_specially(saved.special_paging);
        board.memory.page_dos(saved.is_in_dos);
        board.disks.restore(saved.disks)?;
        match (&mut board.divide, saved.divide) {
            (Some(divide), Some(saved)) => divide.restore(saved, &mut board.memory)?,
            (ours, theirs) => state::check(ours.is_none() && theirs.is_none(), "DivIDE")?,
        }
        saved.midi.check()?;
        board.midi = saved.midi;
        board.memory.move_refresh(saved.cpu.i);
        (board.ula, board.ay, board.ay_ticks) = (saved.ula, saved.ay, now.0 / AY_TICK);
        board.keyboard.hold(saved.keys);
        board.deck.restore(saved.deck, &saved.saved_blocks, now)?;
        (board.playback.progress, board.waited) = (saved.playback, saved.waited);
        let in_frame = board.playback.is_playing() || saved.t < board.timing.frame;
        state::check(in_frame, "the clock")?;

        (copy.cpu, copy.t, copy.patches) = (saved.cpu, saved.t, saved.patches);
        (copy.nmi, copy.buttons, copy.listener) = (saved.nmi, saved.buttons, saved.listener);
        (copy.typist, copy.teletype) = (saved.typist, saved.teletype);
        copy.trainers.switches = saved.trainers;
        Ok(copy)
    }
}
