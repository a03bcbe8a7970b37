//! What each export writes. The dialog that asks where is the same for all.

use super::dialogs::export::{Export, Options};
use super::state::{State, Then};
use crate::base::{Problem, Result};
use crate::formats::table::Table;
use crate::formats::{features, file, grid_file};
use crate::grid::GridInfo;
use crate::map::{self, Chart, Figure};
use crate::workflow::import::caps;
use crate::workflow::report::Report;
use crate::workflow::{figures, impact, run, sancte_export, tables};
use std::sync::Arc;

const CSV: &[(&str, &str)] = &[("CSV", "csv")];

fn done(result: Result<()>) -> Result<Vec<Problem>> {
    result.map(|()| Vec::new())
}

pub fn save_as(state: &mut State, then: Then) {
    let name = state.document.path.as_deref().map_or_else(|| state.study().title.clone(), file::stem);
    Export::saving(state, &name, then).show(state);
}

/// As the screen shows it, with the provenance below.
pub fn map(state: &mut State) {
    let (Some((main, _)), Some(extent)) = (state.maps.main(), state.maps.visible) else { return };
    let [a, b] = [&state.maps.a, &state.maps.b].map(|slot| state.label_of(&slot.choice));
    // A variant's result has the name of the present one.
    let infos: Vec<_> =
        [(state.maps.a.latest(), &a), (state.maps.b.latest().filter(|_| state.maps.is_comparing()), &b)]
            .into_iter()
            .filter_map(|(map, label)| Some(GridInfo { name: label.clone(), ..map?.grid.info.clone() }))
            .collect();
    let mut notes: Vec<String> = infos.iter().map(figures::provenance).collect();
    let own = &main.grid.info;
    notes.extend(own.warnings.iter().filter(|_| own.is_difference()).map(|warning| format!("Warning: {warning}.")));
    notes.extend(own.noted("masked").map(|mask| format!("Left out {mask}.")));
    let (name, title) = if state.maps.is_comparing() {
        (format!("{a}-{b}"), format!("{a} against {b}"))
    } else {
        (main.grid.info.name.clone(), figures::title(&infos))
    };
    // Pictures go onto paper, whatever the window's theme.
    let theme = map::Theme::LIGHT.under(Some(&main.scale));
    let ground = state.ground_of_map();
    let figure = Figure {
        title: title.clone(),
        panels: state.panels(theme),
        arrangement: state.arrangement(),
        extent,
        fixed_scale: None,
        notes,
        theme,
    };
    let write = move |path: &_, options: &Options, _: &_| {
        let mut figure = Figure { title: options.title.clone(), fixed_scale: options.fixed_scale, ..figure.clone() };
        ground.redraw(&mut figure.panels, &theme)?;
        done(map::write(path, options.pixels, |size| figure.svg(size)))
    };
    Export::new(state, "Export the map", &name, &map::FORMATS, write).for_picture(title, true).show(state);
}

pub fn chart(state: &mut State, name: &str, chart: Chart) {
    let title = chart.title.clone();
    let write = move |path: &_, options: &Options, _: &_| {
        done(map::write(path, options.pixels, |size| Chart { title: options.title.clone(), ..chart.clone() }.svg(size)))
    };
    Export::new(state, "Export the chart", name, &map::FORMATS, write).for_picture(title, false).show(state);
}

pub fn grid(state: &mut State) {
    let Some((map, true)) = state.maps.main() else { return };
    let grid = Arc::clone(&map.grid);
    let name = grid.info.name.clone();
    Export::new(state, "Export the grid", &name, &grid_file::WRITABLE, move |path, options, _| {
        done(grid_file::write(path, &grid, &options.author))
    })
    .signed(false)
    .show(state);
}

pub fn contours(state: &mut State) {
    let Some((map, true)) = state.maps.main() else { return };
    let (map, name) = (Arc::clone(map), map.grid.info.name.clone());
    let write = move |path: &_, _: &_, _: &_| {
        done(features::write(path, &tables::contour_features(&map.grid.info, &map.contours), map.grid.info.placement))
    };
    Export::new(state, "Export the contours", &name, &features::WRITABLE, write).show(state);
}

pub fn table(state: &mut State, name: &str, table: Table) {
    // With the mark, spreadsheets know that it is UTF-8.
    let text = if table.csv().is_ascii() { table.csv() } else { format!("\u{feff}{}", table.csv()) };
    Export::new(state, "Export the table", name, CSV, move |path, _, _| done(file::write(path, text.as_bytes())))
        .show(state);
}

pub fn all_results(state: &mut State) {
    let (study, engine) = (state.study(), Arc::clone(&state.engine));
    let write = move |folder: &_, options: &Options, progress: &_| {
        let (plans, prefix) = (
            run::plans(&engine, &study, &run::select(&study, &[], None)?)?,
            options.prefix.as_deref().map(run::program_prefix).transpose()?,
        );
        run::write(&engine, &study, &plans, folder, &prefix.unwrap_or_default(), &options.author, progress)
            .map(|()| run::warnings(&plans))
    };
    Export::new(state, "Export all results as NMGF", "RESULTS", &[], write).signed(true).show(state);
}

pub fn dataset(state: &mut State) {
    let study = state.study();
    let name = format!("{}-SANC-TE", study.title);
    Export::new(state, "Export as a SANC-TE folder", &name, &[], move |folder, _, _| {
        Ok(sancte_export::write(&study, folder)?.into_iter().map(Problem::warning).collect())
    })
    .show(state);
}

pub fn caps(state: &mut State) {
    let Some((site, at)) = state.site().zip(state.at) else { return };
    let (features, placement) = (
        caps::to_features(&site.caps, site.project(at.project).map_or(0.0, |project| project.arp_height_m)),
        site.placement,
    );
    Export::new(
        state,
        "Export the altitude caps",
        "caps",
        &[("GeoJSON", "geojson"), ("Shapefile", "shp")],
        move |path, _, _| done(features::write(path, &features, placement)),
    )
    .show(state);
}

pub fn limit_curves(state: &mut State) {
    let Some(inputs) = state.people.inputs(state) else { return };
    let (engine, placement) = (Arc::clone(&state.engine), state.placement());
    let write = move |path: &_, _: &_, progress: &_| {
        done(features::write(path, &impact::limit_curves(&inputs.exposure(&engine, progress)?), placement))
    };
    Export::new(state, "Export the limit-value curves", "limit-values", &features::WRITABLE, write).show(state);
}

pub fn report(state: &mut State) {
    let Some(inputs) = state.people.inputs(state) else { return };
    let engine = Arc::clone(&state.engine);
    let write = move |path: &_, _: &_, progress: &_| {
        let assessed = inputs.assess(&engine, progress)?;
        let (population, impact) =
            assessed.people.as_ref().ok_or_else(|| Problem::error("the site has no population: import one first"))?;
        let baseline = assessed.baseline.as_ref().map(|(name, impact)| (name.as_str(), impact));
        done(
            Report { scenario: inputs.scenario(), population, exposure: &assessed.exposure, impact, baseline }
                .write(path, progress),
        )
    };
    Export::new(state, "Write the report", "people-affected", &[("PDF", "pdf")], write).show(state);
}
