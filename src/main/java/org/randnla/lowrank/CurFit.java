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
 * @param pulledBack the short W for which M·W is the approximation times the probes that were given
 */
record CurFit(Dense core, Dense pulledBack) {
    /** Directions of C or R weaker than this would add more rounding to the product than they take from its error. */
    private static final double RCOND = 1e-9;

    /** Some columns, or some rows as columns, factored as Q·T. {@code inverse} is T⁺. */
    private record Chosen(Dense q, Dense inverse) {
        /** Overwrites this rank's rows of the vectors. */
        static Chosen of(Communicator comm, Dense vectors) {
            Dense t = Orthonormal.factor(comm, vectors);
            double[] scales = Vectors.reciprocals(t.columnNorms());
            Dense inverse = Lapack.pseudoInverse(t.scaleColumns(scales), RCOND).scaleRows(scales);
            comm.broadcast(inverse.data());
            return new Chosen(vectors, inverse);
        }
    }

    /** M ≈ C·X. The core is this rank's share of the rows of Xᵀ. */
    static CurFit ofColumns(DistributedMatrix m, long[] columns, Dense probes) {
        Dense selector = selector(columns, m.columns());
        Chosen c = Chosen.of(m.comm(), Products.times(m, selector));
        Dense x = Blas.timesTransposed(Products.transposeTimes(m, c.q()), c.inverse());
        return new CurFit(ShortSide.of(m).share(x), Blas.times(selector, Blas.transposeTimes(x, probes)));
    }

    /** M ≈ X·R. The core is X: long. */
    static CurFit ofRows(DistributedMatrix m, long[] rows, Dense probes) {
        Dense picked = Products.pickRows(m, rows);
        Chosen r = ofPicked(m, picked);
        Dense inverse = Blas.timesTransposed(r.q(), r.inverse());
        return new CurFit(Products.times(m, inverse), Blas.times(inverse, Blas.times(picked, probes)));
    }

    /** M ≈ C·U·R. The core is U. */
    static CurFit ofBoth(DistributedMatrix m, long[] columns, long[] rows, Dense probes) {
        Dense selector = selector(columns, m.columns());
        Chosen c = Chosen.of(m.comm(), Products.times(m, selector));
        Dense picked = Products.pickRows(m, rows);
        Chosen r = ofPicked(m, picked);
        Dense projected = Blas.transposeTimes(Products.transposeTimes(m, c.q()), r.q());
        Dense u = Blas.times(c.inverse(), Blas.timesTransposed(projected, r.inverse()));
        return new CurFit(u, Blas.times(selector, Blas.times(u, Blas.times(picked, probes))));
    }

    /** With all of Q on every rank. */
    private static Chosen ofPicked(DistributedMatrix m, Dense rows) {
        ShortSide side = ShortSide.of(m);
        Chosen shared =
                Chosen.of(m.comm(), rows.columnRange(side.first(), side.count()).transposed());
        return new Chosen(side.whole(shared.q()), shared.inverse());
    }

    /** The chosen columns of the identity. */
    private static Dense selector(long[] chosen, int order) {
        Dense selector = Dense.zeros(order, chosen.length);
        for (int j = 0; j < chosen.length; j++) {
            selector.set((int) chosen[j], j, 1);
        }
        return selector;
    }
}
