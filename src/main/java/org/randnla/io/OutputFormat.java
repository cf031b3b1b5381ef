package org.randnla.io;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.randnla.core.Fault;
import org.randnla.core.Words;

/** The formats that can be written, named by their extensions. */
public enum OutputFormat {
    NPY,
    MTX,
    CSV,
    TSV,
    TXT,
    NPZ;

    /** Standard output, which is null here, gets text. So does a device such as /dev/null, which has no extension. */
    public static OutputFormat of(@Nullable Path path) {
        if (path == null) {
            return TXT;
        }
        String name = path.toString().toLowerCase(Locale.ROOT);
        return Stream.of(values())
                .filter(format -> name.endsWith("." + Words.label(format)))
                .findAny()
                .or(() -> name.startsWith("/dev/") ? Optional.of(TXT) : Optional.empty())
                .orElseThrow(() -> Fault.usage(
                        path + ": the extension picks the format, and must be .npy, .mtx, .csv, .tsv, .txt or .npz"));
    }

    /** Whether a matrix must be held transposed, or must not, to be written in this format; empty if either will do. */
    public Optional<Boolean> needsTransposed(boolean sparse) {
        return switch (this) {
            case NPY, NPZ -> Optional.empty();
            case MTX -> sparse ? Optional.empty() : Optional.of(true);
            case CSV, TSV, TXT -> Optional.of(false);
        };
    }
}
