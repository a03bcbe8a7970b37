//! Profiles, `A320__D0.TXT`.

use super::records::Records;
use crate::formats::text::whole;
use crate::study::{Id, Profile, ProfilePoint, State};

pub fn read(records: &mut Records, name: &str) -> Option<Profile> {
    let [
        source_height,
        take_off_roll,
        landing_roll,
        segments,
        procedure,
    ] = records.fields(["SH", "SRD", "LRD", "NFS", "PROC"])?;
    let first_line = records.line;
    let lengths = records.all_numbers(
        [source_height, take_off_roll, landing_roll],
        ["SH", "SRD", "LRD"],
    );
    let segments = records.whole(segments, "NFS");
    let procedure = records.procedure(procedure);
    let mut previous = None;
    let points = records.rest(
        "profile points",
        segments.map(|segments| (segments + 1, first_line)),
        |records| {
            let [_, s_m, height_m, speed_m_s, state] =
                records.numbers(["N", "S", "H", "V", "OP"])?;
            let point = ProfilePoint::new(
                s_m,
                height_m,
                speed_m_s,
                State(records.check(whole(state, "OP"))?.min(255) as u8),
            );
            records.check(point.check(previous.replace(point).as_ref()))?;
            Some(point)
        },
    );
    if !records.is_sound() {
        return None;
    }
    let [source_height_m, take_off_roll_m, landing_roll_m] = lengths?;
    let profile = Profile {
        id: Id::NEW,
        name: name.to_owned(),
        description: records.description.clone(),
        procedure: procedure?,
        source_height_m,
        landing_roll_m,
        recorded: false,
        points,
        anp: None,
    };
    records.check(
        profile
            .check()
            .map_err(|problem| problem.at_line(first_line)),
    )?;
    if let Some(warning) = super::cross_check::take_off_roll(&profile, take_off_roll_m) {
        records.report(warning.at_line(first_line));
    }
    Some(profile)
}
