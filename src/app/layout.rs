//! Arranges the window for the workspace in front.

use super::context::{self, Context, Shell};
use super::map_view::MapView;
use super::pane::{Group, Page, Pane};
use super::panels::{self, Panels};
use super::style::{self, Icon};
use super::{menu, status, widgets};
use crate::map::tokens::{size, space};
use crate::workspace::{Command, Mode, Workspace};
use egui::{Align, Frame, Layout, Margin, Panel, Ui, UiBuilder};

/// In a narrower window, the side panels start narrower.
const ROOMY_WIDTH: f32 = 1440.0;
/// A side panel takes at most this share of the window's width.
const SIDE_SHARE: f32 = 0.3;

/// The parts of the window, and what each remembers between frames.
#[derive(Default)]
pub struct Parts {
    map: MapView,
    panels: Panels,
}

fn frame(ui: &Ui) -> Frame {
    Frame::new().fill(ui.visuals().panel_fill)
}

fn bar_frame(ui: &Ui) -> Frame {
    Frame::new()
        .fill(ui.visuals().faint_bg_color)
        .inner_margin(Margin::symmetric(space::GAP as i8, 0))
}

/// A panel keeps the size that it was given, whatever its content would like.
fn filling(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    let whole = ui.available_rect_before_wrap();
    let mut inner = ui.new_child(UiBuilder::new().max_rect(whole));
    inner.shrink_clip_rect(whole);
    content(&mut inner);
    ui.advance_cursor_after_rect(whole);
}

fn side(panel: Panel, ui: &mut Ui, width: f32, content: impl FnOnce(&mut Ui)) {
    let window_width = ui.ctx().content_rect().width();
    let most = SIDE_SHARE * window_width;
    let width = width * (window_width / ROOMY_WIDTH).clamp(0.92, 1.0);
    let panel = panel
        .frame(frame(ui))
        .default_size(width)
        .size_range((0.75 * width).min(most)..=most);
    panel.show(ui, |ui| filling(ui, content));
}

impl Parts {
    /// Draws every part, and carries out each one's commands before the next.
    pub fn ui(&mut self, ui: &mut Ui, workspace: &mut Workspace, shell: &mut Shell) {
        let top = Panel::top("top bar")
            .frame(bar_frame(ui))
            .exact_size(size::TOP_BAR);
        top.show(ui, |ui| {
            filling(ui, |ui| {
                context::run(workspace, shell, |context| menu::top_bar_ui(ui, context))
            })
        });
        let bottom = Panel::bottom("status bar")
            .frame(bar_frame(ui))
            .exact_size(size::STATUS_BAR + 2.0);
        bottom.show(ui, |ui| {
            filling(ui, |ui| {
                context::run(workspace, shell, |context| status::status_ui(ui, context))
            })
        });
        if shell.layout.page == Page::Compare && workspace.maps.mode == Mode::Single {
            shell.layout.open(Page::Explore);
        }
        shell.layout.follow(&workspace.selection);
        if shell.layout.drawer != Some(Pane::BetterRoute)
            && workspace
                .search
                .as_ref()
                .is_some_and(|search| search.previews_any())
        {
            workspace.apply(Command::PreviewCandidate(None));
        }
        let page = shell.layout.page;
        let fills_middle =
            page == Page::Aircraft || (shell.layout.is_enlarged && shell.layout.drawer.is_some());
        // The tables of Traffic and Compare need the whole width.
        let is_wide = matches!(page, Page::Traffic | Page::Compare);
        if is_wide && !fills_middle {
            self.bottom_drawer_ui(ui, workspace, shell);
        }
        if !(is_wide && fills_middle) {
            self.sides_ui(ui, workspace, shell);
        }
        if !is_wide && !fills_middle {
            self.bottom_drawer_ui(ui, workspace, shell);
        }
        egui::CentralPanel::no_frame()
            .frame(frame(ui))
            .show(ui, |ui| {
                shell.free_area = ui.max_rect();
                context::run(workspace, shell, |context| {
                    match context.shell.layout.drawer {
                        Some(pane) if fills_middle => self.drawer_ui(ui, context, pane),
                        _ => self.map.ui(ui, context),
                    }
                });
            });
    }

    fn sides_ui(&mut self, ui: &mut Ui, workspace: &mut Workspace, shell: &mut Shell) {
        let page = shell.layout.page;
        if page.has_inspector() {
            side(Panel::left("tree"), ui, size::TREE, |ui| {
                context::run(workspace, shell, |context| self.panels.tree.ui(ui, context))
            });
            side(Panel::right("inspector"), ui, size::INSPECTOR, |ui| {
                context::run(workspace, shell, |context| {
                    self.panels.inspector_ui(ui, context)
                })
            });
        } else if page == Page::People {
            side(Panel::right("people"), ui, size::CARD, |ui| {
                context::run(workspace, shell, |context| {
                    self.panels.people.ui(ui, context)
                })
            });
        }
    }

    fn bottom_drawer_ui(&mut self, ui: &mut Ui, workspace: &mut Workspace, shell: &mut Shell) {
        let Some(pane) = shell.layout.drawer else {
            return;
        };
        let page = shell.layout.page;
        let height = ui.available_height();
        let is_searching = shell.layout.is_searching();
        let share = if page == Page::Traffic || is_searching {
            0.38
        } else {
            0.29
        };
        let panel = Panel::bottom(("drawer", page, is_searching))
            .frame(frame(ui))
            .resizable(true)
            .default_size((share * height).max(size::DRAWER))
            .size_range((0.6 * size::DRAWER).min(0.5 * height)..=0.75 * height);
        panel.show(ui, |ui| {
            filling(ui, |ui| {
                context::run(workspace, shell, |context| {
                    self.drawer_ui(ui, context, pane)
                })
            })
        });
    }

    /// A title, the view's own controls and its tabs in one row, and the view below.
    fn drawer_ui(&mut self, ui: &mut Ui, context: &mut Context, pane: Pane) {
        let whole = ui.max_rect().shrink2(egui::vec2(space::WIDE, space::GAP));
        let (head, body) = whole.split_top_bottom_at_y(whole.top() + size::ROW);
        let group = Group::of(pane, &context.selection);
        let mut right = ui.new_child(
            UiBuilder::new()
                .max_rect(head)
                .layout(Layout::right_to_left(Align::Center)),
        );
        tabs_ui(&mut right, context, group, pane);
        let rest = head.with_max_x((right.min_rect().left() - space::GAP).max(head.left()));
        let from_left = Layout::left_to_right(Align::Center);
        let mut bar = ui.new_child(
            UiBuilder::new()
                .id_salt("bar")
                .max_rect(rest)
                .layout(from_left),
        );
        bar.shrink_clip_rect(rest.expand(space::TIGHT));
        bar.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        bar.label(style::strong(group.title));
        let body = body.with_min_y(body.top() + space::GAP);
        let mut body = ui.new_child(UiBuilder::new().id_salt(group.title).max_rect(body));
        self.panels.pane_ui(&mut body, &mut bar, context, pane);
    }
}

/// Laid out from the right.
fn tabs_ui(ui: &mut Ui, context: &mut Context, group: &Group, pane: Pane) {
    ui.spacing_mut().item_spacing.x = space::TIGHT / 2.0;
    let layout = &mut context.shell.layout;
    if layout.can_close_drawer()
        && widgets::icon_ui(ui, Icon::ChevronDown, "Close the drawer").clicked()
    {
        layout.close_drawer();
    }
    if layout.page != Page::Aircraft {
        let (icon, label) = if layout.is_enlarged {
            (Icon::Minimize2, "Bring the map back")
        } else {
            (Icon::Maximize2, "Enlarge the drawer")
        };
        layout.is_enlarged ^= widgets::icon_ui(ui, icon, label).clicked();
    }
    ui.add_space(space::GAP);
    for (own, label) in group.tabs.iter().rev() {
        if *own != pane && !own.has_use(context) {
            continue;
        }
        let count = if *own == Pane::Problems {
            panels::problems::count(context)
        } else {
            0
        };
        let label = if count > 0 {
            format!("{label} ({count})")
        } else {
            (*label).to_owned()
        };
        if widgets::tab_ui(ui, &label, *own == pane).clicked() {
            context.reveal(*own);
        }
    }
}
