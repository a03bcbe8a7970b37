//! Runs work off the window's thread. What the user is looking at goes first.

use crate::base::{Gate, Problem, Progress, Result};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};

/// Which work goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// The map on screen. Background work pauses for it.
    Visible,
    /// A short answer to a click. It has threads of its own, and so never queues behind a grid.
    Prompt,
    Background,
    /// The user's own work on its way to the disk. Its thread does nothing else, so it never waits for an import.
    Saving,
    /// Work that mostly waits for a server. It keeps to its own thread, and so holds up no computation.
    Waiting,
}

/// The threads, and the work that is under way on them.
pub struct Workers {
    running: std::cell::RefCell<Vec<(String, Progress)>>,
    gate: Gate,
    prompt: Option<Arc<rayon::ThreadPool>>,
    background: Option<Arc<rayon::ThreadPool>>,
    saving: Option<Arc<rayon::ThreadPool>>,
    on_done: Arc<dyn Fn() + Send + Sync>,
}

/// Work under way. Dropping it cancels the work.
pub struct Job<T> {
    pub progress: Progress,
    outcome: Receiver<Result<T>>,
}

/// With every processor busy, the window's thread would otherwise wait for its turn in the middle of a frame.
fn give_way_to_the_window() {
    /// On a scale up to 99, with the usual priority in its middle.
    const BELOW_USUAL: u8 = 25;
    if let Ok(value) = BELOW_USUAL.try_into() {
        // Where the system refuses, the work is done all the same.
        let _ = thread_priority::ThreadPriority::Crossplatform(value).set_for_current();
    }
}

fn pool_builder() -> rayon::ThreadPoolBuilder {
    rayon::ThreadPoolBuilder::new().start_handler(|_| give_way_to_the_window())
}

impl Workers {
    /// Starts the threads that the map on screen is computed on, unless rayon has started them already.
    pub fn start_shared_threads() {
        let _ = pool_builder().build_global();
    }

    /// `on_done` is called from a worker whenever a job has ended.
    pub fn new(on_done: impl Fn() + Send + Sync + 'static) -> Self {
        Self::start_shared_threads();
        // With 0, rayon takes one thread a processor.
        let threads = |count| pool_builder().num_threads(count).build().ok().map(Arc::new);
        Self {
            running: Default::default(),
            gate: Gate::default(),
            prompt: threads(0),
            background: threads(0),
            saving: threads(1),
            on_done: Arc::new(on_done),
        }
    }

    /// Each piece of work with its title, which is empty for what is too quick to be shown.
    pub fn running(&self) -> Vec<(String, Progress)> {
        let mut running = self.running.borrow_mut();
        running.retain(|(_, progress)| !progress.is_cancelled() && !progress.has_ended());
        running.clone()
    }

    pub(super) fn cancel_all(&self) {
        for (_, progress) in self.running() {
            progress.cancel();
        }
    }

    /// Starts work, under a title for the status bar.
    pub fn spawn<T: Send + 'static>(
        &self,
        title: &str,
        urgency: Urgency,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Job<T> {
        let (progress, threads) = match urgency {
            Urgency::Visible | Urgency::Waiting => (Progress::default(), None),
            Urgency::Saving => (Progress::default(), self.saving.clone()),
            Urgency::Prompt => (Progress::default(), self.prompt.clone()),
            Urgency::Background => (Progress::behind(self.gate.clone()), self.background.clone()),
        };
        let held = (urgency == Urgency::Visible).then(|| self.gate.hold());
        let (sender, outcome) = channel();
        let shared = progress.clone();
        let on_done = Arc::clone(&self.on_done);
        let run = move || {
            give_way_to_the_window();
            let result = Problem::catching(|| match threads {
                Some(threads) => threads.install(|| work(&shared)),
                None => work(&shared),
            });
            drop(held);
            // No one listens to a cancelled job.
            let _ = sender.send(result);
            shared.end();
            on_done();
        };
        // If no thread can be had, the dropped sender reports it.
        let _ = std::thread::Builder::new().spawn(run);
        self.running
            .borrow_mut()
            .push((title.to_owned(), progress.clone()));
        Job { progress, outcome }
    }
}

impl<T> Job<T> {
    /// The outcome, once; never waits.
    pub fn poll(&self) -> Option<Result<T>> {
        match self.outcome.try_recv() {
            Ok(result) => Some(result),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err(Problem::error(
                "the system gave no thread to work on: close other programs, and try again",
            ))),
        }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_a_worker_becomes_a_problem() {
        let job: Job<()> =
            Workers::new(|| ()).spawn("", Urgency::Background, |_| panic!("on purpose"));
        assert!(
            job.outcome
                .recv()
                .unwrap()
                .unwrap_err()
                .cause
                .contains("on purpose")
        );
    }

    #[test]
    fn background_work_waits_for_the_visible() {
        let pool = Workers::new(|| ());
        let (release, released) = channel::<()>();
        let (log, logged) = channel();
        let second_log = log.clone();
        let (arrive, arrived) = channel();
        let _visible = pool.spawn("", Urgency::Visible, move |_| {
            Ok((released.recv(), log.send("visible")))
        });
        let _background = pool.spawn("", Urgency::Background, move |progress| {
            Ok((
                arrive.send(()),
                progress.checkpoint()?,
                second_log.send("background"),
            ))
        });
        arrived.recv().unwrap();
        release.send(()).unwrap();
        assert_eq!(logged.iter().collect::<Vec<_>>(), ["visible", "background"]);
    }
}
