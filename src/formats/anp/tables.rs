//! Gathers the rows of ANP's tables by their ids, and joins them into types.

use super::columns::{self, Cells};
use super::release::{AnpFile, TableKind};
use super::rows::{self, AircraftRow, InProfile, NoiseRow};
use crate::base::{Problem, Result};
use crate::formats::file;
use crate::noise::spectral::Bands;
use crate::study::anp::{
    AnpOperation, AnpProcedure, AnpType, ApproachStep, Definition, DepartureStep, FixedPoint, Flap,
    NpdTable, Stage, Steps, ThrustRating,
};
use crate::study::{Procedure, Quantity};
use std::collections::BTreeMap;

const TYPE_ID: &str = "ACFT_ID";

/// A row, and the line that it stands in.
struct Line<T> {
    number: usize,
    row: T,
}

/// The rows that one file has under one id.
struct Group<T> {
    file: String,
    lines: Vec<Line<T>>,
}

/// One table, by its ids in capitals. A faulty row spoils only its own group.
struct Table<T>(BTreeMap<String, Result<Group<T>>>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T> Table<T> {
    /// Each id of the file replaces what earlier files had under it. Returns those ids.
    fn add(
        &mut self,
        file: AnpFile,
        id_title: &str,
        read: impl Fn(&Cells) -> Result<T>,
    ) -> Result<Vec<String>> {
        let name = file.name;
        let mut groups: BTreeMap<String, Result<Group<T>>> = BTreeMap::new();
        let add_row = |cells: &Cells| {
            let id = cells.name(id_title)?.to_uppercase();
            let entry = groups.entry(id).or_insert_with(|| {
                Ok(Group {
                    file: name.clone(),
                    lines: Vec::new(),
                })
            });
            if let Ok(group) = entry {
                match read(cells) {
                    Ok(row) => group.lines.push(Line {
                        number: cells.line(),
                        row,
                    }),
                    Err(problem) => *entry = Err(problem.in_file(&name).at_line(cells.line())),
                }
            }
            Ok(())
        };
        file::parse_bytes(file.bytes, |text| {
            columns::each_row(text, id_title, add_row)
        })
        .map_err(|problem| problem.in_file(&name))?;
        let ids = groups.keys().cloned().collect();
        self.0.extend(groups);
        Ok(ids)
    }

    /// The rows under an id, none of which may say what another says: `subject` tells what that is.
    fn rows(&self, id: &str, subject: impl Fn(&T) -> Option<String>) -> Result<Vec<&T>> {
        let group = match self.0.get(&id.to_uppercase()) {
            None => return Ok(Vec::new()),
            Some(Err(problem)) => return Err(problem.clone()),
            Some(Ok(group)) => group,
        };
        let mut first_lines = BTreeMap::new();
        for line in &group.lines {
            if let Some(subject) = subject(&line.row)
                && let Some(first) = first_lines.insert(subject.to_uppercase(), line.number)
            {
                let cause = format!("{id} has {subject} twice, here and in line {first}");
                return Err(Problem::error(cause)
                    .in_file(&group.file)
                    .at_line(line.number));
            }
        }
        Ok(group.lines.iter().map(|line| &line.row).collect())
    }
}

impl<T: Clone> Table<InProfile<T>> {
    /// A type's profiles, each with its rows in the order of their numbers.
    fn procedures(
        &self,
        id: &str,
        definition: impl Fn(Vec<T>) -> Definition,
    ) -> Result<Vec<AnpProcedure>> {
        let subject = |row: &InProfile<T>| {
            Some(format!(
                "number {} of the {} {} {}",
                row.number,
                row.procedure.label(),
                row.name,
                row.stage
            ))
        };
        let mut profiles: Vec<Vec<&InProfile<T>>> = Vec::new();
        for row in self.rows(id, subject)? {
            let is_its = |known: &InProfile<T>| {
                known.procedure == row.procedure
                    && known.name == row.name
                    && known.stage == row.stage
            };
            match profiles.iter_mut().find(|profile| is_its(profile[0])) {
                Some(profile) => profile.push(row),
                None => profiles.push(vec![row]),
            }
        }
        let procedure = |mut rows: Vec<&InProfile<T>>| {
            rows.sort_by(|a, b| a.number.total_cmp(&b.number));
            AnpProcedure {
                procedure: rows[0].procedure,
                name: rows[0].name.clone(),
                stage: rows[0].stage.clone(),
                definition: definition(rows.iter().map(|row| row.content.clone()).collect()),
            }
        };
        Ok(profiles.into_iter().map(procedure).collect())
    }
}

/// All that has been read.
#[derive(Default)]
pub struct Tables {
    aircraft: Table<AircraftRow>,
    noise: Table<Option<NoiseRow>>,
    spectra: Table<Bands>,
    fixed_points: Table<InProfile<FixedPoint>>,
    departure_steps: Table<InProfile<DepartureStep>>,
    approach_steps: Table<InProfile<ApproachStep>>,
    weights: Table<Stage>,
    flaps: Table<(Procedure, Flap)>,
    jets: Table<Option<ThrustRating>>,
    propellers: Table<ThrustRating>,
}

impl Tables {
    /// A release's table Aircraft must come before its others.
    pub fn add(&mut self, file: AnpFile) -> Result<()> {
        let kind = file.kind;
        let ids = match kind {
            TableKind::Aircraft => self.aircraft.add(file, TYPE_ID, rows::aircraft),
            TableKind::Noise => self.noise.add(file, "NPD_ID", rows::noise),
            TableKind::Spectra => self.spectra.add(file, "Spectral Class ID", rows::spectrum),
            TableKind::FixedPoints => self.fixed_points.add(file, TYPE_ID, rows::fixed_point),
            TableKind::DepartureSteps => {
                self.departure_steps
                    .add(file, TYPE_ID, rows::departure_step)
            }
            TableKind::ApproachSteps => self.approach_steps.add(file, TYPE_ID, rows::approach_step),
            TableKind::Weights => self.weights.add(file, TYPE_ID, rows::stage),
            TableKind::Flaps => self.flaps.add(file, TYPE_ID, rows::flap),
            TableKind::Jets => self.jets.add(file, TYPE_ID, rows::jet_rating),
            TableKind::Propellers => self.propellers.add(file, TYPE_ID, rows::propeller_rating),
        }?;
        if kind == TableKind::Aircraft {
            for id in &ids {
                self.forget_performance(id);
            }
        }
        Ok(())
    }

    /// A type that is listed anew must not fly an earlier release's procedures.
    fn forget_performance(&mut self, id: &str) {
        self.fixed_points.0.remove(id);
        self.departure_steps.0.remove(id);
        self.approach_steps.0.remove(id);
        self.weights.0.remove(id);
        self.flaps.0.remove(id);
        self.jets.0.remove(id);
        self.propellers.0.remove(id);
    }

    /// Each type's id, and the type or what spoils it.
    pub fn types(&self) -> impl Iterator<Item = (String, Result<AnpType>)> {
        self.aircraft
            .0
            .keys()
            .map(|id| (id.clone(), self.assemble(id)))
    }

    fn operation(&self, listed: &AircraftRow, procedure: Procedure) -> Result<AnpOperation> {
        let noise_subject = |own: &Option<NoiseRow>| {
            let own = own.as_ref()?;
            let metric = if own.quantity == Quantity::Exposure {
                "SEL"
            } else {
                "LAmax"
            };
            Some(format!(
                "the {} {metric} at the power {}",
                own.procedure.label(),
                own.row.power
            ))
        };
        let noise = self.noise.rows(&listed.noise_id, noise_subject)?;
        let table = |quantity: Quantity| {
            let own = noise
                .iter()
                .copied()
                .flatten()
                .filter(|own| own.procedure == procedure && own.quantity == quantity);
            let mut table = NpdTable {
                rows: own.map(|own| own.row).collect(),
            };
            table.rows.sort_by(|a, b| a.power.total_cmp(&b.power));
            table
        };
        let class = if procedure == Procedure::Approach {
            &listed.approach_class
        } else {
            &listed.departure_class
        };
        let flaps = self.flaps.rows(&listed.anp.id, |(procedure, flap)| {
            Some(format!("the {} flap {}", procedure.label(), flap.id))
        })?;
        Ok(AnpOperation {
            sel: table(Quantity::Exposure),
            lamax: table(Quantity::Maximum),
            spectrum_db: self
                .spectra
                .rows(class, |_| Some("a spectrum".to_owned()))?
                .first()
                .map(|levels_db| **levels_db),
            flaps: flaps
                .into_iter()
                .filter(|(own, _)| *own == procedure)
                .map(|(_, flap)| flap.clone())
                .collect(),
            offset_db: 0.0,
        })
    }

    fn assemble(&self, id: &str) -> Result<AnpType> {
        let listed = self.aircraft.rows(id, |_| Some("a row".to_owned()))?[0];
        let rating_subject = |rating: &ThrustRating| format!("the rating {}", rating.name);
        let jets = self
            .jets
            .rows(id, |rating| rating.as_ref().map(rating_subject))?;
        let propellers = self
            .propellers
            .rows(id, |rating| Some(rating_subject(rating)))?;
        let stages = self
            .weights
            .rows(id, |stage| Some(format!("the stage length {}", stage.name)))?;

        let mut procedures = self
            .departure_steps
            .procedures(id, |steps| Definition::Steps(Steps::Departure(steps)))?;
        procedures.extend(
            self.approach_steps
                .procedures(id, |steps| Definition::Steps(Steps::Approach(steps)))?,
        );
        let mut fixed = self.fixed_points.procedures(id, Definition::Points)?;
        for own in &mut fixed {
            if procedures.iter().any(|known| {
                known.procedure == own.procedure && known.name.eq_ignore_ascii_case(&own.name)
            }) {
                own.name += "_FIXED";
            }
        }
        procedures.extend(fixed);
        let names: Vec<String> = procedures.iter().map(|own| own.name.clone()).collect();
        procedures.sort_by_key(|own| {
            (
                names.iter().position(|name| *name == own.name),
                own.stage.len(),
                own.stage.clone(),
            )
        });

        let anp = AnpType {
            departure: self.operation(listed, Procedure::Departure)?,
            approach: self.operation(listed, Procedure::Approach)?,
            ratings: jets
                .into_iter()
                .flatten()
                .chain(propellers)
                .cloned()
                .collect(),
            stages: stages.into_iter().cloned().collect(),
            procedures,
            ..listed.anp.clone()
        };
        anp.check().map_err(|problem| problem.about(id))?;
        Ok(anp)
    }
}
