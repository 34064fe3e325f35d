/**
 * The YAML config, checked as a whole before anything starts. Every error names the file, the line
 * and the key. This package is internal.
 */
@NullMarked
package io.fieldstream.config;

import org.jspecify.annotations.NullMarked;
