package org.randnla.io;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.randnla.kernel.Dense;
import org.randnla.matrix.Block;
import org.randnla.matrix.DistributedMatrix;
import org.randnla.matrix.Operand;
import org.randnla.matrix.Partition;
import org.randnla.mpi.Job;

/**
 * A matrix to write.
 *
 * @param stored the matrix or, with {@code transposed}, its transpose
 * @param vector whether one column is to be written as an array of one dimension
 * @param rowNames lead the rows of a text; empty for none, as are {@code columnNames}, which head it
 */
public record Result(
        DistributedMatrix stored, boolean transposed, boolean vector, List<String> rowNames, List<String> columnNames) {
    public static Result of(DistributedMatrix stored, boolean transposed) {
        return new Result(stored, transposed, false, List.of(), List.of());
    }

    public static Result of(Operand a) {
        return of(a.stored(), a.transposed());
    }

    /** A matrix that rank 0 holds. The others need only its shape. */
    public static Result onRoot(Job job, Dense whole) {
        long[] starts = new long[job.comm().size() + 1];
        Arrays.fill(starts, 1, starts.length, whole.rows());
        return of(
                DistributedMatrix.of(
                        job, new Partition(starts), whole.slice(0, job.comm().isRoot() ? whole.rows() : 0)),
                false);
    }

    /** Collective: each rank's rows, one rank after another. */
    public static Result stacked(Job job, Dense local) {
        return of(DistributedMatrix.of(job, Partition.ofCounts(job.comm(), local.rows()), local), false);
    }

    public Result asVector() {
        return new Result(stored, transposed, columns() == 1, rowNames, columnNames);
    }

    public Result transpose() {
        return new Result(stored, !transposed, vector, columnNames, rowNames);
    }

    public Result named(List<String> ofRows, List<String> ofColumns) {
        return new Result(stored, transposed, vector, ofRows, ofColumns);
    }

    /**
     * Whether this rank holds an entry that is not finite. A streamed matrix is an input, and is checked as it is read.
     */
    boolean overflows() {
        Block block = stored.block();
        return block.inMemory()
                && IntStream.range(0, block.panelCount())
                        .anyMatch(index -> !block.panel(index, 0).stored().isFinite());
    }

    long rows() {
        return transposed ? stored.columns() : stored.rows();
    }

    long columns() {
        return transposed ? stored.rows() : stored.columns();
    }
}
