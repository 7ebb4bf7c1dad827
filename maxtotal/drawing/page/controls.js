// Mouse, touch and keyboard.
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

/** Fill the screen with all labels and names, at the present angle. */
function fit() {
  Object.assign(view, { x: 0, y: 0, scale: 1 });
  if (!count) return redraw();
  project();
  const low = [Infinity, Infinity], high = [-Infinity, -Infinity];
  const include = (point, radius) => point.forEach((value, axis) => {
    low[axis] = Math.min(low[axis], value - radius);
    high[axis] = Math.max(high[axis], value + radius);
  });
  // No side is longer than 1, so a label and its arc stay within √2 of the anchor.
  for (let label = 0; label < count; label++) include([screen[2 * label], screen[2 * label + 1]], Math.SQRT2);
  for (const [, , x, y, room] of circuit?.names ?? []) include(onScreen(x, y), Math.max(room, BORROWED_ROOM));
  const size = [canvas.clientWidth, canvas.clientHeight];
  pan(...size.map((extent, axis) => (extent - low[axis] - high[axis]) / 2));
  zoom(Math.min(...size.map((extent, axis) => extent / (high[axis] - low[axis]))));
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

function choose(label, x, y) {
  const tip = $("tip");
  if (label !== chosen) redraw();
  chosen = label;
  tip.hidden = label < 0;
  canvas.style.cursor = label >= 0 && circuit?.variableAt(label) ? "pointer" : "";
  if (label < 0) return;
  const lines = [`label ${label}` + (data.names ? `: ${data.names[label]}` : "")];
  if (circuit) lines.push(`${circuit.kinds[circuit.kind[label]]} in ${circuit.parts[circuit.part[label]][3]}`);
  if (ranges) {
    const [start, length] = ranges.subarray(2 * label);
    lines.push(length ? `active from ${((start / TAU) * 360).toFixed(1)}° for ${inPi(length)}` : "never shown");
  }
  tip.textContent = [...lines, ...describeConflicts(label)].join("\n");
  tip.style.left = `${Math.max(0, Math.min(x + 14, canvas.clientWidth - tip.offsetWidth))}px`;
  tip.style.top = `${Math.max(0, Math.min(y + 14, canvas.clientHeight - tip.offsetHeight))}px`;
}

function turnTo(angle) {
  view.angle = ((angle % TAU) + TAU) % TAU;
  $("angle").value = (view.angle / TAU) * 360;
  redraw();
}

function flipAt(label) {
  if (label >= 0 && circuit?.variableAt(label)) circuit.flip(circuit.variableAt(label));
}

// One pointer pans. Two also zoom and turn, so that the map stays under both fingers.
const pointers = new Map();
let moved = 0;
canvas.onpointerdown = (event) => {
  moved = pointers.size ? Infinity : 0;
  pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = ({ offsetX: x, offsetY: y, pointerId }) => {
  if (!pointers.has(pointerId)) return choose(labelAt(x, y), x, y);
  const [oldX, oldY] = pointers.get(pointerId), other = [...pointers].find(([id]) => id !== pointerId)?.[1];
  pointers.set(pointerId, [x, y]);
  moved += Math.hypot(x - oldX, y - oldY);
  if (!other) return pan(x - oldX, y - oldY);
  const now = [x - other[0], y - other[1]], before = [oldX - other[0], oldY - other[1]];
  const pivot = [other[0] - canvas.clientWidth / 2, other[1] - canvas.clientHeight / 2];
  pan(-pivot[0], -pivot[1]);
  zoom(Math.max(1, Math.hypot(...now)) / Math.max(1, Math.hypot(...before)));
  turnTo(view.angle + Math.atan2(now[1], now[0]) - Math.atan2(before[1], before[0]));
  pan(...pivot);
};
canvas.onpointerup = ({ offsetX: x, offsetY: y, pointerId, pointerType }) => {
  if (!pointers.delete(pointerId) || moved >= (pointerType === "touch" ? 10 : 4)) return;
  const label = labelAt(x, y);
  // A finger cannot hover, so its first tap explains a label and only its second flips.
  if (pointerType !== "touch" || label === chosen) flipAt(label);
  choose(label, x, y);
};
canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
canvas.onpointerleave = (event) => event.pointerType === "touch" || choose(-1);

function stepThroughLabels(step) {
  if (!count) return;
  const label = (Math.max(chosen, step < 0 ? 0 : -1) + step + count) % count;
  Object.assign(view, { x: anchors[2 * label], y: anchors[2 * label + 1] });
  choose(label, canvas.clientWidth / 2 + view.scale, canvas.clientHeight / 2 + view.scale);
}

const KEYS = {
  ArrowLeft: () => pan(60, 0), ArrowRight: () => pan(-60, 0), ArrowUp: () => pan(0, 60), ArrowDown: () => pan(0, -60),
  "+": () => zoom(1.5), "=": () => zoom(1.5), "-": () => zoom(1 / 1.5), f: fit,
  ".": () => turnTo(view.angle + TAU / 72), ",": () => turnTo(view.angle - TAU / 72), " ": () => $("play").click(),
  n: () => stepThroughLabels(1), p: () => stepThroughLabels(-1), Enter: () => flipAt(chosen), Escape: () => choose(-1),
  a: () => $("why").click(),
};
document.onkeydown = (event) => {
  const forTheControl = event.target.matches("button, input") && /^(Arrow|Enter| )/.test(event.key);
  if (!KEYS[event.key] || forTheControl || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  KEYS[event.key]();
};
$("why").onchange = redraw;
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  zoom(Math.exp(-pixels / 400), event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2);
}, { passive: false });
$("angle").oninput = () => turnTo(($("angle").value / 360) * TAU);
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
turnTo(view.angle);
showTotals();
fit();
