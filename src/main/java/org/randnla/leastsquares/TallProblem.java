package org.randnla.leastsquares;

import static java.util.Objects.requireNonNull;

import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.iterative.Goal;
import org.randnla.iterative.Lsqr;
import org.randnla.iterative.RectangularOperator;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Vectors;
import org.randnla.matrix.DistributedMatrix;
import org.randnla.matrix.Factor;
import org.randnla.matrix.Products;
import org.randnla.matrix.Sweep;

/** min ‖T·x − b‖, started from the solution of the factored problem. Every correction is free of the null space. */
final class TallProblem implements Refinable {
    private final DistributedMatrix t;
    private final Dense b;
    private final Preconditioner preconditioner;
    private final Factor factor;
    private final Sweep sweep;
    private final double tolerance;
    private final double[] rhsNorms;
    private final BackwardError asGiven;

    /** Null if the columns are about equal as they are. */
    private final @Nullable BackwardError withEqualColumns;
    /** Kept only for LSQR. */
    private final @Nullable Dense residual;

    private double[] residualNorms;
    private Dense x;
    private Dense trusted;
    /** The largest residual norms that the first x, and rounding, can explain. */
    private double @Nullable [] ceilings;

    /** Collective. */
    TallProblem(
            StandardForm form, Preconditioner preconditioner, Sweep sweep, double tolerance, boolean keepsResidual) {
        this.t = form.tall();
        this.b = form.longRhs();
        this.preconditioner = preconditioner;
        this.factor = preconditioner.factor();
        this.sweep = sweep;
        this.tolerance = tolerance;
        this.rhsNorms = Products.longNorms(t.comm(), b);
        this.residual = keepsResidual ? Dense.zeros(b.rows(), b.columns()) : null;
        this.residualNorms = rhsNorms;
        this.x = expand(factor.coordinates());
        this.trusted = x;
        double[] norms = factor.norms();
        this.asGiven = new BackwardError(factor, norms);
        // Householder QR is stable column by column. To match it, small columns must not hide behind large ones.
        boolean uneven = Vectors.max(norms) * Vectors.max(Vectors.reciprocals(norms)) > 4;
        this.withEqualColumns = uneven ? new BackwardError(factor, Vectors.map(norms, Math::signum)) : null;
    }

    /**
     * A truncated problem is solved as it stands, since its dropped directions are not quite null, and projected last.
     */
    private Dense withoutNullSpace(Dense vectors) {
        return preconditioner.truncates() ? vectors : preconditioner.nullSpace().remove(vectors);
    }

    @Override
    public Dense expand(Dense y) {
        return withoutNullSpace(factor.expand(y));
    }

    @Override
    public Dense contract(Dense g) {
        return factor.contract(g); // The gradient has no part in the null space.
    }

    private void computeResidual() {
        t.comm().broadcast(x.data());
        sweep.run(x.copy().scale(-1), b, residual, 0);
        residualNorms = sweep.norms();
    }

    @Override
    public Check check(boolean thorough) {
        computeResidual();
        double[] limits = ceilings;
        if (limits == null) {
            double[] sizes = x.copy().scaleRows(factor.norms()).columnNorms();
            double rounding = 1e3 * Vectors.EPSILON * Math.sqrt(x.rows());
            ceilings = Vectors.of(b.columns(), j -> 1.01 * residualNorms[j] + rounding * (sizes[j] + rhsNorms[j]));
        } else if (!t.comm().decide(IntStream.range(0, b.columns()).allMatch(j -> residualNorms[j] <= limits[j]))) {
            // The iteration diverged, and a huge x would make the backward error look small.
            x = trusted;
            computeResidual();
        }
        trusted = x;
        Dense h = contract(sweep.product());
        return Check.agreed(t.comm(), h, residualNorms, t.comm().isRoot() ? errors(h, thorough) : Check.Errors.NONE);
    }

    private Check.Errors errors(Dense h, boolean thorough) {
        Dense scaledX = x.copy().scaleRows(factor.norms());
        Dense gradient = factor.scaleAndKeep(sweep.product());
        Dense newton = factor.expand(h).scaleRows(factor.norms());
        double[] whitened = h.columnNorms();
        Check.Errors errors = Check.Errors.NONE;
        for (int j = 0; j < b.columns(); j++) {
            BackwardError.Point point = new BackwardError.Point(
                    scaledX.columnRange(j, 1),
                    gradient.columnRange(j, 1),
                    whitened[j],
                    newton.columnRange(j, 1),
                    residualNorms[j],
                    rhsNorms[j]);
            errors = errors.worst(new Check.Errors(asGiven.at(point, tolerance, thorough), 0, asGiven.spread(point)));
            if (withEqualColumns != null) {
                double error = withEqualColumns.at(point, tolerance, thorough);
                errors = errors.worst(new Check.Errors(0, error, withEqualColumns.spread(point)));
            }
        }
        return errors;
    }

    @Override
    public void correct(Dense y) {
        x = expand(y).add(1, x);
    }

    @Override
    public void correctByLsqr(RectangularOperator operator, Goal goal) {
        Dense c = requireNonNull(residual);
        Lsqr.Result result = Lsqr.solve(operator, c, residualNorms, factor.rank(), Lsqr.Measure.GRADIENT, goal);
        correct(result.iterate().solution());
    }

    /** Collective: two corrections from gradients in doubled precision, which leave x right to its last digits. */
    void polish() {
        for (int step = 0; step < 2; step++) {
            t.comm().broadcast(x.data());
            correct(contract(ExactGradient.of(t, b, x)));
        }
    }

    @Override
    public Attempt finish(Check last, boolean converged, double condition) {

        if (preconditioner.truncates()) {
            preconditioner.nullSpace().remove(x);
            computeResidual();
        }
        return new Attempt(x, residualNorms, OptionalInt.of(factor.rank()), converged, last.error(), condition);
    }
}
