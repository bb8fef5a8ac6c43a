// The page: unpacks the scene, and ties the panel to the map.

function unpackRoute(route, streets, names) {
  const lines = route.drives.map((code, index) => {
    const { points, box } = streets[code >> 2];
    return {
      code,
      box,
      points: code & 2 ? [...points].reverse() : points,
      name: names[code >> 2],
      serving: Boolean(code & 1),
      side: route.sides[index] ?? 0,
    };
  });
  let end = 0;
  const cues = route.cues.map((cue, index) => {
    end += cue.drives;
    // A dump visit drives nothing, and is shown by the street that leads to it.
    const own = lines.slice(Math.max(end - (cue.drives || 1), 0), end);
    return { ...cue, step: index + 1, end, lines: own };
  });
  const kerbs = new Set(cues.filter((cue) => cue.action === "serve").map((cue) => cue.kerb));
  return {
    name: `Route ${route.number}`,
    colour: colourOf(route.number - 1),
    crew: route.crew,
    remarks: route.remarks,
    figures: route.figures,
    kerb: kerbs.size === 1 ? [...kerbs][0] : "",
    lines,
    cues,
  };
}

function unpackScene(data) {
  const lines = data.lines.map(unpackLine);
  const routes = data.routes.map((route) => unpackRoute(route, lines, data.names));
  const omitted = data.left_out.map(({ line }) => lines[line]);
  const lengths = lines
    .filter(({ points }) => points.length > 1)
    .map(({ points }) => middleOf(points).length);
  const typicalLength = lengths.sort((a, b) => a - b)[lengths.length >> 1] || 1;
  return {
    ...data,
    lines,
    routes,
    omitted,
    typicalLength,
    extent: routes.length ? [...routes.flatMap((route) => route.lines), ...omitted] : lines,
    closeScale: 110 / typicalLength,
  };
}

const scene = unpackScene(JSON.parse(byId("scene").textContent));
const viewer = new Viewer(byId("map"), scene, (route) => picked || pick(route));
let picked = null;
let position = -1;

function pick(route) {
  picked = route;
  byId("overview").hidden = Boolean(route);
  byId("route").hidden = !route;
  document.querySelector("aside").scrollTop = 0;
  if (!route) return viewer.show({}, scene.extent);
  byId("route-name").replaceChildren(...routeName(route));
  byId("position").max = route.cues.length - 1;
  fillCueTable(byId("cues"), scene, route);
  stepTo(-1);
  byId("next").focus({ preventScroll: true });
}

// Goes to a cue of the picked route. Position -1 is the route as a whole.
function stepTo(wanted) {
  position = Math.min(Math.max(wanted, -1), picked.cues.length - 1);
  const cue = picked.cues[position];
  const note = cue && cueNote(cue);
  byId("position").value = position;
  byId("previous").disabled = position < 0;
  byId("next").disabled = position === picked.cues.length - 1;
  byId("status").textContent = cue
    ? `${position + 1} of ${picked.cues.length}. ${cueTitle(cue)}${note && ` (${note})`}`
    : [picked.crew, routeFigures(scene, picked), picked.remarks.join(" ")]
        .filter(Boolean)
        .join(". ");
  byId("cues").querySelector("[aria-current]")?.removeAttribute("aria-current");
  const row = byId("cues").tBodies[0].rows[position];
  row?.setAttribute("aria-current", "step");
  if (row) reveal(row);
  viewer.show({ route: picked, cue }, (cue ?? picked).lines);
}

// Scrolls just far enough to show a cue, and the two after it if there is room.
function reveal(row) {
  document.querySelector("aside").style.scrollPaddingTop = `${byId("controls").offsetHeight}px`;
  row.nextElementSibling?.nextElementSibling?.scrollIntoView({ block: "nearest" });
  row.scrollIntoView({ block: "nearest" });
}

function onRowClick(table, act) {
  table.addEventListener("click", ({ target }) => {
    const row = target.closest("tbody tr");
    if (row) act(row.sectionRowIndex);
  });
}

function onKey(event) {
  if (!picked || event.altKey || event.metaKey) return;
  if (event.key === "Escape") pick(null);
  const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
  if (step && !event.target.matches("canvas, input")) stepTo(position + step);
}

function preparePrint() {
  byId("sheets").replaceChildren(...sheets(scene, picked));
}

fillRouteTable(byId("routes"), scene);
if (scene.histories.length) byId("convergence").append(convergenceChart(scene));
else byId("run").remove();

onRowClick(byId("routes"), (index) => pick(scene.routes[index]));
onRowClick(byId("cues"), stepTo);
byId("back").onclick = () => pick(null);
byId("previous").onclick = () => stepTo(position - 1);
byId("next").onclick = () => stepTo(position + 1);
byId("position").oninput = ({ target }) => stepTo(target.valueAsNumber);
byId("zoom-in").onclick = () => viewer.zoom(2);
byId("zoom-out").onclick = () => viewer.zoom(0.5);
byId("zoom-fit").onclick = () => (picked ? stepTo(-1) : pick(null));
for (const list of document.querySelectorAll(".omissions")) {
  list.onclick = ({ target }) => {
    const line = scene.lines[target.dataset.line];
    if (line?.points.length) viewer.show({ line }, [line]);
  };
}
for (const button of document.querySelectorAll(".print")) button.onclick = () => window.print();
addEventListener("keydown", onKey);
addEventListener("beforeprint", preparePrint);
matchMedia("print").addEventListener("change", ({ matches }) => matches && preparePrint());
