// The convergence chart: each island's best cost over the time of the run.

const CHART = { width: 360, height: 170, left: 66, right: 350, top: 10, bottom: 148 };

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function ticks(low, high) {
  const step = roundDown((high - low) / 2.5);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

function convergenceChart({ histories, seconds, cost_unit: [unitSize, unit] }) {
  const { width, height, left, right, top, bottom } = CHART;
  const improvements = histories.flat();
  const costs = improvements.map(([, cost]) => cost / unitSize);
  const low = costs.reduce((a, b) => Math.min(a, b));
  const high = costs.reduce((a, b) => Math.max(a, b), low * 1.01 || 1);
  const end = improvements.reduce((latest, [at]) => Math.max(latest, at), seconds || 1);
  const x = (at) => left + ((right - left) * at) / end;
  const y = (cost) => bottom - 4 - ((bottom - 4 - top) * (cost - low)) / (high - low);
  const written = (value, suffix) => `${value.toLocaleString("en")} ${suffix}`;

  const grid = ticks(low, high).flatMap((cost) => [
    svg("line", { x1: left, x2: right, y1: y(cost), y2: y(cost) }),
    svg("text", { x: left - 6, y: y(cost) + 4, "text-anchor": "end" }, written(cost, unit)),
  ]);
  const times = ticks(0, end).map((at) =>
    svg("text", { x: x(at), y: bottom + 16, "text-anchor": "middle" }, written(at, "s")),
  );
  const curves = histories.map((history, island) => {
    const steps = history.map(([at, cost]) => `H${x(at)}V${y(cost / unitSize)}`);
    const [start, cost] = history[0];
    const d = `M${x(start)},${y(cost / unitSize)}${steps.join("")}H${right}`;
    return svg("path", { d, stroke: colourOf(island) }, svg("title", {}, `Island ${island + 1}`));
  });
  const frame = { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Best cost over time" };
  return svg("svg", frame, ...grid, ...times, ...curves);
}
