// A lattice that turns. The library has scored every turn, so there is no wake model here.

function start({ settings, part, show, keepDrawn }) {
  const { centre, outlines, layout, wake, directionsDeg, chances, turns } = settings;
  const reach = 1.16 * Math.max(...outlines.flat().map((point) => distance(point, centre)));
  const [x, y] = centre.map((middle) => [middle - reach, middle + reach]);
  const map = new Chart(part("map"), { x, y });
  const scores = turns.flatMap(({ mwh, fineMwh }) => [mwh / 1000, fineMwh / 1000]);
  const [low, high] = [Math.min(...scores), Math.max(...scores)];
  const room = 0.08 * (high - low) || 1;
  const [stepDeg, lastDeg] = [turns[1].deg, turns.at(-1).deg];
  const trace = new Chart(part("trace"), {
    x: [0, lastDeg],
    y: [low - room, high + room],
    labels: ["turn (°)", "AEP (thousand MWh)"],
    tall: 0.55,
    xTicks: [0, 1, 2, 3, 4].map((k) => (k * lastDeg) / 4),
  });

  const radii = layout.map((point) => distance(point, centre));
  const inner = radii.indexOf(Math.min(...radii)); // the turbine whose wakes are drawn
  const outer = radii.lastIndexOf(Math.max(...radii)); // and the one with the handle
  const pairs = layout.flatMap((_, j) => layout.slice(0, j).map((_, i) => [i, j]));
  const gap = ([i, j]) => distance(layout[i], layout[j]);
  const closest = Math.min(...pairs.map(gap));
  const rows = pairs.filter((pair) => gap(pair) < 1.01 * closest);
  const bearing = (point) => (Math.atan2(point[0] - centre[0], point[1] - centre[1]) * 180) / Math.PI;
  const winds = `${directionsDeg.length} direction${directionsDeg.length > 1 ? "s" : ""}`;
  let result;

  function draw() {
    const { deg, mwh, fineMwh, lossPercent } = turns[part("turn").value];
    const [sin, cos] = [Math.sin(radians(deg)), Math.cos(radians(deg))];
    const turned = layout.map((point) => {
      const [dx, dy] = [point[0] - centre[0], point[1] - centre[1]];
      return [centre[0] + dx * cos + dy * sin, centre[1] - dx * sin + dy * cos];
    });
    const barM = ticks([0, reach / 2], 3)[1];
    const corner = [x[0] + 0.03 * reach, y[0] + 0.04 * reach];
    map.draw(() => [
      ...outlines.map((ring) => map.line("fg-land", ring)),
      ...directionsDeg.map((degrees, d) => {
        const opacity = 0.7 * Math.sqrt(chances[d] / Math.max(...chances));
        return map.cone(turned[inner], degrees, wake, 3 * reach, { class: "fg-ray", opacity });
      }),
      ...rows.map((pair) => map.line("fg-row", pair.map((i) => turned[i]))),
      ...turned.map((point, i) =>
        map.dot("fg-turbine", point, map.width / 55, { fill: lossColour(settings, lossPercent[i] / 100) }),
      ),
      map.line("fg-move", [corner, [corner[0] + barM, corner[1]]]),
      map.text(corner, `${number(barM)} m`, 0, -5, "start"),
      map.text([x[1], y[1]], "N ↑", -5, 15, "end"),
    ]);
    map.place(part("handle"), turned[outer]);

    const compare = part("compare").checked;
    const curve = (kind, score) => [
      trace.line(`fg-curve ${kind}`, turns.map((turn) => [turn.deg, turn[score] / 1000])),
      trace.dot(`fg-now ${kind}`, [deg, turns[part("turn").value][score] / 1000], 5),
    ];
    trace.draw(() => [
      trace.line("fg-row", trace.y.map((end) => [deg, end])),
      ...curve("fg-coarse", "mwh"),
      ...(compare ? curve("fg-fine", "fineMwh") : []),
    ]);
    const [coarse, fine] = [mwh, fineMwh].map((value) => `${number(value)} MWh`);
    show({ angle: `${number(deg, 1)}°`, "coarse-name": `Wind from ${winds}`, coarse, fine: compare ? fine : "?" });
    part("turn").ariaValueText = `${deg} degrees`;
    result = `${coarse} in a wind from ${winds}${compare ? `, and ${fine} at steps of 1 degree` : ""}.`;
  }

  const rest = () => show({ spoken: result });
  function turnTo(degrees) {
    part("turn").value = Math.round(degrees / stepDeg); // the slider keeps it within its range
    draw();
  }
  // The turn is taken within half a circle of the range's middle, so a drag past an end stays there.
  const to = (point) =>
    turnTo(((bearing(point) - bearing(layout[outer]) - lastDeg / 2 + 900) % 360) - 180 + lastDeg / 2);
  map.grip(part("handle"), { to, rest });
  map.svg.onclick = null; // most of the map is out of the handle's reach
  trace.svg.onclick = (event) => (turnTo(trace.pointAt(event)[0]), rest());
  Object.assign(part("turn"), { max: turns.length - 1, oninput: draw, onchange: rest });
  part("compare").onchange = () => (draw(), rest());
  keepDrawn(draw);
}
