use super::*;
use crate::base::assert_close;

/// One line of what GDAL has computed.
struct Known {
    code: u32,
    place_deg: Xy,
    at: Xy,
    tolerance_m: f64,
    prj: &'static str,
}

fn known() -> Vec<Known> {
    let lines = include_str!("../../testdata/systems.tsv")
        .lines()
        .filter(|line| !line.starts_with('#'));
    let known = |line: &'static str| {
        let cells: Vec<&str> = line.split('\t').collect();
        let number = |n: usize| cells[n].parse::<f64>().unwrap();
        Known {
            code: number(0) as u32,
            place_deg: Xy::new(number(1), number(2)),
            at: Xy::new(number(3), number(4)),
            tolerance_m: number(5),
            prj: cells[6],
        }
    };
    lines.map(known).collect()
}

#[test]
fn systems_agree_with_gdal_by_their_code_by_their_prj_file_and_as_we_write_them() {
    let mut misses = Vec::new();
    for Known {
        code,
        place_deg,
        at,
        tolerance_m,
        prj,
    } in known()
    {
        let coded = Crs::from_epsg(code).unwrap();
        let systems = [
            ("code", Some(coded)),
            (".prj", StatedCrs::of_prj(prj).known()),
            ("written", Crs::from_wkt(&coded.wkt())),
        ];
        for (way, crs) in systems {
            let off_deg = crs
                .and_then(|crs| Placement::of(crs).lon_lat(at).ok())
                .map_or(Xy::new(1.0, 1.0), |own| own - place_deg);
            let degree_m = metres_per_degree(place_deg.y);
            let off_m = (off_deg.x * degree_m.x).hypot(off_deg.y * degree_m.y);
            if off_m.is_nan() || off_m > tolerance_m {
                misses.push(format!("{code} by {way}: {off_m:.2} m"));
            }
        }
    }
    assert_eq!(misses, Vec::<String>::new());
}

#[test]
fn web_mercator_counts_true_areas() {
    // Its scale on the sphere is 1 / cos φ, and the ellipsoid's radii of curvature give the rest.
    let lat_rad = 51.4728_f64.to_radians();
    let w_squared = 1.0 - 0.006_694_38 * lat_rad.sin().powi(2);
    let expected = lat_rad.cos().powi(2) * (1.0 - 0.006_694_38) / w_squared.powi(2);
    let heathrow = known().into_iter().find(|own| own.code == 3857).unwrap().at;
    assert_close(
        Placement::of(Crs::from_epsg(3857).unwrap()).area_scale(heathrow),
        expected,
        1e-6,
    );
}

#[test]
fn true_north_leans_toward_a_zone_s_middle() {
    let utm = Placement::of(Crs::Utm {
        zone: 32,
        south: false,
    });
    let east_edge = Transform::new(Placement::LON_LAT, utm)
        .unwrap()
        .apply(Xy::new(12.0, 47.0));
    let convergence_deg = (3_f64.to_radians().tan() * 47_f64.to_radians().sin())
        .atan()
        .to_degrees();
    assert_close(utm.north_deg(east_edge), -convergence_deg, 1e-3);
}

#[test]
fn a_stated_system_is_never_dropped_for_a_guess() {
    let zurich = Placement::about(Crs::Lv95, Xy::new(2_683_900.0, 1_256_900.0)).ok();
    // These numbers would pass for LV03.
    let heathrow = |stated| Whereabouts::of([Xy::new(507_500.0, 176_000.0)].into_iter(), stated);
    let british = Crs::from_epsg(27700);
    assert_eq!(
        heathrow(british.into())
            .reading(None, zurich, Xy::ZERO)
            .unwrap()
            .crs,
        british
    );
    let refusal = heathrow(StatedCrs::named("EPSG:1"))
        .reading(None, zurich, Xy::ZERO)
        .unwrap_err();
    assert!(refusal.cause.contains("--crs"), "{refusal}");
}
