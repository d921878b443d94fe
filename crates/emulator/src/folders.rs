//! Where the user's own files are kept.

use backporch_core::{Error, Result};
use etcetera::BaseStrategy;
use std::path::PathBuf;

fn places() -> Result<impl BaseStrategy> {
    etcetera::base_strategy::choose_native_strategy()
        .map_err(|_| Error::new("there is no home folder to keep files in"))
}

/// A file in the platform's place for a program's settings. It may not exist yet.
pub fn config(name: &str) -> Result<PathBuf> {
    Ok(places()?.config_dir().join("backporch").join(name))
}

/// A folder in the platform's place for a program's data. It may not exist yet.
pub fn data(name: &str) -> Result<PathBuf> {
    Ok(places()?.data_dir().join("backporch").join(name))
}

/// The same, made if need be.
pub fn made(name: &str) -> Result<PathBuf> {
    let folder = data(name)?;
    backporch_files::make_folder(&folder).map(|()| folder)
}

/// The first of `stem-001.extension` and so on that is not yet in one of those folders.
pub fn new_file(folder: &str, stem: &str, extension: &str) -> Result<PathBuf> {
    // The name may come from inside an archive, so only its harmless characters are kept.
    let harmless = |it: char| if it.is_alphanumeric() { it } else { '-' };
    let [stem, extension] =
        [stem, extension].map(|it| String::from_iter(it.chars().take(48).map(harmless)));
    let folder = made(folder)?;
    let mut paths = (1..).map(|number| folder.join(format!("{stem}-{number:03}.{extension}")));
    Ok(paths.find(|path| !path.exists()).unwrap_or_default())
}
