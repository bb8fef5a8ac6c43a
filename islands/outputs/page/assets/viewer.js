// The map on the screen: dragging, pinching, the wheel and the keys.

const FRAME_BUDGET = 12; // Milliseconds. A slower painting is moved as a picture during a gesture.
const BUTTONS_WIDTH = 64; // A view keeps clear of the buttons, which would hide a stop.
const SETTLE_TIME = 120;
const TAP_REACH = 12;
const KEY_PANS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const KEY_ZOOMS = { "+": 2, "=": 2, "-": 0.5 };

class Viewer {
  #focus = {};
  #painted = null;
  #slow = false;
  #frame = 0;
  #timer = 0;
  #pointers = new Map();
  #travel = 0;

  // `onTap` is told the point of a click, and how far from it a line still counts as hit.
  constructor(frame, scene, onTap) {
    Object.assign(this, { frame, scene, onTap, canvas: frame.querySelector("canvas") });
    this.view = this.#viewOf(scene.extent);
    new ResizeObserver(() => this.#paint()).observe(frame);
    this.#listen();
  }

  show(focus, lines) {
    this.#focus = focus;
    if (lines.some((line) => line.points.length)) this.view = this.#viewOf(lines);
    this.#paint();
  }

  // Paints another scene or focus, and keeps the view.
  update(scene, focus = this.#focus) {
    if (scene.lines !== this.scene.lines) this.widest = undefined;
    this.scene = scene;
    this.#focus = focus;
    this.#paint();
  }

  // The point of the scene under a pointer.
  pointAt(event) {
    return this.#inScene(this.#fromCentre(event));
  }

  zoom(factor, [x, y] = [0, 0]) {
    const { view, scene } = this;
    const widest = (this.widest ??= this.#viewOf(scene.lines).scale / 2);
    const scale = Math.min(Math.max(view.scale * factor, widest), 12 * scene.closeScale);
    const pull = 1 / view.scale - 1 / scale;
    this.#move({ x: view.x + x * pull, y: view.y + y * pull, scale });
  }

  pan(right, down) {
    const { x, y, scale } = this.view;
    this.#move({ x: x - right / scale, y: y - down / scale, scale });
  }

  #viewOf(lines) {
    const { clientWidth, clientHeight } = this.frame;
    const closest = this.scene.closeScale * (this.#focus.cue || this.#focus.line ? 1 : 4);
    const aside = Math.min(BUTTONS_WIDTH, clientWidth / 4);
    const view = viewOf(lines, clientWidth - aside || 1, clientHeight || 1, closest);
    return { ...view, x: view.x - aside / 2 / view.scale };
  }

  #move(view) {
    this.moveTo(view);
    this.onMove?.(view);
  }

  moveTo(view) {
    this.view = view;
    cancelAnimationFrame(this.#frame);
    clearTimeout(this.#timer);
    if (!this.#slow) {
      this.#frame = requestAnimationFrame(() => this.#paint());
      return;
    }
    const [right, down] = ["x", "y"].map((axis) => (this.#painted[axis] - view[axis]) * view.scale);
    const growth = view.scale / this.#painted.scale;
    this.canvas.style.transform = `translate(${right}px, ${down}px) scale(${growth})`;
    this.#timer = setTimeout(() => this.#paint(), SETTLE_TIME);
  }

  #paint() {
    const { canvas, scene, view } = this;
    const { clientWidth: width, clientHeight: height } = this.frame;
    if (!width || !height) return;
    const start = performance.now();
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    canvas.style.transform = "";
    new Painter(canvas, scene, view, width, height).paint(this.#focus);
    this.#painted = view;
    // The browser rasterises later, so the clock misses most of a large scene's cost.
    this.#slow = performance.now() - start > FRAME_BUDGET || scene.lines.length > 2000;
  }

  #listen() {
    const { frame, canvas } = this;
    const onWheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.zoom(Math.exp(-pixels / 400), this.#fromCentre(event));
    };
    frame.addEventListener("wheel", onWheel, { passive: false });
    canvas.addEventListener("dblclick", (event) => this.zoom(2, this.#fromCentre(event)));
    canvas.addEventListener("keydown", (event) => this.#onKey(event));
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      if (!this.#pointers.size) this.#travel = 0;
      this.#pointers.set(event.pointerId, this.#fromCentre(event));
    });
    canvas.addEventListener("pointermove", (event) => this.#onDrag(event));
    canvas.addEventListener("pointercancel", (event) => this.#pointers.delete(event.pointerId));
    canvas.addEventListener("pointerup", (event) => {
      this.#pointers.delete(event.pointerId);
      if (this.#travel < 6 && !this.#pointers.size) this.#tap(this.#fromCentre(event));
    });
  }

  #onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const stride = event.shiftKey ? 10 : 80;
    if (event.key in KEY_PANS) this.pan(...KEY_PANS[event.key].map((step) => stride * step));
    else if (event.key in KEY_ZOOMS) this.zoom(KEY_ZOOMS[event.key]);
    else if (event.key === "Enter") this.#tap([0, 0]);
    else return;
    event.preventDefault();
  }

  #onDrag(event) {
    const [before, now] = [this.#pointers.get(event.pointerId), this.#fromCentre(event)];
    if (!before) return;
    const other = [...this.#pointers.values()].find((pointer) => pointer !== before);
    this.#pointers.set(event.pointerId, now);
    this.#travel += separation(before, now);
    if (other) this.zoom(separation(now, other) / (separation(before, other) || 1), other);
    else this.pan(now[0] - before[0], now[1] - before[1]);
  }

  #tap(place) {
    this.onTap(this.#inScene(place), TAP_REACH / this.view.scale);
  }

  #inScene([right, down]) {
    const { x, y, scale } = this.view;
    return [x + right / scale, y + down / scale];
  }

  #fromCentre({ clientX, clientY }) {
    const { left, top, width, height } = this.frame.getBoundingClientRect();
    return [clientX - left - width / 2, clientY - top - height / 2];
  }
}

function separation(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
