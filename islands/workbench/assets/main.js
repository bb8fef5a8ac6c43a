// Ties the steps together. The server has the truth, and each of its answers is shown whole.

const app = {
  state: { options: {}, plans: [] },
  board: new Board(byId("map"), onSelect),
  step: "read",
  mapKey: undefined,
  planKey: undefined,
  plan: undefined,
};
const NO_PLAN = { routes: [], pinned: [], faults: [] };

async function showState(state) {
  const [map, plan] = await Promise.all([
    state.town && state.map_key !== app.mapKey && get("map"),
    state.plan_key ? state.plan_key !== app.planKey && get("plan") : NO_PLAN,
  ]);
  Object.assign(app, { state, mapKey: state.map_key, planKey: state.plan_key });
  if (map) showMap(map);
  if (plan) app.plan = plan;
  if (plan || map) app.board.showPlan(app.plan);
  app.board.showArea(String(state.options.area ?? ""));
  showBar(state);
  showReading(state);
  showJob(state);
  showPlanning(state);
  showEditing(state);
  showComparing(state);
  showPrinting(state);
  app.mistake = showFields(state);
  showStep();
  app.mistake?.scrollIntoView({ block: "nearest" });
  if (!byId("pair").hidden) await showPair();
}

function showMap(data) {
  app.board.showMap(data);
  byId("credit").textContent = data.credit;
  const names = [...new Set(data.names)].filter(Boolean).sort();
  byId("street-names").replaceChildren(...names.map((value) => element("option", { value })));
  showLeftOut(app.board);
}

function showBar({ map, town, notes, is_running: isRunning, ...state }) {
  const title = town ? app.board.scene.title : "Islands";
  byId("title").textContent = title;
  document.title = town ? `${title}: Islands` : title;
  for (const way of ["undo", "redo"]) {
    byId(way).disabled = isRunning || !state[way];
    byId(way).title = state[way] ? `${capitalised(way)} ${state[way]}` : "";
  }
  for (const each of document.querySelectorAll("[data-step]:not([data-step=read])")) {
    each.disabled = !town;
  }
  if (!town) app.step = "read";
  byId("notes").replaceChildren(...items(notes));
  byId("left-out").hidden ||= !town;
  byId("blank").hidden = Boolean(town?.has_coordinates);
  byId("blank").textContent = town
    ? "This table has no coordinates, so there is no map to draw. It can be planned all the same."
    : map
      ? `${map} could not be read.`
      : "Drop a street map here to begin.";
}

function showStep() {
  const { state, step, mistake } = app;
  for (const section of document.querySelectorAll("aside section"))
    section.hidden = section.id !== step;
  for (const tab of document.querySelectorAll("nav button")) {
    tab.ariaCurrent = tab.dataset.step === step ? "step" : null;
  }
  byId("pair").hidden = step !== "compare" || state.plans.length < 2;
  byId("map").hidden = !byId("pair").hidden;
  const elsewhere = mistake?.closest("section").id;
  if (state.problem && elsewhere !== step) showAlert(state.problem.message, elsewhere);
  else showAlert(state.failure);
  app.board.paint();
}

// `step` is where it can be put right.
function showAlert(message, step) {
  if (!message) return byId("alert").replaceChildren();
  const way = step ? button("Show", () => goTo(step)) : button("Close", () => showAlert());
  byId("alert").replaceChildren(inPlainWords(message), way);
}

function goTo(step) {
  app.step = sessionStorage.step = step;
  if (app.board.hasTool) app.board.use(null);
  showStep();
  document.querySelector("aside").scrollTop = 0;
  app.mistake?.scrollIntoView({ block: "nearest" });
  if (!byId("pair").hidden) act(showPair);
}

function onSelect() {
  if (app.board.selection.size && app.step !== "change") goTo("change");
  showSelection();
}

function onKey(event) {
  const isTyping = event.target.matches("input:not([type=checkbox])");
  if (event.key === "Escape") {
    if (app.board.hasTool) app.board.use(null);
    else app.board.unselect();
  } else if (
    (event.ctrlKey || event.metaKey) &&
    !isTyping &&
    "zy".includes(event.key.toLowerCase())
  ) {
    byId(event.shiftKey || event.key === "y" ? "redo" : "undo").click();
    event.preventDefault();
  }
}

function onDrag(event) {
  event.preventDefault();
  document.body.classList.toggle("dropping", event.type === "dragover");
  const files = event.type === "drop" ? [...event.dataTransfer.files] : [];
  if (!files.length) return;
  goTo("read");
  act(() => upload(files));
}

history.replaceState(null, "", "/"); // The cookie now stands for the token.
buildReading();
buildJob();
buildPlanning();
buildEditing();
buildComparing();
buildPrinting();
for (const each of document.querySelectorAll("[data-step]")) {
  each.onclick = () => {
    goTo(each.dataset.step);
    document.querySelector("nav [aria-current]").focus();
  };
}
byId("undo").onclick = () => act(() => post("step", { steps: -1 }));
byId("redo").onclick = () => act(() => post("step", { steps: 1 }));
byId("finish").onclick = () => app.board.finish();
byId("cancel").onclick = () => app.board.use(null);
byId("zoom-in").onclick = () => app.board.viewer.zoom(2);
byId("zoom-out").onclick = () => app.board.viewer.zoom(0.5);
byId("zoom-fit").onclick = () => app.board.fit();
addEventListener("keydown", onKey);
for (const type of ["dragover", "dragleave", "drop"]) addEventListener(type, onDrag);
app.step = sessionStorage.step ?? "read";
showStep();
act(async () => {
  const state = await get("state");
  if (state.is_running) app.step = "plan";
  return state;
});
