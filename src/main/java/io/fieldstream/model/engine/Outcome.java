package io.fieldstream.model.engine;

import io.fieldstream.faults.Alert;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Site;
import io.fieldstream.model.posterior.Atlas;
import io.fieldstream.model.posterior.Field;
import io.fieldstream.model.posterior.Predictions;
import io.fieldstream.model.posterior.Targets;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * What one window gives for one variable of a lane. Each sample and site is in the outcome of
 * exactly one patch.
 *
 * @param field the window's map, if it has one
 * @param atlas the same and the forecasts' maps, in a form that can be kept
 * @param alerts those that this window raised or cleared
 * @param astray whether some of the background was set aside as implausible
 */
public record Outcome(
    Summary summary,
    Optional<Field> field,
    Atlas atlas,
    Sites sites,
    List<Alert> alerts,
    boolean astray) {

  /**
   * One sample against its neighbours and its site's past.
   *
   * @param expected in the variable's unit; NaN if the others say nothing of it
   * @param flagged whether it is taken for a gross error, or its sensor for faulty
   */
  public record Check(
      Site site,
      long time,
      double value,
      double weight,
      double expected,
      double score,
      boolean flagged) {}

  /** What a site is forecast to read, some windows ahead. */
  public record Ahead(int lead, Site site, Transform.Estimate reading) {}

  /**
   * The results for the patch's own sites.
   *
   * @param fills this window's, and earlier gaps that hindsight has filled again
   * @param unfilled the known sites that had no value, and could not be given one
   */
  public record Sites(
      List<Check> checks,
      List<Filled> fills,
      List<Ahead> forecasts,
      List<Score> scores,
      int unfilled) {
    /** Each site is written once, however many results it has. */
    public void write(Bytes.Writer out) {
      IdentityHashMap<Site, Integer> numbers = new IdentityHashMap<>(2 * fills.size());
      Consumer<Site> name =
          site -> {
            Integer known = numbers.putIfAbsent(site, numbers.size());
            out.putInt(known == null ? -1 : known);
            if (known == null) {
              site.write(out);
            }
          };
      out.putList(
          checks,
          check -> {
            name.accept(check.site);
            out.putLong(check.time).putDouble(check.value).putDouble(check.weight);
            out.putDouble(check.expected).putDouble(check.score).putFlag(check.flagged);
          });
      out.putList(
          fills,
          fill -> {
            name.accept(fill.site());
            fill.writeButSite(out);
          });
      out.putList(
          forecasts,
          ahead -> {
            out.putInt(ahead.lead);
            name.accept(ahead.site);
            Outcome.write(ahead.reading, out);
          });
      out.putList(scores, score -> score.write(out)).putInt(unfilled);
    }

    public static Sites read(Bytes.Reader in) {
      List<Site> known = new ArrayList<>();
      Supplier<Site> site =
          () -> {
            int number = in.getInt();
            if (number < 0) {
              known.add(Site.read(in));
            }
            return known.get(number < 0 ? known.size() - 1 : number);
          };
      return new Sites(
          in.getList(
              () ->
                  new Check(
                      site.get(),
                      in.getLong(),
                      in.getDouble(),
                      in.getDouble(),
                      in.getDouble(),
                      in.getDouble(),
                      in.getFlag())),
          in.getList(() -> Filled.read(in, site.get())),
          in.getList(() -> new Ahead(in.getInt(), site.get(), estimate(in))),
          in.getList(() -> Score.read(in)),
          in.getInt());
    }
  }

  /** The window's predictions at those of some targets that the patch has a say in. */
  public Predictions.Part at(Targets targets) {
    return field
        .filter(unused -> targets.places().count() > 0)
        .map(known -> known.at(targets, atlas.cell()))
        .orElse(Predictions.Part.NONE);
  }

  static void write(Transform.Estimate estimate, Bytes.Writer out) {
    out.putDouble(estimate.mean()).putDouble(estimate.standardError());
    out.putDouble(estimate.lower()).putDouble(estimate.upper());
  }

  static Transform.Estimate estimate(Bytes.Reader in) {
    return new Transform.Estimate(in.getDouble(), in.getDouble(), in.getDouble(), in.getDouble());
  }
}
