// Drawing the panel beside the map: the levels, the goal, the scores and the layouts to beat.

/** Set the text of a live region, which a screen reader would read again even if it were the same. */
function announce(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function drawLevels(part, games, game) {
  const winner = game.judge();
  [...part("levels").children].forEach((button, k) => {
    const { level, wonBy } = games[k];
    button.setAttribute("aria-pressed", games[k] === game);
    if (!level) return;
    button.textContent = `${k + 1}${wonBy ? (wonBy === "you" ? "★" : "☆") : ""}`;
    button.title = `Level ${k + 1}: ${level.title}${wonBy ? `. ${WINS[wonBy]}` : ""}`;
    button.setAttribute("aria-label", button.title);
  });
  part("goal").hidden = part("restart").hidden = !game.level;
  part("free").hidden = part("save").hidden = part("targets").hidden = Boolean(game.level);
  if (!game.level) return;
  part("goal").classList.toggle("pg-won", Boolean(winner));
  announce(part("heading"), winner ? WINS[winner] : game.level.title.replace(/\w$/, "$&."));
  announce(part("task"), winner ? game.level.lesson : goalText(game.level));
  part("next").hidden = !winner;
}

function drawScores(part, game) {
  const { kw, efficiency, coe, pairs } = game.score;
  part("count").textContent = game.layout.length;
  part("power").textContent = number(kw);
  part("power").dataset.kw = kw;
  part("efficiency").textContent = percent(efficiency);
  part("coe").textContent = coeText(coe);
  part("efficiency").parentNode.classList.toggle("pg-aim", Boolean(game.level?.efficiency));
  part("coe").parentNode.classList.toggle("pg-aim", !game.level?.efficiency);
  part("status").textContent = rulesText(game);
  part("status").classList.toggle("pg-broken", pairs.length > 0);
}

function drawEditing(part, { settings, layout, selected, drafts, countIsFree }) {
  ["x", "y"].forEach((name, axis) => {
    part(name).disabled = selected < 0;
    part(name).value = selected < 0 ? "" : +layout[selected][axis].toFixed(2);
  });
  part("add").hidden = part("remove").hidden = !countIsFree;
  part("add").disabled = layout.length >= settings.costs.length - 1;
  part("remove").disabled = selected < 0;
  part("undo").disabled = part("restart").disabled = drafts.length < 2;
  part("save").disabled = !layout.length;
}

function drawTargets(part, game) {
  const rows = game.problem.layouts.map((target) => {
    const facts = `${target.points.length} turbines, ${number(target.kw)} kW, CoE ${coeText(target.coe)}`;
    const verdict = rivalryText(game, target);
    return element("div", element("b", `To beat: ${target.label}`), element("span", facts), element("span", verdict));
  });
  part("targets").replaceChildren(...rows);
}

/** Announce the state of the game to a screen reader. */
function speak(part, game) {
  const { kw, efficiency, coe, pairs } = game.score;
  const sentences = [
    `${number(kw)} kW, efficiency ${percent(efficiency)}, CoE ${coeText(coe)}.`,
    pairs.length ? "Not feasible." : "",
    game.lastAnt ? antText(game.lastAnt) : "",
  ];
  announce(part("spoken"), sentences.join(" "));
}
