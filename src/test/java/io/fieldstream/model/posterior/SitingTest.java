package io.fieldstream.model.posterior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.kriging.Places;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;
import io.fieldstream.linalg.Dense;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Scale;
import io.fieldstream.model.Site;
import io.fieldstream.model.patch.Cell;
import io.fieldstream.model.spatial.Kriged;
import io.fieldstream.model.spatial.Weights;
import io.fieldstream.space.Geometry;
import io.fieldstream.space.Space;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The advice on siting, against maps that are solved afresh with and without its sensors. */
class SitingTest {
  private static final Space SQUARE =
      Space.of(Geometry.RECTANGLE, new double[] {0, 2}, new double[] {0, 2});
  private static final Weights WEIGHTS =
      new Weights(0, 3, new double[] {0.2, -0.9, -1.1, -2, 0.5, -0.3}, new double[36]);

  private final Random random = new Random(1);
  private final List<Site> sites = scattered("s", 20);
  private final List<Site> candidates = scattered("c", 15);
  private final Places targets = Site.places(scattered("t", 60));
  private final double[] weights = random.doubles(60).toArray();

  private List<Site> scattered(String prefix, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> new Site(prefix + i, random.doubles(2, 0, 2).toArray(), new double[0]))
        .toList();
  }

  private static Chart chart(List<Site> some) {
    return new Chart(
        new Ground(SQUARE, false, some),
        List.of(),
        WEIGHTS,
        Columns.filled(some.size(), 1),
        new BitSet());
  }

  private double error(List<Site> some) {
    Chart chart = chart(some);
    double[] variances =
        Kriged.weights(
                chart.fit(),
                chart.arrangement().frame().locate(targets),
                chart.ground().terms().columns(targets))
            .variances();
    return Math.sqrt(Dense.dot(variances, 0, weights, 0, weights.length));
  }

  private Siting siting(Set<String> kept) {
    Posterior posterior =
        new Posterior(
            chart(sites),
            new Scale(Quantity.PLAIN, Transform.NONE),
            0,
            new double[1][sites.size()],
            Gaps.NONE,
            3);
    return Siting.of(
            List.of(new Atlas(Cell.everywhere(2), new TreeMap<>(Map.of(0, posterior)))),
            new Siting.Question(
                new Targets(SQUARE, targets, List.of()),
                weights,
                new Targets(SQUARE, Site.places(candidates), List.of()),
                kept,
                4))
        .orElseThrow();
  }

  private static List<Site> with(List<Site> some, Site more) {
    return Stream.concat(some.stream(), Stream.of(more)).toList();
  }

  private static List<Site> without(List<Site> some, Site gone) {
    return some.stream().filter(site -> !site.sensor().equals(gone.sensor())).toList();
  }

  @Test
  void eachPickIsTheBestGivenThoseBeforeAndGainsWhatIsSaid() {
    List<Site> network = sites;
    List<Siting.Pick> picks = siting(Set.of()).next();
    assertThat(picks).hasSize(4);
    for (Siting.Pick pick : picks) {
      List<Site> before = network;
      network = with(before, candidates.get(pick.candidate()));
      assertThat(error(network))
          .isEqualTo(
              candidates.stream().mapToDouble(one -> error(with(before, one))).min().orElseThrow());
      assertThat(pick.change()).isCloseTo(error(network) / error(sites) - 1, within(1e-4));
    }
  }

  @Test
  void eachSpareIsTheLeastMissedAndCostsWhatIsSaid() {
    List<Site> network = sites;
    List<Siting.Spare> spares = siting(Set.of()).spare();
    assertThat(spares).hasSize(4);
    for (Siting.Spare spare : spares) {
      List<Site> before = network;
      network = without(before, spare.site());
      assertThat(error(network))
          .isEqualTo(
              before.stream().mapToDouble(one -> error(without(before, one))).min().orElseThrow());
      assertThat(spare.change()).isCloseTo(error(network) / error(sites) - 1, within(1e-4));
    }
    String first = spares.get(0).site().sensor();
    assertThat(siting(Set.of(first)).spare())
        .noneMatch(spare -> spare.site().sensor().equals(first));
  }
}
