//! Everything that is wrong with a study, or worth a second look.

use crate::base::{Problem, Progress, Result};
use crate::engine::Engine;
use crate::flight::{Airspace, Finding, findings, track_findings};
use crate::study::{Combination, Key, Prefix, Site, Study};
use rayon::prelude::*;

#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    pub site: Prefix,
    pub key: Key,
    pub problem: Problem,
    /// For the plausibility checks: where on the map and along the profile.
    pub finding: Option<Finding>,
}

impl Remark {
    fn new(site: &Site, key: Key, problem: Problem) -> Self {
        Self {
            site: site.prefix,
            problem: Problem { file: Some(format!("{}, {key}", site.prefix)), ..problem },
            key,
            finding: None,
        }
    }

    fn found(site: &Site, key: Key, finding: Finding) -> Self {
        let problem = Problem::warning(format!(
            "{} (S = {:.0} m, at {:.0}, {:.0})",
            finding.cause, finding.s_m, finding.at.x, finding.at.y
        ));
        Self { finding: Some(finding), ..Self::new(site, key, problem) }
    }
}

/// What shows only when the combinations are flown: flights that fail, sources that cannot be met, and plausibility.
pub fn flights(engine: &Engine, study: &Study, progress: &Progress) -> Result<Vec<Remark>> {
    let mut remarks = Vec::new();
    for site in &study.sites {
        remarks.extend(site.tracks.iter().flat_map(|track| {
            track_findings(track)
                .into_iter()
                .map(|finding| Remark::found(site, Key::Track(track.name.clone()), finding))
        }));
        let each = site
            .combinations
            .par_iter()
            .map(|combination| progress.checkpoint().map(|()| flight(engine, study, site, combination)));
        remarks.extend(each.collect::<Result<Vec<_>>>()?.concat());
    }
    Ok(remarks)
}

fn flight(engine: &Engine, study: &Study, site: &Site, combination: &Combination) -> Vec<Remark> {
    let (key, told) = (Key::Combination(combination.code), study.combination_problems(site, combination));
    let mut remarks: Vec<Remark> = Vec::new();
    if told.iter().any(Problem::is_error) {
        return remarks;
    }
    for terrain in &site.terrains {
        // The most demanding project finds what the others would.
        let Some(project) = site
            .projects
            .iter()
            .max_by_key(|project| (project.dispersion, project.terrain_height, project.wind_speed_m_s != 0.0))
        else {
            continue;
        };
        let found = match engine.plan(study, site.result_name(terrain.number, project.number, combination.code).into())
        {
            Err(problem) => vec![Remark::new(site, key.clone(), problem)],
            Ok(plan) => {
                let untold = plan.info.warnings.iter().filter(|warning| {
                    !warning.contains("(WS0)") && told.iter().all(|problem| problem.cause != **warning)
                });
                let plausibility =
                    findings(&Airspace { study, site, terrain, project }, combination, &plan.terms[0].case.flight);
                untold
                    .map(|warning| Remark::new(site, key.clone(), Problem::warning(warning)))
                    .chain(plausibility.into_iter().map(|finding| Remark::found(site, key.clone(), finding)))
                    .collect()
            }
        };
        for remark in found {
            if !remarks.contains(&remark) {
                remarks.push(remark);
            }
        }
    }
    remarks
}

/// The broken rules and the flights' remarks together, for a study that has been edited since it was read.
pub fn all(engine: &Engine, study: &Study, progress: &Progress) -> Result<Vec<Remark>> {
    let rules = study
        .problems()
        .into_iter()
        .filter_map(|(site, key, problem)| Some(Remark::new(study.site(site).ok()?, key, problem)));
    Ok(rules.chain(flights(engine, study, progress)?).collect())
}
