//! Keeps unsaved work on disk, so that a crash loses no more than a moment of it.

use super::document::Document;
use super::live::{Same, Workers};
use crate::base::{Problem, Result};
use crate::engine::{Job, Urgency};
use crate::formats::{file, study_file};
use crate::study::Study;
use std::fs::File;
use std::path::{Path, PathBuf};

const EVERY_S: f64 = 1.0;
const STUDY: &str = "study.ron";
/// Holds the path that the study was last saved under.
const ORIGIN: &str = "origin.txt";
const LOCK: &str = "lock";

pub struct Recovery {
    root: Option<PathBuf>,
    /// This window's folder, and the lock that tells other windows that it is alive.
    own: Option<(PathBuf, File)>,
    written: Option<Same<Study>>,
    job: Option<Job<()>>,
    last_s: f64,
}

/// The folder of a window that did not close.
pub struct LeftBehind(PathBuf);

impl LeftBehind {
    pub fn origin(&self) -> Option<PathBuf> {
        std::fs::read_to_string(self.0.join(ORIGIN)).ok().filter(|path| !path.is_empty()).map(PathBuf::from)
    }

    pub fn open(&self) -> Result<Document> {
        let study = study_file::open(&self.0.join(STUDY)).map_err(|problem| Problem {
            cause: format!(
                "{}. Go on from the study as you last saved it, and discard this copy at the next start",
                problem.cause
            ),
            ..problem
        })?;
        Ok(Document { saved: None, path: self.origin(), ..Document::of(study) })
    }

    pub fn discard(self) {
        // What cannot be removed is offered again, which harms nothing.
        let _ = std::fs::remove_dir_all(self.0);
    }
}

fn locked(folder: &Path) -> Option<File> {
    File::create(folder.join(LOCK)).ok().filter(|file| file.try_lock().is_ok())
}

impl Recovery {
    pub fn new(home: Option<PathBuf>) -> Self {
        Self {
            root: home.map(|home| home.join("recovery")),
            own: None,
            written: None,
            job: None,
            last_s: f64::NEG_INFINITY,
        }
    }

    pub fn left_behind(&self) -> Option<LeftBehind> {
        let folders = std::fs::read_dir(self.root.as_ref()?).ok()?.flatten().map(|entry| entry.path());
        folders.filter(|folder| folder.join(STUDY).is_file() && locked(folder).is_some()).max().map(LeftBehind)
    }

    /// Goes on in the recovered folder, so that the work is never without a copy.
    pub fn adopt(&mut self, left: LeftBehind) {
        self.close();
        self.own = locked(&left.0).map(|lock| (left.0, lock));
    }

    /// An error means that unsaved work is not safe.
    pub fn keep_up(&mut self, ctx: &egui::Context, workers: &Workers, document: &Document) -> Result<()> {
        if let Some(job) = &self.job {
            let Some(outcome) = job.poll() else { return Ok(()) };
            self.job = None;
            outcome?;
        }
        let (study, now_s) = (Same::of(document.history.study()), ctx.input(|input| input.time));
        if !document.is_changed() {
            self.close();
        } else if self.written.as_ref() == Some(&study) {
        } else if now_s < self.last_s + EVERY_S {
            ctx.request_repaint_after_secs((self.last_s + EVERY_S - now_s) as f32);
        } else if let Some(root) = &self.root {
            (self.written, self.last_s) = (Some(study.clone()), now_s);
            if self.own.is_none() {
                let folder = root.join(format!("{}-{}", jiff::Timestamp::now().as_millisecond(), std::process::id()));
                std::fs::create_dir_all(&folder).map_err(|error| file::io_problem("written", &folder, &error))?;
                self.own = locked(&folder).map(|lock| (folder, lock));
            }
            let origin = document.path.as_ref().map_or_else(String::new, |path| path.to_string_lossy().into_owned());
            let write = |folder: PathBuf| {
                move |_: &_| {
                    file::save(&folder.join(ORIGIN), origin.as_bytes())
                        .and_then(|()| study_file::save(&folder.join(STUDY), &study))
                }
            };
            self.job = self.own.as_ref().map(|(folder, _)| workers.spawn("", Urgency::Prompt, write(folder.clone())));
        }
        Ok(())
    }

    /// The work is saved or given up.
    pub fn close(&mut self) {
        self.written = None;
        if let Some((folder, lock)) = self.own.take() {
            drop(lock);
            LeftBehind(folder).discard();
        }
    }
}
