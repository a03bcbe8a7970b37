//! Values that follow their inputs from the pool, and know when they are out of date.

use super::{Job, Urgency, Workers};
use crate::base::{Problem, Progress, Result};
use crate::engine::Engine;
use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

/// Equal only to itself. It keeps its value alive, so its address cannot be used again.
pub struct Same<T>(pub Arc<T>);

impl<T> Same<T> {
    /// Shares the value.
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

/// All inputs of a derived result. Equal queries have equal answers.
pub trait Query: Clone + PartialEq + Send + 'static {
    /// The derived result.
    type Output: Send + Sync + 'static;

    /// What the status bar says while it is computed. Quick work has none.
    const TITLE: &'static str = "";
    /// Where it stands in the queue.
    const URGENCY: Urgency = Urgency::Prompt;
    /// Whether it is too slow to follow a drag, and waits until the mouse rests.
    const WAITS_FOR_REST: bool = false;

    /// Whether the mouse outruns it, so that one which is under way is finished before the next is begun.
    const FINISHES: bool = false;

    /// Tells queries of one kind apart that are wanted at the same time.
    fn slot(&self) -> String {
        String::new()
    }

    /// Computes it, off the window's thread.
    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Self::Output>;
}

/// How a derived result stands.
pub enum Answer<T> {
    /// It is being computed for the first time.
    Pending,
    /// It is being computed, and this is the result for earlier inputs.
    OutOfDate(Arc<T>),
    Current(Arc<T>),
    Failed(Problem),
}

impl<T> Answer<T> {
    /// The result, if it is that of the present inputs.
    pub fn current(&self) -> Option<&Arc<T>> {
        if let Self::Current(value) = self {
            Some(value)
        } else {
            None
        }
    }

    /// The last result, which may be out of date.
    pub fn latest(&self) -> Option<&Arc<T>> {
        if let Self::Current(value) | Self::OutOfDate(value) = self {
            Some(value)
        } else {
            None
        }
    }

    /// Why there is no result.
    pub fn problem(&self) -> Option<&Problem> {
        if let Self::Failed(problem) = self {
            Some(problem)
        } else {
            None
        }
    }
}

/// A value that is made in the pool for whichever key is wanted.
pub struct Live<K, T> {
    wanted: Option<K>,
    job: Option<(K, Job<T>)>,
    outcome: Option<(K, Result<Arc<T>>)>,
    /// The last value, even after a failure or a cancellation.
    latest: Option<Arc<T>>,
}

impl<K, T> Default for Live<K, T> {
    fn default() -> Self {
        Self {
            wanted: None,
            job: None,
            outcome: None,
            latest: None,
        }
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
        self.pause(Some(key.clone()));
        if self.job.is_none() && self.settled().is_none() {
            self.job = Some((
                key.clone(),
                workers.spawn(title, urgency, move |progress| make(&key, progress)),
            ));
        }
    }

    /// Takes in finished work and notes what is wanted, but starts and stops nothing.
    pub fn expect(&mut self, wanted: Option<K>) {
        if let Some(result) = self.job.as_ref().and_then(|(_, job)| job.poll())
            && let Some((key, _)) = self.job.take()
        {
            let result = result.map(Arc::new);
            if let Ok(value) = &result {
                self.latest = Some(Arc::clone(value));
            }
            self.outcome = Some((key, result));
        }
        self.wanted = wanted;
    }

    /// Stops work that is no longer wanted, and starts none.
    pub fn pause(&mut self, wanted: Option<K>) {
        self.expect(wanted);
        if self.working_on() != self.wanted.as_ref() {
            self.job = None;
        }
    }

    /// Notes what is wanted, and says whether work is still under way, for whichever key.
    fn is_busy_beside(&mut self, wanted: &K) -> bool {
        self.expect(Some(wanted.clone()));
        self.job.is_some()
    }

    /// Takes in finished work.
    pub fn take_finished(&mut self) {
        self.expect(self.wanted.clone());
    }

    /// The key of the work under way.
    pub fn working_on(&self) -> Option<&K> {
        self.job.as_ref().map(|(key, _)| key)
    }

    fn settled(&self) -> Option<&Result<Arc<T>>> {
        let (key, result) = self.outcome.as_ref()?;
        (Some(key) == self.wanted.as_ref()).then_some(result)
    }

    /// The value, if it is that of the wanted key.
    pub fn current(&self) -> Option<&Arc<T>> {
        self.settled()?.as_ref().ok()
    }

    /// The last value, which may be out of date.
    pub fn latest(&self) -> Option<&Arc<T>> {
        self.latest.as_ref()
    }

    /// Why the wanted key has no value.
    pub fn problem(&self) -> Option<&Problem> {
        self.settled()?.as_ref().err()
    }

    /// How the value stands.
    pub fn answer(&self) -> Answer<T> {
        match (self.settled(), &self.latest) {
            (Some(Ok(value)), _) => Answer::Current(Arc::clone(value)),
            (Some(Err(problem)), _) => Answer::Failed(problem.clone()),
            (None, Some(value)) => Answer::OutOfDate(Arc::clone(value)),
            (None, None) => Answer::Pending,
        }
    }

    /// Tries again after a cancellation.
    pub fn resume(&mut self) {
        self.outcome.take_if(|(_, result)| result.is_err());
    }
}

trait AnyLive: Any {
    fn resume(&mut self);
}

impl<Q: Query> AnyLive for Live<Q, Q::Output> {
    fn resume(&mut self) {
        Live::resume(self);
    }
}

/// The last answer to each kind of query. Asking changes nothing that a user could see, so it needs no `&mut`.
#[derive(Default)]
pub(super) struct Answers(RefCell<HashMap<(TypeId, String), Box<dyn AnyLive>>>);

impl Answers {
    pub fn ask<Q: Query>(
        &self,
        query: Q,
        engine: &Arc<Engine>,
        workers: &Workers,
        is_dragging: bool,
    ) -> Answer<Q::Output> {
        let mut all = self.0.borrow_mut();
        let entry = all
            .entry((TypeId::of::<Q>(), query.slot()))
            .or_insert_with(|| Box::new(Live::<Q, Q::Output>::default()));
        let live: &mut Live<Q, Q::Output> = (&mut **entry as &mut dyn Any)
            .downcast_mut()
            .expect("it is kept under its type");
        if is_dragging && Q::WAITS_FOR_REST {
            live.pause(Some(query));
        } else if !((is_dragging || Q::FINISHES) && live.is_busy_beside(&query)) {
            // The mouse outruns any answer. During a drag one that is under way is finished, or none would be seen.
            let engine = Arc::clone(engine);
            live.follow(
                workers,
                Q::TITLE,
                Q::URGENCY,
                query,
                move |query, progress| query.answer(&engine, progress),
            );
        }
        live.answer()
    }

    pub fn resume(&mut self) {
        for live in self.0.get_mut().values_mut() {
            live.resume();
        }
    }

    pub fn clear(&mut self) {
        self.0.get_mut().clear();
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
    /// The value for `key`, made only if the last one was for another.
    pub fn get(&mut self, key: K, make: impl FnOnce(&K) -> T) -> &T {
        self.0.take_if(|(known, _)| *known != key);
        let (_, value) = self.0.get_or_insert_with(|| {
            let value = make(&key);
            (key, value)
        });
        value
    }
}
