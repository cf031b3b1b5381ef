package org.randnla.cli;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.randnla.core.Words;
import org.randnla.io.Dataset;
import org.randnla.io.Result;
import org.randnla.io.TextWriter;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Vectors;
import org.randnla.lowrank.Pca;
import org.randnla.lowrank.SvdSettings;
import org.randnla.matrix.Operand;
import org.randnla.mpi.Job;

/** {@code randnla pca}. */
final class PcaCommand implements Command {
    @Override
    public Usage usage() {
        return new Usage(
                "pca",
                "A -k K -o DIR",
                "the K leading principal components of the rows",
                Operands.MATRIX,
                Stream.concat(LowRankSteps.FLAGS.stream(), Stream.of(Flag.SCALE))
                        .toList(),
                """
                Writes components, variance, mean and scores to DIR; also scale with --scale, and features.txt
                if the columns have names. A sparse matrix stays sparse.

                Example:
                  randnla pca wine.csv --drop quality --scale -k 3 -o pcs --report pca.json
                  randnla plot pca.json -o spectrum.svg
                """);
    }

    @Override
    public Task prepare(Arguments arguments) {
        SvdSettings settings = LowRankSteps.settings(arguments);
        Folder folder = Folder.of(arguments);
        boolean scales = arguments.has(Flag.SCALE);
        return session -> {
            folder.plan(session, "components", "variance", "mean", "scores", "scale", "features.txt");
            Dataset data = session.inputs().read();
            Operand a = LowRankSteps.load(session, data.matrix(), settings);
            Pca pca = Pca.of(a, scales, settings);
            write(session, folder, pca, data.names(), scales);
            session.report()
                    .putMatrix(a)
                    .put("variance", pca.variances())
                    .put("explained_share", pca.shares())
                    .put("features", data.names());
            session.summarise(Words.count(settings.k(), "component") + " of " + Session.describe(a) + ", with "
                    + Words.brief(100 * Vectors.sum(pca.shares())) + "% of the variance"
                    + (settings.k() > 1 ? " (the first has " + Words.brief(100 * pca.shares()[0]) + "%)" : ""));
            LowRankSteps.describe(session, pca.svd(), a.stored().passes(), settings);
        };
    }

    private static void write(Session session, Folder folder, Pca pca, List<String> names, boolean scaled) {
        Job job = session.job();
        Function<Dense, Result> byFeature = rows -> Result.stacked(job, rows).named(names, List.of());
        Result variances = Result.onRoot(job, Dense.column(pca.variances())).asVector();
        session.write(folder.file("components"), byFeature.apply(pca.svd().v()));
        session.write(folder.file("variance"), variances);
        session.write(folder.file("mean"), byFeature.apply(pca.means()).asVector());
        session.write(folder.file("scores"), Result.stacked(job, pca.scores()));
        if (scaled) {
            session.write(
                    folder.file("scale"), byFeature.apply(pca.deviations()).asVector());
        }
        if (!names.isEmpty()) {
            String lines = names.stream().map(TextWriter::plain).collect(Collectors.joining("\n", "", "\n"));
            session.write(folder.file("features.txt"), lines);
        }
    }
}
