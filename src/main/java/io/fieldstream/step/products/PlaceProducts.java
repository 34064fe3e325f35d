package io.fieldstream.step.products;

import io.fieldstream.avro.ForecastAbove;
import io.fieldstream.avro.PredictionRecord;
import io.fieldstream.config.AreasConfig;
import io.fieldstream.config.Config;
import io.fieldstream.config.Questions;
import io.fieldstream.config.WarningRule;
import io.fieldstream.incident.LimitIncidents;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Moments;
import io.fieldstream.model.engine.Filled;
import io.fieldstream.model.posterior.Figure;
import io.fieldstream.model.posterior.RegionMeans;
import io.fieldstream.output.results.AreaRecords;
import io.fieldstream.output.results.PeriodRecords;
import io.fieldstream.output.results.PlaceAnswers;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.question.band.Bands;
import io.fieldstream.question.period.Books;
import io.fieldstream.question.period.Ledger;
import io.fieldstream.question.period.Subject;
import io.fieldstream.question.period.Sums;
import io.fieldstream.step.task.LayerTraits;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.Shelf;
import io.fieldstream.wire.Lists;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One variable's areas, bands, periods and warnings in one window, where its patches are joined.
 */
final class PlaceProducts {
  private final Config config;
  private final Questions questions;
  private final Occasion occasion;
  private final Memory memory;
  private final String layer;
  private final Quantity quantity;
  private final AskedPlaces.Joined joined;
  private final double[] thresholds;
  private final Ledger ledger;
  private final Recent recent;
  private final AreaRecords records;

  /** {@code measured} is whether the window had any reading. */
  PlaceProducts(
      Config config,
      Occasion occasion,
      Memory memory,
      String layer,
      AskedPlaces.Joined joined,
      boolean measured) {
    this.config = config;
    this.occasion = occasion;
    this.memory = memory;
    this.layer = layer;
    this.joined = joined;
    questions = config.questions();
    quantity = LayerTraits.of(config, layer).quantity();
    thresholds = questions.thresholds(layer);
    ledger = places(measured);
    Optional<Bands> bands = Optional.ofNullable(questions.bands().get(layer));
    int over = questions.warnings(layer).stream().mapToInt(WarningRule::over).max().orElse(1);
    recent = new Recent(config, occasion, shelf("recent"), ledger, over, bands, quantity);
    records = new AreaRecords(config, occasion.label(), layer, recent::band);
  }

  private Shelf shelf(String topic) {
    return new Shelf(memory, topic + "/" + WindowLabel.escape(layer) + "/");
  }

  private Sums sums(long window, double[] position, Figure figure, Transform shape) {
    return Sums.of(window, position, figure, shape, joined.fieldShare(), quantity);
  }

  private Ledger places(boolean measured) {
    Ledger places = new Ledger(joined.persistence().decay());
    for (PlaceAnswers group : joined.at(0).both()) {
      RegionMeans means = group.means();
      for (int i = 0; i < means.count(); i++) {
        if (means.has(i)) {
          Sums sums =
              sums(occasion.window(), group.positions().get(i), means.mean(i), means.shape(i))
                  .noting(measured, means.supported(i));
          places
              .sums()
              .put(
                  group.subject(i),
                  group.kind() == Subject.Kind.POINT
                      ? sums.withReading(means.reading(i), joined.persistence().share())
                      : sums);
        }
      }
    }
    return places;
  }

  /** Gives a point's prediction its chances and its band. */
  void complete(PredictionRecord record, int point) {
    if (joined.at(0).points().means().has(point)) {
      records.complete(record, joined.at(0).points(), point);
    }
  }

  /** The chances for a sensor's forecast. */
  List<ForecastAbove> above(Transform.Estimate reading) {
    Moments value = new Moments(reading.mean(), reading.standardError(), joined.shape());
    return Lists.view(
        thresholds.length,
        j -> new ForecastAbove(thresholds[j], value.above(thresholds[j], quantity)));
  }

  /** The same for a point's. */
  List<ForecastAbove> above(int lead, int point) {
    PlaceAnswers points = joined.at(lead).points();
    return Lists.view(
        points.means().has(point) ? thresholds.length : 0,
        j -> new ForecastAbove(thresholds[j], points.chance(point, j)));
  }

  void addAreas(ResultList results) {
    questions.areas().ifPresent(areas -> records.add(areas, joined.at(0).areas(), results));
  }

  /** Books the window. A period is published once it is settled, or when no window is waiting. */
  void addPeriods(List<Filled> fills, ResultList results) {
    if (questions.periods().isEmpty() || !occasion.label().isFinal()) {
      return;
    }
    Shelf shelf = shelf("periods");
    Books books = new Books(questions.periods().get(), shelf, quantity, thresholds);
    Ledger all = new Ledger(joined.persistence().decay());
    all.sums().putAll(ledger.sums());
    questions
        .areas()
        .filter(unused -> thresholds.length > 0)
        .ifPresent(areas -> addNodes(areas, all));
    List<Books.Amendment> amendments = new ArrayList<>();
    for (Filled fill : fills) {
      Subject sensor = new Subject(Subject.Kind.SENSOR, fill.site().sensor());
      if (fill.window() == occasion.window()) {
        all.sums().put(sensor, sums(fill));
      } else {
        amendments.add(new Books.Amendment(fill.window(), fill.revision(), sensor, sums(fill)));
      }
    }
    books.put(occasion.window(), occasion.revision(), all);
    books.amend(amendments);
    long settled =
        occasion.window() + 1 - (config.following().hindsight() ? Filled.LONGEST_LOOK : 0);
    List<Books.Statement> statements = books.publish(occasion.latest() ? Long.MAX_VALUE : settled);
    books.seal(Math.min(settled, occasion.oldestKept().orElse(settled)));
    for (Books.Statement statement : statements) {
      new PeriodRecords(config, layer, quantity).add(statement, results);
      if (!shelf.isStored()
          && occasion.oldestKept().isEmpty()
          && statement.span().to() <= settled) {
        books.forget(statement.span());
      }
    }
    books.save();
  }

  /** A gap's error starts from the one before, so none of it is its window's alone. */
  private Sums sums(Filled fill) {
    Transform.Estimate reading = fill.reading();
    Figure figure =
        reading == null
            ? new Figure(fill.measured(), fill.doubt(), 0)
            : new Figure(
                reading.mean(),
                fill.doubt(),
                Math.sqrt(
                    Math.max(
                        0,
                        Columns.square(reading.standardError()) - Columns.square(fill.doubt()))));
    return Sums.of(fill.window(), fill.site().position(), figure, joined.shape(), 1, quantity)
        .noting(reading == null, 1);
  }

  /** The share of an area whose mean over a period is above a threshold needs each node's mean. */
  private void addNodes(AreasConfig areas, Ledger all) {
    RegionMeans means = joined.at(0).areas().means();
    int[] starts = areas.filling().starts();
    double[] nowhere = new double[0];
    for (int a : Columns.where(means.count(), means::has)) {
      for (int node = starts[a]; node < starts[a + 1]; node++) {
        all.sums()
            .put(
                Subject.node(areas.areas().get(a).name(), node - starts[a]),
                sums(occasion.window(), nowhere, means.node(node), means.shape(a)));
      }
    }
  }

  /** What a rule, the k-th of the variable's, looks at. An unsupported place is only a guess. */
  Map<Subject, LimitIncidents.Standing> standings(WarningRule rule, int k) {
    Map<Subject, LimitIncidents.Standing> standings = new LinkedHashMap<>();
    Ledger rolling = rule.over() > 1 ? recent.last(rule.over()) : ledger;
    for (PlaceAnswers group : joined.at(rule.ahead()).both()) {
      for (int i : Columns.where(group.means().count(), group.means()::has)) {
        Sums sums = rolling.sums().get(group.subject(i));
        if (sums == null || sums.supported() < 0.5 || 4 * sums.windows() < 3 * rule.over()) {
          continue;
        }
        Moments value = rule.over() > 1 ? sums.value(quantity, quantity.summed()) : group.value(i);
        double above =
            rule.over() > 1
                ? value.above(rule.limit(), Sums.limits(quantity))
                : group.chance(i, thresholds.length + k);
        boolean onLimit = value.deviation() == 0 && value.mean() == rule.limit();
        standings.put(
            group.subject(i),
            new LimitIncidents.Standing(value.mean(), rule.above() || onLimit ? above : 1 - above));
      }
    }
    return standings;
  }
}
