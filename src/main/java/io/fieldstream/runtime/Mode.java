package io.fieldstream.runtime;

/** How a processor treats time. */
public enum Mode {
  /** Time moves with the readings, and the input never ends. */
  LIVE,
  /** As live, but the input may end, which closes the last windows. */
  DEMO,
  /** Rows may come in any order, so nothing closes until the input ends. */
  REPLAY
}
