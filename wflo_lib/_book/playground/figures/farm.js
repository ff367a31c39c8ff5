// A farm that the ants improve in the page. The wind that is drawn turns; the score is for the whole rose.

const WIND_DEG_PER_S = 7;
const GLIDE_S = 0.18; // a turbine is drawn sliding to its new place, so that the eye can follow it
const FRAME_MS = 30;
// The first ants gain most, so they are shown slowly enough to be seen.
const antsPerSecond = (walked) => Math.min(12 + 0.3 * walked, 3000);

function start({ root, settings, part, show, keepDrawn }) {
  const { problem, layout: opening } = settings;
  const { west, south, east, north } = problem.site;
  const margin = 0.05 * (east - west);
  const map = new Chart(part("map"), { x: [west - margin, east + margin], y: [south - margin, north + margin] });
  const budget = settings.iterations * settings.ants;
  const startKw = evaluate(settings, problem, opening).kw;
  const speedMs = problem.speedsMs[problem.speedsMs.length >> 1];
  const trace = new Chart(part("trace"), {
    x: [0, Math.log10(budget)],
    labels: ["moves tried", "Gain in mean power (%)"],
    tall: 0.5,
    xTicks: [0, 1, 2, 3, 4],
    xText: (power) => number(10 ** power),
  });
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  const state = (root.state = { directionDeg: 300, playing: !calm.matches, seen: false, frame: null });
  const gain = () => Math.max(state.colony.kw / startKw - 1, 0); // the two sums round differently
  const finished = () => state.colony.done || state.colony.walked >= budget;
  const announce = () =>
    show({
      spoken: `After ${number(state.colony.walked)} moves the mean power is ${number(state.colony.kw)} kW, a gain of ${percent(gain())}.`,
    });

  function draw() {
    const { colony, drawn, directionDeg, gains } = state;
    const oneWind = { directionsDeg: [directionDeg], speedsMs: [speedMs], probability: [[1]] };
    const { turbineKw, loneKw } = evaluate(settings, problem, drawn, oneWind);
    const lengthM = distance([west, south], [east, north]);
    map.draw(() => {
      const [fill, fade] = map.fade(problem.wake, lengthM);
      return [
        fade,
        map.line("fg-land", [[west, south], [east, south], [east, north], [west, north], [west, south]]),
        ...drawn.map((point) => map.cone(point, directionDeg, problem.wake, lengthM, { fill, opacity: 0.75 })),
        ...drawn.map((point, i) =>
          map.dot("fg-turbine", point, map.width / 70, { fill: lossColour(settings, 1 - turbineKw[i] / loneKw || 0) }),
        ),
      ];
    });
    const now = [Math.log10(Math.max(colony.walked, 1)), 100 * gain()];
    trace.y = [0, Math.max(1.1 * now[1], 8)];
    trace.draw(() => [trace.line("fg-curve", [...gains, now]), trace.dot("fg-now", now, 4)]);
    show({
      wind: `Wind from ${Math.floor(directionDeg)}°. Power lost:`,
      power: `${number(colony.kw)} kW`,
      gain: `+${percent(gain())}`,
      tried: number(colony.walked),
    });
  }

  function advance(seconds) {
    const { colony } = state;
    state.directionDeg = (state.directionDeg + WIND_DEG_PER_S * seconds) % 360;
    for (state.due += antsPerSecond(colony.walked) * seconds; state.due >= 1 && !finished(); state.due--) {
      if (colony.step().kept) state.gains.push([Math.log10(colony.walked), 100 * gain()]);
      if (finished() && state.asked) announce(); // never unasked, over the page that is being read
    }
    const pull = 1 - Math.exp(-seconds / GLIDE_S);
    state.drawn = state.drawn.map((point, i) => point.map((value, k) => value + pull * (colony.layout[i][k] - value)));
  }

  /** Run while it is playing and on the screen, and otherwise ask for no frames at all. */
  function schedule() {
    cancelAnimationFrame(state.frame);
    show({ play: state.playing ? "Pause" : "Play" });
    if (!state.playing || !state.seen) return;
    let before = null;
    state.frame = requestAnimationFrame(function tick(now) {
      if (!root.isConnected) return; // a notebook's cell was run again
      before ??= now;
      if (now - before >= FRAME_MS) {
        advance(Math.min(now - before, 100) / 1000);
        draw();
        before = now;
      }
      state.frame = requestAnimationFrame(tick);
    });
  }

  function play(playing) {
    state.playing = playing;
    if (!playing) state.drawn = state.colony.layout;
    draw();
    schedule();
  }

  function restart() {
    Object.assign(state, { colony: new Colony(settings, problem, opening), drawn: opening, gains: [[0, 0]], due: 0 });
  }

  part("play").onclick = () => {
    state.asked = true;
    play(!state.playing);
    if (!state.playing) announce();
  };
  part("again").onclick = () => {
    state.asked = true;
    restart();
    play(state.playing);
    announce();
  };
  calm.onchange = () => calm.matches && play(false);
  new IntersectionObserver((entries) => {
    state.seen = entries.at(-1).isIntersecting;
    schedule();
  }).observe(root);
  const speeds = problem.speedsMs.length > 1 ? `${problem.speedsMs.length} speeds` : `${speedMs} m/s`;
  const winds = problem.directionsDeg.length > 1 ? `${problem.directionsDeg.length} directions` : "one direction";
  show({
    about:
      `The ants try ${number(budget)} moves, live: ${opening.length} turbines on ` +
      `${tickText((east - west) / 1000)} × ${tickText((north - south) / 1000)} km (${problem.name}), north up. ` +
      `The power is the mean over winds from ${winds} at ${speeds}, not that of the one wind drawn.`,
  });
  restart();
  keepDrawn(draw);
  schedule();
}
