//! Plots that look and behave alike.

use crate::app::style::{self, Icon};
use crate::map::tokens::{size, space, text};
use crate::study::anp::{AnpType, PowerUnit};
use egui::{Color32, Pos2, Rect, Ui};
use egui_plot::{AxisHints, GridInput, GridMark, Line, Plot, PlotResponse, PlotTransform, PlotUi};

/// A line that carries its name.
pub struct Series {
    /// Empty for a line that needs none.
    pub name: String,
    pub points: Vec<[f64; 2]>,
    pub colour: Color32,
    pub width: f32,
    pub is_dashed: bool,
}

impl Series {
    /// Points that are not finite, such as silence, are left out.
    pub fn new(name: &str, points: impl IntoIterator<Item = [f64; 2]>, colour: Color32) -> Self {
        let points = points
            .into_iter()
            .filter(|[x, y]| x.is_finite() && y.is_finite())
            .collect();
        Self {
            name: name.to_owned(),
            points,
            colour,
            width: 1.8,
            is_dashed: false,
        }
    }

    /// For what only accompanies the main line.
    pub fn thin(self) -> Self {
        Self { width: 1.0, ..self }
    }

    /// Thin, and in dashes.
    pub fn dashed(self) -> Self {
        Self {
            is_dashed: true,
            ..self.thin()
        }
    }

    /// Places on it, a few points of the screen apart, as far as it is in view.
    fn on_screen(&self, transform: &PlotTransform) -> Vec<Pos2> {
        const STEP: f32 = 6.0;
        let frame = *transform.frame();
        let mut places: Vec<Pos2> = Vec::new();
        for step in self.points.windows(2) {
            let [from, to] =
                [step[0], step[1]].map(|point| transform.position_from_point(&point.into()));
            let count = (from.distance(to) / STEP).clamp(1.0, 400.0) as usize;
            for at in (0..=count).map(|n| from.lerp(to, n as f32 / count as f32)) {
                if frame.contains(at)
                    && places
                        .last()
                        .is_none_or(|last| last.distance(at) >= 0.8 * STEP)
                {
                    places.push(at);
                }
            }
        }
        places
    }
}

/// Steps of 1, 2 and 5 times a power of ten. With powers of ten alone, a small plot is left with one label.
pub fn ticks(least_step: f64) -> impl Fn(GridInput) -> Vec<GridMark> {
    let marks = egui_plot::uniform_grid_spacer(move |input| {
        let wanted = input.base_step_size.abs().max(least_step);
        let power = 10_f64.powf(wanted.log10().ceil());
        if wanted <= power / 5.0 {
            [0.2, 1.0, 2.0]
        } else if wanted <= power / 2.0 {
            [0.5, 1.0, 5.0]
        } else {
            [1.0, 5.0, 10.0]
        }
        .map(|factor| factor * power)
    });
    move |input| {
        if input.base_step_size.is_normal() {
            marks(input)
        } else {
            Vec::new()
        }
    }
}

/// With light horizontal rules and no frame. Each mark on an axis carries its unit. It fits its data, and Ctrl with
/// the wheel zooms.
pub fn plot<'a>(
    ui: &Ui,
    id: impl egui::AsIdSalt,
    x_unit: &'static str,
    y_unit: &'static str,
) -> Plot<'a> {
    let theme = style::theme(ui.ctx());
    let axis = |hints: AxisHints<'a>, unit: &'static str| {
        let label = move |mark: GridMark, _: &_| {
            format!(
                "{} {unit}",
                crate::base::trimmed(mark.value, 9).replace('-', "−")
            )
            .trim_end()
            .to_owned()
        };
        let hints = hints
            .formatter(label)
            .tick_label_font(egui::FontId::proportional(text::SMALL));
        vec![hints.tick_label_color(style::colour(theme.faint))]
    };
    Plot::new(id)
        .custom_x_axes(axis(AxisHints::new_x().label_spacing(52.0..=53.0), x_unit))
        .custom_y_axes(axis(AxisHints::new_y().label_spacing(20.0..=21.0), y_unit))
        .x_grid_spacer(ticks(0.0))
        .y_grid_spacer(ticks(0.0))
        .grid_color(style::colour(theme.faint.faded(0.3)))
        .show_grid([false, true])
        .show_background(false)
        .cursor_color(style::colour(theme.faint.faded(0.4)))
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .y_axis_min_width(2.0 * size::ROW)
        .min_size(egui::Vec2::splat(size::TOOL))
        .grid_spacing(20.0..=160.0)
}

/// Decibels over the logarithm of a distance in metres.
pub fn over_distance<'a>(ui: &Ui, id: &str) -> Plot<'a> {
    let marks = |_| {
        [100.0_f64, 300.0, 1000.0, 3000.0]
            .map(|distance_m| GridMark {
                value: distance_m.log10(),
                step_size: 1.0,
            })
            .into()
    };
    plot(ui, id, "", "dB")
        .x_grid_spacer(marks)
        .x_axis_formatter(|mark, _| format!("{} m", crate::base::fixed(10_f64.powf(mark.value), 0)))
        .show_x(false)
}

/// What stands after the marks of an axis of power.
pub fn power_unit(anp: Option<&AnpType>) -> &'static str {
    match anp.map(|anp| &anp.power_unit) {
        Some(PowerUnit::Pounds) => "lb",
        Some(PowerUnit::Percent) => "%",
        Some(PowerUnit::Other(_)) | None => "",
    }
}

/// Writes each line's name beside it, where it is farthest from all lines and other names.
fn names_ui(ui: &Ui, transform: &PlotTransform, all: &[Series]) {
    /// More room than this around a name is no better.
    const ENOUGH: f32 = 14.0;
    let frame = *transform.frame();
    let lines: Vec<Vec<Pos2>> = all
        .iter()
        .map(|series| series.on_screen(transform))
        .collect();
    let mut taken: Vec<Rect> = Vec::new();
    for (n, series) in all
        .iter()
        .enumerate()
        .filter(|(_, series)| !series.name.is_empty())
    {
        let name = crate::map::elided(
            &series.name,
            text::SMALL.into(),
            (0.9 * frame.width()).into(),
        );
        let galley = ui.painter().layout_no_wrap(
            name,
            egui::FontId::proportional(text::SMALL),
            series.colour,
        );
        let room_around = |place: &Rect| {
            let others = lines
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != n)
                .flat_map(|(_, line)| line);
            let nearest = others
                .map(|at| place.distance_to_pos(*at))
                .fold(ENOUGH, f32::min);
            let crossings = lines[n].iter().filter(|at| place.contains(**at)).count();
            let is_covered = taken.iter().any(|other| other.intersects(*place));
            nearest - 4.0 * crossings as f32 - if is_covered { 1000.0 } else { 0.0 }
        };
        let mut best: Option<(f32, Rect)> = None;
        for (step, at) in lines[n].iter().enumerate().step_by(lines[n].len() / 24 + 1) {
            use egui::Align2;
            for anchor in [
                Align2::RIGHT_BOTTOM,
                Align2::LEFT_BOTTOM,
                Align2::LEFT_TOP,
                Align2::RIGHT_TOP,
            ] {
                let place =
                    anchor.anchor_size(*at - anchor.to_sign() * space::TIGHT, galley.size());
                // Of equally good places, the one nearest to the line's last third is taken.
                let off_centre = (step as f32 / lines[n].len() as f32 - 0.66).abs();
                let score = room_around(&place) - off_centre;
                if frame.contains_rect(place) && best.is_none_or(|(known, _)| score > known) {
                    best = Some((score, place));
                }
            }
        }
        if let Some((_, place)) = best {
            let label = ui.interact(
                place,
                ui.scope_id().with(("line", n, &series.name)),
                egui::Sense::hover(),
            );
            label.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, &series.name));
            // Rules and the cursor would strike the name through.
            ui.painter()
                .rect_filled(place, 0.0, ui.visuals().panel_fill.gamma_multiply(0.85));
            ui.painter().galley(place.min, galley, series.colour);
            taken.push(place);
        }
    }
}

fn add_lines(plot: &mut PlotUi, all: &[Series]) {
    for series in all {
        let line = line(
            "",
            series.points.iter().copied(),
            series.colour,
            series.width,
        );
        plot.line(if series.is_dashed { dashed(line) } else { line });
    }
}

/// Like `show`, for a plot that always shows `range`.
pub fn show_within<'a>(
    ui: &mut Ui,
    name: &str,
    plot: Plot<'a>,
    all: &'a [Series],
    range: crate::base::Bounds,
    more: impl FnOnce(&mut PlotUi<'a>) + 'a,
) -> PlotResponse<()> {
    let shown = plot.show(ui, move |plot| {
        plot.set_plot_bounds(egui_plot::PlotBounds::from_min_max(
            [range.min.x, range.min.y],
            [range.max.x, range.max.y],
        ));
        more(plot);
        add_lines(plot, all);
    });
    super::name(&shown.response, &format!("Plot of {name}"));
    names_ui(ui, &shown.transform, all);
    shown
}

/// Draws what `more` adds, and over that the lines with their names. Once the user has moved the plot, a button leads
/// back to the whole.
pub fn show<'a>(
    ui: &mut Ui,
    name: &str,
    plot: Plot<'a>,
    all: &'a [Series],
    more: impl FnOnce(&mut PlotUi<'a>) + 'a,
) {
    let id = ui.scope_id().with(("whole", name));
    let wants_whole = ui.data_mut(|data| data.remove_temp::<bool>(id)).is_some();
    let shown = plot.show(ui, move |plot| {
        let is_moved = !plot.auto_bounds().all();
        if wants_whole {
            plot.set_auto_bounds(true);
        }
        more(plot);
        add_lines(plot, all);
        is_moved
    });
    let is_moved = shown.inner;
    super::name(&shown.response, &format!("Plot of {name}"));
    names_ui(ui, &shown.transform, all);
    if is_moved {
        let corner = egui::Align2::RIGHT_TOP
            .align_size_within_rect(egui::Vec2::splat(size::ROW), *shown.transform.frame());
        let mut corner = ui.new_child(egui::UiBuilder::new().id_salt(id).max_rect(corner));
        if super::icon_ui(&mut corner, Icon::Scan, &format!("Show the whole {name}")).clicked() {
            ui.data_mut(|data| data.insert_temp(id, true));
        }
    }
}

/// Points that are not finite, such as silence, are left out.
pub fn line<'a>(
    name: &str,
    points: impl IntoIterator<Item = [f64; 2]>,
    colour: Color32,
    width: f32,
) -> Line<'a> {
    let points: Vec<[f64; 2]> = points
        .into_iter()
        .filter(|[x, y]| x.is_finite() && y.is_finite())
        .collect();
    // As a band, a step in a curve would be drawn as a blot.
    Line::new(name, points)
        .allow_band(false)
        .color(colour)
        .width(width)
}

/// In short dashes.
pub fn dashed(line: Line<'_>) -> Line<'_> {
    line.style(egui_plot::LineStyle::dashed_dense())
}

/// Third-octave levels as bars that rise from 50 dB below the highest.
pub fn spectrum_ui(ui: &mut Ui, id: &str, levels_db: &crate::noise::spectral::Bands) {
    use crate::noise::spectral::NOMINAL_HZ;
    let floor_db = (levels_db.iter().copied().fold(f64::MIN, f64::max) / 10.0).ceil() * 10.0 - 50.0;
    let bar = |(band, level_db): (usize, &f64)| {
        egui_plot::Bar::new(band as f64, (level_db - floor_db).max(0.0))
            .base_offset(floor_db)
            .width(0.8)
            .fill(ui.visuals().hyperlink_color.gamma_multiply(0.75))
            .stroke(egui::Stroke::NONE)
            .name(format!("{} Hz: {level_db:.1} dB", NOMINAL_HZ[band]))
    };
    let bars = levels_db
        .iter()
        .enumerate()
        .filter(|(_, level_db)| level_db.is_finite())
        .map(bar)
        .collect();
    let octaves = |_| {
        (1..NOMINAL_HZ.len())
            .step_by(6)
            .map(|band| GridMark {
                value: band as f64,
                step_size: 12.0,
            })
            .collect()
    };
    let hertz = |mark: GridMark, _: &_| {
        NOMINAL_HZ
            .get(mark.value as usize)
            .map_or_else(String::new, |hertz| format!("{hertz} Hz"))
    };
    let chart =
        egui_plot::BarChart::new("", bars).element_formatter(Box::new(|bar, _| bar.name.clone()));
    let base = plot(ui, id, "", "dB")
        .x_grid_spacer(octaves)
        .x_axis_formatter(hertz)
        .allow_drag(false)
        .allow_zoom(false);
    show(ui, "spectrum", base, &[], |plot| plot.bar_chart(chart));
}
