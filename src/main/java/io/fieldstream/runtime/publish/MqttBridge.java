package io.fieldstream.runtime.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.datatypes.MqttTopicFilter;
import com.hivemq.client.mqtt.lifecycle.MqttClientConnectedContext;
import com.hivemq.client.mqtt.lifecycle.MqttClientDisconnectedContext;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3Client;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3ConnAckException;
import com.hivemq.client.mqtt.mqtt3.lifecycle.Mqtt3ClientConnectedContext;
import com.hivemq.client.mqtt.mqtt3.message.publish.Mqtt3Publish;
import com.hivemq.client.mqtt.mqtt3.message.subscribe.suback.Mqtt3SubAck;
import com.hivemq.client.mqtt.mqtt3.message.subscribe.suback.Mqtt3SubAckReturnCode;
import io.fieldstream.config.ConfigException;
import io.fieldstream.input.table.Text;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.Timers;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Subscribes to an MQTT broker, and hands its messages to an {@link Intake}. The session is a
 * lasting one at QoS 1, and a message is acknowledged only once Kafka has its rows. So after any
 * stop the broker sends again what may have been lost, and a repeated reading is harmless.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each future's failure is kept for check().
public final class MqttBridge implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MqttBridge.class);
  private static final Duration FOR_EVER = Duration.ofDays(100_000);
  private static final int LONGEST_PAUSE_SECONDS = 15;

  /**
   * Whom to subscribe to.
   *
   * @param broker with the scheme {@code mqtt} or {@code mqtts}
   * @param user empty for none
   * @param authority certificates to trust in place of the system's, in PEM
   */
  public record Settings(
      URI broker,
      List<String> topics,
      String clientId,
      String user,
      String password,
      Optional<Path> authority) {
    @Override
    public String toString() {
      return broker.toString();
    }
  }

  private final Settings settings;
  private final Intake intake;
  private final Mqtt3AsyncClient client;
  private final ExecutorService callbacks =
      Executors.newSingleThreadExecutor(Timers.daemons("fieldstream-mqtt"));
  private final AtomicReference<@Nullable RunException> failure = new AtomicReference<>();
  private final AtomicBoolean connectedOnce = new AtomicBoolean();
  private final Set<String> reasonsTold = ConcurrentHashMap.newKeySet();
  private final AtomicLong messages = new AtomicLong();
  private final AtomicLong used = new AtomicLong();
  private final AtomicLong skipped = new AtomicLong();
  private final AtomicLong rejected = new AtomicLong();
  private volatile boolean closed;
  private final AtomicBoolean lossTold = new AtomicBoolean();
  private final AtomicBoolean strayTold = new AtomicBoolean();
  private final AtomicBoolean refusalTold = new AtomicBoolean();
  private final List<MqttTopicFilter> filters;

  /** Starts to connect. A first connection that fails is an error; a later one is tried again. */
  public MqttBridge(Settings settings, Intake intake) {
    this.settings = settings;
    this.intake = intake;
    // A shared subscription's messages come under their own topics, without its prefix.
    filters =
        settings.topics.stream()
            .map(
                topic ->
                    MqttTopicFilter.of(topic.replaceFirst("^\\$(share/[^/]+|queue)/(?=.)", "")))
            .toList();
    boolean tls = "mqtts".equals(settings.broker.getScheme());
    int port = settings.broker.getPort();
    Mqtt3ClientBuilder builder =
        Mqtt3Client.builder()
            .identifier(settings.clientId)
            .serverHost(settings.broker.getHost())
            .serverPort(port >= 0 ? port : tls ? 8883 : 1883)
            .addConnectedListener(this::connected)
            .addDisconnectedListener(this::disconnected);
    if (tls) {
      builder =
          builder
              .sslConfig()
              .trustManagerFactory(settings.authority.map(MqttBridge::trusting).orElse(null))
              .applySslConfig();
    }
    if (!settings.user.isEmpty()) {
      builder =
          builder
              .simpleAuth()
              .username(settings.user)
              .password(settings.password.getBytes(UTF_8))
              .applySimpleAuth();
    }
    client = builder.buildAsync();
    // Before connecting, because a session that the broker kept starts to deliver at once.
    client.publishes(MqttGlobalPublishFilter.ALL, this::take, callbacks, true);
    client.connectWith().cleanSession(false).keepAlive(30).send();
  }

  private static TrustManagerFactory trusting(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate one : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        store.setCertificateEntry("authority-" + store.size(), one);
      }
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(store);
      return factory;
    } catch (IOException | GeneralSecurityException e) {
      throw new ConfigException("--mqtt-ca " + file + " is not a readable PEM certificate");
    }
  }

  /** The client itself subscribes again after a reconnection that finds the session gone. */
  private void connected(MqttClientConnectedContext context) {
    if (connectedOnce.getAndSet(true)) {
      LOG.info("The MQTT broker {} is back", settings);
      refusalTold.set(false);
      if (context instanceof Mqtt3ClientConnectedContext own
          && !own.getConnAck().isSessionPresent()) {
        LOG.warn(
            "The MQTT broker {} kept no session, so whatever was sent meanwhile is lost", settings);
      }
      return;
    }
    callbacks.execute(
        () -> {
          for (String topic : settings.topics) {
            subscribe(topic)
                .whenComplete(
                    (granted, problem) -> {
                      if (problem == null) {
                        LOG.info("Subscribed to {} at {}", Text.quote(topic), settings);
                        if (granted
                            .getReturnCodes()
                            .contains(Mqtt3SubAckReturnCode.SUCCESS_MAXIMUM_QOS_0)) {
                          warnOfLoss("grants only QoS 0 for " + Text.quote(topic));
                        }
                      } else {
                        fail("cannot subscribe to " + Text.quote(topic), problem);
                      }
                    });
          }
        });
  }

  private void warnOfLoss(String cause) {
    if (!lossTold.getAndSet(true)) {
      LOG.warn(
          "The MQTT broker {} {}. Such messages are not sent again, so those that come during a"
              + " stop or a lost connection are lost",
          settings,
          cause);
    }
  }

  private CompletableFuture<Mqtt3SubAck> subscribe(String topic) {
    return client.subscribeWith().topicFilter(topic).qos(MqttQos.AT_LEAST_ONCE).send();
  }

  private void disconnected(MqttClientDisconnectedContext context) {
    if (closed) {
      return;
    }
    if (!connectedOnce.get()) {
      fail("cannot connect to the MQTT broker " + settings, context.getCause());
      return;
    }
    // A login that has worked may be refused for a while, when the broker cannot check it.
    if (context.getCause() instanceof Mqtt3ConnAckException refusal
        && !refusalTold.getAndSet(true)) {
      LOG.warn(
          "The MQTT broker {} now answers {}. That may pass, so it is tried again; if it lasts,"
              + " check the login",
          settings,
          refusal.getMqttMessage().getReturnCode());
    }
    int attempts = context.getReconnector().getAttempts();
    if (attempts == 0) {
      LOG.warn("Lost the MQTT broker {}, and will keep trying", settings);
    }
    context
        .getReconnector()
        .reconnect(true)
        .delay(Math.min(LONGEST_PAUSE_SECONDS, attempts + 1), TimeUnit.SECONDS);
  }

  private void take(Mqtt3Publish publish) {
    String topic = publish.getTopic().toString();
    if (filters.stream().noneMatch(filter -> filter.matches(publish.getTopic()))) {
      if (!strayTold.getAndSet(true)) {
        LOG.warn(
            "Passing over messages such as that on {}, which no --mqtt-topic matches. The broker"
                + " keeps the subscriptions of earlier runs; a new --mqtt-client-id starts without"
                + " them",
            Text.quote(topic));
      }
      publish.acknowledge();
      return;
    }
    // The Things Stack grants the QoS that is asked for, and then sends everything at 0.
    if (publish.getQos() == MqttQos.AT_MOST_ONCE) {
      warnOfLoss("sends " + Text.quote(topic) + " at QoS 0");
    }
    List<String> levels = publish.getTopic().getLevels();
    Map<String, String> names = new HashMap<>(Map.of("$topic", topic));
    for (int level = 0; level < levels.size(); level++) {
      names.put("$topic" + (level + 1), levels.get(level));
    }
    byte[] payload = publish.getPayloadAsBytes();
    try {
      intake
          .submit(
              new Intake.Message(
                  payload,
                  Intake.origin("mqtt " + topic, payload),
                  levels.get(levels.size() - 1),
                  names,
                  false),
              FOR_EVER)
          .whenComplete(
              (answer, problem) -> {
                if (problem == null) {
                  publish.acknowledge();
                  count(answer);
                } else {
                  fail("cannot pass an MQTT message on", problem);
                }
              });
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void count(Answer answer) {
    used.addAndGet(answer.used());
    rejected.addAndGet(answer.rejected());
    if (answer.skipped() > 0 && skipped.getAndAdd(answer.skipped()) == 0) {
      LOG.warn(
          "A row was skipped: it has none of the config's variables, or input.keep or input.drop"
              + " leaves it out. Any more are only counted");
    }
    messages.incrementAndGet();
    for (JsonNode rejection : answer.toJson().path("rejections")) {
      if (reasonsTold.add(rejection.path("reason").asText())) {
        LOG.warn(
            "Rejected as {}: {}. `fieldstream tail rejected` shows any more",
            rejection.path("reason").asText(),
            Text.printable(
                rejection.path("origin").asText() + ": " + rejection.path("detail").asText()));
      }
    }
  }

  private void fail(String doing, Throwable cause) {
    failure.compareAndSet(null, new RunException(doing, cause));
  }

  /** Throws if the bridge cannot go on. */
  public void check() {
    RunException problem = failure.get();
    if (problem != null) {
      throw problem;
    }
  }

  public String summary() {
    return String.format(
        Locale.ROOT,
        "%,d messages: %,d rows used, %,d skipped, %,d rejected",
        messages.get(),
        used.get(),
        skipped.get(),
        rejected.get());
  }

  @Override
  public void close() {
    closed = true;
    client
        .disconnect()
        .exceptionally(problem -> null)
        .completeOnTimeout(null, 2, TimeUnit.SECONDS)
        .join();
    callbacks.shutdownNow();
  }
}
