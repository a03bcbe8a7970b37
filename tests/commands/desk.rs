//! A folder to work in, and the means to call the program there and read its tables.

use assert_cmd::cargo::cargo_bin_cmd;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub type Row = HashMap<String, String>;

/// An empty folder to work in, but for a copy of the sample site in `site`.
pub struct Desk(tempfile::TempDir);

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                files_in(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

pub fn rows(csv: &[u8]) -> Vec<Row> {
    csv::Reader::from_reader(csv)
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column]
        .parse()
        .unwrap_or_else(|_| panic!("{column} in {row:?}"))
}

#[track_caller]
pub fn assert_near(row: &Row, column: &str, expected: f64, tolerance: f64) {
    assert!(
        (number(row, column) - expected).abs() <= tolerance,
        "{column} should be {expected} ± {tolerance}: {row:?}"
    );
}

#[track_caller]
pub fn assert_says(text: &str, words: &[&str]) {
    for word in words {
        assert!(
            text.contains(word),
            "{word:?} is missing from: {}",
            &text[..text.floor_char_boundary(3000)]
        );
    }
}

pub fn find<'a>(rows: &'a [Row], grid: &str, point: &str) -> &'a Row {
    rows.iter()
        .find(|row| row["grid"] == grid && row["point"] == point)
        .unwrap_or_else(|| panic!("{grid} {point}"))
}

/// The sample site's levels from an independent implementation of the model.
pub fn expected() -> Vec<Row> {
    let expected =
        rows(&std::fs::read(Path::new(ROOT).join("testdata/sample-expected.csv")).unwrap());
    assert_eq!(expected.len(), 216);
    expected
}

impl Desk {
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir(desk.path("site")).unwrap();
        for path in files_in(&Path::new(ROOT).join("testdata/sample-site")) {
            std::fs::write(
                desk.path("site").join(path.file_name().unwrap()),
                std::fs::read(&path).unwrap(),
            )
            .unwrap();
        }
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    /// Copies the files of a made-up case here.
    pub fn with_case(self, case: &str) -> Self {
        for path in files_in(&Path::new(ROOT).join("testdata/cases").join(case)) {
            std::fs::copy(&path, self.0.path().join(path.file_name().unwrap())).unwrap();
        }
        self
    }

    /// Changes the first `old` in a file.
    #[track_caller]
    pub fn replace(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} lacks {old:?}");
        self.write(name, &text.replacen(old, new, 1));
    }

    /// All that a successful call prints, on both streams.
    pub fn said(&self, line: &str) -> String {
        let output = self.call(line).success().get_output().clone();
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned()
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap()).into_owned()
    }

    /// An ESRI grid of 101 × 101 nodes, 20 m apart; `level` takes metres from its centre.
    pub fn grid(&self, name: &str, centre: [f64; 2], level: impl Fn(f64, f64) -> f64) {
        let [x, y] = centre.map(|middle| middle - 1000.0);
        let nodes = (-50..=50)
            .rev()
            .flat_map(|j| (-50..=50).map(move |i| (f64::from(i) * 20.0, f64::from(j) * 20.0)));
        let values: Vec<String> = nodes.map(|(x, y)| level(x, y).to_string()).collect();
        self.write(
            name,
            &format!(
                "ncols 101\nnrows 101\nxllcenter {x}\nyllcenter {y}\ncellsize 20\n{}",
                values.join(" ")
            ),
        );
    }

    pub fn call(&self, line: &str) -> assert_cmd::assert::Assert {
        self.call_with(&Vec::from_iter(line.split(' ')))
    }

    /// For arguments that have blanks.
    pub fn call_with(&self, arguments: &[&str]) -> assert_cmd::assert::Assert {
        cargo_bin_cmd!("isophon")
            .current_dir(self.0.path())
            .env("ISOPHON_HOME", self.path("home"))
            .args(arguments)
            .assert()
    }

    pub fn run(&self, line: &str) {
        self.call(line).success();
    }

    /// More columns may follow the promised ones.
    pub fn table(&self, line: &str, columns: &str) -> Vec<Row> {
        let out = self.call(line).success().get_output().stdout.clone();
        let header = String::from_utf8_lossy(&out)
            .lines()
            .next()
            .unwrap()
            .to_owned();
        assert!(
            format!("{header},").starts_with(&format!("{columns},")),
            "{line}: {header}"
        );
        rows(&out)
    }

    pub fn levels(&self, line: &str) -> Vec<Row> {
        self.table(line, "grid,point,x,y,level")
    }

    pub fn values(&self, line: &str) -> Row {
        self.table(line, "key,value")
            .into_iter()
            .map(|row| (row["key"].clone(), row["value"].clone()))
            .collect()
    }

    /// A refusal says all of `words`, and leaves no file behind.
    pub fn refuses(&self, line: &str, words: &[&str]) {
        let before = files_in(self.0.path()).len();
        let output = self.call(line).code(1).get_output().clone();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(
            words.iter().all(|word| said.contains(word)),
            "{line} should say {words:?}: {said}"
        );
        assert_eq!(files_in(self.0.path()).len(), before, "{line}");
    }
}

/// A desk with the files of a made-up case.
pub fn case(name: &str) -> Desk {
    Desk::new().with_case(name)
}
