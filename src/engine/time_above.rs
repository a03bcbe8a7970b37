//! For how long one flight is louder than a level: from its history at points, and estimated on a grid.

use super::{Engine, PlannedTerm};
use crate::base::{Progress, Result, energy};
use crate::noise::{Case, Effort, Footprint, Receivers};
use crate::study::Quantity;
use rayon::prelude::*;

/// What a grid says of itself.
pub(super) const ON_GRIDS: &str =
    "estimated on the grid from LAE and LAmax, with the time history of Doc 29";

/// From LAE and LAmax as energies, with an intensity that falls with the fourth power of the distance.
pub(super) fn estimated_s(exposure: f64, maximum: f64, threshold_db: f64) -> f64 {
    let excess = (maximum / energy(threshold_db)).sqrt() - 1.0;
    if excess <= 0.0 {
        return 0.0;
    }
    4.0 / std::f64::consts::PI * exposure / maximum * excess.sqrt()
}

impl Engine {
    /// In seconds, at each receiver. The term has one path.
    pub(super) fn times_above_s(
        &self,
        PlannedTerm { plan, term }: PlannedTerm,
        threshold_db: f64,
        at: &Receivers,
        effort: Effort,
        progress: &Progress,
    ) -> Result<Vec<f32>> {
        if let Receivers::Points(points) = at {
            let explanation = self.explanation(plan, term)?;
            let at_point = |point: &crate::base::Xy| {
                progress.checkpoint()?;
                Ok(explanation.histories(*point)?[0].time_above_s(threshold_db) as f32)
            };
            let times_s = points.par_iter().map(at_point).collect();
            progress.advance(1);
            return times_s;
        }
        let case = plan.case(term)?;
        let cases = [Quantity::Exposure, Quantity::Maximum].map(|quantity| Case {
            quantity,
            ..case.clone()
        });
        // The engine has counted one step for the two.
        progress.expect(1);
        let footprints = self.methods[term.method].footprints(&cases, at, effort, progress)?;
        let [exposures, maxima] = cases.map(|case| {
            let is_it =
                |own: &&Footprint| own.quantity == case.quantity && own.flight == case.keys.whole;
            &footprints
                .iter()
                .find(is_it)
                .expect("each case gives a footprint")
                .energies
        });
        let time_s = |(exposure, maximum): (&f32, &f32)| {
            estimated_s((*exposure).into(), (*maximum).into(), threshold_db) as f32
        };
        Ok(exposures.iter().zip(maxima).map(time_s).collect())
    }
}
