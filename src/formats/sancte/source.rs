//! SANC-DB records, in fixed columns or separated by blanks or tabs.

use super::records::{fields, header};
use crate::base::{Problem, Result, bail, ensure};
use crate::formats::text::{self, excerpt, named_number, whole};
use crate::study::{Aircraft, BANDS, Category, KeyFigures, SourceModel, State, StateRecord};
use nom::bytes::complete::{take_while, take_while_m_n, take_while1};
use nom::character::complete::digit1;
use nom::sequence::preceded;
use nom::{IResult, Parser};

const FIGURE_NAMES: [&str; 10] = [
    "SPC", "D305", "DIRC", "LAMAX", "LAE", "THETA", "ETA", "PERF1", "PERF2", "THR",
];
const FIGURE_WIDTHS: [usize; 10] = [5, 5, 3, 6, 6, 4, 6, 8, 8, 4];

/// The sound records of a file, and what is wrong with the others.
#[derive(Default)]
pub struct SourceFile {
    pub fleet: Vec<Aircraft>,
    /// Those that errors kept out.
    pub broken: Vec<u32>,
    pub problems: Vec<Problem>,
}

/// ID, OP and the rest of the line.
fn record(line: &str) -> Option<(u32, u16, &str)> {
    let blank = |c: char| c.is_whitespace() || c == ';';
    let parsed: IResult<&str, (&str, &str)> = (
        preceded(take_while(blank), digit1),
        preceded(
            take_while1(blank),
            take_while_m_n(3, 3, |c: char| c.is_ascii_digit()),
        ),
    )
        .parse(line);
    let (rest, (id, op)) = parsed.ok()?;
    Some((
        id.parse().ok()?,
        op.parse().ok().filter(|op| (100..300).contains(op))?,
        rest,
    ))
}

pub fn is_source_file(text: &str) -> bool {
    let mut records = text
        .lines()
        .take(200)
        .filter_map(record)
        .skip_while(|(_, op, _)| *op != 200);
    records
        .next()
        .zip(records.next())
        .is_some_and(|(general, state)| general.0 == state.0 && (110..200).contains(&state.1))
}

/// Right-aligned fields of fixed widths and the text after them, if the line has that layout.
fn in_columns<'a>(mut rest: &'a str, widths: &[usize]) -> Option<(Vec<&'a str>, &'a str)> {
    let mut found = Vec::new();
    for width in widths {
        let (field, after) = rest.split_at_checked(*width)?;
        let number = field.trim_start_matches(' ');
        (number.ends_with(|c: char| c.is_ascii_digit())
            && !number.contains(' ')
            && text::number(number).is_some())
        .then_some(())?;
        found.push(number);
        rest = after;
    }
    (rest.is_empty() || rest.starts_with(char::is_whitespace)).then_some((found, rest))
}

/// Up to `count` fields, and the text after them. In a copy, too, a minus sign may touch the number before it.
fn between_blanks(rest: &str, count: usize) -> (Vec<&str>, String) {
    let mut found = Vec::new();
    let mut after = Vec::new();
    for mut field in fields(rest) {
        while found.len() < count && !field.is_empty() {
            let touching = field
                .as_bytes()
                .windows(2)
                .position(|pair| pair[0].is_ascii_digit() && pair[1] == b'-');
            let (number, others) = field.split_at(touching.map_or(field.len(), |digit| digit + 1));
            found.push(number);
            field = others;
        }
        if !field.is_empty() {
            after.push(field);
        }
    }
    (found, after.join(" "))
}

/// As many numbers as there are widths, and the text after them.
fn numbers(
    rest: &str,
    widths: &[usize],
    name: impl Fn(usize) -> String,
) -> Result<(Vec<f64>, String)> {
    let (found, after) = match in_columns(rest, widths) {
        Some((found, after)) => (found, after.trim().to_owned()),
        None => between_blanks(rest, widths.len()),
    };
    let values = found
        .iter()
        .enumerate()
        .map(|(n, field)| named_number(field, &name(n)))
        .collect::<Result<Vec<f64>>>()?;
    ensure!(
        values.len() == widths.len(),
        "the record ends before {}: it has {} of its {} numbers",
        name(values.len()),
        values.len(),
        widths.len()
    );
    Ok((values, after))
}

/// ICAO code and type from record 100.
fn names(rest: &str) -> (String, String) {
    let chars: Vec<char> = rest.chars().collect();
    let in_columns = !rest.contains('\t')
        && chars.len() > 47
        && [0, 9, 22, 29, 38, 46].iter().all(|&n| chars[n] == ' ')
        && chars[47] != ' '
        && chars[8] == ' ';
    if in_columns {
        let text = |range: &[char]| range.iter().collect::<String>().trim().to_owned();
        return (text(&chars[23..29]), text(&chars[47..]));
    }
    let words = fields(rest);
    (
        words.get(2).copied().unwrap_or_default().to_owned(),
        words.get(5..).unwrap_or_default().join(" "),
    )
}

fn general(
    id: u32,
    rest: &str,
    (name, description): (String, String),
    file: &str,
) -> Result<Aircraft> {
    let (values, after) = numbers(rest, &[8, 6], |n| ["MTOM", "SH"][n].to_owned())?;
    let engine = after
        .split_whitespace()
        .skip_while(|word| word.eq_ignore_ascii_case("NULL"))
        .collect::<Vec<_>>()
        .join(" ");
    let name = if name.is_empty() || name == "NULL" {
        id.to_string()
    } else {
        name
    };
    let model = SourceModel::States(Vec::new());
    Ok(Aircraft {
        id: crate::study::Id::NEW,
        number: id,
        is_made_up: Aircraft::is_described_as_made_up(&description),
        name,
        description,
        engine,
        file: file.to_owned(),
        max_take_off_mass_kg: values[0],
        source_height_m: values[1],
        category: Category::Large,
        model,
        anp: None,
    })
}

fn figures(state: State, rest: &str) -> Result<StateRecord> {
    let (v, description) = numbers(rest, &FIGURE_WIDTHS, |n| FIGURE_NAMES[n].to_owned())?;
    let record = StateRecord {
        state,
        description,
        spectral_class: whole(v[0], "SPC")? as u32,
        air_slope_db_km: v[1],
        directivity_class: whole(v[2], "DIRC")?.min(255) as u8,
        figures: KeyFigures {
            lamax_db: v[3],
            lae_db: v[4],
            theta_deg: v[5],
            eta: v[6],
        },
        roll_m_or_climb_m_s: v[7],
        speed_m_s: v[8],
        thrust_percent: v[9],
        spectrum_db: [0.0; BANDS],
    };
    record.check()?;
    Ok(record)
}

/// The source being read, and the figures that wait for their spectrum.
#[derive(Default)]
struct Reader {
    file: SourceFile,
    names: Option<(u32, (String, String))>,
    source: Option<(usize, Aircraft)>,
    states: Vec<StateRecord>,
    waiting: Option<(usize, u32, StateRecord)>,
}

impl Reader {
    fn report(&mut self, id: u32, line: usize, problem: Problem) {
        self.file
            .problems
            .push(Problem::error(format!("source {id}: {}", problem.cause)).at_line(line));
        self.file.broken.push(id);
    }

    fn drop_waiting(&mut self) {
        if let Some((line, id, record)) = self.waiting.take() {
            self.report(
                id,
                line,
                Problem::error(format!(
                    "state {} has no spectrum, record {}",
                    record.state,
                    200 + u16::from(record.state.0)
                )),
            );
        }
    }

    fn close_source(&mut self) {
        self.drop_waiting();
        let states = std::mem::take(&mut self.states);
        let Some((line, mut source)) = self
            .source
            .take()
            .filter(|(_, source)| self.file.broken.last() != Some(&source.number))
        else {
            return;
        };
        source.category = Category::guess(
            source.max_take_off_mass_kg,
            states.first().map_or(0, |record| record.directivity_class),
        );
        source.model = SourceModel::States(states);
        match source.check() {
            Err(problem) => self.report(source.number, line, problem),
            Ok(())
                if self
                    .file
                    .fleet
                    .iter()
                    .any(|known| known.number == source.number) =>
            {
                self.report(
                    source.number,
                    line,
                    Problem::error("this ID is given twice"),
                )
            }
            Ok(()) => self.file.fleet.push(source),
        }
    }

    fn take(&mut self, line: usize, (id, op, rest): (u32, u16, &str), file: &str) -> Result<()> {
        if op == 100 || op == 200 {
            self.close_source();
        }
        let was_broken = self.file.broken.last() == Some(&id);
        let state = State((op % 100) as u8);
        match op {
            100 => self.names = Some((id, names(rest))),
            200 => {
                let names = self
                    .names
                    .take()
                    .filter(|(named, _)| *named == id)
                    .map(|(_, names)| names)
                    .unwrap_or_default();
                self.source = Some((line, general(id, rest, names, file)?));
            }
            _ if !was_broken
                && self
                    .source
                    .as_ref()
                    .is_none_or(|(_, source)| source.number != id) =>
            {
                bail!("record {op} comes before the general record 200")
            }
            ..200 => {
                self.drop_waiting();
                self.waiting = Some((line, id, figures(state, rest)?));
            }
            _ => {
                let waiting = self.waiting.take_if(|(_, _, record)| record.state == state);
                let (tenths, after) =
                    numbers(rest, &[4; BANDS], |n| format!("band {} of SPL", n + 1))?;
                ensure!(
                    after.is_empty(),
                    "the spectrum has more than {BANDS} bands: {} is left over",
                    excerpt(&after)
                );
                ensure!(
                    waiting.is_some() || was_broken,
                    "the spectrum of state {state} has no record {} before it",
                    op - 100
                );
                self.states
                    .extend(waiting.map(|(_, _, record)| StateRecord {
                        spectrum_db: std::array::from_fn(|n| tenths[n] / 10.0),
                        ..record
                    }));
            }
        }
        Ok(())
    }
}

pub fn read(text: &str, file: &str) -> SourceFile {
    let mut reader = Reader::default();
    let header_line = header(text).map_or(0, |(line, _)| line);
    let mut in_records = false;
    let mut last_line = 1;
    for (line, content) in text::lines(text).filter(|(line, _)| *line > header_line) {
        let trimmed = content.trim_start();
        if let Some(comment) = trimmed.strip_prefix('#') {
            // In copies out of a PDF, the # between two sources slips onto the next line.
            reader.names = record(comment)
                .filter(|(_, op, _)| *op == 100)
                .map(|(id, _, rest)| (id, names(rest)))
                .or(reader.names.take());
        } else if let Some(found) = record(content) {
            in_records = true;
            last_line = line;
            if let Err(problem) = reader.take(line, found, file) {
                reader.report(found.0, line, problem);
            }
        } else if in_records && !fields(content).is_empty() {
            reader.file.problems.push(
                Problem::error(format!(
                    "the line should start with an ID and an OP code, but is {}",
                    excerpt(trimmed)
                ))
                .at_line(line),
            );
        }
        if reader.file.problems.len() > 1000 {
            break;
        }
    }
    reader.close_source();
    if let Some((id, _)) = reader.names.take().filter(|(id, _)| {
        in_records
            && text
                .lines()
                .nth(last_line - 1)
                .and_then(record)
                .is_some_and(|last| (last.0, last.1) == (*id, 100))
    }) {
        reader.report(
            id,
            last_line,
            Problem::error("the file ends after record 100: it is cut short"),
        );
    }
    if !in_records {
        reader
            .file
            .problems
            .push(Problem::error("there is no SANC-DB record in the file").at_line(1));
    }
    reader.file
}
