package io.fieldstream.note;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Optional;

/** A change to the notes: the note that an id now stands for, or none if it is withdrawn. */
public record Edit(String id, Optional<Note> note) {
  /** As a message of the notes topic. */
  public ObjectNode toJson() {
    return note.map(known -> known.toJson(id))
        .orElseGet(
            () -> JsonNodeFactory.instance.objectNode().put("id", id).put("withdrawn", true));
  }
}
