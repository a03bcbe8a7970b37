//! A scenario's movements as a table of counts: by route and aircraft, or by flight and hour.

use crate::app::widgets::CellAt;
use crate::base::{Problem, Result, ensure};
use crate::formats::table::{Cell, Table};
use crate::formats::text;
use crate::study::{Aircraft, Airport, Combination, Draft, Id, Route, Scenario, Study, Title};
use crate::workflow::import::aircraft;

/// A table of counts, and where each belongs.
pub struct Matrix {
    pub corner: &'static str,
    pub rows: Vec<Title>,
    pub columns: Vec<Title>,
    pub counts: Vec<Vec<f64>>,
    layout: Layout,
}

/// What a matrix's rows and columns stand for.
enum Layout {
    ByRoute {
        routes: Vec<Id<Route>>,
        fleet: Vec<AircraftColumn>,
    },
    /// Each row's combination.
    ByHour(Vec<Id<Combination>>),
}

#[derive(Clone, Copy)]
struct AircraftColumn {
    source: Id<Aircraft>,
    /// Which of its combinations on a route, where it has several.
    nth: usize,
}

impl AircraftColumn {
    fn combination(self, airport: &Airport, route: Id<Route>) -> Option<Id<Combination>> {
        let mut alike = airport
            .combinations
            .iter()
            .filter(|own| own.source == self.source && own.route == route);
        alike.nth(self.nth).map(|own| own.id)
    }
}

/// A typed or pasted count. An empty cell has no flights.
pub fn count(typed: &str) -> Result<f64> {
    if typed.is_empty() {
        return Ok(0.0);
    }
    let count = text::named_number(typed, "a count")?;
    ensure!(count >= 0.0, "a count must be 0 or more, not {typed}");
    Ok(count)
}

/// What tells a row or a column from all others: its code, or else its name.
pub fn label(title: &Title) -> &str {
    if title.code.is_empty() {
        &title.name
    } else {
        &title.code
    }
}

fn position(known: &[Title], pasted: &str) -> Option<usize> {
    let by_label = known
        .iter()
        .position(|own| label(own).eq_ignore_ascii_case(pasted));
    by_label.or_else(|| {
        known
            .iter()
            .position(|own| own.name.eq_ignore_ascii_case(pasted))
    })
}

fn find(known: &[Title], pasted: &str) -> Result<usize> {
    position(known, pasted).ok_or_else(|| {
        let labels: Vec<&str> = known.iter().map(label).collect();
        Problem::error(format!(
            "the paste names {pasted:?}, which is none of {}",
            labels.join(", ")
        ))
    })
}

fn transposed(rows: &[Vec<String>]) -> Vec<Vec<String>> {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let column = |n: usize| {
        rows.iter()
            .map(|row| row.get(n).cloned().unwrap_or_default())
            .collect()
    };
    (0..width).map(column).collect()
}

impl Matrix {
    /// A row for each route, and a column for each aircraft.
    pub fn by_route(study: &Study, airport: &Airport, scenario: &Scenario) -> Self {
        let routes: Vec<Id<Route>> = airport.routes.iter().map(|route| route.id).collect();
        let mut columns = Vec::new();
        let mut fleet = Vec::new();
        for source in &study.fleet {
            for nth in 0.. {
                let column = AircraftColumn {
                    source: source.id,
                    nth,
                };
                if nth > 0
                    && routes
                        .iter()
                        .all(|route| column.combination(airport, *route).is_none())
                {
                    break;
                }
                let name = if nth == 0 {
                    source.name.clone()
                } else {
                    format!("{} ({})", source.name, nth + 1)
                };
                columns.push(Title::plain(&name));
                fleet.push(column);
            }
        }
        let count = |column: &AircraftColumn, route| {
            let movement = column
                .combination(airport, route)
                .and_then(|id| scenario.movement(id));
            movement.map_or(0.0, |movement| movement.count)
        };
        Self {
            corner: "Route",
            rows: airport.routes.iter().map(Route::title).collect(),
            columns,
            counts: routes
                .iter()
                .map(|route| fleet.iter().map(|column| count(column, *route)).collect())
                .collect(),
            layout: Layout::ByRoute { routes, fleet },
        }
    }

    /// A row for each of the scenario's flights, and a column for each hour.
    pub fn by_hour(study: &Study, airport: &Airport, scenario: &Scenario) -> Self {
        let combinations: Vec<Id<Combination>> = scenario
            .movements
            .iter()
            .map(|movement| movement.combination)
            .collect();
        let title = |id: &Id<Combination>| match airport.combination(*id) {
            Ok(combination) => study.flight_title(airport, combination),
            Err(_) => Title::plain(&airport.combinations.label_of(*id)),
        };
        Self {
            corner: "Flight",
            rows: combinations.iter().map(title).collect(),
            columns: (0..24)
                .map(|hour| Title::coded(&format!("{hour:02}"), format!("h{hour:02}")))
                .collect(),
            counts: scenario
                .movements
                .iter()
                .map(|movement| movement.by_hour.unwrap_or_default().into())
                .collect(),
            layout: Layout::ByHour(combinations),
        }
    }

    /// With the labels that a paste finds its cells by.
    pub fn table(&self) -> Table {
        let mut table = Table::new(
            [self.corner]
                .into_iter()
                .chain(self.columns.iter().map(label)),
        );
        for (title, counts) in self.rows.iter().zip(&self.counts) {
            let mut row = vec![Cell::text(label(title))];
            row.extend(
                counts
                    .iter()
                    .map(|count| Cell::Number(*count, if count.fract() == 0.0 { 0 } else { 4 })),
            );
            table.push(row);
        }
        table
    }

    /// Rows and columns go by their titles where the paste has them, and else follow on from `cursor`, which counts
    /// from the first count. A table with routes for columns is taken too.
    pub fn take_paste(&mut self, pasted: &[Vec<String>], cursor: CellAt) -> Result<()> {
        let is_title = |cell: &String| !cell.is_empty() && text::named_number(cell, "").is_err();
        let titles = pasted
            .first()
            .filter(|row| row.iter().skip(1).any(is_title));
        let names_a_row = |cell: &String| {
            position(&self.rows, cell).is_some() && position(&self.columns, cell).is_none()
        };
        if titles.is_some_and(|titles| titles.iter().skip(1).any(names_a_row)) {
            return self.take_cells(&transposed(pasted), cursor);
        }
        self.take_cells(pasted, cursor)
    }

    fn take_cells(&mut self, pasted: &[Vec<String>], cursor: CellAt) -> Result<()> {
        let is_title = |cell: &String| !cell.is_empty() && text::named_number(cell, "").is_err();
        let titles = pasted
            .first()
            .filter(|row| row.iter().skip(1).any(is_title));
        let body = &pasted[usize::from(titles.is_some())..];
        let labels = usize::from(body.iter().any(|row| row.first().is_some_and(is_title)));
        for (n, cells) in body.iter().enumerate() {
            if cells.first().is_none_or(|first| first == "Total") {
                continue;
            }
            let row = if labels == 1 {
                find(&self.rows, &cells[0])?
            } else {
                cursor.row + n
            };
            for (m, cell) in cells.iter().enumerate().skip(labels) {
                let column = match titles.and_then(|titles| titles.get(m)) {
                    Some(title) if title == "Total" => continue,
                    Some(title) => find(&self.columns, title)?,
                    None => cursor.column + m - labels,
                };
                ensure!(
                    row < self.rows.len() && column < self.columns.len(),
                    "from the chosen cell, the paste runs past the table's {} rows and {} columns",
                    self.rows.len(),
                    self.columns.len()
                );
                self.counts[row][column] = count(cell)?;
            }
        }
        Ok(())
    }

    /// The counts that differ from `before`, by their places in the matrix.
    pub fn changed_cells(&self, before: &[Vec<f64>]) -> Vec<CellAt> {
        let mut changed = Vec::new();
        for (row, counts) in self.counts.iter().enumerate() {
            for (column, count) in counts.iter().enumerate() {
                if *count != before[row][column] {
                    changed.push(CellAt { row, column });
                }
            }
        }
        changed
    }

    /// Writes the counts that differ from `before`. A count where no combination is makes one.
    pub fn apply(
        &self,
        before: &[Vec<f64>],
        draft: &mut Draft,
        mut scenario: Scenario,
    ) -> Result<()> {
        for CellAt { row, column } in self.changed_cells(before) {
            let count = self.counts[row][column];
            match &self.layout {
                Layout::ByHour(combinations) => {
                    scenario
                        .movement_mut(combinations[row])
                        .by_hour
                        .get_or_insert_default()[column] = count;
                }
                Layout::ByRoute { routes, fleet } => {
                    let combination = match fleet[column].combination(draft.airport()?, routes[row])
                    {
                        Some(id) => id,
                        None => aircraft::add_combination(
                            draft,
                            routes[row],
                            fleet[column].source,
                            None,
                        )?,
                    };
                    scenario.set_count(combination, count);
                }
            }
        }
        draft.update(scenario)
    }
}
