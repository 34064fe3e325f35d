package io.fieldstream.note;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import io.fieldstream.config.Config;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Text;
import io.fieldstream.model.patch.Instruction.Action;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Reads notes from CSV with a header, or from JSON: an object, a list of them, or one a line. */
public final class NoteReader {
  /** A note's own fields, in the order of a table's columns. */
  public static final List<String> FIELDS =
      List.of("sensor", "action", "from", "to", "variable", "successor", "text");

  /** What the log of notes adds. It is read too, so that a downloaded log can be replayed. */
  private static final List<String> OF_LOG = List.of("id", "withdrawn", "written");

  private static final int LONGEST_NAME = 200;
  private static final int LONGEST_TEXT = 2000;
  private static final ObjectReader JSON =
      new ObjectMapper()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .readerFor(JsonNode.class);

  private final Config config;
  private final Map<String, String> cells = new HashMap<>();

  /** Where the note stands among others; empty if it is alone. */
  private final String place;

  private NoteReader(Config config, String place) {
    this.config = config;
    this.place = place;
  }

  /**
   * The notes that stand at the end of a file.
   *
   * @throws InputException naming the line and the field of the first bad one
   */
  public static Notes read(Path file, Config config) {
    Map<String, Note> notes = new HashMap<>();
    try {
      read(Files.readAllBytes(file), config)
          .forEach(edit -> notes.compute(edit.id(), (id, old) -> edit.note().orElse(null)));
    } catch (NoSuchFileException e) {
      throw new InputException("there is no file of notes at " + file);
    } catch (IOException e) {
      throw new InputException("cannot read the notes in " + file + ": " + e.getMessage());
    } catch (BadNoteException e) {
      throw new InputException(file + ", " + e.getMessage());
    }
    return new Notes(notes.values(), config.windows());
  }

  /** All the edits in a message, in order; or none of them, if one is bad. */
  public static List<Edit> read(byte[] message, Config config) throws BadNoteException {
    String text;
    try {
      text =
          UTF_8
              .newDecoder()
              .decode(ByteBuffer.wrap(message))
              .toString()
              .replaceFirst("^\uFEFF", "");
    } catch (CharacterCodingException e) {
      throw new BadNoteException("", "notes must be JSON or CSV in UTF-8");
    }
    String start = text.stripLeading();
    return start.startsWith("{") || start.startsWith("[")
        ? ofJson(text, config)
        : ofTable(text, config);
  }

  private static List<Edit> ofJson(String text, Config config) throws BadNoteException {
    List<JsonNode> items;
    try (MappingIterator<JsonNode> values = JSON.readValues(text)) {
      items = values.readAll();
    } catch (IOException e) {
      throw new BadNoteException(
          "",
          "the JSON cannot be read: "
              + Text.printable(
                  e instanceof JsonProcessingException known
                      ? known.getOriginalMessage()
                      : e.toString()));
    }
    List<Edit> edits = new ArrayList<>();
    for (JsonNode item : items) {
      NoteReader reader =
          new NoteReader(config, items.size() == 1 ? "" : "note " + (edits.size() + 1) + ": ");
      if (item == null || !item.isObject()) {
        throw new BadNoteException("", reader.place + "a note must be a JSON object");
      }
      for (Map.Entry<String, JsonNode> field : item.properties()) {
        reader.put(field.getKey(), field.getValue().asText(""));
        if (field.getValue().isContainerNode()) {
          throw reader.bad(field.getKey(), "must be one text, and not a list or an object");
        }
      }
      edits.add(reader.edit());
    }
    return edits;
  }

  private static List<Edit> ofTable(String text, Config config) throws BadNoteException {
    List<CsvRecord> rows;
    try (CsvReader<CsvRecord> csv =
        CsvReader.builder().allowExtraFields(true).allowMissingFields(true).ofCsvRecord(text)) {
      rows =
          csv.stream().filter(row -> !row.getFields().stream().allMatch(String::isBlank)).toList();
    } catch (IOException | CsvParseException e) {
      throw new BadNoteException("", "the CSV cannot be read: " + e.getMessage());
    }
    List<Edit> edits = new ArrayList<>();
    for (int r = 0; r < rows.size(); r++) {
      CsvRecord row = rows.get(r);
      NoteReader reader = new NoteReader(config, "line " + row.getStartingLineNumber() + ": ");
      if (row.getFieldCount() > rows.get(0).getFieldCount()) {
        throw new BadNoteException("", reader.place + "it has more cells than the header");
      }
      for (int c = 0; c < row.getFieldCount(); c++) {
        reader.put(rows.get(0).getField(c), row.getField(c));
      }
      if (r > 0) {
        edits.add(reader.edit());
      }
    }
    return edits;
  }

  private void put(String given, String value) throws BadNoteException {
    String name = given.strip().toLowerCase(Locale.ROOT);
    if ((!FIELDS.contains(name) && !OF_LOG.contains(name))
        || cells.put(name, value.strip()) != null) {
      throw new BadNoteException(
          given,
          place
              + "the field "
              + Text.quote(given)
              + " is unknown or repeated. A note has "
              + String.join(", ", FIELDS)
              + ", which in CSV are separated by commas");
    }
    int longest = name.equals("text") ? LONGEST_TEXT : LONGEST_NAME;
    if (value.length() > longest) {
      throw bad(name, "may have up to " + longest + " characters");
    }
  }

  private Edit edit() throws BadNoteException {
    String withdrawn = optional("withdrawn").toLowerCase(Locale.ROOT);
    if (!withdrawn.matches("true|false|")) {
      throw bad("withdrawn", "must be true or false");
    }
    if (withdrawn.equals("true")) {
      return new Edit(
          optional("id").isEmpty() && !optional("sensor").isEmpty()
              ? note().ownId()
              : required("id"),
          Optional.empty());
    }
    Note note = note();
    return new Edit(optional("id").isEmpty() ? note.ownId() : optional("id"), Optional.of(note));
  }

  private Note note() throws BadNoteException {
    String sensor = required("sensor");
    String word = required("action");
    Action action =
        Arrays.stream(Action.values())
            .filter(one -> one.toString().equalsIgnoreCase(word))
            .findFirst()
            .orElseThrow(
                () -> bad("action", "must be mute, invalid, real, serviced, retired or replaced"));
    long from = time("from");
    long to = optional("to").isEmpty() ? Note.NO_END : time("to");
    if (to != Note.NO_END && (action == Action.SERVICED || action == Action.REPLACED)) {
      throw bad("to", "must be empty, since " + action + " has no end");
    }
    if (to <= from) {
      throw bad("to", "must be after from");
    }
    String variable = optional("variable");
    if (!variable.isEmpty() && !config.variables().contains(variable)) {
      throw bad("variable", "must be empty, or one of " + String.join(", ", config.variables()));
    }
    String successor = action == Action.REPLACED ? required("successor") : optional("successor");
    if (action != Action.REPLACED && !successor.isEmpty()) {
      throw bad("successor", "is only for the action replaced");
    }
    if (successor.equals(sensor)) {
      throw bad(
          "successor", "must be another sensor. For a new one with the same name, use serviced");
    }
    if (action == Action.REPLACED && !variable.isEmpty()) {
      throw bad("variable", "must be empty, since a sensor is replaced as a whole");
    }
    return new Note(sensor, action, from, to, variable, successor, optional("text"));
  }

  private String optional(String field) {
    return cells.getOrDefault(field, "");
  }

  private String required(String field) throws BadNoteException {
    if (optional(field).isEmpty()) {
      throw bad(field, "is missing");
    }
    return optional(field);
  }

  private long time(String field) throws BadNoteException {
    try {
      return config.input().times().withoutFormat().parse(required(field));
    } catch (DateTimeException e) {
      throw bad(field, "must be a time such as 2024-06-01T12:00:00Z");
    }
  }

  private BadNoteException bad(String field, String problem) {
    return new BadNoteException(field, place + field + " " + problem);
  }
}
