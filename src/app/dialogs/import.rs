//! Confirms what a file is and where on earth it lies, and imports it.

use super::place::PlaceFields;
use super::{columns, landing};
use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::base::{Problem, Result};
use crate::crs::Placement;
use crate::formats::choices::{Column, Taken};
use crate::formats::{features, file};
use crate::map::tokens::{size, space};
use crate::study::Smoothing;
use crate::workflow::import::{Import, Input, Role, aircraft, recorded};
use crate::workflow::log::{LogImport, USUAL_NAME};
use crate::workspace::Command;
use crate::workspace::queries::{Preview, PreviewOf};
use egui::Ui;
use std::path::PathBuf;

/// The fields of a polyline's B-spline.
pub fn smoothing_ui(ui: &mut Ui, form: &mut Form, smoothing: &mut Option<Smoothing>) {
    let before = smoothing.unwrap_or_default();
    let splines = [3, 5].map(|degree| {
        (
            Some(Smoothing { degree, ..before }),
            format!("B-spline, degree {degree}"),
        )
    });
    form.choice(
        ui,
        "Smoothing",
        smoothing,
        [(None, "None".to_owned())].into_iter().chain(splines),
    );
    if let Some(smoothing) = smoothing {
        form.number(ui, "Sample every", "m", &mut smoothing.sample_distance_m);
        form.number(ui, "Knot every", "m", &mut smoothing.control_distance_m);
    }
}

/// All that the user has chosen so far.
struct Chosen {
    files: PreviewOf,
    /// What only routes and paths have.
    import: Import,
    place: PlaceFields,
    /// The scenario of recorded flights that further ones go to. None: a new one.
    log_name: Option<String>,
}

/// Asks what there is to choose about these files. Those with nothing to choose are imported at once.
pub fn confirm(context: &mut Context, input: Input, paths: Vec<PathBuf>) {
    let role = if let Input::For(role) = input {
        role
    } else {
        Role::BaseMap
    };
    let mut import = Import::plain(role, paths.clone());
    let has_no_choice = matches!(
        role,
        Role::Aircraft | Role::Hours | Role::Traffic | Role::Ratings
    ) || crate::formats::mbtiles::is_named_so(&paths[0]);
    if has_no_choice && context.airport().is_some() {
        return context.send(Command::Import(import));
    }
    import.library = aircraft::at_hand(context.study(), context.library.as_deref());
    // A path file names no aircraft, so one is proposed.
    import.source = recorded::source_for_paths(import.library.iter())
        .filter(|_| role == Role::Paths)
        .cloned();
    let title = format!(
        "{} {}",
        if input == Input::Grid {
            "Open"
        } else {
            "Import"
        },
        file::names(&paths)
    );
    let files = PreviewOf {
        input,
        paths,
        choices: Default::default(),
        occasion: context.shell.ctx.cumulative_pass_nr(),
    };
    let log_name = context
        .recorded()
        .map(|(subject, _)| context.study().subject_title(subject).name);
    let mut chosen = Chosen {
        files,
        import,
        place: PlaceFields::default(),
        log_name,
    };
    context.open_dialog(&title, move |ui, context| chosen.ui(ui, context));
}

impl Chosen {
    /// Grids, and places where no study is open, go on the map with no study.
    fn goes_into_study(&self, context: &Context) -> bool {
        match self.files.input {
            Input::Grid => false,
            Input::For(Role::Points) => context.airport().is_some(),
            _ => true,
        }
    }

    /// Returns whether the dialog is done.
    fn ui(&mut self, ui: &mut Ui, context: &mut Context) -> bool {
        let answer = context.workspace.ask(self.files.clone());
        let Some(preview) = answer.latest() else {
            widgets::answer_ui(ui, context, &answer);
            return super::verdict(ui, "Import", false).is_some();
        };
        ui.set_width((2.0 * size::DIALOG).min(ui.ctx().content_rect().width() - 4.0 * space::WIDE));
        let mut outcome = Err(Problem::error("it is still being read"));
        let most_height = ui.ctx().content_rect().height() - 6.0 * size::ROW;
        egui::ScrollArea::vertical()
            .max_height(most_height)
            .min_scrolled_height(most_height)
            .show(ui, |ui| {
                columns::head_ui(ui, &preview.taken);
                ui.spacing_mut().item_spacing.x = space::WIDE;
                ui.columns_const(|[left, right]| {
                    left.spacing_mut().item_spacing.x = space::GAP;
                    right.spacing_mut().item_spacing.x = space::GAP;
                    self.fields_ui(left, preview);
                    self.place_ui(right, context, preview);
                    if answer.current().is_none() {
                        widgets::mark_stale(right);
                    }
                    outcome = self.outcome_ui(right, context, preview);
                });
            });
        let accept = if self.files.input == Input::Grid {
            "Open"
        } else {
            "Import"
        };
        let verdict = super::verdict(ui, accept, outcome.is_ok() && answer.current().is_some());
        if let (Some(true), Ok(placement)) = (verdict, outcome) {
            context.send(self.command(context, placement));
        }
        verdict.is_some()
    }

    fn place_ui(&mut self, ui: &mut Ui, context: &Context, preview: &Preview) {
        let mut form = Form::default();
        let system = &mut self.files.choices.system;
        let has_coordinates = self.files.input != Input::For(Role::Measured);
        if has_coordinates {
            self.place.follow(
                context,
                &preview.found,
                *system,
                self.files.input == Input::Flights,
            );
            self.place.system_ui(ui, &mut form, system);
        }
        if has_coordinates && self.goes_into_study(context) {
            self.place.study_ui(ui, &mut form, context);
        }
        let scenarios = context
            .airport()
            .into_iter()
            .flat_map(|airport| &airport.scenarios);
        let logs: Vec<_> = scenarios
            .filter(|own| own.log.is_some())
            .map(|own| (Some(own.name.clone()), own.name.clone()))
            .collect();
        if self.files.input == Input::Flights
            && !logs.is_empty()
            && !self.place.starts_study(context)
        {
            form.choice(
                ui,
                "Add to",
                &mut self.log_name,
                logs.into_iter()
                    .chain([(None, "A new scenario".to_owned())]),
            );
        }
        if preview.taken.column(Column::Time).is_some() && !has_coordinates {
            form.optional(ui, "Ahead of UTC", "h", &mut self.import.utc_offset_h);
            widgets::hint(
                ui,
                "This is for times that name no zone. Left empty, they count as UTC.",
            );
        }
        form.commit(ui.ctx(), || Ok(()));
    }

    fn fields_ui(&mut self, ui: &mut Ui, preview: &Preview) {
        let mut form = Form::default();
        let path = self.files.paths[0].clone();
        if let Input::For(role) = &mut self.files.input {
            let before = *role;
            if features::has_feature_extension(&path) {
                form.choice(
                    ui,
                    "Import as",
                    role,
                    Role::OF_FEATURES.map(|role| (role, role.label())),
                );
            }
            if *role != before {
                self.files.choices.titles.clear();
            }
            self.import.role = *role;
        }
        columns::ui(
            ui,
            &mut form,
            self.files.input,
            &path,
            &preview.taken,
            &mut self.files.choices,
        );
        let import = &mut self.import;
        if import.role == Role::Tracks {
            smoothing_ui(ui, &mut form, &mut import.smoothing);
        }
        if matches!(import.role, Role::Tracks | Role::Paths) {
            let by_file =
                (import.role == Role::Tracks).then(|| (None, "As the file says".to_owned()));
            let named = import.library.iter().map(|source| {
                let mark = if source.is_made_up { " (made up)" } else { "" };
                (Some(source.number), format!("{}{mark}", source.name))
            });
            let mut number = import.source.as_ref().map(|source| source.number);
            form.choice(
                ui,
                "Aircraft",
                &mut number,
                by_file.into_iter().chain(named),
            );
            import.source = import
                .library
                .iter()
                .find(|own| Some(own.number) == number)
                .cloned();
        }
        if let Input::For(role) = self.files.input {
            widgets::hint(ui, role.takes());
        }
        form.commit(ui.ctx(), || Ok(()));
    }

    /// Draws where the data land, and returns the place to give the airport first, if it needs one.
    fn landing_ui(
        &self,
        ui: &mut Ui,
        context: &Context,
        preview: &Preview,
        taken: &mut Taken,
    ) -> Result<Option<Placement>> {
        if let Some(problem) = &preview.problem {
            return Err(problem.clone());
        }
        if preview.found.samples.is_empty() || self.files.input == Input::Grid {
            return Ok(None);
        }
        let (map, placement) = if self.goes_into_study(context) {
            self.place.destination(context)?
        } else {
            (context.destination(), None)
        };
        let Some(map) = map else { return Ok(None) };
        let way = map.way(&preview.found, self.files.choices.system, taken)?;
        let points: Vec<_> = preview
            .found
            .samples
            .iter()
            .map(|p| way.apply(*p))
            .collect();
        let runways = context
            .airport()
            .filter(|_| placement.is_none())
            .map_or(&[][..], |airport| &airport.runways);
        landing::ui(
            ui,
            map.bounds,
            runways,
            &points,
            points.len() == 4 && taken.head.is_none(),
        );
        Ok(placement)
    }

    /// The same, and then what is taken and what is wrong.
    fn outcome_ui(
        &self,
        ui: &mut Ui,
        context: &Context,
        preview: &Preview,
    ) -> Result<Option<Placement>> {
        let mut taken = preview.taken.clone();
        let outcome = self.landing_ui(ui, context, preview, &mut taken);
        for problem in taken.problems("").iter().chain(outcome.as_ref().err()) {
            widgets::problem_ui(
                ui,
                &Problem {
                    file: None,
                    cause: without_flags(&problem.cause, "these fields"),
                    ..problem.clone()
                },
            );
        }
        outcome
    }

    fn command(&self, context: &Context, placement: Option<Placement>) -> Command {
        let PreviewOf {
            input,
            mut paths,
            choices,
            ..
        } = self.files.clone();
        match input {
            Input::Grid => Command::OpenGrid(paths.remove(0), choices),
            _ if !self.goes_into_study(context) => Command::OpenPoints(paths.remove(0), choices),
            Input::Flights => {
                let is_taken = |name: &str| {
                    context
                        .airport()
                        .is_some_and(|airport| airport.scenarios.iter().any(|own| own.name == name))
                };
                // With no name, a single flight becomes a combination.
                let new_name =
                    is_taken(USUAL_NAME).then(|| crate::base::free_name(USUAL_NAME, is_taken));
                let name = self
                    .log_name
                    .clone()
                    .or(new_name)
                    .filter(|_| !self.place.starts_study(context));
                self.place.in_chosen_study(
                    context,
                    Command::ImportFlights(LogImport {
                        paths,
                        choices,
                        placement,
                        name,
                        ..LogImport::default()
                    }),
                )
            }
            Input::For(_) => self.place.in_chosen_study(
                context,
                Command::Import(Import {
                    choices,
                    placement,
                    ..self.import.clone()
                }),
            ),
        }
    }
}

/// A problem's advice names the flags of the commands. In the window, `fields` do their work.
pub fn without_flags(cause: &str, fields: &str) -> String {
    let Some(flag) = cause.find(" --") else {
        return cause.to_owned();
    };
    let fact = cause[..flag]
        .rfind([':', ';'])
        .map_or(cause, |end| &cause[..end]);
    let layers = cause
        .split_once("--layer among")
        .map_or_else(String::new, |(_, names)| format!(" among{names}"));
    if cause.starts_with("read ") {
        fact.to_owned()
    } else {
        format!("{fact}: choose in {fields}{layers}")
    }
}
