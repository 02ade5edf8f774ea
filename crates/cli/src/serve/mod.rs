//! `strachey serve`: rebuilds the book on every save, and serves it from memory.

mod http;
mod routes;
mod site;
mod watch;

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Instant;

use strachey_chapters::{Book, Diagnostic};
use strachey_weave::report::Report;
use strachey_weave::{Options, Weaver};

use crate::cargo::{self, Build, Goal};
use crate::compiler::Locator;
use crate::console::{self, Console};
use crate::project::Project;
use crate::prototype::{Prototype, Query, Silence};
use crate::{Stop, arguments, examples, model};
use site::Served;
use watch::Snapshot;

pub fn serve(
    project: &Project,
    options: &arguments::ServeOptions,
    console: &mut Console,
) -> Result<(), Stop> {
    let (listener, port) = listen(options.port)?;
    let site = Arc::new(Served::default());
    site.progress("Starting");
    let served = site.clone();
    std::thread::spawn(move || {
        http::run(&listener, move |request| routes::answer(&served, port, request))
    });
    console::print(format!("http://127.0.0.1:{port}/\n").as_bytes());
    console::status("Serving", "the book at that address, until Ctrl-C");

    let release = options.package.release;
    let mut builder = Builder {
        project,
        site: &site,
        release,
        weaver: Weaver::new(),
        compiled: None,
        report: Report::default(),
    };
    builder.weaver.set_playground(true);
    loop {
        let snapshot = Snapshot::take(&project.root);
        // The pages come first, and then again with the properties, which may take long.
        if builder.refresh(&snapshot, console) && builder.test_properties(&snapshot) {
            builder.refresh(&snapshot, console);
        }
        snapshot.wait_for_change();
        console.forget();
    }
}

fn listen(port: Option<u16>) -> Result<(TcpListener, u16), Diagnostic> {
    let ports = port.map_or(3000..=3100, |port| port..=port);
    let addresses: Vec<_> = ports.clone().map(|port| (Ipv4Addr::LOCALHOST, port).into()).collect();
    let listener = TcpListener::bind(addresses.as_slice())
        .and_then(|listener| Ok((listener.local_addr()?.port(), listener)));
    listener.map(|(port, listener)| (listener, port)).map_err(|error| {
        Diagnostic::error(format!("cannot listen on port {}: {error}", ports.start()))
            .hint("choose another with `--port`")
    })
}

struct Builder<'a> {
    project: &'a Project,
    site: &'a Served,
    release: bool,
    weaver: Weaver,
    compiled: Option<Compiled>,
    report: Report,
}

/// The last build that succeeded.
struct Compiled {
    code: u64,
    out_dir: String,
    prototype: Prototype,
    /// What testing the properties found wrong, once they have been tested.
    verdict: Option<Vec<Diagnostic>>,
}

impl Builder<'_> {
    /// Brings the site up to date, and says whether it could.
    fn refresh(&mut self, snapshot: &Snapshot, console: &mut Console) -> bool {
        let start = Instant::now();
        let book = self.project.read();
        let mut diagnostics = book.diagnostics.clone();
        let woven = !book.has_errors()
            && self.compile(&book, snapshot, &mut diagnostics)
            && self.weave(&book, snapshot, &mut diagnostics);
        console.show_all(&diagnostics);
        self.site.finish(
            diagnostics
                .iter()
                .filter(|diagnostic| diagnostic.is_error())
                .map(ToString::to_string)
                .collect(),
        );
        if woven {
            console::status("Updated", &format!("in {:.2} s", start.elapsed().as_secs_f64()));
        }
        woven
    }

    fn compile(
        &mut self,
        book: &Book,
        snapshot: &Snapshot,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> bool {
        let code = fingerprint(book, snapshot);
        if self.compiled.as_ref().is_some_and(|compiled| compiled.code == code) {
            return true;
        }
        let site = self.site;
        site.progress("Compiling");
        let progress = |verb: &str, object: &str| {
            console::status(verb, object);
            site.progress(&format!("{verb} {object}"));
        };
        let Build { program, out_dir, diagnostics: found } =
            cargo::build(self.project, book, Goal::Prototype, self.release, &progress);
        diagnostics.extend(found);
        let Some(program) = program else { return false };
        diagnostics.extend(model::gaps(book));
        let prototype = Prototype { program, root: self.project.root.clone() };
        site.run_with(prototype.clone());
        // If a file was saved meanwhile, it is unknown which text cargo saw.
        let code = if snapshot.is_stale() { !code } else { code };
        self.compiled = Some(Compiled { code, out_dir, prototype, verdict: None });
        self.report.outcomes.clear();
        self.report.languages.clear();
        site.progress("Running the examples");
        true
    }

    fn weave(
        &mut self,
        book: &Book,
        snapshot: &Snapshot,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> bool {
        let Some(compiled) = &self.compiled else { return false };
        let requests = self.weaver.requests(book);
        let wanted: HashSet<_> = requests.iter().collect();
        self.report.outcomes.retain(|request, _| wanted.contains(request));
        match compiled.prototype.complete(&mut self.report, &requests, &|| snapshot.is_stale()) {
            Ok(()) => {}
            Err(Silence::Cancelled) => return false,
            Err(silence) => {
                diagnostics.push(silence.diagnostic("starting"));
                return false;
            }
        }
        let locator = Locator { root: &self.project.root, book, out_dir: &compiled.out_dir };
        let faults = book
            .chapters
            .iter()
            .flat_map(|chapter| examples::faults(chapter, &self.report, &locator));
        diagnostics.extend(faults.map(|fault| fault.diagnostic));
        diagnostics.extend(compiled.verdict.iter().flatten().cloned());

        let options = Options { strict: true, ..Options::default() };
        let woven =
            self.project.weave(book, Some(&self.report), options, |input| self.weaver.weave(input));
        // A flawed book is better than none, but the last good one is better still.
        if !woven.diagnostics.iter().any(Diagnostic::is_error) || self.site.is_empty() {
            self.site.publish(woven.files);
        }
        diagnostics.extend(woven.diagnostics);
        true
    }

    /// Tests the properties unless that has been done or a file is saved first, and says whether there is news.
    fn test_properties(&mut self, snapshot: &Snapshot) -> bool {
        let Some(compiled) = self.compiled.as_mut().filter(|compiled| compiled.verdict.is_none())
        else {
            return false;
        };
        self.site.progress("Testing the properties");
        let query = Query { properties: true, ..Query::default() };
        compiled.verdict = match compiled.prototype.ask(query, &|| snapshot.is_stale()) {
            Err(Silence::Cancelled) => return false,
            Err(silence) => Some(vec![silence.diagnostic("testing the properties")]),
            Ok(answer) => {
                let locator = Locator {
                    root: &self.project.root,
                    book: &self.project.read(),
                    out_dir: &compiled.out_dir,
                };
                let faults = examples::failed_properties(&answer.properties, &locator);
                self.report.properties =
                    answer.properties.into_iter().map(|verdict| verdict.property).collect();
                Some(faults)
            }
        };
        true
    }
}

/// A number that changes with the program, and not with the prose or the lines that the code stands on.
fn fingerprint(book: &Book, snapshot: &Snapshot) -> u64 {
    let mut hasher = DefaultHasher::new();
    snapshot.shell().hash(&mut hasher);
    for chapter in book
        .chapters
        .iter()
        .filter(|chapter| !chapter.tangled.text().is_empty() || !chapter.listings.is_empty())
    {
        chapter.path.hash(&mut hasher);
        for block in chapter
            .blocks
            .iter()
            .filter(|block| block.is_compiled() || block.flags.constant.is_some())
        {
            (&block.text, &block.flags.chunk, &block.flags.constant, block.flags.ignore)
                .hash(&mut hasher);
        }
    }
    hasher.finish()
}
