//! Asks where to write, in which format, and with which options.

use super::path::{self, Browser, Picking};
use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::base::{Problem, Progress, Result, ensure};
use crate::formats::nmgf::{Author, Encoding};
use crate::formats::{file, protection};
use crate::map::Lines;
use crate::workspace::{Command, Job, Urgency};
use egui::Ui;
use std::path::{Path, PathBuf};

type Formats = &'static [(&'static str, &'static str)];
type Action = Box<dyn FnOnce(PathBuf, Options) -> Command>;
/// What the format of a path cannot keep.
type Losses = Box<dyn Fn(&Path) -> Vec<String>>;

/// What the user has chosen beside the path.
#[derive(Clone)]
pub struct Options {
    pub title: String,
    pub fixed_scale: Option<f64>,
    pub pixels: [u32; 2],
    pub author: Author,
    pub prefix: Option<String>,
    pub encoding: Encoding,
    /// None where no lines are written.
    pub lines: Option<Lines>,
}

/// One export's dialog. It is built up in steps, and then shown.
pub struct Export {
    title: String,
    typed: String,
    /// None for a folder.
    formats: Formats,
    options: Options,
    /// For a picture: whether it has a scale.
    picture: Option<bool>,
    /// For NMGF: whether the files take a program prefix.
    signed: Option<bool>,
    /// What makes the result doubtful, or differ from its dataset.
    caveats: Vec<Problem>,
    /// The search for those, while it runs.
    checking: Option<Job<Vec<String>>>,
    losses: Option<Losses>,
    browser: Option<Browser>,
    action: Option<Action>,
    /// Saving a study may replace the file that it came from. No export may replace an input.
    is_saving: bool,
}

impl Export {
    fn doing(context: &Context, title: &str, name: &str, formats: Formats, action: Action) -> Self {
        let folder = context
            .shell
            .preferences
            .export_folder
            .clone()
            .filter(|folder| folder.is_dir())
            .or_else(|| std::env::current_dir().ok())
            .unwrap_or_default();
        let name = file::safe_name(name)
            + &formats
                .first()
                .map_or_else(String::new, |(_, extension)| format!(".{extension}"));
        let options = Options {
            title: String::new(),
            fixed_scale: None,
            pixels: [2400, 1600],
            author: context.shell.preferences.author.clone(),
            prefix: None,
            encoding: Encoding::Ascii,
            lines: None,
        };
        Self {
            title: title.to_owned(),
            typed: folder.join(name).display().to_string(),
            formats,
            options,
            picture: None,
            signed: None,
            caveats: Vec::new(),
            checking: None,
            losses: None,
            browser: None,
            action: Some(action),
            is_saving: false,
        }
    }

    /// `write` runs in the pool, once the user has chosen. With no formats, the path is a folder's.
    pub fn new(
        context: &Context,
        title: &str,
        name: &str,
        formats: Formats,
        write: impl FnOnce(&Path, &Options, &Progress) -> Result<Vec<Problem>> + Send + 'static,
    ) -> Self {
        let action = |path: PathBuf, options: Options| Command::Export {
            path: path.clone(),
            write: Box::new(move |progress| write(&path, &options, progress)),
        };
        Self::doing(context, title, name, formats, Box::new(action))
    }

    /// Asks where to save the study. `then` follows once it is saved.
    pub fn saving(context: &Context, then: Vec<Command>) -> Self {
        let action = Box::new(|path, _| Command::Save {
            path: Some(path),
            then,
        });
        let mut export = Self::doing(
            context,
            "Save the study",
            &context.study().title,
            &[("Isophon study", "ron")],
            action,
        );
        if let Some(path) = &context.document.path {
            export.typed = path.display().to_string();
        }
        Self {
            is_saving: true,
            ..export
        }
    }

    /// Offers a title and a size, and for a map a scale.
    pub fn for_picture(self, title: String, with_scale: bool) -> Self {
        Self {
            options: Options {
                title,
                ..self.options
            },
            picture: Some(with_scale),
            ..self
        }
    }

    /// Offers NMGF's encoding and author, and for a run the program's prefix.
    pub fn signed(self, with_prefix: bool) -> Self {
        Self {
            signed: Some(with_prefix),
            ..self
        }
    }

    /// Offers to smooth the lines.
    pub fn for_lines(mut self) -> Self {
        self.options.lines = Some(Lines::Exact);
        self
    }

    /// Shows what makes the result doubtful.
    pub fn with_caveats(self, caveats: Vec<String>) -> Self {
        Self {
            caveats: caveats.into_iter().map(Problem::warning).collect(),
            ..self
        }
    }

    /// For caveats that take time to find. Nothing can be written until they are shown.
    pub fn checking(
        self,
        context: &Context,
        find: impl FnOnce() -> Result<Vec<String>> + Send + 'static,
    ) -> Self {
        Self {
            checking: Some(context.workers.spawn("", Urgency::Prompt, |_| find())),
            ..self
        }
    }

    /// Shows what the chosen format cannot keep.
    pub fn with_losses(self, losses: impl Fn(&Path) -> Vec<String> + 'static) -> Self {
        Self {
            losses: Some(Box::new(losses)),
            ..self
        }
    }

    fn caveats_ui(&mut self, ui: &mut Ui) {
        if let Some(outcome) = self.checking.as_ref().and_then(Job::poll) {
            self.checking = None;
            match outcome {
                Ok(caveats) => self
                    .caveats
                    .extend(caveats.into_iter().map(Problem::warning)),
                Err(problem) => self.caveats.push(problem),
            }
        }
        if self.checking.is_some() {
            widgets::hint(ui, "Checking the results…");
        }
        if !self.caveats.is_empty() {
            widgets::section(ui, "Before you pass this on");
            egui::ScrollArea::vertical()
                .max_height(6.0 * crate::map::tokens::size::ROW)
                .show(ui, |ui| {
                    for caveat in &self.caveats {
                        widgets::problem_ui(ui, caveat);
                    }
                });
        }
        for loss in self.losses.iter().flat_map(|losses| losses(&self.path())) {
            widgets::problem_ui(ui, &Problem::warning(loss));
        }
    }

    /// Opens the dialog.
    pub fn show(mut self, context: &mut Context) {
        context.open_dialog(&self.title.clone(), move |ui, context| self.ui(ui, context));
    }

    /// What follows a dot is an extension only if it is one of a format: `Zurich v1.2` becomes `Zurich v1.2.ron`.
    fn path(&self) -> PathBuf {
        let path = path::typed_path(&self.typed);
        let Some((_, first)) = self.formats.first() else {
            return path;
        };
        let typed = file::extension(&path);
        let is_offered = self
            .formats
            .iter()
            .any(|(_, extension)| extension.eq_ignore_ascii_case(&typed));
        // The writer knows further spellings, and says so if it does not know this one.
        let could_be_meant = !self.is_saving
            && (3..=7).contains(&typed.len())
            && typed.chars().all(|c| c.is_ascii_alphabetic());
        if is_offered || could_be_meant {
            path
        } else {
            path.with_added_extension(first)
        }
    }

    fn is_nmgf(&self) -> bool {
        self.formats.is_empty() || matches!(file::extension(&self.path()).as_str(), "grd" | "nmgf")
    }

    fn options_ui(&mut self, ui: &mut Ui) {
        let mut form = Form::default();
        let mut options = self.options.clone();
        let mut extension = file::extension(&self.path());
        if self.formats.len() > 1 {
            form.choice(
                ui,
                "Format",
                &mut extension,
                self.formats
                    .iter()
                    .map(|(label, extension)| (extension.to_lowercase(), label)),
            );
        }
        if let Some(with_scale) = self.picture {
            form.text(ui, "Title", &mut options.title);
            for (label, pixels) in ["Width", "Height"].into_iter().zip(&mut options.pixels) {
                let mut value = f64::from(*pixels);
                form.number(ui, label, "pixels", &mut value);
                *pixels = value as u32;
            }
            if with_scale {
                form.optional(ui, "Map scale, 1 :", "", &mut options.fixed_scale);
            }
        }
        if let Some(lines) = &mut options.lines {
            form.choice(
                ui,
                "Lines",
                lines,
                [
                    (Lines::Exact, "Exact"),
                    (Lines::Smoothed, "Smoothed, with their areas"),
                ],
            );
        }
        if let Some(with_prefix) = self.signed
            && self.is_nmgf()
        {
            form.choice(
                ui,
                "Encoding",
                &mut options.encoding,
                [(Encoding::Ascii, "ASCII"), (Encoding::Binary, "Binary")],
            );
            form.text(ui, "Institution", &mut options.author.institution);
            form.text(ui, "Contact", &mut options.author.contact);
            if with_prefix {
                let shown = options.prefix.clone().unwrap_or_default();
                form.parsed(ui, "Program prefix", &mut options.prefix, shown, |typed| {
                    (!typed.is_empty())
                        .then(|| {
                            crate::workflow::run::program_prefix(typed).map(|_| typed.to_owned())
                        })
                        .transpose()
                });
            }
            widgets::hint(ui, "SANC-TE asks that each NMGF grid names who made it.");
        }
        form.commit(ui.ctx(), || {
            ensure!(
                options.pixels.iter().all(|pixels| *pixels >= 200),
                "a picture needs 200 pixels each way, or more"
            );
            ensure!(
                options.fixed_scale.is_none_or(|scale| scale >= 100.0),
                "the scale must be 1 to 100 or smaller"
            );
            if let Some((_, chosen)) = self.formats.iter().find(|(_, own)| {
                own.to_lowercase() == extension && extension != file::extension(&self.path())
            }) {
                self.typed = self.path().with_extension(chosen).display().to_string();
            }
            self.options = options;
            Ok(())
        });
    }

    fn ui(&mut self, ui: &mut Ui, context: &mut Context) -> bool {
        if path::field_ui(ui, context, &mut self.typed, !self.formats.is_empty()) {
            self.browser = Some(Browser::start(
                ui.ctx(),
                if self.formats.is_empty() {
                    Picking::Folder
                } else {
                    Picking::Save(self.path())
                },
            ));
        }
        if let Some(picked) = self
            .browser
            .as_ref()
            .and_then(|browser| browser.poll(context)?.pop())
        {
            self.typed = picked.display().to_string();
        }
        self.options_ui(ui);
        self.caveats_ui(ui);
        let path = self.path();
        let replaces = path.is_file();
        let is_input =
            protection::is_protected(&path) && !(self.is_saving && file::extension(&path) == "ron");
        if is_input {
            let cause = format!(
                "{} is open as an input, and is never overwritten: choose another name.",
                file::name(&path)
            );
            widgets::problem_ui(ui, &Problem::error(cause));
        } else if replaces {
            widgets::problem_ui(
                ui,
                &Problem::warning(format!(
                    "{} is there already, and will be replaced.",
                    file::name(&path)
                )),
            );
        }
        let label = if replaces {
            "Replace"
        } else {
            self.title.split(' ').next().unwrap_or_default()
        };
        let is_ready = !self.typed.trim().is_empty() && self.checking.is_none() && !is_input;
        if replaces {
            // Replacing a file takes a click, which no habit presses.
            super::note_enter(ui.ctx(), false);
        }
        let verdict = super::verdict(ui, label, is_ready);
        if verdict == Some(true)
            && let Some(action) = self.action.take()
        {
            context.shell.preferences.author = self.options.author.clone();
            context.shell.preferences.export_folder = Some(file::folder_of(&path).to_owned());
            if !self.is_nmgf() {
                self.options.encoding = Encoding::Ascii;
            }
            context.send(action(path, self.options.clone()));
        }
        verdict.is_some()
    }
}
