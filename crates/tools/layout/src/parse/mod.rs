//! Reading layout files. As in MAME, an unknown attribute is ignored and an unknown tag is an error.

mod attributes;
mod elements;
mod parameters;
mod views;

use crate::Bundle;
use crate::model::{Layout, Script};
use crate::paint::Figure;
use backporch_core::text::grouped;
use backporch_core::{Error, Result};
use parameters::Scopes;
use roxmltree::{Document, Node, ParsingOptions};
use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

/// MAME's largest layouts come to a small part of each of these.
const LARGEST_FILE: u64 = 32 << 20;
const MOST_TAGS: usize = 250_000;
const DEEPEST: usize = 64;

/// What a layout is told of the machine.
#[derive(Clone, Copy, Debug)]
pub struct Setting<'a> {
    /// The system's short name.
    pub system: &'a str,
    /// Its name for people.
    pub title: &'a str,
    /// The screen's width and height in dots.
    pub dots: [usize; 2],
    /// The screen's width over its height.
    pub aspect: f64,
}

impl Layout {
    /// Reads a `.lay` file, or else those in a folder or an archive: the system's own, or
    /// `default.lay`, or failing those all.
    pub fn add_path(&mut self, path: &Path, setting: Setting<'_>) -> Result<()> {
        let Some(bundle) = Bundle::open(path)? else {
            let text = backporch_files::text::read(path, LARGEST_FILE)?;
            let folder = path.parent().filter(|it| *it != Path::new(""));
            let folder = Bundle::Folder(folder.unwrap_or(Path::new(".")).into());
            return self.add_text(&path.display().to_string(), &text, (&folder, ""), setting);
        };
        let all = bundle.names("lay");
        let named = |stem: &str| {
            let is_it = |name: &&String| {
                let own = Path::new(name).file_stem();
                own.is_some_and(|it| it.eq_ignore_ascii_case(stem))
            };
            all.iter().find(is_it).map(std::slice::from_ref)
        };
        if all.is_empty() {
            return Err(Error::new("there is no .lay file in it").within(path.display()));
        }
        for name in named(setting.system).or(named("default")).unwrap_or(&all) {
            let bytes = bundle.read(name)?;
            if bytes.len() as u64 > LARGEST_FILE {
                let error = backporch_files::too_large(LARGEST_FILE);
                return Err(error.within(path.join(name).display()));
            }
            let texts = backporch_files::text::readings(&bytes);
            let folder = name.rsplit_once('/').map_or("", |parts| parts.0);
            let (name, text) = (path.join(name), texts.first().map_or("", String::as_str));
            self.add_text(
                &name.display().to_string(),
                text,
                (&bundle, folder),
                setting,
            )?;
        }
        Ok(())
    }

    /// Reads a layout that needs no other file.
    pub fn add_built_in(&mut self, text: &str, setting: Setting<'_>) -> Result<()> {
        let nothing = Bundle::Archive(Default::default());
        self.add_text("the built-in layout", text, (&nothing, ""), setting)
    }

    /// Adds a view of the screen alone.
    pub fn add_screen(&mut self, setting: Setting<'_>) {
        let text = format!(
            r#"<mamelayout version="2"><view name="Screen">
            <screen index="0"><bounds width="{}" height="1"/></screen></view></mamelayout>"#,
            setting.aspect
        );
        (self.add_built_in(&text, setting)).expect("a screen has a shape");
    }

    fn add_text(
        &mut self,
        name: &str,
        text: &str,
        files: (&Bundle, &str),
        setting: Setting<'_>,
    ) -> Result<()> {
        // Editors and mail leave blank lines before the declaration, where XML allows none.
        let blank = text.len() - text.trim_start().len();
        let text = match text[blank..].strip_prefix("<?xml ") {
            Some(rest) if blank > 0 => &format!("{}<?was {rest}", &text[..blank]),
            _ => text,
        };
        check_nesting(text).map_err(|error| error.within(name))?;
        let options = ParsingOptions {
            allow_dtd: true,
            ..Default::default()
        };
        let document = Document::parse_with_options(text, options).map_err(|error| {
            Error::new(format!("it is not well-formed XML: {error}"))
                .within(format!("{name}:{}", error.pos().row))
        })?;
        let mut reader = Reader {
            layout: self,
            document: &document,
            name,
            files,
            scopes: Scopes::new(setting),
            elements: HashMap::new(),
            groups: HashMap::new(),
            open_groups: Vec::new(),
            figures: HashMap::new(),
            figure_bytes: 0,
            tags: 0,
        };
        reader.read(document.root_element())
    }
}

/// An SVG is read by a call for each level, so too many would overflow the stack.
pub fn check_nesting(text: &str) -> Result<()> {
    const DEEPEST_XML: usize = 200;
    let (mut depth, mut rest) = (0_usize, text);
    while let Some((_, tag)) = rest.split_once('<') {
        let ends = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
        if let Some((_, end)) = ends.iter().find(|it| tag.starts_with(it.0)) {
            rest = tag.split_once(end).map_or("", |parts| parts.1);
            continue;
        }
        let mut quote = None;
        let end = tag.find(|character| {
            match quote {
                None if matches!(character, '"' | '\'') => quote = Some(character),
                Some(open) if open == character => quote = None,
                _ => {}
            }
            character == '<' || character == '>' && quote.is_none()
        });
        let inside;
        (inside, rest) = tag.split_at(end.unwrap_or(tag.len()));
        if inside.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !inside.starts_with('!') && !inside.ends_with('/') {
            depth += 1;
        }
        if depth > DEEPEST_XML {
            let line = text[..text.len() - rest.len()].lines().count();
            return Err(Error::new(format!(
                "its tags are nested too deeply at line {line}"
            )));
        }
    }
    Ok(())
}

/// One file, as it is being read.
struct Reader<'a> {
    layout: &'a mut Layout,
    document: &'a Document<'a>,
    name: &'a str,
    /// Where its images are: in which bundle, and in which folder of that.
    files: (&'a Bundle, &'a str),
    scopes: Scopes,
    elements: HashMap<String, usize>,
    groups: HashMap<String, Tag<'a>>,
    /// The groups that are being written out.
    open_groups: Vec<String>,
    /// By file and alpha file, or by the place of their data.
    figures: HashMap<(String, Option<String>), Option<Arc<Figure>>>,
    figure_bytes: usize,
    /// How many tags have been read, each as often as it is repeated.
    tags: usize,
}

type Tag<'a> = Node<'a, 'a>;

fn children(tag: Tag<'_>) -> impl Iterator<Item = Tag<'_>> {
    tag.children().filter(Node::is_element)
}

fn children_named<'a>(tag: Tag<'a>, name: &'static str) -> impl Iterator<Item = Tag<'a>> {
    children(tag).filter(move |child| child.has_tag_name(name))
}

fn whole_text(tag: Tag<'_>) -> String {
    let texts = tag.children().filter(Node::is_text);
    texts.filter_map(|it| it.text()).collect()
}

impl<'a> Reader<'a> {
    fn line(&self, offset: usize) -> usize {
        self.document.text_pos_at(offset).row as usize
    }

    fn fault_at(&self, offset: usize, message: impl Display) -> Error {
        Error::new(message).within(format!("{}:{}", self.name, self.line(offset)))
    }

    fn fault(&self, tag: Tag<'_>, message: impl Display) -> Error {
        self.fault_at(tag.range().start, message)
    }

    fn misplaced(&self, tag: Tag<'_>) -> Error {
        let outer = tag.parent().map_or("", |it| it.tag_name().name());
        let name = tag.tag_name().name();
        self.fault(tag, format!("<{name}> does not belong in <{outer}>"))
    }

    /// Counts some tags, and refuses a layout that would never be finished.
    fn spend(&mut self, tag: Tag<'_>, count: usize) -> Result<()> {
        self.tags = self.tags.saturating_add(count);
        if self.tags <= MOST_TAGS {
            return Ok(());
        }
        let repeat = tag.ancestors().find(|it| it.has_tag_name("repeat"));
        let most = grouped(MOST_TAGS as u64);
        let message = format!("its repeats and groups come to more than {most} tags");
        Err(self.fault(repeat.unwrap_or(tag), message))
    }

    /// Reads something in a scope of its own.
    fn scoped<T>(&mut self, tag: Tag<'_>, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.scopes.open() > DEEPEST {
            return Err(self.fault(tag, "groups and repeats are nested too deeply"));
        }
        let result = read(self);
        self.scopes.close();
        result
    }

    /// Has `read` read each child of a `<repeat>`, as often as that says.
    fn repeat(
        &mut self,
        tag: Tag<'a>,
        read: &mut dyn FnMut(&mut Self, Tag<'a>) -> Result<()>,
    ) -> Result<()> {
        let count = self.integer(tag, "count")?.filter(|count| *count > 0);
        let count = count.ok_or_else(|| self.fault(tag, "<repeat> needs a count above 0"))?;
        self.spend(tag, count as usize)?;
        self.scoped(tag, |reader| {
            for pass in 0..count {
                for child in children(tag) {
                    match child.has_tag_name("param") {
                        true if pass == 0 => reader.parameter(child, true)?,
                        true if child.has_attribute("start") => reader.spend(child, 1)?,
                        true => reader.parameter(child, true)?,
                        false => read(reader, child)?,
                    }
                }
                reader.scopes.advance();
            }
            Ok(())
        })
    }

    fn read(&mut self, root: Tag<'a>) -> Result<()> {
        if !root.has_tag_name("mamelayout") {
            return Err(self.fault(root, "a layout starts with <mamelayout>"));
        }
        if self.integer(root, "version")? != Some(2) {
            return Err(self.fault(root, "the only version of layouts is 2"));
        }
        let is_late = |tag: &Tag<'_>| tag.has_tag_name("view") || tag.has_tag_name("script");
        for tag in children(root).filter(|tag| !is_late(tag)) {
            self.definition(tag)?;
        }
        let first = self.layout.views.len();
        for tag in children_named(root, "view") {
            self.view(tag)?;
        }
        for tag in children_named(root, "script") {
            let start = tag.first_child().unwrap_or(tag).range().start;
            self.layout.scripts.push(Script {
                file: self.name.into(),
                text: "\n".repeat(self.line(start) - 1) + &whole_text(tag),
                views: first..self.layout.views.len(),
            });
        }
        Ok(())
    }

    fn definition(&mut self, tag: Tag<'a>) -> Result<()> {
        self.spend(tag, 1)?;
        let is_new = match tag.tag_name().name() {
            "param" => return self.parameter(tag, false),
            "repeat" => return self.repeat(tag, &mut Self::definition),
            "group" => (self.groups.insert(self.required(tag, "name")?, tag)).is_none(),
            "element" => {
                let (name, element) = (self.required(tag, "name")?, self.element(tag)?);
                self.layout.elements.push(element);
                (self.elements.insert(name, self.layout.elements.len() - 1)).is_none()
            }
            _ => return Err(self.misplaced(tag)),
        };
        if !is_new {
            let (kind, name) = (tag.tag_name().name(), self.required(tag, "name")?);
            return Err(self.fault(tag, format!("there is already a <{kind}> named `{name}`")));
        }
        Ok(())
    }
}
