package org.randnla.matrix;

import org.randnla.kernel.Vectors;
import org.randnla.mpi.Job;

/**
 * A user's matrix as the drivers get it.
 *
 * @param stored the matrix itself or, with {@code transposed}, its transpose
 * @param census what its entries were when it was read
 * @param inRange whether they have since been brought into a safe range
 */
public record Operand(DistributedMatrix stored, boolean transposed, Census census, boolean inRange) {
    /** Collective: checks and counts the entries, now or, for a streamed matrix, during its first pass. */
    public static Operand inspect(String name, DistributedMatrix stored, boolean transposed) {
        Census census = new Census(name, stored, transposed);
        if (!stored.block().inMemory()) {
            return new Operand(stored.edit(census::inspect), transposed, census, false);
        }
        Job job = stored.job();
        job.runTogether(() -> census.inspectAll(stored.block(), job.workers()));
        return new Operand(stored, transposed, census, false);
    }

    public long rows() {
        return transposed ? stored.columns() : stored.rows();
    }

    public long columns() {
        return transposed ? stored.rows() : stored.columns();
    }

    public Job job() {
        return stored.job();
    }

    public Operand with(DistributedMatrix changed) {
        return new Operand(changed, transposed, census, inRange);
    }

    /** Collective: makes sure that the census has seen every entry. */
    public void completeCensus() {
        if (!stored.block().inMemory()) {
            stored.forEachPanel((panel, first, lane) -> {});
        }
    }

    /** Collective: a power of two that keeps the squares of the entries in range; 1 if they are. */
    public double safeScale() {
        if (inRange || (!stored.block().inMemory() && startsInRange())) {
            return 1;
        }
        completeCensus();
        double largest = census.largest();
        return isModerate(largest) ? 1 : Vectors.unitScale(largest);
    }

    /** A pass over a streamed matrix is dear, so each rank's first panel vouches for the rest if it can. */
    private boolean startsInRange() {
        job().runTogether(() -> {
            if (stored.block().panelCount() > 0) {
                stored.block().panel(0, 0);
            }
        });
        if (!isModerate(census.largest())) {
            return false;
        }
        census.refuseHugeEntries();
        return true;
    }

    private static boolean isModerate(double magnitude) {
        return magnitude > 1e-60 && magnitude < 1e60;
    }

    /** Multiplies the entries in place, by the {@link #safeScale} or a smaller factor. */
    public Operand scaled(double factor) {
        return new Operand(stored.scale(factor), transposed, census, true);
    }
}
