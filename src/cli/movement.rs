//! The options that name an ANP type, its profile and the weather, for `profile` and `event`.

use super::{options, output};
use crate::base::{Result, ensure};
use crate::flight::doc29::{self, Aerodrome, ProfileChoice};
use crate::formats::{designators, file};
use crate::study::{Doc29Options, Procedure, Project};
use crate::workflow::anp::AnpLibrary;
use crate::workflow::event::Movement;
use std::path::PathBuf;

/// What Doc 29 can fly.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Operation {
    Departure,
    #[value(alias = "arrival")]
    Approach,
}

/// A type, and what it flies.
#[derive(clap::Args)]
#[command(next_help_heading = "Aircraft")]
pub struct MovementOptions {
    /// The ANP database: EASA's zip, a folder, or `generic` for the made-up types. Repeat it to add later releases
    #[arg(long, value_name = "PATH", required = true)]
    anp: Vec<PathBuf>,
    /// An ANP id such as A320-232, or an ICAO designator such as A20N
    #[arg(long, value_name = "ID")]
    aircraft: String,
    #[arg(long)]
    procedure: Operation,
    /// Such as ICAO_A [default: DEFAULT, or else the type's first]
    #[arg(long, value_name = "ID")]
    profile: Option<String>,
    /// The stage length [default: the one nearest to --mass, or else the first]
    #[arg(long, value_name = "N")]
    stage: Option<String>,
    /// [default: that of the stage length, or 90 % of the greatest landing mass]
    #[arg(long, value_name = "KG", value_parser = options::finite)]
    mass: Option<f64>,
    /// A table of your own designators, which win over the built-in ones
    #[arg(long, value_name = "FILE")]
    designators: Option<PathBuf>,
}

/// The aerodrome's air.
#[derive(clap::Args)]
#[command(next_help_heading = "Weather")]
pub struct WeatherOptions {
    /// Of the aerodrome, above the sea
    #[arg(long, value_name = "M", default_value_t = 0.0, value_parser = options::finite, allow_hyphen_values = true)]
    elevation: f64,
    /// On the aerodrome
    #[arg(long, value_name = "C", default_value_t = 15.0, value_parser = options::finite, allow_hyphen_values = true)]
    temperature: f64,
    /// The pressure at sea level
    #[arg(long, value_name = "HPA", default_value_t = 1013.25, value_parser = options::finite)]
    qnh: f64,
    /// Negative for a tailwind [default: 4.1, which is 8 kt]
    #[arg(long, value_name = "M/S", value_parser = options::finite, allow_hyphen_values = true)]
    headwind: Option<f64>,
}

impl MovementOptions {
    /// Says which type and which profile were taken.
    pub fn movement(&self) -> Result<Movement> {
        let own = self
            .designators
            .as_ref()
            .map(|path| file::parse(path, designators::read))
            .transpose()?;
        let resolved =
            AnpLibrary::open(&self.anp)?.resolve(&self.aircraft, &own.unwrap_or_default())?;
        if let Some(remark) = resolved.remark() {
            output::inform(remark);
        }
        let procedure = match self.procedure {
            Operation::Departure => Procedure::Departure,
            Operation::Approach => Procedure::Approach,
        };
        let choice = ProfileChoice {
            name: self.profile.as_deref(),
            stage: self.stage.as_deref(),
            mass_kg: self.mass,
        };
        let origin = doc29::origin_of(&resolved.anp, procedure, choice)?;
        let aircraft = resolved.aircraft();
        let kind = match origin.steps {
            Some(_) => format!("from its steps, at {:.0} kg", origin.mass_kg()),
            None => "from fixed points, which follow neither mass nor weather".to_owned(),
        };
        let standing = if aircraft.is_made_up {
            "; the type is made up"
        } else {
            ""
        };
        let unit = resolved.anp.power_unit.symbol();
        output::inform(format!(
            "{}, {kind}, with the power in {unit}{standing}",
            origin.title(&origin.type_id, procedure)
        ));
        if origin.steps.is_some()
            && let Some(excess) = origin.excess_weight(&resolved.anp, procedure)
        {
            output::warn(excess);
        }
        Ok(Movement {
            aircraft,
            procedure,
            origin,
        })
    }
}

impl WeatherOptions {
    /// Fails for weather that cannot be.
    pub fn aerodrome(&self) -> Result<Aerodrome> {
        let mut options = Doc29Options {
            qnh_hpa: self.qnh,
            ..Doc29Options::default()
        };
        options.headwind_m_s = self.headwind.unwrap_or(options.headwind_m_s);
        options.check()?;
        ensure!(
            (-500.0..=5000.0).contains(&self.elevation),
            "no aerodrome lies {} m above the sea",
            self.elevation
        );
        let mut project = Project {
            arp_height_m: self.elevation,
            ..Project::standard(0)
        };
        project.weather.temperature_c = self.temperature;
        project.check()?;
        Ok(Aerodrome::of(&project, &options))
    }
}
