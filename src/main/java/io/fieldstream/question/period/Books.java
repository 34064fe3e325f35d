package io.fieldstream.question.period;

import static java.util.Objects.requireNonNull;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.engine.Archive;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One variable's periods, as they stand in an archive.
 *
 * <p>They form a tree: windows make up blocks, blocks the shortest periods, and those the longer
 * ones. Each has a {@link Ledger}, which is made when it is needed and dropped when a window under
 * it changes. So a revision costs a block, and not a year. Once no window of a block can change,
 * the windows are dropped and the block's ledger stays for good.
 */
public final class Books {
  private static final int BLOCK = 32;
  private static final String HEAD = "head";

  private final Periods periods;
  private final Archive archive;
  private final Quantity quantity;
  private final double[] thresholds;

  /** The latest window that was taken. */
  private long last = Long.MIN_VALUE;

  /** The blocks whose windows are still kept: from, and to. */
  private final NavigableMap<Long, Long> open = new TreeMap<>();

  /** The periods that have changed since they were last published. */
  private final NavigableSet<Periods.Span> changed =
      new TreeSet<>(
          Comparator.comparingInt(Periods.Span::level).thenComparingLong(Periods.Span::number));

  /** A period as it now stands, and how often it was published before. */
  public record Statement(Periods.Span span, Ledger ledger, boolean running, int revision) {}

  /** A better value for a sensor in an earlier window, as of that window's revision. */
  public record Amendment(long window, int revision, Subject subject, Sums sums) {}

  public Books(Periods periods, Archive archive, Quantity quantity, double[] thresholds) {
    this.periods = periods;
    this.archive = archive;
    this.quantity = quantity;
    this.thresholds = thresholds;
    byte[] head = archive.get(HEAD);
    if (head.length > 0) {
      Bytes.Reader in = new Bytes.Reader(head);
      last = in.getLong();
      in.getList(() -> Map.entry(in.getLong(), in.getLong()))
          .forEach(block -> open.put(block.getKey(), block.getValue()));
      for (Map.Entry<String, Long> stored :
          in.getList(() -> Map.entry(in.getText(), in.getLong()))) {
        int level = periods.sizes().indexOf(Size.parse(stored.getKey()));
        if (level >= 0) {
          changed.add(periods.span(level, stored.getValue()));
        }
      }
    }
  }

  /** Stores what is not in the archive yet. */
  public void save() {
    Bytes.Writer out = new Bytes.Writer().putLong(last);
    out.putList(
        List.copyOf(open.entrySet()),
        block -> out.putLong(block.getKey()).putLong(block.getValue()));
    out.putList(
        List.copyOf(changed),
        span -> out.putText(periods.sizes().get(span.level()).toString()).putLong(span.number()));
    archive.put(HEAD, out.toBytes());
  }

  /** Takes a window, or takes it again. */
  public void put(long window, int revision, Ledger ledger) {
    for (int level = 0;
        level < periods.sizes().size() && window > last && last != Long.MIN_VALUE;
        level++) {
      // What was running may have ended in a gap.
      Periods.Span span = periods.of(level, last);
      if (span.to() > last + 1) {
        changed.add(span);
        drop(name(span));
      }
    }
    last = Math.max(last, window);
    archive.put(
        "window/" + window,
        new Bytes.Writer().putInt(revision).putBytes(ledger.toBytes()).toBytes());
    Periods.Span day = touch(window);
    long from = blockOf(day, window);
    open.put(from, Math.min(day.to(), from + BLOCK));
    drop("block/" + from);
  }

  /** Takes better values for windows that are still kept. */
  public void amend(List<Amendment> amendments) {
    Map<Long, List<Amendment>> byBlock = new TreeMap<>();
    for (Amendment amendment : amendments) {
      Map.Entry<Long, Long> block = open.floorEntry(amendment.window);
      if (block != null && amendment.window < block.getValue()) {
        byBlock.computeIfAbsent(block.getKey(), unused -> new ArrayList<>()).add(amendment);
      }
    }
    byBlock.forEach(
        (from, own) -> {
          Bytes.Writer batch = new Bytes.Writer();
          batch.putList(
              own,
              one -> {
                one.subject.write(batch.putLong(one.window).putInt(one.revision));
                one.sums.write(batch);
              });
          // Each batch has an entry of its own, so that none is written twice.
          int batches = count("amended/" + from);
          archive.put("amended/" + from + "/" + batches, batch.toBytes());
          setCount("amended/" + from, batches + 1);
          drop("block/" + from);
          touch(from);
        });
  }

  private int count(String name) {
    byte[] bytes = archive.get(name);
    return bytes.length == 0 ? 0 : new Bytes.Reader(bytes).getInt();
  }

  private void setCount(String name, int count) {
    archive.put(name, new Bytes.Writer().putInt(count).toBytes());
  }

  private static long blockOf(Periods.Span shortest, long window) {
    return window - (window - shortest.from()) % BLOCK;
  }

  /** Marks the periods that hold a window as changed, and returns the shortest. */
  private Periods.Span touch(long window) {
    for (int level = 0; level < periods.sizes().size(); level++) {
      Periods.Span span = periods.of(level, window);
      changed.add(span);
      drop(name(span));
    }
    return periods.of(0, window);
  }

  private void drop(String name) {
    if (archive.get(name).length > 0) {
      archive.put(name, new byte[0]);
    }
  }

  private String name(Periods.Span span) {
    return "period/"
        + span.from()
        + "/"
        + span.to()
        + (span.level() == 0 ? "" : "/" + span.level());
  }

  /** A longer period's ledger has counts, which hold for one set of rules. */
  private String rules() {
    return periods.sizes().get(0) + " " + periods.complete() + " " + Arrays.toString(thresholds);
  }

  /** The periods that have changed and end by some window, which are then taken as published. */
  public List<Statement> publish(long endingBy) {
    List<Statement> statements = new ArrayList<>();
    for (Periods.Span span : List.copyOf(changed)) {
      if (span.to() <= endingBy) {
        changed.remove(span);
        String counter = "published/" + periods.sizes().get(span.level()) + "/" + span.number();
        int revision = count(counter);
        setCount(counter, revision + 1);
        statements.add(new Statement(span, ledger(span), span.to() > last + 1, revision));
      }
    }
    return statements;
  }

  private Ledger ledger(Periods.Span span) {
    byte[] stored = archive.get(name(span));
    if (stored.length > 0) {
      Bytes.Reader in = new Bytes.Reader(stored);
      if (in.getText().equals(rules())) {
        return Ledger.of(in.getBytes());
      }
    }
    Ledger ledger = new Ledger(0);
    long end = Math.min(span.to(), last + 1);
    if (span.level() == 0) {
      // Its blocks are few, and a copy would double what is kept for good.
      for (long from = span.from(); from < end; from += BLOCK) {
        ledger.add(block(from));
      }
      return ledger;
    }
    for (long from = span.from(); from < end; ) {
      Periods.Span part = periods.of(periods.partsOf(span.level()), from);
      Ledger own = ledger(part);
      if (part.level() == 0 && part.to() <= last + 1) {
        own.sums()
            .forEach(
                (subject, sums) -> {
                  if (subject.kind() != Subject.Kind.NODE
                      && periods.isComplete(sums.windows(), part)) {
                    sums.count(thresholds, quantity);
                  }
                });
      }
      ledger.add(own);
      from = part.to();
    }
    if (!ledger.sums().isEmpty()) {
      archive.put(
          name(span), new Bytes.Writer().putText(rules()).putBytes(ledger.toBytes()).toBytes());
    }
    return ledger;
  }

  /** What was sealed of a block, and the windows that came since. */
  private Ledger block(long from) {
    Long to = open.get(from);
    byte[] stored = archive.get((to == null ? "sealed/" : "block/") + from);
    if (to == null || stored.length > 0) {
      return Ledger.of(stored);
    }
    Map<Long, List<Amendment>> amendments = new HashMap<>();
    for (int batch = 0, batches = count("amended/" + from); batch < batches; batch++) {
      Bytes.Reader in = new Bytes.Reader(archive.get("amended/" + from + "/" + batch));
      in.getList(() -> new Amendment(in.getLong(), in.getInt(), Subject.read(in), Sums.read(in)))
          .forEach(
              one -> amendments.computeIfAbsent(one.window, unused -> new ArrayList<>()).add(one));
    }
    Ledger ledger = Ledger.of(archive.get("sealed/" + from));
    for (long window = from; window < to; window++) {
      byte[] bytes = archive.get("window/" + window);
      if (bytes.length > 0) {
        Bytes.Reader in = new Bytes.Reader(bytes);
        int revision = in.getInt();
        Ledger own = Ledger.of(in.getBytes());
        for (Amendment one : amendments.getOrDefault(window, List.of())) {
          if (one.revision >= revision) {
            own.sums().put(one.subject, one.sums);
          }
        }
        ledger.add(own);
      }
    }
    archive.put("block/" + from, ledger.toBytes());
    return ledger;
  }

  /** Drops the windows of the blocks that end by some window, before which nothing can change. */
  public void seal(long before) {
    for (long from : List.copyOf(open.headMap(before).keySet())) {
      long to = requireNonNull(open.get(from));
      if (to <= before) {
        archive.put("sealed/" + from, block(from).toBytes());
        LongStream.range(from, to).forEach(window -> drop("window/" + window));
        IntStream.range(0, count("amended/" + from))
            .forEach(batch -> drop("amended/" + from + "/" + batch));
        drop("amended/" + from);
        drop("block/" + from);
        open.remove(from);
      }
    }
  }

  /**
   * Drops the blocks that only a published period needed. It is for a replay, in which no window
   * comes after later ones and the rules stay the same.
   */
  public void forget(Periods.Span published) {
    int level = published.level();
    boolean alone =
        IntStream.range(level + 1, periods.sizes().size())
            .noneMatch(longer -> periods.partsOf(longer) < level);
    if (alone
        && (level > 0 || periods.sizes().size() == 1)
        && IntStream.range(1, level)
            .allMatch(
                shorter -> periods.sizes().get(shorter).divides(periods.sizes().get(level)))) {
      for (long at = published.from(); at < published.to(); ) {
        Periods.Span shortest = periods.of(0, at);
        LongStream.iterate(at, from -> from < shortest.to(), from -> from + BLOCK)
            .forEach(from -> drop("sealed/" + from));
        at = shortest.to();
      }
    }
  }
}
