use super::options::{self, Flying};
use super::output;
use super::reading::{self, Reading};
use crate::base::{Bounds, Problem, Result, Xy, ensure};

use crate::formats::choices::Choices;
use crate::grid::{Difference, Grid};
use crate::map::{
    self, Arrangement, Figure, Graticule, Lines, NoiseMap, Panel, Scale, Style, Theme,
};
use crate::net::{Network, Reach, host_of};
use crate::study::{LinkKind, ResultName, Study, Subject, TileService};
use crate::workflow::import::{self, Destination, Role};
use crate::workflow::open::{self, Kind};
use crate::workflow::scene::{Drawing, LayerKind, LayerStack, pens_over};
use crate::workflow::tiles::{InView, TileSet};
use crate::workflow::{captions, drawings};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Comparison {
    Side,
    Swipe,
    Difference,
}

/// Draw a map as PNG, SVG or PDF, with no display
#[derive(clap::Args)]
#[command(
    after_help = "The first grid is filled, and further ones are laid over it as lines.\n\nExamples:\n  isophon plot demo --only XP001S01 --out map.png\n  \
    isophon plot ours.grd theirs.grd --compare side --scale 200000 --out both.pdf"
)]
pub struct Arguments {
    /// Grids, a study, and base maps
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The study's results to compute and draw [default, with no grid: its first scenario]
    #[arg(long, num_args = 1.., value_name = "NAME")]
    only: Vec<String>,
    /// How to show two grids
    #[arg(long)]
    compare: Option<Comparison>,
    /// In a difference, leave out the nodes where both lie below this level
    #[arg(long, value_name = "DB", value_parser = options::finite)]
    mask: Option<f64>,
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true, value_parser = options::finite)]
    levels: Vec<f64>,
    #[arg(long)]
    title: Option<String>,
    /// Round off the contours' corners
    #[arg(long)]
    smooth: bool,
    /// Write each node's value beside it, where the scale leaves room
    #[arg(long)]
    node_values: bool,
    /// The middle of the map, in its coordinates [default: that of the contours]
    #[arg(long, value_name = "X,Y", value_parser = options::place, allow_hyphen_values = true, requires = "scale")]
    centre: Option<Xy>,
    /// In pixels
    #[arg(long, value_name = "WxH", default_value = "1800x1200", value_parser = size)]
    size: [u32; 2],
    /// A fixed scale: 50000 for 1 : 50 000
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(100..))]
    scale: Option<u32>,
    /// A base map to download for this view: osm, swisstopo, swisstopo-colour, swissimage, or an address with {z}, {x} and {y} [default: the study's own, from the cache]
    #[arg(long, value_name = "SERVICE")]
    tiles: Option<String>,
    /// Whom the tiles of an address are by
    #[arg(long, value_name = "TEXT", requires = "tiles")]
    credit: Option<String>,
    /// The colours of the levels: lines such as 55,#F3C683
    #[arg(long, value_name = "FILE")]
    palette: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    flying: Flying,
}

fn size(text: &str) -> Result<[u32; 2]> {
    let pair = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]));
    pair.ok_or_else(|| Problem::error("give width and height, such as 1800x1200"))
}

/// The airport's own base maps, and then those that were given.
fn base_maps(
    result: Option<(&Study, Subject)>,
    given: &[&PathBuf],
    map: &Destination,
    choices: &Choices,
    tiles: &dyn Fn(&TileSet) -> Result<Drawing>,
) -> Result<Vec<(LayerKind, Drawing)>> {
    let mut linked = Vec::new();
    if let Some((study, subject)) = result {
        linked.clone_from(&study.airport(subject.setup.airport)?.linked);
    }
    for path in given {
        let (added, taken) = import::linked_file(path, map, choices)?;
        output::tell_all(&taken.problems(path.display()));
        linked.push(added);
    }
    let mut drawn = Vec::new();
    for linked in linked {
        let drawing = match linked.kind {
            LinkKind::Tiles => tiles(&TileSet::File(linked.path.clone()))?,
            _ => drawings::base_map(&linked, map.placement, map.surroundings(0.5), &Theme::LIGHT)?,
        };
        drawn.push((LayerKind::BaseMap(linked.path), drawing));
    }
    Ok(drawn)
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let mut study = None;
        let mut grids = Vec::new();
        let mut pictures = Vec::new();
        for path in &self.inputs {
            match open::kind(path)? {
                Kind::Study if study.is_none() => study = Some(self.flying.study(Some(path))?),
                Kind::Import(Role::BaseMap) => pictures.push(path),
                Kind::Radar if crate::formats::features::has_feature_extension(path) => {
                    pictures.push(path)
                }
                _ => grids.push(reading::grid(path, &self.reading.choices())?),
            }
        }
        let shown = study
            .as_ref()
            .map(|study| self.compute(study, &mut grids))
            .transpose()?;
        ensure!(
            !grids.is_empty(),
            "there is no grid to draw: give one, or a study"
        );
        let result = study.as_ref().zip(shown);
        let airport = result
            .map(|(study, subject)| study.airport(subject.setup.airport))
            .transpose()?;
        let placement = airport.and_then(|airport| airport.placement).or(grids[0]
            .clone()
            .in_metres()?
            .info
            .placement);
        let grids = grids
            .into_iter()
            .map(|grid| drawings::on_map(grid, placement))
            .collect::<Result<Vec<Grid>>>()?;
        for grid in &grids {
            output::tell_all(&airport.and_then(|own| drawings::doubt_about_place(grid, own)));
        }
        let map = Destination::grid(&grids[0]);
        let notes = self.notes(&grids);
        let maps = self.maps(grids)?;
        let extent = Bounds::around(maps.iter().flat_map(|map| map.extent().corners()));
        let extent = self
            .centre
            .map_or(extent, |centre| Bounds::around([centre]).grown(1.0));
        let base_maps = self.all_base_maps(result, &pictures, &map, self.view(extent))?;

        let pens = pens_over(base_maps.iter().map(|(_, drawing)| drawing), Theme::LIGHT);
        let style = Style {
            node_values: self.node_values,
            ..Style::FILLED
        };
        let mut panels = Vec::new();
        let per_panel = if self.compare.is_some() {
            1
        } else {
            maps.len()
        };
        for (maps, side) in maps.chunks(per_panel).zip(["A", "B"]) {
            let mut parts = drawings::figure_of(result, &pens.under(Some(&maps[0].scale)))?;
            parts.drawings.extend(base_maps.iter().cloned());
            parts.set_grids(maps);
            let layers = LayerStack {
                noise_style: style,
                ..LayerStack::showing(&parts)
            };
            let caption = match self.compare {
                Some(Comparison::Difference) => "A minus B".to_owned(),
                Some(_) => format!("{side}: {}", captions::subject(&maps[0].grid.info)),
                None => String::new(),
            };
            panels.push(Panel {
                caption,
                scene: layers.scene(&parts, &pens),
            });
        }
        let figure = Figure {
            title: self
                .title
                .clone()
                .unwrap_or_else(|| captions::title(maps.iter().map(|map| &map.grid.info))),
            panels,
            arrangement: if self.compare == Some(Comparison::Swipe) {
                Arrangement::Swipe(0.5)
            } else {
                Arrangement::SideBySide
            },
            extent,
            warnings: captions::warnings(maps.iter().map(|map| &map.grid.info)),
            fixed_scale: self.scale.map(f64::from),
            notes,
            graticule: Graticule::of(placement),
            theme: Theme::LIGHT,
        };
        output::tell_all(&map::write(&self.out, self.size, |size| figure.svg(size))?);
        self.flying.finish()
    }

    /// From the bottom up: a service's tiles, and then the files.
    fn all_base_maps(
        &self,
        result: Option<(&Study, Subject)>,
        pictures: &[&PathBuf],
        map: &Destination,
        view: InView,
    ) -> Result<Vec<(LayerKind, Drawing)>> {
        let draw_file = |set: &TileSet| {
            let network = Network::of_user();
            set.draw(
                map.placement,
                view,
                &network,
                Reach::CacheOnly,
                &Default::default(),
            )
        };
        let choices = Choices {
            layer: None,
            ..self.reading.choices()
        };
        let mut drawn = base_maps(result, pictures, map, &choices, &draw_file)?;
        let airport = result
            .map(|(study, subject)| study.airport(subject.setup.airport))
            .transpose()?;
        let own_service = airport.and_then(|airport| airport.locale.base_map.clone());
        if let Some(tiles) = self.service_map(own_service, map, view)? {
            drawn.insert(0, (LayerKind::Tiles, tiles));
        }
        Ok(drawn)
    }

    fn view(&self, extent: Bounds) -> InView {
        /// A point is 1/96 inch, and a picture's shorter side has up to 800 of them.
        const SHORTER_SIDE_M: f64 = 800.0 * 0.0254 / 96.0;
        let pixels = Xy::new(self.size[0].into(), self.size[1].into());
        let scale_m = self
            .scale
            .map(|scale| f64::from(scale) * SHORTER_SIDE_M / pixels.x.min(pixels.y));
        InView::of_figure(extent, pixels, scale_m)
    }

    /// The tiles that were asked for, or else those of the study's own service that are in the cache.
    fn service_map(
        &self,
        own: Option<TileService>,
        map: &Destination,
        view: InView,
    ) -> Result<Option<Drawing>> {
        let (service, reach) = match (&self.tiles, own) {
            (Some(name), _) => {
                let known = TileService::KNOWN
                    .iter()
                    .find(|known| known.name == name)
                    .map(|known| known.service());
                let mut service = known.unwrap_or(TileService {
                    address: name.clone(),
                    credit: String::new(),
                });
                service.check()?;
                let host = host_of(&service.address)?;
                if service.credit.is_empty() {
                    service.credit = self
                        .credit
                        .clone()
                        .unwrap_or_else(|| format!("Base map: {host}"));
                }
                ensure!(
                    map.placement.is_some(),
                    "--tiles needs a map with a place on earth"
                );
                output::say(format!(
                    "the tiles of this view will be asked of {host}, unless they are in the cache"
                ));
                (service, Reach::Online)
            }
            (None, Some(own)) => (own, Reach::CacheOnly),
            (None, None) => return Ok(None),
        };
        let network = Network::of_user().with_saved_settings()?;
        let drawing = output::with_progress(|progress| {
            TileSet::Service(service).draw(map.placement, view, &network, reach, progress)
        })?;
        if drawing.shapes.is_empty() {
            output::warn(
                "the base map has no tile of this view, so it is left out; only --tiles asks a server",
            );
        }
        Ok(Some(drawing))
    }

    /// What the caption says of the grids.
    fn notes(&self, grids: &[Grid]) -> Vec<String> {
        let mut notes = match grids {
            [a, b] if self.compare.is_some() => captions::comparison(&a.info, &b.info, &[]),
            all => all
                .iter()
                .map(|grid| captions::provenance(&grid.info))
                .collect(),
        };
        if self.smooth {
            notes.insert(0, captions::SMOOTHED_NOTE.to_owned());
        }
        notes
    }

    /// Adds the study's results to the grids, and returns the one whose airport and routes are drawn.
    fn compute(&self, study: &Study, grids: &mut Vec<Grid>) -> Result<Subject> {
        let named = grids
            .iter()
            .find_map(|grid| ResultName::within(&grid.info.name))
            .and_then(|name| study.subject_named(name).ok());
        let default = named
            .or(study.first_subject())
            .ok_or_else(|| Problem::error("the study has nothing to compute"))?;
        if self.only.is_empty() && !grids.is_empty() {
            return Ok(default);
        }
        let engine = options::engine();
        let plans = self.flying.plans(
            &engine,
            study,
            &if self.only.is_empty() {
                vec![study.label_of(default)]
            } else {
                self.only.clone()
            },
        )?;
        grids.splice(
            ..0,
            output::with_progress(|progress| engine.grids(&plans, progress))?,
        );
        Ok(plans[0].target.subject)
    }

    /// All on the first one's levels.
    fn maps(&self, mut grids: Vec<Grid>) -> Result<Vec<Arc<NoiseMap>>> {
        ensure!(
            self.compare.is_none() || grids.len() == 2,
            "--compare needs two grids, but there are {}",
            grids.len()
        );
        if self.compare == Some(Comparison::Difference) {
            grids = vec![Difference::of(&grids[0], &grids[1], self.mask)?.grid];
            grids[0].info.warnings.iter().for_each(output::warn);
        }
        let fitting = Scale::fitting(&grids[0]);
        let mut scale = if self.levels.is_empty() {
            fitting
        } else {
            Scale::new(self.levels.clone(), fitting.kind)?
        };
        if let Some(path) = &self.palette {
            scale.ramp = map::Ramp::read(path)?;
        }
        let lines = if self.smooth {
            Lines::Smoothed
        } else {
            Lines::Exact
        };
        Ok(grids
            .into_iter()
            .map(|grid| Arc::new(NoiseMap::new(Arc::new(grid), scale.clone(), lines)))
            .collect())
    }
}
