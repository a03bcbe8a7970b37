//! A server on loopback for tests, which answers each request with the very bytes that it is told to.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

/// It runs until the tests end.
pub struct Server {
    /// Such as `http://127.0.0.1:4711`.
    pub address: String,
    heads: Arc<Mutex<Vec<String>>>,
}

/// A whole reply. `head` is its status, and any further lines.
pub fn send(stream: &mut TcpStream, head: &str, body: &[u8]) {
    let head = format!(
        "HTTP/1.1 {head}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
        body.len()
    );
    // A client may hang up early.
    let _ = stream.write_all(&[head.as_bytes(), body].concat());
}

/// A PNG of 256 pixels square, with the colour of each column and row.
pub fn tile(colour: impl Fn(u32, u32) -> [u8; 3]) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    let picture = image::RgbImage::from_fn(256, 256, |x, y| image::Rgb(colour(x, y)));
    picture
        .write_to(&mut bytes, image::ImageFormat::Png)
        .unwrap();
    bytes.into_inner()
}

impl Server {
    /// `answer` gets the path that is asked for.
    pub fn start(answer: impl Fn(&str, &mut TcpStream) + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self {
            address: format!("http://{}", listener.local_addr().unwrap()),
            heads: Arc::default(),
        };
        let heads = Arc::clone(&server.heads);
        let serve = Arc::new(move |mut stream: TcpStream| {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head = lines
                .take_while(|line| !line.is_empty())
                .collect::<Vec<_>>()
                .join("\n");
            heads.lock().unwrap().push(head.clone());
            answer(head.split(' ').nth(1).unwrap_or_default(), &mut stream);
        });
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let serve = Arc::clone(&serve);
                std::thread::spawn(move || serve(stream));
            }
        });
        server
    }

    /// The head of each request so far.
    pub fn requests(&self) -> Vec<String> {
        self.heads.lock().unwrap().clone()
    }
}
