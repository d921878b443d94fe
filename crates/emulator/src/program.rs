//! What the user asked to run, and what that turns out to be.

use crate::catalogue::{self, SYSTEMS};
use crate::firmware;
use crate::hard_disk::{self, HardDisk};
use crate::media::{Found, blank, find_media, folder};
use backporch_core::{Error, Medium, Options, Result, Setup, System};
use backporch_files::outer_file;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const LARGEST_PATCH: u64 = 64 << 20;

/// Files and options, as a command line gives them.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Each goes in the slot that suits it.
    pub files: Vec<PathBuf>,
    /// Each goes in the slot that is named.
    pub mounts: Vec<(String, PathBuf)>,
    /// The system, unless it is to be found from the files.
    pub system: Option<String>,
    /// Run the system's demo.
    pub demo: bool,
    /// The system's options and the television's.
    pub options: Options,
    /// For whatever the options leave to chance.
    pub seed: u64,
    /// IPS or BPS patches for the first file, in order.
    pub patches: Vec<PathBuf>,
    /// More places in which to look for ROMs, or `NAME=FILE`.
    pub firmware: Vec<PathBuf>,
    /// The slots whose files are to get what the machine writes. Such a file need not exist yet.
    pub write_back: Vec<String>,
    /// The folder for memories that outlast the power. With none they start blank, and are lost.
    pub nvram: Option<PathBuf>,
}

/// A system with its media read and its options checked.
#[derive(Clone)]
pub struct Program {
    /// The system.
    pub system: &'static System,
    /// What it is built from. The options are those that were asked for.
    pub setup: Setup,
    /// What the user may want to know about the files.
    pub notices: Vec<String>,
    /// The file of each slot that is to be written back.
    pub write_back: BTreeMap<String, PathBuf>,
    /// The folder for memories that outlast the power.
    pub nvram: Option<PathBuf>,
    /// The folder of each slot that has one.
    pub folders: BTreeMap<String, PathBuf>,
    /// Each slot that has a file, and that file, in the order in which they were named.
    pub paths: Vec<(String, PathBuf)>,
    pub(crate) hard_disk: Option<Arc<HardDisk>>,
    /// The keys of the options that came from the settings.
    pub(crate) chosen: Vec<String>,
}

impl Request {
    /// Whether this runs a built-in demo.
    pub fn is_demo(&self) -> bool {
        self.demo || (self.files.is_empty() && self.mounts.is_empty() && self.system.is_none())
    }

    /// Reads the files.
    pub fn open(&self) -> Result<Program> {
        let mut system = self.system.as_deref().map(catalogue::system).transpose()?;
        let mut program = Program {
            system: SYSTEMS[0],
            setup: Setup {
                options: self.options.clone(),
                seed: self.seed,
                ..Setup::default()
            },
            notices: Vec::new(),
            write_back: BTreeMap::new(),
            nvram: self.nvram.clone(),
            folders: BTreeMap::new(),
            paths: Vec::new(),
            hard_disk: None,
            chosen: Vec::new(),
        };
        let files = self.files.iter().map(|path| (None, path));
        let mounts = self.mounts.iter();
        let mounts = mounts.map(|(slot, path)| (Some(slot.to_lowercase()), path));
        // A hard disk does not say which system it is for, so the others go first.
        let (hard_disks, others): (Vec<_>, _) = files.chain(mounts).partition(|it| match it {
            (Some(slot), _) => slot == Setup::HARD,
            (None, path) => hard_disk::is_named_as_one(path),
        });
        for (slot, path) in others {
            let found = self.find(path, system, slot.as_deref(), &mut program.notices)?;
            program.system = system.get_or_insert(found.system);
            let slot = slot.unwrap_or_else(|| found.slot.into());
            self.insert(&mut program, slot, path, found)?;
        }
        for (_, path) in hard_disks {
            hard_disk::check_slot(system, program.hard_disk.is_some())
                .map_err(|it| it.within(path.display()))?;
            self.attach_hard_disk(&mut program, path)?;
        }
        let system = system.unwrap_or(program.system);
        program.system = system;
        if self.is_demo() {
            let demo = (system.demo)();
            let slot = (system.recognise)(&demo).1;
            program.setup.media.insert(slot.into(), demo);
        }
        self.patches.iter().try_for_each(|it| program.patch(it))?;
        program.setup.options.check(&catalogue::options(system))?;
        let is_empty = |slot: &&String| !program.write_back.contains_key(&slot.to_lowercase());
        if let Some(slot) = self.write_back.iter().find(is_empty) {
            let message = format!("there is no file in the slot `{slot}` to write back");
            let slots = system.slots.join(", ");
            let hint = format!("name one with --mount; the slots are {slots}");
            return Err(Error::misuse(message).with_hint(hint));
        }
        program.setup.firmware = firmware::gather(system, &self.firmware, &mut program.notices)?;
        Ok(program)
    }

    fn is_written(&self, slot: &str) -> bool {
        let mut written = self.write_back.iter();
        written.any(|it| it.eq_ignore_ascii_case(slot))
    }

    /// What a path stands for: a folder, a blank medium that is to be written, or what is in a file.
    fn find(
        &self,
        path: &Path,
        system: Option<&'static System>,
        slot: Option<&str>,
        notices: &mut Vec<String>,
    ) -> Result<Found> {
        let new = match slot.filter(|_| path.is_dir()) {
            Some(slot) if self.is_written(slot) => {
                let error = Error::misuse("a folder cannot be written back");
                return Err(error.within(path.display()));
            }
            Some(slot) => folder(path, system, slot),
            None => blank(path, system).filter(|it| self.is_written(slot.unwrap_or(it.slot))),
        };
        new.map_or_else(|| first_medium(path, system, notices), Ok)
    }

    fn insert(&self, program: &mut Program, slot: String, path: &Path, found: Found) -> Result<()> {
        let System { title, slots, .. } = program.system;
        if !slots.contains(&slot.as_str()) {
            return Err(Error::misuse(format!("the {title} has no slot `{slot}`"))
                .with_hint(format!("its slots are {}", slots.join(", "))));
        }
        if let Some(other) = program.setup.media.get(&slot) {
            let message = format!("{} is already in the slot `{slot}`", other.name);
            return Err(Error::misuse(message)
                .within(path.display())
                .with_hint("name one of them at a time"));
        }
        if self.is_written(&slot) {
            if found.member.is_some() {
                return Err(Error::misuse("a file in an archive cannot be written back")
                    .within(path.display())
                    .with_hint("unpack it first"));
            }
            program.write_back.insert(slot.clone(), path.into());
        }
        if found.medium.is_folder() {
            program.folders.insert(slot.clone(), path.into());
        }
        program.paths.push((slot.clone(), path.into()));
        program.setup.media.insert(slot, found.medium);
        Ok(())
    }

    fn attach_hard_disk(&self, program: &mut Program, path: &Path) -> Result<()> {
        let slot = Setup::HARD;
        let disk = Arc::new(HardDisk::open(path, &mut program.notices)?);
        program.setup.media.insert(slot.into(), disk.medium()?);
        program.setup.hard_disk = Some(disk.clone());
        program.hard_disk = Some(disk);
        if self.is_written(slot) {
            program.write_back.insert(slot.into(), path.into());
        }
        program.paths.push((slot.into(), path.into()));
        Ok(())
    }
}

fn first_medium(
    path: &Path,
    system: Option<&'static System>,
    notices: &mut Vec<String>,
) -> Result<Found> {
    let mut found = find_media(path, system)?;
    if let [first, second, ..] = &found[..] {
        let [first, second] = [first, second].map(|it| it.member.as_deref().unwrap_or_default());
        notices.push(format!(
            "{} holds {} programs, and this is {first}; name another as {}",
            path.display(),
            found.len(),
            outer_file(path).join(second).display()
        ));
    }
    Ok(found.swap_remove(0))
}

impl Program {
    /// Applies a patch's file to the medium that was named first.
    fn patch(&mut self, path: &Path) -> Result<()> {
        let first = self.paths.first();
        let medium = first.and_then(|(slot, _)| self.setup.media.get_mut(slot));
        let medium = medium.ok_or(Error::misuse("there is no file to patch"))?;
        let patch = backporch_files::read(path, LARGEST_PATCH)?;
        let patched = backporch_files::patch::apply(&patch, &medium.bytes);
        medium.bytes = patched.map_err(|it| it.within(path.display()))?.into();
        Ok(())
    }

    /// Its first file, or the archive that holds that.
    pub fn path(&self) -> Option<PathBuf> {
        Some(outer_file(&self.paths.first()?.1).into())
    }

    /// The medium that was named first, or else the demo.
    pub fn medium(&self) -> Option<&Medium> {
        let media = &self.setup.media;
        let named = self.paths.first().and_then(|(slot, _)| media.get(slot));
        named.or(media.values().next())
    }

    /// That medium's SHA-1, by which the settings know it.
    pub fn game(&self) -> String {
        let sha1 = |medium| crate::sha1((self.system.identity)(medium));
        self.medium().map_or(self.system.name.into(), sha1)
    }

    /// Its name, or else the system's.
    pub fn title(&self) -> &str {
        self.medium().map_or(self.system.title, Medium::stem)
    }
}
