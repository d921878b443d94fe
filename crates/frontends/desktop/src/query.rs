//! How a pane learns of the machine. It asks the playing thread, and draws the last answer meanwhile.

use backporch_emulator::{Remote, Visit};
use eframe::egui::Context;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::time::{Duration, Instant};

/// While the machine runs, a question is not asked again for this long, nor for so many times what
/// it took. So no arrangement of panes can take much of the playing thread.
const SHORTEST_WAIT: Duration = Duration::from_millis(80);
const PATIENCE: u32 = 30;

/// A study takes nothing from that thread, so it counts for a quarter, and for no more than this.
const DEAREST_STUDY: Duration = Duration::from_millis(50);

/// When a question is asked again, besides when it is another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// Whenever the machine has changed.
    EveryFrame,
    /// The same, but while it runs only a few times a second.
    Live,
    /// The same, but never while it runs: the answer may take long.
    AtRest,
    /// Never.
    Once,
}

impl Pace {
    /// For an answer that is wanted at once, and then changes only at a stop.
    pub fn at_rest_after<K, T>(query: &Query<K, T>) -> Self {
        match query.answer {
            Some(_) => Self::AtRest,
            None => Self::Live,
        }
    }
}

type Study = Box<dyn FnOnce() + Send>;

/// What every query needs.
pub struct Asker {
    pub remote: Remote,
    pub context: Context,
    /// The machine is running, or being dragged through time.
    pub is_moving: bool,
    /// To a thread for the work that needs no more than a copy of the machine.
    studies: Sender<Study>,
}

impl Asker {
    pub fn new(remote: Remote, context: Context) -> Self {
        let (studies, queue) = mpsc::channel::<Study>();
        std::thread::spawn(move || queue.into_iter().for_each(|study| study()));
        Self {
            remote,
            context,
            is_moving: true,
            studies,
        }
    }
}

/// A question, which a key tells from others, and its last answer.
pub struct Query<K, T> {
    answer: Option<T>,
    /// The revision of the machine that was last asked about, and the key.
    asked: Option<(u64, K)>,
    pending: Option<Receiver<(T, Duration)>>,
    next: Instant,
    is_fresh: bool,
}

impl<K, T> Default for Query<K, T> {
    fn default() -> Self {
        Self {
            answer: None,
            asked: None,
            pending: None,
            next: Instant::now(),
            is_fresh: false,
        }
    }
}

impl<K: PartialEq + 'static, T: Send + 'static> Query<K, T> {
    /// The last answer.
    pub fn answer(&self) -> Option<&T> {
        self.answer.as_ref()
    }

    /// Whether a newer one is on its way.
    pub fn is_pending(&self) -> bool {
        self.pending.is_some()
    }

    /// The last answer, unless this has given it before.
    pub fn fresh(&mut self) -> Option<&T> {
        self.answer
            .as_ref()
            .filter(|_| std::mem::take(&mut self.is_fresh))
    }

    /// Has a job answer on the playing thread, if it is time to. Gives the last answer, which may be
    /// for another key.
    pub fn ask(
        &mut self,
        asker: &Asker,
        pace: Pace,
        key: K,
        job: impl FnOnce(&mut Visit<'_>) -> T + Send + 'static,
    ) -> Option<&T> {
        if let Some(reply) = self.begin(asker, pace, key) {
            asker.remote.look(move |visit| {
                let start = Instant::now();
                reply(job(visit), start.elapsed());
            });
        }
        self.answer()
    }

    /// The same, but the job only takes a copy, and another thread works the answer out from that.
    pub fn study<C: Send + 'static>(
        &mut self,
        asker: &Asker,
        (pace, key): (Pace, K),
        copy: impl FnOnce(&mut Visit<'_>) -> C + Send + 'static,
        work: impl FnOnce(C) -> T + Send + 'static,
    ) -> Option<&T> {
        if let Some(reply) = self.begin(asker, pace, key) {
            let studies = asker.studies.clone();
            asker.remote.look(move |visit| {
                let copy = copy(visit);
                let _ = studies.send(Box::new(move || {
                    let start = Instant::now();
                    reply(work(copy), (start.elapsed() / 4).min(DEAREST_STUDY));
                }));
            });
        }
        self.answer()
    }

    /// Takes in an answer that has come. If it is time to ask, gives the way to reply.
    fn begin(
        &mut self,
        asker: &Asker,
        pace: Pace,
        key: K,
    ) -> Option<impl FnOnce(T, Duration) + Send + use<K, T>> {
        match self.pending.as_ref().map(Receiver::try_recv) {
            Some(Err(TryRecvError::Empty)) => return None,
            Some(Ok((answer, cost))) => {
                (self.answer, self.is_fresh) = (Some(answer), true);
                let least = if pace == Pace::EveryFrame {
                    Duration::ZERO
                } else {
                    SHORTEST_WAIT
                };
                self.next = Instant::now() + least.max(PATIENCE * cost);
            }
            _ => {}
        }
        self.pending = None;
        let revision = asker.remote.revision();
        let is_due = match &self.asked {
            _ if pace == Pace::AtRest && asker.is_moving => false,
            Some((then, same)) if *same == key => {
                pace != Pace::Once
                    && *then != revision
                    && (!asker.is_moving || Instant::now() >= self.next)
            }
            _ => true,
        };
        let ((sender, pending), context) = (is_due.then(mpsc::channel)?, asker.context.clone());
        (self.asked, self.pending) = (Some((revision, key)), Some(pending));
        Some(move |answer, cost| {
            let _ = sender.send((answer, cost));
            context.request_repaint();
        })
    }
}
