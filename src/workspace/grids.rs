//! The grids beside the study: opened, kept from the map, or made of others.

use super::maps::Slot;
use super::tasks::Effect;
use super::{Choice, Mode, Urgency, Workspace};
use crate::base::{Problem, Progress, Result, free_name};
use crate::formats::file;
use crate::formats::protection::Protection;
use crate::grid::Grid;
use crate::map::Style;
use crate::workflow::drawings;
use crate::workflow::scene::GridId;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// One of them, and how its contours are drawn over the map.
pub struct OpenGrid {
    pub id: GridId,
    pub grid: Arc<Grid>,
    /// None if it has no file of its own.
    pub path: Option<PathBuf>,
    /// The name that it came with, which may not tell it from another.
    pub(super) own_name: String,
    pub style: Style,
    /// None: those of the map.
    pub levels: Option<Vec<f64>>,
    pub overlay: Slot,
    _input: Protection,
}

impl OpenGrid {
    /// Whether it has the same nodes and values, with no data in the same places.
    pub(super) fn is_same_as(&self, other: &Grid) -> bool {
        let bits = |value: &f32| value.to_bits();
        self.grid.lattice == other.lattice
            && self
                .grid
                .values
                .iter()
                .map(bits)
                .eq(other.values.iter().map(bits))
    }
}

impl Workspace {
    /// None once it is closed.
    pub fn grid(&self, id: GridId) -> Option<&OpenGrid> {
        self.grids.iter().find(|open| open.id == id)
    }

    /// What was assumed to lay the grids in view over the airport.
    pub fn doubts_about_places(&self) -> Vec<Problem> {
        let Some(airport) = self.airport() else {
            return Vec::new();
        };
        let doubt = |open: &OpenGrid| {
            let choice = Choice::Grid(open.id);
            let slot = if self.maps.a.choice == choice {
                &self.maps.a
            } else if self.maps.is_comparing() && self.maps.b.choice == choice {
                &self.maps.b
            } else {
                &open.overlay
            };
            drawings::doubt_about_place(&slot.latest()?.grid, airport)
        };
        self.grids.iter().filter_map(doubt).collect()
    }

    fn has_grid_named(&self, name: &str) -> bool {
        self.grids.iter().any(|open| open.grid.info.name == name)
    }

    /// `own` with the name of its folder, unless another grid is called so.
    fn name_by_folder(&self, own: &str, path: Option<&Path>) -> Option<String> {
        let mut folders = path?.ancestors().skip(1).map(file::name);
        let folder = folders.find(|folder| !folder.ends_with("GRD"))?;
        Some(format!("{own} ({folder})")).filter(|name| !self.has_grid_named(name))
    }

    /// A file that is open already is replaced.
    pub(super) fn add_grid(&mut self, mut grid: Arc<Grid>, path: Option<PathBuf>) -> GridId {
        let whole = |path: &Option<PathBuf>| {
            path.as_ref()
                .and_then(|path| std::path::absolute(path).ok())
        };
        self.grids
            .retain(|open| path.is_none() || whole(&open.path) != whole(&path));
        let own = grid.info.name.clone();
        // Two programs' grids often have one name, and only their folders tell them apart.
        if let Some(n) = self.grids.iter().position(|open| open.own_name == own) {
            if self.grids[n].grid.info.name == own
                && let Some(name) = self.name_by_folder(&own, self.grids[n].path.as_deref())
            {
                Arc::make_mut(&mut self.grids[n].grid).info.name = name;
            }
            let by_folder = self.name_by_folder(&own, path.as_deref());
            let name =
                by_folder.unwrap_or_else(|| free_name(&own, |name| self.has_grid_named(name)));
            Arc::make_mut(&mut grid).info.name = name;
        }
        self.last_grid += 1;
        let id = GridId(self.last_grid);
        self.grids.push(OpenGrid {
            id,
            grid,
            own_name: own,
            _input: Protection::of(path.clone()),
            path,
            style: Style::overlay(self.grids.len()),
            levels: None,
            overlay: Slot::showing(Choice::Grid(id)),
        });
        id
    }

    pub(super) fn style_grid(&mut self, id: GridId, style: Style, levels: Option<Vec<f64>>) {
        if let Some(open) = self.grids.iter_mut().find(|open| open.id == id) {
            open.style = style;
            open.levels = levels;
        }
    }

    pub(super) fn keep_map(&mut self) {
        let Some(map) = self.maps.current() else {
            return;
        };
        let mut grid = Grid::clone(&map.grid);
        grid.info.name = format!(
            "{} ({})",
            grid.info.name,
            grid.info.noted("ground").unwrap_or("kept")
        );
        let kept = Choice::Grid(self.add_grid(Arc::new(grid), None));
        self.tell(
            &format!(
                "Kept as {}: it is map B in any comparison",
                self.label_of(&kept)
            ),
            Vec::new(),
        );
        self.maps.b.choice = kept;
        self.maps.is_b_chosen = true;
    }

    /// Computes a grid in the pool, and shows it.
    pub(super) fn make_grid(
        &mut self,
        make: impl FnOnce(&Progress) -> Result<Grid> + Send + 'static,
    ) {
        self.task(
            "Combining grids",
            Urgency::Prompt,
            Effect::Reads,
            move |progress| {
                let grid = make(progress)?;
                Ok(|workspace: &mut Self| {
                    workspace.tell(
                        "",
                        grid.info.warnings.iter().map(Problem::warning).collect(),
                    );
                    let id = workspace.add_grid(Arc::new(grid), None);
                    workspace.show_on_map(Choice::Grid(id));
                    workspace.compare(Mode::Single);
                })
            },
        );
    }
}
