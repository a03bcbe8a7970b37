//! An ANP type's profiles, and what is heard under each.

use crate::base::{Problem, Progress, Result, Xy};
use crate::engine::Engine;
use crate::flight::doc29::{self, Aerodrome, ProfileChoice};
use crate::noise::Explanation;
use crate::noise::doc29::Site;
use crate::study::anp::{AnpType, FixedPoint};
use crate::study::{Aircraft, Procedure, Stored};
use crate::workflow::event::Movement;
use crate::workspace::Query;

/// The plots reach this far from the runway.
pub const TYPE_REACH_M: f64 = 25_000.0;
const STEP_M: f64 = 250.0;

/// One of a type's profiles.
pub struct FlownProfile {
    pub name: String,
    pub points: Vec<FixedPoint>,
    /// Distance in metres, and LAmax on the ground there.
    pub maxima: Vec<[f64; 2]>,
}

/// All profiles of a type for one kind of flight.
#[derive(Clone, PartialEq)]
pub struct TypeProfiles {
    pub anp: Stored<AnpType>,
    pub procedure: Procedure,
    /// None for the first.
    pub stage: Option<String>,
    pub aerodrome: Aerodrome,
}

/// Those that can be flown, and the errors of the others.
pub struct FlownProfiles {
    pub flown: Vec<FlownProfile>,
    pub problems: Vec<Problem>,
}

impl TypeProfiles {
    fn fly(&self, name: &str, progress: &Progress) -> Result<FlownProfile> {
        let choice = ProfileChoice {
            name: Some(name),
            stage: self.stage.as_deref(),
            mass_kg: None,
        };
        let movement = Movement {
            aircraft: Aircraft::of_anp(&self.anp.id, AnpType::clone(&self.anp)),
            procedure: self.procedure,
            origin: doc29::origin_of(&self.anp, self.procedure, choice)?,
        };
        let case = movement.along(
            &[Xy::ZERO, Xy::new(2.0 * TYPE_REACH_M, 0.0)],
            Site::plain(self.aerodrome),
        )?;
        let histories = Explanation::Doc29(case).under_path(TYPE_REACH_M, STEP_M, progress)?;
        Ok(FlownProfile {
            name: name.to_owned(),
            points: movement.points(self.aerodrome)?,
            maxima: histories
                .iter()
                .map(|(s_m, history)| [*s_m, history.lamax_db])
                .collect(),
        })
    }
}

impl Query for TypeProfiles {
    type Output = FlownProfiles;

    fn answer(&self, _: &Engine, progress: &Progress) -> Result<FlownProfiles> {
        self.anp.stages_of(self.procedure, None)?;
        let mut all = FlownProfiles {
            flown: Vec::new(),
            problems: Vec::new(),
        };
        for name in self.anp.profile_names(self.procedure) {
            match self.fly(name, progress) {
                Ok(flown) => all.flown.push(flown),
                Err(problem) => all.problems.push(problem),
            }
            progress.checkpoint()?;
        }
        Ok(all)
    }
}
