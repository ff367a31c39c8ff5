// One ant's wish to drag, and the allowed point to which `project` sends it.

const SNAP_PX = 8; // a pointer this near a turbine puts the wish exactly on it

/** Why a wish was moved, and onto which pieces of the allowed ground's rim. */
function verdictOn({ toleranceM }, { site, spacingM }, others, wish, put) {
  if (!put) return "No point of the site is allowed.";
  if (distance(wish, put) === 0) return "This wish is allowed, so it is left alone.";
  const gap = Math.min(...others.map((other) => distance(other, wish)));
  const faults = [];
  if (distance(wish, onSite(site, wish)) > 0) faults.push("off the site");
  if (gap < spacingM) faults.push(gap ? "too close to a turbine" : "exactly on a turbine");
  const circles = others.filter((other) => distance(other, put) < spacingM + 10 * toleranceM).length;
  const sides = [site.west, site.south, site.east, site.north].filter((side, k) => side === put[k % 2]).length;
  let where = "the corner where a circle meets a side";
  if (!circles) where = sides > 1 ? "a corner of the site" : "the nearest point of a side";
  else if (!sides) where = circles > 1 ? "the corner where two circles meet" : "the nearest point of a circle";
  const outcome = gap ? `It goes to ${where}.` : "Its whole circle is equally near, so any allowed point of it will do.";
  return `This wish is ${faults.join(" and ")}. ${outcome}`;
}

function start({ settings, part, show, keepDrawn }) {
  const { problem, layout: others } = settings;
  const { site, spacingM } = problem;
  const [x, y] = [0, 1].map((axis) => {
    const values = others.map((point) => point[axis]);
    return [Math.min(...values) - 2 * spacingM, Math.max(...values) + 2 * spacingM];
  });
  const map = new Chart(part("map"), { x, y, labels: ["x, east (m)", "y, north (m)"] });
  const pair = (point) => (point ? point.map(signed).join(", ") : "–");
  let wish = others.at(-1).map((value) => Math.round(value + 0.3 * spacingM));
  let result;

  function draw() {
    const put = project(settings, problem, others, wish);
    const movedM = put ? distance(wish, put) : NaN;
    const { west, south, east, north } = site;
    map.draw(() => {
      const shapes = [
        map.line("fg-land", [[west, south], [east, south], [east, north], [west, north], [west, south]]),
        ...others.map((other) => map.dot("fg-forbidden", other, spacingM * map.scale)),
        ...others.map((other) => map.dot("fg-other", other, 4)),
      ];
      if (movedM > 0) shapes.push(map.dot("fg-reach", wish, movedM * map.scale), map.arrow("fg-move", wish, put, 8));
      if (put) shapes.push(map.dot("fg-put", put, 6));
      const [px, py] = map.px(wish);
      return [...shapes, shape("path", { class: "fg-wish", d: `M${px - 5},${py - 5}l10,10m-10,0l10,-10` })];
    });
    map.place(part("handle"), wish);
    const verdict = verdictOn(settings, problem, others, wish, put);
    show({ wish: pair(wish), put: pair(put), moved: `${number(movedM)} m`, verdict });
    part("handle").ariaValueNow = wish[0];
    part("handle").ariaValueText = `${signed(wish[0])} m east, ${signed(wish[1])} m north`;
    result = movedM > 0 ? `${verdict} It is put at ${pair(put)}, which is ${number(movedM)} m away.` : verdict;
  }

  function move(point) {
    const inset = 0.35 * spacingM; // so that the handle stays within the frame
    wish = [x, y].map(([low, high], axis) => clamp(point[axis], low + inset, high - inset));
    draw();
  }
  map.grip(part("handle"), {
    to: (point) => move(others.find((other) => distance(other, point) * map.scale < SNAP_PX) ?? point.map(Math.round)),
    by: (step, fine) => move(wish.map((value, axis) => value + step[axis] * (fine ? 1 : 10))),
    rest: () => show({ spoken: result }),
  });
  Object.assign(part("handle"), { ariaValueMin: x[0], ariaValueMax: x[1] });
  keepDrawn(draw);
}
