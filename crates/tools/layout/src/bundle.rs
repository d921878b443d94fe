//! The files that come with a layout or a plugin: a folder's, or an archive's.

use backporch_core::{Error, Result};
use backporch_files::archive::Format;
use std::collections::BTreeMap;
use std::fs::File;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// The most that one file, or all of an archive, may take.
const LARGEST: u64 = 256 << 20;

/// Files by name. No name leads out of it.
#[derive(Debug)]
pub enum Bundle {
    /// Those in and below a folder.
    Folder(PathBuf),
    /// Those of an archive, by their paths.
    Archive(BTreeMap<String, Vec<u8>>),
}

impl Bundle {
    /// Opens a folder or an archive. Any other file gives none.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        if path.is_dir() {
            return Ok(Some(Self::Folder(path.into())));
        }
        Self::unpack(path).map_err(|error| error.within(path.display()))
    }

    fn unpack(path: &Path) -> Result<Option<Self>> {
        if !path.metadata()?.is_file() {
            return Ok(None);
        }
        let mut file = File::open(path)?;
        let Some(format) = Format::of_file(&mut file)? else {
            return Ok(None);
        };
        let (mut files, mut room) = (BTreeMap::new(), LARGEST);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        format.walk(&name, file, &mut |mut member| {
            let bytes = member.read(room)?;
            room -= bytes.len() as u64;
            files.insert(member.name.into(), bytes);
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(Some(Self::Archive(files)))
    }

    /// The files with an extension, in order of name. A folder's own folders are not looked in.
    pub fn names(&self, extension: &str) -> Vec<String> {
        let mut names: Vec<String> = match self {
            Self::Archive(files) => files.keys().cloned().collect(),
            Self::Folder(folder) => (folder.read_dir().into_iter().flatten().flatten())
                .filter_map(|entry| entry.file_name().into_string().ok())
                .filter(|name| !name.starts_with("._"))
                .collect(),
        };
        names.retain(|name| backporch_files::has_extension(name, &[extension]));
        names.sort();
        names
    }

    /// A file, whatever the case of its name and whichever slashes that has.
    pub fn read(&self, name: &str) -> Result<Vec<u8>> {
        let parts = name.split(['/', '\\']);
        let parts: Vec<_> = parts.filter(|part| !matches!(*part, "" | ".")).collect();
        if parts.iter().any(|part| *part == ".." || part.contains(':')) {
            return Err(Error::new("it is outside the folder").within(name));
        }
        let (path, missing) = (parts.join("/"), || Error::new("it is missing").within(name));
        match self {
            Self::Folder(folder) => {
                let path = backporch_files::find(folder, &path).ok_or_else(missing)?;
                backporch_files::read(&path, LARGEST)
            }
            Self::Archive(files) => {
                let lower = path.to_lowercase();
                let alike = || files.iter().find(|file| file.0.to_lowercase() == lower);
                let found = files.get(&path).or_else(|| Some(alike()?.1));
                found.cloned().ok_or_else(missing)
            }
        }
    }
}
