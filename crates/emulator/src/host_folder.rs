//! A folder as a computer sees it: names of eight letters and three, and nothing outside it.
//!
//! No name from the machine is ever joined to a path but a new file's, which may hold only letters,
//! digits and one dot. Every other is matched against what a folder lists, and links are not listed.

use backporch_core::{FileAnswer, FileRequest};
use std::collections::BTreeMap;
use std::fs::Metadata;
use std::path::{Path, PathBuf};

const STEM: usize = 8;
const EXTENSION: usize = 3;

/// What is in a folder, by its short name.
pub fn entries(folder: &Path) -> std::io::Result<BTreeMap<String, (PathBuf, Metadata)>> {
    let listed = folder.read_dir()?.flatten().filter_map(|it| {
        Some((
            it.file_name().to_string_lossy().into_owned(),
            it.path(),
            it.metadata().ok()?,
        ))
    });
    let mut listed: Vec<_> = listed
        .filter(|(name, _, kind)| !name.starts_with('.') && (kind.is_file() || kind.is_dir()))
        .collect();
    // A name that already fits keeps its place.
    listed.sort_by_cached_key(|(name, ..)| (!is_proper(&name.to_ascii_uppercase()), name.clone()));
    let mut entries = BTreeMap::new();
    for (name, path, metadata) in listed {
        if let Some(short) = (0..1000)
            .map(|count| shortened(&name, count))
            .find(|it| !entries.contains_key(it))
        {
            entries.insert(short, (path, metadata));
        }
    }
    Ok(entries)
}

/// A name in capitals and cut to fit. Any but the first of those that come out alike ends in a number.
fn shortened(name: &str, count: u32) -> String {
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    let cut = |part: &str, length| -> String {
        let letters = part.chars().map(|it| {
            if it.is_ascii_alphanumeric() {
                it.to_ascii_uppercase()
            } else {
                '_'
            }
        });
        letters.take(length).collect()
    };
    let number = if count == 0 {
        String::new()
    } else {
        count.to_string()
    };
    let name = format!(
        "{}{number}.{}",
        cut(stem, STEM - number.len()),
        cut(extension, EXTENSION)
    );
    name.trim_end_matches('.').into()
}

fn is_proper(name: &str) -> bool {
    !name.is_empty() && !name.starts_with('.') && shortened(name, 0) == name.trim_end_matches('.')
}

/// Whether a new file may have a name, which it may not if the host keeps that for a device.
fn can_be_new(name: &str) -> bool {
    is_proper(name) && backporch_files::plain_name(name) == name
}

fn matches(pattern: &str, name: &str) -> bool {
    let padded = |name: &str| -> Vec<char> {
        let (stem, extension) = name.split_once('.').unwrap_or((name, ""));
        let part = |part: &str, length| {
            let filler = if part.contains('*') { '?' } else { ' ' };
            Vec::from_iter(
                part.chars()
                    .take_while(|it| *it != '*')
                    .chain(std::iter::repeat(filler))
                    .take(length),
            )
        };
        [part(stem, STEM), part(extension, EXTENSION)].concat()
    };
    padded(pattern)
        .iter()
        .zip(padded(name))
        .all(|(wanted, letter)| *wanted == '?' || *wanted == letter)
}

/// Does what a machine has asked.
pub fn answer(root: &Path, request: &FileRequest) -> FileAnswer {
    carry_out(root, request).unwrap_or_else(|refusal| refusal)
}

fn carry_out(root: &Path, request: &FileRequest) -> Result<FileAnswer, FileAnswer> {
    use FileRequest::*;
    let (List(path) | Read(path) | Create(path) | Write(path, _) | Delete(path) | Rename(path, _)) =
        request;
    let (folders, name) = path.rsplit_once('/').unwrap_or(("", path));
    let mut folder = root.to_owned();
    for step in folders.split('/').filter(|it| !it.is_empty()) {
        let entry = entries(&folder).ok().and_then(|mut it| it.remove(step));
        folder = entry
            .filter(|it| it.1.is_dir())
            .ok_or(FileAnswer::NotFound)?
            .0;
    }
    let entries = entries(&folder).map_err(|_| FileAnswer::NotFound)?;
    let pattern = if name.is_empty() && matches!(request, List(_)) {
        "*.*"
    } else {
        name
    };
    let found: Vec<_> = entries
        .iter()
        .filter(|(short, it)| it.1.is_file() && matches(pattern, short))
        .collect();
    let first = found
        .first()
        .map(|(_, it)| &it.0)
        .ok_or(FileAnswer::NotFound);
    let place_for = |name: &str| match entries.get(name.trim_end_matches('.')) {
        _ if !can_be_new(name) => Err(FileAnswer::BadName),
        Some((path, kind)) if kind.is_file() && !kind.permissions().readonly() => Ok(path.clone()),
        // What is there and is not listed is a link or a device.
        None if folder
            .join(name.trim_end_matches('.'))
            .symlink_metadata()
            .is_err() =>
        {
            Ok(folder.join(name.trim_end_matches('.')))
        }
        _ => Err(FileAnswer::Refused),
    };
    let is_done = match request {
        List(_) => {
            return Ok(FileAnswer::Files(
                found
                    .iter()
                    .map(|(name, it)| (name.to_string(), it.1.len()))
                    .collect(),
            ));
        }
        Read(_) => {
            let bytes = backporch_files::read(first?, FileRequest::LARGEST as u64);
            return bytes
                .map(|it| FileAnswer::Done(it.into()))
                .map_err(|_| FileAnswer::Refused);
        }
        Create(_) => backporch_files::Replacement::create(&place_for(name)?).is_ok(),
        Write(_, bytes) => backporch_files::write(&place_for(name)?, bytes).is_ok(),
        Delete(_) => {
            first?;
            found.iter().all(|(_, it)| {
                !it.1.permissions().readonly() && std::fs::remove_file(&it.0).is_ok()
            })
        }
        Rename(_, new) => {
            !entries.contains_key(new) && std::fs::rename(first?, place_for(new)?).is_ok()
        }
    };
    Ok(if is_done {
        FileAnswer::Done(Default::default())
    } else {
        FileAnswer::Refused
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use FileRequest::*;

    fn done(text: &str) -> FileAnswer {
        FileAnswer::Done(text.as_bytes().to_vec().into())
    }

    #[test]
    fn long_names_are_cut_to_fit_and_never_take_the_place_of_one_that_does() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a long name.text", "a_long_n.tex", ".hidden", "README"] {
            std::fs::write(folder.path().join(name), name).unwrap();
        }
        let names = Vec::from_iter(entries(folder.path()).unwrap().into_keys());
        assert_eq!(names, ["A_LONG_1.TEX", "A_LONG_N.TEX", "README"]);
        assert_eq!(
            answer(folder.path(), &Read("A_LONG_N.TEX".into())),
            done("a_long_n.tex")
        );
        assert_eq!(answer(folder.path(), &Read("R?A*".into())), done("README"));
    }

    #[test]
    fn nothing_outside_the_folder_can_be_reached() {
        let outside = tempfile::tempdir().unwrap();
        let (root, secret) = (outside.path().join("ROOT"), outside.path().join("SECRET"));
        std::fs::create_dir(&root).unwrap();
        std::fs::write(&secret, "kept").unwrap();
        #[cfg(unix)]
        for (name, target) in [("LINK", &*secret), ("UP", outside.path())] {
            std::os::unix::fs::symlink(target, root.join(name)).unwrap();
        }
        std::fs::write(root.join("OWN"), "").unwrap();
        let names = ["../SECRET", "..", "UP/SECRET", secret.to_str().unwrap()];
        for name in names
            .into_iter()
            .chain(cfg!(unix).then_some("LINK"))
            .map(String::from)
        {
            let renaming = Rename("OWN".into(), name.clone());
            for request in [
                Read(name.clone()),
                Write(name.clone(), Default::default()),
                Delete(name),
                renaming,
            ] {
                assert!(
                    !matches!(answer(&root, &request), FileAnswer::Done(_)),
                    "{request:?}"
                );
            }
        }
        assert_eq!(std::fs::read(secret).unwrap(), b"kept");
    }
}
