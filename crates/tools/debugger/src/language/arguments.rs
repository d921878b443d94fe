//! Cutting a line into commands, and a command into the arguments that its usage names.

use super::Word;
use crate::fault::{Outcome, Span};
use crate::{Dialect, Session};

/// As the last parameter, these take the rest of the command, separators and all.
const GREEDY: [&str; 6] = ["EXPR", "COND", "TEXT", "FILE", "FOLDER", "ACTION"];

/// These are expressions, and are checked when an action is set.
const VALUES: [&str; 5] = ["EXPR", "COND", "VALUE", "COUNT", "LENGTH"];

pub struct Arguments<'a> {
    /// The name that the command was called by, spelled as in its table.
    pub name: &'static str,
    pub list: Vec<Span<'a>>,
    /// What followed an `L`.
    pub length: Option<Span<'a>>,
    switches: Vec<(Span<'a>, Option<Span<'a>>)>,
    parameters: Vec<&'static str>,
    /// The end of the command.
    end: Span<'a>,
}

/// The parts of a text between separators that are outside brackets and quotes.
pub fn split<'a>(text: Span<'a>, is_separator: impl Fn(char) -> bool) -> Vec<Span<'a>> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0usize);
    let (mut quote, mut last) = (None, ' ');
    for (place, character) in text.text.char_indices() {
        match (quote, character) {
            (Some(_), '"') if last == '\\' => {}
            (Some(open), _) if character == open => quote = None,
            (Some(_), _) => {}
            (None, '"') => quote = Some(character),
            // After a letter, it is an apostrophe or a Z80's other register.
            (None, '\'') if !last.is_alphanumeric() => quote = Some(character),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) if depth == 0 && is_separator(character) => {
                parts.push(text.before(place).after(start).trim());
                start = place + character.len_utf8();
            }
            _ => {}
        }
        last = if last == '\\' && character == '\\' {
            ' '
        } else {
            character
        };
    }
    parts.push(text.after(start).trim());
    parts
}

/// What is inside braces or quotes, if the whole of it is.
pub fn unquoted(text: Span<'_>) -> Span<'_> {
    let pairs = [("{", '}'), ("\"", '"'), ("\\\"", '"'), ("“", '”')];
    let inside = pairs.into_iter().find_map(|(open, close)| {
        let rest = text.strip(open)?;
        let inside = rest.before(rest.text.strip_suffix(close)?.len());
        Some(if close == '}' { inside.trim() } else { inside })
    });
    inside.unwrap_or(text)
}

/// The same, with `\"` as a quote. With `all`, or after Altirra's `\`, `\n` and `\\` count too.
pub fn unescaped(text: Span<'_>, all: bool) -> String {
    let inside = unquoted(text).text;
    if text.text.starts_with('{') {
        return inside.into();
    }
    let all = all || text.text.starts_with("\\\"");
    if !all {
        let is_quoted = inside.len() < text.text.len();
        return with_backslashes(inside, is_quoted, |count, _| count / 2);
    }
    let (mut result, mut characters) = (String::new(), inside.chars());
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            None => result.push(character),
            Some('n') => result.push('\n'),
            Some(escaped @ ('"' | '\\')) => result.push(escaped),
            // MAME drops the escapes that it does not know.
            Some(_) => {}
        }
    }
    result
}

/// Changes the length of each run of backslashes before a quote, and of the last if a quote is to
/// follow it. `new` is told which that is. Other runs stay, for a path's sake.
fn with_backslashes(text: &str, is_quoted: bool, new: fn(usize, bool) -> usize) -> String {
    let piece = |piece: &str| {
        let inside = piece.strip_suffix('"');
        let Some(before) = inside.or(is_quoted.then_some(piece)) else {
            return piece.to_owned();
        };
        let start = before.trim_end_matches('\\');
        let run = "\\".repeat(new(before.len() - start.len(), inside.is_some()));
        format!("{start}{run}{}", &piece[before.len()..])
    };
    text.split_inclusive('"').map(piece).collect()
}

/// A text as one argument, in quotes if it needs them.
pub fn quoted(text: &str) -> String {
    let is_special = |it: char| it.is_whitespace() || ",;\"'“()[]{}".contains(it);
    let is_plain = !text.starts_with(['-', '\\']) && !text.contains(is_special);
    let escape = |count, is_inside| 2 * count + usize::from(is_inside);
    match is_plain {
        true => text.into(),
        false => format!("\"{}\"", with_backslashes(text, true, escape)),
    }
}

impl Dialect {
    pub(super) fn separator(self) -> char {
        if self == Self::Mame { ',' } else { ' ' }
    }

    /// The commands of a line, without its comment.
    pub(super) fn commands(self, line: Span<'_>, in_file: bool) -> Vec<Span<'_>> {
        // At MAME's prompt, `//` with an address and a comment is a command.
        let is_comment = line.text.starts_with(['#', ';'])
            || line.text.starts_with("//") && (in_file || !line.text.contains(','));
        if is_comment {
            return Vec::new();
        }
        let mut line = line;
        if self == Self::Mame && in_file {
            let slashes = split(line, |character| character == '/');
            if let Some(end) = slashes.iter().skip(1).find(|part| part.is_empty()) {
                let end = line.text[..end.at - line.at].rfind('/');
                line = line.before(end.unwrap_or(line.text.len()));
            }
        }
        let mut commands = split(line, |character| character == ';' && self != Self::Stella);
        commands.retain(|command| !command.is_empty());
        commands
    }

    pub(crate) fn first_command(self, line: Span<'_>) -> Span<'_> {
        self.commands(line, true).first().copied().unwrap_or(line)
    }

    /// A command's name, and the rest.
    pub(super) fn split_name(self, command: Span<'_>) -> (Span<'_>, Span<'_>) {
        match self == Self::Altirra && command.text.starts_with(['?', '~']) {
            true => (command.before(1), command.after(1).trim()),
            false => command.split_word(),
        }
    }
}

/// Whether an argument is a length: `L10`, `Lff`, `L$10`, `L(a+b)` or `L>end`.
fn length(argument: Span<'_>) -> Option<Span<'_>> {
    argument.strip("l").filter(|rest| {
        rest.text
            .starts_with(|it: char| it.is_ascii_digit() || "$(>%".contains(it))
            || !rest.is_empty() && rest.text.chars().all(|it| it.is_ascii_hexdigit())
    })
}

impl<'a> Arguments<'a> {
    pub fn read(word: &Word, name: &'static str, rest: Span<'a>, separator: char) -> Outcome<Self> {
        let usage = || format!("it is `{name} {}`", word.usage.replace('=', " "));
        let tokens: Vec<&str> = word
            .usage
            .split([' ', ','])
            .filter(|it| !it.is_empty())
            .collect();
        let is_positional = |token: &&str| !token.starts_with("[-") && !token.contains("L<");
        let mut arguments = Self {
            name,
            list: Vec::new(),
            length: None,
            switches: Vec::new(),
            parameters: tokens.iter().copied().filter(is_positional).collect(),
            end: rest.after(rest.text.len()),
        };
        let mut parts = match separator {
            ' ' => split(rest, char::is_whitespace),
            _ => split(rest, |character| character == separator),
        };
        parts.retain(|part| !part.is_empty() || separator != ' ' && !rest.is_empty());

        let takes_length = tokens.iter().find(|token| token.contains("L<"));
        let mut parts = parts.into_iter();
        while let Some(part) = parts.next() {
            let is_switch = |token: &&&str| {
                let name = token.trim_matches(['[', ']']).split('=').next();
                token.starts_with("[-") && name.is_some_and(|name| part.is(name))
            };
            if let Some(token) = tokens
                .iter()
                .find(is_switch)
                .filter(|_| arguments.list.is_empty())
            {
                let value = token.contains('=').then(|| parts.next());
                let value = value.map(|it| it.ok_or(part.fault("this switch needs a value")));
                arguments.switches.push((part, value.transpose()?));
            } else if let Some(length) = length(part)
                && takes_length.is_some()
                && !arguments.list.is_empty()
                && arguments.length.is_none()
            {
                arguments.length = Some(length);
            } else {
                arguments.list.push(part);
            }
        }

        let (parameters, list) = (&arguments.parameters, &mut arguments.list);
        let last = parameters
            .last()
            .map_or("", |it| it.trim_matches(['[', ']']));
        if let Some(surplus) = list
            .get(parameters.len())
            .filter(|_| !last.ends_with("..."))
        {
            if !GREEDY.contains(&last) || arguments.length.is_some() {
                let fault = surplus.fault(format!("`{name}` takes nothing more"));
                return Err(fault.hint(usage()));
            }
            list.truncate(parameters.len());
            list[parameters.len() - 1] = rest.after(list[parameters.len() - 1].at - rest.at);
        }
        let needed = parameters
            .iter()
            .enumerate()
            .filter(|it| !it.1.starts_with('['));
        let mut missing =
            needed.filter(|(place, _)| list.get(*place).is_none_or(|it| it.is_empty()));
        let lacks_length =
            takes_length.filter(|it| !it.starts_with('[') && arguments.length.is_none());
        match missing.next().map(|it| it.1).or(lacks_length) {
            Some(parameter) => {
                let fault = arguments.end.fault(format!("`{name}` needs {parameter}"));
                Err(fault.hint(usage()))
            }
            None => Ok(arguments),
        }
    }

    /// An argument as it was written, unless it was left out.
    pub fn raw(&self, place: usize) -> Option<Span<'a>> {
        self.list.get(place).copied().filter(|it| !it.is_empty())
    }

    /// The same, without the braces or the quotes around it.
    pub fn get(&self, place: usize) -> Option<Span<'a>> {
        self.raw(place).map(unquoted)
    }

    /// An argument that the usage requires.
    pub fn at(&self, place: usize) -> Span<'a> {
        self.get(place).unwrap_or(self.end)
    }

    /// The arguments from a place on.
    pub fn from(&self, place: usize) -> Vec<Span<'a>> {
        self.list
            .iter()
            .skip(place)
            .copied()
            .map(unquoted)
            .collect()
    }

    pub fn has(&self, switch: &str) -> bool {
        self.switches.iter().any(|(name, _)| name.is(switch))
    }

    pub fn switch(&self, switch: &str) -> Option<Span<'a>> {
        let found = self.switches.iter().find(|(name, _)| name.is(switch));
        found.and_then(|(_, value)| *value).map(unquoted)
    }

    /// Compiles the arguments that are expressions, to find their errors early.
    pub fn check(&self, session: &mut Session<'_>) -> Outcome {
        for (place, argument) in self.list.iter().enumerate() {
            let parameter = self.parameters.get(place).or(self.parameters.last());
            let kind = parameter.map_or("", |it| it.trim_matches(['[', ']', '.']));
            if VALUES.contains(&kind) && !argument.is_empty() && !argument.is("--") {
                session.compile(unquoted(*argument))?;
            }
        }
        Ok(())
    }
}
