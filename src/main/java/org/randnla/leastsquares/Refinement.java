package org.randnla.leastsquares;

import org.randnla.core.Phase;
import org.randnla.core.Words;
import org.randnla.iterative.Chebyshev;
import org.randnla.iterative.ConjugateGradients;
import org.randnla.iterative.Goal;
import org.randnla.iterative.Iterate;
import org.randnla.kernel.Vectors;
import org.randnla.matrix.Products;
import org.randnla.matrix.Sweep;
import org.randnla.mpi.Job;
import org.randnla.sketch.SketchKind;

/**
 * The outer loop, after Epperly, Meier and Nakatsukasa: compute the residual afresh, stop if the backward error passes,
 * and otherwise iterate for a correction. One solve is accurate only to εκ, so that is as far as a round goes;
 * repeating it makes the whole backward stable.
 */
final class Refinement {
    private static final int MOST_ROUNDS = 40;

    /** Chebyshev iteration needs an interval that stays well away from 0. */
    private static final double WIDEST_INTERVAL = 0.92;

    private static final double NEARLY_EXACT = 0.05;

    /** Once progress has ended, the error with equal columns may be this much over the tolerance. */
    private static final double STRICT_SLACK = 100;

    private final StandardForm form;
    private final Job job;
    private final Plan plan;
    private final Preconditioner preconditioner;
    private final Settings settings;
    private final Tally tally;
    private final Sweep sweep;
    private final double tolerance;
    /** The tolerance, less what the estimate may understate. */
    private final double aim;

    private final int limit;
    private Iteration iteration;

    Refinement(StandardForm form, Plan plan, Preconditioner preconditioner, Settings settings, Tally tally) {
        this.form = form;
        this.job = form.data().job();
        this.plan = plan;
        this.preconditioner = preconditioner;
        this.settings = settings;
        this.tally = tally;
        this.sweep = new Sweep(form.tall(), form.rhsCount(), true);
        this.tolerance = settings.tolerance();
        this.aim = tolerance / overstatement();
        this.limit = settings.maxIterations() > 0
                ? settings.maxIterations()
                : tally.iterations() + settings.iterationLimit(plan.method());
        this.iteration = plan.iteration();
        if (iteration == Iteration.CHEBYSHEV && preconditioner.distortion() > WIDEST_INTERVAL) {
            job.monitor().note("the sketch is too small for Chebyshev iteration; using conjugate gradients");
            iteration = Iteration.CG;
        }
    }

    /** Collective. */
    Attempt run() {
        double condition = job.comm().isRoot() ? preconditioner.condition() : 0;
        job.clock().enter(Phase.ITERATE);
        if (form.isWide()) {
            WideProblem problem = new WideProblem(form, preconditioner, sweep);
            return conclude(problem, solve(problem), condition);
        }
        TallProblem problem = new TallProblem(form, preconditioner, sweep, aim, iteration == Iteration.LSQR);
        return conclude(problem, solve(problem), condition);
    }

    private Check solve(TallProblem problem) {
        if (plan.method() == Method.SKETCH_AND_SOLVE) {
            Check check = problem.check(true);
            noteIfUseless(check);
            return check;
        }
        if (plan.method() == Method.DIRECT && ExactGradient.isCheap(form.tall(), form.rhsCount())) {
            problem.polish();
        }
        Check check = refine(problem);
        return check.error() > tolerance ? problem.check(true) : check;
    }

    private Check solve(WideProblem problem) {
        if (plan.method() == Method.SKETCH_AND_SOLVE) {
            problem.correct(problem.check(false).h());
            return problem.check(true);
        }
        Check check = refine(problem);
        if (check.strictError() > tolerance && tally.iterations() < limit) {
            job.monitor().detail("the residual has stalled; finishing with the direct method");
            return problem.solveDirectly(tolerance);
        }
        return check;
    }

    /** The condition number is rank 0's. */
    private Attempt conclude(Refinable problem, Check last, double condition) {
        boolean converged = plan.method() == Method.SKETCH_AND_SOLVE
                ? settings.tol() == 0 || last.error() <= tolerance
                : last.error() <= tolerance && last.strictError() <= STRICT_SLACK * tolerance;
        return problem.finish(last, converged, job.comm().broadcast(condition));
    }

    private Check refine(Refinable problem) {
        Operators operators = new Operators(form.tall(), problem::expand, problem::contract);

        double noise = Vectors.EPSILON * preconditioner.factor().condition();
        Check check = problem.check(false);
        int stalls = 0;
        for (int round = 0; round < MOST_ROUNDS && stalls < 2 && tally.iterations() < limit; round++) {
            String steps = Words.count(tally.iterations(), "iteration");
            job.monitor().detail("backward error " + Words.brief(check.strictError()) + " after " + steps);
            if (check.strictError() <= aim) {
                break;
            }

            // εκ overstates the noise by a modest factor, which matters only once progress has stalled.
            double deepest = Math.max(1e-15, noise / (stalls == 0 ? 4 : 100));
            double wanted = lenience(round) * aim / check.spread();
            correct(problem, operators, check, Math.min(0.25, Math.max(deepest, wanted)));
            Check next = problem.check(stalls > 0);
            // The error may rise in a good round, as it is relative to an x that shrinks.
            if (!(next.hNorm() < check.hNorm() / 2 || next.strictError() < check.strictError() / 2)) {
                stalls++;
                // Chebyshev iteration may have had the wrong interval. LSQR rounds a large residual anew in every step,
                // which sets it a floor that the normal equations do not have.
                iteration = Iteration.CG;
            }
            check = next;
        }
        return check;
    }

    /**
     * What to multiply a round's aim by. The other iterations stop on a forecast and lose much by a restart, so they
     * aim beyond. Chebyshev's bound overstates, and in a tall problem so does the spread, so its first rounds aim
     * short.
     */
    private double lenience(int round) {
        if (iteration != Iteration.CHEBYSHEV) {
            return 0.25;
        }
        return round < 2 && !form.isWide() ? 2 : 1;
    }

    private void noteIfUseless(Check check) {
        if (Vectors.norm(check.residualNorms()) > 2 * Products.longNorm(job.comm(), form.dataRhs())) {
            job.monitor()
                    .note("this x fits worse than x = 0, as the sketch distorts the matrix; "
                            + "use more rows, or --sketch sparse-sign");
        }
    }

    /**
     * How far the sketch may overstate A, and so understate the error. A sample that hits a rare heavy row is worst.
     */
    private double overstatement() {
        SketchKind kind = plan.sketch();
        boolean blind = kind == SketchKind.UNIFORM || kind == SketchKind.ROW_NORM;
        double sampled = blind ? Math.sqrt((double) form.data().rows() / plan.sketchRows()) : 1;
        // The error of a wide problem takes only ‖A‖_F from the sketch, which is as if it had one column.
        double distortion =
                !form.isWide() ? preconditioner.distortion() : kind == null ? 0 : Plan.distortion(1, plan.sketchRows());
        return Math.max(sampled, 1 + Math.min(1, distortion));
    }

    private void correct(Refinable problem, Operators operators, Check check, double reduction) {
        Goal goal = tally.goal(check.error(), reduction, limit, iteration == Iteration.LSQR ? 1 : 0);
        if (iteration == Iteration.LSQR) {
            problem.correctByLsqr(operators.rectangular(), goal);
            return;
        }
        if (iteration == Iteration.CHEBYSHEV && plan.sketch() == null && preconditioner.distortion() < NEARLY_EXACT) {
            // With T's own factor, a round of one step gains as much as an iteration would, and checks x for nothing.
            problem.correct(check.h());
            return;
        }
        Iterate iterate = iteration == Iteration.CG
                ? ConjugateGradients.solve(operators.normal(sweep), check.h(), goal)
                : Chebyshev.solve(operators.normal(sweep), check.h(), preconditioner.distortion(), goal);
        if (iterate.fellBehind()) {
            job.monitor().detail("Chebyshev iteration fell behind its bound; going on with conjugate gradients");
            iteration = Iteration.CG;
        }
        problem.correct(iterate.solution());
    }
}
