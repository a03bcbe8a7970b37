//! What a grid's values are. Files give only a name and a unit, and this is the one place that reads those.

/// The kinds of value that are treated differently.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MetricKind {
    /// The file does not say.
    #[default]
    Unstated,
    /// LAE of one flight.
    Exposure,
    /// LAmax of one flight, or a mean of maxima.
    Maximum,
    /// A level over a time of day, such as Leq or Lden.
    Equivalent {
        /// Whether that time is the night.
        by_night: bool,
    },
    /// Extra awakenings per night.
    Awakenings,
    /// Any other number of events, or their duration.
    Events,
    /// One grid minus another.
    Difference,
    /// Of the ground, in kPa s/m².
    FlowResistivity,
    /// Stated, and none of these.
    Other,
}

/// A name and a unit as a file states them, and the kind of value that they mean.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Metric {
    name: String,
    unit: String,
    kind: MetricKind,
}

const FLOW_RESISTIVITY: &str = "Flow resistivity";
const DIFFERENCE: &str = "Difference";
const EVENTS: &str = "events";
const MINUTES: &str = "min";

/// Spellings of one metric, such as `Lae (SEL)` and `SEL`, give the same key.
fn key_of(name: &str) -> String {
    let key: String = name
        .to_ascii_lowercase()
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .collect();
    match key.replace("lamax", "lmax").replace("laeq", "leq").as_str() {
        "sel" | "lae" | "laesel" => "lae".to_owned(),
        "lmaxmean" => "lmax".to_owned(),
        other => other.to_owned(),
    }
}

impl MetricKind {
    fn of(name: &str, unit: &str) -> Self {
        let key = key_of(name);
        let has = |parts: &[&str]| parts.iter().any(|part| key.contains(part));
        if name.starts_with(DIFFERENCE) {
            Self::Difference
        } else if key.starts_with("awr") {
            Self::Awakenings
        } else if unit == EVENTS || unit == MINUTES {
            Self::Events
        } else if name.is_empty() {
            Self::Unstated
        } else if name == FLOW_RESISTIVITY {
            Self::FlowResistivity
        } else if has(&["lae", "sel"]) {
            Self::Exposure
        } else if has(&["max"]) {
            Self::Maximum
        } else if has(&["night", "nacht", "lrn", "leq8h"]) || name.contains("(8h)") {
            Self::Equivalent { by_night: true }
        } else if has(&["leq", "ldn", "lden", "dnl", "cnel", "lday", "levening"])
            || key.starts_with("lr")
        {
            Self::Equivalent { by_night: false }
        } else {
            Self::Other
        }
    }
}

impl Metric {
    /// Either may be empty.
    pub fn new(name: &str, unit: &str) -> Self {
        Self {
            name: name.to_owned(),
            unit: unit.to_owned(),
            kind: MetricKind::of(name, unit),
        }
    }

    /// An A-weighted level.
    pub fn level(name: &str) -> Self {
        Self::new(name, "dB(A)")
    }

    /// A number of events.
    pub fn count(name: &str) -> Self {
        Self::new(name, EVENTS)
    }

    /// A duration.
    pub fn minutes(name: &str) -> Self {
        Self::new(name, MINUTES)
    }

    /// That of a grid of the ground.
    pub fn flow_resistivity() -> Self {
        Self::new(FLOW_RESISTIVITY, "kPa s/m2")
    }

    /// That of one grid of this metric minus another.
    pub fn difference(&self) -> Self {
        let name = if self.is_named() {
            format!("{DIFFERENCE} of {}", self.name)
        } else {
            DIFFERENCE.to_owned()
        };
        Self::new(&name, &self.unit)
    }

    /// Such as `Leq (1h)`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What people read. NMGF spells the exposure level otherwise than all texts do.
    pub fn title(&self) -> &str {
        if self.name().eq_ignore_ascii_case("Lae (SEL)") {
            "LAE"
        } else {
            self.name()
        }
    }

    /// Such as `dB(A)`.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// What name and unit mean.
    pub fn kind(&self) -> MetricKind {
        self.kind
    }

    /// Whether the file gives it a name.
    pub fn is_named(&self) -> bool {
        !self.name.is_empty()
    }

    /// Whether the unit says so.
    pub fn is_in_decibels(&self) -> bool {
        self.unit.contains("dB")
    }

    /// Whether the values are numbers or durations of events, or differences of such.
    pub fn counts_events(&self) -> bool {
        self.unit == EVENTS || self.unit == MINUTES || self.kind == MetricKind::Awakenings
    }

    /// Whether the two names are spellings of one metric.
    pub fn is_spelling_of(&self, other: &Self) -> bool {
        key_of(&self.name) == key_of(&other.name)
    }

    /// Whether it is `other`, or `other` of a part of the traffic.
    pub fn is_case_of(&self, other: &Self) -> bool {
        self.name.starts_with(&other.name)
    }
}

impl std::fmt::Display for Metric {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_as_programs_spell_them_give_their_kind() {
        let by_day = MetricKind::Equivalent { by_night: false };
        let expected = [
            ("Lae (SEL)", MetricKind::Exposure),
            ("LAeq", by_day),
            ("DNL", by_day),
            ("Leq (8h)", MetricKind::Equivalent { by_night: true }),
            ("Lmax (68/2)", MetricKind::Maximum),
            ("Difference of LAmax", MetricKind::Difference),
            ("AWR", MetricKind::Awakenings),
            ("", MetricKind::Unstated),
        ];
        for (name, kind) in expected {
            assert_eq!(Metric::level(name).kind(), kind, "{name}");
        }
    }
}
