package io.fieldstream.config;

import io.fieldstream.basis.Basis;
import io.fieldstream.basis.BasisBuilder;
import io.fieldstream.basis.BasisFunction;
import io.fieldstream.basis.Shape;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.space.Space;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The basis, built and ready. */
public record BasisConfig(Basis basis, boolean emit) {
  private static final String KEYS =
      "levels nodes start-level buffer a-weight a-weight-file stencil nu alpha shape function"
          + " overlap scale normalize";

  static BasisConfig read(Setting section, Space space, boolean toFit) {
    section.allow(KEYS + " emit");
    section.atMostOne("a-weight", "a-weight-file", "stencil");
    section.atMostOne("nu", "alpha");
    BasisBuilder builder = Basis.on(space);
    // A list for each level says how many levels there are.
    Stream.of("alpha", "a-weight")
        .map(key -> section.get(key).items().size())
        .filter(count -> count > 1)
        .forEach(builder::levels);
    section.get("levels").ifPresent(value -> builder.levels(value.integer()));
    section.get("nodes").ifPresent(value -> builder.nodes(value.integer()));
    section.get("start-level").ifPresent(value -> builder.startLevel(value.integer()));
    section.get("buffer").ifPresent(value -> builder.buffer(value.integer()));
    section.get("a-weight").ifPresent(value -> builder.aWeight(value.numbers()));
    double[][] byNode =
        section.get("a-weight-file").or(new double[0][], BasisConfig::weightsByNode);
    builder.aWeightByNode(byNode);
    section.get("stencil").ifPresent(value -> builder.stencil(value.matrix()));
    section.get("nu").ifPresent(value -> builder.nu(value.number()));
    section.get("alpha").ifPresent(value -> builder.alpha(value.numbers()));
    section.get("overlap").ifPresent(value -> builder.overlap(value.number()));
    section.get("scale").ifPresent(value -> builder.scale(value.matrix()));
    Shape shape = section.get("shape").or(Shape.RADIAL, value -> value.choice(Shape.values()));
    String function =
        section.get("function").or("wendland", value -> value.choice("wendland", "triweight"));
    boolean normalize = section.get("normalize").flag(true);
    builder
        .shape(shape)
        .function(function.equals("wendland") ? BasisFunction.WENDLAND : BasisFunction.TRIWEIGHT)
        .normalize(normalize);
    Basis basis = section.checked(toFit ? builder::buildToFit : builder::build);
    return new BasisConfig(basis, section.get("emit").flag(false));
  }

  /** A basis that takes no time to build, for the learned model, which has levels of its own. */
  static BasisConfig unused(Space space) {
    return new BasisConfig(Basis.on(space).levels(1).normalize(false).build(), false);
  }

  private static double[][] weightsByNode(Setting file) {
    NavigableMap<Double, NavigableMap<Double, Double>> levels = new TreeMap<>();
    RowReader.forEach(
        file.file(),
        Expectation.of(List.of("level", "node", "a")),
        row -> {
          double[] cells = Tables.numbers(row, List.of("level", "node", "a"));
          if (levels.computeIfAbsent(cells[0], level -> new TreeMap<>()).put(cells[1], cells[2])
              != null) {
            throw new InputException(row.origin() + ": this node is given twice");
          }
        });
    if (!isCount(levels.navigableKeySet())
        || !levels.values().stream().allMatch(nodes -> isCount(nodes.navigableKeySet()))) {
      throw file.error("levels, and the nodes of each, must count from 0 without a gap");
    }
    return levels.values().stream()
        .map(nodes -> nodes.values().stream().mapToDouble(Double::doubleValue).toArray())
        .toArray(double[][]::new);
  }

  private static boolean isCount(NavigableSet<Double> keys) {
    return !keys.isEmpty()
        && IntStream.range(0, keys.size()).allMatch(i -> keys.contains((double) i));
  }
}
