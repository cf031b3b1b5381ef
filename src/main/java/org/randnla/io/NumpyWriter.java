package org.randnla.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Vectors;
import org.randnla.matrix.DistributedMatrix;
import org.randnla.matrix.Scratch;

/**
 * {@code .npy} files, and {@code .npz} archives as NumPy and SciPy write them. A transposed matrix is Fortran or CSC.
 */
final class NumpyWriter {
    private NumpyWriter() {}

    static void array(Result result, Funnel funnel) {
        String shape =
                result.vector() ? "(" + result.rows() + ",)" : "(" + result.rows() + ", " + result.columns() + ")";
        funnel.write(NpyHeader.encode("<f8", result.transposed(), shape));
        funnel.pour(result.stored(), true, (rows, firstRow) -> {
            Dense values = rows.dense(new Scratch());
            return encode(
                    8 * values.size(),
                    bytes -> bytes.asDoubleBuffer().put(values.data(), values.offset(), values.size()));
        });
    }

    static void archive(Result result, ZipOutputStream zip, Funnel funnel) {
        zip.setLevel(result.stored().isSparse() ? Deflater.BEST_SPEED : Deflater.NO_COMPRESSION);
        if (result.stored().isSparse()) {
            sparse(result, zip, funnel);
        } else {
            begin(zip, funnel, "arr_0");
            array(result, funnel);
        }
        funnel.onRoot(zip::finish);
    }

    private static void sparse(Result result, ZipOutputStream zip, Funnel funnel) {
        DistributedMatrix stored = result.stored();
        double[] counts = stored.comm().allgather((double) MatrixWriter.localNonzeros(stored));
        String length = "(" + (long) Vectors.sum(counts) + ",)";
        begin(zip, funnel, "format");
        funnel.write(NpyHeader.encode("|S3", false, "()"));
        funnel.write((result.transposed() ? "csc" : "csr").getBytes(UTF_8));
        begin(zip, funnel, "shape");
        funnel.write(NpyHeader.encode("<i8", false, "(2,)"));
        funnel.write(encode(16, bytes -> bytes.putLong(result.rows()).putLong(result.columns())));

        long[] ends = new long[stored.localRows()];
        stored.forEachPanel((panel, first, lane) -> panel.forEachNonzero((row, column, value) -> ends[first + row]++));
        long before = (long) Vectors.sum(Arrays.copyOf(counts, stored.comm().rank()));
        for (int i = 0; i < ends.length; i++) {
            ends[i] += i == 0 ? before : ends[i - 1];
        }
        begin(zip, funnel, "indptr");
        funnel.write(NpyHeader.encode("<i8", false, "(" + (stored.rows() + 1) + ",)"));
        funnel.write(new byte[8]);
        funnel.pour(
                stored,
                false,
                (rows, firstRow) -> encode(
                        8 * rows.rows(),
                        bytes -> bytes.asLongBuffer().put(ends, (int) (firstRow - stored.firstRow()), rows.rows())));

        for (boolean values : new boolean[] {false, true}) {
            begin(zip, funnel, values ? "data" : "indices");
            funnel.write(NpyHeader.encode(values ? "<f8" : "<i4", false, length));
            funnel.pour(stored, false, (rows, firstRow) -> {
                ByteBuffer bytes = ByteBuffer.allocate(8 * rows.entries()).order(ByteOrder.LITTLE_ENDIAN);
                rows.forEachNonzero(
                        values
                                ? (row, column, value) -> bytes.putDouble(value)
                                : (row, column, value) -> bytes.putInt(column));
                return Arrays.copyOf(bytes.array(), bytes.position());
            });
        }
    }

    private static void begin(ZipOutputStream zip, Funnel funnel, String array) {
        ZipEntry entry = new ZipEntry(array + ".npy");
        // A fixed date, so that the same run gives the same bytes.
        entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
        funnel.onRoot(() -> zip.putNextEntry(entry));
    }

    private static byte[] encode(int length, Consumer<ByteBuffer> filler) {
        byte[] bytes = new byte[length];
        filler.accept(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN));
        return bytes;
    }
}
