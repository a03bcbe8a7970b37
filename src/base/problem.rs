//! The one error type: a cause, and where it lies.

/// What every step that can fail returns.
pub type Result<T> = std::result::Result<T, Problem>;

/// Whether a problem stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
    /// A plain fact that the user should know.
    Note,
    /// The user stopped the work: nothing to report.
    Cancelled,
}

/// What code may ask of a problem. Its wording is for people alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProblemKind {
    /// A value or a file's content breaks a rule.
    Invalid,
    /// The study has no thing of this name or id.
    Unknown,
    /// The system could not read or write a file.
    File,
    /// A file ends before all that it announces.
    CutShort,
    /// A file can be read in several ways, and the user must choose.
    Undecided,
    /// A later Isophon wrote the file.
    NewerFormat,
    /// A profile asks for a flight state that its aircraft lacks, and another stands in.
    StateSubstituted,
    /// Doc 29 cannot fly one flight with its aircraft's data. The other flights are still computed.
    Unflyable,
    /// A command's options do not fit each other, or its study.
    Usage,
    /// Isophon itself has failed.
    Bug,
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    pub severity: Severity,
    pub kind: ProblemKind,
    /// A file's path, or the name of a thing in the study.
    pub file: Option<String>,
    pub line: Option<usize>,
    pub cause: String,
}

impl Problem {
    /// Of the kind `Invalid`, with no place yet.
    pub fn error(cause: impl ToString) -> Self {
        Self {
            severity: Severity::Error,
            kind: ProblemKind::Invalid,
            file: None,
            line: None,
            cause: cause.to_string(),
        }
    }

    /// The work goes on, and the user should know this.
    pub fn warning(cause: impl ToString) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(cause)
        }
    }

    /// A plain fact that the user should know.
    pub fn note(cause: impl ToString) -> Self {
        Self {
            severity: Severity::Note,
            ..Self::error(cause)
        }
    }

    /// What stopped work returns.
    pub fn cancelled() -> Self {
        Self {
            severity: Severity::Cancelled,
            ..Self::error("cancelled")
        }
    }

    /// The outcome of `work`, or the problem that a panic in it is.
    pub fn catching<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(Self::error(format!(
                "this step failed on a bug in Isophon ({}). Your study and files are unharmed: please report the bug",
                message.unwrap_or("no details")
            ))
            .of_kind(ProblemKind::Bug))
        })
    }

    /// The same problem, as one of another kind than `Invalid`.
    pub fn of_kind(self, kind: ProblemKind) -> Self {
        Self { kind, ..self }
    }

    /// Puts what it is about before its cause.
    pub fn about(self, subject: impl std::fmt::Display) -> Self {
        Self {
            cause: format!("{subject}: {}", self.cause),
            ..self
        }
    }

    /// Names the file, unless one nearer to the cause is named already.
    pub fn in_file(mut self, file: impl std::fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Names the line, unless one is named already.
    pub fn at_line(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// `file:line`, or as much of it as is known.
    pub fn place(&self) -> String {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => format!("{file}:{line}"),
            (Some(file), None) => file.clone(),
            (None, Some(line)) => format!("line {line}"),
            (None, None) => String::new(),
        }
    }
}

impl std::fmt::Display for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.place() {
            place if place.is_empty() => f.write_str(&self.cause),
            place => write!(f, "{place}: {}", self.cause),
        }
    }
}

impl std::error::Error for Problem {}

/// Returns an error with a formatted cause.
macro_rules! bail {
    ($($cause:tt)+) => { return Err($crate::base::Problem::error(format!($($cause)+))) };
}

/// Returns an error unless the condition holds. A comparison with NaN does not hold.
macro_rules! ensure {
    ($condition:expr, $($cause:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            $crate::base::bail!($($cause)+);
        }
    };
}
pub(crate) use {bail, ensure};
