// One wake, and a second turbine to drag. The wind is from the left, so x is s and y is c.

function start({ settings, part, show, keepDrawn }) {
  const { diameterM: D, thrusts, grounds, opening } = settings;
  const labels = ["s, downwind (m)", "c, across (m)"];
  const map = new Chart(part("map"), { x: [-2 * D, 16 * D], y: [-3.6 * D, 3.6 * D], labels });
  let second = [5 * D, 0];
  let result;

  function draw() {
    const wake = { ...thrusts[part("thrust").value], ...grounds[part("ground").value] };
    const shareAt = (point) => speedShares(settings, { wake }, [[0, 0], point], 270)[1];
    const rotor = ([s, c]) => map.line("fg-rotor", [[s, c - D / 2], [s, c + D / 2]]);
    map.draw(() => {
      const [fill, fade] = map.fade(wake, map.x[1]);
      const shapes = [fade, map.cone([0, 0], 270, wake, map.x[1], { class: "fg-cone", fill })];
      // Each arrow is as long as the wind at its tail is fast.
      for (let s = -1.7 * D; s < 15 * D; s += 2.25 * D) {
        for (let c = -3 * D; c < 3.1 * D; c += map.width < 400 ? D : D / 2) {
          shapes.push(map.arrow("fg-wind", [s, c], [s + 1.3 * D * shareAt([s, c]), c]));
        }
      }
      return [...shapes, rotor([0, 0]), rotor(second)];
    });
    map.place(part("handle"), second);

    const share = shareAt(second);
    const [s, c] = second.map((metres) => `${signed(metres)} m`);
    const [lost, kept] = [number(1 - share, 3), percent(share ** 3)];
    const [a, radius, alpha] = [number(wake.a, 3), `${number(wake.radiusM, 1)} m`, number(wake.alpha, 4)];
    const [ct, z0] = [number(wake.ct, 2), `${+wake.z0.toPrecision(2)} m`];
    show({ s, c, deficit: lost, kept, ct, a, radius, z0, alpha });
    part("thrust").ariaValueText = ct;
    part("ground").ariaValueText = `${z0}, so alpha is ${alpha}`;
    part("handle").ariaValueNow = second[0];
    part("handle").ariaValueText = `${s} downwind, ${c} across`;
    result = `${share < 1 ? `In the wake, with a deficit of ${lost}` : "Out of the wake"}: it keeps ${kept} of its power.`;
  }

  const rest = () => show({ spoken: result });
  function to([s, c]) {
    second = [clamp(s, D, 15 * D), clamp(c, -3 * D, 3 * D)].map(Math.round);
    draw();
  }
  const by = ([east, north], fine) => to([second[0] + east * (fine ? 1 : 10), second[1] + north * (fine ? 1 : 10)]);
  map.grip(part("handle"), { to, by, rest });
  Object.assign(part("handle"), { ariaValueMin: D, ariaValueMax: 15 * D });
  for (const [name, stops] of [["thrust", thrusts], ["ground", grounds]]) {
    Object.assign(part(name), { max: stops.length - 1, value: opening[name], oninput: draw, onchange: rest });
  }
  keepDrawn(draw);
}
