//! One count of residents, and how a dwelling's levels decide its part in it.

/// A level that a rating must reach. Ratings go by their place in the rule set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Threshold {
    pub rating: usize,
    pub value: f64,
}

/// A class of change by FAA Order 1050.1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChangeClass {
    /// Of the louder of the two states.
    pub from_db: f64,
    pub below_db: f64,
    pub least_change_db: f64,
}

/// Who is counted.
#[derive(Clone, Debug)]
pub enum Test {
    /// All who reach any of these. It has an area too.
    Zone(Vec<Threshold>),
    /// All from a threshold up to, but not including, another value.
    Band { from: Threshold, below: f64 },
    /// Of those who reach the threshold, as many as the curve says at their own level.
    Curve {
        from: Threshold,
        curve: fn(f64) -> f64,
    },
    /// All for whom the first rating has risen by a class against the baseline, or fallen.
    Change {
        class: ChangeClass,
        is_increase: bool,
    },
}

/// One line of a rule set's table.
#[derive(Clone, Debug)]
pub struct Count {
    /// For programs.
    pub key: String,
    /// For people. It states the lower limit.
    pub title: String,
    pub test: Test,
    /// Whether it is among the few that stand out, and that are given for each municipality.
    pub is_main: bool,
}

impl ChangeClass {
    /// Grids keep single precision, which must not cost a change that is just at the limit its class.
    const ROUNDING_DB: f64 = 1e-4;

    fn holds(self, quieter_db: f64, louder_db: f64) -> bool {
        (self.from_db..self.below_db).contains(&louder_db)
            && louder_db - quieter_db >= self.least_change_db - Self::ROUNDING_DB
    }
}

impl Test {
    /// By how much these values pass the nearest of a zone's thresholds.
    pub fn margin(thresholds: &[Threshold], value_of: impl Fn(usize) -> f64) -> f64 {
        let margins = thresholds
            .iter()
            .map(|own| value_of(own.rating) - own.value);
        margins.fold(f64::NEG_INFINITY, f64::max)
    }

    /// The ratings that it needs.
    pub fn ratings(&self) -> Vec<usize> {
        match self {
            Self::Zone(thresholds) => thresholds.iter().map(|own| own.rating).collect(),
            Self::Band { from, .. } | Self::Curve { from, .. } => vec![from.rating],
            Self::Change { .. } => vec![0],
        }
    }

    /// What each resident of a dwelling counts as. `before_db` is its first rating in the baseline.
    pub fn share(&self, values: &[f64], before_db: f64) -> f64 {
        match self {
            Self::Zone(thresholds) => {
                f64::from(Self::margin(thresholds, |rating| values[rating]) >= 0.0)
            }
            Self::Band { from, below } => {
                f64::from((from.value..*below).contains(&values[from.rating]))
            }
            Self::Curve { from, curve } if values[from.rating] >= from.value => {
                curve(values[from.rating])
            }
            Self::Curve { .. } => 0.0,
            Self::Change {
                class,
                is_increase: true,
            } => f64::from(class.holds(before_db, values[0])),
            Self::Change { class, .. } => f64::from(class.holds(values[0], before_db)),
        }
    }
}
