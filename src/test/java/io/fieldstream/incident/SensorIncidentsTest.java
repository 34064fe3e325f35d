package io.fieldstream.incident;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.avro.AlertRecord;
import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.model.quality.Withdrawal;
import io.fieldstream.stored.Outage;
import io.fieldstream.stored.SensorTrouble;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Stored;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class SensorIncidentsTest {
  /** Avro builds the project's records only once a codec has vouched for their classes. */
  @BeforeAll
  static void trustTheRecords() {
    new Codec(true, Optional.empty());
  }

  private final Windows windows = new Windows.Fixed(3_600_000, 3_600_000);
  private final NavigableMap<String, SensorTrouble> sensors = new TreeMap<>();
  private final NavigableMap<String, Outage> outages = new TreeMap<>();
  private final List<IncidentRecord> records = new ArrayList<>();
  private SensorIncidents.Rules rules = new SensorIncidents.Rules(3, true);
  private long window;

  /** One window, with alerts written as "+sensor variable reason" or "-sensor variable reason". */
  private void step(String... alerts) {
    records.addAll(
        new SensorIncidents(windows, rules, window++, sensors, outages)
            .take(
                Arrays.stream(alerts).map(SensorIncidentsTest::alert).toList(),
                Circumstances.USUAL,
                Straying.NONE));
  }

  private static AlertRecord alert(String text) {
    String[] parts = text.substring(1).split(" ", 4);
    return new AlertRecord(
        null,
        null,
        true,
        parts[0],
        List.of(),
        parts[1],
        parts[2],
        text.startsWith("+"),
        parts.length > 3 ? parts[3] : "Evidence.",
        0.0,
        0.0,
        5.0,
        0.0,
        0);
  }

  private void idle(int count) {
    IntStream.range(0, count).forEach(unused -> step());
  }

  private List<String> told() {
    return records.stream()
        .map(record -> (record.getActive() ? "+" : "-") + record.getReason() + record.getSensors())
        .toList();
  }

  @Test
  void aSensorIsOneIncidentWhateverItsVariablesAndHoweverItFlickers() {
    step("+p a outlier", "+p b outlier");
    step("-p a outlier", "-p b outlier");
    step("+p a outlier", "+p b stuck");
    step("-p a outlier");
    step("-p b stuck");
    idle(24);
    assertThat(told()).containsExactly("+outlier[p]", "+stuck[p]", "-stuck[p]");
    assertThat(records).extracting(IncidentRecord::getId).containsOnly(records.get(0).getId());
    assertThat(sensors).isEmpty();
  }

  @Test
  void sensorsThatFallSilentTogetherAreOneIncidentAndAStragglerThenGetsItsOwn() {
    step("+p a silent", "+q a silent", "+r a silent", "+r b silent");
    step("+s a silent");
    idle(3);
    step("-p a silent", "-q a silent", "-s a silent");
    assertThat(told()).containsExactly("+silent[p, q, r]", "-silent[p, q, r, s]", "+silent[r]");
  }

  @Test
  void anIntermittentSensorIsNewsAgainOnlyWhenItStaysAwayLonger() {
    for (int round = 0; round < 10; round++) {
      step("+p a silent");
      idle(2);
      step("-p a silent");
      idle(4);
    }
    assertThat(told()).hasSize(4);
    step("+p a silent");
    idle(12);
    assertThat(told()).hasSize(5).last().isEqualTo("+silent[p]");
  }

  @Test
  void aSensorThatIsGoneForLongIsRetiredWithAllItsFaults() {
    step("+p a bias");
    step("+p a silent");
    idle(24 * 7 - 2);
    assertThat(told()).containsExactly("+bias[p]", "+bias[p]");
    idle(300);
    assertThat(told()).containsExactly("+bias[p]", "+bias[p]", "-bias[p]");
    assertThat(records.get(2).getText()).contains("retired");
  }

  @Test
  void aSensorThatDiesAfterOneSoundReadingIsNotCalledSound() {
    step("+p a outlier");
    step("-p a outlier");
    idle(2);
    step("+p a silent");
    idle(20);
    assertThat(records).hasSize(2).allMatch(IncidentRecord::getActive);
    assertThat(records.get(1).getText()).contains("stopped reporting");
  }

  @Test
  void outliersAreAnIncidentOnlyWhenTheyComeOften() {
    rules = new SensorIncidents.Rules(3, false);
    for (int gap : new int[] {30, 30, 2, 2, 0}) {
      assertThat(records).isEmpty();
      step("+p a outlier");
      step("-p a outlier");
      idle(gap);
    }
    assertThat(told()).containsExactly("+outlier[p]");
  }

  @Test
  void anIncidentEndsOnceAndOnlyWithItsEvidenceWhateverTheHistory() {
    List<String> reasons = List.of("outlier", "stuck", "bias", "silent");
    for (int seed = 0; seed < 50; seed++) {
      Random random = new Random(seed);
      rules = new SensorIncidents.Rules(3, random.nextBoolean());
      String sensor = "p" + seed;
      Set<String> standing = new TreeSet<>();
      Set<String> ended = new HashSet<>();
      String open = "";
      long lastWrong = 0;
      for (int t = 0; t < 150; t++) {
        records.clear();
        String reason = reasons.get(random.nextInt(4));
        boolean noted = random.nextInt(25) == 0 && !standing.isEmpty();
        if (noted) {
          step(
              standing.stream()
                  .map(one -> "-" + sensor + " a " + one + " " + Withdrawal.SERVICED.evidence())
                  .toArray(String[]::new));
          standing.clear();
        } else if (standing.remove(reason)) {
          step("-" + sensor + " a " + reason);
        } else if (random.nextInt(8) == 0) {
          standing.add(reason);
          step("+" + sensor + " a " + reason);
        } else {
          step();
        }
        lastWrong = standing.contains("stuck") || standing.contains("bias") ? window : lastWrong;
        // As after a restart.
        sensors.replaceAll(
            (name, trouble) -> Stored.read(Stored.write(trouble), SensorTrouble.class));
        for (IncidentRecord record : records) {
          assertThat(ended).doesNotContain(record.getId());
          assertThat(record.getId())
              .isEqualTo(open.isEmpty() && record.getActive() ? record.getId() : open);
          open = record.getActive() ? record.getId() : "";
          if (!record.getActive()) {
            ended.add(record.getId());
            assertThat(standing).isSubsetOf("outlier");
            assertThat(record.getText().contains("A note says")).isEqualTo(noted);
            assertThat(!record.getText().contains("agrees") || window - lastWrong >= 5).isTrue();
          }
        }
        assertThat(lastWrong == window && open.isEmpty()).isFalse();
      }
      assertThat(ended).isNotEmpty();
      sensors.clear();
    }
  }

  @Test
  void aNameCanNeitherMentionNorFormatInAChat() {
    assertThat(
            ChatText.of(
                "Sensor <!channel> @all *x* _y_ `z` [a](http://e.org/b) :fire: #news\n"
                    + "~w~ www.e.org"))
        .doesNotContainPattern("[<>@*_`\\[\\]#~\n]|://|:fire|www\\.");
    String plain = "Sensor air_12-b looks faulty. pm2.5: It reads 12.5 since 10:30.";
    assertThat(ChatText.of(plain)).isEqualTo(plain);
  }
}
