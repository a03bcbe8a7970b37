//! One flight, ready to say how its level at a place comes about.

use super::History;
use super::doc29::Doc29Case;
use super::spectral::{self, SpectralCase};
use crate::base::{Progress, Result, Xy, Xyz};
use crate::flight::{Flight, Path};
use rayon::prelude::*;

/// Below this height the aircraft is as good as on the runway, which says nothing of a procedure.
const ALOFT_FROM_M: f64 = 30.0;

/// A flight with the method that computes it.
#[derive(Clone)]
pub enum Explanation {
    Spectral(SpectralCase),
    Doc29(Doc29Case),
}

impl Explanation {
    /// As it is flown.
    pub fn flight(&self) -> &Flight {
        match self {
            Self::Spectral(case) => &case.flight,
            Self::Doc29(case) => &case.flight,
        }
    }

    /// Whether its levels over time are only an estimate. Doc 29 itself gives none.
    pub fn estimates_history(&self) -> bool {
        matches!(self, Self::Doc29(_))
    }

    /// The terrain's height above the ARP, as the method takes it.
    pub fn ground_height_m(&self, p: Xy) -> f64 {
        match self {
            Self::Spectral(case) => case.environment.ground_height_m(p),
            Self::Doc29(case) => case.site.ground_height_m(p),
        }
    }

    /// Where one listens at a place.
    pub fn receiver(&self, p: Xy) -> Xyz {
        match self {
            Self::Spectral(case) => {
                p.with_z(self.ground_height_m(p) + case.environment.receiver_height_m)
            }
            Self::Doc29(case) => case.site.receiver(p),
        }
    }

    fn history(&self, path: &Path, point: Xy) -> Result<History> {
        match self {
            Self::Spectral(case) => History::of(&case.environment, &case.emitter, path, point),
            Self::Doc29(case) => Ok(case.estimated_history(path, point)),
        }
    }

    /// One for each of the flight's paths.
    pub fn histories(&self, point: Xy) -> Result<Vec<History>> {
        self.flight()
            .paths
            .par_iter()
            .map(|path| self.history(path, point))
            .collect()
    }

    /// The energy of the backbone alone: enough to rank flights.
    pub fn rough_energy(&self, point: Xy) -> Result<f64> {
        match self {
            Self::Spectral(case) => spectral::rough_energy(case, point),
            Self::Doc29(case) => Ok(case.path_energy(&case.flight.paths[0], point, case.quantity)),
        }
    }

    /// The centre path's history on the ground below it, every `step_m` up to `reach_m` from the runway.
    pub fn under_path(
        &self,
        reach_m: f64,
        step_m: f64,
        progress: &Progress,
    ) -> Result<Vec<(f64, History)>> {
        let path = &self.flight().paths[0];
        let first = (path.pieces[0].s_m[0].max(-reach_m) / step_m).ceil() as i64;
        let last = (path.pieces[path.pieces.len() - 1].s_m[1].min(reach_m) / step_m).floor() as i64;
        let is_aloft = |s_m: &f64| {
            let at = path.at_distance(*s_m).at;
            at.z - self.ground_height_m(at.xy()) > ALOFT_FROM_M
        };
        let below = |s_m: f64| {
            progress.checkpoint()?;
            Ok((s_m, self.history(path, path.at_distance(s_m).at.xy())?))
        };
        (first..=last)
            .into_par_iter()
            .map(|step| step as f64 * step_m)
            .filter(is_aloft)
            .map(below)
            .collect()
    }
}
