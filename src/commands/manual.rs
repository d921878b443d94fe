//! `backporch manual`: the reference and the man pages, from the tables that parse the command line.
//!
//! It is for the docs and for packagers, and is left out of the help.

use crate::results;
use backporch_core::Result;
use clap::{Arg, Command};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// Write a man page for each command in this folder, in the place of printing Markdown
    #[arg(long, value_name = "FOLDER")]
    man: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let mut top = super::grammar().disable_help_subcommand(true);
        top.build();
        match self.man {
            Some(folder) => write_man_pages(&top, &folder),
            None => results::print(markdown(&top)),
        }
    }
}

/// A command and all that are under it, each before its own.
fn family(command: &Command) -> Vec<&Command> {
    let shown = command.get_subcommands().filter(|it| !it.is_hide_set());
    std::iter::once(command)
        .chain(shown.flat_map(family))
        .collect()
}

fn write_man_pages(top: &Command, folder: &Path) -> Result<()> {
    backporch_files::make_folder(folder)?;
    for command in family(top) {
        let source = concat!("Backporch ", env!("CARGO_PKG_VERSION"));
        let (page, mut text) = (
            clap_mangen::Man::new(command.clone()).source(source),
            Vec::new(),
        );
        page.render(&mut text)?;
        backporch_files::write(&folder.join(page.get_filename()), &text)?;
    }
    Ok(())
}

fn markdown(top: &Command) -> String {
    let mut page = "# Command line\n\n\
        This page is made from the program's own tables, as `backporch help COMMAND` is. With no command,\n\
        `backporch` is `backporch run`. [Using Backporch](usage.md) has what they all share.\n"
        .to_owned();
    let run = top.find_subcommand("run").map_or(Vec::new(), rows);
    for command in &family(top)[1..] {
        let name = command.get_bin_name().unwrap_or_default();
        let about = command.get_about().unwrap_or_default();
        let level = "#".repeat(name.split(' ').count());
        page += &format!("\n{level} `{name}`\n\n{about}.\n");
        let mut rows = rows(command);
        if command.get_name() != "run" && run.iter().all(|row| rows.contains(row)) {
            rows.retain(|row| !run.contains(row));
            page += "It takes all that `run` does, and these.\n";
        }
        if !rows.is_empty() {
            page += &format!("\n| Argument | Meaning |\n|---|---|\n{}", rows.concat());
        }
    }
    page
}

fn rows(command: &Command) -> Vec<String> {
    let arguments = command.get_arguments();
    let shown = arguments.filter(|it| !it.is_hide_set() && it.get_id() != "help");
    shown.map(row).collect()
}

fn row(argument: &Arg) -> String {
    let names = [
        argument.get_short().map(|short| format!("-{short}")),
        argument.get_long().map(|long| format!("--{long}")),
    ];
    let mut usage = Vec::from_iter(names.into_iter().flatten()).join(", ");
    let mut meaning = argument.get_help().unwrap_or_default().to_string();
    if argument.get_action().takes_values() {
        for value in argument.get_value_names().unwrap_or_default() {
            usage += &format!(" {value}");
        }
        let choices = argument.get_possible_values();
        if !choices.is_empty() {
            let names: Vec<_> = choices.iter().map(|it| it.get_name()).collect();
            meaning += &format!(": {}", names.join(", "));
        }
        if let [default] = argument.get_default_values()
            && !default.is_empty()
        {
            meaning += &format!(". The default is `{}`", default.display());
        }
    }
    let [usage, meaning] = [usage.trim(), &meaning].map(|it| it.replace('|', "\\|"));
    format!("| `{usage}` | {meaning} |\n")
}
