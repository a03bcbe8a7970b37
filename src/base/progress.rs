//! How long work reports on itself, and how it is stopped or made to wait.

use super::{Problem, Result, lock};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

/// Shared between a piece of work and those who watch it.
#[derive(Clone, Default)]
pub struct Progress(Arc<Shared>);

#[derive(Default)]
struct Shared {
    done: AtomicUsize,
    total: AtomicUsize,
    cancelled: AtomicBool,
    ended: AtomicBool,
    waits_at: Option<Gate>,
    /// When the first steps were expected.
    began: std::sync::OnceLock<std::time::Instant>,
}

impl Progress {
    /// For work that pauses whenever the gate is held.
    pub fn behind(gate: Gate) -> Self {
        Self(Arc::new(Shared {
            waits_at: Some(gate),
            ..Shared::default()
        }))
    }

    /// Adds to the steps that are to be done.
    pub fn expect(&self, steps: usize) {
        self.0.began.get_or_init(std::time::Instant::now);
        self.0.total.fetch_add(steps, Relaxed);
    }

    /// Adds to the steps that are done.
    pub fn advance(&self, steps: usize) {
        self.0.done.fetch_add(steps, Relaxed);
    }

    /// Steps done, and steps expected.
    pub fn counts(&self) -> (usize, usize) {
        (self.0.done.load(Relaxed), self.0.total.load(Relaxed))
    }

    /// Such as `about 3 min left`, once work has gone on for long enough to tell.
    pub fn time_left(&self) -> Option<String> {
        const LEAST_S: f64 = 3.0;
        let (done, total) = self.counts();
        let taken_s = self.0.began.get()?.elapsed().as_secs_f64();
        if taken_s < LEAST_S || done == 0 || done >= total {
            return None;
        }
        let left_s = taken_s * (total - done) as f64 / done as f64;
        Some(if left_s < 85.0 {
            format!("about {} s left", 5.0 * (left_s / 5.0).ceil())
        } else {
            format!("about {} min left", (left_s / 60.0).round())
        })
    }

    /// The work stops at its next checkpoint.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// The work has returned, in whatever way.
    pub fn end(&self) {
        self.0.ended.store(true, Relaxed);
    }

    pub fn has_ended(&self) -> bool {
        self.0.ended.load(Relaxed)
    }

    /// Fails once cancelled. It may wait, so call it with no lock held.
    pub fn checkpoint(&self) -> Result<()> {
        if let Some(Gate(gate)) = &self.0.waits_at {
            while *lock(&gate.0) > 0 && !self.is_cancelled() {
                drop(gate.1.wait_timeout_while(
                    lock(&gate.0),
                    Duration::from_millis(50),
                    |holders| *holders > 0,
                ));
            }
        }
        if self.is_cancelled() {
            Err(Problem::cancelled())
        } else {
            Ok(())
        }
    }
}

/// Held by urgent work, so that other work leaves it the processors.
#[derive(Clone, Default)]
pub struct Gate(Arc<(Mutex<usize>, Condvar)>);

impl Gate {
    /// Work behind the gate waits until what this returns is dropped.
    pub fn hold(&self) -> impl Drop + Send + use<> {
        struct Held(Gate);
        impl Drop for Held {
            fn drop(&mut self) {
                *lock(&self.0.0.0) -= 1;
                self.0.0.1.notify_all();
            }
        }
        *lock(&self.0.0) += 1;
        Held(self.clone())
    }
}
