package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.IOException;
import java.io.OutputStream;

/** An HTTP response. Its body is written as it is made. */
record Reply(int status, String type, Body body) {
  interface Body {
    void write(OutputStream out) throws IOException;
  }

  static Reply of(int status, String type, byte[] body) {
    return new Reply(status, type, out -> out.write(body));
  }

  static Reply json(JsonNode json) {
    return of(200, "application/json", json.toString().getBytes(UTF_8));
  }

  static Reply error(int status, String message) {
    return of(
        status,
        "application/json",
        JsonNodeFactory.instance.objectNode().put("error", message).toString().getBytes(UTF_8));
  }
}
