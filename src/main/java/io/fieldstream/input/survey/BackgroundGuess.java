package io.fieldstream.input.survey;

import io.fieldstream.config.Config;
import io.fieldstream.input.background.Backgrounds;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Finds which variables the files of {@code init --background} are for, by opening them. */
final class BackgroundGuess {
  private final List<String> variables;

  /** The draft so far, with one more value for {@code field.background}. */
  private final Function<String, Config> draft;

  private final Keys keys;
  private final Map<String, String> found = new LinkedHashMap<>();

  private BackgroundGuess(List<String> variables, Function<String, Config> draft, Keys keys) {
    this.variables = variables;
    this.draft = draft;
    this.keys = keys;
  }

  /** The value of {@code field.background}, for files that are each FILE or VARIABLE=FILE. */
  static String of(
      List<String> given, List<String> variables, Function<String, Config> draft, Keys keys) {
    BackgroundGuess guess = new BackgroundGuess(variables, draft, keys);
    given.forEach(guess::add);
    return Keys.map(guess.found);
  }

  private void add(String given) {
    int split = Files.exists(Path.of(given)) ? -1 : given.indexOf('=');
    Path path = Path.of(given.substring(split + 1));
    if (!Files.exists(path)) {
      throw new InputException("--background: there is no file " + path);
    }
    String file = Keys.scalar(path.toAbsolutePath().normalize().toString());
    for (String variable :
        split < 0 ? heldBy(given, file) : List.of(named(given.substring(0, split)))) {
      if (found.put(variable, file) != null) {
        throw new InputException(
            "--background: "
                + Text.quote(variable)
                + " has two files. Put them in one folder, and give that");
      }
      refusal(variable, file)
          .ifPresent(reason -> keys.doubt("A replay would stop here: " + reason + "."));
    }
  }

  private String named(String name) {
    int index = Text.indexOf(name, variables);
    if (index < 0) {
      throw new InputException(
          "--background: "
              + Text.quote(name)
              + " is not among the variables "
              + Keys.some(variables));
    }
    return variables.get(index);
  }

  /** Those that the file names, or else the only one that its unit suits. */
  private List<String> heldBy(String given, String file) {
    List<String> named =
        variables.size() == 1
            ? variables
            : taking(name -> "{file: " + file + ", name: " + Keys.scalar(name) + ", scale: 1}");
    List<String> suited = named.isEmpty() ? taking(name -> file) : named;
    if (named.isEmpty() && suited.size() != 1) {
      throw new InputException(
          "--background: say which of "
              + Keys.some(variables)
              + " it is for, as in --background "
              + variables.get(0)
              + "="
              + given);
    }
    return suited;
  }

  private List<String> taking(UnaryOperator<String> setting) {
    return variables.stream().filter(name -> refusal(name, setting.apply(name)).isEmpty()).toList();
  }

  private Optional<String> refusal(String variable, String setting) {
    try {
      Backgrounds.open(draft.apply(Keys.map(Map.of(variable, setting)))).close();
      return Optional.empty();
    } catch (InputException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }
}
