package io.fieldstream.runtime.runs;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.input.background.Backgrounds;
import io.fieldstream.runtime.Timers;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.TopicReader;
import io.fieldstream.topology.stage.SideTopics;
import io.fieldstream.wire.Topics;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;

/**
 * Watches the files and folders of a config's backgrounds, and sends each file that is new or has
 * changed. It looks by polling, which also works on a network's disk.
 */
public final class RunWatcher implements AutoCloseable {
  private static final Duration PAUSE = Duration.ofSeconds(1);

  /** A large folder is looked at so seldom that it takes this small a share of the time. */
  private static final int REST_FOR_WORK = 50;

  /** A file that is still needed is sent again after this long, before the topic lets go of it. */
  private static final Duration RENEWAL = SideTopics.LONGEST_RUN.dividedBy(2);

  private static final String MISSING = "missing";

  private final Config config;
  private final Backgrounds folders;
  private final RunSender sender;
  private final TopicReader reader;
  private final Map<String, RunReceipt> receipts = new HashMap<>();

  /**
   * By key, each file's state at the last look. One that has changed since is still being written.
   */
  private Map<String, String> seen = Map.of();

  /** By key, what was last sent of a file, so that one which grows sends only its new times. */
  private final Map<String, Set<Long>> checksums = new HashMap<>();

  private final ScheduledExecutorService timer;
  private long restUntil = System.nanoTime();
  private boolean failing;

  /**
   * Returns once the files that are there now are on the topic, so that no window closes without
   * them.
   */
  public RunWatcher(Config config, Cluster cluster) {
    this.config = config;
    folders = Backgrounds.empty(config);
    reader = new TopicReader(cluster, List.of(new Topics(config.name()).backgroundFiles()));
    sender = new RunSender(config, cluster);
    try {
      look(true);
    } catch (RuntimeException e) {
      sender.close();
      reader.close();
      throw e;
    }
    timer = Timers.repeat("fieldstream-backgrounds", PAUSE, this::lookAgain);
  }

  private void lookAgain() {
    try {
      if (System.nanoTime() - restUntil >= 0) {
        look(false);
      }
      failing = false;
    } catch (RuntimeException e) {
      if (!failing && !timer.isShutdown()) {
        LoggerFactory.getLogger(RunWatcher.class)
            .warn("New backgrounds must wait, and will be tried again: {}", e.getMessage());
      }
      failing = true;
    }
  }

  private void look(boolean isFirst) {
    long start = System.nanoTime();
    Map<String, RunSender.Offer> offers = new LinkedHashMap<>();
    for (BackgroundConfig wanted : config.backgrounds()) {
      for (Path file : folders.files(wanted.variable())) {
        String name =
            (file.equals(wanted.path()) ? file.getFileName() : wanted.path().relativize(file))
                .toString()
                .replace(File.separatorChar, '/');
        offers.put(
            RunReceipt.key(wanted.variable(), name, false),
            new RunSender.Offer(wanted, file, name, state(file)));
      }
    }
    restUntil = System.nanoTime() + REST_FOR_WORK * (System.nanoTime() - start);
    Map<String, String> before = seen;
    seen =
        offers.entrySet().stream()
            .collect(Collectors.toMap(Map.Entry::getKey, offer -> offer.getValue().state()));
    if (isFirst
        || offers.entrySet().stream().anyMatch(offer -> isDue(offer.getKey(), offer.getValue()))) {
      // Other instances and the HTTP server write receipts too.
      reader.readToEnd(
          record ->
              receipts.compute(
                  record.key() == null ? "" : new String(record.key(), UTF_8),
                  (key, old) -> RunReceipt.of(record.value()).orElse(null)));
    }
    offers.forEach(
        (key, offer) -> {
          // A refused file gets another try at each start, since it may have been out of reach.
          boolean retry = isFirst && receipts.containsKey(key) && !receipts.get(key).wasTaken();
          if ((retry || isDue(key, offer)) && (isFirst || offer.state().equals(before.get(key)))) {
            send(key, offer);
          }
        });
    checksums.keySet().retainAll(offers.keySet());
    Instant expired = Instant.now().minus(SideTopics.backgroundRetention(config));
    for (RunReceipt receipt : List.copyOf(receipts.values())) {
      boolean isOver =
          receipt.received().isBefore(expired) || (!receipt.wasTaken() && !receipt.wasPosted());
      if (isOver && !offers.containsKey(receipt.key())) {
        sender.forget(receipt);
        receipts.remove(receipt.key());
      }
    }
  }

  private static String state(Path file) {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      return attributes.size()
          + " "
          + attributes.lastModifiedTime()
          + (Files.isReadable(file) ? "" : " unreadable");
    } catch (IOException e) {
      return MISSING;
    }
  }

  private boolean isDue(String key, RunSender.Offer offer) {
    RunReceipt receipt = receipts.get(key);
    return receipt == null
        || !receipt.state().equals(offer.state())
        || !receipt.settings().equals(RunSender.settings(config, offer.wanted()))
        || (receipt.wasTaken()
            && isOld(receipt)
            && receipt.to().map(receipt.received().plus(RENEWAL)::isBefore).orElse(true));
  }

  private static boolean isOld(RunReceipt receipt) {
    return receipt.received().plus(RENEWAL).isBefore(Instant.now());
  }

  private void send(String key, RunSender.Offer offer) {
    Set<Long> before = checksums.getOrDefault(key, Set.of());
    Set<Long> sent = new HashSet<>();
    long future = System.currentTimeMillis();
    // What lies ahead is always sent, so that the topic keeps it for as long as its readings.
    RunReceipt receipt =
        sender.send(
            offer,
            receipts.values(),
            snapshot -> {
              long checksum = snapshot.checksum();
              sent.add(checksum);
              return !before.contains(checksum) || snapshot.time().orElse(future) >= future;
            });
    checksums.put(key, sent);
    receipts.put(key, receipt);
  }

  @Override
  public void close() {
    timer.shutdownNow();
    try {
      if (timer.awaitTermination(5, TimeUnit.SECONDS)) {
        reader.close();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    sender.close();
  }
}
