//! Says in words how one state of a study differs from another.

use super::{Airport, Catalogue, Study, Thing};
use std::sync::Arc;

/// The things that differ, each as "route XP__TD00".
#[derive(Default)]
struct Changes {
    added: Vec<String>,
    removed: Vec<String>,
    changed: Vec<String>,
}

impl Changes {
    fn of_catalogue<T: Thing + PartialEq>(&mut self, before: &Catalogue<T>, after: &Catalogue<T>) {
        for thing in after.all_shared() {
            let name = || format!("{} {}", T::KIND, thing.spoken_name());
            match before.shared(thing.id()) {
                Ok(earlier) if Arc::ptr_eq(earlier, thing) || earlier == thing => {}
                Ok(_) => self.changed.push(name()),
                Err(_) => self.added.push(name()),
            }
        }
        for thing in before.iter().filter(|thing| !after.contains(thing.id())) {
            self.removed
                .push(format!("{} {}", T::KIND, thing.spoken_name()));
        }
    }

    fn of_part(&mut self, name: &str, differs: bool) {
        if differs {
            self.changed.push(name.to_owned());
        }
    }

    fn of_airport(&mut self, before: &Airport, after: &Airport) {
        self.of_catalogue(&before.routes, &after.routes);
        self.of_catalogue(&before.caps, &after.caps);
        self.of_catalogue(&before.combinations, &after.combinations);
        self.of_catalogue(&before.terrains, &after.terrains);
        self.of_catalogue(&before.projects, &after.projects);
        self.of_catalogue(&before.scenarios, &after.scenarios);
        self.of_part("the runways", before.runways != after.runways);
        self.of_part("the places", !Arc::ptr_eq(&before.points, &after.points));
        self.of_part("the population", before.population != after.population);
        self.of_part(
            "the base maps",
            before.linked != after.linked || before.locale.base_map != after.locale.base_map,
        );
        self.of_part("the rules", before.locale.rules != after.locale.rules);
        self.of_part(
            "the time zone",
            before.locale.time_zone != after.locale.time_zone,
        );
    }
}

fn changes(before: &Study, after: &Study) -> Changes {
    let mut changes = Changes::default();
    changes.of_catalogue(&before.fleet, &after.fleet);
    for airport in &after.airports {
        if let Ok(earlier) = before.airport(airport.id) {
            changes.of_airport(earlier, airport);
        }
    }
    changes.of_catalogue(&before.profiles, &after.profiles);
    changes.of_part("the model switches", before.switches != after.switches);
    changes.of_part("the ratings", before.ratings != after.ratings);
    changes.of_part("the designators", before.designators != after.designators);
    changes
}

/// A clause for each way in which `after` differs from `before`, such as "it has cap Ridge".
pub fn differences(before: &Study, after: &Study) -> Vec<String> {
    let changes = changes(before, after);
    let added = changes.added.iter().map(|name| format!("it has {name}"));
    let removed = changes
        .removed
        .iter()
        .map(|name| format!("it lacks {name}"));
    let changed = changes
        .changed
        .iter()
        .map(|name| format!("it changes {name}"));
    added.chain(removed).chain(changed).collect()
}

/// Words that can follow "Undo", such as "adding cap Ridge".
pub fn describe(before: &Study, after: &Study) -> String {
    let mut changes = changes(before, after);
    changes.of_part(
        "the variants",
        before.variants.len() != after.variants.len() || before.baseline != after.baseline,
    );

    let Changes {
        added,
        removed,
        changed,
    } = changes;
    let count = added.len() + removed.len() + changed.len();
    let first = if let Some(name) = added.first() {
        format!("adding {name}")
    } else if let Some(name) = removed.first() {
        format!("deleting {name}")
    } else if let Some(name) = changed.first() {
        format!("the change to {name}")
    } else {
        return "the change to the study".to_owned();
    };
    match count {
        1 => first,
        _ => format!("{first}, and {} more", count - 1),
    }
}
