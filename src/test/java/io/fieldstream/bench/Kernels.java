package io.fieldstream.bench;

import io.fieldstream.Spaces;
import io.fieldstream.basis.Basis;
import io.fieldstream.basis.BasisBuilder;
import io.fieldstream.basis.BasisRow;
import io.fieldstream.covariance.CovarianceSums;
import io.fieldstream.covariance.Kernel;
import io.fieldstream.covariance.LocalCovariance;
import io.fieldstream.faults.RealData;
import io.fieldstream.kriging.Kriging;
import io.fieldstream.kriging.Lambda;
import io.fieldstream.kriging.Predictions;
import io.fieldstream.kriging.Samples;
import io.fieldstream.kriging.Trend;
import io.fieldstream.space.Geometry;
import io.fieldstream.space.Space;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The library's speed on one core, on the workloads that bench/peers.R and bench/baseline.py also
 * run.
 */
@Fork(
    value = 1,
    jvmArgsAppend = {
      "--add-modules=jdk.incubator.vector",
      "-Xmx3g",
      "-XX:+UseParallelGC",
      "-XX:ActiveProcessorCount=1"
    })
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
public class Kernels {
  private static final int ROWS = 20_000;

  /** A basis, and positions all over it. */
  @State(Scope.Thread)
  public static class RowsState {
    @Param({"lattice", "million", "sphere", "by-node"})
    public String model = "";

    Basis basis;
    double[][] positions;

    @Setup
    public void setUp() {
      BasisBuilder lattice =
          Basis.on(Spaces.square(1))
              .levels(3)
              .nodes(model.equals("million") ? 220 : 20)
              .buffer(5)
              .aWeight(4.5)
              .nu(1);
      basis =
          model.equals("sphere")
              ? Basis.on(Space.earth()).startLevel(3).levels(3).aWeight(1.1).nu(1).build()
              : lattice.build();
      Random random = new Random(1);
      if (model.equals("by-node")) {
        basis =
            lattice
                .aWeightByNode(
                    basis.levels().stream()
                        .map(level -> random.doubles(level.size(), 4.2, 5).toArray())
                        .toArray(double[][]::new))
                .build();
      }
      positions =
          Stream.generate(
                  () ->
                      model.equals("sphere")
                          ? new double[] {
                            random.nextDouble(-180, 180),
                            Math.toDegrees(Math.asin(random.nextDouble(-1, 1)))
                          }
                          : random.doubles(2).toArray())
              .limit(ROWS)
              .toArray(double[][]::new);
    }
  }

  @Benchmark
  @OperationsPerInvocation(ROWS)
  public double rows(RowsState state) {
    BasisRow row = state.basis.newRow();
    double sum = 0;
    for (double[] position : state.positions) {
      state.basis.evaluate(position, row);
      sum += row.variance(2);
    }
    return sum;
  }

  /** Uniform samples at density 1, with five variables. */
  @State(Scope.Thread)
  public static class SamplesState {
    @Param({"100000", "1000000"})
    public int samples;

    double[] positions;
    double[] values;

    @Setup
    public void setUp() {
      Random random = new Random(1);
      positions = random.doubles(2L * samples, 0, Math.sqrt(samples)).toArray();
      values = Spaces.normals(random, 5 * samples);
    }
  }

  @Benchmark
  public CovarianceSums covariance(SamplesState state) {
    LocalCovariance covariance =
        new LocalCovariance(
            Spaces.square(Math.sqrt(state.samples)),
            List.of(new Kernel.Ring(0, 2), new Kernel.Ring(2, 4), new Kernel.Ring(4, 6)),
            5);
    covariance.add(state.positions, state.values);
    return covariance.sums();
  }

  /** The ozone windows, each with other stations than the last. */
  @State(Scope.Thread)
  public static class OzoneState {
    Kriging kriging;
    List<Samples> windows;
    int next;

    @Setup
    public void setUp() {
      kriging =
          new Kriging(
              Basis.on(
                      Space.of(
                          Geometry.RECTANGLE, new double[] {-94, -82.5}, new double[] {36.5, 45}))
                  .levels(3)
                  .nodes(8)
                  .buffer(5)
                  .aWeight(4.5)
                  .nu(1)
                  .build(),
              Trend.LINEAR);
      List<RealData.Window> all = RealData.of("ozone").windows();
      windows =
          IntStream.range(1, all.size())
              .filter(w -> !all.get(w).sensors().equals(all.get(w - 1).sensors()))
              .mapToObj(w -> all.get(w).samples())
              .toList();
    }
  }

  @Benchmark
  public Predictions ozoneWindow(OzoneState state) {
    Samples samples = state.windows.get(state.next++ % state.windows.size());
    return state.kriging.fit(samples, Lambda.fit()).field().orElseThrow().predict(samples.places());
  }

  @Benchmark
  @BenchmarkMode(org.openjdk.jmh.annotations.Mode.SingleShotTime)
  @Fork(
      value = 1,
      jvmArgsAppend = {"--add-modules=jdk.incubator.vector", "-Xmx3g", "-XX:+UseParallelGC"})
  @Warmup(iterations = 0)
  @Measurement(iterations = 1)
  public Basis finestSphereSetUp() {
    return Basis.on(Space.earth()).startLevel(8).levels(1).build();
  }
}
