// Two plans side by side. Their maps move together.

const SIDES = ["a", "b"];
const compared = { a: {}, b: {}, latest: undefined };

function buildComparing() {
  for (const side of SIDES) {
    byId(`plan-${side}`).onchange = () => act(showPair);
    byId(`take-${side}`).onclick = async () => {
      await act(() => post("restore", { number: compared[side].number }));
      goTo("change");
    };
  }
  byId("keep").onclick = () => act(() => post("keep"));
  byId("fewer").onclick = () => whatIf(() => ({ vehicles: String(app.plan.routes.length - 1) }));
  byId("another").onclick = () => {
    const { markers } = app.board.scene;
    const assumed = markers
      .filter(({ kind }) => kind === "depot")
      .map(({ at }) => app.board.textOf(at));
    goTo("job");
    app.board.use({
      hint: "Click where the other depot would be.",
      onPoint: (place) => whatIf(({ depot }) => ({ depot: [...asList(depot ?? assumed), place] })),
    });
  };
}

// Plans afresh with some options changed. If that cannot be, the job stays as it was.
function whatIf(changes) {
  return act(async () => {
    if (app.state.is_edited) await post("keep");
    const { problem } = await post("change", { options: changes(app.state.options) });
    if (problem) {
      await showState(await post("step", { steps: -1 }));
      throw new Refusal(`That cannot be done: ${problem.message.replace(/ Raise --.*/, "")}`);
    }
    return startSearch({ afresh: true }, "compare");
  });
}

function showComparing({ plans, plan_key: hasPlan, is_edited: isEdited, is_running: isRunning }) {
  byId("another").disabled = !hasPlan || isRunning;
  byId("fewer").disabled = byId("another").disabled || app.plan.routes.length < 2;
  byId("keep").hidden = !isEdited;
  byId("too-few").hidden = plans.length > 1;
  byId("comparison").hidden = plans.length < 2;
  if (plans.length < 2 || compared.latest === plans.at(-1).number) return;
  compared.latest = plans.at(-1).number;
  SIDES.forEach((side, index) => {
    const choices = plans.map(({ number, name }) => element("option", { value: number }, name));
    byId(`plan-${side}`).replaceChildren(...choices);
    byId(`plan-${side}`).value = plans.at(index - 2).number;
  });
}

async function showPair() {
  for (const [index, side] of SIDES.entries()) {
    const number = Number(byId(`plan-${side}`).value);
    const own = compared[side];
    if (own.number === number) continue;
    const { map, plan, options } = await get(`plans/${number}`);
    const scene = withRoutes(unpackStreets(map), plan.routes);
    own.viewer ??= new Viewer(byId("pair").children[index], scene, () => {});
    own.viewer.onMove = (view) => follows(compared[SIDES[1 - index]].viewer, own.viewer, view);
    Object.assign(own, { number, plan, options });
    own.viewer.scene = scene;
    own.viewer.show({}, scene.extent);
  }
  follows(compared.a.viewer, compared.b.viewer, compared.b.viewer.view);
  showFigures(compared.a, compared.b);
}

function follows(viewer, leader, view) {
  const [own, other] = [viewer.scene, leader.scene];
  if (String(own.origin) === String(other.origin)) viewer.moveTo(view);
}

function showFigures(a, b) {
  const rows = Object.keys(a.plan.amounts).map((name) => {
    const [before, after] = [a, b].map(({ plan }) => plan.amounts[name]);
    const change = name === "Trucks" ? after - before : (100 * (after - before)) / before;
    const size = name === "Trucks" ? Math.abs(change) : `${Math.abs(change).toFixed(1)}%`;
    const words = Math.abs(change) < 0.05 ? "the same" : `${size} ${change > 0 ? "more" : "less"}`;
    const [first, second] = [a, b].map(({ plan }) => plan.totals[name] ?? plan.longest);
    return tableRow("td", [
      name,
      first,
      second,
      name === "Trucks" ? words.replace("less", "fewer") : words,
    ]);
  });
  fillTable(byId("figures"), ["", "A", "B", "B against A"], rows);
  const keys = Object.keys({ ...a.options, ...b.options });
  const differ = (key) => JSON.stringify(a.options[key]) !== JSON.stringify(b.options[key]);
  const differing = keys.filter(differ).join(", ").replaceAll("_", " ");
  const faults = [a, b].flatMap(({ plan }, at) =>
    plan.faults.map((one) => `In ${"AB"[at]}: ${one}`),
  );
  const jobs = differing ? `Their jobs differ in: ${differing}.` : "Their jobs are the same.";
  byId("differences").textContent = [jobs, ...faults].join(" ");
}
