/**
 * Bytes: the Avro and JSON forms of public records, and the versioned forms of messages between
 * stages. This package is internal; the schemas that it reads and writes are public.
 */
@NullMarked
package io.fieldstream.wire;

import org.jspecify.annotations.NullMarked;
