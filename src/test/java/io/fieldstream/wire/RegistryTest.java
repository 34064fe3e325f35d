package io.fieldstream.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import io.fieldstream.Configs;
import io.fieldstream.avro.ReadingRecord;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.feed.Reason;
import io.fieldstream.runtime.Jvm;
import io.fieldstream.window.Reading;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Against a local server that follows the documented REST API of the Confluent schema registry. */
class RegistryTest {
  private final List<String> schemas = new CopyOnWriteArrayList<>();
  private final AtomicInteger failuresLeft = new AtomicInteger();

  /** Answers by path, with ` for an escaped quote. */
  private final Map<String, String> canned = new ConcurrentHashMap<>();

  private HttpServer server;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String path = exchange.getRequestURI().getPath();
          ObjectNode body = JsonNodeFactory.instance.objectNode();
          int status = 200;
          if (failuresLeft.getAndDecrement() > 0) {
            status = failuresLeft.get() % 2 == 0 ? 503 : 404;
          } else if (!"Basic dXNlcjpwYXNz"
              .equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
            status = 401;
          } else if (path.matches("/subjects/[^/]+/versions")) {
            schemas.add(
                Codec.parse(exchange.getRequestBody().readAllBytes()).path("schema").asText());
            body.put("id", schemas.size());
          } else if (canned.containsKey(path)) {
            body =
                (ObjectNode)
                    Codec.parse(
                        canned.get(path).replace('\'', '"').replace("`", "\\\"").getBytes(UTF_8));
          } else {
            int id = Integer.parseInt(path.substring("/schemas/ids/".length()));
            status = id <= schemas.size() ? 200 : 404;
            body =
                status == 200
                    ? body.put("schema", schemas.get(id - 1))
                    : body.put("error_code", id % 2 == 0 ? 40401 : 40403);
          }
          exchange.sendResponseHeaders(status, 0);
          exchange.getResponseBody().write(body.toString().getBytes(UTF_8));
          exchange.close();
        });
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private Codec codec() {
    return new Codec(
        false,
        Optional.of(
            new Registry(
                URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/"),
                Map.of(
                    "FIELDSTREAM_REGISTRY_USER",
                    "user",
                    "FIELDSTREAM_REGISTRY_PASSWORD",
                    "pass"))));
  }

  private Outcome read(byte[] message) {
    List<Outcome> outcomes = new ArrayList<>();
    new InputMessages(Configs.parse(Configs.HOURLY), codec())
        .readings(
            message, "m", System.currentTimeMillis(), (outcome, source) -> outcomes.add(outcome));
    assertThat(outcomes).hasSize(1);
    return outcomes.get(0);
  }

  /** Frames a record as another producer would. */
  private byte[] foreign(String schemaText, Object... fields) throws IOException {
    Schema schema = new Schema.Parser().parse(schemaText.replace('\'', '"'));
    schemas.add(schema.toString());
    GenericRecord record = new GenericData.Record(schema);
    IntStream.range(0, fields.length).forEach(i -> record.put(i, fields[i]));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(ByteBuffer.allocate(5).putInt(1, schemas.size()).array());
    new GenericDatumWriter<GenericRecord>(schema)
        .write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
    return bytes.toByteArray();
  }

  @Test
  void anOutageIsWaitedOutAndOnlyAnUnknownIdIsRejected() {
    byte[] message =
        codec()
            .toAvro(
                "test.readings",
                new ReadingRecord("p", Configs.START, List.of(1.0, 2.0), Map.of("a", 3.0), null));
    assertThat(message).startsWith(0, 0, 0, 0, 1);
    failuresLeft.set(3);
    assertThat(read(message)).isInstanceOf(Outcome.Used.class);
    message[4] = 99;
    assertThat(read(message))
        .isEqualTo(
            new Outcome.Rejected(Reason.UNPARSEABLE, "the registry has no Avro schema with id 99"));
  }

  @Test
  void aSchemaWithFieldsAddedAndRemovedResolves() throws IOException {
    byte[] message =
        foreign(
            "{'type':'record','name':'io.fieldstream.avro.ReadingRecord','fields':[{'name':'battery','type':'int'},{'name':'time','type':'long'},"
                + "{'name':'position','type':{'type':'array','items':'float'}},{'name':'values','type':{'type':'map','values':'double'}}]}",
            7,
            5000L,
            List.of(1f, 2f),
            Map.of("b", 4.0));
    Reading reading = ((Outcome.Used) read(message)).reading();
    assertThat(List.of(reading.time(), reading.position()[1], reading.values()[1]))
        .isEqualTo(List.of(5000L, 2.0, 4.0));
  }

  @Test
  void aUsersOwnSchemaGoesThroughTheInputMapping() throws IOException {
    String fields =
        Stream.of("id", "time", "x", "y", "a")
            .map(name -> "{'name':'" + name + "','type':'int'}")
            .collect(Collectors.joining(","));
    assertThat(
            ((Outcome.Used)
                    read(
                        foreign(
                            "{'type':'record','name':'Mine','fields':[" + fields + "]}",
                            12,
                            1_710_029_220,
                            1,
                            2,
                            3)))
                .reading()
                .sensor())
        .isEqualTo("12");
  }

  @Test
  void anyOfTheRegistrysNotFoundCodesIsAnAnswer() {
    assertThat(read(new byte[] {0, 0, 0, 0, 98, 0})).isInstanceOf(Outcome.Rejected.class);
  }

  @Test
  void registeringOutputsWaitsOutAnOutageAndSaysThatItWaits() {
    Codec codec = codec();
    failuresLeft.set(Integer.MAX_VALUE);
    CompletableFuture<Void> registering =
        CompletableFuture.runAsync(() -> codec.register("test", List.of(Output.FITS)));
    Jvm.await("the wait", codec::awaitsRegistry);
    failuresLeft.set(0);
    registering.join();
    assertThat(codec.awaitsRegistry()).isFalse();
    assertThat(schemas).hasSize(1);
  }

  @Test
  void referencesLooseDefaultsDecimalsAndDatesAreRead() throws IOException {
    String place =
        "{'type':'record','name':'Place','fields':[{'name':'x','type':'int'},{'name':'y','type':'int'}]}";
    String fields =
        "{'type':'record','name':'Mine','fields':[{'name':'id','type':'string'DEFAULT},{'name':'time','type':{'type':'int','logicalType':'date'}},"
            + "{'name':'x','type':'int'},{'name':'y','type':'int'},{'name':'a','type':{'type':'bytes','logicalType':'decimal','precision':5,'scale':2}},{'name':'home','type':['null',PLACE]}]}";
    byte[] message =
        foreign(
            fields.replace("DEFAULT", "").replace("PLACE", place),
            "p",
            19_792,
            1,
            2,
            ByteBuffer.wrap(new byte[] {4, -46}),
            null);
    canned.put("/subjects/the place/versions/3", "{'schema':'" + place.replace('\'', '`') + "'}");
    canned.put(
        "/schemas/ids/1",
        "{'references':[{'name':'Place','subject':'the place','version':3}],'schema':'"
            + fields
                .replace("DEFAULT", ",'default':null")
                .replace("PLACE", "'Place'")
                .replace('\'', '`')
            + "'}");
    Reading reading = ((Outcome.Used) read(message)).reading();
    assertThat(reading.time()).isEqualTo(Configs.START.toEpochMilli());
    assertThat(reading.values()[0]).isEqualTo(12.34);
  }

  @Test
  void aMessageFramedForAJsonSchemaIsReadAsJson() {
    canned.put("/schemas/ids/7", "{'schemaType':'JSON','schema':'{}'}");
    assertThat(read(("\0\0\0\0\7" + Configs.reading("p", 1, 1, 1, 1, 1)).getBytes(UTF_8)))
        .isInstanceOf(Outcome.Used.class);
  }
}
