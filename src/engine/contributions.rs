//! Which flights make up a level.

use super::{Engine, Plan, Term};
use crate::base::{Progress, Result, Xy};
use crate::noise::Receivers;

use rayon::prelude::*;

/// One term's part of a result at one place.
#[derive(Clone, Copy, Debug)]
pub struct Contribution {
    /// Which of the plan's terms.
    pub term: usize,
    /// What the result would be from this part alone. Levels add up energetically, events plainly.
    pub value: f64,
    /// From 0 to 1.
    pub share: f64,
}

impl Engine {
    /// The plan's combinations at a point, the largest first.
    pub fn contributions(
        &self,
        plan: &Plan,
        point: Xy,
        progress: &Progress,
    ) -> Result<Vec<Contribution>> {
        let energies = self.energies(
            &plan.planned_terms(),
            &Receivers::Points([point].into()),
            progress,
        )?;
        let parts = plan.parts(energies.iter().map(|term| term[0].into()));
        let total = parts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let contribution = |(term, part): (usize, &f64)| Contribution {
            term,
            value: plan.rule.value(*part),
            share: part / total,
        };
        let mut ranked: Vec<Contribution> = parts.iter().enumerate().map(contribution).collect();
        ranked.sort_by(|a, b| b.share.total_cmp(&a.share));
        Ok(ranked)
    }

    /// The plan's terms by what they bring to a point, the most first. Only backbones are traced, so this is quick.
    pub fn loudest<'a>(&self, plan: &'a Plan, point: Xy) -> Result<Vec<&'a Term>> {
        let energy = |term: &Term| self.explanation(plan, term)?.rough_energy(point);
        let energies: Vec<f64> = plan.terms.par_iter().map(energy).collect::<Result<_>>()?;
        let mut ranked: Vec<(f64, &Term)> = plan
            .parts(energies.into_iter())
            .into_iter()
            .zip(&plan.terms)
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(ranked.into_iter().map(|(_, term)| term).collect())
    }
}
