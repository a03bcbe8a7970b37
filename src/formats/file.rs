//! Reading within a limit, and writing all or nothing.

use super::memory::{self, max_bytes};
use super::{packed, protection, spreadsheet, text};
use crate::base::{Problem, ProblemKind, Result, ensure, lock};
use std::collections::BTreeSet;
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// Of the folders that `walk` looks into.
pub const MAX_DEPTH: usize = 6;

/// How the name of a file begins and ends while it is being written.
const STAGED: [&str; 2] = [".isophon-", ".part"];
/// No program is still at work on a file this old.
const ABANDONED: std::time::Duration = std::time::Duration::from_secs(3600);

/// The system's error as advice. `doing` is `read` or `written`.
pub fn io_problem(doing: &str, path: &Path, error: &std::io::Error) -> Problem {
    let advice = match error.kind() {
        ErrorKind::NotFound => "there is no such file or folder".to_owned(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            "the disk is full; free some space or choose another place".to_owned()
        }
        ErrorKind::FileTooLarge => {
            "the system allows no file this large there; choose another place".to_owned()
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "there is no permission; choose another place, or change its rights".to_owned()
        }
        ErrorKind::IsADirectory => "it is a folder, not a file".to_owned(),
        ErrorKind::NotADirectory | ErrorKind::AlreadyExists => {
            "a file stands where a folder is needed".to_owned()
        }
        _ => error.to_string(),
    };
    Problem::error(format!("cannot be {doing}: {advice}"))
        .of_kind(ProblemKind::File)
        .in_file(path.display())
}

/// Up to `limit` bytes from the start of a file.
pub fn read_start(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(limit).read_to_end(&mut bytes))
        .map_err(|error| io_problem("read", path, &error))?;
    Ok(bytes)
}

/// For a file that is read piece by piece, and so may have any size.
pub fn open(path: &Path) -> Result<std::fs::File> {
    let opened = std::fs::File::open(path).map_err(|error| io_problem("read", path, &error))?;
    protection::note_read(path);
    Ok(opened)
}

/// A folder for files that are needed only for a while. It goes with them when it is dropped.
pub fn scratch_folder() -> Result<tempfile::TempDir> {
    tempfile::tempdir().map_err(|error| io_problem("written", &std::env::temp_dir(), &error))
}

/// In bytes, or 0 where it cannot be told.
pub fn size(path: &Path) -> u64 {
    std::fs::metadata(path).map_or(0, |metadata| metadata.len())
}

/// The whole file, within the limit.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let too_large =
        || Problem::error(format!("the file is past {}", memory::limit())).in_file(path.display());
    if std::fs::metadata(path).is_ok_and(|metadata| metadata.len() > max_bytes()) {
        return Err(too_large());
    }
    // A pipe or a device tells no size beforehand.
    let bytes = read_start(path, max_bytes() + 1)?;
    protection::note_read(path);
    if bytes.len() as u64 > max_bytes() {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// Reads a text file or a workbook, and names it in whatever problem `parse` finds.
pub fn parse<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let parsed = read(path).and_then(|bytes| parse_bytes(bytes, parse));
    parsed.map_err(|problem| problem.in_file(path.display()))
}

/// The same for a file's content.
pub fn parse_bytes<T>(bytes: Vec<u8>, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let bytes = packed::gunzipped(bytes)?;
    if spreadsheet::is_workbook(&bytes) {
        parse(&spreadsheet::read(&bytes, None)?.text)
    } else {
        parse(&text::decode(&bytes))
    }
}

/// Where a symbolic link leads, even if no file is there yet. Any other path stays as it is.
pub fn link_target(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = std::fs::read_link(&path) else {
            break;
        };
        path = folder_of(&path).join(target);
    }
    path
}

/// Writes a file whole or not at all.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_all(&[(path.to_owned(), bytes)])
}

/// A file that is written in full under a hidden name. It is removed again unless it is committed.
pub struct Staged {
    path: PathBuf,
    hidden: tempfile::TempPath,
}

impl Staged {
    /// Fails where writing to `path` would, and if that is an input.
    pub fn new(path: &Path, bytes: &[u8]) -> Result<Self> {
        let path = &link_target(path);
        let hidden = stage(path, bytes, false)?;
        // Only now do all folders on the way exist, and tell where the path leads.
        if protection::is_protected(path) {
            let cause = "this file is an input, and is never overwritten: choose another name";
            return Err(Problem::error(cause).in_file(path.display()));
        }
        Ok(Self {
            path: path.to_owned(),
            hidden,
        })
    }

    /// Gives the file its name, in one step.
    pub fn commit(self) -> Result<()> {
        self.hidden
            .persist(&self.path)
            .map_err(|error| io_problem("written", &self.path, &error.error))
    }
}

/// Writes a text that is too large for the memory. The file appears only once all its pieces are there.
pub fn write_pieces(path: &Path, pieces: impl Iterator<Item = Result<String>>) -> Result<()> {
    let staged = Staged::new(path, b"")?;
    let failed = |error: std::io::Error| io_problem("written", path, &error);
    let mut hidden = std::fs::File::options()
        .append(true)
        .open(&staged.hidden)
        .map_err(failed)?;
    for piece in pieces {
        hidden.write_all(piece?.as_bytes()).map_err(failed)?;
    }
    drop(hidden);
    staged.commit()
}

/// Files that belong together: none is replaced until all are written.
pub fn write_all(files: &[(PathBuf, impl AsRef<[u8]>)]) -> Result<()> {
    let staged: Vec<_> = files
        .iter()
        .map(|(path, bytes)| Staged::new(path, bytes.as_ref()))
        .collect::<Result<_>>()?;
    staged.into_iter().try_for_each(Staged::commit)
}

/// Saves the user's own work over its earlier self, and waits until it is on the disk.
pub fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    let path = &link_target(path);
    stage(path, bytes, true)?
        .persist(path)
        .map_err(|error| io_problem("written", path, &error.error))
}

fn stage(path: &Path, bytes: &[u8], durable: bool) -> Result<tempfile::TempPath> {
    ensure!(
        path.file_name().is_some(),
        "{} is no file name",
        path.display()
    );
    let folder = folder_of(path);
    let staged = || {
        std::fs::create_dir_all(folder)?;
        sweep(folder);
        // Renaming would pass over what writing in place heeds.
        let earlier = std::fs::metadata(path).ok();
        match &earlier {
            Some(earlier) if earlier.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Some(earlier) if earlier.permissions().readonly() => {
                return Err(ErrorKind::PermissionDenied.into());
            }
            _ => {}
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder
            .prefix(STAGED[0])
            .suffix(STAGED[1])
            .tempfile_in(folder)?;
        // Some file systems know no rights.
        let _ = earlier.map(|earlier| file.as_file().set_permissions(earlier.permissions()));
        file.write_all(bytes)?;
        if durable {
            file.as_file().sync_all()?;
        }
        Ok(file.into_temp_path())
    };
    staged().map_err(|error: std::io::Error| io_problem("written", path, &error))
}

/// Removes what killed programs left staged in a folder, once.
fn sweep(folder: &Path) {
    static SWEPT: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if !lock(&SWEPT).insert(folder.to_owned()) {
        return;
    }
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = name(&entry.path());
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        if name.starts_with(STAGED[0])
            && name.ends_with(STAGED[1])
            && age().is_some_and(|age| age > ABANDONED)
        {
            // What stays does no harm.
            let _ = std::fs::remove_file(entry.path());
        }
    }
}

/// The whole path, with links followed. On Windows it has the form that users know, with no `\\?\` before it.
pub fn resolved(path: &Path) -> std::io::Result<PathBuf> {
    let whole = path.canonicalize()?;
    let plain = whole.to_str().and_then(without_verbatim_prefix);
    Ok(plain.map_or(whole, PathBuf::from))
}

/// None where there is no such prefix, or where the path is so long that it needs it.
fn without_verbatim_prefix(path: &str) -> Option<String> {
    const LONGEST_PLAIN: usize = 240;
    let rest = path
        .strip_prefix(r"\\?\")
        .filter(|rest| rest.len() <= LONGEST_PLAIN)?;
    match rest.strip_prefix(r"UNC\") {
        Some(share) => Some(format!(r"\\{share}")),
        None => (rest.get(1..2) == Some(":")).then(|| rest.to_owned()),
    }
}

/// `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// In lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

/// The last part of a path, as text.
pub fn name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}

/// The name of one file, or that of the first and how many more there are.
pub fn names(paths: &[PathBuf]) -> String {
    match paths {
        [] => String::new(),
        [only] => name(only),
        [first, others @ ..] => format!("{} and {} more", name(first), others.len()),
    }
}

/// The same without its extension.
pub fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}

/// The file beside `path` with another extension, in either letter case.
pub fn sibling(path: &Path, extension: &str) -> Option<PathBuf> {
    [extension.to_owned(), extension.to_ascii_uppercase()]
        .into_iter()
        .map(|extension| path.with_extension(extension))
        .find(|path| path.is_file())
}

/// The files in and below a folder, sorted. Hidden ones are left out.
pub fn walk(folder: &Path) -> Result<Vec<PathBuf>> {
    const OF_SYSTEMS: [&str; 4] = [
        "__MACOSX",
        "lost+found",
        "System Volume Information",
        "$RECYCLE.BIN",
    ];
    const MAX_ENTRIES: usize = 100_000;
    let mut files = Vec::new();
    let mut folders = vec![(folder.to_owned(), 0)];
    let mut entries_seen = 0;
    while let Some((next, depth)) = folders.pop() {
        let entries =
            std::fs::read_dir(&next).map_err(|error| io_problem("read", &next, &error))?;
        for path in entries.flatten().map(|entry| entry.path()).filter(|path| {
            !name(path).starts_with('.') && !OF_SYSTEMS.contains(&name(path).as_str())
        }) {
            entries_seen += 1;
            ensure!(
                entries_seen <= MAX_ENTRIES,
                "{} holds more than {MAX_ENTRIES} files: pick a folder nearer to the data",
                folder.display()
            );
            if path.is_file() {
                files.push(path);
            } else if depth < MAX_DEPTH && path.is_dir() {
                folders.push((path, depth + 1));
            }
        }
    }
    files.sort();
    Ok(files)
}

/// A user's text as one harmless part of a path.
pub fn safe_name(text: &str) -> String {
    let name: String = text
        .chars()
        .take(100)
        .map(|c| {
            if c.is_alphanumeric() || "-_".contains(c) {
                c
            } else {
                '_'
            }
        })
        .collect();
    if name.is_empty() {
        "unnamed".to_owned()
    } else {
        name
    }
}

/// A file or a folder within a folder.
pub struct FolderEntry {
    pub path: PathBuf,
    pub is_folder: bool,
}

/// What a folder holds, but for hidden things: its folders first, and all by name.
pub fn list(folder: &Path) -> Result<Vec<FolderEntry>> {
    let mut entries = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(|error| io_problem("read", folder, &error))? {
        let path = entry
            .map_err(|error| io_problem("read", folder, &error))?
            .path();
        if !name(&path).starts_with('.') {
            entries.push(FolderEntry {
                is_folder: path.is_dir(),
                path,
            });
        }
    }
    entries.sort_by_cached_key(|entry| (!entry.is_folder, name(&entry.path).to_lowercase()));
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_is_not_overwritten_and_its_companions_are_not_written() {
        let folder = tempfile::tempdir().unwrap();
        let input = folder.path().join("in.txt");
        let other = folder.path().join("other.txt");
        write(&input, b"kept").unwrap();
        let protected = protection::Protection::of([input.clone()]);
        assert!(
            write_all(&[(other, b"new"), (input.clone(), b"new")])
                .unwrap_err()
                .cause
                .contains("never overwritten")
        );
        assert_eq!(
            (
                read(&input).unwrap(),
                std::fs::read_dir(folder.path()).unwrap().count()
            ),
            (b"kept".to_vec(), 1)
        );
        drop(protected);
        write(&input, b"new").unwrap();
    }

    #[test]
    fn an_input_is_not_overwritten_by_way_of_a_new_folder() {
        let folder = tempfile::tempdir().unwrap();
        let input = folder.path().join("in.txt");
        write(&input, b"kept").unwrap();
        let _protected = protection::Protection::of([input.clone()]);
        assert!(write(&folder.path().join("new/../in.txt"), b"new").is_err());
        assert_eq!(read(&input).unwrap(), b"kept");
    }

    #[test]
    fn a_protected_file_stays_and_an_abandoned_one_goes() {
        let folder = tempfile::tempdir().unwrap();
        let [protected, old, fresh] =
            ["a.txt", ".isophon-1.part", ".isophon-2.part"].map(|name| folder.path().join(name));
        let [file, old_file, _] =
            [&protected, &old, &fresh].map(|path| std::fs::File::create(path).unwrap());
        let mut rights = file.metadata().unwrap().permissions();
        rights.set_readonly(true);
        file.set_permissions(rights).unwrap();
        old_file
            .set_modified(std::time::SystemTime::now() - 2 * ABANDONED)
            .unwrap();
        assert!(
            write(&protected, b"new")
                .unwrap_err()
                .cause
                .contains("no permission")
        );
        assert_eq!(
            (
                std::fs::read(protected).unwrap().len(),
                old.exists(),
                fresh.exists()
            ),
            (0, false, true)
        );
    }

    #[test]
    #[cfg(unix)]
    fn writing_to_a_link_changes_its_target_and_keeps_the_link() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("link.txt");
        std::os::unix::fs::symlink("target.txt", &link).unwrap();
        for (put, bytes) in [
            (write as fn(&Path, &[u8]) -> Result<()>, b"one"),
            (save, b"two"),
        ] {
            put(&link, bytes).unwrap();
            assert!(link.is_symlink());
            assert_eq!(
                std::fs::read(folder.path().join("target.txt")).unwrap(),
                bytes
            );
        }
    }

    #[test]
    fn a_path_of_windows_loses_its_verbatim_prefix() {
        assert_eq!(
            without_verbatim_prefix(r"\\?\C:\a\b.ron").unwrap(),
            r"C:\a\b.ron"
        );
        assert_eq!(
            without_verbatim_prefix(r"\\?\UNC\server\a").unwrap(),
            r"\\server\a"
        );
        assert_eq!(without_verbatim_prefix(r"\\?\Volume{1}\a"), None);
        assert_eq!(without_verbatim_prefix("/a/b.ron"), None);
    }

    #[test]
    fn a_name_cannot_leave_its_folder() {
        assert_eq!(safe_name("../a/b\n"), "___a_b_");
    }
}
