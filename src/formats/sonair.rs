//! sonAIR's routes, profiles and selection lists, as §5.2 to §5.4 of its phase 2 report give them.

use super::text::{self, excerpt, named_number};
use crate::base::{Problem, Result, Xy, bail, ensure};
use crate::study::{Procedure, Profile, ProfilePoint, Setting, Smoothing, State};

/// What one file holds: any mix of the three.
#[derive(Default)]
pub struct Content {
    pub routes: Vec<Offset<Vec<Xy>>>,
    pub profiles: Vec<Offset<Profile>>,
    pub selection: Option<Selection>,
}

/// Where a route lies, or what a profile is bound to. Each is empty where the file does not say.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Binding {
    pub route: String,
    pub runway: String,
    pub airport: String,
}

impl Binding {
    /// Why a profile that is bound to this cannot fly on a route that lies there, if it cannot (§5.3).
    pub fn conflict_with(&self, route: &Self) -> Option<String> {
        let pairs = [
            ("route", &self.route, &route.route),
            ("runway", &self.runway, &route.runway),
            ("airport", &self.airport, &route.airport),
        ];
        for (what, bound_to, of_route) in pairs {
            if !bound_to.is_empty()
                && !of_route.is_empty()
                && bound_to.to_lowercase() != of_route.to_lowercase()
            {
                return Some(format!(
                    "the profile is bound to {what} {bound_to}, and the track belongs to {of_route}"
                ));
            }
        }
        None
    }
}

/// A route or profile, which may be one of several that spread about a middle one.
pub struct Offset<T> {
    pub name: String,
    pub letter: String,
    pub weight: Option<f64>,
    pub procedure: Procedure,
    pub description: String,
    pub aircraft: String,
    pub binding: Binding,
    /// Whether its states came from heights, for lack of a usable phase.
    pub states_derived: bool,
    pub content: T,
}

/// Which profile flies on which route.
pub struct Selection {
    pub smoothing: Smoothing,
    pub constant_acceleration: bool,
    /// Line, route and profile.
    pub pairs: Vec<(usize, String, String)>,
}

#[derive(Default)]
struct Block<'a> {
    line: usize,
    parameters: Vec<(String, &'a str, usize)>,
    /// The table's titles, in lower case, and then its rows.
    columns: Vec<String>,
    rows: Vec<(usize, Vec<&'a str>)>,
}

impl<'a> Block<'a> {
    fn take(&mut self, line: usize, content: &'a str, table_starts: &[&str]) {
        let words: Vec<&str> = text::words(content).map(|(_, word)| word).collect();
        let parameter = if self.columns.is_empty() {
            content.split_once(':')
        } else {
            None
        };
        match (parameter, words.first()) {
            (Some((key, value)), _) => {
                self.parameters
                    .push((key.trim().to_ascii_lowercase(), value.trim(), line))
            }
            (None, Some(_)) if !self.columns.is_empty() => self.rows.push((line, words)),
            (None, Some(first))
                if table_starts
                    .iter()
                    .any(|start| first.eq_ignore_ascii_case(start)) =>
            {
                self.columns = words.iter().map(|word| word.to_ascii_lowercase()).collect()
            }
            // What is left is the second line of a wrapped comment.
            _ => {}
        }
    }

    fn text(&self, key: &str) -> Option<(&'a str, usize)> {
        self.parameters
            .iter()
            .find(|(known, value, _)| known == key && !value.is_empty())
            .map(|(_, value, line)| (*value, *line))
    }

    fn number(&self, key: &str) -> Result<Option<f64>> {
        self.text(key)
            .map(|(value, line)| named_number(value, key).map_err(|problem| problem.at_line(line)))
            .transpose()
    }

    fn column(&self, name: &str) -> Result<Vec<f64>> {
        let Some(column) = self.columns.iter().position(|known| known == name) else {
            bail!("the table has no column {name}")
        };
        self.rows
            .iter()
            .map(|(line, row)| {
                named_number(row.get(column).unwrap_or(&""), name)
                    .map_err(|problem| problem.at_line(*line))
            })
            .collect()
    }

    /// A column that may be missing, or hold nothing of use.
    fn optional_column(&self, name: &str) -> Option<Vec<&'a str>> {
        let column = self.columns.iter().position(|known| known == name)?;
        self.rows
            .iter()
            .map(|(_, row)| row.get(column).copied())
            .collect()
    }

    fn offset<T>(
        &self,
        name_key: &str,
        content: impl FnOnce(&str, Procedure) -> Result<(T, bool)>,
    ) -> Result<Offset<T>> {
        let text = |key: &str| self.text(key).map_or("", |(value, _)| value).to_owned();
        let name = text(&name_key.to_ascii_lowercase());
        ensure!(!name.is_empty(), "the block has no {name_key}");
        let procedure = match text("procedure").to_ascii_uppercase().as_str() {
            "S" | "D" => Procedure::Departure,
            "L" | "A" => Procedure::Approach,
            other => bail!("Procedure should be S or L, but is {}", excerpt(other)),
        };
        ensure!(
            self.rows.len() >= 2,
            "the table of {name} needs a header and at least two rows"
        );
        let weight = self.number("offsetweight")?;
        ensure!(
            weight.is_none_or(|weight| weight > 0.0),
            "Offsetweight must be above 0"
        );
        let (content, states_derived) = content(&name, procedure)?;
        Ok(Offset {
            letter: text("offset"),
            weight,
            procedure,
            description: text("description"),
            aircraft: text("aircrafttype"),
            binding: Binding {
                route: text("route"),
                runway: text("runway"),
                airport: text("airport"),
            },
            states_derived,
            content,
            name,
        })
    }

    fn route(&self) -> Result<Offset<Vec<Xy>>> {
        self.offset("SID", |_, _| {
            Ok((
                self.column("x")?
                    .into_iter()
                    .zip(self.column("y")?)
                    .map(|(x, y)| Xy::new(x, y))
                    .collect(),
                false,
            ))
        })
    }

    fn settings(&self) -> Option<Vec<Setting>> {
        let [n1, flaps, gear] = ["n1", "flaps", "gears"].map(|name| self.optional_column(name));
        let setting = |((n1, flaps), gear): ((&str, &str), &str)| {
            Some(Setting::new(
                text::number(n1)?,
                flaps.parse().ok()?,
                text::number(gear)? > 0.0,
            ))
        };
        n1?.into_iter()
            .zip(flaps?)
            .zip(gear?)
            .map(setting)
            .collect()
    }

    fn profile(&self) -> Result<Offset<Profile>> {
        self.offset("ProfileID", |name, procedure| {
            let distances = self.column("disxy")?;
            let heights = self.column("z")?;
            let speeds = self.column("v")?;
            let settings = self.settings();
            let phase = |text: &str| {
                text::number(text)
                    .filter(|code| code.fract() == 0.0 && (10.0..80.0).contains(code))
                    .map(|code| State(code as u8))
            };
            let states: Option<Vec<State>> = self
                .optional_column("phase")
                .and_then(|phases| phases.into_iter().map(phase).collect());
            let point = |n: usize| ProfilePoint {
                setting: settings.as_ref().map(|all| all[n]),
                ..ProfilePoint::new(
                    distances[n],
                    heights[n],
                    speeds[n],
                    states.as_ref().map_or(State::CLIMB, |all| all[n]),
                )
            };
            let mut points: Vec<ProfilePoint> = (0..self.rows.len()).map(point).collect();
            for (n, point) in points.iter().enumerate() {
                point
                    .check(points[..n].last())
                    .map_err(|problem| problem.at_line(self.rows[n].0))?;
            }
            let runway_m = heights.iter().copied().fold(f64::INFINITY, f64::min);
            let mut landing_roll_m = 0.0;
            if procedure == Procedure::Approach {
                // Landings may be listed from the runway outward; ours run in flight direction, from touchdown.
                if heights[0] < heights[heights.len() - 1] {
                    points.reverse();
                    for point in points.iter_mut() {
                        point.s_m = -point.s_m;
                    }
                }
                let touchdown_m = points
                    .iter()
                    .find(|point| point.height_m <= runway_m + 0.01)
                    .map_or(0.0, |point| point.s_m);
                for point in points.iter_mut() {
                    point.s_m -= touchdown_m;
                }
                landing_roll_m = points[points.len() - 1].s_m;
            }
            ensure!(
                (0.0..=100.0).contains(&runway_m),
                "z should be the height above the runway, but its lowest value is {runway_m} m"
            );
            let description = self
                .text("description")
                .map_or("From sonAIR", |(text, _)| text)
                .to_owned();
            let mut profile = Profile {
                id: crate::study::Id::NEW,
                name: name.to_owned(),
                description,
                procedure,
                source_height_m: runway_m,
                landing_roll_m,
                recorded: false,
                points,
                anp: None,
            };
            if states.is_none() {
                profile.assign_states_by_height();
            }
            profile.check()?;
            Ok((profile, states.is_none()))
        })
    }

    fn selection(&self) -> Result<Selection> {
        let default = Smoothing::default();
        let smoothing = Smoothing {
            degree: self
                .number("bspline_degree")?
                .map_or(default.degree, |degree| degree as u8),
            sample_distance_m: self
                .number("bspline_samplepointdistance")?
                .unwrap_or(default.sample_distance_m),
            control_distance_m: self
                .number("bspline_controlpointdistance")?
                .unwrap_or(default.control_distance_m),
        };
        let pair = |(line, row): &(usize, Vec<&str>)| match row[..] {
            [route, profile, ..] => Ok((*line, route.to_owned(), profile.to_owned())),
            _ => Err(Problem::error("the line should name a SID and a ProfileID").at_line(*line)),
        };
        let pairs = self
            .rows
            .iter()
            .take_while(|(_, row)| !row[0].eq_ignore_ascii_case("END"))
            .map(pair)
            .collect::<Result<_>>()?;
        Ok(Selection {
            smoothing,
            constant_acceleration: self.number("constantaccelerationonrunway")? != Some(0.0),
            pairs,
        })
    }
}

fn bare(line: &str) -> &str {
    line.split("//").next().unwrap_or("").trim()
}

fn is_selection_header(line: &str) -> bool {
    text::words(line)
        .map(|(_, word)| word.to_ascii_uppercase())
        .take(2)
        .eq(["SID", "PROFILEID"])
}

pub fn is_sonair(text: &str) -> bool {
    text.lines().map(bare).any(|line| {
        line.eq_ignore_ascii_case("BEGIN_TRACK")
            || line.eq_ignore_ascii_case("BEGIN_PROFILE")
            || is_selection_header(line)
    })
}

pub fn read(text: &str) -> Result<Content> {
    let mut content = Content::default();
    let mut outside = Block::default();
    let mut open = None::<Block>;
    for (line, text) in text::lines(text).map(|(line, text)| (line, bare(text))) {
        let mark = text.to_ascii_uppercase();
        match (mark.as_str(), open.as_mut()) {
            ("BEGIN_TRACK" | "BEGIN_PROFILE", None) => {
                open = Some(Block {
                    line,
                    ..Block::default()
                })
            }
            ("BEGIN_TRACK" | "BEGIN_PROFILE", Some(_)) => break,
            ("END_TRACK" | "END_PROFILE", Some(block)) => {
                let read = if mark == "END_TRACK" {
                    block.route().map(|route| content.routes.push(route))
                } else {
                    block
                        .profile()
                        .map(|profile| content.profiles.push(profile))
                };
                read.map_err(|problem| problem.at_line(block.line))?;
                open = None;
            }
            (_, Some(block)) => block.take(line, text, &["x", "y", "disxy"]),
            (_, None) => outside.take(
                line,
                text,
                if is_selection_header(text) {
                    &["sid"]
                } else {
                    &[]
                },
            ),
        }
    }
    if let Some(block) = open {
        return Err(
            Problem::error("this block has no END line: the file is cut short").at_line(block.line),
        );
    }
    content.selection = (!outside.columns.is_empty())
        .then(|| outside.selection())
        .transpose()?;
    ensure!(
        !content.routes.is_empty() || !content.profiles.is_empty() || content.selection.is_some(),
        "there is no BEGIN_TRACK, BEGIN_PROFILE or selection list in it"
    );
    Ok(content)
}
