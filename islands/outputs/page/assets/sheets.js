// What is printed: the picked route, or else an overview and every route.
//
// We break the pages ourselves, so that each has its route's name, its number, and the map of just
// its own steps. The sizes are in CSS pixels, fit both A4 and Letter, and are those of page.css.

const SHEET = { lines: 30, textWidth: 274, font: "10px", detailHeight: 540, overviewHeight: 920 };
const MOST_PAGES = 250; // Each holds a large picture. With more, one prints the routes singly.
const MOST_STRAYS = 300;
const BRIEF_TURNS = [
  [/[Tt]urn round at the end/, "turn round"],
  [/[Mm]ake a U-turn/, "U-turn"],
  [/[Tt]urn (?=sharp|left|right)/g, ""],
  [/Continue/, "ahead"],
];

function printedTurn({ turn }) {
  const brief = BRIEF_TURNS.reduce((text, [long, short]) => text.replace(long, short), turn);
  return brief && `${brief[0].toUpperCase()}${brief.slice(1)}: `;
}

// A kerb that holds for the whole route is said once, at the head of each page.
function printedTask({ title, kerb, note }, route) {
  const task = kerb && !route.kerb ? `${title}, ${kerb}` : title;
  return note ? `${task} (${note})` : task;
}

// How many lines a step takes, if the browser wraps it as we do here.
function linesOf(cue, route, pen) {
  let [lines, width] = [1, 0];
  for (const [text, weight] of [
    [printedTurn(cue), "bold"],
    [printedTask(cue, route), "normal"],
  ]) {
    pen.font = `${weight} ${SHEET.font} ${FONT}`;
    for (const word of text.match(/\S+\s*/g) ?? []) {
      const more = pen.measureText(word).width;
      if (width && width + more > SHEET.textWidth) [lines, width] = [lines + 1, 0];
      lines += Math.floor(more / SHEET.textWidth);
      width += more;
    }
  }
  return lines;
}

// A route's steps as pages, each of up to two columns.
function paginate(route) {
  const pen = element("canvas").getContext("2d");
  const columns = [];
  let room = 0;
  for (const cue of route.cues) {
    const lines = linesOf(cue, route, pen);
    if (lines > room) {
      columns.push([]);
      room = SHEET.lines;
    }
    columns.at(-1).push(cue);
    room -= lines;
  }
  return columns.flatMap((_, index) => (index % 2 ? [] : [columns.slice(index, index + 2)]));
}

function stepColumn(cues, route) {
  const rows = cues.map((cue) => {
    const text = element("div", {}, element("b", {}, printedTurn(cue)), printedTask(cue, route));
    const row = tableRow("td", [element("span", {}, cue.step), text, cue.cells[0]]);
    row.dataset.action = cue.action;
    return row;
  });
  return element("table", { className: "steps" }, element("tbody", {}, ...rows));
}

// A long drive to or from the work would shrink its map, and is left to the overview.
function detailExtent(cues) {
  const all = cues.flatMap((cue) => cue.lines);
  const first = all.findIndex((line) => line.serving);
  return first < 0 ? all : all.slice(first, all.findLastIndex((line) => line.serving) + 1);
}

function key(scene, text) {
  return element("p", {}, element("small", {}, `${text} ${scene.credit}`));
}

function routeSheets(scene, route, pages) {
  const isShort = pages.length === 1;
  const details = pages.map((columns) => {
    const cues = columns.flat();
    const extent = isShort ? route.lines : detailExtent(cues);
    const map = new PaperMap(scene, extent, SHEET.detailHeight).detail(route, cues);
    return { columns, cues, map };
  });
  const legend = "Thick line, black number: serve. Dashed line, white number: drive through.";
  const sheets = details.map(({ columns, cues, map }, index) => {
    const state = scene.cue_headings.map((name, i) => `${name} ${cues.at(-1).cells[i]}`).slice(1);
    const steps = `Steps ${cues[0].step} to ${cues.at(-1).step}. After them: ${state.join(", ")}`;
    return [
      element("p", {}, isShort ? routeFigures(scene, route) : `Map ${index + 1}. ${steps}`),
      map.canvas,
      element("div", { className: "columns" }, ...columns.map((each) => stepColumn(each, route))),
      key(scene, legend),
    ];
  });
  if (!isShort) {
    const map = new PaperMap(scene, route.lines, SHEET.overviewHeight).overview(route, details);
    sheets.unshift([element("p", {}, routeFigures(scene, route)), map.canvas, key(scene, legend)]);
  }
  const title = [route.name, route.crew, route.kerb, scene.title].filter(Boolean).join(", ");
  return sheets.map((content, index) => {
    const number = `Page ${index + 1} of ${sheets.length}`;
    const heading = element("header", {}, element("h1", {}, title), number);
    return element("article", {}, heading, ...content);
  });
}

function overviewSheet(scene, remark) {
  const totals = Object.entries(scene.totals).map(([name, value]) => `${name}: ${value}`);
  const map = new PaperMap(scene, scene.extent, 540);
  map.paint();
  map.labels = new Occupancy(14);
  for (const route of scene.routes) {
    map.label(route.name, map.toScreen(centreOf(route)), 0, "bold 14px");
  }
  const omitted = element("ul");
  for (const { name, reason } of [...scene.left_out, ...scene.strays.slice(0, MOST_STRAYS)]) {
    omitted.append(element("li", {}, `${name} `, element("small", {}, reason)));
  }
  if (scene.strays.length > MOST_STRAYS) {
    omitted.append(element("li", {}, `and ${scene.strays.length - MOST_STRAYS} more points`));
  }
  const dotted = scene.omitted.length ? " Dotted red: left out." : "";
  return element(
    "article",
    {},
    element("h1", {}, scene.title),
    ...[totals.join(", "), scene.territories, remark].map((text) => element("p", {}, text)),
    ...scene.deadlines.map(({ text, missed }) =>
      element("p", {}, element(missed ? "b" : "span", {}, text)),
    ),
    map.canvas,
    key(scene, `Solid: serve. Dashed: drive through.${dotted}`),
    fillRouteTable(element("table"), scene),
    ...(omitted.children.length ? [element("h2", {}, "Left out"), omitted] : []),
    ...scene.warnings.map((text) => element("p", {}, element("small", {}, `Warning: ${text}`))),
  );
}

function changesSheet({ changes = [] }) {
  const paragraphs = changes.map((text) => element("p", { className: "change" }, text));
  const heading = element("h1", {}, "What has changed");
  return changes.length ? [element("article", {}, heading, ...paragraphs)] : [];
}

// The median of the route's work, which strays do not move.
function centreOf(route) {
  const points = route.lines.filter((line) => line.serving).map((line) => line.points[0]);
  const median = (axis) => points.map((at) => at[axis]).sort((a, b) => a - b)[points.length >> 1];
  return [median(0), median(1)];
}

function sheets(scene, picked) {
  if (picked) return routeSheets(scene, picked, paginate(picked));
  const pages = scene.routes.map(paginate);
  if (pages.flat().length > MOST_PAGES) {
    return [overviewSheet(scene, "The routes are too long to print at once. Pick each in turn.")];
  }
  const routes = scene.routes.flatMap((route, index) => routeSheets(scene, route, pages[index]));
  return [overviewSheet(scene, ""), ...changesSheet(scene), ...routes];
}
