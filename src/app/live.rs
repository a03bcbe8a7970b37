//! Values that follow their inputs from the pool, and know when they are out of date.

use crate::base::{Problem, Progress, Result};
use crate::engine::{Job, Pool, Urgency};
use std::sync::Arc;

/// Equal only to itself. It keeps its value alive, so its address cannot be used again.
pub struct Same<T>(pub Arc<T>);

impl<T> Same<T> {
    pub fn of(value: &Arc<T>) -> Self {
        Self(Arc::clone(value))
    }
}

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self::of(&self.0)
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Same<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// The pool, and the work that is under way in it, for the status bar.
pub struct Workers {
    pool: Pool,
    running: std::cell::RefCell<Vec<(String, Progress)>>,
}

impl Workers {
    pub fn new(ctx: &egui::Context) -> Self {
        let ctx = ctx.clone();
        Self { pool: Pool::new(move || ctx.request_repaint()), running: Default::default() }
    }

    pub fn spawn<T: Send + 'static>(
        &self,
        title: &str,
        urgency: Urgency,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Job<T> {
        let job = self.pool.spawn(urgency, work);
        self.running.borrow_mut().push((title.to_owned(), job.progress.clone()));
        job
    }

    pub fn running(&self) -> Vec<(String, Progress)> {
        self.running.borrow_mut().retain(|(_, progress)| !progress.is_cancelled() && !progress.has_ended());
        self.running.borrow().clone()
    }
}

pub struct Live<K, T> {
    wanted: Option<K>,
    job: Option<(K, Job<T>)>,
    outcome: Option<(K, Result<T>)>,
    /// The value before a failure or a cancellation.
    earlier: Option<T>,
}

impl<K, T> Default for Live<K, T> {
    fn default() -> Self {
        Self { wanted: None, job: None, outcome: None, earlier: None }
    }
}

impl<K: Clone + PartialEq + Send + 'static, T: Send + 'static> Live<K, T> {
    /// Sees to it that the value for `key` is made. Work for any other key stops.
    pub fn follow(
        &mut self,
        workers: &Workers,
        title: &str,
        urgency: Urgency,
        key: K,
        make: impl FnOnce(&K, &Progress) -> Result<T> + Send + 'static,
    ) {
        self.expect(Some(key.clone()));
        self.job.take_if(|(own, _)| *own != key);
        if self.job.is_none() && !self.is_settled() {
            self.job = Some((key.clone(), workers.spawn(title, urgency, move |progress| make(&key, progress))));
        }
    }

    /// Takes in finished work and notes what is wanted, but starts and stops nothing.
    pub fn expect(&mut self, key: Option<K>) {
        if let Some((key, result)) = self.job.as_ref().and_then(|(key, job)| Some((key.clone(), job.poll()?))) {
            let before = self.outcome.take().and_then(|(_, result)| result.ok()).or(self.earlier.take());
            (self.earlier, self.outcome, self.job) = (before.filter(|_| result.is_err()), Some((key, result)), None);
        }
        self.wanted = key;
    }

    /// Stops work that is no longer wanted, and starts none.
    pub fn pause(&mut self, key: Option<K>) {
        self.expect(key);
        self.job.take_if(|(own, _)| Some(&*own) != self.wanted.as_ref());
    }

    /// The key of the work under way.
    pub fn working_on(&self) -> Option<&K> {
        self.job.as_ref().map(|(key, _)| key)
    }

    fn is_settled(&self) -> bool {
        self.outcome.as_ref().is_some_and(|(key, _)| Some(key) == self.wanted.as_ref())
    }

    pub fn current(&self) -> Option<&T> {
        self.outcome.as_ref().filter(|_| self.is_settled())?.1.as_ref().ok()
    }

    /// The last value, which may be out of date.
    pub fn latest(&self) -> Option<&T> {
        self.outcome.as_ref().and_then(|(_, result)| result.as_ref().ok()).or(self.earlier.as_ref())
    }

    pub fn latest_key(&self) -> Option<&K> {
        self.outcome.as_ref().filter(|(_, result)| result.is_ok()).map(|(key, _)| key)
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.outcome.as_ref().filter(|_| self.is_settled())?.1.as_ref().err()
    }

    /// Tries again after a cancellation.
    pub fn resume(&mut self) {
        self.outcome.take_if(|(_, result)| result.is_err());
    }

    /// Says that the value is on its way or why there is none, and greys out `ui` while it is out of date.
    pub fn shown(&mut self, ui: &mut egui::Ui) -> Option<&T> {
        match self.problem().cloned() {
            Some(problem) if problem.severity == crate::base::Severity::Cancelled => {
                if ui.button("Cancelled: compute again").clicked() {
                    self.resume();
                }
                return None;
            }
            Some(problem) => {
                ui.colored_label(ui.visuals().error_fg_color, problem.to_string());
                return None;
            }
            None if self.latest().is_none() => drop(ui.weak("Computing…")),
            None if self.current().is_none() => super::widgets::mark_stale(ui),
            None => {}
        }
        self.latest()
    }
}

/// A value that is quick enough to make on the spot, but not on every frame.
pub struct Memo<K, T>(Option<(K, T)>);

impl<K, T> Default for Memo<K, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, T> Memo<K, T> {
    pub fn get(&mut self, key: K, make: impl FnOnce(&K) -> T) -> &T {
        self.0.take_if(|(known, _)| *known != key);
        &self
            .0
            .get_or_insert_with(|| {
                let value = make(&key);
                (key, value)
            })
            .1
    }
}
