package org.randnla.cli;

import java.util.Optional;
import org.randnla.core.Words;
import org.randnla.io.Result;
import org.randnla.io.Source;
import org.randnla.kernel.Dense;
import org.randnla.lowrank.Svd;
import org.randnla.lowrank.SvdSettings;
import org.randnla.lowrank.TruncatedSvd;
import org.randnla.matrix.MatrixSource;
import org.randnla.matrix.Operand;
import org.randnla.matrix.RowStream;
import org.randnla.mpi.Communicator;
import org.randnla.mpi.Job;

/** {@code randnla svd}. */
final class SvdCommand implements Command {
    @Override
    public Usage usage() {
        return new Usage(
                "svd",
                "A -k K -o DIR",
                "the K leading singular values and vectors",
                Operands.MATRIX,
                LowRankSteps.FLAGS,
                """
                Writes U, S and V to DIR, with A close to U diag(S) V'.

                Examples:
                  randnla svd ratings.mtx -k 50 -o factors
                  zcat huge.csv.gz | randnla svd - -k 10 --method single-pass -o factors
                """);
    }

    @Override
    public Task prepare(Arguments arguments) {
        SvdSettings settings = LowRankSteps.settings(arguments);
        Folder folder = Folder.of(arguments);
        boolean readsOnce = settings.method() == SvdSettings.Method.SINGLE_PASS;
        return session -> {
            folder.plan(session, "U", "S", "V");
            Source input = session.inputs().open();
            Optional<RowStream> stream = readsOnce ? input.stream(RowStream.Order.ROWS) : Optional.empty();
            Svd svd = stream.map(rows -> inOnePass(session, rows, settings))
                    .orElseGet(() -> inPasses(session, input.read().matrix(), settings));
            Job job = session.job();
            double[] values = svd.values();
            session.write(folder.file("U"), Result.stacked(job, svd.u()));
            session.write(
                    folder.file("S"), Result.onRoot(job, Dense.column(values)).asVector());
            session.write(folder.file("V"), Result.stacked(job, svd.v()));
            session.report().put("singular_values", values);
            session.summarise(Words.count(values.length, "singular value") + ", from " + Words.brief(values[0]) + " to "
                    + Words.brief(values[values.length - 1]));
            LowRankSteps.describe(session, svd, svd.passes(), settings);
        };
    }

    private static Svd inOnePass(Session session, RowStream rows, SvdSettings settings) {
        session.beginWork();
        Svd svd = TruncatedSvd.of(session.job(), rows, settings);
        Communicator comm = session.job().comm();
        session.report().put("rows", (long) comm.sum(svd.u().rows())).put("columns", (long)
                comm.sum(svd.v().rows()));
        return svd;
    }

    private static Svd inPasses(Session session, MatrixSource source, SvdSettings settings) {
        Operand a = LowRankSteps.load(session, source, settings);
        Svd svd = TruncatedSvd.of(a, settings);
        session.report().putMatrix(a);
        return svd;
    }
}
