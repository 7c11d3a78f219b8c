// Requests to the server, and addresses within the page.

export const address = (path, parameters = {}) => `api/${path}?${query(parameters)}`;

export const get = (path, parameters) => send(address(path, parameters));

export const post = (path, body) =>
  send(`api/${path}`, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });

export const link = (parameters) => `#${query(parameters)}`;

/** Returns a function that starts a turn, whose check fails once a later turn has started. */
export function turns() {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}

const query = (parameters) => new URLSearchParams(Object.entries(parameters).filter(([, value]) => value != null));

async function send(url, request) {
  const response = await fetch(url, request).catch(() => {
    throw new Error("The server does not answer. Is storematch serve still running?");
  });
  if (!response.ok) throw new Error((await response.text()).trim() || response.statusText);
  return response.json();
}
