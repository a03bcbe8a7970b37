//! What went wrong, and where.

use crate::base::{Problem, ProblemKind};

/// A failure, with its cause and place. Its wording is for people and may change; programs should ask its kind.
///
/// ```
/// let error = isophon::Study::open("no such study.ron").unwrap_err();
/// assert_eq!(error.kind(), isophon::ErrorKind::File);
/// assert_eq!(error.file(), Some("no such study.ron"));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Problem);

/// The kinds of failure that a program can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value or a file's content breaks a rule.
    Invalid,
    /// The study has no thing of this name.
    Unknown,
    /// The system could not read or write a file.
    File,
    /// A later Isophon wrote the file.
    NewerFormat,
    /// Isophon itself has failed.
    Bug,
}

impl Error {
    /// Runs a step of the library, so that not even a bug in it unwinds into the caller.
    pub(super) fn catching<T>(work: impl FnOnce() -> Result<T, Problem>) -> Result<T, Self> {
        Problem::catching(work).map_err(Self)
    }

    /// What kind of failure it is.
    pub fn kind(&self) -> ErrorKind {
        match self.0.kind {
            ProblemKind::Invalid
            | ProblemKind::CutShort
            | ProblemKind::StateSubstituted
            | ProblemKind::Unflyable
            | ProblemKind::Usage
            | ProblemKind::Undecided => ErrorKind::Invalid,
            ProblemKind::Unknown => ErrorKind::Unknown,
            ProblemKind::File => ErrorKind::File,
            ProblemKind::NewerFormat => ErrorKind::NewerFormat,
            ProblemKind::Bug => ErrorKind::Bug,
        }
    }

    /// The file, or the thing of the study, that it is about.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line of that file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}
