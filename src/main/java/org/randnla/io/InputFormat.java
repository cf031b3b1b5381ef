package org.randnla.io;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.randnla.core.Fault;

/** The formats that can be read. */
public enum InputFormat {
    NPY,
    NPZ,
    MTX,
    TABLE,
    LIBSVM;

    /** Formats that are not read, by their first bytes. */
    private static final Map<String, String> FOREIGN = Map.ofEntries(
            Map.entry("\u0089HDF", "an HDF5 file"),
            Map.entry("PAR1", "a Parquet file"),
            Map.entry("MATLAB ", "a MATLAB file"),
            Map.entry("\u00d0\u00cf\u0011\u00e0", "an Excel workbook"),
            Map.entry("\u0080\4", "a pickle"),
            Map.entry("\u0080\5", "a pickle"));

    private static final Pattern LIBSVM_LINE =
            Pattern.compile("\\s*+[^\\s:]++\\s++(qid:\\d++\\s++)?[-+]?\\d++:[^\\s:]++(\\s.*)?", Pattern.DOTALL);

    /** By content. The name only settles a damaged Matrix Market file, so that its fault is told in its own terms. */
    static InputFormat detect(Part part) {
        if (part.startsWith(NpyHeader.MAGIC)) {
            return NPY;
        }
        if (part.startsWith("PK\3\4") || part.startsWith("PK\5\6")) {
            return NPZ;
        }
        refuseForeign(part);
        List<String> lines = Lines.sample(part.head(), 40);
        String first = lines.isEmpty() ? "" : lines.get(0).strip().toLowerCase(Locale.ROOT);
        boolean looksLikeBanner =
                first.matches("%.*\\b(coordinate|array)\\s+(real|integer|pattern|complex|double)\\b.*");
        if (first.matches("%+\\s*matrix\\s*market.*")
                || looksLikeBanner
                || part.name().matches("(?i).*\\.mtx(\\.\\w+)?")) {
            return MTX;
        }
        List<String> data =
                lines.stream().filter(line -> !line.strip().startsWith("#")).toList();
        long pairs = data.stream()
                .filter(line -> LIBSVM_LINE.matcher(line).matches() && line.indexOf(',') < 0 && line.indexOf(';') < 0)
                .count();
        long bare = data.stream()
                .filter(line -> line.strip().matches("[-+.\\deE]+"))
                .count();
        return pairs > 0 && 2 * (pairs + bare) > data.size() ? LIBSVM : TABLE;
    }

    private static void refuseForeign(Part part) {
        Optional<String> known = FOREIGN.keySet().stream()
                .filter(part::startsWith)
                .map(FOREIGN::get)
                .findAny();
        if (known.isPresent() || part.isBinary()) {
            throw Fault.input(part.name() + ": this is " + known.orElse("binary data of an unknown kind")
                    + ", which cannot be read; save it as .npy, .npz, Matrix Market, CSV or LIBSVM");
        }
    }
}
