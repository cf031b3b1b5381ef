package org.randnla.lowrank;

import org.randnla.kernel.Blas;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Lapack;
import org.randnla.kernel.Vectors;
import org.randnla.matrix.DistributedMatrix;
import org.randnla.matrix.Products;
import org.randnla.mpi.Communicator;

/**
 * The best core for some columns C and rows R of the stored matrix M. Each way to it is collective.
 *
 * @param probed the approximation times the probes that were given: long
 */
record CurFit(Dense core, Dense probed) {
    /** Directions of C or R weaker than this would add more rounding to the product than they take from its error. */
    private static final double RCOND = 1e-9;

    /** Some columns, or some rows as columns, factored as Q·T. {@code inverse} is T⁺. */
    private record Chosen(Dense q, Dense t, Dense inverse) {
        static Chosen of(Communicator comm, Dense vectors) {
            Dense t = Orthonormal.factor(comm, vectors);
            double[] scales = Vectors.reciprocals(t.columnNorms());
            Dense inverse =
                    Lapack.pseudoInverse(t.copy().scaleColumns(scales), RCOND).scaleRows(scales);
            comm.broadcast(inverse.data());
            return new Chosen(vectors, t, inverse);
        }

        Dense times(Dense x) {
            return Blas.times(q, Blas.times(t, x));
        }
    }

    /** M ≈ C·X. The core is this rank's share of the rows of Xᵀ. */
    static CurFit ofColumns(DistributedMatrix m, long[] columns, Dense probes) {
        Chosen c = columnsOf(m, columns);
        Dense x = Blas.timesTransposed(Products.transposeTimes(m, c.q()), c.inverse());
        return new CurFit(ShortSide.of(m).share(x), c.times(Blas.transposeTimes(x, probes)));
    }

    /** M ≈ X·R. The core is X: long. */
    static CurFit ofRows(DistributedMatrix m, long[] rows, Dense probes) {
        Dense transposedRows = rowsOf(m, rows);
        Dense probedRows = Blas.transposeTimes(transposedRows, probes);
        Dense x = timesInverse(m, transposedRows);
        return new CurFit(x, Blas.times(x, probedRows));
    }

    /** M ≈ C·U·R. The core is U. */
    static CurFit ofBoth(DistributedMatrix m, long[] columns, long[] rows, Dense probes) {
        Chosen c = columnsOf(m, columns);
        Dense transposedRows = rowsOf(m, rows);
        Dense probedRows = Blas.transposeTimes(transposedRows, probes);
        Dense projected = Blas.transposeTimes(c.q(), timesInverse(m, transposedRows));
        m.comm().sum(projected.data());
        Dense u = Blas.times(c.inverse(), projected);
        return new CurFit(u, c.times(Blas.times(u, probedRows)));
    }

    private static Chosen columnsOf(DistributedMatrix m, long[] columns) {
        return Chosen.of(m.comm(), Products.times(m, indicator(columns, 0, m.columns())));
    }

    /** Rᵀ: short. */
    private static Dense rowsOf(DistributedMatrix m, long[] rows) {
        return Products.transposeTimes(m, indicator(rows, m.firstRow(), m.localRows()));
    }

    /** M·R⁺. Overwrites Rᵀ. */
    private static Dense timesInverse(DistributedMatrix m, Dense transposedRows) {
        ShortSide side = ShortSide.of(m);
        Chosen r = Chosen.of(m.comm(), side.share(transposedRows));
        return Blas.timesTransposed(Products.times(m, side.whole(r.q())), r.inverse());
    }

    /** Some rows, from {@code first} on, of the chosen columns of the identity. */
    private static Dense indicator(long[] chosen, long first, int rows) {
        Dense indicator = Dense.zeros(rows, chosen.length);
        for (int j = 0; j < chosen.length; j++) {
            if (chosen[j] >= first && chosen[j] < first + rows) {
                indicator.set((int) (chosen[j] - first), j, 1);
            }
        }
        return indicator;
    }
}
