//! Which aircraft each recorded type is flown as.

use crate::base::{Problem, Result};
use crate::study::{Aircraft, Draft, Id};
use crate::workflow::anp::AnpLibrary;
use crate::workflow::import::aircraft::{self, ensure_type};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Where the aircraft of recorded types come from, beside the study.
#[derive(Clone, Default)]
pub struct FleetChoice {
    /// With none, a type that the study lacks is looked for among the made-up ones.
    pub anp: Option<AnpLibrary>,
    /// The one aircraft that flies all, by its name, number or designator.
    pub aircraft: Option<String>,
}

impl FleetChoice {
    /// The aircraft that a name leads to, which is added to the study if it lacks it.
    pub fn aircraft_named(&self, draft: &mut Draft, name: &str) -> Result<Option<Id<Aircraft>>> {
        if name.is_empty() {
            return Ok(None);
        }
        let study = draft.study();
        let is_it = |own: &Aircraft| {
            !own.needs_settings()
                && (own.name.eq_ignore_ascii_case(name) || own.number.to_string() == name)
        };
        if let Some(own) = study.fleet.iter().find(|own| is_it(own)) {
            return Ok(Some(own.id));
        }
        let in_study = AnpLibrary::of_study(study)
            .resolve(name, &study.designators)
            .ok();
        if let Some(resolved) =
            in_study.or_else(|| self.anp.as_ref()?.resolve(name, &study.designators).ok())
        {
            return resolved.add_to(draft).map(Some);
        }
        let mut at_hand = aircraft::for_recorded_flights(study);
        at_hand.retain(|own| self.anp.is_none() || study.source_numbered(own.number).is_some());
        // `A320` is also the `A320-214` of a SANC-DB, but `A3` is no `A320`.
        let is_variant = |own: &Aircraft| {
            own.name
                .to_uppercase()
                .strip_prefix(&name.to_uppercase())
                .is_some_and(|rest| rest.starts_with([' ', '-', '_']))
        };
        let alike = at_hand
            .iter()
            .find(|own| is_it(own))
            .or_else(|| at_hand.iter().find(|own| is_variant(own)));
        alike.map(|own| ensure_type(draft, own)).transpose()
    }

    /// Records that name no type at all would be of no use without a stand-in.
    fn stand_in(&self, draft: &mut Draft) -> Result<Option<Id<Aircraft>>> {
        let usual = self.aircraft_named(draft, "A320")?;
        Ok(usual.or(draft
            .study()
            .fleet
            .iter()
            .find(|own| !own.needs_settings())
            .map(|own| own.id)))
    }

    /// Gives `fleet` an aircraft for each of these types that one is found for, and says so.
    pub fn map(
        &self,
        draft: &mut Draft,
        types: &BTreeSet<String>,
        fleet: &mut BTreeMap<String, Id<Aircraft>>,
    ) -> Result<()> {
        let mut for_all = None;
        if let Some(name) = &self.aircraft {
            let unknown = || {
                Problem::error(format!(
                    "there is no aircraft {name} in the study, or in the database given with --anp"
                ))
            };
            for_all = Some(self.aircraft_named(draft, name)?.ok_or_else(unknown)?);
        }
        for name in types {
            let chosen = match for_all {
                Some(chosen) => Some(chosen),
                None if fleet.contains_key(name) => continue,
                None if name.is_empty() && types.len() == 1 && fleet.is_empty() => {
                    self.stand_in(draft)?
                }
                None => self.aircraft_named(draft, name)?,
            };
            let Some(chosen) = chosen else { continue };
            fleet.insert(name.clone(), chosen);
            let source = Arc::clone(draft.study().source(chosen)?);
            let flights = if name.is_empty() {
                "flights with no type"
            } else {
                name
            };
            if source.is_made_up && source.name.eq_ignore_ascii_case(name) {
                draft.note(format!("the levels of {name} are made up"));
            } else if source.is_made_up {
                draft.note(format!(
                    "{flights} will sound like {}, whose levels are made up",
                    source.name
                ));
            } else if !source.name.eq_ignore_ascii_case(name) {
                draft.note(format!("{flights} will sound like {}", source.name));
            }
        }
        Ok(())
    }
}
