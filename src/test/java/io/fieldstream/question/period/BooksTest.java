package io.fieldstream.question.period;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Moments;
import io.fieldstream.model.engine.Archive;
import io.fieldstream.model.posterior.Figure;
import io.fieldstream.window.Windows;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BooksTest {
  private static final Windows HOURS = new Windows.Fixed(3_600_000, 3_600_000);
  private static final Subject PLACE = new Subject(Subject.Kind.POINT, "p");
  private static final Periods BERLIN =
      new Periods(
          Stream.of("1d", "1w", "1mo", "1y").map(Size::parse).toList(),
          ZoneId.of("Europe/Berlin"),
          0.75,
          HOURS);
  private static final long MARCH = hour("2024-02-29T23:00:00Z");

  private final Map<String, byte[]> entries = new TreeMap<>();
  private final Archive archive =
      new Archive() {
        @Override
        public byte[] get(String name) {
          return entries.getOrDefault(name, new byte[0]);
        }

        @Override
        public void put(String name, byte[] value) {
          entries.compute(name, (unused, old) -> value.length == 0 ? null : value);
        }
      };

  private static long hour(String time) {
    return HOURS.last(Instant.parse(time).toEpochMilli());
  }

  private Books open() {
    return new Books(BERLIN, archive, Quantity.PLAIN, new double[] {10});
  }

  private static Ledger window(long window, Figure figure) {
    Ledger ledger = new Ledger(0.9);
    ledger
        .sums()
        .put(PLACE, Sums.of(window, new double[2], figure, Transform.NONE, 0.8, Quantity.PLAIN));
    return ledger;
  }

  private void put(long window, int revision, Figure figure) {
    Books books = open();
    books.put(window, revision, window(window, figure));
    books.save();
  }

  private Sums published(int level) {
    Books books = open();
    List<Books.Statement> all = books.publish(Long.MAX_VALUE);
    books.save();
    return requireNonNull(
        all.stream()
            .filter(one -> one.span().level() == level)
            .findFirst()
            .orElseThrow()
            .ledger()
            .sums()
            .get(PLACE));
  }

  @Test
  void aMonthsErrorIsThatOfTheDenseCovariance() {
    SplittableRandom random = new SplittableRandom(1);
    Map<Long, Figure> figures = new TreeMap<>();
    for (long window = MARCH; window < MARCH + 743; window++) {
      if (random.nextDouble() < 0.9) {
        figures.put(
            window,
            new Figure(random.nextDouble(20), random.nextDouble(0.2), random.nextDouble(3)));
        put(window, 0, requireNonNull(figures.get(window)));
      }
    }
    double[] variance = {0};
    figures.forEach(
        (s, one) ->
            figures.forEach(
                (t, other) ->
                    variance[0] +=
                        one.lasting() * other.lasting()
                            + one.passing()
                                * other.passing()
                                * (s.equals(t)
                                    ? 1
                                    : 0.8 * Math.pow(0.9, (double) Math.abs(s - t)))));

    Moments month = published(2).value(Quantity.PLAIN, false);
    assertThat(month.mean())
        .isCloseTo(
            figures.values().stream().mapToDouble(Figure::mean).average().orElseThrow(),
            within(1e-12));
    assertThat(month.deviation()).isCloseTo(Math.sqrt(variance[0]) / figures.size(), within(1e-12));
  }

  @Test
  void daysFollowTheLocalClock() {
    assertThat(
            Stream.of("2024-03-31T12:00:00Z", "2024-10-27T12:00:00Z", "2024-06-01T12:00:00Z")
                .map(time -> BERLIN.of(0, hour(time)))
                .map(day -> day.to() - day.from()))
        .containsExactly(23L, 25L, 24L);
    assertThat(Size.parse("1d").name(BERLIN.of(0, MARCH).number())).isEqualTo("2024-03-01");
    assertThat(Size.parse("1w").name(BERLIN.of(1, MARCH).number())).isEqualTo("2024-02-26");
  }

  @Test
  void aRevisionReplacesItsWindowAndTheCountOfDays() {
    LongStream.range(MARCH, MARCH + 50).forEach(window -> put(window, 0, new Figure(9, 0, 0)));
    assertThat(published(3)).extracting(Sums::counted, sums -> sums.above(0)).containsExactly(2, 0);
    put(MARCH + 3, 1, new Figure(57, 0, 0));
    assertThat(published(3))
        .extracting(Sums::windows, Sums::counted, sums -> sums.above(0))
        .containsExactly(50, 2, 1);
  }

  @Test
  void sealedDaysOutlastTheirWindowsAndStillTakeHistory() {
    LongStream.range(MARCH + 12, MARCH + 48).forEach(window -> put(window, 0, new Figure(4, 0, 0)));
    Books books = open();
    books.seal(MARCH + 48);
    books.save();
    assertThat(entries.keySet()).noneMatch(name -> name.startsWith("window/"));
    LongStream.range(MARCH, MARCH + 12).forEach(window -> put(window, 0, new Figure(8, 0, 0)));
    assertThat(published(2).value(Quantity.PLAIN, false).mean()).isEqualTo(5);
  }

  @Test
  void theStoredFormOfVersionOneIsRead() {
    byte[] frozen =
        HexFormat.of()
            .parseHex(
                "013feccccccccccccd000000010000000100000001700000000c3ff000000000000040140000"
                    + "0000000040140000000000000000000000000000000000000000000000000000000000000000"
                    + "000000000000401c00000000000040080000000000004030000000000000400c9f25c5bfedd9"
                    + "400c9f25c5bfedd90000000200000000000000000000000000000000");
    assertThat(requireNonNull(Ledger.of(frozen).sums().get(PLACE)).value(Quantity.PLAIN, false))
        .isEqualTo(new Moments(7, 5, Transform.NONE));
  }

  @Test
  void persistenceIsLearnedThroughNoise() {
    Random random = new Random(1);
    double[] errors = new double[200];
    double[] state = new double[0];
    for (int window = 0; window < 600; window++) {
      Arrays.setAll(
          errors, i -> 0.95 * errors[i] + Math.sqrt(1 - 0.95 * 0.95) * random.nextGaussian());
      state =
          Persistence.learn(
              state,
              Columns.where(200, i -> true),
              Columns.of(200, i -> (errors[i] + random.nextGaussian()) / Math.sqrt(2)));
    }
    assertThat(Persistence.of(state).decay()).isCloseTo(0.95, within(0.02));
    assertThat(Persistence.of(state).share()).isCloseTo(0.5, within(0.05));
  }
}
