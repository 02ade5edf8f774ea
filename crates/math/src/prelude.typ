// Formulas are set as text with explicit spaces, since they have been measured and broken already.
#let sy-font(body) = text(font: "New Computer Modern Math", weight: 450, style: "normal", hyphenate: false, ligatures: false, kerning: false, number-type: "lining", body)
#let sy-name(word) = text(font: "New Computer Modern", style: "italic", weight: 400, word)
#let sy-word(word) = text(font: "New Computer Modern", weight: 700, word)
#let sy-line(body) = box({
  set text(top-edge: "bounds", bottom-edge: "bounds")
  box(height: 0.95em, baseline: 0.25em)
  body
})
#let sy-wide(width, body) = box(width: width * 1em, align(left, box(width: 1000em, body)))
#let sy-script(base, sub, sup) = {
  let script(shift, body) = box(text(size: 0.7em, box(move(dy: shift, body))))
  base
  if sub != none and sup != none {
    context {
      let (low, high) = (script(0.34em, sub), script(-0.55em, sup))
      sy-wide(0, high)
      low
      h(calc.max(0pt, measure(high).width - measure(low).width))
    }
  } else if sub != none { script(0.24em, sub) } else { script(-0.52em, sup) }
  h(0.06em)
}
#let sy-small(body) = text(size: 0.8em, body)
#let sy-overbar(body) = {
  h(0.04em)
  box(stroke: (top: 0.045em), inset: (top: 0.13em), text(top-edge: "bounds", bottom-edge: "baseline", body))
  h(0.04em)
}
#let sy-math(body) = {
  show math.equation: set text(font: "New Computer Modern Math")
  box(body)
}
#let sy-over(arrow, width, label) = sy-math($limits(stretch(#symbol(arrow), size: #(width * 1em)))^#box(label)$)
#let sy-stack(side, lines) = box(grid(align: side, row-gutter: 0.25em, ..lines.map(sy-line)))
#let sy-brace(..lines) = context {
  let body = sy-stack(left, lines.pos())
  let height = measure(body).height
  sy-math($stretch(\{, size: #(height * 0.98))$)
  h(0.17em)
  box(baseline: (at: horizon, shift: -0.25em), body)
}
#let sy-fence(open, close, body) = context {
  let height = measure(sy-line(body)).height
  let tall(sign) = sy-math($stretch(#symbol(sign), size: #height)$)
  tall(open)
  body
  tall(close)
}
#let sy-bar(width, above, below) = context {
  let part(lines) = box(width: width * 1em, align(center, sy-stack(center, lines)))
  let lower = part(below)
  box(baseline: (at: bottom, shift: measure(lower).height - 0.05em), stack(
    spacing: 0.2em,
    ..if above.len() > 0 { (part(above),) },
    line(length: width * 1em, stroke: 0.045em),
    lower,
  ))
}
#let sy-row(above, centred, sticky, scale, body) = block(
  width: 100%,
  above: above * 1em,
  below: 0pt,
  breakable: false,
  sticky: sticky,
  align(if centred { center } else { left }, text(size: scale * 1em, sy-line(body))),
)
#let sy-display(..rows) = block(width: 100%, {
  set par(justify: false, first-line-indent: 0pt, hanging-indent: 0pt)
  sy-font(rows.pos().join())
})
