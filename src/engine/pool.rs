//! Runs work off the window's thread. What the user is looking at goes first.

use crate::base::{Gate, Problem, Progress, Result};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// The map on screen. Background work pauses for it.
    Visible,
    /// A short answer to a click. It has threads of its own, and so never queues behind a grid.
    Prompt,
    Background,
}

pub struct Pool {
    gate: Gate,
    prompt: Option<Arc<rayon::ThreadPool>>,
    background: Option<Arc<rayon::ThreadPool>>,
    on_done: Arc<dyn Fn() + Send + Sync>,
}

/// Work under way. Dropping it cancels the work.
pub struct Job<T> {
    pub progress: Progress,
    outcome: Receiver<Result<T>>,
}

impl Pool {
    /// `on_done` is called from a worker whenever a job has ended.
    pub fn new(on_done: impl Fn() + Send + Sync + 'static) -> Self {
        let threads = || rayon::ThreadPoolBuilder::new().build().ok().map(Arc::new);
        Self { gate: Gate::default(), prompt: threads(), background: threads(), on_done: Arc::new(on_done) }
    }

    pub fn spawn<T: Send + 'static>(
        &self,
        urgency: Urgency,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Job<T> {
        let (progress, threads) = match urgency {
            Urgency::Visible => (Progress::default(), None),
            Urgency::Prompt => (Progress::default(), self.prompt.clone()),
            Urgency::Background => (Progress::behind(self.gate.clone()), self.background.clone()),
        };
        let held = (urgency == Urgency::Visible).then(|| self.gate.hold());
        let (sender, outcome) = channel();
        let (shared, on_done) = (progress.clone(), Arc::clone(&self.on_done));
        let run = move || {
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
        Job { progress, outcome }
    }
}

impl<T> Job<T> {
    /// The outcome, once; never waits.
    pub fn poll(&self) -> Option<Result<T>> {
        match self.outcome.try_recv() {
            Ok(result) => Some(result),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => {
                Some(Err(Problem::error("the system gave no thread to work on: close other programs, and try again")))
            }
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
        let job: Job<()> = Pool::new(|| ()).spawn(Urgency::Background, |_| panic!("on purpose"));
        assert!(job.outcome.recv().unwrap().unwrap_err().cause.contains("on purpose"));
    }

    #[test]
    fn background_work_waits_for_the_visible() {
        let pool = Pool::new(|| ());
        let ((release, released), (log, logged)) = (channel::<()>(), channel());
        let (second_log, (arrive, arrived)) = (log.clone(), channel());
        let _visible = pool.spawn(Urgency::Visible, move |_| Ok((released.recv(), log.send("visible"))));
        let _background = pool.spawn(Urgency::Background, move |progress| {
            Ok((arrive.send(()), progress.checkpoint()?, second_log.send("background")))
        });
        arrived.recv().unwrap();
        release.send(()).unwrap();
        assert_eq!(logged.iter().collect::<Vec<_>>(), ["visible", "background"]);
    }
}
