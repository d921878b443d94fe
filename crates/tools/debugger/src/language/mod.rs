//! From a line of text to the commands in it.

mod aliases;
mod arguments;
mod completion;
mod files;
mod help;
mod output;
mod words;

pub use arguments::{Arguments, quoted, split, unescaped, unquoted};
pub use completion::Vocabulary;
pub use files::typed_path;
pub use help::reference;
pub use words::{Found, Word, lacking, word};

use crate::expression::Radix;
use crate::fault::{Fault, Outcome, Span, plain};
use crate::{Backlog, Dialect, Session};
use backporch_core::tree::SpaceId;
use backporch_files::Log;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// Scripts and aliases may call each other only so deep.
const DEEPEST: usize = 16;

/// Where a line comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// A person at a prompt, for whom an empty line goes on with the last display.
    Prompt,
    /// The command line, a pipe or a program.
    Given,
}

/// What the debugger remembers of its conversation.
pub struct Speech {
    pub dialect: Dialect,
    pub radixes: [Radix; 3],
    pub failed: bool,
    pub quit: bool,
    pub aliases: aliases::Aliases,
    /// Where the next line is to be assembled.
    pub assembling: Option<u32>,
    /// Lines are Lua, until an empty one.
    pub speaks_lua: bool,
    /// The word that an empty line repeats, and the address that it goes on from.
    pub repeats: Option<&'static str>,
    pub next_address: u32,
    /// With none, that is the CPU's.
    pub next_space: Option<SpaceId>,
    /// What Altirra's `.sprintf` made.
    pub formatted: String,
    pub upper_case: bool,
    pub shows_source: bool,
    /// Stella's `save` is run on leaving.
    pub auto_saves: bool,
    /// The files that get what is typed, everything that is said, and `logerror`.
    pub script_log: Option<Log>,
    pub console_log: Option<Log>,
    pub error_log: Option<Log>,
    pub transcript: VecDeque<String>,
    /// For scripts: what has been said, and what `logerror` has.
    pub said: Backlog,
    pub errors: Backlog,
    /// While a front end wants what is said for itself, that.
    pub captured: Option<Vec<(crate::Tone, String)>>,
    /// The command that is running.
    command: String,
    /// The script files that are running.
    scripts: Vec<PathBuf>,
}

impl Speech {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            radixes: [Radix::Hexadecimal, Radix::Hexadecimal, Radix::Mixed],
            failed: false,
            quit: false,
            aliases: Default::default(),
            assembling: None,
            speaks_lua: false,
            repeats: None,
            next_address: 0,
            next_space: None,
            formatted: String::new(),
            upper_case: false,
            shows_source: true,
            auto_saves: false,
            script_log: None,
            console_log: None,
            error_log: None,
            transcript: VecDeque::new(),
            said: Backlog::default(),
            errors: Backlog::default(),
            captured: None,
            command: String::new(),
            scripts: Vec::new(),
        }
    }

    /// How a line from the user is read.
    pub fn typed(&self) -> Manner {
        Manner {
            dialect: self.dialect,
            radix: None,
            file: None,
            may_write: true,
            depth: 0,
        }
    }
}

/// How a line is to be read.
#[derive(Clone)]
pub struct Manner {
    pub dialect: Dialect,
    /// With none, it is whichever the dialect has now.
    pub radix: Option<Radix>,
    /// The script that it is in. A script may use only its own dialect's words.
    pub file: Option<Arc<Path>>,
    /// A script that the user did not name may not write files, nor may anything that it sets up.
    pub may_write: bool,
    depth: usize,
}

/// Text that is kept to be read later, just as it would have been read when it was given.
#[derive(Clone)]
pub struct Script {
    pub text: Arc<str>,
    pub manner: Manner,
    /// It tells the machine to go on.
    pub resumes: bool,
}

impl Session<'_> {
    /// Runs a line, and reports whatever goes wrong.
    pub fn execute(&mut self, line: &str, source: Source) {
        let _ = self.attempt(line, source);
    }

    /// The same for a pane's line. Its failure is given too.
    pub fn order(&mut self, line: &str) -> backporch_core::Result<()> {
        plain(self.for_pane(|it| it.attempt(line, Source::Given)))
    }

    /// A pane's lines are commands, even while the prompt takes assembly or Lua.
    pub(crate) fn for_pane<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let speech = &mut self.state.speech;
        let mode = (
            speech.assembling.take(),
            std::mem::take(&mut speech.speaks_lua),
        );
        let done = work(self);
        (self.state.speech.assembling, self.state.speech.speaks_lua) = mode;
        done
    }

    fn attempt(&mut self, line: &str, source: Source) -> Outcome {
        self.begin();
        let speech = &mut self.state.speech;
        let is_empty = line.trim().is_empty() && speech.assembling.is_none() && !speech.speaks_lua;
        let line = match speech.repeats {
            Some(word) if is_empty && source == Source::Prompt => word,
            _ => line,
        };
        let was_recording = speech.script_log.is_some();
        let typed = format!("{}{line}", self.prompt());
        self.remember(&typed);
        let done = self.run_line(Span::new(line), false).and_then(|_| {
            // Neither the line that starts a recording nor the one that ends it is part of it.
            match self.state.speech.script_log.as_mut() {
                Some(log) if was_recording && !is_empty => {
                    Ok(log.write(&format!("{line}\n")).and_then(|()| log.flush())?)
                }
                _ => Ok(()),
            }
        });
        done.inspect_err(|fault| self.complain(line, None, fault))
    }

    /// Gets ready for something that the user has asked for.
    pub(crate) fn begin(&mut self) {
        self.host.interruption().store(false, Ordering::Relaxed);
        self.manner = self.state.speech.typed();
        self.follow_era();
    }

    /// What to show before the user's line.
    pub fn prompt(&self) -> String {
        match self.state.speech.assembling {
            Some(address) => format!("{address:04X}> "),
            None if self.state.speech.speaks_lua => "lua> ".into(),
            None => format!("{}> ", self.state.speech.dialect),
        }
    }

    pub(crate) fn radix(&self) -> Radix {
        let usual = self.state.speech.radixes[self.manner.dialect as usize];
        self.manner.radix.unwrap_or(usual)
    }

    pub(crate) fn set_radix(&mut self, radix: Radix) {
        self.state.speech.radixes[self.manner.dialect as usize] = radix;
        self.manner.radix = None;
    }

    /// Does something in another manner.
    pub(crate) fn speaking<T>(
        &mut self,
        manner: Manner,
        act: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let depth = self.manner.depth + 1;
        if depth > DEEPEST {
            return Err(Fault::new("scripts and aliases are nested too deeply"));
        }
        let outer = std::mem::replace(&mut self.manner, Manner { depth, ..manner });
        let done = act(self);
        self.manner = outer;
        done
    }

    pub(crate) fn manner_of(&self, dialect: Dialect) -> Manner {
        Manner {
            dialect,
            radix: self.manner.radix.filter(|_| dialect == self.manner.dialect),
            ..self.manner.clone()
        }
    }

    /// Runs the commands of a line until one fails, or with `dry` only checks them. Returns whether
    /// any tells the machine to go on.
    pub(crate) fn run_line(&mut self, line: Span<'_>, dry: bool) -> Outcome<bool> {
        let line = line.trim();
        if let Some(address) = self.state.speech.assembling.filter(|_| !dry) {
            self.state.speech.assembling = match line.is_empty() {
                true => None,
                false => Some(self.assemble(address, line)?),
            };
            return Ok(false);
        }
        // Lua has its own uses for `;`, `,` and `//`.
        let is_lua = self.state.speech.speaks_lua && !dry && !self.state.course.acting;
        let (name, rest) = line.split_word();
        if is_lua || name.is("lua") && !rest.is_empty() {
            self.state.speech.speaks_lua &= !line.is_empty();
            if !dry {
                self.run_lua(if is_lua { line.text } else { rest.text })?;
            }
            return Ok(false);
        }
        for dialect in Dialect::ALL {
            if let Some(rest) = line.strip(&format!("{dialect}:")) {
                return self.speaking(self.manner_of(dialect), |it| it.run_line(rest, dry));
            }
        }
        let mut resumes = false;
        for command in self
            .manner
            .dialect
            .commands(line, self.manner.file.is_some())
        {
            if !self.state.speech.quit {
                resumes |= self.run_command(command, dry)?;
            }
        }
        Ok(resumes)
    }

    fn run_command(&mut self, command: Span<'_>, dry: bool) -> Outcome<bool> {
        let mut command = command;
        if self.manner.dialect == Dialect::Altirra {
            if let Some(rest) = command.strip("`") {
                command = rest;
            } else if let Some((text, may_write)) = self.state.speech.aliases.expand(command) {
                let mut manner = self.manner.clone();
                manner.may_write &= may_write;
                let done = self.speaking(manner, |it| it.run_word(Span::new(&text), dry));
                return done.map_err(|fault| command.blame(fault.error));
            }
        }
        self.run_word(command, dry)
    }

    fn run_word(&mut self, command: Span<'_>, dry: bool) -> Outcome<bool> {
        let (name, rest) = self.manner.dialect.split_name(command);
        let found = self.look_up(name);
        if self.manner.dialect == Dialect::Mame
            && crate::dialects::is_assignment(command, found.is_ok())
        {
            let expression = self.compile(command)?;
            return match dry {
                true => Ok(false),
                false => self.evaluate(&expression).map(|_| false),
            };
        }
        let found = found?;
        let separator = match found.owner {
            Some(owner) => owner.separator(),
            None => self.shared_separator(found.name, rest),
        };
        let arguments = Arguments::read(&found.word, found.name, rest, separator)?;
        let run = |session: &mut Self| {
            if dry {
                return arguments.check(session);
            }
            session.state.speech.repeats = None;
            command.text.clone_into(&mut session.state.speech.command);
            let done = (found.word.run)(session, &arguments);
            session.follow_era();
            session.show_cpu(session.state.visible);
            done
        };
        match found.owner.filter(|owner| *owner != self.manner.dialect) {
            Some(owner) => self.speaking(self.manner_of(owner), run)?,
            None => run(self)?,
        }
        Ok(matches!(found.name, "go" | "g" | "run"))
    }

    /// Keeps text to be read later as it would be now.
    pub(crate) fn keep(&self, text: &str) -> Script {
        Script {
            text: text.into(),
            manner: Manner {
                radix: Some(self.radix()),
                ..self.manner.clone()
            },
            resumes: false,
        }
    }

    /// The command that is running, kept likewise.
    pub(crate) fn keep_command(&self) -> Script {
        self.keep(&self.state.speech.command)
    }

    /// Checks the commands of an action, and keeps them.
    pub(crate) fn action(&mut self, text: Span<'_>) -> Outcome<Script> {
        let inner = unescaped(text, false);
        let plain = unquoted(text);
        let resumes = match inner == plain.text {
            true => self.run_line(plain, true)?,
            false => self
                .run_line(Span::new(&inner), true)
                .map_err(|fault| text.blame(fault.error))?,
        };
        Ok(Script {
            resumes,
            ..self.keep(inner.trim())
        })
    }

    pub(crate) fn run_action(&mut self, script: &Script) -> Outcome {
        let line = Span::new(&script.text);
        let done = self.speaking(script.manner.clone(), |it| it.run_line(line, false));
        done.map(drop)
            .map_err(|fault| fault.error.within(format!("in `{}`", script.text)).into())
    }

    /// Runs each line of a file. One that fails is reported, and the rest still run.
    pub(crate) fn run_script(&mut self, path: &Path, dialect: Dialect) -> Outcome<usize> {
        let text = backporch_files::text::read(path, files::LARGEST)?;
        let identity = std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
        if self.state.speech.scripts.contains(&identity) {
            return Err(Fault::new(format!("{} includes itself", path.display())));
        }
        let manner = Manner {
            file: Some(path.into()),
            radix: None,
            ..self.manner_of(Dialect::of_script(path).unwrap_or(dialect))
        };
        self.state.speech.scripts.push(identity);
        let done = self.speaking(manner, |session| {
            let mut count = 0;
            for (line, number) in backporch_files::text::lines(&text).zip(1..) {
                session.check_interruption()?;
                if session.state.speech.quit {
                    break;
                }
                count += usize::from(!line.trim().is_empty());
                if let Err(fault) = session.run_line(Span::new(line), false) {
                    session.complain(line, Some(format!("{}:{number}", path.display())), &fault);
                }
            }
            Ok(count)
        });
        self.state.speech.scripts.pop();
        (self.state.speech.assembling, self.state.speech.speaks_lua) = (None, false);
        done
    }
}
