//! A flight as ECAC Doc 29 has it: from the steps of a procedure to a profile, and from there to a path of segments.
//!
//! `docs/doc29.md` has the formulas. The steps are worked out in feet, knots and pounds, as Appendix B gives them.

mod aerodrome;
mod approach;
mod balance;
mod course;
mod cuts;
mod departure;
mod performance;
mod profile;
mod spread;
mod track;

pub use aerodrome::Aerodrome;
pub use balance::Balance;
pub use course::{Ground, LOWEST_M, course, over_flat_ground, pieces, segment_ends, segments};
pub use cuts::cut;
pub use departure::MINIMUM_THRUST;
pub use performance::fixed_points;
pub use profile::{
    ProfileChoice, has_power_for, in_air, new_profile, origin_of, profile_at, with_origin,
};
pub use spread::with_usual_spread;

#[cfg(test)]
pub mod tests;
