// All that the user has chosen. It is kept in the address, so that it can be sent, bookmarked and gone back to.

const SAME_GESTURE_MILLIS = 800;
/** Browsers refuse a page that rewrites its address much more often. */
const WRITE_MILLIS = 350;

const text = (usual = null) => ({ usual, read: (given) => given });
const flag = (usual) => ({ usual, read: (given) => given === "1", write: Number });
const whole = { usual: 0, read: (given) => (/^\d+$/.test(given) ? Number(given) : 0) };
const instant = { usual: null, minor: true, read: (given) => (/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/.test(given) && !Number.isNaN(+new Date(given)) ? given : null) };
const numbers = (length, holds = () => true) => ({
  usual: null,
  write: (list) => list.join(),
  read(given) {
    const list = given.split(",").map((one) => (one.trim() ? Number(one) : NaN));
    return list.length === length && list.every(Number.isFinite) && holds(list) ? list : null;
  },
});

/** A new choice needs only a line here. One that is `minor` makes no step for Back, and one with no `read` stays out of the address. */
const choices = (about) => ({
  variable: { ...text(about.variables[0]), always: true },
  window: text(),
  lead: whole,
  latest: { usual: false },
  playing: { usual: false, minor: true },
  sensor: text(),
  at: numbers(about.bounds.length),
  covariates: numbers(about.covariates.length),
  centre: { ...numbers(3), minor: true },
  range: numbers(2, ([lower, upper]) => lower < upper),
  slice: whole,
  error: flag(false),
  above: numbers(1),
  sensors: flag(true),
  streets: flag(about.streets?.on ?? false),
  kernel: { ...whole, minor: true },
  every: { ...flag(false), minor: true },
  score: { ...text(), minor: true },
  from: instant,
  to: instant,
  incidents: { ...text("open"), minor: true },
  reason: { ...text(""), minor: true },
  filter: { ...text(""), minor: true },
  rejected: { ...text(), minor: true },
  rejectedOf: { ...text(), minor: true },
});

/** What a choice takes with it, unless the same change says otherwise. */
const RESETS = {
  variable: { range: null, above: null },
  error: { above: null },
  above: { error: false },
  window: { latest: false, lead: 0 },
  latest: { playing: false, lead: 0 },
  sensor: { at: null, covariates: null },
  at: { sensor: null, covariates: null },
};

export class View {
  now;
  #choices;
  #onChange;
  #gesture = { names: "", time: 0 };
  #timer = 0;
  #unwritten = false;

  /** With no window in the address, it opens on `opening`, or else follows the latest. */
  constructor(about, opening, onChange) {
    this.#choices = choices(about);
    this.#onChange = onChange;
    const read = () => {
      const given = new URLSearchParams(location.hash.slice(1));
      const now = Object.fromEntries(Object.entries(this.#choices).map(([name, one]) => [name, one.read && given.has(name) ? one.read(given.get(name)) : one.usual]));
      now.window ||= opening;
      // The address names the window even while this tab follows the latest, so a link shows what its sender saw.
      this.now = { ...now, latest: !now.window || history.state?.latest === true };
      this.#gesture.names = "";
      this.#write("replaceState");
    };
    read();
    addEventListener("popstate", () => (read(), onChange()));
  }

  /** Takes a change that the user made. A run of the same change, such as a drag along the timeline, is one step for Back. */
  choose(change) {
    const next = Object.assign({ ...this.now }, ...Object.keys(change).map((name) => RESETS[name]), change);
    const changed = Object.keys(next).filter((name) => String(next[name]) !== String(this.now[name]));
    if (!changed.length) return;
    const names = String(Object.keys(change));
    const goesOn = names === this.#gesture.names && (this.now.playing || performance.now() - this.#gesture.time < SAME_GESTURE_MILLIS);
    const isMajor = changed.some((name) => !this.#choices[name].minor);
    if (isMajor) this.#gesture = { names, time: performance.now() };
    if (isMajor && !goesOn) {
      if (this.#unwritten) this.#write("replaceState");
      this.now = next;
      this.#write("pushState");
    } else {
      this.amend(next);
    }
    this.#onChange();
  }

  /** Records what follows from the user's choices, such as which window is the latest. */
  amend(change) {
    this.now = { ...this.now, ...change };
    this.#unwritten = true;
    if (this.#timer) return;
    this.#write("replaceState");
    this.#timer = setTimeout(() => ((this.#timer = 0), this.#unwritten && this.amend({})), WRITE_MILLIS);
  }

  #write(how) {
    this.#unwritten = false;
    const kept = Object.entries(this.#choices).filter(([name, one]) => one.read && (one.always || this.now[name] !== one.usual));
    const hash = String(new URLSearchParams(kept.map(([name, { write = String }]) => [name, write(this.now[name])])));
    try {
      // The query goes, since it may hold the token, which a cookie has by now.
      history[how]({ latest: this.now.latest }, "", `${location.href.split(/[?#]/)[0]}#${hash.replaceAll("%2C", ",").replaceAll("%3A", ":")}`);
    } catch (refusal) {
      console.warn("The address cannot be changed here.", refusal);
    }
  }
}
