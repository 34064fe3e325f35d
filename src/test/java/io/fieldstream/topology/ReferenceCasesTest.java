package io.fieldstream.topology;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.fieldstream.ReferenceCase;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.runtime.publish.FileFeed;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every reference case, from its files through the topology. */
class ReferenceCasesTest {
  @ParameterizedTest
  @MethodSource("io.fieldstream.ReferenceCase#names")
  void equalsR(String name) throws IOException {
    ReferenceCase reference = ReferenceCase.named(name);
    Config config = Config.read(reference.config());
    List<String> files = new ArrayList<>(reference.arguments());
    List<Path> locations = take(files, "--locations").stream().map(Path::of).toList();
    long from = take(files, "--from").map(config.input().times()::parse).orElse(Long.MIN_VALUE);
    long to = take(files, "--to").map(config.input().times()::parse).orElse(Long.MAX_VALUE);
    Codec codec = Codec.of(config.output());
    InputMessages messages = new InputMessages(config, codec);
    Readings readings = new Readings(config.layout());
    List<JsonNode> rejected = new ArrayList<>();
    try (Driver driver = new Driver(config, false, Instant.now())) {
      new FileFeed(config, locations, files.stream().map(Path::of).toList())
          .read(
              (outcome, source) -> {
                if (outcome instanceof Outcome.Used used
                    && used.reading().time() >= from
                    && used.reading().time() < to) {
                  readings.add(used.reading());
                } else if (outcome instanceof Outcome.Located located) {
                  driver.locate(codec.toAvro("", messages.toRecord(located.location())));
                } else if (outcome instanceof Outcome.Rejected rejection) {
                  rejected.add(TextNode.valueOf(rejection.detail()));
                }
              });
      driver.send(messages.toBatch(readings, List.of()));
      driver.end();
      rejected.addAll(driver.values(Output.REJECTED));
      reference.check(output -> output == Output.REJECTED ? rejected : driver.values(output));
    }
  }

  private static Optional<String> take(List<String> arguments, String option) {
    int at = arguments.indexOf(option);
    return arguments.remove(option) ? Optional.of(arguments.remove(at)) : Optional.empty();
  }
}
