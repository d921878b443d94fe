//! Reading and writing the settings' file.

use super::Settings;
use crate::folders;
use backporch_core::{Error, Result};
use std::path::{Path, PathBuf};

const LARGEST: u64 = 4 << 20;

/// The writing of a change, which any thread may do.
pub type Saving = Box<dyn FnOnce() -> Result<()> + Send>;

/// Where the settings are kept. The default keeps them nowhere.
#[derive(Clone, Debug, Default)]
pub struct SettingsFile {
    path: Option<PathBuf>,
    /// What it held when it was read, with the changes since.
    pub settings: Settings,
    /// Why it could not be read. Such a file is never written over.
    pub trouble: Option<Error>,
}

impl SettingsFile {
    /// The one in the platform's folder.
    pub fn usual() -> Self {
        folders::config("settings.toml").map_or_else(|_| Self::default(), Self::read)
    }

    /// Reads one. If there is none, everything has its default.
    pub fn read(path: PathBuf) -> Self {
        let text = match path.exists() {
            true => backporch_files::text::read(&path, LARGEST),
            false => Ok(String::new()),
        };
        let settings = text.and_then(|text| {
            toml::from_str(&text).map_err(|error: toml::de::Error| {
                let before = error.span().and_then(|it| text.get(..it.start));
                let line = before.unwrap_or_default().matches('\n').count() + 1;
                Error::new(error.message().trim()).within(format!("{}:{line}", path.display()))
            })
        });
        let advise = |error: Error| {
            let hint =
                "the file is left as it is, and no setting is used or saved until it is mended";
            match error.to_string().contains("unknown field") {
                true => error.with_hint(format!(
                    "that is misspelt, or is from a newer Backporch; {hint}"
                )),
                false => error.with_hint(hint),
            }
        };
        Self {
            trouble: settings.clone().err().map(advise),
            settings: settings.unwrap_or_default(),
            path: Some(path),
        }
    }

    /// Changes the settings. Gives the way to save that, unless they are kept nowhere.
    pub fn change(&mut self, change: impl Fn(&mut Settings) + Send + 'static) -> Option<Saving> {
        change(&mut self.settings);
        self.settings.tidy();
        let path = self.path.clone()?;
        Some(Box::new(move || {
            save(&path, change).map_err(|error| error.within("the change is not saved"))
        }))
    }
}

/// The file is read again, so that what an editor or another window has put in it is not lost.
fn save(path: &Path, change: impl Fn(&mut Settings)) -> Result<()> {
    let old = SettingsFile::read(path.into());
    old.trouble.map_or(Ok(()), Err)?;
    let mut settings = old.settings.clone();
    change(&mut settings);
    settings.tidy();
    if settings == old.settings {
        return Ok(());
    }
    let text = toml::to_string(&settings).map_err(Error::new)?;
    backporch_files::make_folder_for(path)?;
    backporch_files::write(path, text.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "[general]\nvolume = 50\ncrt = true\n\n[systems.a2600.options]\nregion = \"pal\"\n\n\
        [games.abc]\nvolume = 20\n\n[games.abc.controls.\"p1.fire\"]\nkeys = \"Ctrl+Z or Pad1.South\"\nautofire = 10\n";

    fn file(text: &str) -> (tempfile::TempDir, SettingsFile) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("settings.toml");
        std::fs::write(&path, text).unwrap();
        (folder, SettingsFile::read(path))
    }

    fn written(file: &SettingsFile) -> String {
        std::fs::read_to_string(file.path.as_ref().unwrap()).unwrap()
    }

    #[test]
    fn a_games_choices_go_over_its_systems_and_are_written_as_they_were_read() {
        let (_folder, mut file) = file(&format!("\u{feff}{}", TEXT.replace('\n', "\r\n")));
        let [own, other] = ["abc", "def"].map(|game| file.settings.choices("a2600", game));
        assert_eq!(
            (own.volume, own.crt, other.volume),
            (Some(20), Some(true), Some(50))
        );
        assert_eq!((&*own.options["region"], other.controls.len()), ("pal", 0));
        file.change(|it| it.general.volume = Some(51)).unwrap()().unwrap();
        assert_eq!(written(&file), TEXT.replace("50", "51"));
    }

    #[test]
    fn a_change_keeps_what_has_been_put_in_the_file_since_it_was_read() {
        let (_folder, mut file) = file(TEXT);
        let edited = TEXT.replace("pal", "secam");
        std::fs::write(file.path.as_ref().unwrap(), &edited).unwrap();
        file.change(|it| it.general.volume = Some(51)).unwrap()().unwrap();
        assert_eq!(written(&file), edited.replace("50", "51"));
    }

    #[test]
    fn a_broken_file_is_reported_by_its_line_and_kept() {
        let text = TEXT.replace("South", "Soth");
        let (_folder, mut file) = file(&text);
        let trouble = file.trouble.clone().unwrap().to_string();
        assert!(
            trouble.ends_with("settings.toml:12: there is no key `Pad1.Soth`"),
            "{trouble}"
        );
        assert!(file.change(|it| it.general.crt = Some(true)).unwrap()().is_err());
        assert_eq!(written(&file), text);
    }
}
