//! What the engine asks of a method, and what it hands over.

use super::bundle::{Cut, Group, Strand, Tolerance};
use crate::base::{Digest, Digester, Progress, Result, Xy};
use crate::flight::{Flight, Path};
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

    /// The receivers, made ready for any number of recorded flights of one aircraft.
    fn audience(&self, listening: &Listening) -> Result<Box<dyn Audience>> {
        crate::base::bail!(
            "{} cannot compute the recorded flights of {}",
            self.name(),
            listening.source.name
        )
    }
}

/// Who is to hear which recorded flights.
pub struct Listening<'a> {
    pub source: &'a Arc<Aircraft>,
    pub procedure: crate::study::Procedure,
    pub conditions: &'a Conditions,
    pub at: &'a Receivers,
    /// A single flight's LAmax may be left out where it is lower. With −∞, none is.
    pub floor_db: f64,
    /// Of one that is higher than this, any value above it will do.
    pub ceiling_db: f64,
    /// Whether a single flight's LAE is wanted beside its LAmax.
    pub with_exposure: bool,
}

/// One flight at one receiver, as energies.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SingleEvent {
    /// 0 where it was not asked for.
    pub exposure: f32,
    pub maximum: f32,
}

/// Receivers that hear recorded flights: in bundles for the sum of their exposures, or one by one.
pub trait Audience: Sync {
    /// The receivers in groups that hear the same bundles.
    fn groups(&self) -> &[Group];

    /// How rough its bundles may be.
    fn tolerance(&self) -> Tolerance;

    /// Hands over a strand for each piece of a path that `flights` fly. Only strands of one source are bundled.
    fn strands(&self, path: &Path, flights: f64, take: &mut dyn FnMut(u8, Strand)) -> Result<()>;

    /// Adds the exposure from the bundles at each receiver.
    fn add_exposures(&self, cut: &Cut, sums: &mut [f64], progress: &Progress) -> Result<()>;

    /// Hands over one flight's event at each receiver that it may reach, with that receiver's number.
    fn hear(&self, path: Path, take: &mut dyn FnMut(usize, SingleEvent)) -> Result<()>;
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
