//! The fields that say where on earth a file lies, and which study it goes into.

use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::base::{Problem, Result, Xy};
use crate::crs::{Crs, Placement};
use crate::study::{Standing, Study};
use crate::workflow::import::{LikelyPlace, Whereabouts};
use crate::workflow::open::Opened;
use crate::workspace::Command;
use egui::Ui;

/// Where a file lies, and the study that it goes into.
pub struct PlaceFields {
    /// None: metres from the ARP.
    pub crs: Option<Crs>,
    /// In `crs`, for an airport that has no place yet.
    arp: Xy,
    in_new_study: bool,
    doubt: Option<Problem>,
    unknown_system: Option<Problem>,
}

impl PlaceFields {
    /// `starts_airport`: whether the file, if it lies far away, is more likely a new airport's than a wide map.
    pub fn guess(context: &Context, found: &Whereabouts, starts_airport: bool) -> Self {
        let placement = context.airport().and_then(|airport| airport.placement);
        let LikelyPlace {
            crs,
            arp,
            is_elsewhere,
            doubt,
        } = found.likely_place(placement);
        let is_demo = context.study().standing == Standing::Demo && placement.is_none();
        let in_new_study = context.airport().is_none()
            || (is_demo && crs.is_some())
            || (is_elsewhere && starts_airport);
        Self {
            crs,
            arp,
            in_new_study,
            doubt,
            unknown_system: found.stated.warning(),
        }
    }

    /// The system that the ARP must be given in, if it must.
    fn needs_arp(&self, context: &Context) -> Option<Crs> {
        let is_placed = !self.in_new_study
            && context
                .airport()
                .is_some_and(|airport| airport.placement.is_some());
        if is_placed { None } else { self.crs }
    }

    /// The place to give the airport first, if it needs one.
    pub fn placement(&self, context: &Context) -> Result<Option<Placement>> {
        self.needs_arp(context)
            .map(|crs| Placement::about(crs, self.arp))
            .transpose()
    }

    /// Draws the fields, and what is doubtful about them.
    pub fn ui(&mut self, ui: &mut Ui, form: &mut Form, context: &Context) {
        if let Some(warning) = &self.unknown_system {
            widgets::problem_ui(ui, warning);
        }
        system_ui(ui, form, &mut self.crs, "Metres from the ARP");
        if context.airport().is_some() {
            form.check(ui, "Start a new study with it", &mut self.in_new_study);
        }
        if let Some(crs) = self.needs_arp(context) {
            widgets::hint(
                ui,
                "The airport has no place on earth yet. Its aerodrome reference point (ARP) is guessed from the file: correct it if you know it.",
            );
            position_ui(ui, form, crs, &mut self.arp);
        }
        if !self.in_new_study
            && let Some(doubt) = &self.doubt
        {
            widgets::problem_ui(ui, doubt);
        }
        if let Err(problem) = self.placement(context) {
            widgets::problem_ui(ui, &problem);
        }
    }

    /// The command as it is, or after a new study has been started for it.
    pub fn in_chosen_study(&self, command: Command) -> Command {
        if !self.in_new_study {
            return command;
        }
        let blank = Opened {
            study: Study::blank().into(),
            ..Opened::default()
        };
        Command::UnlessUnsaved(vec![Command::Replace(blank), command])
    }
}

/// A coordinate system, or the airport's own metres.
pub fn system_ui(ui: &mut Ui, form: &mut Form, crs: &mut Option<Crs>, none: &str) {
    let utm = crs
        .filter(|crs| matches!(crs, Crs::Utm { .. }))
        .unwrap_or(Crs::Utm {
            zone: 32,
            south: false,
        });
    let own = crs.filter(|crs| matches!(crs, Crs::Local { .. }));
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
}

/// The ARP's two coordinates, in this system.
pub fn position_ui(ui: &mut Ui, form: &mut Form, crs: Crs, arp: &mut Xy) {
    let (labels, unit) = if crs == Crs::LonLat {
        (["ARP longitude", "ARP latitude"], "°")
    } else {
        (["ARP east", "ARP north"], "m")
    };
    form.number(ui, labels[0], unit, &mut arp.x);
    form.number(ui, labels[1], unit, &mut arp.y);
}
