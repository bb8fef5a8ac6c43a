// The map that is worked on: what is drawn on it, and what a click there does.

const TO_SERVE = "#44546a";
const UNUSABLE = "#e2dfd6";
const NO_MAP = { lines: [], names: [], markers: [], left_out: [], strays: [], junctions: [] };

class Board {
  selection = new Set(); // Indices of lines, in the order in which they were picked.
  route; // The one that is shown alone.
  #pinned = [];
  #assignment = [];
  #area = [];
  #tool = null;
  #corners = [];
  #needsFit = false;

  constructor(frame, onSelect) {
    Object.assign(this, { frame, onSelect });
    this.scene = withRoutes(unpackStreets({ ...NO_MAP, ruler: [] }), []);
    this.viewer = new Viewer(frame, this.scene, (point, reach) => this.#onTap(point, reach));
    this.#listenForLasso();
  }

  get hasTool() {
    return Boolean(this.#tool);
  }

  showMap(data) {
    const isElsewhere = data.title !== this.scene.title;
    const centre = isElsewhere || this.placeOf([this.viewer.view.x, this.viewer.view.y]);
    this.scene = withRoutes(unpackStreets(data), []);
    this.scene.lines.forEach((line, index) => (line.index = index));
    this.selection.clear();
    this.viewer.scene = this.scene;
    if (isElsewhere) this.#needsFit = true;
    else [this.viewer.view.x, this.viewer.view.y] = this.pointOf(centre);
  }

  showPlan({ routes, pinned }) {
    const shown = this.route?.number;
    this.scene = withRoutes(this.scene, routes);
    this.route = this.scene.routes.find((route) => route.number === shown);
    this.#pinned = pinned.map((index) => this.scene.lines[index]);
  }

  // A plan in the making, of which only the route of each task is known.
  showAssignment(assignment) {
    const routes = [];
    this.#assignment = renumbered(assignment, this.#assignment);
    this.#assignment.forEach((route, task) => {
      routes[route] ??= { number: route + 1, drives: [], sides: [] };
      routes[route].drives.push(4 * this.scene.tasks[task] + 1);
    });
    this.showPlan({ routes: routes.filter(Boolean), pinned: [] });
    for (const route of this.scene.routes) for (const line of route.lines) line.isUndirected = true;
  }

  // An area that is given by its corners, as the job has it.
  showArea(text) {
    const numbers = /^[-+\d.,;\s]+$/.test(text) ? text.split(/[,;\s]+/).map(Number) : [];
    const corners = numbers.flatMap((lat, i) => (i % 2 ? [] : [[lat, numbers[i + 1]]]));
    if (corners.length === 2) {
      corners.splice(1, 0, [corners[0][0], corners[1][1]]);
      corners.push([corners[2][0], corners[0][1]]);
    }
    this.#area = this.scene.origin ? corners.map((place) => this.pointOf(place)) : [];
  }

  paint() {
    if (this.#needsFit && this.frame.clientWidth) return this.fit();
    this.viewer.update(this.scene, this.#focus());
  }

  fit(lines = this.route?.lines ?? this.#work()) {
    this.#needsFit = false;
    this.viewer.scene = this.scene;
    this.viewer.show({ ...this.#focus(), line: lines.length === 1 ? lines[0] : undefined }, lines);
  }

  // Latitude and longitude.
  placeOf([x, y]) {
    const { origin, degree } = this.scene;
    return [origin[1] + y / degree[1], ((origin[0] + x / degree[0] + 540) % 360) - 180];
  }

  pointOf([lat, lon]) {
    const { origin, degree } = this.scene;
    return [(((lon - origin[0] + 540) % 360) - 180) * degree[0], (lat - origin[1]) * degree[1]];
  }

  textOf(point) {
    return this.placeOf(point)
      .map((degrees) => degrees.toFixed(6))
      .join(",");
  }

  select(lines) {
    for (const line of lines) this.selection.add(line.index);
    this.#changed();
  }

  unselect() {
    this.selection.clear();
    this.#changed();
  }

  selectWithin(corners) {
    const { lines, driven } = this.scene;
    const isIn = (line) => line.points.length > 1 && encloses(corners, middleOf(line.points).at);
    this.select([...lines.slice(0, driven), ...this.scene.omitted].filter(isIn));
  }

  // A tool is {hint, onPoint}, or {hint, onShape, isLasso}. Without one a click selects.
  use(tool) {
    [this.#tool, this.#corners] = [tool, []];
    byId("hint").hidden = !tool;
    byId("hint-text").textContent = tool?.hint ?? "";
    byId("finish").hidden = !tool?.onShape;
    this.frame.classList.toggle("placing", Boolean(tool));
    this.frame.classList.toggle("lassoing", Boolean(tool?.isLasso));
    if (tool) this.viewer.canvas.focus();
    this.paint();
  }

  finish(corners = this.#corners) {
    const { onShape } = this.#tool;
    this.use(null);
    if (corners.length > 2) onShape(corners);
  }

  #work() {
    const { tasks = [], lines, markers } = this.scene;
    return [...tasks.map((index) => lines[index]), ...markers.map(({ at }) => ({ points: [at] }))];
  }

  #changed() {
    this.onSelect();
    this.paint();
  }

  #onTap(point, reach) {
    if (!this.scene.lines.length) return;
    if (this.#tool?.onShape) {
      this.#corners.push(point);
      this.paint();
    } else if (this.#tool) {
      const { onPoint } = this.#tool;
      this.use(null);
      onPoint(this.textOf(point));
    } else {
      const line = nearestLine(this.scene.lines, point, reach);
      if (line && !this.selection.delete(line.index)) this.selection.add(line.index);
      if (line) this.#changed();
    }
  }

  #focus() {
    const { scene } = this;
    const linesOf = (indices) => [...indices].map((index) => scene.lines[index]);
    const under = (painter, width) => {
      painter.stroke(scene.lines.slice(scene.driven ?? 0), UNUSABLE, 1);
      painter.stroke(linesOf(this.selection), HIGHLIGHT, 4 * width + 2);
      if (!scene.routes.length) painter.stroke(linesOf(scene.tasks ?? []), TO_SERVE, width);
    };
    const over = (painter, width) => {
      if (!scene.routes.length) {
        const oneWay = linesOf(scene.one_way ?? []).map((one) => ({ ...one, serving: 1, side: 0 }));
        painter.arrowheads(oneWay, TO_SERVE, width + 3);
      }
      paintPins(painter, this.#pinned, width + 1);
      paintOutline(painter, this.#corners.length ? this.#corners : this.#area);
    };
    return { route: this.route, under, over };
  }

  #listenForLasso() {
    const sketch = byId("sketch");
    let trail = [];
    const extend = (event) => {
      trail.push({ at: [event.offsetX, event.offsetY], point: this.viewer.pointAt(event) });
      sketch.firstChild.setAttribute("points", trail.map(({ at }) => at).join(" "));
    };
    sketch.onpointerdown = (event) => {
      sketch.setPointerCapture(event.pointerId);
      extend(event);
    };
    sketch.onpointermove = (event) => trail.length && extend(event);
    sketch.onpointerup = () => {
      const points = trail.map(({ point }) => point);
      trail = [];
      sketch.firstChild.removeAttribute("points");
      if (points.length > 3) this.finish(points);
      else this.#onTap(points[0]);
    };
  }
}

// The search shuffles its routes. Each takes the number of the one that it is most like `before`.
function renumbered(assignment, before) {
  const shared = new Map();
  assignment.forEach((route, task) => {
    const pair = `${route} ${before[task] ?? route}`;
    shared.set(pair, (shared.get(pair) ?? 0) + 1);
  });
  const [numbers, taken] = [new Map(), new Set()];
  const give = (route, number) => numbers.set(route, number) && taken.add(number);
  for (const [pair] of [...shared].sort((a, b) => b[1] - a[1])) {
    const [route, number] = pair.split(" ").map(Number);
    if (!numbers.has(route) && !taken.has(number)) give(route, number);
  }
  return assignment.map((route) => {
    for (let free = 0; !numbers.has(route); free++) if (!taken.has(free)) give(route, free);
    return numbers.get(route);
  });
}

function encloses(corners, [x, y]) {
  let isInside = false;
  corners.forEach(([ax, ay], index) => {
    const [bx, by] = corners.at(index - 1);
    if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) isInside = !isInside;
  });
  return isInside;
}

function paintPins(painter, lines, size) {
  const { pen } = painter;
  pen.beginPath();
  for (const line of lines.filter((each) => painter.shows(each))) {
    const [x, y] = middleOf(painter.trace(line), 0.7).at;
    pen.moveTo(x - size, y);
    pen.lineTo(x, y - size);
    pen.lineTo(x + size, y);
    pen.lineTo(x, y + size);
    pen.closePath();
  }
  pen.fillStyle = INK;
  pen.fill();
}

function paintOutline(painter, corners) {
  const points = [...corners, ...corners.slice(0, 1)];
  if (!points.length) return;
  painter.stroke([{ points, box: boxAround(points) }], INK, 1.5, { dash: [6, 4] });
  for (const [x, y] of corners.map((corner) => painter.toScreen(corner))) {
    painter.pen.fillRect(x - 3, y - 3, 6, 6);
  }
}
