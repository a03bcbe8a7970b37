//! Shows, hides, orders and styles the map's layers.

use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::app::{dialogs, inspector, style};
use crate::formats::file;
use crate::map::tokens::space;
use crate::map::{Pen, Ramp};
use crate::study::Edit;
use crate::workflow::scene::{LayerKind, LayerStack};
use crate::workflow::tables::Grouping;
use crate::workspace::{Choice, Command, Mode};
use egui::Ui;

fn label(context: &Context, kind: &LayerKind) -> String {
    match kind {
        LayerKind::BaseMap(path) => file::name(path),
        LayerKind::Grid(id) => context.label_of(&Choice::Grid(*id)),
        LayerKind::Dominance => "What dominates".to_owned(),
        LayerKind::Hectares => "People by hectare".to_owned(),
        LayerKind::Limits => "Limit-value curves".to_owned(),
        LayerKind::SubTracks => "Dispersion".to_owned(),
        LayerKind::Tracks => "Routes".to_owned(),
        LayerKind::Flights => "Recorded flights".to_owned(),
        LayerKind::Caps => "Altitude caps".to_owned(),
        LayerKind::Points => "Places".to_owned(),
        LayerKind::Findings => "Warnings".to_owned(),
        LayerKind::Tiles => "Base map".to_owned(),
        LayerKind::Shore => "Shore lines".to_owned(),
        plain => format!("{plain:?}"),
    }
}

fn options_ui(ui: &mut Ui, context: &mut Context, layers: &mut LayerStack, kind: &LayerKind) {
    let workspace = context.workspace;
    let mut form = Form::default();
    match kind {
        LayerKind::Noise => {
            let mut options = workspace.maps.options.clone();
            let levels = if workspace.maps.mode == Mode::Difference {
                &mut options.difference_levels
            } else {
                &mut options.levels
            };
            inspector::style_ui(ui, &mut form, &mut layers.noise_style, levels);
            let mut ramps = Ramp::for_noise().to_vec();
            if ramps.iter().all(|(ramp, _)| *ramp != options.ramp) {
                ramps.push((options.ramp.clone(), "Your palette"));
            }
            form.choice(ui, "Colours", &mut options.ramp, ramps);
            if ui.button("Load a palette…").clicked() {
                dialogs::path::pick(context, dialogs::path::Wanted::Palette);
            }
            if options != workspace.maps.options {
                context.send(Command::SetMapOptions(options));
            }
            inspector::smoothing_ui(ui, context);
        }
        LayerKind::Grid(id) => {
            if let Some(open) = workspace.grid(*id) {
                inspector::overlay_ui(ui, &mut form, context, open);
            }
        }
        LayerKind::Tiles
            if workspace.airport().is_some() && ui.button("Choose a base map…").clicked() =>
        {
            dialogs::base_map::open(context)
        }
        LayerKind::Dominance => form.choice(
            ui,
            "By",
            &mut layers.dominance_by,
            Grouping::ALL.map(|grouping| (grouping, grouping.word())),
        ),
        LayerKind::BaseMap(path) => {
            let entry = layers.entries.iter_mut().find(|entry| entry.kind == *kind);
            if let Some(entry) =
                entry.filter(|_| crate::formats::features::has_feature_extension(path))
            {
                let own = crate::map::airport::feature_stroke(&style::theme(ui.ctx()));
                let before = entry.pen.unwrap_or(Pen {
                    colour: own.colour,
                    width: own.width,
                });
                let mut pen = before;
                inspector::pen_ui(ui, &mut form, &mut pen);
                if pen != before {
                    entry.pen = Some(pen);
                }
            }
            if let Some(airport) = workspace.airport()
                && ui.button("Remove from the study").clicked()
            {
                let rest = airport
                    .linked
                    .iter()
                    .filter(|linked| linked.path != *path)
                    .cloned()
                    .collect();
                context.edit(Edit::SetLinkedFiles(airport.id, rest));
            }
        }
        _ => {}
    }
}

/// The list of layers, with the top layer first.
pub fn ui(ui: &mut Ui, context: &mut Context) {
    let mut layers = context.layers.clone();
    let count = layers.entries.len();
    let mut swap = None;
    egui::ScrollArea::vertical()
        .auto_shrink([false, true])
        .show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for n in (0..count).rev() {
                let kind = layers.entries[n].kind.clone();
                let label = label(context, &kind);
                let header = egui::collapsing_header::CollapsingState::load_with_default_open(
                    ui.ctx(),
                    ui.scope_id().with(format!("{kind:?}")),
                    false,
                );
                let header = header.show_header(ui, |ui| {
                    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                    ui.checkbox(&mut layers.entries[n].visible, &label)
                });
                let (toggle, ..) = header.body(|ui| {
                    ui.spacing_mut().item_spacing.y = space::TIGHT;
                    ui.horizontal(|ui| {
                        let opacity = egui::DragValue::new(&mut layers.entries[n].opacity)
                            .range(0.05..=1.0)
                            .speed(0.01)
                            .prefix("Opacity ");
                        widgets::name(&ui.add(opacity), &format!("Opacity of {label}"));
                        for (arrow, with) in [
                            ("Up", Some(n + 1).filter(|above| *above < count)),
                            ("Down", n.checked_sub(1)),
                        ] {
                            if ui
                                .add_enabled(with.is_some(), egui::Button::new(arrow))
                                .clicked()
                            {
                                swap = with.map(|with| (n, with));
                            }
                        }
                    });
                    options_ui(ui, context, &mut layers, &kind);
                });
                widgets::name(&toggle, &format!("Options of {label}"));
            }
        });
    if let Some((a, b)) = swap {
        layers.entries.swap(a, b);
    }
    if layers != context.layers {
        context.send(Command::SetLayers(layers));
    }
}
