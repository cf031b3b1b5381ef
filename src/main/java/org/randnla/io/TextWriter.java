package org.randnla.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.util.stream.Collectors;
import org.randnla.kernel.Dense;
import org.randnla.matrix.Scratch;

/** Tables and Matrix Market files. A number is written with the fewest digits that read back as the same double. */
public final class TextWriter {
    private TextWriter() {}

    /** The same on every JDK and in every locale. */
    public static String number(double value) {
        return NumberOutput.toString(value, true).replace('E', 'e');
    }

    static void table(Result result, OutputFormat format, Funnel funnel) {
        char delimiter = format == OutputFormat.CSV ? ',' : '\t';
        if (!result.columnNames().isEmpty()) {
            String header = result.columnNames().stream()
                    .map(name -> cell(name, format))
                    .collect(Collectors.joining(String.valueOf(delimiter)));
            funnel.write(((result.rowNames().isEmpty() ? "" : delimiter) + header + "\n").getBytes(UTF_8));
        }
        funnel.pour(result.stored(), true, (rows, firstRow) -> {
            Dense values = rows.dense(new Scratch());
            StringBuilder text = new StringBuilder();
            for (int i = 0; i < values.rows(); i++) {
                if (!result.rowNames().isEmpty()) {
                    text.append(cell(result.rowNames().get((int) firstRow + i), format))
                            .append(delimiter);
                }
                for (int j = 0; j < values.columns(); j++) {
                    text.append(number(values.get(i, j))).append(j + 1 < values.columns() ? delimiter : '\n');
                }
            }
            return text.toString().getBytes(UTF_8);
        });
    }

    /** A name on one line of plain text. */
    public static String plain(String name) {
        String safe = name.replaceAll("\\p{Cc}", " ");
        return safe.startsWith("\"") ? quoted(safe) : safe;
    }

    /** In a file for a spreadsheet, an apostrophe keeps a name from being run as a formula. */
    private static String cell(String name, OutputFormat format) {
        if (format == OutputFormat.TXT) {
            return plain(name);
        }
        String safe = name.matches("(?s)\\s*[-=+@].*|[\\t\\r].*") ? "'" + name : name;
        return safe.matches("(?s)[#%].*|.*[\",;\\t\\r\\n].*") ? quoted(safe) : safe;
    }

    private static String quoted(String text) {
        return '"' + text.replace("\"", "\"\"") + '"';
    }

    static void matrixMarket(Result result, Funnel funnel) {
        String shape = result.rows() + " " + result.columns();
        if (result.stored().isSparse()) {
            long entries = (long) result.stored().comm().sum((double) MatrixWriter.localNonzeros(result.stored()));
            funnel.write(
                    ("%%MatrixMarket matrix coordinate real general\n" + shape + " " + entries + "\n").getBytes(UTF_8));
            funnel.pour(result.stored(), false, (rows, firstRow) -> {
                StringBuilder text = new StringBuilder();
                rows.forEachNonzero((row, column, value) -> {
                    long along = firstRow + row;
                    text.append(1 + (result.transposed() ? column : along)).append(' ');
                    text.append(1 + (result.transposed() ? along : column)).append(' ');
                    text.append(number(value)).append('\n');
                });
                return text.toString().getBytes(UTF_8);
            });
            return;
        }
        funnel.write(("%%MatrixMarket matrix array real general\n" + shape + "\n").getBytes(UTF_8));
        funnel.pour(result.stored(), true, (rows, firstRow) -> {
            StringBuilder text = new StringBuilder();
            for (double value : rows.dense(new Scratch()).toArray()) {
                text.append(number(value)).append('\n');
            }
            return text.toString().getBytes(UTF_8);
        });
    }
}
