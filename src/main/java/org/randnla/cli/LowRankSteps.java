package org.randnla.cli;

import java.util.List;
import org.randnla.core.Fault;
import org.randnla.core.Words;
import org.randnla.lowrank.Svd;
import org.randnla.lowrank.SvdSettings;
import org.randnla.lowrank.TruncatedSvd;
import org.randnla.matrix.Layout;
import org.randnla.matrix.MatrixSource;
import org.randnla.matrix.Operand;

/** What {@code svd} shares with the commands that stand on it. */
final class LowRankSteps {
    static final List<Flag> FLAGS = List.of(
            Flag.K, Flag.FOLDER, Flag.FORMAT, Flag.SVD_TOL, Flag.SVD_METHOD, Flag.POWER_ITERATIONS, Flag.EXTRA_COLUMNS);

    private LowRankSteps() {}

    static SvdSettings settings(Arguments arguments) {
        arguments.require(Flag.K);
        SvdSettings.Method method =
                arguments.choice(Flag.SVD_METHOD, SvdSettings.Method.class).orElse(SvdSettings.Method.AUTO);
        int steps = arguments.count(Flag.POWER_ITERATIONS, -1, 0);
        if (steps > 0 && method == SvdSettings.Method.SINGLE_PASS) {
            throw Fault.usage("--method single-pass takes no power steps; leave out --power-iterations");
        }
        return new SvdSettings(
                arguments.count(Flag.K, 0, 1),
                method,
                arguments.fraction(Flag.SVD_TOL, 0),
                steps,
                arguments.count(Flag.EXTRA_COLUMNS, -1, 0),
                arguments.seed());
    }

    /** Collective. */
    static Operand load(Session session, MatrixSource source, SvdSettings settings) {
        settings.requireRankWithin(source.rows(), source.columns());
        return session.load(
                source, Layout.natural(source).forPasses(TruncatedSvd.workBytes(source, settings, session.ranks())));
    }

    /** {@code passes} are those of the whole command. */
    static void describe(Session session, Svd svd, int passes, SvdSettings settings) {
        session.report()
                .put("k", settings.k())
                .put("method", svd.method())
                .put("iterations", svd.iterations())
                .put("passes", passes)
                .put("residual", svd.residual())
                .putError(svd.error(), "|A - U S V'|_F / |A|_F");
        String residual = Words.brief(svd.residual());
        session.summarise("by " + Words.label(svd.method()) + " in " + Words.count(passes, "pass")
                + ": residuals at most " + residual + " of the largest value; relative error of the rank-"
                + settings.k() + " matrix " + Words.brief(svd.error()));
        session.judge(
                svd.converged(),
                "a triplet's residual is " + residual + " of the largest singular value, and the tolerance is "
                        + Words.brief(settings.tolerance()));
    }
}
