"use strict";
const TAU = 2 * Math.PI;
const TRAVEL_MS = 900;
const TURN_MS = 24000;
const MAX_RECTANGLES = 6000; // beyond this many on screen, labels are written as pixels
const MAX_BUTTONS = 200;
const [FALSE, TRUE, HAPPY, UNHAPPY, PLAIN] = [0, 1, 2, 3, 4];
const COLOURS = ["#e69f00", "#0072b2", "#009e73", "#d55e00", "#56b4e9"];
const PIXELS = COLOURS.map((hex) => 0xff000000 | parseInt(hex.slice(5) + hex.slice(3, 5) + hex.slice(1, 3), 16));
const HIDDEN_PIXEL = 0xffd8d8d8;

const $ = (id) => document.getElementById(id);
const unpack = (text, Type) => {
  const raw = atob(text), bytes = new Uint8Array(raw.length);
  for (let i = 0; i < raw.length; i++) bytes[i] = raw.charCodeAt(i);
  return new Type(bytes.buffer);
};

const data = JSON.parse($("data").textContent);
const anchors = unpack(data.anchors, Float32Array), sides = unpack(data.sides, Float32Array);
const count = anchors.length / 2;
const ranges = data.ranges === null ? null : unpack(data.ranges, Float64Array);
const colour = new Uint8Array(count).fill(PLAIN);
const screen = new Float32Array(2 * count), visible = new Int32Array(count);
const canvas = $("map"), pen = canvas.getContext("2d");
// The map turns about `x, y`, its point at the middle of the screen.
const view = { x: 0, y: 0, scale: 1, angle: data.tilt };
let visibleCount = 0, playing = false, lastTime = 0, requested = false, image = null;

function inPi(angle) {
  const twelfths = Math.round((angle / Math.PI) * 12);
  if (Math.abs(angle - (twelfths * Math.PI) / 12) > 1e-3) return `${(angle / Math.PI).toFixed(2)}π`;
  const common = [12, 6, 4, 3, 2, 1].find((factor) => twelfths % factor === 0);
  return twelfths ? `${twelfths === common ? "" : twelfths / common}π${common === 12 ? "" : "/" + 12 / common}` : "0";
}

function active(label) {
  if (!ranges) return true;
  const past = (((view.angle - ranges[2 * label]) % TAU) + TAU) % TAU, length = ranges[2 * label + 1];
  return past < length && (past > 0 || length >= TAU);
}

/** The variables and clauses of a reduction. A flip sets every block's state as `encode` does. */
class Circuit {
  constructor(stored) {
    Object.assign(this, stored);
    this.states = unpack(stored.states, Float64Array);
    for (const name of ["row", "kind", "part"]) this[name] = unpack(stored[name], Int32Array);
    for (const name of ["stride", "phase"]) this[name] = unpack(stored[name], Uint8Array);
    this.first = new Int32Array(this.parts.length);
    const size = new Int32Array(this.parts.length);
    for (let label = count - 1; label >= 0; label--) {
      this.first[this.part[label]] = label;
      size[this.part[label]]++;
    }
    // When a flip reaches each label: variables at once, then pipes along their length, then clauses.
    this.arrival = Float32Array.from(this.part, (part, label) => {
      const role = this.parts[part][0];
      return role === "pipe" ? (label - this.first[part]) / size[part] : role === "clause" ? 1 : 0;
    });
    this.flipTime = null;
    this.evaluate();
    this.apply(1, false);
  }

  evaluate() {
    const holds = (literal) => this.values[Math.abs(literal)] === literal > 0;
    const bits = (clause) => clause.reduce((sum, literal, pin) => sum | (holds(literal) << pin), 0);
    const first = (clause) => (clause.some(holds) ? clause.findIndex(holds) : clause.length);
    this.carried = this.clauses.map(this.deficits ? bits : first);
  }

  unhappy(part) {
    const clause = this.parts[part][2], state = this.carried[clause];
    return this.deficits ? this.deficits[this.kind[this.first[part]]][state] > 0 : state === this.clauses[clause].length;
  }

  apply(progress, moveRanges) {
    for (let label = 0; label < count; label++) {
      if (this.arrival[label] > progress) continue;
      const [role, variable, clause] = this.parts[this.part[label]], value = this.values[variable];
      colour[label] = role === "clause" ? (this.unhappy(this.part[label]) ? UNHAPPY : HAPPY) : role === "crossover" ? PLAIN : value ? TRUE : FALSE;
      if (!moveRanges) continue;
      const state = role === "clause" || role === "crossover" ? this.carried[clause] : this.phase[label] ^ (value ? 0 : 1);
      const row = this.row[label] + state * this.stride[label];
      ranges[2 * label] = this.states[2 * row];
      ranges[2 * label + 1] = this.states[2 * row + 1];
    }
  }

  /** The user's variable that a label carries, through any copies; 0 if there is none. */
  variableAt(label) {
    const variable = this.parts[this.part[label]][1], definition = this.definitions[variable - this.variables - 1];
    return !definition ? variable : definition.length === 1 ? definition[0] : 0;
  }

  flip(variable) {
    this.values[variable] = !this.values[variable];
    this.definitions.forEach((literals, index) => {
      this.values[this.variables + 1 + index] = literals.every((l) => this.values[Math.abs(l)] === l > 0);
    });
    this.evaluate();
    this.flipTime = performance.now();
    redraw();
  }

  advance() {
    if (this.flipTime === null) return;
    const progress = (performance.now() - this.flipTime) / TRAVEL_MS;
    this.apply(progress, true);
    if (progress < 1) return redraw();
    this.flipTime = null;
    showTotals();
  }

  drawNames() {
    if (view.scale < 2.5) return;
    Object.assign(pen, { font: "bold 13px system-ui, sans-serif", textAlign: "right", strokeStyle: "white", lineWidth: 4 });
    this.parts.forEach(([role, variable, , name], part) => {
      if (role !== "variable" && role !== "clause") return;
      const label = this.first[part], x = screen[2 * label] - 1.5 * view.scale, y = screen[2 * label + 1] - 2 * view.scale;
      if (x < 0 || y < 0 || x > canvas.clientWidth + 80 || y > canvas.clientHeight + 20) return;
      const mark = role === "variable" ? (this.values[variable] ? "=T" : "=F") : colour[label] === UNHAPPY ? " ✗" : " ✓";
      pen.fillStyle = colour[label] === UNHAPPY ? COLOURS[UNHAPPY] : "#1a1a1a";
      pen.strokeText(name.split(" ")[1] + mark, x, y);
      pen.fillText(name.split(" ")[1] + mark, x, y);
    });
  }
}

const circuit = data.reduction && new Circuit(data.reduction);

function showTotals() {
  let total = 0;
  for (let label = 0; ranges && label < count; label++) total += ranges[2 * label + 1];
  let text = ranges ? `Total ${total.toFixed(4)}` : "No labeling";
  if (ranges && data.threshold !== null) {
    const lost = data.threshold - total;
    text += Math.abs(lost) <= data.tolerance ? " = K" : ` = K ${lost > 0 ? "−" : "+"} ${inPi(Math.abs(lost))}`;
  }
  $("total").textContent = text;
  if (!circuit) return;
  const gates = [...circuit.parts.keys()].filter((part) => circuit.parts[part][0] === "clause");
  const happy = gates.filter((part) => !circuit.unhappy(part)).length;
  $("clauses").textContent = `${happy} of ${gates.length} ${circuit.deficits ? "constraints" : "clauses"} satisfied`;
  for (const button of $("variables").children) button.setAttribute("aria-pressed", circuit.values[button.value]);
}

function project() {
  const width = canvas.clientWidth, height = canvas.clientHeight, margin = view.scale + 2;
  const cos = Math.cos(view.angle) * view.scale, sin = Math.sin(view.angle) * view.scale;
  let shown = 0;
  visibleCount = 0;
  for (let label = 0; label < count; label++) {
    const dx = anchors[2 * label] - view.x, dy = anchors[2 * label + 1] - view.y;
    const x = (screen[2 * label] = width / 2 + dx * cos + dy * sin);
    const y = (screen[2 * label + 1] = height / 2 + dx * sin - dy * cos);
    if (x > -margin && x < width + margin && y > -margin && y < height + margin) visible[visibleCount++] = label;
    if (active(label)) shown++;
  }
  $("shown").textContent = `${shown.toLocaleString("en")} of ${count.toLocaleString("en")} labels shown`;
}

function box(label) {
  const k = 4 * label, s = view.scale;
  const width = (sides[k] + sides[k + 1]) * s, height = (sides[k + 2] + sides[k + 3]) * s;
  return [screen[2 * label] - sides[k] * s, screen[2 * label + 1] - sides[k + 3] * s, width, height];
}

function drawPixels(ratio) {
  const { width, height } = canvas;
  if (!image || image.width !== width || image.height !== height) image = pen.createImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer).fill(0xffffffff);
  const paint = (left, top, across, down, value) => {
    const x = Math.floor(left * ratio), y = Math.floor(top * ratio);
    const right = Math.min(width, x + Math.max(2, Math.round(across * ratio)));
    const bottom = Math.min(height, y + Math.max(2, Math.round(down * ratio)));
    for (let row = Math.max(y, 0); row < bottom; row++) {
      for (let column = Math.max(x, 0); column < right; column++) pixels[row * width + column] = value;
    }
  };
  const labels = visible.subarray(0, visibleCount);
  for (const label of labels) if (!active(label)) paint(screen[2 * label], screen[2 * label + 1], 0, 0, HIDDEN_PIXEL);
  for (const label of labels) if (active(label)) paint(...box(label), PIXELS[colour[label]]);
  pen.putImageData(image, 0, 0);
}

function drawRectangles() {
  pen.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  const labels = visible.subarray(0, visibleCount), shown = labels.filter(active);
  pen.globalAlpha = data.names ? 0.4 : 0.8;
  for (const label of shown) {
    pen.fillStyle = COLOURS[colour[label]];
    pen.fillRect(...box(label));
  }
  pen.globalAlpha = 1;
  const dot = Math.min(4, Math.max(1.5, view.scale / 4));
  for (const label of labels) {
    pen.fillStyle = circuit ? COLOURS[colour[label]] : "#1a1a1a";
    pen.fillRect(screen[2 * label] - dot / 2, screen[2 * label + 1] - dot / 2, dot, dot);
  }
  Object.assign(pen, { fillStyle: "#1a1a1a", textAlign: "center", textBaseline: "middle" });
  for (const label of data.names ? shown : []) {
    const [x, y, width, height] = box(label);
    if (height < 4) continue;
    pen.font = `${(0.8 * height).toFixed(1)}px system-ui, sans-serif`;
    pen.fillText(data.names[label], x + width / 2, y + height / 2, width);
  }
}

function frame(time) {
  requested = false;
  if (playing) {
    view.angle = (view.angle + (Math.min(Math.max(time - lastTime, 0), 100) / TURN_MS) * TAU) % TAU;
    $("angle").value = (view.angle / TAU) * 360;
    redraw();
  }
  lastTime = time;
  $("degrees").textContent = `${((view.angle / TAU) * 360).toFixed(1)}°`;
  circuit?.advance();
  const ratio = window.devicePixelRatio;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.max(1, Math.round(size * ratio)));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  project();
  if (visibleCount > MAX_RECTANGLES) drawPixels(ratio);
  else drawRectangles();
  circuit?.drawNames();
}

function redraw() {
  if (!requested) requestAnimationFrame(frame);
  requested = true;
}

function pan(dx, dy) {
  const cos = Math.cos(view.angle) / view.scale, sin = Math.sin(view.angle) / view.scale;
  view.x -= dx * cos + dy * sin;
  view.y -= dx * sin - dy * cos;
  redraw();
}

/** Zoom about a point that is given relative to the middle of the screen. */
function zoom(factor, x = 0, y = 0) {
  pan(-x, -y);
  view.scale = Math.min(1e6, Math.max(1e-9, view.scale * factor));
  pan(x, y);
}

function fit() {
  Object.assign(view, { x: 0, y: 0, scale: 1 });
  project();
  const low = [Infinity, Infinity], high = [-Infinity, -Infinity];
  screen.forEach((value, index) => {
    low[index % 2] = Math.min(low[index % 2], value);
    high[index % 2] = Math.max(high[index % 2], value);
  });
  if (!count) return redraw();
  const size = [canvas.clientWidth, canvas.clientHeight], margin = circuit ? 12 : 3;
  pan(...size.map((extent, axis) => (extent - low[axis] - high[axis]) / 2));
  zoom(Math.min(...size.map((extent, axis) => extent / (high[axis] - low[axis] + margin))));
}

/** The shown label under the pointer, or else the label with the nearest anchor within a few pixels; or -1. */
function labelAt(x, y) {
  let nearest = -1, distance = Math.max(8, circuit ? view.scale : 0);
  for (const label of visible.subarray(0, visibleCount)) {
    const [left, top, width, height] = box(label);
    if (x >= left && x <= left + width && y >= top && y <= top + height && active(label)) return label;
    const away = Math.hypot(screen[2 * label] - x, screen[2 * label + 1] - y);
    if (away < distance) [nearest, distance] = [label, away];
  }
  return nearest;
}

function hover(x, y) {
  const label = labelAt(x, y), tip = $("tip");
  tip.hidden = label < 0;
  canvas.style.cursor = label >= 0 && circuit?.variableAt(label) ? "pointer" : "";
  if (label < 0) return;
  const lines = [`label ${label}` + (data.names ? `: ${data.names[label]}` : "")];
  if (circuit) lines.push(`${circuit.kinds[circuit.kind[label]]} in ${circuit.parts[circuit.part[label]][3]}`);
  if (ranges) {
    const [start, length] = ranges.subarray(2 * label);
    lines.push(length ? `active from ${((start / TAU) * 360).toFixed(1)}° for ${inPi(length)}` : "never shown");
  }
  tip.textContent = lines.join("\n");
  tip.style.left = `${Math.max(0, Math.min(x + 14, canvas.clientWidth - tip.offsetWidth))}px`;
  tip.style.top = `${Math.max(0, Math.min(y + 14, canvas.clientHeight - tip.offsetHeight))}px`;
}

let drag = null;
canvas.onpointerdown = (event) => {
  drag = { x: event.offsetX, y: event.offsetY, moved: 0 };
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = ({ offsetX: x, offsetY: y }) => {
  if (!drag) return hover(x, y);
  pan(x - drag.x, y - drag.y);
  drag = { x, y, moved: drag.moved + Math.hypot(x - drag.x, y - drag.y) };
};
canvas.onpointerup = (event) => {
  const label = circuit && drag?.moved < 4 ? labelAt(event.offsetX, event.offsetY) : -1;
  if (label >= 0 && circuit.variableAt(label)) circuit.flip(circuit.variableAt(label));
  drag = null;
};
canvas.onpointercancel = () => (drag = null);
canvas.onpointerleave = () => ($("tip").hidden = true);
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  zoom(Math.exp(-pixels / 400), event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2);
}, { passive: false });
$("angle").oninput = () => {
  view.angle = ($("angle").value / 360) * TAU;
  redraw();
};
$("play").onclick = () => {
  playing = !playing;
  $("play").textContent = playing ? "Pause" : "Play";
  redraw();
};
$("in").onclick = () => zoom(1.5);
$("out").onclick = () => zoom(1 / 1.5);
$("fit").onclick = fit;
new ResizeObserver(redraw).observe(canvas);

if (circuit) {
  $("hint").textContent = "Click a variable to flip it: blue is true, orange false.";
  const own = new Set(circuit.parts.map((part) => part[1]).filter((variable) => variable && variable <= circuit.variables));
  for (const variable of own.size <= MAX_BUTTONS ? [...own].sort((a, b) => a - b) : []) {
    const button = Object.assign(document.createElement("button"), { value: variable, textContent: `x${variable}` });
    button.onclick = () => circuit.flip(variable);
    $("variables").append(button);
  }
}
$("angle").value = (view.angle / TAU) * 360;
showTotals();
fit();
