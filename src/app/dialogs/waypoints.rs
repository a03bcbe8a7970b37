//! Makes a route of typed or pasted waypoints.

use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::base::{Problem, Result, grouped};
use crate::flight::{USUAL_RADIUS_M, sub_tracks};
use crate::map::tokens::space;
use crate::study::{Draft, Key, Procedure};
use crate::workflow::import::waypoints::{WaypointRoute, end_names};
use crate::workspace::{Command, Memo};
use egui::Ui;

const EXAMPLE: &str =
    "ZH552 472730N 0082210E\nZH553 47°22'10\"N 8°15'00\"E R2NM\nVEBIT 47.2688 8.0058";

fn drafted(context: &Context, route: &WaypointRoute) -> Result<Draft> {
    let mut draft = context
        .draft()
        .ok_or_else(|| Problem::error("no study is open"))?;
    let taken = route.add_to(&mut draft)?;
    draft.notes.extend(taken.problems("the waypoints"));
    Ok(draft)
}

/// Where the route will run, and what had to be changed.
fn preview_ui(ui: &mut Ui, draft: &Draft) -> Result<()> {
    let airport = draft.airport()?;
    if let Some(Key::Route(id)) = draft.select {
        let route = airport.route(id)?;
        let line = &sub_tracks(route)[0];
        let step_m = route.shape.length_m() / 150.0;
        let dots: Vec<_> = (0..=150)
            .map(|n| crate::flight::point_at(line, f64::from(n) * step_m))
            .collect();
        super::landing::ui(
            ui,
            airport.terrain(draft.setup.terrain)?.lattice.bounds(),
            &airport.runways,
            &dots,
            false,
        );
        ui.label(format!(
            "{}: {} km",
            route.name,
            grouped(route.shape.length_m() / 1000.0, 1)
        ));
    }
    for note in draft.notes.iter().take(3) {
        widgets::problem_ui(ui, note);
    }
    Ok(())
}

/// Opens the dialog.
pub fn open(context: &mut Context) {
    let Some(airport) = context.airport() else {
        return;
    };
    let ends: Vec<String> = end_names(airport).into_iter().map(str::to_owned).collect();
    let mut route = WaypointRoute {
        text: String::new(),
        runway_end: ends.first().cloned().unwrap_or_default(),
        procedure: Procedure::Departure,
        name: String::new(),
        choices: Default::default(),
    };
    let mut outcome: Memo<WaypointRoute, Result<Draft>> = Memo::default();
    context.open_dialog("Route from waypoints", move |ui, context| {
        let mut form = Form::default();
        form.choice(ui, "Procedure", &mut route.procedure, [(Procedure::Departure, "Departure"), (Procedure::Approach, "Approach")]);
        form.choice(ui, "Runway", &mut route.runway_end, ends.iter().map(|end| (end.clone(), end)));
        form.text(ui, "Route name", &mut route.name);
        form.commit(ui.ctx(), || Ok(()));
        ui.add_space(space::GAP);
        egui::ScrollArea::vertical().max_height(5.0 * crate::map::tokens::size::ROW).show(ui, |ui| {
            let field = egui::TextEdit::multiline(&mut route.text).hint_text(EXAMPLE).desired_width(f32::INFINITY);
            widgets::name(&ui.add(field), "Waypoints");
        });
        widgets::hint(ui, &format!("One to a line, in flight order. Turns fly by them with a radius of {USUAL_RADIUS_M} m, unless a line ends in one such as R3000 or R2NM."));
        let draft = outcome.get(route.clone(), |route| drafted(context, route));
        if !route.text.trim().is_empty()
            && let Err(problem) = draft.as_ref().map_err(Problem::clone).and_then(|draft| preview_ui(ui, draft))
        {
            widgets::problem_ui(ui, &problem);
        }
        let verdict = super::verdict(ui, "Add the route", draft.is_ok());
        if verdict == Some(true)
            && let Ok(draft) = drafted(context, &route)
        {
            context.send(Command::TakeDraft(draft));
        }
        verdict.is_some()
    });
}
