package io.fieldstream.runtime.publish;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.runtime.Jvm;
import io.fieldstream.runtime.Mode;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.broker.TopicReader;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against a real mosquitto, over TLS. It is skipped without one, unless -Dmosquitto=required. */
class MqttBridgeTest {
  @TempDir private Path folder;
  private int plainPort;
  private int tlsPort;

  private Process start(String command) throws IOException {
    ProcessBuilder builder = new ProcessBuilder("sh", "-c", "PATH=$PATH:/usr/sbin; " + command);
    return builder
        .directory(folder.toFile())
        .redirectErrorStream(true)
        .redirectOutput(ProcessBuilder.Redirect.appendTo(folder.resolve("log").toFile()))
        .start();
  }

  private boolean succeeds(String command) {
    try {
      return start(command).onExit().join().exitValue() == 0;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private long logged(String text) {
    try (Stream<String> lines = Files.lines(folder.resolve("log"))) {
      return lines.filter(line -> line.contains(text)).count();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @BeforeEach
  void prepare() throws IOException {
    if (!succeeds("command -v mosquitto && command -v mosquitto_pub && command -v openssl")) {
      assertThat(System.getProperty("mosquitto"))
          .as("mosquitto, its clients or openssl is missing")
          .isNotEqualTo("required");
      System.out.println("Skipping the MQTT test: mosquitto, its clients or openssl is missing.");
      Assumptions.abort("no mosquitto");
    }
    assertThat(
            succeeds(
                "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out ca.pem -subj"
                    + " /CN=test -addext subjectAltName=IP:127.0.0.1 && mosquitto_passwd -b -c"
                    + " users ann sesame"))
        .isTrue();
    plainPort = Jvm.freePort();
    tlsPort = Jvm.freePort();
    Files.writeString(
        folder.resolve("mosquitto.conf"),
        String.join(
            "\n",
            "user " + System.getProperty("user.name"),
            "log_type all",
            "password_file users",
            "listener " + plainPort + " 127.0.0.1",
            "listener " + tlsPort + " 127.0.0.1",
            "certfile ca.pem",
            "keyfile key.pem\n"));
  }

  private void send(String sensor) {
    send("air/", sensor);
  }

  private void send(String prefix, String sensor) {
    String payload = Configs.reading("", 10, 1, 1, 5, 6);
    Jvm.await(
        "mosquitto",
        () ->
            succeeds(
                "mosquitto_pub -h 127.0.0.1 -p "
                    + plainPort
                    + " -u ann -P sesame -q 1 -t "
                    + prefix
                    + sensor
                    + " -m '"
                    + payload
                    + "'"));
  }

  private MqttBridge bridge(Intake intake, String password, Optional<Path> authority) {
    return bridge(intake, password, authority, List.of("air/#"));
  }

  private MqttBridge bridge(
      Intake intake, String password, Optional<Path> authority, List<String> topics) {
    return new MqttBridge(
        new MqttBridge.Settings(
            URI.create("mqtts://127.0.0.1:" + tlsPort),
            topics,
            "bridge",
            "ann",
            password,
            authority),
        intake);
  }

  private static void assertFails(MqttBridge bridge) {
    try (bridge) {
      Jvm.await("the failure", () -> catchThrowable(bridge::check) instanceof RunException);
    }
  }

  @Test
  void acknowledgesOnlyWhatKafkaHasAndOutlastsTheBroker() throws IOException {
    Config config = Configs.parse(Configs.HOURLY.replace("sensor: id", "sensor: $topic2"));
    Optional<Path> ours = Optional.of(folder.resolve("ca.pem"));
    Process mosquitto = start("exec mosquitto -c mosquitto.conf");
    try (EmbeddedBroker kafka = new EmbeddedBroker(folder.resolve("kafka"), 0, false)) {
      send("unheard");
      // The topics do not exist yet, so Kafka cannot take the message.
      try (Intake intake = new Intake(config, kafka.cluster())) {
        assertFails(bridge(intake, "sesame", Optional.empty()));
        assertFails(bridge(intake, "wrong", ours));
        assertThat(logged("Sending SUBACK")).isZero();
        MqttBridge doomed = bridge(intake, "sesame", ours, List.of("air/#", "old/#"));
        Jvm.await("the subscription", () -> logged("Sending SUBACK") == 2);
        send("first");
        assertFails(doomed);
      }
      assertThat(logged("Sending PUBLISH to bridge")).isOne();
      assertThat(logged("Received PUBACK from bridge")).isZero();

      try (TopicSetup setup = new TopicSetup(kafka.cluster(), config)) {
        setup.prepare(OptionalInt.of(1), Mode.LIVE);
      }
      send("old/", "dropped");
      send("second");
      try (Intake intake = new Intake(config, kafka.cluster());
          MqttBridge bridge = bridge(intake, "sesame", ours);
          TopicReader reader = new TopicReader(kafka.cluster(), List.of("test.readings"))) {
        Jvm.await(
            "both",
            () -> logged("Received PUBACK from bridge") == 3 && logged("Sending SUBACK") == 3);
        mosquitto.destroyForcibly().onExit().join();
        // For a while, the broker refuses the login that it took before.
        long refusals = logged("not authorised");
        assertThat(succeeds("mv users kept && mosquitto_passwd -b -c users bob other")).isTrue();
        mosquitto = start("exec mosquitto -c mosquitto.conf");
        Jvm.await("a refusal", () -> logged("not authorised") > refusals);
        mosquitto.destroyForcibly().onExit().join();
        assertThat(succeeds("mv kept users")).isTrue();
        mosquitto = start("exec mosquitto -c mosquitto.conf");
        Jvm.await("a new subscription", () -> logged("Sending SUBACK") == 4);
        send("third");
        Jvm.await("the third", () -> logged("Received PUBACK from bridge") == 4);
        bridge.check();

        List<String> sensors = new ArrayList<>();
        InputMessages messages = new InputMessages(config, Codec.of(config.output()));
        reader.readToEnd(
            record ->
                messages.readings(
                    record.value(),
                    "",
                    record.timestamp(),
                    (outcome, source) -> sensors.add(((Outcome.Used) outcome).reading().sensor())));
        assertThat(sensors).containsExactly("first", "second", "third");
      }
    } finally {
      mosquitto.destroyForcibly().onExit().join();
    }
  }
}
