use super::options::Flying;
use super::{options, output};
use crate::base::{Result, ensure};
use crate::engine::{Judge, verify_with};
use crate::formats::table::{Cell, Table};
use std::path::PathBuf;

/// Hold the fast engine against the reference engine, at seeded random nodes
#[derive(clap::Args)]
#[command(
    after_help = "Nodes count from 30 dB up and from 50 m off the flight path. The limits for p99 and max are 0.1 and 0.5 dB for LAE and Leq,\n\
    0.3 and 1 dB for LAmax, and twice that at the `hidden` nodes behind terrain. By Doc 29 every node counts, and the limits are 0.05 and 0.2 dB.\n\nExample:\n  isophon verify demo --only XP001D02 --nodes 1000"
)]
pub struct Arguments {
    study: Option<PathBuf>,
    /// Results by their name, or by its beginning
    #[arg(long, num_args = 1.., value_name = "NAME")]
    only: Vec<String>,
    /// How many nodes to draw
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    nodes: u32,
    /// For recorded flights: use the reference engine however long it takes
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    flying: Flying,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let study = self.flying.study(self.study.as_deref())?;
        let engine = options::engine();
        let plans = self.flying.plans(&engine, &study, &self.only)?;
        ensure!(
            plans.iter().all(|plan| plan.rule.is_level()),
            "the tolerances are for levels, and this metric counts events"
        );
        let mut table = Table::new([
            "grid", "nodes", "p99", "max", "hidden", "worst_x", "worst_y", "passes",
        ]);
        let mut failed = Vec::new();
        let mut compared = 0;
        for plans in plans.chunk_by(|a, b| a.lattice == b.lattice) {
            for (plan, own) in plans.iter().zip(output::with_progress(|progress| {
                verify_with(
                    &engine,
                    plans,
                    self.nodes as usize,
                    self.exact.then_some(Judge::Reference),
                    progress,
                )
            })?) {
                let errors = [
                    Cell::count(own.nodes),
                    Cell::Number(own.p99_db, 3),
                    Cell::Number(own.max_db, 3),
                    Cell::count(own.hidden),
                ];
                table.push(
                    [
                        &[Cell::text(&plan.info.name)][..],
                        &errors,
                        &[
                            Cell::metres(own.worst_at.x),
                            Cell::metres(own.worst_at.y),
                            Cell::text(own.passes),
                        ],
                    ]
                    .concat(),
                );
                compared += own.nodes;
                if own.judge == Judge::Fast {
                    output::inform(format!(
                        "{} was held against its flights one by one in the fast engine: --exact takes the reference engine",
                        plan.info.name
                    ));
                }
                if own.nodes == 0 {
                    output::warn(format!(
                        "no node of {} counts: all are under 30 dB or next to the path",
                        plan.info.name
                    ));
                }
                if !own.passes {
                    failed.push(plan.info.name.clone());
                }
            }
        }
        output::table(&table)?;
        ensure!(
            compared > 0,
            "nothing was verified: draw more nodes with --nodes"
        );
        ensure!(
            failed.is_empty(),
            "the fast engine misses its tolerances in {}",
            failed.join(", ")
        );
        self.flying.finish()
    }
}
