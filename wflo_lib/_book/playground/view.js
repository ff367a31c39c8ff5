// The playground as a whole. Each event changes `state`, then calls `draw`.

function start(root) {
  const settings = JSON.parse(root.dataset.settings);
  delete root.dataset.settings; // marks it as started
  const parts = new Map([...root.querySelectorAll("[data-part]")].map((node) => [node.dataset.part, node]));
  const part = (name) => parts.get(name);

  const free = new Game(settings, settings.cases[0], settings.start);
  const games = [...settings.levels.map((level) => new Game(settings, level.problem, level.start, level)), free];
  const state = { game: null, drag: null, running: false };
  const turbineButtons = handleTurbines(part, state, draw);
  handleAnts(part, state, draw);
  keepSliderKeys(root);

  const stored = () => [
    { label: "Opening layout", points: settings.start },
    ...free.problem.layouts,
    { label: "Empty site", points: [] },
  ];

  function draw() {
    const { game } = state;
    if (!game.colony || !game.antsCanRun) state.running = false; // the reader has taken over, or no loss is left
    drawMap(part, turbineButtons(), game);
    drawScores(part, game);
    drawEditing(part, game);
    drawAnts(part, state);
    if (game === free) {
      drawTargets(part, game);
      // The list names a layout only for as long as it is untouched.
      part("load").selectedIndex = 1 + stored().findIndex(({ points }) => `${points}` === `${game.layout}`);
    }
    // A win waits for the drag to end, or its words would push the map from under the finger.
    if (!state.drag) drawLevels(part, games, game);
    if (!state.drag && !state.running) speak(part, game);
  }

  function showCommonestWind() {
    const { probability, directionsDeg } = state.game.problem;
    const shares = probability.map(sum);
    part("direction").value = directionsDeg[shares.indexOf(Math.max(...shares))];
  }

  function enter(game) {
    Object.assign(state, { game, drag: null, running: false });
    part("shown").value = game.level?.problem.directionsDeg.length > 1 ? "mean" : "wind";
    showCommonestWind();
    draw();
  }

  function listLayouts() {
    const other = Object.assign(new Option("Load one…"), { disabled: true });
    part("load").replaceChildren(other, ...stored().map(({ label }) => new Option(label)));
  }

  function download({ problem, layout }) {
    // JavaScript prints the shortest digits that read back as the same float.
    const csv = ["x,y", ...layout.map((point) => point.join(",")), ""].join("\n");
    const link = element("a");
    link.href = `data:text/csv;charset=utf-8,${encodeURIComponent(csv)}`;
    link.download = `${problem.name}-${layout.length}.csv`;
    link.click();
  }

  /** A handler that acts on the game, then draws it. */
  const act = (action) => () => {
    action(state.game);
    draw();
  };

  for (const game of games) {
    const button = element("button", game.level ? "" : "Free play");
    part("levels").append(Object.assign(button, { type: "button", onclick: () => enter(game) }));
  }
  part("levels").hidden = games.length === 1;
  part("next").onclick = () => {
    const next = games.indexOf(state.game) + 1;
    enter(games[next]);
    part("levels").children[next].focus({ preventScroll: true });
  };
  part("case").replaceChildren(...settings.cases.map(({ title }) => new Option(title)));
  part("case").onchange = act((game) => {
    game.play(settings.cases[part("case").selectedIndex]);
    showCommonestWind();
    listLayouts();
  });
  part("load").onchange = act((game) => game.load(stored()[part("load").selectedIndex - 1].points));
  part("restart").onclick = act((game) => game.load(game.start));
  part("undo").onclick = act((game) => game.undo());
  part("save").onclick = () => download(state.game);
  part("direction").oninput = part("shown").onchange = draw;
  part("scale").style.background = `linear-gradient(to right, ${settings.lossColours})`;
  part("scale-end").textContent = `${percent(FULL_LOSS, 0)} or more`;
  listLayouts();
  enter(games[0]);
}

document.querySelectorAll(".wflo-playground[data-settings]").forEach(start);
