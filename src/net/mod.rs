//! The network, as a guest: nothing here runs until the user has asked for it.

mod cache;
mod client;
mod settings;
mod shelf;
#[cfg(test)]
pub mod test_server;
#[cfg(test)]
mod tests;

pub use client::host_of;
pub use settings::{Settings, Source};

use crate::base::{Problem, Progress, Result};
use cache::Cache;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The user's addresses, and what has been downloaded from them.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    /// Of the settings, and of tables that are kept for good.
    folder: PathBuf,
    cache_folder: PathBuf,
    pub settings: Settings,
}

/// One thing to download.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub address: &'a str,
    pub most_bytes: u64,
    /// How long a kept copy stays good. None: for ever.
    pub keeps_for: Option<Duration>,
}

/// Whether a server may be asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    CacheOnly,
    Online,
}

/// The system's folder for this use, by its variable of XDG and its usual place in the home folder.
fn system_folder(variable: &str, usual: &str) -> PathBuf {
    let named = |name: &str| {
        std::env::var_os(name)
            .filter(|path| !path.is_empty())
            .map(PathBuf::from)
    };
    let base = named(variable).or_else(|| named("LOCALAPPDATA"));
    base.unwrap_or_else(|| std::env::home_dir().unwrap_or_default().join(usual))
        .join("isophon")
}

impl Network {
    /// With all that it keeps in one folder, and the usual settings.
    pub fn within(folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            cache_folder: folder.join("downloads"),
            settings: Settings::default(),
        }
    }

    /// In the folder that `ISOPHON_HOME` names, or else in the system's own for data and caches. No file is read yet.
    pub fn of_user() -> Self {
        match std::env::var_os("ISOPHON_HOME") {
            Some(home) => Self::within(Path::new(&home)),
            None => Self {
                cache_folder: system_folder("XDG_CACHE_HOME", ".cache").join("downloads"),
                ..Self::within(&system_folder("XDG_DATA_HOME", ".local/share"))
            },
        }
    }

    /// With the settings that the user has saved, if any.
    pub fn with_saved_settings(self) -> Result<Self> {
        Ok(Self {
            settings: Settings::read(&self.settings_path())?,
            ..self
        })
    }

    /// Where the settings are saved.
    pub fn settings_path(&self) -> PathBuf {
        self.folder.join("network.ron")
    }

    /// Where a table is kept that no full cache pushes out.
    pub fn kept_path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    fn cache(&self) -> Cache<'_> {
        Cache {
            folder: &self.cache_folder,
            most_bytes: self.settings.cache_mb.saturating_mul(1 << 20),
        }
    }

    /// The size of all downloads that are kept.
    pub fn cached_bytes(&self) -> u64 {
        self.cache().size_bytes()
    }

    /// Drops the oldest downloads until the rest fit the limit.
    pub fn trim_cache(&self) {
        self.cache().trim();
    }

    /// Drops all downloads, and the results that are kept beside them.
    pub fn empty_cache(&self) {
        self.shelf().empty();
        Cache {
            most_bytes: 0,
            ..self.cache()
        }
        .trim();
    }

    /// What `decode` makes of a download, or of its kept copy. None where the server, or the cache, has no such thing.
    /// Only what `decode` takes is kept. An old copy serves where the server cannot be reached.
    pub fn get<T>(
        &self,
        wanted: Wanted,
        reach: Reach,
        progress: &Progress,
        decode: impl Fn(&[u8]) -> Result<T>,
    ) -> Result<Option<T>> {
        let cache = self.cache();
        let kept = cache
            .get(wanted.address)
            .and_then(|(bytes, age)| Some((decode(&bytes).ok()?, age)));
        let is_fresh = kept
            .as_ref()
            .is_some_and(|(_, age)| wanted.keeps_for.is_none_or(|limit| *age < limit));
        if is_fresh || reach == Reach::CacheOnly {
            return Ok(kept.map(|(content, _)| content));
        }
        let bytes = match (self.download(wanted, progress), kept) {
            (Ok(Some(bytes)), _) => bytes,
            (Ok(None), _) => return Ok(None),
            (Err(problem), Some((content, _))) if problem.is_error() => return Ok(Some(content)),
            (Err(problem), _) => return Err(problem),
        };
        let content = decode(&bytes).map_err(|problem| wrong_content(wanted.address, &problem))?;
        cache.put(wanted.address, &bytes);
        Ok(Some(content))
    }

    /// Past the cache. None where the server has no such thing.
    pub fn download(&self, wanted: Wanted, progress: &Progress) -> Result<Option<Vec<u8>>> {
        let patience = Duration::from_secs_f64(self.settings.timeout_s);
        client::get(wanted.address, wanted.most_bytes, patience, progress)
            .map_err(|problem| problem.in_file(wanted.address))
    }
}

/// For a reply that came whole, and is not what was asked for.
pub fn wrong_content(address: &str, problem: &Problem) -> Problem {
    Problem::error(format!(
        "the server sent something else than was asked for: {}",
        problem.cause
    ))
    .in_file(address)
}
