package io.fieldstream.config;

/** The config or the call is wrong. The message names the cause and what to change. */
public final class ConfigException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public ConfigException(String message) {
    super(message);
  }
}
