use super::movement::{MovementOptions, WeatherOptions};
use super::output;
use crate::base::Result;
use crate::workflow::event;

/// An ANP type's profile by Doc 29: distance, height and true airspeed in metres and m/s, and power
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon profile --anp generic --aircraft GEN-NARROW --procedure departure --profile ICAO_A\n  \
isophon profile --anp archive_anp_v2.3.zip --aircraft B738 --procedure departure --stage 3 --elevation 432 --temperature 30"
)]
pub struct Arguments {
    #[command(flatten)]
    movement: MovementOptions,
    #[command(flatten)]
    weather: WeatherOptions,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let aerodrome = self.weather.aerodrome()?;
        output::table(&event::profile_table(
            &self.movement.movement()?.points(aerodrome)?,
        ))
    }
}
