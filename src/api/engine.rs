//! Computing levels.

use super::{Error, Grid, Study};
use crate::base::{Progress, Xy, ensure};
use crate::engine::Plan;
use crate::workflow::run;

/// Which result to compute.
#[derive(Clone, Debug)]
pub struct Request {
    name: String,
    metric: Option<String>,
}

impl Request {
    /// One flight such as `XP001D02`, or a scenario such as `XP001S01`, in its project's metric. A scenario also goes
    /// by its own name.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            metric: None,
        }
    }

    /// A scenario's day in another metric, by the name that the commands' `--metric` takes, such as `lden`.
    #[must_use]
    pub fn with_metric(self, metric: &str) -> Self {
        Self {
            metric: Some(metric.to_owned()),
            ..self
        }
    }
}

/// Computes results, on all processors. It remembers single flights, so keep one engine across edits: only the
/// flights that an edit touches are computed again.
///
/// ```
/// use isophon::{Engine, Request, Study};
///
/// let (study, engine) = (Study::demo(), Engine::new());
/// let flight = Request::new("XP000D00");
/// let grid = engine.grid(&study, &flight)?;
/// let at = [3000.0, 1500.0];
/// let exact_db = engine.levels(&study, &flight, &[at])?[0];
/// assert!((grid.value_at(at).unwrap() - exact_db).abs() < 0.5);
/// # Ok::<(), isophon::Error>(())
/// ```
#[derive(Default)]
pub struct Engine(crate::engine::Engine);

impl Engine {
    /// An engine that has computed nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The result on the study's own grid.
    pub fn grid(&self, study: &Study, request: &Request) -> Result<Grid, Error> {
        Error::catching(|| {
            self.0
                .compute(&self.plan(study, request)?, &Progress::default())
                .map(Grid)
        })
    }

    /// The result at each of these points, computed there and not interpolated. Where nothing is heard, a level is −∞.
    pub fn levels(
        &self,
        study: &Study,
        request: &Request,
        points_m: &[[f64; 2]],
    ) -> Result<Vec<f64>, Error> {
        Error::catching(|| {
            let points: Vec<Xy> = points_m.iter().map(|&[x, y]| Xy::new(x, y)).collect();
            ensure!(
                points.iter().all(|p| p.length() < 1e6),
                "a point lies more than 1000 km from the ARP: give the points in metres from it"
            );
            Ok(self
                .0
                .levels_at(&[self.plan(study, request)?], &points, &Progress::default())?
                .remove(0))
        })
    }

    fn plan(&self, study: &Study, request: &Request) -> crate::base::Result<Plan> {
        let study = &study.saved.study;
        let rating = request
            .metric
            .as_deref()
            .map(|name| crate::engine::Rating::named_in(study, name))
            .transpose()?;
        self.0
            .plan(study, run::select_one(study, &request.name, rating)?)
    }
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Engine").finish_non_exhaustive()
    }
}
