//! Turns a study of format 1 into today's: names become ids, and runways move from the terrains to their airport.

use super::side_files::SideFiles;
use super::v1;
use crate::base::{Problem, Result, Xy};
use crate::crs::{Crs, Placement};
use crate::grid::Lattice;
use crate::study::*;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// Today's form of a study with all its variants.
pub fn study(old: v1::Study, side_files: SideFiles) -> Result<Study> {
    Migration {
        side_files,
        ids: HashMap::new(),
        prefix: String::new(),
        referred: Vec::new(),
    }
    .study(old)
}

/// What a thing was known by.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Name {
    kind: &'static str,
    /// Of its airport; empty for what all airports share.
    prefix: String,
    label: String,
}

struct Migration {
    side_files: SideFiles,
    /// One name has one id in the study and in all its variants.
    ids: HashMap<Name, u32>,
    /// Of the airport at hand.
    prefix: String,
    /// The names that have been referred to and not yet been looked for.
    referred: Vec<Name>,
}

fn json<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    serde_json::from_slice(bytes).map_err(Problem::error)
}

fn all<Old: Into<New>, New>(old: Vec<Old>) -> Vec<New> {
    old.into_iter().map(Into::into).collect()
}

impl Migration {
    fn name<T: Thing>(&self, label: &str) -> Name {
        let is_shared = [Airport::KIND, Profile::KIND, Aircraft::KIND].contains(&T::KIND);
        Name {
            kind: T::KIND,
            prefix: if is_shared {
                String::new()
            } else {
                self.prefix.clone()
            },
            label: label.to_owned(),
        }
    }

    fn id<T: Thing>(&mut self, label: &str) -> Id<T> {
        let next = self.ids.len() as u32 + 1;
        Id::of(*self.ids.entry(self.name::<T>(label)).or_insert(next))
    }

    fn reference<T: Thing>(&mut self, label: &str) -> Id<T> {
        self.referred.push(self.name::<T>(label));
        self.id(label)
    }

    /// The things with the ids of their labels. Format 1 could hold two of one name, of which the first was used.
    fn identified<T: Thing>(&mut self, mut things: Vec<T>) -> Vec<T> {
        let mut seen: HashMap<String, usize> = HashMap::new();
        for thing in &mut things {
            let label = thing.label().into_owned();
            let earlier = seen.entry(label.clone()).or_default();
            thing.set_id(self.id(&format!("{label}{}", "\n".repeat(*earlier))));
            *earlier += 1;
        }
        things
    }

    /// With the labels of what has been referred to and is not among the things.
    fn catalogue<T: Thing>(&mut self, things: Vec<T>) -> Result<Catalogue<T>> {
        let referred = self.referred.extract_if(.., |name| name.kind == T::KIND);
        let mut absent: BTreeMap<Id<T>, String> = referred
            .map(|name| (Id::of(self.ids[&name]), name.label))
            .collect();
        for thing in &things {
            absent.remove(&thing.id());
        }
        Catalogue::with_ids(things, absent)
    }

    fn study(&mut self, old: v1::Study) -> Result<Study> {
        let profiles = old
            .profiles
            .into_iter()
            .map(profile)
            .collect::<Result<_>>()?;
        let profiles = self.identified(profiles);
        let fleet = old
            .sources
            .into_iter()
            .map(|source| self.source(source))
            .collect::<Result<_>>()?;
        let fleet = self.identified(fleet);
        let airports = old
            .sites
            .into_iter()
            .map(|airport| self.airport(airport))
            .collect::<Result<_>>()?;
        let airports = self.identified(airports);
        let mut study = Study {
            title: old.title,
            standing: Standing::of_notice(&old.notice),
            sancte_version: old.sancte_version,
            switches: old.switches.into(),
            ratings: Default::default(),
            airports: self.catalogue(airports)?,
            profiles: self.catalogue(profiles)?,
            fleet: self.catalogue(fleet)?,
            variants: Vec::new(),
            baseline: old.baseline,
            designators: Default::default(),
        };
        for variant in old.variants {
            study.variants.push(Variant {
                name: variant.name,
                study: Arc::new(self.study(variant.study)?),
            });
        }
        Ok(study)
    }

    fn airport(&mut self, old: v1::Site) -> Result<Airport> {
        let prefix: Prefix = old.prefix.parse()?;
        self.prefix = prefix.to_string();
        let (terrains, strips): (Vec<_>, Vec<_>) = old
            .terrains
            .into_iter()
            .map(|own| self.terrain(own))
            .collect::<Result<_>>()?;
        let terrains = self.identified(terrains);
        let listed: Vec<_> = terrains
            .iter()
            .map(|terrain| terrain.id)
            .zip(strips)
            .collect();
        let projects = self.identified(all(old.projects));
        let routes = self.identified(all(old.tracks));
        let combinations = old
            .combinations
            .into_iter()
            .map(|own| self.combination(own))
            .collect::<Result<_>>()?;
        let combinations = self.identified(combinations);
        let scenarios = old
            .scenarios
            .into_iter()
            .map(|own| self.scenario(own))
            .collect::<Result<_>>()?;
        let caps = old
            .caps
            .into_iter()
            .map(|own| self.cap(own))
            .collect::<Result<_>>()?;
        let caps = self.identified(caps);
        Ok(Airport {
            id: Id::NEW,
            prefix,
            title: old.title,
            placement: old.placement.map(Into::into),
            locale: Default::default(),
            stations: Vec::new(),
            forbidden: Vec::new(),
            runways: Runway::of_terrains(&listed),
            terrains: self.catalogue(terrains)?,
            projects: self.catalogue(projects)?,
            routes: self.catalogue(routes)?,
            combinations: self.catalogue(combinations)?,
            scenarios: self.catalogue(scenarios)?,
            caps: self.catalogue(caps)?,
            points: Arc::new(all(old.points)),
            population: old
                .population
                .map(|name| self.side_files.read_with(&name, population))
                .transpose()?,
            linked: old
                .linked
                .into_iter()
                .map(|linked| self.side_files.absolute(linked.into()))
                .collect(),
        })
    }

    fn terrain(&mut self, old: v1::Terrain) -> Result<(Terrain, Vec<Strip>)> {
        let terrain = Terrain {
            id: Id::NEW,
            number: old.number,
            description: old.description,
            files: old.files,
            lattice: old.lattice.into(),
            surface: self.side_files.read_with(&old.surface, surface)?,
            carries_runways: old.carries_runways,
        };
        Ok((terrain, all(old.runways)))
    }

    fn source(&mut self, old: v1::Source) -> Result<Aircraft> {
        let model = match old.model {
            v1::SourceModel::States(states) => SourceModel::States(all(states)),
            v1::SourceModel::Partial(parts) => {
                SourceModel::Partial(parts.into_iter().map(part).collect::<Result<_>>()?)
            }
            v1::SourceModel::Tabulated(name) => {
                SourceModel::Tabulated(self.side_files.read_with(&name, tables)?)
            }
        };
        Ok(Aircraft {
            id: Id::NEW,
            number: old.id,
            name: old.name,
            is_made_up: Aircraft::is_described_as_made_up(&old.description),
            description: old.description,
            engine: old.engine,
            file: old.file,
            max_take_off_mass_kg: old.max_take_off_mass_kg,
            source_height_m: old.source_height_m,
            category: old.category.into(),
            model,
            anp: None,
        })
    }

    fn combination(&mut self, old: v1::Combination) -> Result<Combination> {
        let weighted = |own: &v1::WeightedProfile| WeightedProfile {
            profile: self.reference(&own.name),
            percent: own.percent,
        };
        Ok(Combination {
            id: Id::NEW,
            profiles: old.profiles.iter().map(weighted).collect(),
            code: old.code.parse()?,
            route: self.reference(&old.track),
            source: self.reference(&old.source.to_string()),
        })
    }

    fn scenario(&mut self, old: v1::Scenario) -> Result<Scenario> {
        let name: ResultName = old.name.parse()?;
        let Suffix::Scenario(counter) = name.suffix else {
            crate::base::bail!("{name} is no name of a scenario")
        };
        let mut movements = Vec::new();
        for movement in old.movements {
            let grid: ResultName = movement.grid.parse()?;
            movements.push(Movement {
                combination: self.reference(&grid.label_in(name)),
                project: (grid.project != name.project)
                    .then(|| self.reference(&format!("{:02}", grid.project))),
                count: movement.count,
                by_hour: movement.by_hour,
            });
        }
        Ok(Scenario {
            log: None,
            id: self.id(&name.to_string()),
            name: old.description,
            counter,
            terrain: self.reference(&name.terrain.to_string()),
            project: self.reference(&format!("{:02}", name.project)),
            reference_time_s: old.reference_time_s,
            days_per_year: old.days_per_year,
            movements,
        })
    }

    fn cap(&mut self, old: v1::Cap) -> Result<Cap> {
        let bound = |code: String| Ok(self.reference(&code.parse::<Suffix>()?.to_string()));
        Ok(Cap {
            id: Id::NEW,
            name: old.name,
            outline: all(old.outline),
            holes: old.holes.into_iter().map(all).collect(),
            ceiling: old.ceiling.into(),
            binds: old
                .binds
                .map(|codes| codes.into_iter().map(bound).collect::<Result<_>>())
                .transpose()?,
        })
    }
}

fn surface(bytes: &[u8]) -> Result<Stored<Surface>> {
    let v1::Surface {
        lattice,
        heights_m,
        flow_resistivity_kpa_s_m2,
    } = json(bytes)?;
    let surface = Surface {
        lattice: lattice.into(),
        heights_m,
        flow_resistivity_kpa_s_m2,
    };
    surface.check()?;
    Ok(surface.stored())
}

fn population(bytes: &[u8]) -> Result<Stored<Population>> {
    let v1::Population {
        description,
        dwellings,
        municipalities,
    } = json(bytes)?;
    let dwelling = |(x, y, residents, sensitivity, municipality): v1::Dwelling| Dwelling {
        at: Xy::new(x, y),
        residents,
        sensitivity: sensitivity.map(Into::into),
        municipality,
    };
    let population = Population {
        description,
        dwellings: dwellings.into_iter().map(dwelling).collect(),
        municipalities,
    };
    population.check()?;
    Ok(population.stored())
}

fn tables(bytes: &[u8]) -> Result<Stored<Vec<ConfigurationTable>>> {
    let mut tables = Vec::new();
    for v1::ConfigurationTable {
        flaps,
        gear_down,
        axes,
        spectra_db,
    } in json::<Vec<_>>(bytes)?
    {
        let table = ConfigurationTable {
            flaps: flaps.parse()?,
            gear_down,
            axes,
            spectra_db,
        };
        table.check()?;
        tables.push(table);
    }
    Ok(Stored::new(tables))
}

fn profile(old: v1::Profile) -> Result<Profile> {
    let setting = |old: v1::Setting| -> Result<Setting> {
        Ok(Setting {
            headwind_m_s: old.headwind_m_s,
            ..Setting::new(old.n1_percent, old.flaps.parse()?, old.gear_down)
        })
    };
    let point = |old: v1::ProfilePoint| {
        let plain = ProfilePoint::new(old.s_m, old.height_m, old.speed_m_s, State(old.state));
        Ok(ProfilePoint {
            setting: old.setting.map(setting).transpose()?,
            ..plain
        })
    };
    Ok(Profile {
        id: Id::NEW,
        name: old.name,
        description: old.description,
        procedure: old.procedure.into(),
        source_height_m: old.source_height_m,
        landing_roll_m: old.landing_roll_m,
        recorded: old.recorded,
        points: old.points.into_iter().map(point).collect::<Result<_>>()?,
        anp: None,
    })
}

fn part(old: v1::Part) -> Result<Part> {
    let reference = |old: v1::Reference| {
        let condition = match old.condition {
            v1::Condition::Engine {
                n1_percent,
                jet_speed_m_s,
            } => Condition::Engine {
                n1_percent,
                jet_speed_m_s,
            },
            v1::Condition::Airframe {
                flaps,
                speed_m_s,
                exponent,
            } => Condition::Airframe {
                flaps: flaps.map(|code| code.parse()).transpose()?,
                speed_m_s,
                exponent,
            },
        };
        Ok(Reference {
            condition,
            spectrum_db: old.spectrum_db,
        })
    };
    Ok(Part {
        kind: old.kind.into(),
        enabled: old.enabled,
        references: old
            .references
            .into_iter()
            .map(reference)
            .collect::<Result<_>>()?,
        along_db: old.along_db,
        around_db: old.around_db,
        velocity_index: old.velocity_index,
    })
}

/// Enums whose variants have kept their names.
macro_rules! same_variants {
    ($($name:ident { $($variant:ident),+ })+) => {$(
        impl From<v1::$name> for $name {
            fn from(old: v1::$name) -> Self {
                match old { $(v1::$name::$variant => Self::$variant),+ }
            }
        }
    )+};
}

same_variants! {
    AirModel { Iso, Sae, None }
    Category { Large, Small, MilitaryJet, MilitaryPropeller }
    Datum { Arp, SeaLevel }
    GroundModel { Impedance, Sae5662, Sae1751, Mean, None, Azb, Flula2 }
    LengthUnit { Metres, Feet }
    LinkKind { Image, Features }
    PartKind { Jet, Fan, HighLift, Gear }
    Procedure { Departure, Approach, Circuit }
    Quantity { Exposure, Maximum }
    Sensitivity { I, Ii, Iii, Iv }
}

/// Structs whose fields have kept their names and their meaning.
macro_rules! same_fields {
    ($($old:ident => $new:ident { $($field:ident),+ })+) => {$(
        impl From<v1::$old> for $new {
            fn from(old: v1::$old) -> Self {
                Self { $($field: old.$field.into()),+ }
            }
        }
    )+};
}

same_fields! {
    Ceiling => Ceiling { height, unit, datum }
    ImmissionPoint => ImmissionPoint { name, at, measured_db }
    KeyFigures => KeyFigures { lamax_db, lae_db, theta_deg, eta }
    Lattice => Lattice { nx, ny, origin, spacing, rotation_deg }
    Offset => Offset { sd_multiple, percent }
    Placement => Placement { crs, origin, rotation_deg }
    Runway => Strip { centre, length_m, width_m, heading_deg, gradient }
    Segment => Segment { leg, end_sd_m }
    Smoothing => Smoothing { degree, sample_distance_m, control_distance_m }
    TrackPoint => RoutePoint { s_m, at, radius_m }
    Vertex => Vertex { at, sd_m }
    Weather => Weather { temperature_c, humidity_percent, pressure_hpa }
    Xy => Xy { x, y }
}

impl From<v1::Crs> for Crs {
    fn from(old: v1::Crs) -> Self {
        match old {
            v1::Crs::Lv95 => Self::Lv95,
            v1::Crs::Lv03 => Self::Lv03,
            v1::Crs::Utm { zone, south } => Self::Utm { zone, south },
            v1::Crs::LonLat => Self::LonLat,
            v1::Crs::Local { lon_deg, lat_deg } => Self::Local { lon_deg, lat_deg },
        }
    }
}

impl From<v1::LinkedFile> for LinkedFile {
    fn from(old: v1::LinkedFile) -> Self {
        Self {
            path: old.path,
            kind: old.kind.into(),
            crs: old.crs.map(Into::into),
        }
    }
}

impl From<v1::Switches> for Switches {
    fn from(old: v1::Switches) -> Self {
        let v1::Switches {
            ground,
            air,
            screening,
            dispersion,
            lateral_directivity,
            doppler,
        } = old;
        Self {
            ground: ground.into(),
            air: air.map(Into::into),
            screening,
            dispersion,
            lateral_directivity,
            doppler,
            doc29: Default::default(),
            method: Default::default(),
        }
    }
}

impl From<v1::Project> for Project {
    fn from(old: v1::Project) -> Self {
        Self {
            id: Id::NEW,
            number: old.number,
            description: old.description,
            lateral_directivity: old.lateral_directivity,
            dispersion: old.dispersion,
            terrain_height: old.terrain_height,
            terrain_surface: old.terrain_surface,
            arp_height_m: old.arp_height_m,
            receiver_height_m: old.receiver_height_m,
            air: old.air.into(),
            quantity: old.quantity.into(),
            weather: old.weather.into(),
            wind_from_deg: old.wind_from_deg,
            wind_speed_m_s: old.wind_speed_m_s,
        }
    }
}

impl From<v1::Leg> for Leg {
    fn from(old: v1::Leg) -> Self {
        match old {
            v1::Leg::Straight { length_m } => Self::Straight { length_m },
            v1::Leg::Arc { turn_deg, radius_m } => Self::Arc { turn_deg, radius_m },
        }
    }
}

impl From<v1::Track> for Route {
    fn from(old: v1::Track) -> Self {
        let shape = match old.shape {
            v1::Shape::Vector {
                start,
                heading_deg,
                segments,
            } => Shape::Vector {
                start: start.into(),
                heading_deg,
                segments: all(segments),
            },
            v1::Shape::Polyline {
                vertices,
                smoothing,
            } => Shape::Polyline {
                vertices: all(vertices),
                smoothing: smoothing.map(Into::into),
            },
        };
        Self {
            id: Id::NEW,
            name: old.name,
            description: old.description,
            procedure: old.procedure.into(),
            shape,
            offsets: all(old.offsets),
            listed: old
                .listed
                .map(|lines| Arc::new(lines.into_iter().map(all).collect())),
        }
    }
}

impl From<v1::StateRecord> for StateRecord {
    fn from(old: v1::StateRecord) -> Self {
        Self {
            state: State(old.state),
            description: old.description,
            spectral_class: old.spectral_class,
            air_slope_db_km: old.air_slope_db_km,
            directivity_class: old.directivity_class,
            figures: old.figures.into(),
            roll_m_or_climb_m_s: old.roll_m_or_climb_m_s,
            speed_m_s: old.speed_m_s,
            thrust_percent: old.thrust_percent,
            spectrum_db: old.spectrum_db,
        }
    }
}
