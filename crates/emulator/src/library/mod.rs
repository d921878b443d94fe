//! The programs in the user's folders, found by a thread of their own.

mod software_lists;

use crate::settings::Shelves;
use crate::{Found, find_media, sha1};
use backporch_core::FactValue;
use software_lists::SoftwareLists;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, TryRecvError};

/// No program for these systems is larger, packed or not.
const LARGEST_FILE: u64 = 32 << 20;

/// One program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    /// A member of an archive is named as if the archive were a folder.
    pub path: PathBuf,
    /// Its system's name.
    pub system: &'static str,
    /// From a software list, or else its file's name.
    pub title: String,
    /// This and the rest may be empty.
    pub year: String,
    /// Who sold it.
    pub publisher: String,
    /// `NTSC` or `PAL`.
    pub region: String,
    /// A cartridge's board, or else the file's format.
    pub mapper: String,
    /// What it is played with.
    pub controllers: String,
}

impl Entry {
    /// All that is known of it but its title and its path, on a line.
    pub fn facts(&self) -> String {
        let system = crate::catalogue::system(self.system).map_or(self.system, |it| it.title);
        let facts = [
            system,
            &self.year,
            &self.publisher,
            &self.region,
            &self.mapper,
            &self.controllers,
        ];
        Vec::from_iter(facts.into_iter().filter(|it| !it.is_empty())).join(" · ")
    }

    /// Whether it has every word of a search somewhere, in any case.
    pub fn matches(&self, search: &str) -> bool {
        let file = self.path.file_name().unwrap_or_default().to_string_lossy();
        let all = format!("{} {} {} {file}", self.title, self.system, self.facts());
        let (all, search) = (all.to_lowercase(), search.to_lowercase());
        search.split_whitespace().all(|word| all.contains(word))
    }
}

/// What a scan has found so far. Dropping it ends the scan.
#[derive(Default)]
pub struct Library {
    /// In order of title.
    pub entries: Vec<Entry>,
    /// What could not be read.
    pub troubles: Vec<String>,
    findings: Option<Receiver<Result<Entry, String>>>,
}

impl Library {
    /// Starts a scan.
    pub fn scan(shelves: Shelves) -> Self {
        let (sender, findings) = mpsc::channel();
        std::thread::spawn(move || {
            if shelves.folders.is_empty() {
                return;
            }
            let (lists, troubles) = SoftwareLists::read(&shelves.software_lists);
            troubles.into_iter().for_each(|it| _ = sender.send(Err(it)));
            let (mut folders, mut seen) = (shelves.folders, HashSet::new());
            while let Some(folder) = folders.pop() {
                // Links may lead round in a circle.
                if !seen.insert(folder.canonicalize().unwrap_or(folder.clone())) {
                    continue;
                }
                let files = std::fs::read_dir(&folder).map_err(backporch_core::Error::from);
                let files = files
                    .map_err(|it| _ = sender.send(Err(it.within(folder.display()).to_string())));
                for file in files.into_iter().flatten().flatten() {
                    let path = file.path();
                    if file.file_name().as_encoded_bytes().starts_with(b".") {
                        continue;
                    } else if path.is_dir() {
                        folders.push(path);
                    } else if entries(&path, &lists).any(|it| sender.send(Ok(it)).is_err()) {
                        return;
                    }
                }
            }
        });
        Self {
            findings: Some(findings),
            ..Self::default()
        }
    }

    /// Whether more may come.
    pub fn is_scanning(&self) -> bool {
        self.findings.is_some()
    }

    /// Takes in what has been found. Returns whether there was any.
    pub fn update(&mut self) -> bool {
        let count = self.entries.len();
        while let Some(findings) = &self.findings {
            match findings.try_recv() {
                Ok(Ok(entry)) => self.entries.push(entry),
                Ok(Err(trouble)) => self.troubles.push(trouble),
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => self.findings = None,
            }
        }
        if self.entries.len() > count {
            self.entries
                .sort_by_cached_key(|it| (it.title.to_lowercase(), it.path.clone()));
        }
        self.entries.len() > count
    }
}

fn entries(path: &Path, lists: &SoftwareLists) -> impl Iterator<Item = Entry> {
    let is_likely = path
        .metadata()
        .is_ok_and(|it| it.is_file() && it.len() <= LARGEST_FILE);
    let found = is_likely.then(|| find_media(path, None).ok()).flatten();
    (found.into_iter().flatten()).filter_map(move |found| entry(path, &found, lists))
}

fn entry(path: &Path, found: &Found, lists: &SoftwareLists) -> Option<Entry> {
    let Found { medium, system, .. } = found;
    let hashes = [&medium.bytes[..], (system.identity)(medium)].map(sha1);
    let listed = hashes.iter().find_map(|hash| lists.get(hash));
    let facts = (system.describe)(medium).ok()?;
    let fact = |keys: &[&str]| {
        let fact = keys
            .iter()
            .find_map(|key| facts.iter().find(|it| it.key == *key));
        match fact.map(|it| &it.value) {
            Some(FactValue::Text(text)) => text.clone(),
            _ => String::new(),
        }
    };
    let mut entry = listed.cloned().unwrap_or_default();
    entry.path = found
        .member
        .as_ref()
        .map_or(path.into(), |it| path.join(it));
    entry.system = system.name;
    for (field, own) in [
        (&mut entry.title, medium.stem().into()),
        (&mut entry.region, fact(&["region"]).to_uppercase()),
        (&mut entry.mapper, fact(&["mapper", "format"])),
        (&mut entry.controllers, fact(&["port1"])),
    ] {
        if field.is_empty() {
            *field = own;
        }
    }
    Some(entry)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_gets_its_title_from_a_list_or_else_from_its_file() {
        let folder = tempfile::tempdir().unwrap();
        let put = |name: &str, bytes: &[u8]| {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, bytes).unwrap();
        };
        let [cartridge, tape] =
            ["a2600", "spectrum"].map(|it| (crate::catalogue::system(it).unwrap().demo)());
        put("games/deep/x.bin", &cartridge.bytes);
        put(&format!("games/{}", tape.name), &tape.bytes);
        put("games/notes.txt", b"not a program");
        let list = format!(
            r#"<!DOCTYPE softwarelist SYSTEM "softwarelist.dtd"><softwarelist name="a2600"><software name="x">
            <description>Jar &amp; Flies</description><year>1982</year><publisher>Porch</publisher>
            <sharedfeat name="compatibility" value="PAL"/><sharedfeat name="joyport1_default" value="pad"/>
            <part><feature name="slot" value="a26_f8"/><dataarea><rom sha1="{}"/></dataarea></part></software></softwarelist>"#,
            sha1(&cartridge.bytes)
        );
        put("hash/a2600.xml", list.as_bytes());
        let mut library = Library::scan(Shelves {
            folders: ["games", "gone"].map(|it| folder.path().join(it)).into(),
            software_lists: vec![folder.path().join("hash")],
        });
        while library.is_scanning() {
            library.update();
            std::thread::yield_now();
        }
        let [first, second] = &library.entries[..] else {
            panic!("{:?}", library.entries);
        };
        assert_eq!((&*first.title, first.system), (tape.stem(), "spectrum"));
        assert_eq!(second.title, "Jar & Flies");
        assert!(second.matches("pal F8 paddles 1982") && !first.matches("jar"));
        assert!(library.troubles[0].contains("gone"));
    }
}
