//! A place to run the binary.

use backporch_emulator::{catalogue, firmware};
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

pub const BINARY: &str = env!("CARGO_BIN_EXE_backporch");

/// An empty folder in which commands are run. A command line is split at its spaces.
pub struct Desk(pub tempfile::TempDir, Option<&'static str>);

impl Desk {
    /// One at which command lines are whole.
    pub fn plain() -> Self {
        Self(tempfile::tempdir().unwrap(), None)
    }

    /// One at which every command line starts with the same word.
    pub fn for_command(name: &'static str) -> Self {
        Self(tempfile::tempdir().unwrap(), Some(name))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn get(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.get(name)).unwrap()
    }

    /// Everything in a folder, hidden or not.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command
            .args(self.1)
            .args(line.split(' ').filter(|word| !word.is_empty()));
        self.confined(command)
    }

    /// A script for `sh`, in which `backporch` is ours.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Command {
        let (mut command, ours) = (
            Command::new("sh"),
            std::path::Path::new(BINARY).parent().unwrap(),
        );
        let path = format!("{}:{}", ours.display(), std::env::var("PATH").unwrap());
        command.args(["-ec", script]).env("PATH", path);
        self.confined(command)
    }

    fn confined(&self, mut command: Command) -> Command {
        command.current_dir(&self.0);
        // No test opens a window on the user's screen, or touches the user's own files.
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
            .env("HOME", self.0.path())
            .env("USERPROFILE", self.0.path())
            .env("APPDATA", self.path("data"))
            .env("XDG_CONFIG_HOME", self.path("config"))
            .env("XDG_DATA_HOME", self.path("data"));
        command
    }

    /// Each of a system's ROMs, and what to use for it whatever is installed: our own, or else a
    /// blank file on the desk. Others' that are built in are used too, unless they are to be `blanked`.
    pub fn own_firmware(&self, system: &str, blanked: bool) -> Vec<(&'static str, String)> {
        let system = catalogue::system(system).unwrap();
        let choose = |role: &'static backporch_core::Firmware| {
            let mut versions = system.firmware.iter();
            match versions.find(|it| it.name == role.name && it.built_in.is_some()) {
                Some(it) if !blanked || it.standing == backporch_core::Standing::StandIn => {}
                _ => {
                    let name = format!("blank-{}.rom", role.size);
                    if !self.path(&name).exists() {
                        self.put(&name, vec![0; role.size]);
                    }
                    return (role.name, name);
                }
            }
            (role.name, "built-in".into())
        };
        firmware::roles(system).map(choose).collect()
    }

    /// The library's start on a system with those.
    pub fn builder(&self, system: &str) -> backporch::Builder {
        let mut builder = backporch::Machine::builder().system(system);
        for (role, file) in self.own_firmware(system, false) {
            let path = Some(self.path(&file)).filter(|it| it.exists());
            builder = builder.rom(role, path.unwrap_or(file.into()));
        }
        builder
    }

    /// Runs a command that must succeed, and gives its standard output.
    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        succeeded(line, self.command(line).output().unwrap())
    }

    /// Runs a command that must exit with `status`, say `cause`, and leave no new file.
    #[track_caller]
    pub fn refuse(&self, line: &str, status: i32, cause: &str) {
        let before = self.list("");
        let output = self.command(line).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{line}: {said}");
        assert!(said.contains(cause), "{line}: {said}");
        assert_eq!(self.list(""), before, "{line}");
    }
}

#[track_caller]
pub fn succeeded(line: &str, output: Output) -> String {
    assert!(
        output.status.success(),
        "{line}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}
