//! Gathers the parts of the map's scene. What is out of date is left out.

use super::maps::Slot;
use super::{Answer, Choice, Memo, Mode, Origin, Query, Same, Selection, Urgency, Workspace};
use crate::base::{Problem, Progress, Result};
use crate::crs::Placement;
use crate::engine::{Engine, Target};
use crate::flight::Finding;
use crate::map::{NoiseMap, Panel, Shape, Swatch, Symbol, Theme};
use crate::study::{
    ImmissionPoint, Key, LinkKind, LinkedFile, Setup, Stored, Study, Surface, Traffic,
};
use crate::workflow::drawings::{self, Purpose};
use crate::workflow::scene::{Drawing, LayerKind, LayerStack, Overlay, SceneParts, pens_over};
use crate::workflow::tables::Grouping;
use std::sync::Arc;

/// Of a very large picture, this much around the ARP is read.
const BASE_MAP_REACH: crate::base::Bounds = crate::base::Bounds {
    min: crate::base::Xy::new(-40_000.0, -40_000.0),
    max: crate::base::Xy::new(40_000.0, 40_000.0),
};

/// Of more places, the map gives only the names.
const MOST_PLACES_WITH_LEVELS: usize = 12;

#[derive(PartialEq)]
pub(super) struct AirportView {
    study: Same<Study>,
    setup: Setup,
    traffic: Option<Traffic>,
    selection: Selection,
    theme: Theme,
}

pub(super) type AirportDrawings = Memo<AirportView, Vec<(LayerKind, Drawing)>>;

pub(super) fn layers_on_screen() -> LayerStack {
    let mut layers = LayerStack::default();
    layers.noise_style.node_values = true;
    layers.set(&LayerKind::Flights, false);
    layers
}

#[derive(Clone, PartialEq)]
struct Relief {
    surface: Stored<Surface>,
    arp_height_m: f64,
    theme: Theme,
}

impl Query for Relief {
    type Output = Vec<(LayerKind, Drawing)>;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Self::Output> {
        Ok(drawings::terrain(
            &self.surface,
            self.arp_height_m,
            &self.theme,
        ))
    }
}

#[derive(Clone, PartialEq)]
struct Towns {
    population: Stored<crate::study::Population>,
    theme: Theme,
}

impl Query for Towns {
    type Output = Drawing;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Drawing> {
        Ok(crate::workflow::impact::town_names(&self.population, &self.theme).into())
    }
}

#[derive(Clone, PartialEq)]
struct BaseMap {
    linked: LinkedFile,
    map: Option<Placement>,
    theme: Theme,
}

impl Query for BaseMap {
    type Output = Drawing;
    const TITLE: &'static str = "Reading a base map";

    fn slot(&self) -> String {
        self.linked.path.display().to_string()
    }

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Drawing> {
        drawings::base_map(&self.linked, self.map, BASE_MAP_REACH, &self.theme)
    }
}

#[derive(Clone, PartialEq)]
struct Dominance {
    study: Same<Study>,
    target: Target,
    grouping: Grouping,
    from_level: f64,
}

impl Query for Dominance {
    type Output = Drawing;
    const TITLE: &'static str = "Finding what dominates";
    const URGENCY: Urgency = Urgency::Background;
    const WAITS_FOR_REST: bool = true;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Drawing> {
        drawings::dominance(
            engine,
            &engine.plan(&self.study, self.target)?,
            self.grouping,
            self.from_level,
            progress,
        )
    }
}

/// The one or two maps of the screen, ready to be drawn in another theme away from the window's thread.
pub struct Printout {
    layers: LayerStack,
    parts: SceneParts,
    maps: Vec<Shown>,
    relief: Option<Relief>,
    base_maps: Vec<BaseMap>,
    theme: Theme,
}

impl Printout {
    /// Draws the terrain and reads the base maps, which takes time.
    pub fn panels(mut self) -> Result<Vec<Panel>> {
        if let Some(Relief {
            surface,
            arp_height_m,
            theme,
        }) = &self.relief
        {
            self.parts
                .drawings
                .extend(drawings::terrain(surface, *arp_height_m, theme));
        }
        for BaseMap { linked, map, theme } in &self.base_maps {
            self.parts.drawings.push((
                LayerKind::BaseMap(linked.path.clone()),
                drawings::base_map(linked, *map, BASE_MAP_REACH, theme)?,
            ));
        }
        Ok(panels(&self.layers, self.parts, self.maps, &self.theme))
    }
}

/// One of the maps on view.
struct Shown {
    caption: String,
    map: Option<Arc<NoiseMap>>,
    /// On a difference, map A.
    guide: Option<Arc<NoiseMap>>,
    /// Whether it was computed with the caps that the airport has now.
    has_caps: bool,
}

fn panels(layers: &LayerStack, parts: SceneParts, maps: Vec<Shown>, theme: &Theme) -> Vec<Panel> {
    let mut panels = Vec::new();
    for Shown {
        caption,
        map,
        guide,
        has_caps,
    } in maps
    {
        let mut parts = SceneParts {
            noise: map,
            guide,
            ..parts.clone()
        };
        if !has_caps {
            parts
                .drawings
                .retain(|(kind, _)| !matches!(kind, LayerKind::Caps | LayerKind::Findings));
        }
        panels.push(Panel {
            caption,
            scene: layers.scene(&parts, theme),
        });
    }
    panels
}

fn current(answer: &Answer<Drawing>) -> Option<Drawing> {
    answer.current().map(|drawing| Drawing::clone(drawing))
}

impl Workspace {
    /// The theme whose pens show on the base map. With no picture under the map, it is `theme`.
    pub fn pens(&self, theme: Theme) -> Theme {
        let pictures = self.base_maps(theme).into_iter().filter(|own| {
            own.linked.kind == LinkKind::Image
                && self
                    .layers
                    .shows(&LayerKind::BaseMap(own.linked.path.clone()))
        });
        let drawings: Vec<Drawing> = pictures
            .filter_map(|picture| current(&self.ask(picture)))
            .collect();
        let tiles = self.tile_drawings();
        pens_over(
            tiles.iter().map(|(_, drawing)| drawing).chain(&drawings),
            theme,
        )
    }

    /// The maps as the screen shows them.
    pub fn panels(&self) -> Vec<Panel> {
        self.panels_of(self.layers.clone())
    }

    /// The same with other layers.
    pub(super) fn panels_of(&self, mut layers: LayerStack) -> Vec<Panel> {
        let theme = self.pens(self.frame.theme);
        let mut parts = self.scene_parts(theme);
        if let Some(relief) = self.relief(theme)
            && let Answer::Current(drawings) = self.ask(relief)
        {
            parts.drawings.extend(drawings.iter().cloned());
        }
        for base_map in self.base_maps(theme) {
            let kind = LayerKind::BaseMap(base_map.linked.path.clone());
            parts
                .drawings
                .extend(current(&self.ask(base_map)).map(|drawing| (kind, drawing)));
        }
        // A preview's nodes lie far enough apart for their values at any scale.
        layers.noise_style.node_values &= !self.maps.a.is_preview();
        let mut maps = self.captioned_maps();
        if let ([only], Some(candidate)) = (&mut maps[..], self.candidate_map()) {
            only.map = Some(candidate);
        }
        panels(&layers, parts, maps, &theme)
    }

    /// The same for paper.
    pub fn printout(&self) -> Printout {
        let theme = self.pens(Theme::LIGHT);
        let on_screen = self.base_maps(self.pens(self.frame.theme));
        let mut base_maps = self.base_maps(theme);
        base_maps.retain(|own| {
            let mut alike = on_screen.iter().filter(|shown| shown.linked == own.linked);
            alike.all(|shown| self.ask(shown.clone()).problem().is_none())
                && self
                    .layers
                    .shows(&LayerKind::BaseMap(own.linked.path.clone()))
        });
        Printout {
            layers: self.layers.clone(),
            parts: self.scene_parts(theme),
            maps: self.captioned_maps(),
            relief: self.relief(theme),
            base_maps,
            theme,
        }
    }

    /// Why base maps do not show.
    pub fn base_map_problems(&self) -> Vec<Problem> {
        let answers = self
            .base_maps(self.pens(self.frame.theme))
            .into_iter()
            .map(|base_map| self.ask(base_map));
        answers
            .filter_map(|answer| answer.problem().cloned())
            .chain(self.tile_problems())
            .collect()
    }

    /// The airport's plausibility findings, each with the thing that it is about.
    pub fn findings(&self) -> Vec<(Finding, Key)> {
        let Answer::Current(remarks) = self.remarks() else {
            return Vec::new();
        };
        let own = remarks.iter().filter(|remark| {
            self.setup
                .is_some_and(|setup| setup.airport == remark.airport)
        });
        own.filter_map(|remark| Some((remark.finding.clone()?, remark.key.clone())))
            .collect()
    }

    /// Whether the airport's present caps belong over a map of this choice.
    fn has_caps(&self, choice: &Choice) -> bool {
        match choice {
            Choice::Nothing | Choice::Present | Choice::Result(_) => true,
            Choice::Grid(_) => false,
            Choice::Variant(name) => {
                let (Ok(variant), Some(airport)) = (self.study().variant(name), self.airport())
                else {
                    return false;
                };
                variant
                    .airport(airport.id)
                    .is_ok_and(|kept| kept.caps == airport.caps)
            }
        }
    }

    fn captioned_maps(&self) -> Vec<Shown> {
        let maps = &self.maps;
        let side = |letter: &str, slot: &Slot| Shown {
            caption: format!("{letter}: {}", self.title_of(&slot.choice)),
            map: slot.latest().cloned(),
            guide: None,
            has_caps: self.has_caps(&slot.choice),
        };
        let a = side("A", &maps.a);
        let b = side("B", &maps.b);
        let compared = maps.difference.answer();
        let difference = Shown {
            caption: "A minus B".to_owned(),
            map: b
                .map
                .as_ref()
                .and(compared.latest())
                .map(|compared| Arc::clone(&compared.map)),
            guide: a.map.clone(),
            has_caps: a.has_caps || b.has_caps,
        };
        match maps.mode {
            Mode::Single => vec![Shown {
                caption: String::new(),
                ..a
            }],
            Mode::Difference => vec![difference],
            Mode::SideBySide | Mode::Swipe => vec![a, b],
            Mode::AllThree => vec![a, b, difference],
        }
    }

    /// Water must not look like a band of the scale, so its colour depends on that.
    fn relief(&self, theme: Theme) -> Option<Relief> {
        let airspace = self.airspace()?;
        let map = self.maps.main();
        self.shows_airport().then(|| Relief {
            surface: airspace.terrain.surface.clone(),
            arp_height_m: airspace.project.arp_height_m,
            theme: theme.under(map.map(|map| &map.scale)),
        })
    }

    fn base_maps(&self, theme: Theme) -> Vec<BaseMap> {
        let linked = self
            .airport()
            .into_iter()
            .flat_map(|airport| &airport.linked);
        linked
            .map(|linked| BaseMap {
                linked: linked.clone(),
                map: self.placement(),
                // A picture is the same in every theme, and decides which one its pens are in.
                theme: if linked.kind == LinkKind::Image {
                    Theme::LIGHT
                } else {
                    theme
                },
            })
            .collect()
    }

    /// All but terrain, base maps and the map's own grid.
    fn scene_parts(&self, theme: Theme) -> SceneParts {
        let mut parts = SceneParts {
            north_deg: self.north_deg(),
            ..SceneParts::default()
        };
        parts.drawings.extend(self.tile_drawings());
        for open in &self.grids {
            parts
                .overlays
                .extend(open.overlay.latest().map(|map| Overlay {
                    id: open.id,
                    map: Arc::clone(map),
                    style: open.style,
                }));
        }
        parts.drawings.extend(
            self.radar_drawings(&theme)
                .into_iter()
                .map(|drawing| (LayerKind::Flights, drawing)),
        );
        let (Some(airspace), true) = (self.airspace(), self.shows_airport()) else {
            parts.drawings.push((
                LayerKind::Points,
                drawings::places(&self.loose_points, &theme),
            ));
            return parts;
        };
        let view = AirportView {
            study: Same::of(self.study()),
            setup: airspace.setup(),
            traffic: self.traffic,
            selection: self.selection.clone(),
            theme,
        };
        let selected = if let Selection::Thing(key) = &self.selection {
            Some(key)
        } else {
            None
        };
        let draw = |_: &AirportView| {
            drawings::airport(&airspace, self.traffic, Purpose::Editing(selected), &theme)
        };
        parts.drawings.extend(
            self.airport_drawings
                .borrow_mut()
                .get(view, draw)
                .iter()
                .cloned(),
        );

        if let Some(places) = self.places_for_readers(&theme) {
            parts
                .drawings
                .retain(|(kind, _)| *kind != LayerKind::Points);
            parts.drawings.push((LayerKind::Points, places));
        }
        let marker = |(finding, _): (Finding, Key)| Shape::Marker {
            at: finding.at,
            symbol: Symbol::Warning,
            colour: theme.warning,
            label: String::new(),
        };
        parts.drawings.push((
            LayerKind::Findings,
            Drawing::from(Vec::from_iter(self.findings().into_iter().map(marker)))
                .keyed(Swatch::Symbol(Symbol::Warning, theme.warning), "Warning"),
        ));
        for (kind, answer) in [
            (LayerKind::Dominance, self.dominance()),
            (LayerKind::Hectares, self.hectare_map()),
            (LayerKind::Limits, self.limit_curves()),
        ] {
            parts.drawings.extend(
                answer
                    .as_ref()
                    .and_then(current)
                    .map(|drawing| (kind, drawing)),
            );
        }
        parts
    }

    /// Over the hectares the towns' names, and on a single map a few places with their levels.
    fn places_for_readers(&self, theme: &Theme) -> Option<Drawing> {
        let airport = self.airport()?;
        if self.layers.shows(&LayerKind::Hectares)
            && let Some(population) = airport
                .population
                .as_ref()
                .filter(|own| !own.municipalities.is_empty())
        {
            return current(&self.ask(Towns {
                population: population.clone(),
                theme: *theme,
            }));
        }
        let map = self.maps.current()?;
        if self.maps.is_comparing() || airport.points.len() > MOST_PLACES_WITH_LEVELS {
            return None;
        }
        let with_level = |point: &ImmissionPoint| {
            let level = crate::base::fixed(map.grid.sample(point.at), 1);
            ImmissionPoint::new(format!("{}  {level}", point.name).trim_end(), point.at)
        };
        Some(drawings::places(
            &Vec::from_iter(airport.points.iter().map(with_level)),
            theme,
        ))
    }

    fn dominance(&self) -> Option<Answer<Drawing>> {
        if !self.layers.shows(&LayerKind::Dominance) {
            return None;
        }
        let Origin::Study(study, target) = self.maps.a.origin()?.clone() else {
            return None;
        };
        let from_level = *self.maps.a.current()?.scale.levels.first()?;
        Some(self.ask(Dominance {
            study,
            target,
            grouping: self.layers.dominance_by,
            from_level,
        }))
    }
}
