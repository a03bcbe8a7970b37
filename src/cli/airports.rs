use super::{options, output};
use crate::base::Result;
use crate::formats::table::{Cell, Table};
use crate::net::{Source, host_of};
use crate::workflow::airports::{self, Directory};
use std::path::Path;

/// Where OurAirports' tables are.
#[derive(clap::Args)]
pub struct Tables {
    /// The folder with airports.csv and runways.csv, or an address to download them from [default: the kept copy, or else a download]
    #[arg(long, value_name = "DIR")]
    airports: Option<String>,
}

impl Tables {
    /// The network is touched only if the tables are neither given nor kept.
    pub fn directory(&self) -> Result<Directory> {
        let address = self.airports.clone().filter(|text| text.contains("://"));
        if let (Some(folder), None) = (&self.airports, &address) {
            return Directory::read(Path::new(folder));
        }
        let network = options::network(Source::Airports, address.clone())?;
        if let (Some(folder), None) = (airports::kept_folder(&network), address) {
            return Directory::read(&folder);
        }
        output::say(format!(
            "the tables of airports and runways will be asked of {}, and kept",
            host_of(&network.settings.airports)?
        ));
        let downloaded = output::with_progress(|progress| airports::download(&network, progress));
        Directory::read(&downloaded.map_err(|mut problem| {
            problem.cause += "; --airports takes a folder with the two tables";
            problem
        })?)
    }
}

/// Search the airports of the world by name, town, or ICAO or IATA code
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon airports zurich")]
pub struct Arguments {
    #[arg(required = true)]
    words: Vec<String>,
    #[command(flatten)]
    tables: Tables,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let directory = self.tables.directory()?;
        let mut table = Table::new(["code", "name", "country", "lon", "lat", "runways"]);
        for airport in directory.search(&self.words.join(" ")) {
            table.push([
                Cell::text(&airport.ident),
                Cell::text(&airport.name),
                Cell::text(&airport.country),
                Cell::Number(airport.lon_lat.x, 4),
                Cell::Number(airport.lon_lat.y, 4),
                Cell::count(directory.runways_of(airport).len()),
            ]);
        }
        output::table(&table)
    }
}
