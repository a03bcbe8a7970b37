//! What each export writes. The dialog that asks where is the same for all.

use super::context::Context;
use super::dialogs::export::{Export, Options};
use crate::base::{Problem, Result};
use crate::formats::table::Table;
use crate::formats::{features, file, grid_file};
use crate::grid::{Contour, GridInfo};
use crate::map::solid::{Camera, Picture};
use crate::map::{self, Chart, Figure, Graticule, Lines};

use crate::workflow::import::caps;
use crate::workflow::report::{Backdrop, Report, RulesReport};
use crate::workflow::{captions, impact, run, sancte_export, tables};
use crate::workspace::queries::PeopleInputs;
use crate::workspace::{Command, Mode, Query, Slot};
use std::sync::Arc;

const CSV: &[(&str, &str)] = &[("CSV", "csv")];

fn done(result: Result<()>) -> Result<Vec<Problem>> {
    result.map(|()| Vec::new())
}

/// All that the one who passes a grid on should know of it.
fn caveats(info: &GridInfo) -> Vec<String> {
    [info.caveats(), info.standing()].concat()
}

/// Asks where to save the study. `then` follows once it is saved.
pub fn save_as(context: &mut Context, then: Vec<Command>) {
    Export::saving(context, then).show(context);
}

/// What a map says of itself, under the name that the window gives it. A variant's result would have the name of the
/// present one.
fn info_of(context: &Context, slot: &Slot) -> Option<GridInfo> {
    let mut info = GridInfo {
        name: context.label_of(&slot.choice),
        ..slot.latest()?.grid.info.clone()
    };
    // Two programs' files often have one name.
    if let crate::workspace::Choice::Grid(id) = slot.choice
        && let Some(path) = context.grid(id).and_then(|open| open.path.as_ref())
        && let Some((_, name)) = info.provenance.iter_mut().find(|(key, _)| key == "file")
    {
        *name = path.display().to_string();
    }
    Some(info)
}

/// As the screen shows it, on a page with a key and a caption.
pub fn map(context: &mut Context) {
    if let Some(camera) = context.shell.layout.camera {
        return solid(context, camera);
    }
    let (Some(main), Some(extent)) = (context.maps.main(), context.shell.visible) else {
        return;
    };
    let [a, b] = [&context.maps.a, &context.maps.b].map(|slot| context.label_of(&slot.choice));
    let mut infos = Vec::from_iter(info_of(context, &context.maps.a));
    if context.maps.is_comparing() {
        infos.extend(info_of(context, &context.maps.b));
    }
    let own = &main.grid.info;
    let overlays: Vec<&GridInfo> = context
        .grids
        .iter()
        .filter_map(|loaded| loaded.overlay.latest())
        .map(|map| &map.grid.info)
        .collect();
    // The grids state their caps themselves.
    let edits = context
        .edits_between_maps()
        .map(|between| between.edits().others);
    let mut notes = match &infos[..] {
        [a, b] => captions::comparison(a, b, &edits.unwrap_or_default()),
        _ => infos.iter().map(captions::provenance).collect(),
    };
    notes.extend(overlays.iter().map(|info| captions::provenance(info)));
    // A difference holds the warnings of both its sides.
    let drawn = if context.maps.mode == Mode::Difference {
        vec![own]
    } else {
        infos.iter().collect()
    };
    let warnings = captions::warnings(drawn.into_iter().chain(overlays));
    if main.is_smoothed() {
        notes.insert(0, captions::SMOOTHED_NOTE.to_owned());
    }
    let mut caveats = warnings.clone();
    caveats.extend(
        own.caveats()
            .into_iter()
            .filter(|caveat| !warnings.contains(caveat)),
    );
    caveats.extend(own.standing());
    if let Some(mask_db) = context.maps.mask_below_db()
        && matches!(context.maps.mode, Mode::Difference | Mode::AllThree)
    {
        notes.push(format!(
            "The difference is left out where both lie below {mask_db} dB."
        ));
    }
    let (name, title) = if context.maps.is_comparing() {
        let [of_a, of_b] =
            [&context.maps.a, &context.maps.b].map(|slot| context.title_of(&slot.choice).name);
        (format!("{a}-{b}"), format!("{of_a} against {of_b}"))
    } else {
        (main.grid.info.name.clone(), captions::title(&infos))
    };
    // Pictures go onto paper, whatever the window's theme.
    let theme = map::Theme::LIGHT;
    let printout = context.printout();
    let graticule = Graticule::of(context.placement());
    let arrangement = context.arrangement();
    let write = move |path: &_, options: &Options, _: &_| {
        let figure = Figure {
            title: options.title.clone(),
            panels: printout.panels()?,
            arrangement,
            extent,
            fixed_scale: options.fixed_scale,
            warnings,
            notes,
            graticule,
            theme,
        };
        map::write(path, options.pixels, |size| figure.svg(size))
    };
    Export::new(context, "Export the map", &name, &map::FORMATS, write)
        .for_picture(title, true)
        .with_caveats(caveats)
        .show(context);
}

/// The 3-D view as the screen shows it, at any size.
fn solid(context: &mut Context, camera: Camera) {
    let (Some(view), Some(main)) = (
        context.shell.solid.clone().filter(|view| view.is_current),
        context.maps.main(),
    ) else {
        return;
    };
    let info = main.grid.info.clone();
    let warnings = captions::brief(&info);
    let title = captions::title(std::slice::from_ref(&info));
    let write = move |path: &_, options: &Options, _: &_| {
        let [width, height] = options.pixels;
        map::write(path, options.pixels, |size| {
            let picture = Picture::of(
                &view.ground,
                &view.things,
                camera,
                [width, height],
                f64::from(width) / size.x,
                &view.scene.theme,
            );
            picture.page(size, &view.scene, &options.title, &warnings)
        })
    };
    Export::new(
        context,
        "Export the 3-D view",
        &format!("{}-3d", info.name),
        &map::FORMATS,
        write,
    )
    .for_picture(title, false)
    .with_caveats(caveats(&info))
    .show(context);
}

/// As a picture.
pub fn chart(context: &mut Context, name: &str, chart: Chart) {
    let title = chart.title.clone();
    let write = move |path: &_, options: &Options, _: &_| {
        map::write(path, options.pixels, |size| {
            Chart {
                title: options.title.clone(),
                ..chart.clone()
            }
            .svg(size)
        })
    };
    Export::new(context, "Export the chart", name, &map::FORMATS, write)
        .for_picture(title, false)
        .show(context);
}

/// As CSV, for a table that takes too long to make on the window's thread.
pub fn large_table(
    context: &mut Context,
    name: &str,
    make: impl FnOnce() -> Table + Send + 'static,
) {
    let write = move |path: &_, _: &Options, _: &_| {
        let mut text = make().csv();
        // With the mark, spreadsheets know that it is UTF-8.
        if !text.is_ascii() {
            text.insert(0, '\u{feff}');
        }
        done(file::write(path, text.as_bytes()))
    };
    Export::new(context, "Export the table", name, CSV, write).show(context);
}

/// The main map's grid, if it is current.
pub fn grid(context: &mut Context) {
    let Some(map) = context.maps.current() else {
        return;
    };
    let grid = Arc::clone(&map.grid);
    let written = Arc::clone(&grid);
    let write = move |path: &_, options: &Options, _: &_| {
        done(grid_file::write_encoded(
            path,
            &written,
            &options.author,
            options.encoding,
        ))
    };
    Export::new(
        context,
        "Export the grid",
        &grid.info.name,
        &grid_file::WRITABLE,
        write,
    )
    .signed(false)
    .with_caveats(caveats(&grid.info))
    .with_losses(move |path| grid_file::losses(path, &grid))
    .show(context);
}

/// The main map's contours as polygons, if it is current.
pub fn contours(context: &mut Context) {
    let Some(map) = context.maps.current() else {
        return;
    };
    let info = map.grid.info.clone();
    let map = Arc::clone(map);
    let write = move |path: &_, options: &Options, _: &_| {
        let info = &map.grid.info;
        let polygons = if options.lines == Some(Lines::Smoothed) {
            let smoothed = map.grid.smoothed();
            let contours: Vec<Contour> = map
                .scale
                .levels
                .iter()
                .map(|level| Contour::of(&smoothed, *level))
                .collect();
            tables::contour_features(info, &contours)
        } else {
            tables::contour_features(info, &map.contours)
        };
        done(features::write(path, &polygons, info.placement))
    };
    Export::new(
        context,
        "Export the contours",
        &info.name,
        &features::WRITABLE,
        write,
    )
    .for_lines()
    .with_caveats(caveats(&info))
    .show(context);
}

/// As CSV.
pub fn table(context: &mut Context, name: &str, table: Table) {
    large_table(context, name, move || table);
}

/// Every result of the study, as a SANC-TE result folder.
pub fn all_results(context: &mut Context) {
    let study = Arc::clone(context.study());
    let engine = Arc::clone(&context.engine);
    let find_caveats = {
        let study = Arc::clone(&study);
        let engine = Arc::clone(&engine);
        move || {
            let run::Flyable { plans, unflown } =
                run::flyable(&engine, &study, &run::select(&study, &[], None)?)?;
            Ok(unflown
                .iter()
                .map(ToString::to_string)
                .chain(run::caveats(&plans))
                .collect())
        }
    };
    let write = move |folder: &std::path::Path, options: &Options, progress: &_| {
        let run::Flyable { plans, unflown } =
            run::flyable(&engine, &study, &run::select(&study, &[], None)?)?;
        let destination = run::Destination {
            folder: folder.to_owned(),
            prefix: options
                .prefix
                .as_deref()
                .map(run::program_prefix)
                .transpose()?
                .unwrap_or_default(),
            author: options.author.clone(),
            encoding: options.encoding,
        };
        run::write(&engine, &study, &plans, &destination, progress)?;
        Ok([unflown, run::warnings(&plans)].concat())
    };
    Export::new(context, "Export all results as NMGF", "RESULTS", &[], write)
        .signed(true)
        .checking(context, find_caveats)
        .show(context);
}

/// The study as a SANC-TE dataset.
pub fn dataset(context: &mut Context) {
    let study = Arc::clone(context.study());
    let name = format!("{}-SANC-TE", study.title);
    Export::new(
        context,
        "Export as a SANC-TE folder",
        &name,
        &[],
        move |folder, _, _| {
            Ok(sancte_export::write(&study, folder)?
                .into_iter()
                .map(Problem::warning)
                .collect())
        },
    )
    .show(context);
}

/// The airport's caps as polygons.
pub fn caps(context: &mut Context) {
    let Some(airspace) = context.airspace() else {
        return;
    };
    let features = caps::to_features(airspace.airport, airspace.project.arp_height_m);
    let placement = airspace.airport.placement;
    Export::new(
        context,
        "Export the altitude caps",
        "caps",
        &[("GeoJSON", "geojson"), ("Shapefile", "shp")],
        move |path, _, _| done(features::write(path, &features, placement)),
    )
    .show(context);
}

fn impact_caveats(
    context: &Context,
    inputs: PeopleInputs,
) -> impl FnOnce() -> Result<Vec<String>> + use<> {
    let engine = Arc::clone(&context.engine);
    move || inputs.caveats(&engine)
}

/// The curves of the Swiss limit values, as polygons.
pub fn limit_curves(context: &mut Context) {
    let Some(inputs) = context.people_inputs() else {
        return;
    };
    let find_caveats = impact_caveats(context, inputs.clone());
    let engine = Arc::clone(&context.engine);
    let placement = context.placement();
    let write = move |path: &_, _: &_, progress: &_| {
        done(features::write(
            path,
            &impact::limit_curves(&inputs.exposure(&engine, progress)?),
            placement,
        ))
    };
    Export::new(
        context,
        "Export the limit-value curves",
        "limit-values",
        &features::WRITABLE,
        write,
    )
    .checking(context, find_caveats)
    .show(context);
}

/// A traffic table to fill in.
pub fn traffic_template(context: &mut Context) {
    if let Some(airport) = context.workspace.airport() {
        table(
            context,
            "traffic",
            crate::workflow::import::traffic::template(context.study(), airport),
        );
    }
}

/// The report on the people affected.
pub fn report(context: &mut Context) {
    let Some(inputs) = context.people_inputs() else {
        return;
    };
    let find_caveats = impact_caveats(context, inputs.clone());
    let engine = Arc::clone(&context.engine);
    let backdrop = Backdrop {
        network: context.online.network.clone(),
        ramp: context.maps.options.ramp.clone(),
    };
    let other_rules = context.verdict_inputs();
    let write = move |path: &_, _: &_, progress: &_| {
        if let Some(own) = other_rules {
            let verdict = own.answer(&engine, progress)?;
            return done(
                RulesReport {
                    scenario: own.inputs.scenario(),
                    verdict: &verdict,
                    backdrop,
                }
                .write(path, progress),
            );
        }
        let assessed = inputs.answer(&engine, progress)?;
        let counts = assessed
            .counts()
            .ok_or_else(|| Problem::error("the airport has no population: import one first"))?;
        let baseline_name = assessed.baseline.as_ref().map(|(name, _)| name.as_str());
        done(
            Report {
                scenario: inputs.scenario(),
                counts,
                baseline_name,
                backdrop,
            }
            .write(path, progress),
        )
    };
    Export::new(
        context,
        "Write the report",
        "people-affected",
        crate::workflow::report::FORMATS,
        write,
    )
    .checking(context, find_caveats)
    .show(context);
}
