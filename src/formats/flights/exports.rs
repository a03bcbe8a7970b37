//! Goes through what any number of files hold, with no more than a few blocks of them in memory.

use super::blocks::{Block, Blocks};
use super::clock;
use super::{Export, parse, table};
use crate::base::{Problem, Progress, Result};
use crate::crs::StatedCrs;
use crate::formats::choices::DateOrder;
use crate::formats::choices::{Choices, Column, Read};
use crate::formats::source::Source;
use crate::formats::unit::Unit;
use crate::formats::{file, text};
use rayon::prelude::*;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// So many small files, or blocks, are parsed side by side.
const FILES_AT_ONCE: usize = 64;
const BLOCKS_AT_ONCE: usize = 4;

/// Takes an export with the place of its file, and says whether more are wanted.
pub type Visit<'a> = dyn FnMut(usize, Read<Export>) -> Result<ControlFlow<()>> + 'a;

/// The steps of progress that reading so many bytes makes.
pub fn steps_of(bytes: u64) -> usize {
    (bytes >> 10) as usize
}

fn read_whole(path: &Path, choices: &Choices) -> Result<Read<Export>> {
    let name = file::stem(&Source::beside(path).companion_path("flight"));
    Source::read(path)?.table(choices, |text, choices| parse(text, &name, choices))
}

fn read_block(block: &Block, choices: &Choices) -> Result<Read<Export>> {
    table::read(&text::decode(&block.bytes), choices).map_err(|problem| block.placed(problem))
}

/// The order of day and month, which one block may be too short to tell.
fn date_order(path: &Path, choices: &Choices, progress: &Progress) -> Result<Option<DateOrder>> {
    let mut dates: Vec<String> = Vec::new();
    let mut blocks = Blocks::open(path, choices)?;
    let is_telling = |date: &String| {
        [DateOrder::DayFirst, DateOrder::MonthFirst]
            .iter()
            .any(|order| clock::parse(date, *order).is_none())
    };
    while !dates.iter().any(is_telling)
        && let Some(blocks) = &mut blocks
        && let Some(block) = blocks.next_block()?
    {
        progress.checkpoint()?;
        dates.extend(read_block(&block, choices)?.content.table.doubtful_dates);
    }
    Ok(clock::date_order(&dates))
}

/// The choices under which all blocks of a file are read as its first one was.
fn following(first: &Read<Export>, mut choices: Choices) -> Choices {
    for column in &first.taken.columns {
        match column.role {
            Column::Flight => drop(choices.titles.insert(column.role, column.title.clone())),
            Column::Time => drop(
                choices
                    .units
                    .insert(column.role, column.unit.unwrap_or(Unit::Seconds)),
            ),
            _ => {}
        }
    }
    choices
}

/// A table that is read in blocks.
struct LargeTable<'a> {
    path: &'a Path,
    blocks: Blocks,
    progress: &'a Progress,
}

impl LargeTable<'_> {
    fn next_blocks(&mut self) -> Result<Vec<Block>> {
        std::iter::from_fn(|| self.blocks.next_block().transpose())
            .take(BLOCKS_AT_ONCE)
            .collect()
    }

    fn visit(
        mut self,
        choices: &Choices,
        visit: &mut dyn FnMut(Read<Export>) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let nothing = || Problem::error("there is no position with a time in the file");
        let block = self.blocks.next_block()?.ok_or_else(nothing)?;
        let mut choices = choices.clone();
        let mut first = read_block(&block, &choices)?;
        if !first.content.table.doubtful_dates.is_empty() {
            choices.date_order = date_order(self.path, &choices, self.progress)?;
            first = read_block(&block, &choices)?;
        }
        if first.found.stated == StatedCrs::Absent {
            first.found.stated = Source::beside(self.path).stated_system()?;
        }
        let choices = following(&first, choices);
        let Export { unit, datum, .. } = first.content;
        let stated = first.found.stated.clone();
        let name = file::stem(&Source::beside(self.path).companion_path("flight"));
        let size = file::size(self.path);
        let mut steps_done = 0;
        let mut has_flights = false;
        let mut reads = vec![first];
        let mut blocks = self.next_blocks()?;
        while !reads.is_empty() {
            for mut read in reads {
                read.content.settle(&name);
                read.content.unit = unit;
                read.content.datum = datum;
                read.found.stated = stated.clone();
                has_flights |= !read.content.recordings.is_empty();
                if visit(read)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            self.progress.checkpoint()?;
            let parse_all = || {
                blocks
                    .par_iter()
                    .map(|block| read_block(block, &choices))
                    .collect::<Vec<_>>()
            };
            let (parsed, later) = rayon::join(parse_all, || self.next_blocks());
            reads = parsed.into_iter().collect::<Result<_>>()?;
            blocks = later?;
            let steps = steps_of(self.blocks.bytes_read(size));
            self.progress.advance(steps - steps_done);
            steps_done = steps;
        }
        if has_flights {
            Ok(ControlFlow::Continue(()))
        } else {
            Err(nothing())
        }
    }
}

/// Visits the exports of these files in their order. A large table makes many.
pub fn each(
    paths: &[PathBuf],
    choices: &Choices,
    progress: &Progress,
    visit: &mut Visit,
) -> Result<()> {
    let files: Vec<(usize, bool)> = paths
        .iter()
        .map(|path| Blocks::suit(path))
        .enumerate()
        .collect();
    let runs = files.chunk_by(|(_, is_large), (_, is_next_large)| !is_large && !is_next_large);
    for some in runs.flat_map(|run| run.chunks(FILES_AT_ONCE)) {
        progress.checkpoint()?;
        let (first, is_large) = some[0];
        let path = &paths[first];
        let in_file = |problem: Problem| problem.in_file(path.display());
        if is_large && let Some(blocks) = Blocks::open(path, choices).map_err(in_file)? {
            let table = LargeTable {
                path,
                blocks,
                progress,
            };
            if table
                .visit(choices, &mut |read| visit(first, read))
                .map_err(in_file)?
                .is_break()
            {
                return Ok(());
            }
            continue;
        }
        let reads: Vec<_> = some
            .par_iter()
            .map(|(n, _)| read_whole(&paths[*n], choices))
            .collect();
        for ((n, _), read) in some.iter().zip(reads) {
            progress.advance(steps_of(file::size(&paths[*n])));
            if visit(*n, read?)?.is_break() {
                return Ok(());
            }
        }
    }
    Ok(())
}
