// The fields of the forms. Each shows one option of the job, and saves it when it is changed.
//
// A field has an `option`, by which a mistake finds it, and an `update` that is given the state.

const fields = [];

const asList = (value) => (value === undefined ? [] : [value].flat());

// Several values are typed with semicolons between them.
function asText(value) {
  if (Array.isArray(value)) return value.map(String).join("; ");
  if (typeof value !== "object") return String(value ?? "");
  const pairs = Object.entries(value).map(([key, each]) => (key ? `${key}=${each}` : each));
  return pairs.join("; ");
}

function fromText(text) {
  const parts = text.split(";").map((part) => part.trim());
  return parts.length > 1 ? parts.filter(Boolean) : parts[0];
}

function button(label, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, ...asList(label));
}

function field(option, update, ...children) {
  const node = element("div", { className: "field" }, ...children);
  fields.push({ option: asList(option), node, update });
  return node;
}

function wide(node) {
  node.classList.add("wide");
  return node;
}

// What is being typed is left alone.
function showText(input, text) {
  if (document.activeElement !== input || input.value === input.dataset.shown) input.value = text;
  input.dataset.shown = text;
}

function textInput(label, placeholder, onChange, list) {
  const input = element("input", { placeholder, autocomplete: "off", spellcheck: false });
  if (list) input.setAttribute("list", list);
  input.onchange = () => onChange((input.dataset.shown = input.value).trim());
  return [input, element("label", {}, label, input)];
}

function textField(option, label, placeholder = "", list = undefined) {
  const save = (text) => changeOptions(() => ({ [option]: fromText(text) }));
  const [input, labelled] = textInput(label, placeholder, save, list);
  return field(option, ({ options }) => showText(input, asText(options[option])), labelled);
}

function settingField(key, label, placeholder) {
  const save = (text) => act(() => post("change", { settings: { [key]: text } }));
  const [input, labelled] = textInput(label, placeholder, save);
  return field(key, ({ settings }) => showText(input, asText(settings[key])), labelled);
}

function tickField(option, label) {
  const input = element("input", { type: "checkbox" });
  input.onchange = ({ target: { checked } }) => changeOptions(() => ({ [option]: checked }));
  // While later changes wait their turn, this state is already out of date.
  const update = ({ options }) => waiting > 1 || (input.checked = Boolean(options[option]));
  return field(option, update, element("label", { className: "tick" }, input, label));
}

function columnsOf({ column = {} }) {
  if (typeof column === "object" && !Array.isArray(column)) return column;
  return Object.fromEntries(asList(column).map((pair) => pair.split(/=(.*)/, 2)));
}

function columnField(role, label) {
  const save = (text) =>
    changeOptions((options) => {
      const { [role]: _, ...others } = columnsOf(options);
      return { column: text ? { ...others, [role]: text === "none" ? "" : text } : others };
    });
  const [input, labelled] = textInput(label, "guessed", save, "columns");
  const update = ({ options }) => {
    const named = columnsOf(options)[role];
    showText(input, named === "" ? "none" : (named ?? ""));
  };
  return field(["column", role], update, labelled);
}

function chips(texts, remove) {
  return texts.map((text, index) => {
    const cross = button("\u00d7", () => remove(index), { ariaLabel: `Remove ${text}` });
    return element("li", {}, text, cross);
  });
}

function addPlace(option, place) {
  return changeOptions((options) => ({ [option]: [...asList(options[option]), place] }));
}

// A list of places, which are clicked on the map or named.
function placesField(option, label, one) {
  const list = element("ul", { className: "chips" });
  const input = element("input", { placeholder: "or a name, or Road & Road", ariaLabel: label });
  input.onchange = () => {
    if (input.value.trim()) addPlace(option, input.value.trim());
    input.value = "";
  };
  const hint = `Click where the ${one} is.`;
  const click = () => app.board.use({ hint, onPoint: (place) => addPlace(option, place) });
  const remove = (index) =>
    changeOptions((options) => ({ [option]: asList(options[option]).toSpliced(index, 1) }));
  const update = ({ options }) => list.replaceChildren(...chips(asList(options[option]), remove));
  const adding = element("div", { className: "buttons" }, button(`Place a ${one}`, click), input);
  return wide(field(option, update, adding, list));
}

// An option that names a file, which may also be set in `other` ways.
function fileField(option, label, ...other) {
  const list = element("ul", { className: "chips" });
  const update = ({ options }) => {
    const texts = asList(options[option]).map((text) => (/^[-\d]\S*,/.test(text) ? "Drawn" : text));
    list.replaceChildren(...chips(texts, () => changeOptions(() => ({ [option]: null }))));
  };
  const choose = button(label, () => chooseFiles(option));
  return wide(
    field(option, update, element("div", { className: "buttons" }, ...other, choose), list),
  );
}

function chooseFiles(role = "") {
  byId("file").onchange = ({ target }) => {
    const files = [...target.files];
    target.value = "";
    act(() => upload(files, role));
  };
  byId("file").click();
}

// The classes of road to serve.
function classesField() {
  const group = element("fieldset", { id: "classes" });
  group.onchange = () => {
    const ticked = [...group.querySelectorAll(":checked")].map((input) => input.value);
    changeOptions(({ serve }) => {
      const byColumn = asList(serve && fromText(asText(serve))).filter((one) => one.includes("="));
      return { serve: [...(ticked.length ? [ticked.join(",")] : []), ...byColumn] };
    });
  };
  const update = ({ town }) => {
    const classes = town?.classes ?? [];
    const names = String(classes.map(({ name }) => name));
    if (group.dataset.names !== names) {
      group.dataset.names = names;
      const tick = ({ name, length }) => {
        const input = element("input", { type: "checkbox", value: name });
        return element("label", { className: "tick" }, input, name, element("small", {}, length));
      };
      group.replaceChildren(element("legend", {}, "Classes"), ...classes.map(tick));
    }
    group.hidden = !classes.length;
    if (waiting > 1) return;
    group.querySelectorAll("input").forEach((input, at) => (input.checked = classes[at].served));
  };
  return wide(field("classes", update, group));
}

// The job's tables of one kind, such as its vehicles. `columns` are [key, label, example].
function tableFields(option, one, columns, blank) {
  const rows = element("div");
  const change = (edit) =>
    changeOptions((options) => ({ [option]: edit(asList(options[option])) }));
  const row = (index) => {
    const inputs = columns.map(([key, label, example]) => {
      const save = (text) =>
        change((tables) => {
          const { [key]: _, ...others } = tables[index];
          return tables.with(index, text ? { ...others, [key]: fromText(text) } : others);
        });
      const [input, labelled] = textInput(label, example, save);
      const update = ({ options }) =>
        showText(input, asText(asList(options[option])[index]?.[key]));
      return field([option, index, key], update, labelled);
    });
    const remove = button(`Remove this ${one}`, () => change((all) => all.toSpliced(index, 1)));
    const legend = element("legend", {}, `${capitalised(one)} ${index + 1}`);
    const last = wide(field([option, index], () => {}, remove));
    return element("fieldset", { className: "fields" }, legend, ...inputs, last);
  };
  const update = ({ options }) => {
    const { length } = asList(options[option]);
    while (rows.children.length < length) rows.append(row(rows.children.length));
    [...rows.children].forEach((node, index) => (node.hidden = index >= length));
    if (length) rows.closest("details").open ||= !rows.dataset.wasOpened;
    if (length) rows.dataset.wasOpened = true;
  };
  const add = button(`Add a ${one}`, () => change((all) => [...all, blank(all.length + 1)]));
  return field(option, update, rows, add);
}

function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

// Updates all fields, and shows the job's mistake at the one that it is about. Returns that.
function showFields(state) {
  for (const { update } of fields) update(state);
  for (const old of document.querySelectorAll(".mistake")) old.remove();
  for (const old of document.querySelectorAll("[aria-invalid]")) {
    old.removeAttribute("aria-invalid");
    old.removeAttribute("aria-describedby");
  }
  const node = state.problem && fieldOf(state.problem);
  if (!node) return undefined;
  const text = inPlainWords(state.problem.message);
  node.append(element("p", { className: "mistake", id: "mistake", role: "alert" }, text));
  const input = node.querySelector(":scope > label > input, :scope > .buttons > input");
  input?.setAttribute("aria-invalid", "true");
  input?.setAttribute("aria-describedby", "mistake");
  if (node.closest("details")) node.closest("details").open = true;
  return node;
}

// A message that has no option of its own may speak of one, as in "Raise --vehicles".
function fieldOf({ option, message }) {
  const spoken = [...message.matchAll(/--([a-z-]+)/g)].map(([, flag]) => flag.replaceAll("-", "_"));
  const columns = Object.entries(columnsOf(app.state.options));
  const [role] = columns.find(([, name]) => message.includes(`column '${name}'`)) ?? [];
  const paths = [option, option.slice(0, 2), ["column", role], ...spoken.map((name) => [name])];
  const find = (path) => fields.find((one) => String(one.option) === String(path));
  return paths.map(find).find(Boolean)?.node;
}

// The messages are written for the command line.
function inPlainWords(message) {
  const labelOf = (flag) => {
    const own = fields.find(({ option }) => String(option) === flag.replaceAll("-", "_"));
    const label = own?.node.querySelector(":scope > label")?.textContent;
    return label ? `\u201c${label}\u201d` : flag.replaceAll("-", " ");
  };
  const spaced = message
    .replace(/^[a-z_]+(?= of )/, (key) => key.replaceAll("_", " "))
    .replace(/ @( -?\d+\.\d+,-?\d+\.\d+)+(?=['"])/g, "");
  return capitalised(spaced.replace(/--([a-z][a-z-]+)/g, (_, flag) => labelOf(flag)));
}
