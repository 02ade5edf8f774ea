// The design of the PDF. The body at the end calls these functions, with all its text in strings.
{{ prelude }}

#let size = {{ size }}pt
#let tint = rgb("8a2b1d")
#let faint = luma(95)
#let hairline = 0.4pt + luma(170)
#let colours = (k: rgb("7a2518"), t: rgb("1d5570"), n: rgb("6b4a00"), s: rgb("2d6a30"), c: luma(105), m: rgb("5d3a86"))
#let kicker(body) = text(fill: tint, tracking: 0.08em, size: size * 1.1, weight: "regular", smallcaps(body))

#set document(title: {{ title }}, author: {{ authors }})
#set page(paper: {{ paper }}, margin: (x: {{ margin }}pt, top: 7.5 * size, bottom: 7 * size))
#set text(font: ("Libertinus Serif", "New Computer Modern Math", "DejaVu Sans Mono"), size: size * 1.05, lang: {{ language }})
#set par(justify: true, leading: 0.62em, spacing: 0.62em, first-line-indent: 1.3em)
#set list(indent: 0.5em)
#set enum(indent: 0.5em)
#show list: set block(spacing: 1em)
#show enum: set block(spacing: 1em)
#set footnote.entry(separator: line(length: 20%, stroke: hairline))
#show math.equation: set text(font: ("New Computer Modern Math", "Libertinus Serif"))

#let anchor(name) = [#metadata(none)#label(name)]
#let go(name, body) = link(label(name), body)
#let coloured(body) = text(fill: tint, body)
#let page-of(name) = context go(name, counter(page).display(at: label(name)))
#let mono(body) = text(font: ("DejaVu Sans Mono", "New Computer Modern Math", "Libertinus Serif"), size: 0.78em, hyphenate: false, body)
#let styled(class, body) = text(fill: colours.at(class), body)
#let small(body) = text(size: 0.88em, fill: faint, body)
#let maths(body) = block(width: 100%, above: 1.1em, below: 1.1em, inset: (left: 1.25 * size), text(size: size, body))

// Sets what is too wide smaller, and leaves its place for a warning.
#let fit(place, body) = layout(room => {
  let width = measure(body).width
  if width <= room.width + 1pt { return body }
  if place != none { [#metadata(place)<too-wide>] }
  scale(room.width / width * 100%, reflow: true, box(width: width, body))
})
#let displayed(place, body) = block(width: 100%, spacing: 1.1em, align(center, fit(place, body)))
#let picture(body) = block(width: 100%, spacing: 1.1em, align(center, layout(room => {
  let natural = measure(body)
  let ratio = calc.min(1, room.width / calc.max(natural.width, 1pt), 0.75 * page.height / calc.max(natural.height, 1pt))
  scale(ratio * 100%, reflow: true, box(width: natural.width, body))
})))

// Each line is its indentation and its content. A long one goes on further in.
#let lines(..all) = mono({
  set par(justify: false, leading: 0.55em, spacing: 0.55em, first-line-indent: 0pt, hanging-indent: 2.4em)
  for (indent, line) in all.pos() {
    block(above: 0.55em, below: 0.55em, inset: (left: calc.min(indent, 40) * 0.602em), par[#line#sym.zws])
  }
})
#let code(..all) = block(width: 100%, above: 1em, below: 1em, inset: (left: 1.25 * size), lines(..all))
#let listing-name(name) = block(sticky: true, above: 1em, inset: (left: 1.25 * size, top: 0.4em, bottom: -0.3em), small(mono(name)))
// A program that must break takes its last lines to the page of its result.
#let program(..all) = {
  let (all, cut) = (all.pos(), calc.max(0, all.pos().len() - 4))
  let part(above, below, sticky, some) = block(width: 100%, above: above, below: below, sticky: sticky, breakable: not sticky, inset: (left: 1.25 * size), lines(..some))
  if cut > 0 { part(0.9em, 0.43em, false, all.slice(0, cut)) }
  part(if cut > 0 { 0.43em } else { 0.9em }, 0.9em, true, all.slice(cut))
}
// An example or a proposition stays on one page, unless it would leave half of the last one empty.
#let aside(body) = block(width: 100%, above: 1.2em, below: 1.2em, layout(room => {
  let framed = block.with(width: 100%, stroke: (left: 0.8pt + luma(190)), inset: (left: 0.9em, y: 0.25em))
  framed(breakable: measure(framed(body), width: room.width).height > 0.42 * page.height, body)
}))
#let lead(name, body) = block(sticky: true, below: 0.8em)[#strong(name) #body]
#let result(..all) = block(width: 100%, breakable: all.pos().len() > 12, above: 0.9em, fill: luma(244), inset: (x: 1.25 * size, y: 0.65em), lines(..all))
#let quotation(body) = block(spacing: 1.1em, inset: (x: 1em), body)
// A tall figure may break, since moving it whole would leave much of a page empty.
#let captioned(name, body, caption) = block(width: 100%, spacing: 1.4em, layout(room => {
  block(width: 100%, below: 1em, sticky: measure(body, width: room.width).height < 20 * size, body)
  align(center, text(size: 0.92em)[#strong(name) #caption])
}))
#let ruled(align, head, ..cells) = block(width: 100%, spacing: 1.2em, {
  set std.align(center)
  set par(justify: false)
  set text(size: 0.93em)
  // A word that is wider than its column would run into the next.
  show regex("[\\w./]{" + str(calc.max(8, calc.quo(80, align.len()))) + ",}"): it => it.text.clusters().join(sym.zws)
  table(
    columns: align.len(), align: align, stroke: none, inset: (x: 0.55em, y: 0.42em),
    table.hline(stroke: 0.8pt), table.header(..head.map(strong)), table.hline(stroke: 0.4pt),
    ..cells, table.hline(stroke: 0.8pt),
  )
})

// A heading's supplement says what it is: a part, a chapter, an appendix or a section.
#let division(kind, level, number, name, title) = {
  if kind in ("Part", "Chapter", "Appendix") { pagebreak(weak: true) }
  [#heading(
    level: level, supplement: kind, outlined: kind not in ("Subsection", "Minor"), bookmarked: kind != "Minor",
    numbering: if number != "" { (..) => number }, title,
  )#label(name)]
}
#let kind-of(it) = it.supplement.at("text", default: "")
#let number-of(it) = if it.numbering != none { (it.numbering)() }
#show heading: it => {
  set par(justify: false)
  set text(hyphenate: false, weight: "regular")
  let (kind, number) = (kind-of(it), number-of(it))
  if kind == "Part" {
    v(30%)
    align(center, { if number != none { block(below: 1.6 * size, kicker[Part #number]) }; text(size: size * 2.6, it.body) })
  } else if kind in ("Chapter", "Appendix") {
    v(4 * size)
    if number != none { block(below: 1.1 * size, kicker[#kind #number]) }
    block(below: 2.6 * size, text(size: size * 2.2, it.body))
  } else {
    let scale = (Section: 1.3, Subsection: 1.12).at(kind, default: 1.05)
    block(sticky: true, above: 1.5 * scale * size, below: size, text(size: size * scale, weight: "semibold", {
      if number != none { coloured(number); h(0.7em) }
      it.body
    }))
  }
}
#show outline.entry: it => {
  let (kind, number) = (kind-of(it.element), number-of(it.element))
  let row(indent, width, body) = link(it.element.location(), grid(columns: (indent, width, 1fr), [], number, body))
  set par(justify: false)
  if kind == "Part" {
    block(above: 1.9em, sticky: true, text(size: 1.15em, coloured(row(0em, 2em, it.body()))))
  } else if kind == "Section" {
    block(above: 0.6em, row(2.3em, 2.6em, [#it.body() #box(width: 1fr, repeat(gap: 0.4em, small[.])) #box(width: 1.6em, align(right, it.page()))]))
  } else {
    block(above: 1em, strong(row(0em, 2.3em, [#it.body() #h(1fr) #it.page()])))
  }
}
#let running-head = context {
  let page = here().page()
  let openings = heading.where(supplement: [Chapter]).or(heading.where(supplement: [Appendix]), heading.where(supplement: [Part]))
  let opening = query(openings).filter(it => it.location().page() <= page).at(-1, default: none)
  if opening != none and opening.location().page() < page {
    small[#smallcaps[#number-of(opening)#h(0.6em, weak: true)#opening.body] #h(1fr) #counter(std.page).display()]
  }
}
#let work(name, body) = block(spacing: 1em, par(hanging-indent: 1.5em, justify: false, anchor(name) + body))
#let index(count, body) = { set text(size: 0.88em); set par(justify: false); columns(count, gutter: 1.5em, body) }
#let index-heading(body) = block(sticky: true, above: 1.2em, below: 0.7em, coloured(strong(body)))
#let index-entry(names, body) = block(spacing: 0.5em, par(hanging-indent: 1em, context {
  let pages = names.dedup(key: name => locate(label(name)).page()).map(page-of)
  [#go(names.first(), body) #h(0.4em) #pages.join(", ")]
}))

#page(align(center, {
  set par(justify: false)
  v(24%)
  text(size: size * 3.2, {{ title }})
  v(0.5em)
  line(length: 18%, stroke: 0.6pt + tint)
  v(1.5em)
  block(width: 80%, text(size: size * 1.45, style: "italic", {{ subtitle }}))
  v(4em)
  text(size: size * 1.3, {{ authors }})
}))

#set page(numbering: "i", footer: none, header: running-head)
#heading(supplement: "Chapter", outlined: false, bookmarked: true)[Contents]#label("contents::top")
#outline(title: none)
#pagebreak(weak: true)
#set page(numbering: "1")
#counter(page).update(1)

{{ body }}
