//! Tracks and profiles from sonAIR, from lines in GIS files, and from single SANC-TE files.

use super::aircraft::ensure_type;
use super::families::{Family, families};
use super::{Destination, Import, Role};
use crate::base::{Problem, Result, Xy, distance_to_segment, lerp};
use crate::crs::Whereabouts;
use crate::flight::{point_at, sub_tracks};
use crate::formats::choices::{Choices, Column, Read, Taken};
use crate::formats::features::Geometry;
use crate::formats::sonair::{self, Binding, Content};
use crate::formats::source::Source;
use crate::formats::{features, file, sancte};
use crate::study::{
    Aircraft, Combination, Draft, Id, Item, Offset, Procedure, Profile, Route, RoutePoint, Shape,
    Smoothing, Vertex, WeightedProfile,
};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

/// A route that was added, under each of the names that its members had in the file.
#[derive(Clone)]
struct AddedRoute {
    id: Id<Route>,
    binding: Binding,
}

/// Likewise a family of profiles.
#[derive(Clone)]
struct AddedProfiles {
    profiles: Vec<WeightedProfile>,
    source: Option<Arc<Aircraft>>,
    binding: Binding,
}

/// Adds the routes and profiles of all files, and the combinations of a selection list among them.
pub fn import(draft: &mut Draft, request: &Import) -> Result<()> {
    let mut all = Content::default();
    let mut selection_path = Path::new("");
    for path in &request.paths {
        let mut content = read(draft, path, &request.choices)
            .map_err(|problem| problem.in_file(path.display()))?;
        all.routes.append(&mut content.routes);
        all.profiles.append(&mut content.profiles);
        if content.selection.is_some() {
            all.selection = content.selection;
            selection_path = path;
        }
    }
    let smoothing = all
        .selection
        .as_ref()
        .map(|selection| selection.smoothing)
        .or(request.smoothing);
    let routes = add_routes(draft, &all, smoothing)?;
    let profiles = add_profiles(draft, &all, request)?;
    for (line, route, profile) in all.selection.iter().flat_map(|selection| &selection.pairs) {
        let located = |problem: Problem| problem.at_line(*line).in_file(selection_path.display());
        // A selection list may name what the study has already.
        let refusal = match (
            listed_route(draft, &routes, route),
            listed_profiles(draft, &profiles, profile, request),
        ) {
            (Ok(route), Ok(profiles)) => combine(draft, &route, profiles).map_err(located)?,
            (Err(missing), _) | (_, Err(missing)) => Some(missing.cause),
        };
        if let Some(reason) = refusal {
            let cause = format!("{profile} on {route} was not made a flight: {reason}");
            draft.notes.push(located(Problem::warning(cause)));
        }
    }
    Ok(())
}

fn listed_route(
    draft: &Draft,
    added: &BTreeMap<String, AddedRoute>,
    name: &str,
) -> Result<AddedRoute> {
    match added.get(name) {
        Some(route) => Ok(route.clone()),
        None => Ok(AddedRoute {
            id: draft.airport()?.routes.labelled(name)?.id,
            binding: Binding::default(),
        }),
    }
}

fn listed_profiles(
    draft: &Draft,
    added: &BTreeMap<String, AddedProfiles>,
    name: &str,
    request: &Import,
) -> Result<AddedProfiles> {
    if let Some(profiles) = added.get(name) {
        return Ok(profiles.clone());
    }
    let alone = WeightedProfile {
        profile: draft.study().profiles.labelled(name)?.id,
        percent: 100.0,
    };
    Ok(AddedProfiles {
        profiles: vec![alone],
        source: request.source.clone(),
        binding: Binding::default(),
    })
}

/// Where the routes of a sonAIR file lie.
pub(super) fn whereabouts(path: &Path, content: &Content) -> Result<Whereabouts> {
    let points = content
        .routes
        .iter()
        .flat_map(|route| route.content.iter().copied());
    let found = Whereabouts::of(points.clone(), Source::beside(path).stated_system()?);
    // A route begins at the runway, which tells best where the airport is.
    Ok(Whereabouts {
        centre: points.clone().next().unwrap_or(found.centre),
        ..found
    })
}

/// A single SANC-TE file is added at once, and gives no content.
fn read(draft: &mut Draft, path: &Path, choices: &Choices) -> Result<Content> {
    let map = Destination::of(draft)?;
    if features::has_feature_extension(path) {
        let read = lines(path, &map, choices)?;
        draft.notes.extend(read.taken.problems(file::name(path)));
        return Ok(Content {
            routes: read.content,
            ..Content::default()
        });
    }
    file::parse(path, |text| {
        if sancte::has_header(text) {
            single_file(draft, text, &file::stem(path).to_ascii_uppercase())?;
            return Ok(Content::default());
        }
        let mut content = sonair::read(text)?;
        if content.routes.is_empty() {
            return Ok(content);
        }
        let mut taken = Taken::default();
        let way = map.way(&whereabouts(path, &content)?, choices.system, &mut taken)?;
        draft.notes.extend(taken.problems(file::name(path)));
        for point in content
            .routes
            .iter_mut()
            .flat_map(|route| &mut route.content)
        {
            *point = way.apply(*point);
        }
        Ok(content)
    })
}

fn note_family<T>(draft: &mut Draft, kind: &str, family: &Family<T>) {
    let name = &family.middle().name;
    let others: Vec<&str> = family
        .members
        .iter()
        .map(|member| member.name.as_str())
        .filter(|own| own != name)
        .collect();
    if !others.is_empty() {
        draft.inform(format!("{} spread about {kind} {name}", others.join(", ")));
    }
    if family.lacks_weights() {
        draft.note(format!(
            "a member of {kind} {name} has no Offsetweight, and counts with 1"
        ));
    }
}

fn add_routes(
    draft: &mut Draft,
    all: &Content,
    smoothing: Option<Smoothing>,
) -> Result<BTreeMap<String, AddedRoute>> {
    let mut added = BTreeMap::new();
    for family in families(&all.routes) {
        let middle = family.middle();
        let mut route = route(&family, smoothing)
            .map_err(|problem| problem.in_file(format!("route {}", middle.name)))?;
        route.name = draft.free_name::<Route>(&middle.name);
        let id = draft.add(route)?;
        for member in &family.members {
            added.insert(
                member.name.clone(),
                AddedRoute {
                    id,
                    binding: middle.binding.clone(),
                },
            );
        }
        note_family(draft, "route", &family);
    }
    Ok(added)
}

fn add_profiles(
    draft: &mut Draft,
    all: &Content,
    request: &Import,
) -> Result<BTreeMap<String, AddedProfiles>> {
    let mut added = BTreeMap::new();
    for family in families(&all.profiles) {
        let middle = family.middle();
        let mut at_hand = draft
            .study()
            .fleet
            .all_shared()
            .iter()
            .chain(&request.library);
        let named = at_hand.find(|source| source.name.eq_ignore_ascii_case(&middle.aircraft));
        let source = named.or(request.source.as_ref()).cloned();
        let mut profiles = Vec::new();
        for (n, (member, percent)) in family.members.iter().zip(family.percents()).enumerate() {
            let shares_name = n > 0 && member.name == middle.name;
            let name = if shares_name {
                format!("{}_{}", member.name, member.letter)
            } else {
                member.name.clone()
            };
            let mut profile = Profile {
                name: draft.free_name::<Profile>(&name),
                ..member.content.clone()
            };
            if all
                .selection
                .as_ref()
                .is_some_and(|selection| selection.constant_acceleration)
            {
                roll_evenly(&mut profile);
            }
            if member.states_derived {
                for point in &mut profile.points {
                    point.state = source
                        .as_ref()
                        .map_or(point.state, |source| source.nearest_state(point.state));
                }
                draft.note(format!(
                    "profile {} has no usable phase, and takes its states by height",
                    profile.name
                ));
            }
            profiles.push(WeightedProfile {
                profile: draft.add(profile)?,
                percent,
            });
        }
        note_family(draft, "profile", &family);
        let own = AddedProfiles {
            profiles,
            source,
            binding: middle.binding.clone(),
        };
        for member in &family.members {
            added.insert(member.name.clone(), own.clone());
        }
    }
    Ok(added)
}

/// Adds one pair of a selection list, or returns why it cannot be flown.
fn combine(
    draft: &mut Draft,
    own_route: &AddedRoute,
    own: AddedProfiles,
) -> Result<Option<String>> {
    if let Some(conflict) = own.binding.conflict_with(&own_route.binding) {
        return Ok(Some(conflict));
    }
    let Some(source) = own.source else {
        return Ok(Some(
            "the file names no aircraft that is at hand; choose one when importing, or on the route".to_owned(),
        ));
    };
    let airport = draft.airport()?;
    let is_known =
        |known: &Combination| known.route == own_route.id && known.profiles == own.profiles;
    if airport.combinations.iter().any(is_known) {
        // The list names each sub-track of a fan, which one combination flies.
        return Ok(None);
    }
    let code = airport.free_code(airport.route(own_route.id)?.procedure);
    let source = ensure_type(draft, &source)?;
    let combination = Combination {
        id: Id::NEW,
        code,
        route: own_route.id,
        profiles: own.profiles,
        source,
    };
    let problems = draft
        .study()
        .combination_problems(draft.airport()?, &combination);
    match problems.into_iter().find(Problem::is_error) {
        Some(problem) => Ok(Some(problem.cause)),
        None => draft.add(combination).map(|_| None),
    }
}

fn single_file(draft: &mut Draft, text: &str, stem: &str) -> Result<()> {
    let route = sancte::read_track(text, &draft.free_name::<Route>(stem)).map(Item::Route);
    let profile =
        || sancte::read_profile(text, &draft.free_name::<Profile>(stem)).map(Item::Profile);
    let item = if sancte::Kind::of(stem) == sancte::Kind::Profile {
        profile()
    } else {
        route.or_else(|problem| profile().map_err(|_| problem))
    };
    draft.add_item(item?)
}

/// A line with no attribute `procedure` is an approach if it ends nearer to the ARP than it starts.
fn lines(
    path: &Path,
    map: &Destination,
    choices: &Choices,
) -> Result<Read<Vec<sonair::Offset<Vec<Xy>>>>> {
    let mut read = map.features(path, Geometry::Lines, choices)?;
    let name = features::attribute_for(
        &read.content,
        Column::Name,
        Role::Tracks.attribute_names(Column::Name),
        choices,
        &mut read.taken,
    )?;
    let mut routes = Vec::new();
    for feature in &read.content {
        for line in feature.lines.iter().filter(|line| line.len() >= 2) {
            let inbound = line[line.len() - 1].length() < line[0].length();
            let procedure = match feature
                .text(&["procedure", "proc"])
                .and_then(|text| text.to_ascii_uppercase().chars().next())
            {
                Some('C') => Procedure::Circuit,
                Some('L' | 'A') => Procedure::Approach,
                None if inbound => Procedure::Approach,
                _ => Procedure::Departure,
            };
            let letter = feature.text(&["offset"]).unwrap_or_default();
            let named = feature.text(&[&name, "name"]).filter(|name| {
                !letter.is_empty()
                    || routes
                        .iter()
                        .all(|known: &sonair::Offset<_>| known.name != *name)
            });
            let name =
                named.unwrap_or_else(|| format!("{} {}", file::stem(path), routes.len() + 1));
            let weight = feature.number(&["weight", "offsetweight"])?;
            routes.push(sonair::Offset {
                name,
                letter,
                weight,
                procedure,
                description: format!("From {}", file::name(path)),
                aircraft: String::new(),
                binding: Binding {
                    route: feature.text(&["route"]).unwrap_or_default(),
                    ..Binding::default()
                },
                states_derived: false,
                content: line.clone(),
            });
        }
    }
    Ok(read.map(|_| routes))
}

/// The others of the family stay as its listed sub-tracks. An SD is estimated from them, for when the route is edited.
fn route(family: &Family<Vec<Xy>>, smoothing: Option<Smoothing>) -> Result<Route> {
    let procedure = family.middle().procedure;
    let alone = |member: &&sonair::Offset<Vec<Xy>>| {
        let mut vertices: Vec<Vertex> = member
            .content
            .iter()
            .map(|at| Vertex { at: *at, sd_m: 0.0 })
            .collect();
        // sonAIR lists landings from the runway outward as well as in flight direction.
        if procedure == Procedure::Approach
            && vertices[0].at.length() < vertices[vertices.len() - 1].at.length()
        {
            vertices.reverse();
        }
        let route = Route {
            description: member.description.clone(),
            ..Route::new(
                member.name.clone(),
                procedure,
                Shape::Polyline {
                    vertices,
                    smoothing,
                },
            )
        };
        route.check().map(|()| route)
    };
    let members: Vec<Route> = family.members.iter().map(alone).collect::<Result<_>>()?;
    let mut route = members[0].clone();
    let (Shape::Polyline { vertices, .. }, true) = (&mut route.shape, members.len() > 1) else {
        return Ok(route);
    };
    let lines: Vec<Vec<RoutePoint>> = members
        .iter()
        .map(|member| sub_tracks(member).swap_remove(0))
        .collect();
    let percents = family.percents();
    let aside_m = |line: &[RoutePoint], p: Xy| {
        let sides = line.windows(2).map(|step| {
            distance_to_segment(p, step[0].at, step[1].at)
                .copysign((step[1].at - step[0].at).cross(p - step[0].at))
        });
        sides
            .min_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap_or(0.0)
    };
    for vertex in vertices.iter_mut() {
        vertex.sd_m = lines
            .iter()
            .zip(&percents)
            .skip(1)
            .map(|(line, percent)| percent / 100.0 * aside_m(line, vertex.at).powi(2))
            .sum::<f64>()
            .sqrt();
    }
    let total_sd_m: f64 = vertices.iter().map(|vertex| vertex.sd_m).sum();
    let sd_multiple = |n: usize| {
        if n == 0 {
            0.0
        } else {
            (vertices
                .iter()
                .map(|vertex| aside_m(&lines[n], vertex.at))
                .sum::<f64>()
                / total_sd_m.max(1.0))
            .clamp(-10.0, 10.0)
        }
    };
    route.offsets = percents
        .iter()
        .enumerate()
        .map(|(n, percent)| Offset {
            sd_multiple: sd_multiple(n),
            percent: *percent,
        })
        .collect();
    // SANC-TE wants as many points on each.
    let count = lines.iter().map(Vec::len).max().unwrap_or(0);
    route.listed = Some(Arc::new(
        lines.into_iter().map(|line| filled(line, count)).collect(),
    ));
    Ok(route)
}

/// The line with `count` points: it gets more on its longest steps.
fn filled(mut line: Vec<RoutePoint>, count: usize) -> Vec<RoutePoint> {
    while line.len() < count {
        let step_m = |n: &usize| line[*n].s_m - line[n - 1].s_m;
        let Some(n) = (1..line.len()).max_by(|a, b| step_m(a).total_cmp(&step_m(b))) else {
            break;
        };
        let s_m = lerp(line[n - 1].s_m, line[n].s_m, 0.5);
        line.insert(
            n,
            RoutePoint {
                s_m,
                at: point_at(&line, s_m),
                radius_m: line[n].radius_m,
            },
        );
    }
    line
}

/// One uniform acceleration from or to rest over the whole roll, as the Swiss guideline asks.
fn roll_evenly(profile: &mut Profile) {
    let last = profile.points.len() - 1;
    let (still, moving_m) = if profile.procedure == Procedure::Approach {
        (last, 0.0)
    } else {
        (0, profile.lift_off_s_m())
    };
    let still_m = profile.points[still].s_m;
    if still_m != moving_m {
        profile.points[still].speed_m_s = 0.0;
        profile.points.retain(|point| {
            point.s_m <= still_m.min(moving_m) || point.s_m >= still_m.max(moving_m)
        });
    }
}
