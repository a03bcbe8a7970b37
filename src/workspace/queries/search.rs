//! The best split of some traffic, and a cap's sweep.

use crate::base::{Progress, Result};
use crate::engine::Engine;
use crate::study::Study;
use crate::workflow::search::{share, sweep};
use crate::workspace::{Query, Same, Urgency};

/// The best split in this study.
#[derive(Clone, PartialEq)]
pub struct TrafficSplit {
    pub study: Same<Study>,
    pub task: share::Task,
}

impl Query for TrafficSplit {
    type Output = share::Split;
    const TITLE: &'static str = "Sharing the traffic out";
    const URGENCY: Urgency = Urgency::Background;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<share::Split> {
        share::search(engine, &self.study, &self.task, progress)
    }
}

/// A sweep in this study.
#[derive(Clone)]
pub struct CapSweep {
    pub study: Same<Study>,
    pub task: sweep::Task,
}

/// The cap's present ceiling is no input of its sweep, so picking one computes nothing anew.
impl PartialEq for CapSweep {
    fn eq(&self, other: &Self) -> bool {
        let with_other_ceiling = || {
            let id = self.task.subject.setup.airport;
            let height = other
                .study
                .airport(id)
                .ok()?
                .caps
                .get(self.task.cap)
                .ok()?
                .ceiling
                .height;
            let mut study = Study::clone(&self.study);
            study
                .airports
                .get_mut(id)
                .ok()?
                .caps
                .get_mut(self.task.cap)
                .ok()?
                .ceiling
                .height = height;
            Some(study)
        };
        self.task == other.task
            && (self.study == other.study
                || with_other_ceiling().is_some_and(|study| study == *other.study))
    }
}

impl Query for CapSweep {
    type Output = Vec<sweep::Step>;
    const TITLE: &'static str = "Sweeping the cap";
    const URGENCY: Urgency = Urgency::Background;
    const WAITS_FOR_REST: bool = true;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Vec<sweep::Step>> {
        sweep::sweep(engine, &self.study, &self.task, progress)
    }
}
