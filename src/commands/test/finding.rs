//! Finding the files of tests.

use backporch_core::{Error, Result};
use std::path::{Path, PathBuf};

/// Other Lua files may be modules that tests share, or scripts.
fn is_test(path: &Path) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    name.strip_suffix(".lua").is_some_and(|stem| {
        let mut words = stem.split(['_', '-', '.']);
        let ends = [words.next(), words.next_back()];
        ends.iter()
            .any(|word| matches!(word, Some("test" | "tests" | "spec")))
    })
}

/// Hidden folders and links to folders are not looked in.
fn walk(folder: &Path, found: &mut Vec<PathBuf>) -> Result<()> {
    let entries = folder
        .read_dir()
        .map_err(|error| Error::from(error).within(folder.display()))?;
    let mut entries: Vec<_> = entries.flatten().collect();
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|it| it.is_dir()) {
            walk(&path, found)?;
        } else if backporch_files::has_extension(&path, &["lua"]) {
            found.push(path.strip_prefix(".").unwrap_or(&path).into());
        }
    }
    Ok(())
}

/// Each file that is named, and those in each folder, once.
pub fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let metadata = path
            .metadata()
            .map_err(|error| Error::from(error).within(path.display()))?;
        if !metadata.is_dir() {
            files.push(path.clone());
            continue;
        }
        let mut found = Vec::new();
        walk(path, &mut found)?;
        // A folder that was named, and in which no name says which are tests, holds nothing else.
        if found.iter().any(|it| is_test(it)) || path == Path::new(".") {
            found.retain(|it| is_test(it));
        }
        if found.is_empty() {
            return Err(
                (Error::new("there are no tests in it").within(path.display()))
                    .with_hint("a test's file is named test_NAME.lua or NAME_test.lua"),
            );
        }
        files.extend(found);
    }
    let mut seen = std::collections::HashSet::new();
    files.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    Ok(files)
}
