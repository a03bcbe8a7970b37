//! Confirms the columns and units of a file of radar or ADS-B tracks, and reads it.

use super::import::Whereabouts;
use crate::app::dock::Pane;
use crate::app::panels::radar::Radar;
use crate::app::state::State;
use crate::app::widgets::{self, Form};
use crate::base::{Problem, Xy};
use crate::crs::{Crs, Placement};
use crate::engine::Urgency;
use crate::flight::Airspace;
use crate::flight::radar::{Cleaning, HeightDatum, likely_aerodrome};
use crate::formats::file;
use crate::formats::radar::{self, Layout};
use crate::study::LengthUnit;
use crate::workflow::import::{Import, Reprojection, recorded};
use std::path::PathBuf;

pub fn open(state: &mut State, path: PathBuf) {
    state.task("Reading tracks", Urgency::Prompt, move |_| {
        let (layout, aerodrome) = file::parse(&path, |text| {
            let layout = Layout::guess(text)?;
            // With a wrong guess the dialog must still open, to put it right.
            let aerodrome = radar::read(text, &layout).ok().and_then(|(raw, _)| likely_aerodrome(&raw));
            Ok((layout, aerodrome.unwrap_or_default()))
        })?;
        Ok(move |state: &mut State| confirm(state, path, layout, aerodrome))
    });
}

fn confirm(state: &mut State, path: PathBuf, mut layout: Layout, aerodrome: Xy) {
    let mut place = Whereabouts::guess(state, aerodrome, layout.is_lon_lat().then_some(Crs::LonLat), true);
    state.ask(&format!("Import {}", file::name(&path)), move |ui, state| {
        let mut form = Form::default();
        widgets::hint(ui, "Columns, units and coordinates are guessed: please confirm them.");
        for ((role, _), column) in radar::ROLES.iter().zip(&mut layout.columns) {
            form.choice(
                ui,
                role,
                column,
                [(None, "(none)")]
                    .into_iter()
                    .chain(layout.titles.iter().enumerate().map(|(n, title)| (Some(n), title.as_str()))),
            );
        }
        form.choice(
            ui,
            "Altitude in",
            &mut layout.unit,
            [LengthUnit::Metres, LengthUnit::Feet].map(|unit| (unit, unit.label())),
        );
        form.choice(
            ui,
            "Altitude above",
            &mut layout.datum,
            [
                (HeightDatum::Arp, "the ARP"),
                (HeightDatum::SeaLevel, "sea level"),
                (HeightDatum::Pressure, "the 1013 hPa level"),
            ],
        );
        place.ui(ui, &mut form, state);
        form.commit(ui.ctx(), || Ok(()));
        let placement = place.placement(state);
        let verdict = super::verdict(ui, "Import", placement.is_ok());
        if let (Some(true), Ok(placement)) = (verdict, placement) {
            let (path, layout, crs) = (path.clone(), layout.clone(), place.crs);
            place.then(state, move |state| read(state, path, layout, crs, placement));
        }
        verdict.is_some()
    });
}

fn read(state: &mut State, path: PathBuf, layout: Layout, crs: Option<Crs>, new_place: Option<Placement>) {
    let (Some(at), study) = (state.at, state.study()) else { return };
    state.task("Reading tracks", Urgency::Prompt, move |_| {
        let airspace = Airspace::of(&study, at)?;
        let reprojection = Reprojection::new(new_place.or(airspace.site.placement), crs)?;
        let ground_m = |p: Xy| airspace.terrain.surface.height_m(p);
        let (flights, cleaning) = file::parse(&path, |text| {
            let (raw, without_position) = radar::read(text, &layout)?;
            recorded::clean(
                raw,
                &reprojection,
                layout.datum,
                airspace.project.arp_height_m,
                &ground_m,
                Cleaning { without_position, ..Cleaning::default() },
            )
        })?;
        let mut placing = Import::new(&study, at.site);
        new_place.into_iter().try_for_each(|placement| placing.place(placement))?;
        Ok(move |state: &mut State| {
            if new_place.is_none() || state.edit(placing.edit()) {
                state.tell(
                    &format!("Read {} flights from {}", flights.len(), file::name(&path)),
                    cleaning.lines().into_iter().map(Problem::warning).collect(),
                );
                state.show(at);
                (state.radar, state.maps.wants_fit) = (Radar::of(flights), true);
                state.reveal.push(Pane::Flights);
            }
        })
    });
}
