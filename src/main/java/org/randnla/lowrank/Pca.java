package org.randnla.lowrank;

import java.util.Arrays;
import org.randnla.core.Fault;
import org.randnla.core.Phase;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Vectors;
import org.randnla.matrix.Centring;
import org.randnla.matrix.DistributedMatrix;
import org.randnla.matrix.Operand;
import org.randnla.matrix.Products;

/**
 * Principal components: the SVD of the centred, and perhaps standardised, matrix, which stays sparse if it is. Each
 * matrix here is this rank's rows of the whole.
 *
 * @param svd whose V holds the components
 * @param deviations what each column was divided by
 * @param variances with m − 1 as the divisor
 * @param shares each variance over that of all columns
 */
public record Pca(Svd svd, Dense means, Dense deviations, Dense scores, double[] variances, double[] shares) {
    /** Collective. Overwrites A. */
    public static Pca of(Operand given, boolean standardise, SvdSettings settings) {
        if (given.rows() < 2) {
            throw Fault.input("principal components need at least two rows");
        }
        settings.requireRankWithin(given.rows(), given.columns());
        boolean wide = given.transposed();
        double divisor = given.rows() - 1.0;
        double scale = given.safeScale();
        given.job().clock().enter(Phase.PREPARE);
        int samples = wide ? given.stored().columns() : given.stored().localRows();
        Centring centring = Centring.of(given.scaled(scale), Vectors.constant(samples, 1));
        DistributedMatrix m = centring.centred().stored();
        double[] deviations = Vectors.constant(centring.means().rows(), scale);
        if (standardise) {
            double[] squares = wide ? Products.rowSquares(m) : Products.columnSquares(m);
            Arrays.setAll(deviations, j -> squares[j] == 0 ? scale : Math.sqrt(squares[j] / divisor));
            m = wide ? m.scaleRows(Vectors.reciprocals(deviations)) : m.scaleColumns(Vectors.reciprocals(deviations));
        }
        double unit = standardise ? 1 : 1 / scale;
        Svd svd = TruncatedSvd.of(centring.centred().with(m), settings);
        ShortSide side = ShortSide.of(m);
        // By definition, not as U·Σ, which matches it only as far as the iteration has converged.
        Dense scores = wide ? side.share(Products.transposeTimes(m, svd.v())) : Products.times(m, side.whole(svd.v()));
        double[] variances = Vectors.map(svd.values(), value -> value * unit / divisor * value * unit);

        Dense means = centring.means().copy().scale(1 / scale);
        Dense divisors = Dense.column(deviations).copy().scale(1 / scale);
        return new Pca(
                svd,
                wide ? means : side.share(means),
                wide ? divisors : side.share(divisors),
                scores.scale(unit),
                variances,
                Vectors.map(svd.values(), value -> Math.pow(Vectors.ratio(value, svd.norm()), 2)));
    }
}
