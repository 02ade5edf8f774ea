//! A graph as a picture. `layout-rs` places it, and this draws it in the colours of the page that it stands on.

use super::{Fate, Graph};
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use std::fmt::Write;
use unicode_width::UnicodeWidthStr;

/// The size of a configuration's letters, and of a label's.
const FONT: f64 = 12.0;
const SMALL: f64 = 10.0;
/// The width of a letter, and the height of a line, in ems.
const LETTER: f64 = 0.61;
const LINE: f64 = 1.3;
/// About the most letters in a line.
const COLUMNS: usize = 30;

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    // A break after a comma is better than one within a binding.
    let pieces = text
        .split_inclusive(", ")
        .flat_map(|piece| piece.split_inclusive(move |c| c == ' ' && piece.width() > COLUMNS));
    for piece in pieces {
        match lines.last_mut().filter(|line| line.width() + piece.width() <= COLUMNS + 1) {
            Some(line) => line.push_str(piece),
            None => lines.push(piece.to_owned()),
        }
    }
    lines.iter().map(|line| line.trim().replace(char::is_control, " ")).collect()
}

fn size(lines: &[String], font: f64) -> Point {
    let widest = lines.iter().map(|line| line.width()).max().unwrap_or(0);
    Point::new(widest as f64 * LETTER * font, lines.len() as f64 * LINE * font)
}

/// The SVG so far, and the corners of what it covers.
struct Canvas {
    shapes: String,
    labels: String,
    corners: [Point; 2],
}

impl Canvas {
    fn cover(&mut self, centre: Point, size: Point) {
        let [low, high] = self.corners;
        let (from, to) = (centre.sub(size.scale(0.5)), centre.add(size.scale(0.5)));
        self.corners = [
            Point::new(low.x.min(from.x), low.y.min(from.y)),
            Point::new(high.x.max(to.x), high.y.max(to.y)),
        ];
    }

    fn text(&mut self, centre: Point, lines: &[String], font: f64) {
        self.cover(centre, size(lines, font));
        for (at, line) in lines.iter().enumerate() {
            let y = centre.y + font * (0.35 + LINE * (at as f64 - (lines.len() - 1) as f64 / 2.0));
            let line = crate::trace::escaped(line);
            let _ = writeln!(
                self.labels,
                "<text x=\"{:.1}\" y=\"{y:.1}\" font-size=\"{font}\">{line}</text>",
                centre.x
            );
        }
    }

    fn frame(&mut self, centre: Point, size: Point, style: &str) {
        self.cover(centre, size);
        let (corner, Point { x: width, y: height }) = (centre.sub(size.scale(0.5)), size);
        let _ = writeln!(
            self.shapes,
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"6\"{style}/>",
            corner.x, corner.y
        );
    }
}

/// Only the arrows are drawn as the library asks, since it takes every letter to be an em wide.
impl RenderBackend for Canvas {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let ([(start, exit), (control, end), others @ ..], Some(last)) = (path, path.last()) else {
            return;
        };
        // The library's handles are too long for a short arrow, which would wriggle.
        let reach = start.distance_to(*end) / 3.0;
        let handle = |from: Point, to: Point| {
            from.add(to.sub(from).scale((reach / from.distance_to(to).max(0.01)).min(1.0)))
        };
        let (exit, control) = (&handle(*start, *exit), &handle(*end, *control));
        let mut curve = |points: &[Point]| -> String {
            points.iter().for_each(|point| self.cover(*point, Point::zero()));
            points.iter().map(|point| format!(" {:.1} {:.1}", point.x, point.y)).collect()
        };
        let mut line = format!("M{} C{}", curve(&[*start]), curve(&[*exit, *control, *end]));
        others.iter().for_each(|(control, end)| line += &format!(" S{}", curve(&[*control, *end])));
        let (from, tip) = if heads.0 { (*exit, *start) } else { *last };
        let along = tip.sub(from).scale(7.0 / tip.distance_to(from).max(0.01));
        let (base, across) = (tip.sub(along), Point::new(-along.y, along.x).scale(0.4));
        let head = curve(&[tip, base.add(across), base.sub(across)]);
        let _ = writeln!(self.shapes, "<path d=\"{line}\" stroke-opacity=\"0.6\"/>");
        if heads.0 || heads.1 {
            let _ = writeln!(
                self.shapes,
                "<path d=\"M{head} Z\" fill=\"currentColor\" stroke=\"none\"/>"
            );
        }
    }

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}

impl Graph {
    /// The first configuration has a heavy frame, a final one a double frame, and one that is stuck a red one.
    pub fn svg(&self, width: usize) -> String {
        let mut visual = VisualGraph::new(Orientation::TopToBottom);
        let mut add = |lines: Vec<String>, font: f64, margin: Point, apart: Point| {
            let size = size(&lines, font).add(margin);
            let mut element = Element::create(
                ShapeKind::new_box(""),
                StyleAttr::simple(),
                Orientation::LeftToRight,
                size,
            );
            element.pos =
                layout::core::geometry::Position::new(Point::zero(), size, Point::zero(), apart);
            (visual.add_node(element), lines)
        };
        let state = |(at, fate): (usize, &Fate)| {
            let texts = [self.space.show(at).abridged(width)]
                .into_iter()
                .chain(self.space.remark(at, fate, width));
            add(
                texts.flat_map(|text| wrapped(&text)).collect(),
                FONT,
                Point::new(14.0, 10.0),
                Point::new(16.0, 22.0),
            )
        };
        let states: Vec<_> = self.fates.iter().enumerate().map(state).collect();
        // A label is a node of its own, so that it has room.
        let labels: Vec<_> = self
            .edges()
            .map(|(.., label)| {
                add(wrapped(label), SMALL, Point::splat(2.0), Point::new(12.0, 20.0))
            })
            .collect();
        for ((from, to, _), (label, _)) in self.edges().zip(&labels) {
            let lead =
                Arrow { end: layout::std_shapes::shapes::LineEndKind::None, ..Arrow::simple("") };
            visual.add_edge(lead, states[from].0, *label);
            visual.add_edge(Arrow::simple(""), *label, states[to].0);
        }
        let mut canvas = Canvas {
            shapes: String::new(),
            labels: String::new(),
            corners: [Point::splat(f64::MAX), Point::splat(f64::MIN)],
        };
        visual.do_it(false, false, false, &mut canvas);
        labels
            .iter()
            .for_each(|(node, lines)| canvas.text(visual.pos(*node).center(), lines, SMALL));
        for (at, ((node, lines), fate)) in states.iter().zip(&self.fates).enumerate() {
            let (centre, size) = (visual.pos(*node).center(), visual.pos(*node).size(false));
            canvas.text(centre, lines, FONT);
            let style = match fate {
                Fate::Stuck(_) => " stroke=\"#c0392b\" stroke-width=\"2\"",
                Fate::Unexplored => " stroke-dasharray=\"4 3\"",
                _ if at == 0 => " stroke-width=\"2\"",
                _ => "",
            };
            canvas.frame(centre, size, &format!(" class=\"{}\"{style}", fate.name()));
            if matches!(fate, Fate::Final(_)) {
                canvas.frame(centre, size.sub(Point::splat(5.0)), "");
            }
        }
        let Canvas { shapes, labels, corners: [low, high] } = canvas;
        let (Point { x, y }, Point { x: width, y: height }) =
            (low.sub(Point::splat(4.0)), high.sub(low).add(Point::splat(8.0)));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"{x:.0} {y:.0} {width:.0} {height:.0}\">\n\
<title>{}</title>\n<g fill=\"none\" stroke=\"currentColor\">\n{shapes}</g>\n\
<g fill=\"currentColor\" text-anchor=\"middle\" font-family=\"'DejaVu Sans Mono', monospace\">\n{labels}</g>\n</svg>\n",
            self.summary(0)[0]
        )
    }
}
