package org.randnla.io;

import static java.util.Objects.requireNonNull;

import java.io.OutputStream;
import java.util.zip.ZipOutputStream;
import org.randnla.matrix.DistributedMatrix;
import org.randnla.matrix.Layout;
import org.randnla.matrix.Operand;
import org.randnla.matrix.Pieces;
import org.randnla.mpi.Job;

/** Writes a distributed matrix through rank 0, which never holds more than a slice of it. */
final class MatrixWriter {
    private MatrixWriter() {}

    /** Collective. Only rank 0's stream is written to. */
    static void write(Result given, OutputFormat format, String name, OutputStream out) {
        Job job = given.stored().job();
        Result result = format.needsTransposed(given.stored().isSparse())
                .map(transposed -> turned(given, transposed, name))
                .orElse(given);
        ZipOutputStream zip = format == OutputFormat.NPZ ? new ZipOutputStream(out) : null;
        Funnel funnel = new Funnel(job, name, zip == null ? out : zip);
        switch (format) {
            case NPY -> NumpyWriter.array(result, funnel);
            case NPZ -> NumpyWriter.archive(result, requireNonNull(zip), funnel);
            case MTX -> TextWriter.matrixMarket(result, funnel);
            case CSV, TSV, TXT -> TextWriter.table(result, format, funnel);
        }
        funnel.finish();
    }

    private static Result turned(Result result, boolean transposed, String name) {
        // A single column lies in memory just as its transpose would.
        if (result.transposed() == transposed || (transposed && result.columns() == 1)) {
            return result;
        }
        Operand turned = Pieces.of(name, result.stored(), result.transposed()).distribute(Layout.held(transposed));
        return new Result(turned.stored(), transposed, result.vector(), result.rowNames(), result.columnNames());
    }

    /** Collective, as any pass is. */
    static long localNonzeros(DistributedMatrix matrix) {
        long[] count = {0};
        matrix.forEachPanel(1, (panel, first, lane) -> panel.forEachNonzero((row, column, value) -> count[0]++));
        return count[0];
    }
}
