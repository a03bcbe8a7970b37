//! What a result is made of, and the hashes under which its parts are kept.

use super::metric::Rule;
use super::{Engine, Rating};
use crate::acoustics::{Emitter, Environment};
use crate::base::{Digest, Digester, Result, ensure, trimmed};
use crate::flight::{Airspace, Flight};
use crate::grid::{GridInfo, Lattice};
use crate::study::{Combination, DEMO_NOTICE, Quantity, ResultName, Study};
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

/// A result to compute: as SANC-TE names it, or a rating of a scenario's traffic by the hour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub name: ResultName,
    pub rating: Option<Rating>,
}

impl From<ResultName> for Target {
    fn from(name: ResultName) -> Self {
        Self { name, rating: None }
    }
}

impl std::fmt::Display for Target {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.rating {
            Some(rating) => write!(f, "{}_{}", self.name, rating.to_string().to_ascii_uppercase()),
            None => self.name.fmt(f),
        }
    }
}

/// One procedure grid.
#[derive(Clone)]
pub struct Case {
    pub name: ResultName,
    pub flight: Arc<Flight>,
    pub emitter: Arc<Emitter>,
    pub environment: Arc<Environment>,
    pub lattice: Lattice,
    pub quantity: Quantity,
    pub key: Digest,
    /// Environment and lattice.
    pub(super) field_key: Digest,
    pub(super) emitter_key: Digest,
    /// Field and emitter, with the centre path alone and with all paths.
    pub(super) flight_keys: [Digest; 2],
}

pub(super) fn result_key(flight_key: Digest, quantity: Quantity) -> Digest {
    Digester::default().digest(flight_key).bytes(&[quantity as u8]).finish()
}

#[derive(Clone)]
pub struct Term {
    pub case: Case,
    pub weight: f64,
}

#[derive(Clone)]
pub struct Plan {
    pub target: Target,
    pub lattice: Lattice,
    pub terms: Vec<Term>,
    pub rule: Rule,
    pub info: GridInfo,
}

impl Plan {
    pub fn cases(&self) -> Vec<&Case> {
        self.terms.iter().map(|term| &term.case).collect()
    }

    /// Equal for equal results.
    pub fn key(&self) -> Digest {
        let GridInfo { name, placement, provenance, warnings, .. } = &self.info;
        let own = Digester::default().value(&(name, placement, provenance, warnings, self.lattice));
        self.terms.iter().fold(own, |digester, term| digester.digest(term.case.key).numbers([term.weight])).finish()
    }
}

impl Engine {
    pub fn plan(&self, study: &Study, target: Target) -> Result<Plan> {
        let Target { name, rating } = target;
        let airspace = Airspace::of(study, name)?;
        let own_quantity = airspace.project.quantity;
        let (rule, metric, weighted) = if name.is_scenario() {
            let scenario = airspace.site.scenario(name)?;
            scenario
                .movements
                .iter()
                .try_for_each(|movement| airspace.site.check_movement(scenario, movement))
                .map_err(|problem| problem.in_file(name))?;
            let counts = |divisor: f64| scenario.movements.iter().map(|movement| movement.count / divisor).collect();
            let (rule, metric, weights): (_, _, Vec<f64>) = match (rating, own_quantity) {
                (Some(rating), _) => (rating.rule(), rating.metric(), rating.weights(study, airspace.site, scenario)?),
                (None, Quantity::Exposure) => (
                    Rule::EnergySum(Quantity::Exposure),
                    format!("Leq ({}h)", trimmed(scenario.reference_time_s / 3600.0, 3)),
                    counts(scenario.reference_time_s),
                ),
                (None, Quantity::Maximum) => (Rule::MeanMaximum, "Lmax (68/2)".to_owned(), counts(1.0)),
            };
            (
                rule,
                metric,
                scenario
                    .movements
                    .iter()
                    .map(|movement| movement.grid)
                    .zip(weights)
                    .filter(|(_, weight)| *weight > 0.0)
                    .collect(),
            )
        } else {
            ensure!(rating.is_none(), "{name} is one flight: a rating needs a scenario with movements by the hour");
            (
                Rule::EnergySum(own_quantity),
                if own_quantity == Quantity::Exposure { "Lae (SEL)" } else { "Lmax (mean)" }.to_owned(),
                vec![(name, 1.0)],
            )
        };
        let mut planner = Planner {
            engine: self,
            emitters: HashMap::new(),
            fields: HashMap::new(),
            warnings: Vec::new(),
            inputs: BTreeSet::new(),
            has_made_up_source: false,
        };
        let term = |(grid, weight)| {
            Ok(Term {
                case: planner.case(study, grid, rule.quantity()).map_err(|problem| problem.in_file(grid))?,
                weight,
            })
        };
        let terms = weighted.into_iter().map(term).collect::<Result<Vec<_>>>()?;
        let unit = if rule.is_level() { "dB(A)" } else { "events" }.to_owned();
        let mut info = GridInfo {
            name: target.to_string(),
            metric,
            unit,
            placement: airspace.site.placement,
            warnings: planner.warnings,
            ..GridInfo::default()
        };
        let untimed = airspace.site.scenario(name).into_iter().flat_map(|scenario| &scenario.movements);
        let untimed: Vec<String> = untimed
            .filter(|movement| rating.is_some() && movement.count > 0.0 && movement.by_hour.is_none())
            .map(|movement| movement.grid.code.to_string())
            .collect();
        if !untimed.is_empty() {
            info.warnings.push(format!("left out for lack of movements by the hour: {}", untimed.join(", ")));
        }
        if terms.is_empty() {
            info.warnings.push("no flight counts toward this result".to_owned());
        }
        if planner.has_made_up_source {
            info.note("aircraft", "one or more have made-up levels");
        }
        describe(&mut info, &airspace, name, planner.inputs)?;
        Ok(Plan { target, lattice: airspace.terrain.lattice, terms, rule, info })
    }
}

/// Shares the work that the cases of one plan have in common.
struct Planner<'a> {
    engine: &'a Engine,
    emitters: HashMap<u32, (Arc<Emitter>, Digest)>,
    fields: HashMap<u8, (Arc<Environment>, Digest)>,
    warnings: Vec<String>,
    has_made_up_source: bool,
    inputs: BTreeSet<String>,
}

impl Planner<'_> {
    fn case(&mut self, study: &Study, name: ResultName, quantity: Quantity) -> Result<Case> {
        let airspace = Airspace::of(study, name)?;
        let (combination, lattice) = (airspace.site.combination(name.code)?, airspace.terrain.lattice);
        let flight = airspace.fly(combination, airspace.disperses())?;
        let source = study.source(combination.source)?;
        let (emitter, emitter_key) = self
            .emitters
            .entry(source.id)
            .or_insert_with(|| self.engine.emitter(source, study.switches.ground))
            .clone();
        let field = self.fields.entry(name.project).or_insert_with(|| {
            let environment = Environment::new(airspace.project, &airspace.terrain.surface, study.switches);
            let key = Digester::default().digest(environment.digest()).value(&lattice).finish();
            (Arc::new(environment), key)
        });
        let (environment, field_key) = field.clone();
        for warning in flight.warnings.iter().cloned().chain(source_warnings(&emitter, &flight, &environment)?) {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        self.note_inputs(&airspace, combination, &source.file);
        self.has_made_up_source |= source.is_made_up() && study.notice != DEMO_NOTICE;
        let flight_keys = [1, flight.paths.len()].map(|count| {
            Digester::default().digest(field_key).digest(emitter_key).digest(flight.digest(count)).finish()
        });
        Ok(Case {
            name,
            flight: Arc::new(flight),
            emitter,
            environment,
            lattice,
            quantity,
            key: result_key(flight_keys[1], quantity),
            field_key,
            emitter_key,
            flight_keys,
        })
    }

    fn note_inputs(&mut self, airspace: &Airspace, combination: &Combination, source_file: &str) {
        let names = combination.profiles.iter().map(|profile| &profile.name).chain([&combination.track]);
        self.inputs.extend(names.map(|name| format!("{name}.TXT")));
        self.inputs.insert(format!("{}__PP{:02}.TXT", airspace.site.prefix, airspace.project.number));
        self.inputs.insert(format!("{source_file} SANCDB_{:05}", combination.source).trim().to_owned());
        let caps = airspace.site.caps.iter().filter(|cap| cap.is_binding_on(combination.code));
        self.inputs.extend(caps.map(|cap| format!("cap {} at {}", cap.name, cap.ceiling)));
    }
}

/// Tries the source on the whole flight, so that the engines meet no operation that it cannot sound.
fn source_warnings(emitter: &Emitter, flight: &Flight, environment: &Environment) -> Result<Vec<String>> {
    let (mut warnings, mut tried) = (Vec::new(), Vec::new());
    for piece in flight.paths.iter().flat_map(|path| &path.pieces) {
        if tried.contains(&piece.state) && !emitter.source.needs_settings() {
            continue;
        }
        tried.extend(Some(piece.state).filter(|state| !tried.contains(state)));
        for instant in [0.0, 1.0].map(|way| piece.instant(way)) {
            let about = |text: &str| format!("source {} ({}): {text}", emitter.source.id, emitter.source.name);
            let radiator = emitter.radiator(&(&instant).into(), environment.weather.sound_speed_m_s(), false);
            let radiator = radiator.map_err(|problem| {
                crate::base::Problem::error(format!("at S = {:.0} m, {}", instant.s_m, about(&problem.cause)))
            })?;
            warnings.extend(
                radiator.warning(&(&instant).into()).map(|text| about(&text)).filter(|text| !warnings.contains(text)),
            );
        }
    }
    Ok(warnings)
}

/// Records what SANC-TE §5.2 asks for: the inputs, the settings, and what was not honoured.
fn describe(info: &mut GridInfo, airspace: &Airspace, name: ResultName, mut inputs: BTreeSet<String>) -> Result<()> {
    let Airspace { study, site, terrain, project } = *airspace;
    let environment = Environment::new(project, &terrain.surface, study.switches);
    let on_off = |on: bool| if on { "on" } else { "off" };
    info.note("program", concat!("Isophon ", env!("CARGO_PKG_VERSION")));
    info.note("SANC-TE version", &study.sancte_version);
    if !study.notice.is_empty() {
        info.note("data", &study.notice);
    }
    if name.is_scenario() {
        inputs.insert(format!("{name}.TXT"));
        info.note("content", &site.scenario(name)?.description);
    } else {
        let combination = site.combination(name.code)?;
        info.note(
            "content",
            format!(
                "{} on {} with {}",
                study.source(combination.source)?.name,
                combination.track,
                combination.centre_profile()
            ),
        );
    }
    inputs.extend(terrain.files.iter().cloned().chain([format!("{}_COMBI.TXT", site.prefix)]));
    info.note("inputs", inputs.into_iter().collect::<Vec<_>>().join(", "));
    info.note("ground", environment.ground.label());
    info.note("air", environment.air.label());
    let weather = project.weather;
    info.note(
        "weather",
        format!("{} degrees C, {} %, {} hPa", weather.temperature_c, weather.humidity_percent, weather.pressure_hpa),
    );
    info.note("receiver height", format!("{} m", project.receiver_height_m));
    info.note("terrain height", on_off(project.terrain_height));
    info.note("terrain surface", on_off(project.terrain_surface));
    info.note("screening", on_off(environment.screening));
    info.note("dispersion", on_off(airspace.disperses()));
    info.note("lateral directivity", on_off(environment.lateral_directivity));
    if study.sources.iter().any(|source| source.needs_settings()) {
        info.note("doppler", on_off(environment.doppler));
    }
    let wind = format!("the wind of {} m/s (WS0) is not modelled", project.wind_speed_m_s);
    let unhonoured = [
        (project.wind_speed_m_s != 0.0, wind.as_str()),
        (environment.air != project.air, "SAT is overridden"),
        (airspace.disperses() != project.dispersion, "DSP is overridden"),
        (environment.lateral_directivity != project.lateral_directivity, "DIR is overridden"),
        (
            project.terrain_surface && environment.ground != crate::study::GroundModel::Impedance,
            "TERR: this ground model ignores the flow resistivity",
        ),
    ];
    let unhonoured: Vec<&str> = unhonoured.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text).collect();
    info.note("not honoured", if unhonoured.is_empty() { "nothing".to_owned() } else { unhonoured.join("; ") });
    if project.wind_speed_m_s != 0.0 {
        info.warnings.push(wind);
    }
    Ok(())
}
