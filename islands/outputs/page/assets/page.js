// The page: ties the panel to the map.

const data = JSON.parse(byId("scene").textContent);
const scene = withRoutes(unpackStreets(data), data.routes);
const viewer = new Viewer(byId("map"), scene, onTap);
let picked = null;
let position = -1;

function onTap(point, reach) {
  const served = scene.routes.flatMap((route) => route.lines.filter((line) => line.serving));
  const line = nearestLine(served, point, reach);
  if (line && !picked) pick(scene.routes.find((route) => route.lines.includes(line)));
}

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
if (location.hash === "#print") window.print();
