package io.fieldstream.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.CommitLog.Phase;
import io.fieldstream.topology.Driver;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.kafka.coordinator.transaction.TransactionState;

/**
 * One process with its embedded broker, fed over HTTP and struck by one fault after another. A
 * sender repeats only what was not acknowledged. The finals must equal those of a second process
 * that is left in peace.
 */
public final class CrashRun implements AutoCloseable {
  private static final String YAML =
      Configs.EVERYTHING
          .replace("grace: 5m", "grace: 5m, idle: 1d, revise: 1d")
          .replace("field: {", "field: {points: points.csv, model: learn, fill: true, ");
  private static final int SENSORS = 30;
  private static final int HOURS_PER_FAULT = 2;
  private static final int POSTS_PER_HOUR = 3;
  private static final double READY_SECONDS = 30;

  enum Fault {
    KILL,
    KILL_WHILE_OPEN,
    KILL_ONCE_DECIDED,
    KILL_AMID_MARKERS,
    KILL_ONCE_COMPLETE,

    /** A kill in a commit, and another before the next start is done. */
    KILL_IN_RECOVERY,

    /** A kill, after which the file with the process's id is found empty. */
    KILL_AND_LOSE_ID,
    KILL_WHILE_STOPPING,
    FULL_DISK,
    POWER_CUT,
    POWER_CUT_ONCE_DECIDED,
    POWER_CUT_IN_RECOVERY,

    /** The files then say that all was closed well, and must not say so too early. */
    POWER_CUT_AFTER_STOP,

    /** Nor may they still say so once work has begun again. */
    POWER_CUT_AFTER_RESTART;

    boolean cutsPower() {
      return name().startsWith("POWER_CUT");
    }
  }

  /** The phases in which the faults were found to have struck. */
  final Map<Phase, Integer> phases = new EnumMap<>(Phase.class);

  private final List<Double> secondsToReady = new ArrayList<>();
  private final Random random;
  private final Config config;
  private final Instance calm;
  private final Instance struck;
  private final List<List<String>> posts = new ArrayList<>();
  private final int hours;
  private int acknowledged;
  private Disk disk;

  /** Has readings for so many faults. */
  CrashRun(List<String> launcher, Path folder, long seed, int faults) throws IOException {
    random = new Random(seed);
    Files.writeString(folder.resolve("points.csv"), "id,x,y\ncentre,5,5\n");
    Path file = Files.writeString(folder.resolve("config.yaml"), YAML);
    config = Config.read(file);
    calm = new Instance(launcher, file, folder.resolve("calm"), folder.resolve("calm.log"));
    struck =
        new Instance(launcher, file, folder.resolve("disk/data"), folder.resolve("struck.log"));
    hours = HOURS_PER_FAULT * faults + 1;
    for (List<String> hour :
        Configs.hours(SENSORS, hours, new Network.Faults(0.02, 1, 1, 1, 1, 3))) {
      for (int part = 0; part < POSTS_PER_HOUR; part++) {
        posts.add(
            hour.subList(
                part * hour.size() / POSTS_PER_HOUR, (part + 1) * hour.size() / POSTS_PER_HOUR));
      }
    }
    // Enough names that every partition gets one, and so closes the last hour.
    posts.add(
        IntStream.range(0, 20)
            .mapToObj(one -> Configs.reading("closer" + one, 60L * hours + 10, 5, 5, 0, 0))
            .toList());
  }

  /**
   * Takes the number of faults, a seed, the minutes after which no fault is begun, and the command
   * that runs Fieldstream. A failed run leaves its folder, with the logs and the disk's image.
   */
  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createTempDirectory("fieldstream-crashes");
    System.out.println("Working in " + folder);
    int count = Integer.parseInt(arguments[0]);
    Instant deadline = Instant.now().plus(Duration.ofMinutes(Long.parseLong(arguments[2])));
    try (CrashRun run =
        new CrashRun(
            List.of(arguments).subList(3, arguments.length),
            folder,
            Long.parseLong(arguments[1]),
            count)) {
      List<Fault> round = new ArrayList<>(List.of(Fault.values()));
      try {
        run.disk = new Disk(folder.resolve("disk.img"), folder.resolve("disk"));
      } catch (IOException e) {
        System.out.println("No full disks or power cuts, which need root: " + e.getMessage());
        round.removeIf(fault -> fault == Fault.FULL_DISK || fault.cutsPower());
      }
      run.interruptFirstStart();
      run.start();
      for (int done = 0; done < count && (done == 0 || Instant.now().isBefore(deadline)); done++) {
        if (done % round.size() == 0) {
          Collections.shuffle(round, run.random);
        }
        if (done == 0 && run.disk != null) {
          // The files of a first start are the likeliest not to be on disk yet.
          Collections.swap(round, 0, round.indexOf(Fault.POWER_CUT));
        }
        System.out.println(
            "fault " + (done + 1) + ": " + run.strike(round.get(done % round.size())));
      }
      System.out.println(run.compare());
      List<Double> seconds = run.secondsToReady.stream().sorted().toList();
      System.out.printf(
          Locale.ROOT,
          "Ready after %.1f s at the median and %.1f s at most. Phases struck: %s%n",
          seconds.get(seconds.size() / 2),
          Collections.max(seconds),
          run.phases);
      assertThat(Collections.max(seconds)).as("seconds until ready").isLessThan(READY_SECONDS);
    }
    Folder.delete(folder);
  }

  /** A fault beyond the count, while the broker's folder is being prepared. */
  private void interruptFirstStart() throws IOException {
    struck.start();
    Jvm.await("the broker's folder", () -> Files.exists(struck.data.resolve("kafka")));
    Timers.sleep(Duration.ofMillis(random.nextInt(1500)));
    kill(disk == null ? Fault.KILL : Fault.POWER_CUT);
  }

  void start() throws IOException {
    struck.start();
    struck.awaitReady();
  }

  /** Makes a fault while readings come, starts the process again, and says how that went. */
  String strike(Fault fault) throws IOException {
    int until = (secondsToReady.size() + 1) * HOURS_PER_FAULT * POSTS_PER_HOUR;
    // Everything is drawn here, so that a seed gives the same plan however the timing falls.
    Duration delay = Duration.ofMillis(random.nextInt(1500));
    double ofRecovery = 0.3 + 0.7 * random.nextDouble();

    if (fault == Fault.POWER_CUT_AFTER_RESTART) {
      struck.stop();
      struck.awaitEnd();
      disk.sync();
      start();
    }
    send(struck, until - HOURS_PER_FAULT * POSTS_PER_HOUR + 1);
    CompletableFuture<Void> sending =
        CompletableFuture.runAsync(
            () -> {
              while (acknowledged < until && struck.post(posts.get(acknowledged))) {
                acknowledged++;
                Timers.sleep(Duration.ofMillis(300));
              }
            });
    Timers.sleep(delay);
    Path broker = struck.data.resolve("kafka");
    CommitLog log = new CommitLog(broker);
    switch (fault) {
      case KILL, POWER_CUT, POWER_CUT_AFTER_RESTART -> {}
      case KILL_WHILE_STOPPING -> {
        struck.stop();
        Timers.sleep(delay);
      }
      case POWER_CUT_AFTER_STOP -> {
        struck.stop();
        struck.awaitEnd();
      }
      case KILL_WHILE_OPEN, KILL_AND_LOSE_ID -> log.await(TransactionState.ONGOING);
      case KILL_ONCE_COMPLETE -> log.await(TransactionState.COMPLETE_COMMIT);
      case KILL_AMID_MARKERS -> {
        log.await(TransactionState.PREPARE_COMMIT);
        log.awaitFirstMarker();
      }
      case FULL_DISK -> {
        disk.fill();
        struck.awaitEnd();
        assertThat(struck.said()).containsAnyOf("the disk is full", "No space left");
        disk.free();
      }
      default -> log.await(TransactionState.PREPARE_COMMIT);
    }
    kill(fault);
    sending.join();
    Phase phase = new CommitLog(broker).phase();
    phases.merge(phase, 1, Integer::sum);
    if (fault == Fault.KILL_IN_RECOVERY || fault == Fault.POWER_CUT_IN_RECOVERY) {
      struck.start();
      double usual = secondsToReady.isEmpty() ? 6 : secondsToReady.get(secondsToReady.size() - 1);
      Timers.sleep(Duration.ofMillis((long) (1000 * usual * ofRecovery)));
      kill(fault);
    }
    struck.start();
    double seconds = struck.awaitReady();
    double cpuSeconds = struck.cpuSeconds();
    secondsToReady.add(seconds);
    // Results must come again. It also keeps a fit from dying four times, which would fail it.
    send(struck, until);
    awaitResults(struck, until / POSTS_PER_HOUR - 1);
    assertThat(struck.said())
        .as("no marker was lost, and no fit failed")
        .doesNotContain("half finished", "no record is left", "WARN Jobs");
    return String.format(
        Locale.ROOT,
        "%s struck at %s; ready in %.1f s, and %.1f s of CPU",
        fault,
        phase,
        seconds,
        cpuSeconds);
  }

  private void kill(Fault fault) throws IOException {
    struck.close();
    if (fault.cutsPower()) {
      disk.cutPower();
    } else if (fault == Fault.KILL_AND_LOSE_ID) {
      Files.writeString(struck.data.resolve("state/test/kafka-streams-process-metadata"), "");
    }
  }

  private void send(Instance instance, int until) {
    for (; acknowledged < until; acknowledged++) {
      Jvm.await("an acknowledgement", () -> instance.post(posts.get(acknowledged)));
    }
  }

  private static void awaitResults(Instance instance, int hours) {
    Instant end = Configs.START.plus(Duration.ofHours(hours));
    Jvm.await("the results up to " + end, () -> instance.hasFinalsUpTo(end));
  }

  /** Goes in stretches, so that no one wait grows with the length of the run. */
  private void sendRest(Instance instance) {
    while (acknowledged < posts.size()) {
      send(instance, Math.min(posts.size(), acknowledged + 20 * POSTS_PER_HOUR));
      awaitResults(instance, acknowledged / POSTS_PER_HOUR - 1);
    }
  }

  /** Sends the rest, and compares every final with an undisturbed run's. */
  String compare() throws IOException {
    sendRest(struck);
    calm.start();
    calm.awaitReady();
    acknowledged = 0;
    sendRest(calm);
    Map<Output, Map<String, JsonNode>> expected = new EnumMap<>(Output.class);
    try (Client client = new Client(config, calm.cluster())) {
      client.assertFinals(Configs.START.plus(Duration.ofHours(hours)), Map.of());
      Output.of(config).stream()
          .filter(output -> output != Output.STATUS && output != Output.REJECTED)
          .forEach(output -> expected.put(output, Driver.byIdentity(client.committed(output))));
    }
    calm.close();
    int readings = posts.stream().limit(posts.size() - 1).mapToInt(List::size).sum();
    assertThat(expected.get(Output.BASIS)).as("a sample for each reading").hasSize(readings);
    try (Client client = new Client(config, struck.cluster())) {
      client.assertFinals(Configs.START.plus(Duration.ofHours(hours)), expected);
      assertThat(client.committed(Output.REJECTED)).isEmpty();
    }
    return "After "
        + secondsToReady.size()
        + " faults, all "
        + readings
        + " readings are in the results, and "
        + expected.values().stream().mapToInt(Map::size).sum()
        + " finals equal the undisturbed run's.";
  }

  @Override
  public void close() throws IOException {
    calm.close();
    struck.close();
    if (disk != null) {
      disk.close();
    }
  }
}
