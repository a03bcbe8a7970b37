//! Starts a study of a real airport: one that is found by its name or code, or one at given coordinates.

use super::path::{self, Wanted};
use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::base::{Problem, Xy};
use crate::map::tokens::{size, space};
use crate::net::Source;
use crate::workflow::airports::Directory;
use crate::workflow::new_airport::NewAirport;
use crate::workflow::open::Opened;
use crate::workspace::{Answer, Command, Memo, Same};
use egui::Ui;

const MOST_SHOWN: usize = 7;

struct Choosing {
    is_by_coordinates: bool,
    typed: String,
    found: Memo<(String, Same<Option<Directory>>), Vec<NewAirport>>,
    highlighted: usize,
    lon_lat: Xy,
    elevation_m: f64,
    heading_deg: f64,
    length_m: f64,
    refusal: Option<Problem>,
}

/// Opens the dialog.
pub fn open(context: &mut Context) {
    let mut choosing = Choosing {
        is_by_coordinates: false,
        typed: String::new(),
        found: Memo::default(),
        highlighted: 0,
        lon_lat: Xy::ZERO,
        elevation_m: 0.0,
        heading_deg: 90.0,
        length_m: 3000.0,
        refusal: None,
    };
    context.shell.airport_dialog_pass = Some(context.shell.ctx.cumulative_pass_nr());
    context.open_dialog("New airport", move |ui, context| choosing.ui(ui, context));
}

/// Tables can be dropped on the window while the dialog is open.
pub fn open_unless_open(context: &mut Context) {
    let pass = context.shell.ctx.cumulative_pass_nr();
    if context
        .shell
        .airport_dialog_pass
        .is_none_or(|last| last + 1 < pass)
    {
        open(context);
    }
}

/// Returns whether the user has gone to look for the files.
fn tables_ui(ui: &mut Ui, context: &mut Context) -> bool {
    ui.label("The search needs OurAirports' two tables, of about 16 MB. They are kept, so this is asked only once.");
    let host = super::network::address_ui(ui, context, Source::Airports);
    let running = context.workers.running();
    let download = running
        .iter()
        .find(|(title, _)| title.ends_with("airports"));
    let row = |ui: &mut Ui| {
        if let Some((_, progress)) = download {
            widgets::progress_ui(ui, progress);
            if ui.button("Stop").clicked() {
                progress.cancel();
            }
            ui.ctx().request_repaint_after_secs(0.15);
            return false;
        }
        if ui.button(format!("Download from {host}")).clicked() {
            context.send(Command::DownloadAirports);
        }
        ui.button("I have airports.csv and runways.csv…").clicked()
    };
    let has_files = ui.horizontal_wrapped(row).inner;
    if has_files {
        path::pick(context, Wanted::Files);
    }
    has_files
}

impl Choosing {
    /// Returns the airport that is highlighted, and whether it was chosen at once.
    fn search_ui(
        &mut self,
        ui: &mut Ui,
        kept: Same<Option<Directory>>,
    ) -> Option<(NewAirport, bool)> {
        let pressed = |key| ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, key));
        let mut is_chosen = pressed(egui::Key::Enter);
        self.highlighted += usize::from(pressed(egui::Key::ArrowDown));
        self.highlighted = self
            .highlighted
            .saturating_sub(pressed(egui::Key::ArrowUp).into());
        let field = widgets::text_field(&mut self.typed)
            .hint_text("A name, a town, or a code such as LSZH or ZRH");
        let field = ui.add(field.desired_width(f32::INFINITY));
        widgets::name(&field, "Airport's name or code");
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        if field.changed() {
            self.highlighted = 0;
        }
        let found = self.found.get((self.typed.clone(), kept), |(typed, kept)| {
            let Some(directory) = (**kept).as_ref().filter(|_| typed.trim().len() > 1) else {
                return Vec::new();
            };
            let best = directory.search(typed).into_iter().take(MOST_SHOWN);
            best.map(|record| NewAirport {
                record: record.clone(),
                runways: directory.runways_of(record).to_vec(),
            })
            .collect()
        });
        self.highlighted = self.highlighted.min(found.len().saturating_sub(1));
        ui.add_space(space::GAP);
        ui.vertical(|ui| {
            ui.set_min_height(MOST_SHOWN as f32 * (size::ROW + space::TIGHT));
            for (n, NewAirport { record, runways }) in found.iter().enumerate() {
                let code = format!(
                    "{} {}",
                    record.ident,
                    record
                        .codes
                        .first()
                        .filter(|own| **own != record.ident)
                        .map_or("", String::as_str)
                );
                let trailing = format!(
                    "{}, {} runway{}",
                    record.country,
                    runways.len(),
                    if runways.len() == 1 { "" } else { "s" }
                );
                let row = widgets::Row {
                    code: &code,
                    trailing: &trailing,
                    is_selected: n == self.highlighted,
                    ..widgets::Row::named(&record.name)
                };
                let response = row.ui(ui, ui.scope_id().with(n));
                if response.clicked() {
                    self.highlighted = n;
                }
                is_chosen |= response.double_clicked();
            }
            if found.is_empty() && self.typed.trim().len() > 1 {
                widgets::hint(
                    ui,
                    "No airport has these words. Try fewer, or give its coordinates.",
                );
            }
        });
        widgets::hint(ui, &format!("From {}.", Source::Airports.credit()));
        Some((found.get(self.highlighted)?.clone(), is_chosen))
    }

    fn coordinates_ui(&mut self, ui: &mut Ui) -> NewAirport {
        let mut form = Form::default();
        form.number(ui, "Latitude", "° N", &mut self.lon_lat.y);
        form.number(ui, "Longitude", "° E", &mut self.lon_lat.x);
        form.number(ui, "Elevation", "m", &mut self.elevation_m);
        form.number(ui, "True heading", "°", &mut self.heading_deg);
        form.number(ui, "Runway length", "m", &mut self.length_m);
        form.commit(ui.ctx(), || Ok(()));
        widgets::hint(
            ui,
            "South and west are negative. The runway is laid through this point; correct it, or add others, under Runways.",
        );
        NewAirport::at(
            self.lon_lat,
            self.elevation_m,
            self.heading_deg,
            self.length_m,
        )
    }

    /// Returns whether the dialog is done.
    fn ui(&mut self, ui: &mut Ui, context: &mut Context) -> bool {
        context.shell.airport_dialog_pass = Some(ui.ctx().cumulative_pass_nr());
        ui.horizontal(|ui| {
            widgets::tabs_ui(
                ui,
                &mut self.is_by_coordinates,
                &[(false, "Search"), (true, "Coordinates")],
            )
        });
        ui.add_space(space::GAP);
        let mut chosen = None;
        if self.is_by_coordinates {
            chosen = Some((self.coordinates_ui(ui), false));
        } else {
            match context.airport_directory() {
                Answer::Current(kept) if kept.is_some() => {
                    chosen = self.search_ui(ui, Same::of(&kept))
                }
                Answer::Pending | Answer::OutOfDate(_) => drop(ui.weak("Reading the tables…")),
                answer => {
                    if let Some(problem) = answer.problem() {
                        widgets::problem_ui(ui, problem);
                    }
                    if tables_ui(ui, context) {
                        return true;
                    }
                }
            }
        }
        if let Some(problem) = &self.refusal {
            widgets::problem_ui(ui, problem);
        }
        let verdict = super::verdict(ui, "Create", chosen.is_some());
        let Some((airport, _)) =
            chosen.filter(|(_, is_chosen)| *is_chosen || verdict == Some(true))
        else {
            return verdict.is_some();
        };
        match airport.study() {
            Ok((study, problems)) => {
                let opened = Opened {
                    study: study.into(),
                    ..Opened::default()
                };
                context.send(Command::UnlessUnsaved(vec![
                    Command::Replace(opened),
                    Command::Tell {
                        done: String::new(),
                        problems,
                    },
                ]));
                true
            }
            Err(problem) => {
                self.refusal = Some(problem);
                false
            }
        }
    }
}
