use super::movement::{MovementOptions, WeatherOptions};
use super::options::{self, Switch};
use super::output;
use super::reading::Reading;
use crate::base::{Result, Xy, ensure};

use crate::noise::doc29::Site;
use crate::study::AirModel;
use crate::workflow::event::{self};
use std::path::PathBuf;

/// LAE and LAmax of one flight by Doc 29, with no study and no dispersion
#[derive(clap::Args)]
#[command(
    after_help = "The defaults are those of Doc 29's reference cases: 15 °C, the tables as they are, level wings, and receivers at height 0.\n\n\
Example:\n  isophon event --anp archive_anp_v2.3.zip --aircraft A320-232 --procedure departure --track track.csv --at houses.csv"
)]
pub struct Arguments {
    /// A table of x and y in metres, in flight direction: from the start of roll, or up to touchdown
    #[arg(long, value_name = "FILE")]
    track: PathBuf,
    /// Places in the same metres. A column z gives their height above the runway
    #[arg(long, value_name = "POINTS")]
    at: PathBuf,
    /// Whether the bank in turns counts
    #[arg(long, default_value = "off")]
    bank: Switch,
    /// The directive's extra level on the landing roll
    #[arg(long, default_value = "off")]
    reverse_thrust: Switch,
    /// Convert the tables to the aerodrome's air: iso is SAE ARP 5534 [default: the tables as they are]
    #[arg(long)]
    air: Option<AirModel>,
    /// The relative humidity, for --air
    #[arg(long, value_name = "PERCENT", default_value_t = 70.0, value_parser = options::finite, requires = "air")]
    humidity: f64,
    /// Print the terms of each segment, in place of their sums
    #[arg(long)]
    segments: bool,
    #[command(flatten)]
    movement: MovementOptions,
    #[command(flatten)]
    weather: WeatherOptions,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        ensure!(
            (0.0..=100.0).contains(&self.humidity),
            "the humidity must lie between 0 and 100 %"
        );
        let site = Site {
            air: self.air,
            humidity_percent: self.humidity,
            bank: self.bank == Switch::On,
            reverse_thrust: self.reverse_thrust == Switch::On,
            ..Site::plain(self.weather.aerodrome()?)
        };
        let movement = self.movement.movement()?;
        let (track, notes) = event::read_places(&self.track, &self.reading.choices())?;
        output::tell_all(&notes);
        let (listeners, notes) = event::read_places(&self.at, &self.reading.choices())?;
        output::tell_all(&notes);
        let track: Vec<Xy> = track.iter().map(|point| point.at.xy()).collect();
        let case = movement.along(&track, site)?;
        output::warn_all(case.extrapolation_warning(&movement.aircraft.name));
        output::table(&if self.segments {
            event::segments_at(&case, &listeners)
        } else {
            event::level_table(&case, &listeners)
        })
    }
}
