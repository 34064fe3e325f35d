package io.fieldstream.cli;

import io.fieldstream.runtime.Timers;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.DoubleSupplier;

/**
 * A bar on standard error for work that takes over a moment; where that is no terminal, a line
 * every ten seconds.
 */
final class Progress implements AutoCloseable {
  private static final int WIDTH = 24;
  private static final int TICKS_PER_SECOND = 5;

  private final PrintWriter err;

  @SuppressWarnings("SystemConsoleNull") // It holds on Java 17, and again from 25.
  private final boolean terminal = System.console() != null;

  private final ScheduledExecutorService timer;
  private String task = "starting";
  private DoubleSupplier share = () -> 0;
  private int ticks;
  private boolean closed;

  Progress(PrintWriter err) {
    this.err = err;
    timer =
        Timers.repeat(
            "fieldstream-progress", Duration.ofMillis(1000 / TICKS_PER_SECOND), this::draw);
  }

  /** Names the work in hand, with its share that is done: 0 if that is unknown. */
  synchronized void show(String newTask, DoubleSupplier newShare) {
    task = newTask;
    share = newShare;
  }

  private synchronized void draw() {
    ticks++;
    if (closed || ticks < TICKS_PER_SECOND || (!terminal && ticks % (10 * TICKS_PER_SECOND) != 0)) {
      return;
    }
    double done = share.getAsDouble();
    String state =
        (done > 0 ? (int) (100 * done) + "% " : "") + task + ", " + ticks / TICKS_PER_SECOND + " s";
    if (terminal) {
      String bar =
          done > 0 ? "=".repeat((int) (done * WIDTH)) : " ".repeat(ticks % (WIDTH - 2)) + "<=>";
      err.print("\r\033[K[" + bar + " ".repeat(WIDTH - bar.length()) + "] " + state);
      err.flush();
    } else {
      err.println(state);
    }
  }

  @Override
  public synchronized void close() {
    timer.shutdown();
    if (terminal && !closed) {
      err.print("\r\033[K");
      err.flush();
    }
    closed = true;
  }
}
