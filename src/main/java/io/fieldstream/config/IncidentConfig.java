package io.fieldstream.config;

import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * When the feed counts as stopped, and who is told of incidents.
 *
 * @param webhook as written, which may be a secret; {@code ${NAME}} stands for an environment
 *     variable
 * @param link the dashboard's address, as those who are told would reach it
 * @param noData how long the feed may be silent; empty if that follows its habit
 */
public record IncidentConfig(
    Optional<String> webhook, Optional<String> link, Optional<Duration> noData) {
  static final String KEYS = "webhook link no-data";
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{(?:env:)?(\\w+)}");

  static IncidentConfig read(Setting alerts) {
    IncidentConfig config =
        new IncidentConfig(
            alerts.get("webhook").optional(Setting::text),
            alerts.get("link").optional(Setting::text),
            alerts.get("no-data").optional(Setting::duration));
    if (config
        .webhook
        .filter(text -> !VARIABLE.matcher(text).find() && parse(text).isEmpty())
        .isPresent()) {
      throw alerts
          .get("webhook")
          .error("expected an http or https URL, or ${NAME} for one in the environment");
    }
    if (config.link.filter(text -> parse(text).isEmpty() || text.contains("#")).isPresent()) {
      throw alerts
          .get("link")
          .error("expected the dashboard's address, such as https://air.example.org/");
    }
    if (config.noData.filter(length -> length.toSeconds() < 1).isPresent()) {
      throw alerts.get("no-data").error("must be at least 1s");
    }
    return config;
  }

  /**
   * The webhook's address. Only a live processor needs it, so only that needs the environment.
   *
   * @throws ConfigException if a variable is not set, or the result is no URL
   */
  public Optional<URI> webhookUrl(Map<String, String> environment) {
    return webhook.map(
        text ->
            parse(
                    VARIABLE
                        .matcher(text)
                        .replaceAll(
                            variable ->
                                Matcher.quoteReplacement(
                                    Optional.ofNullable(environment.get(variable.group(1)))
                                        .orElseThrow(
                                            () ->
                                                new ConfigException(
                                                    "alerts.webhook needs the environment variable "
                                                        + variable.group(1)
                                                        + ", which is not set")))))
                .orElseThrow(
                    () ->
                        new ConfigException(
                            "alerts.webhook, with the environment's values, is not an http or https"
                                + " URL")));
  }

  /** Braces are let through, since ntfy takes a template in the query. */
  private static Optional<URI> parse(String text) {
    try {
      return Optional.of(URI.create(text.strip().replace("{", "%7B").replace("}", "%7D")))
          .filter(
              url ->
                  url.getHost() != null
                      && url.getPort() <= 65_535
                      && String.valueOf(url.getScheme()).matches("https?"));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** Leaves the webhook out, so that it reaches no log. */
  @Override
  public String toString() {
    return "IncidentConfig[noData=" + noData + "]";
  }
}
