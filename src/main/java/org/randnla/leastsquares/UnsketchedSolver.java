package org.randnla.leastsquares;

import java.util.Arrays;
import java.util.OptionalInt;
import org.randnla.core.Phase;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Vectors;
import org.randnla.matrix.DistributedMatrix;
import org.randnla.matrix.Probes;
import org.randnla.matrix.Products;

/**
 * LSQR with no preconditioner but a scaling of the short side, for problems too large for a dense factor.
 *
 * <p>Scaling changes the answer where T has dependent columns: the norm that is least in a tall problem, the residual
 * that is least in a wide one. Both are detected, and then the problem is solved again unscaled.
 */
final class UnsketchedSolver {
    private final StandardForm form;
    private final DistributedMatrix t;
    private final Settings settings;
    private final Tally tally;
    private final double[] norms;

    /** A solve with scaled columns, and whether it is also that of the problem as given. */
    private record Scaled(RefinedLsqr.Outcome outcome, boolean isHarmless) {}

    /** Collective. */
    UnsketchedSolver(StandardForm form, Settings settings, Tally tally) {
        this.form = form;
        this.t = form.tall();
        this.settings = settings;
        this.tally = tally;
        t.job().clock().enter(Phase.ITERATE);
        double vectors = form.rhsCount() + 1;
        t.job().memory().require("the vectors of LSQR", 48 * vectors * t.localRows(), 96 * vectors * t.columns());
        this.norms = t.comm().broadcast(Vectors.map(Products.columnSquares(t), Math::sqrt));
    }

    /** Collective. */
    Attempt run() {
        Scaled scaled = solveScaled(Vectors.reciprocals(norms));
        RefinedLsqr.Outcome outcome = scaled.outcome();
        if (!scaled.isHarmless() && outcome.error() <= settings.tolerance()) {
            t.job().monitor().note("the matrix is rank-deficient, so it is solved again without scaling");
            outcome = solve(Vectors.constant(norms.length, 1), form.isWide() ? form.shortRhs() : form.longRhs());
        }
        OptionalInt rank = scaled.isHarmless() && !form.isWide()
                ? OptionalInt.of(
                        (int) Arrays.stream(norms).filter(norm -> norm > 0).count())
                : OptionalInt.empty();
        Dense x = outcome.x().columnRange(0, form.rhsCount());
        double[] residuals = form.isWide()
                ? Products.transposeTimes(t, x).add(-1, form.shortRhs()).columnNorms()
                : Arrays.copyOf(outcome.residualNorms(), form.rhsCount());
        return new Attempt(x, residuals, rank, outcome.error() <= settings.tolerance(), outcome.error(), Double.NaN);
    }

    private Scaled solveScaled(double[] scales) {
        if (form.isWide()) {
            RefinedLsqr.Outcome outcome = solve(scales, form.shortRhs().copy().scaleRows(scales));
            return new Scaled(outcome, outcome.consistent());
        }
        if (form.hasRidge()) {
            return new Scaled(solve(scales, form.longRhs()), true);
        }
        // One more right-hand side, made from a known x, which comes back only if there is no null space.
        Dense known =
                Probes.gaussian(t.columns(), 1, settings.seed(), "rank probe").scaleRows(scales);
        RefinedLsqr.Outcome outcome = solve(scales, form.longRhs().beside(Products.times(t, known)));
        Dense miss = outcome.x().columnRange(form.rhsCount(), 1).add(-1, known);
        return new Scaled(outcome, t.comm().decide(miss.scaleRows(norms).norm() < 1e-4));
    }

    private RefinedLsqr.Outcome solve(double[] scales, Dense c) {
        double frobenius = Dense.column(norms).copy().scaleRows(scales).norm();
        return new RefinedLsqr(form, scales, frobenius, c).solve(settings, tally);
    }
}
