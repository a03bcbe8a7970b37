//! Tables to standard output; progress, warnings and errors to standard error.

use crate::base::{Problem, Progress, Result, Severity};
use crate::formats::table::Table;
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// A reader that has seen enough, such as `head`, is no failure.
pub fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(
            crate::formats::file::io_problem("written", "standard output".as_ref(), &error),
        ),
        _ => Ok(()),
    }
}

/// Aligned on a terminal, and as CSV elsewhere.
pub fn table(table: &Table) -> Result<()> {
    print(&if std::io::stdout().is_terminal() {
        table.aligned()
    } else {
        table.csv()
    })
}

/// A line on standard error.
pub fn say(text: impl std::fmt::Display) {
    // With standard error closed there is nowhere left to complain.
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// With `error:` or `warning:` before it.
pub fn labelled(problem: &Problem) -> String {
    format!(
        "{}: {problem}",
        match problem.severity {
            Severity::Error => "error",
            Severity::Note => "note",
            Severity::Warning | Severity::Cancelled => "warning",
        }
    )
}

/// A problem on standard error.
pub fn tell(problem: &Problem) {
    say(labelled(problem));
}

/// A plain fact on standard error.
pub fn inform(cause: impl ToString) {
    tell(&Problem::note(cause));
}

pub fn warn(cause: impl ToString) {
    tell(&Problem::warning(cause));
}

pub fn tell_all<'a>(problems: impl IntoIterator<Item = &'a Problem>) {
    for problem in problems {
        tell(problem);
    }
}

pub fn warn_all(causes: impl IntoIterator<Item = impl ToString>) {
    for cause in causes {
        warn(cause);
    }
}

/// Runs `work` under a progress bar, which shows only on a terminal.
pub fn with_progress<T>(work: impl FnOnce(&Progress) -> Result<T>) -> Result<T> {
    let progress = Progress::default();
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        let watched = &progress;
        if std::io::stderr().is_terminal() {
            scope.spawn(move || {
                let bar = indicatif::ProgressBar::new(0);
                if let Ok(style) =
                    indicatif::ProgressStyle::with_template("{wide_bar} {percent:>3} % {msg:20}")
                {
                    bar.set_style(style);
                }
                while ended.recv_timeout(Duration::from_millis(100))
                    == Err(RecvTimeoutError::Timeout)
                {
                    let (done, total) = watched.counts();
                    bar.set_length(total as u64);
                    bar.set_position(done as u64);
                    bar.set_message(watched.time_left().unwrap_or_default());
                }
                bar.finish_and_clear();
            });
        }
        let _running = running;
        work(&progress)
    })
}
