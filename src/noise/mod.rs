//! The methods that turn a flight into levels. The engine computes with them only through `Method`.

pub mod bundle;
pub mod doc29;
mod explanation;
mod history;
mod method;
mod simd;
pub mod spectral;

pub use explanation::Explanation;
pub use history::{History, Meter, Sample, Trace};
pub use method::{
    Audience, Case, Conditions, Effort, FlightKeys, Footprint, Listening, Method, Receivers,
    Settings, SingleEvent,
};
pub use simd::InstructionSet;
