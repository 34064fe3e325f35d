package io.fieldstream.input.background;

import static java.util.Objects.requireNonNull;

import io.fieldstream.config.Config;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.Text;
import io.fieldstream.model.Slice;
import io.fieldstream.window.Windows;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * The backgrounds that a config names. Threads may share it. A file that cannot be used gives an
 * {@link InputException}, whose message is for the user.
 */
public final class Backgrounds implements AutoCloseable {
  /** Hidden files, downloads under way, and what lies beside data without being any. */
  private static final Pattern NO_RUN =
      Pattern.compile(
          "(?is)[._~].*|(read_?me|licen[cs]e).*|.*(~|\\.(tmp|part|partial|crdownload|md5|sha\\d*|idx|md|pdf|png|html?|xml|ya?ml|log))");

  private final Windows windows;
  private final Map<String, Background> byVariable = new LinkedHashMap<>();

  private Backgrounds(Config config) {
    windows = config.windows();
    config
        .backgrounds()
        .forEach(wanted -> byVariable.put(wanted.variable(), new Background(wanted, config)));
  }

  /** Takes in all the files that are there now, and fails at the first that cannot be used. */
  public static Backgrounds open(Config config) {
    return open(
        config,
        (file, refusal) -> {
          throw refusal;
        });
  }

  /** The same, but a file that cannot be used is left out and told of. */
  public static Backgrounds open(Config config, BiConsumer<Path, InputException> refused) {
    Backgrounds backgrounds = new Backgrounds(config);
    try {
      backgrounds.byVariable.forEach(
          (variable, background) -> {
            for (Path file : backgrounds.files(variable)) {
              try {
                background.take(file);
              } catch (InputException e) {
                refused.accept(file, e);
              }
            }
          });
      return backgrounds;
    } catch (RuntimeException e) {
      backgrounds.close();
      throw e;
    }
  }

  /** Takes in no file until it is {@linkplain #add added}. */
  public static Backgrounds empty(Config config) {
    return new Backgrounds(config);
  }

  /** The variables that have a background, in the config's order. */
  public List<String> variables() {
    return List.copyOf(byVariable.keySet());
  }

  /** The file that the config names for a variable, or those now in and under its folder. */
  public List<Path> files(String variable) {
    Path path = of(variable).wanted().path();
    if (!Files.isDirectory(path)) {
      return List.of(path);
    }
    try (Stream<Path> all = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
      return all.filter(Files::isRegularFile)
          .filter(
              file ->
                  StreamSupport.stream(path.relativize(file).spliterator(), false)
                      .noneMatch(step -> NO_RUN.matcher(step.toString()).matches()))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw RowReader.failure(path.toString(), e);
    } catch (UncheckedIOException e) {
      throw RowReader.failure(path.toString(), requireNonNull(e.getCause()));
    }
  }

  private Background of(String variable) {
    Background background = byVariable.get(variable);
    if (background == null) {
      throw new InputException(Text.quote(variable) + " has no field.background");
    }
    return background;
  }

  /** A variable's background for a window; empty if it has none then, or none at all. */
  public Optional<Slice> at(String variable, long window) {
    Background background = byVariable.get(variable);
    if (background == null) {
      return Optional.empty();
    }
    synchronized (background) {
      return background.at(window);
    }
  }

  /** Whether a variable's background has no time, and so is the same in every window. */
  public boolean isConstant(String variable) {
    Background background = of(variable);
    synchronized (background) {
      return background.timeline().isConstant();
    }
  }

  /**
   * Takes in a file that is new or has changed. It must stay where it is until it is forgotten. If
   * it is refused, nothing changes.
   *
   * @return the windows whose slices it changes, in order; none for a file without a time
   */
  public List<Long> add(String variable, Path file) {
    Background background = of(variable);
    synchronized (background) {
      Timeline before = background.timeline();
      List<Long> times = new ArrayList<>(background.times(file));
      background.take(file);
      times.addAll(background.times(file));
      Timeline after = background.timeline();
      return LongStream.concat(before.near(times), after.near(times))
          .sorted()
          .distinct()
          .filter(
              window ->
                  !after.parts(window).equals(before.parts(window))
                      || after.parts(window).stream()
                          .anyMatch(part -> part.frame().file().equals(file)))
          .boxed()
          .toList();
    }
  }

  /** Lets go of a file, such as an old run that was deleted. */
  public void forget(String variable, Path file) {
    Background background = of(variable);
    synchronized (background) {
      background.drop(file);
    }
  }

  /** A warning for each variable whose background lacks some of the windows from one to another. */
  public List<String> gaps(long first, long last) {
    List<String> warnings = new ArrayList<>();
    byVariable.forEach(
        (variable, background) -> {
          Timeline timeline;
          synchronized (background) {
            timeline = background.timeline();
          }
          List<Frame> frames = timeline.frames();
          long all = last - first + 1;
          long had =
              timeline.isConstant()
                  ? all
                  : timeline
                      .near(frames.stream().map(Frame::time).toList())
                      .filter(window -> window >= first && window <= last)
                      .distinct()
                      .filter(window -> !timeline.parts(window).isEmpty())
                      .count();
          if (had < all) {
            warnings.add(
                "Warning: the background of "
                    + variable
                    + (frames.isEmpty()
                        ? " has no file in " + background.wanted().path()
                        : (had == 0
                                ? " is for other times"
                                : " lacks " + (all - had) + " of the " + all + " windows")
                            + ". It runs from "
                            + Instant.ofEpochMilli(frames.get(0).time())
                            + " to "
                            + Instant.ofEpochMilli(frames.get(frames.size() - 1).time())
                            + ", and the readings from "
                            + windows.start(first)
                            + " to "
                            + windows.end(last))
                    + ". Where it has nothing, the sensors alone make the map.");
          }
        });
    return warnings;
  }

  @Override
  public void close() {
    for (Background background : byVariable.values()) {
      synchronized (background) {
        background.close();
      }
    }
  }
}
