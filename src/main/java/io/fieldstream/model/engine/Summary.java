package io.fieldstream.model.engine;

import io.fieldstream.kriging.FitStatus;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.posterior.Shape;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;

/** What the model made of a window. {@link io.fieldstream.learn.Report} explains the fields. */
public record Summary(
    FitStatus status,
    int samples,
    int excluded,
    int patches,
    int remembered,
    double effectiveDf,
    double looRmse,
    double looCoverage,
    OptionalDouble logLikelihood,
    Shape shape) {

  static Summary none(int samples) {
    return new Summary(
        FitStatus.TOO_FEW_SAMPLES, samples, 0, 1, 0, 0, 0, 0, OptionalDouble.empty(), Shape.NONE);
  }

  /** Whether there is a map. */
  public boolean hasField() {
    return status != FitStatus.TOO_FEW_SAMPLES;
  }

  /**
   * That of several patches: counts are totals, errors are means, and the shape is the median one.
   */
  public static Summary combine(List<Summary> all) {
    List<Summary> fitted =
        all.stream()
            .filter(Summary::hasField)
            .sorted(Comparator.comparingDouble(one -> one.shape.range()))
            .toList();
    int samples = all.stream().mapToInt(Summary::samples).sum();
    if (fitted.isEmpty()) {
      return none(samples);
    }
    List<Summary> varying =
        fitted.stream().filter(one -> one.status != FitStatus.CONSTANT).toList();
    Summary typical = varying.isEmpty() ? fitted.get(0) : varying.get(varying.size() / 2);
    return new Summary(
        varying.stream().anyMatch(one -> one.status == FitStatus.OK)
            ? FitStatus.OK
            : typical.status,
        samples,
        all.stream().mapToInt(Summary::excluded).sum(),
        all.size(),
        all.stream().mapToInt(Summary::remembered).sum(),
        all.stream().mapToDouble(Summary::effectiveDf).sum(),
        Math.sqrt(mean(fitted, one -> one.looRmse * one.looRmse)),
        mean(fitted, Summary::looCoverage),
        all.size() == 1 ? typical.logLikelihood : OptionalDouble.empty(),
        typical.shape);
  }

  private static double mean(List<Summary> all, ToDoubleFunction<Summary> figure) {
    return all.stream().mapToDouble(one -> one.samples * figure.applyAsDouble(one)).sum()
        / Math.max(1, all.stream().mapToInt(Summary::samples).sum());
  }

  public void write(Bytes.Writer out) {
    out.putText(status.name()).putInt(samples).putInt(excluded).putInt(patches).putInt(remembered);
    out.putDouble(effectiveDf).putDouble(looRmse).putDouble(looCoverage);
    out.putDoubles(logLikelihood.stream().toArray());
    shape.write(out);
  }

  public static Summary read(Bytes.Reader in) {
    return new Summary(
        FitStatus.valueOf(in.getText()),
        in.getInt(),
        in.getInt(),
        in.getInt(),
        in.getInt(),
        in.getDouble(),
        in.getDouble(),
        in.getDouble(),
        Arrays.stream(in.getDoubles()).findFirst(),
        Shape.read(in));
  }
}
