//! The layout of a side file: a mark, a head of JSON, and columns of little-endian numbers.
//!
//! The mark is `ISOPHON` and one letter for the kind of data. The head and each column start with their length as
//! a 64-bit count, of bytes and of numbers.

use crate::base::{Problem, Result, Xy, ensure};
use crate::crs::Placement;
use crate::grid::{Annotation, FileSection, Grid, GridInfo, Lattice, Metric, from_points};
use crate::study::{
    BANDS, ConfigurationTable, Dwelling, Flaps, ImmissionPoint, Population, Sensitivity, Surface,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const MARK: &[u8] = b"ISOPHON";

/// Data that is kept in a side file.
pub trait Bulk: Sized {
    /// The last letter of the mark.
    const KIND: u8;

    /// Adds its head and its columns.
    fn write(&self, out: &mut Writer);

    /// Takes them in the same order, and refuses what is not sound.
    fn read(from: &mut Reader) -> Result<Self>;
}

/// The bytes of a side file.
pub fn encode<T: Bulk>(data: &T) -> Vec<u8> {
    let mut out = Writer([MARK, &[T::KIND]].concat());
    data.write(&mut out);
    out.0
}

/// The data of a side file.
pub fn decode<T: Bulk>(bytes: &[u8]) -> Result<T> {
    let rest = bytes.strip_prefix(&[MARK, &[T::KIND]].concat()[..]);
    T::read(&mut Reader(rest.ok_or_else(|| {
        Problem::error("it holds another kind of data")
    })?))
}

/// The bytes so far.
pub struct Writer(Vec<u8>);

impl Writer {
    pub fn head(&mut self, head: &impl Serialize) {
        self.column(
            serde_json::to_vec(head)
                .expect("a head serialises")
                .into_iter()
                .map(|byte| [byte]),
        );
    }

    pub fn column<const N: usize>(&mut self, numbers: impl ExactSizeIterator<Item = [u8; N]>) {
        self.0.extend((numbers.len() as u64).to_le_bytes());
        self.0.extend(numbers.flatten());
    }

    fn singles(&mut self, numbers: &[f32]) {
        self.column(numbers.iter().map(|number| number.to_le_bytes()));
    }

    pub fn doubles(&mut self, numbers: impl ExactSizeIterator<Item = f64>) {
        self.column(numbers.map(f64::to_le_bytes));
    }

    fn places(&mut self, places: impl ExactSizeIterator<Item = Xy> + Clone) {
        self.doubles(places.clone().map(|place| place.x));
        self.doubles(places.map(|place| place.y));
    }

    /// As numbers, since JSON's text need not give back their last digit.
    fn lattice(&mut self, lattice: Lattice) {
        let Lattice {
            nx,
            ny,
            origin,
            spacing,
            rotation_deg,
        } = lattice;
        self.doubles(
            [
                nx as f64,
                ny as f64,
                origin.x,
                origin.y,
                spacing.x,
                spacing.y,
                rotation_deg,
            ]
            .into_iter(),
        );
    }
}

/// The bytes that are left.
pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub fn column<const N: usize>(&mut self) -> Result<&'a [[u8; N]]> {
        let cut_short = || Problem::error("it is cut short");
        let (count, rest) = self.0.split_first_chunk().ok_or_else(cut_short)?;
        let length = usize::try_from(u64::from_le_bytes(*count))
            .ok()
            .and_then(|count| count.checked_mul(N));
        let (column, rest) = length
            .and_then(|length| rest.split_at_checked(length))
            .ok_or_else(cut_short)?;
        self.0 = rest;
        Ok(column.as_chunks().0)
    }

    pub fn head<T: DeserializeOwned>(&mut self) -> Result<T> {
        serde_json::from_slice(self.column::<1>()?.as_flattened()).map_err(Problem::error)
    }

    fn singles(&mut self) -> Result<Vec<f32>> {
        Ok(self
            .column()?
            .iter()
            .map(|bytes| f32::from_le_bytes(*bytes))
            .collect())
    }

    pub fn doubles(&mut self) -> Result<Vec<f64>> {
        Ok(self
            .column()?
            .iter()
            .map(|bytes| f64::from_le_bytes(*bytes))
            .collect())
    }

    fn places(&mut self) -> Result<Vec<Xy>> {
        let east = self.doubles()?;
        let north = self.doubles()?;
        check_lengths(&[east.len(), north.len()])?;
        Ok(east
            .into_iter()
            .zip(north)
            .map(|(x, y)| Xy::new(x, y))
            .collect())
    }

    fn lattice(&mut self) -> Result<Lattice> {
        let [nx, ny, x, y, dx, dy, rotation_deg] = self.doubles()?[..] else {
            crate::base::bail!("it has no lattice")
        };
        let lattice = Lattice {
            nx: nx as usize,
            ny: ny as usize,
            origin: Xy::new(x, y),
            spacing: Xy::new(dx, dy),
            rotation_deg,
        };
        lattice.check()?;
        Ok(lattice)
    }
}

pub fn check_lengths(lengths: &[usize]) -> Result<()> {
    ensure!(
        lengths.iter().all(|length| *length == lengths[0]),
        "its columns differ in length"
    );
    Ok(())
}

impl Bulk for Surface {
    const KIND: u8 = b'T';

    fn write(&self, out: &mut Writer) {
        out.lattice(self.lattice);
        out.singles(&self.heights_m);
        out.singles(&self.flow_resistivity_kpa_s_m2);
    }

    fn read(from: &mut Reader) -> Result<Self> {
        let surface = Self {
            lattice: from.lattice()?,
            heights_m: from.singles()?,
            flow_resistivity_kpa_s_m2: from.singles()?,
        };
        surface.check()?;
        Ok(surface)
    }
}

#[derive(Serialize, Deserialize)]
struct PopulationHead {
    description: String,
    municipalities: Vec<String>,
}

/// Sensitivity levels and municipalities count from 1, and 0 is none.
impl Bulk for Population {
    const KIND: u8 = b'R';

    fn write(&self, out: &mut Writer) {
        let dwellings = || self.dwellings.iter();
        out.head(&PopulationHead {
            description: self.description.clone(),
            municipalities: self.municipalities.clone(),
        });
        out.places(dwellings().map(|own| own.at));
        out.doubles(dwellings().map(|own| own.residents));
        out.column(dwellings().map(|own| [own.sensitivity.map_or(0, |level| level as u8 + 1)]));
        out.column(
            dwellings().map(|own| own.municipality.map_or(0, |index| index + 1).to_le_bytes()),
        );
    }

    fn read(from: &mut Reader) -> Result<Self> {
        let PopulationHead {
            description,
            municipalities,
        } = from.head()?;
        let places = from.places()?;
        let residents = from.doubles()?;
        let levels = from.column::<1>()?;
        let indices = from.column::<2>()?;
        check_lengths(&[places.len(), residents.len(), levels.len(), indices.len()])?;
        let dwelling = |n: usize| Dwelling {
            at: places[n],
            residents: residents[n],
            sensitivity: levels[n][0]
                .checked_sub(1)
                .and_then(|level| Sensitivity::ALL.get(usize::from(level)).copied()),
            municipality: u16::from_le_bytes(indices[n]).checked_sub(1),
        };
        let population = Self {
            description,
            municipalities,
            dwellings: (0..places.len()).map(dwelling).collect(),
        };
        population.check()?;
        Ok(population)
    }
}

#[derive(Serialize, Deserialize)]
struct ConfigurationHead {
    flaps: Flaps,
    gear_down: bool,
}

impl Bulk for Vec<ConfigurationTable> {
    const KIND: u8 = b'S';

    fn write(&self, out: &mut Writer) {
        let heads = self.iter().map(|table| ConfigurationHead {
            flaps: table.flaps,
            gear_down: table.gear_down,
        });
        out.head(&heads.collect::<Vec<_>>());
        for table in self {
            for axis in &table.axes {
                out.doubles(axis.iter().copied());
            }
            out.singles(table.spectra_db.as_flattened());
        }
    }

    fn read(from: &mut Reader) -> Result<Self> {
        let mut tables = Vec::new();
        for ConfigurationHead { flaps, gear_down } in from.head::<Vec<_>>()? {
            let axes = [
                from.doubles()?,
                from.doubles()?,
                from.doubles()?,
                from.doubles()?,
            ];
            let table = ConfigurationTable {
                flaps,
                gear_down,
                axes,
                spectra_db: from.singles()?.as_chunks::<BANDS>().0.to_vec(),
            };
            table.check()?;
            tables.push(table);
        }
        Ok(tables)
    }
}

/// The head has the names. NaN stands for no measured level.
impl Bulk for Vec<ImmissionPoint> {
    const KIND: u8 = b'P';

    fn write(&self, out: &mut Writer) {
        out.head(&self.iter().map(|point| &point.name).collect::<Vec<_>>());
        out.places(self.iter().map(|point| point.at));
        out.doubles(
            self.iter()
                .map(|point| point.measured_db.unwrap_or(f64::NAN)),
        );
    }

    fn read(from: &mut Reader) -> Result<Self> {
        let names: Vec<String> = from.head()?;
        let places = from.places()?;
        let levels_db = from.doubles()?;
        check_lengths(&[names.len(), places.len(), levels_db.len()])?;
        let point = |(n, name): (usize, String)| ImmissionPoint {
            name,
            at: places[n],
            measured_db: Some(levels_db[n]).filter(|db| !db.is_nan()),
        };
        Ok(names.into_iter().enumerate().map(point).collect())
    }
}

#[derive(Serialize, Deserialize)]
struct GridHead {
    name: String,
    metric: String,
    unit: String,
    placement: Option<Placement>,
    provenance: Vec<(String, String)>,
    warnings: Vec<String>,
    annotations: Vec<Annotation>,
    sections: Vec<FileSection>,
}

/// The last three columns are those of the loose points, and empty if there are none.
impl Bulk for Grid {
    const KIND: u8 = b'G';

    fn write(&self, out: &mut Writer) {
        let GridInfo {
            name,
            metric,
            placement,
            provenance,
            warnings,
            annotations,
            sections,
        } = self.info.clone();
        let unit = metric.unit().to_owned();
        out.head(&GridHead {
            name,
            metric: metric.to_string(),
            unit,
            placement,
            provenance,
            warnings,
            annotations,
            sections,
        });
        out.lattice(self.lattice);
        out.singles(&self.values);
        let loose = self
            .loose_points
            .as_ref()
            .map_or(&[][..], |points| points.all());
        out.places(loose.iter().map(|(at, _)| *at));
        out.column(loose.iter().map(|(_, value)| value.to_le_bytes()));
    }

    fn read(from: &mut Reader) -> Result<Self> {
        let GridHead {
            name,
            metric,
            unit,
            placement,
            provenance,
            warnings,
            annotations,
            sections,
        } = from.head()?;
        let mut grid = Self::new(from.lattice()?, from.singles()?);
        check_lengths(&[grid.lattice.len(), grid.values.len()])?;
        let loose: Vec<(Xy, f32)> = from.places()?.into_iter().zip(from.singles()?).collect();
        if !loose.is_empty() {
            grid.loose_points = from_points(&loose)?.loose_points;
        }
        let metric = Metric::new(&metric, &unit);
        Ok(grid.with_info(GridInfo {
            name,
            metric,
            placement,
            provenance,
            warnings,
            annotations,
            sections,
        }))
    }
}
