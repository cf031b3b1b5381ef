package org.randnla.sampling;

import java.util.Arrays;
import java.util.List;
import org.randnla.core.Phase;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Vectors;
import org.randnla.matrix.Entries;
import org.randnla.matrix.Layout;
import org.randnla.matrix.Pieces;
import org.randnla.matrix.RowStream;
import org.randnla.mpi.Communicator;
import org.randnla.mpi.Job;
import org.randnla.mpi.MemoryPlan;

/**
 * Makes a {@link Sparsified} copy from entries that come once, in any order. As ‖A‖_F only grows, an entry that fails
 * with the norm so far fails for good; the others wait, and are tried again whenever they have doubled in number.
 */
public final class OnePassSparsifier {
    private static final String NAME = "the sparse copy";

    private final Lottery lottery;
    private final MemoryPlan memory;
    private final LineSquares rowSquares = new LineSquares();
    private final LineSquares columnSquares = new LineSquares();
    private Entries waiting = new Entries(0);
    private int pruneAt = 1024;
    private double squares;

    /** The squared norms of the rows, or of the columns, however many there turn out to be. */
    private final class LineSquares {
        private double[] sums = new double[0];

        void add(int line, double square) {
            if (line >= sums.length) {
                memory.requireHere(NAME, 24.0 * line);
                sums = Arrays.copyOf(sums, (int) Math.min(Dense.MOST_ENTRIES, 2L * line + 1));
            }
            sums[line] += square;
        }
    }

    private OnePassSparsifier(Lottery lottery, MemoryPlan memory) {
        this.lottery = lottery;
        this.memory = memory;
    }

    /** Collective, though rank 0 alone reads. */
    public static Sparsified of(Job job, RowStream source, long samples, long seed) {
        Communicator comm = job.comm();
        job.clock().enter(Phase.SKETCH);
        OnePassSparsifier sparsifier = new OnePassSparsifier(new Lottery(samples, seed), job.memory());
        RowStream.Shape shape = RowStream.Shape.agreed(comm, job.fromRoot(() -> source.readEntries(sparsifier::add)));
        Entries kept = job.together(sparsifier::finish).move(0, -shape.firstColumn());
        Pieces pieces = Pieces.sparse(job, NAME, shape.rows(), shape.columns(), List.of(kept), 0);
        return new Sparsified(
                pieces.distribute(Layout.natural(pieces)),
                comm.broadcast(sparsifier.error()),
                comm.broadcast(Math.sqrt(sparsifier.squares)));
    }

    private void add(long row, int column, double value) {
        Entries.requireShape(NAME, row + 1.0, column);
        squares += value * value;
        addToLines((int) row, column, value * value);
        offer(waiting, (int) row, column, value);
        if (waiting.size() >= pruneAt) {
            prune();
        }
    }

    private void offer(Entries kept, int row, int column, double value) {
        if (lottery.keeps(row, column, lottery.chance(value, squares))) {
            kept.add(row, column, value);
        }
    }

    private void addToLines(int row, int column, double square) {
        rowSquares.add(row, square);
        columnSquares.add(column, square);
    }

    private void prune() {
        Entries survivors = new Entries(0);
        waiting.forEach((row, column, value) -> offer(survivors, row, column, value));
        waiting = survivors;
        pruneAt = Math.max(pruneAt, 2 * survivors.size());
        memory.requireHere(NAME, 3.0 * Entries.BYTES * pruneAt);
    }

    /** The kept entries, scaled. From then on the lines' squares are those of the error. */
    private Entries finish() {
        prune();
        Entries scaled = new Entries(waiting.size());
        waiting.forEach((row, column, value) -> {
            double estimate = value / lottery.chance(value, squares);
            scaled.add(row, column, estimate);
            addToLines(row, column, (estimate - value) * (estimate - value) - value * value);
        });
        return scaled;
    }

    /** The norm of a matrix of independent entries lies near those of its longest row and column together. */
    private double error() {
        return Math.sqrt(Vectors.max(rowSquares.sums) + Vectors.max(columnSquares.sums));
    }
}
