//! What is shown of a disk. It is worked out off the window's thread and off the playing one.

use crate::link::Link;
use crate::query::{Pace, Query};
use backporch_core::text::grouped;
use backporch_core::{Medium, Result};
use backporch_debugger::typed_path;
use backporch_emulator::disk_file::{DiskFile, Entry, Map};

pub struct Survey {
    /// The drive that it is in, if it is not an image's file.
    pub drive: Option<&'static str>,
    /// Its name for people.
    pub title: String,
    /// Its format, its shape and so on.
    pub facts: String,
    pub notices: Vec<String>,
    pub map: Map,
    /// What its file system says of itself, and its files.
    pub directory: Result<(String, Vec<Entry>)>,
}

/// A drive, and what it holds.
type Drive = Option<(&'static str, Option<Medium>)>;

impl Survey {
    fn of(name: &str, drive: Drive) -> Result<Self> {
        let (disk, title) = match &drive {
            Some((slot, medium)) => {
                let name = medium.as_ref().map_or("", |it| &it.name);
                let title = format!("{name} in {slot}");
                (DiskFile::in_drive(slot, medium.as_ref())?, title)
            }
            None => {
                let path = typed_path(name);
                (DiskFile::open(&path)?, crate::widgets::file_name(&path))
            }
        };
        let image = &disk.image;
        let facts = [
            Some(image.format.title().into()),
            image.shape().map(|it| it.to_string()),
            image.is_locked.then(|| "write-protected".into()),
        ];
        let directory = image.clone().files().and_then(|files| {
            let (label, free) = files.summary()?;
            let free = format!("{} bytes free", grouped(free as u64));
            let parts = [files.title(), &label, &free].into_iter();
            let parts = Vec::from_iter(parts.filter(|it| !it.is_empty()));
            Ok((parts.join(" · "), files.list()?))
        });
        Ok(Self {
            drive: drive.map(|it| it.0),
            title,
            facts: Vec::from_iter(facts.into_iter().flatten()).join(" · "),
            notices: image.notices.clone(),
            map: disk.map(),
            directory,
        })
    }
}

/// A disk as a command names it, and how often it has been opened or changed.
pub type Wanted = (String, u64);

/// It follows a drive as the machine writes, and reads a file again when it is told to.
#[derive(Default)]
pub struct Surveyor {
    drive: Query<Wanted, (Wanted, Drive)>,
    survey: Query<(Wanted, Drive), (String, Result<Survey>)>,
}

impl Surveyor {
    pub fn update(&mut self, link: &Link, wanted: &Wanted) {
        let asked = wanted.clone();
        let key = self
            .drive
            .ask(&link.asker, Pace::Live, wanted.clone(), |visit| {
                let emulator = visit.emulator();
                let drive = emulator.drive(&asked.0);
                (asked, drive.map(|slot| (slot, emulator.disk(slot))))
            });
        if let Some(key) = key {
            let ((name, _), drive) = key.clone();
            let work = move |()| (name.clone(), Survey::of(&name, drive));
            (self.survey).study(&link.asker, (Pace::Once, key.clone()), |_| (), work);
        }
    }

    /// The last survey, if it is of that disk.
    pub fn of(&self, name: &str) -> Option<&Result<Survey>> {
        let answer = self.survey.answer();
        answer.filter(|it| it.0 == name).map(|it| &it.1)
    }
}
