use super::aim::{Aim, Aimed};
use super::{options, output};
use crate::base::{Result, bail};
use crate::engine::Engine;
use crate::workflow::search::sweep::{self, Task};

/// A measure under each of many ceilings of one cap
#[derive(clap::Args)]
#[command(
    after_help = "Ceilings are in the cap's own unit, and count from where its own does. clear says whether the flights that it holds down keep\n\
clear of the terrain, and holds whether there are any.\n\nExample:\n  isophon sweep valley --minimise HA --from 400 --to 1400 --steps 11"
)]
pub struct Arguments {
    /// By its name [default: the only one]
    #[arg(long, value_name = "NAME")]
    cap: Option<String>,
    /// The lowest ceiling [default: about half the cap's height]
    #[arg(long, value_name = "HEIGHT", value_parser = options::finite)]
    from: Option<f64>,
    /// The highest
    #[arg(long, value_name = "HEIGHT", value_parser = options::finite)]
    to: Option<f64>,
    /// How many ceilings
    #[arg(long, value_name = "N")]
    steps: Option<usize>,
    #[command(flatten)]
    aim: Aim,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let Aimed {
            study,
            subject,
            goal,
        } = self.aim.open()?;
        let caps = &study.airport(subject.setup.airport)?.caps;
        let cap = match (&self.cap, caps.all_shared()) {
            (Some(name), _) => caps.labelled(name)?,
            (None, [only]) => only,
            (None, []) => bail!("the airport has no cap: import one, or give it with --caps"),
            (None, all) => bail!(
                "say which cap is meant, with --cap: {}",
                Vec::from_iter(all.iter().map(|own| own.name.as_str())).join(", ")
            ),
        };
        let usual = Task::usual(&study, subject, cap, goal)?;
        let task = Task {
            lowest: self.from.unwrap_or(usual.lowest),
            highest: self.to.unwrap_or(usual.highest),
            steps: self.steps.unwrap_or(usual.steps),
            ..usual
        };
        output::inform(format!(
            "the ceiling of “{}” is {} today",
            cap.name, cap.ceiling
        ));
        output::table(&sweep::table(&output::with_progress(|progress| {
            sweep::sweep(&Engine::default(), &study, &task, progress)
        })?))
    }
}
