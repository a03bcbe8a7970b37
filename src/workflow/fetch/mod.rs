//! Downloads the terrain or the residents around an airport, and puts them into its study.

mod population;
mod terrain;
#[cfg(test)]
mod tests;

use super::import::{self, Destination};
use crate::base::{Problem, Progress, Result};
use crate::grid::Grid;
use crate::net::{Network, Source, host_of};
use crate::study::{Draft, Population, Setup, Study};

/// What can be fetched for a study.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wish {
    Terrain,
    Population,
}

/// What has come, ready to go into a study.
#[derive(Clone)]
pub enum Fetched {
    /// With what had to be changed in it.
    Terrain(Box<Grid>, Vec<String>),
    Population(Population),
}

impl Wish {
    /// Whose address and credit it has.
    pub fn source(self) -> Source {
        match self {
            Self::Terrain => Source::Terrain,
            Self::Population => Source::Population,
        }
    }

    /// Says how much is asked of which host, before it is.
    pub fn announcement(self, study: &Study, setup: Setup, network: &Network) -> Result<String> {
        let map = placed(study, setup)?;
        let amount = match self {
            Self::Terrain => format!(
                "{} small tiles of heights",
                terrain::range(study, setup, &map)?.count()
            ),
            Self::Population => match population::tiles(&map)?.len() {
                1 => "one tile of residents, of up to 150 MB,".to_owned(),
                count => format!("{count} tiles of residents, of up to 150 MB each,"),
            },
        };
        let host = host_of(network.settings.address(self.source()))?;
        Ok(format!(
            "{amount} will be asked of {host}, unless they are in the cache"
        ))
    }

    /// Downloads what covers the study.
    pub fn fetch(
        self,
        study: &Study,
        setup: Setup,
        network: &Network,
        progress: &Progress,
    ) -> Result<Fetched> {
        let map = placed(study, setup)?;
        let fetched = match self {
            Self::Terrain => terrain::fetch(
                &terrain::range(study, setup, &map)?,
                &map,
                network,
                progress,
            ),
            Self::Population => population::fetch(&map, network, progress).map(Fetched::Population),
        };
        network.trim_cache();
        fetched
    }
}

/// A map that has a place on earth.
struct Site {
    placement: crate::crs::Placement,
    map: Destination,
}

fn placed(study: &Study, setup: Setup) -> Result<Site> {
    let map = Destination::airport(study, setup)?;
    let placement = map.placement.ok_or_else(|| {
        Problem::error("the airport has no place on earth: give the ARP its coordinates first")
    })?;
    Ok(Site { placement, map })
}

impl Fetched {
    /// In the place of the terrain or the population that the airport had.
    pub fn add_to(&self, draft: &mut Draft) -> Result<()> {
        match self {
            Self::Terrain(heights, remarks) => {
                for remark in remarks {
                    draft.inform(remark);
                }
                let origin = import::terrain::Origin {
                    name: "Mapzen's Terrain Tiles",
                    credit: Source::Terrain.credit(),
                };
                import::terrain::take(draft, Grid::clone(heights), origin)
            }
            Self::Population(population) => import::people::take(draft, population.clone()),
        }
    }
}
