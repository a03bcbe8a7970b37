//! The segment method of ECAC Doc 29: levels from ANP's tables, corrected for each segment of the path.
//!
//! `docs/doc29.md` has its formulas. `segment` follows them literally, and `fast` computes whole lattices.

mod air;
mod case;
mod estimate;
mod fast;
mod method;
mod segment;
mod site;
mod source;
mod terms;

pub use case::Doc29Case;
pub use method::Doc29;
pub use segment::{Place, SegmentLevels, SegmentTerms};
pub use site::Site;

#[cfg(test)]
mod tests;
