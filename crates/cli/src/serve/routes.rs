//! What the server answers, and to whom.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use percent_encoding::percent_decode_str;
use serde_json::json;
use strachey_weave::{outcome_html, report};

use super::http::{HttpRequest, Response};
use super::site::Served;
use crate::live;
use crate::prototype::{Query, Silence};

const HTML: &str = "text/html; charset=utf-8";
const JSON: &str = "application/json";
/// How long a reader's program may run, whatever limits the prototype has.
const RUN_TIME: Duration = Duration::from_secs(10);
/// How many may run at once.
const RUNS: usize = 4;

pub fn answer(site: &Served, port: u16, request: &HttpRequest) -> Response {
    if !is_own(request, port) {
        return Response::refusal(
            "403 Forbidden",
            "This server answers only its own pages, on loopback.",
        );
    }
    let (path, query) = request.target.split_once('?').unwrap_or((&request.target, ""));
    match (request.method.as_str(), path) {
        ("POST", "/_strachey/run") => run(site, request),
        ("GET", "/_strachey/status") => {
            let tick = query.strip_prefix("after=").and_then(|tick| tick.parse().ok());
            Response::ok(JSON, json!(site.status_after(tick)).to_string().into_bytes())
        }
        ("GET", "/_strachey/reload.js") => {
            Response::ok(media_type(path), *include_bytes!("../../assets/reload.js"))
        }
        ("GET", _)
            if let Some(name) = path.strip_prefix("/_strachey/")
                && let Some((_, bytes)) = live::ASSETS.iter().find(|own| own.0 == name) =>
        {
            Response::ok(media_type(path), *bytes)
        }
        ("GET" | "HEAD", _) => page(site, path),
        _ => Response::refusal("405 Method Not Allowed", "The book can only be read."),
    }
}

/// Whether a request names this server, and comes from none but its own pages. Another site can point its own
/// name at loopback, but cannot forge these headers.
fn is_own(request: &HttpRequest, port: u16) -> bool {
    let is_here = |host: &str| {
        let (name, number) = host.rsplit_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
            && number.parse() == Ok(port)
    };
    request.headers("host").next().is_some()
        && request.headers("host").all(is_here)
        && request
            .headers("origin")
            .all(|origin| origin.strip_prefix("http://").is_some_and(is_here))
}

/// A file of the book. They are all in memory, so no path can name another.
fn page(site: &Served, path: &str) -> Response {
    let mut path =
        percent_decode_str(path.strip_prefix('/').unwrap_or(path)).decode_utf8_lossy().into_owned();
    if path.is_empty() || path.ends_with('/') {
        path += "index.html";
    }
    let (file, status) = site.file(&path);
    let (code, html) = match file {
        Some(bytes) if media_type(&path) == HTML => {
            ("200 OK", String::from_utf8_lossy(&bytes).into_owned())
        }
        Some(bytes) => return Response::ok(media_type(&path), bytes),
        None if path == "favicon.ico" => return Response::refusal("204 No Content", ""),
        None if site.is_empty() => ("503 Service Unavailable", notice("The book is being built.")),
        None => (
            "404 Not Found",
            notice("The book has no such page. <a href=\"/\">Go to its first.</a>"),
        ),
    };
    let reload = format!(
        "<script type=\"module\" src=\"/_strachey/reload.js\" id=\"strachey-live\" {}></script>",
        status.attributes()
    );
    let body = live::with_scripts(&html, "/_strachey/", "/_strachey/run", &reload);
    Response { status: code, media_type: HTML, body: body.into() }
}

fn notice(words: &str) -> String {
    format!(
        "<!doctype html><html lang=\"en\"><head><title>Strachey</title></head><body><p class=\"live-notice\">{words}"
    )
}

fn run(site: &Served, request: &HttpRequest) -> Response {
    static RUNNING: AtomicUsize = AtomicUsize::new(0);
    // A form on another site can post, but not with this type.
    if !request.headers("content-type").any(|media_type| media_type.starts_with(JSON)) {
        return Response::refusal("415 Unsupported Media Type", "A program is sent as JSON.");
    }
    let wanted: report::Request = match serde_json::from_slice(&request.body) {
        Ok(wanted) => wanted,
        Err(error) => {
            return Response::refusal(
                "400 Bad Request",
                &format!("The request cannot be read: {error}."),
            );
        }
    };
    let Some(prototype) = site.prototype() else {
        return Response::refusal("503 Service Unavailable", "The prototype is not built yet.");
    };
    let (start, query) =
        (Instant::now(), Query { sandbox: true, requests: &[wanted], ..Query::default() });
    let has_room = RUNNING.fetch_add(1, Ordering::SeqCst) < RUNS;
    let answer = has_room.then(|| prototype.ask(query, &|| start.elapsed() > RUN_TIME));
    RUNNING.fetch_sub(1, Ordering::SeqCst);
    let stopped = |status, message: String| report::Outcome {
        status,
        text: message.clone(),
        message,
        ..Default::default()
    };
    let outcome = match answer {
        None => {
            return Response::refusal("429 Too Many Requests", "Too many programs are running.");
        }
        Some(Ok(answer)) => answer.outcomes.into_iter().next().unwrap_or_default(),
        Some(Err(Silence::Cancelled)) => {
            stopped(3, format!("error: the program ran for more than {} s", RUN_TIME.as_secs()))
        }
        Some(Err(Silence::Failed(words))) => {
            stopped(1, format!("error: the prototype stopped\n{words}"))
        }
    };
    let report::Outcome { status, text, message, .. } = &outcome;
    let html = outcome_html(&outcome);
    let body = json!({"status": status, "text": text, "message": message, "outcome": html});
    Response::ok(JSON, body.to_string().into_bytes())
}

fn media_type(path: &str) -> &'static str {
    match path.rsplit('.').next().unwrap_or("").to_lowercase().as_str() {
        "html" => HTML,
        "css" => "text/css; charset=utf-8",
        "js" | "mjs" => "text/javascript; charset=utf-8",
        "json" => JSON,
        "svg" => "image/svg+xml",
        "png" => "image/png",
        "jpg" | "jpeg" => "image/jpeg",
        "gif" => "image/gif",
        "webp" => "image/webp",
        "ico" => "image/x-icon",
        "pdf" => "application/pdf",
        "otf" => "font/otf",
        "ttf" => "font/ttf",
        "woff" => "font/woff",
        "woff2" => "font/woff2",
        "md" | "txt" | "tex" | "sty" | "rs" => "text/plain; charset=utf-8",
        _ => "application/octet-stream",
    }
}
