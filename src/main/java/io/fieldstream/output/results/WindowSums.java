package io.fieldstream.output.results;

import io.fieldstream.avro.CovarianceRecord;
import io.fieldstream.config.Config;
import io.fieldstream.covariance.CovarianceSums;
import io.fieldstream.covariance.Kernel;
import io.fieldstream.covariance.KernelCovariance;
import io.fieldstream.covariance.LocalCovariance;
import io.fieldstream.model.Columns;
import io.fieldstream.space.Tiling;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Unpacker;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/**
 * The covariance sums of a tile, a shard or the network.
 *
 * @param incomplete the samples left out because they lack a variable
 */
public record WindowSums(CovarianceSums sums, long incomplete) {
  public static WindowSums of(byte[] bytes, Config config) {
    Unpacker in = new Unpacker(bytes);
    return new WindowSums(
        CovarianceSums.fromArray(config.kernels(), config.variables().size(), in.getDoubles()),
        in.getLong());
  }

  /** The sums of all of a window's samples. */
  public static WindowSums of(Readings samples, Config config) {
    int variables = config.variables().size();
    int[] complete = Columns.where(samples.size(), samples::isComplete);
    Tiling tiling = config.tiling();
    LocalCovariance covariance = new LocalCovariance(config.space(), config.kernels(), variables);
    covariance.add(
        samples.positionsOf(complete),
        samples.valuesOf(complete, 0, variables),
        Arrays.stream(complete)
            .mapToLong(
                i ->
                    LocalCovariance.rank(
                        tiling.tile(samples.positions(), i * config.space().dimensions()), true))
            .toArray());
    return new WindowSums(covariance.sums(), samples.size() - complete.length);
  }

  public byte[] toBytes() {
    return new Packer().putDoubles(sums.toArray()).putLong(incomplete).toBytes();
  }

  public WindowSums combine(WindowSums other) {
    return new WindowSums(sums.combine(other.sums), incomplete + other.incomplete);
  }

  /**
   * A record for each kernel, or none without a complete sample. {@code tile} is null for the
   * network.
   */
  public List<Result> records(WindowLabel label, @Nullable String tile, List<String> variables) {
    return IntStream.range(0, sums.n() == 0 ? 0 : sums.kernels().size())
        .mapToObj(
            k -> {
              KernelCovariance result = sums.result(k);
              Kernel kernel = sums.kernels().get(k);
              CovarianceRecord record =
                  new CovarianceRecord(
                      label.start(),
                      label.end(),
                      label.isFinal(),
                      tile,
                      k,
                      describe(kernel),
                      typicalDistance(kernel),
                      variables,
                      result.n(),
                      incomplete,
                      result.weight(),
                      Lists.of(result.mean()),
                      Lists.of(result.lcov()),
                      Lists.of(result.lcovUncentered()),
                      Lists.of(result.ldiff()),
                      rows(result.lcovNorm()),
                      rows(result.semivariance()));
              return new Result(
                  tile == null ? Output.COVARIANCE : Output.TILE_COVARIANCE,
                  key(label, tile, k),
                  record);
            })
        .toList();
  }

  /** The key of a kernel's record. */
  public static String key(WindowLabel label, @Nullable String tile, int kernel) {
    return tile == null ? label.key(kernel) : label.key(tile, kernel);
  }

  private static @Nullable List<List<Double>> rows(@Nullable DMatrixRMaj matrix) {
    return matrix == null ? null : Lists.of(matrix);
  }

  private static String describe(Kernel kernel) {
    if (kernel instanceof Kernel.Directional directional) {
      return describe(directional.base()) + " along " + brief(directional.direction()) + "°";
    }
    if (kernel instanceof Kernel.Ring ring) {
      return "ring " + brief(ring.inner()) + " to " + brief(ring.outer());
    }
    return kernel instanceof Kernel.Gaussian gaussian
        ? "Gaussian, deviation " + brief(Math.sqrt(gaussian.variance()))
        : "ball " + brief(kernel.reach());
  }

  private static double typicalDistance(Kernel kernel) {
    if (kernel instanceof Kernel.Directional directional) {
      return typicalDistance(directional.base());
    }
    if (kernel instanceof Kernel.Ring ring) {
      return (ring.inner() + ring.outer()) / 2;
    }
    return kernel instanceof Kernel.Gaussian gaussian
        ? Math.sqrt(gaussian.variance())
        : kernel.reach() / 2;
  }

  private static String brief(double number) {
    return new BigDecimal(number, new MathContext(5)).stripTrailingZeros().toPlainString();
  }
}
