//! One request over HTTP, which can be cancelled at any time.

use crate::base::{Problem, Progress, Result, bail, ensure};
use std::io::Read;
use std::sync::mpsc::{RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};
use ureq::http::Uri;

const USER_AGENT: &str = concat!(
    "Isophon/",
    env!("CARGO_PKG_VERSION"),
    " (desktop GIS for aircraft noise)"
);
/// Redirects and pauses together.
const MOST_TRIES: usize = 5;
/// A server that asks for a longer pause is not waited for.
const LONGEST_PAUSE: Duration = Duration::from_secs(10);
const POLL: Duration = Duration::from_millis(50);
/// A download advances the progress by one step for each of these.
const STEP_BYTES: u64 = 1 << 20;

/// It keeps connections open from one tile to the next, and takes its proxy from the environment.
static AGENT: LazyLock<ureq::Agent> = LazyLock::new(|| {
    #[expect(
        deprecated,
        reason = "it lacks post-quantum ciphers, but only public data is fetched, and the other provider takes minutes to build"
    )]
    let ciphers = rustls::crypto::ring::default_provider();
    let tls = ureq::tls::TlsConfig::builder()
        .unversioned_rustls_crypto_provider(Arc::new(ciphers))
        .build();
    ureq::Agent::config_builder()
        .tls_config(tls)
        .user_agent(USER_AGENT)
        .http_status_as_error(false)
        .max_redirects(0)
        .build()
        .into()
});

fn parsed(address: &str) -> Result<Uri> {
    let uri = address.replace(['{', '}'], "").parse::<Uri>().ok();
    uri.filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")) && uri.host().is_some())
        .ok_or_else(|| {
            Problem::error(format!(
                "{address} is no address that begins with https:// or http://"
            ))
        })
}

/// The host that an address would contact.
pub fn host_of(address: &str) -> Result<String> {
    Ok(parsed(address)?.host().unwrap_or_default().to_owned())
}

/// What the thread of a request hands over.
enum Part {
    Head(Head),
    Bytes(Vec<u8>),
    End,
    Failure(String),
}

struct Head {
    status: u16,
    length: Option<u64>,
    location: Option<String>,
    retry_after: Option<String>,
}

/// Ends as soon as no one listens.
fn request(
    address: &str,
    patience: Duration,
    parts: &SyncSender<Part>,
) -> std::result::Result<(), Box<dyn std::error::Error>> {
    // The one who waits gives up first. These limits only end the thread.
    let limit = Some(2 * patience);
    let mut config = AGENT
        .get(address)
        .config()
        .timeout_connect(limit)
        .timeout_recv_response(limit)
        .timeout_per_read(limit);
    if matches!(
        host_of(address).as_deref(),
        Ok("localhost" | "127.0.0.1" | "[::1]")
    ) {
        config = config.proxy(None);
    }
    let mut response = config.build().call()?;
    let header = |name: &str| Some(response.headers().get(name)?.to_str().ok()?.to_owned());
    parts.send(Part::Head(Head {
        status: response.status().as_u16(),
        length: response.body().content_length(),
        location: header("location"),
        retry_after: header("retry-after"),
    }))?;
    let mut body = response.body_mut().as_reader();
    loop {
        let mut bytes = vec![0; 1 << 16];
        let count = body
            .read(&mut bytes)
            .map_err(|error| format!("the download was cut off ({error})"))?;
        if count == 0 {
            return Ok(parts.send(Part::End)?);
        }
        bytes.truncate(count);
        parts.send(Part::Bytes(bytes))?;
    }
}

/// The head of the reply, and the body of one that succeeds.
fn reply(
    address: &str,
    most_bytes: u64,
    patience: Duration,
    progress: &Progress,
) -> Result<(Head, Vec<u8>)> {
    let (sender, parts) = sync_channel(4);
    let own_address = address.to_owned();
    let thread = std::thread::Builder::new().spawn(move || {
        if let Err(error) = request(&own_address, patience, &sender) {
            let _ = sender.send(Part::Failure(error.to_string()));
        }
    });
    thread.map_err(Problem::error)?;
    let next = || {
        let since = Instant::now();
        loop {
            progress.checkpoint()?;
            match parts.recv_timeout(POLL) {
                Ok(Part::Failure(cause)) => bail!(
                    "no whole reply came: {cause}. Check the address, the connection and the proxy"
                ),
                Ok(part) => return Ok(part),
                Err(RecvTimeoutError::Timeout) if since.elapsed() < patience => {}
                Err(_) => bail!(
                    "the server has been silent for {} s",
                    patience.as_secs_f64()
                ),
            }
        }
    };
    let Part::Head(head) = next()? else {
        bail!("the reply has no head")
    };
    let mut body = Vec::new();
    if head.status != 200 {
        return Ok((head, body));
    }
    let check_size = |bytes: u64| {
        ensure!(
            bytes <= most_bytes,
            "the reply is larger than the {} MB that this can be",
            most_bytes >> 20
        );
        Ok(())
    };
    check_size(head.length.unwrap_or(0))?;
    progress.expect((head.length.unwrap_or(0) / STEP_BYTES) as usize);
    while let Part::Bytes(bytes) = next()? {
        let steps_before = body.len() as u64 / STEP_BYTES;
        body.extend(bytes);
        check_size(body.len() as u64)?;
        if head.length.is_some() {
            progress.advance((body.len() as u64 / STEP_BYTES - steps_before) as usize);
        }
    }
    Ok((head, body))
}

/// Only the host that was named may be asked, and never less securely.
fn redirected(address: &str, location: &str) -> Result<String> {
    let from = parsed(address)?;
    let scheme = from.scheme_str().unwrap_or_default();
    let root = format!(
        "{scheme}://{}",
        from.authority().map_or("", |own| own.as_str())
    );
    let target = match location {
        _ if location.starts_with("//") => format!("{scheme}:{location}"),
        _ if location.starts_with('/') => format!("{root}{location}"),
        _ if location.contains("://") => location.to_owned(),
        _ => format!(
            "{root}{}/{location}",
            from.path()
                .rsplit_once('/')
                .map_or("", |(folder, _)| folder)
        ),
    };
    let to = parsed(&target)?;
    ensure!(
        to.host() == from.host()
            && to.port_u16() == from.port_u16()
            && (scheme == "http" || to.scheme_str() == Some("https")),
        "the server sends us on to {target}, which was not named: if you trust it, give that address"
    );
    Ok(target)
}

fn pause(retry_after: Option<&str>, progress: &Progress) -> Result<()> {
    // A date in its place means a long time.
    let wanted = retry_after
        .map_or(Some(2), |text| text.trim().parse().ok())
        .map(Duration::from_secs);
    let Some(wanted) = wanted.filter(|wanted| *wanted <= LONGEST_PAUSE) else {
        bail!(
            "the server is busy, and asks us to come back later (Retry-After: {})",
            retry_after.unwrap_or_default()
        )
    };
    let since = Instant::now();
    while since.elapsed() < wanted {
        progress.checkpoint()?;
        std::thread::sleep(POLL);
    }
    Ok(())
}

/// None where the server has no such thing.
pub fn get(
    address: &str,
    most_bytes: u64,
    patience: Duration,
    progress: &Progress,
) -> Result<Option<Vec<u8>>> {
    parsed(address)?;
    let mut address = address.to_owned();
    let mut status = 0;
    for _ in 0..MOST_TRIES {
        let (head, body) = reply(&address, most_bytes, patience, progress)?;
        status = head.status;
        match (status, &head.location) {
            (200, _) => return Ok(Some(body)),
            (204 | 404 | 410, _) => return Ok(None),
            (301 | 302 | 303 | 307 | 308, Some(location)) => {
                address = redirected(&address, location)?
            }
            (429 | 503, _) => pause(head.retry_after.as_deref(), progress)?,
            _ => bail!("the server refuses, with status {status}"),
        }
    }
    let cause = if status < 400 {
        "sends us round in circles"
    } else {
        "stays busy: try again later"
    };
    bail!("the server {cause} (status {status})")
}
