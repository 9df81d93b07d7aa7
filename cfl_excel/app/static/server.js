// Requests to the app's server. Each carries the token in a header.

export const setup = JSON.parse(document.body.dataset.setup);

/** The server's answer that it cannot do something. Each fault has `where`, `found` and `remedy`. */
export class Refusal extends Error {
  constructor(faults) {
    super(faults[0].found);
    this.faults = faults;
  }
}

/** No answer, or one from another run of the app. */
export class ServerGone extends Error {}

async function request(path, options = {}) {
  const headers = { "X-Token": setup.token, ...options.headers };
  const response = await fetch(`/api/${path}`, { ...options, headers }).catch(() => null);
  if (!response || response.status === 403) throw new ServerGone();
  if (response.ok) return response;
  const other = { faults: [{ found: `The request failed (${response.statusText}).` }] };
  throw new Refusal((await response.json().catch(() => other)).faults);
}

export async function get(path) {
  return (await request(path)).json();
}

export async function post(path, body = {}) {
  const asJson = { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const options = body instanceof FormData ? { body } : asJson;
  return (await request(path, { method: "POST", ...options })).json();
}

/** Have the browser save one of the server's files. Returns its `name` and the `notes` on it. */
export async function saveFile(kind) {
  const response = await request(`files/${kind}`);
  const about = JSON.parse(response.headers.get("X-File"));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = about.name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return about;
}
