package org.randnla.io;

import org.randnla.core.Fault;
import org.randnla.core.Words;

/** Bounds on input, far above real use, that let damaged or hostile files be refused quickly. */
final class Limits {
    static final int LINE_BYTES = 1 << 26;
    static final int EXPANSION = 5000;
    static final int LEVELS = 100_000;
    static final String ONLY_REAL = "complex matrices are not supported; only real ones are";

    private Limits() {}

    /** The most that this many compressed bytes may hold. */
    static double mostExpanded(long compressedBytes) {
        return (double) EXPANSION * compressedBytes + (1 << 27);
    }

    static Fault longLine(String name) {
        return Fault.limit(name + ": a line or quoted cell is longer than the limit of " + Words.bytes(LINE_BYTES)
                + "; use .npy or Matrix Market");
    }
}
