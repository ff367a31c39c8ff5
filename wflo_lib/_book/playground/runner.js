// The controls of the ants: run, pause, step and speed.

const FRAME_MS = 50;
const CALM_FRAME_MS = 1000; // for a reader who asks for reduced motion: as many ants, in few pictures

function handleAnts(part, state, draw) {
  let timer;

  function tick() {
    // JupyterLab can take the page away while the ants run.
    if (!state.running || !part("map").isConnected) return;
    const perSecond = Number(part("speed").value);
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const frameMs = Math.max(1000 / perSecond, calm ? CALM_FRAME_MS : FRAME_MS);
    // A slow machine sends fewer ants, and still answers Pause.
    const began = performance.now();
    for (let ant = 0; state.running && ant < (perSecond * frameMs) / 1000; ant++) {
      state.running = state.game.sendAnt();
      if (performance.now() - began > frameMs / 2) break;
    }
    draw();
    timer = setTimeout(tick, frameMs - (performance.now() - began));
  }

  part("run").onclick = () => {
    clearTimeout(timer);
    state.running = !state.running;
    if (state.running) tick();
    else draw();
  };
  part("step").onclick = () => {
    state.running = false;
    state.game.sendAnt();
    draw();
  };
}

function drawAnts(part, { game, running }) {
  part("run").textContent = running ? "Pause" : "Run the ants";
  part("run").disabled = part("step").disabled = !game.antsCanRun;
  part("ant").textContent = antsText(game);
  part("colony").hidden = !game.colony;
  part("pheromone").hidden = !(game.colony && game.antsCanRun);
  if (game.colony) part("colony").textContent = colonyText(game.colony);
}
