package io.fieldstream.output.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.Configs;
import io.fieldstream.Hamlet;
import io.fieldstream.config.Config;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class VisitListTest {
  private static final Config CONFIG = Configs.parse(Hamlet.YAML + "alerts: {}");

  private final Attendance attendance = new Attendance(CONFIG.windows());
  private final SensorRecords records = new SensorRecords(CONFIG, attendance);

  private static ObjectNode record(String sensor, long window) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("sensor", sensor)
        .put("variable", "a")
        .put("windowStart", String.valueOf(CONFIG.windows().start(window)));
  }

  private void reportsUntil(String sensor, int last) {
    for (int window = 0; window <= last; window++) {
      attendance.add(sensor, window);
      records.addResidual(
          record(sensor, window).put("value", window % 2).put("expected", 0), false);
    }
  }

  private void isMissedFrom(String sensor, int first) {
    records.addAlert(
        record(sensor, first + 2L).put("reason", "silent").put("active", true).put("windows", 3));
  }

  @Test
  void readingsThatAlwaysComeLateAreToldFromNone() {
    reportsUntil("sound", 40);
    reportsUntil("dead", 19);
    isMissedFrom("dead", 20);
    reportsUntil("fell-behind", 34);
    isMissedFrom("fell-behind", 20);
    reportsUntil("always-behind", 34);

    assertThat(new VisitList(records, 0, 40, List.of(), Set.of(), Map.of()).visits())
        .extracting(Visit::sensor, Visit::verdict, visit -> visit.evidence().contains("clock"))
        .containsExactly(
            tuple("always-behind", Visit.Verdict.SILENT, true),
            tuple("fell-behind", Visit.Verdict.SILENT, true),
            tuple("dead", Visit.Verdict.SILENT, false),
            tuple("sound", Visit.Verdict.OK, false));
  }
}
