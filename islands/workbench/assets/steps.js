// The panels for reading the map, posing the job, planning, and printing.

const COLUMN_ROLES = [
  ["name", "Street name"],
  ["one-way", "One-way"],
  ["class", "Class of road"],
  ["required", "To be served"],
  ["length", "Length"],
  ["demand", "Load"],
  ["access", "Access"],
  ["passes", "Passes"],
  ["from", "From junction"],
  ["to", "To junction"],
];
const VEHICLE_KEYS = [
  ["name", "Name", ""],
  ["count", "How many", "as needed"],
  ["capacity", "Capacity", "such as 25km or 8t"],
  ["shift", "Shift", "such as 8h"],
  ["weight", "Weight", "such as 18t"],
  ["height", "Height", "such as 3.6m"],
  ["fixed_cost", "Fixed cost", "such as 1h"],
  ["depot", "Depot", "any"],
];
const PRIORITY_KEYS = [
  ["name", "Name", "such as Main roads"],
  ["serve", "Classes, or COLUMN=VALUE", "such as primary,secondary"],
  ["within", "Within", "such as 2h"],
];
const FORMATS = [
  ["html", "Page"],
  ["csv", "Spreadsheet"],
  ["gpx", "GPX track"],
  ["nav.gpx", "GPX for navigators"],
  ["kml", "KML"],
  ["geojson", "GeoJSON"],
  ["gpkg", "GeoPackage"],
  ["json", "JSON"],
  ["txt", "Text"],
];
const OF_THE_JOB = /--(depot|dump|refill|capacity|today|truck|pin|skip)|priority|locked|pinned/;
const MOST_LISTED = 300;
const POLL_TIME = 400;

const items = (texts) => texts.map((text) => element("li", {}, text));
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function terms(entries) {
  return Object.entries(entries).flatMap(([term, value]) => [
    element("dt", {}, term),
    element("dd", {}, value),
  ]);
}

function totals(entries) {
  const given = Object.entries(entries).filter(([, value]) => value);
  return given.map(([term, value]) => element("div", {}, ...terms({ [term]: value })));
}

function buildReading() {
  byId("choose").onclick = () => chooseFiles();
  const advice = element("small", { className: "field wide" }, "Name a column, or type none.");
  document
    .querySelector("#reading .fields")
    .append(
      advice,
      ...COLUMN_ROLES.map(([role, label]) => columnField(role, label)),
      textField("one_way_values", "One-way codes", "along,against"),
      textField("length_unit", "Unit of lengths", "m, km, ft or mi"),
      textField("layer", "Layer or sheet"),
      textField("crs", "Coordinate system", "such as EPSG:27700"),
      textField("encoding", "Encoding", "such as cp1250"),
      textField("units", "Show distances in", "km or mi"),
      fileField("junctions", "A table of junctions\u2026"),
    );
}

function showReading({ files, folder, map, town }) {
  const open = (name) => button(name, () => act(() => post("take", { name })));
  byId("files").replaceChildren(...items(files.map(open)));
  byId("folder").textContent = folder;
  byId("in-folder").hidden = !files.length;
  if (byId("map-name").textContent !== map || !map) byId("in-folder").open = !map;
  byId("map-name").textContent = map;
  byId("reading").hidden = !map;
  byId("account").hidden = !town;
  byId("facts").replaceChildren(...terms(town?.facts ?? {}));
  const warnings = (town?.warnings ?? []).map(inPlainWords);
  byId("warnings").hidden = !warnings.length;
  byId("warnings").firstChild.textContent = counted(warnings.length, "warning");
  byId("warnings").lastChild.replaceChildren(...items(warnings));
  const columns = town?.columns ?? [];
  byId("columns").replaceChildren(...columns.map((value) => element("option", { value })));
}

function showLeftOut({ scene }) {
  const omissions = [...scene.left_out, ...scene.strays];
  const item = ({ line, name, reason }) => {
    const show = button(name, () => app.board.fit([scene.lines[line]]));
    return element("li", {}, show, " ", element("small", {}, inPlainWords(reason)));
  };
  byId("left-out").hidden = !omissions.length;
  byId("left-out").firstChild.textContent = `Left out: ${omissions.length.toLocaleString("en")}`;
  byId("left-out").lastChild.replaceChildren(...omissions.slice(0, MOST_LISTED).map(item));
}

function buildJob() {
  const drawArea = () =>
    app.board.use({
      hint: "Click the corners of the area.",
      onShape: (corners) =>
        changeOptions(() => ({ area: corners.map((one) => app.board.textOf(one)).join(" ") })),
    });
  byId("places").append(
    placesField("depot", "Depot", "depot"),
    placesField("dump", "Dump site", "dump site"),
    placesField("refill", "Refill site", "refill site"),
  );
  byId("streets").append(
    fileField(
      "area",
      "Area from a file\u2026",
      button("Draw the area", drawArea),
      button("Pick single streets", () => goTo("change")),
    ),
    classesField(),
    wide(textField("serve", "Serve only", "classes; or COLUMN=VALUE")),
    wide(tickField("both_sides", "Serve both sides of two-way streets")),
  );
  byId("vehicles").append(
    textField("capacity", "Capacity", "such as 25km or 8t"),
    textField("shift", "Shift", "such as 8h"),
    textField("vehicles", "Trucks at most", "as needed"),
    textField("truck_weight", "Truck's weight", "3.5t"),
    textField("truck_height", "Truck's height", "2.5m"),
    textField("end", "Routes end at", "their depot"),
    wide(tickField("balance", "Share the work evenly among the trucks")),
  );
  const truck = (number) => ({ name: `Truck ${number}` });
  byId("kinds").append(tableFields("vehicle", "kind", VEHICLE_KEYS, truck));
  const due = (number) => ({ name: `Priority ${number}`, within: "2h" });
  byId("priorities").append(tableFields("priority", "priority", PRIORITY_KEYS, due));
  document
    .querySelector("#today .fields")
    .append(
      wide(textField("today", "The column that says each street's route", "", "columns")),
      wide(
        button("Or districts from a file\u2026", () => chooseFiles("today"), {
          className: "field",
        }),
      ),
      wide(textField("today_column", "The column that names those districts", "guessed")),
      wide(tickField("redraw", "Redraw them, and show what that saves")),
    );
  document
    .querySelector("#more .fields")
    .append(
      textField("rate", "Rate of spreading", "20g/m2 or 150kg/km"),
      textField("spread_width", "Width of a pass", "such as 7m"),
      fileField("points", "Addresses or bins from a file\u2026"),
      textField("dump_time", "Time to empty", "10min"),
      textField("serve_speed", "Speed when serving", "by class of road"),
      textField("drive_speed", "Speed when passing", "by class of road"),
      textField("u_turn_penalty", "Price of a U-turn", "500m or 2min"),
      textField("traffic", "Side of the traffic", "right or left"),
      textField("avoid", "Keep off", "COLUMN=VALUE"),
    );
}

function showJob({ town, options, problem }) {
  const load = town?.facts.Load ? `, a load of ${town.facts.Load}` : "";
  byId("workload").textContent =
    town && !problem ? `To serve: ${town.facts["To serve"]}${load}.` : "";
  const ofTheJob = (town && !problem ? town.warnings : []).filter((one) => OF_THE_JOB.test(one));
  byId("job-warnings").replaceChildren(...items(ofTheJob.map(inPlainWords)));
  const known = new Set([...fields.map(({ option }) => option[0]), ...Object.keys(EDITS)]);
  const others = Object.keys(options).filter((key) => !known.has(key));
  byId("other-options").textContent = others.length ? `The job also has ${others.join(", ")}.` : "";
}

function buildPlanning() {
  byId("settings").append(
    settingField("time_limit", "Seconds to search", ""),
    settingField("workers", "Islands", "one for each CPU"),
    wide(textField("compactness", "Tidiness", "0 is cheapest, 1 is usual, 2 is stricter")),
  );
  byId("solve").onclick = () => solve({ afresh: true });
  byId("stop").onclick = () => act(async () => void (await post("stop")));
}

function solve(how, then) {
  return act(() => startSearch(how, then));
}

// `then` is the step to go on to when it has ended.
async function startSearch(how, then) {
  const state = await post("solve", how);
  app.afterPlanning = then;
  goTo("plan");
  return state;
}

function showPlanning({ is_running: isRunning, plan_key: hasPlan, cluster }) {
  const hadFocus = ["solve", "stop"].includes(document.activeElement.id);
  byId("solve").textContent = `Plan${hasPlan ? " afresh" : ""}${cluster ? ` on ${cluster}` : ""}`;
  byId("solve").hidden = byId("settings").hidden = isRunning;
  byId("solve").classList.toggle("main", !hasPlan);
  byId("stop").hidden = byId("running").hidden = !isRunning;
  if (hadFocus) byId(isRunning ? "stop" : "solve").focus();
  document.querySelector("#plan .next").hidden = isRunning || !hasPlan;
  if (isRunning && !app.isFollowing) follow();
}

// Shows the search until it ends. A large map is painted less often, so that it stays smooth.
async function follow() {
  app.isFollowing = true;
  try {
    for (let progress; (progress = await get("run"));) {
      const began = performance.now();
      showProgress(progress);
      const rest = Math.max(POLL_TIME, 5 * (performance.now() - began));
      await new Promise((resolve) => setTimeout(resolve, rest));
    }
  } catch (error) {
    showAlert(error.message);
  }
  app.isFollowing = false;
  app.planKey = undefined;
  await act(() => get("state"));
  if (app.afterPlanning && !app.state.failure) goTo(app.afterPlanning);
  app.afterPlanning = undefined;
}

function showProgress({ stage, fraction, seconds_left: left, best, bound, islands, assignment }) {
  if (fraction === undefined) byId("progress").removeAttribute("value");
  else byId("progress").value = fraction;
  const time = left ? `, ${Math.ceil(left)} s left` : "";
  const why = stage === "compiling" ? " This is needed only once." : "";
  byId("stage-name").textContent = `${capitalised(stage)}${time}.${why}`;
  byId("costs").replaceChildren(...totals({ "Best cost so far": best, "No plan is below": bound }));
  const rows = (islands ?? []).map((cells, index) => tableRow("td", [index + 1, ...cells]));
  fillTable(byId("islands"), rows.length ? ["Island", "Its best", "Steps", "On"] : [], rows);
  if (assignment?.length === app.board.scene.tasks?.length) {
    app.board.showAssignment(assignment);
    app.board.paint();
  }
}

function buildPrinting() {
  const fetchAs = (kind) =>
    act(async () => {
      await download(await request(`/api/download/${kind}${byId("each").checked ? "?each" : ""}`));
    });
  byId("formats").append(...FORMATS.map(([kind, label]) => button(label, () => fetchAs(kind))));
  byId("open-sheets").onclick = () => window.open("/sheets#print", "_blank", "noopener");
  byId("save-job").onsubmit = (event) => {
    event.preventDefault();
    act(async () => {
      const name = await download(await send("job", { name: byId("job-name").value }));
      const command = `islands solve ${name.includes(" ") ? `"${name}"` : name}`;
      byId("job-saved").replaceChildren("Saved. To run it: ", element("code", {}, command));
      return get("state");
    });
  };
}

function showPrinting({ plan_key: hasPlan }) {
  const faults = hasPlan ? app.plan.faults : ["There is no plan yet."];
  const advice = hasPlan && faults.length ? ["Plan again before you print."] : [];
  byId("unfit").replaceChildren(...items([...faults, ...advice]));
  for (const each of [byId("open-sheets"), ...byId("formats").children]) {
    each.disabled = faults.length > 0;
  }
  byId("job-name").value ||= app.board.scene.title ? `${app.board.scene.title}-job` : "";
}
