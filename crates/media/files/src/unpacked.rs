//! An archive's files in a temporary folder, for jobs that need to seek in them.

use crate::archive::{Format, Member};
use crate::cannot_write;
use backporch_core::{Error, Result};
use std::fs::{self, File};
use std::io::{BufReader, Write};
use std::ops::ControlFlow;
use std::path::{Component, Path, PathBuf};
use tempfile::TempDir;

/// More than a dozen DVDs.
const MOST_BYTES: u64 = 128 << 30;

/// A folder that holds an archive's files until it is dropped.
pub struct Unpacked(TempDir);

impl Unpacked {
    /// Unpacks `archive` into a hidden folder inside `within`, telling `progress` how many bytes
    /// of a member are done, and of how many. An error from it ends the job.
    pub fn new(
        archive: &Path,
        within: &Path,
        progress: &dyn Fn(u64, u64) -> Result<()>,
    ) -> Result<Self> {
        let folder = tempfile::Builder::new()
            .prefix(".backporch-")
            .tempdir_in(within);
        let unpacked = Self(folder.map_err(|error| cannot_write(within, error.kind().into()))?);
        let walk = || {
            let mut file = File::open(archive)?;
            let format = Format::of_file(&mut file)?
                .ok_or_else(|| Error::new("it is not a zip, 7z, tar or gzip file"))?;
            let name = archive.file_name().unwrap_or_default().to_string_lossy();
            format.walk_up_to(MOST_BYTES, &name, BufReader::new(file), &mut |member| {
                let name = member.name;
                unpacked
                    .add(member, progress)
                    .map_err(|error| error.within(name))?;
                Ok(ControlFlow::Continue(()))
            })
        };
        walk().map_err(|error| error.within(archive.display()))?;
        Ok(unpacked)
    }

    /// Where the files are.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    fn add(&self, member: Member<'_>, progress: &dyn Fn(u64, u64) -> Result<()>) -> Result<()> {
        // A name cannot lead out of the folder.
        let is_plain = |part: &Component| matches!(part, Component::Normal(_));
        let name: PathBuf = Path::new(member.name)
            .components()
            .filter(is_plain)
            .collect();
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(self.path()))?;
        let mut file = File::create_new(path)?;
        let (mut buffer, mut done) = (vec![0; 1 << 17], 0);
        loop {
            let length = member.content.read(&mut buffer)?;
            if length == 0 {
                return Ok(());
            }
            file.write_all(&buffer[..length])?;
            done += length as u64;
            progress(done, member.size.unwrap_or(0).max(done))?;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_climbs_out_stays_inside_and_all_is_removed_afterwards() {
        let folder = tempfile::tempdir().unwrap();
        let archive = folder.path().join("a.zip");
        let mut zip = zip::ZipWriter::new(File::create(&archive).unwrap());
        zip.start_file("../disc/a.cue", zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(b"sheet").unwrap();
        zip.finish().unwrap();

        let unpacked = Unpacked::new(&archive, folder.path(), &|_, _| Ok(())).unwrap();
        assert_eq!(
            fs::read(unpacked.path().join("disc/a.cue")).unwrap(),
            b"sheet"
        );
        drop(unpacked);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
