//! GeoTIFF's keys, which name a coordinate system or spell it out.

use crate::base::Xy;
use crate::crs::{Crs, Projected, StatedCrs};
use crate::formats::unit::Unit;
use crate::formats::world_file::PixelFrame;
use tiff_reader::Ifd;

const PIXEL_SCALE_TAG: u16 = 33550;
const TIE_POINT_TAG: u16 = 33922;
const TRANSFORMATION_TAG: u16 = 34264;
const DIRECTORY_TAG: u16 = 34735;
const NUMBERS_TAG: u16 = 34736;
const TEXTS_TAG: u16 = 34737;

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const CITATION: u16 = 1026;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const DATUM: u16 = 2050;
const MAJOR_AXIS: u16 = 2057;
const MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const MERIDIAN: u16 = 2061;
const DATUM_SHIFT: u16 = 2062;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTED_CITATION: u16 = 3073;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const VERTICAL_SYSTEM: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;
const USER_DEFINED: u16 = 32767;
/// Longitude and latitude of the origin, false easting and northing, and scale.
const MERCATOR_PARAMETERS: [u16; 5] = [3080, 3081, 3082, 3083, 3092];
/// What stands before the well-known text of a system that the keys cannot spell.
const WHOLE_TEXT: &str = "ESRI PE String = ";

/// Each method's code, with its name in well-known text.
const METHODS: [(u16, &str); 14] = [
    (1, "Transverse_Mercator"),
    (3, "Hotine_Oblique_Mercator"),
    (7, "Mercator_1SP"),
    (8, "Lambert_Conformal_Conic_2SP"),
    (9, "Lambert_Conformal_Conic_1SP"),
    (10, "Lambert_Azimuthal_Equal_Area"),
    (11, "Albers_Conic_Equal_Area"),
    (12, "Azimuthal_Equidistant"),
    (14, "Stereographic"),
    (15, "Polar_Stereographic"),
    (16, "Oblique_Stereographic"),
    (17, "Equirectangular"),
    (18, "Cassini_Soldner"),
    (9815, "Hotine_Oblique_Mercator_Azimuth_Center"),
];

/// Each parameter's name, with the keys that programs put it under.
const PARAMETERS: [(&str, &[u16]); 9] = [
    ("standard_parallel_1", &[3078]),
    ("standard_parallel_2", &[3079]),
    ("central_meridian", &[3095, 3084, 3080, 3088]),
    ("latitude_of_origin", &[3085, 3081, 3089]),
    ("false_easting", &[3086, 3082, 3090]),
    ("false_northing", &[3087, 3083, 3091]),
    ("scale_factor", &[3092, 3093]),
    ("azimuth", &[3094]),
    ("rectified_grid_angle", &[3096]),
];

fn unit_of(code: u16) -> Option<Unit> {
    match code {
        9001 => Some(Unit::Metres),
        9002 => Some(Unit::Feet),
        9003 => Some(Unit::SurveyFeet),
        9036 => Some(Unit::Kilometres),
        _ => None,
    }
}

/// The keys of one image.
pub struct Keys<'a> {
    image: &'a Ifd,
    /// The key, the tag that holds its value, how many values it has, and the value or its place.
    entries: &'a [[u16; 4]],
}

impl<'a> Keys<'a> {
    pub fn of(image: &'a Ifd) -> Self {
        let directory = image
            .tag(DIRECTORY_TAG)
            .and_then(|tag| tag.value.as_u16_slice())
            .unwrap_or_default();
        Self {
            image,
            entries: directory.as_chunks().0.get(1..).unwrap_or_default(),
        }
    }

    fn entry(&self, key: u16, tag: u16) -> Option<std::ops::Range<usize>> {
        let [.., count, first] = self
            .entries
            .iter()
            .find(|entry| entry[..2] == [key, tag])?
            .map(usize::from);
        Some(first..first + count)
    }

    /// None also for one that the user has defined.
    fn code(&self, key: u16) -> Option<u16> {
        Some(self.entry(key, 0)?.start as u16).filter(|code| ![0, USER_DEFINED].contains(code))
    }

    fn tag_numbers(&self, tag: u16) -> Vec<f64> {
        self.image
            .tag(tag)
            .and_then(|tag| tag.value.as_f64_vec())
            .unwrap_or_default()
    }

    fn numbers(&self, key: u16) -> Option<Vec<f64>> {
        self.tag_numbers(NUMBERS_TAG)
            .get(self.entry(key, NUMBERS_TAG)?)
            .map(<[f64]>::to_vec)
    }

    fn number(&self, key: u16) -> Option<f64> {
        self.numbers(key)?.first().copied()
    }

    fn text(&self, key: u16) -> Option<&str> {
        Some(
            self.image
                .tag(TEXTS_TAG)?
                .value
                .as_str()?
                .get(self.entry(key, TEXTS_TAG)?)?
                .trim_end_matches('|'),
        )
    }

    fn metres_per_unit(&self) -> Option<f64> {
        self.code(LINEAR_UNIT)
            .and_then(unit_of)
            .map(Unit::factor)
            .or(self.number(LINEAR_UNIT_SIZE))
    }

    /// The well-known text of the geographic system.
    fn base(&self) -> Option<String> {
        // The registry numbers a geographic system 2000 below its datum.
        let code = self
            .code(GEOGRAPHIC_SYSTEM)
            .or_else(|| self.code(DATUM)?.checked_sub(2000));
        if let Some(crs) = code
            .and_then(|code| Crs::from_epsg(code.into()))
            .filter(|crs| crs.is_geographic())
        {
            return Some(crs.wkt());
        }
        let axis_m = self.number(MAJOR_AXIS)?;
        let by_minor_axis = || {
            self.number(MINOR_AXIS).map(|minor_m| {
                if minor_m == axis_m {
                    0.0
                } else {
                    axis_m / (axis_m - minor_m)
                }
            })
        };
        let inverse_flattening = self.number(INVERSE_FLATTENING).or_else(by_minor_axis)?;
        let listed = |numbers: Vec<f64>| {
            numbers
                .iter()
                .map(f64::to_string)
                .collect::<Vec<_>>()
                .join(",")
        };
        let shift = self
            .numbers(DATUM_SHIFT)
            .map_or_else(String::new, |shift| format!(",TOWGS84[{}]", listed(shift)));
        let meridian_deg = self.number(MERIDIAN).unwrap_or(0.0);
        Some(format!(
            r#"GEOGCS["unnamed",DATUM["unnamed",SPHEROID["unnamed",{axis_m},{inverse_flattening}]{shift}],PRIMEM["unnamed",{meridian_deg}],UNIT["degree",0.0174532925199433]]"#
        ))
    }

    /// The method and its parameters.
    fn projection(&self) -> Option<(&'static str, Vec<(&'static str, f64)>)> {
        if let Some(code @ (16_001..=16_060 | 16_101..=16_160)) = self.code(PROJECTION) {
            let north_m = if code > 16_100 { 1e7 } else { 0.0 };
            let metres_per_unit = self.metres_per_unit().unwrap_or(1.0);
            let parameters = vec![
                ("central_meridian", f64::from(code % 100) * 6.0 - 183.0),
                ("latitude_of_origin", 0.0),
                ("scale_factor", 0.9996),
                ("false_easting", 5e5 / metres_per_unit),
                ("false_northing", north_m / metres_per_unit),
            ];
            return Some((METHODS[0].1, parameters));
        }
        let (code, method) = METHODS
            .into_iter()
            .find(|(code, _)| Some(*code) == self.code(METHOD))?;
        let has_centre = [3, 10, 11, 12, 9815].contains(&code);
        let parameter = |(name, keys): (&'static str, &[u16])| {
            let name = match name {
                "central_meridian" if has_centre => "longitude_of_center",
                "latitude_of_origin" if has_centre => "latitude_of_center",
                _ => name,
            };
            Some((name, keys.iter().find_map(|key| self.number(*key))?))
        };
        let method = if code == 7 && self.number(3078).is_some() {
            "Mercator_2SP"
        } else {
            method
        };
        Some((
            method,
            PARAMETERS.into_iter().filter_map(parameter).collect(),
        ))
    }

    fn spelled_out(&self) -> Option<Crs> {
        let (method, parameters) = self.projection()?;
        let projected = Projected {
            name: self.text(CITATION).unwrap_or(method),
            base: &self.base()?,
            method,
            parameters,
            metres_per_unit: self.metres_per_unit().unwrap_or(1.0),
        };
        Crs::from_wkt(&projected.wkt())
    }

    /// What they say of the coordinate system.
    pub fn system(&self) -> StatedCrs {
        if let Some(code) = self.code(PROJECTED_SYSTEM) {
            return StatedCrs::named(&format!("EPSG:{code}"));
        }
        let whole_text = [PROJECTED_CITATION, CITATION]
            .into_iter()
            .find_map(|key| Some(self.text(key)?.split_once(WHOLE_TEXT)?.1));
        let is_projected = self.code(MODEL_TYPE) == Some(1) || self.code(METHOD).is_some();
        let is_geographic = !is_projected
            && (self.code(MODEL_TYPE) == Some(2) || self.code(GEOGRAPHIC_SYSTEM).is_some());
        let known = match whole_text {
            Some(text) => return StatedCrs::of_prj(text),
            None if is_geographic => self.base().and_then(|text| Crs::from_wkt(&text)),
            None if self.code(METHOD).or(self.code(PROJECTION)).is_some() => self.spelled_out(),
            None => return StatedCrs::Absent,
        };
        let name = || format!("{:?}", self.text(CITATION).unwrap_or("one of its own"));
        known.map_or_else(|| StatedCrs::Unknown(name()), StatedCrs::Known)
    }

    /// Where the pixels lie, if the tags say so: in the unit of the system, or in metres if there is none.
    pub fn frame(&self) -> Option<PixelFrame> {
        let [scale, tie, matrix] =
            [PIXEL_SCALE_TAG, TIE_POINT_TAG, TRANSFORMATION_TAG].map(|tag| self.tag_numbers(tag));
        let (corner, across, down) = match (&scale[..], &tie[..], &matrix[..]) {
            (&[dx, dy, ..], &[i, j, _, x, y, ..], _) => (
                Xy::new(x - i * dx, y + j * dy),
                Xy::new(dx, 0.0),
                Xy::new(0.0, -dy),
            ),
            (.., &[a, b, _, x, e, f, _, y, ..]) => (Xy::new(x, y), Xy::new(a, e), Xy::new(b, f)),
            _ => return None,
        };
        let to_centre = if self.code(RASTER_TYPE) == Some(2) {
            0.0
        } else {
            0.5
        };
        let crs = self.system().known();
        let own_unit_m = self
            .metres_per_unit()
            .filter(|_| !crs.is_some_and(Crs::is_geographic));
        let ratio = own_unit_m.map_or(1.0, |unit_m| unit_m / crs.map_or(1.0, Crs::metres_per_unit));
        let ratio = if (ratio - 1.0).abs() < 1e-9 {
            1.0
        } else {
            ratio
        };
        Some(PixelFrame {
            first: (corner + (across + down) * to_centre) * ratio,
            across: across * ratio,
            down: down * ratio,
        })
    }

    /// The unit of heights, by its own key or by the registry's systems of heights in feet.
    pub fn vertical_unit(&self) -> Option<Unit> {
        self.code(VERTICAL_UNIT)
            .and_then(unit_of)
            .or(match self.code(VERTICAL_SYSTEM) {
                Some(5702 | 6360 | 8052) => Some(Unit::SurveyFeet),
                Some(5754 | 6130..=6132 | 8050 | 8228) => Some(Unit::Feet),
                _ => None,
            })
    }
}

/// What a system's three tags hold.
#[derive(Default)]
pub struct WrittenKeys {
    pub directory: Vec<u16>,
    pub numbers: Vec<f64>,
    pub texts: String,
}

impl WrittenKeys {
    pub fn of(crs: Crs) -> Self {
        let plain = |key: u16, value: u16| [key, 0, 1, value];
        let mut written = Self::default();
        let mut keys = vec![plain(RASTER_TYPE, 1)];
        match (crs, crs.epsg()) {
            (_, Some(code)) if crs.is_geographic() => {
                keys.extend([plain(MODEL_TYPE, 2), plain(GEOGRAPHIC_SYSTEM, code)])
            }
            (_, Some(code)) => keys.extend([plain(MODEL_TYPE, 1), plain(PROJECTED_SYSTEM, code)]),
            (Crs::Local { lon_deg, lat_deg }, None) => {
                keys.extend([
                    plain(MODEL_TYPE, 1),
                    plain(GEOGRAPHIC_SYSTEM, 4326),
                    plain(PROJECTED_SYSTEM, USER_DEFINED),
                ]);
                keys.extend([
                    plain(PROJECTION, USER_DEFINED),
                    plain(METHOD, 1),
                    plain(LINEAR_UNIT, 9001),
                ]);
                keys.extend(
                    (0..)
                        .zip(MERCATOR_PARAMETERS)
                        .map(|(n, key)| [key, NUMBERS_TAG, 1, n]),
                );
                written.numbers = vec![lon_deg, lat_deg, 0.0, 0.0, 1.0];
            }
            (_, None) => {
                written.texts = format!("{WHOLE_TEXT}{}|", crate::formats::text::ascii(&crs.wkt()));
                keys.extend([
                    plain(MODEL_TYPE, USER_DEFINED),
                    [PROJECTED_CITATION, TEXTS_TAG, written.texts.len() as u16, 0],
                ]);
            }
        }
        keys.sort_unstable();
        written.directory = [1, 1, 0, keys.len() as u16]
            .into_iter()
            .chain(keys.concat())
            .collect();
        written
    }
}
