//! The ANP database as a user meets it: types by their id or by an ICAO designator, and their way into a study.

use super::import::aircraft::{add_type, free_number};
use crate::base::{KG_PER_POUND, Problem, ProblemKind, Result};
use crate::flight::doc29::{self, ProfileChoice};
use crate::formats::anp::Database;
use crate::formats::table::{Cell, Table};
use crate::formats::{designators, file};
use crate::study::anp::{AnpOrigin, AnpType, Designator};
use crate::study::{Aircraft, Draft, Id, Procedure, Profile, Study};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How a user comes by the database.
pub const WHERE_TO_GET: &str = "EASA offers the ANP database free of charge, on its page “Aircraft Noise and Performance (ANP) data” at easa.europa.eu. Open archive_anp_v2.3.zip as it is downloaded.";
/// The path that stands for the made-up types.
pub const GENERIC: &str = "generic";

/// An open database.
#[derive(Clone, Debug)]
pub struct AnpLibrary {
    /// Empty for the made-up types.
    pub paths: Vec<PathBuf>,
    pub database: Arc<Database>,
}

/// The type that flies for a name.
pub struct Resolved {
    pub anp: Arc<AnpType>,
    /// The row that led to it, unless the name is its own id.
    pub designator: Option<Designator>,
}

/// The user's own rows, and then the built-in ones for all other designators.
pub fn designators_in_force(own: &[Designator]) -> impl Iterator<Item = &Designator> {
    let is_open = |row: &&Designator| {
        !own.iter()
            .any(|own| own.code.eq_ignore_ascii_case(&row.code))
    };
    own.iter()
        .chain(designators::built_in().iter().filter(is_open))
}

impl AnpLibrary {
    /// The made-up types.
    pub fn generic() -> Self {
        Self {
            paths: Vec::new(),
            database: crate::demo::generic::database(),
        }
    }

    /// The types that a study has under their own ids, and so with no offsets.
    pub fn of_study(study: &Study) -> Self {
        let plain = study
            .fleet
            .iter()
            .filter_map(|own| own.anp.as_deref().filter(|anp| anp.id == own.name));
        let mut types: Vec<Arc<AnpType>> = plain.cloned().map(Arc::new).collect();
        types.sort_by(|a, b| a.id.cmp(&b.id));
        Self {
            paths: vec!["the study".into()],
            database: Arc::new(Database {
                types,
                ..Database::default()
            }),
        }
    }

    /// `generic` names the made-up types, unless a file has that name.
    pub fn open(paths: &[PathBuf]) -> Result<Self> {
        if matches!(paths, [only] if only == Path::new(GENERIC) && !only.exists()) {
            return Ok(Self::generic());
        }
        Ok(Self {
            paths: paths.to_vec(),
            database: Arc::new(Database::open(paths)?),
        })
    }

    /// Its paths with further releases after them. One table stands for its folder, and none is read twice.
    pub fn paths_with(&self, added: &[PathBuf]) -> Vec<PathBuf> {
        let mut paths = self.paths.clone();
        for path in added {
            let release = crate::formats::anp::release_of(path);
            let release =
                crate::formats::file::resolved(release).unwrap_or_else(|_| release.to_owned());
            paths.retain(|known| *known != release);
            paths.push(release);
        }
        paths
    }

    /// What it is called in a sentence.
    pub fn name(&self) -> String {
        if self.paths.is_empty() {
            "the made-up examples".to_owned()
        } else {
            file::names(&self.paths)
        }
    }

    /// The tables that it lacks, and the faulty rows that make types unusable.
    pub fn warnings(&self) -> Vec<Problem> {
        let lacks = |table: &crate::formats::anp::TableKind| {
            Problem::warning(format!(
                "the table {} is missing, so flights that need it cannot be flown",
                table.name()
            ))
            .in_file(self.name())
        };
        let spoils = |(id, problem): &(String, Problem)| Problem {
            file: problem.file.clone(),
            line: problem.line,
            ..Problem::warning(format!("{id} cannot be used: {}", problem.cause))
        };
        self.database
            .missing
            .iter()
            .map(lacks)
            .chain(self.database.broken.iter().map(spoils))
            .collect()
    }

    /// The type of this id, or the one that a designator maps to. Nothing is guessed.
    pub fn resolve(&self, name: &str, own: &[Designator]) -> Result<Resolved> {
        let is_its = |row: &&Designator| row.code.eq_ignore_ascii_case(name);
        // The user's own word counts even against an id.
        if !own.iter().any(|row| is_its(&row))
            && let Some(anp) = self.database.find(name)
        {
            return Ok(Resolved {
                anp: Arc::clone(anp?),
                designator: None,
            });
        }
        let rows: Vec<&Designator> = designators_in_force(own).filter(is_its).collect();
        for row in &rows {
            if let Some(anp) = self.database.find(&row.anp_id) {
                return Ok(Resolved {
                    anp: Arc::clone(anp?),
                    designator: Some((*row).clone()),
                });
            }
        }
        let cause = match rows.last() {
            Some(row) => format!(
                "{name} is flown as {}, which {} does not have",
                row.anp_id,
                self.name()
            ),
            None => format!(
                "{name} is neither a type in {} nor in the table of designators{}",
                self.name(),
                self.suggestion(name)
            ),
        };
        Err(Problem::error(cause).of_kind(ProblemKind::Unknown))
    }

    fn suggestion(&self, name: &str) -> String {
        let types = &self.database.types;
        let start: String = name.chars().take(3).collect::<String>().to_uppercase();
        let is_like =
            |anp: &&Arc<AnpType>| types.len() <= 8 || anp.id.to_uppercase().contains(&start);
        let alike: Vec<&str> = types
            .iter()
            .filter(is_like)
            .take(8)
            .map(|anp| anp.id.as_str())
            .collect();
        if alike.is_empty() {
            String::new()
        } else {
            format!(" (it has {})", alike.join(", "))
        }
    }

    /// The types in whose id, description or designators every word of the query stands. A query that is a designator
    /// gives its proxy first.
    pub fn search(&self, query: &str, own: &[Designator]) -> Vec<Resolved> {
        let mut found = Vec::from_iter(self.resolve(query.trim(), own).ok());
        let query = query.to_lowercase();
        for anp in &self.database.types {
            let text =
                format!("{} {} {}", anp.id, anp.description, anp.engine.label()).to_lowercase();
            let is_listed = found
                .first()
                .is_some_and(|first| first.designator.is_none() && first.anp.id == anp.id);
            if !is_listed && query.split_whitespace().all(|word| text.contains(word)) {
                found.push(Resolved {
                    anp: Arc::clone(anp),
                    designator: None,
                });
            }
        }
        found
    }
}

impl Resolved {
    /// The designator, or else the id.
    pub fn name(&self) -> &str {
        self.designator
            .as_ref()
            .map_or(&self.anp.id, |row| &row.code)
    }

    /// With the designator's offsets. It has no number yet.
    pub fn aircraft(&self) -> Aircraft {
        let anp = match &self.designator {
            Some(row) => self.anp.with_offsets(row.departure_db, row.approach_db),
            None => AnpType::clone(&self.anp),
        };
        Aircraft::of_anp(self.name(), anp)
    }

    /// Says which type stands in, and with which offsets.
    pub fn remark(&self) -> Option<String> {
        let row = self.designator.as_ref()?;
        let mut remark = format!("{} is flown as {}", row.code, self.anp.id);
        if row.departure_db != 0.0 || row.approach_db != 0.0 {
            remark += &format!(
                ", with {:+.1} dB on departure and {:+.1} dB on approach",
                row.departure_db, row.approach_db
            );
        }
        if !row.basis.is_empty() {
            remark += &format!(" ({})", row.basis);
        }
        Some(remark)
    }

    /// The study's aircraft that was made of it, if there is one.
    pub fn in_study<'a>(&self, study: &'a Study) -> Option<&'a Arc<Aircraft>> {
        let is_it = |own: &&Arc<Aircraft>| {
            own.name == self.name() && own.anp.as_ref().is_some_and(|anp| anp.id == self.anp.id)
        };
        study.fleet.all_shared().iter().find(is_it)
    }

    /// Adds it with its default profiles, unless the study has it.
    pub fn add_to(&self, draft: &mut Draft) -> Result<Id<Aircraft>> {
        if let Some(known) = self.in_study(draft.study()) {
            return Ok(known.id);
        }
        if let Some(remark) = self.remark() {
            draft.inform(remark);
        }
        add_type(
            draft,
            &Aircraft {
                number: free_number(draft.study()),
                ..self.aircraft()
            },
        )
    }
}

/// What there is to choose from.
pub fn types_table(found: &[Resolved]) -> Table {
    let row = |own: &Resolved| {
        let anp = &own.anp;
        let mut stages: Vec<&str> = anp.stages.iter().map(|stage| stage.name.as_str()).collect();
        stages.sort_unstable();
        [
            Cell::text(&anp.id),
            Cell::text(&anp.description),
            Cell::text(anp.engine.label()),
            Cell::Number(anp.max_take_off_lb * KG_PER_POUND, 0),
            Cell::text(anp.profile_names(Procedure::Departure).join(" ")),
            Cell::text(stages.join(" ")),
            Cell::text(anp.profile_names(Procedure::Approach).join(" ")),
        ]
    };
    Table::new([
        "aircraft",
        "description",
        "engine",
        "mass",
        "departures",
        "stages",
        "approaches",
    ])
    .with_rows(found.iter().map(row))
}

/// The study's profile of this origin. One that it lacks is added.
pub fn ensure_profile(
    draft: &mut Draft,
    aircraft: &Aircraft,
    procedure: Procedure,
    origin: AnpOrigin,
) -> Result<Id<Profile>> {
    let wanted = doc29::new_profile(aircraft, procedure, origin)?;
    let is_it = |own: &&Profile| own.anp == wanted.anp && own.points == wanted.points;
    if let Some(known) = draft.study().profiles.iter().find(is_it) {
        return Ok(known.id);
    }
    let selected = draft.select.take();
    let id = draft.add(Profile {
        name: draft.study().free_profile_name(&aircraft.name, procedure),
        ..wanted
    })?;
    draft.select = selected;
    Ok(id)
}

/// The same for one of the type's own procedures.
pub fn ensure_procedure(
    draft: &mut Draft,
    aircraft: &Aircraft,
    procedure: Procedure,
    choice: ProfileChoice,
) -> Result<Id<Profile>> {
    let origin = doc29::origin_of(aircraft.anp_data()?, procedure, choice)?;
    ensure_profile(draft, aircraft, procedure, origin)
}
