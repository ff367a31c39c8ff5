// The paper's ants, one at a time. It follows the library's `_aco.py`, and needs only model.js.

/** Step 3: the allowed point nearest to `wish`, among turbines at `others`. Null if there is none. */
function project({ marginM }, { site, spacingM }, others, wish) {
  const blocks = (point) => (other) => distance(point, other) < spacingM;
  const inside = (point) => distance(point, onSite(site, point)) === 0;
  // Find the nearest point that is clear of the turbines met so far. If another blocks it, repeat.
  const met = [];
  let best = onSite(site, wish);
  while (best) {
    const blocker = others.find(blocks(best));
    if (!blocker) break;
    met.push(blocker);
    best = null;
    for (const point of rimPoints(site, met, spacingM + marginM, wish)) {
      const nearer = !best || distance(point, wish) < distance(best, wish);
      if (nearer && inside(point) && !met.some(blocks(point))) best = point;
    }
  }
  return best;
}

/** Where the nearest allowed point can be: the foot on a circle or a side, or where two cross. */
function* rimPoints(site, centres, radius, wish) {
  const { west, south, east, north } = site;
  const halfChord = (gap) => Math.sqrt(radius ** 2 - gap ** 2); // NaN, so never inside, if they miss
  for (const [x, y] of centres) {
    const gap = distance([x, y], wish);
    yield gap ? [x + ((wish[0] - x) * radius) / gap, y + ((wish[1] - y) * radius) / gap] : [x + radius, y];
  }
  for (const [a, [x, y]] of centres.entries()) {
    for (const sign of [-1, 1]) {
      for (const [x2, y2] of centres.slice(0, a)) {
        const gap = distance([x, y], [x2, y2]);
        const aside = (sign * halfChord(gap / 2)) / gap;
        yield [(x + x2) / 2 - aside * (y2 - y), (y + y2) / 2 + aside * (x2 - x)];
      }
      for (const side of [west, east]) yield [side, y + sign * halfChord(x - side)];
      for (const side of [south, north]) yield [x + sign * halfChord(y - side), side];
    }
  }
  const [x, y] = onSite(site, wish);
  yield* [[west, y], [east, y], [x, south], [x, north]];
}

/** Step 2: round each turbine's part of the ants down, and give the rest to the largest remainders. */
function allocate(tau, ants) {
  const exact = tau.map((share) => (share / sum(tau)) * ants);
  const counts = exact.map(Math.floor);
  const closestFirst = [...tau.keys()].sort((i, j) => exact[j] - counts[j] - (exact[i] - counts[i]));
  for (const i of closestFirst.slice(0, ants - sum(counts))) counts[i]++;
  return counts;
}

/** A source of draws, from a function that is uniform on [0, 1). Normals are by Box and Muller. */
function randomDraws(uniform = Math.random) {
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}

/** A layout that keeps each turbine's sums of squared deficits, so that a move costs n and not n². */
class RunningFarm {
  constructor(settings, problem, layout) {
    Object.assign(this, { settings, problem, layout });
    this.winds = problem.directionsDeg.map((degrees) => [Math.sin(radians(degrees)), Math.cos(radians(degrees))]);
    this.squares = layout.map((point, i) => this.squaresAt(i, point));
    this.turbineKw = this.squares.map((squares) => this.meanKw(squares));
    this.freeKw = this.meanKw(this.winds.map(() => 0));
  }

  /** Add (+1) or take away (-1) the wake of a turbine at `from` on one at `at`, in each wind. */
  cast(squares, from, at, sign) {
    const { wake } = this.problem;
    const dx = at[0] - from[0];
    const dy = at[1] - from[1];
    for (let d = 0; d < this.winds.length; d++) {
      const wind = this.winds[d];
      const s = -dx * wind[0] - dy * wind[1];
      if (s > this.settings.abreastM && Math.abs(dx * wind[1] - dy * wind[0]) < wake.radiusM + wake.alpha * s) {
        // Adding 4 rounds to a multiple of 2⁻⁵⁰. Such numbers add exactly, so the sums never drift.
        squares[d] += sign * (deficit(wake, s) ** 2 + 4 - 4);
      }
    }
  }

  squaresAt(i, point) {
    const squares = this.winds.map(() => 0);
    this.layout.forEach((other, j) => j === i || this.cast(squares, other, point, 1));
    return squares;
  }

  meanKw(squares) {
    const { curve, speedsMs, probability } = this.problem;
    let kw = 0;
    for (let d = 0; d < squares.length; d++) {
      const share = 1 - Math.sqrt(squares[d]);
      for (let k = 0; k < speedsMs.length; k++) kw += probability[d][k] * powerKw(curve, speedsMs[k] * share);
    }
    return kw;
  }

  /** What `layout`, `squares` and `turbineKw` would be with turbine i at `point`. */
  moved(i, point) {
    const squares = this.squares.map((old, j) => {
      if (j === i) return this.squaresAt(i, point);
      const changed = [...old];
      this.cast(changed, this.layout[i], this.layout[j], -1);
      this.cast(changed, point, this.layout[j], 1);
      return changed;
    });
    const layout = this.layout.map((old, j) => (j === i ? point : old));
    return { layout, squares, turbineKw: squares.map((each) => this.meanKw(each)) };
  }
}

/** The search, from a feasible layout. `draws` has the methods `uniform` and `normal`. */
class Colony {
  constructor(settings, problem, layout, draws = randomDraws(), ants = settings.ants) {
    Object.assign(this, { settings, problem, draws, ants, iteration: 0, walked: 0, kept: 0 });
    this.farm = new RunningFarm(settings, problem, layout);
    this.layPheromone();
  }

  get layout() { return this.farm.layout; }
  get turbineKw() { return this.farm.turbineKw; }
  get kw() { return sum(this.farm.turbineKw); }

  /** Steps 2 and 5: each turbine's share of the loss, and the ants that wait for it. */
  layPheromone() {
    const { freeKw, turbineKw } = this.farm;
    const losses = turbineKw.map((kw) => (freeKw - kw > 1e-9 * freeKw ? freeKw - kw : 0)); // less is rounding
    const total = sum(losses);
    this.done = total === 0;
    this.tau = this.done ? losses : losses.map((loss) => loss / total);
    this.waiting = this.done ? losses.map(() => 0) : allocate(this.tau, this.ants);
  }

  /** Steps 3 and 4 for the next ant. Returns what it did, or null if no loss is left. */
  step() {
    if (this.done) return null;
    const { settings, problem, farm, draws } = this;
    const turbine = this.waiting.findIndex((count) => count > 0);
    const from = farm.layout[turbine];
    const [low, high] = problem.stepRangeM;
    const sigmaM = low * (high / low) ** draws.uniform();
    const wish = from.map((value) => value + sigmaM * draws.normal());
    const point = project(settings, problem, farm.layout.filter((_, j) => j !== turbine), wish);

    const ant = { turbine, from, wish, point, ownGainKw: null, farmGainKw: null, kept: false };
    const noiseKw = settings.noise * this.kw;
    if (point) ant.ownGainKw = farm.meanKw(farm.squaresAt(turbine, point)) - farm.turbineKw[turbine];
    if (ant.ownGainKw > noiseKw) {
      const trial = farm.moved(turbine, point);
      ant.farmGainKw = sum(trial.turbineKw) - this.kw;
      ant.kept = ant.farmGainKw > noiseKw;
      if (ant.kept) Object.assign(farm, trial);
    }

    this.waiting[turbine]--;
    this.kept += ant.kept;
    if (++this.walked % this.ants === 0) {
      this.iteration++;
      this.layPheromone();
    }
    return ant;
  }
}
