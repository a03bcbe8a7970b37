//! Tracks and profiles from sonAIR, from lines in GIS files, and from single SANC-TE files.

use super::{Import, Reprojection, Request};
use crate::base::{Problem, Result, Xy, distance_to_segment, ensure, lerp};
use crate::flight::{point_at, sub_tracks};
use crate::formats::sonair::{self, Content};
use crate::formats::{features, file, sancte};
use crate::study::{
    Combination, Item, Key, Offset, Procedure, Profile, Shape, Smoothing, Track, TrackPoint, Vertex, WeightedProfile,
};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

pub fn import(import: &mut Import, request: &Request, reprojection: &Reprojection) -> Result<()> {
    let (mut all, mut selection_path) = (Content::default(), None);
    for path in &request.paths {
        if features::has_feature_extension(path) {
            all.tracks.extend(lines(path, reprojection).map_err(|problem| problem.in_file(path.display()))?);
            continue;
        }
        file::parse(path, |text| {
            if sancte::has_header(text) {
                return single_file(import, text, &file::stem(path).to_ascii_uppercase());
            }
            let mut content = sonair::read(text)?;
            content.tracks.iter_mut().flat_map(|track| &mut track.content).for_each(|p| *p = reprojection.apply(*p));
            all.tracks.append(&mut content.tracks);
            all.profiles.append(&mut content.profiles);
            if content.selection.is_some() {
                (all.selection, selection_path) = (content.selection, Some(path));
            }
            Ok(())
        })?;
    }
    let (smoothing, mut names) =
        (all.selection.as_ref().map(|selection| selection.smoothing).or(request.smoothing), BTreeMap::new());
    for (name, group) in grouped(&all.tracks) {
        let track = Track {
            name: import.free_name(name, Key::Track),
            ..track(&group, smoothing).map_err(|problem| problem.in_file(format!("track {name}")))?
        };
        names.insert(name, track.name.clone());
        import.add(Item::Track(track))?;
    }
    let mut families = BTreeMap::new();
    for (name, group) in grouped(&all.profiles) {
        let aircraft = import
            .study
            .sources
            .iter()
            .find(|source| source.name.eq_ignore_ascii_case(&group[0].aircraft))
            .or(request.source.and_then(|id| import.study.source(id).ok()))
            .cloned();
        let mut family = Vec::new();
        for (n, (member, percent)) in group.iter().zip(percents(&group)).enumerate() {
            let mut profile = Profile {
                name: import.free_name(
                    &if n == 0 { name.to_owned() } else { format!("{name}_{}", member.letter) },
                    Key::Profile,
                ),
                ..member.content.clone()
            };
            if all.selection.as_ref().is_some_and(|selection| selection.constant_acceleration) {
                roll_evenly(&mut profile);
            }
            if member.states_derived {
                aircraft.iter().for_each(|source| {
                    profile.points.iter_mut().for_each(|point| point.state = source.nearest_state(point.state))
                });
                import.note(format!("profile {} has no usable phase, and takes its states by height", profile.name));
            }
            family.push(WeightedProfile { name: profile.name.clone(), percent });
            import.add(Item::Profile(profile))?;
        }
        families.insert(name, (family, aircraft.map(|source| source.id)));
    }
    for (line, track, profile) in all.selection.iter().flat_map(|selection| &selection.pairs) {
        let mut combine = || {
            let track = import.site()?.track(names.get(track.as_str()).unwrap_or(track))?.clone();
            let (profiles, source) = families
                .get(profile.as_str())
                .cloned()
                .unwrap_or((vec![WeightedProfile { name: profile.clone(), percent: 100.0 }], request.source));
            let source = source.ok_or_else(|| {
                Problem::error(format!("no source is known for profile {profile}: add its aircraft to the study first"))
            })?;
            let combination = Combination {
                code: import.site()?.free_code(Some(track.procedure)),
                track: track.name,
                profiles,
                source,
            };
            import
                .study
                .combination_problems(import.site()?, &combination)
                .into_iter()
                .find(Problem::is_error)
                .map_or(Ok(()), Err)?;
            import.add(Item::Combination(combination))
        };
        combine().map_err(|problem| {
            problem.at_line(*line).in_file(selection_path.map_or(Path::new(""), |path| path).display())
        })?;
    }
    Ok(())
}

fn single_file(import: &mut Import, text: &str, stem: &str) -> Result<()> {
    let track = sancte::read_track(text, &import.free_name(stem, Key::Track)).map(Item::Track);
    let profile = || sancte::read_profile(text, &import.free_name(stem, Key::Profile)).map(Item::Profile);
    let item = if sancte::Kind::of(stem) == sancte::Kind::Profile {
        profile()
    } else {
        track.or_else(|problem| profile().map_err(|_| problem))
    };
    import.add(item?)
}

/// A line with no attribute `procedure` is an approach if it ends nearer to the ARP than it starts.
fn lines(path: &Path, reprojection: &Reprojection) -> Result<Vec<sonair::Offset<Vec<Xy>>>> {
    let mut tracks = Vec::new();
    for feature in features::read(path)?.features.iter().map(|feature| feature.map(|p| reprojection.apply(p))) {
        for line in feature.lines.iter().filter(|line| line.len() >= 2) {
            let inbound = line[line.len() - 1].length() < line[0].length();
            let procedure =
                match feature.text(&["procedure", "proc"]).and_then(|text| text.to_ascii_uppercase().chars().next()) {
                    Some('C') => Procedure::Circuit,
                    Some('L' | 'A') => Procedure::Approach,
                    None if inbound => Procedure::Approach,
                    _ => Procedure::Departure,
                };
            let letter = feature.text(&["offset"]).unwrap_or_default();
            let named = feature.text(&["sid", "name"]).filter(|name| {
                !letter.is_empty() || tracks.iter().all(|known: &sonair::Offset<_>| known.name != *name)
            });
            let (name, weight) = (
                named.unwrap_or_else(|| format!("{} {}", file::stem(path), tracks.len() + 1)),
                feature.number(&["weight", "offsetweight"])?,
            );
            tracks.push(sonair::Offset {
                name,
                letter,
                weight,
                procedure,
                description: format!("From {}", file::name(path)),
                aircraft: String::new(),
                states_derived: false,
                content: line.clone(),
            });
        }
    }
    ensure!(!tracks.is_empty(), "there is no line in it");
    Ok(tracks)
}

/// Those of one name together, the middle one first: offset M, or else the one with the most weight.
fn grouped<T>(all: &[sonair::Offset<T>]) -> BTreeMap<&str, Vec<&sonair::Offset<T>>> {
    let mut groups: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    all.iter().for_each(|member| groups.entry(&member.name).or_default().push(member));
    let rank = |member: &sonair::Offset<T>| {
        if member.letter.eq_ignore_ascii_case("M") { f64::INFINITY } else { member.weight.unwrap_or(1.0) }
    };
    groups.values_mut().for_each(|group| group.sort_by(|a, b| rank(b).total_cmp(&rank(a))));
    groups
}

fn percents<T>(group: &[&sonair::Offset<T>]) -> Vec<f64> {
    let total: f64 = group.iter().map(|member| member.weight.unwrap_or(1.0)).sum();
    group.iter().map(|member| 100.0 * member.weight.unwrap_or(1.0) / total).collect()
}

/// The others of the group stay as its listed sub-tracks. An SD is estimated from them, for when the track is edited.
fn track(group: &[&sonair::Offset<Vec<Xy>>], smoothing: Option<Smoothing>) -> Result<Track> {
    let procedure = group[0].procedure;
    let alone = |member: &&sonair::Offset<Vec<Xy>>| {
        let mut vertices: Vec<Vertex> = member.content.iter().map(|at| Vertex { at: *at, sd_m: 0.0 }).collect();
        // sonAIR lists landings from the runway outward as well as in flight direction.
        if procedure == Procedure::Approach && vertices[0].at.length() < vertices[vertices.len() - 1].at.length() {
            vertices.reverse();
        }
        let track = Track {
            description: member.description.clone(),
            ..Track::new(member.name.clone(), procedure, Shape::Polyline { vertices, smoothing })
        };
        track.check().map(|()| track)
    };
    let members: Vec<Track> = group.iter().map(alone).collect::<Result<_>>()?;
    let mut track = members[0].clone();
    let (Shape::Polyline { vertices, .. }, true) = (&mut track.shape, members.len() > 1) else { return Ok(track) };
    let (lines, percents): (Vec<Vec<TrackPoint>>, _) =
        (members.iter().map(|member| sub_tracks(member).swap_remove(0)).collect(), percents(group));
    let aside_m = |line: &[TrackPoint], p: Xy| {
        let sides = line.windows(2).map(|step| {
            distance_to_segment(p, step[0].at, step[1].at).copysign((step[1].at - step[0].at).cross(p - step[0].at))
        });
        sides.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    };
    vertices.iter_mut().for_each(|vertex| {
        vertex.sd_m = lines
            .iter()
            .zip(&percents)
            .skip(1)
            .map(|(line, percent)| percent / 100.0 * aside_m(line, vertex.at).powi(2))
            .sum::<f64>()
            .sqrt()
    });
    let total_sd_m: f64 = vertices.iter().map(|vertex| vertex.sd_m).sum();
    let sd_multiple = |n: usize| {
        if n == 0 {
            0.0
        } else {
            (vertices.iter().map(|vertex| aside_m(&lines[n], vertex.at)).sum::<f64>() / total_sd_m.max(1.0))
                .clamp(-10.0, 10.0)
        }
    };
    track.offsets = percents
        .iter()
        .enumerate()
        .map(|(n, percent)| Offset { sd_multiple: sd_multiple(n), percent: *percent })
        .collect();
    // SANC-TE wants as many points on each, so the shorter lists get more on their longest steps.
    let count = lines.iter().map(Vec::len).max().unwrap_or(0);
    let filled = |mut line: Vec<TrackPoint>| {
        while let Some(n) = (1..line.len())
            .filter(|_| line.len() < count)
            .max_by(|&a, &b| (line[a].s_m - line[a - 1].s_m).total_cmp(&(line[b].s_m - line[b - 1].s_m)))
        {
            let s_m = lerp(line[n - 1].s_m, line[n].s_m, 0.5);
            line.insert(n, TrackPoint { s_m, at: point_at(&line, s_m), radius_m: line[n].radius_m });
        }
        line
    };
    track.listed = Some(Arc::new(lines.into_iter().map(filled).collect()));
    Ok(track)
}

/// One uniform acceleration from or to rest over the whole roll, as the Swiss guideline asks.
fn roll_evenly(profile: &mut Profile) {
    let last = profile.points.len() - 1;
    let (still, moving_m) =
        if profile.procedure == Procedure::Approach { (last, 0.0) } else { (0, profile.lift_off_s_m()) };
    let still_m = profile.points[still].s_m;
    if still_m != moving_m {
        profile.points[still].speed_m_s = 0.0;
        profile.points.retain(|point| point.s_m <= still_m.min(moving_m) || point.s_m >= still_m.max(moving_m));
    }
}
