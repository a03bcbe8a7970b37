//! Derived results that panels ask for. Each is a `Query`: its inputs, and how it is computed from them.

mod anp;
mod consequences;
mod folders;
mod heard;
mod log;
mod people;
mod points;
mod portrait;
mod preview;
mod procedures;
mod search;
mod shares;
mod study;
mod verdict;

pub use anp::{FlownProfile, TYPE_REACH_M, TypeProfiles};
pub use consequences::Consequences;
#[cfg(test)]
pub use consequences::Figures;
pub use folders::{CompareBy, FolderComparison};
pub use heard::{Heard, Histories};
pub use log::{
    AtPlace, Density, Fit, GatedFlights, Measured, Overview, OverviewOf, Passing, movement_colours,
};
pub use people::{Assessed, GridUse, PeopleInputs, PeopleOptions};
pub use points::PointLevels;
pub use portrait::{POLAR_DB, Portrait, PortraitOf};
pub use preview::{Preview, PreviewOf};
pub use procedures::{Station, Survey, Surveys};
pub use search::{CapSweep, TrafficSplit};
pub use shares::{Maxima, Ranking, Shares};
pub use study::{Check, ClearCeiling, VariantTable};
