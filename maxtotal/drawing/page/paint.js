// One frame.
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
  pen.globalAlpha = data.names || $("why").checked ? 0.4 : 0.8;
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
    turnTo(view.angle + (Math.min(Math.max(time - lastTime, 0), 100) / TURN_MS) * TAU);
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
  if ($("why").checked && visibleCount <= MAX_ARCS && view.scale >= 4) drawArcsAndLinks();
  if (chosen >= 0) drawConflicts(chosen);
  circuit?.drawNames();
}

function redraw() {
  if (!requested) requestAnimationFrame(frame);
  requested = true;
}
