package io.fieldstream.step.task;

import io.fieldstream.model.engine.Archive;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.stored.RememberedNumbers;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Stored;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.apache.avro.specific.SpecificRecord;

/**
 * What a step hands from one window to the next: named Avro records, of which only those that
 * changed are stored again. Keep one for each site, and each under {@link Stored#BATCH_BYTES}.
 */
public final class Memory {
  /** The section that a window of history may change, though it is not the present's. */
  public static final String HISTORY = "history";

  /**
   * Each entry's bytes; or on the heap its record, which then need not be written and read again.
   */
  private final NavigableMap<String, Object> entries;

  private final Set<String> changed;
  private final String prefix;
  private final Archive archive;

  /** A memory with these entries, which it does not alter. It lives on the heap. */
  public Memory(Map<String, byte[]> entries) {
    this(entries, Archive.NONE);
  }

  /** The same, for one that is stored. */
  public Memory(Map<String, byte[]> entries, Archive archive) {
    this(new TreeMap<>(entries), new TreeSet<>(), "", archive);
  }

  private Memory(
      NavigableMap<String, Object> entries, Set<String> changed, String prefix, Archive archive) {
    this.entries = entries;
    this.changed = changed;
    this.prefix = prefix;
    this.archive = archive;
  }

  /**
   * The lane's entries of any size, which are only read when asked for. Every final pass may change
   * them.
   */
  public Archive archive() {
    return archive;
  }

  /** A view of the entries that belong to one topic, such as a layer. */
  public Memory section(String name) {
    return new Memory(entries, changed, prefix + WindowLabel.escape(name) + "/", archive);
  }

  public <T extends SpecificRecord> Optional<T> get(String name, Class<T> type) {
    return Optional.ofNullable(entries.get(prefix + name))
        .map(entry -> entry instanceof byte[] bytes ? Stored.read(bytes, type) : type.cast(entry));
  }

  /** The names in this section, in order. */
  public List<String> names() {
    return entries.tailMap(prefix).keySet().stream()
        .takeWhile(name -> name.startsWith(prefix))
        .map(name -> name.substring(prefix.length()))
        .toList();
  }

  @SuppressWarnings("ReferenceEquality") // The very record that is there needs no note.
  public void put(String name, SpecificRecord value) {
    Object entry = archive.equals(Archive.NONE) ? value : Stored.write(value);
    Object old = entries.put(prefix + name, entry);
    if (old != entry
        && !(entry instanceof byte[] bytes
            && old instanceof byte[] before
            && Arrays.equals(bytes, before))) {
      changed.add(prefix + name);
    }
  }

  public void remove(String name) {
    if (entries.remove(prefix + name) != null) {
      changed.add(prefix + name);
    }
  }

  /** Every entry of this section, by name. */
  public <T extends SpecificRecord> NavigableMap<String, T> all(Class<T> type) {
    NavigableMap<String, T> all = new TreeMap<>();
    names().forEach(name -> all.put(name, get(name, type).orElseThrow()));
    return all;
  }

  /** Makes these the section's only entries. */
  public void replaceAll(Map<String, ? extends SpecificRecord> values) {
    names().stream().filter(name -> !values.containsKey(name)).forEach(this::remove);
    values.forEach(this::put);
  }

  public Optional<double[]> getNumbers(String name) {
    return get(name, RememberedNumbers.class).map(numbers -> Lists.toArray(numbers.getValues()));
  }

  public void putNumbers(String name, double... values) {
    put(name, new RememberedNumbers(Lists.of(values)));
  }

  /** Every entry as it now stands, by its whole name. */
  public Map<String, byte[]> entries() {
    Map<String, byte[]> all = new TreeMap<>();
    entries.forEach((name, entry) -> all.put(name, bytes(entry)));
    return all;
  }

  private static byte[] bytes(Object entry) {
    return entry instanceof byte[] bytes ? bytes : Stored.write((SpecificRecord) entry);
  }

  /** Visits each entry that was put or removed, with its whole name; a removed one has no bytes. */
  public void forEachChange(BiConsumer<String, Optional<byte[]>> visitor) {
    changed.forEach(
        name -> visitor.accept(name, Optional.ofNullable(entries.get(name)).map(Memory::bytes)));
  }
}
