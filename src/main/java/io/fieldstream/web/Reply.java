package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import java.util.zip.GZIPOutputStream;

/** An HTTP response. Its body is written as it is made. */
record Reply(int status, String type, Body body, Map<String, String> headers) {
  interface Body {
    void write(OutputStream out) throws IOException;
  }

  Reply(int status, String type, Body body) {
    this(status, type, body, Map.of());
  }

  Reply with(String header, String value) {
    return new Reply(status, type, body, Map.of(header, value));
  }

  Reply zipped() {
    Body zipped =
        out -> {
          ByteArrayOutputStream bytes = new ByteArrayOutputStream();
          try (OutputStream zip = new GZIPOutputStream(bytes, 1 << 16)) {
            body.write(zip);
          }
          bytes.writeTo(out);
        };
    return new Reply(status, type, zipped).with("Content-Encoding", "gzip");
  }

  /** To be saved under a name, of which only the plain characters are kept. */
  Reply asFile(String name) {
    return with(
        "Content-Disposition", "attachment; filename=\"" + name.replaceAll("[^\\w.-]", "_") + "\"");
  }

  static Reply of(int status, String type, byte[] body) {
    return new Reply(status, type, out -> out.write(body));
  }

  static Reply csv(Body body) {
    return new Reply(200, "text/csv; charset=utf-8", body);
  }

  static Reply json(JsonNode json) {
    return json(200, json);
  }

  static Reply json(int status, JsonNode json) {
    return of(status, "application/json", json.toString().getBytes(UTF_8));
  }

  static Reply error(int status, String message) {
    return json(status, JsonNodeFactory.instance.objectNode().put("error", message));
  }
}
