// Sets the blocks that `blocks.py` builds. They arrive as JSON, whose strings are only ever shown, never run.
#let report = json(bytes(sys.inputs.report))
#let (ink, muted, blue) = report.colours.map(rgb)

#set document(title: report.title, date: none)
#set text(font: report.fonts, size: 9pt, fill: ink, ligatures: false, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.85em)
#set page(
  paper: "a4",
  flipped: true,
  margin: (x: 0.6in, top: 0.42in, bottom: 0.55in),
  footer: context text(7.5pt, muted)[
    #report.footer #h(1fr) Spectrum Planner · #counter(page).display("1 / 1", both: true)
  ],
)
#show heading.where(level: 1): set text(17pt)
#show heading.where(level: 1): set block(below: 11pt)
#show heading.where(level: 2): set text(11pt)
#show heading.where(level: 2): set block(above: 20pt, below: 9pt)

#let card((title, value, remark)) = stack(
  spacing: 9pt,
  text(muted, title),
  layout(room => {
    let figure = size => text(size, blue, weight: "bold", value)
    figure(calc.min(21pt, 20.5pt * (room.width / measure(figure(21pt)).width)))
  }),
  text(8pt, remark),
)

#let show-table(part) = {
  set text(8pt)
  table(
    columns: part.widths.map(width => width * 1fr),
    align: part.right.map(is-right => if is-right { right } else { left }),
    inset: (x: 5pt, y: 4pt),
    stroke: none,
    fill: (_, row) => if row > 0 and calc.even(row) { rgb("#f5f7f9") },
    table.header(..part.header.map(strong), table.hline(stroke: 0.6pt + muted)),
    ..part.cells,
  )
}

#let show-blocks(blocks) = for part in blocks {
  if part.kind == "section" {
    pagebreak(weak: true)
    heading(level: 1, part.title)
    block(below: 14pt, text(10pt, muted, part.subtitle))
  } else if part.kind == "heading" {
    heading(level: 2, bookmarked: false, part.text)
  } else if part.kind == "lines" {
    part.lines.map(par).join()
  } else if part.kind == "cards" {
    let cards = part.figures.map(card)
    block(above: 20pt, below: 24pt, grid(columns: cards.map(_ => 1fr), gutter: 11pt, inset: 11pt, fill: rgb("#f3f6f9"), ..cards))
  } else if part.kind == "beside" {
    grid(columns: part.widths.map(width => width * 1fr), gutter: 0.4in, ..part.sides.map(show-blocks))
  } else if part.kind == "chart" {
    let chart = image.with(bytes(part.svg), format: "svg", width: part.width * 1in)
    if part.bleed > 0 {
      // A chart as wide as the paper has its own margins, and shrinks to what its title leaves of the page.
      block(height: 1fr, pad(x: -part.bleed * 1in, chart(height: 100%, fit: "contain")))
    } else {
      chart()
    }
  } else {
    show-table(part)
  }
}

#show-blocks(report.blocks)
