//! The panels and the drawer's views, and what each remembers.

mod anp_plots;
mod anp_types;
mod ceiling;
mod checklist;
mod compare;
mod consequences;
mod contributions;
mod designators;
mod details;
mod folders;
mod instant;
pub mod layers;
mod level_time;
mod log;
mod loudest;
mod maxima;
mod people;
mod points;
pub mod problems;
mod procedures;
mod profile;
mod profile_table;

mod quieter;
mod segment_terms;
mod segments;
mod source;
mod steps;
mod traffic;
mod traffic_matrix;
pub mod tree;
mod variants;
mod verdict;

use super::context::Context;
use super::pane::{Page, Pane};
use super::widgets;
use crate::map::tokens::space;
use egui::Ui;

/// What each panel remembers between frames.
#[derive(Default)]
pub struct Panels {
    pub tree: tree::Tree,
    pub people: people::People,
    profile: profile::ProfilePanel,
    level_time: level_time::LevelTime,
    contributions: contributions::Contributions,
    source: source::SourceView,
    procedures: procedures::Procedures,
    anp_types: anp_types::AnpTypes,
    designators: designators::Designators,
    points: points::Points,
    folders: folders::Folders,
    variants: variants::Variants,
    log: log::LogViews,
    quieter: quieter::Quieter,
}

impl Panels {
    /// Draws one view of the drawer. Its own controls go into `bar`.
    pub fn pane_ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context, pane: Pane) {
        match pane {
            Pane::Segments => segments::ui(ui, bar, context),
            Pane::Height
            | Pane::Speed
            | Pane::State
            | Pane::Power
            | Pane::Steps
            | Pane::ProfileTable => self.profile.ui(ui, bar, context, pane),
            Pane::History | Pane::Spectrum | Pane::Terms | Pane::Section => {
                self.level_time.ui(ui, bar, context, pane)
            }
            Pane::Shares | Pane::Maxima => self.contributions.ui(ui, bar, context, pane),
            Pane::Areas => compare::areas_ui(ui, bar, context),
            Pane::Places => self.points.ui(ui, bar, context),
            Pane::ByRoute | Pane::ByHour if context.recorded().is_none() => {
                traffic::ui(ui, bar, context, pane)
            }
            Pane::ByRoute | Pane::ByHour | Pane::Flights | Pane::Passed | Pane::Measured => {
                self.log.ui(ui, bar, context, pane)
            }
            Pane::BetterRoute | Pane::ShareOut | Pane::Sweep => {
                self.quieter.ui(ui, bar, context, pane)
            }
            Pane::Summary => compare::summary_ui(ui, bar, context),
            Pane::ComparedPlaces => compare::places_ui(ui, bar, context),
            Pane::Folders => self.folders.ui(ui, bar, context),
            Pane::Variants => self.variants.ui(ui, bar, context),
            Pane::Towns | Pane::Index | Pane::Limits | Pane::Levels => {
                people::table_ui(ui, bar, context, pane)
            }
            Pane::Sound => self.source.ui(ui, bar, context),
            Pane::Procedures => self.procedures.ui(ui, bar, context),
            Pane::AnpTypes => self.anp_types.ui(ui, bar, context),
            Pane::Designators => self.designators.ui(ui, bar, context),
            Pane::Problems => problems::ui(ui, context),
            Pane::Jobs => problems::jobs_ui(ui, context),
        }
    }

    /// The inspector, which under Traffic shares its place with the recorded flights.
    pub fn inspector_ui(&mut self, ui: &mut Ui, context: &mut Context) {
        ui.add_space(space::GAP);
        let layout = &mut context.shell.layout;
        if layout.page == Page::Traffic {
            widgets::padded(ui, |ui| {
                ui.horizontal(|ui| {
                    ui.spacing_mut().item_spacing.x = space::TIGHT;
                    widgets::tabs_ui(
                        ui,
                        &mut layout.shows_recorded,
                        &[(false, "Selection"), (true, "Recorded flights")],
                    );
                });
            });
            if layout.shows_recorded {
                return widgets::scrolling(ui, |ui| {
                    widgets::padded(ui, |ui| log::side_ui(ui, context))
                });
            }
        }
        checklist::ui(ui, context);
        details::ui(ui, context);
    }
}
