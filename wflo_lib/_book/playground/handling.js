// Moving, adding and removing turbines, by pointer, keyboard and button.

/** Wire the controls. Returns a function that gives a button for each turbine of the layout. */
function handleTurbines(part, state, draw) {
  const map = part("map");
  const buttons = [];

  function pointAt(event) {
    const box = map.getBoundingClientRect();
    const { left, top, width, height } = viewOf(state.game.problem);
    return [
      left + ((event.clientX - box.left) / box.width) * width,
      top - ((event.clientY - box.top) / box.height) * height,
    ];
  }

  function change(layout, selected) {
    state.game.change(layout);
    state.game.selected = selected;
    draw();
  }

  function add(point) {
    const { layout, problem, settings, countIsFree } = state.game;
    if (!countIsFree || layout.length >= settings.costs.length - 1) return;
    change([...layout, onSite(problem.site, point.map(Math.round))], layout.length);
  }

  function remove(i) {
    const { layout, countIsFree } = state.game;
    if (countIsFree) change(layout.filter((_, j) => j !== i), Math.min(i, layout.length - 2));
  }

  function turbineButton(i) {
    const button = Object.assign(element("button"), { type: "button", className: "pg-turbine" });
    button.onfocus = () => {
      state.game.selected = i;
      draw();
    };
    button.onpointerdown = (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      state.running = false;
      state.drag = { id: event.pointerId, from: pointAt(event), before: state.game.layout };
      button.setPointerCapture(event.pointerId);
      button.focus({ preventScroll: true });
      state.game.selected = i;
      draw();
    };
    button.onpointermove = (event) => {
      if (state.drag?.id !== event.pointerId) return;
      const { game, drag: { from, before } } = state;
      const step = pointAt(event).map((value, axis) => Math.round(value - from[axis]));
      const layout = game.moved(i, before[i].map((value, axis) => value + step[axis]));
      if (game.layout !== before) game.amend(layout);
      // A tap only selects: it must not nudge a turbine of a finely tuned layout.
      else if (Math.hypot(...step) >= 0.005 * viewOf(game.problem).width) game.change(layout);
      draw();
    };
    button.onlostpointercapture = (event) => {
      if (state.drag?.id !== event.pointerId) return;
      state.drag = null;
      draw();
    };
    button.onkeydown = (event) => {
      if (state.drag || event.altKey || event.ctrlKey || event.metaKey) return;
      const { game } = state;
      if (event.key in ARROWS) {
        const stepM = event.shiftKey ? 1 : 10;
        change(game.moved(i, game.layout[i].map((value, axis) => value + stepM * ARROWS[event.key][axis])), i);
      } else if (event.key === "Delete" || event.key === "Backspace") {
        remove(i);
        (buttons[game.selected] ?? part("add")).focus({ preventScroll: true });
      } else return;
      // Otherwise the arrows would also scroll the page, or turn it.
      event.preventDefault();
      event.stopPropagation();
    };
    map.append(button);
    return button;
  }

  ["x", "y"].forEach((name, axis) => {
    part(name).onfocus = () => {
      if (!state.running) return;
      state.running = false; // or each drawing would wipe out what is typed
      draw();
    };
    part(name).onchange = () => {
      const { game } = state;
      const point = game.layout[game.selected].with(axis, part(name).valueAsNumber);
      if (Number.isFinite(point[axis])) game.change(game.moved(game.selected, point));
      draw();
    };
  });
  map.ondblclick = (event) => buttons.includes(event.target) || add(pointAt(event));
  part("add").onclick = () => add(emptiestPlace(state.game.problem.site, state.game.layout));
  part("remove").onclick = () => remove(state.game.selected);

  // Buttons are kept from one drawing to the next, since replacing one would end its drag.
  return () => {
    while (buttons.length > state.game.layout.length) buttons.pop().remove();
    while (buttons.length < state.game.layout.length) buttons.push(turbineButton(buttons.length));
    return buttons;
  };
}
