package io.fieldstream.output.results;

import io.fieldstream.avro.FitRecord;
import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.kriging.Fit;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.engine.Summary;
import io.fieldstream.model.posterior.Shape;
import io.fieldstream.space.Space;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;

/** Makes the record of a layer's fit, under either model. */
public final class FitRecords {
  /** A lesser stretch is not worth a sentence. */
  private static final double NOTABLE_STRETCH = 1.3;

  /** Lines through the compass, counter-clockwise from east in steps of 45 degrees. */
  private static final List<String> LINES =
      List.of(
          "east to west", "north-east to south-west", "north to south", "north-west to south-east");

  private FitRecords() {}

  /** The record of a fit that could not be computed at all. */
  public static Result failed(Config config, WindowLabel label, String layer, String cause) {
    FitRecord record = blank(config, label, layer, "failed", Transform.NONE);
    record.setFailure(cause);
    record.setDescription("The fit failed: " + cause);
    return result(label, record);
  }

  public static Result fixed(Config config, WindowLabel label, Layer layer, Fit fit, int excluded) {
    FitRecord record =
        blank(config, label, layer.name(), fit.status().toString(), layer.transform());
    record.setN(layer.samples().count() - excluded);
    record.setUnusable(layer.unusable());
    record.setExcluded(excluded);
    record.setDescription(fit.status().advice());
    fit.field()
        .ifPresent(
            kriged -> {
              record.setLambda(kriged.lambda());
              record.setSigma2(kriged.sigma2());
              record.setTau(kriged.tau());
              kriged.logLikelihood().ifPresent(record::setLogLikelihood);
              record.setEffectiveDf(kriged.leaveOneOut().effectiveDf());
              record.setTrend(Lists.of(kriged.trend()));
              record.setLooRmse(kriged.leaveOneOut().rootMeanSquareError());
              record.setLooCoverage(kriged.leaveOneOut().coverage());
            });
    return result(label, record);
  }

  public static Result learned(
      Config config, WindowLabel label, String layer, Summary report, long unusable, int unfilled) {
    Shape shape = report.shape();
    FitRecord record = blank(config, label, layer, report.status().toString(), shape.transform());
    record.setN(report.samples());
    record.setUnusable(unusable);
    record.setUnfilled(unfilled);
    record.setExcluded(report.excluded());
    record.setDescription(report.status().advice());
    if (report.hasField()) {
      record.setBasis(shape.levels().length + " learned levels");
      record.setLambda(shape.sigma2() > 0 ? shape.tau() * shape.tau() / shape.sigma2() : 0);
      record.setSigma2(shape.sigma2());
      record.setTau(shape.tau());
      record.setEffectiveDf(report.effectiveDf());
      record.setTrend(Lists.of(shape.trend()));
      record.setLooRmse(report.looRmse());
      record.setLooCoverage(report.looCoverage());
      record.setRange(shape.range());
      record.setStretch(shape.stretch());
      record.setDirection(hundredths(shape.direction()));
      record.setNoiseShare(shape.noiseShare());
      record.setLevels(Lists.of(shape.levels()));
      record.setPatches(report.patches());
      record.setRemembered(report.remembered());
      report.logLikelihood().ifPresent(record::setLogLikelihood);
      if (report.samples() + report.excluded() == 0) {
        record.setStatus("no-readings");
        record.setDescription(
            "No sensor reported. The map and the fills are carried forward from earlier windows,"
                + " and their errors say how far to trust them.");
      } else if (report.status().advice().isEmpty()) {
        record.setDescription(describe(config.space(), report));
      }
    }
    return result(label, record);
  }

  /**
   * Says in a learned fit's record what its background did.
   *
   * @param patches for each, the coefficient and the share of its sites that the background had; or
   *     nothing if it was mapped without
   * @param astray whether some of it was set aside as implausible
   */
  public static void addBackground(Result fit, List<List<Double>> patches, boolean astray) {
    FitRecord record = (FitRecord) fit.value();
    double cover =
        patches.stream().mapToDouble(one -> one.isEmpty() ? 0 : one.get(1)).sum() / patches.size();
    patches.stream()
        .filter(one -> !one.isEmpty())
        .mapToDouble(one -> one.get(0))
        .average()
        .ifPresent(record::setBackgroundCoefficient);
    record.setBackground(
        astray ? "implausible" : cover == 0 ? "missing" : cover < 1 ? "partial" : "used");
    Double coefficient = record.getBackgroundCoefficient();
    record.setDescription(
        record.getDescription()
            + (astray
                ? " The background for this window or for a forecast is far from the scale that it"
                    + " had, and was set aside. Check its unit."
                : coefficient == null
                    ? " The background lacks this window, or nearly all the sensors' places, so the"
                        + " map is from the sensors alone."
                    : coefficient == 0
                        ? " The background tells nothing that the sensors do not."
                        : " The map follows the background with a coefficient of "
                            + rounded(coefficient)
                            + ".")
            + (cover > 0 && cover < 1
                ? " It has "
                    + (int) (100 * cover)
                    + "% of the sensors' places, and where it has none the map is from the sensors"
                    + " alone."
                : ""));
  }

  /**
   * A line's angle to a hundredth of a degree, under 180. The last digits of a source's angle, and
   * so its side of 0, depend on the order in which the covariances were summed.
   */
  static double hundredths(double degrees) {
    return Math.floorMod(Math.round(100 * degrees), 18_000) / 100.0;
  }

  private static String describe(Space space, Summary report) {
    Shape shape = report.shape();
    boolean inKm = space.onGlobe() && space.toString().endsWith(" " + Space.EARTH_RADIUS_KM);
    String line =
        space.onGlobe()
            ? "from " + LINES.get((int) Math.round(shape.direction() / 45) % LINES.size())
            : "at " + Math.round(shape.direction()) + " degrees to the first axis";
    return (report.remembered() > 0 ? "Departures from each site's habit" : "Values")
        + " are related over about "
        + rounded(shape.range())
        + (inKm ? " km" : "")
        + (shape.stretch() < NOTABLE_STRETCH
            ? ""
            : ", and " + rounded(shape.stretch()) + " times as far " + line + " as across")
        + ". "
        + Math.round(100 * shape.noiseShare())
        + "% of the variance is noise."
        + (shape.transform() == Transform.NONE
            ? ""
            : " Fitted on the "
                + (shape.transform() == Transform.LOG ? "logarithm." : "square root."));
  }

  private static String rounded(double number) {
    return BigDecimal.valueOf(number)
        .round(new MathContext(2))
        .stripTrailingZeros()
        .toPlainString();
  }

  private static FitRecord blank(
      Config config, WindowLabel label, String layer, String status, Transform transform) {
    boolean learns = config.field().filter(FieldConfig::learns).isPresent();
    FitRecord record = new FitRecord();
    record.setWindowStart(label.start());
    record.setWindowEnd(label.end());
    record.setFinal$(label.isFinal());
    record.setVariable(layer);
    record.setStatus(status);
    record.setTransform(transform.name().toLowerCase(Locale.ROOT));
    record.setModel(learns ? "learn" : "fixed");
    record.setBasis(
        config.basis().filter(basis -> !learns).map(basis -> basis.basis().toString()).orElse(""));
    return record;
  }

  private static Result result(WindowLabel label, FitRecord record) {
    return new Result(Output.FITS, label.key(record.getVariable()), record);
  }
}
