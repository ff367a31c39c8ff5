// One level, or free play: its layouts so far, and who made each. It needs no page.

class Game {
  /** `level` is null in free play, where `problem` changes with the case. */
  constructor(settings, problem, start, level = null) {
    Object.assign(this, { settings, problem, start, level, drafts: [], selected: -1, wonBy: null });
    this.load(start);
  }

  get layout() { return this.drafts.at(-1).layout; }
  get score() { return this.scoreOf(this.drafts.at(-1)); }
  /** Whether turbines may be added and removed. */
  get countIsFree() { return !this.level?.efficiency; }

  /** Make a change that Undo can take back. It is `by` "you" or "ants", or was "stored". */
  change(layout, by = "you") {
    this.drafts.push({ layout, by, scores: new Map() });
    this.selected = Math.min(this.selected, layout.length - 1);
    // A colony continues only if the last change was its own.
    if (by !== "ants") this.colony = this.lastAnt = null;
  }

  /** Carry the last change further, as a drag does. */
  amend(layout) { this.change(layout, this.drafts.pop().by); }

  load(layout) {
    this.selected = -1;
    this.change(layout, "stored");
    this.play(this.problem);
  }

  undo() {
    this.drafts.pop();
    this.play(this.problem);
  }

  /** Take the layout to a problem, so that one layout can be tried in every case. */
  play(problem) {
    Object.assign(this, { problem, colony: null, lastAnt: null });
    this.amend(this.layout.map((point) => onSite(problem.site, point)));
  }

  /** The layout with turbine i as near to `point` as the site allows. */
  moved(i, point) {
    return this.layout.map((old, j) => (j === i ? onSite(this.problem.site, point) : old));
  }

  scoreOf({ layout, scores }) {
    const { settings, problem } = this;
    if (!scores.has(problem)) {
      scores.set(problem, { ...evaluate(settings, problem, layout), pairs: clashes(settings, problem, layout) });
    }
    return scores.get(problem);
  }

  /** Whether a score meets the level's goal, to the digits that the page shows. */
  meetsGoal({ efficiency, coe }) {
    if (!this.level) return false;
    return this.level.coe ? coe < this.level.coe + 5e-8 : efficiency > this.level.efficiency - 5e-4;
  }

  /**
   * Who first made the score `good` since the last loading: "you", "ants", "both" (you, after the
   * ants), or "stored" if it came that way. Null unless it is feasible and good now.
   */
  credit(good) {
    const holds = (draft) => !this.scoreOf(draft).pairs.length && good(this.scoreOf(draft));
    if (!holds(this.drafts.at(-1))) return null;
    const since = this.drafts.slice(this.drafts.findLastIndex(({ by }) => by === "stored"));
    const makers = since.slice(0, since.findIndex(holds) + 1).map(({ by }) => by);
    return makers.at(-1) === "you" && makers.includes("ants") ? "both" : makers.at(-1);
  }

  /** Who has won the level with this layout, if anyone. A win of the reader's own is never lost. */
  judge() {
    const winner = this.credit((score) => this.meetsGoal(score));
    if (winner && this.wonBy !== "you") this.wonBy = winner;
    return winner;
  }

  /** Whether ants have anything to do here. */
  get antsCanRun() {
    return !this.score.pairs.length && this.score.efficiency < 1 - 1e-9 && !this.colony?.done;
  }

  /** Send one ant. Returns false if it is time to stop: no loss is left, or the goal is just met. */
  sendAnt() {
    const colony = (this.colony ??= new Colony(this.settings, this.problem, this.layout));
    const met = () => {
      const n = colony.layout.length;
      return this.meetsGoal({ efficiency: colony.kw / (n * colony.farm.freeKw), coe: this.settings.costs[n] / colony.kw });
    };
    const metBefore = met();
    const ant = colony.step();
    if (!ant) return false;
    this.lastAnt = ant;
    // All of a colony's moves are one change.
    if (ant.kept && colony.kept === 1) this.change(colony.layout, "ants");
    else if (ant.kept) this.amend(colony.layout);
    return !colony.done && met() === metBefore;
  }
}
