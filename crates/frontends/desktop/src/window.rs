//! What the window does on each repaint.

use crate::arrangement::{self, Arrangement};
use crate::gamepads::{Gamepads, News};
use crate::link::{Claims, Link};
use crate::menus::{self, Wish};
use crate::panes::{self, Panes, Title};
use crate::query::Asker;
use crate::remembered::Remembered;
use crate::toasts::Toasts;
use crate::{NAME, Surroundings, keyboard, stepping, theme};
use backporch_core::Error;
use backporch_core::text::printable;
use backporch_debugger::Tone;
use backporch_emulator::{About, Command, Player, Standing, Update};
use eframe::egui::{
    CentralPanel, Context, Event, FocusDirection, Frame, Key, Margin, Modifiers, Panel, Ui,
    ViewportCommand, Visuals,
};
use egui_dock::{DockArea, DockState};

pub struct Window<'a> {
    player: &'a Player,
    surroundings: Surroundings,
    remembered: Remembered,
    pub(crate) link: Link,
    panes: Panes,
    /// For playing, and for debugging.
    docks: [DockState<Title>; 2],
    toasts: Toasts,
    /// Whether the screen is alone: in a window, and in full screen.
    is_alone: [bool; 2],
    /// Whether the machine was getting the keys.
    was_playing: bool,
}

fn dock(kept: &Arrangement, is_for_debugging: bool) -> DockState<Title> {
    let dock = kept
        .dock()
        .or_else(|| Arrangement::usual(is_for_debugging).dock());
    dock.expect("the usual arrangements have panes")
}

impl<'a> Window<'a> {
    pub fn new(context: &Context, player: &'a Player, surroundings: Surroundings) -> Self {
        theme::install(context);
        let waker = context.clone();
        player.on_news(move || waker.request_repaint());
        let (remote, waker, notify) = (player.remote().clone(), context.clone(), player.notifier());
        let Surroundings {
            interrupted, log, ..
        } = surroundings;
        let gamepads = Gamepads::start(move |news| match news {
            News::Command(command) => remote.send(command),
            News::Notice(text) => notify(text),
            News::Absence => log(&Update::Notice("there is no gamepad".into())),
            News::Beat if !interrupted() => {}
            News::Beat | News::Captured => waker.request_repaint(),
        });
        let asker = Asker::new(player.remote().clone(), context.clone());
        let remembered = Remembered::read(surroundings.memory.as_deref());
        Self {
            player,
            link: Link::new(asker, gamepads),
            panes: Panes::default(),
            docks: [
                dock(&remembered.playing, false),
                dock(&remembered.debugging, true),
            ],
            toasts: Toasts::default(),
            is_alone: [surroundings.has_editor, true],
            was_playing: true,
            remembered,
            surroundings,
        }
    }

    /// Takes what the player has sent. This is done even while the window is hidden.
    pub fn attend(&mut self, context: &Context) {
        for update in self.player.updates() {
            (self.surroundings.log)(&update);
            match update {
                Update::Loaded(about) => self.introduce(context, *about),
                Update::Notice(text) => self.toasts.notice(&text),
                Update::Failed(error) => self.toasts.error(&error),
                Update::Finished => context.send_viewport_cmd(ViewportCommand::Close),
                Update::Standing(standing) => self.stand(standing),
                Update::Said(tone, line) => self.hear(tone, line),
                Update::Cleared => self.link.console.clear(),
                Update::Stopped(_) => {}
            }
        }
        if let Some(frame) = self.player.take_frame() {
            self.link.picture.take(frame);
        }
        if (self.surroundings.interrupted)() {
            context.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    /// A line of the debugger's. Trouble is shown over the picture too, if nothing else shows it.
    fn hear(&mut self, tone: Tone, line: String) {
        let is_seen = self.link.claims.shows_errors || self.surroundings.has_editor;
        match (tone, line.split_once(": ").filter(|_| !is_seen)) {
            (Tone::Error, Some(("error", text))) => {
                self.toasts.error(&Error::new(text));
                (self.surroundings.log)(&Update::Failed(Error::new(text)));
            }
            (Tone::Notice, Some(("notice", text))) => {
                self.toasts.notice(text);
                (self.surroundings.log)(&Update::Notice(text.into()));
            }
            (Tone::Notice, Some(("hint", text))) => self.toasts.extend(text),
            _ => {}
        }
        self.link.say(tone, line);
    }

    fn introduce(&mut self, context: &Context, about: About) {
        let old = &self.link.about;
        if (&about.program, &about.options) != (&old.program, &old.options) {
            context.send_viewport_cmd(ViewportCommand::Title(format!(
                "{} - {NAME}",
                printable(&about.program.title)
            )));
            self.link.forget_program();
            self.panes.forget_program();
            about
                .path
                .iter()
                .for_each(|path| self.remembered.note_opened(path));
        }
        self.link.about = about;
    }

    fn stand(&mut self, standing: Standing) {
        self.link.standing = standing;
        if !self.surroundings.has_editor {
            self.show_debugger(standing.is_debugging);
        }
    }

    fn show_debugger(&mut self, shows: bool) {
        self.link.visits += u64::from(shows && !self.link.shows_debugger);
        if std::mem::replace(&mut self.link.shows_debugger, shows) != shows {
            self.link.enlarged = None;
        }
    }

    fn grant(&mut self, context: &Context, wish: Wish) {
        let (is_full, is_debugging) = (is_full_screen(context), self.link.shows_debugger);
        match wish {
            Wish::ToggleDebugger if self.surroundings.has_editor => {
                self.show_debugger(!is_debugging)
            }
            Wish::ToggleDebugger => self.link.send(Command::Debug(!is_debugging)),
            Wish::TogglePanes => self.is_alone[usize::from(is_full)] ^= true,
            Wish::ToggleFullScreen => {
                context.send_viewport_cmd(ViewportCommand::Fullscreen(!is_full))
            }
            Wish::ResetArrangement => {
                self.link.enlarged = None;
                self.docks[usize::from(is_debugging)] = dock(&Arrangement::default(), is_debugging);
            }
        }
    }

    /// Obeys a key, if it is one of the window's own.
    fn own_key(
        &mut self,
        context: &Context,
        key: Key,
        modifiers: Modifiers,
        is_repeat: bool,
    ) -> bool {
        let (link, is_typing) = (&self.link, context.text_edit_focused());
        // A source line is written with this key, but no command starts with one.
        let is_in_a_line = is_typing && link.claims.has_keys;
        match key {
            _ if link.shows_debugger && stepping::obey(link, key, modifiers) => {}
            _ if is_repeat => return false,
            Key::Backtick if !is_in_a_line && !modifiers.shift => {
                self.grant(context, Wish::ToggleDebugger)
            }
            Key::Enter if modifiers.alt => self.grant(context, Wish::ToggleFullScreen),
            Key::Q if modifiers.command => context.send_viewport_cmd(ViewportCommand::Close),
            Key::O if modifiers.command && !link.about.has_keyboard => menus::open_dialog(link),
            _ if link.shows_debugger || is_typing || link.claims.has_keys => return false,
            // Alone, it is a computer's Break.
            Key::End if modifiers.shift => link.send(Command::NextView),
            Key::Insert => link.send(Command::Menu),
            Key::F10 => self.grant(context, Wish::TogglePanes),
            Key::F11 => self.grant(context, Wish::ToggleFullScreen),
            Key::Escape if is_full_screen(context) => self.grant(context, Wish::ToggleFullScreen),
            _ => return false,
        }
        true
    }

    /// Gives each key to the window, or else to the panes or to the machine.
    fn take_keys(&mut self, context: &Context) {
        let (mut events, dropped) = context.input_mut(|input| {
            let dropped: Vec<_> = input
                .raw
                .dropped_files
                .iter()
                .map(|file| file.path().to_owned())
                .collect();
            (std::mem::take(&mut input.events), dropped)
        });
        if !dropped.is_empty() {
            self.link.open(dropped);
        }
        let mut was_taken = false;
        events.retain(|event| {
            was_taken = match *event {
                Event::Key {
                    key,
                    pressed: true,
                    repeat,
                    modifiers,
                    ..
                } => self.own_key(context, key, modifiers, repeat),
                Event::Text(_) => was_taken,
                _ => false,
            };
            !was_taken
        });
        let link = &self.link;
        let is_playing = (link.standing.is_running || !link.standing.is_debugging)
            && !(context.text_edit_focused() || context.any_popup_open() || link.claims.has_keys);
        let has_lost_keys = std::mem::replace(&mut self.was_playing, is_playing) && !is_playing;
        if has_lost_keys || events.contains(&Event::WindowFocused(false)) {
            link.send(Command::ReleaseAll);
        }
        if is_playing {
            let typed = events.extract_if(.., |it| keyboard::is_typed(it)).collect();
            keyboard::commands(typed, link.about.has_keyboard)
                .into_iter()
                .for_each(|it| link.send(it));
            // Tab and the arrows are the machine's, and must not walk among the buttons.
            context.memory_mut(|memory| {
                memory.move_focus(FocusDirection::None);
                memory.stop_text_input();
            });
        }
        context.input_mut(|input| input.events = events);
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        self.take_keys(&context);
        self.link.asker.is_moving = self.link.is_under_way() || self.link.claims.is_dragging;
        let (is_full, is_debugging) = (is_full_screen(&context), self.link.shows_debugger);
        let is_alone = self.is_alone[usize::from(is_full)] && !is_debugging;
        if !(is_full && is_alone) {
            let frame = Frame::NONE
                .fill(theme::SUNKEN)
                .inner_margin(Margin::symmetric(8, 3));
            let bar = Panel::top("menus").frame(frame).show_separator_line(false);
            let wish = bar.show(ui, |ui| {
                menus::bar(ui, &mut self.link, &self.remembered.recent)
            });
            wish.inner
                .into_iter()
                .for_each(|wish| self.grant(&context, wish));
        }
        for title in std::mem::take(&mut self.link.wanted) {
            let dock = &mut self.docks[usize::from(is_debugging)];
            arrangement::bring_up(dock, title, ui.max_rect());
            self.link.enlarged.take_if(|it| *it != title);
            self.is_alone[usize::from(is_full)] &= is_debugging;
        }
        self.link.claims = Claims::default();
        CentralPanel::default().frame(Frame::NONE).show(ui, |ui| {
            if is_alone {
                self.panes.show(ui, panes::SCREEN, &mut self.link);
            } else {
                self.show_dock(ui, is_debugging);
            }
            self.toasts.show(ui);
        });
        if !self.link.wanted.is_empty() {
            context.request_repaint();
        }
    }

    fn show_dock(&mut self, ui: &mut Ui, is_debugging: bool) {
        let mut single = self.link.enlarged.map(|title| DockState::new(vec![title]));
        let is_whole = single.is_none();
        DockArea::new(
            single
                .as_mut()
                .unwrap_or(&mut self.docks[usize::from(is_debugging)]),
        )
        .id(ui.make_persistent_id((is_debugging, is_whole)))
        .style(theme::dock(ui.style()))
        .draggable_tabs(is_whole)
        .show_close_buttons(false)
        .show_leaf_collapse_buttons(false)
        .show_inside(ui, &mut self.panes.viewer(&mut self.link));
    }
}

fn is_full_screen(context: &Context) -> bool {
    context.input(|input| input.viewport().fullscreen == Some(true))
}

impl Drop for Window<'_> {
    fn drop(&mut self) {
        [self.remembered.playing, self.remembered.debugging] =
            self.docks.each_ref().map(Arrangement::of);
        let path = self.surroundings.memory.as_deref();
        if let Some(Err(error)) = path.map(|path| self.remembered.write(path)) {
            (self.surroundings.log)(&Update::Notice(format!(
                "the panes are not remembered: {error}"
            )));
        }
    }
}

impl eframe::App for Window<'_> {
    /// With no graphics card, clearing costs far less than filling.
    fn clear_color(&self, _: &Visuals) -> [f32; 4] {
        theme::SUNKEN.to_normalized_gamma_f32()
    }

    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        self.attend(context);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }
}
