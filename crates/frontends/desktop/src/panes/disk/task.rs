//! What the explorer is asked to do to a disk, and the commands for that.

use crate::link::line;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Deed {
    #[default]
    Open,
    New,
    Get,
    Put,
    Delete,
    Convert,
}

/// A deed, and what the user has filled in for it.
#[derive(Clone, Default)]
pub struct Task {
    pub deed: Deed,
    /// The host's file or folder as it was typed, unless a dialog has given some.
    pub typed: String,
    pub picked: Vec<String>,
    /// A new disk's label, or a file's path on the disk.
    pub name: String,
    /// A new disk's kind, if not the usual one.
    pub kind: Option<&'static str>,
    /// Where a file loads.
    pub address: String,
    pub may_replace: bool,
    pub may_lose: bool,
}

impl Task {
    /// The first of the host's files.
    pub fn path(&self) -> &str {
        self.picked.first().map_or(self.typed.trim(), |it| it)
    }

    /// `disk` is the one that is open, and `marked` are its files that are marked, in order.
    pub fn lines(&self, disk: &str, marked: &[&str]) -> Vec<String> {
        let command = |name: &str, arguments: &[&str]| {
            let switches = [("-f,", self.may_replace), ("-l,", self.may_lose)].into_iter();
            let switches = String::from_iter(switches.filter(|it| it.1).map(|it| it.0));
            line(name, arguments).replacen(' ', &format!(" {switches}"), 1)
        };
        let (path, name) = (self.path(), self.name.trim());
        vec![match self.deed {
            Deed::Open => return Vec::new(),
            Deed::New => command("disknew", &[path, self.kind.unwrap_or_default(), name]),
            Deed::Get => command("diskget", &[&[disk, path], marked].concat()),
            Deed::Convert => command("diskconvert", &[disk, path]),
            // What a folder holds is listed after it, and must go first.
            Deed::Delete => {
                let names = marked.iter().rev().copied();
                command("diskrm", &Vec::from_iter([disk].into_iter().chain(names)))
            }
            Deed::Put if self.picked.len() > 1 => {
                let folder = format!("{}/", name.trim_end_matches('/'));
                let put =
                    |path: &String| line("diskput", &[disk, path, &folder, self.address.trim()]);
                return self.picked.iter().map(put).collect();
            }
            Deed::Put => command("diskput", &[disk, path, name, self.address.trim()]),
        }]
    }

    /// What there is to say when that has been done.
    pub fn report(&self) -> String {
        match self.deed {
            Deed::Open | Deed::New => String::new(),
            Deed::Get => format!("Copied to {}", self.path()),
            Deed::Put => "Copied to the disk".into(),
            Deed::Delete => "Deleted".into(),
            Deed::Convert => format!("Wrote {}", self.path()),
        }
    }
}
