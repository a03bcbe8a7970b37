//! Finds an airport in OurAirports' tables, which are downloaded once or handed over.

use crate::base::{Problem, ProblemKind, Progress, Result, bail};
use crate::formats::airports::{self, AirportRecord, RunwayRecord};
use crate::formats::{file, text};
use crate::net::{Network, Wanted, wrong_content};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

const AIRPORTS: &str = "airports.csv";
const RUNWAYS: &str = "runways.csv";
const MOST_TABLE_BYTES: u64 = 64 << 20;

/// The airports of the world.
pub struct Directory {
    airports: Vec<AirportRecord>,
    /// Each airport's name, town and codes, in lower case and without accents.
    search_texts: Vec<String>,
    runways: HashMap<String, Vec<RunwayRecord>>,
}

fn folded(words: &str) -> String {
    deunicode::deunicode(words).to_lowercase()
}

/// Whether a table is whole, and the one that it is said to be.
fn check(name: &str, bytes: &[u8]) -> Result<()> {
    let content = text::decode(bytes);
    if name == AIRPORTS {
        airports::read_airports(&content).map(drop)
    } else {
        airports::read_runways(&content).map(drop)
    }
}

/// The folder of the tables that were kept, once both are there.
pub fn kept_folder(network: &Network) -> Option<PathBuf> {
    let [airports, runways] = [AIRPORTS, RUNWAYS].map(|name| network.kept_path(name));
    (airports.is_file() && runways.is_file()).then(|| file::folder_of(&airports).to_owned())
}

/// Keeps a copy of one of the tables, and of the other if that lies beside it.
pub fn keep(network: &Network, path: &Path) -> Result<()> {
    let name = file::parse(path, |content| {
        airports::file_name_of(content)
            .ok_or_else(|| Problem::error("this is none of OurAirports' tables"))
    })?;
    let other = if name == AIRPORTS { RUNWAYS } else { AIRPORTS };
    let beside = path.with_file_name(other);
    for (name, path) in [(name, path), (other, &beside)]
        .into_iter()
        .filter(|(_, path)| path.is_file())
    {
        let bytes = file::read(path)?;
        check(name, &bytes).map_err(|problem| problem.in_file(path.display()))?;
        file::save(&network.kept_path(name), &bytes)?;
    }
    Ok(())
}

/// Downloads both tables, and keeps them only if both are sound. Returns their folder.
pub fn download(network: &Network, progress: &Progress) -> Result<PathBuf> {
    let mut tables = Vec::new();
    for name in [AIRPORTS, RUNWAYS] {
        let address = format!("{}/{name}", network.settings.airports.trim_end_matches('/'));
        let wanted = Wanted {
            address: &address,
            most_bytes: MOST_TABLE_BYTES,
            keeps_for: None,
        };
        let Some(bytes) = network.download(wanted, progress)? else {
            return Err(Problem::error(
                "the server has no such table (status 404): check the address",
            )
            .in_file(&address));
        };
        check(name, &bytes).map_err(|problem| wrong_content(&address, &problem))?;
        tables.push((network.kept_path(name), bytes));
    }
    for (path, bytes) in &tables {
        file::save(path, bytes)?;
    }
    Ok(file::folder_of(&tables[0].0).to_owned())
}

impl Directory {
    /// From a folder with both tables.
    pub fn read(folder: &Path) -> Result<Self> {
        let airports = file::parse(&folder.join(AIRPORTS), airports::read_airports)?;
        let mut runways: HashMap<String, Vec<RunwayRecord>> = HashMap::new();
        for runway in file::parse(&folder.join(RUNWAYS), airports::read_runways)? {
            runways
                .entry(runway.airport.clone())
                .or_default()
                .push(runway);
        }
        let search_text = |own: &AirportRecord| {
            folded(&format!(
                "{} {} {} {}",
                own.name,
                own.town,
                own.ident,
                own.codes.join(" ")
            ))
        };
        Ok(Self {
            search_texts: airports.iter().map(search_text).collect(),
            airports,
            runways,
        })
    }

    /// Those that the tables list for it.
    pub fn runways_of(&self, airport: &AirportRecord) -> &[RunwayRecord] {
        self.runways
            .get(&airport.ident.to_uppercase())
            .map_or(&[], Vec::as_slice)
    }

    /// 0 for its own code, 1 for its IATA code, and more for others. None if it is no code of it.
    fn code_rank(airport: &AirportRecord, code: &str) -> Option<usize> {
        [&airport.ident]
            .into_iter()
            .chain(&airport.codes)
            .position(|own| own.eq_ignore_ascii_case(code))
    }

    /// The airports that have all the words. One whose code they are comes first, and then the larger ones.
    pub fn search(&self, query: &str) -> Vec<&AirportRecord> {
        let words = folded(query);
        let has_words = |(_, text): &(&AirportRecord, &String)| {
            words.split_whitespace().all(|word| text.contains(word))
        };
        let mut found: Vec<&AirportRecord> = self
            .airports
            .iter()
            .zip(&self.search_texts)
            .filter(has_words)
            .map(|(airport, _)| airport)
            .collect();
        found.sort_by_cached_key(|airport| {
            let rank = Self::code_rank(airport, query.trim()).unwrap_or(usize::MAX);
            (
                rank,
                airport.codes.is_empty(),
                std::cmp::Reverse(self.runways_of(airport).len()),
            )
        });
        found
    }

    /// The airport of this code, or the only one that has these words. Nothing is guessed.
    pub fn find(&self, query: &str) -> Result<&AirportRecord> {
        let found = self.search(query);
        match found[..] {
            [first, ..] if Self::code_rank(first, query.trim()).is_some() => Ok(first),
            // Three or four letters are a code, even where they are part of some name.
            [only] if query.trim().len() > 4 => Ok(only),
            [] => Err(
                Problem::error(format!("no airport has the code or the name {query}"))
                    .of_kind(ProblemKind::Unknown),
            ),
            _ => {
                let named: Vec<String> = found
                    .iter()
                    .take(8)
                    .map(|own| format!("{} ({})", own.ident, own.name))
                    .collect();
                bail!(
                    "{query} is no airport's code: give one, such as {}",
                    named.join(", ")
                )
            }
        }
    }
}
