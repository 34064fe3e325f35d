package io.fieldstream.output.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import de.siegmar.fastcsv.reader.CsvReader;
import io.fieldstream.Numbers;
import io.fieldstream.space.Space;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExportTest {
  @Test
  void textStaysTextAndNumbersStayNumbers() throws IOException {
    List<String> ids = List.of("=1+1", " @cmd", "-x", "a,\"b\"\nc");
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Csv.write(
        Output.RESIDUALS,
        Space.earth(),
        ids.stream()
            .<JsonNode>map(
                id -> JsonNodeFactory.instance.objectNode().put("sensor", id).put("value", -1.5))
            .iterator(),
        out);
    assertThat(
            CsvReader.builder().ofNamedCsvRecord(out.toString(UTF_8)).stream()
                .map(row -> row.getField("sensor") + " " + row.getField("value")))
        .containsExactly("'=1+1 -1.5", "' @cmd -1.5", "'-x -1.5", "a,\"b\"\nc -1.5");
  }

  @Test
  void aCellOverTheDateLineIsCutInTwo() throws IOException {
    String block =
        "{'offset':0,'shape':[1,1],'bounds':[[179,180.5],[0,10]],'mean':[7],'standardError':[1],'lower':[5],'upper':[9]}";
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    GeoJson.write(
        Output.GRID,
        Space.earth(),
        List.of(Codec.parse(block.replace('\'', '"').getBytes(UTF_8))).iterator(),
        out);
    JsonNode cell = Codec.parse(out.toByteArray()).at("/features/0/geometry");
    assertThat(cell.path("type").asText()).isEqualTo("MultiPolygon");
    assertThat(Numbers.flat(cell.at("/coordinates/0/0")))
        .containsExactly(179, 0, 180, 0, 180, 10, 179, 10, 179, 0);
    assertThat(Numbers.flat(cell.at("/coordinates/1/0")))
        .containsExactly(-180, 0, -179.5, 0, -179.5, 10, -180, 10, -180, 0);
  }

  @Test
  void aLaterBlocksCellBeyondTheDateLineIsInItsPlace() throws IOException {
    String block =
        "{'offset':3,'shape':[2,2],'bounds':[[170,190],[0,10]],'mean':[7],'standardError':[1],'lower':[5],'upper':[9]}";
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    GeoJson.write(
        Output.GRID,
        Space.earth(),
        List.of(Codec.parse(block.replace('\'', '"').getBytes(UTF_8))).iterator(),
        out);
    JsonNode cell = Codec.parse(out.toByteArray()).at("/features/0");
    assertThat(Numbers.flat(cell.at("/geometry/coordinates/0")))
        .containsExactly(-180, 5, -170, 5, -170, 10, -180, 10, -180, 5);
    assertThat(cell.at("/properties/mean").asInt()).isEqualTo(7);
  }
}
