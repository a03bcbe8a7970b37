//! One flight by Doc 29, and its levels at single points.

use super::segment::Segment;
use super::source::Source;
use super::{SegmentLevels, Site, estimate};
use crate::base::{Problem, Result, Xy, Xyz};
use crate::flight::{Flight, Path};
use crate::noise::{Case, History};
use crate::study::Quantity;
use crate::study::anp::AnpType;
use std::sync::Arc;

/// A flight with its tables and its site.
#[derive(Clone)]
pub struct Doc29Case {
    pub flight: Arc<Flight>,
    pub site: Site,
    pub quantity: Quantity,
    pub(super) source: Source,
}

impl Doc29Case {
    /// Fails if the type lacks a table that the flight needs.
    pub fn new(flight: Arc<Flight>, anp: &AnpType, site: Site, quantity: Quantity) -> Result<Self> {
        let Some(powered) = flight.paths[0].pieces[0].powered else {
            return Err(Problem::error("this flight was not flown by Doc 29"));
        };
        let source = Source::new(anp, powered.procedure, &site)?;
        Ok(Self {
            flight,
            site,
            quantity,
            source,
        })
    }

    /// That of a study's flight.
    pub fn of(case: &Case) -> Result<Self> {
        Self::new(
            Arc::clone(&case.flight),
            case.source.anp_data()?,
            Site::of(&case.conditions),
            case.quantity,
        )
    }

    /// One for each of the path's pieces.
    pub fn segments(&self, path: &Path, receiver: Xyz) -> Vec<SegmentLevels> {
        let levels = |segment: &Segment| segment.levels(&self.source, &self.site, receiver);
        Segment::all_of(path, &self.site)
            .iter()
            .map(levels)
            .collect()
    }

    /// One path's LAE or LAmax at a place, as energy.
    pub fn path_energy(&self, path: &Path, point: Xy, quantity: Quantity) -> f64 {
        SegmentLevels::path_energy(&self.segments(path, self.site.receiver(point)), quantity)
    }

    /// The mean over all its paths.
    pub fn energy(&self, point: Xy) -> f64 {
        self.flight
            .paths
            .iter()
            .map(|path| path.weight * self.path_energy(path, point, self.quantity))
            .sum()
    }

    /// One path's level over time, as far as the method suggests one.
    pub fn estimated_history(&self, path: &Path, point: Xy) -> History {
        let receiver = self.site.receiver(point);
        estimate::history(
            path,
            &self.segments(path, receiver),
            receiver,
            self.site.weather().sound_speed_m_s(),
        )
    }

    /// Says if its powers lie far outside the tables. The words are the same for all flights of an aircraft.
    pub fn extrapolation_warning(&self, aircraft: &str) -> Option<String> {
        /// Doc 29 cautions against extrapolating in power by more than this.
        const CAUTION_DB: f64 = 5.0;
        let pieces = self.flight.paths.iter().flat_map(|path| &path.pieces);
        let powers = pieces
            .filter_map(|piece| piece.powered)
            .flat_map(|powered| powered.power);
        let extremes = [
            powers.clone().fold(f64::MAX, f64::min),
            powers.fold(f64::MIN, f64::max),
        ];
        let tables = [&self.source.sel, &self.source.lamax];
        let each = tables
            .iter()
            .flat_map(|table| extremes.map(|power| table.extrapolation_db(power)));
        (each.fold(0.0, f64::max) > CAUTION_DB).then(|| {
            format!("{aircraft} flies at powers outside its noise tables, which are extrapolated by more than {CAUTION_DB} dB there")
        })
    }
}
