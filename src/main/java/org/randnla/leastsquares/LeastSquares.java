package org.randnla.leastsquares;

import java.util.List;
import java.util.Optional;
import org.randnla.core.Fault;
import org.randnla.core.Phase;
import org.randnla.core.Words;
import org.randnla.kernel.Lapack;
import org.randnla.matrix.Factoring;
import org.randnla.matrix.MatrixSource;
import org.randnla.mpi.Job;
import org.randnla.random.RandomStream;
import org.randnla.sketch.SketchKind;

/** The least-squares driver: brings a problem to standard form, and tries plans until one reaches the tolerance. */
public final class LeastSquares {
    private final Job job;
    private final Settings settings;
    private final StandardForm form;
    private final Tally tally;

    private LeastSquares(Problem problem, Settings settings) {
        this.job = problem.a().job();
        this.settings = settings;
        this.form = new StandardForm(problem);
        this.tally = new Tally(job, settings.tolerance());
    }

    /** The memory that a solve wants beside the matrix, on each of this many ranks. */
    public static double workBytes(MatrixSource a, int ranks) {
        int order = (int) Math.min(Lapack.LARGEST_ORDER, Math.min(a.rows(), a.columns()));
        return Factoring.bytes(order + 1, true) + 32.0 * Math.max(a.rows(), a.columns()) / ranks;
    }

    /** Collective. */
    public static Solution solve(Problem problem, Settings settings) {
        problem.a().job().clock().enter(Phase.PREPARE);
        return new LeastSquares(problem, settings).tryPlans();
    }

    private Solution tryPlans() {
        List<Plan> plans = new Planner(form, settings).plans();
        for (int index = 0; index < plans.size(); index++) {
            Plan plan = plans.get(index);
            long seed = index == 0 ? settings.seed() : RandomStream.derive(settings.seed(), "attempt " + index);
            Optional<Attempt> attempt = attempt(plan, seed);
            boolean isLastWord = settings.method() == Method.SKETCH_AND_SOLVE
                    || index + 1 == plans.size()
                    || (settings.maxIterations() > 0 && tally.iterations() >= settings.maxIterations());
            if (attempt.isPresent() && (attempt.get().converged() || isLastWord)) {
                return form.restore(attempt.get(), plan, tally);
            }
            if (settings.method() != Method.AUTO || settings.shapesSketch()) {
                job.monitor().note(whyAbandoned(plan));
            }
        }
        throw Fault.shared(
                Fault.Kind.MACHINE, "two sketches in a row missed a direction of the matrix; use --method direct");
    }

    /** Nothing, if the plan yields no factor to go on with. */
    private Optional<Attempt> attempt(Plan plan, long seed) {
        job.monitor().detail("trying " + plan.describe());
        if (plan.method() == Method.UNSKETCHED) {
            return Optional.of(new UnsketchedSolver(form, settings, tally).run());
        }
        // A sketch's singular vectors are only close to A's, so auto leaves a real cut to A's own factor.
        boolean mayTruncate = settings.method() != Method.AUTO || plan.sketch() == null;
        return Preconditioner.build(form, plan, form.cutoff(settings.rcond()), seed)
                .filter(built -> mayTruncate || !built.truncates())
                .map(built -> new Refinement(form, plan, built, settings, tally).run());
    }

    private static String whyAbandoned(Plan plan) {
        SketchKind kind = plan.sketch();
        return kind == null
                ? "the Gram matrix is too ill-conditioned; using QR"
                : "the " + Words.label(kind)
                        + " sketch missed or distorted a direction of the matrix; trying a safer way";
    }
}
