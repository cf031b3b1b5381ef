package org.randnla.io;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import org.randnla.core.Words;
import org.randnla.io.LibsvmReader.Chunk;
import org.randnla.matrix.Entries;

/** Parses the lines of a LIBSVM file, on one thread. */
final class LibsvmParser implements Function<Lines, Chunk> {
    private final Numbers numbers = new Numbers(Numbers.Style.PLAIN);
    private final Entries entries = new Entries(0);
    private final DoubleList labels = new DoubleList();
    private int[] rowIndices = new int[16];
    private int index;
    private int largest;
    private boolean hasZero;
    private final Supplier<String> place = this::column;

    private String column() {
        return "column " + index;
    }

    @Override
    public Chunk apply(Lines lines) {
        entries.clear();
        largest = -1;
        hasZero = false;
        int row = 0;
        try {
            for (; lines.hasMore(); lines.skipLine()) {
                if (!lines.atLineEnd() && lines.peek() != '#') {
                    labels.add(numbers.finite(lines, () -> "the label"));
                    readPairs(lines, row);
                    row++;
                }
            }
        } catch (Lines.BadLine bad) {
            throw new Lines.BadLine(bad.line, row, String.valueOf(bad.getMessage()), false);
        }
        return new Chunk(labels.drain(), entries.copy(), largest, hasZero);
    }

    private void readPairs(Lines lines, int row) {
        int count = 0;
        boolean rising = true;
        while (!lines.atLineEnd() && lines.peek() != '#') {
            if (!readIndex(lines)) {
                continue;
            }
            entries.add(row, index, numbers.finite(lines, place));
            largest = Math.max(largest, index);
            hasZero |= index == 0;
            rising &= count == 0 || index > rowIndices[count - 1];
            rowIndices = count == rowIndices.length ? Arrays.copyOf(rowIndices, 2 * count) : rowIndices;
            rowIndices[count++] = index;
        }
        if (!rising && Arrays.stream(rowIndices, 0, count).distinct().count() < count) {
            throw lines.bad("an index appears twice");
        }
    }

    /** Reads up to the value of a pair. False for a query's id, which is passed over. */
    private boolean readIndex(Lines lines) {
        int from = lines.position();
        long digits = lines.digits();
        if (digits < 0 || digits >= Entries.LARGEST_DIMENSION || !lines.hasMore() || lines.peek() != ':') {
            String word = lines.quoteWord(from);
            if (word.startsWith("\"qid:")) {
                return false;
            }
            throw lines.bad(
                    word + " is not index:value with an index from 0 to " + Words.count(Entries.LARGEST_DIMENSION - 1));
        }
        lines.moveTo(lines.position() + 1, 0);
        index = (int) digits;
        return true;
    }
}
