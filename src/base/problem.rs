//! The one error type: a cause, and where it lies.

pub type Result<T> = std::result::Result<T, Problem>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
    /// The user stopped the work: nothing to report.
    Cancelled,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    pub severity: Severity,
    /// A file's path, or the name of a thing in the study.
    pub file: Option<String>,
    pub line: Option<usize>,
    pub cause: String,
}

impl Problem {
    pub fn error(cause: impl ToString) -> Self {
        Self { severity: Severity::Error, file: None, line: None, cause: cause.to_string() }
    }

    pub fn warning(cause: impl ToString) -> Self {
        Self { severity: Severity::Warning, ..Self::error(cause) }
    }

    pub fn cancelled() -> Self {
        Self { severity: Severity::Cancelled, ..Self::error("cancelled") }
    }

    /// The outcome of `work`, or the problem that a panic in it is.
    pub fn catching<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(Self::error(format!(
                "this step failed on a bug in Isophon ({}). Your study and files are unharmed: please report the bug",
                message.unwrap_or("no details")
            )))
        })
    }

    /// Names the file, unless one nearer to the cause is named already.
    pub fn in_file(mut self, file: impl std::fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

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
