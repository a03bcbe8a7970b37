//! Doc 29 as the engine sees it.

use super::fast::FastEngine;
use super::{Doc29Case, Site};
use crate::base::{Digest, Progress, Result, Xy, trimmed};
use crate::noise::{
    Case, Conditions, Effort, Footprint, InstructionSet, Method, Receivers, Settings,
};
use crate::study::{Aircraft, Doc29Options};
use rayon::prelude::*;
use std::sync::Arc;

/// Computes lattices with the fast engine, and lists of points with the reference engine.
pub struct Doc29 {
    fast: FastEngine,
}

impl Doc29 {
    /// With empty caches.
    pub fn new(instructions: InstructionSet) -> Self {
        Self {
            fast: FastEngine::new(instructions),
        }
    }
}

fn at_points(case: &Doc29Case, points: &[Xy], progress: &Progress) -> Result<Vec<f32>> {
    let at = |point: &Xy| {
        progress.checkpoint()?;
        Ok(case.energy(*point) as f32)
    };
    points.par_iter().map(at).collect()
}

impl Method for Doc29 {
    fn name(&self) -> &'static str {
        "ECAC Doc 29"
    }

    fn takes(&self, source: &Aircraft, conditions: &Conditions) -> bool {
        source.by_doc29(conditions.switches.method).is_some()
    }

    fn digest(&self, source: &Aircraft, conditions: &Conditions) -> Digest {
        Digest::of(&(&source.anp, Site::of(conditions)))
    }

    fn check(&self, case: &Case) -> Result<Vec<String>> {
        Ok(Vec::from_iter(
            Doc29Case::of(case)?.extrapolation_warning(&case.source.name),
        ))
    }

    fn settings(&self, conditions: &Conditions, _: &[Arc<Aircraft>]) -> Settings {
        let Conditions {
            project, switches, ..
        } = conditions;
        let site = Site::of(conditions);
        let aerodrome = site.aerodrome;
        let air = match site.air {
            None => Doc29Options::air_label(None).to_owned(),
            air => format!(
                "{} at {} % humidity",
                Doc29Options::air_label(air),
                site.humidity_percent
            ),
        };
        let weather = format!(
            "{} degrees C, QNH {} hPa, {} m/s of headwind, {} m above the sea",
            aerodrome.temperature_c,
            aerodrome.qnh_hpa,
            trimmed(aerodrome.headwind_m_s, 1),
            trimmed(aerodrome.elevation_m, 1)
        );
        let mut settings = Settings::default();
        settings.stated.extend([
            ("Doc 29 air", air),
            ("Doc 29 weather", weather),
            (
                "Doc 29 receiver height",
                format!("{} m", site.receiver_height_m),
            ),
        ]);
        settings.state_switch("terrain height", project.terrain_height);
        settings.state_switch(
            "dispersion",
            switches.dispersion.unwrap_or(project.dispersion),
        );
        settings.state_switch("bank", site.bank);
        settings.state_switch("reverse thrust", site.reverse_thrust);
        if project.wind_speed_m_s != 0.0 {
            settings
                .unhonoured
                .push("WS0: Doc 29 takes a headwind on every runway".to_owned());
        }
        settings
    }

    fn footprints(
        &self,
        cases: &[Case],
        at: &Receivers,
        _: Effort,
        progress: &Progress,
    ) -> Result<Vec<Footprint>> {
        let footprint = |case: &Case| {
            let own = Doc29Case::of(case)?;
            let energies = match at {
                Receivers::Lattice(lattice) => self.fast.energies(&own, *lattice, progress)?,
                Receivers::Points(points) => at_points(&own, points, progress)?,
            };
            progress.advance(1);
            Ok(Footprint {
                flight: case.keys.whole,
                quantity: case.quantity,
                energies,
            })
        };
        cases.par_iter().map(footprint).collect()
    }

    fn audience(
        &self,
        listening: &crate::noise::Listening,
    ) -> Result<Box<dyn crate::noise::Audience>> {
        self.fast.audience(listening)
    }
}
