// Talking to the server. Requests that change the work go one after another.

class Refusal extends Error {}

const SILENCE = "The workbench does not answer. Is `islands open` still running?";

async function request(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Refusal(SILENCE);
  });
  if (response.ok) return response;
  const isOurs = response.headers.get("content-type")?.includes("json");
  throw new Refusal(isOurs ? (await response.json()).message : await response.text());
}

const get = async (path) => (await request(`/api/${path}`)).json();
const send = (path, body = {}) =>
  request(`/api/${path}`, { method: "POST", body: JSON.stringify(body) });
const post = async (path, body) => (await send(path, body)).json();

async function upload(files, role = "") {
  const batch = Math.random().toString(36).slice(2);
  for (const file of files) {
    const path = `/api/uploads/${batch}/${encodeURIComponent(file.name)}`;
    await request(path, { method: "PUT", body: file });
  }
  return post("take", { batch, role });
}

async function download(response) {
  const name = decodeURIComponent(response.headers.get("content-disposition").split("''")[1]);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return name;
}

let queue = Promise.resolve();
let waiting = 0;

// Runs `work` in its turn. A state that it returns is shown, and so is a refusal.
function act(work) {
  showWaiting(+1);
  queue = queue
    .then(async () => {
      showAlert();
      const state = await work();
      if (state) await showState(state);
      showWaiting(-1);
    })
    .catch((error) => {
      showWaiting(-1, error.message === SILENCE ? "Not saved" : "Saved");
      showAlert(error.message);
      if (!(error instanceof Refusal)) console.error(error);
    });
  return queue;
}

function showWaiting(change, word = "Saved") {
  waiting += change;
  byId("saving").textContent = waiting ? "Working\u2026" : word;
  document.body.classList.toggle("busy", waiting > 0);
}

// `changes` is a function, so that it sees the options as the requests before it have left them.
function changeOptions(changes) {
  return act(() => post("change", { options: changes(app.state.options) }));
}
