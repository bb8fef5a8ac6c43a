// Building elements. Strings become text nodes, so a street's name is never read as markup.

const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function tableRow(tag, cells) {
  return element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
}

function fillTable(table, headings, rows) {
  const body = element("tbody");
  for (const row of rows) body.append(row);
  table.replaceChildren(element("thead", {}, tableRow("th", headings)), body);
  return table;
}

function routeName(route) {
  const swatch = element("span", { className: "swatch" });
  swatch.style.background = route.colour;
  return [swatch, route.name];
}

function crewOf({ crew }) {
  return crew ? [element("small", { className: "crew" }, crew)] : [];
}

function fillRouteTable(table, scene) {
  const rows = scene.routes.map((route) =>
    tableRow("td", [
      element("button", {}, ...routeName(route), ...crewOf(route)),
      ...route.figures,
    ]),
  );
  return fillTable(table, ["", ...scene.route_headings], rows);
}

function fillCueTable(table, scene, route) {
  const rows = route.cues.map((cue, index) => {
    const text = element(
      "div",
      {},
      element("span", {}, cueTitle(cue)),
      element("small", {}, cueNote(cue)),
    );
    const row = tableRow("td", [String(index + 1), text, ...cue.cells]);
    row.dataset.action = cue.action;
    return row;
  });
  table.style.setProperty("--route", route.colour);
  return fillTable(table, ["", "Directions", ...scene.cue_headings], rows);
}

function cueTitle(cue) {
  return [cue.turn, cue.title].filter(Boolean).join(": ");
}

// On a map, the title of a step that serves or dumps says so itself.
function cueNote({ turn, action, kerb, note }) {
  return [turn && action !== "drive through" ? kerb : action, note].filter(Boolean).join("; ");
}

function routeFigures(scene, route) {
  return scene.route_headings.map((heading, i) => `${heading}: ${route.figures[i]}`).join(", ");
}
