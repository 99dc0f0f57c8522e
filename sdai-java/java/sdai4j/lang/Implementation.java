package sdai4j.lang;

/** What the library says of itself (6.2). */
public final class Implementation {
    private final Object[] texts;
    private final Object[] levels;

    Implementation(Object[] fields) {
        texts = (Object[])fields[0];
        levels = (Object[])fields[1];
    }

    /** The name of the library. */
    public String getName() throws SdaiException { return (String)texts[0]; }

    /** The version of the library. */
    public String getLevel() throws SdaiException { return (String)texts[1]; }

    /** The object identifier of ISO 10303-22. */
    public String getSdaiVersion() throws SdaiException { return (String)texts[2]; }

    /** The object identifier of ISO/TS 10303-27. */
    public String getBindingVersion() throws SdaiException { return (String)texts[3]; }

    /** The highest class with the session's transaction level: 3, 4 or 7. */
    public int getImplementationClass() throws SdaiException {
        return ((Long)levels[0]).intValue();
    }

    /** From 1 to 3, as the session was opened. */
    public int getTransactionLevel() throws SdaiException { return ((Long)levels[1]).intValue(); }

    /** 4: every expression is evaluated. */
    public int getExpressionLevel() throws SdaiException { return ((Long)levels[2]).intValue(); }

    /** 2: there is domain equivalence. */
    public int getDomainEquivalenceLevel() throws SdaiException {
        return ((Long)levels[3]).intValue();
    }
}
