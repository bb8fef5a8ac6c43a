// The plan's figures, the selected streets and what can be done to them, and the job's edits.

const EDITS = {
  close: "Closed",
  open: "Opened",
  skip: "Skipped",
  add: "Added",
  reverse: "Turned round",
  two_way: "Made two-way",
  no_turn: "No turn",
  pin: "Pinned to route",
  lock: "Locked: route",
};

function edit(action, route = "") {
  const lines = [...app.board.selection];
  const mapKey = app.mapKey;
  return act(async () => {
    const state = await post("edit", { map_key: mapKey, action, lines, route });
    if (action !== "lock") app.board.selection.clear();
    return state;
  });
}

function buildEditing() {
  const { board } = app;
  for (const each of document.querySelectorAll("[data-action]")) {
    each.onclick = () => edit(each.dataset.action, byId("target").value);
  }
  byId("unselect").onclick = () => board.unselect();
  byId("lasso").onclick = () =>
    board.use({
      hint: "Drag round some streets, or click the corners.",
      isLasso: true,
      onShape: (corners) => board.selectWithin(corners),
    });
  byId("search").onsubmit = (event) => {
    event.preventDefault();
    const wanted = byId("street-name").value.trim().toLowerCase();
    const { lines, names } = board.scene;
    const found = lines.filter((_, index) => wanted && names[index]?.toLowerCase() === wanted);
    showAlert(found.length ? undefined : "The map has no street of that name.");
    if (!found.length) return;
    byId("street-name").value = "";
    board.select(found);
    board.fit(found);
  };
  byId("again").onclick = () => solve({ may_change: byId("may-change").checked }, "change");
}

function showSelection() {
  const { selection, scene } = app.board;
  const names = [...new Set([...selection].map((index) => scene.names[index] || "unnamed road"))];
  const listed = `${names.slice(0, 3).join(", ")}${names.length > 3 ? "\u2026" : ""}`;
  byId("selected").textContent = selection.size
    ? `${counted(selection.size, "block")}: ${listed}`
    : "Click streets on the map to select them.";
  byId("unselect").disabled = !selection.size;
  const isIdle = !app.state.is_running;
  for (const each of document.querySelectorAll("[data-action]")) {
    const { action } = each.dataset;
    const needsPlan = ["give", "pin"].includes(action);
    const isTooMany = action === "no_turn" && selection.size > 2;
    each.disabled = !isIdle || !selection.size || isTooMany || (needsPlan && !app.state.plan_key);
  }
}

function showEditing(state) {
  const routes = state.plan_key ? app.plan.routes : [];
  const fresh = String(1 + Math.max(0, ...routes.map(({ number }) => number)));
  const chosen = byId("target").value;
  const label = ({ id, number }) => `Route ${number}${id === String(number) ? "" : `: ${id}`}`;
  byId("target").replaceChildren(
    ...routes.map((route) => element("option", { value: route.id }, label(route))),
    element("option", { value: fresh }, "A new route"),
  );
  if (routes.some(({ id }) => id === chosen)) byId("target").value = chosen;
  byId("again").parentNode.hidden = !state.plan_key;
  byId("again").disabled = state.is_running;
  for (const node of document.querySelectorAll(".result")) {
    const focused = node.contains(document.activeElement) && document.activeElement.name;
    node.replaceChildren(...(state.plan_key && !state.is_running ? result(state) : []));
    [...node.querySelectorAll("button")].find(({ name }) => name === focused)?.focus();
  }
  showEdits(state.options);
  showSelection();
}

function result({ report, is_edited: isEdited, options }) {
  const { plan } = app;
  const note = "As edited. Planning again will find a better order.";
  const remarks = [...(isEdited ? [note] : []), ...plan.priorities, ...report];
  const changes = remarks.filter((line) => line.startsWith("Route "));
  const forDrivers = element(
    "details",
    { hidden: !changes.length },
    element("summary", {}, "What changed for each driver"),
    element("ul", { className: "report" }, ...items(changes)),
  );
  return [
    element("dl", { className: "totals" }, ...totals(plan.totals)),
    element("ul", { className: "faults" }, ...items(plan.faults)),
    routeTable(plan, new Set(asList(options.lock).map(({ route }) => String(route)))),
    element(
      "ul",
      { className: "report" },
      ...items(remarks.filter((one) => !changes.includes(one))),
    ),
    forDrivers,
  ];
}

function routeTable(plan, locked) {
  const { board } = app;
  const rows = plan.routes.map(({ id, number, figures, fault, crew }) => {
    const show = () => {
      const route = board.scene.routes.find((each) => each.number === number);
      board.route = board.route === route ? undefined : route;
      board.fit();
      showEditing(app.state);
    };
    const title = routeName({ name: `Route ${number}`, colour: colourOf(number - 1) });
    const name = button([...title, ...crewOf({ crew })], show, {
      className: "name",
      name: `show ${id}`,
    });
    name.ariaPressed = board.route?.number === number;
    const word = locked.has(id) ? "Unlock" : "Lock";
    const lock = button(word, () => edit("lock", id), { className: "lock", name: `lock ${id}` });
    lock.ariaLabel = `${word} route ${number}`;
    const row = tableRow("td", [name, ...figures, lock]);
    row.classList.toggle("over", Boolean(fault));
    return row;
  });
  const table = element("table", { className: "routes" });
  return fillTable(table, ["", ...plan.route_headings, ""], rows);
}

// An edit's words, without its coordinates. Edits that read alike are listed as one.
function wordsOf(option, value) {
  const street = (address) =>
    String(address)
      .replace(/@?\s*(-?\d+\.\d+,-?\d+\.\d+\s*)+$/, "")
      .trim();
  const named = (address) => street(address) || "unnamed road";
  if (option === "lock") return `${EDITS.lock} ${value.route ?? value}`;
  if (option === "pin") return `${EDITS.pin} ${value.split("=")[0]}`;
  const streets = option === "no_turn" && !Array.isArray(value) ? value.split(">") : asList(value);
  return `${EDITS[option]}: ${streets.map(named).join(" into ")}`;
}

function showEdits(options) {
  const rows = Object.keys(EDITS).flatMap((option) => {
    const groups = Map.groupBy(asList(options[option]), (value) => wordsOf(option, value));
    return [...groups].map(([words, values]) => {
      const others = (now) => asList(now[option]).filter((one) => wordsOf(option, one) !== words);
      const remove = () => changeOptions((now) => ({ [option]: others(now) }));
      const text = values.length > 1 ? `${words} (${counted(values.length, "block")})` : words;
      return element("li", {}, text, button("\u00d7", remove, { ariaLabel: `Take back: ${text}` }));
    });
  });
  byId("edits").hidden = !rows.length;
  byId("edits").firstChild.textContent = `Edits (${rows.length})`;
  byId("edits").lastChild.replaceChildren(...rows.slice(0, MOST_LISTED));
}
