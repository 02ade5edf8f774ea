//! `strachey serve`, through HTTP. The page's scripts are tested in tests/browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::{Folder, STRACHEY, SUMS};

struct Server {
    child: Child,
    address: String,
}

impl Server {
    fn start(project: &Folder) -> Self {
        let mut command = project.command(STRACHEY, &["serve", "--port", "0"]);
        let log = std::fs::File::create(project.path.join("log")).unwrap();
        let mut server = Self {
            child: command.stdout(Stdio::piped()).stderr(log).spawn().unwrap(),
            address: String::new(),
        };
        let url =
            BufReader::new(server.child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        server.address = url.trim_start_matches("http://").trim_end_matches('/').to_owned();
        server
    }

    /// The status and body of the answer to a request.
    fn send(&self, request: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn get(&self, path: &str) -> (u16, String) {
        self.send(&format!("GET {path} HTTP/1.1\r\nHost: {}\r\n\r\n", self.address))
    }

    fn post(&self, headers: &str, body: &Value) -> (u16, String) {
        let (host, body) = (&self.address, body.to_string());
        self.send(&format!("POST /_strachey/run HTTP/1.1\r\nHost: {host}\r\n{headers}Content-Length: {}\r\n\r\n{body}", body.len()))
    }

    /// Follows the status until nothing is in progress and `done` holds of it.
    fn until(&self, done: impl Fn(&Value) -> bool) {
        let mut status = Value::Null;
        // The server answers an unchanged status after a while, so this bounds the wait.
        for _ in 0..6 {
            loop {
                let last = status["tick"].clone();
                status =
                    serde_json::from_str(&self.get(&format!("/_strachey/status?after={last}")).1)
                        .unwrap();
                if status["progress"].is_null() && done(&status) {
                    return;
                } else if status["tick"] == last {
                    break;
                }
            }
        }
        panic!("the server stays at {status}");
    }

    fn until_page_has(&self, words: &str) {
        self.until(|status| {
            status["errors"] == json!([]) && self.get("/sums.html").1.contains(words)
        });
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

const JSON: &str = "Content-Type: application/json\r\n";

fn request(command: &str, args: &[&str], text: &str) -> Value {
    json!({"language": "sums", "command": command, "args": args, "preamble": "", "text": text})
}

#[test]
fn edits_reach_the_page_and_errors_leave_it() {
    let project = Folder::project("served");
    let server = Server::start(&project);
    server.until_page_has("/_strachey/reload.js");

    let compilations = || project.read("log").matches("Compiling").count();
    let before = compilations();
    project.replace(SUMS, "## Syntax", "A new paragraph.\n\n## Syntax");
    server.until_page_has("A new paragraph.");
    assert_eq!(compilations(), before);

    project.replace(SUMS, "n.clone()", "mistake");
    let place = project.place(SUMS, "mistake");
    server.until(|status| status["errors"].to_string().contains(&place));
    let page = server.get("/sums.html").1;
    assert!(page.contains("A new paragraph.") && !page.contains("mistake"));

    project.replace(SUMS, "mistake", "n + int(31337) - int(31337)");
    server.until_page_has("31337");
}

#[test]
fn programs_run_for_the_book_s_own_pages_only() {
    let project = Folder::project("guarded");
    project.write("private.sums", "424242");
    let server = Server::start(&project);
    assert!(server.address.starts_with("127.0.0.1:"));
    server.until_page_has("<math");

    let run = |request| serde_json::from_str::<Value>(&server.post(JSON, &request).1).unwrap();
    let answer = run(request("trace", &["--by", "rules"], "6 * 7"));
    assert_eq!(answer["text"].as_str().map(str::trim), Some("42"));
    assert!(answer["outcome"].as_str().unwrap().contains("mul"));
    assert_eq!(run(request("run", &[], "6 *"))["status"], 2);
    assert!(!run(request("run", &["private.sums"], "1")).to_string().contains("424242"));

    let sum = request("run", &[], "1");
    let origin = |origin: &str| server.post(&format!("{JSON}Origin: {origin}\r\n"), &sum).0;
    assert_eq!(
        [&format!("http://{}", server.address), "http://other.test", "http://127.0.0.1:1", "null"]
            .map(origin),
        [200, 403, 403, 403]
    );
    assert_eq!(server.post("Content-Type: text/plain\r\n", &sum).0, 415);
    assert_eq!(server.post(JSON, &json!([1])).0, 400);
    assert_eq!(server.send("GET / HTTP/1.1\r\nHost: other.test\r\n\r\n").0, 403);
    assert_eq!(server.send("GET / HTTP/1.0\r\n\r\n").0, 403);
    assert_eq!(server.send("POST / HTTP/1.1\r\nContent-Length: 99999999999999\r\n\r\n").0, 413);
    for path in [
        "/private.sums",
        "/../Cargo.toml",
        "/%2e%2e/%2e%2e/Cargo.toml",
        "/assets/../../private.sums",
    ] {
        assert_eq!(server.get(path).0, 404, "{path}");
    }
    assert_eq!(server.get("/").0, 200);
}
