// How the PDF looks. markup.py writes each page as calls to these functions.

#let blue = rgb("#005f96")
#let grey = luma(90)
#let rule = 0.4pt + luma(190)
#let sans = text.with(font: "DejaVu Sans")

#let anchor(name) = [#metadata(none)#label(name)]

#let panel(kind, title, body) = {
  let colour = (exercise: blue, finding: blue, warning: rgb("#b35900")).at(kind, default: luma(150))
  set text(size: 9.5pt) if kind in ("note", "warning")
  context block(
    width: 100%,
    breakable: kind == "solution" or measure(body, width: 150mm).height > 70mm,
    above: 1.3em,
    below: 1.3em,
    inset: (left: 8pt, y: 3pt),
    stroke: (left: 1.5pt + colour),
    {
      if title != none { block(sticky: true, below: 0.8em, sans(size: 0.82em, strong(title))) }
      body
    },
  )
}

#let book(title: "", author: "", licence: "", repository: none, quick: false, whole: true, body) = {
  set document(title: title + if quick { " (quick profile)" }, author: author, date: none)
  set page(paper: "a4", margin: (x: 24mm, top: 22mm, bottom: 25mm))
  set text(font: ("Libertinus Serif", "DejaVu Serif", "DejaVu Sans"), size: 11pt)
  set text(lang: "en", region: "gb")
  set par(justify: true, leading: 0.6em, spacing: 0.95em)
  set list(indent: 0.5em, spacing: 0.7em)
  set enum(indent: 0.5em, spacing: 0.7em)
  show link: set text(fill: blue)
  show heading: set par(justify: false)
  show heading: set text(font: "DejaVu Sans", hyphenate: false)

  {
    set par(justify: false)
    v(2fr)
    sans(size: 30pt, weight: "bold", fill: blue, hyphenate: false, title)
    block(above: 2em, sans(size: 13pt, upper(author.first()) + author.slice(1)))
    v(1fr)
    if quick {
      panel("warning", [Quick profile])[
        This copy was built with the quick profile. Each chapter that says so at its top was
        computed with small budgets: build the full book before you quote it.
      ]
    }
    if not whole {
      panel("warning", [Part of the book])[
        This copy was built with `--only`. Each chapter that was left out says so.
      ]
    }
    v(2fr)
    set text(size: 10pt)
    [
      Every chapter is a Jupyter notebook, and its numbers were computed when this copy was built.
      The book's web pages add the live figures, the animations, the files to download, and the
      folded code that only draws and prints. Here, the solutions are at the end of each chapter.

      #if repository != none { link(repository) }

      #licence
    ]
  }

  page(numbering: "1", footer: none, {
    show outline.entry.where(level: 1): set block(above: 1.05em)
    show outline.entry.where(level: 1): set outline.entry(fill: none)
    show outline.entry.where(level: 1): strong
    show link: set text(fill: black)
    show heading: set text(size: 20pt)
    set text(size: 10.5pt)
    heading(outlined: false, bookmarked: true)[Contents]
    outline(title: none, indent: 1.2em)
  })
  body
}

#let chapter(name, title, part, quick, body) = {
  let footer = context sans(size: 7.5pt, fill: grey, {
    title
    h(1fr)
    if quick [Quick profile #h(2em)]
    counter(page).display()
  })
  page(numbering: "1", footer: footer, {
    anchor(name)
    if part != none {
      show heading: set text(size: 10pt, weight: "regular", fill: grey)
      heading(part)
    }
    body
  })
}

// `rank` is the heading's level in its page, and `depth` the number of levels above the page.
#let title-of(rank, depth, body) = {
  show heading: set text(size: (20pt, 13pt, 10.5pt).at(rank - 1, default: 9.5pt))
  show heading: set text(fill: blue) if rank == 1
  show heading: set block(above: if rank == 1 { 12pt } else { 1.6em }, below: 0.9em)
  heading(level: rank + depth, outlined: rank == 1, bookmarked: true, body)
}

#let term(body) = block(sticky: true, above: 1em, below: 0.6em, strong(body))
#let definition(body) = block(above: 0.6em, inset: (left: 1.2em), body)
#let quotation(body) = block(inset: (x: 1.5em), body)

#let signature(code) = block(sticky: true, above: 1.5em, below: 0.7em, {
  set par(justify: false, hanging-indent: 2em)
  show regex("^[^(=]+"): strong
  par(raw(code))
})

#let to-solution(name) = block(above: 0.7em, context link(label(name), text(size: 9.5pt)[
  Solution on page #counter(page).at(label(name)).first()
]))

#let download(body) = block(above: 0.7em, below: 1em, {
  set text(size: 9pt, fill: grey)
  [To download from the web page: #body]
})

#let caption(above: false, body) = block(
  sticky: above,
  breakable: false,
  above: if above { 1.5em } else { 0.7em },
  below: if above { 0.7em } else { 1.5em },
  text(size: 9.5pt, body),
)

// A line of 100 characters fits. A longer one wraps, and its rest is indented.
#let listing(code, language, is-output) = {
  show raw: set text(size: 7.2pt)
  show raw: it => {
    set par(justify: false, leading: 0.55em, spacing: 0.55em, hanging-indent: 4em)
    for line in it.lines {
      par(if line.text == "" { " " } else if line.text.len() <= 100 { line.body } else {
        show regex("\S{60,}"): word => word.text.clusters().map(box).join()
        line.body
      })
    }
  }
  block(
    width: 100%,
    inset: 5pt,
    above: if is-output { 0.4em } else { 1em },
    breakable: code.split("\n").len() > 8,
    fill: if not is-output { luma(245) },
    stroke: if is-output { rule },
    raw(code, block: true, lang: if language != "" { language }),
  )
}

// An equation that is wider than the page is set smaller.
#let displayed(number, formula) = layout(room => {
  let share = (room.width - if number == "" { 0pt } else { 52pt }) / measure(formula).width
  set text(size: calc.min(share, 1) * 1em)
  set math.equation(numbering: _ => text(size: 11pt)[(#number)]) if number != ""
  block(width: 100%, math.equation(block: true, formula.body))
})

// `pixels` is the picture's width on the web page.
#let picture(name, alt, pixels) = block(sticky: true, above: 1.4em, width: 100%, layout(room => {
  let natural = measure(image(name))
  let wanted = if pixels == none { natural.width } else { pixels * 0.62pt }
  let width = calc.min(wanted, room.width, 190mm * (natural.width / natural.height))
  align(center, image(name, alt: alt, width: width))
}))

#let animation(stills, description) = block(sticky: true, breakable: false, above: 1.4em, {
  let frames = stills.map(name => layout(room => {
    let natural = measure(image(name))
    let width = calc.min(room.width, 95mm * (natural.width / natural.height))
    image(name, alt: description, width: width)
  }))
  context {
    let size = measure(image(stills.first()))
    let across = if size.width > 1.4 * size.height { 1 } else { frames.len() }
    grid(columns: (1fr,) * across, gutter: 8pt, align: center, ..frames)
  }
  text(size: 9.5pt)[_An animation on the web page: these are its first and last frames._ #description]
})

#let live(description) = block(
  sticky: true,
  breakable: false,
  width: 100%,
  inset: 10pt,
  stroke: (paint: luma(150), thickness: 0.6pt, dash: "dashed"),
  text(size: 10pt)[*A live figure, on the web page only.* #description],
)

// A column gets the width of its longest word, and a share of what is left by how much more it
// wants. If the words alone are wider than the page, the type is made smaller.
#let fitted(columns, rows) = block(below: 1.5em, breakable: rows.len() > 12, {
  set text(size: 9pt, hyphenate: false)
  set par(justify: false, leading: 0.5em)
  let rows = (rows.first().map(strong), ..rows.slice(1))
  layout(room => {
    let widest(items) = calc.max(0pt, ..items.map(item => measure(item).width)) + 8.5pt
    let (least, most) = ((), ())
    for (at, column) in columns.enumerate() {
      let body = widest(rows.slice(1).map(row => row.at(at)))
      least.push(calc.max(widest(column.words), calc.min(body, 70pt)))
      most.push(calc.max(least.last(), body, widest((rows.first().at(at),))))
    }
    let scale = calc.min(1, room.width / least.sum())
    let wanted = calc.max(most.sum() - least.sum(), 1pt)
    let share = calc.clamp((room.width - least.sum()) / wanted, 0, 1)
    set text(size: scale * 1em)
    set table.cell(breakable: false)
    table(
      columns: least.zip(most).map(((a, b)) => scale * a + share * (b - a)),
      align: (x, y) => columns.at(x).side + if y == 0 { bottom } else { top },
      inset: (x: scale * 4pt, y: 4pt),
      stroke: (x, y) => (bottom: if y == 0 { 0.7pt } else { rule }),
      table.header(..rows.first()),
      ..rows.slice(1).flatten(),
    )
  })
})
