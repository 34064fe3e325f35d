package io.fieldstream.input.table;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * WaterML in JSON, where each series has its site, its variable and its values at different depths.
 */
final class WaterMl {
  private static final Pattern ENTITY = Pattern.compile("&#(\\d{3,4});");

  private WaterMl() {}

  /** Whether an object is such a document, or one of its series. */
  static boolean is(JsonNode node) {
    return isSeries(node) || isSeries(node.path("value").path("timeSeries").path(0));
  }

  private static boolean isSeries(JsonNode node) {
    return node.has("sourceInfo") && node.path("values").isArray();
  }

  /** A flat row for each value. */
  static List<Row> rows(JsonNode node, String origin) {
    List<Row> rows = new ArrayList<>();
    for (JsonNode series : isSeries(node) ? List.of(node) : node.path("value").path("timeSeries")) {
      JsonNode site = series.path("sourceInfo");
      JsonNode variable = series.path("variable");
      // A day's least, mean and greatest value share their variable's name.
      String statistic = variable.at("/options/option/0/value").asText();
      ObjectNode shared =
          JsonRow.JSON
              .createObjectNode()
              .put("site", site.at("/siteCode/0/value").asText())
              .put("latitude", site.at("/geoLocation/geogLocation/latitude").asText())
              .put("longitude", site.at("/geoLocation/geogLocation/longitude").asText())
              .put(
                  "variable",
                  ENTITY
                          .matcher(variable.path("variableName").asText())
                          .replaceAll(
                              entity -> Character.toString(Integer.parseInt(entity.group(1))))
                      + (statistic.isEmpty() ? "" : ", " + statistic))
              .put("unit", variable.at("/unit/unitCode").asText());
      double noValue = variable.path("noDataValue").asDouble(Double.NaN);
      int instrument = 0;
      for (JsonNode block : series.path("values")) {
        instrument++;
        for (JsonNode one : block.path("value")) {
          String value = one.path("value").asText();
          rows.add(
              JsonRow.of(
                  shared
                      .deepCopy()
                      .put("instrument", instrument)
                      .put("dateTime", one.path("dateTime").asText())
                      .put("value", Text.number(value, false) == noValue ? "" : value)
                      .put(
                          "qualifiers",
                          one.path("qualifiers")
                              .valueStream()
                              .map(JsonNode::asText)
                              .collect(Collectors.joining(" "))),
                  origin + "[" + rows.size() + "]"));
        }
      }
    }
    return rows;
  }
}
