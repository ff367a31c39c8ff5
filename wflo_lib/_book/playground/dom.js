// Small tools for a page: numbers as text, new elements, and the arrow keys.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

// Made once: building a format for each number would slow a drag down.
const FORMATS = [0, 1, 2, 3, 4].map(
  (digits) => new Intl.NumberFormat("en-GB", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);
const number = (value, digits = 0) => (Number.isFinite(value) ? FORMATS[digits].format(value) : "–");
const percent = (share, digits = 1) => (Number.isFinite(share) ? `${number(100 * share, digits)}%` : "–");

function shape(name, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children);
  return node;
}

function element(name, ...children) {
  const node = document.createElement(name);
  node.append(...children);
  return node;
}

/** JupyterLab cancels these keys if they reach it, and a slider would then not move. */
function keepSliderKeys(root) {
  for (const slider of root.querySelectorAll('[type="range"]')) {
    slider.addEventListener("keydown", (event) => /^(Arrow|Page|Home|End)/.test(event.key) && event.stopPropagation());
  }
}
