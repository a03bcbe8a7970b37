//! How large a file may be that is read whole. It follows from the memory that the system grants.

use crate::base::{Result, ensure};
use std::sync::OnceLock;

/// No file is read or unpacked past this size, however much memory there is.
pub const MAX_BYTES: u64 = 1 << 30;
/// A file of short numbers or names takes up to this many times its size while it is parsed.
const GROWTH: u64 = 12;

/// The first number after `label` in a text.
fn number_after(text: &str, label: &str) -> Option<u64> {
    text.split_once(label)?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

/// The least of the process's limits, its container's and the machine's. Only Linux tells them in files.
fn granted_bytes() -> Option<u64> {
    let stated =
        |path: &str, label: &str| number_after(&std::fs::read_to_string(path).ok()?, label);
    let limits = [
        stated("/proc/self/limits", "Max address space"),
        stated("/proc/self/limits", "Max data size"),
        stated("/sys/fs/cgroup/memory.max", ""),
        stated("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        stated("/proc/meminfo", "MemTotal:").map(|kb| kb.saturating_mul(1024)),
    ];
    limits.into_iter().flatten().min()
}

/// The size of the largest file that is read whole.
pub fn max_bytes() -> u64 {
    static LIMIT: OnceLock<u64> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        granted_bytes().map_or(MAX_BYTES, |granted| MAX_BYTES.min(granted / GROWTH))
    })
}

/// The limit and its reason, to end a sentence with.
pub fn limit() -> String {
    let limit = format!("the limit of {} MB", max_bytes() >> 20);
    if max_bytes() == MAX_BYTES {
        return limit;
    }
    format!(
        "{limit}, which follows from the {} MB of memory that Isophon may use here",
        (max_bytes() * GROWTH + GROWTH) >> 20
    )
}

/// Refuses a text whose tree would not fit the memory. Each of its nodes begins with one of `marks`.
pub fn check_tree(text: &str, marks: [u8; 2]) -> Result<()> {
    const NODE_BYTES: u64 = 200;
    let most = max_bytes() * GROWTH / NODE_BYTES;
    let nodes = memchr::memchr2_iter(marks[0], marks[1], text.as_bytes()).count() as u64;
    ensure!(
        nodes <= most,
        "it has more than {} million elements, which is too many for the memory: split it",
        most / 1_000_000
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_is_a_number_or_none() {
        let limits = "Max data size  unlimited  unlimited  bytes\nMax address space  2048000000  unlimited  bytes\n";
        assert_eq!(
            number_after(limits, "Max address space"),
            Some(2_048_000_000)
        );
        assert_eq!(number_after(limits, "Max data size"), None);
        assert_eq!(number_after("max\n", ""), None);
        assert_eq!(number_after("1024\n", ""), Some(1024));
    }
}
