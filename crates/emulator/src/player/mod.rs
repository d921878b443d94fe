//! Playing in real time, on a thread of its own.
//!
//! Commands and the time for the next frame reach that thread through one queue, so they never
//! race. It sends each frame's picture and sound on, and waits for nobody. What is saved during
//! play is written by a second thread, so that a slow disk cannot make the sound stutter.

mod analogue;
pub(crate) mod bindings;
mod errands;
mod host_input;
mod input;
mod layout;
mod monitor;
mod remote;
mod runner;
mod sound_queue;
#[cfg(feature = "speaker")]
mod speaker;
mod tokens;

pub(crate) use errands::slot_path;
pub(crate) use layout::Layout;
pub(crate) use tokens::host_keys;

pub use bindings::{Bound, Hotkey, Key};
pub use host_input::{Axis, Combination, PadAxis, PadKey, Sequence};
pub use remote::{Job, Remote, Visit};
pub use sound_queue::SoundQueue;
#[cfg(feature = "speaker")]
pub use speaker::Speaker;

use crate::settings::{Settings, SettingsFile, Subject};
use crate::{Emulator, Image, Observer, Request, Scene, ScriptSettings, Workbench};
use backporch_core::{Error, Options, Result};
use backporch_debugger::{Dialect, Tone};
use monitor::Monitor;
use runner::{Message, Runner};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

/// What a front end asks for.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    /// A key or a button went down or repeats, or came up.
    Key(Key, bool),
    /// A key went down or repeats, and with the host's layout and shifts it types this.
    Stroke(Key, char),
    /// Type this at a computer.
    Paste(String),
    /// Every key is up, as when the window loses the focus.
    ReleaseAll,
    /// The mouse or a stick is here.
    Axis(Axis, f64),
    /// The pointer's place as shares of the view, whether its button is down, and the view's size.
    Pointer([f32; 2], bool, [usize; 2]),
    /// Open or close the menu.
    Menu,
    /// Show the layout's next view.
    NextView,
    /// Do what one of the emulator's own keys does when it goes down.
    Hotkey(Hotkey),
    /// Save to and load from this slot.
    Slot(u8),
    /// Stop in the debugger, or leave it and play on.
    Debug(bool),
    /// Stop the machine, and whatever command is running.
    Halt,
    /// Go on.
    Resume,
}

/// What a front end is told.
#[derive(Clone, Debug)]
pub enum Update {
    /// Another program is playing, or it has other controls or settings.
    Loaded(Box<About>),
    /// Something happened that the user should know of.
    Notice(String),
    /// Something that the user asked for could not be done. Playing goes on.
    Failed(Error),
    /// The run is over.
    Finished,
    /// The machine has started or stopped, or the debugger has come or gone.
    Standing(Standing),
    /// The debugger has brought the machine to rest.
    Stopped(Cause),
    /// A line of the debugger's.
    Said(Tone, String),
    /// Those are to be cleared away.
    Cleared,
}

/// What the playing thread is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Standing {
    /// Whether time is passing.
    pub is_running: bool,
    /// Whether the user is in the debugger.
    pub is_debugging: bool,
}

impl Standing {
    /// How a run starts.
    pub const PLAYING: Self = Self {
        is_running: true,
        is_debugging: false,
    };
}

/// Why the machine has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The user asked.
    Request,
    /// It hit the point with this identifier.
    Point(u64),
    /// A command has gone as far as it could.
    Arrival,
}

/// What is playing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct About {
    /// Which program it is.
    pub program: Subject,
    /// What the user has chosen, for it and for the others.
    pub settings: Settings,
    /// Its first file.
    pub path: Option<PathBuf>,
    /// The value of every option.
    pub options: Options,
    /// Everything that a key can do, with the keys that do it.
    pub bindings: Vec<Bound>,
    /// The slot for states.
    pub slot: u8,
    /// The keys, and what each does.
    pub keys: Vec<(String, String)>,
    /// Whether it is a computer, which wants nearly every key for itself.
    pub has_keyboard: bool,
}

/// What to show.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The television's picture.
    pub image: Image,
    /// The layout around it and what scripts have drawn, if there is any such thing.
    pub scene: Option<Scene>,
    /// The text on a computer's screen, for where the picture is too small to read.
    pub text: Option<String>,
    /// `Paused` or the like, unless it is simply playing.
    pub status: Option<&'static str>,
}

/// Where the thread leaves the newest frame, and how it says so.
#[derive(Default)]
struct Mailbox {
    frame: Option<Frame>,
    wake: Option<Box<dyn Fn() + Send>>,
}

/// What the playing thread and those that drive it both have.
#[derive(Default)]
struct Shared {
    mailbox: Mutex<Mailbox>,
    interruption: AtomicBool,
    revision: AtomicU64,
    is_busy: AtomicBool,
}

/// It hears each update, on the playing thread, before the front end does.
pub type Listener = Box<dyn Fn(&Update) + Send>;

/// How to start playing.
pub struct Start {
    /// What is played.
    pub emulator: Emulator,
    /// What that was opened from.
    pub request: Request,
    /// What is done around each frame.
    pub observer: Option<Box<dyn Observer>>,
    /// What Lua at the prompt is started with, if there are no scripts.
    pub scripts: Option<ScriptSettings>,
    /// What the user has chosen.
    pub settings: SettingsFile,
    /// The debugger's, if not the system's usual one.
    pub dialect: Option<Dialect>,
    /// To begin stopped in the debugger: a job that starts that.
    pub opening: Option<Job>,
    /// A second party to the updates.
    pub listener: Option<Listener>,
    /// Whether frames that the debugger runs take their true time.
    pub is_paced: bool,
}

impl Start {
    /// For plain playing, with nothing chosen.
    pub fn new(emulator: Emulator) -> Self {
        Self {
            emulator,
            request: Request::default(),
            observer: None,
            scripts: None,
            settings: SettingsFile::default(),
            dialect: None,
            opening: None,
            listener: None,
            is_paced: true,
        }
    }
}

/// A front end's hold on a playing emulator.
pub struct Player {
    remote: Remote,
    updates: Receiver<Update>,
    thread: JoinHandle<Result<()>>,
}

impl Player {
    /// The memory that an emulator which is played should be given for its snapshots.
    pub const BUDGET: usize = 48 << 20;

    /// The same for one that is debugged.
    pub const DEBUGGING_BUDGET: usize = Workbench::<Monitor>::BUDGET;

    /// Starts playing.
    pub fn start(start: Start, sound: SoundQueue) -> Self {
        let ((messages, queue), (reports, updates)) = (mpsc::channel(), mpsc::channel());
        let (shared, errands) = (
            Arc::<Shared>::default(),
            errands::Errands::start(messages.clone()),
        );
        let monitor = Monitor {
            queue,
            updates: reports,
            listener: start.listener,
            shared: shared.clone(),
            errands,
            sound,
            volume: 1.0,
            input: Default::default(),
            television: start.emulator.television(),
            is_paced: start.is_paced,
            due: std::time::Instant::now(),
            standing: Standing::PLAYING,
            waiting: Default::default(),
            course: Default::default(),
        };
        let mut bench = Workbench::new(start.emulator, start.request, monitor);
        bench.observer = start.observer;
        bench.settings = start.scripts.unwrap_or(bench.settings);
        if let Some(trouble) = start.settings.trouble.clone() {
            bench.console.tell(Update::Failed(trouble));
        }
        bench.use_settings(start.settings);
        let (dialect, opening) = (start.dialect, start.opening);
        Self {
            remote: Remote { messages, shared },
            updates,
            thread: spawn(move || Runner::new(bench, dialect).run(opening)),
        }
    }

    /// A hold for another thread, and for the debugger.
    pub fn remote(&self) -> &Remote {
        &self.remote
    }

    /// Has `wake` called, from another thread, whenever there is a frame or an update.
    pub fn on_news(&self, wake: impl Fn() + Send + 'static) {
        lock(&self.remote.shared.mailbox).wake = Some(Box::new(wake));
    }

    /// Queues a command.
    pub fn send(&self, command: Command) {
        self.remote.send(command);
    }

    /// A way for another thread to give the front end a notice.
    pub fn notifier(&self) -> impl Fn(String) + Send + use<> {
        let remote = self.remote.clone();
        move |text| remote.post(Message::Report(Update::Notice(text)))
    }

    /// The updates since the last call.
    pub fn updates(&self) -> impl Iterator<Item = Update> {
        self.updates.try_iter()
    }

    /// Waits for the run to end by itself, with nothing to show it.
    pub fn wait(&self) {
        self.updates
            .iter()
            .find(|it| matches!(it, Update::Finished));
    }

    /// The newest frame, if it has not been taken yet.
    pub fn take_frame(&self) -> Option<Frame> {
        lock(&self.remote.shared.mailbox).frame.take()
    }

    /// Stops playing, and waits until every file has been written.
    pub fn finish(self) -> Result<()> {
        self.finish_telling(|_| {})
    }

    /// The same, and passes on the updates that nobody has taken.
    pub fn finish_telling(self, log: fn(&Update)) -> Result<()> {
        self.remote.quit();
        let outcome = self.thread.join();
        self.updates.try_iter().for_each(|it| log(&it));
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

/// Lua calls itself for each nested `pcall` or pattern, and needs as much stack as a main thread has.
fn spawn(work: impl FnOnce() -> Result<()> + Send + 'static) -> JoinHandle<Result<()>> {
    let builder = std::thread::Builder::new().stack_size(8 << 20);
    builder.spawn(work).expect("a thread can be started")
}

/// Nothing here is left half changed by a panic, so a poisoned lock is as good as any.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
