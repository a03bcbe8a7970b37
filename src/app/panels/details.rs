//! The inspector: the selection's name and fields, and below them its consequences.

use super::tree::procedure_icon;
use super::{consequences, loudest};
use crate::app::context::Context;
use crate::app::pane::Page;
use crate::app::style::{self, Icon};
use crate::app::tool::Tool;
use crate::app::{actions, inspector, widgets};
use crate::map::tokens::{size, space};
use crate::study::{Item, Procedure, Title};
use crate::workspace::Selection;
use egui::Ui;

/// What the consequences need, in points. Longer fields scroll, so that the figures stay in view.
const FIGURES_HEIGHT: f32 = 8.5 * size::ROW;

struct Head {
    icon: Icon,
    title: Title,
    kind: String,
}

impl Head {
    fn new(icon: Icon, title: Title, kind: &str) -> Self {
        Self {
            icon,
            title,
            kind: kind.to_owned(),
        }
    }
}

fn head_of_item(context: &Context, item: &Item) -> Option<Head> {
    let setup = context.setup?;
    let study = context.study();
    let title = study.title_of(setup.airport, &item.key());
    let flying = |procedure: Procedure, title: Title, kind: &str| {
        Head::new(
            procedure_icon(procedure),
            title,
            &format!("{kind}, {}", procedure.label()),
        )
    };
    Some(match item {
        Item::Scenario(own) => {
            let title = study.subject_title(context.airport()?.subject_of(own));
            Head::new(Icon::ChartNoAxesColumn, title, "Scenario")
        }
        Item::Combination(own) => flying(
            own.code.procedure,
            study.subject_title(setup.flight(own.id)),
            "Flight",
        ),
        Item::Route(own) => flying(own.procedure, title, "Route"),
        Item::Profile(own) => flying(own.procedure, title, "Profile"),
        Item::Aircraft(_) => Head::new(Icon::Plane, title, "Aircraft type"),
        Item::Cap(_) => Head::new(Icon::ArrowUpToLine, title, "Altitude cap"),
        Item::Project(_) => Head::new(Icon::CloudSun, title, "Project"),
        Item::Terrain(_) => Head::new(Icon::Mountain, title, "Terrain"),
        Item::Point(_) => Head::new(Icon::MapPin, title, "Place"),
    })
}

fn head_of(context: &Context, selection: &Selection) -> Option<Head> {
    let of_the_airport = |icon, name| {
        Some(Head::new(
            icon,
            Title::plain(name),
            &context.airport()?.title,
        ))
    };
    match selection {
        _ if matches!(context.shell.tool, Tool::Route(_)) => {
            of_the_airport(Icon::Spline, "New route")
        }
        Selection::Thing(key) => {
            head_of_item(context, &context.study().item(context.setup?.airport, key)?)
        }
        Selection::Airport => of_the_airport(Icon::Globe, "Names and place on earth"),
        Selection::Runways => of_the_airport(Icon::TowerControl, "Runways"),
        Selection::Model => Some(Head::new(
            Icon::SlidersHorizontal,
            Title::plain("Model switches"),
            "For all projects",
        )),
        Selection::Grid(id) => Some(Head::new(
            Icon::Grid3x3,
            Title::plain(&context.grid(*id)?.grid.info.name),
            "Grid",
        )),
        Selection::Nothing => None,
    }
}

/// What the inspector is about. With nothing selected, it is what the map or the workspace shows.
fn inspected(context: &Context) -> Selection {
    let is_shared = matches!(&context.selection, Selection::Thing(key) if key.is_shared());
    if context.shell.layout.page == Page::Aircraft && !is_shared {
        let aircraft = context.aircraft_at_hand();
        return aircraft.map_or(Selection::Nothing, |own| Selection::Thing(own.id.into()));
    }
    match (
        &context.selection,
        &context.maps.a.choice,
        context.subject(),
    ) {
        (Selection::Nothing, crate::workspace::Choice::Grid(id), _) => Selection::Grid(*id),
        (Selection::Nothing, _, Some(subject)) => Selection::Thing(subject.traffic.key()),
        (Selection::Nothing, _, None) if context.airport().is_some() => Selection::Airport,
        (selection, ..) => selection.clone(),
    }
}

fn head_ui(ui: &mut Ui, context: &mut Context, head: &Head, has_menu: bool) {
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.add_space(space::TIGHT);
            ui.label(style::icon(head.icon).color(ui.visuals().hyperlink_color));
        });
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
            if has_menu {
                let more = widgets::icon_ui(ui, Icon::Ellipsis, "More…");
                widgets::menu_under(&more, |ui| actions::selection_menu_ui(ui, context));
            }
            ui.with_layout(egui::Layout::top_down(egui::Align::Min), |ui| {
                ui.add_space(space::TIGHT);
                ui.add(egui::Label::new(style::strong(&head.title.name)).wrap());
                widgets::hint(
                    ui,
                    format!("{} · {}", head.kind, head.title.code).trim_end_matches([' ', '·']),
                );
            });
        });
    });
    ui.add_space(space::TIGHT);
}

/// Draws the panel.
pub fn ui(ui: &mut Ui, context: &mut Context) {
    let selection = inspected(context);
    let Some(head) = head_of(context, &selection) else {
        return widgets::padded(ui, |ui| {
            if context.airport().is_some() {
                widgets::empty(ui, "Select something to see and change it here.");
                return;
            }
            widgets::empty(ui, "Open a study or a grid, or try an example.");
            actions::entries_ui(ui, context, &actions::OPEN[..3]);
            actions::entries_ui(ui, context, &actions::EXAMPLES);
        });
    };
    let has_menu = selection == context.selection
        && matches!(selection, Selection::Thing(_) | Selection::Grid(_));
    widgets::padded(ui, |ui| head_ui(ui, context, &head, has_menu));
    let has_figures = context.shell.layout.page != Page::Aircraft
        && context.maps.a.latest().is_some()
        && !matches!(selection, Selection::Grid(_));
    let height = ui.available_height();
    let room = if has_figures {
        (height - FIGURES_HEIGHT).max(0.4 * height)
    } else {
        height
    };
    egui::ScrollArea::vertical()
        .id_salt(format!("{selection:?}"))
        .max_height(room)
        .min_scrolled_height(0.0)
        .auto_shrink([false, true])
        .show(ui, |ui| {
            widgets::padded(ui, |ui| inspector::ui(ui, context, &selection))
        });
    if has_figures {
        widgets::rule(ui);
        widgets::scrolling(ui, |ui| {
            widgets::padded(ui, |ui| {
                ui.scope(|ui| consequences::ui(ui, context));
                loudest::ui(ui, context);
            });
        });
    }
}
