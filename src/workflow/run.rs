//! Computes results and writes them as SANC-TE §5.2.3 lays them out.

use crate::base::{Problem, Progress, Result, ensure};
use crate::engine::{Engine, Plan, Rating, Target};
use crate::formats::file;
use crate::formats::nmgf::{self, Author};
use crate::study::{ResultName, Study};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// The results that `only` names, whole or by a beginning such as `AP001`; all of them if it is empty.
pub fn select(study: &Study, only: &[String], rating: Option<Rating>) -> Result<Vec<Target>> {
    let known = study.result_names();
    let has_hours = |name: &ResultName| {
        study.site(name.site).and_then(|site| site.scenario(*name)).is_ok_and(|scenario| scenario.has_hours())
    };
    let all = || known.iter().copied().filter(|name| rating.is_none() || has_hours(name));
    let mut names: Vec<ResultName> = if only.is_empty() { all().collect() } else { Vec::new() };
    for text in only.iter().flat_map(|text| text.split(',')) {
        let found: Vec<ResultName> = match text.parse::<ResultName>() {
            Ok(name) if known.contains(&name) => vec![name],
            Ok(_) => Vec::new(),
            Err(_) => all().filter(|name| name.to_string().starts_with(&text.to_ascii_uppercase())).collect(),
        };
        ensure!(!found.is_empty(), "there is no result {text}. The study has {}", overview(&known));
        names.extend(found.into_iter().filter(|name| !names.contains(name)).collect::<Vec<_>>());
    }
    ensure!(
        !names.is_empty(),
        "the study has no {}",
        if rating.is_some() { "scenario with movements by the hour" } else { "combination or scenario" }
    );
    Ok(names.into_iter().map(|name| Target { name, rating }).collect())
}

/// `AP001D00 to D47, AP001S00 to S04`
fn overview(names: &[ResultName]) -> String {
    let runs = names.chunk_by(|a, b| a.with_code(b.code) == *b && a.code.procedure == b.code.procedure);
    let run = |run: &[ResultName]| {
        if let [first, .., last] = run { format!("{first} to {}", last.code) } else { run[0].to_string() }
    };
    if names.is_empty() { "none".to_owned() } else { runs.map(run).collect::<Vec<_>>().join(", ") }
}

pub fn plans(engine: &Engine, study: &Study, targets: &[Target]) -> Result<Vec<Plan>> {
    targets.par_iter().map(|target| engine.plan(study, *target)).collect::<Vec<_>>().into_iter().collect()
}

/// Each of the plans' warnings, once.
pub fn warnings(plans: &[Plan]) -> Vec<Problem> {
    let mut seen = std::collections::HashSet::new();
    let all = plans.iter().flat_map(|plan| plan.info.warnings.iter().map(move |warning| (plan, warning)));
    all.filter(|(_, warning)| seen.insert(*warning))
        .map(|(plan, warning)| Problem::warning(warning).in_file(plan.target))
        .collect()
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

/// Writes each plan's grid and the report. Each file appears whole or not at all.
pub fn write(
    engine: &Engine,
    study: &Study,
    plans: &[Plan],
    folder: &Path,
    prefix: &str,
    author: &Author,
    progress: &Progress,
) -> Result<()> {
    let place = |plan: &Plan| -> PathBuf {
        [format!("{}GRD", plan.target.name.project_stem()), format!("{prefix}{}.GRD", plan.target)].iter().collect()
    };
    engine.compute_all(plans, progress, |n, grid| {
        file::write(&folder.join(place(&plans[n])), &nmgf::write(&grid, author)?)
    })?;
    let stated = |text: &str| if text.trim().is_empty() { "not stated".to_owned() } else { text.to_owned() };
    let mut lines = vec![
        concat!("Isophon ", env!("CARGO_PKG_VERSION"), ": report of a calculation").to_owned(),
        String::new(),
        format!("Study: {}", study.title),
        format!(
            "Data: SANC-TE {}{}{}",
            study.sancte_version,
            if study.notice.is_empty() { "" } else { ", " },
            study.notice
        ),
        jiff::ZonedDateTime::now().strftime("Date: %Y-%m-%d %H:%M:%S %Z").to_string(),
        format!("Institution: {}", stated(&author.institution)),
        format!("Contact: {}", stated(&author.contact)),
        "Model: see MODEL.TXT. Each grid also records its own inputs and settings.".to_owned(),
    ];
    for project in plans.chunk_by(|a, b| a.target.name.project_stem() == b.target.name.project_stem()) {
        lines.extend([
            String::new(),
            format!("Project {}: {}", project[0].target.name.project_stem(), project[0].lattice),
        ]);
        let settings = project[0].info.provenance.iter().skip_while(|(key, _)| key != "ground");
        lines.extend(settings.map(|(key, value)| format!("  {key}: {value}")));
        lines.extend(project.iter().map(|plan| {
            format!(
                "  {}  {}  {}",
                file::name(&place(plan)),
                plan.info.metric,
                plan.info.noted("content").unwrap_or_default()
            )
        }));
        lines.extend(warnings(project).iter().map(|warning| format!("  warning: {warning}")));
    }
    let report: String = lines.iter().map(|line| crate::formats::text::ascii(line) + "\r\n").collect();
    let docs = [
        (format!("{prefix}REPORT.TXT"), report.as_str()),
        ("MODEL.TXT".to_owned(), include_str!("../../docs/model.md")),
    ];
    file::write_all(&docs.map(|(name, text)| (folder.join("DOCS").join(name), text)))
}
