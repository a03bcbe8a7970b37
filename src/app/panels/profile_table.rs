//! A profile's points as cells to type and paste into.

use crate::app::context::Context;
use crate::app::style::{self, Icon};
use crate::app::tables::table_tools_ui;
use crate::app::widgets::{self, CellAt, Extent, Form, Sheet};
use crate::base::{Problem, Result, ensure};
use crate::formats::table::{Cell, Table};
use crate::formats::text;
use crate::map::tokens::size;
use crate::study::{self, Edit, Item, Profile, ProfilePoint, Setting};
use egui::Ui;

const TITLES: [&str; 7] = [
    "S, m",
    "Height, m",
    "Speed, m/s",
    "State",
    "N1, %",
    "Flaps",
    "Gear",
];

/// The last column of a profile that has it.
const POWER: &str = "Power";

fn titles(profile: &Profile) -> Vec<&'static str> {
    let has_settings = profile.points.iter().all(|point| point.setting.is_some());
    let mut titles = TITLES[..if has_settings { 7 } else { 4 }].to_vec();
    if profile.points.iter().all(|point| point.power.is_some()) {
        titles.push(POWER);
    }
    titles
}

fn point(row: &[String]) -> Result<ProfilePoint> {
    if let (5 | 8, Some((power, rest))) = (row.len(), row.split_last()) {
        return Ok(ProfilePoint {
            power: Some(text::named_number(power, POWER)?),
            ..point(rest)?
        });
    }
    ensure!(
        matches!(row.len(), 3 | 4 | 7),
        "a row has S, height and speed, then maybe the state, then maybe N1, flaps and gear, and then maybe the power"
    );
    let number = |n: usize| text::named_number(&row[n], TITLES[n]);
    let state = row.get(3).map_or(Ok(study::State::CRUISE), |code| {
        code.parse()
            .map(study::State)
            .map_err(|_| Problem::error(format!("{code:?} is no flight state")))
    })?;
    let setting = (row.len() == 7)
        .then(|| Ok::<_, Problem>(Setting::new(number(4)?, row[5].parse()?, number(6)? != 0.0)))
        .transpose()?;
    Ok(ProfilePoint {
        setting,
        ..ProfilePoint::new(number(0)?, number(1)?, number(2)?, state)
    })
}

/// A point as a row of the table, with all its digits.
fn cells(point: &ProfilePoint) -> Vec<String> {
    let mut cells =
        Vec::from([point.s_m, point.height_m, point.speed_m_s].map(|value| value.to_string()));
    cells.push(point.state.0.to_string());
    if let Some(setting) = point.setting {
        cells.push(setting.n1_percent.to_string());
        cells.push(setting.flaps.to_string());
        cells.push(u8::from(setting.gear_down).to_string());
    }
    cells.extend(point.power.map(|power| power.to_string()));
    cells
}

/// Writes a block over the cells from the cursor on, and returns those that it changed. Rows past the end are new
/// points, which start as copies of the last.
fn paste_at(profile: &mut Profile, cursor: CellAt, rows: &[Vec<String>]) -> Result<Vec<CellAt>> {
    let mut changed = Vec::new();
    for (n, pasted) in rows.iter().enumerate() {
        let row = cursor.row + n;
        let is_new = row >= profile.points.len();
        if is_new {
            ensure!(
                cursor.column == 0,
                "pasted row {} lies past the last point, and a new point needs its S",
                n + 1
            );
            profile.points.extend(profile.points.last().copied());
        }
        let Some(own) = profile.points.get_mut(row) else {
            break;
        };
        let mut texts = cells(own);
        ensure!(
            cursor.column + pasted.len() <= texts.len(),
            "from the chosen cell, pasted row {} runs past the last column",
            n + 1
        );
        for (column, text) in (cursor.column..).zip(pasted) {
            if !text.is_empty() && (is_new || texts[column] != *text) {
                texts[column] = text.clone();
                changed.push(CellAt { row, column });
            }
        }
        let read =
            point(&texts).map_err(|problem| problem.about(format!("pasted row {}", n + 1)))?;
        own.s_m = read.s_m;
        own.height_m = read.height_m;
        own.speed_m_s = read.speed_m_s;
        own.state = read.state;
        own.power = read.power;
        if let (Some(setting), Some(read)) = (&mut own.setting, read.setting) {
            setting.n1_percent = read.n1_percent;
            setting.flaps = read.flaps;
            setting.gear_down = read.gear_down;
        }
    }
    Ok(changed)
}

/// A block goes to the cursor. With no cursor, or with a row of titles, it is a whole profile.
fn take_paste(
    profile: &mut Profile,
    cursor: Option<CellAt>,
    rows: &[Vec<String>],
) -> Result<Vec<CellAt>> {
    let is_title = |cell: &String| text::named_number(cell, "").is_err();
    let has_titles = rows
        .first()
        .is_some_and(|row| row.len() >= 3 && row.iter().all(is_title));
    match cursor {
        Some(cursor) if !has_titles => paste_at(profile, cursor, rows),
        _ => replace_points(profile, rows, usize::from(has_titles)).map(|()| Vec::new()),
    }
}

/// The first `titles` rows are passed over. With no states, they follow the height.
fn replace_points(profile: &mut Profile, rows: &[Vec<String>], titles: usize) -> Result<()> {
    let read = |(n, row): (usize, &Vec<String>)| {
        point(row)
            .map_err(|problem| Problem::error(format!("pasted row {}: {}", n + 1, problem.cause)))
    };
    profile.points = rows
        .iter()
        .enumerate()
        .skip(titles)
        .map(read)
        .collect::<Result<_>>()?;
    if profile.points.len() > 1 && rows.iter().all(|row| row.len() == 3) {
        profile.assign_states_by_height();
    }
    Ok(())
}

/// Its points, to read or to copy.
pub fn table(profile: &Profile) -> Table {
    Table::new(titles(profile)).with_rows(profile.points.iter().map(|point| {
        let setting = point.setting.into_iter().flat_map(|setting| {
            [
                Cell::Number(setting.n1_percent, 1),
                Cell::text(setting.flaps),
                Cell::count(setting.gear_down.into()),
            ]
        });
        [point.s_m, point.height_m, point.speed_m_s]
            .map(|value| Cell::Number(value, 2))
            .into_iter()
            .chain([Cell::count(point.state.0.into())])
            .chain(setting)
            .chain(point.power.map(|power| Cell::Number(power, 1)))
            .collect::<Vec<_>>()
    }))
}

/// One of a point's values, by its column in `TITLES`.
fn value_ui(
    ui: &mut Ui,
    form: &mut Form,
    point: &mut ProfilePoint,
    column: usize,
    label: &str,
    states: &[study::State],
) {
    let width = ui.available_width();
    match (column, &mut point.setting) {
        (0, _) => drop(form.cell(ui, label, width, &mut point.s_m)),
        (1, _) => drop(form.cell(ui, label, width, &mut point.height_m)),
        (2, _) => drop(form.cell(ui, label, width, &mut point.speed_m_s)),
        (3, _) => {
            let shown = point.state.0.to_string();
            let known: Vec<String> = states
                .iter()
                .map(|state| format!("{} for {}", state.0, state.label()))
                .collect();
            let parse = |typed: &str| {
                typed
                    .parse()
                    .map(study::State)
                    .map_err(|_| Problem::error(format!("a state is one of: {}", known.join(", "))))
            };
            form.entry(ui, label, width, &mut point.state, shown, parse)
                .on_hover_text(known.join("\n"));
        }
        (4, Some(setting)) => drop(form.cell(ui, label, width, &mut setting.n1_percent)),
        (5, Some(setting)) => {
            let shown = setting.flaps.to_string();
            form.entry(ui, label, width, &mut setting.flaps, shown, str::parse);
        }
        (_, Some(setting)) => {
            let response = ui.checkbox(&mut setting.gear_down, "");
            widgets::name(&response, label);
            form.touch(&response, response.changed());
        }
        (_, None) => {}
    }
}

/// `states` are those that the aircraft has.
pub fn ui(ui: &mut Ui, context: &mut Context, mut profile: Profile, states: &[study::State]) {
    let Some(at) = context.setup else { return };
    let mut form = Form::default();
    let panel = ui.max_rect();
    let sheet = Sheet::named(&format!("points of {}", profile.name));
    let cursor = sheet.cursor(ui.ctx());
    let mut pasted = Ok(Vec::new());
    let names = titles(&profile);
    let columns = names.len();
    let tools = panel.with_min_x(panel.right() - size::ROW);
    let mut rest =
        ui.new_child(egui::UiBuilder::new().max_rect(panel.with_max_x(tools.left() - size::ICON)));
    ui.scope_builder(egui::UiBuilder::new().max_rect(tools), |ui| {
        let rows = widgets::pasted_rows(ui, panel);
        table_tools_ui(ui, context, &profile.name, Some(&table(&profile)));
        form.touch(&ui.response(), rows.is_some());
        if let Some(rows) = rows {
            pasted = take_paste(&mut profile, cursor, &rows);
        }
    });
    let ui = &mut rest;
    let width = ((ui.available_width() - 3.0 * size::NUMBER) / columns as f32)
        .clamp(2.0 * size::ROW, 2.0 * size::NUMBER);
    let mut titles: Vec<(String, f32)> = names
        .iter()
        .map(|title| ((*title).to_owned(), width))
        .collect();
    titles.extend([size::ROW, size::ROW, 2.0 * size::NUMBER].map(|width| (String::new(), width)));
    let before = profile.points.clone();
    let mut removed = None;
    let mut split = None;
    let extent = Extent {
        titles: &titles,
        rows: 0..profile.points.len(),
        columns: 0..columns,
        texts: &|CellAt { row, column }| cells(&before[row]).swap_remove(column),
    };
    sheet.ui(
        ui,
        &mut form,
        extent,
        |ui, form, CellAt { row, column }, _| {
            let point = &mut profile.points[row];
            let label = format!("{} of point {}", titles[column].0, row + 1);
            match column {
                _ if column == columns => {
                    removed = removed.or(form
                        .remove(ui, &format!("point {}", row + 1))
                        .then_some(row))
                }
                _ if column == columns + 2 => {
                    drop(ui.label(style::aside(point.state.title().name)))
                }
                _ if column > columns => {
                    let response = widgets::icon_ui(
                        ui,
                        Icon::Plus,
                        &format!("Add a point after point {}", row + 1),
                    );
                    split = split.or(form.touch(&response, response.clicked()).then_some(row));
                }
                _ if names[column] == POWER => {
                    if let Some(power) = &mut point.power {
                        form.cell(ui, &label, ui.available_width(), power);
                    }
                }
                _ => value_ui(ui, form, point, column, &label, states),
            }
        },
    );
    if let Some(row) = removed {
        profile.points.remove(row);
    }
    if let Some((row, point)) = split.map(|row| (row, profile.points[row])) {
        let added = profile.points.get(row + 1).map_or(
            ProfilePoint {
                s_m: point.s_m + 1000.0,
                ..point
            },
            |next| point.towards(*next, 0.5),
        );
        profile.points.insert(row + 1, added);
    }
    form.commit(&context.shell.ctx.clone(), || {
        let changed = pasted?;
        context.try_edit(Edit::update(at.airport, Item::Profile(profile)))?;
        sheet.mark(ui.ctx(), changed);
        Ok(())
    });
    form.floating_refusal_ui(ui, panel);
}
