//! The command line: one file per subcommand.

mod aim;
mod airports;
mod check;
mod combine;
mod compare;
mod contours;
mod contributions;
mod convert;
mod demo;
mod designators;
mod event;
mod fetch;
mod filter;
mod flights;
mod gates;
mod grow;
mod history;
mod impact;
mod import;
mod info;
mod levels;
mod list;
mod log;
mod maxima;
mod movement;
mod new;
mod nmplot;
mod optimise;
mod options;
mod output;
mod path;
mod plot;
mod points;
mod profile;
mod ratings;
mod reading;
mod record;
mod routes;
mod run;
mod segments;
mod share;
mod sources;
mod sweep;
mod template;
mod types;
mod validate;
mod values;
mod verify;
mod view;

use crate::base::{Problem, Result};
use crate::formats::protection::Protection;
use clap::{CommandFactory, Parser, Subcommand};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

const EXAMPLES: &str = "\
STUDY is a SANC-TE folder, its zip archive, a .ron study file, `demo` or `valley`.
Tables are aligned on a terminal, and CSV elsewhere. Exit status: 0 done, 1 bad input or failed check, 2 wrong usage.

Examples:
  isophon                                   the window, on the last study or the valley
  isophon check SANCTE_2_0                  every problem of a dataset
  isophon run SANCTE_2_0 --out RESULTS      all its grids
  isophon compare OURS THEIRS               two result folders, the largest disagreement first
  isophon -pi X.GRD default Y.POI           NMPlot's batch call, which writes X.OUT";

/// Aircraft noise: compute, edit, compare and map
#[derive(Parser)]
#[command(name = "isophon", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// Studies, grids or map files to open in the window
    paths: Vec<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    New(new::Arguments),
    Import(import::Arguments),
    Airports(airports::Arguments),
    Fetch(fetch::Arguments),
    Template(template::Arguments),
    Grow(grow::Arguments),
    Ratings(ratings::Arguments),
    List(list::Arguments),
    Demo(demo::Arguments),
    Check(check::Arguments),
    Run(run::Arguments),
    Levels(levels::Arguments),
    Verify(verify::Arguments),
    Sources(sources::Arguments),
    Path(path::Arguments),
    History(history::Arguments),
    Contributions(contributions::Arguments),
    Maxima(maxima::Arguments),
    Segments(segments::Arguments),
    Types(types::Arguments),
    Designators(designators::Arguments),
    Profile(profile::Arguments),
    Event(event::Arguments),
    Info(info::Arguments),
    Points(points::Arguments),
    Contours(contours::Arguments),
    Compare(compare::Arguments),
    Combine(combine::Arguments),
    Convert(convert::Arguments),
    Plot(plot::Arguments),
    Flights(flights::Arguments),
    Log(log::Arguments),
    Routes(routes::Arguments),
    Validate(validate::Arguments),
    Record(record::Arguments),
    Impact(impact::Arguments),
    Optimise(optimise::Arguments),
    Share(share::Arguments),
    Sweep(sweep::Arguments),
    View(view::Arguments),
    /// Print a script that completes commands in a shell
    #[command(
        after_help = "Example:\n  isophon completions bash > ~/.local/share/bash-completion/completions/isophon"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self) -> Result<()> {
        let _inputs = Protection::of_all_read();
        match self {
            Self::New(arguments) => arguments.run(),
            Self::Import(arguments) => arguments.run(),
            Self::Airports(arguments) => arguments.run(),
            Self::Fetch(arguments) => arguments.run(),
            Self::Template(arguments) => arguments.run(),
            Self::Grow(arguments) => arguments.run(),
            Self::Ratings(arguments) => arguments.run(),
            Self::List(arguments) => arguments.run(),
            Self::Demo(arguments) => arguments.run(),
            Self::Check(arguments) => arguments.run(),
            Self::Run(arguments) => arguments.run(),
            Self::Levels(arguments) => arguments.run(),
            Self::Verify(arguments) => arguments.run(),
            Self::Sources(arguments) => arguments.run(),
            Self::Path(arguments) => arguments.run(),
            Self::History(arguments) => arguments.run(),
            Self::Contributions(arguments) => arguments.run(),
            Self::Maxima(arguments) => arguments.run(),
            Self::Segments(arguments) => arguments.run(),
            Self::Types(arguments) => arguments.run(),
            Self::Designators(arguments) => arguments.run(),
            Self::Profile(arguments) => arguments.run(),
            Self::Event(arguments) => arguments.run(),
            Self::Info(arguments) => arguments.run(),
            Self::Points(arguments) => arguments.run(),
            Self::Contours(arguments) => arguments.run(),
            Self::Compare(arguments) => arguments.run(),
            Self::Combine(arguments) => arguments.run(),
            Self::Convert(arguments) => arguments.run(),
            Self::Plot(arguments) => arguments.run(),
            Self::Flights(arguments) => arguments.run(),
            Self::Log(arguments) => arguments.run(),
            Self::Routes(arguments) => arguments.run(),
            Self::Validate(arguments) => arguments.run(),
            Self::Record(arguments) => arguments.run(),
            Self::Impact(arguments) => arguments.run(),
            Self::Optimise(arguments) => arguments.run(),
            Self::Share(arguments) => arguments.run(),
            Self::Sweep(arguments) => arguments.run(),
            Self::View(arguments) => arguments.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "isophon", &mut script);
                output::print(&String::from_utf8_lossy(&script))
            }
        }
    }
}

/// Runs the subcommand, or with none `window` on the paths.
pub fn main(words: Vec<OsString>, window: impl FnOnce(Vec<PathBuf>) -> Result<()>) -> ExitCode {
    let is_batch_call = words
        .get(1)
        .is_some_and(|word| word.eq_ignore_ascii_case("-pi"));
    let outcome = if is_batch_call {
        nmplot::Arguments::try_parse_from(&words[1..]).map(nmplot::Arguments::run)
    } else {
        Arguments::try_parse_from(words).and_then(|Arguments { paths, command }| match command {
            _ if let Err(problem) = crate::noise::InstructionSet::allowed() => Ok(Err(problem)),
            Some(command) => Ok(Problem::catching(|| command.run())),
            None => misspelled(&paths).map_or_else(|| Ok(window(paths.clone())), Err),
        })
    };
    match outcome {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(problem)) => {
            output::tell(&problem);
            ExitCode::from(if problem.kind == crate::base::ProblemKind::Usage {
                2
            } else {
                1
            })
        }
        Err(usage) => {
            // If no one reads the help, there is no one to tell.
            let _ = usage.print();
            ExitCode::from(usage.exit_code() as u8)
        }
    }
}

/// A bare word that is no file is a mistyped command, and should not open the window.
fn misspelled(paths: &[PathBuf]) -> Option<clap::Error> {
    let word = paths
        .first()
        .filter(|path| !crate::workflow::open::exists(path))?
        .to_str()
        .filter(|word| word.chars().all(|c| c.is_ascii_alphabetic() || c == '-'))?;
    Some(Arguments::command().error(
        clap::error::ErrorKind::InvalidSubcommand,
        format!("{word:?} is neither a command nor a file"),
    ))
}
