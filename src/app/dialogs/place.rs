//! The fields that say where on earth a file lies, and which study it goes into.

use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::base::{Problem, Result, Xy};
use crate::crs::{Crs, Placement, System, Whereabouts};
use crate::study::{Standing, Study};
use crate::workflow::import::{Destination, LikelyPlace};
use crate::workflow::open::Opened;
use crate::workspace::Command;
use egui::Ui;

/// Where a file lies, and the study that it goes into.
#[derive(Default)]
pub struct PlaceFields {
    /// What the proposals were made from.
    basis: Option<(Whereabouts, Option<System>)>,
    /// None: the map's own coordinates.
    crs: Option<Crs>,
    /// In `crs`, for an airport that has no place yet.
    arp: Xy,
    in_new_study: bool,
}

impl PlaceFields {
    /// Proposes anew if the file is read otherwise than before. `starts_airport`: whether the file, if it lies far away,
    /// is more likely a new airport's than a wide map.
    pub fn follow(
        &mut self,
        context: &Context,
        found: &Whereabouts,
        given: Option<System>,
        starts_airport: bool,
    ) {
        if self
            .basis
            .as_ref()
            .is_some_and(|(known, system)| known == found && *system == given)
        {
            return;
        }
        let placement = context.destination().and_then(|map| map.placement);
        let LikelyPlace {
            crs,
            arp,
            is_elsewhere,
            ..
        } = LikelyPlace::of(found, given, placement);
        let crs = crs.filter(|_| !found.samples.is_empty() || given.is_some());
        let is_example =
            context.study().standing == Standing::Demo && (placement.is_none() || is_elsewhere);
        let in_new_study = (is_example && crs.is_some()) || (is_elsewhere && starts_airport);
        *self = Self {
            basis: Some((found.clone(), given)),
            crs,
            arp,
            in_new_study,
        };
    }

    /// Whether the file goes into a new study.
    pub fn starts_study(&self, context: &Context) -> bool {
        self.in_new_study || context.airport().is_none()
    }

    /// The system that the ARP must be given in, if it must.
    fn needs_arp(&self, context: &Context) -> Option<Crs> {
        let is_placed = !self.in_new_study
            && context
                .airport()
                .is_some_and(|airport| airport.placement.is_some());
        if is_placed { None } else { self.crs }
    }

    /// The map that the file will lie on, and the place to give the airport first, if it needs one.
    pub fn destination(
        &self,
        context: &Context,
    ) -> Result<(Option<Destination>, Option<Placement>)> {
        let placement = self
            .needs_arp(context)
            .map(|crs| Placement::about(crs, self.arp))
            .transpose()?;
        let mut map = context.destination();
        if self.starts_study(context) {
            let blank = Study::blank();
            map = blank.airports[0]
                .first_setup()
                .map(|setup| Destination::airport(&blank, setup))
                .transpose()?;
        }
        if let Some(map) = &mut map {
            map.placement = placement.or(map.placement);
        }
        Ok((map, placement))
    }

    /// Shows the system that is taken. A change becomes the user's choice.
    pub fn system_ui(&self, ui: &mut Ui, form: &mut Form, given: &mut Option<System>) {
        let mut crs = self.crs;
        system_ui(ui, form, &mut crs, "The map's own metres");
        if crs != self.crs {
            *given = Some(crs.into());
        }
    }

    /// Whether it starts a study, and the ARP if that is needed.
    pub fn study_ui(&mut self, ui: &mut Ui, form: &mut Form, context: &Context) {
        if context.airport().is_some() && self.basis.is_some() {
            form.check(ui, "Start a new study with it", &mut self.in_new_study);
        }
        if let Some(crs) = self.needs_arp(context) {
            widgets::hint(
                ui,
                "The airport's reference point (ARP) is guessed from the file: correct it if you know it.",
            );
            position_ui(ui, form, crs, &mut self.arp);
        }
    }

    /// The command as it is, or after a new study has been started for it.
    pub fn in_chosen_study(&self, context: &Context, command: Command) -> Command {
        if !self.starts_study(context) {
            return command;
        }
        let blank = Opened {
            study: Study::blank().into(),
            ..Opened::default()
        };
        Command::UnlessUnsaved(vec![Command::Replace(blank), command])
    }
}

/// A coordinate system from a short list or by its EPSG code, or none.
pub fn system_ui(ui: &mut Ui, form: &mut Form, crs: &mut Option<Crs>, none: &str) {
    let utm = crs
        .filter(|crs| matches!(crs, Crs::Utm { .. }))
        .unwrap_or(Crs::Utm {
            zone: 32,
            south: false,
        });
    let own = crs.filter(|crs| matches!(crs, Crs::Local { .. } | Crs::Epsg(_) | Crs::Described(_)));
    let systems = [Crs::Lv95, Crs::Lv03, utm, Crs::LonLat]
        .into_iter()
        .chain(own)
        .map(|crs| (Some(crs), crs.to_string()));
    form.choice(
        ui,
        "Coordinates",
        crs,
        [(None, none.to_owned())].into_iter().chain(systems),
    );
    if let Some(Crs::Utm { zone, south }) = crs {
        let shown = zone.to_string();
        form.parsed(ui, "UTM zone", zone, shown, |typed| {
            typed
                .parse()
                .ok()
                .filter(|zone| (1..=60).contains(zone))
                .ok_or_else(|| Problem::error("a UTM zone is a number from 1 to 60"))
        });
        form.check(ui, "South of the equator", south);
    }
    let code = crs
        .and_then(Crs::epsg)
        .map_or_else(String::new, |code| code.to_string());
    form.parsed(ui, "EPSG code", crs, code, |typed| {
        typed.trim().parse().map(Some)
    });
}

/// What a system's two coordinates are called, and their unit.
pub fn axes(crs: Crs) -> ([&'static str; 2], &'static str) {
    match crs.unit_name() {
        "degrees" => (["longitude", "latitude"], "°"),
        "metres" => (["east", "north"], "m"),
        "feet" => (["east", "north"], "ft"),
        _ => (["east", "north"], ""),
    }
}

/// The ARP's two coordinates, in this system.
pub fn position_ui(ui: &mut Ui, form: &mut Form, crs: Crs, arp: &mut Xy) {
    let (names, unit) = axes(crs);
    form.number(ui, &format!("ARP {}", names[0]), unit, &mut arp.x);
    form.number(ui, &format!("ARP {}", names[1]), unit, &mut arp.y);
}

/// A heading from true north, as charts give it. `heading_deg` counts from the map's y axis, from which true north is
/// turned by `north_deg`.
pub fn heading_ui(ui: &mut Ui, form: &mut Form, north_deg: f64, heading_deg: &mut f64) {
    let shown_deg = if north_deg == 0.0 {
        *heading_deg
    } else {
        ((*heading_deg - north_deg).rem_euclid(360.0) * 1000.0).round() / 1000.0
    };
    let mut typed_deg = shown_deg;
    form.number(ui, "Heading", "° true", &mut typed_deg);
    if typed_deg != shown_deg {
        *heading_deg = if north_deg == 0.0 {
            typed_deg
        } else {
            (typed_deg + north_deg).rem_euclid(360.0)
        };
    }
}
