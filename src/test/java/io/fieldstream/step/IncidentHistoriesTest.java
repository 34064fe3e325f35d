package io.fieldstream.step;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.Configs;
import io.fieldstream.Hamlet;
import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.config.Config;
import io.fieldstream.model.engine.Archive;
import io.fieldstream.model.patch.Instruction.Action;
import io.fieldstream.note.Note;
import io.fieldstream.note.Notes;
import io.fieldstream.note.Ruling;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Model;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.Task;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Readings;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Codec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random histories of faults, silences, notes and restarts, through the three steps. */
class IncidentHistoriesTest {
  private static final int HOURS = 110;
  private static final Config CONFIG =
      Configs.parse(Hamlet.YAML.replace(", fill: true, residuals: true", "") + "alerts: {}");

  private enum Trouble {
    NONE,
    SPIKE,
    STEP,
    STUCK,
    SILENCE
  }

  /** What happened to each sensor in each hour, and what the operator said. */
  private static final class History {
    final Hamlet hamlet;
    final Trouble[][] troubles = new Trouble[Hamlet.SENSORS][HOURS];
    final List<Note> written = new ArrayList<>();

    History(int seed) {
      hamlet = new Hamlet(Instant.EPOCH, seed);
      Random random = new Random(seed);
      Arrays.stream(troubles).forEach(hours -> Arrays.fill(hours, Trouble.NONE));
      for (int k = 0; k < 12; k++) {
        int sensor = 3 * random.nextInt(5);
        int from = 15 + random.nextInt(HOURS - 30);
        Trouble trouble = Trouble.values()[1 + random.nextInt(4)];
        int to = Math.min(HOURS, from + (trouble == Trouble.SPIKE ? 1 : 3 + random.nextInt(15)));
        Arrays.fill(troubles[sensor], from, to, trouble);
        Action action =
            List.of(Action.MUTE, Action.INVALID, Action.REAL, Action.SERVICED, Action.RETIRED)
                .get(random.nextInt(5));
        int at = from + random.nextInt(8);
        if (random.nextBoolean()) {
          written.add(
              new Note(
                  "s" + sensor,
                  action,
                  3_600_000L * at,
                  action == Action.SERVICED
                      ? Note.NO_END
                      : 3_600_000L * (at + 1 + random.nextInt(12)),
                  "",
                  "",
                  ""));
        }
        // The whole feed may stop just after a fault.
        for (int hour = to; k == 0 && hour < Math.min(HOURS, to + 8); hour++) {
          for (Trouble[] own : troubles) {
            own[hour] = Trouble.SILENCE;
          }
        }
      }
    }

    Readings samples(int hour) {
      Readings samples = new Readings(CONFIG.layout());
      for (int s = 0; s < Hamlet.SENSORS; s++) {
        double[] values = hamlet.values(s, hour);
        Trouble trouble = troubles[s][hour];
        double b =
            trouble == Trouble.STUCK ? 30 : trouble == Trouble.NONE ? values[1] : values[1] + 25;
        if (trouble != Trouble.SILENCE) {
          samples.add(
              new Reading(
                  "s" + s,
                  Windows.NONE,
                  new double[] {s % 4, Math.floorDiv(s, 4)},
                  new double[] {values[0], b, Double.NaN}));
        }
      }
      return samples.sorted();
    }
  }

  /** The steps, with their memories stored as a processor stores them. */
  private static final class Processor {
    private final Map<String, Memory> memories = new HashMap<>();
    private Model model = ModelChoice.of(CONFIG);

    private Memory memory(String lane) {
      return memories.computeIfAbsent(
          lane,
          unused -> {
            Map<String, byte[]> shelf = new HashMap<>();
            return new Memory(
                Map.of(),
                new Archive() {
                  @Override
                  public byte[] get(String name) {
                    return shelf.getOrDefault(name, new byte[0]);
                  }

                  @Override
                  public void put(String name, byte[] value) {
                    shelf.put(name, value);
                  }
                });
          });
    }

    void restart() {
      model = ModelChoice.of(CONFIG);
      memories.replaceAll((lane, memory) -> new Memory(memory.entries(), memory.archive()));
    }

    List<IncidentRecord> take(int window, Readings samples, Notes notes) {
      Occasion occasion =
          new Occasion(window, WindowLabel.of(CONFIG.windows(), window, true), true);
      List<Task> fitted =
          new SplitStep(CONFIG, model)
                  .run(occasion.with(notes), memory("split"), samples, List.of(), List.of())
                  .tasks()
                  .stream()
                  .flatMap(
                      task ->
                          new FitStep(model)
                              .run(occasion, memory(task.lane()), task).tasks().stream())
                  .toList();
      return GatherStep.incidents(
          new GatherStep(CONFIG, model).run(occasion, memory("gather"), fitted).tasks());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 19, 66, 68})
  void startsAndEndsAlternateAndNothingEndsWithoutItsEvidence(int seed) {
    Codec.of(CONFIG.output());
    History history = new History(seed);
    Notes notes = new Notes(history.written, CONFIG.windows());
    Random restarts = new Random(seed);
    Processor steady = new Processor();
    Processor restarted = new Processor();
    Map<String, String> open = new HashMap<>();
    Set<String> ended = new HashSet<>();
    Set<String> outages = new HashSet<>();
    for (int hour = 0; hour < HOURS; hour++) {
      if (restarts.nextInt(10) == 0) {
        restarted.restart();
      }
      List<IncidentRecord> records = restarted.take(hour, history.samples(hour), notes);
      assertThat(records).isEqualTo(steady.take(hour, history.samples(hour), notes));
      for (IncidentRecord record : records) {
        String subject = record.getId().substring(0, record.getId().lastIndexOf('/'));
        boolean starts = record.getActive() && !open.containsKey(subject);
        assertThat(ended).doesNotContain(record.getId());
        if (subject.equals("outage")) {
          assertThat(
                  record.getActive()
                      ? outages.add(record.getId())
                      : outages.remove(record.getId()) && ended.add(record.getId()))
              .as(record.getText())
              .isTrue();
          continue;
        }
        assertThat(starts ? record.getId() : open.get(subject))
            .as(record.getText())
            .isEqualTo(record.getId());
        open.compute(subject, (unused, id) -> record.getActive() ? record.getId() : null);
        if (record.getActive()) {
          assertThat(actions(notes, record, hour)).as(record.getText()).isSubsetOf(Action.SERVICED);
        } else {
          ended.add(record.getId());
          assertEvidence(history, notes, record, hour);
        }
      }
    }
    assertThat(ended).isNotEmpty();
  }

  private static List<Action> actions(Notes notes, IncidentRecord record, int hour) {
    return notes.inForce(hour).stream()
        .filter(note -> record.getSensors().contains(note.sensor()))
        .map(Ruling::action)
        .toList();
  }

  private static void assertEvidence(History history, Notes notes, IncidentRecord end, int hour) {
    Trouble[] own = history.troubles[Integer.parseInt(end.getSensors().get(0).substring(1))];
    String said =
        hour
            + ": "
            + end.getText()
            + Arrays.asList(own).subList(Math.max(0, hour - 15), hour + 1)
            + history.written.stream()
                .filter(note -> end.getSensors().contains(note.sensor()))
                .toList();
    if (end.getSetAside()) {
      assertThat(actions(notes, end, hour))
          .as(said)
          .containsAnyOf(Action.REAL, Action.SERVICED, Action.RETIRED);
    } else if (end.getText().endsWith("reports again.")) {
      assertThat(own[hour]).as(said).isNotEqualTo(Trouble.SILENCE);
      assertThat(actions(notes, end, hour)).as(said).noneMatch(Action::leavesOut);
    } else {
      // The last windows in which the network reported hold sound readings of it that no note hid.
      assertThat(
              IntStream.iterate(hour, h -> h >= 0, h -> h - 1)
                  .filter(h -> history.samples(h).size() > 0)
                  .limit(5)
                  .filter(
                      h ->
                          own[h] == Trouble.NONE
                              && actions(notes, end, h).stream().noneMatch(Action::leavesOut))
                  .count())
          .as(said)
          .isGreaterThanOrEqualTo(2);
    }
  }
}
