// Drawing the map: the land, the wakes, the pheromone, the turbines and the wind's rose.

const MARGIN = 0.05; // round the site, as a share of its width, so that edge turbines show whole
const FULL_LOSS = 0.4; // the dark end of the colour scale
const FADE_ID = `pg-fade-${Math.random().toString(36).slice(2)}`;

/** The part of the world that the map shows. In the SVG, y is negated to put north up. */
function viewOf({ site: { west, south, east, north } }) {
  const margin = MARGIN * (east - west);
  return { left: west - margin, top: north + margin, width: east - west + 2 * margin, height: north - south + 2 * margin };
}

const line = (kind, [x1, y1], [x2, y2]) => shape("line", { class: kind, x1, y1: -y1, x2, y2: -y2 });
const circle = (kind, [x, y], r) => shape("circle", { class: kind, cx: x, cy: -y, r });

function* landShapes({ site: { west, south, east, north }, spacingM }) {
  yield shape("rect", { class: "pg-land", x: west, y: -north, width: east - west, height: north - south });
  for (let x = west + spacingM; x < east; x += spacingM) yield line("pg-grid", [x, south], [x, north]);
  for (let y = south + spacingM; y < north; y += spacingM) yield line("pg-grid", [west, y], [east, y]);
}

/** Each cone is drawn for a north wind, then turned. It fades with the deficit. */
function* wakeShapes({ problem, layout }, directionDeg) {
  const { wake, directionsDeg } = problem;
  const { width, height } = viewOf(problem);
  const length = Math.hypot(width, height);
  const stops = [0, 0.03, 0.07, 0.15, 0.3, 0.6, 1].map((offset) => {
    const opacity = 0.9 * Math.sqrt(deficit(wake, offset * length));
    return shape("stop", { offset, "stop-opacity": opacity, style: "stop-color: var(--pg-wake)" });
  });
  yield shape("linearGradient", { id: FADE_ID, x2: 0, y2: 1 }, ...stops);
  const [near, far] = [wake.radiusM, wake.radiusM + wake.alpha * length];
  const points = `${-near},0 ${near},0 ${far},${length} ${-far},${length}`;
  // Of just two winds, both can be seen at once.
  for (const degrees of new Set([directionDeg, ...(directionsDeg.length === 2 ? directionsDeg : [])])) {
    const opacity = degrees === directionDeg ? 1 : 0.5;
    for (const [x, y] of layout) {
      const transform = `translate(${x} ${-y}) rotate(${degrees})`;
      yield shape("polygon", { class: "pg-wake", points, transform, opacity, fill: `url(#${FADE_ID})` });
    }
  }
}

/** A halo round each disc, whose area is its share of the pheromone. */
function* pheromoneShapes({ problem, colony }) {
  const disc = 0.037 * viewOf(problem).width; // as in the style sheet
  const most = Math.max(...colony.tau) || 1;
  for (const [i, share] of colony.tau.entries()) {
    const halo = circle("pg-pheromone", colony.layout[i], disc * Math.sqrt(1 + (2.2 * share) / most));
    halo.dataset.share = share;
    yield halo;
  }
}

/** The last ant's path: to its wish, and on to the nearest allowed point. */
function* trailShapes({ problem, lastAnt: { from, wish, point, kept } }) {
  const { width } = viewOf(problem);
  yield circle("pg-from", from, 0.045 * width);
  yield line("pg-trail", from, wish);
  if (!point) return;
  yield line("pg-trail pg-projected", wish, point);
  // A kept point has its turbine on it, whose number a dot would hide.
  yield kept ? circle("pg-tried pg-kept", point, 0.045 * width) : circle("pg-tried", point, 0.011 * width);
}

function drawGround(part, game, directionDeg) {
  const { problem, layout, selected, colony, lastAnt } = game;
  const { left, top, width, height } = viewOf(problem);
  for (const layer of ["ground", "trail"]) part(layer).setAttribute("viewBox", `${left} ${-top} ${width} ${height}`);
  part("ground").replaceChildren(
    ...landShapes(problem),
    ...wakeShapes(game, directionDeg),
    ...(colony && game.antsCanRun ? pheromoneShapes(game) : []),
    ...game.score.pairs.map(([i, j]) => line("pg-clash", layout[i], layout[j])),
    ...(selected >= 0 ? [circle("pg-reach", layout[selected], problem.spacingM)] : []),
  );
  part("trail").replaceChildren(...(lastAnt ? trailShapes(game) : []));
}

function drawTurbines(buttons, game, { turbineKw, loneKw }) {
  const { left, top, width, height } = viewOf(game.problem);
  const { lossColours } = game.settings;
  const broken = new Set(game.score.pairs.flat());
  game.layout.forEach(([x, y], i) => {
    const darkness = Math.min(Math.max((1 - turbineKw[i] / loneKw || 0) / FULL_LOSS, 0), 1);
    const button = buttons[i];
    Object.assign(button.style, {
      left: `${(100 * (x - left)) / width}%`,
      top: `${(100 * (top - y)) / height}%`,
      background: lossColours[Math.round(darkness * (lossColours.length - 1))],
      color: darkness < 0.57 ? "#000" : "#fff",
    });
    button.textContent = Math.round(turbineKw[i]);
    button.classList.toggle("pg-broken", broken.has(i));
    button.setAttribute("aria-current", i === game.selected);
    button.setAttribute(
      "aria-label",
      `Turbine ${i + 1}: ${number(x)} m east, ${number(y)} m north, ${number(turbineKw[i])} kW` +
        (broken.has(i) ? ", too close to another" : ""),
    );
  });
}

function drawRose(part, { probability, directionsDeg }, directionDeg) {
  const shares = probability.map(sum);
  const petals = directionsDeg.map((degrees, d) => {
    const r = (0.95 * shares[d]) / Math.max(...shares);
    const points = `0,0 ${-0.075 * r},${-r} ${0.075 * r},${-r}`;
    return shape("polygon", { points, transform: `rotate(${degrees})`, style: "fill: var(--pg-wake)" });
  });
  const d = "M-.05,-.9H.05V.4H.2L0,.9L-.2,.4H-.05Z";
  const arrow = shape("path", { d, transform: `rotate(${directionDeg})`, fill: "currentColor" });
  part("rose").replaceChildren(...petals, arrow);
}

/** Draw all that follows the wind's slider. */
function drawMap(part, buttons, game) {
  const { settings, problem, layout } = game;
  const directionDeg = Number(part("direction").value);
  const speedMs = problem.speedsMs[problem.speedsMs.length >> 1];
  const now = evaluate(settings, problem, layout, { directionsDeg: [directionDeg], speedsMs: [speedMs], probability: [[1]] });
  drawGround(part, game, directionDeg);
  drawTurbines(buttons, game, part("shown").value === "mean" ? game.score : now);
  drawRose(part, problem, directionDeg);
  part("wind").textContent = `Wind shown: ${speedMs} m/s from ${directionDeg}°, which gives ${number(now.kw)} kW`;
  part("direction").setAttribute("aria-valuetext", `from ${directionDeg} degrees`);
}
