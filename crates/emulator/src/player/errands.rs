//! The thread that reads and writes files while another plays.

use super::Update;
use super::runner::Message;
use crate::settings::Saving;
use crate::stored::{Header, State, Stored};
use crate::{Copies, Image, Scene, Written, folders, sha1};
use backporch_core::{Error, Result};
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::thread::JoinHandle;

pub enum Errand {
    SaveSlot(u8, State),
    LoadSlot(u8, Header),
    /// The program's name, its picture, and the scene around that.
    Screenshot(String, Image, Option<Scene>),
    SaveSettings(Saving),
    Keep(Written),
}

/// Runs errands in order, so that a slot that is saved and then loaded is the one just saved.
pub struct Errands {
    queue: Sender<Errand>,
    thread: JoinHandle<()>,
}

impl Errands {
    pub fn start(results: Sender<Message>) -> Self {
        let (queue, errands) = mpsc::channel();
        let thread = std::thread::spawn(move || {
            let mut copies = Copies::default();
            for errand in errands {
                let failure = |error| Some(Message::Report(Update::Failed(error)));
                if let Some(message) = run(errand, &mut copies).unwrap_or_else(failure) {
                    let _ = results.send(message);
                }
            }
        });
        Self { queue, thread }
    }

    pub fn send(&self, errand: Errand) {
        let _ = self.queue.send(errand);
    }

    /// Waits for those that are left.
    pub fn finish(self) {
        drop(self.queue);
        self.thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
}

fn run(errand: Errand, copies: &mut Copies) -> Result<Option<Message>> {
    let notice = |text| Message::Report(Update::Notice(text));
    Ok(Some(match errand {
        Errand::SaveSlot(slot, state) => {
            backporch_files::write(&slot_path(&state.header, slot)?, &state.to_bytes())?;
            notice(format!("saved to slot {slot}"))
        }
        Errand::LoadSlot(slot, header) => {
            let path = folders::data("states")?.join(slot_name(&header, slot));
            if !path.exists() {
                return Err(Error::new(format!("slot {slot} is empty")));
            }
            Message::Slot(slot, Box::new(State::read(&path)?))
        }
        Errand::Screenshot(title, image, scene) => {
            let path = folders::new_file("screenshots", &title, "png")?;
            backporch_files::write(&path, &image.screenshot(scene.as_ref()).to_plain_png())?;
            notice(format!("saved {}", path.display()))
        }
        Errand::SaveSettings(saving) => return saving().map(|()| None),
        Errand::Keep(written) => return Ok(copies.keep(written)?.map(notice)),
    }))
}

/// A slot's file, in a folder that has been made.
pub fn slot_path(header: &Header, slot: u8) -> Result<PathBuf> {
    Ok(folders::made("states")?.join(slot_name(header, slot)))
}

/// Slots go by the content of the media, so that they follow a file that is renamed or zipped.
fn slot_name(header: &Header, slot: u8) -> String {
    let hashes: Vec<&str> = header
        .media
        .values()
        .map(|label| label.sha1.as_str())
        .collect();
    let hash = if let [only] = hashes[..] {
        only.into()
    } else {
        sha1(hashes.concat().as_bytes())
    };
    format!("{}-{hash}-{slot}.state", header.system)
}
