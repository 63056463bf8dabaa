// Asking the server, and making elements. A model's words always go in as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A message's `names` as code. */
export function prose(message) {
  return message.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));
}

/** Rejects with the server's own sentence, and its `status` unless it could not be reached. */
export async function request(method, path, body) {
  const headers = body && { "Content-Type": "application/json" };
  const response = await fetch(path, { method, headers, body: body && JSON.stringify(body) }).catch(() => {
    throw new Error("Sojourn is not running.");
  });
  if (!response.ok) throw Object.assign(new Error(await response.text()), { status: response.status });
  return response;
}

export const ask = async (...sent) => (await request(...sent)).json();

let failed = null;

/** Runs `job` and tells its failure under the heading `what`, until the same job succeeds. */
export async function attempt(what, job) {
  try {
    await job();
    if (failed === what) byId("failure").hidden = true;
  } catch (error) {
    failed = what;
    byId("failure-text").replaceChildren(...prose(`${what}: ${error.message}`));
    byId("failure").hidden = false;
  }
}

byId("dismiss").onclick = () => (byId("failure").hidden = true);
