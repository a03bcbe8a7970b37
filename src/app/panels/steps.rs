//! The steps of an ANP procedure as cells to type and paste into.

use crate::app::context::Context;
use crate::app::style::Icon;
use crate::app::tables::table_tools_ui;
use crate::app::widgets::{self, CellAt, Extent, Form, Sheet};
use crate::base::{Problem, Result, ensure, trimmed};
use crate::flight::doc29::{self, Aerodrome, MINIMUM_THRUST};
use crate::formats::table::{Cell, Table};
use crate::formats::text;
use crate::map::tokens::{size, space};
use crate::study::anp::{
    AnpOrigin, AnpType, ApproachKind, ApproachStep, DepartureKind, DepartureStep, Steps,
};
use crate::study::{Aircraft, Edit, Profile};
use egui::Ui;

/// One value of a step.
enum Value<'a> {
    DepartureKind(&'a mut DepartureKind),
    ApproachKind(&'a mut ApproachKind),
    Rating(&'a mut String),
    Flap(&'a mut String),
    Number(&'a mut Option<f64>),
}

/// A step as a row of cells.
trait Step: Clone {
    const TITLES: [&'static str; 8];
    fn values(&mut self) -> [Value<'_>; 8];
}

impl Step for DepartureStep {
    const TITLES: [&'static str; 8] = [
        "Step",
        "Thrust",
        "Flaps",
        "Up to, ft",
        "To CAS, kt",
        "Climb, ft/min",
        "To speed, %",
        "Length, ft",
    ];

    fn values(&mut self) -> [Value<'_>; 8] {
        [
            Value::DepartureKind(&mut self.kind),
            Value::Rating(&mut self.rating),
            Value::Flap(&mut self.flap),
            Value::Number(&mut self.end_height_ft),
            Value::Number(&mut self.end_cas_kt),
            Value::Number(&mut self.climb_ft_min),
            Value::Number(&mut self.acceleration_percent),
            Value::Number(&mut self.distance_ft),
        ]
    }
}

impl Step for ApproachStep {
    const TITLES: [&'static str; 8] = [
        "Step",
        "Flaps",
        "From, ft",
        "CAS, kt",
        "Descent, °",
        "Length, ft",
        "Roll, ft",
        "Thrust, %",
    ];

    fn values(&mut self) -> [Value<'_>; 8] {
        [
            Value::ApproachKind(&mut self.kind),
            Value::Flap(&mut self.flap),
            Value::Number(&mut self.start_height_ft),
            Value::Number(&mut self.start_cas_kt),
            Value::Number(&mut self.descent_deg),
            Value::Number(&mut self.distance_ft),
            Value::Number(&mut self.touchdown_roll_ft),
            Value::Number(&mut self.thrust_percent),
        ]
    }
}

/// The ratings and flaps that a type has for one kind of flight.
struct Offers {
    ratings: Vec<String>,
    flaps: Vec<String>,
}

impl Offers {
    fn of(anp: &AnpType, steps: &Steps) -> Self {
        let ratings = anp.ratings.iter().map(|rating| rating.name.as_str());
        // The rows for hot days limit their partners, and are not chosen.
        let ratings = ratings
            .filter(|name| !name.ends_with("HiTemp") && !name.starts_with("Idle"))
            .chain([MINIMUM_THRUST]);
        Self {
            ratings: ratings.map(str::to_owned).collect(),
            flaps: anp
                .operation(steps.procedure())
                .flaps
                .iter()
                .map(|flap| flap.id.clone())
                .collect(),
        }
    }
}

impl Value<'_> {
    fn text(&self) -> String {
        match self {
            Self::DepartureKind(kind) => kind.label().to_owned(),
            Self::ApproachKind(kind) => kind.label().to_owned(),
            Self::Rating(name) | Self::Flap(name) => (*name).clone(),
            Self::Number(number) => number.map_or_else(String::new, |number| trimmed(number, 2)),
        }
    }

    /// What can be chosen. Nothing for a number.
    fn options(&self, offers: &Offers) -> Vec<String> {
        match self {
            Self::DepartureKind(_) => DepartureKind::ALL
                .map(|kind| kind.label().to_owned())
                .into(),
            Self::ApproachKind(_) => ApproachKind::ALL.map(|kind| kind.label().to_owned()).into(),
            Self::Rating(_) => offers.ratings.clone(),
            Self::Flap(_) => offers.flaps.clone(),
            Self::Number(_) => Vec::new(),
        }
    }

    fn set(&mut self, typed: &str) -> Result<()> {
        let unknown = || Problem::error(format!("{typed:?} is no kind of step"));
        let is_typed = |label: &str| label.eq_ignore_ascii_case(typed);
        match self {
            Self::DepartureKind(kind) => {
                **kind = DepartureKind::ALL
                    .into_iter()
                    .find(|own| is_typed(own.label()))
                    .ok_or_else(unknown)?
            }
            Self::ApproachKind(kind) => {
                **kind = ApproachKind::ALL
                    .into_iter()
                    .find(|own| is_typed(own.label()))
                    .ok_or_else(unknown)?
            }
            Self::Rating(name) | Self::Flap(name) => **name = typed.to_owned(),
            Self::Number(number) if typed.is_empty() => **number = None,
            Self::Number(number) => **number = Some(text::named_number(typed, "this")?),
        }
        Ok(())
    }
}

fn texts<S: Step>(step: &S) -> [String; 8] {
    step.clone().values().map(|value| value.text())
}

fn paste<S: Step>(steps: &mut [S], cursor: Option<CellAt>, block: &[Vec<String>]) -> Result<()> {
    let Some(cursor) = cursor else {
        return Err(Problem::error(
            "click the cell that the block should start in",
        ));
    };
    ensure!(
        cursor.row + block.len() <= steps.len(),
        "the block runs past the last step: add steps first"
    );
    for (step, cells) in steps[cursor.row..].iter_mut().zip(block) {
        ensure!(
            cursor.column + cells.len() <= S::TITLES.len(),
            "the block runs past the last column"
        );
        for (value, typed) in step.values()[cursor.column..].iter_mut().zip(cells) {
            value.set(typed)?;
        }
    }
    Ok(())
}

/// Fails on a value that cannot be read.
fn sheet_ui<S: Step>(
    ui: &mut Ui,
    form: &mut Form,
    sheet: Sheet,
    steps: &mut Vec<S>,
    offers: &Offers,
) -> Result<()> {
    let before = steps.clone();
    let columns = S::TITLES.len();
    // The names of steps and ratings are longer than numbers.
    let shares = before[0].clone().values().map(|value| match value {
        Value::Number(_) | Value::Flap(_) => 1.0,
        _ => 1.5,
    });
    let room = ui.available_width() - 2.0 * size::ROW - (columns + 2) as f32 * space::GAP;
    let unit = (room / shares.iter().sum::<f32>()).clamp(2.0 * size::ROW, 1.6 * size::NUMBER);
    let mut titles: Vec<(String, f32)> = S::TITLES
        .iter()
        .zip(shares)
        .map(|(title, share)| ((*title).to_owned(), share * unit))
        .collect();
    titles.extend([size::ROW; 2].map(|width| (String::new(), width)));
    let extent = Extent {
        titles: &titles,
        rows: 0..before.len(),
        columns: 0..columns,
        texts: &|at| texts(&before[at.row])[at.column].clone(),
    };
    let mut outcome = Ok(());
    let mut removed = None;
    let mut doubled = None;
    sheet.ui(
        ui,
        form,
        extent,
        |ui, form, CellAt { row, column }, width| {
            if column == columns && form.remove(ui, &format!("step {}", row + 1)) {
                removed = Some(row);
            } else if column > columns {
                let response = widgets::icon_ui(
                    ui,
                    Icon::Plus,
                    &format!("Add a step after step {}", row + 1),
                );
                doubled = doubled.or(form.touch(&response, response.clicked()).then_some(row));
            } else if let Some(mut value) = steps[row].values().into_iter().nth(column) {
                let label = format!("{} of step {}", S::TITLES[column], row + 1);
                let shown = value.text();
                let mut typed = shown.clone();
                let mut options = value.options(offers);
                if options.is_empty() {
                    form.entry(ui, &label, width, &mut typed, shown.clone(), |typed| {
                        Ok(typed.to_owned())
                    });
                } else {
                    options.extend((!options.contains(&shown)).then(|| shown.clone()));
                    widgets::from_left(ui, width, |ui| {
                        form.pick(
                            ui,
                            &label,
                            &mut typed,
                            options.iter().map(|own| (own.clone(), own)),
                        )
                    });
                }
                if typed != shown {
                    outcome = value.set(&typed);
                }
            }
        },
    );
    if let Some(row) = removed.filter(|_| steps.len() > 1) {
        steps.remove(row);
    }
    if let Some(row) = doubled {
        steps.insert(row + 1, before[row].clone());
    }
    outcome
}

fn edit_ui<S: Step>(
    ui: &mut Ui,
    form: &mut Form,
    context: &mut Context,
    name: &str,
    steps: &mut Vec<S>,
    offers: &Offers,
) -> Result<()> {
    let sheet = Sheet::named(&format!("steps of {name}"));
    let panel = ui.max_rect();
    let tools = panel.with_min_x(panel.right() - size::ROW);
    let mut rest =
        ui.new_child(egui::UiBuilder::new().max_rect(panel.with_max_x(tools.left() - space::GAP)));
    let mut tools = ui.new_child(egui::UiBuilder::new().id_salt("tools").max_rect(tools));
    let block = widgets::pasted_rows(&mut tools, panel);
    let table =
        Table::new(S::TITLES).with_rows(steps.iter().map(|step| texts(step).map(Cell::Text)));
    table_tools_ui(&mut tools, context, name, Some(&table));
    form.touch(&tools.response(), block.is_some());
    let pasted = block.map_or(Ok(()), |block| paste(steps, sheet.cursor(ui.ctx()), &block));
    sheet_ui(&mut rest, form, sheet, steps, offers).and(pasted)
}

/// Steps that the type cannot fly at sea level are refused, with the step and the cause.
pub fn ui(ui: &mut Ui, context: &mut Context, profile: &Profile, aircraft: Option<&Aircraft>) {
    let (Some(setup), Some(origin), Some(steps)) = (context.setup, &profile.anp, profile.steps())
    else {
        return widgets::empty(
            ui,
            "This profile has no steps. Choose one of the type's procedures in the flight's inspector.",
        );
    };
    let Some((aircraft, anp)) = aircraft.and_then(|own| Some((own, own.anp.as_ref()?))) else {
        return widgets::empty(
            ui,
            &format!(
                "These steps are those of {}. Add that type to edit them.",
                origin.type_id
            ),
        );
    };
    let offers = Offers::of(anp, steps);
    let mut steps = steps.clone();
    let mut form = Form::default();
    let panel = ui.max_rect();
    let outcome = match &mut steps {
        _ if profile.steps().is_some_and(|own| own.count() == 0) => return,
        Steps::Departure(steps) => edit_ui(ui, &mut form, context, &profile.name, steps, &offers),
        Steps::Approach(steps) => edit_ui(ui, &mut form, context, &profile.name, steps, &offers),
    };
    form.commit(&context.shell.ctx.clone(), || {
        outcome?;
        let origin = AnpOrigin {
            steps: Some(steps),
            ..origin.clone()
        };
        let mut edited = doc29::with_origin(profile, aircraft, origin, Aerodrome::standard())?;
        if !edited.description.ends_with(", edited") {
            edited.description += ", edited";
        }
        context.try_edit(Edit::update(setup.airport, edited))
    });
    form.floating_refusal_ui(ui, panel);
}
