package io.fieldstream.input.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowReaderTest {
  private static final Expectation COLUMNS = Expectation.of(List.of("id", "wärme"));

  private static List<Row> rows(byte[] bytes) throws IOException {
    List<Row> rows = new ArrayList<>();
    try (RowReader reader = new RowReader(new ByteArrayInputStream(bytes), "f", COLUMNS)) {
      reader.forEachRemaining(rows::add);
    }
    return rows;
  }

  private static List<String> ids(String text) throws IOException {
    return rows(text.getBytes(UTF_8)).stream()
        .map(row -> row instanceof Row.Broken ? "!" + row.origin() : row.get("id"))
        .toList();
  }

  @Test
  void anyDialectGivesTheSameRows() throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      String separator = pick(random, ",", ";", "\t", "|", "   ");
      boolean spaced = separator.startsWith(" ");
      List<String> ids =
          Stream.generate(
                  () ->
                      pick(
                          random,
                          "007",
                          "é€",
                          "a b",
                          "x,y;z|",
                          spaced ? "q" : "say \"hi\"",
                          spaced ? "r" : "two\nlines"))
              .limit(1 + random.nextInt(5))
              .toList();
      boolean comma = !separator.equals(",") && random.nextBoolean();
      List<String> lines =
          new ArrayList<>(
              List.of(
                  pick(random, "", "Export of 3 March", "# columns: id and wärme here"),
                  String.join(
                      separator, pick(random, "id", "ID", "#id"), pick(random, "wärme", "Wärme"))));
      lines.add(pick(random, "", separator, "text" + separator + "degC"));
      ids.forEach(
          id ->
              lines.add(
                  (id.matches("\\d+") ? id : '"' + id.replace("\"", "\"\"") + '"')
                      + separator
                      + (comma ? "-0,25" : "-0.25")));
      String charset =
          pick(random, "UTF-8", "windows-1252", "UTF-16", "UTF-16LE", "x-UTF-16LE-BOM");
      byte[] bytes =
          ((charset.equals("UTF-8") ? pick(random, "", "\uFEFF") : "")
                  + String.join(pick(random, "\n", "\r\n", "\r"), lines))
              .getBytes(charset);
      List<Row> rows = rows(random.nextBoolean() ? bytes : gzip(bytes));
      assertThat(rows).as("%s %s", charset, lines).extracting(row -> row.get("id")).isEqualTo(ids);
      assertThat(rows)
          .allMatch(row -> Text.number(row.get("wärme"), row.hasDecimalCommas()) == -0.25);
    }
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  @Test
  void aBrokenRowCostsOnlyItself() throws IOException {
    assertThat(
            ids(
                "id,wärme\n1,2\n\"2,2\n3,2\n4\n5,2,9\n"
                    + "6".repeat(3_000_000)
                    + "\nid,wärme\n#7,2\n"))
        .containsExactly("1", "!f:3", "3", "!f:5", "!f:6", "!f:7", "#7");
    assertThat(
            ids(
                "{\"id\":1}\n"
                    + "{\"id\":\n"
                    + "{\"id\":3}\n"
                    + "{\"id\":\"4\n"
                    + "nonsense\n"
                    + "{\"id\":6,\n"
                    + "{\"id\":1.10}"))
        .containsExactly("1", "!f:2", "3", "!f:4", "!f:5", "!f:6", "1.10");
    assertThat(ids("[{\"id\":1},{\"id\":oops},{\"id\":\"}\"}]"))
        .containsExactly("1", "!f:1[1]", "}");
  }

  @Test
  void jsonMayBeSetOutInAnyWay() throws IOException {
    assertThat(
            ids("[\n{\n\"id\": 1,\n\"list\": [\n{\"a\": 1},\n{\"a\": 2}\n]\n},\n{ \"ID\": 2 }\n]"))
        .containsExactly("1", "2");
    assertThat(
            ids("[" + "{\"id\":\"abcdefghijklmnopqrstuvwxyz\"},".repeat(100_000) + "{\"id\":0}]"))
        .hasSize(100_001)
        .noneMatch(id -> id.startsWith("!"));
  }

  @Test
  void commentsAboveJsonArePassedOver() throws IOException {
    assertThat(ids("// exported\n\n# by the logger\n{\"id\":1}\n{oops}"))
        .containsExactly("1", "!f:5");
    assertThat(ids("# exported\n[\n{\"id\":1}\n]")).containsExactly("1");
    assertThat(ids("#id,wärme\n{3F25-04E0},2")).containsExactly("{3F25-04E0}");
  }

  @Test
  void jsonAfterAStrayLineIsNoTable() throws IOException {
    assertThat(ids("online\n{\"id\":1}\n{\"id\":2}")).containsExactly("!f:1", "1", "2");
  }

  @Test
  void anObjectTooLongToHoldGivesItsItemsOrCostsOnlyItself() throws IOException {
    String items = "[7,1.5],".repeat(200_000) + "[8,2]";
    assertThat(ids("{\"fields\":[\"id\",\"a\"],\"data\":[" + items + "],\"n\":1}\n{\"id\":9}"))
        .hasSize(200_002)
        .endsWith("7", "8", "9");
    assertThat(ids("{\"id\":\"" + "x".repeat(3_000_000) + "\"}\n{\"id\":9}"))
        .containsExactly("!f:1", "9");
  }

  @Test
  void aTypesetMinusIsAMinus() {
    assertThat(Text.number("−0,5", true)).isEqualTo(-0.5);
  }

  @Test
  void aMissingColumnIsNamedWithTheNearest() {
    assertThatThrownBy(() -> ids("title\nid,warme,z\n1,2,3\n4,5,6"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("no column 'wärme'. The nearest is 'warme'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1d", "0x1p3", "Infinity", "1,234", "1.2.3", "--1", ".", "1 000"})
  void theseAreNotNumbers(String text) {
    assertThat(Text.number(text, false)).isNaN();
  }
}
