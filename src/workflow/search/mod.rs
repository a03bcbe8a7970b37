//! Lets the program find what is quieter: a route, a split of the traffic, or a cap's ceiling.

mod evolution;
pub mod front;
mod goal;
mod limits;
pub mod route;
pub mod share;
pub mod sweep;
#[cfg(test)]
pub mod tests;

pub use goal::{Gauge, Goal};
