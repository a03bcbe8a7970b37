//! Writes systems as the well-known text of `.prj` files.

use super::Crs;

const WGS84: &str = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;

/// The parts of a projected system.
pub struct Projected<'a> {
    pub name: &'a str,
    /// The text of its geographic system.
    pub base: &'a str,
    pub method: &'a str,
    pub parameters: Vec<(&'a str, f64)>,
    pub metres_per_unit: f64,
}

impl Projected<'_> {
    /// In the first version of well-known text.
    pub fn wkt(&self) -> String {
        let Self {
            name,
            base,
            method,
            metres_per_unit,
            ..
        } = self;
        let name = name.replace('"', "");
        let parameters: String = self
            .parameters
            .iter()
            .map(|(name, value)| format!(r#"PARAMETER["{name}",{value:?}],"#))
            .collect();
        let unit = if *metres_per_unit == 1.0 {
            "Meter"
        } else {
            "Unit"
        };
        format!(
            r#"PROJCS["{name}",{base},PROJECTION["{method}"],{parameters}UNIT["{unit}",{metres_per_unit:?}]]"#
        )
    }
}

fn swiss(datum: &str, name: &str, east_m: f64, north_m: f64) -> String {
    let base = format!(
        r#"GEOGCS["GCS_{datum}",DATUM["D_{datum}",SPHEROID["Bessel_1841",6377397.155,299.1528128]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#
    );
    let projected = Projected {
        name: &format!("{datum}_{name}"),
        base: &base,
        method: "Hotine_Oblique_Mercator_Azimuth_Center",
        parameters: vec![
            ("False_Easting", east_m),
            ("False_Northing", north_m),
            ("Scale_Factor", 1.0),
            ("Azimuth", 90.0),
            ("Longitude_Of_Center", 7.439_583_333_333_33),
            ("Latitude_Of_Center", 46.952_405_555_555_6),
        ],
        metres_per_unit: 1.0,
    };
    projected.wkt()
}

fn on_wgs84(name: &str, method: &str, parameters: Vec<(&str, f64)>) -> String {
    Projected {
        name,
        base: WGS84,
        method,
        parameters,
        metres_per_unit: 1.0,
    }
    .wkt()
}

fn mercator(name: &str, false_m: (f64, f64), lon_deg: f64, lat_deg: f64, scale: f64) -> String {
    let parameters = vec![
        ("False_Easting", false_m.0),
        ("False_Northing", false_m.1),
        ("Central_Meridian", lon_deg),
        ("Scale_Factor", scale),
        ("Latitude_Of_Origin", lat_deg),
    ];
    on_wgs84(name, "Transverse_Mercator", parameters)
}

/// ESRI:54009, in which global population grids come.
pub fn mollweide() -> String {
    on_wgs84(
        "World_Mollweide",
        "Mollweide",
        vec![
            ("False_Easting", 0.0),
            ("False_Northing", 0.0),
            ("Central_Meridian", 0.0),
        ],
    )
}

impl Crs {
    /// The text of a `.prj` file.
    pub fn wkt(self) -> String {
        match self {
            Self::Lv95 => swiss("CH1903+", "LV95", 2.6e6, 1.2e6),
            Self::Lv03 => swiss("CH1903", "LV03", 6e5, 2e5),
            Self::LonLat => WGS84.to_owned(),
            Self::Utm { zone, south } => {
                let name = format!("WGS_1984_UTM_Zone_{zone}{}", if south { 'S' } else { 'N' });
                mercator(
                    &name,
                    (5e5, if south { 1e7 } else { 0.0 }),
                    f64::from(zone) * 6.0 - 183.0,
                    0.0,
                    0.9996,
                )
            }
            Self::Local { lon_deg, lat_deg } => {
                mercator("Local_Site", (0.0, 0.0), lon_deg, lat_deg, 1.0)
            }
            Self::Epsg(_) | Self::Described(_) => self
                .definition()
                .map_or_else(String::new, |own| own.wkt.clone()),
        }
    }
}
