package org.randnla.matrix;

import java.util.Arrays;
import org.randnla.kernel.Blas;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Lapack;
import org.randnla.kernel.Vectors;
import org.randnla.mpi.Communicator;

/**
 * The null space of the unscaled matrix, as an orthonormal basis Z.
 *
 * <p>Rank is judged on scaled columns, but the least norm is that of the unscaled x, so the scaled null vectors have to
 * be unscaled. That would magnify their rounding errors by the spread of the scales. So they are first brought to
 * echelon form, where each names one dependency, and the entries that are only rounding are set to zero.
 */
public record NullSpace(Dense transposedBasis) {
    /** Collective. */
    public static NullSpace of(Factor factor, Communicator comm) {
        Dense dropped = factor.dropped();
        if (dropped.columns() == 0) {
            return new NullSpace(dropped.transposed());
        }
        Dense basis =
                comm.isRoot() ? orthonormalRows(cleaned(factor).scaleColumns(factor.scales())) : dropped.transposed();
        comm.broadcast(basis.data());
        return new NullSpace(basis);
    }

    /** The scaled null vectors, as rows. */
    private static Dense cleaned(Factor factor) {
        Dense rows = factor.dropped().transposed();
        int[] pivots = Arrays.copyOf(Lapack.pivotOrder(rows), rows.rows());
        Lapack.Qr square = Lapack.qr(rows.pickColumns(pivots));
        Dense echelon = Blas.solveLeft(square.r(), Blas.Op.PLAIN, Blas.transposeTimes(square.q(), rows));
        double rounding = 32 * Vectors.EPSILON * Math.sqrt(rows.columns());
        double noise = Math.min(1e-8, rounding * factor.condition());
        Dense clean = echelon.copy();
        Arrays.setAll(clean.data(), at -> Math.abs(echelon.data()[at]) < noise ? 0 : echelon.data()[at]);
        // A small entry can be real. Then the vector is no longer null without it, and keeps it.
        double[] before = Blas.timesTransposed(factor.triangle(), echelon).columnNorms();
        double[] after = Blas.timesTransposed(factor.triangle(), clean).columnNorms();
        for (int i = 0; i < clean.rows(); i++) {
            if (after[i] > 2 * before[i] + Vectors.EPSILON * factor.largest() * 8) {
                clean.put(i, 0, echelon.slice(i, 1));
            }
        }
        return clean;
    }

    /** Gram–Schmidt, repeated until it bites no more. Unlike Householder QR, it keeps exact zeros. */
    private static Dense orthonormalRows(Dense rows) {
        for (int i = 0; i < rows.rows(); i++) {
            Dense row = new Dense(rows.data(), rows.start(i), rows.columns(), 1);
            Dense earlier = rows.slice(0, i);
            row.scale(1 / row.norm());
            double left = 0;
            for (int pass = 0; pass < 2 || (left < 0.5 && pass < 40); pass++) {
                left = Blas.addTransposeProduct(-1, earlier, Blas.times(earlier, row), row)
                        .norm();
                row.scale(Vectors.ratio(1, left));
            }
        }
        return rows;
    }

    /** X = (I − Z·Zᵀ)·X, twice, as the first leaves rounding the size of what it removed. Returns X. */
    public Dense remove(Dense x) {
        for (int pass = 0; pass < 2; pass++) {
            Blas.addTransposeProduct(-1, transposedBasis, Blas.times(transposedBasis, x), x);
        }
        return x;
    }
}
