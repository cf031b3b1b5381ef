package org.randnla.leastsquares;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.randnla.iterative.Goal;
import org.randnla.iterative.Lsqr;
import org.randnla.iterative.RectangularOperator;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Vectors;
import org.randnla.matrix.DistributedMatrix;
import org.randnla.matrix.Products;
import org.randnla.mpi.Communicator;

/** LSQR on T·D or, for a wide problem, its transpose, started again from a fresh residual until the error passes. */
final class RefinedLsqr {
    private static final double DEEPEST_ROUND = 1e-12;
    private static final int MOST_ROUNDS = 12;

    private final Communicator comm;
    private final boolean wide;
    private final double[] scales;
    private final double frobenius;
    private final RectangularOperator b;
    private final Dense c;
    private final double[] rhsNorms;
    private final Dense y;
    private final double[] residualNorms;
    private final double[] gradientNorms;

    /** What turns a residual norm into a backward error. */
    private final double[] units;

    /** The error is that of the scaled problem, which is {@code consistent} if its residual is down to rounding. */
    record Outcome(Dense x, double[] residualNorms, double error, boolean consistent) {}

    /** Collective. {@code scales} is the diagonal of D, and {@code frobenius} is ‖T·D‖_F. */
    RefinedLsqr(StandardForm form, double[] scales, double frobenius, Dense c) {
        DistributedMatrix t = form.tall();
        UnaryOperator<Dense> scale = vectors -> vectors.copy().scaleRows(scales);
        RectangularOperator tall = new Operators(t, scale, scale).rectangular();
        this.comm = t.comm();
        this.wide = form.isWide();
        this.scales = scales;
        this.frobenius = frobenius;
        this.b = wide ? tall.transposed() : tall;
        this.c = c;
        this.rhsNorms = wide ? c.columnNorms() : Products.longNorms(comm, c);
        this.y = Dense.zeros(wide ? t.localRows() : t.columns(), c.columns());
        this.residualNorms = new double[c.columns()];
        this.gradientNorms = new double[c.columns()];
        this.units = new double[c.columns()];
    }

    /** Collective. */
    Outcome solve(Settings settings, Tally tally) {
        double tolerance = settings.tolerance();
        int limit = settings.iterationLimit(Method.UNSKETCHED);
        for (int round = 0; ; round++) {
            Dense residual = freshResidual();
            double error = bound(new double[units.length], gradientNorms);
            if (!(error > tolerance) || round == MOST_ROUNDS || tally.iterations() >= limit) {
                return finish(error, tolerance);
            }
            Goal goal = tally.goal(error, Math.max(DEEPEST_ROUND, 0.1 * tolerance / error), limit, 1);
            Lsqr.Result step = Lsqr.solve(b, residual, residualNorms, y.rows(), Lsqr.Measure.GRADIENT, goal);
            // The correction is a judge too: if it fits next to nothing, y was good already.
            double certified = bound(step.fitted(), step.gradient());
            if (!(certified > tolerance)) {
                return finish(certified, tolerance);
            }
            y.add(1, step.iterate().solution());
        }
    }

    private Dense freshResidual() {
        Dense residual = c.copy();
        b.forward().add(y.copy().scale(-1), residual, residualNorms, 0);
        b.adjoint().add(residual, Dense.zeros(y.rows(), y.columns()), gradientNorms, 0);
        double[] yNorms = wide ? Products.longNorms(comm, y) : y.columnNorms();
        Arrays.setAll(units, j -> Vectors.ratio(1, Math.hypot(frobenius * yNorms[j], rhsNorms[j])));
        return residual;
    }

    /**
     * The lesser of two bounds on y's backward error. The first is sharp for a consistent problem. The second is sharp
     * for a large residual, of which a correction has {@code fitted} so much and left this gradient.
     */
    private double bound(double[] fitted, double[] gradients) {
        double[] bounds = Vectors.of(units.length, j -> {
            double left = Vectors.ratio(gradients[j], frobenius * residualNorms[j]);
            return Math.min(units[j] * residualNorms[j], Math.hypot(units[j] * fitted[j], left));
        });
        return comm.broadcast(Vectors.max(bounds));
    }

    private Outcome finish(double error, double tolerance) {
        // A residual above that of x = 0 means divergence, and an x so large that the bounds look small.
        boolean sane = comm.decide(everyColumn(j -> residualNorms[j] <= 1.01 * rhsNorms[j]));
        boolean consistent = comm.decide(everyColumn(j -> units[j] * residualNorms[j] <= 10 * tolerance));
        return new Outcome(wide ? y : y.scaleRows(scales), residualNorms, sane ? error : 1, consistent);
    }

    private boolean everyColumn(IntPredicate holds) {
        return IntStream.range(0, units.length).allMatch(holds);
    }
}
