//! All that the window asks of the network, and the base maps that come in tiles.

use super::tasks::Effect;
use super::{Answer, Event, Query, Same, Urgency, Workspace};
use crate::base::{Problem, Progress, Result};
use crate::crs::Placement;
use crate::crs::tiles::TileRange;
use crate::engine::Engine;
use crate::net::{Network, Reach, host_of};
use crate::workflow::airports::{self, Directory};
use crate::workflow::fetch::Wish;
use crate::workflow::scene::{Drawing, LayerKind};
use crate::workflow::tiles::{InView, TileSet};
use std::path::PathBuf;
use std::sync::Arc;

/// What the user has allowed, and what is in view.
pub struct Online {
    pub network: Network,
    /// Those that base maps may be asked of. A study alone allows none, and nothing is remembered.
    allowed_hosts: Vec<String>,
    looked_at: Option<(Placement, InView)>,
    range: Option<TileRange>,
    /// Counts each change of the kept tables of airports.
    tables_kept: u64,
}

#[derive(Clone, PartialEq)]
struct Tiles {
    set: TileSet,
    map: Placement,
    range: TileRange,
    network: Network,
}

impl Query for Tiles {
    type Output = Drawing;

    fn slot(&self) -> String {
        format!("{:?}", self.set)
    }

    fn answer(&self, _: &Engine, progress: &Progress) -> Result<Drawing> {
        self.set.draw_range(
            self.map,
            &self.range,
            &self.network,
            Reach::CacheOnly,
            progress,
        )
    }
}

/// The same, with what the cache lacks from the server.
#[derive(Clone, PartialEq)]
struct DownloadedTiles(Tiles);

impl Query for DownloadedTiles {
    type Output = Drawing;
    const TITLE: &'static str = "Loading the base map";
    const URGENCY: Urgency = Urgency::Waiting;

    fn answer(&self, _: &Engine, progress: &Progress) -> Result<Drawing> {
        let Tiles {
            set,
            map,
            range,
            network,
        } = &self.0;
        set.draw_range(*map, range, network, Reach::Online, progress)
    }
}

#[derive(Clone, PartialEq)]
struct KeptAirports {
    network: Network,
    occasion: u64,
}

impl Query for KeptAirports {
    type Output = Option<Directory>;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Option<Directory>> {
        airports::kept_folder(&self.network)
            .map(|folder| Directory::read(&folder))
            .transpose()
    }
}

impl Online {
    /// With nothing allowed.
    pub(super) fn new(network: Network) -> Self {
        Self {
            network,
            allowed_hosts: Vec::new(),
            looked_at: None,
            range: None,
            tables_kept: 0,
        }
    }

    pub(super) fn allow(&mut self, host: String) {
        self.allowed_hosts.push(host);
    }

    fn host_to_ask(&self, set: &TileSet) -> Option<(String, bool)> {
        let TileSet::Service(service) = set else {
            return None;
        };
        let host = host_of(&service.address).ok()?;
        let is_allowed = self.allowed_hosts.contains(&host);
        Some((host, is_allowed))
    }
}

impl Workspace {
    /// Says what the map shows, so that its tiles can follow.
    pub fn look_at(&mut self, view: InView) {
        let has_tiles = !self.tile_sets().is_empty();
        let looked_at = self
            .placement()
            .filter(|_| has_tiles)
            .map(|map| (map, view));
        if looked_at != self.online.looked_at {
            self.online.looked_at = looked_at;
            self.online.range = looked_at.and_then(|(map, view)| view.range(map).ok());
        }
    }

    fn tile_sets(&self) -> Vec<(LayerKind, TileSet)> {
        let mut sets = self.airport().map(TileSet::all_of).unwrap_or_default();
        sets.retain(|(kind, _)| self.layers.shows(kind));
        sets
    }

    /// The host of the airport's base map, while the user has not asked for it yet.
    pub fn unasked_host(&self) -> Option<String> {
        let hosts = self
            .tile_sets()
            .into_iter()
            .filter_map(|(_, set)| self.online.host_to_ask(&set));
        hosts
            .filter(|(_, is_allowed)| !is_allowed)
            .map(|(host, _)| host)
            .next()
    }

    /// Each base map's answers: from the disk, and then from the server if that may be asked.
    fn tile_answers(&self) -> Vec<(LayerKind, Vec<Answer<Drawing>>)> {
        let (Some((map, _)), Some(range)) = (self.online.looked_at, &self.online.range) else {
            return Vec::new();
        };
        let answers = |(kind, set): (LayerKind, TileSet)| {
            let may_ask = self
                .online
                .host_to_ask(&set)
                .is_some_and(|(_, is_allowed)| is_allowed);
            let tiles = Tiles {
                set,
                map,
                range: range.clone(),
                network: self.online.network.clone(),
            };
            let mut answers = vec![self.ask(tiles.clone())];
            answers.extend(may_ask.then(|| self.ask(DownloadedTiles(tiles))));
            (kind, answers)
        };
        self.tile_sets().into_iter().map(answers).collect()
    }

    /// The tiles of an earlier view still lie in their right place, and so stay until new ones have come.
    pub(super) fn tile_drawings(&self) -> Vec<(LayerKind, Drawing)> {
        let best = |(kind, answers): (LayerKind, Vec<Answer<Drawing>>)| {
            let current = answers.iter().rev().filter_map(Answer::current);
            let mut all = current.chain(answers.iter().rev().filter_map(Answer::latest));
            Some((
                kind,
                Drawing::clone(all.find(|drawing| !drawing.shapes.is_empty())?),
            ))
        };
        self.tile_answers().into_iter().filter_map(best).collect()
    }

    /// Why tiles do not come.
    pub fn tile_problems(&self) -> Vec<Problem> {
        let answers = self
            .tile_answers()
            .into_iter()
            .flat_map(|(_, answers)| answers);
        answers
            .filter_map(|answer| answer.problem().filter(|own| own.is_error()).cloned())
            .collect()
    }

    /// The airports of the world. Its value is None until their tables have been downloaded or handed over.
    pub fn airport_directory(&self) -> Answer<Option<Directory>> {
        self.ask(KeptAirports {
            network: self.online.network.clone(),
            occasion: self.online.tables_kept,
        })
    }

    /// From one of the two files, or with none from the server.
    pub(super) fn keep_airports(&mut self, path: Option<PathBuf>) {
        let network = self.online.network.clone();
        self.task(
            "Getting the tables of airports",
            Urgency::Waiting,
            Effect::Reads,
            move |progress| {
                match &path {
                    Some(path) => airports::keep(&network, path)?,
                    None => drop(airports::download(&network, progress)?),
                }
                Ok(move |workspace: &mut Self| {
                    workspace.online.tables_kept += 1;
                    workspace.events.extend(path.map(|_| Event::AirportsKept));
                })
            },
        );
    }

    pub(super) fn set_network(&mut self, network: Network) -> Result<()> {
        network.settings.check()?;
        self.online.network = network.clone();
        self.task("", Urgency::Saving, Effect::Writes, move |_| {
            network.settings.save(&network.settings_path())?;
            network.trim_cache();
            Ok(|_: &mut Self| ())
        });
        Ok(())
    }

    pub(super) fn empty_cache(&mut self) {
        let network = self.online.network.clone();
        self.task(
            "Emptying the cache",
            Urgency::Waiting,
            Effect::Reads,
            move |_| {
                let megabytes = network.cached_bytes() >> 20;
                network.empty_cache();
                Ok(move |workspace: &mut Self| {
                    workspace.tell(&format!("Removed {megabytes} MB of downloads"), Vec::new())
                })
            },
        );
    }

    pub(super) fn fetch(&mut self, wish: Wish) {
        let Some(setup) = self.setup else { return };
        let study = Arc::clone(self.study());
        let document = Same::of(&self.document.identity);
        let network = self.online.network.clone();
        let what = wish.source().label().to_lowercase();
        self.task(&format!("Downloading the {what}"), Urgency::Waiting, Effect::Reads, move |progress| {
            let fetched = wish.fetch(&study, setup, &network, progress)?;
            Ok(move |workspace: &mut Self| {
                if document != Same::of(&workspace.document.identity) || workspace.setup != Some(setup) {
                    return workspace.report(Problem::warning(format!("the {what} was left in the cache, since its airport is no longer at hand")));
                }
                workspace.build(format!("Fetched the {what}"), Arc::new(move |draft, _| fetched.add_to(draft)), Vec::new());
            })
        });
    }
}
