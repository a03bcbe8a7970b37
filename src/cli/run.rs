use super::options::{Flying, Signature};
use super::{options, output};
use crate::base::Result;
use crate::workflow::run;
use std::path::PathBuf;

/// Write all procedure and scenario grids as NMGF, and a report
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon run --out RESULTS\n  isophon run SANCTE_2_0 --out RESULTS --only AP001S01 AF011 --prefix=A --institution \"Our office\" --contact \"Noise desk\""
)]
pub struct Arguments {
    study: Option<PathBuf>,
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Results by their name, or by its beginning
    #[arg(long, num_args = 1.., value_name = "NAME")]
    only: Vec<String>,
    /// Put the program's name and version, and a variant's letter, before each file name
    #[arg(long, value_name = "LETTER", num_args = 0..=1, require_equals = true, default_missing_value = "", value_parser = run::program_prefix)]
    prefix: Option<String>,
    #[command(flatten)]
    signature: Signature,
    #[command(flatten)]
    flying: Flying,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let study = self.flying.study(self.study.as_deref())?;
        let engine = options::engine();
        let destination = run::Destination {
            folder: self.out.clone(),
            prefix: self.prefix.unwrap_or_default(),
            author: self.signature.author(),
            encoding: self.signature.encoding(),
        };
        let plans = self.flying.plans(&engine, &study, &self.only)?;
        if !destination.author.is_stated() {
            output::warn(
                "SANC-TE asks for an institution and a contact: without --institution and --contact, PERS says \"not stated\"",
            );
        }
        output::with_progress(|progress| {
            run::write(&engine, &study, &plans, &destination, progress)
        })?;
        output::say(format!(
            "wrote {} grid{} to {}",
            plans.len(),
            if plans.len() == 1 { "" } else { "s" },
            self.out.display()
        ));
        self.flying.finish()
    }
}
