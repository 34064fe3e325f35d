package io.fieldstream.cli;

import io.fieldstream.config.ConfigException;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine;

/** What commands share: their streams, and a lifetime for what they open. */
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
abstract class BaseCommand implements Callable<Integer> {
  @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

  /** Does the work; a failure is an exception. */
  abstract void run(Lifetime lifetime) throws IOException;

  @Override
  public final Integer call() throws IOException {
    try (Lifetime lifetime = new Lifetime()) {
      run(lifetime);
    }
    return 0;
  }

  final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  final PrintWriter err() {
    return spec.commandLine().getErr();
  }

  static void require(boolean condition, String problem) {
    if (!condition) {
      throw new ConfigException(problem);
    }
  }
}
