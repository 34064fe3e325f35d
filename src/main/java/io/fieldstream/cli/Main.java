package io.fieldstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.config.ConfigException;
import io.fieldstream.input.table.InputException;
import io.fieldstream.runtime.RunException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. It exits with 0 on success, 2 for a bad call or config, and 1 otherwise. */
@Command(
    name = "fieldstream",
    description = "Live spatial statistics for sensor networks, on Kafka Streams.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    subcommands = {
      DemoCommand.class,
      InitCommand.class,
      ReplayCommand.class,
      RunCommand.class,
      PublishCommand.class,
      TailCommand.class,
      SimulateCommand.class,
      DashboardCommand.class,
      ResetCommand.class
    },
    footer = "%nStart with `fieldstream demo`. `fieldstream COMMAND --help` explains a command.")
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    System.setProperty("java.awt.headless", "true");
    if (System.getenv("FIELDSTREAM_DEBUG") != null) {
      System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "info");
    } else {
      System.getProperties().putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "off");
    }
    Map.of(
            "log.io.fieldstream",
            "info",
            "showThreadName",
            "false",
            "showShortLogName",
            "true",
            "showDateTime",
            "true",
            "dateTimeFormat",
            "HH:mm:ss")
        .forEach(
            (key, value) ->
                System.getProperties().putIfAbsent("org.slf4j.simpleLogger." + key, value));
    System.exit(
        run(
            new PrintWriter(
                new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8)),
            new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true),
            arguments));
  }

  /** Runs a command in this process, and returns its exit code. */
  static int run(PrintWriter out, PrintWriter err, String... arguments) {
    try {
      return new CommandLine(new Main())
          .setOut(out)
          .setErr(err)
          .setExpandAtFiles(false)
          .setCaseInsensitiveEnumValuesAllowed(true)
          .setExecutionExceptionHandler((failure, command, parsed) -> report(failure, err))
          .execute(arguments);
    } catch (OutOfMemoryError e) {
      return report(new RunException("cannot go on", e), err);
    } finally {
      out.flush();
    }
  }

  private static int report(Exception failure, PrintWriter err) {
    if (Lifetime.isStopping()) {
      return 1;
    }
    boolean explained =
        failure instanceof ConfigException
            || failure instanceof InputException
            || failure instanceof RunException;
    err.println(
        "fieldstream: "
            + (explained
                    ? failure
                    : new RunException("failed (set FIELDSTREAM_DEBUG=1 for details)", failure))
                .getMessage());
    if (System.getenv("FIELDSTREAM_DEBUG") != null) {
      failure.printStackTrace(err);
    }
    return failure instanceof ConfigException ? 2 : 1;
  }

  /** The version in the jar's manifest. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "fieldstream "
            + Objects.toString(Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
      };
    }
  }
}
