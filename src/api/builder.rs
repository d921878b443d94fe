//! Saying what to run.

use crate::{Error, Machine, Result};
use backporch_emulator::Request;
use std::ffi::OsString;
use std::path::Path;

/// What a [`Machine`] is made from. Each method is one of `backporch run`'s options.
///
/// ```
/// let machine = backporch::Machine::builder()
///     .system("a2600")
///     .set("region", "pal")
///     .demo()
///     .build()?;
/// assert_eq!(machine.frame_rate().round(), 50.0);
/// # Ok::<(), backporch::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use = "nothing happens until `build`"]
pub struct Builder(Request);

impl Builder {
    /// Puts a file in the slot that suits it. It may be in a zip, 7z, tar or gz.
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.0.files.push(path.as_ref().into());
        self
    }

    /// Puts a file in a named slot, such as `flop2`.
    pub fn mount(mut self, slot: &str, path: impl AsRef<Path>) -> Self {
        self.0.mounts.push((slot.into(), path.as_ref().into()));
        self
    }

    /// Names the system, such as `spec128`. Without this, it is found from the first file.
    pub fn system(mut self, name: &str) -> Self {
        self.0.system = Some(name.into());
        self
    }

    /// Runs the system's built-in demo, in the place of a file.
    pub fn demo(mut self) -> Self {
        self.0.demo = true;
        self
    }

    /// Sets one of the options that `backporch systems NAME` lists.
    pub fn set(mut self, key: &str, value: &str) -> Self {
        self.0.options.set(key, value);
        self
    }

    /// The seed for whatever the options leave to chance, as `power-on=random` does. It is 0 unless set.
    pub fn seed(mut self, seed: u64) -> Self {
        self.0.seed = seed;
        self
    }

    /// Also looks for the ROMs that Backporch knows in a file or a folder.
    pub fn firmware(mut self, path: impl AsRef<Path>) -> Self {
        self.0.firmware.push(path.as_ref().into());
        self
    }

    /// Uses a file as one of the ROMs that `backporch firmware list` names, whichever version it is.
    /// The path `built-in` is Backporch's own, where it has one.
    pub fn rom(self, name: &str, path: impl AsRef<Path>) -> Self {
        let mut argument = OsString::from(format!("{name}="));
        argument.push(path.as_ref());
        self.firmware(argument)
    }

    /// Reads the files, and powers the machine on. With no file and no system, it runs the 2600's demo.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or is no program, a ROM is missing, or a name or a value is unknown.
    pub fn build(&self) -> Result<Machine> {
        if self.0.demo && !self.0.files.is_empty() {
            let message = "a demo runs in the place of a file, and not with one";
            return Err(Error::of(backporch_core::Error::misuse(message)));
        }
        Machine::power_on(self.0.clone()).map_err(Error::of)
    }
}
