package io.fieldstream.cli;

import io.fieldstream.runtime.RunException;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.LoggerFactory;

/** Closes what a command opened, last first, when the command ends or on Ctrl-C. */
final class Lifetime implements AutoCloseable {
  private static final AtomicBoolean STOPPING = new AtomicBoolean();

  private final Deque<AutoCloseable> open = new ConcurrentLinkedDeque<>();
  private final Thread hook =
      new Thread(
          () -> {
            STOPPING.set(true);
            closeAll();
          },
          "fieldstream-stop");

  Lifetime() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Whether the process has been told to stop, after which failures are only its echo. */
  static boolean isStopping() {
    return STOPPING.get();
  }

  <T extends AutoCloseable> T own(T resource) {
    open.addFirst(resource);
    return resource;
  }

  private synchronized void closeAll() {
    for (AutoCloseable resource = open.pollFirst(); resource != null; resource = open.pollFirst()) {
      try {
        resource.close();
      } catch (Exception e) {
        LoggerFactory.getLogger(Lifetime.class)
            .warn("{}", new RunException("Could not stop cleanly", e).getMessage());
      }
    }
  }

  @Override
  public void close() {
    closeAll();
    if (!isStopping()) {
      Runtime.getRuntime().removeShutdownHook(hook);
    }
  }
}
