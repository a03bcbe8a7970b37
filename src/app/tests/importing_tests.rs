//! The dialog that shows how a file would be read.

use super::*;
use crate::base::assert_close;
use crate::crs::{Crs, Placement};
use crate::study::Edit;

impl User {
    /// In a drop-down list.
    fn choose(&mut self, list: &str, entry: &str) {
        self.press(list);
        self.press(entry);
    }
}

#[test]
fn a_table_shows_its_rows_and_where_it_lands_and_its_unit_can_be_changed() {
    let mut user = User::looking_at("XP000S01");
    user.drop_case("unit-suffix/feet.csv");
    for words in [
        "Sort by x_ft",
        "x from \"x_ft\" in ft",
        "100 % of it lands on the map",
    ] {
        user.assert_sees(words);
    }
    user.choose("Coordinates' unit", "km");
    user.assert_sees("misses the map");
    user.choose("Coordinates' unit", "m");
    user.press("Import");
    assert_eq!(
        user.study().airports[0].points.last().unwrap().at,
        Xy::new(-2500.0, 400.0)
    );
}

#[test]
fn a_grid_with_two_columns_of_levels_asks_which_to_open() {
    let mut user = User::looking_at("XP000S01");
    user.drop_case("grid-column/two_levels.csv");
    user.assert_sees("Lden or Lnight");
    user.choose("Value", "Lnight");
    user.press("Open");
    assert_eq!(
        user.workspace().maps.a.current().unwrap().grid.range(),
        Some((50.0, 53.0))
    );
}

#[test]
fn a_download_of_flights_starts_a_study_at_its_aerodrome() {
    let mut user = User::looking_at("XP000S01");
    user.drop_case("track-fr24-csv/flights.csv");
    user.assert_sees("altitude from \"Altitude\" in ft");
    assert_eq!(user.value_of("ARP latitude"), "47.4");
    user.press("Import");
    assert_eq!(user.workspace().recorded().unwrap().1.flight_count(), 6);
}

#[test]
fn a_typed_heading_counts_from_true_north() {
    let mut user = User::looking_at("XP000S01");
    // At 12° east and 47° north, the zone's grid north lies atan(tan 3° sin 47°) = 2.195° east of true north.
    let zone = Crs::Utm {
        zone: 32,
        south: false,
    };
    let arp = crate::crs::Transform::new(Placement::LON_LAT, Placement::of(zone))
        .unwrap()
        .apply(Xy::new(12.0, 47.0));
    user.send(Command::Edit(Edit::SetPlacement(
        user.study().airports[0].id,
        Placement::about(zone, arp).ok(),
    )));
    user.send(Command::Select(Selection::Runways));
    user.enter("Heading", "90");
    assert_close(
        user.study().airports[0].runways[0].strip.heading_deg,
        90.0 - 2.195,
        0.002,
    );
}
