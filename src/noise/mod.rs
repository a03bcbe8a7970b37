//! The methods that turn a flight into levels. The engine computes with them only through `Method`.

pub mod doc29;
mod explanation;
mod history;
mod method;
mod simd;
pub mod spectral;

pub use explanation::Explanation;
pub use history::{History, Sample, Trace};
pub use method::{Case, Conditions, Effort, FlightKeys, Footprint, Method, Receivers, Settings};
pub use simd::InstructionSet;
