package org.randnla.io;

import java.util.List;
import java.util.function.Function;
import org.randnla.core.Fault;
import org.randnla.kernel.Dense;
import org.randnla.matrix.Entries;
import org.randnla.matrix.Pieces;
import org.randnla.matrix.RowStream;
import org.randnla.matrix.Tile;
import org.randnla.mpi.Job;

/**
 * LIBSVM files: a line is a label and then index:value pairs. Indices start at 1, unless an index 0 appears anywhere.
 */
final class LibsvmReader implements TextFormat<LibsvmReader.Chunk>, RowStream {
    /** Rows are counted within the chunk, and columns are the indices as written. */
    record Chunk(double[] labels, Entries entries, int largestIndex, boolean hasIndexZero)
            implements TextFormat.Content {
        @Override
        public int records() {
            return labels.length;
        }

        @Override
        public double bytes() {
            return (double) Entries.BYTES * entries.size() + 8.0 * labels.length;
        }
    }

    private final String name;
    private final List<Part> parts;
    private int largestIndex = -1;
    private boolean hasIndexZero;

    LibsvmReader(String name, List<Part> parts) {
        this.name = name;
        this.parts = parts;
    }

    @Override
    public Function<Lines, Chunk> parser() {
        return new LibsvmParser();
    }

    /** Collective. */
    Dataset read(Job job) {
        TextScan.Result<Chunk> scan = TextScan.run(
                job, parts.stream().map(part -> new Body(part, 0, 0)).toList(), this);
        scan.contents().forEach(this::see);
        largestIndex = (int) job.comm().max(largestIndex);
        hasIndexZero = job.comm().any(hasIndexZero);
        Shape shape = shape(scan.records());
        if (hasIndexZero) {
            job.monitor().note(name + " has an index 0, so its indices are taken to start at 0");
        }
        List<Entries> entries = scan.entries(chunk -> chunk.entries().move(0, -shape.firstColumn()));
        Pieces matrix = Pieces.sparse(job, name, shape.rows(), shape.columns(), entries, scan.heldBytes());
        List<Tile> labels = scan.tiles(chunk -> Dense.column(chunk.labels()));
        Pieces target = Pieces.dense(job, "the labels of " + name, shape.rows(), 1, labels, 0);
        return new Dataset(matrix, InputFormat.LIBSVM, parts.get(0).describe("LIBSVM"), List.of(), () -> target, null);
    }

    private void see(Chunk chunk) {
        largestIndex = Math.max(largestIndex, chunk.largestIndex());
        hasIndexZero |= chunk.hasIndexZero();
    }

    private Shape shape(long rows) {
        if (largestIndex < 0) {
            throw Fault.input(name + ": there is no index:value pair in the file");
        }
        int first = hasIndexZero ? 0 : 1;
        return new Shape(rows, largestIndex + 1 - first, first);
    }

    @Override
    public Order order() {
        return Order.RAGGED_ROWS;
    }

    @Override
    public Shape readRows(Receiver receiver) {

        long rows = TextChunks.stream(new Body(parts.get(0), 0, 0), this, (chunk, first) -> {
            see(chunk);
            receiver.accept(chunk.entries().toPanel(chunk.records(), chunk.largestIndex() + 1), first);
        });
        return shape(rows);
    }
}
