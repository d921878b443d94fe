//! Names and dates, between a disk and the host.

use backporch_core::{Error, Result};
use std::time::{SystemTime, UNIX_EPOCH};

/// A date and a time: year, month, day, hour, minute and second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp(pub [usize; 6]);

impl Default for Stamp {
    fn default() -> Self {
        Self([1980, 1, 1, 0, 0, 0])
    }
}

impl From<SystemTime> for Stamp {
    /// In UTC, within the years that every file system here can hold.
    fn from(time: SystemTime) -> Self {
        let seconds = time.duration_since(UNIX_EPOCH).map_or(0, |it| it.as_secs());
        let seconds = seconds.clamp(315_532_800, 3_471_292_799) as usize;
        let (mut day, mut year, mut month) = (seconds / 86_400, 1970, 0);
        loop {
            let length = match month + 1 {
                2 => 28 + usize::from(year % 4 == 0),
                4 | 6 | 9 | 11 => 30,
                _ => 31,
            };
            if day < length {
                return Self([
                    year,
                    month + 1,
                    day + 1,
                    seconds / 3600 % 24,
                    seconds / 60 % 60,
                    seconds % 60,
                ]);
            }
            (day, year, month) = (day - length, year + (month + 1) / 12, (month + 1) % 12);
        }
    }
}

impl std::fmt::Display for Stamp {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [year, month, day, hour, minute, _] = self.0;
        write!(
            formatter,
            "{year}-{month:02}-{day:02} {hour:02}:{minute:02}"
        )
    }
}

/// A field's text without its padding. A byte that is not ASCII's is written as `%` and its code.
pub fn text(field: &[u8]) -> String {
    let end = field
        .iter()
        .rposition(|it| !matches!(it, 0 | b' '))
        .map_or(0, |it| it + 1);
    let character = |&byte: &u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    field[..end].iter().map(character).collect()
}

/// `NAME.EXT`, from its eleven bytes.
pub fn dotted(field: &[u8]) -> String {
    match [&field[..8], &field[8..11]].map(text) {
        [stem, extension] if extension.is_empty() => stem,
        [stem, extension] => format!("{stem}.{extension}"),
    }
}

/// Some text as a field of a width.
pub fn padded(text: &str, width: usize) -> Vec<u8> {
    let plain = text.chars().map(|it| {
        if matches!(it, ' '..='~') {
            it as u8
        } else {
            b'_'
        }
    });
    plain.chain(std::iter::repeat(b' ')).take(width).collect()
}

/// The eleven bytes for a name of letters, digits and some `others`.
pub fn eight_and_three(name: &str, others: &str) -> Result<Vec<u8>> {
    let capitals = name.to_ascii_uppercase();
    let (stem, extension) = capitals.split_once('.').unwrap_or((&capitals, ""));
    let is_allowed = |it: char| it.is_ascii_alphanumeric() || others.contains(it);
    if !(1..=8).contains(&stem.len())
        || extension.len() > 3
        || !stem.chars().chain(extension.chars()).all(is_allowed)
    {
        return Err(Error::new(format!(
            "a name here has up to eight letters, digits or `{others}`, a dot and three more"
        ))
        .with_hint("give it another with --as"));
    }
    Ok([padded(stem, 8), padded(extension, 3)].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_billion_seconds_ended_on_the_ninth_of_september_2001() {
        let time = UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000);
        assert_eq!(Stamp::from(time), Stamp([2001, 9, 9, 1, 46, 40]));
    }
}
