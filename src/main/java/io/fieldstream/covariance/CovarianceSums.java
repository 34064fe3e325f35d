package io.fieldstream.covariance;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/** The sums behind every kernel's matrices, for some samples and some pairs. Immutable. */
public final class CovarianceSums {
  private final double[] reference;

  /** Each sample paired with itself, then each kernel's pairs of two samples. */
  private final List<PairSums> sums;

  private final List<Kernel> kernels;

  CovarianceSums(List<Kernel> kernels, double[] reference, List<PairSums> sums) {
    this.kernels = kernels;
    this.reference = reference;
    this.sums = sums;
  }

  /** Restores what {@link #toArray} returned. */
  public static CovarianceSums fromArray(List<Kernel> kernels, int variables, double[] numbers) {
    int length = PairSums.length(variables);
    if (numbers.length != variables + (kernels.size() + 1) * length) {
      throw new IllegalArgumentException("these sums are for other kernels or variables");
    }
    List<PairSums> sums = new ArrayList<>();
    for (int at = variables; at < numbers.length; at += length) {
      PairSums part = new PairSums(variables);
      System.arraycopy(numbers, at, part.numbers, 0, length);
      sums.add(part);
    }
    return new CovarianceSums(List.copyOf(kernels), Arrays.copyOf(numbers, variables), sums);
  }

  /** All the numbers, to store or send. */
  public double[] toArray() {
    return DoubleStream.concat(
            Arrays.stream(reference),
            sums.stream().flatMapToDouble(part -> Arrays.stream(part.numbers)))
        .toArray();
  }

  public long n() {
    return Math.round(sums.get(0).weight());
  }

  public List<Kernel> kernels() {
    return kernels;
  }

  /** The sums of both sets, which must share no sample and no pair. */
  public CovarianceSums combine(CovarianceSums other) {
    if (!kernels.equals(other.kernels) || reference.length != other.reference.length) {
      throw new IllegalArgumentException("these sums are for other kernels or variables");
    }
    double[] common = n() >= other.n() ? reference : other.reference;
    List<PairSums> combined = new ArrayList<>();
    for (int k = 0; k < sums.size(); k++) {
      PairSums total = about(k, common);
      total.add(other.sums.get(k), other.shiftTo(common));
      combined.add(total);
    }
    return new CovarianceSums(kernels, common, combined);
  }

  public double[] mean() {
    if (n() == 0) {
      throw new IllegalStateException("there are no samples");
    }
    double[] mean = new double[reference.length];
    Arrays.setAll(mean, i -> reference[i] + sums.get(0).first(i) / sums.get(0).weight());
    return mean;
  }

  /** The ordinary sample covariance, with divisor n - 1; zero for one sample. */
  public DMatrixRMaj covariance() {
    return matrix(centred(sums.get(0))::product, Math.max(1, n() - 1.0));
  }

  /** The matrices of one kernel, by its index. */
  public KernelCovariance result(int kernel) {
    double[] mean = mean();
    double n = sums.get(0).weight();
    double[] none = new double[mean.length];
    PairSums between = about(kernel + 1, reference);
    PairSums all = about(kernel + 1, reference);
    if (kernels.get(kernel).weight(0) > 0) {
      all.add(sums.get(0), none);
    }
    PairSums centred = centred(all);
    PairSums uncentred = new PairSums(mean.length);
    uncentred.add(all, reference);
    // A mean square cannot be negative, though its rounding error can.
    Entries differences =
        (i, j) ->
            i == j
                ? Math.max(0, between.halfSquaredDifference(i, i))
                : between.halfSquaredDifference(i, j);
    return new KernelCovariance(
        n(),
        all.weight(),
        mean,
        matrix(centred::product, n),
        matrix(uncentred::product, n),
        matrix(differences, n / 2),
        all.squaredWeight() > 0
            ? matrix(centred::product, Math.sqrt(n * all.squaredWeight()))
            : null,
        between.weight() > 0 ? matrix(differences, between.weight()) : null);
  }

  private PairSums centred(PairSums source) {
    double[] shift = new double[reference.length];
    Arrays.setAll(shift, i -> -sums.get(0).first(i) / sums.get(0).weight());
    PairSums result = new PairSums(shift.length);
    result.add(source, shift);
    return result;
  }

  private PairSums about(int index, double[] newReference) {
    PairSums result = new PairSums(reference.length);
    result.add(sums.get(index), shiftTo(newReference));
    return result;
  }

  private double[] shiftTo(double[] newReference) {
    return IntStream.range(0, reference.length)
        .mapToDouble(i -> reference[i] - newReference[i])
        .toArray();
  }

  private interface Entries {
    double at(int row, int column);
  }

  private DMatrixRMaj matrix(Entries entries, double divisor) {
    int size = reference.length;
    DMatrixRMaj matrix = new DMatrixRMaj(size, size);
    Arrays.setAll(matrix.data, e -> entries.at(e / size, e % size) / divisor);
    return matrix;
  }
}
