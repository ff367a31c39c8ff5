// The playground's messages about a game.

const COMPASS = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];
const WINS = { you: "You won.", both: "You won, with the ants' help.", ants: "The ants won." };
const BEATEN = { you: "✓ Beaten", both: "✓ Beaten, with the ants' help", ants: "The ants beat it" };

const coeText = (coe) => number(1000 * coe, 4);

function goalText({ goal, efficiency, coe }) {
  return goal.replace("{}", coe ? `${number(1000 * coe, 2)} × 10⁻³` : percent(efficiency, 0));
}

function rulesText({ problem: { spacingM }, layout, score: { pairs } }) {
  if (!layout.length) return "The site is empty. Press Add, or double-click the map.";
  if (!pairs.length) return `Feasible. North is up; a grid square is ${number(spacingM)} m, the least spacing.`;
  const least = Math.min(...pairs.map(([i, j]) => distance(layout[i], layout[j])));
  const who = pairs.length === 1 ? "1 pair is" : `${pairs.length} pairs are`;
  // Rounded down, so that 199.99 m is not shown as 200.
  const gap = number(Math.floor(10 * least) / 10, 1);
  return `Not feasible: ${who} closer than ${number(spacingM)} m. The least gap is ${gap} m.`;
}

/** How the layout stands against a stored one. */
function rivalryText(game, target) {
  const { coe, efficiency, loneKw, pairs } = game.score;
  const excess = coe / target.coe - 1;
  if (pairs.length || !Number.isFinite(excess)) return "Only a feasible layout can beat it.";
  if (Math.abs(excess) < 1e-9) return "You are level with it.";
  const size = Math.abs(excess) < 5e-5 ? "a shade" : percent(Math.abs(excess), 2);
  const by = game.credit((score) => score.coe / target.coe - 1 <= -1e-9);
  if (by === "stored") return "The layout that you loaded was already ahead of it.";
  if (by) return `${BEATEN[by]}: the CoE is ${size} lower.`;
  // A small farm is dear however well it is laid out, so its CoE is no verdict on the layout.
  if (game.layout.length >= target.points.length) return `Your CoE is ${size} higher.`;
  const ahead = efficiency > target.kw / (target.points.length * loneKw) - 1e-9;
  return `${ahead ? "You match or pass its efficiency. " : ""}It has more turbines, and a larger order costs less for each: add some.`;
}

function antText({ from, wish, point, farmGainKw, kept }) {
  const bearing = Math.atan2(wish[0] - from[0], wish[1] - from[1]);
  const way = COMPASS.at(Math.round((4 * bearing) / Math.PI));
  const wished = `The last ant wished its turbine ${number(distance(from, wish))} m ${way}`;
  if (!point) return `${wished}, and found no room.`;
  const tried = distance(point, wish) > 0 ? `${wished}, and took the nearest allowed point.` : `${wished}.`;
  if (kept) return `${tried} Kept: the farm gains ${farmGainKw < 0.05 ? "a little" : `${number(farmGainKw, 1)} kW`}.`;
  return `${tried} Refused: ${farmGainKw === null ? "the turbine gains nothing" : "the turbine gains, but the farm does not"}.`;
}

function antsText(game) {
  if (game.lastAnt) return antText(game.lastAnt) + (game.antsCanRun ? "" : " No loss is left.");
  if (game.score.pairs.length || !game.layout.length) return "The ants need a feasible layout to start from.";
  if (!game.antsCanRun) return "No turbine loses anything, so the ants have no work.";
  return "Each ant tries one random move of one turbine, starting from the layout on the map.";
}

function colonyText({ walked, ants, kept }) {
  const iteration = number(Math.ceil(walked / ants));
  return `Iteration ${iteration}, ant ${((walked - 1) % ants) + 1} of ${ants}: ${number(kept)} kept`;
}
