package io.fieldstream.topology;

import io.fieldstream.config.BasisConfig;
import io.fieldstream.config.Config;
import io.fieldstream.covariance.LocalCovariance;
import io.fieldstream.results.BasisRecords;
import io.fieldstream.results.Stamp;
import io.fieldstream.space.Tiling;
import io.fieldstream.window.Readings;
import io.fieldstream.window.SampleTable;
import io.fieldstream.wire.Message;
import io.fieldstream.wire.Packer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One shard's view of one window: its samples and sums, built from the stored readings and updated
 * as more come.
 */
final class ShardWindow {
  /**
   * Taking out a value this many times larger than the rest would leave a rounding error that
   * shows.
   */
  private static final double WILD = 1e3;

  private final Config config;
  private final Tiling tiling;
  private final int shard;
  private final int shards;
  private final long window;
  private final SampleTable table;
  private final int samplesPerPart;

  /** The samples as the sums hold them, by number. */
  private Readings counted;

  private @Nullable ShardSums sums;
  private boolean subtracted;

  ShardWindow(Wiring wiring, int shard, long window) {
    config = wiring.config();
    tiling = config.tiling();
    this.shard = shard;
    this.shards = wiring.partitions();
    this.window = window;
    table = new SampleTable(config.layout(), config.samples());
    counted = new Readings(config.layout());
    // Room for the longest id in every sample. Parts are replaced by index, so this must not
    // change.
    samplesPerPart = 900_000 / (620 + 8 * (config.layout().dimensions() + config.layout().width()));
  }

  void add(Readings readings) {
    table.add(readings);
  }

  /**
   * Sends the merge what changed, and emits this shard's own results. After a final call, the
   * window is spent.
   */
  void publish(Outbox outbox, boolean isFinal) {
    Stamp stamp = Stamp.of(config.windows(), window, isFinal);
    BitSet changed = table.takeChanged();
    if (config.covariance().isPresent()) {
      publishSums(outbox, stamp, updateSums(changed, isFinal));
    }
    BasisRecords rows =
        config
            .basis()
            .filter(BasisConfig::emit)
            .map(basis -> new BasisRecords(basis.basis()))
            .orElse(null);
    for (int from = 0; from < table.size(); from += samplesPerPart) {
      int to = Math.min(table.size(), from + samplesPerPart);
      int firstChanged = changed.nextSetBit(from);
      if (config.gathersSamples() && firstChanged >= 0 && firstChanged < to) {
        outbox.send(
            0,
            new Message.Part(
                window,
                Message.Part.SAMPLES,
                shard,
                from / samplesPerPart,
                new Packer().putReadings(atHome(IntStream.range(from, to))).toBytes()));
      }
      if (rows != null) {
        Readings samples =
            atHome(IntStream.range(from, to).filter(number -> isFinal || changed.get(number)));
        for (int i = 0; i < samples.size(); i++) {
          outbox.emit(rows.of(stamp, samples, i));
        }
      }
    }
  }

  private void publishSums(Outbox outbox, Stamp stamp, ShardSums current) {
    outbox.send(
        0, new Message.Part(window, Message.Part.SUMS, shard, 0, current.whole().toBytes()));
    current.forEachTile(
        stamp.isFinal(),
        (tile, own) -> {
          if (config.covariance().orElseThrow().perTile()) {
            own.records(stamp, tiling.name(tile), config.variables()).forEach(outbox::emit);
          }
          if (config.gathersTiles()) {
            outbox.send(
                0, new Message.Part(window, Message.Part.TILE_SUMS, shard, tile, own.toBytes()));
          }
        });
  }

  /**
   * Corrections subtract. A final after any subtraction is summed afresh, so that it carries no
   * trace of what was taken out.
   */
  private ShardSums updateSums(BitSet changed, boolean isFinal) {
    int[] numbers = changed.stream().toArray();
    int[] replaced = Arrays.stream(numbers).filter(number -> number < counted.size()).toArray();
    subtracted |= replaced.length > 0;
    ShardSums current = sums;
    Readings old = new Readings(config.layout(), replaced.length);
    Arrays.stream(replaced).forEach(number -> old.add(counted, number));
    if (current == null || (isFinal && subtracted) || hasWildValue(old, table.samples(replaced))) {
      current = new ShardSums(config);
      sums = current;
      subtracted = false;
      counted = table.samples(IntStream.range(0, table.size()).toArray());
      current.change(counted, ranks(counted), 1);
      return current;
    }
    current.change(old, ranks(old), -1);
    Readings fresh = table.samples(numbers);
    current.change(fresh, ranks(fresh), 1);
    int width = config.layout().width();
    for (int i = 0; i < numbers.length; i++) {
      if (i < replaced.length) {
        System.arraycopy(fresh.values(), i * width, counted.values(), numbers[i] * width, width);
      } else {
        counted.add(fresh, i);
      }
    }
    return current;
  }

  /**
   * Compares with the new value and with two other samples, so that a correction to zero is not
   * taken for one.
   */
  private boolean hasWildValue(Readings old, Readings fresh) {
    for (int i = 0; i < old.size(); i++) {
      for (int v = 0; v < config.variables().size(); v++) {
        double usual =
            size(fresh.value(i, v))
                + size(counted.value(counted.size() / 2, v))
                + size(counted.value(counted.size() / 3, v));
        if (Math.abs(old.value(i, v)) > WILD * (1 + usual)) {
          return true;
        }
      }
    }
    return false;
  }

  private static double size(double value) {
    return Double.isNaN(value) ? 0 : Math.abs(value);
  }

  private long[] ranks(Readings samples) {
    return IntStream.range(0, samples.size()).mapToLong(i -> rank(samples, i)).toArray();
  }

  private long rank(Readings samples, int index) {
    long tile = tiling.tile(samples.positions(), index * config.space().dimensions());
    return LocalCovariance.rank(tile, Tiling.shard(tile, shards) == shard);
  }

  /** Of some samples, those that exist and are not guests. */
  private Readings atHome(IntStream numbers) {
    Readings all = table.samples(numbers.toArray());
    Readings home = new Readings(config.layout(), all.size());
    IntStream.range(0, all.size())
        .filter(i -> all.hasValue(i) && LocalCovariance.isHome(rank(all, i)))
        .forEach(i -> home.add(all, i));
    return home;
  }
}
