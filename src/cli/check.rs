use super::options::Flying;
use super::output;
use crate::base::{Result, ensure};
use crate::engine::Engine;
use std::path::PathBuf;

/// List every problem of a study at once, with file and line
#[derive(clap::Args)]
#[command(
    after_help = "Warnings, the implausible flights among them, leave the exit status at 0.\n\nExample:\n  isophon check SANCTE_2_0"
)]
pub struct Arguments {
    study: Option<PathBuf>,
    #[command(flatten)]
    flying: Flying,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        self.flying.refuse_metric("check")?;
        let (study, mut problems) = self.flying.open(self.study.as_deref())?;
        let remarks = output::with_progress(|progress| {
            crate::workflow::check::flights(&Engine::default(), &study, progress)
        })?;
        problems.extend(remarks.into_iter().map(|remark| remark.problem));
        problems.sort_by_key(|problem| problem.severity);
        let errors = problems.iter().filter(|problem| problem.is_error()).count();
        let counted = |count: usize, what: &str| {
            format!("{count} {what}{}", if count == 1 { "" } else { "s" })
        };
        let (combinations, scenarios) = study.airports.iter().fold((0, 0), |(c, s), airport| {
            (c + airport.combinations.len(), s + airport.scenarios.len())
        });
        let content = [
            (study.airports.len(), "site"),
            (combinations, "combination"),
            (scenarios, "scenario"),
        ]
        .map(|(count, what)| counted(count, what))
        .join(", ");
        output::print(
            &problems
                .iter()
                .map(|problem| output::labelled(problem) + "\n")
                .collect::<String>(),
        )?;
        ensure!(
            errors == 0,
            "the check failed: {} and {}",
            counted(errors, "error"),
            counted(problems.len() - errors, "warning")
        );
        output::print(&format!(
            "{content}: {}\n",
            if problems.is_empty() {
                "all is sound".to_owned()
            } else {
                format!("sound, with {}", counted(problems.len(), "warning"))
            }
        ))
    }
}
