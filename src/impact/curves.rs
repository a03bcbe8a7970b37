//! The dose-response curves of the EU, the WHO and the United States, as shares from 0 to 1.

fn share(percent: f64) -> f64 {
    (percent / 100.0).clamp(0.0, 1.0)
}

/// The highly annoyed by annex III of Directive 2002/49/EC.
pub fn eu_annoyed(lden_db: f64) -> f64 {
    share(-50.9693 + 1.0168 * lden_db + 0.0072 * lden_db * lden_db)
}

/// The highly sleep-disturbed by the same annex. It never falls to 0, so each count needs a lower limit.
pub fn eu_sleep_disturbed(lnight_db: f64) -> f64 {
    share(16.7885 - 0.9293 * lnight_db + 0.0198 * lnight_db * lnight_db)
}

/// The highly annoyed by Miedema and Oudshoorn, 2001.
pub fn miedema_annoyed(lden_db: f64) -> f64 {
    // The cubic would fall again far above its range.
    let x = (lden_db - 42.0).min(60.0);
    share(-9.199e-5 * x.powi(3) + 3.932e-2 * x * x + 0.2939 * x)
}

/// The highly annoyed by Schultz, 1978.
pub fn schultz_annoyed(dnl_db: f64) -> f64 {
    share(0.8553 * dnl_db - 0.0401 * dnl_db * dnl_db + 0.00047 * dnl_db.powi(3))
}

/// The highly annoyed by FICON, 1992.
pub fn ficon_annoyed(dnl_db: f64) -> f64 {
    1.0 / (1.0 + (11.13 - 0.141 * dnl_db).exp())
}

/// The highly annoyed by the FAA's national survey of 2021.
pub fn survey_annoyed(dnl_db: f64) -> f64 {
    1.0 / (1.0 + (8.4304 - 0.1397 * dnl_db).exp())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::assert_close;

    fn assert_follows(curve: fn(f64) -> f64, from_db: u8, percents: &[f64]) {
        for (level_db, percent) in (from_db..).step_by(5).zip(percents) {
            assert_close(100.0 * curve(level_db.into()), *percent, 0.005);
        }
    }

    #[test]
    fn each_curve_has_its_check_values() {
        assert_follows(
            eu_annoyed,
            40,
            &[1.22, 9.37, 17.87, 26.73, 35.96, 45.54, 55.49, 65.79],
        );
        assert_follows(
            eu_sleep_disturbed,
            40,
            &[11.30, 15.07, 19.82, 25.57, 32.31, 40.04],
        );
        assert_follows(miedema_annoyed, 55, &[10.26]);
        assert_follows(miedema_annoyed, 65, &[26.44]);
        assert_follows(
            schultz_annoyed,
            50,
            &[1.27, 3.94, 8.48, 15.25, 24.59, 36.87],
        );
        assert_follows(ficon_annoyed, 50, &[1.66, 3.31, 6.48, 12.29, 22.10, 36.47]);
        assert_follows(
            survey_annoyed,
            50,
            &[19.07, 32.15, 48.79, 65.70, 79.39, 88.57],
        );
    }

    #[test]
    fn the_curves_lie_within_their_published_intervals() {
        let intervals = [
            4.7..17.8,
            7.0..23.1,
            9.9..29.6,
            13.6..37.4,
            18.2..46.4,
            23.7..56.1,
        ];
        for (level_db, interval) in (40_u8..).step_by(5).zip(intervals) {
            assert!(interval.contains(&(100.0 * eu_sleep_disturbed(level_db.into()))));
        }
        assert!((0.601..0.709).contains(&survey_annoyed(65.0)));
    }

    #[test]
    fn annoyance_ends_at_no_one_and_at_all_but_sleep_disturbance_has_a_floor() {
        assert_eq!([39.22, 95.0].map(eu_annoyed), [0.0, 1.0]);
        assert!(eu_annoyed(39.24) > 0.0);
        let least = (0..700)
            .map(|tenths| eu_sleep_disturbed(f64::from(tenths) / 10.0))
            .fold(1.0, f64::min);
        assert_close(100.0 * least, 5.9, 0.05);
    }
}
