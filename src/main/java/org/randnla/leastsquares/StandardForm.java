package org.randnla.leastsquares;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.kernel.Blas;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Vectors;
import org.randnla.matrix.Centring;
import org.randnla.matrix.Cutoff;
import org.randnla.matrix.DistributedMatrix;
import org.randnla.matrix.Operand;
import org.randnla.matrix.Products;
import org.randnla.matrix.SparsePanel;
import org.randnla.mpi.Communicator;

/**
 * A {@link Problem} with nothing but a tall matrix T and right-hand sides of about unit size: the least-norm minimiser
 * of ‖T·x − b‖ or, for a wide problem, of ‖Tᵀ·x − b‖.
 *
 * <p>The intercept goes by centring, the weights by scaling with their roots, and the ridge by rows √λ·I below T.
 * Powers of two keep everything in range.
 */
final class StandardForm {
    private final Communicator comm;
    private final boolean wide;
    private final Dense b;
    /** What each right-hand side was multiplied by. */
    private final double[] rhsScales;

    private final double matrixScale;
    private final double weightScale;
    private final double damping;
    private final DistributedMatrix data;
    private final DistributedMatrix tall;
    private final @Nullable Means means;

    /** Of A's columns, as scaled, and of B's, as given. */
    private record Means(Dense ofColumns, Dense ofRhs) {}

    /** Collective. */
    StandardForm(Problem problem) {
        comm = problem.a().job().comm();
        wide = problem.a().transposed();
        b = problem.b();
        Dense given = problem.weights();
        weightScale = given == null ? 1 : Vectors.unitScale(Math.sqrt(maxima(given)[0]));
        double penalty = Math.sqrt(problem.ridge()) * weightScale;
        double safe = problem.a().safeScale();
        matrixScale = penalty * safe > 1e60 ? Vectors.unitScale(penalty) : safe;
        damping = penalty * matrixScale;
        rhsScales = Vectors.constant(b.columns(), 1);
        normaliseRhs();

        Operand a = problem.a().scaled(matrixScale);
        double[] weights = given != null
                ? given.copy().scale(weightScale).scale(weightScale).data()
                : Vectors.constant(problem.intercept() ? b.rows() : 0, 1);
        if (problem.intercept()) {
            Centring centring = Centring.of(a, weights);
            a = centring.centred();
            means = new Means(centring.means(), centreRhs(weights).scaleColumns(Vectors.reciprocals(rhsScales)));
        } else {
            means = null;
        }
        if (given != null) {
            double[] roots = Vectors.map(weights, Math::sqrt);
            b.scaleRows(roots);
            a = a.with(wide ? a.stored().scaleColumns(roots) : a.stored().scaleRows(roots));
        }
        if (given != null || problem.intercept()) {
            normaliseRhs();
        }
        data = a.stored();
        tall = withRidge(data);
    }

    private double[] maxima(Dense byRow) {
        return wide ? byRow.columnMaxima() : comm.max(byRow.columnMaxima());
    }

    private void normaliseRhs() {
        double[] scales =
                Vectors.map(maxima(b), largest -> largest > 1e-30 && largest < 1e30 ? 1 : Vectors.unitScale(largest));
        if (Arrays.stream(scales).anyMatch(scale -> scale != 1)) {
            b.scaleColumns(scales);
            Dense.column(rhsScales).scaleRows(scales);
        }
    }

    /** Takes the weighted means from B, twice for accuracy, and returns them as a row. */
    private Dense centreRhs(double[] weights) {
        double total = wide ? Vectors.sum(weights) : comm.sum(Vectors.sum(weights));
        Dense ones = Dense.zeros(b.rows(), 1).fill(1);
        Dense taken = Dense.zeros(1, b.columns());
        for (int pass = 0; pass < 2; pass++) {
            Dense mean = Blas.transposeTimes(Dense.column(weights), b);
            if (!wide) {
                comm.sum(mean.data());
            }
            Arrays.setAll(mean.data(), j -> mean.data()[j] / total);
            Blas.addProduct(-1, ones, mean, b);
            taken.add(1, mean);
        }
        return taken;
    }

    boolean isWide() {
        return wide;
    }

    boolean hasRidge() {
        return damping > 0;
    }

    /** The short side. */
    int order() {
        return data.columns();
    }

    int rhsCount() {
        return b.columns();
    }

    /** T without the ridge's rows, which are known exactly and so are never sketched. */
    DistributedMatrix data() {
        return data;
    }

    /** The long right-hand sides of {@link #data}: none for a wide problem. */
    Dense dataRhs() {
        return wide ? data.longZeros(0) : b;
    }

    /** T. */
    DistributedMatrix tall() {
        return tall;
    }

    /** The long right-hand sides of T: none for a wide problem. */
    Dense longRhs() {
        int more = tall.localRows() - data.localRows();
        return more == 0
                ? dataRhs()
                : dataRhs().above(Dense.zeros(more, dataRhs().columns()));
    }

    /** The right-hand sides of a wide problem. */
    Dense shortRhs() {
        return b;
    }

    /** {@link #data} or a sketch of it, with the ridge's rows. */
    DistributedMatrix withRidge(DistributedMatrix matrix) {
        return hasRidge() ? matrix.above(SparsePanel.diagonal(order(), damping, matrix.columns())) : matrix;
    }

    /** A centred row of a wide matrix may be nothing but rounding, which scaling would pass off as data. */
    Cutoff cutoff(double rcond) {
        return new Cutoff(rcond, !wide || means == null);
    }

    /** Collective: the solution of the original problem. Overwrites the attempt's x. */
    Solution restore(Attempt attempt, Plan plan, Tally tally) {
        Dense x = wide ? attempt.x().slice(0, data.localRows()) : attempt.x();
        double[] residuals = hasRidge() ? dataResiduals(x) : attempt.residualNorms();
        double residualNorm =
                Vectors.norm(Vectors.of(residuals.length, j -> residuals[j] / rhsScales[j])) / weightScale;
        Dense intercepts = intercepts(x);
        unscale(x);
        double norm = wide ? Products.longNorm(comm, x) : x.norm();
        return new Solution(
                x,
                intercepts,
                plan,
                attempt.rank(),
                tally.iterations(),
                tally.collectives(),
                data.passes(),
                attempt.converged(),
                residualNorm,
                norm,
                attempt.backwardError(),
                attempt.condition(),
                tally.history());
    }

    private Dense intercepts(Dense x) {
        if (means == null) {
            return Dense.zeros(0, b.columns());
        }
        Dense fitted = Blas.transposeTimes(means.ofColumns(), x);
        if (wide) {
            comm.sum(fitted.data());
        }
        return means.ofRhs().copy().add(-1, fitted.scaleColumns(Vectors.reciprocals(rhsScales)));
    }

    /** By exponents, as the ratio of the two scales may itself be out of range. */
    private void unscale(Dense x) {
        for (int j = 0; j < x.columns(); j++) {
            int exponent = Math.getExponent(matrixScale) - Math.getExponent(rhsScales[j]);
            for (int i = 0; exponent != 0 && i < x.rows(); i++) {
                x.set(i, j, Math.scalb(x.get(i, j), exponent));
            }
        }
    }

    private double[] dataResiduals(Dense x) {
        return wide
                ? Products.transposeTimes(data, x).add(-1, b).columnNorms()
                : Products.longNorms(comm, Products.times(data, x).add(-1, b));
    }
}
