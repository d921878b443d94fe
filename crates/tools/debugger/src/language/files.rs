//! The files that commands name. Every write goes through here.

use crate::Session;
use crate::fault::{Fault, Outcome, Span};
use backporch_files::Log;
use std::path::{Path, PathBuf};

/// The most that is read from a script, a listing or a file of bytes.
pub const LARGEST: u64 = 64 << 20;

/// A path as it is typed, in which `~` is the user's home.
pub fn typed_path(text: &str) -> PathBuf {
    match (Path::new(text).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}

impl Session<'_> {
    /// The file that an argument names.
    pub(crate) fn path(&self, name: Span<'_>) -> PathBuf {
        typed_path(name.text)
    }

    /// A file to read. A script's may be beside it, and named as on another computer.
    pub(crate) fn input(&self, name: Span<'_>) -> PathBuf {
        let path = self.path(name);
        let folder = self.manner.file.as_deref().and_then(Path::parent);
        let beside = || backporch_files::find(folder.unwrap_or(Path::new("")), name.text);
        match path.exists() {
            true => path,
            false => beside().unwrap_or(path),
        }
    }

    pub(crate) fn read_file(&self, name: Span<'_>) -> Outcome<Vec<u8>> {
        backporch_files::read(&self.input(name), LARGEST).map_err(|error| name.blame(error))
    }

    pub(crate) fn read_text(&self, path: &Path) -> Outcome<String> {
        Ok(backporch_files::text::read(path, LARGEST)?)
    }

    /// The program's name without its ending.
    pub(crate) fn stem(&self) -> String {
        let media = self.host.media().into_iter();
        let mut names = media.filter_map(|(_, medium)| Some(medium?.stem().to_owned()));
        // The name may come from inside an archive.
        names
            .next()
            .map_or("program".into(), |name| name.replace(['/', '\\'], "_"))
    }

    /// The file that is named, or else one in the present folder that is named after the program.
    pub(crate) fn output(&self, name: Option<Span<'_>>, ending: &str) -> PathBuf {
        let usual = || format!("{}{ending}", self.stem()).into();
        name.map_or_else(usual, |name| self.path(name))
    }

    /// The same, beside the program.
    pub(crate) fn beside_program(&self, name: Option<Span<'_>>, ending: &str) -> PathBuf {
        let program = self.host.program_path().filter(|_| name.is_none());
        let folder = program.as_deref().and_then(Path::parent);
        folder
            .unwrap_or(Path::new(""))
            .join(self.output(name, ending))
    }

    /// The first name that no file has, among those with a number before the ending.
    pub(crate) fn fresh_output(&self, ending: &str) -> PathBuf {
        let mut paths = (1..).map(|number| self.output(None, &format!("-{number:03}{ending}")));
        paths.find(|path| !path.exists()).unwrap_or_default()
    }

    pub(crate) fn permit_writing(&self) -> Outcome {
        match self.manner.may_write {
            true => Ok(()),
            false => Err(Fault::new(
                "a script that was found beside the program cannot write files",
            )
            .hint("name it with --commands to trust it")),
        }
    }

    fn permit(&self, path: &Path) -> Outcome {
        self.permit_writing()?;
        let real = |path: &Path| std::fs::canonicalize(path).ok();
        match self.host.program_path().and_then(|program| real(&program)) {
            Some(program) if Some(&program) == real(path).as_ref() => {
                let fault = Fault::new(format!("{} is the program itself", path.display()));
                Err(fault.hint("give the file a name of its own"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn write_file(&self, path: &Path, bytes: impl AsRef<[u8]>) -> Outcome {
        self.permit(path)?;
        Ok(backporch_files::write(path, bytes.as_ref())?)
    }

    /// Writes a file, and says so.
    pub(crate) fn save(&mut self, what: &str, path: &Path, bytes: impl AsRef<[u8]>) -> Outcome {
        self.write_file(path, bytes)?;
        self.print(format!("Saved {what} as {}", path.display()));
        Ok(())
    }

    pub(crate) fn open_log(&self, path: &Path, append: bool) -> Outcome<Log> {
        self.permit(path)?;
        Ok(Log::open(path, append)?)
    }
}
