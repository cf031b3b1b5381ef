package org.randnla.cli;

import java.nio.file.Path;
import java.util.List;
import org.randnla.io.Dataset;
import org.randnla.io.InputFormat;
import org.randnla.io.OutputFormat;
import org.randnla.io.Result;
import org.randnla.matrix.Layout;
import org.randnla.matrix.MatrixSource;
import org.randnla.matrix.Operand;

/** {@code randnla convert}. */
final class ConvertCommand implements Command {
    @Override
    public Usage usage() {
        return new Usage(
                "convert",
                "IN -o OUT",
                "the same matrix in another format",
                Operands.MATRIX,
                List.of(Flag.OUTPUT),
                """
                A sparse matrix stays sparse in .mtx and .npz. Column names are kept in .csv, .tsv and .txt.

                Examples:
                  randnla convert data.csv.gz --drop id -o data.npy
                  randnla convert 'parts/*.mtx' -o whole.npz
                """);
    }

    @Override
    public Task prepare(Arguments arguments) {
        Path output = arguments.matrixOutput();
        return session -> {
            session.plan(output);
            Dataset data = session.inputs().read();
            Operand a = data.matrix().distribute(layoutFor(data.matrix(), OutputFormat.of(output)));
            if (data.kind() == InputFormat.LIBSVM) {
                session.job().monitor().note("only the matrix is written, without the labels");
            }
            session.write(output, Result.of(a).named(List.of(), data.names()));
            session.report().putMatrix(a).put("format", data.format());
            session.summarise("converted " + Session.describe(a) + " from " + data.format());
        };
    }

    /** The one in which the format wants its entries, so that the matrix need not be turned. */
    private static Layout layoutFor(MatrixSource source, OutputFormat format) {
        boolean transposed = format.needsTransposed(source.isSparse())
                .orElse(Layout.natural(source).transposed());
        return Layout.held(transposed && source.columns() > 1).forOnePass();
    }
}
