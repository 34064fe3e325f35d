package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.Config;
import io.fieldstream.input.table.Text;
import io.fieldstream.note.BadNoteException;
import io.fieldstream.note.Edit;
import io.fieldstream.note.Note;
import io.fieldstream.note.NoteReader;
import io.fieldstream.note.Notes;
import io.fieldstream.output.export.Csv;
import io.fieldstream.wire.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/** Listing, writing and withdrawing notes. */
final class NoteRoutes {
  private static final int MOST_AT_ONCE = 10_000;
  private static final int MOST_REMARKS = 20;

  private final Subscription subscription;
  private final Config config;

  NoteRoutes(Subscription subscription) {
    this.subscription = subscription;
    config = subscription.config;
  }

  Reply list(Query query) {
    subscription.await(Topics.NOTES);
    ArrayNode notes = JsonNodeFactory.instance.arrayNode();
    subscription.notes.list().stream()
        .filter(
            note ->
                query.get("sensor").stream()
                    .allMatch(
                        sensor ->
                            sensor.equals(note.path("sensor").asText())
                                || sensor.equals(note.path("successor").textValue())))
        .limit(query.limit(Integer.MAX_VALUE))
        .forEach(notes::add);
    List<String> columns =
        Stream.concat(NoteReader.FIELDS.stream(), Stream.of("id", "written", "withdrawn")).toList();
    return switch (query.get("format").orElse("json")) {
      case "json" -> Reply.json(notes);
      case "csv" ->
          Reply.csv(out -> Csv.write(columns, notes, out)).asFile(config.name() + "-notes.csv");
      default -> throw new Refusal(400, "format must be json or csv");
    };
  }

  /** Takes all of a body's notes, or none if one is bad. */
  Reply write(byte[] body) throws InterruptedException {
    if (!subscription.takesNotes()) {
      throw new Refusal(409, "notes need " + Notes.NEEDS);
    }
    List<Edit> edits;
    try {
      edits = NoteReader.read(body, config);
    } catch (BadNoteException e) {
      return Reply.json(
          422,
          JsonNodeFactory.instance
              .objectNode()
              .put("error", e.getMessage())
              .put("field", e.field().isEmpty() ? null : e.field()));
    }
    if (edits.isEmpty() || edits.size() > MOST_AT_ONCE) {
      throw new Refusal(422, "the body must have from 1 to " + MOST_AT_ONCE + " notes");
    }
    subscription.await(Topics.NOTES);
    Set<String> ids = edits.stream().map(Edit::id).collect(Collectors.toSet());
    for (Edit edit : edits) {
      if (edit.note().isEmpty() && !subscription.notes.knows(edit.id()) && edits.size() == 1) {
        throw new Refusal(404, "there is no note with the id " + Text.quote(edit.id()));
      }
    }
    subscription.notes.await(send(edits));
    ObjectNode answer = JsonNodeFactory.instance.objectNode();
    ArrayNode taken = answer.putArray("notes");
    subscription.notes.list().stream()
        .filter(note -> ids.contains(note.path("id").asText()))
        .forEach(taken::add);
    edits.stream()
        .flatMap(this::remarks)
        .distinct()
        .limit(MOST_REMARKS)
        .forEach(answer.putArray("remarks")::add);
    return Reply.json(answer);
  }

  /** Returns the offset of the last. */
  private long send(List<Edit> edits) throws InterruptedException {
    String topic = new Topics(config.name()).notes();
    KafkaProducer<byte[], byte[]> producer = subscription.cluster.producer();
    try {
      List<Future<RecordMetadata>> sends =
          edits.stream()
              .map(
                  edit ->
                      producer.send(
                          new ProducerRecord<>(
                              topic,
                              edit.id().getBytes(UTF_8),
                              edit.toJson().toString().getBytes(UTF_8))))
              .toList();
      long offset = -1;
      for (Future<RecordMetadata> send : sends) {
        offset = Changes.await(send).offset();
      }
      return offset;
    } finally {
      producer.close(Duration.ZERO);
    }
  }

  /** Where an edit is taken, and may not do what its writer expects. */
  private Stream<String> remarks(Edit edit) {
    if (edit.note().isEmpty()) {
      return subscription.notes.knows(edit.id())
          ? Stream.empty()
          : Stream.of("There was no note with the id " + Text.quote(edit.id()) + " to withdraw.");
    }
    Note note = edit.note().get();
    List<String> remarks = new ArrayList<>();
    if (!subscription.visits.knows(note.sensor()).orElse(true)) {
      remarks.add(
          "No recent reading is from the sensor "
              + Text.quote(note.sensor())
              + ". Check its spelling.");
    }
    String watermark = subscription.health.summary().at("/merge/watermark").textValue();
    if (watermark != null && note.from() < Instant.parse(watermark).toEpochMilli()) {
      remarks.add(
          (config.timing().revise().isPresent()
                  ? "Past windows are revised if window.revise still keeps them."
                  : "Past windows are not revised, since the config has no window.revise.")
              + " What was learned from them stays until a reset.");
    }
    return remarks.stream();
  }
}
