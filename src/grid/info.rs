//! What a grid holds, where it came from, and what makes it doubtful.

use super::{Metric, MetricKind};
use crate::base::Xy;
use crate::crs::Placement;
use serde::{Deserialize, Serialize};

/// The keys of provenance notes that code reads, and their fixed values.
pub mod note {
    /// Whether the data is made up or user-defined.
    pub const DATA: &str = "data";
    /// Whether aircraft have made-up levels.
    pub const AIRCRAFT: &str = "aircraft";
    /// How a file's columns, units and coordinates were taken.
    pub const READ: &str = "read";
    /// The airport's altitude caps.
    pub const CAPS: &str = "caps";
    /// The flights that the caps hold down.
    pub const HELD_DOWN: &str = "held down";
    /// What the dataset states and the calculation does not follow.
    pub const NOT_HONOURED: &str = "not honoured";
    /// The value of `NOT_HONOURED` where caps do their work, and all else was followed.
    pub const ONLY_CAPS: &str = "the profiles' heights, where altitude caps cut them";
    /// A value of `NOT_HONOURED`: SANC-TE's switch for the terrain asks for screening too.
    pub const NO_SCREENING: &str = "TERH: the terrain does not screen";
    /// The value of `NOT_HONOURED` where all is well.
    pub const NOTHING: &str = "nothing";
    /// The value of `NOT_HONOURED` where all was followed, and the result is doubtful all the same.
    pub const NOTHING_BUT_WARNINGS: &str = "no parameter, but see the warnings";
    /// What must be alike in grids that are added up.
    pub const SETTINGS: [&str; 17] = [
        "program",
        "method",
        "ground",
        "air",
        "weather",
        "receiver height",
        "terrain height",
        "terrain surface",
        "screening",
        "dispersion",
        "lateral directivity",
        "doppler",
        "Doc 29 air",
        "Doc 29 weather",
        "Doc 29 receiver height",
        "bank",
        "reverse thrust",
    ];
}

/// What a grid holds and where it came from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GridInfo {
    /// The result's name, or the file's without its extension.
    pub name: String,
    /// What the values are.
    pub metric: Metric,
    /// Where on earth the grid's coordinates lie, if that is known.
    pub placement: Option<Placement>,
    /// Inputs and settings, each as a key and a value.
    pub provenance: Vec<(String, String)>,
    /// All that makes the values doubtful.
    pub warnings: Vec<String>,
    /// Named places, in the grid's coordinates.
    pub annotations: Vec<Annotation>,
    /// The outline of the NMGF file that the grid was read from.
    pub sections: Vec<FileSection>,
}

/// A named place that a grid file carries.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Annotation {
    /// Such as `School`.
    pub category: String,
    /// Empty if it has none.
    pub name: String,
    /// In the grid's coordinates.
    pub at: Xy,
}

impl Annotation {
    /// What a map writes beside it.
    pub fn label(&self) -> &str {
        if self.name.is_empty() {
            &self.category
        } else {
            &self.name
        }
    }
}

/// One section of a file. Those nested in it follow it, one level deeper.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileSection {
    /// 0 at the top.
    pub depth: usize,
    /// Four letters.
    pub keyword: String,
    /// None in a binary file.
    pub line: Option<usize>,
    /// Its parameters, with long runs of values counted and not listed.
    pub content: String,
}

impl GridInfo {
    /// Adds to the provenance.
    pub fn note(&mut self, key: &str, value: impl ToString) {
        self.provenance.push((key.to_owned(), value.to_string()));
    }

    /// The first note under `key`.
    pub fn noted(&self, key: &str) -> Option<&str> {
        self.provenance
            .iter()
            .find(|(known, _)| known == key)
            .map(|(_, value)| value.as_str())
    }

    /// The last note under `key`. Our own files name the program twice, and in more detail the second time.
    pub fn last_noted(&self, key: &str) -> Option<&str> {
        self.provenance
            .iter()
            .rfind(|(known, _)| known == key)
            .map(|(_, value)| value.as_str())
    }

    /// Adds a warning, unless it is there.
    pub fn warn(&mut self, warning: impl ToString) {
        let warning = warning.to_string();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Whether the coordinates are degrees.
    pub fn is_lon_lat(&self) -> bool {
        self.placement
            .is_some_and(|placement| placement.crs.is_geographic())
    }

    /// Whether the values are one grid's minus another's.
    pub fn is_difference(&self) -> bool {
        self.metric.kind() == MetricKind::Difference
    }

    /// The notes under these keys as text, those of a difference's two sides among them.
    fn notes_under(&self, keys: &[&str]) -> Vec<String> {
        let is_wanted = |key: &str| keys.contains(&key.rsplit(", ").next().unwrap_or(key));
        let says_something =
            |value: &str| value != note::NOTHING && value != note::NOTHING_BUT_WARNINGS;
        let notes = self
            .provenance
            .iter()
            .filter(|(key, value)| is_wanted(key) && says_something(value));
        notes
            .map(|(key, value)| format!("{key}: {value}"))
            .collect()
    }

    /// Whether the inputs are made up or user-defined.
    pub fn standing(&self) -> Vec<String> {
        self.notes_under(&[note::DATA, note::AIRCRAFT])
    }

    /// The warnings, and all in which the calculation departs from its dataset.
    pub fn caveats(&self) -> Vec<String> {
        let mut departures = self.notes_under(&[note::HELD_DOWN, note::NOT_HONOURED]);
        // Which flights are held down says it already, and a cap is no fault.
        departures.retain(|line| *line != format!("{}: {}", note::NOT_HONOURED, note::ONLY_CAPS));
        [self.warnings.clone(), departures].concat()
    }

    /// Takes over the warnings of the grids that this one is made of. One that not all of them have names its grid.
    pub(super) fn inherit_warnings(&mut self, inputs: &[&Self]) {
        for input in inputs {
            for warning in &input.warnings {
                if inputs.iter().all(|other| other.warnings.contains(warning)) {
                    self.warn(warning);
                } else {
                    self.warn(format!("{}: {warning}", input.name));
                }
            }
        }
    }

    /// Takes over the standing and the settings of the grids that this one adds up, and warns where they differ.
    pub(crate) fn inherit_settings(&mut self, inputs: &[&Self]) {
        for key in [
            note::DATA,
            note::AIRCRAFT,
            note::CAPS,
            note::HELD_DOWN,
            note::NOT_HONOURED,
        ] {
            let mut values: Vec<&str> =
                inputs.iter().filter_map(|input| input.noted(key)).collect();
            values.retain(|value| *value != note::NOTHING && *value != note::NOTHING_BUT_WARNINGS);
            values.sort_unstable();
            values.dedup();
            if !values.is_empty() {
                self.note(key, values.join("; "));
            }
        }
        for key in note::SETTINGS {
            let stated: Vec<_> = inputs
                .iter()
                .filter_map(|input| Some((*input, input.last_noted(key)?)))
                .collect();
            match unlike(key, &stated) {
                Some(warning) => self.warnings.insert(0, warning),
                None if stated.len() == inputs.len() && key != "program" => {
                    self.note(key, stated[0].1)
                }
                None => {}
            }
        }
        // Only a grid that states its settings would have stated its caps.
        let telling = inputs
            .iter()
            .filter(|input| input.noted(note::NOT_HONOURED).is_some());
        let caps: Vec<_> = telling
            .map(|input| (*input, input.noted(note::CAPS).unwrap_or("none")))
            .collect();
        if let Some(warning) = unlike(note::CAPS, &caps) {
            self.warnings.insert(0, warning);
        }
    }
}

/// A warning that names the first two grids whose values under `key` differ.
fn unlike(key: &str, stated: &[(&GridInfo, &str)]) -> Option<String> {
    let (first, first_value) = stated.first()?;
    let (other, other_value) = stated.iter().find(|(_, value)| value != first_value)?;
    Some(format!(
        "the grids have unlike settings: {key} is \"{first_value}\" in {}, but \"{other_value}\" in {}",
        first.name, other.name
    ))
}
