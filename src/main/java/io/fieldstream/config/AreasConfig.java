package io.fieldstream.config;

import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.Text;
import io.fieldstream.kriging.Places;
import io.fieldstream.question.area.Area;
import io.fieldstream.question.area.AreaFile;
import io.fieldstream.question.area.Filling;
import io.fieldstream.question.area.PopulationRaster;
import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * The areas whose means are wanted.
 *
 * @param nodes the filling's nodes, with their covariates
 * @param people how many each node stands for; none if there is no population
 */
public record AreasConfig(Filling filling, Places nodes, double[] people) {
  private static final List<String> COUNTS =
      List.of("people", "population", "pop", "count", "inhabitants", "residents");

  /** {@code axes} names the position's columns in a table. */
  static AreasConfig read(Setting field, Config config, List<String> axes) {
    Setting areas = field.get("areas");
    Space space = config.space();
    if (space.dimensions() != 2) {
      throw areas.error("needs a space of two dimensions");
    }
    Optional<Grid> grid = config.field().orElseThrow().grid();
    if (!config.covariates().isEmpty() && grid.isEmpty()) {
      throw areas.error("the places in an area have no covariates. Set field.grid-covariates");
    }
    Setting file = areas.isMap() ? areas.allow("file name").get("file") : areas;
    String property = areas.isMap() ? areas.get("name").or("", Setting::text) : "";
    Filling filling = Filling.of(AreaFile.read(file.file(), property, space), space);
    Places bare = new Places(filling.shares().length, filling.positions(), new double[0]);
    double[] covariates =
        config.covariates().isEmpty()
            ? new double[0]
            : IntStream.range(0, bare.count())
                .mapToObj(node -> grid.orElseThrow().covariatesAt(space, bare.position(node)))
                .flatMapToDouble(Arrays::stream)
                .toArray();
    return new AreasConfig(
        filling,
        new Places(bare.count(), bare.positions(), covariates),
        field.get("population").or(new double[0], table -> people(table, filling, space, axes)));
  }

  private static double[] people(Setting table, Filling filling, Space space, List<String> axes) {
    double[] people =
        filling.people(
            PopulationRaster.is(table.file())
                ? PopulationRaster.homes(table.file(), filling.areas(), space)
                : homes(table, space, axes));
    if (Arrays.stream(people).sum() == 0) {
      throw table.error("nobody in the file lives in any of the areas; check its positions");
    }
    return people;
  }

  private static List<double[]> homes(Setting table, Space space, List<String> axes) {
    List<double[]> homes = new ArrayList<>();
    RowReader.forEach(
        table.file(),
        Expectation.of(axes),
        row -> {
          double[] position = Tables.numbers(row, axes);
          double count = Tables.numbers(row, List.of(counting(row, axes)))[0];
          if (count < 0 || !space.isPossible(position)) {
            throw new InputException(
                row.origin()
                    + (count < 0
                        ? ": a count of people cannot be negative"
                        : ": "
                            + Arrays.toString(position)
                            + " is no possible position; longitude comes first"));
          }
          space.normalize(position);
          homes.add(new double[] {position[0], position[1], count});
        });
    return homes;
  }

  private static String counting(Row row, List<String> axes) {
    List<String> others =
        row.names().stream().filter(name -> Text.indexOf(name, axes) < 0).toList();
    return others.size() == 1
        ? others.get(0)
        : COUNTS.stream()
            .filter(name -> Text.indexOf(name, others) >= 0)
            .findFirst()
            .orElse(COUNTS.get(0));
  }

  public List<Area> areas() {
    return filling.areas();
  }

  /** How many people live in an area, if that is known. */
  public OptionalDouble population(int area) {
    return people.length == 0
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            Arrays.stream(people, filling.starts()[area], filling.starts()[area + 1]).sum());
  }
}
