// Talking to the server.
import { LOADING, failed, ready } from "./answer.js";

const PATIENCE_MILLIS = 40_000;
const RETRY_MILLIS = 2000;
const SPARE_ANSWERS = 24;

export const address = (route, query = {}) => `api/${route}?${new URLSearchParams(query)}`;
export const pause = (millis) => new Promise((resume) => setTimeout(resume, millis));

/** A failure is thrown in plain words, the server's own if it gave any, and with its `status`. */
export async function api(route, query, { method = "GET", sent, stop = new AbortController(), patience = PATIENCE_MILLIS } = {}) {
  const timer = setTimeout(() => stop.abort(), patience);
  const reply = await fetch(address(route, query), { method, body: sent && JSON.stringify(sent), signal: stop.signal }).catch(() => null);
  const body = await reply?.json().catch(() => null);
  clearTimeout(timer);
  if (reply?.ok && body) return body;
  const why = !reply ? "the server does not answer" : reply.ok ? "the answer was cut short" : reply.status === 401 ? "you are signed out" : (body?.error ?? `the server answered ${reply.status}`);
  throw Object.assign(new Error(why.replace(/\.$/, "")), { status: reply?.status, field: body?.field });
}

/** The server's answers, each under the very question that it answers. */
export class Answers {
  #entries = new Map();
  #asked = new Set();
  #onChange;

  constructor(onChange) {
    this.#onChange = onChange;
  }

  /**
   * What there is of an answer now; it is fetched if need be. When `version` changes, the older answer to the same question
   * stands until the newer comes or fails, and has `outdated`, the time since when. `wait` holds a request back, in case
   * the user moves on; `rest` is the least time between two versions; and `read` turns the reply into the value.
   */
  ask(route, query, { version, wait = 0, rest = 300, read = (body) => body } = {}) {
    const key = address(route, query);
    const entry = this.#entries.get(key) ?? { answer: LOADING, next: 0 };
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    this.#asked.add(key);
    entry.wanted = version;
    if (!entry.stop && (entry.answer.state !== "ready" || entry.version !== version)) {
      if (entry.answer.state === "ready") entry.answer = { outdated: performance.now(), ...entry.answer };
      this.#fetch(entry, Math.max(wait, entry.next - performance.now()), rest, async (stop) => read(await api(route, query, { stop })));
    }
    return entry.answer;
  }

  async #fetch(entry, wait, rest, load) {
    const stop = (entry.stop = new AbortController());
    if (wait > 0) await pause(wait);
    if (entry.stop !== stop) return;
    const version = entry.wanted;
    const answer = await load(stop).then(ready, (problem) => ({ ...failed(problem.message), status: problem.status, why: problem.message }));
    if (entry.stop !== stop) return;
    Object.assign(entry, { answer, version, stop: null, next: performance.now() + (answer.state === "ready" ? rest : RETRY_MILLIS) });
    this.#onChange();
  }

  /** Gives up the requests that nothing has asked for since the last sweep, and keeps a few of such answers for a step back. */
  sweep() {
    const spare = [...this.#entries].filter(([key]) => !this.#asked.has(key));
    spare.forEach(([key, entry], index) => {
      if (!entry.stop && entry.answer.state === "ready" && index >= spare.length - SPARE_ANSWERS) return;
      entry.stop?.abort();
      entry.stop = null;
      this.#entries.delete(key);
    });
    this.#asked.clear();
  }
}
