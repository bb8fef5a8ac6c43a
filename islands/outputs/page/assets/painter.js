// Drawing the scene on a canvas, for the screen and for paper alike.
//
// A view is {x, y, scale}: the point of the scene at the canvas's centre, and pixels per unit.
// A focus is {route, cue, line}: what is picked, each of them optional. Its `under` and `over`, if
// it has them, paint more beneath the routes and above them.

const INK = "#1d2733";
const STREET = "#cfd2d4";
const ALARM = "#d7191c";
const HIGHLIGHT = "#ffd21f";
const FONT = "system-ui, sans-serif";
const ARROW_SPACING = 46;
const NUMBER_SPACING = 150;
const KERB_SHIFT = 2; // Pixels to the side of its kerb.
const DEADHEAD_SHIFT = 6; // Pixels to the right, so that it shows beside a street served.
const PALETTE = [
  "#1f6fd0",
  "#e07b00",
  "#14935a",
  "#8e44c9",
  "#00939f",
  "#c9348f",
  "#7d5a2b",
  "#7a8f00",
  "#33418f",
  "#5c6b73",
];

// Red is kept for what is left out.
function colourOf(index) {
  return PALETTE[index] ?? `hsl(${25 + ((index * 114.6) % 300)} 70% ${32 + (index % 3) * 7}%)`;
}

function unpackLine(steps) {
  const points = [];
  for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
    points.push([(x += steps[i]), (y += steps[i + 1])]);
  }
  return { points, box: boxAround(points) };
}

function boxAround(points) {
  const box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.top = Math.min(box.top, y);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

function viewOf(lines, width, height, maxScale, widestMargin = 70) {
  const box = boxAround(lines.flatMap((line) => line.points));
  if (box.left > box.right) return { x: 0, y: 0, scale: maxScale };
  const margin = Math.min(widestMargin, width / 5, height / 5);
  const fitting = Math.min(
    (width - margin) / (box.right - box.left),
    (height - margin) / (box.bottom - box.top),
  );
  const scale = Math.min(fitting, maxScale);
  return { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2, scale };
}

// Keeps arrows and labels apart, by letting each cell of a grid be claimed once.
class Occupancy {
  #taken = new Set();

  constructor(cellSize) {
    this.cellSize = cellSize;
  }

  claim(...points) {
    const cell = (value) => Math.floor(value / this.cellSize);
    const cells = points.map(([x, y]) => cell(x) * 65536 + cell(y));
    if (cells.some((each) => this.#taken.has(each))) return false;
    for (const each of cells) this.#taken.add(each);
    return true;
  }
}

class Painter {
  nameFont = "11px";

  constructor(canvas, scene, view, width, height) {
    Object.assign(this, { scene, view, width, height, pen: canvas.getContext("2d") });
    this.pen.setTransform(canvas.width / width, 0, 0, canvas.height / height, 0, 0);
    this.pen.lineJoin = "round";
    this.arrows = new Occupancy(ARROW_SPACING);
    this.labels = new Occupancy(14);
    this.named = new Set();
  }

  paint({ route, cue, line, under, over } = {}) {
    const { scene } = this;
    const routes = route ? [route] : scene.routes;
    const width = scene.typicalLength * this.view.scale < 14 ? 1.5 : 3;
    this.pen.clearRect(0, 0, this.width, this.height);
    this.stroke(scene.streets, STREET, Math.min(width, 2));
    under?.(this, width);
    this.stroke(cue?.lines ?? (line ? [line] : []), HIGHLIGHT, 16);
    this.stroke(scene.omitted, ALARM, width + 0.5, { dash: [2, 3] });
    this.rings(scene.strays.map(({ line }) => scene.lines[line]));

    // While stepping, what lies ahead is faint, so that a street driven twice is not confusing.
    this.pen.globalAlpha = cue ? 0.3 : 1;
    for (const { lines, colour } of routes) this.drives(lines, colour, width);
    this.pen.globalAlpha = 1;
    if (cue) {
      this.drives(route.lines.slice(0, cue.end), route.colour, width);
      this.arrowheads(cue.lines, INK, 8);
    } else {
      for (const { lines, colour } of routes) this.arrowheads(lines, colour, width + 3.5);
    }
    over?.(this, width);
    for (const marker of scene.markers) this.marker(marker);
    if (routes.length > 1) this.routeNumbers(routes);
    this.streetNames();
    this.junctionNames();
    this.ruler();
  }

  toScreen([x, y]) {
    const { view } = this;
    return [
      (x - view.x) * view.scale + this.width / 2,
      (y - view.y) * view.scale + this.height / 2,
    ];
  }

  shows({ box }) {
    const { x, y, scale } = this.view;
    const [across, down] = [this.width / 2 / scale, this.height / 2 / scale];
    return (
      box.right >= x - across &&
      box.left <= x + across &&
      box.bottom >= y - down &&
      box.top <= y + down
    );
  }

  contains([x, y]) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  // A line's points on the screen, moved `shift` pixels to the right of its direction.
  trace(line, shift = 0) {
    const points = line.points.map((point) => this.toScreen(point));
    if (!shift) return points;
    return points.map(([x, y], i) => {
      const [from, to] = [points[i - 1] ?? points[i], points[i + 1] ?? points[i]];
      const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
      return [x - shift * Math.sin(angle), y + shift * Math.cos(angle)];
    });
  }

  stroke(lines, colour, width, { dash = [], shift = 0 } = {}) {
    const { pen } = this;
    Object.assign(pen, {
      strokeStyle: colour,
      lineWidth: width,
      lineCap: dash.length ? "butt" : "round",
    });
    pen.setLineDash(dash);
    pen.beginPath();
    let last = [];
    for (const line of lines) {
      if (!this.shows(line)) continue;
      const points = this.trace(line, shift);
      const [x, y] = line.points[0];
      if (x !== last[0] || y !== last[1]) pen.moveTo(...points[0]);
      for (const [x, y] of points) pen.lineTo(x, y);
      last = line.points.at(-1);
    }
    pen.stroke();
    pen.setLineDash([]);
  }

  rings(lines) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: ALARM, lineWidth: 1.5 });
    pen.beginPath();
    for (const line of lines.filter((each) => this.shows(each))) {
      const [x, y] = this.toScreen(line.points[0]);
      pen.moveTo(x + 4, y);
      pen.arc(x, y, 4, 0, 2 * Math.PI);
    }
    pen.stroke();
  }

  drives(lines, colour, width) {
    // The dashes of a street that is driven twice would fill each other's gaps, and look served.
    const idle = new Map(lines.filter((line) => !line.serving).map((line) => [line.code, line]));
    const scaled = width / 3;
    const dashed = { dash: [4, 4], shift: DEADHEAD_SHIFT * scaled };
    this.stroke(idle.values(), colour, 0.4 * width, dashed);
    for (const side of [-1, 0, 1]) {
      const served = lines.filter((line) => line.serving && line.side === side);
      this.stroke(served, colour, width, { shift: side * KERB_SHIFT * scaled });
    }
  }

  arrowheads(lines, colour, size) {
    const { pen } = this;
    pen.beginPath();
    for (const line of lines) {
      if (line.isUndirected || !this.shows(line)) continue;
      const points = this.trace(line, line.serving ? line.side * KERB_SHIFT : DEADHEAD_SHIFT);
      const { at, angle, length } = middleOf(points);
      if (length < 2 * size || !this.arrows.claim(at)) continue;
      const reach = line.serving ? size : 0.75 * size;
      const corner = (turn) => [
        at[0] + reach * Math.cos(angle + turn),
        at[1] + reach * Math.sin(angle + turn),
      ];
      pen.moveTo(...corner(0));
      pen.lineTo(...corner(2.35));
      pen.lineTo(...corner(-2.35));
      pen.closePath();
    }
    Object.assign(pen, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 1.5 });
    pen.stroke();
    pen.fill();
  }

  marker({ kind, label, at }) {
    const { pen } = this;
    const [x, y] = this.toScreen(at);
    pen.beginPath();
    if (kind === "depot") pen.rect(x - 7, y - 7, 14, 14);
    else pen.arc(x, y, 8, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: INK, strokeStyle: "#fff", lineWidth: 4 });
    pen.stroke();
    pen.fill();
    this.label(label, [x, y + (kind === "depot" ? -18 : 19)], 0, "bold 13px");
    for (const [right, down] of [
      [-7, -7],
      [7, -7],
      [-7, 7],
      [7, 7],
    ]) {
      this.labels.claim([x + right, y + down]);
    }
  }

  // Routes are told apart by their numbers too, for those who cannot go by colour.
  routeNumbers(routes) {
    const { pen } = this;
    Object.assign(pen, { font: `bold 11px ${FONT}`, textAlign: "center", textBaseline: "middle" });
    for (const { number, colour, lines } of routes) {
      const placed = [];
      for (const line of lines) {
        if (!line.serving || !this.shows(line)) continue;
        const { left, right, top, bottom } = line.box;
        const near = this.toScreen([(left + right) / 2, (top + bottom) / 2]);
        if (placed.some((other) => separation(near, other) < NUMBER_SPACING)) continue;
        const [x, y] = middleOf(this.trace(line), 0.3).at;
        const corners = [-8, 8].flatMap((across) => [-8, 8].map((down) => [x + across, y + down]));
        if (!this.contains([x, y]) || !this.labels.claim([x, y], ...corners)) continue;
        placed.push(near);
        const half = Math.max(8, pen.measureText(number).width / 2 + 4);
        pen.beginPath();
        pen.roundRect(x - half, y - 8, 2 * half, 16, 8);
        Object.assign(pen, { fillStyle: "#fff", strokeStyle: colour, lineWidth: 3 });
        pen.stroke();
        pen.fill();
        pen.fillStyle = INK;
        pen.fillText(number, x, y + 0.5);
      }
    }
  }

  streetNames() {
    this.scene.names.forEach((name, index) => {
      const line = this.scene.lines[index];
      if (!name || this.named.has(name) || !this.shows(line)) return;
      const middle = middleOf(this.trace(line));
      if (middle.length >= 30 + 4 * name.length) this.nameAlong(name, middle, 13);
    });
  }

  nameAlong(name, { at, angle }, above) {
    const upright = Math.atan(Math.tan(angle));
    const beside = [at[0] + above * Math.sin(upright), at[1] - above * Math.cos(upright)];
    if (this.label(name, beside, upright, this.nameFont)) this.named.add(name);
  }

  junctionNames() {
    const { junctions, typicalLength } = this.scene;
    if (junctions.length > 100 && typicalLength * this.view.scale < 35) return;
    for (const [name, ...point] of junctions) this.label(name, this.toScreen(point));
  }

  // Writes `text` centred on a point, unless it would cover another label.
  label(text, [x, y], angle = 0, font = "11px") {
    const { pen } = this;
    if (!this.contains([x, y])) return false;
    pen.font = `${font} ${FONT}`;
    const half = pen.measureText(text).width / 2;
    const covered = [];
    for (let along = -half; along < half + 7; along += 7) {
      covered.push([x + along * Math.cos(angle), y + along * Math.sin(angle)]);
    }
    if (!this.labels.claim(...covered)) return false;
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    Object.assign(pen, { fillStyle: INK, strokeStyle: "#fff", lineWidth: 3 });
    Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
    pen.strokeText(text, 0, 0);
    pen.fillText(text, 0, 0);
    pen.restore();
    return true;
  }

  ruler() {
    const { ruler } = this.scene;
    if (!ruler.length) return;
    const room = 110 / this.view.scale;
    const [unit, size] = ruler.find(([, each]) => each <= room) ?? ruler.at(-1);
    const count = roundDown(room / size);
    const length = count * size * this.view.scale;
    this.pen.fillStyle = INK;
    this.pen.fillRect(12, this.height - 22, length, 2);
    const { labels } = this;
    this.labels = new Occupancy(14); // It is written whatever is there.
    this.label(`${count} ${unit}`, [12 + length / 2, this.height - 31]);
    this.labels = labels;
  }
}

// The largest of 1, 2 and 5 times a power of ten that is at most `value`.
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((factor) => factor * power <= value) ?? 1);
}

// The point that is a `share` along `points`, the direction there, and the whole length.
function middleOf(points, share = 0.5) {
  const steps = points.slice(1).map(([x, y], i) => Math.hypot(x - points[i][0], y - points[i][1]));
  const length = steps.reduce((sum, step) => sum + step, 0);
  let [i, remaining] = [0, length * share];
  while (i < steps.length - 1 && remaining > steps[i]) remaining -= steps[i++];
  const [[x, y], [nextX, nextY]] = [points[i], points[i + 1]];
  const angle = Math.atan2(nextY - y, nextX - x);
  return { at: [x + remaining * Math.cos(angle), y + remaining * Math.sin(angle)], angle, length };
}
