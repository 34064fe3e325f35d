package io.fieldstream.topology.tile;

import io.fieldstream.config.BasisConfig;
import io.fieldstream.config.Config;
import io.fieldstream.covariance.LocalCovariance;
import io.fieldstream.output.results.BasisRecords;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.output.results.WindowSums;
import io.fieldstream.space.Tiling;
import io.fieldstream.stored.Balance;
import io.fieldstream.stored.Part;
import io.fieldstream.stored.PartKind;
import io.fieldstream.topology.stage.Outbox;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.window.Readings;
import io.fieldstream.window.SampleTable;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Stored;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Makes one shard's samples and sums of a window into parts for the merge, and into results of its
 * own.
 */
final class ShardRecords {
  private final Wiring wiring;
  private final Config config;
  private final Tiling tiling;
  private final Outbox outbox;
  private final int shard;
  private final long window;
  private final SampleTable table;
  private final int samplesPerPart;
  private final Optional<BasisRecords> rows;

  ShardRecords(Wiring wiring, Outbox outbox, int shard, long window, SampleTable table) {
    this.wiring = wiring;
    this.outbox = outbox;
    this.shard = shard;
    this.window = window;
    this.table = table;
    config = wiring.config();
    tiling = config.tiling();
    rows = config.basis().filter(BasisConfig::emit).map(basis -> new BasisRecords(basis.basis()));
    // Room for the longest id in every sample. Parts are replaced by index, so this must not
    // change.
    samplesPerPart = 900_000 / (620 + 8 * (config.layout().dimensions() + config.layout().width()));
  }

  boolean mayBeRevised() {
    return wiring.revise().isPresent();
  }

  /** Sends one part's worth of samples, and returns the number of the next. */
  int sendSamples(int from, BitSet changed, boolean isFinal, int revision) {
    int to = Math.min(table.size(), from + samplesPerPart);
    int firstChanged = changed.nextSetBit(from);
    if (config.gathersSamples() && firstChanged >= 0 && firstChanged < to) {
      Readings all = table.samples(IntStream.range(from, to).toArray());
      Readings home = new Readings(config.layout(), all.size());
      IntStream.range(0, all.size())
          .filter(i -> all.hasValue(i) && isHome(all, i))
          .forEach(i -> home.add(all, i));
      send(PartKind.SAMPLES, from / samplesPerPart, new Packer().putReadings(home).toBytes());
    }
    if (rows.isPresent()) {
      WindowLabel label = WindowLabel.of(config.windows(), window, isFinal);
      Readings samples =
          table.samples(
              IntStream.range(from, to).filter(number -> isFinal || changed.get(number)).toArray());
      for (int i = 0; i < samples.size(); i++) {
        if (isHome(samples, i) && samples.hasValue(i)) {
          outbox.emit(rows.get().of(label, samples, i), revision);
        } else if (isHome(samples, i)) {
          outbox.withdraw(Output.BASIS, label.sampleKey("", samples, i));
        }
      }
    }
    return to;
  }

  void sendSums(ShardSums sums, boolean isFinal, int revision) {
    WindowLabel label = WindowLabel.of(config.windows(), window, isFinal);
    send(PartKind.SUMS, 0, sums.whole().toBytes());
    sums.forEachTile(
        isFinal,
        (tile, own) -> {
          if (config.covariance().orElseThrow().perTile()) {
            own.records(label, tiling.name(tile), config.variables())
                .forEach(record -> outbox.emit(record, revision));
            // Only a location can take a sample away from a tile.
            for (int k = 0;
                own.sums().n() == 0
                    && config.locations().isPresent()
                    && k < config.kernels().size();
                k++) {
              outbox.withdraw(Output.TILE_COVARIANCE, WindowSums.key(label, tiling.name(tile), k));
            }
          }
          if (config.gathersTiles()) {
            send(PartKind.TILE_SUMS, tile, own.toBytes());
          }
        });
  }

  void sendBalance(boolean whole, long tokens) {
    send(PartKind.BALANCE, 0, Stored.write(new Balance(whole, tokens)));
  }

  private void send(PartKind kind, long index, byte[] content) {
    outbox.send(0, new Part(window, kind, shard, index, ByteBuffer.wrap(content)));
  }

  long[] ranks(Readings samples) {
    return IntStream.range(0, samples.size()).mapToLong(i -> rank(samples, i)).toArray();
  }

  private boolean isHome(Readings samples, int index) {
    return LocalCovariance.isHome(rank(samples, index));
  }

  private long rank(Readings samples, int index) {
    long tile = tiling.tile(samples.positions(), index * config.space().dimensions());
    return LocalCovariance.rank(tile, Tiling.shard(tile, wiring.partitions()) == shard);
  }
}
