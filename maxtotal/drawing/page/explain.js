// Why a label is hidden: active ranges as arcs, links between labels that ever meet, and one label's conflicts.
const links = unpack(data.links, Int32Array);
const SLACK = 2e-3; // anchors are in single precision, and a reduction's contacts last two millionths of a radian
const MAX_DESCRIBED = 6;
const BRIEF = 0.02; // radians below which a conflict is described as one angle
const RING = 0.4; // in a reduction, arcs have this share of the outer circle's radius, so that neighbours stay apart
const opposite = (index) => index ^ 1; // the other end of a link, or the other side of a label

/** The angles, as `[start, length]`, at which the point lies in the turning box `[left, right, bottom, top]`. */
function anglesInside(dx, dy, [left, right, bottom, top]) {
  // The point enters or leaves only where it crosses the line of a side. Between two such events, one test tells.
  const distance = Math.hypot(dx, dy), direction = Math.atan2(dy, dx), events = [0, TAU];
  [right, top, left, bottom].forEach((side, quarter) => {
    const half = Math.acos((side + SLACK) / distance), middle = direction - (quarter * TAU) / 4 + 2 * TAU;
    if (half >= 0) events.push((middle - half) % TAU, (middle + half) % TAU);
  });
  events.sort((a, b) => a - b);
  const found = [];
  for (let k = 1; k < events.length; k++) {
    const angle = direction - (events[k - 1] + events[k]) / 2, length = events[k] - events[k - 1];
    const x = distance * Math.cos(angle), y = distance * Math.sin(angle), last = found.at(-1);
    if (!length || Math.max(x - right, -x - left, y - top, -y - bottom) > SLACK) continue;
    if (last && Math.abs(last[0] + last[1] - events[k - 1]) < 1e-9) last[1] += length;
    else found.push([events[k - 1], length]);
  }
  const wraps = found.length > 1 && found[0][0] === 0 && found.at(-1)[0] + found.at(-1)[1] > TAU - 1e-9;
  if (wraps) found.at(-1)[1] += found.shift()[1];
  return found;
}

let known = { label: -1 };

/** For each neighbour, when the two overlap, and when the label covers its anchor. */
function conflictsOf(label) {
  if (known.label === label) return known.found;
  known = { label, found: [] };
  for (let end = links.indexOf(label); end >= 0; end = links.indexOf(label, end + 1)) {
    const other = links[opposite(end)], own = [...sides.subarray(4 * label, 4 * label + 4)];
    const offset = [0, 1].map((axis) => anchors[2 * other + axis] - anchors[2 * label + axis]);
    const both = own.map((side, k) => side + sides[4 * other + opposite(k)]);
    known.found.push({ other, soft: anglesInside(...offset, both), hard: anglesInside(...offset, own) });
  }
  return known.found;
}

function describeConflicts(label) {
  const degrees = (angle) => Math.round((angle / TAU) * 360) % 360;
  const describe = ([start, length]) => {
    if (length >= TAU - 1e-9) return "all angles";
    if (length < BRIEF) return `${degrees(start + length / 2)}°`;
    return `${degrees(start)}–${degrees(start + length)}°`;
  };
  const list = (some) => some.map(describe).join(", ");
  const found = conflictsOf(label), more = found.length - MAX_DESCRIBED;
  const lines = found.slice(0, MAX_DESCRIBED).map(({ other, soft, hard }) =>
    `meets label ${other} at ${list(soft)}` + (hard.length ? `; covers its anchor at ${list(hard)}` : "")
  );
  return more > 0 ? [...lines, `and ${more} more`] : lines;
}

/** Add a stretch of angles to the path, where the label's far corner passes; on a smaller circle by `share`. */
function addArc(label, start, length, share) {
  const x = screen[2 * label], y = screen[2 * label + 1];
  const [left, right, bottom, top] = sides.subarray(4 * label, 4 * label + 4);
  const across = right >= left ? right : -left;
  const up = top >= bottom ? top : -bottom;
  const radius = Math.hypot(across, up) * view.scale * share;
  const begin = view.angle - start - Math.atan2(up, across);
  pen.moveTo(x + radius * Math.cos(begin), y + radius * Math.sin(begin));
  pen.arc(x, y, radius, begin, begin - length, true);
}

function strokePath(style, width, add) {
  pen.beginPath();
  add();
  Object.assign(pen, { strokeStyle: style, lineWidth: width }).stroke();
}

function addLink(one, other) {
  pen.moveTo(screen[2 * one], screen[2 * one + 1]);
  pen.lineTo(screen[2 * other], screen[2 * other + 1]);
}

function drawArcsAndLinks() {
  const labels = visible.subarray(0, visibleCount), seen = new Uint8Array(count);
  for (const label of labels) seen[label] = 1;
  strokePath("#8c8c8c", 1, () => {
    for (let end = 0, drawn = 0; end < links.length && drawn < 4 * MAX_ARCS; end += 2) {
      if (!seen[links[end]] && !seen[links[end + 1]]) continue;
      addLink(links[end], links[end + 1]);
      drawn++;
    }
  });
  for (const label of ranges ? labels : []) {
    const add = () => addArc(label, ranges[2 * label], ranges[2 * label + 1], circuit ? RING : 1);
    if (ranges[2 * label + 1]) strokePath(COLOURS[colour[label]], view.scale > 12 ? 2 : 1, add);
  }
}

function drawConflicts(label) {
  const found = conflictsOf(label);
  strokePath("#8c8c8c", 1, () => addArc(label, 0, TAU, 1));
  for (const [kind, style, width] of [["soft", "#cc79a7", 6], ["hard", "#1a1a1a", 3]]) {
    const stretches = found.flatMap((one) => one[kind]), least = 4 / view.scale;
    const add = ([start, length]) => addArc(label, start - Math.max(0, least - length) / 2, Math.max(length, least), 1);
    strokePath(style, width, () => stretches.forEach(add));
  }
  strokePath("#cc79a7", 1.5, () => found.forEach(({ other }) => pen.rect(...box(other))));
  strokePath("#1a1a1a", 1.5, () => pen.rect(...box(label)));
}
