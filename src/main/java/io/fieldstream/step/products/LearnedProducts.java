package io.fieldstream.step.products;

import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.config.WarningRule;
import io.fieldstream.incident.LimitIncidents;
import io.fieldstream.kriging.FitStatus;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Site;
import io.fieldstream.model.engine.MapShare;
import io.fieldstream.model.engine.Outcome;
import io.fieldstream.model.engine.Summary;
import io.fieldstream.model.posterior.Predictions;
import io.fieldstream.model.posterior.Targets;
import io.fieldstream.output.results.FieldRecords;
import io.fieldstream.output.results.FitRecords;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.output.results.SiteRecords;
import io.fieldstream.step.task.LayerTraits;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.stored.Learned;
import io.fieldstream.stored.LearnedLayer;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Stored;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The learned model's products, each a pure function of a window's outcomes. {@link #share} makes a
 * patch's part of them, where the patch was fitted, and {@link #join} makes records of all the
 * parts. A new product needs a part in the one and its records in the other, and nothing of the
 * engine.
 */
public final class LearnedProducts {
  /** A share's lists of predictions: the points, the grid, and then the points at each lead. */
  private static final int POINTS = 0;

  private static final int GRID = 1;
  private static final int AHEAD = 2;

  private final Config config;
  private final FieldConfig field;
  private final Targets points;
  private final Optional<Targets> grid;
  private final AskedPlaces asked;

  public LearnedProducts(Config config) {
    this.config = config;
    field = config.field().orElseThrow();
    points = new Targets(config.space(), field.points(), field.pointIds());
    grid = field.grid().map(cells -> new Targets(config.space(), cells.places(), List.of()));
    asked = new AskedPlaces(config, points);
  }

  public LearnedLayer share(
      Occasion occasion, Memory memory, String layer, Outcome outcome, long unusable) {
    List<Predictions.Part> parts = new ArrayList<>();
    parts.add(outcome.at(points));
    parts.add(
        grid.filter(unused -> occasion.drawsGrid()).map(outcome::at).orElse(Predictions.Part.NONE));
    field.following().leads().forEach(lead -> parts.add(outcome.atlas().at(points, lead)));
    Bytes.Writer share = new Bytes.Writer();
    new MapShare(outcome.atlas().cell().name(), outcome.summary(), parts).write(share);
    if (asked.concern(layer)) {
      asked.share(memory, layer, outcome, share);
    }
    boolean periods =
        config.questions().periods().isPresent() && !config.input().sensor().isEmpty();
    boolean measured = config.variables().contains(layer);
    Outcome.Sites all = outcome.sites();
    Bytes.Writer sites = new Bytes.Writer();
    new Outcome.Sites(
            measured && field.residuals() ? all.checks() : List.of(),
            measured && (field.fill() || periods) ? all.fills() : List.of(),
            all.forecasts(),
            measured && field.following().scores() ? all.scores() : List.of(),
            measured && field.fill() ? all.unfilled() : 0)
        .write(sites);
    return new LearnedLayer(
        layer,
        share.toBuffer(),
        unusable,
        sites.toBuffer(),
        outcome
            .field()
            .map(map -> map.posterior().backdrop())
            .map(used -> List.of(used.coefficient(), used.cover()))
            .orElse(List.of()),
        outcome.astray());
  }

  /** Makes a layer's records from its patches' parts. */
  public void join(
      Occasion occasion,
      Memory memory,
      String layer,
      List<LearnedLayer> parts,
      ResultList results) {
    Quantity quantity = LayerTraits.of(config, layer).quantity();
    List<Bytes.Reader> written =
        parts.stream().map(part -> new Bytes.Reader(part.getShare())).toList();
    List<MapShare> shares = written.stream().map(MapShare::read).toList();
    List<Outcome.Sites> sites =
        parts.stream()
            .map(LearnedLayer::getSites)
            .filter(ByteBuffer::hasRemaining)
            .map(bytes -> Outcome.Sites.read(new Bytes.Reader(bytes)))
            .toList();
    Summary summary = MapShare.summary(shares);
    boolean backed = config.hasBackground(layer);
    Result fit =
        FitRecords.learned(
            config,
            occasion.label(),
            layer,
            summary,
            parts.stream().mapToLong(LearnedLayer::getUnusable).sum(),
            sites.stream().mapToInt(Outcome.Sites::unfilled).sum());
    if (backed && summary.hasField() && summary.status() != FitStatus.CONSTANT) {
      FitRecords.addBackground(
          fit,
          parts.stream().map(LearnedLayer::getBackground).toList(),
          parts.stream().anyMatch(LearnedLayer::getAstray));
    }
    results.add(fit);
    Optional<PlaceProducts> places =
        Optional.of(layer)
            .filter(asked::concern)
            .map(
                unused ->
                    new PlaceProducts(
                        config,
                        occasion,
                        memory,
                        layer,
                        asked.join(layer, quantity, written),
                        summary.samples() > 0));
    FieldRecords maps = new FieldRecords(config, occasion.label(), layer);
    Predictions atPoints = MapShare.blend(shares, POINTS, points, quantity);
    maps.addPoints(
        Optional.of(FieldRecords.Predicted.of(atPoints)).filter(unused -> summary.hasField()),
        (record, point) -> {
          record.setBackground(backed ? atPoints.isBacked(point) : null);
          places.ifPresent(known -> known.complete(record, point));
        },
        results);
    if (summary.hasField() && occasion.drawsGrid() && grid.isPresent()) {
      maps.addGrid(
          field.grid().orElseThrow(),
          FieldRecords.Predicted.of(MapShare.blend(shares, GRID, grid.get(), quantity)),
          true,
          results);
    }
    SiteRecords records = new SiteRecords(config, occasion.label(), layer);
    for (Outcome.Sites own : sites) {
      records.addResiduals(own.checks().size(), own.checks()::get, results);
      results.checks().computeIfAbsent(layer, unused -> new ArrayList<>()).addAll(own.checks());
      records.addFills(occasion.window(), field.fill() ? own.fills() : List.of(), results);
      records.addForecasts(
          occasion.window(),
          own.forecasts(),
          false,
          i -> places.map(known -> known.above(own.forecasts().get(i).reading())).orElse(List.of()),
          results);
    }
    List<Integer> leads = field.following().leads();
    for (int k = 0; k < leads.size() && points.places().count() > 0; k++) {
      Predictions ahead = MapShare.blend(shares, AHEAD + k, points, quantity);
      int lead = leads.get(k);
      int[] mapped = Columns.where(ahead.count(), ahead::has);
      records.addForecasts(
          occasion.window(),
          Arrays.stream(mapped)
              .mapToObj(
                  i ->
                      new Outcome.Ahead(
                          lead,
                          new Site(points.ids().get(i), points.places().position(i), new double[0]),
                          ahead.reading(i)))
              .toList(),
          true,
          i -> places.map(known -> known.above(lead, mapped[i])).orElse(List.of()),
          results);
    }
    places.ifPresent(
        known -> {
          known.addAreas(results);
          known.addPeriods(sites.stream().flatMap(own -> own.fills().stream()).toList(), results);
        });
    if (occasion.learns() && Output.of(config).contains(Output.INCIDENTS)) {
      warn(occasion, memory.section("warnings").section(layer), layer, places, results);
    }
    if (occasion.learns() && field.following().scores()) {
      new RunningScores(config, memory.section("scores").section(layer), layer)
          .add(occasion, sites.stream().flatMap(own -> own.scores().stream()).toList(), results);
    }
  }

  private void warn(
      Occasion occasion,
      Memory memory,
      String layer,
      Optional<PlaceProducts> places,
      ResultList results) {
    Map<String, Learned> before = memory.all(Learned.class);
    Map<String, Learned> after = new TreeMap<>();
    List<WarningRule> rules = config.questions().warnings(layer);
    for (int k = 0; k < rules.size(); k++) {
      WarningRule rule = rules.get(k);
      Learned state = before.remove(rule.name());
      LimitIncidents incidents =
          new LimitIncidents(
              config,
              occasion.window(),
              state == null ? new byte[0] : Stored.bytes(state.getContent()));
      results
          .warnings()
          .addAll(incidents.take(rule, places.orElseThrow().standings(rule, k), asked.neighbours));
      after.put(rule.name(), new Learned(ByteBuffer.wrap(incidents.state())));
    }
    for (Learned gone : before.values()) {
      results
          .warnings()
          .addAll(
              new LimitIncidents(config, occasion.window(), Stored.bytes(gone.getContent()))
                  .withdraw());
    }
    memory.replaceAll(after);
  }
}
