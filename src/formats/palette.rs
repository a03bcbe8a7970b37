//! A user's colours for levels: a table, or a colour map that QGIS has exported.

use super::text::{self, excerpt};
use crate::base::{Problem, Result, ensure};

/// The colour from one level up to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub from_db: f64,
    pub rgb: [u8; 3],
}

fn rgb(cells: &[&str]) -> Option<[u8; 3]> {
    let hex = cells.first()?.trim_start_matches('#');
    if hex.len() == 6 {
        let [_, red, green, blue] = u32::from_str_radix(hex, 16).ok()?.to_be_bytes();
        return Some([red, green, blue]);
    }
    let channel = |n: usize| cells.get(n)?.parse().ok();
    Some([channel(0)?, channel(1)?, channel(2)?])
}

/// Each line has a level, and then `#RRGGBB` or red, green and blue from 0 to 255. The steps come back ascending.
pub fn read(text: &str) -> Result<Vec<Step>> {
    let mut steps = Vec::new();
    for (line, content) in text::lines(text) {
        let separators: &[char] = if content.contains([';', '\t']) {
            &[';', '\t']
        } else {
            &[',', ' ']
        };
        let mut cells: Vec<&str> = content
            .split(separators)
            .map(|cell| cell.trim().trim_matches('"'))
            .filter(|cell| !cell.is_empty())
            .collect();
        if cells.len() == 2 && cells[0].starts_with('#') && rgb(&cells).is_some() {
            cells.swap(0, 1);
        }
        let level = cells
            .first()
            .and_then(|cell| text::number(&cell.replace(',', ".")));
        // Titles and comments stand above the first step.
        if cells.is_empty() || (level.is_none() && (steps.is_empty() || content.starts_with('#'))) {
            ensure!(
                !content.contains("INTERPOLATION:DISCRETE"),
                "QGIS's discrete classes end at their values: export the map as linear or exact, with each class's lowest level"
            );
            continue;
        }
        let Some((from_db, rgb)) = level.zip(rgb(&cells[1..])) else {
            return Err(Problem::error(format!(
                "give a level and its colour, such as 55,#F3C683, unlike {}",
                excerpt(content)
            ))
            .at_line(line));
        };
        steps.push(Step { from_db, rgb });
    }
    steps.sort_by(|a, b| a.from_db.total_cmp(&b.from_db));
    ensure!(
        (1..=60).contains(&steps.len()),
        "a palette has between 1 and 60 lines such as 55,#F3C683"
    );
    Ok(steps)
}
