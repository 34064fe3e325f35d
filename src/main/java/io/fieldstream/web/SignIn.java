package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import io.fieldstream.output.export.Page;
import java.util.Objects;
import java.util.Set;

/** The answer to a request without the token: a form for a person, and an error for a program. */
final class SignIn {
  /** What the form needs, which anybody may therefore fetch. */
  static final Set<String> FILES = Set.of("/sign-in.js", "/style.css");

  private SignIn() {}

  static Reply demand(HttpExchange exchange) {
    if (!Objects.toString(exchange.getRequestHeaders().getFirst("Accept"), "")
        .contains("text/html")) {
      return Reply.error(401, "send the token as a bearer, or open / in a browser to sign in")
          .with("WWW-Authenticate", "Bearer");
    }
    // The way to the root is relative, since a proxy may serve the site under a path.
    long depth =
        exchange.getRequestURI().getRawPath().chars().filter(letter -> letter == '/').count();
    String form =
        Page.file("sign-in.html")
            .orElseThrow()
            .replace("{{root}}", "../".repeat((int) Math.max(0, depth - 1)));
    return Reply.of(401, "text/html; charset=utf-8", form.getBytes(UTF_8))
        .with("WWW-Authenticate", "Bearer");
  }
}
