//! A file to read, unpacked, with the files that belong to it.

use super::choices::{Choices, Read};
use super::packed::{self, Archive};
use super::{file, parquet, spreadsheet, text, xml};
use crate::base::{Problem, Result, ensure};
use crate::crs::StatedCrs;
use std::path::{Path, PathBuf};

/// The content of a file, of a gzip file, or of the main file in a KMZ or in a zip archive named like `x.shp.zip`.
pub struct Source {
    pub bytes: Vec<u8>,
    path: PathBuf,
    archive: Option<Vec<u8>>,
}

/// The extension that tells the format: that before `.gz` or `.zip`, and `kml` for `.kmz`.
pub fn format_extension(path: &Path) -> String {
    match file::extension(path).as_str() {
        "gz" | "zip" => file::extension(Path::new(&file::stem(path))),
        "kmz" => "kml".to_owned(),
        other => other.to_owned(),
    }
}

/// Whether a zip archive of this name stands for one file, as against a dataset.
pub fn stands_for_one_file(path: &Path) -> bool {
    const FORMATS: [&str; 14] = [
        "kml", "shp", "gpkg", "geojson", "json", "hgt", "tif", "asc", "xyz", "csv", "gpx", "xlsx",
        "xlsm", "ods",
    ];
    FORMATS.contains(&format_extension(path).as_str())
}

/// Enough of a file's unpacked start to tell what it is.
pub fn start(path: &Path) -> Result<Vec<u8>> {
    const ENOUGH: u64 = 1 << 18;
    let start = file::read_start(path, ENOUGH)?;
    if parquet::is_parquet(&start) {
        let text = parquet::Rows::open(path).and_then(|mut rows| rows.next_text(1000));
        return Ok(text
            .map_err(|problem| problem.in_file(path.display()))?
            .into_bytes());
    }
    if packed::is_gzip(&start) {
        return Ok(packed::gunzipped_start(&start, ENOUGH));
    }
    if !packed::is_zip(&start) && !spreadsheet::is_workbook(&start) {
        return Ok(start);
    }
    let source = Source::read(path)?;
    if spreadsheet::is_workbook(&source.bytes) {
        return Ok(spreadsheet::read(&source.bytes, None)
            .map_err(|problem| problem.in_file(path.display()))?
            .text
            .into_bytes());
    }
    Ok(source.bytes[..source.bytes.len().min(ENOUGH as usize)].to_vec())
}

fn whole_parquet(path: &Path) -> Result<String> {
    const MOST_ROWS: usize = 2_000_000;
    let mut rows = parquet::Rows::open(path)?;
    ensure!(
        rows.count() <= MOST_ROWS,
        "the table has more than 2 million rows, which only one of flights may have"
    );
    rows.next_text(MOST_ROWS)
}

impl Source {
    /// Within the limit on a file's size.
    pub fn read(path: &Path) -> Result<Self> {
        let unpack = || {
            let bytes = packed::gunzipped(file::read(path)?)?;
            if parquet::is_parquet(&bytes) {
                return Ok(Self {
                    bytes: whole_parquet(path)?.into_bytes(),
                    ..Self::beside(path)
                });
            }
            if !packed::is_zip(&bytes) || spreadsheet::is_workbook(&bytes) {
                return Ok(Self {
                    bytes,
                    path: path.to_owned(),
                    archive: None,
                });
            }
            let extension = format_extension(path);
            let mut members = Archive::new(&bytes)?.members(&extension)?;
            if members.is_empty() || (members.len() > 1 && extension != "kml") {
                return Err(Problem::error(
                    "this archive's name does not tell which of its files is meant: unpack it",
                ));
            }
            Ok(Self {
                bytes: members.remove(0),
                path: path.to_owned(),
                archive: Some(bytes),
            })
        };
        unpack().map_err(|problem: Problem| problem.in_file(path.display()))
    }

    /// For a file that is read elsewhere, and whose companions are wanted.
    pub fn beside(path: &Path) -> Self {
        Self {
            bytes: Vec::new(),
            path: path.to_owned(),
            archive: None,
        }
    }

    /// With no file of its own, and so with no companions.
    #[cfg(test)]
    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self {
            bytes: bytes.to_vec(),
            path: PathBuf::new(),
            archive: None,
        }
    }

    /// The file of the same name with another extension.
    pub fn companion(&self, extension: &str) -> Result<Option<Vec<u8>>> {
        if let Some(archive) = &self.archive {
            return Ok(Archive::new(archive)?
                .members(extension)?
                .into_iter()
                .next());
        }
        file::sibling(&self.unpacked_path(), extension)
            .map(|path| file::read(&path))
            .transpose()
    }

    fn unpacked_path(&self) -> PathBuf {
        let is_packed = matches!(file::extension(&self.path).as_str(), "gz" | "zip");
        if is_packed {
            self.path.with_extension("")
        } else {
            self.path.clone()
        }
    }

    /// The other files of its kind in its archive, as a KMZ has them for its layers.
    pub fn further_parts(&self) -> Result<Vec<Vec<u8>>> {
        let Some(archive) = &self.archive else {
            return Ok(Vec::new());
        };
        Ok(Archive::new(archive)?
            .members(&self.extension())?
            .into_iter()
            .skip(1)
            .collect())
    }

    /// What that file is called.
    pub fn companion_path(&self, extension: &str) -> PathBuf {
        self.unpacked_path().with_extension(extension)
    }

    /// The extension that tells its format.
    pub fn extension(&self) -> String {
        format_extension(&self.path)
    }

    /// The text of an element in the `.aux.xml` file, in which GDAL and ArcGIS keep what a raster's format cannot.
    pub fn auxiliary(&self, element: &'static str) -> Result<Option<String>> {
        let extension = format!("{}.aux.xml", self.extension());
        let Some(text) = self.companion_text(&extension)? else {
            return Ok(None);
        };
        let found = xml::parse(&text, |root| {
            Ok(xml::all(root, element)
                .next()
                .map(|node| xml::text_of(node).to_owned()))
        });
        found.map_err(|problem| problem.in_file(self.companion_path(&extension).display()))
    }

    /// The same as text.
    pub fn companion_text(&self, extension: &str) -> Result<Option<String>> {
        Ok(self
            .companion(extension)?
            .map(|bytes| text::decode(&bytes).into_owned()))
    }

    /// What its `.prj` or `.aux.xml` file states.
    pub fn stated_system(&self) -> Result<StatedCrs> {
        let text = match self.companion_text("prj")? {
            Some(text) => Some(text),
            None => self.auxiliary("SRS")?,
        };
        Ok(text.map_or(StatedCrs::Absent, |text| StatedCrs::of_prj(&text)))
    }

    /// Reads it as text or as a workbook. A `.prj` file states the system of a table that does not.
    pub fn table<T>(
        &self,
        choices: &Choices,
        read: impl FnOnce(&str, &Choices) -> Result<Read<T>>,
    ) -> Result<Read<T>> {
        let read_all = || {
            let mut table = if spreadsheet::is_workbook(&self.bytes) {
                let sheet = spreadsheet::read(&self.bytes, choices.layer.as_deref())?;
                let mut table = read(&sheet.text, choices)?;
                table.taken.remarks.extend(sheet.remark);
                table
            } else {
                read(&text::decode(&self.bytes), choices)?
            };
            if table.found.stated == StatedCrs::Absent {
                table.found.stated = self.stated_system()?;
            }
            Ok(table)
        };
        read_all().map_err(|problem: Problem| problem.in_file(self.path.display()))
    }
}
