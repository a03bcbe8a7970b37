use super::{options, output};
use crate::base::{Result, Xy, ensure};
use crate::formats::file;
use crate::formats::study_file::{self, Saved};
use crate::study::Study;
use crate::workflow::new_airport::NewAirport;
use crate::workflow::open;
use std::path::PathBuf;
use std::sync::Arc;

/// Start a study file: of a real airport, an empty one, or a copy of any study
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon new zurich.ron --airport LSZH\n  isophon new strip.ron --at 8.55,47.45 --elevation 430 --runway 95,1200\n  isophon new mine.ron\n  isophon new mine.ron --from SANCTE_2_0"
)]
pub struct Arguments {
    #[arg(value_name = "FILE.ron")]
    file: PathBuf,
    /// A SANC-TE folder, its zip archive, a study file, or `demo`
    #[arg(long, value_name = "STUDY")]
    from: Option<PathBuf>,
    /// An airport's ICAO or IATA code, or its name. It brings its runways, with a straight departure and approach for each end
    #[arg(long, value_name = "CODE", conflicts_with_all = ["from", "at"])]
    airport: Option<String>,
    #[command(flatten)]
    tables: super::airports::Tables,
    /// The longitude and latitude of an airport that no table lists
    #[arg(long, value_name = "LON,LAT", value_parser = options::place, allow_hyphen_values = true, conflicts_with = "from", requires = "runway")]
    at: Option<Xy>,
    /// The true heading and the length of its runway
    #[arg(long, value_name = "DEG,M", value_parser = options::place, requires = "at")]
    runway: Option<Xy>,
    /// Its height above the sea
    #[arg(long, value_name = "M", default_value_t = 0.0, value_parser = options::finite, allow_hyphen_values = true, requires = "at")]
    elevation: f64,
}

impl Arguments {
    fn real_airport(&self) -> Result<Option<NewAirport>> {
        let Some(code) = &self.airport else {
            return Ok(self
                .at
                .zip(self.runway)
                .map(|(at, runway)| NewAirport::at(at, self.elevation, runway.x, runway.y)));
        };
        let directory = self.tables.directory()?;
        let record = directory.find(code)?;
        Ok(Some(NewAirport {
            record: record.clone(),
            runways: directory.runways_of(record).to_vec(),
        }))
    }

    pub fn run(self) -> Result<()> {
        ensure!(
            !self.file.exists(),
            "{} is there already, and is never overwritten: choose another name",
            self.file.display()
        );
        let mut saved = Saved {
            study: Arc::new(Study {
                title: file::stem(&self.file),
                ..Study::blank()
            }),
            grids: Vec::new(),
        };
        if let Some(airport) = self.real_airport()? {
            let (study, notes) = airport.study()?;
            output::tell_all(&notes);
            output::inform(
                "next come `fetch` or `import` for terrain and residents, and `template` and `import` for the traffic",
            );
            saved.study = Arc::new(study);
        }
        if let Some(path) = &self.from {
            let opened = open::study(Some(path))?;
            output::tell_all(&opened.problems);
            // A dataset's faulty files would be missing from the copy.
            let is_whole =
                opened.path.is_some() || !opened.problems.iter().any(|problem| problem.is_error());
            ensure!(is_whole, "the dataset has errors, so it was not copied");
            saved = Saved {
                study: opened.study,
                grids: opened.grids,
            };
        }
        study_file::save(&self.file, &saved)?;
        output::say(format!("wrote {}", self.file.display()));
        Ok(())
    }
}
