// Requests to the server, and addresses within the page.

export const address = (path, parameters = {}) =>
  `api/${path}?${query({ ...parameters, language: localStorage.getItem("language") || null })}`;

export const get = (path, parameters) => send(address(path, parameters));

export const post = (path, body, parameters) =>
  send(address(path, parameters), { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });

export const link = (parameters) => `#${query(parameters)}`;

/** Returns a function that starts a turn, whose check fails once a later turn has started. */
export function turns() {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}

/** Returns a wrapper under which commands run one after another, so that quick keys cannot overtake a verdict.
 * A failure drops those behind it. */
export function queue(onError) {
  let pending = Promise.resolve();
  return (command) => (...given) => {
    const turn = pending.then(() => command(...given));
    pending = turn;
    return turn.catch((error) => {
      if (pending === turn) pending = Promise.resolve();
      onError(error);
    });
  };
}

/** A list gives its key once for each value. */
const query = (parameters) => new URLSearchParams(
  Object.entries(parameters).flatMap(([key, values]) => [values ?? []].flat().map((value) => [key, value])));

async function send(url, request) {
  const response = await fetch(url, request).catch(() => {
    throw new Error("The server does not answer. Is storematch serve still running?");
  });
  if (!response.ok) throw new Error((await response.text()).trim() || response.statusText);
  return response.json();
}
