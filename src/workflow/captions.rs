//! What a map says of its grids in words: its title, its warnings, what was computed, and how A differs from B.

use crate::grid::{GridInfo, note};

/// Says that a map's lines are not the exact ones.
pub const SMOOTHED_NOTE: &str = "The contours are smoothed for drawing.";
/// Notes that a caption has no use for, or says in other places.
const LEFT_OUT: [&str; 14] = [
    "inputs",
    "format",
    "description",
    "source",
    "SANC-TE version",
    "time",
    "date",
    "title",
    "content",
    "A",
    "B",
    note::DATA,
    note::CAPS,
    note::NOT_HONOURED,
];

/// Holding flights down is what a cap is there for, and the caption says so itself.
fn doubts(info: &GridInfo) -> Vec<String> {
    let mut caveats = info.caveats();
    caveats.retain(|caveat| !caveat.contains(&format!("{}: ", note::HELD_DOWN)));
    caveats
}

/// A sentence for each thing that makes one of these results doubtful, or differ from its dataset.
pub fn warnings<'a>(infos: impl IntoIterator<Item = &'a GridInfo>) -> Vec<String> {
    let each: Vec<(&String, Vec<String>)> = infos
        .into_iter()
        .map(|info| (&info.name, doubts(info)))
        .collect();
    let mut warnings = Vec::new();
    for (name, caveats) in &each {
        for caveat in caveats {
            let is_shared = each.iter().all(|(_, others)| others.contains(caveat));
            let warning = if is_shared {
                caveat.clone()
            } else {
                format!("{name}: {caveat}")
            };
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
    }
    warnings
}

/// All that a picture with no caption must say of its one result.
pub fn brief(info: &GridInfo) -> Vec<String> {
    [info.standing(), info.caveats()].concat()
}

/// `a, b and c`
fn listed(parts: &[String]) -> String {
    match parts.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, rest)) => format!("{} and {last}", rest.join(", ")),
        None => String::new(),
    }
}

/// `Summer day (XV001S00)`, or the grid's name alone.
pub fn subject(info: &GridInfo) -> String {
    match info.noted("content") {
        Some(content) if !content.is_empty() && !info.name.contains(content) => {
            format!("{content} ({})", info.name)
        }
        _ => info.name.clone(),
    }
}

/// One setting as words that can follow "with".
fn setting(key: &str, value: &str) -> String {
    let topic = match key {
        "terrain height" => "terrain heights",
        "terrain surface" => "the terrain's surface",
        "screening" => "screening by terrain",
        "dispersion" => "dispersed flights",
        "doppler" => "Doppler shift",
        "bank" => "bank in turns",
        "reverse thrust" => "the extra level for reverse thrust",
        other => other,
    };
    match (key, value) {
        (_, "on") => topic.to_owned(),
        (_, "off") => format!("no {}", topic.trim_start_matches("the ")),
        ("ground", "none") => "no ground effect".to_owned(),
        ("ground", _) => format!("the ground model “{value}”"),
        ("air", "none") => "no absorption in air".to_owned(),
        ("air", _) => format!("absorption by {value}"),
        ("Doc 29 air", _) => format!("Doc 29's absorption as {value}"),
        ("Doc 29 receiver height", _) => format!("Doc 29's receivers {value} above the ground"),
        ("weather" | "Doc 29 weather", _) => {
            format!("air of {}", value.replace(" degrees C", " °C"))
        }
        ("receiver height", _) => format!("receivers {value} above the ground"),
        ("program" | "method", _) => value.to_owned(),
        _ => format!("{key} {value}"),
    }
}

/// The settings that all of these state alike.
fn shared_settings(infos: &[&GridInfo]) -> Vec<String> {
    let shared = |key: &str| {
        let value = infos.first()?.last_noted(key)?;
        let is_shared = infos.iter().all(|info| info.last_noted(key) == Some(value));
        // What is off by default is worth no words.
        let is_usual =
            value == "off" && matches!(key, "doppler" | "lateral directivity" | "reverse thrust");
        (is_shared && !is_usual && key != "program").then(|| setting(key, value))
    };
    // A "no" would seem to hold for all that follows it.
    let mut keys = note::SETTINGS.to_vec();
    keys.sort_by_key(|key| infos.first().and_then(|info| info.last_noted(key)) == Some("off"));
    keys.into_iter().filter_map(shared).collect()
}

/// What a grid is of, who computed it, and its caps. The settings are left to the caller.
fn origin(info: &GridInfo) -> String {
    let mut text = subject(info);
    match (info.metric.title(), info.metric.unit()) {
        ("", _) => text += " states no metric",
        (metric, "") => text += &format!(" shows {metric}"),
        (metric, unit) => text += &format!(" shows {metric} in {unit}"),
    }
    if let Some(program) = info.last_noted("program") {
        text += &format!(", computed by {program}");
    }
    if let Some(date) = info.noted("date") {
        text += &format!(" on {date}");
    }
    if let Some(data) = info.noted(note::DATA) {
        text += &format!(", from {data}");
    }
    text += ".";
    if let Some(caps) = info.noted(note::CAPS) {
        text += &format!(" Altitude caps: {caps}.");
    }
    for (key, value) in &info.provenance {
        let own = key.trim_start_matches("original ");
        let is_of_a_side = own.starts_with("A, ") || own.starts_with("B, ");
        let is_unstated = value
            .split(", ")
            .all(|part| part == "not stated" || part.is_empty());
        if !(LEFT_OUT.contains(&own)
            || note::SETTINGS.contains(&own)
            || is_of_a_side
            || is_unstated)
        {
            let mut letters = key.chars();
            let first: String = letters
                .next()
                .into_iter()
                .flat_map(char::to_uppercase)
                .collect();
            text += &format!(" {first}{}: {value}.", letters.as_str());
        }
    }
    text
}

/// A paragraph that says what a result is, and how it was computed. What makes it doubtful is left to `warnings`.
pub fn provenance(info: &GridInfo) -> String {
    match &shared_settings(&[info])[..] {
        [] => origin(info),
        settings => format!(
            "{} It was computed with {}.",
            origin(info),
            listed(settings)
        ),
    }
}

/// A clause for each thing that both grids state, and state otherwise.
fn stated_differences(a: &GridInfo, b: &GridInfo) -> Vec<String> {
    let mut clauses = Vec::new();
    if let (Some(of_a), Some(of_b)) = (a.noted("content"), b.noted("content"))
        && of_a != of_b
    {
        clauses.push(format!("its traffic is “{of_a}”, not “{of_b}”"));
    }
    for key in note::SETTINGS {
        if let (Some(of_a), Some(of_b)) = (a.last_noted(key), b.last_noted(key))
            && of_a != of_b
        {
            let [of_a, of_b] = [of_a, of_b].map(|value| setting(key, value));
            clauses.push(format!("it was computed with {of_a}, and B with {of_b}"));
        }
    }
    // Only a grid that states its settings would have stated its caps.
    let both_tell = [a, b]
        .iter()
        .all(|info| info.noted(note::NOT_HONOURED).is_some());
    match (a.noted(note::CAPS), b.noted(note::CAPS)) {
        (of_a, of_b) if of_a == of_b || !both_tell => {}
        (Some(of_a), None) => clauses.push(format!("it has the cap {of_a}, and B has none")),
        (None, Some(of_b)) => clauses.push(format!("it has no cap, and B has {of_b}")),
        _ => clauses.push("their altitude caps differ".to_owned()),
    }
    clauses
}

/// Paragraphs on two results, the first of which says how A differs from B. `edits` are clauses for what the caller
/// knows of that, and the grids do not state.
pub fn comparison(a: &GridInfo, b: &GridInfo, edits: &[String]) -> Vec<String> {
    /// A caption names this many edits, and counts the rest.
    const MOST_EDITS: usize = 4;
    let mut clauses = stated_differences(a, b);
    clauses.extend(edits.iter().take(MOST_EDITS).cloned());
    if edits.len() > MOST_EDITS {
        clauses.push(format!("it has {} more changes", edits.len() - MOST_EDITS));
    }
    let contrast = if clauses.is_empty() {
        "A and B differ in nothing that both of them state.".to_owned()
    } else {
        format!("How A differs from B: {}.", clauses.join("; "))
    };
    let mut paragraphs = vec![contrast];
    match &shared_settings(&[a, b])[..] {
        [] => paragraphs.extend([
            format!("A: {}", provenance(a)),
            format!("B: {}", provenance(b)),
        ]),
        settings => paragraphs.extend([
            format!("A: {}", origin(a)),
            format!("B: {}", origin(b)),
            format!("Both were computed with {}.", listed(settings)),
        ]),
    }
    paragraphs
}

/// `Summer day (XV001S00)`, or several results' names.
pub fn title<'a>(infos: impl IntoIterator<Item = &'a GridInfo>) -> String {
    match infos.into_iter().collect::<Vec<_>>()[..] {
        [info] => subject(info),
        ref several => listed(
            &several
                .iter()
                .map(|info| info.name.clone())
                .collect::<Vec<_>>(),
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn info(name: &str, notes: &[(&str, &str)]) -> GridInfo {
        let mut info = GridInfo {
            name: name.to_owned(),
            ..GridInfo::default()
        };
        info.note(note::NOT_HONOURED, note::NOTHING);
        info.note("screening", "on");
        for (key, value) in notes {
            info.note(key, value);
        }
        info
    }

    #[test]
    fn a_caption_names_the_cap_that_is_the_only_difference() {
        let capped = info("Now", &[(note::CAPS, "Lid at 900 m above the ARP")]);
        let paragraphs = comparison(&capped, &info("Before", &[]), &[]);
        assert_eq!(
            paragraphs[0],
            "How A differs from B: it has the cap Lid at 900 m above the ARP, and B has none."
        );
        assert_eq!(
            paragraphs[3],
            "Both were computed with screening by terrain."
        );
    }

    #[test]
    fn a_setting_that_differs_is_said_for_both_and_not_among_the_shared() {
        let [a, b] = ["impedance", "none"].map(|ground| info(ground, &[("ground", ground)]));
        let paragraphs = comparison(&a, &b, &["it changes route West".to_owned()]);
        assert!(paragraphs[0].ends_with(
            "the ground model “impedance”, and B with no ground effect; it changes route West."
        ));
        assert!(!paragraphs[3].contains("ground"));
    }
}
