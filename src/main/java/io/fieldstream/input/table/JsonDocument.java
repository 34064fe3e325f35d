package io.fieldstream.input.table;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a JSON object that is too long to hold: the items of its long lists, one at a time.
 * Each falls back on what came before its list.
 */
final class JsonDocument {
  /** A list of more characters than this is a list of rows. */
  private static final int LONG_LIST = Lines.MAX_LENGTH / 4;

  private final JsonParser parser;
  private final String origin;
  private final ObjectNode outer = JsonRow.JSON.createObjectNode();
  private final Deque<ObjectNode> open = new ArrayDeque<>();

  /** The items read before their list proved long. */
  private final Deque<JsonNode> readAhead = new ArrayDeque<>();

  /** The pointer to the list being delivered, or null between lists. */
  private @Nullable String list;

  private long items;
  private long read;
  private long kept;
  private long keptBeforeItems;

  JsonDocument(Reader text, String origin) throws IOException {
    this.origin = origin;
    parser =
        JsonRow.JSON.createParser(
            new FilterReader(text) {
              @Override
              public int read(char[] target, int offset, int length) throws IOException {
                int count = super.read(target, offset, length);
                read += count;
                kept += count;
                if (kept - keptBeforeItems > Lines.MAX_LENGTH
                    || keptBeforeItems > Lines.MAX_LENGTH) {
                  throw tooLong();
                }
                return count;
              }
            });
  }

  private static StreamConstraintsException tooLong() {
    return new StreamConstraintsException(
        "the object is over " + Lines.MAX_LENGTH + " characters long");
  }

  /**
   * The next item, or null at the object's end.
   *
   * @throws JsonProcessingException if the rest cannot be read
   */
  @Nullable Row next() throws IOException {
    while (true) {
      String pointer = list;
      if (pointer != null) {
        kept = keptBeforeItems;
        if (!readAhead.isEmpty() || parser.nextToken() != JsonToken.END_ARRAY) {
          JsonNode item = readAhead.isEmpty() ? value() : readAhead.remove();
          return JsonRow.item(outer, pointer, item, origin + "[" + items++ + "]");
        }
        list = null;
      } else if (!advance()) {
        if (items == 0) {
          throw tooLong();
        }
        return null;
      }
    }
  }

  /** Takes one token outside the long lists; false at the end. */
  private boolean advance() throws IOException {
    JsonToken token = parser.nextToken();
    if (token == null) {
      return false;
    }
    if (token == JsonToken.START_OBJECT) {
      open.push(open.isEmpty() ? outer : open.element().putObject(parser.currentName()));
    } else if (open.isEmpty()) {
      throw tooLong();
    } else if (token == JsonToken.END_OBJECT) {
      open.pop();
    } else if (token == JsonToken.START_ARRAY) {
      readList();
    } else if (token != JsonToken.FIELD_NAME) {
      open.element().set(parser.currentName(), value());
    }
    return true;
  }

  private void readList() throws IOException {
    String name = parser.currentName();
    String pointer = parser.getParsingContext().getParent().pathAsPointer().toString();
    long start = read;
    long keptBefore = kept;
    ArrayNode items = outer.arrayNode();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      items.add(value());
      if (read - start > LONG_LIST && items.get(0).isContainerNode()) {
        items.forEach(readAhead::add);
        list = pointer;
        keptBeforeItems = keptBefore;
        return;
      }
    }
    open.element().set(name, items);
  }

  private JsonNode value() throws IOException {
    JsonNode value = JsonRow.JSON.readTree(parser);
    return value == null ? outer.nullNode() : value;
  }
}
