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

  /** Each name has a place with room around it, and is written as large as fits there. */
  drawNames() {
    Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
    const cos = Math.cos(view.angle) * view.scale, sin = Math.sin(view.angle) * view.scale;
    this.written = [];
    for (const [name, label, atX, atY, room] of this.names) {
      const dx = atX - view.x, dy = atY - view.y, [role, variable] = this.parts[this.part[label]];
      const x = canvas.clientWidth / 2 + dx * cos + dy * sin, y = canvas.clientHeight / 2 + dx * sin - dy * cos;
      const text = name + (role !== "clause" ? (this.values[variable] ? "=T" : "=F") : colour[label] === UNHAPPY ? "✗" : "✓");
      const size = Math.floor(Math.min(14, (room * view.scale) / Math.hypot(0.35 * text.length, 0.5)));
      if (size < 7 || x < -50 || y < -20 || x > canvas.clientWidth + 50 || y > canvas.clientHeight + 20) continue;
      pen.font = `bold ${size}px system-ui, sans-serif`;
      pen.fillStyle = colour[label] === UNHAPPY ? COLOURS[UNHAPPY] : "#1a1a1a";
      pen.fillText(text, x, y, 0.7 * size * text.length);
      this.written.push([x, y, 0.7 * size * text.length, size]);
    }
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
