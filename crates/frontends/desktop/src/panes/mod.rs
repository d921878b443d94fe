//! The panes. A new one is a file here, and a line in [`KINDS`].

mod beam_writes;
mod breakpoints;
mod cheats;
mod code;
mod console;
mod controls;
mod disassembly;
mod disk;
mod graphics;
mod history;
mod keys;
mod library;
mod media;
mod memory;
mod objects;
mod pixel;
mod profiler;
mod ram_search;
mod registers;
mod reports;
mod screen;
mod settings;
mod sound;
mod source;
mod spaces;
mod stack;
mod timeline;
mod watches;

pub use code::toggling;

use crate::link::Link;
use eframe::egui::{Button, Id, Response, Ui, WidgetText};
use std::collections::HashMap;

/// Something that is drawn in a tab. It scrolls for itself.
trait Pane {
    fn show(&mut self, ui: &mut Ui, link: &mut Link);
}

/// What a pane is known by, in its tab and in the arrangements that are kept.
pub type Title = &'static str;

pub const SCREEN: Title = "Screen";
pub const SOURCE: Title = "Source";
pub const MEMORY: Title = "Memory";
pub const DISK: Title = "Disk explorer";
pub const PIXEL: Title = "Pixel";

/// Its part of the View menu. Only those for playing outlast a program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Playing,
    Code,
    Data,
    Output,
}

type Kind = (Title, Group, fn() -> Box<dyn Pane>);

fn new<T: Pane + Default + 'static>() -> Box<dyn Pane> {
    Box::new(T::default())
}

const KINDS: &[Kind] = &[
    (SCREEN, Group::Playing, new::<screen::Screen>),
    ("Keys", Group::Playing, new::<keys::Keys>),
    ("Library", Group::Playing, new::<library::Shelf>),
    ("Media", Group::Playing, new::<media::Media>),
    (DISK, Group::Playing, new::<disk::Explorer>),
    ("Cheats", Group::Playing, new::<cheats::Cheats>),
    ("Controls", Group::Playing, new::<controls::Controls>),
    ("Settings", Group::Playing, new::<settings::Preferences>),
    (SOURCE, Group::Code, new::<source::Source>),
    ("Disassembly", Group::Code, new::<disassembly::Disassembly>),
    ("Breakpoints", Group::Code, new::<breakpoints::Breakpoints>),
    ("Call stack", Group::Code, new::<stack::Stack>),
    ("History", Group::Code, new::<history::History>),
    ("Profiler", Group::Code, new::<profiler::Profiler>),
    ("Timeline", Group::Code, new::<timeline::Timeline>),
    ("Console", Group::Code, new::<console::Console>),
    ("Registers", Group::Data, new::<registers::Registers>),
    ("Chips", Group::Data, new::<registers::Chips>),
    (MEMORY, Group::Data, new::<memory::Memory>),
    ("RAM search", Group::Data, new::<ram_search::RamSearch>),
    ("Watches", Group::Data, new::<watches::Watches>),
    ("Reports", Group::Data, new::<reports::Reports>),
    (PIXEL, Group::Output, new::<pixel::Pixel>),
    ("Objects", Group::Output, new::<objects::Objects>),
    ("Beam writes", Group::Output, new::<beam_writes::BeamWrites>),
    ("Graphics", Group::Output, new::<graphics::Graphics>),
    ("Sound", Group::Output, new::<sound::Sound>),
];

pub fn known(title: &str) -> Option<Title> {
    KINDS.iter().map(|it| it.0).find(|it| *it == title)
}

pub fn titles(group: Group) -> impl Iterator<Item = Title> {
    KINDS.iter().filter(move |it| it.1 == group).map(|it| it.0)
}

/// Each pane that has been shown. Both arrangements have the same ones.
#[derive(Default)]
pub struct Panes(HashMap<Title, Box<dyn Pane>>);

impl Panes {
    pub fn show(&mut self, ui: &mut Ui, title: Title, link: &mut Link) {
        if let Some((.., new)) = KINDS.iter().find(|it| it.0 == title) {
            self.0.entry(title).or_insert_with(new).show(ui, link);
        }
    }

    pub fn forget_program(&mut self) {
        self.0
            .retain(|title, _| titles(Group::Playing).any(|it| it == *title));
    }

    pub fn viewer<'a>(&'a mut self, link: &'a mut Link) -> impl egui_dock::TabViewer<Tab = Title> {
        Viewer(self, link)
    }
}

struct Viewer<'a>(&'a mut Panes, &'a mut Link);

impl egui_dock::TabViewer for Viewer<'_> {
    type Tab = Title;

    fn id(&mut self, title: &mut Title) -> Id {
        Id::unique(*title)
    }

    fn title(&mut self, title: &mut Title) -> WidgetText {
        (*title).into()
    }

    fn ui(&mut self, ui: &mut Ui, title: &mut Title) {
        self.0.show(ui, title, self.1);
    }

    fn on_tab_button(&mut self, title: &mut Title, response: &Response) {
        if response.double_clicked() {
            self.1.toggle_size(title);
        }
    }

    fn context_menu(&mut self, ui: &mut Ui, title: &mut Title, _: egui_dock::NodePath) {
        let button = Button::new("Fill the window").selected(self.1.enlarged.is_some());
        if ui.add(button.shortcut_text("Double click")).clicked() {
            self.1.toggle_size(title);
        }
    }

    /// In play, the screen has its own.
    fn clear_background(&self, title: &Title) -> bool {
        *title != SCREEN || self.1.shows_debugger
    }

    fn is_closeable(&self, title: &Title) -> bool {
        *title != SCREEN && self.1.enlarged.is_none()
    }

    fn scroll_bars(&self, _: &Title) -> [bool; 2] {
        [false; 2]
    }
}
