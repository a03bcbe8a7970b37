use super::clock;
use super::*;
use crate::formats::choices::DateOrder;

/// 2024-03-04 06:01:23 UTC: 19 786 days after 1970 began.
const INSTANT_S: f64 = 19_786.0 * 86_400.0 + 6.0 * 3600.0 + 83.0;

#[test]
fn the_usual_spellings_of_one_instant_agree() {
    let spellings = [
        "2024-03-04T06:01:23Z",
        "2024-03-04 07:01:23+01:00",
        "2024-03-04T06:01:23.000",
        "2024/03/04 06:01:23 UTC",
        "04.03.2024 06:01:23",
        "4.3.24 7:01:23 MEZ",
        "04/03/2024 6:01:23 AM",
        "04-Mar-2024 06:01:23",
        "Mon, Mar 4, 2024 01:01:23 -0500",
        "4 mars 2024 06:01:23,0",
    ];
    for spelling in spellings {
        assert_eq!(
            clock::parse(spelling, DateOrder::DayFirst),
            Some(INSTANT_S),
            "{spelling}"
        );
    }
    for number in [
        INSTANT_S,
        INSTANT_S * 1e3,
        INSTANT_S * 1e6,
        20_240_304_060_123.0,
    ] {
        assert_eq!(clock::seconds(number, Unit::Seconds), INSTANT_S);
    }
    assert_eq!(
        clock::parse("31.02.2024 06:01:23", DateOrder::DayFirst),
        None
    );
}

#[test]
fn the_dates_of_a_file_tell_whether_the_month_comes_first() {
    let order = |dates: [&str; 2]| clock::date_order(&dates.map(|date| format!("{date} 06:00")));
    assert_eq!(
        order(["03/04/2024", "03/13/2024"]),
        Some(DateOrder::MonthFirst)
    );
    assert_eq!(
        order(["03/04/2024", "03/05/2024"]),
        Some(DateOrder::MonthFirst)
    );
    assert_eq!(
        order(["03/04/2024", "04/04/2024"]),
        Some(DateOrder::DayFirst)
    );
}

#[test]
fn times_of_day_run_on_past_midnight() {
    let read = parse(
        "flight,time,x,y,z\nA,23:59:58,0,0,0\nA,00:00:02,300,0,0\n",
        "",
        &Choices::default(),
    )
    .unwrap();
    let times_s: Vec<f64> = read.content.recordings[0]
        .fixes
        .iter()
        .map(|fix| fix.time_s)
        .collect();
    assert_eq!(times_s, [86_398.0, 86_402.0]);
}
