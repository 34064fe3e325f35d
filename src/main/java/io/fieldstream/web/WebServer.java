package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.sun.management.UnixOperatingSystemMXBean;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.fieldstream.output.export.Page;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.monitor.StallWatch;
import io.fieldstream.runtime.processor.StreamProcessor;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The HTTP server. It takes its port at once, and answers that it is not ready until it is given
 * something to show.
 */
public final class WebServer implements AutoCloseable {
  private static final int MAX_CONNECTIONS = 10_000;
  private static final List<String> HEALTH = List.of("/health", "/health/live", "/health/ready");
  private static final Map<String, String> TYPES =
      Map.of(
          "html",
          "text/html; charset=utf-8",
          "js",
          "text/javascript; charset=utf-8",
          "css",
          "text/css; charset=utf-8",
          "txt",
          "text/plain; charset=utf-8",
          "yaml",
          "application/yaml");

  static {
    Map.of(
            "jdk.httpserver.maxConnections",
            Long.toString(connections()),
            "sun.net.httpserver.maxReqHeaders",
            "100",
            "sun.net.httpserver.maxReqHeaderSize",
            "32768",
            "sun.net.httpserver.maxReqTime",
            "20",
            "sun.net.httpserver.maxRspTime",
            "180",
            "sun.net.httpserver.nodelay",
            "true")
        .forEach(System.getProperties()::putIfAbsent);
  }

  private record Content(
      Subscription subscription, Api api, Metrics metrics, Optional<StreamProcessor> processor) {}

  private final Access access;
  private final HttpServer server;
  private final Clients clients = new Clients();
  private volatile Optional<StallWatch> stalls = Optional.empty();
  private volatile @Nullable Content content;

  public WebServer(Access access) {
    this.access = access;
    try {
      server = HttpServer.create(access.address, 1024);
    } catch (IOException e) {
      throw new RunException(
          "cannot listen on port "
              + access.address.getPort()
              + " ("
              + e.getMessage()
              + "); choose another --http-port");
    }
    server.setExecutor(clients);
    server.createContext("/", clients.watched(this::handle));
    server.start();
  }

  /** An idle connection costs only a file descriptor, but the broker and the stores need theirs. */
  private static long connections() {
    return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
            && unix.getMaxFileDescriptorCount() > 0
        ? Math.min(MAX_CONNECTIONS, unix.getMaxFileDescriptorCount() / 2)
        : MAX_CONNECTIONS;
  }

  /** Tells of this process's stalls from now on. Call it before {@link #show}. */
  public void report(StallWatch watch) {
    stalls = Optional.of(watch);
  }

  /** Starts to show a subscription, and the health of this process's processor if it has one. */
  public void show(Subscription subscription, Optional<StreamProcessor> processor) {
    stalls.ifPresent(watch -> watch.listen(subscription.health::stall));
    processor.ifPresent(running -> running.linkTo(url()));
    content = new Content(subscription, new Api(subscription), new Metrics(processor), processor);
  }

  public String url() {
    InetAddress address = access.address.getAddress();
    String host =
        address.isAnyLocalAddress()
            ? "localhost"
            : address instanceof Inet6Address
                ? "[" + address.getHostAddress().replace("0:0:0:0:0:0:0:1", "::1") + "]"
                : address.getHostAddress();
    return "http://" + host + ":" + server.getAddress().getPort() + "/";
  }

  /** A body that fails midway leaves the exchange open, so that the client sees it cut short. */
  private void handle(HttpExchange exchange) throws IOException {
    Reply reply = answer(exchange);
    Content shown = content;
    Headers headers = exchange.getResponseHeaders();
    reply.headers().forEach(headers::set);
    headers.set("Content-Type", reply.type());
    headers.set("Cache-Control", "no-store");
    headers.set("X-Content-Type-Options", "nosniff");
    headers.set("Referrer-Policy", "no-referrer");
    headers.set(
        "Content-Security-Policy",
        "default-src 'self'; img-src 'self' data: "
            + (shown == null ? "" : shown.subscription.config.dashboard().tileSource()));
    boolean head = exchange.getRequestMethod().equals("HEAD");
    clients.sendHeaders(exchange, reply.status(), head ? -1 : 0);
    if (!head) {
      OutputStream body = new BufferedOutputStream(exchange.getResponseBody(), 1 << 16);
      reply.body().write(body);
      body.flush();
    }
    clients.finish(exchange);
  }

  private Reply answer(HttpExchange exchange) throws IOException {
    try {
      return route(exchange);
    } catch (Refusal e) {
      Reply reply = Reply.error(e.status, String.valueOf(e.getMessage()));
      return e.status == 429 || e.status == 503 ? reply.with("Retry-After", "1") : reply;
    } catch (RunException | KafkaException e) {
      return Reply.error(503, String.valueOf(e.getMessage())).with("Retry-After", "5");
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(WebServer.class).warn("A request failed", e);
      return Reply.error(500, "the request failed; the log has the cause");
    }
  }

  private Reply route(HttpExchange exchange) throws IOException {
    String path = Objects.toString(exchange.getRequestURI().getPath(), "");
    Content shown = content;
    String route = path.startsWith("/api/") ? path.substring("/api/".length()) : "";
    boolean changes = exchange.getRequestMethod().equals("POST");
    List<String> methods =
        Api.POSTED.contains(route)
            ? List.of("POST")
            : Api.EDITED.contains(route) ? List.of("GET", "HEAD", "POST") : List.of("GET", "HEAD");
    if (!methods.contains(exchange.getRequestMethod())) {
      return Reply.error(
              405,
              "this route takes only " + String.join(" and ", methods).replace(" and HEAD", ""))
          .with("Allow", String.join(", ", methods));
    }
    if (changes && Access.isFromAnotherSite(exchange)) {
      return Reply.error(403, "a page of another site may change nothing here");
    }
    if (exchange.getRequestURI().toString().length() > 4096) {
      return Reply.error(414, "the address is too long");
    }
    if (!access.acceptsHost(exchange)) {
      return Reply.error(
          403, "the Host header must be localhost, a loopback address or an --http-name");
    }
    Query query = Query.parse(exchange.getRequestURI().getRawQuery());
    Optional<String> stall = stalls.flatMap(StallWatch::stall);
    if (HEALTH.contains(path)) {
      Optional<StreamProcessor> processor = shown == null ? Optional.empty() : shown.processor;
      // A restart does not end every stall, so one does not count against being alive.
      boolean well =
          path.equals("/health/live")
              ? processor.map(StreamProcessor::isAlive).orElse(true)
              : shown != null
                  && stall.isEmpty()
                  && processor.map(StreamProcessor::isReady).orElse(true);
      return health(
          well,
          stall.map(
              text ->
                  access.authorize(exchange, query.values())
                      ? text
                      : "Processing has stalled. Send the token to see why."));
    }
    boolean isOpen =
        shown != null
            && shown.subscription.config.dashboard().open()
            && Bulletin.PUBLIC.contains(path);
    if (!isOpen && !access.authorize(exchange, query.values())) {
      return access.onlyReads(exchange, query.values())
          ? Reply.error(403, "this token only reads")
          : SignIn.demand(exchange);
    }
    if (!path.startsWith("/api/") && !path.equals("/metrics")) {
      return asset(path.equals("/") ? "/index.html" : path);
    }
    if (shown == null) {
      return Reply.error(503, stall.orElse("starting"));
    }
    if (path.startsWith("/api/")) {
      return shown.api.answer(route, query, exchange);
    }
    return Reply.of(
        200,
        "text/plain; version=0.0.4; charset=utf-8",
        shown.metrics.render(shown.subscription.health.summary()).getBytes(UTF_8));
  }

  private static Reply health(boolean well, Optional<String> stall) {
    return Reply.of(
        well ? 200 : 503,
        "text/plain",
        ((well ? "yes\n" : "no\n") + stall.map(text -> text + "\n").orElse("")).getBytes(UTF_8));
  }

  private static Reply asset(String path) {
    String type = TYPES.get(path.substring(path.lastIndexOf('.') + 1));
    Optional<String> file =
        type == null || path.startsWith("/report.")
            ? Optional.empty()
            : Page.file(path.substring(1));
    return file.map(text -> Reply.of(200, requireNonNull(type), text.getBytes(UTF_8)))
        .orElse(Reply.error(404, "no such page"));
  }

  @Override
  public void close() {
    server.stop(0);
    clients.close();
    Optional.ofNullable(content)
        .ifPresent(
            shown -> {
              shown.metrics.close();
              shown.api.close();
            });
  }
}
