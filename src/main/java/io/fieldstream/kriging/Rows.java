package io.fieldstream.kriging;

import io.fieldstream.basis.Basis;
import io.fieldstream.basis.BasisRow;
import io.fieldstream.linalg.SparseRows;

/** The basis rows of a run of places, with the field's prior variance at each. */
record Rows(SparseRows matrix, double[] fieldVariances) {
  /** Places taken at a time, which bounds memory however many there are. */
  static final int CHUNK = 16_384;

  static Rows of(Basis basis, Places places, int from, int to) {
    Rows rows = new Rows(new SparseRows(basis.size()), new double[to - from]);
    BasisRow row = basis.newRow();
    for (int i = from; i < to; i++) {
      double[] position = places.position(i);
      basis.space().normalize(position);
      basis.evaluate(position, row);
      row.appendTo(rows.matrix);
      rows.fieldVariances[i - from] = row.fieldVariance();
    }
    return rows;
  }
}
