//! Large inputs: shared in memory, known by their hash, and saved beside the study file.

use crate::base::Digest;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Serialises as the name of its own file; opening a study fills the data in.
#[derive(Debug, Serialize, Deserialize)]
#[serde(transparent, bound(deserialize = "T: Default", serialize = ""))]
pub struct Stored<T> {
    file_name: String,
    #[serde(skip)]
    data: Arc<T>,
}

impl<T: Serialize> Stored<T> {
    pub fn new(data: T) -> Self {
        Self { file_name: format!("{}.json", Digest::of(&data)), data: Arc::new(data) }
    }
}

impl<T> Stored<T> {
    /// For data whose hash is cheaper to take than through its text.
    pub fn with_digest(digest: Digest, data: T) -> Self {
        Self { file_name: format!("{digest}.json"), data: Arc::new(data) }
    }

    pub fn file_name(&self) -> &str {
        &self.file_name
    }

    pub fn fill(&mut self, data: Arc<T>) {
        self.data = data;
    }
}

impl<T> Clone for Stored<T> {
    fn clone(&self) -> Self {
        Self { file_name: self.file_name.clone(), data: Arc::clone(&self.data) }
    }
}

impl<T> PartialEq for Stored<T> {
    fn eq(&self, other: &Self) -> bool {
        self.file_name == other.file_name
    }
}

impl<T> std::ops::Deref for Stored<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.data
    }
}
