package io.fieldstream.config;

import io.fieldstream.basis.Basis;
import io.fieldstream.faults.FaultRules;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.Text;
import io.fieldstream.kriging.Kriging;
import io.fieldstream.kriging.Lambda;
import io.fieldstream.kriging.Places;
import io.fieldstream.kriging.Transform;
import io.fieldstream.kriging.Trend;
import io.fieldstream.space.Space;
import io.fieldstream.window.Windows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What to krige, and where.
 *
 * @param transforms one for each variable; absent where the config does not say
 * @param trend absent if the config does not say
 * @param rules one for each variable
 * @param pointIds the ids of {@code points}
 * @param learns whether the model is the learned one, and not the fixed
 * @param fill whether to publish a value for every known site
 * @param following what is made of the network's course in time
 * @param candidates where a new sensor could stand; none if anywhere
 */
public record FieldConfig(
    Kriging kriging,
    Lambda lambda,
    List<Optional<Transform>> transforms,
    Optional<Trend> trend,
    List<FaultRules> rules,
    List<String> pointIds,
    Places points,
    Optional<Grid> grid,
    boolean residuals,
    boolean excludeFlagged,
    boolean learns,
    boolean fill,
    Following following,
    List<BackgroundConfig> backgrounds,
    NamedPlaces candidates) {
  private static final int MOST_CANDIDATES = 5000;

  static final String KEYS =
      "model lambda trend covariates transform points grid grid-covariates residuals"
          + " exclude-flagged fill grids hindsight forecast scores areas population background"
          + " candidates";

  /** {@code columns} names the position and then the covariates in a table of points. */
  static FieldConfig read(
      Setting section,
      Basis basis,
      List<String> variables,
      List<String> columns,
      InputConfig input,
      List<FaultRules> rules,
      Windows windows) {
    Space space = basis.space();
    Optional<Trend> trend =
        section.get("trend").optional(setting -> setting.choice(Trend.values()));
    Lambda lambda =
        section
            .get("lambda")
            .or(
                Lambda.fit(),
                setting ->
                    setting.text().equals("fit") ? Lambda.fit() : Lambda.fixed(setting.number()));
    boolean learns = learns(section);
    if (learns && !lambda.fitted()) {
      throw section.get("lambda").error("model: learn finds it; remove it, or set model: fixed");
    }
    if (learns && trend.equals(Optional.of(Trend.NONE))) {
      throw section.get("trend").error("model: learn always has a constant");
    }
    if (!learns && section.get("fill").flag(false)) {
      throw section.get("fill").error("needs model: learn, which remembers the sites");
    }
    Following following = Following.read(section, learns, windows, input);
    Setting transform = section.get("transform");
    if (transform.isMap()) {
      InputConfig.requireKnown(transform, variables);
    }
    List<Optional<Transform>> transforms =
        variables.stream()
            .map(
                name ->
                    (transform.isMap() ? transform.get(name) : transform)
                        .optional(setting -> setting.choice(Transform.values())))
            .toList();
    NamedPlaces points = named(section.get("points"), space, columns, input);
    NamedPlaces candidates = named(section.get("candidates"), space, columns, input);
    if (candidates.ids().size() > (learns ? MOST_CANDIDATES : 0)) {
      throw section
          .get("candidates")
          .error(learns ? "give at most " + MOST_CANDIDATES + " places" : "needs model: learn");
    }
    return new FieldConfig(
        new Kriging(basis, trend.orElse(Trend.defaultFor(space.geometry()))),
        lambda,
        transforms,
        trend,
        rules,
        points.ids(),
        points.places(),
        grid(section, basis, columns, input),
        section.get("residuals").flag(false),
        section.get("exclude-flagged").flag(learns),
        learns,
        section.get("fill").flag(false) || following.hindsight(),
        following,
        BackgroundConfig.read(
            section.get("background"), learns, variables, columns.subList(0, space.dimensions())),
        candidates);
  }

  private static NamedPlaces named(
      Setting table, Space space, List<String> columns, InputConfig input) {
    Set<String> ids = new LinkedHashSet<>();
    Places points =
        table.or(
            Places.of(),
            file ->
                places(
                    file,
                    space,
                    columns,
                    List.of("id"),
                    row -> {
                      Optional<String> gap = Tables.gap(row, columns, space.dimensions(), input);
                      if (gap.isPresent()) {
                        throw new InputException(
                            row.origin()
                                + ": "
                                + Text.quote(gap.get())
                                + " has no value, so nothing can be predicted at this point."
                                + " Give it one, or remove the row");
                      }
                      return true;
                    },
                    (row, position) -> {
                      if (!ids.add(Tables.text(row, "id"))) {
                        throw new InputException(
                            row.origin()
                                + ": the id "
                                + Text.quote(Tables.text(row, "id"))
                                + " is given twice");
                      }
                      return true;
                    }));
    return new NamedPlaces(List.copyOf(ids), points);
  }

  static boolean learns(Setting section) {
    return section
        .get("model")
        .or("fixed", model -> model.choice("fixed", "learn"))
        .equals("learn");
  }

  FieldConfig predictingAt(String id, Places point) {
    return new FieldConfig(
        kriging,
        lambda,
        transforms,
        trend,
        rules,
        List.of(id),
        point,
        Optional.empty(),
        false,
        excludeFlagged,
        learns,
        false,
        following,
        backgrounds,
        candidates);
  }

  private static Optional<Grid> grid(
      Setting section, Basis basis, List<String> columns, InputConfig input) {
    Space space = basis.space();
    Setting grid = section.get("grid");
    Setting table = section.get("grid-covariates");
    boolean hasCovariates = columns.size() > space.dimensions();
    if (table.isPresent() && !hasCovariates) {
      throw table.error("needs field.covariates");
    }
    boolean wanted =
        grid.isPresent()
            ? !(grid.items().size() == 1 && grid.items().get(0).text().equals("none"))
            : table.isPresent() || (!section.get("points").isPresent() && !hasCovariates);
    if (!wanted) {
      return Optional.empty();
    }
    if (hasCovariates && !table.isPresent()) {
      throw grid.error(
          "the grid's cells have no covariates. Set field.grid-covariates to a table with the"
              + " columns "
              + String.join(", ", columns)
              + ", or remove the grid");
    }
    Map<List<Double>, double[]> seen = new HashMap<>();
    Set<List<Double>> changing = new HashSet<>();
    Optional<Places> covariates =
        table.optional(
            file ->
                places(
                    file,
                    space,
                    columns,
                    List.of(),
                    row -> Tables.gap(row, columns, space.dimensions(), input).isEmpty(),
                    (row, position) -> {
                      List<Double> place = Arrays.stream(position).boxed().toList();
                      double[] numbers = Tables.numbers(row, columns);
                      double[] first = seen.putIfAbsent(place, numbers);
                      if (first != null && !Arrays.equals(first, numbers)) {
                        changing.add(place);
                      }
                      return first == null;
                    }));
    // Two sensors of a station list may share a position and differ a little.
    if (changing.size() > Math.max(1, seen.size() / 10)) {
      throw table.error(
          changing.size()
              + " of its "
              + seen.size()
              + " places have several rows with different values, but a covariate has one value for"
              + " a place. If they change with time, as a model's do, give the table as"
              + " field.background, and remove the covariate");
    }
    int[] shape =
        grid.or(
            Grid.defaultShape(space),
            setting -> setting.items().stream().mapToInt(Setting::integer).toArray());
    return Optional.of(grid.checked(() -> Grid.of(basis, shape, covariates)));
  }

  private static Places places(
      Setting file,
      Space space,
      List<String> columns,
      List<String> alsoRequired,
      Predicate<Row> isWhole,
      BiPredicate<Row, double[]> keep) {
    List<double[]> rows = new ArrayList<>();
    int dimensions = space.dimensions();
    RowReader.forEach(
        file.file(),
        Expectation.of(Stream.concat(alsoRequired.stream(), columns.stream()).toList()),
        row -> {
          if (!isWhole.test(row)) {
            return;
          }
          double[] numbers = Tables.numbers(row, columns);
          double[] position = Arrays.copyOf(numbers, dimensions);
          if (!space.isPossible(position)) {
            throw new InputException(
                row.origin()
                    + ": "
                    + Arrays.toString(position)
                    + " is no possible position; longitude comes first");
          }
          if (keep.test(row, position)) {
            rows.add(numbers);
          }
        });
    if (rows.isEmpty()) {
      throw file.error("the table has no rows with every value");
    }
    double[] positions =
        rows.stream().flatMapToDouble(row -> Arrays.stream(row, 0, dimensions)).toArray();
    return new Places(
        rows.size(),
        positions,
        rows.stream().flatMapToDouble(row -> Arrays.stream(row, dimensions, row.length)).toArray());
  }
}
