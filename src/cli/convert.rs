use super::options::Signature;
use super::reading::{self, Reading};
use crate::base::Result;

use std::path::PathBuf;

/// Any grid format to NMGF (.grd), ESRI ASCII (.asc), GeoTIFF (.tif) or x,y,value (.csv)
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon convert AP001S01.GRD AP001S01.tif")]
pub struct Arguments {
    #[arg(value_name = "IN")]
    input: PathBuf,
    out: PathBuf,
    #[command(flatten)]
    signature: Signature,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        self.signature.write(
            &self.out,
            &reading::grid(&self.input, &self.reading.choices())?,
        )
    }
}
