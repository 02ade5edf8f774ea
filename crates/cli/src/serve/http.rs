//! As much HTTP as one reader on loopback needs: a thread and a request for each connection, all of bounded size.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

const HEAD_SIZE: usize = 64 << 10;
const BODY_SIZE: usize = 1 << 20;
const CONNECTIONS: usize = 256;
const PATIENCE: Duration = Duration::from_secs(10);
/// A derivation is read and written by recursion.
const STACK: usize = 256 << 20;

pub struct HttpRequest {
    pub method: String,
    pub target: String,
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl HttpRequest {
    /// The values of a header, whose name is given in lower case.
    pub fn headers<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.headers.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }
}

pub struct Response {
    pub status: &'static str,
    pub media_type: &'static str,
    pub body: Arc<[u8]>,
}

impl Response {
    pub fn ok(media_type: &'static str, body: impl Into<Arc<[u8]>>) -> Self {
        Self { status: "200 OK", media_type, body: body.into() }
    }

    pub fn refusal(status: &'static str, reason: &str) -> Self {
        Self { status, media_type: "text/plain; charset=utf-8", body: reason.as_bytes().into() }
    }
}

pub fn run(
    listener: &TcpListener,
    answer: impl Fn(&HttpRequest) -> Response + Send + Sync + 'static,
) {
    let answer = Arc::new(answer);
    for stream in listener.incoming().flatten() {
        // Each connection holds the handler, so its count of owners is the count of connections.
        if Arc::strong_count(&answer) <= CONNECTIONS {
            let answer = answer.clone();
            // A connection that fails, or that gets no thread, is just closed.
            let _ = std::thread::Builder::new()
                .stack_size(STACK)
                .spawn(move || converse(stream, &*answer));
        }
    }
}

fn converse(mut stream: TcpStream, answer: &dyn Fn(&HttpRequest) -> Response) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    stream.set_nodelay(true)?;
    let (response, head_only) = match read(&mut stream)? {
        Ok(request) => (answer(&request), request.method == "HEAD"),
        Err(refusal) => (refusal, false),
    };
    let Response { status, media_type, body } = response;
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {media_type}\r\nContent-Length: {}\r\nConnection: close\r\n\
         Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: SAMEORIGIN\r\n\
         Cross-Origin-Resource-Policy: same-origin\r\n\r\n",
        body.len()
    );
    stream.write_all(head.as_bytes())?;
    stream.write_all(if head_only { &[] } else { &body })?;
    // Closing with a refused body unread would reset the connection, and lose the refusal.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut stream.take(16 * BODY_SIZE as u64), &mut io::sink()).map(drop)
}

fn read(stream: &mut TcpStream) -> io::Result<Result<HttpRequest, Response>> {
    let (mut bytes, mut buffer) = (Vec::new(), [0; 8192]);
    let mut request = loop {
        match stream.read(&mut buffer)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            length => bytes.extend(&buffer[..length]),
        }
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut head = httparse::Request::new(&mut headers);
        match head.parse(&bytes) {
            Ok(httparse::Status::Partial) if bytes.len() < HEAD_SIZE => {}
            Ok(httparse::Status::Complete(length)) => {
                let own = |header: &httparse::Header| {
                    (header.name.to_lowercase(), String::from_utf8_lossy(header.value).into())
                };
                break HttpRequest {
                    method: head.method.unwrap_or("").to_owned(),
                    target: head.path.unwrap_or("").to_owned(),
                    headers: head.headers.iter().map(own).collect(),
                    body: bytes[length..].to_vec(),
                };
            }
            _ => {
                return Ok(Err(Response::refusal(
                    "400 Bad Request",
                    "This is not an HTTP request.",
                )));
            }
        }
    };
    let length = request
        .headers("content-length")
        .next()
        .map_or(Ok(0), |length| length.trim().parse::<usize>());
    let Some(length) = length.ok().filter(|&length| length <= BODY_SIZE) else {
        return Ok(Err(Response::refusal(
            "413 Content Too Large",
            "A program may have at most 1 MiB.",
        )));
    };
    stream.take(length.saturating_sub(request.body.len()) as u64).read_to_end(&mut request.body)?;
    request.body.truncate(length);
    Ok(Ok(request))
}
