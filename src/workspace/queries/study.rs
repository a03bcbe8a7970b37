//! Results about the study as a whole.

use crate::base::{Progress, Result};
use crate::engine::{Engine, Target};
use crate::formats::table::Table;
use crate::study::{Cap, Ceiling, Id, Setup, Study};
use crate::workflow::check::{self, Remark};
use crate::workflow::tables;
use crate::workspace::{Query, Same, Urgency};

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
