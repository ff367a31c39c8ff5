// The playground's controls and drawing. Each event changes `state`, then calls `draw`.

const MARGIN = 0.05; // round the site, as a share of its width, so that edge turbines show whole
const FULL_LOSS = 0.4; // the dark end of the colour scale

function start(root) {
  const settings = JSON.parse(root.dataset.settings);
  delete root.dataset.settings; // marks it as started
  const part = (name) => root.querySelector(`[data-part="${name}"]`);
  const map = part("map");
  const fadeId = `pg-fade-${Math.random().toString(36).slice(2)}`;
  const mostTurbines = settings.costs.length - 1;
  // A layout is never changed in place, so the past is just a list of earlier ones.
  const state = { problem: null, layout: settings.start, selected: -1, past: [], drag: null };
  const buttons = [];

  /** The part of the world that the map shows. In the SVG, y is negated to put north up. */
  function view() {
    const { west, south, east, north } = state.problem.site;
    const margin = MARGIN * (east - west);
    const [width, height] = [east - west + 2 * margin, north - south + 2 * margin];
    return { left: west - margin, top: north + margin, width, height };
  }

  const stored = () => [
    { label: "Opening layout", points: settings.start },
    ...state.problem.layouts,
    { label: "Empty site", points: [] },
  ];

  function pointAt(event) {
    const box = map.getBoundingClientRect();
    const { left, top, width, height } = view();
    return [
      left + ((event.clientX - box.left) / box.width) * width,
      top - ((event.clientY - box.top) / box.height) * height,
    ];
  }

  function drawGround(directionDeg, pairs) {
    const { site, wake, spacingM } = state.problem;
    const { left, top, width, height } = view();
    const line = (kind, [x1, y1], [x2, y2]) => shape("line", { class: kind, x1, y1: -y1, x2, y2: -y2 });
    const shapes = [
      shape("rect", {
        class: "pg-land",
        x: site.west,
        y: -site.north,
        width: site.east - site.west,
        height: site.north - site.south,
      }),
    ];
    for (let x = site.west + spacingM; x < site.east; x += spacingM) {
      shapes.push(line("pg-grid", [x, site.south], [x, site.north]));
    }
    for (let y = site.south + spacingM; y < site.north; y += spacingM) {
      shapes.push(line("pg-grid", [site.west, y], [site.east, y]));
    }

    // Each cone is drawn for a north wind, then turned. It fades with the deficit.
    const length = Math.hypot(width, height);
    const stops = [0, 0.03, 0.07, 0.15, 0.3, 0.6, 1].map((offset) => {
      const opacity = 0.9 * Math.sqrt(deficit(wake, offset * length));
      return shape("stop", { offset, "stop-opacity": opacity, style: "stop-color: var(--pg-wake)" });
    });
    shapes.push(shape("linearGradient", { id: fadeId, x2: 0, y2: 1 }, ...stops));
    const [near, far] = [wake.radiusM, wake.radiusM + wake.alpha * length];
    const points = `${-near},0 ${near},0 ${far},${length} ${-far},${length}`;
    for (const [x, y] of state.layout) {
      const transform = `translate(${x} ${-y}) rotate(${directionDeg})`;
      shapes.push(shape("polygon", { class: "pg-wake", points, transform, fill: `url(#${fadeId})` }));
    }

    shapes.push(...pairs.map(([i, j]) => line("pg-clash", state.layout[i], state.layout[j])));
    if (state.selected >= 0) {
      const [x, y] = state.layout[state.selected];
      shapes.push(shape("circle", { class: "pg-reach", cx: x, cy: -y, r: spacingM }));
    }
    part("ground").setAttribute("viewBox", `${left} ${-top} ${width} ${height}`);
    part("ground").replaceChildren(...shapes);
  }

  function drawTurbines({ turbineKw, loneKw }, pairs) {
    // Buttons are kept from one drawing to the next, or a drag would lose its grip.
    while (buttons.length > state.layout.length) buttons.pop().remove();
    while (buttons.length < state.layout.length) buttons.push(turbineButton(buttons.length));
    const { left, top, width, height } = view();
    const broken = new Set(pairs.flat());
    state.layout.forEach(([x, y], i) => {
      const darkness = Math.min(Math.max((1 - turbineKw[i] / loneKw || 0) / FULL_LOSS, 0), 1);
      const button = buttons[i];
      Object.assign(button.style, {
        left: `${(100 * (x - left)) / width}%`,
        top: `${(100 * (top - y)) / height}%`,
        background: settings.lossColours[Math.round(darkness * (settings.lossColours.length - 1))],
        color: darkness < 0.57 ? "#000" : "#fff",
      });
      button.textContent = Math.round(turbineKw[i]);
      button.classList.toggle("pg-broken", broken.has(i));
      button.setAttribute("aria-current", i === state.selected);
      button.setAttribute(
        "aria-label",
        `Turbine ${i + 1}: ${number(x)} m east, ${number(y)} m north, ${number(turbineKw[i])} kW` +
          (broken.has(i) ? ", too close to another" : ""),
      );
    });
  }

  function drawRose(directionDeg) {
    const shares = state.problem.probability.map(sum);
    const petals = state.problem.directionsDeg.map((degrees, d) => {
      const r = (0.95 * shares[d]) / Math.max(...shares);
      const points = `0,0 ${-0.075 * r},${-r} ${0.075 * r},${-r}`;
      return shape("polygon", { points, transform: `rotate(${degrees})`, style: "fill: var(--pg-wake)" });
    });
    const d = "M-.05,-.9H.05V.4H.2L0,.9L-.2,.4H-.05Z";
    const arrow = shape("path", { d, transform: `rotate(${directionDeg})`, fill: "currentColor" });
    part("rose").replaceChildren(...petals, arrow);
  }

  function drawTargets({ coe }, feasible) {
    const rows = state.problem.layouts.map(({ label, points, kw, coe: target }) => {
      const excess = coe / target - 1;
      const size = Math.abs(excess) < 5e-5 ? "a shade" : percent(Math.abs(excess), 2);
      let verdict = `Your CoE is ${size} higher.`;
      if (!feasible || !Number.isFinite(excess)) verdict = "Only a feasible layout can beat it.";
      else if (Math.abs(excess) < 1e-9) verdict = "You are level with it.";
      else if (excess < 0) verdict = `✓ Beaten: your CoE is ${size} lower.`;
      const facts = `${points.length} turbines, ${number(kw)} kW, CoE ${number(1000 * target, 4)}`;
      return element("div", element("b", `To beat: ${label}`), element("span", facts), element("span", verdict));
    });
    part("targets").replaceChildren(...rows);
  }

  function rulesKept(pairs) {
    const { spacingM } = state.problem;
    if (!state.layout.length) return "The site is empty. Press Add, or double-click the map.";
    if (!pairs.length) return `Feasible. North is up; a grid square is ${number(spacingM)} m, the least spacing.`;
    const least = Math.min(...pairs.map(([i, j]) => distance(state.layout[i], state.layout[j])));
    const who = pairs.length === 1 ? "1 pair is" : `${pairs.length} pairs are`;
    // Rounded down, so that 199.99 m is not shown as 200.
    const gap = number(Math.floor(10 * least) / 10, 1);
    return `Not feasible: ${who} closer than ${number(spacingM)} m. The least gap is ${gap} m.`;
  }

  function draw() {
    const { problem, layout } = state;
    const directionDeg = Number(part("direction").value);
    const speedMs = problem.speedsMs[problem.speedsMs.length >> 1];
    const oneWind = { directionsDeg: [directionDeg], speedsMs: [speedMs], probability: [[1]] };
    const mean = evaluate(settings, problem, layout);
    const now = evaluate(settings, problem, layout, oneWind);
    const pairs = clashes(settings, problem, layout);

    drawGround(directionDeg, pairs);
    drawTurbines(part("shown").value === "mean" ? mean : now, pairs);
    drawRose(directionDeg);
    drawTargets(mean, !pairs.length);
    // The list names a layout only for as long as it is untouched.
    part("load").selectedIndex = 1 + stored().findIndex(({ points }) => `${points}` === `${layout}`);
    part("count").textContent = layout.length;
    part("power").textContent = number(mean.kw);
    part("power").dataset.kw = mean.kw;
    part("efficiency").textContent = percent(mean.efficiency);
    part("coe").textContent = number(1000 * mean.coe, 4);
    part("wind").textContent =
      `Wind shown: ${speedMs} m/s from ${directionDeg}°, which gives ${number(now.kw)} kW`;
    part("direction").setAttribute("aria-valuetext", `from ${directionDeg} degrees`);
    part("status").textContent = rulesKept(pairs);
    part("status").classList.toggle("pg-broken", pairs.length > 0);
    ["x", "y"].forEach((name, axis) => {
      part(name).disabled = state.selected < 0;
      part(name).value = state.selected < 0 ? "" : +layout[state.selected][axis].toFixed(2);
    });
    part("add").disabled = layout.length >= mostTurbines;
    part("remove").disabled = state.selected < 0;
    part("undo").disabled = !state.past.length;
    part("save").disabled = !layout.length;
    // A screen reader hears the result of a drag, not each step of it.
    if (!state.drag) {
      const feasible = pairs.length ? " Not feasible." : "";
      part("spoken").textContent = `${number(mean.kw)} kW, CoE ${part("coe").textContent}.${feasible}`;
    }
  }

  /** Make a change that Undo can take back. */
  function change(layout, selected) {
    state.past.push(state.layout);
    Object.assign(state, { layout, selected });
    draw();
  }

  const moved = (i, point) =>
    state.layout.map((old, j) => (j === i ? onSite(state.problem.site, point) : old));

  function add(point) {
    if (state.layout.length >= mostTurbines) return;
    change([...state.layout, onSite(state.problem.site, point.map(Math.round))], state.layout.length);
  }

  function remove(i) {
    change(state.layout.filter((_, j) => j !== i), Math.min(i, state.layout.length - 2));
  }

  function turbineButton(i) {
    const button = Object.assign(element("button"), { type: "button", className: "pg-turbine" });
    button.onfocus = () => {
      state.selected = i;
      draw();
    };
    button.onpointerdown = (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      button.setPointerCapture(event.pointerId);
      button.focus({ preventScroll: true });
      state.selected = i;
      state.drag = { id: event.pointerId, from: pointAt(event), before: state.layout };
      draw();
    };
    button.onpointermove = (event) => {
      if (state.drag?.id !== event.pointerId) return;
      const { from, before } = state.drag;
      const step = pointAt(event).map((value, axis) => Math.round(value - from[axis]));
      // A tap only selects: it must not nudge a turbine of a finely tuned layout.
      if (state.layout === before && Math.hypot(...step) < 0.005 * view().width) return;
      state.layout = moved(i, before[i].map((value, axis) => value + step[axis]));
      draw();
    };
    button.onlostpointercapture = (event) => {
      if (state.drag?.id !== event.pointerId) return;
      if (state.layout !== state.drag.before) state.past.push(state.drag.before);
      state.drag = null;
      draw();
    };
    button.onkeydown = (event) => {
      if (state.drag || event.altKey || event.ctrlKey || event.metaKey) return;
      if (event.key in ARROWS) {
        const stepM = event.shiftKey ? 1 : 10;
        change(moved(i, state.layout[i].map((value, axis) => value + stepM * ARROWS[event.key][axis])), i);
      } else if (event.key === "Delete" || event.key === "Backspace") {
        remove(i);
        (buttons[state.selected] ?? part("add")).focus({ preventScroll: true });
      } else return;
      // Otherwise the arrows would also scroll the page, or turn it.
      event.preventDefault();
      event.stopPropagation();
    };
    map.append(button);
    return button;
  }

  function pickCase() {
    const problem = (state.problem = settings.cases[part("case").selectedIndex]);
    const shares = problem.probability.map(sum);
    part("direction").value = problem.directionsDeg[shares.indexOf(Math.max(...shares))];
    const other = Object.assign(new Option("Load one…"), { disabled: true });
    part("load").replaceChildren(other, ...stored().map(({ label }) => new Option(label)));
    // The layout stays, so that one layout can be tried in every case.
    state.layout = state.layout.map((point) => onSite(problem.site, point));
    draw();
  }

  part("case").replaceChildren(...settings.cases.map(({ title }) => new Option(title)));
  part("case").onchange = pickCase;
  part("load").onchange = () => {
    change(stored()[part("load").selectedIndex - 1].points, -1);
  };
  part("direction").oninput = part("shown").onchange = draw;
  ["x", "y"].forEach((name, axis) => {
    part(name).onchange = () => {
      const point = [...state.layout[state.selected]];
      point[axis] = part(name).valueAsNumber;
      if (Number.isFinite(point[axis])) change(moved(state.selected, point), state.selected);
      else draw();
    };
  });
  map.ondblclick = (event) => buttons.includes(event.target) || add(pointAt(event));
  part("add").onclick = () => add(emptiestPlace(state.problem.site, state.layout));
  part("remove").onclick = () => remove(state.selected);
  part("undo").onclick = () => {
    state.layout = state.past.pop().map((point) => onSite(state.problem.site, point));
    state.selected = Math.min(state.selected, state.layout.length - 1);
    draw();
  };
  part("save").onclick = () => {
    // JavaScript prints the shortest digits that read back as the same float.
    const csv = ["x,y", ...state.layout.map((point) => point.join(",")), ""].join("\n");
    const link = element("a");
    link.href = `data:text/csv;charset=utf-8,${encodeURIComponent(csv)}`;
    link.download = `${state.problem.name}-${state.layout.length}.csv`;
    link.click();
  };
  part("scale").style.background = `linear-gradient(to right, ${settings.lossColours})`;
  part("scale-end").textContent = `${percent(FULL_LOSS, 0)} or more`;
  pickCase();
}

document.querySelectorAll(".wflo-playground[data-settings]").forEach(start);
