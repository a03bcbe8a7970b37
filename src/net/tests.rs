use super::test_server::{Server, send};
use super::*;
use crate::base::{Severity, ensure};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A network with its own folder, and a server that misbehaves in every way.
struct Bench {
    network: Network,
    server: Server,
    _folder: tempfile::TempDir,
}

impl Bench {
    fn new() -> Self {
        let was_busy = AtomicBool::new(false);
        let server = Server::start(move |path, stream| match path {
            "/moved" => send(stream, "302 Found\r\nLocation: good", b""),
            "/circle" => send(stream, "301 Moved\r\nLocation: /circle", b""),
            "/elsewhere" => send(stream, "302 Found\r\nLocation: http://localhost/good", b""),
            "/missing" => send(stream, "404 Not Found", b"nothing"),
            "/forbidden" => send(stream, "403 Forbidden", b"no"),
            "/busy" => send(stream, "429 Too Many Requests\r\nRetry-After: 3600", b""),
            "/busy-once" if !was_busy.swap(true, Relaxed) => {
                send(stream, "429 Too Many Requests\r\nRetry-After: 0", b"")
            }
            "/page" => send(stream, "200 OK", b"<html>Log in</html>"),
            "/large" => send(stream, "200 OK", &[b'g'; 3 << 20]),
            "/endless" => {
                let _ = stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n");
                while stream.write_all(&[b'g'; 4096]).is_ok() {}
            }
            "/cut" => drop(stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\ngood")),
            "/silent" => std::thread::sleep(Duration::from_secs(60)),
            "/slow" => {
                for part in [
                    "HTTP/1.1 200 OK\r\n",
                    "Connection: close\r\nContent-Length: 4\r\n\r\n",
                    "go",
                    "od",
                ] {
                    std::thread::sleep(Duration::from_millis(150));
                    let _ = stream.write_all(part.as_bytes());
                }
            }
            "/megabyte" | "/another" => send(stream, "200 OK", &[b'g'; 700_000]),
            _ => send(stream, "200 OK", b"good"),
        });
        let folder = tempfile::tempdir().unwrap();
        Self {
            network: Network::within(folder.path()),
            server,
            _folder: folder,
        }
    }

    fn get_with(
        &self,
        path: &str,
        reach: Reach,
        keeps_for: Option<Duration>,
        progress: &Progress,
    ) -> Result<Option<usize>> {
        let wanted = Wanted {
            address: &format!("{}{path}", self.server.address),
            most_bytes: 2 << 20,
            keeps_for,
        };
        self.network.get(wanted, reach, progress, |bytes| {
            ensure!(bytes.starts_with(b"g"), "it is not good");
            Ok(bytes.len())
        })
    }

    fn get(&self, path: &str) -> Result<Option<usize>> {
        self.get_with(path, Reach::Online, None, &Progress::default())
    }
}

#[test]
fn a_download_is_asked_for_once_by_name_and_then_comes_from_the_disk() {
    let bench = Bench::new();
    assert_eq!(
        bench.get_with("/good", Reach::CacheOnly, None, &Progress::default()),
        Ok(None)
    );
    assert!(bench.server.requests().is_empty());
    assert_eq!(
        [bench.get("/good"), bench.get("/good")],
        [Ok(Some(4)), Ok(Some(4))]
    );
    let requests = bench.server.requests();
    assert_eq!(requests.len(), 1);
    assert!(requests[0].contains("Isophon/"));
    bench
        .get_with(
            "/good",
            Reach::Online,
            Some(Duration::ZERO),
            &Progress::default(),
        )
        .unwrap();
    assert_eq!(bench.server.requests().len(), 2);
}

#[test]
fn redirects_pauses_and_slow_replies_are_borne() {
    let bench = Bench::new();
    for path in ["/moved", "/busy-once", "/slow"] {
        assert_eq!(bench.get(path), Ok(Some(4)), "{path}");
    }
    assert_eq!(bench.get("/missing"), Ok(None));
}

#[test]
fn each_failure_names_its_address_and_cause_and_nothing_of_it_is_kept() {
    let mut bench = Bench::new();
    for (path, cause) in [
        ("/circle", "in circles"),
        ("/elsewhere", "http://localhost/good, which was not named"),
        ("/forbidden", "403"),
        ("/busy", "3600"),
        ("/page", "something else"),
        ("/large", "larger than the 2 MB"),
        ("/endless", "larger than the 2 MB"),
        ("/cut", "cut off"),
    ] {
        let said = bench.get(path).unwrap_err().to_string();
        assert!(said.contains(path) && said.contains(cause), "{said}");
    }
    bench.network.settings.timeout_s = 0.2;
    assert!(
        bench
            .get("/silent")
            .unwrap_err()
            .cause
            .contains("silent for 0.2 s")
    );
    assert_eq!(bench.network.cached_bytes(), 0);
}

#[test]
fn a_wait_for_a_silent_server_can_be_cancelled() {
    let bench = Bench::new();
    let progress = Progress::default();
    std::thread::scope(|scope| {
        let waiting = scope.spawn(|| bench.get_with("/silent", Reach::Online, None, &progress));
        while bench.server.requests().is_empty() {
            std::thread::sleep(Duration::from_millis(10));
        }
        progress.cancel();
        assert_eq!(
            waiting.join().unwrap().unwrap_err().severity,
            Severity::Cancelled
        );
    });
}

#[test]
fn the_cache_keeps_to_its_limit_and_to_its_own_files() {
    let mut bench = Bench::new();
    bench.network.settings.cache_mb = 1;
    for path in ["/megabyte", "/another"] {
        bench.get(path).unwrap();
    }
    let other = bench.network.cache_folder.join("notes.txt");
    std::fs::write(&other, "mine").unwrap();
    bench.network.trim_cache();
    assert_eq!(bench.network.cached_bytes(), 700_000);
    bench.network.empty_cache();
    assert_eq!(bench.network.cached_bytes(), 0);
    assert!(other.exists());
}

#[test]
fn settings_come_back_and_a_faulty_file_is_named_with_its_line() {
    let Bench {
        mut network,
        _folder,
        ..
    } = Bench::new();
    network.settings.terrain = "http://127.0.0.1/{z}/{x}/{y}".to_owned();
    network.settings.save(&network.settings_path()).unwrap();
    assert_eq!(
        Network::within(&network.folder).with_saved_settings(),
        Ok(network.clone())
    );
    std::fs::write(network.settings_path(), "(\ncache_mb: many)").unwrap();
    assert_eq!(network.with_saved_settings().unwrap_err().line, Some(2));
}
