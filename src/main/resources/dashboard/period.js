// The controls that take away the complete table of a period.
import { element, offClock, onClock, setText, zoneName } from "./format.js";

const MARKUP = `
  <p class="note">Every sensor and variable, each value marked as measured, filled or replaced. Leave a time empty for no limit.</p>
  <div class="controls">
    <label>From <input type="datetime-local" id="from" /></label>
    <label>to <input type="datetime-local" id="to" /> <span id="period-zone"></span></label>
  </div>
  <div class="controls">
    <a id="complete-long" class="button" role="link">CSV, a row for each value</a>
    <a id="complete-wide" class="button" role="link">CSV, a column for each sensor</a>
  </div>
  <p id="complete-note" class="note warning" role="status"></p>`;

/** `offer(link, layout, period)` makes a link give the table. A period has `from` and `to`, windows' starts, where they are chosen. */
export function period(choose, offer) {
  element("complete").innerHTML = MARKUP;
  for (const end of ["from", "to"]) element(end).onchange = ({ target }) => choose({ [end]: target.value ? offClock(new Date(`${target.value}Z`)).toISOString().replace(".000", "") : null });
  return ({ view, windows }, first = windows[0]?.window, last = windows.at(-1)?.window) => {
    const chosen = Object.fromEntries(["from", "to"].filter((end) => view[end]).map((end) => [end, view[end]]));
    for (const end of ["from", "to"]) if (document.activeElement !== element(end)) element(end).value = view[end] ? onClock(new Date(view[end])).toISOString().slice(0, 16) : "";
    setText("period-zone", zoneName());
    const isEmpty = !first || new Date(view.from ?? first) > new Date(view.to ?? last) || new Date(view.from ?? first) > new Date(last) || new Date(view.to ?? last) < new Date(first);
    setText("complete-note", isEmpty && first ? "No window starts in this period." : "");
    for (const layout of ["long", "wide"]) {
      const link = element(`complete-${layout}`);
      link.ariaDisabled = isEmpty;
      if (isEmpty) link.removeAttribute("href");
      else offer(link, layout, chosen);
    }
  };
}
