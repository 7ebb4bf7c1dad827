"use strict";
// The map and the view of it. The page joins these scripts into one, this one first.
const TAU = 2 * Math.PI;
const TRAVEL_MS = 900;
const TURN_MS = 24000;
const MAX_RECTANGLES = 6000; // beyond this many on screen, labels are written as pixels
const MAX_ARCS = 2500;
const MAX_BUTTONS = 200;
const NAME_FONT = { smallest: 7, hemmedIn: 11, largest: 14 }; // pixels
const LETTER_WIDTH = 0.7; // as a share of the font's size
const BORROWED_ROOM = 1.5; // the radius, in sides of a label, that a name may take where it has less
const [FALSE, TRUE, HAPPY, UNHAPPY, PLAIN, MIXED] = [0, 1, 2, 3, 4, 5]; // a crossover is mixed: it carries two values
const COLOURS = ["#e69f00", "#0072b2", "#009e73", "#d55e00", "#56b4e9", "#b0b0b0"];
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
let chosen = -1; // the label under the pointer, or the one that the keyboard has reached
let visibleCount = 0, playing = false, lastTime = 0, requested = false, image = null;

/** Where a point of the map is on the screen. */
function onScreen(x, y) {
  const cos = Math.cos(view.angle) * view.scale, sin = Math.sin(view.angle) * view.scale;
  const dx = x - view.x, dy = y - view.y;
  return [canvas.clientWidth / 2 + dx * cos + dy * sin, canvas.clientHeight / 2 + dx * sin - dy * cos];
}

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
