//! A floppy disk in words, for the command line and for the debugger's prompt.

use crate::disk_file::{DiskFile, MARKS, Mark};
use backporch_core::Result;
use backporch_core::text::{grouped, printable};

impl DiskFile {
    /// What it is, and how each of its sectors reads.
    pub fn report(&self) -> String {
        let (image, map) = (&self.image, self.map());
        let (shape, system) = (
            image.shape().map(|it| it.to_string()),
            self.files().ok().map(|it| it.title()),
        );
        let present = MARKS.iter().filter(|it| it.count(&map) > 0);
        let counts: Vec<_> = present
            .map(|it| {
                format!(
                    "{} {} ({})",
                    it.count(&map),
                    it.name.replace('_', " "),
                    it.character
                )
            })
            .collect();
        let mut text = format!(
            "file         {}\nformat       {}{}\nshape        {}\nfile system  {}\nsectors      {}\n\ntrack\n",
            printable(&self.path.to_string_lossy()),
            image.format.title(),
            if image.is_locked {
                ", write-protected"
            } else {
                ""
            },
            shape.as_deref().unwrap_or("unknown"),
            system.unwrap_or("unknown"),
            if counts.is_empty() {
                "none".into()
            } else {
                counts.join(", ")
            },
        );
        let width = map.iter().map(|it| it[0].len()).max().unwrap_or(0);
        for (cylinder, sides) in map.iter().enumerate() {
            let [front, back] = [0, 1].map(|side| match self.is_foreign(cylinder, side) {
                true => "in an unknown format".into(),
                false => String::from_iter(sides[side].iter().map(|it| Mark::of(it.1).character)),
            });
            text += format!("{cylinder:>5}  {front:<width$}  {back}").trim_end();
            text.push('\n');
        }
        text
    }

    /// A line for each of its files, and one for the whole.
    pub fn listing(&self) -> Result<String> {
        let (files, mut text) = (self.files()?, String::new());
        let read = files.list().and_then(|it| Ok((it, files.summary()?)));
        let (entries, (label, free)) = read.map_err(|error| error.within(self.path.display()))?;
        for entry in &entries {
            let size = match entry.is_folder {
                true => "folder".into(),
                false => grouped(entry.size as u64),
            };
            text +=
                format!("{:<24} {size:>9}  {}", printable(&entry.name()), entry.note).trim_end();
            text.push('\n');
        }
        let label = match label.is_empty() {
            true => label,
            false => format!(" `{label}`"),
        };
        let (system, free) = (files.title(), grouped(free as u64));
        Ok(format!(
            "{text}{system} disk{label}, with {free} bytes free\n"
        ))
    }
}
