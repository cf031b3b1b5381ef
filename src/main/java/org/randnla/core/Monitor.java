package org.randnla.core;

/** Where the lower layers send what a person may want to know. Every rank calls it; the job prints once. */
public interface Monitor {
    /** Something that bears on the result or on its speed. */
    void note(String text);

    /** A step, for those who asked to see them. */
    void detail(String text);

    /** The share of the phase's current step that is done, from 0 to 1. */
    void progress(Phase phase, double done);
}
