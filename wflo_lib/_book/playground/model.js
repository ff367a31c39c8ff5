// The model of the book's first three chapters. `problem` is one case, as the library described it.

const sum = (values) => values.reduce((total, value) => total + value, 0);
const radians = (degrees) => (degrees * Math.PI) / 180;
const distance = ([x0, y0], [x1, y1]) => Math.hypot(x1 - x0, y1 - y0);

/** Jensen's deficit on the centre line, s metres downwind. */
const deficit = ({ a, radiusM, alpha }, s) => (2 * a) / (1 + (alpha * s) / radiusM) ** 2;

/** One turbine's power: a cubic between each two knots, and nothing outside them. */
function powerKw({ knotsMs, pieces }, v) {
  if (v < knotsMs[0] || v > knotsMs.at(-1)) return 0;
  let k = 0;
  while (k < pieces.length - 1 && v >= knotsMs[k + 1]) k++;
  const [c0, c1, c2, c3] = pieces[k];
  const u = v - knotsMs[k];
  return c0 + u * (c1 + u * (c2 + u * c3));
}

/** The share of the free wind speed that reaches each hub, by the root sum of squares. */
function speedShares(settings, { wake }, layout, directionDeg) {
  const sin = Math.sin(radians(directionDeg));
  const cos = Math.cos(radians(directionDeg));
  return layout.map(([xi, yi]) => {
    let squares = 0;
    for (const other of layout) {
      const dx = xi - other[0];
      const dy = yi - other[1];
      const s = -dx * sin - dy * cos;
      const c = dx * cos - dy * sin;
      if (s > settings.abreastM && Math.abs(c) < wake.radiusM + wake.alpha * s) {
        squares += deficit(wake, s) ** 2;
      }
    }
    return 1 - Math.sqrt(squares);
  });
}

/** Score a layout over a rose: the case's own, or one that holds a single wind. */
function evaluate(settings, problem, layout, { directionsDeg, speedsMs, probability } = problem) {
  const turbineKw = layout.map(() => 0);
  let loneKw = 0;
  directionsDeg.forEach((directionDeg, d) => {
    const shares = speedShares(settings, problem, layout, directionDeg);
    speedsMs.forEach((v0, k) => {
      const p = probability[d][k];
      loneKw += p * powerKw(problem.curve, v0);
      shares.forEach((share, i) => (turbineKw[i] += p * powerKw(problem.curve, v0 * share)));
    });
  });
  const kw = sum(turbineKw);
  const n = layout.length;
  return { turbineKw, loneKw, kw, efficiency: kw / (n * loneKw), coe: settings.costs[n] / kw };
}

/** Each pair [i, j] of turbines that stand too close. */
function clashes(settings, { spacingM }, layout) {
  const pairs = [];
  for (let j = 0; j < layout.length; j++) {
    for (let i = 0; i < j; i++) {
      if (distance(layout[i], layout[j]) < spacingM - settings.toleranceM) pairs.push([i, j]);
    }
  }
  return pairs;
}

/** The nearest point of the site. */
function onSite({ west, south, east, north }, [x, y]) {
  return [Math.min(Math.max(x, west), east), Math.min(Math.max(y, south), north)];
}

/** A place for one more turbine: of a coarse grid's points, the furthest from all the others. */
function emptiestPlace({ west, south, east, north }, layout) {
  const steps = 40;
  let best = { gap: -1 };
  for (let row = 0; row <= steps; row++) {
    for (let column = 0; column <= steps; column++) {
      const place = [west + ((east - west) * column) / steps, north - ((north - south) * row) / steps];
      const gap = Math.min(...layout.map((other) => distance(place, other)));
      if (gap > best.gap) best = { gap, place };
    }
  }
  return best.place;
}
