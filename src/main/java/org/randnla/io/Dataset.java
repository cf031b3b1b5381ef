package org.randnla.io;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.randnla.matrix.MatrixSource;

/**
 * What an input holds.
 *
 * @param kind null for a generated problem
 * @param format in words, as detected
 * @param names of the columns; empty if they have none
 * @param target the right-hand side that came with it, made on demand and collectively
 * @param weights from a column of the same table
 */
public record Dataset(
        MatrixSource matrix,
        @Nullable InputFormat kind,
        String format,
        List<String> names,
        @Nullable Supplier<MatrixSource> target,
        @Nullable MatrixSource weights) {}
