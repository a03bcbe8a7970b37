//! Results about the study as a whole.

use crate::base::{Progress, Result};
use crate::engine::{Engine, Target};
use crate::formats::table::Table;
use crate::study::{Cap, Ceiling, Id, Setup, Study};
use crate::workflow::check::{self, Remark};
use crate::workflow::tables;
use crate::workspace::{Origin, Query, Same, Urgency, Workspace};

/// All that is wrong with a study, or worth a second look.
#[derive(Clone, PartialEq)]
pub struct Check {
    pub study: Same<Study>,
}

impl Query for Check {
    type Output = Vec<Remark>;
    const URGENCY: Urgency = Urgency::Background;
    const WAITS_FOR_REST: bool = true;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Vec<Remark>> {
        check::all(engine, &self.study, progress)
    }
}

/// The lowest ceiling under which a cap's flights clear the terrain, if its own is too low.
#[derive(Clone, PartialEq)]
pub struct ClearCeiling {
    pub study: Same<Study>,
    pub setup: Setup,
    pub cap: Id<Cap>,
}

impl Query for ClearCeiling {
    type Output = Option<Ceiling>;
    const URGENCY: Urgency = Urgency::Background;
    const WAITS_FOR_REST: bool = true;

    fn answer(&self, _: &Engine, progress: &Progress) -> Result<Option<Ceiling>> {
        crate::flight::lowest_clear_ceiling(&self.study, self.setup, self.cap, progress)
    }
}

/// What leads from the study of map B to that of map A.
#[derive(Clone, PartialEq)]
pub struct EditsBetween {
    a: Same<Study>,
    b: Same<Study>,
}

/// The answer to `EditsBetween`.
pub struct Edits {
    pub differ_in_caps: bool,
    /// A clause for each other difference.
    pub others: Vec<String>,
}

impl EditsBetween {
    pub fn edits(&self) -> Edits {
        let mut with_caps_of_a = Study::clone(&self.b);
        let mut differ_in_caps = false;
        for airport in with_caps_of_a.airports.iter_mut() {
            if let Ok(own) = self.a.airport(airport.id) {
                differ_in_caps |= airport.caps != own.caps;
                airport.caps = own.caps.clone();
            }
        }
        Edits {
            differ_in_caps,
            others: crate::study::differences(&with_caps_of_a, &self.a),
        }
    }
}

impl Query for EditsBetween {
    type Output = Edits;
    const WAITS_FOR_REST: bool = true;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Edits> {
        Ok(self.edits())
    }
}

impl Workspace {
    /// None unless two results of the study are compared.
    pub fn edits_between_maps(&self) -> Option<EditsBetween> {
        match (self.maps.a.origin()?, self.maps.b.origin()?) {
            (Origin::Study(a, _), Origin::Study(b, _)) => Some(EditsBetween {
                a: a.clone(),
                b: b.clone(),
            }),
            _ => None,
        }
    }
}

/// One result in the present state and in each variant.
#[derive(Clone, PartialEq)]
pub struct VariantTable {
    pub study: Same<Study>,
    pub target: Target,
    /// Those whose areas are compared.
    pub levels: Vec<f64>,
}

impl Query for VariantTable {
    type Output = Table;
    const TITLE: &'static str = "Comparing variants";
    const URGENCY: Urgency = Urgency::Background;
    const WAITS_FOR_REST: bool = true;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Table> {
        tables::variants(engine, &self.study, self.target, &self.levels, progress)
    }
}
