package org.randnla.leastsquares;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.randnla.iterative.Goal;
import org.randnla.iterative.Lsqr;
import org.randnla.iterative.RectangularOperator;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Vectors;
import org.randnla.matrix.DistributedMatrix;
import org.randnla.matrix.Factor;
import org.randnla.matrix.Factoring;
import org.randnla.matrix.Products;
import org.randnla.matrix.Sweep;

/**
 * The x of least norm that minimises ‖Tᵀ·x − b‖. Once b has lost its part in the null space of T, the system is
 * consistent, and its least-norm solution is the one of the form x = T·v.
 */
final class WideProblem implements Refinable {
    private final DistributedMatrix t;
    private final Factor factor;
    private final Sweep sweep;
    /** Powers of two that bring each x to about unit norm. */
    private final double[] scales;

    private final Dense given;
    private final Dense b;
    private final Dense x;
    private Dense h;
    /** The v of a correction T·v, which the next check adds in its own pass. Null while x is 0. */
    private @Nullable Dense pending;

    /** Collective. */
    WideProblem(StandardForm form, Preconditioner preconditioner, Sweep sweep) {
        this.t = form.tall();
        this.factor = preconditioner.factor();
        this.sweep = sweep;
        this.b = preconditioner.nullSpace().remove(form.shortRhs().copy());
        this.scales = t.comm().broadcast(Vectors.map(factor.contract(b).columnNorms(), Vectors::unitScale));
        this.given = form.shortRhs().copy().scaleColumns(scales);
        this.h = factor.contract(b.scaleColumns(scales));
        t.job().memory().require("the solution", 16.0 * t.localRows() * b.columns(), 0);
        this.x = t.longZeros(b.columns());
    }

    @Override
    public Dense expand(Dense y) {
        return factor.expand(y);
    }

    @Override
    public Dense contract(Dense g) {
        return factor.contract(g);
    }

    @Override
    public Check check(boolean thorough) {
        Dense fitted = Dense.zeros(b.rows(), b.columns());
        double[] xNorms = new double[b.columns()];
        if (pending != null) {
            t.comm().broadcast(pending.data());
            sweep.run(pending, x, x, 0);
            pending.fill(0);
            fitted = sweep.product();
            xNorms = sweep.norms();
        }
        Dense residual = b.copy().add(-1, fitted);
        h = contract(residual);
        Dense scaled = factor.scaleAndKeep(residual);
        double equalNorm = Math.sqrt(b.rows());
        Check.Errors errors = new Check.Errors(
                worst(scaled.copy().scaleRows(factor.norms()), Vectors.norm(factor.norms()), xNorms, given),
                worst(scaled, equalNorm, xNorms, b.copy().scaleRows(factor.scales())),
                // While x is 0, h is about as long as the x that it leads to.
                worst(h, equalNorm, pending == null ? h.columnNorms() : xNorms, Dense.zeros(0, b.columns())));
        return Check.agreed(t.comm(), h, given.copy().add(-1, fitted).columnNorms(), errors);
    }

    /** The backward error of a consistent system: ‖r‖/√(‖A‖²_F‖x‖² + ‖b‖²). */
    private static double worst(Dense residual, double frobenius, double[] xNorms, Dense rhs) {
        double[] residualNorms = residual.columnNorms();
        double[] rhsNorms = rhs.columnNorms();
        return Vectors.max(Vectors.of(
                xNorms.length,
                j -> Double.isFinite(xNorms[j])
                        ? Vectors.ratio(residualNorms[j], Math.hypot(frobenius * xNorms[j], rhsNorms[j]))
                        : 1));
    }

    @Override
    public void correct(Dense y) {
        pending = expand(y);
    }

    @Override
    public void correctByLsqr(RectangularOperator operator, Goal goal) {
        Lsqr.Result result =
                Lsqr.solve(operator.transposed(), h.copy(), h.columnNorms(), x.rows(), Lsqr.Measure.RESIDUAL, goal);
        x.add(1, result.iterate().solution());
        pending = Dense.zeros(b.rows(), b.columns());
    }

    /**
     * Collective: solves again, without the cancellation in T·(N·y) that stalls the residual near (εκ)². Here Q = T·N
     * is formed row by row, and x = Q·(QᵀQ)⁻¹·Nᵀb. That costs as much as QR of T, and is as stable, but stores no Q.
     */
    Check solveDirectly(double tolerance) {
        DistributedMatrix q = factor.whiten(t);
        Factor second = Factoring.of(q).quickest();
        x.fill(0);
        pending = null;
        Check check = check(false);
        pending = Dense.zeros(b.rows(), b.columns());
        for (int step = 0; step < 3 && check.strictError() > tolerance; step++) {
            Dense z = second.expand(second.contract(check.h()));
            t.comm().broadcast(z.data());
            Products.addProduct(q, z, x);
            check = check(false);
        }
        return check;
    }

    @Override
    public Attempt finish(Check last, boolean converged, double condition) {
        double[] inverse = Vectors.reciprocals(scales);
        return new Attempt(
                x.scaleColumns(inverse),
                Dense.column(last.residualNorms()).scaleRows(inverse).data(),
                OptionalInt.of(factor.rank()),
                converged,
                last.error(),
                condition);
    }
}
