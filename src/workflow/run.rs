//! Computes results and writes them as SANC-TE §5.2.3 lays them out.

use super::run_report::{self, RunReport};
use crate::base::{Problem, ProblemKind, Progress, Result, ensure, lock};
use crate::engine::{Engine, Plan, Rating, Target};
use crate::formats::file::{self, Staged};
use crate::formats::nmgf::{self, Author, Encoding};
use crate::study::{Study, Subject};
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// The results that `only` names: by SANC-TE's name, by a scenario's own, or by a beginning such as `AP001`. All of
/// them if it is empty.
pub fn select(study: &Study, only: &[String], rating: Option<Rating>) -> Result<Vec<Target>> {
    let suited = |subjects: Vec<Subject>| {
        if rating.is_some() {
            with_a_day(study, subjects)
        } else {
            subjects
        }
    };
    let mut subjects = Vec::new();
    if only.is_empty() {
        subjects = suited(
            study
                .named_subjects()
                .into_iter()
                .map(|(_, subject)| subject)
                .collect(),
        );
    }
    for text in only {
        // A scenario's own name may have a comma in it.
        let names: Vec<&str> = if study.subjects_matching(text).is_ok() {
            vec![text]
        } else {
            text.split(',').collect()
        };
        for name in names {
            let mut found = study.subjects_matching(name)?;
            if found.len() > 1 {
                found = suited(found);
            }
            if found.is_empty() {
                return Err(study.no_result(name));
            }
            found.retain(|subject| !subjects.contains(subject));
            subjects.extend(found);
        }
    }
    ensure!(
        !subjects.is_empty(),
        "the study has no {}",
        if rating.is_some() {
            "scenario with movements by the hour"
        } else {
            "flight or scenario"
        }
    );
    Ok(subjects
        .into_iter()
        .map(|subject| Target { subject, rating })
        .collect())
}

/// The one result that `name` stands for.
pub fn select_one(study: &Study, name: &str, rating: Option<Rating>) -> Result<Target> {
    let targets = select(study, &[name.to_owned()], rating)?;
    let example = study.label_of(targets[0].subject);
    ensure!(
        targets.len() == 1,
        "{name} names {} results: give one whole name, such as {example}",
        targets.len()
    );
    Ok(targets[0])
}

/// The scenarios with hours of their own, and only for want of those the others that can be rated.
fn with_a_day(study: &Study, mut subjects: Vec<Subject>) -> Vec<Subject> {
    let has_hours = |subject: &Subject| {
        study
            .scenario_of(*subject)
            .is_ok_and(|scenario| scenario.has_hours())
    };
    if subjects.iter().any(has_hours) {
        subjects.retain(has_hours);
    } else {
        subjects.retain(|subject| {
            study
                .scenario_of(*subject)
                .is_ok_and(|scenario| scenario.can_be_rated())
        });
    }
    subjects
}

/// One plan for each target, or the first error.
pub fn plans(engine: &Engine, study: &Study, targets: &[Target]) -> Result<Vec<Plan>> {
    targets
        .par_iter()
        .map(|target| engine.plan(study, *target))
        .collect::<Vec<_>>()
        .into_iter()
        .collect()
}

/// The plans that can be computed, and the errors of the flights that cannot be flown.
pub struct Flyable {
    pub plans: Vec<Plan>,
    /// Each flight's once, whether it was asked for alone or is left out of a scenario.
    pub unflown: Vec<Problem>,
}

/// Fails on any other error, and if nothing is left to compute.
pub fn flyable(engine: &Engine, study: &Study, targets: &[Target]) -> Result<Flyable> {
    let outcomes: Vec<Result<Plan>> = targets
        .par_iter()
        .map(|target| engine.plan(study, *target))
        .collect();
    let mut plans = Vec::new();
    let mut unflown = Vec::new();
    for outcome in outcomes {
        match outcome {
            Ok(plan) => {
                unflown.extend(plan.unflown.iter().cloned());
                plans.push(plan);
            }
            Err(problem) if problem.kind == ProblemKind::Unflyable => unflown.push(problem),
            Err(problem) => return Err(problem),
        }
    }
    let mut seen = std::collections::HashSet::new();
    unflown.retain(|problem| seen.insert(problem.clone()));
    match unflown.first() {
        Some(problem) if plans.is_empty() => Err(problem.clone()),
        _ => Ok(Flyable { plans, unflown }),
    }
}

/// Each of the plans' warnings, once.
pub fn warnings(plans: &[Plan]) -> Vec<Problem> {
    let mut seen = std::collections::HashSet::new();
    let all = plans.iter().flat_map(|plan| {
        plan.info
            .warnings
            .iter()
            .map(move |warning| (plan, warning))
    });
    all.filter(|(_, warning)| seen.insert(*warning))
        .map(|(plan, warning)| Problem::warning(warning).in_file(&plan.info.name))
        .collect()
}

/// Each of the plans' warnings and departures from the dataset, once, and whether the data is made up.
pub fn caveats(plans: &[Plan]) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let mut caveats = Vec::new();
    for plan in plans {
        let untold = plan
            .info
            .caveats()
            .into_iter()
            .filter(|caveat| seen.insert(caveat.clone()));
        caveats.extend(untold.map(|caveat| format!("{}: {caveat}", plan.info.name)));
    }
    caveats.extend(
        plans
            .iter()
            .flat_map(|plan| plan.info.standing())
            .filter(|note| seen.insert(note.clone())),
    );
    caveats
}

/// `ISOPHON01A_`: program, version and variant letter.
pub fn program_prefix(letter: &str) -> Result<String> {
    ensure!(
        letter.len() <= 1 && letter.bytes().all(|byte| byte.is_ascii_alphabetic()),
        "the variant is one letter from A to Z, not {letter:?}"
    );
    Ok(format!(
        "ISOPHON{}{}{}_",
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        letter.to_ascii_uppercase()
    ))
}

/// Where and how a run's results are written.
#[derive(Clone, Debug, Default)]
pub struct Destination {
    /// It gets a folder of grids for each project, and `DOCS`.
    pub folder: PathBuf,
    /// What stands before each file's name: nothing, or a `program_prefix`.
    pub prefix: String,
    /// Whom the grids and the report name.
    pub author: Author,
    /// Of the grids.
    pub encoding: Encoding,
}

impl Destination {
    pub(super) fn grid_path(&self, plan: &Plan) -> PathBuf {
        let project_folder = self.folder.join(format!("{}GRD", project_stem(plan)));
        project_folder.join(format!("{}{}.GRD", self.prefix, plan.info.name))
    }
}

/// Such as `AP001`.
pub(super) fn project_stem(plan: &Plan) -> String {
    plan.study
        .result_name(plan.target.subject)
        .map_or_else(|_| String::new(), |name| name.project_stem())
}

/// Writes each plan's grid and the report.
///
/// No grid gets its name until all are computed and on the disk, so that a run that fails or is killed leaves the
/// earlier results whole. While they are renamed, the report says that the run is unfinished.
pub fn write(
    engine: &Engine,
    study: &Study,
    plans: &[Plan],
    to: &Destination,
    progress: &Progress,
) -> Result<()> {
    let grids = Mutex::new(Vec::new());
    engine.compute_all(plans, progress, |n, grid| {
        let staged = Staged::new(
            &to.grid_path(&plans[n]),
            &nmgf::write(&grid, &to.author, to.encoding)?,
        )?;
        lock(&grids).push(staged);
        Ok(())
    })?;
    let docs = to.folder.join(DOCS);
    let report_path = docs.join(format!("{}{REPORT}", to.prefix));
    let report = Staged::new(
        &report_path,
        RunReport { study, plans, to }.text().as_bytes(),
    )?;
    let model = Staged::new(
        &docs.join("MODEL.TXT"),
        concat!(
            include_str!("../../docs/model.md"),
            "\n",
            include_str!("../../docs/doc29.md")
        )
        .as_bytes(),
    )?;
    progress.checkpoint()?;
    file::write(&report_path, run_report::UNFINISHED.as_bytes())?;
    for grid in std::mem::take(&mut *lock(&grids)) {
        grid.commit()?;
    }
    model.commit()?;
    report.commit()
}

const DOCS: &str = "DOCS";
const REPORT: &str = "REPORT.TXT";

/// Whether a run into this folder, or into the one above it, stopped with only some of its grids in place.
pub fn is_unfinished(folder: &Path) -> bool {
    let docs = [folder.join(DOCS), folder.join("..").join(DOCS)];
    let files = docs
        .iter()
        .filter_map(|docs| file::walk(docs).ok())
        .flatten();
    let mut reports = files.filter(|path| file::name(path).ends_with(REPORT));
    reports.any(|path| {
        file::read_start(&path, 1 << 10).is_ok_and(|start| start.starts_with(b"UNFINISHED"))
    })
}
