package io.fieldstream.step.task;

import io.fieldstream.model.engine.Archive;
import io.fieldstream.stored.Learned;
import io.fieldstream.wire.Stored;
import java.nio.ByteBuffer;

/**
 * A part of a step's archive. Where nothing is stored, as in a replay, its entries are kept in the
 * step's memory.
 */
public record Shelf(Memory memory, String prefix) implements Archive {
  public boolean isStored() {
    return !memory.archive().equals(Archive.NONE);
  }

  @Override
  public byte[] get(String name) {
    return isStored()
        ? memory.archive().get(prefix + name)
        : memory
            .get(prefix + name, Learned.class)
            .map(entry -> Stored.bytes(entry.getContent()))
            .orElse(new byte[0]);
  }

  @Override
  public void put(String name, byte[] value) {
    if (isStored()) {
      memory.archive().put(prefix + name, value);
    } else if (value.length == 0) {
      memory.remove(prefix + name);
    } else {
      memory.put(prefix + name, new Learned(ByteBuffer.wrap(value)));
    }
  }
}
