/** The variables and clauses of a reduction. A flip sets every block's state as `encode` does. */
class Circuit {
  constructor(stored) {
    Object.assign(this, stored);
    this.states = unpack(stored.states, Float64Array);
    for (const name of ["row", "kind", "part"]) this[name] = unpack(stored[name], Int32Array);
    for (const name of ["stride", "phase"]) this[name] = unpack(stored[name], Uint8Array);
    this.first = new Int32Array(this.parts.length);
    const size = new Int32Array(this.parts.length);
    const rank = new Int32Array(count); // among the labels of its part, which need not be consecutive
    for (let label = 0; label < count; label++) {
      const part = this.part[label];
      if (!size[part]) this.first[part] = label;
      rank[label] = size[part]++;
    }
    // When a flip reaches each label: variables at once, then pipes along their length, then clauses.
    this.arrival = Float32Array.from(this.part, (part, label) => {
      const role = this.parts[part][0];
      if (role === "pipe") return rank[label] / size[part];
      return role === "clause" ? 1 : 0;
    });
    this.flipTime = null;
    this.evaluate();
    this.apply(1, false);
  }

  /** Each gate's state: a bit for each literal or, in a style without deficits, the place of the first true one. */
  evaluate() {
    const holds = (literal) => this.values[Math.abs(literal)] === literal > 0;
    const bits = (clause) => clause.reduce((sum, literal, pin) => sum | (holds(literal) << pin), 0);
    const first = (clause) => (clause.some(holds) ? clause.findIndex(holds) : clause.length);
    this.carried = this.clauses.map(this.deficits ? bits : first);
  }

  unhappy(part) {
    const [, , clause] = this.parts[part];
    const state = this.carried[clause];
    if (!this.deficits) return state === this.clauses[clause].length;
    return this.deficits[this.kind[this.first[part]]][state] > 0;
  }

  colourOf(part) {
    const [role, variable] = this.parts[part];
    if (role === "clause") return this.unhappy(part) ? UNHAPPY : HAPPY;
    if (role === "crossover") return MIXED;
    return this.values[variable] ? TRUE : FALSE;
  }

  stateOf(label) {
    const [role, variable, clause] = this.parts[this.part[label]];
    if (role === "clause" || role === "crossover") return this.carried[clause];
    return this.values[variable] ? this.phase[label] : 1 - this.phase[label];
  }

  apply(progress, moveRanges) {
    for (let label = 0; label < count; label++) {
      if (this.arrival[label] > progress) continue;
      colour[label] = this.colourOf(this.part[label]);
      if (!moveRanges) continue;
      const row = this.row[label] + this.stateOf(label) * this.stride[label];
      ranges[2 * label] = this.states[2 * row];
      ranges[2 * label + 1] = this.states[2 * row + 1];
    }
  }

  /** The user's variable that a label carries, through any copies; 0 if there is none. */
  variableAt(label) {
    const variable = this.parts[this.part[label]][1];
    const definition = this.definitions[variable - this.variables - 1];
    if (!definition) return variable;
    const isCopy = definition.length === 1 && definition[0] > 0;
    return isCopy ? definition[0] : 0;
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

  /** A variable's value, or whether a clause holds. */
  markAt(label) {
    const [role, variable] = this.parts[this.part[label]];
    if (role === "clause") return colour[label] === UNHAPPY ? "✗" : "✓";
    return this.values[variable] ? "=T" : "=F";
  }

  /** A name is as large as fits its room. One that is hemmed in stays legible, on a white rim above the labels. */
  drawNames() {
    Object.assign(pen, { textAlign: "center", textBaseline: "middle", strokeStyle: "white", lineWidth: 3, lineJoin: "round" });
    this.written = [];
    for (const [name, label, atX, atY, room] of this.names) {
      const text = name + this.markAt(label);
      const fontPerRoom = view.scale / Math.hypot((LETTER_WIDTH * text.length) / 2, 0.5);
      const hemmedIn = Math.min(NAME_FONT.hemmedIn, BORROWED_ROOM * fontPerRoom);
      const size = Math.floor(Math.min(NAME_FONT.largest, Math.max(room * fontPerRoom, hemmedIn)));
      const width = LETTER_WIDTH * size * text.length;
      const [x, y] = onScreen(atX, atY);
      const isInView = x > -width && y > -size && x < canvas.clientWidth + width && y < canvas.clientHeight + size;
      if (size < NAME_FONT.smallest || !isInView) continue;
      pen.font = `bold ${size}px system-ui, sans-serif`;
      pen.fillStyle = colour[label] === UNHAPPY ? COLOURS[UNHAPPY] : "#1a1a1a";
      pen.strokeText(text, x, y, width);
      pen.fillText(text, x, y, width);
      this.written.push([x, y, width, size]);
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
  $("clauses").textContent = `${happy} of ${gates.length} ${circuit.gates} satisfied`;
  for (const button of $("variables").children) button.setAttribute("aria-pressed", circuit.values[button.value]);
}
