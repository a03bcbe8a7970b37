//! Immission points and their measured levels. A file may have a million, so each import is one step.

use super::Destination;
use crate::base::{Problem, Result, ensure};
use crate::formats::choices::{Choices, Read, Taken};
use crate::formats::points;
use crate::formats::source::Source;
use crate::formats::text::name_key;
use crate::study::{Draft, Edit, ImmissionPoint};
use rayon::prelude::*;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

/// A file's points, in a map's coordinates.
pub fn read(
    path: &Path,
    map: &Destination,
    choices: &Choices,
) -> Result<Read<Vec<ImmissionPoint>>> {
    let mut read = points::read_file(path, choices)?;
    let mut reproject = || {
        let way = map.way(&read.found, choices.system, &mut read.taken)?;
        read.content
            .par_iter_mut()
            .for_each(|point| point.at = way.apply(point.at));
        ensure!(
            read.content.iter().all(|point| point.at.is_finite()),
            "its coordinates do not fit the coordinate system"
        );
        Ok(())
    };
    reproject().map_err(|problem: Problem| problem.in_file(path.display()))?;
    Ok(read)
}

/// A point whose name is taken gets a number after it.
pub(super) fn import(draft: &mut Draft, path: &Path, choices: &Choices) -> Result<Taken> {
    let read = read(path, &Destination::of(draft)?, choices)?;
    let mut all = Vec::clone(&draft.airport()?.points);
    // Each name that is taken, with the last number that was tried after it.
    let mut taken: HashMap<String, usize> =
        all.iter().map(|point| (point.name.clone(), 1)).collect();
    for mut point in read.content {
        if let Some(&(mut number)) = taken.get(&point.name) {
            let wanted = point.name.clone();
            while taken.contains_key(&point.name) {
                number += 1;
                point.name = format!("{wanted} {number}");
            }
            taken.insert(wanted, number);
        }
        taken.insert(point.name.clone(), 1);
        all.push(point);
    }

    draft.apply(Edit::SetPoints(draft.setup.airport, Arc::new(all)))?;
    Ok(read.taken)
}

pub(super) fn import_measured(draft: &mut Draft, path: &Path, choices: &Choices) -> Result<Taken> {
    let airport = draft.airport()?;
    let numbered = || airport.points.iter().enumerate();
    let by_name: HashMap<&str, usize> = numbered()
        .map(|(n, point)| (point.name.as_str(), n))
        .collect();
    let by_key: HashMap<String, usize> = numbered()
        .map(|(n, point)| (name_key(&point.name), n))
        .collect();
    let mut all = Vec::clone(&airport.points);
    let read = Source::read(path)?.table(choices, points::read_measured)?;
    for (name, level_db) in read.content {
        let position = match by_name
            .get(name.as_str())
            .or_else(|| by_key.get(&name_key(&name)))
        {
            Some(position) => *position,
            None => by_name[airport.point(&name)?.name.as_str()],
        };
        all[position].measured_db = Some(level_db);
    }
    draft.apply(Edit::SetPoints(draft.setup.airport, Arc::new(all)))?;
    Ok(read.taken)
}
