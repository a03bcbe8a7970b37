//! What the engine asks of a method, and what it hands over.

use crate::base::{Digest, Digester, Progress, Result, Xy};
use crate::flight::Flight;
use crate::grid::Lattice;
use crate::study::{Aircraft, Project, Quantity, Stored, Surface, Switches};
use std::sync::Arc;

/// One way of computing the sound of a flight.
pub trait Method: Send + Sync {
    /// Results state it, and it enters their keys, so no two methods may share one.
    fn name(&self) -> &'static str;

    /// Whether the aircraft has the data that this method needs. The first method that takes it flies it.
    fn takes(&self, source: &Aircraft, conditions: &Conditions) -> bool;

    /// A hash of all that this method's levels depend on, beside the paths and the receivers.
    fn digest(&self, source: &Aircraft, conditions: &Conditions) -> Digest;

    /// Refuses a flight that it cannot compute, and otherwise returns what makes its levels doubtful.
    fn check(&self, case: &Case) -> Result<Vec<String>>;

    /// What a result should say of how this method works under these conditions, in a study with these aircraft.
    fn settings(&self, conditions: &Conditions, fleet: &[Arc<Aircraft>]) -> Settings;

    /// One footprint for each case, and any others that the same work gives. Each case is one step of the progress.
    fn footprints(
        &self,
        cases: &[Case],
        at: &Receivers,
        effort: Effort,
        progress: &Progress,
    ) -> Result<Vec<Footprint>>;
}

/// All that lies between the aircraft and the receivers.
#[derive(Clone, Debug)]
pub struct Conditions {
    pub project: Project,
    pub surface: Stored<Surface>,
    pub switches: Switches,
}

/// Where levels are wanted.
#[derive(Clone, Debug)]
pub enum Receivers {
    Lattice(Lattice),
    Points(Arc<[Xy]>),
}

impl Receivers {
    /// How many there are.
    pub fn count(&self) -> usize {
        match self {
            Self::Lattice(lattice) => lattice.len(),
            Self::Points(points) => points.len(),
        }
    }

    /// Equal for the same places in the same order.
    pub fn digest(&self) -> Digest {
        match self {
            Self::Lattice(lattice) => Digest::of(lattice),
            Self::Points(points) => Digester::default()
                .numbers(points.iter().flat_map(|p| [p.x, p.y]))
                .finish(),
        }
    }
}

/// How much a result may cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Within the method's tolerances.
    Full,
    /// A quick look, which is never kept.
    Draft,
}

/// Hashes of a flight with its method, aircraft and conditions. They are equal where the flight has one path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FlightKeys {
    /// Of the centre profile on the backbone alone, which a method may give beside the whole.
    pub backbone: Digest,
    /// Of all its paths.
    pub whole: Digest,
}

impl FlightKeys {
    /// Whether computing this flight can give the other too.
    pub fn holds(self, other: Self) -> bool {
        other.whole == self.whole || other.whole == self.backbone
    }
}

/// One flight whose levels are wanted.
#[derive(Clone)]
pub struct Case {
    pub flight: Arc<Flight>,
    pub source: Arc<Aircraft>,
    pub conditions: Arc<Conditions>,
    pub quantity: Quantity,
    pub keys: FlightKeys,
}

/// One flight's LAE or LAmax at each receiver, as energy.
pub struct Footprint {
    /// One of the flight's keys.
    pub flight: Digest,
    pub quantity: Quantity,
    pub energies: Vec<f32>,
}

/// How a method works under some conditions.
#[derive(Default)]
pub struct Settings {
    /// Each under its key in a grid's provenance.
    pub stated: Vec<(&'static str, String)>,
    /// What the project asks for, and the method does not follow.
    pub unhonoured: Vec<String>,
    /// What makes every result doubtful.
    pub warnings: Vec<String>,
}

impl Settings {
    /// States a setting as `on` or `off`.
    pub fn state_switch(&mut self, key: &'static str, is_on: bool) {
        self.stated
            .push((key, if is_on { "on" } else { "off" }.to_owned()));
    }
}
