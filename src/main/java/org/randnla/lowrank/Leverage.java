package org.randnla.lowrank;

import org.randnla.core.Phase;
import org.randnla.kernel.Lapack;
import org.randnla.kernel.Vectors;
import org.randnla.matrix.DistributedMatrix;
import org.randnla.matrix.Factor;
import org.randnla.matrix.Factoring;
import org.randnla.matrix.NullSpace;
import org.randnla.matrix.Operand;
import org.randnla.matrix.Products;
import org.randnla.random.RandomStream;
import org.randnla.sketch.SketchedLeverage;
import org.randnla.sketch.SparseSignSketch;

/**
 * Leverage scores: the squared row norms of an orthonormal basis of A's range.
 *
 * @param scores for this rank's rows; the ranks' rows follow one another
 * @param error the largest relative error of a score, estimated
 */
public record Leverage(double[] scores, int rank, Method method, double error, boolean converged) {
    /** The chance allowed that any score misses its bound. */
    private static final double RISK = 1e-3;

    /** Where the scores came from. */
    public enum Method {
        EXACT,
        SKETCH,
        RANK_K
    }

    /** Collective: by tall-skinny QR, in two passes. */
    public static Leverage exact(Operand given) {
        DistributedMatrix m = given.scaled(given.safeScale()).stored();
        requireFactorable(m, true);
        m.job().clock().enter(Phase.FACTOR);
        Factor factor = Factoring.of(m).byQr();
        double[] scores;
        if (given.transposed()) {
            // A's range is all that is orthogonal to the null space of its transpose.
            double[] outside = NullSpace.of(factor, m.comm()).transposedBasis().columnNorms();
            ShortSide side = ShortSide.of(m);
            scores = Vectors.of(side.count(), i -> 1 - Math.pow(outside[side.first() + i], 2));
        } else {
            scores = Products.rowSquares(factor.whiten(m));
        }
        return new Leverage(clamped(scores), factor.rank(), Method.EXACT, Vectors.EPSILON * factor.condition(), true);
    }

    /**
     * Collective: every score within a factor 1 ± ε. It is the mean of two independent estimates, so half their
     * difference is distributed like its error. Where the sketch would be no smaller than A, or too dense, the
     * scores are exact.
     */
    public static Leverage approximate(Operand given, double epsilon, long seed) {
        DistributedMatrix stored = given.stored();
        int n = stored.columns();
        // A score's error is that of the inverse of a χ² variable. This many degrees of freedom bound its tails.
        double freedom = 2 * Math.log(2 * stored.rows() / RISK) / (Math.log1p(epsilon) - epsilon / (1 + epsilon));
        double sketchRows = 4.0 * n + 2 * freedom;
        double nonzeros = Math.max(SparseSignSketch.SAFE_NONZEROS, Math.ceil(5 / epsilon));
        if (given.transposed() || 2 * sketchRows > stored.rows() || nonzeros > SparseSignSketch.MOST_NONZEROS) {
            return exact(given);
        }
        DistributedMatrix m = given.scaled(given.safeScale()).stored();
        requireFactorable(m, false);
        m.job().clock().enter(Phase.SKETCH);
        Half one = Half.of(m, (int) sketchRows, (int) nonzeros, freedom, RandomStream.derive(seed, "half 0"));
        Half other = Half.of(m, (int) sketchRows, (int) nonzeros, freedom, RandomStream.derive(seed, "half 1"));
        double[] means = Vectors.of(m.localRows(), i -> (one.scores[i] + other.scores[i]) / 2);
        double[] errors =
                Vectors.of(means.length, i -> Vectors.ratio(Math.abs(one.scores[i] - other.scores[i]), 2 * means[i]));
        double error = m.comm().max(Vectors.max(errors));
        return new Leverage(clamped(means), Math.max(one.rank, other.rank), Method.SKETCH, error, error <= epsilon);
    }

    /** One unbiased estimate of the scores. */
    private record Half(double[] scores, int rank) {
        static Half of(DistributedMatrix m, int sketchRows, int nonzeros, double freedom, long seed) {
            Factor factor = SketchedLeverage.factor(m, sketchRows, nonzeros, seed);
            double[] scores = SketchedLeverage.scores(m, factor, (int) (0.7 * freedom), seed);
            // The inverse of a sketched Gram matrix is too large on average, by a known factor.
            double unbias = (sketchRows - factor.rank() - 1.0) / sketchRows;
            return new Half(Vectors.map(scores, score -> score * unbias), factor.rank());
        }
    }

    /** Collective: relative to the best rank-k space. Its error is the residual of that space, over σ₁. */
    public static Leverage ofRank(Operand a, int k, double tolerance, long seed) {
        Svd svd = TruncatedSvd.of(a, SvdSettings.of(k, tolerance, seed));
        double[] scores = svd.leverage(svd.u());
        return new Leverage(clamped(scores), svd.rank(), Method.RANK_K, svd.residual(), svd.converged());
    }

    private static double[] clamped(double[] scores) {
        return Vectors.map(scores, score -> Math.max(0, Math.min(1, score)));
    }

    private static void requireFactorable(DistributedMatrix m, boolean byQr) {
        Lapack.requireOrder(m.columns(), "use -k");
        m.job().memory().require("the triangular factor", 32.0 * m.localRows(), Factoring.bytes(m.columns(), byQr));
    }
}
