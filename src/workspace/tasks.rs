//! Work that the user has started, and whose outcome changes the workspace.

use super::{Build, Command, Event, Job, Same, Topic, Urgency, Workspace};
use crate::base::{Problem, Progress, Result};
use crate::formats::file;
use crate::study::{Draft, Setup};
use crate::workflow::import::{Import, Role};
use std::sync::Arc;

/// What to do with the workspace once work in the pool has ended.
type Then = Box<dyn FnOnce(&mut Workspace) + Send>;

/// What a task leaves behind, and so what a cancellation means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    /// Nothing but its outcome, which is dropped if it is cancelled.
    Reads,
    /// Files. It is followed to its end, so that the user learns whether they were written.
    Writes,
}

struct Task {
    title: String,
    effect: Effect,
    job: Job<Then>,
}

#[derive(Default)]
pub(super) struct Tasks {
    running: Vec<Task>,
    quits_after_writing: bool,
}

impl Tasks {
    pub fn is_empty(&self) -> bool {
        self.running.is_empty()
    }

    fn writing(&self) -> impl Iterator<Item = &Task> {
        self.running
            .iter()
            .filter(|task| task.effect == Effect::Writes)
    }
}

impl Workspace {
    /// Runs work in the pool, and then what it returns. A failure is shown.
    pub(super) fn task<F: FnOnce(&mut Self) + Send + 'static>(
        &mut self,
        title: &str,
        urgency: Urgency,
        effect: Effect,
        work: impl FnOnce(&Progress) -> Result<F> + Send + 'static,
    ) {
        let job = self.workers.spawn(title, urgency, |progress| {
            work(progress).map(|then| Box::new(then) as Then)
        });
        self.tasks.running.push(Task {
            title: title.to_owned(),
            effect,
            job,
        });
    }

    pub(super) fn finish_tasks(&mut self) {
        for task in std::mem::take(&mut self.tasks.running) {
            if task.effect == Effect::Reads && task.job.progress.is_cancelled() {
                continue;
            }
            match task.job.poll() {
                None => self.tasks.running.push(task),
                Some(Ok(then)) => then(self),
                Some(Err(problem)) => {
                    // The user must get to read why a file was not written.
                    self.tasks.quits_after_writing &= !problem.is_error();
                    self.report(problem);
                }
            }
        }
        if self.tasks.quits_after_writing && self.tasks.writing().next().is_none() {
            self.tasks.quits_after_writing = false;
            self.quit();
        }
    }

    /// Builds a draft in the pool, and takes it as one edit.
    pub(super) fn build(&mut self, done: String, build: Build, then: Vec<Command>) {
        let Some(setup) = self.setup else { return };
        self.build_on(setup, done, build, then);
    }

    fn build_on(&mut self, setup: Setup, done: String, build: Build, then: Vec<Command>) {
        let study = Same::of(self.study());
        let document = Same::of(&self.document.identity);
        let mut draft = Draft::new(&study, setup);
        let title = if done.starts_with("Imported") {
            "Importing"
        } else {
            "Working"
        };
        self.task(title, Urgency::Prompt, Effect::Reads, move |progress| {
            build(&mut draft, progress)?;
            Ok(move |workspace: &mut Self| {
                if document != Same::of(&workspace.document.identity) {
                    return workspace.report(Problem::warning(
                        "an import was dropped, since its study was closed",
                    ));
                }
                if study != Same::of(workspace.study()) {
                    // Taking the draft would undo the edits that were made in the meantime.
                    return workspace.build_on(setup, done, build, then);
                }
                workspace.show_present();
                match workspace.take_draft(draft, &done) {
                    Ok(()) => workspace.apply_all(then),
                    Err(problem) => workspace.report(problem),
                }
            })
        });
    }

    pub(super) fn import(&mut self, mut import: Import) {
        import.scenario = self.scenario().and_then(|subject| subject.scenario());
        import.anp = Some(crate::workflow::anp::AnpLibrary::clone(&self.anp));
        match import.role {
            Role::Measured if self.recorded().is_some() => {
                self.events.push(Event::Attend(Topic::Measured))
            }
            Role::Points | Role::Measured => self.events.push(Event::Attend(Topic::Points)),
            Role::Population => self.events.push(Event::Attend(Topic::People)),
            _ => {}
        }
        let done = format!("Imported {}", file::name(&import.paths[0]));
        self.build(
            done,
            Arc::new(move |draft, progress| import.run(draft, progress)),
            Vec::new(),
        );
    }

    pub(super) fn quit(&mut self) {
        let writing: Vec<String> = self
            .tasks
            .writing()
            .map(|task| task.title.clone())
            .collect();
        if writing.is_empty() {
            self.unless_unsaved(vec![Command::Close]);
        } else {
            self.events.push(Event::AskAboutWriting(writing));
        }
    }

    pub(super) fn quit_after_writing(&mut self, stop: bool) {
        self.tasks.quits_after_writing = true;
        if stop {
            for task in self.tasks.writing() {
                task.job.progress.cancel();
            }
        }
    }
}
