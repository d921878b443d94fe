//! What a path says, on any host.

use backporch_core::{Error, Result};
use std::path::Path;

/// Whether a name ends with one of these extensions, in any case.
pub fn has_extension(path: impl AsRef<Path>, extensions: &[&str]) -> bool {
    let own = path.as_ref().extension();
    own.is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

/// The archive, if a path names a member as if that were a folder. Otherwise it is the path itself.
pub fn outer_file(path: &Path) -> &Path {
    path.ancestors().find(|it| it.is_file()).unwrap_or(path)
}

/// Whether two paths lead to one file, which need not be there yet.
pub fn is_same(one: &Path, other: &Path) -> bool {
    let resolved = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    // Comparing would open a pipe, and wait for its other end.
    match one.is_file() && other.is_file() {
        true => same_file::is_same_file(one, other).unwrap_or(false),
        false => resolved(one).is_some_and(|one| Some(one) == resolved(other)),
    }
}

/// Makes a folder, and any that it is in. An error names it.
pub fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::from(error).within(format!("cannot make {}", folder.display())))
}

/// Makes the folder that a file is to be in.
pub fn make_folder_for(path: &Path) -> Result<()> {
    path.parent().map_or(Ok(()), make_folder)
}

/// A name from a disk or a machine as one plain part of a path, which leads nowhere else.
pub fn plain_name(name: &str) -> String {
    let is_special = |it: char| it.is_control() || "/\\:*?\"<>|".contains(it);
    let name = name.replace(is_special, "_");
    match name.trim_end_matches(['.', ' ']).is_empty() || cfg!(windows) && is_device(&name) {
        true => format!("_{}", name.replace(' ', "_").trim_end_matches('.')),
        false => name,
    }
}

/// Windows keeps these names for its devices, in every folder and with any extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end();
    match stem.to_ascii_uppercase().as_bytes() {
        b"CON" | b"PRN" | b"AUX" | b"NUL" => true,
        [start @ .., b'0'..=b'9'] => matches!(start, b"COM" | b"LPT"),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_leads_out_of_a_folder() {
        let names = ["..", ".", "", "../x", "/etc", "a\\..\\b", "C:x"].map(plain_name);
        assert_eq!(names, ["_", "_", "_", ".._x", "_etc", "a_.._b", "C_x"]);
    }

    #[test]
    fn only_a_numbered_port_is_one_of_windows_devices() {
        assert!(
            ["nul", "AUX.BAS", "com1.a.b", "CON .X"]
                .into_iter()
                .all(is_device)
        );
        assert!(
            !["COM", "COM12", "AUX1", "CONSOLE"]
                .into_iter()
                .any(is_device)
        );
    }

    #[test]
    fn two_ways_to_a_file_that_is_not_there_yet_are_the_same() {
        let folder = tempfile::tempdir().unwrap();
        let [one, two, other] = ["a", "in/../a", "in/a"].map(|it| folder.path().join(it));
        make_folder_for(&other).unwrap();
        assert!(is_same(&one, &two) && !is_same(&one, &other));
    }
}
