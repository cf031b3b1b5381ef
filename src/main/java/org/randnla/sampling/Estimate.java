package org.randnla.sampling;

import org.randnla.kernel.Blas;
import org.randnla.kernel.Dense;
import org.randnla.kernel.Vectors;

/**
 * An estimate of a product, on rank 0.
 *
 * @param error the Frobenius norm of its error, measured on random probes
 * @param relativeError that over the norm of the exact product, measured alike
 */
public record Estimate(Dense product, double error, double relativeError) {
    /** From the estimate, some probes Ω, and the exact product times Ω, which is overwritten. */
    static Estimate probed(Dense product, Dense probes, Dense exact) {
        double norm = exact.norm();
        double error = Blas.addProduct(-1, product, probes, exact).norm();
        return new Estimate(product, error, Vectors.ratio(error, norm));
    }

    /** In place. */
    Estimate times(double factor) {
        return new Estimate(product.scale(factor), error * factor, relativeError);
    }
}
