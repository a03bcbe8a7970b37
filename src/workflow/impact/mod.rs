//! People affected, from a study's scenario or from other programs' grids.

mod exposure;
mod maps;
mod tables;
mod verdict;

pub use exposure::{GivenGrids, LEGAL_RATINGS, legal_ratings, of_grids, of_scenario};
pub use maps::{HectareMap, extent, limit_curves, limit_lines, town_names};
pub use tables::{Counts, DEFAULT_ABOVE_DB};
pub use verdict::{Rated, Verdict};
