//! What a result says of itself: its inputs and settings, as SANC-TE §5.2 asks, and all that makes it doubtful.

use super::Plan;
use crate::base::{Problem, Result};
use crate::flight::doc29::has_power_for;
use crate::flight::{Airspace, Finding, FindingKind, route_findings};
use crate::grid::note;
use crate::noise::{Method, Settings};
use crate::study::{Airport, Cap, Combination, Standing, Traffic};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// A list names this many things, and counts the rest.
const MAX_NAMED: usize = 12;

/// `D01, D02 and 40 more`
fn listed(names: &[String]) -> String {
    match names.split_at_checked(MAX_NAMED) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", first.join(", "), rest.len())
        }
        _ => names.join(", "),
    }
}

/// Adds the notes and warnings to a plan whose terms are known.
pub fn describe(plan: &mut Plan, airspace: &Airspace, methods: &[Arc<dyn Method>]) -> Result<()> {
    let Airspace { study, airport, .. } = *airspace;
    let mut info = std::mem::take(&mut plan.info);
    info.note("program", concat!("Isophon ", env!("CARGO_PKG_VERSION")));
    info.note("SANC-TE version", &study.sancte_version);
    if study.standing != Standing::Delivered {
        info.note(note::DATA, study.standing.notice());
    }
    let mut fleet = plan
        .terms
        .iter()
        .filter_map(|term| study.source(plan.combination(term).source).ok())
        .chain(plan.log.iter().flat_map(|log| log.fleet()));
    if study.standing != Standing::Demo && fleet.any(|source| source.is_made_up) {
        info.note(note::AIRCRAFT, "one or more have made-up levels");
    }
    info.note("content", content(plan, airport)?);
    info.note("inputs", inputs(plan, airspace)?);
    note_rating(&mut info, plan);
    if let Some(log) = &plan.log {
        log.describe(&mut info, airspace);
    } else if !airport.caps.is_empty() {
        let caps: Vec<String> = airport
            .caps
            .iter()
            .map(|cap| format!("{} at {}", cap.name, cap.ceiling))
            .collect();
        info.note(note::CAPS, caps.join(", "));
    }
    let effects: Vec<String> = airport
        .caps
        .iter()
        .filter_map(|cap| effect_of(cap, plan))
        .collect();
    if !effects.is_empty() {
        info.note(note::HELD_DOWN, effects.join("; "));
    }
    let Settings {
        stated,
        mut unhonoured,
        warnings: of_methods,
    } = settings(plan, airspace, methods);
    for (key, value) in stated {
        info.note(key, value);
    }
    if let Some(names) = with_estimated_thrust(plan) {
        info.note(
            "thrust",
            format!(
                "estimated from the profiles of {names}, which give no power for their aircraft"
            ),
        );
    }

    // What falsifies the result most comes first, since a caption has little room.
    let mut warnings = Vec::from_iter(incompleteness(plan));
    warnings.extend(plausibility(plan, airport)?);
    warnings.extend(
        airport
            .caps
            .iter()
            .filter_map(|cap| airport.idle_binding(cap)),
    );
    warnings.extend(
        plan.terms
            .iter()
            .flat_map(|term| &term.warnings)
            .map(|warning| warning.cause.clone()),
    );
    for warning in warnings.into_iter().chain(of_methods) {
        info.warn(warning);
    }
    if !airspace.project.terrain_height
        && airspace
            .runways()
            .iter()
            .any(|runway| runway.gradient != 0.0)
    {
        unhonoured.push("RG: the runway is level, since TERH is NO".to_owned());
    }
    // An example asks for nothing, so there the switch is only stated, among the settings.
    if plan.study.standing == crate::study::Standing::Demo {
        unhonoured.retain(|own| own != note::NO_SCREENING);
    }
    if !effects.is_empty() {
        unhonoured.push(note::ONLY_CAPS.to_owned());
    }
    if unhonoured.is_empty() {
        unhonoured.push(
            if info.warnings.is_empty() {
                note::NOTHING
            } else {
                note::NOTHING_BUT_WARNINGS
            }
            .to_owned(),
        );
    }
    info.note(note::NOT_HONOURED, unhonoured.join("; "));
    plan.info = info;
    Ok(())
}

/// A name alone does not say how a rating is defined.
fn note_rating(info: &mut crate::grid::GridInfo, plan: &Plan) {
    if let Some(super::Rating::Defined(defined)) = plan.target.rating {
        info.note("rating", defined.definition.description());
    }
    if matches!(plan.rule, super::Rule::TimeAbove { .. }) {
        info.note("time above", super::time_above::ON_GRIDS);
    }
}

/// Says which flights the result lacks.
fn incompleteness(plan: &Plan) -> Option<String> {
    let first = plan.unflown.first()?;
    let names: Vec<String> = plan.unflown.iter().map(Problem::place).collect();
    Some(format!(
        "the levels are too low, since they lack {}, which cannot be flown: {}",
        listed(&names),
        first.cause
    ))
}

/// The flights that Doc 29 computes along a profile that is not their type's own.
fn with_estimated_thrust(plan: &Plan) -> Option<String> {
    let study = &plan.study;
    let is_estimated = |combination: &&Combination| {
        let anp = study
            .source(combination.source)
            .ok()
            .and_then(|source| source.by_doc29(study.switches.method));
        let mut profiles = combination
            .profiles
            .iter()
            .filter_map(|own| study.profile(own.profile).ok());
        anp.is_some_and(|anp| profiles.any(|profile| !has_power_for(profile, anp)))
    };
    let flights = plan
        .terms
        .iter()
        .map(|term| plan.combination(term))
        .filter(is_estimated);
    let codes: Vec<String> = flights
        .map(|combination| combination.code.to_string())
        .collect();
    (!codes.is_empty()).then(|| listed(&codes))
}

fn content(plan: &Plan, airport: &Airport) -> Result<String> {
    match plan.target.subject.traffic {
        Traffic::Scenario(id) => Ok(airport.scenario(id)?.name.clone()),
        Traffic::Flight(id) => {
            let combination = airport.combination(id)?;
            let source = plan.study.source(combination.source)?;
            let profile = plan.study.profile(combination.centre_profile())?;
            Ok(format!(
                "{} on {} with {}",
                source.name,
                airport.route(combination.route)?.name,
                profile.name
            ))
        }
    }
}

/// The files that a SANC-TE dataset of the same content would have, and the caps.
fn inputs(plan: &Plan, airspace: &Airspace) -> Result<String> {
    let Airspace {
        study,
        airport,
        terrain,
        ..
    } = *airspace;
    let mut inputs = BTreeSet::from_iter(terrain.files.iter().cloned());
    inputs.insert(format!("{}_COMBI.TXT", airport.prefix));
    if plan.target.subject.scenario().is_some() {
        inputs.insert(format!("{}.TXT", airport.result_name(plan.target.subject)?));
    }
    let name_of = |source: &crate::study::Aircraft| match source.by_doc29(study.switches.method) {
        Some(anp) => format!("ANP type {}", anp.id),
        None => format!("{} SANCDB_{:05}", source.file, source.number)
            .trim()
            .to_owned(),
    };
    inputs.extend(
        plan.log
            .iter()
            .flat_map(|log| log.fleet())
            .map(|source| name_of(source)),
    );
    for term in &plan.terms {
        let combination = plan.combination(term);
        inputs.insert(format!("{}.TXT", airport.route(combination.route)?.name));
        for weighted in &combination.profiles {
            inputs.insert(format!("{}.TXT", study.profile(weighted.profile)?.name));
        }
        inputs.insert(format!(
            "{}__PP{:02}.TXT",
            airport.prefix,
            airport.project(term.setup.project)?.number
        ));
        inputs.insert(name_of(study.source(combination.source)?));
        let caps = airport
            .caps
            .iter()
            .filter(|cap| cap.is_binding_on(combination.id));
        inputs.extend(caps.map(|cap| format!("cap {} at {}", cap.name, cap.ceiling)));
    }
    Ok(Vec::from_iter(inputs).join(", "))
}

/// `D00, D01 by Cap 1 at 300 m above the ARP`, unless the cap cuts none of these flights.
fn effect_of(cap: &Cap, plan: &Plan) -> Option<String> {
    let held = plan
        .terms
        .iter()
        .filter(|term| term.held_by.contains(&cap.name));
    let codes: Vec<String> = held
        .map(|term| plan.combination(term).code.to_string())
        .collect();
    (!codes.is_empty()).then(|| format!("{} by {} at {}", listed(&codes), cap.name, cap.ceiling))
}

/// Those of each method that computes a term, or of the last method if nothing flies.
fn settings(plan: &Plan, airspace: &Airspace, methods: &[Arc<dyn Method>]) -> Settings {
    let mut used: BTreeSet<usize> = plan.terms.iter().map(|term| term.method).collect();
    used.extend(plan.log.iter().flat_map(|log| log.methods()));
    if used.is_empty() {
        used.insert(methods.len() - 1);
    }
    let conditions = super::plan::conditions(airspace);
    let mut all = Settings::default();
    let names: Vec<&str> = used.iter().map(|method| methods[*method].name()).collect();
    all.stated.push(("method", names.join(" and ")));
    for method in used {
        let own = methods[method].settings(&conditions, plan.study.fleet.all_shared());
        for setting in own.stated {
            if !all.stated.contains(&setting) {
                all.stated.push(setting);
            }
        }
        all.unhonoured.extend(own.unhonoured);
        all.warnings.extend(own.warnings);
    }
    all
}

/// One warning for each kind of finding: its worst case, and who else has it.
fn plausibility(plan: &Plan, airport: &Airport) -> Result<Vec<String>> {
    let mut by_kind: BTreeMap<FindingKind, Vec<(String, Finding)>> = BTreeMap::new();
    let mut routes = BTreeSet::new();
    for term in &plan.terms {
        let combination = plan.combination(term);
        for finding in term.findings.iter() {
            by_kind
                .entry(finding.kind)
                .or_default()
                .push((combination.code.to_string(), finding.clone()));
        }
        routes.insert(combination.route);
    }
    for id in routes {
        let route = airport.route(id)?;
        for finding in route_findings(route) {
            by_kind
                .entry(finding.kind)
                .or_default()
                .push((route.name.clone(), finding));
        }
    }
    let warning = |mut found: Vec<(String, Finding)>| {
        found.sort_by(|(_, a), (_, b)| b.size.total_cmp(&a.size));
        let (worst, finding) = found.remove(0);
        let others: BTreeSet<String> = found
            .into_iter()
            .map(|(name, _)| name)
            .filter(|name| *name != worst)
            .collect();
        if others.is_empty() {
            format!("in {worst}, {finding}")
        } else {
            format!(
                "in {worst}, {finding}; likewise in {}",
                listed(&Vec::from_iter(others))
            )
        }
    };
    Ok(by_kind.into_values().map(warning).collect())
}
