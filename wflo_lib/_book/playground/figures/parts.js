// What the figures share: a chart that fits its box, a handle to drag on it, and the read-outs.

const FULL_LOSS = 0.4; // the dark end of the colour scale

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const signed = (value) => number(Math.round(value) || 0).replace("-", "−");
const tickText = (value) => (value || 0).toLocaleString("en-GB").replace("-", "−");
const lossColour = ({ lossColours }, loss) =>
  lossColours[Math.round(clamp(loss / FULL_LOSS, 0, 1) * (lossColours.length - 1))];

/** Read a figure's settings, and return what its script needs to reach its parts. */
function wakeUp(root) {
  const settings = JSON.parse(root.dataset.settings);
  delete root.dataset.settings; // marks it as started
  const part = (name) => root.querySelector(`[data-part="${name}"]`);
  if (part("scale")) {
    part("scale").style.background = `linear-gradient(to right, ${settings.lossColours})`;
    part("scale-end").textContent = `${percent(FULL_LOSS, 0)}+`;
  }
  keepSliderKeys(root);
  /** Write texts into the parts of the same names. */
  const show = (texts) => {
    for (const [name, text] of Object.entries(texts)) part(name).textContent = text;
  };
  /** Call `draw` now, and whenever the figure's width changes. */
  const keepDrawn = (draw) => {
    let width = root.clientWidth;
    draw();
    const redraw = () => width !== root.clientWidth && ((width = root.clientWidth), draw());
    new ResizeObserver(() => requestAnimationFrame(redraw)).observe(root);
  };
  return { root, settings, part, show, keepDrawn };
}

/** Round values within a range, about `count` of them. */
function ticks([low, high], count) {
  const least = (high - low) / count;
  const step = [1, 2, 5, 10].map((k) => k * 10 ** Math.floor(Math.log10(least))).find((k) => k >= least);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

/**
 * Axes in the element `box`, drawn in pixels so that text keeps its size on a phone.
 * `x` and `y` are ranges, and `labels` names them; with no labels there are no axes.
 * `tall` is the height over the width. By default a metre is as long one way as the other.
 */
class Chart {
  constructor(box, { x, y, labels, tall = (y[1] - y[0]) / (x[1] - x[0]), xTicks, xText = tickText }) {
    Object.assign(this, { box, x, y, labels, tall, xTicks, xText });
    this.pad = labels ? { left: 40, right: 12, top: 22, bottom: 36 } : { left: 0, right: 0, top: 0, bottom: 0 };
    this.svg = shape("svg", { "aria-hidden": true });
    box.prepend(this.svg);
  }

  /** A point's place in the plotted area, in pixels. */
  px([x, y]) {
    return [(x - this.x[0]) * this.scale, ((this.y[1] - y) * this.height) / (this.y[1] - this.y[0])];
  }

  pointAt({ clientX, clientY }) {
    const { left, top } = this.svg.getBoundingClientRect();
    return [
      this.x[0] + (clientX - left - this.pad.left) / this.scale,
      this.y[1] - ((clientY - top - this.pad.top) / this.height) * (this.y[1] - this.y[0]),
    ];
  }

  line(kind, points, attributes = {}) {
    return shape("polyline", { class: kind, points: points.map((p) => this.px(p)).join(" "), ...attributes });
  }

  dot(kind, point, r, attributes = {}) {
    const [cx, cy] = this.px(point);
    return shape("circle", { class: kind, cx, cy, r, ...attributes });
  }

  text(point, words, dx = 0, dy = 0, anchor = "middle") {
    const [x, y] = this.px(point);
    return shape("text", { x: x + dx, y: y + dy, "text-anchor": anchor }, words);
  }

  /** An arrow that stops `short` pixels before its target. */
  arrow(kind, from, to, short = 0) {
    const [[x0, y0], [x1, y1]] = [this.px(from), this.px(to)];
    const length = Math.max(Math.hypot(x1 - x0, y1 - y0) - short, 0);
    const head = Math.min(6, length / 2);
    const d = `M0,0H${length}m${-head},${-head / 2}l${head},${head / 2}l${-head},${head / 2}`;
    const turn = (Math.atan2(y1 - y0, x1 - x0) * 180) / Math.PI;
    return shape("path", { class: kind, d, transform: `translate(${x0} ${y0}) rotate(${turn})` });
  }

  /** The cone behind a turbine at `point`, in a wind from `directionDeg`. */
  cone(point, directionDeg, { radiusM, alpha }, lengthM, attributes) {
    const [near, far, length] = [radiusM, radiusM + alpha * lengthM, lengthM].map((m) => m * this.scale);
    const points = `${-near},0 ${near},0 ${far},${length} ${-far},${length}`;
    const transform = `translate(${this.px(point)}) rotate(${directionDeg})`;
    return shape("polygon", { points, transform, ...attributes });
  }

  /** A fill for cones of this length that fades with the deficit, and the shape that defines it. */
  fade(wake, lengthM) {
    const id = (this.id ??= `fg-${Math.random().toString(36).slice(2)}`);
    const stops = [0, 0.03, 0.07, 0.15, 0.3, 0.6, 1].map((offset) =>
      shape("stop", { offset, "stop-opacity": 0.9 * Math.sqrt(deficit(wake, offset * lengthM)) }),
    );
    return [`url(#${id})`, shape("linearGradient", { id, x2: 0, y2: 1 }, ...stops)];
  }

  axes() {
    const [left, bottom] = [this.x[0], this.y[0]];
    const xs = this.xTicks ?? ticks(this.x, this.width / 55);
    return [
      shape("rect", { class: "fg-frame", width: this.width, height: this.height }),
      ...xs.flatMap((x) => [
        shape("path", { class: "fg-frame", d: `M${this.px([x, bottom])}v4` }),
        this.text([x, bottom], this.xText(x), 0, 16),
      ]),
      ...ticks(this.y, Math.max(this.height / 35, 4)).flatMap((y) => [
        shape("path", { class: "fg-frame", d: `M${this.px([left, y])}h-4` }),
        this.text([left, y], tickText(y), -6, 4, "end"),
      ]),
      shape("text", { x: this.width / 2, y: this.height + 32, "text-anchor": "middle" }, this.labels[0]),
      shape("text", { x: -this.pad.left, y: -9 }, this.labels[1]),
    ];
  }

  /** Measure the box, then fill it with what `shapes()` returns. */
  draw(shapes) {
    const { left, right, top, bottom } = this.pad;
    this.width = Math.max(this.box.clientWidth - left - right, 100); // a hidden box has no width
    this.height = this.width * this.tall;
    this.scale = this.width / (this.x[1] - this.x[0]);
    const inner = shape("svg", { width: this.width, height: this.height }, ...shapes()); // which clips
    const axes = this.labels ? this.axes() : [];
    this.svg.setAttribute("height", this.height + top + bottom);
    this.svg.replaceChildren(shape("g", { transform: `translate(${left} ${top})` }, inner, ...axes));
  }

  /** Put a handle, which is an element in the box, on a point. */
  place(handle, point) {
    const [x, y] = this.px(point);
    Object.assign(handle.style, { left: `${x + this.pad.left}px`, top: `${y + this.pad.top}px` });
  }

  /**
   * Let a handle be dragged, sent somewhere by a click, and moved by the arrow keys.
   * `to(point)` and `by([east, north], fine)` move it. `rest()` follows each whole gesture.
   */
  grip(handle, { to, by, rest }) {
    let drag = null;
    handle.onpointerdown = (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      handle.setPointerCapture(event.pointerId);
      handle.focus({ preventScroll: true });
      // It is held where it was touched, so that it doesn't jump.
      const { left, top, width, height } = handle.getBoundingClientRect();
      drag = { id: event.pointerId, dx: left + width / 2 - event.clientX, dy: top + height / 2 - event.clientY };
    };
    handle.onpointermove = ({ pointerId, clientX, clientY }) => {
      if (drag?.id === pointerId) to(this.pointAt({ clientX: clientX + drag.dx, clientY: clientY + drag.dy }));
    };
    handle.onlostpointercapture = () => {
      drag = null;
      rest();
    };
    handle.onkeydown = (event) => {
      if (!(event.key in ARROWS) || event.altKey || event.ctrlKey || event.metaKey) return;
      // Otherwise the arrows would also scroll the page, or turn it.
      event.preventDefault();
      event.stopPropagation();
      by(ARROWS[event.key], event.shiftKey);
      rest();
    };
    this.svg.onclick = (event) => {
      to(this.pointAt(event));
      handle.focus({ preventScroll: true });
      rest();
    };
  }
}
